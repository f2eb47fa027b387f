"""Ballots as arcs: each voter gives 1 to every pair that they rank one above the other."""

from __future__ import annotations

from collections.abc import Sequence

from certsolve.readers import limits
from certsolve.readers.tally import Tally
from certsolve.text import Exact

Tiers = Sequence[Sequence[int]]
"""A ballot: groups of tied vertices, best first."""

_SHORT = 24
"""Up to this many names, a plain loop over a ballot's pairs beats array arithmetic."""


class BallotBox:
    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._long: list[tuple[Tiers, Exact]] = []
        tally.reading.row = "ballot"

    def cast(self, tiers: Tiers, voters: Exact = 1) -> None:
        reading = self._tally.reading
        if len(tiers) < 2:
            reading.skip("comparing no two names", max(1, int(voters)))
            return
        reading.used += int(voters) if voters.denominator == 1 else 1
        size = sum(map(len, tiers))
        limits.at_most((size * size - sum(len(tier) ** 2 for tier in tiers)) // 2, limits.ARCS, "arcs")
        if size > _SHORT:
            self._long.append((tiers, voters))
            if len(self._long) >= 5_000:
                self._count_long()
        elif voters:
            self._count(tiers, voters)

    def _count(self, tiers: Tiers, voters: Exact) -> None:
        add, above = self._tally.add, list[int]()
        for tier in tiers:
            for loser in tier:
                for winner in above:
                    add(winner, loser, voters)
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
                    self._tally.add(u, v, weight)

    def close(self) -> None:
        if self._long:
            self._count_long()
        self._tally.reweigh_totals("1 for each voter who ranks one name above another")
