"""What is needed to weigh an input's draws, kept as it was read since only a ranking with ties asks for it."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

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

    def beyond(self, counts: Mapping[tuple[int, int], Exact]) -> Hashable | None:
        """What weighing the draws would add to these counts of them, in any order of the rows. None if nothing."""
        more: dict[tuple[int, ...], Exact] = {}
        drawn = ((sorted(self.place[v] for v in pair), weight) for pair, weight in self.beyond_count.items())
        for group, weight in chain(self.groups(), drawn):
            if len(group) > 1 and group[0] >= 0:
                more[tuple(group)] = more.get(tuple(group), 0) + weight
        even = frozenset(frozenset(self.place[v] for v in pair) for pair in self.even)
        rule = (
            self.rule
            if self.rule in ("unit", "majority") and (more or even or any(counts.values()))
            else None
        )
        found = (
            frozenset(item for item in more.items() if item[1]),
            frozenset(p for p in even if -1 not in p),
            rule,
        )
        return found if any(found) else None

    def groups(self) -> Iterator[tuple[list[int], Exact]]:
        """On the instance's numbers, each in rising order."""
        at, place = 0, self.place
        for size, weight in zip(self.sizes, self.weights, strict=True):
            yield sorted(place[v] for v in self.members[at : at + size] if place[v] >= 0), weight
            at += size
