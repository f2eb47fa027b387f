"""Drawing an input's games or voters again, with replacement, and adding them up as its reader did."""

from __future__ import annotations

import math
from fractions import Fraction
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.observations import FRACTIONS, Observation, Observations
from certsolve.util.text import Exact, counted, in_units

MOST_PAIRS = 50_000_000
"""In all the different ballots together."""
MOST_OBSERVATIONS = 2**50
_WEIGHT_BITS = 50
"""Sums below 2 to this power are exact in a double. Larger weights are rounded."""

Integers = NDArray[np.int64]


def _nothing(instance: Instance, why: str, advice: str = "") -> InputError:
    advice = (
        advice or "--bootstrap needs the games or the ballots themselves. --ranges and --lead need neither."
    )
    return InputError(f"there is nothing to resample: {why}", advice, instance.reading.file)


class Resampler:
    """Raises InputError, with the reason, where the input has nothing to draw from."""

    def __init__(self, instance: Instance) -> None:
        seen = instance.observations if isinstance(instance.observations, Observations) else Observations()
        if seen.refusal:
            raise _nothing(instance, seen.refusal)
        self._n, self._rules = len(instance.vertices), seen.rules
        plain = {} if seen.noun else _unlisted_games(instance, seen)
        drawn = 0 if seen.noun else int(sum(instance.draws.values()))
        times = [*seen.listed.values(), *plain.values(), drawn]
        self._total = sum(times)
        noun = seen.noun or "game"
        if not 2 <= self._total <= MOST_OBSERVATIONS:
            raise _nothing(
                instance, f"it has {counted(self._total, noun)}, and needs from 2 to {MOST_OBSERVATIONS:,}"
            )
        self.words = counted(self._total, noun)
        if plain and not seen.rules and not instance.reading.weights.startswith("1 for each"):
            self.words += ", taking each unit of weight for one"
        self._chances = np.array(times, float) / self._total
        pairs = [_pairs(tiers, self._n, seen.unranked_last) for tiers, _ in _within_limit(instance, seen)]
        lengths = [*map(len, pairs), *[1] * len(plain), 0]
        codes = np.concatenate([*pairs, np.array([u * self._n + v for u, v in plain], np.int64)])
        self._codes, self._pair = np.unique(codes, return_inverse=True)
        self._owner = np.repeat(np.arange(len(times)), lengths)
        weights = [*(weight for _, weight in seen.listed), *[1] * len(plain), 0]
        unit = Fraction(math.lcm(*{weight.denominator for weight in weights}))
        unit = min(unit, Fraction(2**_WEIGHT_BITS) / (max(weights) * self._total or 1))
        self._weights = np.array([float(weight * unit) for weight in weights])
        self._confirm(instance, np.array(times, float), unit)

    def _confirm(self, instance: Instance, times: NDArray[np.float64], unit: Fraction) -> None:
        """As they are, the observations must give the instance."""
        ours = self._added_up(times)
        unit = Fraction(1) if {"unit", "majority"} & set(self._rules) else unit
        theirs = {u * self._n + v: w for u, v, w in instance.arcs if w}
        expected = np.array([theirs.pop(code, 0) for code in self._codes.tolist()], float) * float(
            unit / instance.scale
        )
        if theirs or not np.allclose(ours, expected, rtol=1e-6, atol=1e-9 * expected.max(initial=0)):
            raise _nothing(instance, "its weights are not sums of separate games or ballots")

    def _added_up(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        totals = np.bincount(self._pair, (times * self._weights)[self._owner], len(self._codes)).astype(float)
        for rule in self._rules:
            if rule != "unit":
                opposite = self._codes % self._n * self._n + self._codes // self._n
                at = np.searchsorted(self._codes, opposite).clip(max=len(self._codes) - 1)
                totals = (totals - np.where(self._codes[at] == opposite, totals[at], 0)).clip(min=0)
            if rule != "margin":
                totals = (totals > 0).astype(float)
        return totals

    def draw(self, rng: np.random.Generator) -> tuple[Integers, Integers, Integers]:
        """The winners, losers and weights of one sample."""
        totals = (
            self._added_up(rng.multinomial(self._total, self._chances).astype(float)).round().astype(np.int64)
        )
        codes = self._codes[totals > 0]
        return codes // self._n, codes % self._n, totals[totals > 0]


def _unlisted_games(instance: Instance, seen: Observations) -> dict[tuple[int, int], int]:
    """How often each pair's game of weight 1 was played, which is what the listed games leave of the totals."""
    totals = seen.totals
    left: dict[tuple[int, int], Exact]
    left = (
        {(u, v): in_units(w, instance.scale) for u, v, w in instance.arcs} if totals is None else dict(totals)
    )
    for ((winners, losers), weight), times in seen.listed.items():
        if winners and losers:
            left[winners[0], losers[0]] -= weight * times
    if any(weight.denominator != 1 or weight < 0 for weight in left.values()):
        raise _nothing(instance, FRACTIONS)
    return {pair: int(weight) for pair, weight in sorted(left.items()) if weight}


def _within_limit(instance: Instance, seen: Observations) -> list[Observation]:
    n, count = len(instance.vertices), 0
    for tiers, _ in seen.listed:
        ranked = sum(map(len, tiers))
        count += (ranked**2 - sum(len(tier) ** 2 for tier in tiers)) // 2 + seen.unranked_last * ranked * (
            n - ranked
        )
    if count > MOST_PAIRS:
        cause = (
            f"its different ballots compare {count:,} pairs, past the limit of {MOST_PAIRS:,} for --bootstrap"
        )
        raise InputError(cause, "Use a part of it.", instance.reading.file)
    return list(seen.listed)


def _pairs(tiers: tuple[tuple[int, ...], ...], n: int, unranked_last: bool) -> Integers:
    """Each winner times n, plus its loser."""
    ranked = list(chain.from_iterable(tiers))
    rest = sorted(set(range(n)).difference(ranked)) if unranked_last else []
    everyone = np.array(ranked + rest, np.int64)
    level = np.repeat(np.arange(len(tiers) + 1), [*map(len, tiers), len(rest)])
    above, below = np.nonzero(level[: len(ranked), None] < level)
    return everyone[above] * n + everyone[below]
