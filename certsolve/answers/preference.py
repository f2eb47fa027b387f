"""Which of many equally good rankings to show: one that people would expect, or one close to a published one."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import Literal

from certsolve.answers.resume import Resumed
from certsolve.answers.search import Found, Polish, Task, run
from certsolve.answers.solved import Solved, amended
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Effort
from certsolve.solver.core.component import Packing, Pair, cost_of
from certsolve.solver.tie_break import TieBreak
from certsolve.util.orders import places, tiers_of

Closeness = Literal["exact", "single moves", "partial"]
"""No ranking of its cost is closer; no single move at no cost is; or the moves were cut short."""


class Sensible(Polish):
    """Close to the Bradley-Terry order, with the names that have no results last."""

    def __init__(self, instance: Instance, required: Sequence[Pair] = ()) -> None:
        self._instance, self._required = instance, required

    @cached_property
    def _tie_break(self) -> TieBreak:
        return TieBreak(len(self._instance.vertices), self._instance.arcs, self._required)

    @cached_property
    def strengths(self) -> Sequence[int]:
        return self._tie_break.strengths(self._instance.scale)

    @cached_property
    def _level(self) -> Sequence[int]:
        level, idle = self.strengths, self._instance.without_results
        if not idle:
            return level
        dense = {
            old: new for new, old in enumerate(sorted({at for v, at in enumerate(level) if v not in idle}))
        }
        return [len(dense) if v in idle else dense[at] for v, at in enumerate(level)]

    def polished(self, found: Found) -> list[int]:
        last = self._instance.without_results.difference(*self._required)
        most = params.TIE_BREAK_WORK_IF_STOPPED + params.TIE_BREAK_WORK_PER_SECOND * found.seconds
        order = self._tie_break.closer(
            found.ranking, self._level, found.resumed, math.inf if found.proven else most
        )
        return [v for v in order if v not in last] + sorted(last) if last else order


def sensible(instance: Instance, required: Sequence[Pair], prices: Prices | None) -> Polish:
    if prices is None:
        return Sensible(instance, required)
    from certsolve.answers.tier_preference import SensibleTiers

    return SensibleTiers(instance, required, prices)


def with_other_leader(result: Solved, polish: Polish) -> Solved:
    """Notes a name that the Bradley-Terry fit puts above all who are first in the result."""
    instance, order = result.instance, outline(result).order
    if isinstance(polish, Sensible):
        level = polish.strengths
    else:
        from certsolve.answers.methods.scores import bradley_terry

        level = bradley_terry(instance, bool(result.prices))
    first = tiers_of(order if result.prices else order[:1])[:1]
    ranked = (v for v in outline(result).ranking if v not in instance.without_results)
    best = min(ranked, key=level.__getitem__, default=None)
    if best is None or best in first[0]:
        return result
    return amended(result, bradley_terry_leader=instance.labels[best])


class Faithful(Polish):
    """With the fewest pairs of a published ranking reversed. Names that share a place may stand either way."""

    def __init__(self, instance: Instance, published: list[int], level: list[int], clock: Clock) -> None:
        self._instance, self._published, self._level, self._clock = instance, published, level, clock
        self.closeness: Closeness = "exact"
        """Of the last ranking returned."""

    @cached_property
    def _tie_break(self) -> TieBreak:
        return TieBreak(len(self._level), self._instance.arcs)

    def polished(self, found: Found) -> list[int]:
        arcs, self.closeness = self._instance.arcs, "exact"
        if cost_of(self._published, arcs) <= cost_of(found.ranking, arcs):
            return self._published
        ranking = self._moved(found.ranking)
        self.closeness = "single moves" if self._tie_break.settled else "partial"
        if found.proven and len(ranking) <= params.CLOSEST_NAMES and not self._clock.expired():
            return self._closest(ranking)
        return ranking

    def _moved(self, ranking: list[int]) -> list[int]:
        if len(set(self._level)) < len(self._level):
            ranking = self._tie_break.closer(ranking, places(self._published))
        return self._tie_break.closer(ranking, self._level)

    def _closest(self, ranking: list[int]) -> list[int]:
        """Solve again with 1 for each published pair, and weights so large that no upset is traded for those."""
        level, factor = self._level, reversed_pairs(ranking, self._level) + 1
        weights = {(u, v): w * factor for u, v, w in self._instance.arcs}
        for pair in combinations(self._published, 2):
            if level[pair[0]] < level[pair[1]]:
                weights[pair] = weights.get(pair, 0) + 1
        both = dataclasses.replace(
            self._instance, arcs=tuple(sorted((u, v, w) for (u, v), w in weights.items()))
        )
        task = Task(both, engine="general", proof="quick", resumed=Resumed(ranking, Packing(), []))
        found = run(task, Effort(self._clock.share(params.CLOSEST_TIME), params.CLOSEST_WORK))
        if not found.optimal:
            return self._moved(outline(found).ranking) if outline(found).ranking != ranking else ranking
        self.closeness = "exact"
        return outline(found).ranking


def reversed_pairs(ranking: Sequence[int], level: Sequence[int]) -> int:
    """By a Fenwick tree over the levels that have been passed."""
    n, count = len(ranking), 0
    passed = [0] * (n + 1)
    for v in ranking:
        at = worse = n - 1 - level[v]
        while worse:
            count, worse = count + passed[worse], worse & (worse - 1)
        at += 1
        while at <= n:
            passed[at], at = passed[at] + 1, at + (at & -at)
    return count


def simple_orders(instance: Instance) -> tuple[list[int], list[int]]:
    """By share of wins, and by Bradley-Terry strength. Names that are level stand by name."""
    n, (won, lost, _) = len(instance.vertices), instance.totals
    level = TieBreak(n, instance.arcs).strengths(instance.scale)
    share = [-a / (a + b or 1) for a, b in zip(won, lost, strict=True)]
    return sorted(range(n), key=share.__getitem__), sorted(range(n), key=level.__getitem__)
