"""Ballots as arcs: each voter gives 1 to every pair that they rank one above the other."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, combinations
from operator import itemgetter
from typing import TYPE_CHECKING

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.util.orders import order_of, tiers_of, without_ties
from certsolve.util.text import Exact, exact, quoted

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

Order = Sequence[int]
"""A ballot: vertices, best first, with ~v for one that is tied with the one before it."""

NO_PAIR = "comparing no two names"
"""Why a ballot is skipped."""

_SHORT = 24
"""Up to this many names, a plain loop over a ballot's pairs beats array arithmetic."""
_AT_ONCE = 5_000
"""Different ballots that wait to be counted together."""
_SHORT_IF_MANY = 8
"""Stands for `_SHORT` where there are so many, and few names."""


def order_by_score(scores: Iterable[tuple[int, Exact | Decimal]], low_first: bool = False) -> list[int]:
    ordered = sorted(scores, key=itemgetter(1), reverse=not low_first)
    return [~v if i and score == ordered[i - 1][1] else v for i, (v, score) in enumerate(ordered)]


def vertices_in(order: Order) -> Sequence[int]:
    return without_ties(order) if order and min(order) < 0 else order


def _add_wins(wins: NDArray[np.int64], names: list[int], ballots: list[tuple[Order, Exact]]) -> None:
    """`wins` has a row and a column for each of the sorted `names`."""
    import numpy as np

    listed = np.fromiter(chain.from_iterable(order for order, _ in ballots), np.int64)
    ranked, level = np.searchsorted(names, np.maximum(listed, ~listed)), np.cumsum(listed >= 0)
    lengths, voters = [len(order) for order, _ in ballots], np.array([v for _, v in ballots], np.int64)
    if 4 * len(ranked) < len(ballots) * len(names):  # each ranks few of the names
        ends = np.cumsum(lengths[:-1], dtype=np.int64)
        for own, places, weight in zip(np.split(ranked, ends), np.split(level, ends), voters, strict=True):
            wins[np.ix_(own, own)] += (places[:, None] < places) * weight
        return
    levels = np.zeros((len(ballots), len(names)), np.int32)
    levels[np.arange(len(ballots)).repeat(lengths), ranked] = level
    for u, column in enumerate(levels.T):
        wins[u] += np.einsum("b,bv->v", voters * (column > 0), column[:, None] < levels)


