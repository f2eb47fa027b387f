"""The best ranking so far, and the ways to look for a better one."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from certsolve.engine.clock import Clock
from certsolve.engine.component import Component
from certsolve.general.ordering import InsertionSearch, following

LocalSearch = Callable[[Sequence[int], int], list[int]]
"""From an order and about how many microseconds' work to spend, an order that is no worse."""


class Incumbent:
    """Only a strictly better ranking replaces it, so the first optimal one found is the one returned."""

    def __init__(self, component: Component, order: list[int], clock: Clock) -> None:
        self.component, self.order, self.cost = component, order, component.cost(order)
        self._clock = clock
        self._exact: InsertionSearch | None = None
        self.compiled: LocalSearch | None = None

    def _exact_search(self, order: Sequence[int], work: int) -> list[int]:
        self._exact = self._exact or InsertionSearch(self.component, self._clock)
        return self._exact.improve(order, 3 * work)

    def search(self, work: int, start: Sequence[int] | None = None) -> None:
        if self._clock.expired() and not self.compiled:  # whose first descent takes only moments
            return
        order = (self.compiled or self._exact_search)(start or self.order, work)
        if self.compiled and (
            self.cost >= 2**40 or self.component.required
        ):  # doubles may have missed something
            order = self._exact_search(order if self.component.allows(order) else start or self.order, 0)
        cost = self.component.cost(order)
        if cost < self.cost:
            self.order, self.cost = order, cost

    def search_near(self, upset: Sequence[float], work: int) -> None:
        """Search from the order that a fractional solution suggests."""
        if not self._clock.expired():
            self.search(work, following(self.component, upset))
