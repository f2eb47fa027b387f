"""What each pair's overall result says, and how a ranking stands to it. It takes no solve."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from certsolve.answers.findings import Majorities, Overruled
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices, charges, unit_of
from certsolve.solver.core.component import Arc
from certsolve.util.orders import places
from certsolve.util.text import in_units


def weight_of(arcs: Sequence[Arc], u: int, v: int) -> int:
    """The arcs are sorted."""
    at = bisect_left(arcs, (u, v, 0))
    return arcs[at][2] if at < len(arcs) and arcs[at][:2] == (u, v) else 0


def condorcet_winner(instance: Instance) -> int | None:
    """The vertex that won more than it lost against each other one.

    It has n - 1 arcs in a row, so it is the tail of some arc whose index is a multiple of that.
    """
    n, arcs = len(instance.vertices), instance.arcs
    for u in {arc[0] for arc in arcs[:: n - 1]} if n > 1 else range(n):
        if all(weight_of(arcs, u, v) > weight_of(arcs, v, u) for v in range(n) if v != u):
            return u
    return None


def majorities_of(instance: Instance, prices: Prices | None, order: Sequence[int]) -> Majorities:
    arcs, labels, scale, place = instance.arcs, instance.labels, instance.scale, places(order)
    overruled, count, lighter, total, against = [], 0, 0, 0, 0
    for u, v, w in arcs:
        total += w
        if w and place[u] < place[v]:
            count += 1
        elif w:
            back = weight_of(arcs, v, u)
            against, lighter = against + w, lighter + min(w, back)
            if place[u] == place[v]:
                count += w > back
                continue
            count += (not back) - (w == back)
            if w > back:
                overruled.append((back - w, place[v] - place[u], u, v, w, back))
    if prices:
        lighter = _unavoidable_with_ties(instance, prices)
        total += sum(d for _, _, d in instance.draws_as_arcs)
        against = sum(charges(instance, order))
    return Majorities(
        [
            Overruled(labels[u], labels[v], in_units(w, scale), in_units(back, scale))
            for _, _, u, v, w, back in sorted(overruled)
        ],
        count,
        in_units(lighter, unit_of(instance, prices)),
        Fraction(total - against, total) if total else None,
    )


def _unavoidable_with_ties(instance: Instance, prices: Prices) -> int:
    """For each pair, the cheaper of sharing a tier and standing apart."""
    drawn, least = {(u, v): d for u, v, d in instance.draws_as_arcs}, 0
    for u, v, w in instance.arcs:
        back = weight_of(instance.arcs, v, u)
        if u == v:
            least += prices.tied_win * w
        elif (w, u) > (back, v):
            apart = prices.upset * back + prices.split_draw * drawn.get((min(u, v), max(u, v)), 0)
            least += min(apart, prices.tied_win * (w + back))
    return least
