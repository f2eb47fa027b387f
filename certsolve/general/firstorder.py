"""The cycle relaxation by a compiled first-order method, for large dense components.

Each round adds violated cycles, takes primal-dual steps with Halpern averaging (Lu and Yang's r²HPDHG),
and drops the cycles that fell to 0. Nothing is factorised, and any iterate is a packing once its
overloads are trimmed. Costs are whole, so it may stop as soon as the bound is within 1 of a ranking.

Import this module only once `kernels.ready()` is true.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from certsolve.engine.clock import Clock
from certsolve.general.kernels import paths, steps
from certsolve.general.network import Case, Cycles, Flags, Floats, Network, Solution

_SLICE = 30_000_000
"""About how many arcs a kernel may look at between two looks at the clock."""
_CYCLES_PER_ARC = 6
_NEW_CYCLES = 100_000
"""In one round, so that the packing outgrows the time to check it only by a little."""
_FEWEST_STEPS, _MOST_STEPS = 40, 400
_HAIR = 1e-3
"""Added to each arc's length, so that short cycles are found first. Every fourth round uses far less."""
_STALL = 0.1
"""The bound has levelled off if of late it gained less than this share of what it still lacks."""


class _Pool:
    """Cycles and their amounts, with room to add more."""

    def __init__(self, room: int, n: int) -> None:
        self.start, self.arcs = np.zeros(room + 1, np.int32), np.empty(6 * room + n, np.int32)
        self.amounts, self.count = np.zeros(room), 0

    def cycles(self) -> Cycles:
        return Cycles(self.start[: self.count + 1], self.arcs[: self.start[self.count]])

    def fill(self, cycles: Cycles, amounts: Floats) -> None:
        self.count = len(cycles)
        self.start[: self.count + 1], self.arcs[: len(cycles.arcs)] = cycles.start, cycles.arcs
        self.amounts[: self.count] = amounts