class BallotBox:
    """Equal ballots are counted together."""

    def __init__(self, builder: Builder, unranked: str = "ignore", all_declared: bool = False) -> None:
        """`unranked` is the format's own rule, which --unranked overrides. Tying them last takes every name."""
        self._builder, self._unranked_last = builder, (builder.heed("unranked") or unranked) == "last"
        self._must_wait = self._unranked_last and not all_declared
        self._repeating: Exact = 0
        self._waiting: dict[tuple[int, ...], list[Exact]] = {}
        """Each ballot's weight, and how often it was cast."""
        self._long: list[tuple[Order, Exact]] = []
        self._singles = Counter[tuple[int, int]]()
        """The pairs of ballots that have no tie and a weight of 1, which can be counted without a loop."""
        builder.reading.row = "ballot"

    def cast(self, order: Order, voters: Exact = 1, ballots: Exact | None = None, voter: str = "") -> None:
        """Where `ballots` is given, `voters` is what each of them weighs. `voter` is whose they are."""
        ballot = tuple(order)
        if voters < 0:
            raise InputError("the number of voters is negative", "Use 0 or more.")
        if ballot not in self._waiting:
            if len(set(ranked := vertices_in(ballot))) < len(ranked):
                name = quoted(self._builder.name(Counter(ranked).most_common(1)[0][0]))
                raise InputError(f"the ballot ranks {name} twice", "Keep only one of its places.")
            if voters and not self._builder.reading.example and len(tiers := tiers_of(ballot)) > 1:
                self._show(tiers, voter)
        if self._builder.observed:
            self._builder.observed.unranked_last = self._unranked_last
            self._observe(ballot, *((1, voters) if ballots is None else (voters, ballots)))
        sums = self._waiting.setdefault(ballot, [0, 0])
        sums[0] += voters if ballots is None else voters * ballots
        sums[1] += ballots if ballots is not None else voters if voters.denominator == 1 else 1
        if len(self._waiting) >= _AT_ONCE and not self._must_wait:
            self._count_waiting()

    def _observe(self, ballot: Order, weight: Exact, times: Exact) -> None:
        """A count that is not whole is the weight of one ballot."""
        if times.denominator == 1:
            self._builder.observe("voter", ballot, weight, int(times))
        else:
            self._builder.observe("voter", ballot, weight * times, 1)

    def cast_best_places(self, order: Order, voters: Exact = 1) -> None:
        """For a cast vote record, on which a name that is ranked twice keeps its best place."""
        seen: dict[int, None] = {}
        kept = [
            [v for v in dict.fromkeys(tier) if v not in seen and not seen.setdefault(v)]
            for tier in tiers_of(order)
        ]
        self.cast(order_of(kept), voters)
        self._repeating += voters if len(seen) < len(order) else 0

    def _show(self, ballot: list[list[int]], voter: str) -> None:
        names = list(self._builder.ids)
        places = [" = ".join(names[v] for v in tier[:4]) + " = …" * (len(tier) > 4) for tier in ballot[:4]]
        order = ", then ".join(places) + ", …" * (len(ballot) > 4)
        self._builder.show(f"{voter} has {order}" if voter else order)

    def _count_waiting(self) -> None:
        reading, log, ids = self._builder.reading, self._builder.draw_log, self._builder.ids
        short = _SHORT_IF_MANY if len(self._waiting) >= _AT_ONCE and len(ids) <= 2 * _SHORT else _SHORT
        for order, (voters, cast) in self._waiting.items():
            ranked, ballots = vertices_in(order), math.ceil(cast)
            if self._builder.games is not None and (max(order[1:], default=-1) >= 0 or self._unranked_last):
                self._builder.count_games(ranked, ballots)
            if self._unranked_last and len(ranked) < len(ids):
                order = (*order, *order_of([set(ids.values()).difference(ranked)]))
            size = len(order)
            tied = [tier for tier in tiers_of(order) if len(tier) > 1] if order and min(order) < 0 else []
            pairs = (size * (size - 1) - sum(len(tier) * (len(tier) - 1) for tier in tied)) // 2
            limits.at_most(pairs, limits.ARCS, "arcs")
            for tier in tied if voters else ():
                log.tie(tier, voters)
            if not pairs:
                reading.skip(NO_PAIR, ballots)
                log.level_ballots += ballots * (size > 1)
                continue
            reading.used += ballots
            if size > short and 4 * (size - (len(tied[-1]) if order[-1] < 0 else 1)) > size:
                self._long.append((order, voters))
            elif voters == 1 and not tied:
                self._singles.update(combinations(order, 2))
            elif voters:
                self._count(order, voters)
        self._waiting.clear()
        for (winner, loser), times in self._singles.items():
            self._builder.add(winner, loser, times, 0)
        self._singles.clear()
        if self._long:
            self._count_long()

    def _count(self, order: Order, voters: Exact) -> None:
        add, above = self._builder.add, list[int]()
        for tier in tiers_of(order):
            for loser in tier:
                for winner in above:
                    add(winner, loser, voters, 0)
            above += tier

    def _count_long(self) -> None:
        import numpy as np

        ballots, self._long = self._long, []
        names = sorted(set(without_ties(set().union(*(order for order, _ in ballots)))))
        total = sum(voters for _, voters in ballots)
        if len(names) ** 2 > 2 * limits.ARCS or not isinstance(total, int) or total >= 2**62:
            for ballot in ballots:
                self._count(*ballot)
            return
        wins = np.zeros((len(names), len(names)), np.int64)
        for first in range(0, len(ballots), _AT_ONCE):
            _add_wins(wins, names, ballots[first : first + _AT_ONCE])
        for u, row in zip(names, wins, strict=True):
            for v, weight in zip(names, row.tolist(), strict=True):
                if weight:
                    self._builder.add(u, v, weight, 0)

    def close(self) -> None:
        self._count_waiting()
        if self._repeating:
            ballots = "1 ballot" if self._repeating == 1 else f"{exact(self._repeating)} ballots"
            self._builder.warn(
                "ranked-twice", f"On {ballots} a name is ranked twice. It kept its best place."
            )
        unranked = ", with the unranked tied last" if self._unranked_last else ""
        self._builder.reweigh_totals(f"1 for each voter who ranks one name above another{unranked}")
