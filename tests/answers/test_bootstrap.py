"""How much of a ranking is luck."""

import itertools
import math
import pickle
import random
import signal
from collections import Counter

import numpy as np
import pytest

import certsolve
from certsolve.answers import bootstrap
from certsolve.answers.resampling import Resampler
from certsolve.readers import read_observed
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from support import ROOT, assert_matches_schema, corpus_rows, random_tournament, read_row, run_process

LEAGUE = ROOT / "examples" / "league.csv"
BALLOTS = "3: Ada > Ben > Cleo\n2: Cleo > Ben > Ada\n"


def samples(source, count=300, **options):
    """Each as {(winner, loser): weight}."""
    instance, rng = read_observed(source, **options), np.random.default_rng(0)
    resampler, name = Resampler(instance), instance.vertices
    return [
        {
            (name[u], name[v]): w
            for u, v, w in zip(*resampler.draw(rng, Clock.without_limit()).wins, strict=True)
        }
        for _ in range(count)
    ]


def test_the_share_of_first_places_is_the_binomial_one():
    found = certsolve.solve([("Ada", "Ben", 6), ("Ben", "Ada", 4)], bootstrap=2000).bootstrap
    chance = [math.comb(10, k) * 0.6**k * 0.4 ** (10 - k) for k in range(11)]
    assert found.first["Ada"] == pytest.approx(sum(chance[6:]) + chance[5] / 2, abs=0.03)
    assert (found.samples, sum(found.first.values()), found.intervals["Ada"]) == (
        2000,
        pytest.approx(1),
        (1, 2),
    )


def test_ties_among_optima_favour_nobody():
    found = certsolve.solve([(name, "Last", 50) for name in "ABCD"], bootstrap=800).bootstrap
    assert [found.first[name] for name in "ABCD"] == [pytest.approx(0.25, abs=0.06)] * 4
    assert found.intervals == {**dict.fromkeys("ABCD", (1, 4)), "Last": (5, 5)}


def test_voters_are_drawn_whole(file):
    for sample in samples(file(BALLOTS, "votes.abif")):
        up, down = sample.get(("Ada", "Ben"), 0), sample.get(("Ben", "Ada"), 0)
        assert up + down == 5
        assert sample.get(("Ben", "Cleo"), 0) == sample.get(("Ada", "Cleo"), 0) == up
    assert certsolve.solve(file(BALLOTS, "votes.abif"), bootstrap=5).bootstrap.resampled == "5 voters"


def test_the_judges_of_a_score_table_are_its_voters(file):
    table = file(
        "model,test1,test2,test3\nAda,0.9,0.8,0.1\nBen,0.5,0.5,0.5\nCleo,0.1,0.2,0.9\n", "scores.csv"
    )
    assert certsolve.solve(table, bootstrap=5).bootstrap.resampled == "3 voters"


def test_a_game_keeps_its_margin_and_draws_are_drawn_too(file):
    path = file("home,away,home_goals,away_goals\nAda,Ben,5,0\nBen,Ada,2,0\nAda,Ben,1,1\n")
    seen = Counter(
        (one.get(("Ada", "Ben"), 0), one.get(("Ben", "Ada"), 0)) for one in samples(path, weight="margin")
    )
    assert set(seen) == {(5 * a, 2 * b) for a in range(4) for b in range(4 - a)}


def test_a_majority_is_taken_again_in_each_sample(file):
    drawn = samples(file(BALLOTS, "votes.abif"), weight="majority")
    assert {(len(one), *set(one.values())) for one in drawn} == {(3, 1)}
    assert {("Ada", "Ben") in one for one in drawn} == {True, False}


def test_required_pairs_hold_in_every_sample():
    found = certsolve.solve(LEAGUE, bootstrap=50, require=["Fenwick>Ashford"]).bootstrap
    assert (found.first["Ashford"], found.intervals["Ashford"][0] > 1) == (0, True)


def test_a_seed_fixes_the_answer_whatever_the_rows_order_and_the_workers(monkeypatch):
    arcs = random_tournament(8, 0, lambda rng: rng.randint(1, 3))
    one = certsolve.solve(arcs, bootstrap=60, seed=5).bootstrap
    assert one.first != certsolve.solve(arcs, bootstrap=60, seed=6).bootstrap.first
    assert one == certsolve.solve(arcs[::-1], bootstrap=60, seed=5).bootstrap
    shared, share = [], bootstrap._share
    monkeypatch.setattr(params, "SECONDS_ALONE", 0)
    monkeypatch.setattr(bootstrap, "_share", lambda *given: shared.append(share(*given)) or shared[0])
    assert (certsolve.solve(arcs, bootstrap=60, seed=5, jobs=2).bootstrap, shared) == (one, [[]])


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_time_limit_ends_it(cli, jobs):
    ran = cli("solve", LEAGUE, "--bootstrap", 10**9, "--time-limit", 2, "--jobs", jobs, "--json")
    assert (ran.code, 0 < ran.json["bootstrap"]["samples"] < 10**9) == (0, True)
    assert "no samples" in cli("solve", LEAGUE, "--bootstrap", 10, "--time-limit", 0).out


