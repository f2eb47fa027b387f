"""Who drew with whom, and what that weighs."""

import itertools
import pickle
import random
from collections import Counter
from fractions import Fraction

import pytest

import certsolve
from certsolve.readers.draws import with_draws


def draws_in(instance):
    found = with_draws(instance)
    return {found.vertices[u] + found.vertices[v]: d for (u, v), d in found.draws.items()}


GAMES = (
    "home,away,home_goals,away_goals,importance\nA,B,1,1,3\nB,A,0,0,0.25\nA,C,3,0,1\nB,C,2,2,\nC,A,1,1,2\n"
)
COUNTS = "first,second,wins1,wins2,draws\nA,B,2,2,0\nA,C,3,1,2\nB,C,0,0,4\n"
PREFLIB = "# DATA TYPE: toi\n# NUMBER ALTERNATIVES: 4\n" + "".join(
    f"# ALTERNATIVE NAME {i}: {name}\n" for i, name in enumerate("ABCD", 1)
)
PGN = '[White "{}"]\n[Black "{}"]\n[Result "{}"]\n\n1. e4 {}\n\n'


@pytest.mark.parametrize(
    ("text", "options", "draws"),
    [
        (GAMES, {}, {"AB": 2, "BC": 1, "AC": 1}),
        (GAMES, {"weight": "margin"}, {"AB": 2, "BC": 1, "AC": 1}),
        (GAMES, {"weight": "importance"}, {"AB": 3.25, "BC": 1, "AC": 2}),
        (GAMES, {"weight": "majority"}, {"AB": 1, "BC": 1}),
        (GAMES, {"where": "importance!=3"}, {"AB": 1, "BC": 1, "AC": 1}),
        (GAMES + "A,D,1,1,7\n", {"min_games": 2, "weight": "importance"}, {"AB": 3.25, "BC": 1, "AC": 2}),
        ("model_a,model_b,winner\n" + "A,B,tie\nB,A,tie (bothbad)\nA,C,model_a\n" * 700, {}, {"AB": 1400}),
        (
            "model_a,model_b,winner,count\nA,B,tie,5\nA,C,model_a,2\nB,C,model_b,4\n",
            {"weight": "count"},
            {"AB": 5},
        ),
        (COUNTS, {}, {"AC": 2, "BC": 4}),
        (COUNTS, {"weight": "unit"}, {"AC": 1, "BC": 1}),
        (COUNTS, {"weight": "margin"}, {"AC": 2, "BC": 4}),
        (COUNTS, {"weight": "majority"}, {"AB": 1, "BC": 1}),
        ("team,opponent,result\nA,B,D\nB,A,D\nA,C,W\nC,A,L\nB,C,L\nC,B,W\n", {}, {"AB": 1}),
        (PGN.format("A", "B", "1/2-1/2", "1/2-1/2") + PGN.format("A", "C", "1-0", "1-0"), {}, {"AB": 1}),
        ("A > B = C\nA > B = C\nA = B = C\nC > A\n", {}, {"BC": 3, "AB": 1, "AC": 1}),
        (PREFLIB + "3: 1,{2,3}\n2: 4\n", {}, {"BC": 3}),
        (PREFLIB + "3: 1,{2,3}\n2: 4\n", {"unranked": "last"}, {"BC": 5, "AB": 2, "AC": 2}),
        (PREFLIB + "3: 1,{2,3}\n2: {1,2},3\n", {"weight": "unit"}, {"BC": 1, "AB": 1}),
        ("model,math,code,law\nA,7,5,1\nB,7,4,1\nC,2,4,3\n", {}, {"AB": 2, "BC": 1}),
        (
            "model,math,code,law\nA,7,5,1\nB,7,4,1\nC,2,4,3\n",
            {"voter_weights": {"law": 0.5}},
            {"AB": 1.5, "BC": 1},
        ),
        (
            "judge,name,score\nx,A,1\nx,B,1\nx,C,0\ny,A,2\ny,B,1\ny,C,1\nz,A,1\nz,B,2\nz,C,3\n",
            {},
            {"AB": 1, "BC": 1},
        ),
        ('3 1\n2 1=2 3 0\n1 3 1 0\n0\n"A"\n"B"\n"C"\n"Title"\n', {}, {"AB": 2}),
        ("A,B,3\nB,C,1\n", {}, {}),
    ],
    ids=lambda value: str(value)[:24],
)
def test_what_draws_weigh(read, text, options, draws):
    assert draws_in(read(text, **options)) == draws


def test_python_rankings():
    assert draws_in(
        certsolve.read([["A", {"B", "C"}], ["C", "B", "A"], [{"A", "B"}, "C"]], format="ballots")
    ) == {
        "BC": 1,
        "AB": 1,
    }


@pytest.mark.parametrize("voters", [1, 0.5, 2**60])
def test_long_ties_are_counted_like_short_ones(read, voters):
    rng, names, expected, text = random.Random(1), [f"n{i:02}" for i in range(70)], Counter(), ""
    header = "".join(f"# ALTERNATIVE NAME {i}: {name}\n" for i, name in enumerate(names, 1))
    for _ in range(30):
        order, cut = rng.sample(range(70), 70), rng.randint(1, 69)
        text += f"{voters}: {{{','.join(str(v + 1) for v in order[:cut])}}}\n"
        for tier in order[:cut], order[cut:]:
            for u, v in itertools.combinations(sorted(tier), 2):
                expected[names[u] + names[v]] += Fraction(voters)
    assert draws_in(read(f"# DATA TYPE: toi\n{header}{text}", unranked="last")) == expected


def test_a_finer_scale_is_taken_only_with_ties(read):
    strict = read(GAMES, weight="importance")
    tied = with_draws(strict)
    assert (strict.scale, strict.arcs, tied.scale, tied.arcs) == (1, ((0, 2, 1),), 100, ((0, 2, 100),))
    assert with_draws(tied) is tied
    assert (strict.reading.warnings, tied.reading.warnings) == (
        [],
        ["Some draws have no weight, as on line 5. Each was given 1."],
    )


def test_a_draws_bad_weight_matters_only_with_ties(read):
    text = GAMES.replace("0.25", "high")
    with pytest.raises(certsolve.InputError, match=r"line 3.*high.*With ties"):
        with_draws(read(text, weight="importance"))
    skipping = with_draws(read(text, weight="importance", skip_bad_rows=True))
    assert (skipping.reading.warning_codes, draws_in(skipping)["AB"]) == (["blank-draws", "bad-draws"], 3)


def test_draws_that_all_weigh_nothing_get_a_warning(read):
    instance = read("home,away,home_goals,away_goals,gap\nA,B,1,1,0\nA,C,3,0,3\n", weight="gap")
    assert (instance.reading.warnings, with_draws(instance).reading.warning_codes) == (
        [],
        ["weightless-draws"],
    )


def test_a_ballot_that_ties_everyone_counts_as_drawn(read):
    instance = read("A = B = C\nA > B = C\n")
    reading = with_draws(instance).reading
    assert (reading.used, reading.drawn, reading.skipped, len(instance.reading.skipped)) == (1, 1, {}, 1)


def test_an_instance_needs_its_file_no_more(file):
    instance = certsolve.read(path := file("A > B = C\nA > B = C\n"))
    path.unlink()
    assert certsolve.solve(pickle.loads(pickle.dumps(instance)), ties=True).tiers == [["A"], ["B", "C"]]
    del vars(instance)["draw_log"]
    with pytest.raises(certsolve.InputError, match="pickled without"):
        certsolve.solve(instance, ties=True)
