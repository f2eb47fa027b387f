"""F1 and G1, which have at most six vertices (Lemma 5.1)."""

from __future__ import annotations

from itertools import combinations, pairwise, permutations

from certsolve.solver.core.component import Pair
from certsolve.solver.structured.network import Cycle, Weights
from certsolve.util.orders import places


def solve_small(weights: Weights) -> tuple[list[int], list[Cycle]]:
    """A best ranking, and a packing as large, of a small digraph in which the two always agree.

    Each cycle in turn is taken as often as lowers the optimum by just that much.
    """
    vertices, left = range(len(weights)), {(u, v): w for u, row in enumerate(weights) for v, w in row.items()}
    orders: dict[frozenset[Pair], list[int]] = {}
    for order in permutations(vertices):
        place = places(order)
        orders.setdefault(frozenset((u, v) for u, v in left if place[u] > place[v]), list(order))
    costs = {backward: sum(left[arc] for arc in backward) for backward in orders}
    ranking, packing = orders[min(costs, key=costs.__getitem__)], []
    for first, *others in (chosen for size in vertices[2:] for chosen in combinations(vertices, size + 1)):
        for cycle in ([first, *rest] for rest in permutations(others)):
            arcs = set(pairwise([*cycle, first]))
            if times := min(left.get(arc, 0) for arc in arcs):
                optimum, hits = min(costs.values()), {backward: len(backward & arcs) for backward in costs}
                times = min([times, *((costs[b] - optimum) // (hits[b] - 1) for b in costs if hits[b] > 1)])
            if times:
                packing.append((cycle, times))
                left.update({arc: left[arc] - times for arc in arcs})
                costs = {backward: cost - times * hits[backward] for backward, cost in costs.items()}
    return ranking, packing
