import itertools
import shutil

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certsolve
from support import (
    ROOT,
    TRIANGLE,
    assert_matches_schema,
    cost_of,
    digraphs,
    names_in,
    random_tournament,
    write_arcs,
)

LEAGUE = ROOT / "examples" / "league.csv"


@settings(max_examples=80)
@given(digraphs(most=5, weights=st.integers(0, 3)), st.booleans())
def test_ranges_uniqueness_and_the_listing_equal_brute_force(arcs, require):
    names = names_in(arcs)
    required = [(names[-1], names[0])] if require and len(names) > 1 else []
    allowed = [
        list(r) for r in itertools.permutations(names) if all(r.index(u) < r.index(v) for u, v in required)
    ]
    least = min(cost_of(ranking, arcs) for ranking in allowed)
    optimal = [ranking for ranking in allowed if cost_of(ranking, arcs) == least]
    seen = {name: [ranking.index(name) + 1 for ranking in optimal] for name in names}
    assert certsolve.rank_ranges(arcs, require=required) == {
        name: (min(p), max(p)) for name, p in seen.items()
    }
    assert certsolve.is_unique(arcs, require=required) == (len(optimal) == 1)
    listing = certsolve.optimal_rankings(arcs, len(optimal), require=required)
    assert (sorted(listing.rankings), listing.complete) == (optimal, True)


def test_opposite_ballots_have_six_optimal_rankings_and_draws_are_not_unique(read):
    ballots = read("A,B,C\nC,B,A\n")
    assert len(certsolve.optimal_rankings(ballots).rankings) == 6
    assert certsolve.optimal_rankings(ballots, 5).complete is False
    assert certsolve.is_unique(read("home,away,score\nA,B,1-1\n")) is False


def test_what_the_time_limit_leaves_open_is_marked_open():
    arcs = random_tournament(14, 3)
    result = certsolve.solve(arcs)
    assert set(certsolve.rank_ranges(arcs, time_limit=0).values()) == {(None, None)}
    assert certsolve.rank_ranges(result, time_limit=0)[result.ranking[0]] == (1, None)
    assert certsolve.is_unique(result, time_limit=0) is None
    assert not certsolve.optimal_rankings(result, time_limit=0).complete


def test_the_command_answers_each_question(cli, tmp_path):
    path = write_arcs(tmp_path / "t.csv", TRIANGLE)
    questions = ["--ranges", "--unique", "--list", 5, "--what-if", "Cleo>Ada"]
    summary = cli("solve", path, *questions, "--json").json
    assert_matches_schema(summary, "solve-output")
    assert summary["firmness"] == {
        "unique": True,
        "ranges": {"Ada": [1, 1], "Ben": [2, 2], "Cleo": [3, 3]},
        "rankings": [["Ada", "Ben", "Cleo"]],
        "complete": True,
        "what_if": [{"requirement": "Cleo>Ada", "at_least": 1, "at_most": 1}],
    }
    assert "Requiring Cleo>Ada would cost 1 more" in cli("solve", path, *questions).out
    assert cli("solve", path, "--what-if", "Ada>Ada").code == 2


def test_a_saved_set_proves_the_ranges_and_nothing_else(cli, tmp_path):
    folder = tmp_path / "set"
    solved = cli("solve", LEAGUE, "--ranges", "--save-set", folder)
    checked = cli("check-set", folder)
    assert (checked.code, checked.out.partition("Places")[2]) == (0, solved.out.partition("Places")[2])
    assert "not unique" in checked.out
    assert "best place" in cli("check", folder / "best-2.json", "--against", LEAGUE).out
    assert cli("solve", LEAGUE, "--save-set", folder).code == 2
    shutil.copy(folder / "best-1.json", folder / "best-2.json")
    assert (cli("check-set", folder).code, "open" in cli("check-set", folder).out) == (3, True)
    certsolve.solve(certsolve.read(LEAGUE, weight="margin"), require=["Calder>Ashford"]).save(
        folder / "x.json"
    )
    assert (cli("check-set", folder).code, "x.json" in cli("check-set", folder).out) == (1, True)


@pytest.mark.parametrize(
    ("arcs", "words"), [(TRIANGLE, "only optimal"), ([(1, 2, 1), (2, 3, 1), (3, 1, 1)], "not unique")]
)
def test_a_saved_set_proves_uniqueness_or_its_opposite(cli, tmp_path, arcs, words):
    cli("solve", write_arcs(tmp_path / "t.csv", arcs), "--unique", "--save-set", tmp_path / "set")
    ran = cli("check-set", tmp_path / "set")
    assert (ran.code, words in ran.out) == (0, True)
    max((tmp_path / "set").glob("swap-*")).unlink()
    assert cli("check-set", tmp_path / "set").code == 3
