"""The exact peers for rankings with ties, at the prices 2, 1, 1, with one thread and no gap tolerance.

HiGHS and CP-SAT get the usual integer program: a 0/1 variable for each ordered pair, which is 1 if its first is
not below its second, a row for each pair and a row for each ordered triple. Each runs twice, with all triples
at once and with those that are violated, in two columns. corankco runs its own program in CBC.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import certsolve

Array = NDArray[Any]


class Tiering:
    """A ranking x costs `constant` + `costs` · x, where x[u * n + v] is 1 if u is not below v."""

    def __init__(self, instance: certsolve.Instance) -> None:
        n = self.n = len(instance.vertices)
        wins, draws = np.zeros((2, n, n), np.int64)
        for table, arcs in (wins, instance.arcs), (draws, instance.draws_as_arcs):
            for u, v, w in arcs:
                table[u, v] = w
        self.below, self.level = 2 * wins + draws + draws.T, wins + wins.T
        self.costs = (self.level - self.below).ravel() * (1 - np.eye(n, dtype=np.int64)).ravel()
        self.constant = int(np.triu(self.below + self.below.T - self.level, 1).sum() + np.trace(wins))
        one, other = np.triu_indices(n, 1)
        self.pairs = np.stack([one * n + other, other * n + one], 1).astype(np.int32)
        self._random = np.random.default_rng(0)

    def cost(self, x: Array) -> int:
        return self.constant + int(self.costs @ np.rint(x).astype(np.int64))

    def triples(self, x: Array | None) -> Array:
        """Rows (a, b, c) that need x[a] + x[b] - x[c] <= 1: all of them, or the worst for `x` from each vertex."""
        n, found = self.n, []
        table = np.ones((n, n)) if x is None else x.reshape(n, n)
        for u in range(n):
            excess = table[u][:, None] + table - table[u] * (x is not None) - 1
            excess[u] = excess[:, u] = excess[range(n), range(n)] = 0
            v, t = np.nonzero(excess > 1e-4)
            if x is not None and len(v) > (most := max(100, 2 * n)):
                worst = np.argpartition(self._random.random(len(v)) / 100 - excess[v, t], most)[:most]
                v, t = v[worst], t[worst]
            found.append(np.stack([u * n + v, v * n + t, u * n + t], 1))
        return np.concatenate(found).astype(np.int32)


def by_highs(lazy: bool, problem: Tiering) -> int:
    import highspy

    model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}.items():
        model.setOptionValue(name, value)

    def add(rows: Array, least: float, most: float, signs: list[float]) -> None:
        count, starts = len(rows), np.arange(len(rows), dtype=np.int32) * len(signs)
        bounds = np.full(count, least), np.full(count, most)
        model.addRows(count, *bounds, rows.size, starts, rows.ravel(), np.tile(signs, count))

    size, whole = problem.n**2, not lazy
    columns = np.arange(size, dtype=np.int32)
    model.addVars(size, np.zeros(size), np.ones(size))
    model.changeColsCost(size, columns, problem.costs.astype(float))
    add(problem.pairs, 1, np.inf, [1.0, 1.0])
    rows = np.zeros((0, 3), np.int32) if lazy else problem.triples(None)
    while True:
        add(rows, -np.inf, 1, [1.0, 1.0, -1.0])
        if whole:
            model.changeColsIntegrality(size, columns, np.ones(size, np.uint8))
        model.run()
        rows = problem.triples(x := np.array(model.getSolution().col_value))
        if not len(rows) and np.abs(x - np.rint(x)).max() < 1e-5:
            return problem.cost(x)
        whole |= not len(rows)


def by_cp_sat(lazy: bool, problem: Tiering) -> int:
    from ortools.sat.python import cp_model

    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    solver.parameters.absolute_gap_limit = solver.parameters.relative_gap_limit = 0
    solver.parameters.cp_model_presolve = False
    x = [model.new_bool_var("") for _ in problem.costs]
    model.minimize(cp_model.LinearExpr.weighted_sum(x, problem.costs.tolist()))
    for a, b in problem.pairs.tolist():
        model.add_bool_or([x[a], x[b]])
    rows = np.zeros((0, 3), np.int32) if lazy else problem.triples(None)
    while True:
        for a, b, c in rows.tolist():
            model.add_bool_or([~x[a], ~x[b], x[c]])
        solver.solve(model)
        rows = problem.triples(found := np.array(solver.response_proto.solution, float))
        if not len(rows):
            return problem.cost(found)


def by_corankco(problem: Tiering) -> int:
    """It takes only rankings, and would add up a million games one by one. So it is handed its table of costs."""
    import igraph
    from corankco import Dataset, ScoringScheme
    from corankco.algorithms.exact.exactalgorithmpulp import ExactAlgorithmPulp

    n, table = problem.n, np.stack([problem.below.T, problem.below, problem.level], 2).astype(float)
    arcs: list[tuple[int, int]] = []
    for a, _ in problem.pairs.tolist():
        ExactAlgorithmPulp._fill_graph(table[divmod(a, n)], *divmod(a, n), arcs)
    graph = igraph.Graph(n, arcs, directed=True)
    ExactAlgorithmPulp.graph_of_elements = lambda *_: (graph, table)
    names = Dataset.from_raw_list([[{v} for v in range(n)]])
    found = ExactAlgorithmPulp().compute_consensus_rankings(
        names, ScoringScheme.get_induced_measure_scoring_scheme()
    )
    level = {name.value: i for i, tier in enumerate(found.consensus_rankings[0]) for name in tier}
    return problem.cost(np.array([level[u] <= level[v] for u in range(n) for v in range(n)], float))


PEERS: dict[str, Callable[[Tiering], int]] = {
    "HiGHS": partial(by_highs, False),
    "HiGHS, lazy": partial(by_highs, True),
    "CP-SAT": partial(by_cp_sat, False),
    "CP-SAT, lazy": partial(by_cp_sat, True),
    "corankco": by_corankco,
}
