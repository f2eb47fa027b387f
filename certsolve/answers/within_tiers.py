"""The best ranking that keeps some tiers in their order. It is one solve, on the results within the tiers."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

from certsolve.answers.search import Task, run
from certsolve.certificates import derived
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.model.stored import outline
from certsolve.solver.core.clock import Clock
from certsolve.util.orders import by_places, places


class Refined(NamedTuple):
    order: list[int]
    doubt: int
    """How much less the best order might cost, if time ran out."""


def best_within(
    instance: Instance, level: Sequence[int], clock: Clock, prices: Prices | None = None
) -> Refined:
    arcs = tuple((u, v, w) for u, v, w in instance.arcs if level[u] == level[v] and u != v and w)
    draws = {(u, v): d for (u, v), d in instance.draws.items() if prices and level[u] == level[v]}
    met, place, doubt = sorted({v for arc in (*arcs, *draws) for v in arc[:2]}), {}, 0
    if met:
        within = derived.subset(dataclasses.replace(instance, arcs=arcs, draws=draws), met)
        best = outline(run(Task(within, proof="quick", prices=prices), clock))
        place, doubt = dict(zip(met, places(best.order), strict=True)), best.upper_bound - best.lower_bound
    n = len(level)
    return Refined(by_places([2 * n * level[v] + place.get(v, n + v) for v in range(n)]), doubt)
