"""From a floating-point dual solution to a packing in exact integers that overloads nothing.

Floating point only proposes: every packing is tested in integers. docs/architecture.md has the formulas.
Unlike in an exact LP solver, there is no basis to solve again in rationals. Costs are whole, so any packing
within 1 of the target will do, and rounding down is enough.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from certsolve.solver import params
from certsolve.solver.core.component import Packing
from certsolve.solver.general.lp.relaxation import Solution
from certsolve.solver.general.network import SMALL, Cycles, Fixings, Floats, Integers, Network, integers


@dataclass(frozen=True)
class ExactPacking:
    """Cycles of arcs, each taken multiplicity/denominator times."""

    cycles: Cycles
    multiplicities: Integers
    denominator: int = 1

    @classmethod
    def of(cls, cycles: list[list[int]], multiplicities: list[int]) -> ExactPacking:
        return cls(Cycles.of(cycles), integers(multiplicities, sum(multiplicities)))

    @cached_property
    def size(self) -> int:
        return int(self.multiplicities.sum())

    @property
    def proves(self) -> int:
        return -(-self.size // self.denominator)

    def __add__(self, plain: ExactPacking) -> ExactPacking:
        """This packing and one with denominator 1."""
        if not len(plain.cycles):
            return self
        d = self.denominator
        ceiling = self.size + d * plain.size
        multiplicities = np.concatenate(
            [integers(self.multiplicities, ceiling), integers(plain.multiplicities, ceiling) * d]
        )
        return ExactPacking(self.cycles + plain.cycles, multiplicities, d)

    def integer_part(self, margin: int = 0) -> ExactPacking:
        """Each dual value rounded down, and then less a margin."""
        return _without_zeros(
            self.cycles, integers(self.multiplicities, self.size + margin) // self.denominator - margin, 1
        )

    def left_of(self, weights: Integers, network: Network) -> Integers:
        """What this plain packing leaves of the weights. An uncapacitated arc is left with 0 or more."""
        load = self.cycles.load(integers(self.multiplicities, self.size), len(network.tail))[: network.m]
        return np.asarray(np.maximum(weights - load, 0))

    def fits(self, fixings: Fixings, weights: Integers) -> bool:
        load = self.cycles.load(self.multiplicities, len(fixings.uncapacitated))[: len(weights)]
        return bool(np.all((-(-load // self.denominator) <= weights)[fixings.unfixed]))

    def cut_to(self, target: int) -> ExactPacking:
        """Without its lightest cycles, as far as it still proves `target`."""
        spare = self.size - (target - 1) * self.denominator - 1
        lightest = np.argsort(self.multiplicities, kind="stable")
        multiplicities = self.multiplicities.copy()
        multiplicities[lightest[np.cumsum(multiplicities[lightest]) <= spare]] = 0
        return _without_zeros(self.cycles, multiplicities, self.denominator)

    def as_step(self, network: Network) -> Packing:
        """As a step of a proof, on the instance's vertex numbers."""
        vertices = Cycles(self.cycles.start, network.tail[self.cycles.arcs])
        step = Packing(vertices.listed(network.members), self.multiplicities.tolist(), self.denominator)
        return step.merged() if network.component.ties else step


EMPTY = ExactPacking.of([], [])


def _without_zeros(cycles: Cycles, multiplicities: Integers, denominator: int) -> ExactPacking:
    used = np.asarray(multiplicities > 0, bool)
    return ExactPacking(cycles.select(used), multiplicities[used], denominator)


def _floor(values: Floats) -> Integers:
    if values.sum() < SMALL / 2:
        return values.astype(np.int64)
    return np.array([int(value) for value in values.tolist()], object)


def make_exact(
    fixings: Fixings, weights: Integers, solution: Solution, unit: int, target: int
) -> ExactPacking:
    """The solution, whose dual is in multiples of `unit`, as a packing that proves `target` if it can."""
    cycles, dual = solution.cycles, solution.dual * float(unit)
    least = min(target, float(dual.sum()) - params.SMALL_DENOMINATOR_TOLERANCE)
    for packing in _rounded_to_nearest(cycles, dual):
        if packing.proves >= least and packing.fits(fixings, weights):
            return packing
    packing = _rounded_down(cycles, _shrunk_to_fit(cycles, dual, fixings, weights), target)
    return packing if packing.fits(fixings, weights) else EMPTY


def _rounded_to_nearest(cycles: Cycles, dual: Floats) -> Iterator[ExactPacking]:
    """With each small denominator that the dual seems to have, or for a few cycles with each. These may overload."""
    sample = dual[: params.SMALL_DENOMINATOR_SAMPLE if len(dual) > params.READABLE_CYCLES else 0]
    for d in params.SMALL_DENOMINATORS if dual.sum() < params.SMALL_DENOMINATOR_MAX_SIZE else ():
        if np.abs(np.rint(sample * d) - sample * d).max(initial=0) < params.SMALL_DENOMINATOR_TOLERANCE:
            yield _without_zeros(cycles, np.rint(dual * d).astype(np.int64), d)


def _shrunk_to_fit(cycles: Cycles, dual: Floats, fixings: Fixings, weights: Integers) -> Floats:
    """Each cycle is shrunk by the worst overload along it, which loses no more than the overloads' sum."""
    m, load = len(weights), cycles.load(dual, len(fixings.uncapacitated))
    room = np.ones(len(load))
    loaded = fixings.unfixed & (load[:m] > 0)
    room[:m][loaded] = np.minimum(1, weights[loaded].astype(float) / load[:m][loaded])
    roundoff = params.ROUNDOFF * (params.ROUNDOFF_UNITS + np.sqrt(len(dual)))
    return np.asarray(dual * cycles.least(room) * (1 - roundoff))


def _rounded_down(cycles: Cycles, dual: Floats, target: int) -> ExactPacking:
    """With the least denominator that loses nothing of what the dual proves, up to `target`."""
    total = float(dual.sum())
    slack = total - (min(target, int(np.ceil(total))) - 1) if total < params.FRACTION_MAX_SIZE else 1.0
    d = 1
    while (
        d < params.MAX_DENOMINATOR
        and len(dual) / d > slack
        and np.sum(dual - np.floor(dual * d) / d) >= slack * params.USABLE_SLACK
    ):
        d *= params.DENOMINATOR_BASE
    return _without_zeros(cycles, _floor(dual * d), d)
