"""Giving a whole component to a worker, where there are several.

The worker has it until its branch-and-bound tree proves long. It then comes back with the nodes closed so far,
and the open ones are dispatched to all workers.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from typing import NamedTuple

from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Until
from certsolve.solver.core.component import Component, Part, Search, proved_in
from certsolve.solver.core.setting import Setting, Wanted, WarmStart
from certsolve.solver.core.stages import Stage
from certsolve.solver.select_engine import select_engine
from certsolve.util.orders import places
from certsolve.workers.executor import Executor, ShouldStop


class Found(NamedTuple):
    order: list[int]
    parts: list[Part]


def search_component(
    should_stop: ShouldStop, component: Component, wanted: Wanted, order: list[int]
) -> Found:
    clock = Until(Clock.without_limit(), should_stop)
    search = select_engine(component, "general", Setting(clock, wanted), [], WarmStart(places(order), []))
    end = None
    for stage in search.steps():
        if stage == Stage.BRANCHING:
            end = end or time.monotonic() + max(params.REMOTE_BRANCHING_SECONDS, clock.elapsed())
        if clock.expired() or (stage == Stage.BRANCHING and end and time.monotonic() > end):
            break
    search.finish()
    return Found(search.order, search.parts())


def distribute(searches: list[Search], setting: Setting, executor: Executor) -> list[Search]:
    """A component that has threads stays here."""
    most = params.THREAD_MIN_ARCS if setting.threads > 1 else math.inf
    large = [
        search.engine == "general" and params.REMOTE_MIN_ARCS <= len(search.component.arcs) < most
        for search in searches
    ]
    if sum(large) < 2:
        return searches
    return [
        RemoteSearch(search, setting, executor) if go else search
        for search, go in zip(searches, large, strict=True)
    ]


class RemoteSearch:
    """A search that starts here, and goes to a worker if its first stage does not settle it."""

    def __init__(self, search: Search, setting: Setting, executor: Executor) -> None:
        self._search, self._setting, self._executor = search, setting, executor
        self.component, self.engine = search.component, search.engine
        self._pending: Future[Found] | None = None
        self._parts: list[Part] = []
        self._proved = 0

    @property
    def order(self) -> list[int]:
        return self._search.order

    def bounds(self) -> tuple[int, int]:
        lower, upper = self._search.bounds()
        return max(lower, self._proved), upper

    def steps(self) -> Iterator[int]:
        for stage in self._search.steps():
            yield stage
            if stage == Stage.ROOT and self._setting.clock.elapsed() > params.SECONDS_ALONE:
                break
        else:
            return
        yield from self._until(self._executor.has_room)
        if self._executor.size:
            self._pending = self._executor.submit(
                search_component, self.component, self._setting.wanted, self.order
            )
            yield from self._until(self._pending.done)
        self._take_in()
        if self._proved < self._search.bounds()[1]:
            yield from self._search.steps()

    def _until(self, ready: Callable[[], bool]) -> Iterator[int]:
        while self._executor.size and not ready():
            self._executor.wait(params.REMOTE_POLL_SECONDS)
            yield Stage.BRANCHING

    def _take_in(self) -> None:
        """Set up a new search, from the worker's ranking and tree if they have come."""
        future, self._pending, order = self._pending, None, self.order
        found = self._executor.outcome(future) if future and future.done() else None
        self._parts = self._search.parts()
        if found and self.component.is_ranked_by(found.order):
            self._parts = max(found.parts, self._parts, key=proved_in)
            order = min(found.order, order, key=self.component.cost)
        self._proved = proved_in(self._parts)
        place = dict(zip(self.component.members, places(order), strict=True))
        warm_start = WarmStart(place, [part.proof for part in self._parts]).within(self.component.members)
        self._search = select_engine(self.component, "general", self._setting, [], warm_start)

    def finish(self) -> None:
        if self._pending:
            self._executor.drain([self._pending])
            self._take_in()
        self._search.finish()

    def parts(self) -> list[Part]:
        return max(self._parts, self._search.parts(), key=proved_in)
