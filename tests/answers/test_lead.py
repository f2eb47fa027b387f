"""How safe first place is."""

import itertools
import json
import random
from fractions import Fraction

import networkx
import pytest
from hypothesis import given

import certsolve
from certsolve.answers.certificate_sets import check_set
from support import (
    LADDER,
    assert_matches_schema,
    cost_of,
    digraphs,
    hard_tournament,
    least_cost,
    names_in,
    random_tournament,
    write_arcs,
)


def first_costs(arcs, leader, required=()):
    """The least cost with each name first that wins link to the leader, and that may be first."""
    graph = networkx.Graph([(u, v) for u, v, w in arcs if w])
    graph.add_node(leader)
    rivals = networkx.node_connected_component(graph, leader) - {leader} - {v for _, v in required}
    return {v: least_cost(arcs, [*required, *((v, u) for u in names_in(arcs) if u != v)]) for v in rivals}


def assert_right(arcs, required=()):
    result = certsolve.solve(arcs, lead=True, require=required)
    lead, costs = result.lead, first_costs(arcs, result.ranking[0], required)
    assert (lead.leader, lead.open) == (result.ranking[0], False)
    if costs:
        assert lead.margin + result.upper_bound == costs[lead.challenger] == min(costs.values())
    else:
        assert (lead.margin, lead.challenger) == (None, None)
    return lead


@given(digraphs().filter(bool))
def test_it_agrees_with_brute_force(arcs):
    assert_right(arcs)


@pytest.mark.parametrize("seed", range(25))
def test_it_agrees_where_the_proof_has_fractions_and_pairs_are_required(seed):
    arcs = random_tournament(9, seed, lambda rng: rng.randint(1, 9))
    assert_right(arcs + [(u, v, 20) for u, v in LADDER], [(7, 8), (3, 0)][: seed % 3])


@pytest.mark.parametrize("seed", range(8))
def test_no_reversal_under_half_the_margin_changes_the_leader(seed):
    rng = random.Random(seed)
    games = [
        (u, v) for u, v, w in random_tournament(4, seed, lambda rng: rng.randint(1, 2)) for _ in range(w)
    ]
    games += [(0, v) for v in (1, 2, 3) for _ in range(rng.randint(4, 5))]
    lead = certsolve.solve(games, lead=True).lead
    assert lead.margin >= 2
    for turned in itertools.combinations(range(len(games)), (lead.margin - 1) // 2):
        arcs = [(*(game[::-1] if i in turned else game), 1) for i, game in enumerate(games)]
        assert min(first_costs(arcs, lead.leader).values()) > least_cost(arcs)


def test_shared_unlinked_and_fractional_leads(cli, file):
    def ask(text):
        found = cli("solve", file(text), "--lead", "--json").json
        assert_matches_schema(found, "solve-output")
        return found["lead"]["margin"], cli("solve", file(text), "--lead").out

    margin, text = ask("Ada Cleo\nBen Cleo\n")
    assert (margin, "First place is shared" in text) == (0, True)
    margin, text = ask("Ada Ben 5\nCleo Dov 1\n")
    assert (margin, "challenger is Ben" in text, "less than 2.5" in text, "do not count" in text) == (
        5,
        *[True] * 3,
    )
    margin, text = ask("Ada Ada 1\n")
    assert (margin, "no margin" in text) == (None, True)
    assert certsolve.solve([("Ada", "Ben", 0.25)], lead=True).lead.margin == Fraction(1, 4)
    assert certsolve.solve([], lead=True).lead.leader is None


def test_it_is_open_where_time_runs_out(cli, tmp_path):
    path = write_arcs(tmp_path / "hard.csv", hard_tournament(70))
    ran = cli("solve", path, "--lead", "--json", "--time-limit", 0, "--save-set", tmp_path / "set")
    assert (ran.code, ran.json["lead"]["open"], ran.json["lead"]["margin"]) == (3, True, None)
    assert "left open" in cli("solve", path, "--lead", "--time-limit", 0).out
    assert cli("check-set", tmp_path / "set").code == 3


@pytest.mark.parametrize("seed", range(12))
def test_a_saved_set_proves_it(seed, cli, tmp_path):
    path = write_arcs(
        tmp_path / "games.csv", random_tournament(2 + seed % 6, seed, lambda rng: rng.randint(1, 4))
    )
    more = ["--require", "0>1"] if seed % 4 == 3 else ["--ranges", "--unique"] if seed % 4 == 2 else []
    said = cli("solve", path, "--lead", "--json", "--save-set", tmp_path / "set", *more).json["lead"]
    assert said["margin"] == cli("solve", path, "--lead", "--json", *more).json["lead"]["margin"]
    checked = cli("check-set", tmp_path / "set")
    assert (checked.code, check_set(tmp_path / "set").lead.margin) == (0, said["margin"])
    assert "margin" in checked.out


@pytest.fixture
def saved(cli, file, tmp_path):
    cli("solve", file("Ada Ben 3\nBen Cleo 4\nAda Cleo 5\n"), "--lead", "--save-set", tmp_path / "set")
    assert check_set(tmp_path / "set").lead.margin == 3
    return tmp_path / "set"


@pytest.mark.parametrize("name", ["first-1.json", "first-2.json"])
def test_a_set_that_lacks_a_challenger_leaves_the_lead_open(saved, cli, name):
    (saved / name).unlink()
    ran = cli("check-set", saved)
    assert (ran.code, "left open" in ran.out) == (3, True)


def test_a_certificate_about_other_results_is_rejected(saved, cli):
    other = [("Ada", "Ben", 9), ("Ben", "Cleo", 4), ("Ada", "Cleo", 5)]
    certsolve.solve(other, require=["Ben>Ada", "Ben>Cleo"]).save(saved / "first-1.json")
    assert cli("check-set", saved).code == 1


def test_a_pair_beyond_first_place_cannot_raise_the_margin(saved, cli):
    arcs = [("Ada", "Ben", 3), ("Ben", "Cleo", 4), ("Ada", "Cleo", 5)]
    certsolve.solve(arcs, require=["Ben>Ada", "Ben>Cleo", "Cleo>Ada"]).save(saved / "first-1.json")
    assert json.loads((saved / "first-1.json").read_text())["upper_bound"] == 8
    assert cli("check-set", saved).code == 1


@given(digraphs(6).filter(bool))
def test_the_contenders_are_all_the_linked_names_that_can_be_first(arcs):
    result = certsolve.solve(arcs, lead=True)
    rankings = itertools.permutations(result.ranking)
    first = {ranking[0] for ranking in rankings if cost_of(ranking, arcs) == result.upper_bound}
    assert (set(result.lead.contenders), result.lead.undecided) == (first & set(result.groups[0]), ())
