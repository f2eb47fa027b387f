"""Ballots as arcs: each voter gives 1 to every pair that they rank one above the other."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import chain, combinations, groupby
from operator import itemgetter

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.util.text import Exact, exact, quoted

Tiers = Sequence[Sequence[int]]
"""A ballot: groups of tied vertices, best first."""

NO_PAIR = "comparing no two names"
"""Why a ballot is skipped."""

_SHORT = 24
"""Up to this many names, a plain loop over a ballot's pairs beats array arithmetic."""


def tiers_by_score(scores: Iterable[tuple[int, Exact | Decimal]], low_first: bool = False) -> list[list[int]]:
    ordered = sorted(scores, key=itemgetter(1), reverse=not low_first)
    return [[v for v, _ in tied] for _, tied in groupby(ordered, itemgetter(1))]


class BallotBox:
    """Equal ballots are counted together."""

    def __init__(self, builder: Builder, unranked: str = "ignore", all_declared: bool = False) -> None:
        """`unranked` is the format's own rule, which --unranked overrides. Tying them last takes every name."""
        self._builder, self._unranked_last = builder, (builder.heed("unranked") or unranked) == "last"
        self._must_wait = self._unranked_last and not all_declared
        self._repeating: Exact = 0
        self._waiting: dict[tuple[tuple[int, ...], ...], list[Exact]] = {}
        """Each ballot's weight, and how often it was cast."""
        self._long: list[tuple[Tiers, Exact]] = []
        self._singles = Counter[tuple[int, int]]()
        """The pairs of ballots that have no tie and a weight of 1, which can be counted without a loop."""
        builder.reading.row = "ballot"

    def cast(self, tiers: Tiers, voters: Exact = 1, ballots: Exact | None = None, voter: str = "") -> None:
        """Where `ballots` is given, `voters` is what each of them weighs. `voter` is whose they are."""
        ballot = tuple(map(tuple, tiers))
        if voters < 0:
            raise InputError("the number of voters is negative", "Use 0 or more.")
        if ballot not in self._waiting:
            ranked = list(chain.from_iterable(ballot))
            if len(set(ranked)) < len(ranked):
                name = quoted(self._builder.name(Counter(ranked).most_common(1)[0][0]))
                raise InputError(f"the ballot ranks {name} twice", "Keep only one of its places.")
            if len(ballot) > 1 and voters and not self._builder.reading.example:
                self._show(ballot, voter)
        if self._builder.observed:
            self._builder.observed.unranked_last = self._unranked_last
            self._observe(ballot, *((1, voters) if ballots is None else (voters, ballots)))
        sums = self._waiting.setdefault(ballot, [0, 0])
        sums[0] += voters if ballots is None else voters * ballots
        sums[1] += ballots if ballots is not None else voters if voters.denominator == 1 else 1
        if len(self._waiting) >= 5_000 and not self._must_wait:
            self._count_waiting()

    def _observe(self, ballot: Tiers, weight: Exact, times: Exact) -> None:
        """A count that is not whole is the weight of one ballot."""
        if times.denominator == 1:
            self._builder.observe("voter", ballot, weight, int(times))
        else:
            self._builder.observe("voter", ballot, weight * times, 1)

    def cast_best_places(self, tiers: Tiers, voters: Exact = 1) -> None:
        """For a cast vote record, on which a name that is ranked twice keeps its best place."""
        seen: dict[int, None] = {}
        kept = [
            [v for v in dict.fromkeys(tier) if v not in seen and not seen.setdefault(v)] for tier in tiers
        ]
        self.cast([tier for tier in kept if tier], voters)
        self._repeating += voters if len(seen) < sum(map(len, tiers)) else 0

    def _show(self, ballot: Tiers, voter: str) -> None:
        names = list(self._builder.ids)
        places = [" = ".join(names[v] for v in tier[:4]) + " = …" * (len(tier) > 4) for tier in ballot[:4]]
        order = ", then ".join(places) + ", …" * (len(ballot) > 4)
        self._builder.show(f"{voter} has {order}" if voter else order)

    def _count_waiting(self) -> None:
        reading, log = self._builder.reading, self._builder.draw_log
        for tiers, (voters, cast) in self._waiting.items():
            if self._builder.games is not None and (len(tiers) > 1 or self._unranked_last):
                self._builder.count_games((v for tier in tiers for v in tier), math.ceil(cast))
            if self._unranked_last and (rest := set(self._builder.ids.values()).difference(*tiers)):
                tiers = (*tiers, tuple(rest))
            ballots, size = math.ceil(cast), sum(map(len, tiers))
            limits.at_most((size * size - sum(len(tier) ** 2 for tier in tiers)) // 2, limits.ARCS, "arcs")
            for tier in tiers if size > len(tiers) and voters else ():
                if len(tier) > 1:
                    log.tie(tier, voters)
            if len(tiers) < 2:
                reading.skip(NO_PAIR, ballots)
                log.level_ballots += ballots * (size > 1)
                continue
            reading.used += ballots
            if size > _SHORT and 4 * (size - len(tiers[-1])) > size:
                self._long.append((tiers, voters))
            elif voters == 1 and size == len(tiers):
                self._singles.update(combinations(chain.from_iterable(tiers), 2))
            elif voters:
                self._count(tiers, voters)
        self._waiting.clear()
        for (winner, loser), times in self._singles.items():
            self._builder.add(winner, loser, times, 0)
        self._singles.clear()
        if self._long:
            self._count_long()

    def _count(self, tiers: Tiers, voters: Exact) -> None:
        add, above = self._builder.add, list[int]()
        for tier in tiers:
            for loser in tier:
                for winner in above:
                    add(winner, loser, voters, 0)
            above += tier

    def _count_long(self) -> None:
        import numpy as np

        ballots, self._long = self._long, []
        names = sorted({v for tiers, _ in ballots for tier in tiers for v in tier})
        total = sum(voters for _, voters in ballots)
        if len(names) ** 2 > 2 * limits.ARCS or not isinstance(total, int) or total >= 2**62:
            for ballot in ballots:
                self._count(*ballot)
            return
        local = {v: i for i, v in enumerate(names)}
        wins = np.zeros((len(names), len(names)), np.int64)
        for tiers, voters in ballots:
            ranked = np.array([local[v] for tier in tiers for v in tier])
            level = np.repeat(np.arange(len(tiers)), [len(tier) for tier in tiers])
            if len(ranked) == len(names):
                level = level[ranked.argsort()]
                wins += (level[:, None] < level) * int(voters)
            else:
                wins[np.ix_(ranked, ranked)] += (level[:, None] < level) * int(voters)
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
