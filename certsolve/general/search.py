"""The general engine's course on one component, and its choice between simplex and the first-order method."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from certsolve.engine.clock import Clock, Until
from certsolve.engine.component import Component, Packing, Proof, Wanted, proved_by
from certsolve.engine.stages import Stage
from certsolve.general import kernels
from certsolve.general.greedy import greedy_packing
from certsolve.general.incumbent import Incumbent
from certsolve.general.ordering import by_share_of_wins

if TYPE_CHECKING:
    from certsolve.general.prover import Prover

_LARGE = 15_000
"""Arcs past which a dense component is left to compiled code from the start."""
_LOADING_SECONDS = 1.2
"""About how long importing Numba and loading from its cache takes, which cannot be interrupted."""


def is_dense(component: Component) -> bool:
    """Whether cycles are short and plentiful enough for the first-order method."""
    return (
        len(component.arcs) >= (2.5 if component.size <= 200 else 5) * component.size
        and component.size <= 4_000
    )


def starts_compiled(component: Component, first_packing: Packing) -> bool:
    """Whether simplex would take longer than loading the compiled code. Its time follows the cycles needed."""
    cycles, arcs = len(first_packing.cycles), len(component.arcs)
    many_cycles = (cycles >= 250 and arcs >= 500) or (cycles >= 120 and 560 <= arcs <= 960)
    return is_dense(component) and (arcs > _LARGE or many_cycles)


class GeneralSearch:
    engine = "general"

    def __init__(self, component: Component, clock: Clock, wanted: Wanted) -> None:
        self.component, self._clock, self._wanted = component, clock, wanted
        self._best = Incumbent(component, by_share_of_wins(component), clock)
        self._first = Packing()
        self._provers: list[Prover] = []

    @property
    def order(self) -> list[int]:
        return self._leader().order

    def _leader(self) -> Incumbent:
        return min([self._best, *(prover.best for prover in self._provers)], key=lambda best: best.cost)

    def bounds(self) -> tuple[int, int]:
        return max(
            [self._first.proves, *(prover.estimate() for prover in self._provers)]
        ), self._leader().cost

    def steps(self) -> Iterator[int]:
        component, best, arcs = self.component, self._best, len(self.component.arcs)
        large = is_dense(component) and arcs > _LARGE
        if not large:
            best.search(min(10 * arcs, 5_000))
        self._first = greedy_packing(
            component, best.order, self._clock, 300_000 if is_dense(component) else math.inf
        )
        if self._first.proves == best.cost:
            return
        yield Stage.ROOT
        compiled = starts_compiled(component, self._first)
        if compiled and not self._get_kernels():
            return
        prover = self._new_prover(best, self._clock)
        if compiled:
            prover.use_compiled_code()
        yield from prover.steps(self._first, self._await_kernels if is_dense(component) else None)

    def _new_prover(self, best: Incumbent, clock: Clock) -> Prover:
        from certsolve.general.prover import Prover

        self._provers.append(Prover(best, clock, self._wanted))
        return self._provers[-1]

    def _get_kernels(self) -> bool:
        """False if time ran out first, or if simplex settled the component meanwhile."""
        if not kernels.loaded() and self._clock.remaining() < _LOADING_SECONDS:
            settled = self._stand_in(self._clock)
        else:
            settled = not kernels.ready() and self._stand_in(
                Until(self._clock, lambda: not kernels.compiling())
            )
        return not settled and self._await_kernels()

    def _stand_in(self, clock: Clock) -> bool:
        """Use simplex in case the time runs out before the kernels are there. True if that settled it.

        It works on a copy, and settles it only by proving the ranking that we already had. Otherwise
        the ranking returned would depend on how long compiling took.
        """
        prover = self._new_prover(Incumbent(self.component, self._best.order, clock), clock)
        prover.best.search(0)
        for _ in prover.steps(self._first, None):
            if clock.expired():
                return False
        return proved_by(prover.proof()) == self._best.cost

    def _await_kernels(self) -> bool:
        while not self._clock.expired():
            if kernels.ready():
                return True
            time.sleep(0.02)
        return False

    def proof(self) -> Proof:
        members = self.component.members
        first = Packing(
            [[members[v] for v in cycle] for cycle in self._first.cycles], self._first.multiplicities
        )
        proofs: list[Proof] = [[first], *(prover.proof() for prover in reversed(self._provers))]
        return max(proofs, key=proved_by)
