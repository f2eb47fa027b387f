"""The compiled kernels on one component: its weights cut to 64 bits, its clock, and orders as lists."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from operator import itemgetter

from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Component
from certsolve.solver.native import bindings
from certsolve.solver.native.bindings import Expired, FlatPacking, Float64s, Request, UInt8s

_WEIGHT_BITS = 43
"""The kernels see weights whose sum has at most this many bits. Larger ones lose their low bits."""
_REQUIRED_BITS = 6
"""Each required pair counts as that whole sum, so from 2 to this power of them on, it gets so many bits fewer."""


class Kernels:
    def __init__(self, component: Component, clock: Clock, seed: int = 0) -> None:
        self.component, self._clock = component, clock
        arcs, required = component.arcs, component.required
        self.tails, self.heads = (
            array("i", list(map(itemgetter(end), [*arcs, *required]))) for end in (0, 1)
        )
        weights = list(map(itemgetter(2), arcs))
        bits = _WEIGHT_BITS if len(required) < 2**_REQUIRED_BITS else _WEIGHT_BITS - _REQUIRED_BITS
        shift = max(0, sum(weights).bit_length() - bits)
        self.exact = not shift
        """Whether the kernels see the true weights."""
        seen = array("q", [w >> shift or 1 for w in weights] if shift else weights)
        self._graph = bindings.open_kernels(
            component.size, len(arcs), self.tails, self.heads, seen, seed, component.first_weak
        )
        self._reported = 0

    @property
    def work(self) -> int:
        """In steps of very roughly a nanosecond, which are the same on every machine."""
        return bindings.work_done(self._graph)

    def release_memory(self) -> None:
        bindings.release_memory(self._graph)

    def _report(self, more: int = 0) -> None:
        before, self._reported = self._reported, self.work
        self._clock.spend(self._reported - before + more)

    def _with_true_cost(self, order: array[int], cost: int) -> tuple[list[int], int]:
        self._report()
        return order.tolist(), cost if self.exact else self.component.cost(order)

    def peel(self, primal: Float64s | None = None) -> tuple[list[int], int]:
        """An order and its cost, from the weights alone or by rounding a primal solution."""
        order = array("i", [0]) * self.component.size
        return self._with_true_cost(
            order, bindings.peel_order(self._graph, self._clock.expired, order, primal)
        )

    def improve(self, start: Sequence[int], budget: int, diversify: bool = False) -> tuple[list[int], int]:
        order = array("i", start)
        cost = bindings.improve_order(self._graph, self._clock.expired, order, budget, diversify)
        return self._with_true_cost(order, cost)

    def pack_greedily(self, order: Sequence[int], budget: int) -> FlatPacking:
        bindings.pack_greedily(self._graph, self._clock.expired, array("i", order), budget)
        return bindings.take_packing(self._graph)

    def route(self, order: Sequence[int], start: FlatPacking, budget: int) -> FlatPacking:
        """A plain packing as large as the order's cost, found near `start`, or an empty one."""
        bindings.give_packing(self._graph, *start)
        bindings.route_packing(self._graph, self._clock.expired, array("i", order), budget)
        return bindings.take_packing(self._graph)

    def set_incumbent(self, order: Sequence[int]) -> None:
        bindings.set_incumbent(self._graph, array("i", order))

    def relax(
        self,
        status: UInt8s,
        weights: Float64s,
        primal: Float64s,
        start: FlatPacking,
        request: Request,
        expired: Expired,
    ) -> FlatPacking:
        """A better fractional packing than `start`. Updates `primal` and `request`."""
        bindings.give_packing(self._graph, *start)
        bindings.solve_relaxation(self._graph, expired, status, weights, primal, request)
        self._report(params.WORK_PER_SOLVE)
        return bindings.take_packing(self._graph)

    def choose(
        self, fixed: Sequence[int], weights: Float64s, primal: Float64s, start: FlatPacking, request: Request
    ) -> int:
        bindings.give_packing(self._graph, *start)
        return bindings.choose_branch(
            self._graph, self._clock.expired, array("i", fixed), weights, primal, request
        )

    def record(
        self, fixed: Sequence[int], packing: FlatPacking, primal: Float64s, request: Request, upper: int
    ) -> bytes:
        bindings.give_packing(self._graph, *packing)
        bindings.record_leaf(self._graph, self._clock.expired, array("i", fixed), primal, request, upper)
        return bindings.take_records(self._graph)

    def split(self, fixed: Sequence[int], record: bytes, upper: int) -> tuple[int, bytes]:
        arc = bindings.split_leaf(self._graph, self._clock.expired, array("i", fixed), record, upper)
        self._report(params.WORK_PER_SOLVE)
        return arc, bindings.take_records(self._graph)

    def primal_of(self, record: bytes) -> array[float]:
        return bindings.primal_of_leaf(self._graph, record)
