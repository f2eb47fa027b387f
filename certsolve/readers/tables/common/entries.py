"""Reading a long table, which keeps one entry for each voter and name."""

from __future__ import annotations

import functools
from collections import Counter, defaultdict
from fractions import Fraction
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox, order_by_score
from certsolve.readers.builder import Builder
from certsolve.readers.lookalikes import folded
from certsolve.readers.raw.table import Table
from certsolve.readers.tables import words
from certsolve.readers.tables.common import measures, titles
from certsolve.readers.tables.common.body import Body, as_name
from certsolve.readers.tables.common.measures import Measure
from certsolve.readers.tables.common.voters import RowVoters
from certsolve.util.orders import order_of
from certsolve.util.text import counted, listed, quoted

GAME_POINTS = {
    "w": 1,
    "win": 1,
    "d": 0,
    "t": 0,
    "draw": 0,
    "tie": 0,
    "l": -1,
    "loss": -1,
    "true": 1,
    "false": 0,
}

_BLANK = "a blank score compares with nothing"

Voter = tuple[str, ...]


class Entries(NamedTuple):
    body: Body
    voter: list[int]
    name: list[int]
    value: int
    is_rank: bool
    better: str = "high"
    lower: str | None = None
    """As --lower."""


def read_entries(entries: Entries, builder: Builder, part: Table | None = None) -> None:
    body, reading = entries.body.on(part), builder.reading
    builder.heeded |= {"better", "lower"}
    reading.layout = f"a long table ({'lowest' if entries.better == 'low' else 'highest'} first)"
    roles = {
        "voter": entries.voter,
        "name": entries.name,
        "rank" if entries.is_rank else "score": [entries.value],
    }
    reading.columns = {role: "+".join(map(body.title, found)) for role, found in roles.items() if found}
    builder.name_columns = entries.name if len(entries.name) == 1 else []
    ledger = _Ledger(entries, builder)
    picked = [entries.value, *entries.name, *entries.voter]
    body.read(builder, body.singly(picked), ledger.add, may_overflow=not body.header.cells)
    ledger.close()