def test_ctrl_c_keeps_the_samples_so_far(monkeypatch):
    rank = bootstrap.rank_sample

    def interrupted(design, number, clock):
        if number == 7:
            signal.raise_signal(signal.SIGINT)
        return rank(design, number, clock)

    monkeypatch.setattr(bootstrap, "rank_sample", interrupted)
    assert certsolve.solve(LEAGUE, bootstrap=100).bootstrap.samples == 7


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Ada Ben 0.5\nBen Cleo 1.25\n", "not whole"),
        ("Ada Ben\n", "1 game"),
        ("3\n0 5 1\n2 0 7\n3 4 0\n", "LOLIB"),
    ],
)
def test_an_input_with_nothing_to_resample_says_why(cli, file, text, why):
    ran = cli("solve", file(text), "--bootstrap", 10)
    assert (ran.code, ran.out, "nothing to resample" in ran.err, why in ran.err) == (2, "", True, True)


@pytest.mark.parametrize("bad", [{"bootstrap": 0}, {"bootstrap": 1.5}, {"bootstrap": 5, "seed": -1}])
def test_bad_arguments(bad):
    with pytest.raises(certsolve.InputError, match="whole number"):
        certsolve.solve(LEAGUE, **bad)


def test_an_instance_has_its_file_read_again_unless_that_has_changed(file):
    instance = certsolve.read(path := file(BALLOTS, "votes.abif"))
    assert certsolve.solve(instance, bootstrap=3).bootstrap.resampled == "5 voters"
    path.write_text(BALLOTS + "1: Ben > Ada\n")
    with pytest.raises(certsolve.InputError, match="changed"):
        certsolve.solve(instance, bootstrap=3)


def test_the_command_labels_it_and_takes_standard_input(cli):
    found = cli("solve", LEAGUE, "--bootstrap", 40, "--seed", 3, "--json").json
    assert_matches_schema(found, "solve-output")
    assert (found["bootstrap"]["seed"], list(found["bootstrap"]["intervals"])) == (3, found["ranking"])
    text = run_process("solve", "-", "--bootstrap", 40, stdin=LEAGUE.read_text()).stdout
    assert "40 samples of the 15 games" in text
    assert "statistics, not proof" in text


def test_a_result_with_its_answers_can_be_pickled():
    result = certsolve.solve(LEAGUE, ranges=True, lead=True, bootstrap=5)
    again = pickle.loads(pickle.dumps(result))
    assert (again.ranges, again.lead, again.bootstrap) == (result.ranges, result.lead, result.bootstrap)


def test_the_intervals_cover_most_true_places():
    rng, covered = random.Random(0), []
    for _ in range(8):
        pairs = [*itertools.combinations(range(8), 2)] * 4
        games = [(u, v) if rng.random() < 1 / (1 + math.exp((u - v) / 3)) else (v, u) for u, v in pairs]
        intervals = certsolve.solve(games, bootstrap=100).bootstrap.intervals
        covered += [low <= v + 1 <= high for v, (low, high) in intervals.items()]
        assert sum(high - low for low, high in intervals.values()) < 8 * 6
    assert sum(covered) / len(covered) > 0.85


@pytest.mark.parametrize("row", corpus_rows("ballots/0000", "chess", "league", "llm"))
def test_the_games_and_ballots_of_real_files_add_up_to_their_weights(row):
    assert Resampler(read_observed(read_row(row))).words.split()[1].rstrip(",") in ("games", "voters")


@pytest.mark.parametrize("unranked", ["ignore", "last"])
@pytest.mark.parametrize(("n", "longest", "count"), [(6, 6, 40), (30, 30, 60), (200, 3, 60), (12, 12, 6000)])
def test_ballots_add_up_as_a_plain_loop_has_it(file, n, longest, count, unranked):
    """Reading and resampling each have their own arithmetic, and a Resampler refuses what they differ on."""
    rng, lines, expected = random.Random(n), [f"# NUMBER ALTERNATIVES: {n}"], Counter()
    for _ in range(count):
        level = {v: rng.randrange(2 * longest) for v in rng.sample(range(n), rng.randint(2, longest))}
        tiers = [[str(v + 1) for v in level if level[v] == at] for at in sorted({*level.values()})]
        lines.append(
            f"{(voters := rng.randint(1, 3))}: " + ",".join(f"{{{','.join(tier)}}}" for tier in tiers)
        )
        level = (dict.fromkeys(range(n), 2 * longest) if unranked == "last" else {}) | level
        expected.update({(u, v): voters for u in level for v in level if level[u] < level[v]})
    instance = read_observed(file("\n".join(lines)), unranked=unranked)
    assert {(u, v): w for u, v, w in instance.arcs} == expected
    resampler = Resampler(instance)
    assert len(pickle.dumps(resampler)) < 2000 + 30 * len(expected) + (30 + 4 * longest) * count


def test_with_ties_draws_are_drawn_and_a_tier_shares_its_place(file):
    games = "home,away,result\n" + "Ada,Ben,1/2-1/2\n" * 40 + "Ada,Cleo,1-0\nBen,Cleo,1-0\n" * 20
    found = certsolve.solve(file(games), ties=True, bootstrap=50).bootstrap
    assert found.intervals == {"Ada": (1, 1), "Ben": (1, 1), "Cleo": (3, 3)}
    assert found.first == {"Ada": 1, "Ben": 1, "Cleo": 0}


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("6: A=B>C\n4: A>B>C\n", "v.abif"),
        ("home,away,result\n" + "A,B,1/2-1/2\n" * 6 + "A,B,1-0\n" * 4, "g.csv"),
    ],
)
def test_with_ties_the_share_of_first_places_is_the_binomial_one(file, text, name):
    found = certsolve.solve(file(text, name), ties=True, bootstrap=1000).bootstrap
    chance = [math.comb(10, k) * 0.6**k * 0.4 ** (10 - k) for k in range(11)]
    assert found.first["A"] == 1
    assert sum(chance[6:]) - 0.04 < found.first["B"] < sum(chance[5:]) + 0.04
