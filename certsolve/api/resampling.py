"""Drawing an input's games or voters again, with replacement, and adding them up as its reader did."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.observations import FRACTIONS, Observations
from certsolve.solver.core.clock import Clock, OutOfTime
from certsolve.solver.native import bindings
from certsolve.util.text import Exact, counted, in_units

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
    """It holds each different ballot once, and each pair that met once.

    Raises InputError, with the reason, where the input has nothing to draw from.
    """

    def __init__(self, instance: Instance) -> None:
        seen = instance.observations if isinstance(instance.observations, Observations) else Observations()
        if seen.lost:
            raise MemoryError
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
        self._unranked_last, (self._start, self._orders) = seen.unranked_last, _flattened(seen)
        met = [arc[:2] for arc in instance.arcs] if seen.totals is None else seen.totals
        self._codes = np.unique(self._coded(met))
        self._plain = np.searchsorted(self._codes, self._coded(plain))
        weights = [*(weight for _, weight in seen.listed), *[1] * len(plain), 0]
        unit = Fraction(math.lcm(*{weight.denominator for weight in weights}))
        unit = min(unit, Fraction(2**_WEIGHT_BITS) / (max(weights) * self._total or 1))
        self._weights = np.array([float(weight * unit) for weight in weights])
        self._confirm(instance, np.array(times, float), unit)

    def _coded(self, pairs: Iterable[tuple[int, int]]) -> Integers:
        return np.fromiter((u * self._n + v for u, v in pairs), np.int64)

    def _confirm(self, instance: Instance, times: NDArray[np.float64], unit: Fraction) -> None:
        """As they are, the observations must give the instance."""
        ours, stray = self._added_up(times, Clock.without_limit())
        unit = Fraction(1) if {"unit", "majority"} & set(self._rules) else unit
        theirs = {u * self._n + v: w for u, v, w in instance.arcs if w}
        expected = np.array([theirs.pop(code, 0) for code in self._codes.tolist()], float) * float(
            unit / instance.scale
        )
        if theirs or stray or not np.allclose(ours, expected, rtol=1e-6, atol=1e-9 * expected.max(initial=0)):
            raise _nothing(instance, "its weights are not sums of separate games or ballots")

    def _added_up(self, times: NDArray[np.float64], clock: Clock) -> tuple[NDArray[np.float64], float]:
        """For each pair that met, and for all the others together."""
        listed, plain = np.split((times * self._weights)[:-1], [len(self._start) - 1])
        ballots = self._start, self._orders, listed, self._unranked_last
        found = bindings.add_up_ballots(self._n, clock.expired, *ballots, self._codes)
        if found is None:
            raise OutOfTime
        totals = np.asarray(found)[:-1]
        totals[self._plain] += plain
        for rule in self._rules:
            if rule != "unit":
                opposite = self._codes % self._n * self._n + self._codes // self._n
                at = np.searchsorted(self._codes, opposite).clip(max=len(self._codes) - 1)
                totals = (totals - np.where(self._codes[at] == opposite, totals[at], 0)).clip(min=0)
            if rule != "margin":
                totals = (totals > 0).astype(float)
        return totals, found[-1]

    def draw(self, rng: np.random.Generator, clock: Clock) -> tuple[Integers, Integers, Integers]:
        """The winners, losers and weights of one sample. Raises OutOfTime."""
        times = rng.multinomial(self._total, self._chances).astype(float)
        totals = self._added_up(times, clock)[0].round().astype(np.int64)
        codes = self._codes[totals > 0]
        return codes // self._n, codes % self._n, totals[totals > 0]


def _unlisted_games(instance: Instance, seen: Observations) -> dict[tuple[int, int], int]:
    """How often each pair's game of weight 1 was played, which is what the listed games leave of the totals."""
    totals = seen.totals
    left: dict[tuple[int, int], Exact]
    left = (
        {(u, v): in_units(w, instance.scale) for u, v, w in instance.arcs} if totals is None else dict(totals)
    )
    for (order, weight), times in seen.listed.items():
        if len(order) == 2:
            left[order[0], order[1]] -= weight * times
    if any(weight.denominator != 1 or weight < 0 for weight in left.values()):
        raise _nothing(instance, FRACTIONS)
    return {pair: int(weight) for pair, weight in sorted(left.items()) if weight}


def _flattened(seen: Observations) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Where each ballot starts, and all of them in a row."""
    start = np.cumsum([0, *(len(order) for order, _ in seen.listed)], dtype=np.int32)
    return start, np.fromiter(chain.from_iterable(order for order, _ in seen.listed), np.int32, start[-1])
