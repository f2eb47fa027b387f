"""The paper's way to the shares of w(ab): Lemmas 4.2 and 4.4.

It runs the dynamic program once for each arc, so it stands behind the short route and is used only
if that leaves a gap.
"""

from __future__ import annotations

from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair
from certsolve.solver.structured.feedback import minimum_feedback
from certsolve.solver.structured.network import Network, Weights
from certsolve.solver.structured.shapes import left_to_right
from certsolve.util.orders import places


def tightened(network: Network, clock: Clock) -> Weights:
    """Each weight lowered as far as keeps the optimum. Every maximum packing then fills every arc."""
    weights = [dict(row) for row in network.weights]
    optimum = minimum_feedback(network, clock)[0]
    for row in weights:
        for v in list(row):
            del row[v]
            if needed := optimum - minimum_feedback(Network(network.chain, weights), clock)[0]:
                row[v] = needed
    return weights


def paper_shares(network: Network, clock: Clock) -> dict[Pair, int]:
    """Lemma 4.4's y³ for each block of size 4: the cycles that come from the left through a and b to v."""
    tight, order = Network(network.chain, tightened(network, clock)), left_to_right(network.chain)
    place, shares = places(order), {}
    for join, middle, _ in network.horizontal_blocks():
        if len(middle) == 2 and network.weight(*middle):
            a, b = middle
            into_a, into_b = (sum(tight.weight(u, v) for u in order[: place[a]]) for v in middle)
            y1, y2 = min(tight.weight(a, join), into_a), min(tight.weight(b, join), into_b)
            shares[a, b] = min(tight.weight(a, b), into_a - y1, tight.weight(b, join) - y2)
    return shares
