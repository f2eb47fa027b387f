"""The search for tiers, against brute force and an integer program."""

import itertools
import random

import pytest

import certsolve
from support import CORPUS, needs_shared
from tied import PRICES, close_season, cost_of_tiers, counts_csv, least_tier_cost, pair_counts


def solved(instance, **options):
    result = certsolve.solve(instance, ties=True, time_limit=None, **options)
    document = result.certificate.model_dump()
    assert cost_of_tiers(document["instance"], document["tiers"]) == document["upper_bound"]
    return result, document


@pytest.fixture
def counts(read):
    return lambda *arguments, **options: read(counts_csv(pair_counts(*arguments, **options)))


@pytest.fixture
def season(read):
    return lambda n, seed: read(counts_csv(close_season(n, seed)))


@pytest.mark.parametrize("prices", PRICES)
def test_small_instances_agree_with_brute_force(counts, prices):
    rng, kinds = random.Random(sum(prices)), set()
    for seed in range(40):
        instance = counts(rng.choice([2, 4, 5, 6, 7, 7]), seed, most=rng.choice([1, 4, 50]))
        hidden = rng.sample(instance.vertices, len(instance.vertices))
        required = [pair for pair in itertools.combinations(hidden, 2) if rng.random() < 0.12 * (seed % 2)]
        result, document = solved(instance, prices=prices, require=required)
        assert (result.optimal, document["upper_bound"]) == (True, least_tier_cost(document["instance"]))
        assert sum(result.costs) == result.upper_bound
        kinds.add(result.certificate.kind)
    assert "packing" in kinds


def by_cp_sat(instance):
    from ortools.sat.python import cp_model

    model, n, prices = cp_model.CpModel(), len(instance["vertices"]), instance["prices"]
    below = {pair: model.new_bool_var("") for pair in itertools.permutations(range(n), 2)}
    for u, v in itertools.combinations(range(n), 2):
        model.add(below[u, v] + below[v, u] <= 1)
    for u, v, t in itertools.permutations(range(n), 3):
        model.add(below[u, t] <= below[u, v] + below[v, t])
    for u, v in instance["required"]:
        model.add(below[v, u] == 1)
    apart = {(u, v): below[u, v] + below[v, u] for u, v in below}
    wins = (
        w * (prices["upset"] * below[u, v] + prices["tied_win"] * (1 - apart[u, v]))
        for u, v, w in instance["arcs"]
    )
    model.minimize(sum(wins) + sum(prices["split_draw"] * d * apart[u, v] for u, v, d in instance["draws"]))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return round(solver.objective_value)


@pytest.mark.parametrize("factor", [1, 10**12])
def test_trees_of_cases_agree_with_an_integer_program(read, factor):
    kinds = []
    for seed, prices in enumerate([(2, 1, 1), (1, 1, 1), (4, 3, 1), (3, 1, 2)] * 2):
        rng, rows = random.Random(seed), close_season(18, seed)
        for row, key in itertools.product(rows, ("wins1", "wins2", "draws")):
            row[key] = row[key] and row[key] * factor + rng.randint(0, 9)
        required = [("n003", "n001"), ("n001", "n008")][: seed % 3]
        result, document = solved(read(counts_csv(rows)), prices=prices, require=required)
        assert result.optimal
        assert factor > 1 or document["upper_bound"] == by_cp_sat(document["instance"])
        kinds.append(result.certificate.kind)
    assert kinds.count("cases") >= 2


@pytest.mark.parametrize("factor", [10**9, 10**30])
def test_weights_with_more_digits_than_a_double(read, factor):
    for seed in range(6):
        rng, rows = random.Random(seed), close_season(7, seed)
        for row, key in itertools.product(rows, ("wins1", "wins2", "draws")):
            row[key] = row[key] * factor + rng.randint(0, 9)
        result, document = solved(read(counts_csv(rows)), prices=PRICES[seed])
        assert (result.optimal, document["upper_bound"]) == (True, least_tier_cost(document["instance"]))


