"""The games or ballots that an instance's weights add up, for drawing them again."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from certsolve.util.orders import order_of, tiers_of
from certsolve.util.text import Exact

Observation = tuple[tuple[int, ...], Exact]
"""An order as in util/orders.py, and the weight that it gives each pair from two of its tiers. A game has two."""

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
    lost: bool = False
    """Whether there was no memory to keep them."""
    drawn: Counter[Observation] = field(default_factory=Counter)
    """The drawn games, each with its two sides as the tiers."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release has each observation as a tuple of tiers."""
        vars(self).update({"drawn": Counter()} | state)
        if "lost" not in state:
            self.listed, self.lost = Counter(), False
            for (tiers, weight), times in state["listed"].items():
                self.listed[tuple(order_of(tiers)), weight] += times

    def renumber(self, place: Mapping[int, int]) -> None:
        """Vertices with no new number were dropped."""
        self.listed, self.drawn = (_renumbered(seen, place) for seen in (self.listed, self.drawn))
        if self.totals is not None:
            self.totals = {
                (place[u], place[v]): w for (u, v), w in self.totals.items() if u in place and v in place
            }


def _renumbered(seen: Counter[Observation], place: Mapping[int, int]) -> Counter[Observation]:
    found, new = Counter[Observation](), {**place, **{~v: ~at for v, at in place.items()}} if seen else {}
    for (order, weight), times in seen.items():
        try:
            kept = tuple(map(new.__getitem__, order))
        except KeyError:
            kept = tuple(order_of([place[v] for v in tier if v in place] for tier in tiers_of(order)))
        found[kept, weight] += times
    return found
