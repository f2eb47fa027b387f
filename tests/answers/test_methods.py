"""The other methods, against pref_voting and choix, and what is said of majorities."""

import itertools
import random
from fractions import Fraction

import pytest
from hypothesis import given

import certsolve
from support import CORPUS, ROOT, assert_matches_schema, cost_of, digraphs, names_in, needs_shared

VOTES = ROOT / "examples" / "votes.csv"


def election(seed, n=6):
    rng = random.Random(seed)
    ballots = [rng.sample(range(n), n) for _ in range(rng.choice([4, 7, 10, 31]))]
    arcs = [(u, v, 1) for ballot in ballots for u, v in itertools.combinations(ballot, 2)]
    return ballots, certsolve.solve(arcs, compare=True).methods


def by_score(scores):
    return [{v for v in scores if scores[v] == score} for score in sorted({*scores.values()}, reverse=True)]


def peeled(winners, names):
    tiers, left = [], set(names)
    while left:
        tiers.append(winners(left))
        left -= tiers[-1]
    return tiers


@pytest.mark.parametrize("seed", range(30))
def test_the_voting_rules_agree_with_pref_voting(seed):
    margin_based = pytest.importorskip(
        "pref_voting.margin_based_methods", reason="pref_voting is not installed"
    )
    from pref_voting.profiles import Profile

    ballots, methods = election(seed)
    profile, tiers = Profile(ballots), {key: [*map(set, method.tiers)] for key, method in methods.items()}
    borda = profile.borda_scores()
    assert tiers["borda"] == by_score(borda)
    assert tiers["copeland"] == by_score(profile.copeland_scores())
    defeats = margin_based.beat_path_defeat(profile)
    assert tiers["schulze"] == peeled(
        lambda left: {v for v in left if not any(defeats.has_edge(u, v) for u in left)}, range(6)
    )
    breaker = sorted(range(6), key=lambda v: (-borda[v], v))
    assert tiers["ranked_pairs"][0] == set(margin_based.ranked_pairs_tb(profile, tie_breaker=breaker)) or any(
        not profile.margin(u, v) for u, v in itertools.combinations(range(6), 2)
    )
    if len(ballots) % 2:
        order = [v for (v,) in tiers["ranked_pairs"]]
        assert margin_based.is_stack(profile, order)


@pytest.mark.parametrize("seed", range(20))
def test_bradley_terry_agrees_with_choix(seed):
    choix = pytest.importorskip("choix", reason="choix is not installed")
    rng, n = random.Random(seed), 9
    games = [tuple(sorted(rng.sample(range(n), 2), reverse=rng.random() < 0.35)) for _ in range(80)]
    virtual = [pair for v in range(n) for pair in ((v, n), (n, v))]
    strength = choix.ilsr_pairwise(n + 1, games + virtual, tol=1e-12, max_iter=10_000)
    tiers = certsolve.solve(games, compare=True).methods["bradley_terry"].tiers
    for above, below in itertools.pairwise(tiers):
        assert min(strength[above]) > max(strength[below])
    assert all(max(strength[tier]) - min(strength[tier]) < 1e-4 for tier in tiers)


@given(digraphs(6).filter(bool))
def test_a_method_costs_what_its_best_order_does(arcs):
    result = certsolve.solve(arcs, compare=True)
    for method in result.methods.values():
        orders = itertools.product(*map(itertools.permutations, method.tiers))
        assert method.cost == min(cost_of([*itertools.chain(*order)], arcs) for order in orders)
        assert sorted(itertools.chain(*method.tiers)) == names_in(arcs)


@given(digraphs(6).filter(bool))
def test_majorities_and_the_condorcet_winner_are_as_defined(arcs):
    result, names = certsolve.solve(arcs), names_in(arcs)
    won = {pair: sum(w for *own, w in arcs if (*own,) == pair) for pair in itertools.product(names, names)}
    leads, place = [(u, v) for u, v in won if won[u, v] > won[v, u]], result.ranking.index
    found, total = result.majorities, sum(won.values())
    assert sorted(found.overruled) == [(u, v, won[u, v], won[v, u]) for u, v in leads if place(u) > place(v)]
    assert (found.count, found.unavoidable) == (
        len(leads),
        sum(min(won[u, v], won[v, u]) for u, v in won if u <= v),
    )
    assert found.agreement == (1 - Fraction(result.upper_bound, total) if total else None)
    winners = [u for u in names if all((u, v) in leads for v in names if v != u)]
    assert [result.condorcet_winner] == (winners or [None])


def test_another_leader_is_named_unless_the_methods_are_shown(cli):
    line = "Bradley–Terry puts osprey_v2 first, which is #2 here."
    assert (line in cli("solve", VOTES).out, line in cli("solve", VOTES, "--compare").out) == (True, False)
    assert "Bradley–Terry puts" not in cli("solve", ROOT / "examples" / "league.csv").out


@pytest.mark.parametrize("ties", [[], ["--ties"]])
def test_the_json_has_each_method_with_its_tiers_and_cost(cli, ties):
    found = cli("solve", VOTES, "--compare", "--json", *ties).json
    assert_matches_schema(found, "solve-output")
    assert [*found["methods"]] == ["bradley_terry", "borda", "copeland", "schulze", "ranked_pairs"]
    assert all(method["cost"] >= found["upper_bound"] for method in found["methods"].values())


@needs_shared
def test_the_crowds_votes_on_models():
    result = certsolve.solve(CORPUS / "llm" / "llmfao-crowd-comparisons.csv", compare=True, lead=True)
    assert result.methods["bradley_terry"].tiers[0] == [result.bradley_terry_leader] == ["GPT 4"]
    first = {name for name, (best, _) in certsolve.rank_ranges(result).items() if best == 1}
    assert set(result.lead.contenders) == first > {result.ranking[0]}