@pytest.mark.parametrize(("n", "met"), [(130, 0.5), (300, 0.008), (3300, 0.00005)])
def test_each_way_of_finding_cycles_gives_a_valid_bound(counts, n, met):
    instance = counts(n, 1, most=3, met=met)
    result = certsolve.solve(instance, ties=True, time_limit=1.5)
    assert certsolve.check(result.certificate, against=instance).lower_bound > 0


def test_a_loop_is_a_tied_win():
    result = certsolve.solve([("Ada", "Ada", 3), ("Ada", "Ben", 1)], ties=True)
    assert (result.tiers, result.costs, result.upsets, result.optimal) == (
        [["Ada"], ["Ben"]],
        (0, 1.5, 0),
        [],
        True,
    )


@pytest.mark.parametrize(
    ("arcs", "tiers"),
    [
        ([], []),
        ([("a", "b"), ("b", "a")], [["a", "b"]]),
        ([("a", "b"), ("a", "c")], [["a"], ["b", "c"]]),
        ([("a", "b"), ("c", "d")], [["a", "c"], ["b", "d"]]),
        ([("z", "b"), ("a", "b", 0)], [["z"], ["b"], ["a"]]),
    ],
)
def test_names_are_not_parted_for_nothing(arcs, tiers):
    result = certsolve.solve(arcs, ties=True)
    assert (result.tiers, result.ranking) == (tiers, [name for tier in tiers for name in tier])


def test_free_ties_give_one_tier(counts):
    result, _ = solved(counts(9, 2), prices=(1, 0, 1))
    assert (len(result.tiers), result.upper_bound) == (1, 0)


def test_only_a_plain_packing_may_be_asked_for(season):
    instance = season(30, 1)
    best, plain = solved(instance)[0], solved(instance, proof="packing")[0]
    assert plain.certificate.kind == "packing"
    assert 0.9 * best.upper_bound < plain.lower_bound <= best.upper_bound


def test_a_search_that_is_stopped_resumes_from_its_cases(season):
    instance, seen = season(30, 1), []
    whole = certsolve.solve(instance, ties=True, time_limit=None)
    assert whole.certificate.kind == "cases"
    result = certsolve.solve(instance, ties=True, time_limit=0)
    for limit in (0.05, 0.1, 0.2, 0.4, None):
        seen.append((result.lower_bound, -result.upper_bound))
        result = certsolve.solve(instance, ties=True, time_limit=limit, resume=result)
    assert (sorted(seen), result.lower_bound, result.optimal) == (seen, whole.upper_bound, True)


def test_the_closed_cases_of_an_earlier_tree_are_kept(season, monkeypatch):
    from certsolve.solver.general.branching.leaves import Splitter

    instance = season(30, 1)
    _, document = solved(instance)
    assert len(document["remainder"][0]["steps"]) > 3
    document["tiers"] = [list(range(30))]
    document["upper_bound"] = cost_of_tiers(document["instance"], document["tiers"])
    monkeypatch.setattr(Splitter, "_split", lambda *_: pytest.fail("it branched again"))
    assert solved(instance, resume=document)[0].optimal


def test_workers_share_a_tree(season, monkeypatch):
    from certsolve.solver import params

    monkeypatch.setattr(params, "WORK_BEFORE_DISPATCH", 0)
    instance = season(30, 1)
    shared = solved(instance, jobs=2)[0]
    assert (shared.optimal, shared.upper_bound) == (True, solved(instance)[0].upper_bound)


@needs_shared
@pytest.mark.parametrize(
    ("name", "halves"),
    [
        ("football/2015-16-en.1.json", 215),
        ("football/2019-20-en.1.json", 206),
        ("football/2023-24-de.1.json", 155),
        ("football/2012-13-en.2.json", 379),
        ("llm/llmfao-crowd-comparisons.csv", 5019),
        ("ballots/00003-00000001.toc", 2874),
        ("ballots/00006-00000025.toc", 585),
        ("ballots/00001-00000002.toc", 740055),
        ("ballots/00005-00000002.toc", 78800),
    ],
)
def test_real_files_have_their_known_optima(name, halves):
    result, _ = solved(CORPUS / name)
    assert (result.optimal, 2 * result.upper_bound) == (True, halves)
