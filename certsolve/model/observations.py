"""The games or ballots that an instance's weights add up, for drawing them again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from certsolve.util.text import Exact

Observation = tuple[tuple[tuple[int, ...], ...], Exact]
"""Groups of vertices, best first, and the weight that it gives each pair from two of them. A game has two groups."""

Rule = Literal["unit", "margin", "majority"]

FRACTIONS = "its weights are not whole, so they count no games (if each row is one game, name its weight with --weight)"


@dataclass
class Observations:
    """Games that weigh 1 are not listed, since the totals count them."""

    listed: Counter[Observation] = field(default_factory=Counter)
    """How often each was seen."""
    noun: str = ""
    """What they are, where the list is complete: "voter" or "game"."""
    unranked_last: bool = False
    rules: list[Rule] = field(default_factory=list)
    """What --weight then did to the totals."""
    totals: Mapping[tuple[int, int], Exact] | None = None
    """Before those rules, or None if there were none."""
    refusal: str = ""
    """Why there is nothing to draw from, if a reader knows."""

    def renumber(self, place: Mapping[int, int]) -> None:
        """Vertices with no new number were dropped."""
        old, self.listed = self.listed, Counter()
        for (tiers, weight), times in old.items():
            self.listed[tuple(tuple(place[v] for v in tier if v in place) for tier in tiers), weight] += times
        if self.totals is not None:
            self.totals = {
                (place[u], place[v]): w for (u, v), w in self.totals.items() if u in place and v in place
            }
