"""Weights that a double, or the kernels' 43 bits, cannot tell apart."""

import itertools
import random

import pytest

import certsolve
from certsolve.solver.general import branch_and_bound
from support import least_cost, random_tournament
from tied import PRICES, least_tier_cost

WEIGHTS = {
    "floats": ["0.3", "0.30000000000000004", "0.29999999999999993", "0.6", "0.6000000000000001"],
    "10^9": [10**9 + off for off in range(-2, 3)],
    "10^12": [10**12 + off for off in range(-2, 3)],
    "10^40": [times * 10**40 + off for times in (1, 2) for off in range(-2, 3)],
    "two depths": [10**36 + a * 10**18 + b for a in (-1, 0, 1) for b in (-1, 0, 1)],
    "far apart": ["0.5", 1, 3, 7, 10**9, 10**18, 10**25, 10**40],
}


def league(rng, n, weights):
    results = ["1-0", "0-1", "1-0", "0-1", "1/2-1/2"]
    rows = [
        {"first": f"n{u}", "second": f"n{v}", "result": rng.choice(results), "w": str(rng.choice(weights))}
        for u, v in itertools.combinations(range(n), 2)
    ]
    return certsolve.read(rows, weight="w", columns="first=first,second=second,result=result")


def assert_proven(instance, **options):
    result = certsolve.solve(instance, time_limit=None, **options)
    found = result.certificate.model_dump()
    given = found["instance"]
    least = least_tier_cost(given) if result.prices else least_cost(given["arcs"], given["required"])
    assert (found["lower_bound"], found["upper_bound"], result.stopped) == (least, least, None)


def test_three_games(cli, file):
    path = file("home,away,result,w\nA,B,1/2-1/2,0.3\nA,C,1-0,0.30000000000000004\nB,C,1/2-1/2,0.3\n")
    ran = cli("solve", path, "--ties", "--weight", "w")
    assert (ran.code, "proven optimal" in ran.out) == (0, True)
    assert_proven(certsolve.read(path, weight="w"), ties=True)


@pytest.mark.parametrize("ties", [False, True])
@pytest.mark.parametrize("kind", WEIGHTS)
def test_small_leagues_agree_with_brute_force(kind, ties):
    for seed in range(60):
        rng = random.Random(seed)
        instance = league(rng, rng.randint(3, 6 if ties else 9), WEIGHTS[kind])
        required = [rng.sample(instance.vertices, 2)] * (seed % 2)
        assert_proven(instance, require=required, ties=ties, prices=rng.choice(PRICES) if ties else None)


@pytest.mark.parametrize("seed", [765, 968, 1366, 1688])
def test_a_root_that_the_tree_solves_again_is_the_proof(seed):
    instance = league(random.Random(seed), 6, WEIGHTS["far apart"])
    assert_proven(instance, ties=True, prices=(2, 0, 1), require=[("n0", "n1")])


def test_a_gap_gets_no_reason_that_was_not_observed(monkeypatch):
    monkeypatch.setattr(branch_and_bound.BranchAndBound, "steps", lambda *_: iter(()))
    assert certsolve.solve(random_tournament(30, 1), time_limit=None).stopped == "unknown"
