"""The linear relaxation of a node, in floating point. The method is in native/src/relaxation.hpp."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.general.incumbent import Incumbent
from certsolve.solver.general.network import Cycles, Fixings, Floats
from certsolve.solver.native.bindings import ABSENT, CAPACITATED, UNCAPACITATED, FlatPacking, Request


@dataclass(frozen=True)
class Solution:
    """Both sides of the relaxation, in floating point and so only a guide."""

    primal: Floats
    """How far each weighted arc is backward. Along any cycle, these add up to about 1 or more."""
    cycles: Cycles
    dual: Floats
    """A fractional packing of the cycles."""
    dual_bound: float = 0.0
    """Its size. Arcs that are fixed backward are not counted."""
    objective_estimate: float = 0.0
    """An estimate of the largest packing's size."""
    penalty: float = params.INITIAL_PENALTY
    """Of the augmented Lagrangian. The method adapts it."""

    @property
    def flat(self) -> FlatPacking:
        start, arcs = (np.ascontiguousarray(part, np.int32) for part in (self.cycles.start, self.cycles.arcs))
        return FlatPacking(start, arcs, np.ascontiguousarray(self.dual, np.float64))


class Relaxation:
    def __init__(self, incumbent: Incumbent, clock: Clock, report: Callable[[float, int], None]) -> None:
        """`report` is told now and then the size of the best packing, and the number of arcs in it."""
        self._incumbent, self._kernels = incumbent, incumbent.kernels
        self._clock, self._report = clock, report
        self._passed: list[int] | None = None
        self.work = 0

    def _pass_incumbent(self) -> None:
        if self._passed is not self._incumbent.order:
            self._passed = self._incumbent.order
            self._kernels.set_incumbent(self._incumbent.order)

    def solve(
        self, fixings: Fixings, weights: Floats, cutoff: float, start: Solution, effort: float
    ) -> Solution:
        """Improve on `start` until the bound passes `cutoff`, plainly will not, or the clock expires.

        `effort` is 1 for an ordinary node, and more for one that matters more.
        """
        self._pass_incumbent()
        request = Request(cutoff, effort, start.penalty)
        primal, before = start.primal.copy(), self._kernels.work

        def expired() -> bool:
            self._report(request.dual_bound, request.arcs)
            return self._clock.expired()

        found = self._kernels.relax(
            _statuses(fixings, weights), weights, primal, start.flat, request, expired
        )
        self.work += self._kernels.work - before + params.WORK_PER_SOLVE
        self._report(request.dual_bound, request.arcs)
        primal[fixings.fixed_backward | (fixings.unfixed & (weights <= 0))] = 1
        cycles = Cycles.of_flat(found)
        return Solution(
            primal,
            cycles,
            np.asarray(found.dual),
            request.dual_bound,
            request.objective_estimate,
            request.penalty,
        )

    def choose(self, fixed: Sequence[int], weights: Floats, start: Solution, cutoff: float) -> int:
        """The arc to branch on."""
        self._pass_incumbent()
        request = Request(cutoff, penalty=start.penalty, objective_estimate=start.objective_estimate)
        before, arc = (
            self._kernels.work,
            self._kernels.choose(fixed, weights, start.primal, start.flat, request),
        )
        self.work += self._kernels.work - before
        return arc

    def split(self, fixed: Sequence[int], record: bytes) -> tuple[int, bytes]:
        """The arc to branch on, and the records of the two children."""
        self._pass_incumbent()
        before, found = self._kernels.work, self._kernels.split(fixed, record, self._incumbent.cost)
        self.work += self._kernels.work - before + params.WORK_PER_SOLVE
        return found


def _statuses(fixings: Fixings, weights: Floats) -> NDArray[np.uint8]:
    """An arc that is neither uncapacitated nor has weight left is absent."""
    status = np.full(len(fixings.uncapacitated), ABSENT, np.uint8)
    status[fixings.uncapacitated] = UNCAPACITATED
    status[: len(weights)][fixings.unfixed & (weights > 0)] = CAPACITATED
    return status
