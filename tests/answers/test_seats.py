"""Seats and committees, against a look at every ranking."""

import itertools
import json
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certsolve
from certsolve.answers import search
from certsolve.cli import run
from support import (
    ROOT,
    TWO_LADDERS,
    assert_matches_schema,
    cost_of,
    digraphs,
    hard_tournament,
    least_cost,
    names_in,
    random_tournament,
    write_arcs,
)

BALLOTS = ROOT / "examples" / "ballots.csv"


def by_committee(arcs, count, required=()):
    """The least cost of a ranking with each set of names on top."""
    least = {}
    for ranking in itertools.permutations(names_in(arcs)):
        if all(ranking.index(u) < ranking.index(v) for u, v in required):
            top, cost = frozenset(ranking[:count]), cost_of(ranking, arcs)
            least[top] = min(cost, least.get(top, cost))
    return least


def expected(least):
    costs = sorted(least.values())
    best = [top for top, cost in least.items() if cost == costs[0]]
    elected = frozenset.intersection(*best)
    return elected, frozenset.union(*best) - elected, costs[1] - costs[0] if len(costs) > 1 else None


def found(seats, kind=int):
    assert (seats.open, seats.undecided) == (False, [])
    return {*map(kind, seats.elected)}, {*map(kind, seats.tied)}, seats.margin


@given(digraphs(6).filter(bool), st.data())
def test_seats_are_those_of_brute_force(arcs, data):
    names = names_in(arcs)
    count, order = data.draw(st.integers(1, len(names))), data.draw(st.permutations(names))
    pairs = list(itertools.combinations(order, 2))
    required = data.draw(st.lists(st.sampled_from(pairs), max_size=2)) if pairs else []
    least = by_committee(arcs, count, required)
    result = certsolve.solve(arcs, seats=count, require=required)
    seats = result.seats
    assert found(seats) == expected(least)
    if seats.margin is not None:
        own = result.upper_bound + seats.margin
        assert any(
            cost == own and seats.challenger in top and seats.displaced not in top
            for top, cost in least.items()
        )


@pytest.mark.parametrize("seed", range(12))
def test_a_saved_set_proves_the_same_where_the_proof_has_fractions_or_cases(cli, tmp_path, seed):
    rng = random.Random(seed)
    ladders = [(u, v, rng.choice([3, 3, 4])) for u, v in TWO_LADDERS]
    arcs, count = random_tournament(9, seed, lambda r: r.randint(1, 9)) if seed % 2 else ladders, 1 + seed % 3
    names = names_in(arcs)
    least = {
        frozenset(top): sum(w for u, v, w in arcs if v in top and u not in top)
        + sum(
            least_cost([arc for arc in arcs if (arc[0] in top) == (arc[1] in top) == side]) for side in (0, 1)
        )
        for top in itertools.combinations(names, count)
    }
    path, folder = write_arcs(tmp_path / "in.csv", arcs), tmp_path / "set"
    ran = cli("solve", path, "--seats", count, "--save-set", folder, "--json")
    assert_matches_schema(ran.json, "solve-output")
    assert found(certsolve.check_set(folder).seats) == expected(least)
    assert (ran.json["seats"]["margin"], cli("check-set", folder).code) == (expected(least)[2], 0)


@settings(max_examples=40)
@given(digraphs(6).filter(bool), st.integers(1, 5), st.randoms())
def test_a_set_with_files_missing_claims_no_more_than_is_true(tmp_path_factory, arcs, count, rng):
    count, folder = min(count, len(names_in(arcs))), tmp_path_factory.mktemp("set")
    assert (
        run(
            [
                "solve",
                str(write_arcs(folder / "in.csv", arcs)),
                "--seats",
                str(count),
                "--save-set",
                str(folder),
            ]
        )
        == 0
    )
    truth = elected, tied, margin = expected(by_committee(arcs, count))
    assert found(certsolve.check_set(folder).seats) == truth
    for path in folder.glob("*-*.json"):
        if rng.random() < 0.5:
            path.unlink()
    seats = certsolve.check_set(folder).seats
    sure, some, left = ({*map(int, names)} for names in (seats.elected, seats.tied, seats.undecided))
    assert (sure <= elected <= sure | left, some <= tied <= some | left) == (True, True)
    assert seats.margin in (None, margin)
    assert seats.open or found(seats) == truth


def test_a_proof_about_other_ballots_is_rejected(cli, tmp_path):
    assert cli("solve", BALLOTS, "--seats", 3, "--save-set", tmp_path).code == 0
    certsolve.solve(BALLOTS, weight="majority", require=["Emil>Amara"]).save(tmp_path / "above-4-0.json")
    ran = cli("check-set", tmp_path)
    assert (ran.code, "REJECTED, above-4-0.json" in ran.out) == (1, True)


