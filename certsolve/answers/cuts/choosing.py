"""Which cuts to show: only those that are needed, and as far as possible those of a baseline."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence, Set

from certsolve.answers.resume import Resumed
from certsolve.answers.search import Found, Polish, Task, run
from certsolve.model.instance import Instance
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Effort
from certsolve.solver.core.component import Packing, Pair, cost_of
from certsolve.util.digraph import topological_order
from certsolve.util.orders import places
from certsolve.util.paths import Paths


class Needed(Polish):
    def __init__(
        self, instance: Instance, required: Sequence[Pair], preferred: Set[Pair] | None, clock: Clock
    ) -> None:
        self._instance, self._required, self._preferred, self._clock = instance, required, preferred, clock
        self.cycles: dict[Pair, list[int]] = {}
        """For the cuts of the last ranking, a cycle that each alone breaks."""

    def polished(self, found: Found) -> list[int]:
        preferred = self._preferred
        return self.minimal(found.ranking if preferred is None else self._near(found, preferred))

    def minimal(self, ranking: list[int]) -> list[int]:
        """A cut that closes no cycle is put back, which happens only with a gap or a weight of 0."""
        place, arcs, self.cycles = places(ranking), self._instance.arcs, {}
        paths = Paths(len(place), [*self._required, *(arc for arc in arcs if place[arc[0]] < place[arc[1]])])
        cuts, changed = [arc for arc in arcs if place[arc[0]] >= place[arc[1]]], False
        for u, v, _ in sorted(cuts, key=lambda arc: -arc[2]):
            if paths.steps > params.CYCLE_STEPS and self._clock.expired():
                break
            if cycle := paths.cycle_closed_by(u, v):
                self.cycles[u, v] = cycle
            else:
                paths.add(u, v)
                changed = True
        return topological_order(paths.successors, place) if changed else ranking

    def _near(self, found: Found, preferred: Set[Pair]) -> list[int]:
        """Solve again with 1 more for each other cut, and weights so large that no cut is traded for that."""
        arcs, place = self._instance.arcs, places(found.ranking)
        rest = Paths(len(place), [*self._required, *(arc for arc in arcs if arc[:2] not in preferred)])
        order = topological_order(rest.successors, place)
        if len(order) == len(place):
            order = order if self._clock.expired() else self.minimal(order)
            if cost_of(order, arcs) <= cost_of(found.ranking, arcs):
                return order
        others = sum(place[u] >= place[v] and (u, v) not in preferred for u, v, _ in arcs)
        if not found.proven or self._clock.expired():
            return found.ranking
        weights = tuple((u, v, w * (others + 1) + ((u, v) not in preferred)) for u, v, w in arcs)
        start = Resumed(found.ranking, Packing(), [])
        task = Task(dataclasses.replace(self._instance, arcs=weights), self._required, "general", "quick")
        effort = Effort(self._clock.share(params.CLOSEST_TIME), params.CLOSEST_WORK)
        return outline(run(task._replace(resumed=start), effort)).ranking
