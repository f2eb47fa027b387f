"""Rankings with ties: oracles that owe nothing to the solver, and made-up results."""

import functools
import itertools
import random
from typing import Any

PRICES = [(2, 1, 1), (1, 1, 1), (3, 1, 2), (1, 0, 1), (4, 3, 1), (2, 1, 0), (5, 2, 7)]


def cost_of_tiers(instance: Any, tiers: Any) -> Any:
    """For a certificate's instance, in its units."""
    level, prices = {v: i for i, tier in enumerate(tiers) for v in tier}, instance["prices"]
    wins = sum(
        w * (prices["upset"] if level[u] > level[v] else prices["tied_win"] * (level[u] == level[v]))
        for u, v, w in instance["arcs"]
    )
    return wins + sum(
        prices["split_draw"] * d for u, v, d in instance.get("draws", []) if level[u] != level[v]
    )


def least_tier_cost(instance: Any) -> int:
    """By trying every top tier of every set of vertices."""
    prices, required = instance["prices"], instance.get("required", [])

    def top_cost(tier: frozenset[int], rest: frozenset[int]) -> Any:
        if any(v in tier and (u in tier or u in rest) for u, v in required):
            return float("inf")
        lost = sum(
            w * (prices["tied_win"] * (u in tier) + prices["upset"] * (u in rest))
            for u, v, w in instance["arcs"]
            if v in tier
        )
        split = sum(d for *pair, d in instance.get("draws", []) if tier & {*pair} and rest & {*pair})
        return lost + prices["split_draw"] * split

    @functools.cache
    def least(left: frozenset[int]) -> Any:
        tops = (
            frozenset(tier) for size in range(len(left)) for tier in itertools.combinations(left, size + 1)
        )
        return min((top_cost(tier, left - tier) + least(left - tier) for tier in tops), default=0)

    return int(least(frozenset(range(len(instance["vertices"])))))


def pair_counts(n: int, seed: int, most: int = 4, met: float = 0.85) -> list[dict[str, object]]:
    """Rows of wins and draws for each pair, all at random."""
    rng = random.Random(seed)
    pairs = [
        pair for pair in itertools.combinations(range(n), 2) if rng.random() < met or pair[1] == pair[0] + 1
    ]
    return [
        {"first": f"n{u:03}", "second": f"n{v:03}"}
        | {key: rng.choice([0, rng.randint(0, most)]) for key in ("wins1", "wins2", "draws")}
        for u, v in pairs
    ]


def counts_csv(rows: list[dict[str, object]]) -> str:
    return "first,second,wins1,wins2,draws\n" + "".join(
        ",".join(map(str, row.values())) + "\n" for row in rows
    )


def close_season(n: int, seed: int) -> list[dict[str, object]]:
    """Each pair has a winner at random, or now and then drew. From 16 names on, that often takes cases."""
    rng, rows = random.Random(seed), pair_counts(n, seed, most=0, met=1)
    for row in rows:
        row[rng.choices(["wins1", "wins2", "draws"], [6, 6, 1])[0]] = rng.randint(20, 99)
    return rows
