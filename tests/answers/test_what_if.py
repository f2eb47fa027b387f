import itertools
import random

import pytest

import certsolve
from certsolve.answers.what_if import price_pairs
from certsolve.solver.core.clock import Clock
from support import least_cost, random_tournament


@pytest.mark.parametrize("seed", range(20))
def test_the_price_is_exact_with_time_and_bounded_without(seed):
    rng = random.Random(seed)
    arcs, hidden = (
        [*random_tournament(7, seed, lambda rng: rng.randint(0, 9)), (2, 2, 1)],
        rng.sample(range(7), 7),
    )
    allowed = list(itertools.combinations(hidden, 2))
    required = rng.sample(allowed, seed % 5)
    result = certsolve.solve(arcs, require=required)
    prices = {pair: least_cost(arcs, [*required, pair]) - result.upper_bound for pair in allowed}
    assert price_pairs(result, allowed, Clock.without_limit()) == {pair: (p, p) for pair, p in prices.items()}
    for (u, v), (low, high) in price_pairs(result, allowed, Clock(0)).items():
        assert low <= prices[u, v] <= high
        assert high == 0 or result.ranking.index(u) > result.ranking.index(v)
