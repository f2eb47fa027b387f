"""An exact bound for one node, from a relaxation that works in floating point.

Doubles resolve about nine digits of a cost. Where the bound and the incumbent agree that far and the costs
have more digits, the solution is refined: keep each cycle's dual value less a small margin as an exact integer,
and solve again for what is left. That is a far smaller number, and no weight need exceed it.

Source: Gleixner, Steffy and Wolter, Iterative refinement for linear programming, 2016. Departures: only the
dual is refined, and what is kept is never taken back, which is why a margin is left.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.general.lp.exact import EMPTY, ExactPacking, make_exact
from certsolve.solver.general.lp.relaxation import Relaxation, Solution
from certsolve.solver.general.network import Fixings, Floats, Integers, Network


@dataclass(frozen=True)
class NodeBound:
    """What is known of one node: `kept` in exact integers, and a solution for the weights that it leaves."""

    fixings: Fixings
    kept: ExactPacking
    weights: Integers
    solution: Solution
    unit: int
    start: Solution
    """The solution before any refinement, for the node's children to start from."""
    target: int
    """What the rest had to prove to close the node."""

    @cached_property
    def lower_bound(self) -> int:
        """About what `exact` proves, but cheap."""
        return self.kept.size + max(0, math.ceil(self.solution.dual_bound * self.unit - params.BOUND_EPSILON))

    @property
    def size(self) -> float:
        return self.kept.size + self.solution.dual_bound * self.unit

    @property
    def objective_estimate(self) -> float:
        """About where the bound would end, given time."""
        return self.kept.size + self.solution.objective_estimate * self.unit

    @cached_property
    def exact(self) -> ExactPacking:
        return make_exact(self.fixings, self.weights, self.solution, self.unit, self.target) + self.kept

    def exact_beyond(self, kept: ExactPacking) -> ExactPacking:
        """`exact` without the packing that this bound was asked to build on."""
        exact = self.exact
        rest = np.ones(len(exact.cycles), bool)
        rest[len(rest) - len(self.kept.cycles) :][: len(kept.cycles)] = False
        return ExactPacking(exact.cycles.select(rest), exact.multiplicities[rest], exact.denominator)

    def falls_short(self, upper: int, by: float) -> bool:
        return upper - self.kept.size - self.solution.dual_bound * self.unit > by

    def closes(self, upper: int) -> bool:
        return self.lower_bound >= upper and self.exact.proves >= upper


def scaled(weights: Integers, target: int) -> tuple[Floats, int]:
    """The weights in multiples of a unit, and that unit. More than `target` is of no use on any arc."""
    most = min(target, int(weights.max()))
    unit = 1 << max(0, most.bit_length() - params.SCALED_BITS)
    return np.minimum(weights, most).astype(float) / float(unit), unit


class Bounder:
    def __init__(
        self,
        network: Network,
        relaxation: Relaxation,
        clock: Clock,
        upper: Callable[[], int],
        round_primal: Callable[[Floats], None],
    ) -> None:
        """`upper` gives the incumbent's cost, and `round_primal` tries for a better one near a primal solution."""
        self.network, self.relaxation, self.clock = network, relaxation, clock
        self._upper, self._round_primal = upper, round_primal

    def bound(
        self,
        fixings: Fixings,
        start: Solution,
        effort: float,
        kept: ExactPacking = EMPTY,
        tolerance: float = params.CLOSING_TOLERANCE,
    ) -> NodeBound:
        """Pack on top of `kept`, until the packing is less than `tolerance` below the incumbent's cost."""
        weights = kept.left_of(self.network.weights, self.network) if kept.size else self.network.weights
        backward = np.flatnonzero(fixings.fixed_backward).tolist()
        kept += ExactPacking.of(
            [self.network.led([arc, self.network.reverse(arc)]) for arc in backward],
            weights[backward].tolist(),
        )
        warm_start = None
        while True:
            target = max(0, self._upper() - kept.size)
            floats, unit = scaled(weights, target)
            cutoff = (target - max(tolerance, target / params.RESOLUTION)) / unit
            solution = self.relaxation.solve(fixings, floats, cutoff, start, effort)
            warm_start = warm_start or solution
            bound = NodeBound(fixings, kept, weights, solution, unit, warm_start, target)
            if self.clock.expired() or (
                tolerance >= params.CLOSING_TOLERANCE and bound.closes(self._upper())
            ):
                return bound
            if target < params.RESOLUTION * tolerance or solution.dual_bound < cutoff:
                return bound
            self._round_primal(solution.primal)
            gap = max(0, self._upper() - kept.size - int(solution.dual_bound * unit))
            margin = (
                params.REFINEMENT_MARGIN_PER_GAP * gap
                + target // params.RESOLUTION
                + params.REFINEMENT_MARGIN
            )
            sure = make_exact(fixings, weights, solution, unit, target).integer_part(margin)
            if target - sure.size > target // params.REFINEMENT_MIN_SHRINKING:
                return bound
            kept, weights = kept + sure, sure.left_of(weights, self.network)
            start = dataclasses.replace(solution, dual=np.zeros(len(solution.cycles)))
