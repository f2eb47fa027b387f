"""What the formats of ballots share: their lines, their candidates, and a ballot box for each group."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from certsolve.errors import InputError
from certsolve.readers.ballot_box import NO_PAIR, BallotBox
from certsolve.readers.builder import Builder
from certsolve.readers.raw.source import Source
from certsolve.readers.routing import Router
from certsolve.util.text import Exact, quoted

Ballot = tuple[Sequence[Sequence[str]], Exact] | tuple[Sequence[Sequence[str]], Exact, int]
"""Groups of tied names, best first, and then the number of voters, or else each one's weight and their number."""

_Id = TypeVar("_Id")


@contextlib.contextmanager
def numbered_lines(source: Source) -> Iterator[Iterator[tuple[int, str]]]:
    """The lines that hold anything, stripped, each with its number."""
    with source.lines() as stream:
        stripped = (text.strip(" \t\r\n\xa0\ufeff\u200b\x1a") for text in stream)
        yield ((line, text) for line, text in enumerate(stripped, 1) if text)


def told_apart(names: Mapping[_Id, str], builder: Builder) -> dict[_Id, str]:
    """The declared names, with the id added to each that several candidates share."""
    times, distinct = Counter(names.values()), {}
    for id, name in names.items():
        unique = name
        while (unique == name and times[name] > 1) or (unique != name and unique in times):
            unique += f" (#{id})"
        if unique != name:
            builder.warn_once(
                "namesakes",
                f"Several candidates are named {quoted(name)}. Namesakes were kept apart, with their ids added.",
            )
        distinct[id] = unique
    return distinct


class Poll:
    """One election's ballots. Set `builder.reading.layout` before making one."""

    def __init__(
        self,
        builder: Builder,
        candidates: Iterable[str] = (),
        unranked: str = "ignore",
        *,
        has_fields: bool = False,
        best_places: bool = False,
        all_declared: bool = False,
    ) -> None:
        """`has_fields` allows --where and --by. Under `best_places` a name may be ranked twice."""
        self._whole, self._candidates, self._unranked = builder, list(candidates), unranked
        self._best_places, self._all_declared = best_places, all_declared
        self._boxes: dict[Builder, BallotBox] = {}
        self._box(builder)
        self._router = Router(builder) if has_fields else None
        if builder.options.once_per is not None:
            raise InputError(f"--once-per does not apply to {builder.reading.layout}", "Leave it out.")

    def _box(self, builder: Builder) -> BallotBox:
        if builder not in self._boxes:
            self._boxes[builder] = BallotBox(builder, self._unranked, self._all_declared)
            for name in self._candidates:
                builder.vertex(name)
            builder.row(builder.line)  # so that skipping the row in hand takes back none of them
        return self._boxes[builder]

    def cast(
        self, line: int, ballot: Callable[[], Ballot], fields: Callable[[], Mapping[str, str]] = dict
    ) -> None:
        """`ballot` reads the line, so that a fault in it is the fault of one row."""

        def add(into: Builder) -> None:
            box, read = self._box(into), ballot()
            places, voters = read[:2]
            order = into.order(places)
            if self._best_places:
                box.cast_best_places(order, voters)
            else:
                box.cast(order, voters, read[2] if len(read) == 3 else None)

        if self._router and self._router.needs_fields:
            with self._whole.row(line, skippable=False):
                found = fields()
            self._router.send(line, found, add)
        else:
            with self._whole.row(line):
                add(self._whole)

    def close(self) -> None:
        if self._router:
            self._router.close()
        for builder, box in self._boxes.items():
            box.close()
            reading = builder.reading
            if reading.skipped.get(NO_PAIR) and not reading.used and len(builder.ids) > 1:
                if builder.options.unranked is None and self._unranked != "last":
                    builder.warn(
                        "nothing-compared",
                        "No ballot puts one name above another. "
                        "If a ballot prefers its names to all the others, give --unranked last.",
                    )
