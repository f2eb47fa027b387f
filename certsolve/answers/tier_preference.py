"""Which of many equally good rankings with ties to show: few tiers, in an order that people would expect."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

from certsolve.answers.search import Found, Polish
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices, cost
from certsolve.solver import params
from certsolve.solver.core.component import Arc, Pair
from certsolve.solver.tie_break import TieBreak
from certsolve.util.orders import by_places, levels_of, order_of, places, tiers_of

Tiers = list[list[int]]


class SensibleTiers(Polish):
    """At no cost, tiers and then single names move towards a preferred order, and neighbouring tiers are joined.

    That order is the `published` one, or else Bradley-Terry's, with a last tier for the names that have no results.
    """

    def __init__(
        self, instance: Instance, required: Sequence[Pair], prices: Prices, published: list[int] | None = None
    ) -> None:
        self._instance, self._required, self._prices, self._published = instance, required, prices, published
        self._n = len(instance.vertices)

    @cached_property
    def _below(self) -> list[Arc]:
        """What each pair costs with its first below its second."""
        below = {(u, v): self._prices.upset * w for u, v, w in self._instance.arcs if u != v}
        for u, v, d in self._instance.draws_as_arcs:
            for pair in (u, v), (v, u):
                below[pair] = below.get(pair, 0) + self._prices.split_draw * d
        return sorted((u, v, w) for (u, v), w in below.items() if w)

    @cached_property
    def _joining(self) -> list[dict[int, int]]:
        """For each u, and each v that it is linked to: what u level with v costs more than u below v."""
        joining: list[dict[int, int]] = [{} for _ in range(self._n)]
        never = (
            cost(self._instance, self._prices, by_places([0] * self._n))
            + sum(w for _, _, w in self._below)
            + 1
        )
        level = [(u, v, self._prices.tied_win * w) for u, v, w in self._instance.arcs if u != v and w]
        for u, v, w in [*level, *((u, v, never) for u, v in self._required)]:
            joining[u][v], joining[v][u] = joining[u].get(v, 0) + w, joining[v].get(u, 0) + w
        for u, v, w in self._below:
            joining[u][v] = joining[u].get(v, 0) - w
            joining[v].setdefault(u, 0)
        return joining

    @cached_property
    def _level(self) -> Sequence[int]:
        if self._published is not None:
            return places(self._published)
        strengths = TieBreak(self._n, self._below).strengths(self._instance.scale * self._prices.upset)
        return places(by_places(strengths))

    def polished(self, found: Found) -> list[int]:
        instance, prices, published = self._instance, self._prices, self._published
        if published is not None and cost(instance, prices, published) <= cost(
            instance, prices, found.ranking
        ):
            return published
        if found.resumed and found.proven:
            return found.ranking
        most = params.TIE_BREAK_WORK_IF_STOPPED + params.TIE_BREAK_WORK_PER_SECOND * found.seconds
        return self.closer(found.ranking, math.inf if found.proven else most)

    def closer(self, order: list[int], most_work: float = math.inf) -> list[int]:
        idle = self._instance.without_results if self._published is None else frozenset()
        last = idle.difference(*self._required)
        tiers = [kept for tier in tiers_of(order) if (kept := [v for v in tier if v not in last])]
        return order_of(map(sorted, [*self._joined(self._moved(self._reordered(tiers, most_work))), last]))

    def _reordered(self, tiers: Tiers, most_work: float) -> Tiers:
        number, between = levels_of(tiers, self._n), Counter[Pair]()
        for u, v, w in self._below:
            if number[u] != number[v]:
                between[number[u], number[v]] += w
        arcs = sorted((a, b, w) for (a, b), w in between.items())
        tie_break = TieBreak(len(tiers), arcs, sorted({(number[u], number[v]) for u, v in self._required}))
        level = places(by_places([sum(self._level[v] for v in tier) / len(tier) for tier in tiers]))
        return [tiers[i] for i in tie_break.closer(range(len(tiers)), level, most_work=most_work)]

    def _moved(self, tiers: Tiers) -> Tiers:
        """A name that is linked to none in its tier goes to the one that holds its preferred place, or near it."""
        number, listed = levels_of(tiers, self._n), [v for tier in tiers for v in tier]
        at_place = [number[v] for v in listed]
        for v in listed:
            own, linked = number[v], [number[u] for u in self._joining[v]]
            if own not in linked:
                first = max((other + 1 for other in linked if other < own), default=0)
                last = min((other - 1 for other in linked if other > own), default=len(tiers) - 1)
                number[v] = max(first, min(last, at_place[min(self._level[v], len(listed) - 1)]))
        moved: Tiers = [[] for _ in tiers]
        for v in listed:
            moved[number[v]].append(v)
        return [tier for tier in moved if tier]

    def _joined(self, tiers: Tiers) -> Tiers:
        joined: list[set[int]] = []
        for tier in map(set, tiers):
            while joined and self._joining_cost(joined[-1], tier) <= 0:
                smaller, tier = sorted((joined.pop(), tier), key=len)
                tier |= smaller
            joined.append(tier)
        return list(map(list, joined))

    def _joining_cost(self, upper: set[int], lower: set[int]) -> int:
        joining = self._joining
        if len(lower) <= len(upper):
            return sum(w for u in lower for v, w in joining[u].items() if v in upper)
        return sum(joining[u][v] for v in upper for u in joining[v] if u in lower)
