"""The cycle relaxation by warm-started dual simplex, adding violated cycles until none is left.

One HiGHS model serves every case: a column for each priced arc, and a row for each cycle. The rows'
duals are the packing, and being basic they are often whole.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from certsolve.engine.clock import Clock
from certsolve.general import highs
from certsolve.general.network import Case, Cycles, Flags, Floats, Network, Solution
from certsolve.general.separation import violated_cycles

_IDLE_ROUNDS = 6
"""A row that was slack for this many solves is dropped."""
_QUICK_ITERATIONS = 100


class Simplex:
    def __init__(self, network: Network, clock: Clock, report: Callable[[Solution], None]) -> None:
        self.work = 0
        self._network, self._clock, self._report = network, clock, report
        self._model = highs.new_model(presolve="off", solver="simplex", simplex_dual_edge_weight_strategy=1)
        self._columns = np.arange(network.m, dtype=np.int32)
        self._model.addVars(network.m, np.zeros(network.m), np.full(network.m, np.inf))
        self._cycles = Cycles.of([])
        self._rows: dict[frozenset[int], None] = {}
        self._idle = np.zeros(0, np.int64)
        self._valid: Flags = np.zeros(0, bool)
        self._closing: Flags = np.zeros(0, bool)

    def guide(self, order: list[int]) -> None:
        place = np.argsort(order)
        self._closing = place[self._network.tail] > place[self._network.head]

    def solve(self, case: Case, weights: Floats, goal: float, start: Solution, effort: float) -> Solution:
        self._enter(case, weights, start)
        best = None
        while True:
            solution, solved = self._run(case, weights, quick=effort == 0)
            if solved or best is None or solution.bound > best.bound:
                best = solution
                self._report(best)
            if not solved or self._clock.expired() or effort == 0:
                return best
            if best.bound > goal and effort <= 1:
                return best
            found = violated_cycles(self._network, case.usable, best.upset, self._closing, self._clock)
            self.work += 300 + 3 * self._network.m + 10 * len(found)
            if not self._add(found):
                return best
            self._drop_idle()

    def _enter(self, case: Case, weights: Floats, start: Solution) -> None:
        m, model = self._network.m, self._model
        model.changeColsCost(m, self._columns, np.where(case.open, weights, 0.0))
        model.changeColsBounds(m, self._columns, np.zeros(m), np.where(case.open, np.inf, 0.0))
        # A row that this case cannot use is relaxed, not deleted, which would cost the basis.
        valid = self._cycles.least(case.usable)
        changed = np.flatnonzero(valid != self._valid).astype(np.int32)
        if len(changed):
            lower = np.where(valid[changed], 1.0, -np.inf)
            model.changeRowsBounds(len(changed), changed, lower, np.full(len(changed), np.inf))
        self._valid = valid
        self._add(start.cycles.select(start.cycles.least(case.usable)).listed())

    def _add(self, found: list[list[int]]) -> int:
        fresh = {key: cycle for cycle in found if (key := frozenset(cycle)) not in self._rows}
        if fresh:
            self._rows.update(dict.fromkeys(fresh))
            cycles, count = Cycles.of(list(fresh.values())), len(fresh)
            priced = cycles.arcs < self._network.m
            start = np.concatenate([[0], np.cumsum(priced)])[cycles.start[:-1]].astype(np.int32)
            entries = cycles.arcs[priced]
            ones, unbounded = np.ones(count), np.full(count, np.inf)
            self._model.addRows(count, ones, unbounded, len(entries), start, entries, np.ones(len(entries)))
            self._cycles += cycles
            self._idle = np.concatenate([self._idle, np.zeros(count, np.int64)])
            self._valid = np.concatenate([self._valid, np.ones(count, bool)])
        return len(fresh)

    def _drop_idle(self) -> None:
        stale = self._idle >= _IDLE_ROUNDS
        if np.count_nonzero(stale) > 20 + len(stale) // 5:
            rows = np.flatnonzero(stale).astype(np.int32)
            self._model.deleteRows(len(rows), rows)
            self._rows = {key: None for key, gone in zip(self._rows, stale.tolist(), strict=True) if not gone}
            self._cycles, self._idle = self._cycles.select(~stale), self._idle[~stale]
            self._valid = self._valid[~stale]

    def _iterate(self, quick: bool) -> None:
        """Run in slices of iterations, because HiGHS does not call back during every warm start."""
        model, size = self._model, len(self._cycles) + self._network.m
        model.setOptionValue(
            "simplex_iteration_limit", _QUICK_ITERATIONS if quick else max(200, 4_000_000 // size)
        )
        for attempt in itertools.count():
            model.setOptionValue("time_limit", model.getRunTime() + min(1e9, self._clock.remaining() + 0.05))
            model.run()
            iterations = max(0, model.getInfoValue("simplex_iteration_count")[1])
            self.work += 300 + size + iterations * (10 + len(self._cycles) // 20)
            status = model.getModelStatus()
            if status == highs.Status.kOptimal or quick or self._clock.expired():
                return
            if status != highs.Status.kIterationLimit:
                if attempt:
                    return
                model.clearSolver()  # numerical trouble seldom survives a fresh basis

    def _run(self, case: Case, weights: Floats, quick: bool) -> tuple[Solution, bool]:
        """The model's solution, and whether it is optimal. Even one cut short holds a packing."""
        m, model = self._network.m, self._model
        if not len(self._cycles):
            return Solution(case.paid.astype(float), self._cycles, np.zeros(0), 0.0), True
        self._iterate(quick)
        found = model.getSolution()
        if not found.dual_valid:
            return Solution(case.paid.astype(float), Cycles.of([]), np.zeros(0), 0.0), False
        amounts = np.where(self._valid, np.nan_to_num(np.array(found.row_dual)), 0.0)
        slack = (np.array(found.row_value) > 1 + 1e-6) | ~self._valid
        self._idle = np.where(slack, self._idle + 1, 0)
        used = amounts > 1e-11
        cycles, amounts = self._cycles.select(used), amounts[used]
        overload = np.maximum(cycles.load(amounts, len(case.free))[:m] - weights, 0)[case.open]
        upset = np.where(case.paid, 1.0, np.clip(np.nan_to_num(found.col_value), 0, 1))
        solution = Solution(upset, cycles, amounts, float(amounts.sum() - overload.sum()))
        return solution, model.getModelStatus() == highs.Status.kOptimal
