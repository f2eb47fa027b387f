"""What the nodes of one component's search share, and how work is split between bounds and primal heuristics."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.general.incumbent import Incumbent
from certsolve.solver.general.lp.bounding import Bounder
from certsolve.solver.general.lp.relaxation import Relaxation
from certsolve.solver.general.network import Floats, Network


class SearchState:
    def __init__(
        self, incumbent: Incumbent, clock: Clock, report: Callable[[float, int], None] = lambda *_: None
    ) -> None:
        self.incumbent, self.clock, self.network = incumbent, clock, Network(incumbent.kernels)
        self.relaxation = Relaxation(incumbent, clock, report)
        self.bounder = Bounder(
            self.network, self.relaxation, clock, lambda: incumbent.cost, self.round_primal
        )
        self.work_elsewhere = 0
        """Spent by workers on this component's bounds."""
        self.ranking_share = params.RANKING_SHARE
        """Exploring gets the relaxation's work times this, while it is promising."""
        self._rounding_work = self._exploring_work = 0

    def _spare(self) -> int:
        divisor = params.ROUNDING_WORK_DIVISOR if self._promising() else params.STALE_WORK_DIVISOR
        return self.relaxation.work // divisor - self._rounding_work

    def _promising(self) -> bool:
        incumbent, network = self.incumbent, self.network
        patience = params.PROMISING_WORK_FACTOR * incumbent.work_at_best
        patience += params.PROMISING_WORK_PER_ARC_AND_VERTEX * network.m * network.n
        return incumbent.work < patience * max(1, self.ranking_share)

    @property
    def may_round(self) -> bool:
        return self._spare() > params.MIN_SEARCH_WORK_PER_ARC * self.network.m

    def round_primal(self, primal: Floats, always: bool = True) -> None:
        """Search near a primal solution: if asked, if it is nearly integral, or if there is work to spare."""
        if always or self.may_round or np.abs(primal - 0.5).min() > params.NEARLY_INTEGRAL:
            before = self.incumbent.work
            self.incumbent.search_near(primal, max(0, self._spare()))
            self._rounding_work += self.incumbent.work - before
            if not self.incumbent.kernels.exact:  # their search cannot tell apart costs that nearly tie
                self.incumbent.consider(self.network.order_keeping(primal < 1 / 2))

    def explore(self, checking: int = 0) -> bool:
        """Look for other rankings if they have work due: much while that has paid of late, and then far less.

        `checking` is work that the bound has yet to cost.
        """
        incumbent, m = self.incumbent, self.network.m
        share = self.ranking_share if self._promising() else 1 / params.STALE_WORK_DIVISOR
        spare = int(share * (self.relaxation.work + self.work_elsewhere + checking)) - self._exploring_work
        wait = self._exploring_work // params.EXPLORATION_DIVISOR
        if share < 1:
            shared = self.work_elsewhere > 0
            wait = min(
                wait, params.MAX_EXPLORATION_WAIT_WITH_WORKERS if shared else params.MAX_EXPLORATION_WAIT
            )
        least = max(params.MIN_SEARCH_WORK_PER_ARC * m, wait)
        if spare <= least:
            return False
        before = incumbent.work
        incumbent.explore(min(spare, params.EXPLORATION_OVERSHOOT * least), wide=share >= 1)
        self._exploring_work += max(
            params.MIN_SEARCH_WORK_PER_ARC * m if share >= 1 else least, incumbent.work - before
        )
        return True
