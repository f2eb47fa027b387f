"""The exact peers, each in the best fair form that we know.

All get the margins by strong component, one thread and no gap tolerance. igraph has its own exact method.
The others get the linear ordering model: a 0/1 variable for each pair i < j, which is 1 if i is above j,
and for each triangle a row that forbids going round it, added only once a solution violates it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import chain, combinations
from typing import Any, NamedTuple

import igraph
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

_MOST_PAIRS = 1_000_000
"""Past this the model takes gigabytes before its first row, and counts as running out of time."""
_ALL_AT_ONCE = 120


class TooLarge(Exception):
    pass


class Part(NamedTuple):
    n: int
    tail: Array
    head: Array
    weight: Array


def least_cost(n: int, arcs: Sequence[tuple[int, int, int]], peer: Callable[[Part], int]) -> int:
    u, v, w = np.fromiter(chain.from_iterable(arcs), np.int64, 3 * len(arcs)).reshape(-1, 3).T
    at = np.minimum(np.searchsorted(u * n + v, v * n + u), len(w) - 1)  # arcs come sorted by their ends
    shared = np.minimum(w, np.where((u[at] == v) & (v[at] == u), w[at], 0))
    cost = int(shared[u <= v].sum())
    u, v, w = u[w > shared], v[w > shared], (w - shared)[w > shared]
    label = np.array(igraph.Graph(n, np.stack([u, v], 1), directed=True).connected_components().membership)
    for component in np.flatnonzero(np.bincount(label) > 1):
        inside = (label[u] == component) & (label[v] == component)
        local = np.cumsum(label == component) - 1
        cost += peer(Part(int(local[-1]) + 1, local[u[inside]], local[v[inside]], w[inside]))
    return cost


def by_igraph(part: Part) -> int:
    graph = igraph.Graph(part.n, np.stack([part.tail, part.head], 1), directed=True)
    return int(part.weight[graph.feedback_arc_set(part.weight.tolist(), method="ip")].sum())


class Ordering:
    """The linear ordering model. A ranking x costs `constant` + `costs` · x."""

    def __init__(self, part: Part) -> None:
        self.n, self.size = part.n, part.n * (part.n - 1) // 2
        if self.size > _MOST_PAIRS:
            raise TooLarge
        self._upper = np.triu_indices(part.n, 1)
        self.column = np.zeros((part.n, part.n), np.int32)
        self.column[self._upper] = np.arange(self.size)
        weight = np.zeros((part.n, part.n), np.int64)
        weight[part.tail, part.head] = part.weight
        self.costs, self.constant = (weight.T - weight)[self._upper], int(weight[self._upper].sum())
        wins = np.argsort(np.argsort((weight.T - weight).sum(1), kind="stable"))
        self.start = np.where(self.costs != 0, self.costs < 0, (wins[:, None] < wins)[self._upper]) * 1.0
        self._random = np.random.default_rng(0)

    def cost(self, x: Array) -> int:
        return self.constant + int(self.costs @ np.rint(x).astype(np.int64))

    def violated(self, x: Array) -> Array:
        """The worst triangles from each vertex, as rows (a, b, c) that need 0 <= x[a] + x[b] - x[c] <= 1."""
        above = np.zeros((self.n, self.n), np.float32)
        above[self._upper] = x
        found, most = [np.zeros((0, 3), np.int32)], max(100, 2 * self.n)
        for i in range(self.n - 2):
            row = above[i, i + 1 :]
            excess = np.triu(np.abs(row[:, None] + above[i + 1 :, i + 1 :] - row - 0.5) - 0.5, 1)
            j, k = np.nonzero(excess > 1e-4)
            if len(j) > most:
                worst = np.argpartition(self._random.random(len(j)) / 100 - excess[j, k], most)[:most]
                j, k = j[worst], k[worst]
            j, k, column = j + i + 1, k + i + 1, self.column
            found.append(np.stack([column[i, j], column[j, k], column[i, k]], 1))
        return np.concatenate(found)


def by_highs(part: Part) -> int:
    """HiGHS has no lazy rows. They are added to the warm-started relaxation, and then between integer solves."""
    import highspy

    problem, whole = Ordering(part), False
    model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(name, value)
    size, x = problem.size, problem.start
    columns = np.arange(size, dtype=np.int32)
    model.addVars(size, np.zeros(size), np.ones(size))
    model.changeColsCost(size, columns, problem.costs.astype(float))
    while True:
        rows = problem.violated(x)
        if count := len(rows):
            starts, signs = np.arange(count, dtype=np.int32) * 3, np.tile([1.0, 1.0, -1.0], count)
            model.addRows(count, np.zeros(count), np.ones(count), 3 * count, starts, rows.ravel(), signs)
        elif whole or np.abs(x - np.rint(x)).max() < 1e-6:
            return problem.cost(x)
        else:
            whole = True
            model.changeColsIntegrality(size, columns, np.ones(size, np.uint8))
        model.run()
        x = np.array(model.getSolution().col_value)


def by_scip(part: Part) -> int:
    """A constraint handler adds the triangles, to fractional and to whole solutions."""
    import pyscipopt as scip

    problem, model, verdict = Ordering(part), scip.Model(), scip.SCIP_RESULT
    model.hideOutput()
    model.setParams({"limits/gap": 0.0, "misc/usesymmetry": 0, "constraints/components/maxprerounds": 0})
    x = [model.addVar(vtype="B", obj=cost) for cost in problem.costs.tolist()]

    def values(solution: Any = None) -> Array:
        return np.array([model.getSolVal(solution, variable) for variable in x])

    def add(rows: Array) -> bool:
        for a, b, c in rows.tolist():
            model.addCons((x[a] + x[b] - x[c] <= 1) >= 0, removable=True, dynamic=True)
        return len(rows) > 0

    class Triangles(scip.Conshdlr):  # type: ignore[misc]
        def conscheck(self, _: Any, solution: Any, *__: Any) -> dict[str, Any]:
            return {
                "result": verdict.INFEASIBLE if len(problem.violated(values(solution))) else verdict.FEASIBLE
            }

        def consenfolp(self, *_: Any) -> dict[str, Any]:
            return {"result": verdict.CONSADDED if add(problem.violated(values())) else verdict.FEASIBLE}

        consenfops = consenfolp

        def conssepalp(self, *_: Any) -> dict[str, Any]:
            return {"result": verdict.CONSADDED if add(problem.violated(values())) else verdict.DIDNOTFIND}

        def conslock(self, _: Any, __: Any, down: int, up: int) -> None:
            for variable in x:
                model.addVarLocks(variable, down + up, down + up)

    priorities = {"sepapriority": 10**6, "enfopriority": -1, "chckpriority": -(10**7)}
    model.includeConshdlr(Triangles(), "triangles", "", sepafreq=1, needscons=False, **priorities)
    model.optimize()
    return problem.cost(values(model.getBestSol()))


def by_cp_sat(part: Part) -> int:
    """CP-SAT has no lazy rows either, so it solves again after each batch, with its full relaxation on.

    It measured faster without presolve, and on a small part with every triangle given at once.
    """
    from ortools.sat.python import cp_model

    problem, model, solver = Ordering(part), cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.absolute_gap_limit = solver.parameters.relative_gap_limit = 0
    solver.parameters.cp_model_presolve = False
    x = [model.new_bool_var("") for _ in range(problem.size)]
    model.minimize(cp_model.LinearExpr.weighted_sum(x, problem.costs.tolist()))
    found = problem.start
    if part.n <= _ALL_AT_ONCE and len(problem.violated(found)) > part.n:
        column = problem.column.tolist()
        for i, j, k in combinations(range(part.n), 3):
            model.add_linear_constraint(x[column[i][j]] + x[column[j][k]] - x[column[i][k]], 0, 1)
        solver.solve(model)
        found = np.array(solver.response_proto.solution, float)
    while len(rows := problem.violated(found)):
        for a, b, c in rows.tolist():
            model.add_bool_or([x[a], x[b], ~x[c]] if found[c] else [~x[a], ~x[b], x[c]])
        solver.solve(model)
        found = np.array(solver.response_proto.solution, float)
    return problem.cost(found)


PEERS = {"igraph": by_igraph, "HiGHS": by_highs, "SCIP": by_scip, "CP-SAT": by_cp_sat}
