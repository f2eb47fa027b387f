"""An audit moves no more than it must, and says which published places no optimum has."""

import itertools
import random

import pytest

import certsolve
from certsolve.solver import params
from support import ROOT, assert_matches_schema, cost_of, names_in

EXAMPLE = ROOT / "examples" / "league.csv", ROOT / "examples" / "table.csv", "--match-names"


def trial(seed, n=7):
    """Results, and published tiers, which in every third trial have shared places."""
    rng = random.Random(seed)
    arcs = [(*rng.sample(range(n), 2), rng.randint(1, 2)) for _ in range(rng.randint(n, 2 * n))]
    tiers = []
    for name in rng.sample(names_in(arcs), len(names_in(arcs))):
        if tiers and seed % 3 == 0 and rng.random() < 0.4:
            tiers[-1].append(name)
        else:
            tiers.append([name])
    return arcs, tiers


def reversals(ranking, tiers):
    level = {name: i for i, tier in enumerate(tiers) for name in tier}
    return sum(level[u] > level[v] for u, v in itertools.combinations(ranking, 2))


@pytest.mark.parametrize("seed", range(60))
def test_it_agrees_with_brute_force(seed, monkeypatch):
    monkeypatch.setattr(params, "TIE_SEARCH_VERTICES", 0)  # or the search would leave the exact step no work
    arcs, tiers = trial(seed)
    found = certsolve.audit(arcs, tiers, ranges=True)
    costs = {order: cost_of(order, arcs) for order in itertools.permutations(names_in(arcs))}
    least = min(costs.values())
    optima = [order for order, cost in costs.items() if cost == least]
    assert tuple(found.result.ranking) in optima
    assert found.closeness == "exact"
    fewest = min(reversals(order, tiers) for order in optima)
    assert reversals(found.result.ranking, tiers) == found.reversed_pairs == fewest
    outside, above = set(), 0
    for tier in tiers:
        for name in tier:
            places = [order.index(name) for order in optima]
            outside |= {name} if max(places) < above or min(places) >= above + len(tier) else set()
        above += len(tier)
    assert ({one.name for one in found.outside}, found.undecided) == (outside, [])


@pytest.mark.parametrize("limit", ["CLOSEST_NAMES", "CLOSEST_WORK"])
def test_past_its_effort_it_uses_single_moves_and_says_so(limit, monkeypatch, cli, file):
    monkeypatch.setattr(params, limit, 0)
    arcs, tiers = trial(1, 40)
    found = certsolve.audit(arcs, tiers)
    ranking, fewest = found.result.ranking, found.reversed_pairs
    assert (found.closeness, found.result.optimal) == ("single moves", True)
    for i, j in itertools.permutations(range(len(ranking)), 2):
        other = list(ranking)
        other.insert(j, other.pop(i))
        assert cost_of(other, arcs) > found.result.upper_bound or reversals(other, tiers) >= fewest
    results = file("".join(f"n{u} n{v} {w}\n" for u, v, w in arcs))
    table = file("".join(f"n{name}\n" for (name,) in tiers), "table.txt")
    assert "no single move at no cost" in cli("audit", results, table).out


def test_the_scale_has_the_cost_of_two_simple_orders():
    arcs = [("Ada", "Ben", 1), ("Ben", "Cleo", 5), ("Ada", "Dov", 1), ("Dov", "Ada", 2), ("Cleo", "Dov", 1)]
    found = certsolve.audit(arcs, ["Dov", "Cleo", "Ben", "Ada"])
    assert found.win_share_cost == cost_of(["Ben", "Ada", "Dov", "Cleo"], arcs) == 4
    assert found.bradley_terry_cost == cost_of(["Ben", "Ada", "Dov", "Cleo"], arcs)
    assert found.outside is None


def test_the_command_lists_the_names_outside_their_range(cli):
    found = cli("audit", *EXAMPLE, "--ranges", "--json").json
    assert_matches_schema(found, "audit-output")
    assert found["outside"] == [
        {"name": "Calder", "published": [2, 2], "best": 3, "worst": 3},
        {"name": "Brockley", "published": [3, 3], "best": 2, "worst": 2},
    ]
    assert found["best"]["firmness"]["ranges"]["Calder"] == [3, 3]
    text = cli("audit", *EXAMPLE, "--ranges").out
    assert "any of these 2 names" in text
    assert all(words in text for words in ("by share of wins", "by Bradley–Terry"))


def test_with_no_time_nothing_is_claimed():
    arcs, tiers = trial(2, 60)
    found = certsolve.audit(arcs, tiers, ranges=True, time_limit=0)
    assert (found.outside, bool(found.undecided)) == ([], True)
    assert found.to_frame()["outside_range"].isna().sum() == len(found.undecided)
