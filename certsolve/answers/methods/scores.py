"""The methods that give each name a score. Each returns a number for each vertex, the least for the best."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from certsolve.model.instance import Instance
from certsolve.solver.core.component import Arc, Pair
from certsolve.solver.tie_break import TieBreak


def margins_of(instance: Instance) -> list[Arc]:
    """For each pair in which one won more, by how much."""
    weight = {(u, v): w for u, v, w in instance.arcs}
    return [(u, v, margin) for u, v, w in instance.arcs if (margin := w - weight.get((v, u), 0)) > 0]


def bradley_terry(instance: Instance, with_draws: bool) -> Sequence[int]:
    n = len(instance.vertices)
    if not with_draws:
        return TieBreak(n, instance.arcs).strengths(instance.scale)
    halves = Counter[Pair]({(u, v): 2 * w for u, v, w in instance.arcs})
    for u, v, d in instance.draws_as_arcs:
        halves.update({(u, v): d, (v, u): d})
    return TieBreak(n, sorted((u, v, w) for (u, v), w in halves.items())).strengths(2 * instance.scale)


def borda(instance: Instance) -> list[int]:
    won, lost, _ = instance.totals
    return [against - favour for favour, against in zip(won, lost, strict=True)]


def copeland(instance: Instance) -> list[int]:
    level = [0] * len(instance.vertices)
    for u, v, _ in margins_of(instance):
        level[u] -= 1
        level[v] += 1
    return level
