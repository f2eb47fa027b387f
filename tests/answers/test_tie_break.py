"""Which of several equally good rankings is shown."""

import itertools
import math
import random
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certsolve
from certsolve.solver import params
from support import SHARED, cost_of, digraphs, environment, least_cost, needs_shared, random_tournament


def strengths(arcs, names):
    """Zermelo's iteration, with a virtual win and loss against a name of strength 1."""
    arcs, power = [arc for arc in arcs if arc[0] != arc[1]], dict.fromkeys(names, 1.0)
    for _ in range(3000):
        won, met = dict.fromkeys(names, 1.0), {v: 2 / (power[v] + 1) for v in names}
        for u, v, w in arcs:
            won[u] += w
            for end in (u, v):
                met[end] += w / (power[u] + power[v])
        power = {v: won[v] / met[v] for v in names}
    return {v: math.log(power[v]) for v in names}


def single_moves(ranking):
    for i, j in itertools.permutations(range(len(ranking)), 2):
        moved = list(ranking)
        moved.insert(j, moved.pop(i))
        yield moved


def reversals(ranking, worth):
    return sum(worth[u] < worth[v] - 1e-4 for u, v in itertools.combinations(ranking, 2))


def sparse_results(seed, n):
    rng = random.Random(seed)
    return [(*rng.sample(range(n), 2), rng.randint(1, 3)) for _ in range(2 * n)]


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("search", [True, False])
def test_no_free_move_comes_closer_to_bradley_terry(seed, search, monkeypatch):
    if not search:
        monkeypatch.setattr(params, "TIE_SEARCH_VERTICES", 0)
    arcs = sparse_results(seed, 14)
    required = [arcs[0][1::-1]] if seed % 2 else []
    result = certsolve.solve(arcs, require=required, time_limit=0 if seed % 5 == 0 else 60)
    ranking, worth = result.ranking, strengths(arcs, result.ranking)
    assert all(ranking.index(u) < ranking.index(v) for u, v in required)
    for other in single_moves(ranking):
        if cost_of(other, arcs) == result.upper_bound and all(
            other.index(u) < other.index(v) for u, v in required
        ):
            assert reversals(other, worth) >= reversals(ranking, worth)


@given(digraphs(weights=st.sampled_from([0, 1, 2**37 - 25, 2**70, 2**70 + 1])))
def test_it_costs_nothing_however_large_the_weights(arcs):
    assert certsolve.solve(arcs).upper_bound == least_cost(arcs)


def test_a_long_record_goes_above_one_lucky_win():
    arcs = [("Aaron", "Last", 1), *(("Zed", f"other{i}", 3) for i in range(8))]
    assert certsolve.solve(arcs).ranking[0] == "Zed"


def test_the_order_of_rows_changes_nothing():
    arcs = sparse_results(1, 60)
    assert certsolve.solve(arcs).ranking == certsolve.solve(arcs[::-1]).ranking


def test_names_with_no_results_come_last_and_are_marked(cli, file):
    path = file("digraph { Abe; Mid; Ben -> Zed; Cleo -> Zed; Zed -> Yan }", "games.dot")
    found = cli("solve", path, "--json").json
    assert found["ranking"][-2:] == found["no_results"] == ["Abe", "Mid"]
    assert "no part of the proof" in found["tie_break"]
    lines = cli("solve", path).out.splitlines()
    assert [line.split()[1] for line in lines if line.endswith("  no results")] == ["Abe", "Mid"]
    assert sum("tie-break" in line for line in lines) == 1


def test_a_required_pair_outranks_coming_last(file):
    path = file("digraph { Abe; Mid; Ben -> Zed }", "games.dot")
    ranking = certsolve.solve(path, require=["Mid>Ben"]).ranking
    assert ranking == ["Mid", "Ben", "Zed", "Abe"]


def test_a_draw_is_a_result(file):
    path = file("home,away,home_goals,away_goals\nAda,Ben,1,1\nCleo,Dov,1,0\n")
    assert certsolve.solve(path).no_results == []


def test_a_top_place_on_few_results_points_to_min_games(cli, file):
    rows = [f"club{u} club{v} 3\n" for u, v in itertools.combinations(range(8), 2)]
    path = file("".join(rows) + "Lucky club0 1\n")
    assert cli("solve", path, "--json").json["few_results"] == ["Lucky"]
    assert "Lucky (#1). --min-games" in cli("solve", path).out
    assert "--min-games" not in cli("solve", path, "--min-games", 2).out.split("Cost")[1]
    assert certsolve.solve(random_tournament(9, 0)).few_results == []


def test_an_easy_input_loads_nothing_heavy():
    code = (
        "import sys, certsolve; certsolve.solve([(1, 2), (2, 3), (3, 1), (4, 1)]);"
        "print({'numpy', 'pandas', 'networkx', 'highspy'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment())
    assert ran.stdout == "set()\n"


@needs_shared
def test_the_european_cup_has_real_madrid_first():
    result = certsolve.solve(SHARED / "hard" / "european-cup.csv")
    assert (result.ranking[0], result.upper_bound) == ("Real Madrid", 1169)


def test_out_of_work_it_still_leaves_no_neighbours_the_wrong_way_round(monkeypatch):
    for name in ("TIE_BREAK_WORK", "TIE_BREAK_WORK_PER_ARC"):
        monkeypatch.setattr(params, name, 0)
    monkeypatch.setattr(params, "TIE_BREAK_WORK_PER_VERTEX", 400)
    arcs = sparse_results(0, 100)
    result = certsolve.solve(arcs)
    worth, met = strengths(arcs, result.ranking), {frozenset(arc[:2]) for arc in arcs}
    assert not [
        pair for pair in itertools.pairwise(result.ranking) if set(pair) not in met and reversals(pair, worth)
    ]


def test_an_earlier_ranking_that_was_never_tie_broken_is_now():
    arcs = [("Aaron", "Last", 1), ("Zed", "Other", 9)]
    earlier = certsolve.audit(arcs, ["Aaron", "Last", "Zed", "Other"]).result
    assert certsolve.solve(arcs, resume=earlier).ranking == ["Zed", "Aaron", "Last", "Other"]
