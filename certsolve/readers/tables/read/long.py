"""Reading a long table, which keeps one entry for each voter and name."""

from __future__ import annotations

import functools
from collections import Counter, defaultdict
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox, order_by_score
from certsolve.readers.builder import Builder
from certsolve.readers.lookalikes import folded
from certsolve.readers.raw.cells import is_empty
from certsolve.readers.raw.notation import Measure
from certsolve.readers.tables.read.ballots import RowVoters, best_end, is_low, valued_role
from certsolve.readers.tables.read.sheet import Codes, Sheet, as_name
from certsolve.util.orders import order_of
from certsolve.util.text import counted, listed, quoted

_BLANK = "a blank score compares with nothing"

Voter = tuple[str, ...]


def read_long(sheet: Sheet, builder: Builder) -> None:
    sheet.expect_roles(["name", role := valued_role(sheet)], ["voter"])
    builder.heeded |= {"better", "lower"}
    builder.reading.layout = f"a long table ({best_end(sheet)})"
    builder.name_columns = sheet.roles["name"] if len(sheet.roles["name"]) == 1 else []
    ledger = _Ledger(sheet, builder, role)
    picked = [sheet.roles[role][0], *sheet.roles["name"], *sheet.roles.get("voter", [])]
    sheet.read(builder, sheet.singly(picked), ledger.add, may_overflow=not sheet.header.cells)
    ledger.close()


class _Ledger:
    def __init__(self, sheet: Sheet, builder: Builder, role: str) -> None:
        self._sheet, self._builder, self._is_rank = sheet, builder, role == "rank"
        self._names_end, self._codes = 1 + len(sheet.roles["name"]), Codes(sheet.spec, role)
        self._marks = sheet.spec.codes.get("name", {})
        self._placed = defaultdict[Voter, dict[int, Measure]](dict)
        self._last = defaultdict[Voter, set[int]](set)
        self._means: dict[tuple[Voter, int], tuple[Fraction, int]] = {}
        """The sum and the count of the scores, where a name has several."""
        self._repeats, self._differ, self._no_places = 0, False, set[str]()
        self._value = functools.lru_cache(maxsize=2**14)(self._value_of)

    def _value_of(self, cell: str) -> Measure | bool:
        """True for a name that is listed with no place, and False for one that compares with nothing."""
        if self._codes.get(cell) == "last" or (self._is_rank and is_empty(cell)):
            return True
        value = self._sheet.value(self._codes, cell)
        return False if value is None else True if self._is_rank and value < 0 else value

    def add(self, cells: list[str], _: int) -> None:
        builder, end = self._builder, self._names_end
        name, voter = cells[1] if end == 2 else " ".join(filter(None, cells[1:end])), tuple(cells[end:])
        if (not name and not cells[0]) or name in self._marks:
            return builder.reading.skip("without a name") if any(cells) else None
        if voter and not any(voter):
            advice = "Fill it in on every row, or leave such rows out with --where."
            raise InputError("the row has no voter", advice)
        value = self._value(cells[0])
        if not value and name in voter and not self._is_rank:
            return builder.reading.skip("with no points from a voter for itself")
        is_known = name in builder.ids and not builder.options.aliases
        v = builder.ids[name] if is_known else builder.vertex(as_name(name))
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
        if self._is_rank:
            placed[v] = (min if is_low(self._sheet) else max)(placed[v], value)
        else:
            total, count = self._means.get((voter, v)) or (Fraction(placed[v]), 1)
            self._means[voter, v] = total + Fraction(value), count + 1

    def close(self) -> None:
        builder = self._builder
        for (voter, v), (total, count) in self._means.items():
            self._placed[voter][v] = total / count
        box, voters = BallotBox(builder), RowVoters(self._sheet, builder)
        builder.line, builder.reading.row, zeros = 0, "voter", Counter[bool]()
        for voter, placed in self._placed.items():
            low, weight = voters.terms(voter)
            order = order_by_score(placed.items(), low_first=low)
            order += order_of([(v for v in self._last.get(voter, ()) if v not in placed)])
            if self._is_rank and placed:
                zeros[0 in placed.values()] += 1
            box.cast(order, weight, ballots=1, voter=" ".join(voter))
        voters.close()
        box.close()
        self._tell(zeros)

    def _tell(self, zeros: Counter[bool]) -> None:
        builder = self._builder
        spellings: dict[tuple[str, ...], Voter] = {}
        for voter in self._placed:
            twin = spellings.setdefault(tuple(folded(cell).rstrip(".") for cell in voter), voter)
            if twin != voter:
                text = f"The voters {quoted(' '.join(twin))} and {quoted(' '.join(voter))} look alike, and stay apart."
                builder.warn_once("similar-voters", text)
        if self._no_places:
            builder.reading.notes.append(f"tied last: {listed(sorted(self._no_places))}")
        if zeros[True] and zeros[False]:
            title = quoted(f"{builder.reading.columns['rank']}!=0")
            text = f"Rank 0 was taken as the best. If it means unranked, give --where {title}."
            builder.warn("zero-rank", text)
        if self._repeats:
            rule = "The best rank counts" if self._is_rank else "The mean score counts"
            text = f"On {counted(self._repeats, 'row')} a name stands again for the same voter. {rule}"
            if not self._differ or self._sheet.spec.repeats:
                builder.reading.notes.append(text.replace("On", "on", 1).replace(". The", ": the"))
            else:
                advice = "If another column parts the voters, add it with --columns."
                builder.warn("repeated-entry", f"{text}. {advice}")
