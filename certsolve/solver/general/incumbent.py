"""The incumbent, which is the best ranking so far, and the primal heuristics that look for a better one."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Component
from certsolve.solver.general.kernels import Kernels
from certsolve.solver.native.bindings import Float64s
from certsolve.util.digraph import topological_order


def by_win_rate(component: Component) -> list[int]:
    """As far as the required pairs allow."""
    won, lost = [0] * component.size, [0] * component.size
    for u, v, w in component.arcs:
        won[u] += w
        lost[v] += w
    below: list[list[int]] = [[] for _ in won]
    for u, v in component.required:
        below[u].append(v)
    return topological_order(below, [b / (a + b or 1) for a, b in zip(won, lost, strict=True)])


class Incumbent:
    """Only a strictly better ranking replaces it, so the first optimal one found is the one returned."""

    def __init__(
        self, component: Component, clock: Clock, order: list[int] | None = None, seed: int = 0
    ) -> None:
        self.component, self.kernels = component, Kernels(component, clock, seed)
        self.order = order if order and component.allows(order) else by_win_rate(component)
        self.cost = component.cost(self.order)
        self.work = self.work_at_best = 0
        """Spent on rankings, in all and until the best was found."""
        self._explorations = self._turns_in_vain = 0

    def offer(self, order: list[int], cost: int) -> None:
        if cost < self.cost and self.component.allows(order):
            self.order, self.cost, self.work_at_best = order, cost, self.work

    def consider(self, order: list[int]) -> None:
        """Take a ranking from elsewhere, if it is one and is better."""
        if order != self.order and self.component.is_ranked_by(order):
            self.offer(order, self.component.cost(order))

    def _spend(self, search: Callable[..., tuple[list[int], int]], *arguments: Any) -> list[int]:
        before = self.kernels.work
        order, cost = search(*arguments)
        self.work += self.kernels.work - before
        self.offer(order, cost)
        return order

    def search(self, work: int, diversify: bool = False) -> None:
        self._spend(self.kernels.improve, self.order, work, diversify)

    def search_near(self, primal: Float64s | None, work: int) -> None:
        """Search from the order that a primal solution suggests, or with None the weights."""
        self._spend(self.kernels.improve, self._spend(self.kernels.peel, primal), work)

    def explore(self, work: int, wide: bool = False) -> None:
        """Intensify near the incumbent and diversify by turns, since neither is best on all kinds of input.

        Where the gap is `wide`, rankings get most of the time, and intensifying gets less for each turn in vain.
        """
        self._explorations += 1
        if self._explorations % 2 == 0:
            self.search(work, diversify=True)
            return
        before = self.cost
        self.search(work >> self._turns_in_vain if wide else work)
        in_vain = wide and self.cost == before
        self._turns_in_vain = min(params.MAX_INTENSIFYING_HALVINGS, self._turns_in_vain + 1) if in_vain else 0