def test_a_tie_is_said_first_and_last_and_on_standard_error(cli, tmp_path):
    ran = cli("solve", BALLOTS, "--seats", 3, "--csv", tmp_path / "r.csv")
    before, _ = ran.out.split("  #  candidate")
    assert (ran.code, "TIE" in before, "TIE" in ran.out.splitlines()[-1]) == (0, True, True)
    assert "tied between Chidi, Dana" in ran.err
    assert certsolve.solve(BALLOTS, seats=3).to_frame()["seat"][:4].tolist() == ["elected"] * 2 + ["tied"] * 2
    clear = cli("solve", BALLOTS, "--seats", 4)
    assert ("Elected to the 4 seats: Amara, Bo, Chidi, Dana." in clear.out, clear.err) == (True, "")


def test_with_a_gap_nobody_is_called_elected():
    seats = certsolve.solve(hard_tournament(70), seats=3, time_limit=0).seats
    assert (seats.elected, seats.tied, seats.margin, seats.open, len(seats.undecided)) == (
        [],
        [],
        None,
        True,
        70,
    )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (["--seats", 7], "7 seats, but only 6 names"),
        (["--seats", 0], "x>=1"),
        (["--seats", 2, "--ties"], "not offered with ties"),
        (["--table", "t.docx"], ".md or .tex"),
        (["--figure", "f.gif"], ".svg, .pdf or .png"),
        (["--table", "nowhere/t.md"], "nowhere"),
    ],
)
def test_a_bad_call_is_refused_before_the_search(cli, monkeypatch, options, said):
    monkeypatch.setattr(search, "_margins", None)
    ran = cli("solve", BALLOTS, *options)
    assert (ran.code, ran.out, said in ran.err) == (2, "", True)


@given(digraphs(6).filter(bool), st.data())
def test_a_committee_is_audited_as_brute_force_does(arcs, data):
    listed = data.draw(st.lists(st.sampled_from(names_in(arcs)), min_size=1, unique=True))
    least = by_committee(arcs, len(listed))
    can = least[frozenset(listed)] == min(least.values())
    audit = certsolve.audit(arcs, listed, seats=True)
    assert (audit.optimal, audit.committee.cost) == (can, least[frozenset(listed)])
    assert (found(audit.result.seats), certsolve.check(audit.certificate).optimal) == (expected(least), True)
    if 1 < len(listed) < len(names_in(arcs)):
        assert certsolve.audit(arcs, listed).committee.optimal == can


def test_a_short_list_of_the_last_says_first_that_they_are_not_the_top(cli, file):
    ran = cli("audit", BALLOTS, file("Emil\nFarah\n"))
    first = ran.out.splitlines()[0]
    assert (ran.code, "Only the order among these 2" in first, "cannot be the top 2" in first) == (
        0,
        True,
        True,
    )
    assert "The published ranking is optimal" not in ran.out


@pytest.mark.parametrize(
    ("listed", "code", "said"),
    [
        ("Dana Amara Bo", 0, "other committees are just as good"),
        ("Amara Chidi Emil", 1, "elected in every optimal ranking: Bo."),
    ],
)
def test_a_committee_has_a_certificate(cli, file, tmp_path, listed, code, said):
    table, path = file(listed.replace(" ", "\n")), tmp_path / "c.json"
    ran = cli("audit", BALLOTS, table, "--seats", "-o", path, "--html", tmp_path / "a.html")
    assert (ran.code, said in ran.out) == (code, True)
    assert_matches_schema(cli("audit", BALLOTS, table, "--seats", "--json").json, "audit-output")
    checked = cli("check", path, "--against", BALLOTS, "--as-is", "--published", table, "--json")
    assert (checked.code, checked.json["committee"]["optimal"]) == (0, not code)
    assert cli("check", path, "--published", file("Amara\nBo\nFarah\n", "other.txt")).code == 1


@pytest.mark.parametrize(
    "forged",
    [{"members": ["Amara", "Bo", "Chidi"]}, {"cheaper": ["Farah", "Emil", "Dana", "Chidi", "Bo", "Amara"]}],
)
def test_forged_metadata_refutes_no_committee(cli, file, tmp_path, forged):
    certsolve.audit(BALLOTS, ["Amara", "Chidi", "Emil"], seats=True).save(path := tmp_path / "c.json")
    document = json.loads(path.read_text("utf-8"))
    document["metadata"]["committee"] |= forged
    assert cli("check", file(json.dumps(document)), "--json").json["committee"]["optimal"] is None