class FirstOrder:
    def __init__(self, network: Network, clock: Clock, report: Callable[[Solution], None]) -> None:
        self.work = 0
        self._network, self._clock, self._report = network, clock, report
        size, n = len(network.tail), network.n
        self._keys = np.random.Generator(np.random.PCG64(0)).integers(-(2**62), 2**62, size)
        self._adjacency = (
            np.zeros((2, n + 2), np.int32),
            np.zeros((2, size), np.int32),
            np.zeros((2, size), np.int32),
            np.zeros((2, size)),
        )
        self._by_length = np.zeros(n + 2, np.int32)
        self._closing: Flags = np.zeros(size, bool)
        self._pool = self._spare = _Pool(0, n)
        self._scratch = np.zeros(0)
        self._rounds = 0

    def guide(self, order: list[int]) -> None:
        place = np.argsort(order)
        self._closing = place[self._network.tail] > place[self._network.head]

    def solve(self, case: Case, weights: Floats, goal: float, start: Solution, effort: float) -> Solution:
        usable = case.usable.copy()
        usable[: len(weights)] &= case.free[: len(weights)] | (weights > 0)
        valid = start.cycles.least(usable)
        self._make_room(len(start.cycles) + len(start.cycles.arcs) // 6)
        self._pool.fill(start.cycles.select(valid), start.amounts[valid])
        x = np.zeros(len(usable))
        x[: len(weights)] = np.where(case.open, start.upset, 0)
        balance, best, history = start.balance, None, list[float]()
        count = float(_FEWEST_STEPS)
        while True:
            shortest = self._separate(x, usable)
            pool = self._pool
            cycles, amounts = pool.cycles(), pool.amounts[: pool.count]
            taken = max(5, min(int(count), 4 * _SLICE // (1 + len(cycles.arcs) + len(weights))))
            bound, cost, x_moved, y_moved = steps.halpern_steps(
                cycles.start, cycles.arcs, amounts, x, weights, case.open, balance, taken, self._scratch
            )
            self.work += 200 + (taken + 10) * (len(cycles.arcs) + len(weights)) // 500
            if x_moved > 1e-20 and y_moved > 1e-20:
                balance = min(1e3, max(1e-3, balance * (math.sqrt(y_moved / x_moved) / balance) ** 0.3))
            self._drop_unused(x)
            if best is None or bound > best.bound:
                best = self._solution(case, x, bound, balance)
                self._report(best)
            history.append(best.bound)
            if bound > goal or effort == 0 or self._clock.expired():
                return best
            if self._hopeless(history, cost, shortest, goal, effort):
                return best
            count = min(_MOST_STEPS, count * 1.15)

    def _hopeless(
        self, history: list[float], cost: float, shortest: float, goal: float, effort: float
    ) -> bool:
        """Whether the bound has levelled off below the goal."""
        lag = max(1, int(effort), len(history) // 4)
        if len(history) <= lag:
            return False
        gap, gained = goal - history[-1], history[-1] - history[-1 - lag]
        if len(history) > 60 * effort and gained < gap * _STALL:
            return True
        return (
            cost < goal
            and gained < gap * _STALL / effort
            and cost - history[-1] < gap * 0.5 / effort
            and shortest > 1 - 0.5 / effort
        )

    def _solution(self, case: Case, x: Floats, bound: float, balance: float) -> Solution:
        pool = self._pool
        used = pool.amounts[: pool.count] > 0
        upset = np.where(case.paid, 1.0, x[: self._network.m])
        return Solution(upset, pool.cycles().select(used), pool.amounts[: pool.count][used], bound, balance)

    def _make_room(self, cycles: int) -> None:
        if cycles > len(self._pool.amounts):
            old, room, n = self._pool, 2 * cycles, self._network.n
            self._pool, self._spare = _Pool(room, n), _Pool(room, n)
            self._pool.fill(old.cycles(), old.amounts[: old.count])
            self._scratch = np.empty(4 * len(self._keys) + 2 * room)

    def _separate(self, x: Floats, usable: Flags) -> float:
        """Add violated cycles. Returns the least sum of shares along a cycle, or about 1 if none is less."""
        network, (first, arc, other, length) = self._network, self._adjacency
        closing = int(np.count_nonzero(self._closing & usable))
        per_arc = max(1, min(_CYCLES_PER_ARC, _NEW_CYCLES // max(1, closing)))
        known = self._pool.count
        new = min(_NEW_CYCLES, closing * per_arc)
        most = known + new + 1
        self._make_room(max(most, int(self._pool.start[known]) // 6 + new))
        pool, table = self._pool, np.empty(2 << most.bit_length(), np.int64)
        paths.remember(pool.start, pool.arcs, known, self._keys, table)
        self._rounds += 1
        hair = _HAIR if self._rounds % 4 else _HAIR / 100
        for side, (near, far) in enumerate([(network.tail, network.head), (network.head, network.tail)]):
            paths.adjacency(near, far, x, usable, hair, first[side], arc[side], other[side], length[side])
        sources, shortest = (
            (np.arange(network.n, dtype=np.int32) + self._rounds * (network.n * 5 // 13) % network.n)
            % network.n,
            1.0,
        )
        batch = max(1, _SLICE // network.m)
        for at in range(0, network.n, batch):
            some, start = sources[at : at + batch], pool.start[: most + 1]
            pool.count, found = paths.add_violated(
                some, network.tail, self._closing, 1 + 2 * hair, per_arc, self._rounds,
                first, arc, other, length, self._keys, table, start, pool.arcs, pool.count,
            )  # fmt: skip
            shortest = min(shortest, found)
            if self._clock.expired():
                break
        pool.amounts[known : pool.count] = 0
        self.work += network.n * network.m // 200
        return shortest

    def _drop_unused(self, x: Floats) -> None:
        old, new = self._pool, self._spare
        amounts = old.amounts[: old.count]
        new.count = steps.keep_useful(
            old.start, old.arcs, amounts, x, new.start, new.arcs, new.amounts, self._by_length
        )
        self._pool, self._spare = new, old
