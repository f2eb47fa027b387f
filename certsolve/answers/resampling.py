"""Drawing an input's games or voters again, with replacement, and adding them up as its reader did."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.observations import FRACTIONS, Observation, Observations
from certsolve.solver.core.clock import Clock, OutOfTime
from certsolve.solver.native import bindings
from certsolve.util.orders import tiers_of, without_ties
from certsolve.util.text import Exact, counted, in_units

MOST_OBSERVATIONS = 2**50
_WEIGHT_BITS = 50
"""Sums below 2 to this power are exact in a double. Larger weights are rounded."""

Integers = NDArray[np.int64]
Reals = NDArray[np.float64]


def _nothing(instance: Instance, why: str, advice: str = "") -> InputError:
    advice = (
        advice or "--bootstrap needs the games or the ballots themselves. --ranges and --lead need neither."
    )
    return InputError(f"there is nothing to resample: {why}", advice, instance.reading.file)


class Drawn(NamedTuple):
    """One sample. Each has a row for the winners, the losers and the weights."""

    wins: Integers
    draws: Integers


class _Orders:
    """Orders in a row, each of which belongs to one of the things that are drawn."""

    def __init__(self, owned: Iterable[tuple[int, Sequence[int]]]) -> None:
        owners, start, self.orders = array("i"), array("i", [0]), array("i")
        for owner, order in owned:
            owners.append(owner)
            self.orders.extend(order)
            start.append(len(self.orders))
        self.owners, self.start = np.array(owners, np.int32), start


class Resampler:
    """It holds each different ballot once, and each pair that met once. With `ties`, draws are added up too.

    Raises InputError, with the reason, where the input has nothing to draw from.
    """

    def __init__(self, instance: Instance, ties: bool = False) -> None:
        seen = instance.observations if isinstance(instance.observations, Observations) else Observations()
        if seen.lost:
            raise MemoryError
        if seen.refusal:
            raise _nothing(instance, seen.refusal)
        self._n, self._rules = len(instance.vertices), seen.rules
        plain = {} if seen.noun else _unlisted_games(instance, seen)
        drawn = _drawn_games(instance, seen, ties)
        times = [*seen.listed.values(), *plain.values(), *drawn.values()]
        self._total = sum(times)
        noun = seen.noun or "game"
        if not 2 <= self._total <= MOST_OBSERVATIONS:
            raise _nothing(
                instance, f"it has {counted(self._total, noun)}, and needs from 2 to {MOST_OBSERVATIONS:,}"
            )
        self.words = counted(self._total, noun)
        if plain and not seen.rules and not instance.reading.weights.startswith("1 for each"):
            self.words += ", taking each unit of weight for one"
        self._chances, self._unranked_last = np.array(times, float) / self._total, seen.unranked_last
        self._wins = _Orders(enumerate(order for order, _ in seen.listed))
        games = enumerate((order for order, _ in drawn), len(times) - len(drawn))
        self._draws = _Orders(chain(_tied_on_ballots(seen, self._n), games)) if ties else None
        met = self._coded([arc[:2] for arc in instance.arcs] if seen.totals is None else seen.totals)
        if ties:
            met = np.concatenate([met, self._coded(instance.draws)])
            met = np.concatenate([met, self._reversed(met)])
        self._codes = np.unique(met)
        self._plain = np.searchsorted(self._codes, self._coded(plain))
        weights = [
            *(weight for _, weight in seen.listed),
            *[1] * len(plain),
            *(weight for _, weight in drawn),
        ]
        unit = Fraction(math.lcm(*{weight.denominator for weight in weights}))
        unit = min(unit, Fraction(2**_WEIGHT_BITS) / (max(weights) * self._total or 1))
        self._weights = np.array([float(weight * unit) for weight in weights])
        self._confirm(instance, np.array(times, float), unit)

    def _coded(self, pairs: Iterable[tuple[int, int]]) -> Integers:
        return np.fromiter((u * self._n + v for u, v in pairs), np.int64)

    def _reversed(self, codes: Integers) -> Integers:
        return codes % self._n * self._n + codes // self._n

    def _opposite(self, totals: Reals) -> Reals:
        codes = self._reversed(self._codes)
        at = np.searchsorted(self._codes, codes).clip(max=len(self._codes) - 1)
        return np.where(self._codes[at] == codes, totals[at], 0)

    def _confirm(self, instance: Instance, times: Reals, unit: Fraction) -> None:
        """As they are, the observations must give the instance."""
        *both, stray = self._added_up(times, Clock.without_limit())
        unit = Fraction(1) if {"unit", "majority"} & set(self._rules) else unit
        for ours, arcs in zip(
            both, (instance.arcs, instance.draws_as_arcs if self._draws else ()), strict=True
        ):
            theirs = {u * self._n + v: w for u, v, w in arcs if w}
            expected = np.array([theirs.pop(code, 0) for code in self._codes.tolist()], float)
            expected *= float(unit / instance.scale)
            if (
                theirs
                or stray
                or not np.allclose(ours, expected, rtol=1e-6, atol=1e-9 * expected.max(initial=0))
            ):
                raise _nothing(instance, "its weights are not sums of separate games or ballots")

    def _pairs_in(self, own: _Orders, weights: Reals, unranked_last: bool, clock: Clock) -> Reals:
        ballots = own.start, own.orders, weights[own.owners], unranked_last
        found = bindings.add_up_ballots(self._n, clock.expired, *ballots, self._codes)
        if found is None:
            raise OutOfTime
        return np.asarray(found)

    def _added_up(self, times: Reals, clock: Clock) -> tuple[Reals, Reals, float]:
        """The wins and the draws of each pair that met, and the wins of all the others together."""
        weights, listed = times * self._weights, len(self._wins.owners)
        found = self._pairs_in(self._wins, weights, self._unranked_last, clock)
        totals = wins = found[:-1]
        totals[self._plain] += weights[listed : listed + len(self._plain)]
        for rule in self._rules:
            if rule != "unit":
                wins = (wins - self._opposite(wins)).clip(min=0)
            if rule != "margin":
                wins = (wins > 0).astype(float)
        draws = np.zeros(len(wins))
        if self._draws:
            draws = self._pairs_in(self._draws, weights, False, clock)[:-1]
            draws = draws + self._opposite(draws)
            if self._rules[-1:] == ["majority"]:
                draws = (draws + totals) * (wins + self._opposite(wins) == 0)
            if self._rules[-1:] in (["majority"], ["unit"]):
                draws = (draws > 0).astype(float)
            draws *= self._codes < self._reversed(self._codes)
        return wins, draws, found[-1]

    def draw(self, rng: np.random.Generator, clock: Clock) -> Drawn:
        """Raises OutOfTime."""
        wins, draws, _ = self._added_up(rng.multinomial(self._total, self._chances).astype(float), clock)
        return Drawn(self._as_arcs(wins), self._as_arcs(draws))

    def _as_arcs(self, totals: Reals) -> Integers:
        weights = totals.round().astype(np.int64)
        codes = self._codes[weights > 0]
        return np.stack([codes // self._n, codes % self._n, weights[weights > 0]])


def _drawn_games(instance: Instance, seen: Observations, ties: bool) -> Mapping[Observation, int]:
    """Without ties they all count for nothing, and so are one kind of game."""
    if ties:
        return {game: times for game, times in seen.drawn.items() if seen.noun or len(game[0]) == 2}
    return {((), 0): seen.drawn.total() if seen.noun else int(sum(instance.draws.values()))}


def _tied_on_ballots(seen: Observations, n: int) -> Iterator[tuple[int, list[int]]]:
    """Each ballot's number with each group that it ties. Taken as an order, a group has each of its pairs once."""
    for number, (order, _) in enumerate(seen.listed if seen.noun == "voter" else ()):
        tiers = tiers_of(order) if min(order, default=0) < 0 else []
        if seen.unranked_last:
            tiers.append(list(set(range(n)).difference(without_ties(order))))
        yield from ((number, tier) for tier in tiers if len(tier) > 1)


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
