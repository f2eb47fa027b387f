"""What the tests share: the shared folder, oracles that owe nothing to the solver, and the command line."""

import contextlib
import csv
import itertools
import json
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import strategies as st

import certsolve

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
CORPUS = SHARED / "corpus"
EXAMPLE_CERTIFICATES = ROOT / "tests" / "checker" / "examples"
CHECKER = ROOT / "checker" / "certsolve_check.py"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the folder ../shared is missing")

LADDER = [(1, 2), (2, 3), (3, 4), (4, 1), (4, 5), (5, 6), (6, 3), (6, 1), (2, 5)]
"""Its least cost is 2, its best fractional packing 3/2, and its best plain packing 1."""
TWO_LADDERS = LADDER + [(u + 5, v + 5) for u, v in LADDER]
TRIANGLE = [("Ada", "Ben", 3), ("Ben", "Cleo", 2), ("Cleo", "Ada", 1)]


def corpus_rows(*prefixes):
    if not SHARED.is_dir():
        return [pytest.param(None, marks=needs_shared)]
    with open(CORPUS / "expected.csv", encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith(prefixes or "")]
    return [pytest.param(row, id=row["file"]) for row in rows]


def read_row(row):
    return certsolve.read(CORPUS / row["file"], weight="unit" if row["options"] else None)


def named_arcs(instance):
    """{(winner, loser): weight} in the input's own units."""
    from fractions import Fraction

    return {
        (instance.vertices[u], instance.vertices[v]): Fraction(w, instance.scale) for u, v, w in instance.arcs
    }


def cost_of(ranking, arcs):
    place = {v: i for i, v in enumerate(ranking)}
    return sum(w for u, v, w in arcs if place[u] >= place[v])


def names_in(arcs):
    return sorted({v for arc in arcs for v in arc[:2]})


def least_cost(arcs, required=()):
    """The optimum, by dynamic programming over the sets of names placed first."""
    names = names_in([*arcs, *required])
    bit = {v: 1 << i for i, v in enumerate(names)}
    beaten_by = {v: [(bit[a], w) for a, b, w in arcs if b == v] for v in names}
    above = {v: sum({bit[a] for a, b in required if b == v}) for v in names}
    best = {0: 0}
    for placed in range(1 << len(names)):
        for v in names if placed in best else ():
            if not placed & bit[v] and above[v] & placed == above[v]:
                cost = best[placed] + sum(w for u, w in beaten_by[v] if not placed & u)
                best[placed | bit[v]] = min(cost, best.get(placed | bit[v], cost))
    return best[(1 << len(names)) - 1]


def _optimum(model):
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return round(solver.objective_value)


def cp_sat_ranking(arcs):
    from ortools.sat.python import cp_model

    model, names, above = cp_model.CpModel(), names_in(arcs), {}
    for u, v in itertools.combinations(names, 2):
        above[u, v] = model.new_bool_var("")
        above[v, u] = 1 - above[u, v]
    for u, v, t in itertools.combinations(names, 3):
        model.add_linear_constraint(above[u, v] + above[v, t] + above[t, u], 1, 2)
    model.minimize(sum(w * (1 if u == v else above[v, u]) for u, v, w in arcs))
    return _optimum(model)


def cp_sat_packing(arcs):
    import networkx
    from ortools.sat.python import cp_model

    weight = {}
    for u, v, w in arcs:
        weight[u, v] = weight.get((u, v), 0) + w
    model, through, times = cp_model.CpModel(), {pair: [] for pair in weight}, []
    for cycle in networkx.simple_cycles(networkx.DiGraph([pair for pair in weight if weight[pair]])):
        pairs = list(zip(cycle, cycle[1:] + cycle[:1], strict=True))
        times.append(model.new_int_var(0, min(weight[pair] for pair in pairs), ""))
        for pair in pairs:
            through[pair].append(times[-1])
    for pair, load in through.items():
        model.add(sum(load) <= weight[pair])
    model.maximize(sum(times))
    return _optimum(model)


def random_tournament(n, seed, weight=lambda rng: 1):
    rng = random.Random(seed)
    pairs = itertools.combinations(range(n), 2)
    return [(*((u, v) if rng.random() < 0.5 else (v, u)), weight(rng)) for u, v in pairs]


@st.composite
def digraphs(draw, most=7, weights=st.integers(0, 9)):  # noqa: B008
    """Dense enough to have cycles, with loops, two-way pairs and repeats among the arcs."""
    n = draw(st.integers(1, most))
    arcs = []
    for u, v in itertools.combinations(range(n), 2):
        way = draw(st.sampled_from([(u, v), (v, u), (u, v), (v, u), None]))
        arcs += [(*way, draw(weights))] if way else []
    vertex = st.integers(0, n - 1)
    return arcs + draw(st.lists(st.tuples(vertex, vertex, weights), max_size=4))


def write_arcs(path, arcs):
    path.write_text("winner,loser,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in arcs), encoding="utf-8")
    return path


def environment(**extra):
    return {**os.environ, "PYTHONPATH": f"{ROOT}{os.pathsep}{CHECKER.parent}", **extra}


def command(*arguments):
    return [sys.executable, "-m", "certsolve", *map(str, arguments)]


def run_process(*arguments, stdin=None, **extra):
    """The command line in a process of its own."""
    return subprocess.run(
        command(*arguments),
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        env=environment(**extra),
        timeout=300,
    )


@contextlib.contextmanager
def on_terminal(*arguments):
    """The running command, and the end of a pseudo-terminal from which to read its standard error."""
    pty = pytest.importorskip("pty", reason="needs a pseudo-terminal")
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        command(*arguments), stdout=subprocess.PIPE, stderr=theirs, env=environment(TERM="xterm")
    ) as process:
        os.close(theirs)
        yield process, ours
    os.close(ours)


def wait_for(condition):
    """Its value once that is true. The deadline is not a measure of speed: it turns a hang into a failure."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, "what the test waits for never happened"
        time.sleep(0.01)
    return value


def assert_matches_schema(document, name):
    import jsonschema

    schema = json.loads((ROOT / "schemas" / f"{name}.schema.json").read_text(encoding="utf-8"))
    jsonschema.Draft202012Validator(schema).validate(document)


def hard_tournament(n=34, seed=1):
    """Made up, and proven by a tree of cases: some dozens at 34 names, and too many at 70."""
    return random_tournament(n, seed, lambda rng: rng.randint(1, 99))


def summary_rows(folder):
    with (folder / "summary.csv").open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