class _Ledger:
    def __init__(self, entries: Entries, builder: Builder) -> None:
        self._entries, self._builder = entries, builder
        self._names_end = 1 + len(entries.name)
        self._placed = defaultdict[Voter, dict[int, Measure]](dict)
        self._last = defaultdict[Voter, set[int]](set)
        self._means: dict[tuple[Voter, int], tuple[Fraction, int]] = {}
        """The sum and the count of the scores, where a name has several."""
        self._repeats, self._differ, self._no_places = 0, False, set[str]()
        self._value = functools.lru_cache(maxsize=2**14)(self._value_of)
        self._is_mark = functools.lru_cache(maxsize=2**14)(
            lambda name: titles.fits(words.CAST_VOTE_MARKS, name.lower())
        )

    def _value_of(self, cell: str) -> Measure | bool:
        """True for a name that is listed with no place, and False for one that compares with nothing."""
        table = self._entries.body.table
        if self._entries.is_rank:
            value: Measure | None = measures.place(cell)
            if value is None and not cell.isalpha() and any(map(str.isdigit, cell)):
                value = measures.measure(cell, table)
            elif (
                value is None
                and len(cell) > 3
                and not cell.isupper()
                and not measures.is_absent(cell)
                and not titles.fits(words.NO_PLACE, cell.lower())
            ):
                self._builder.warn_once(
                    "no-place", f"Line {self._builder.line} has {quoted(cell)} for a place. It was tied last."
                )
            return True if value is None or value < 0 else value
        if cell[:1].isalpha():
            if cell.lower() in GAME_POINTS:
                return GAME_POINTS[cell.lower()]
            if titles.fits(words.NO_PLACE, cell.lower()):
                return True
        value = measures.measure(cell, table)
        return False if value is None else value

    def add(self, cells: list[str], _: int) -> None:
        builder, end = self._builder, self._names_end
        name, voter = cells[1] if end == 2 else " ".join(filter(None, cells[1:end])), tuple(cells[end:])
        if (not name and not cells[0]) or self._is_mark(name):
            return builder.reading.skip("without a name") if any(cells) else None
        if voter and not any(voter):
            if name.lower() in words.TOTALS:
                return builder.reading.skip("of totals or averages")
            raise InputError(
                "the row has no voter", "Fill it in on every row, or leave such rows out with --where."
            )
        value = self._value(cells[0])
        if not value and name in voter and not self._entries.is_rank:
            return builder.reading.skip("with no points from a voter for itself")
        v = (
            builder.ids[name]
            if name in builder.ids and not builder.options.aliases
            else builder.vertex(as_name(name))
        )
        placed = self._placed[voter]
        if value is True:
            self._last[voter].add(v)
            self._no_places.update([cells[0] or "blank"] if len(self._no_places) < 50 else [])
        elif value is False:
            builder.reading.notes += [] if _BLANK in builder.reading.notes else [_BLANK]
        elif v not in placed:
            placed[v] = value
        else:
            self._repeat(voter, v, value)
        return None

    def _repeat(self, voter: Voter, v: int, value: Measure) -> None:
        placed = self._placed[voter]
        self._repeats += 1
        self._differ = self._differ or value != placed[v]
        if self._entries.is_rank:
            placed[v] = (min if self._entries.better == "low" else max)(placed[v], value)
        else:
            total, count = self._means.get((voter, v)) or (Fraction(placed[v]), 1)
            self._means[voter, v] = total + Fraction(value), count + 1

    def close(self) -> None:
        entries, builder = self._entries, self._builder
        for (voter, v), (total, count) in self._means.items():
            self._placed[voter][v] = total / count
        box, voters = (
            BallotBox(builder),
            RowVoters(builder, entries.lower, entries.better == "low", entries.body, entries.voter),
        )
        builder.line, builder.reading.row, zeros = 0, "voter", Counter[bool]()
        for voter, placed in self._placed.items():
            if len(self._placed) > 1 and any(
                titles.fits(words.SURE_SUMMARY, titles.phrase(cell))
                for cell in voter
                if not cell[-1:].isdigit()
            ):
                builder.reading.skip("of totals or averages")
                continue
            low, weight = voters.terms(voter)
            order = order_by_score(placed.items(), low_first=low)
            order += order_of([(v for v in self._last.get(voter, ()) if v not in placed)])
            if entries.is_rank and placed:
                zeros[0 in placed.values()] += 1
            box.cast(order, weight, ballots=1, voter=" ".join(voter))
        voters.close()
        box.close()
        self._tell(zeros)

    def _tell(self, zeros: Counter[bool]) -> None:
        entries, builder = self._entries, self._builder
        if not builder.reading.used:
            builder.warn(
                "nothing-compared",
                "No voter tells any two names apart. Are the columns right? See --columns.",
            )
        spellings: dict[tuple[str, ...], Voter] = {}
        for voter in self._placed:
            if (
                twin := spellings.setdefault(tuple(folded(cell).rstrip(".") for cell in voter), voter)
            ) != voter:
                text = f"The voters {quoted(' '.join(twin))} and {quoted(' '.join(voter))} look alike, and stay apart."
                builder.warn_once("similar-voters", text)
        if self._no_places:
            builder.reading.notes.append(f"tied last: {listed(sorted(self._no_places))}")
        if zeros[True] and zeros[False]:
            title = quoted(f"{entries.body.title(entries.value)}!=0")
            builder.warn(
                "zero-rank", f"Rank 0 was taken as the best. If it means unranked, give --where {title}."
            )
        if self._repeats:
            rule = "The best rank counts" if entries.is_rank else "The mean score counts"
            text = f"On {counted(self._repeats, 'row')} a name stands again for the same voter. {rule}"
            if (
                not self._differ
                or builder.options.columns
                or any(titles.fits(words.REPEAT, key) for key in entries.body.keys)
            ):
                builder.reading.notes.append(text.replace("On", "on", 1).replace(". The", ": the"))
            else:
                builder.warn(
                    "repeated-entry", f"{text}. If another column parts the voters, add it with --columns."
                )
