"""The compiled local search and cycle router, behind the same terms as the rest of the engine.

Import this module only once `kernels.ready()` is true.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from certsolve.engine.clock import Clock
from certsolve.general.exact import Leaf
from certsolve.general.kernels import insertion, routing
from certsolve.general.network import Cycles, Network

_STEPS_PER_MICROSECOND = 500
_SLICE = 50_000
"""Microseconds of work between two looks at the clock."""


class DenseSearch:
    def __init__(self, network: Network, clock: Clock) -> None:
        self._clock, self._calls = clock, 0
        total = int(network.weights.sum())
        weights = (network.weights >> max(0, total.bit_length() - 44)).astype(float)  # so that sums are exact
        never = np.full(len(network.component.required), weights.sum() + 1)
        self._margin = np.zeros((network.n, network.n))
        self._margin[network.tail, network.head] = np.concatenate([weights, -weights, never])
        self._margin[network.head[2 * network.m :], network.tail[2 * network.m :]] = -never

    def __call__(self, order: Sequence[int], work: int) -> list[int]:
        found = np.array(order, np.int32)
        for done in range(0, max(1, work), _SLICE):
            self._calls += 1
            steps = max(1, min(_SLICE, work - done) * _STEPS_PER_MICROSECOND)
            insertion.iterated_insertion(self._margin, found, steps, self._calls)
            if self._clock.expired():
                break
        return list(found.tolist())


def route(network: Network, order: list[int], guide: Leaf, clock: Clock, work: int) -> Leaf | None:
    """A plain packing as large as the order's cost, by negotiated congestion, if one turns up.

    In such a packing each cycle has one backward arc, and fills it. Start from the fractional `guide`
    rounded to fit the backward arcs, and reroute whatever overloads a forward arc, as chip routers do.
    """
    m, place = network.m, np.argsort(order).astype(np.int32)
    tail, head = place[network.tail], place[network.head]
    is_backward = tail > head
    spare = np.concatenate([network.weights, np.zeros(m), np.full(len(tail) - 2 * m, 2**60)]).astype(np.int64)
    rounded = _fill_backward_arcs(guide, is_backward, np.where(is_backward, spare, 0))
    if rounded is None:
        return None
    cycles, times = rounded
    spare -= cycles.load(times, len(tail))
    forward = np.flatnonzero(~is_backward & ((np.arange(len(tail)) < m) | (np.arange(len(tail)) >= 2 * m)))
    out = forward[np.lexsort((head[forward], tail[forward]))].astype(np.int32)
    first_out = np.searchsorted(tail[out], np.arange(network.n + 1)).astype(np.int32)
    history, steps, begin = np.ones(len(tail)), work * _STEPS_PER_MICROSECOND, 0
    while spare.min() < 0:
        if steps <= 0 or clock.expired():
            return None
        room, count = len(times) // 2 + 100, len(times)
        start = np.concatenate([cycles.start, np.zeros(room, np.int32)])
        arcs = np.concatenate([cycles.arcs, np.zeros(4 * room + network.n, np.int32)])
        times = np.concatenate([times, np.zeros(room, np.int64)])
        allowed = _SLICE * _STEPS_PER_MICROSECOND
        count, begin, left = routing.reroute(
            start, arcs, times, count, spare, history, tail, head, first_out, out, begin, allowed
        )
        steps -= allowed - left + 5 * len(arcs) + 25_000
        used = times[:count] > 0
        cycles, times = Cycles(start[: count + 1], arcs[: start[count]]).select(used), times[:count][used]
        if begin < 0:
            history[spare < 0] += 1
        begin = int(np.count_nonzero(used[: max(0, begin)]))
    return Leaf(cycles, times)


def _fill_backward_arcs(
    guide: Leaf, is_backward: np.ndarray, demand: np.ndarray
) -> tuple[Cycles, np.ndarray] | None:
    """The guide's cycles with one backward arc, turned to start there, in amounts that fill those arcs."""
    single = guide.cycles.total(is_backward.astype(np.int64)) == 1
    cycles, amounts = guide.cycles.select(single), guide.times[single].astype(float) / guide.denominator
    at = np.flatnonzero(is_backward[cycles.arcs]).astype(np.int32)
    closer, lengths = cycles.arcs[at], cycles.lengths
    base = cycles.start[:-1].repeat(lengths)
    shift = (np.arange(len(base)) - 2 * base + at.repeat(lengths)) % lengths.repeat(lengths)
    turned = cycles.arcs[(base + shift).astype(np.intp)]
    times = np.floor(amounts + 1e-9).astype(np.int64)
    missing = demand - np.bincount(closer, times, len(demand)).astype(np.int64)
    by_remainder = np.lexsort((times - amounts, closer))
    rank = np.arange(len(closer)) - np.searchsorted(closer[by_remainder], closer[by_remainder])
    times[by_remainder[rank < missing[closer[by_remainder]]]] += 1
    if not np.array_equal(np.bincount(closer, times, len(demand)), demand):
        return None
    return Cycles(cycles.start, turned).select(times > 0), times[times > 0]
