"""What is needed to weigh an input's draws, kept as it was read since only a ranking with ties asks for it."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from certsolve.model.observations import Rule
from certsolve.util.text import Exact


@dataclass
class DrawLog:
    """Vertices have the numbers that the reader gave them. readers/draws.py adds it up."""

    beyond_count: dict[tuple[int, int], Exact] = field(default_factory=dict)
    """What a pair's drawn games weigh, less their number."""
    members: array[int] = field(default_factory=lambda: array("i"))
    sizes: array[int] = field(default_factory=lambda: array("i"))
    weights: list[Exact] = field(default_factory=list)
    """These three hold the groups of names that ballots tie."""
    level_ballots: int = 0
    """That tie all their names, and so are skipped in a strict ranking."""
    rule: Rule | None = None
    """What --weight did to the totals."""
    even: list[tuple[int, int]] = field(default_factory=list)
    """Under a majority, the pairs whose wins cancel."""
    fault: tuple[str, int] | None = None
    """Why a draw's weight could not be read, and the line."""
    blank: int | None = None
    """The line of a draw that has nothing in the column of weights."""
    place: Sequence[int] = ()
    """Each vertex's number in the instance, or -1 if it was dropped."""

    def tie(self, group: Sequence[int], weight: Exact) -> None:
        self.members.extend(group)
        self.sizes.append(len(group))
        self.weights.append(weight)

    def groups(self) -> Iterator[tuple[list[int], Exact]]:
        """On the instance's numbers, each in rising order."""
        at, place = 0, self.place
        for size, weight in zip(self.sizes, self.weights, strict=True):
            yield sorted(place[v] for v in self.members[at : at + size] if place[v] >= 0), weight
            at += size
