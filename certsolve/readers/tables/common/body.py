"""A table's rows below one header, and the questions that a layout may ask of them.

`sample` is for looking. Every answer that a reading rests on comes from `column`, `distinct` or `every`, which
see all rows, so that their order cannot matter. Answers are remembered, and most cost no pass of their own.
"""

from __future__ import annotations

import functools
import itertools
import re
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from operator import contains, itemgetter
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.raw.cells import are_clean, clean
from certsolve.readers.raw.table import MARKS, Chunk, Row, Table, is_comment, tidy
from certsolve.readers.tables import words
from certsolve.readers.tables.common.profile import Profile
from certsolve.readers.tables.common.titles import key as key_of
from certsolve.util.text import counted

REMEMBERED = 200_000
"""Distinct rows held at once, which bounds memory where no two rows are alike."""

_NARROW = 4
"""Up to this many columns, counting whole rows answers every question in one pass."""
_FEW_CELLS = 8
"""With more in a row, one look at them all is quicker than cleaning each."""
_VALUES = 400_000
"""Distinct values kept of all columns together."""

Alike = tuple[int, tuple[str, ...], int, Sequence[str]]
"""Rows that agree in some columns: the first one's line, those cells as spelt, and how many there are. Last, all
the cells of the first, which are sure to be there only if it is too long or one of the first two is empty."""


def _picker(columns: Sequence[int]) -> Callable[[Sequence[str]], tuple[str, ...]]:
    if len(columns) == 1:
        return lambda row: (row[columns[0]],)
    return itemgetter(*columns)


class Body:
    def __init__(
        self,
        table: Table,
        header: Row,
        hidden: Collection[int] = (),
        width: int = 0,
        labels: Sequence[str] = (),
    ) -> None:
        """Without a header, `header` has no cells, and its line is the last above the data."""
        self.table, self.header, self.hidden = table, header, frozenset(hidden)
        self.labels = labels
        """What a survey's second header row calls each column."""
        self.sample = [row for row in table.head if row.line > header.line and row.cells != header.cells]
        self.width = max(width, len(header.cells)) or _common_width(self.sample)
        self.titles = ["" if i in self.hidden else header.at(i) for i in range(self.width)]
        """Those of columns that the user left out are blank, so that no layout picks them."""
        if table.keyed:
            self.titles = [re.sub(rf"^({words.WRAPPERS}\.)+", "", title) for title in self.titles]
        self.open = [i for i in range(self.width) if i not in self.hidden]
        self.known: dict[str, Any] = {}
        """What several layouts would each work out."""
        self.headed: Callable[[], Body | None] = lambda: None
        """For a body without a header: the one that takes its first row for a header, if there is one yet."""
        self._passed_over = Counter[str]()
        self._counted: dict[tuple[int, ...], list[Alike]] = {}
        self._varied = table.varied

    @functools.cached_property
    def keys(self) -> list[str]:
        return [key_of(title) for title in self.titles]

    @functools.cached_property
    def title_counts(self) -> Counter[str]:
        return Counter(self.header.cells)

    @property
    def header_line(self) -> int:
        """`header.line` is that of its last row, where there are several."""
        rows = (row for row in self.table.head if self.labels and row.cells[:2] == self.header.cells[:2])
        return next(rows, self.header).line

    def title(self, column: int) -> str:
        return self.header.at(column) or f"column {column + 1}"

    def widened(self, width: int) -> Body:
        return self if width == self.width else self.on(self.table, width)

    def on(self, table: Table | None, width: int = 0) -> Body:
        """The same header over other rows, if there are any."""
        if table is None:
            return self
        return Body(table, self.header, self.hidden, width or self.width, self.labels)

    # Rows

    def chunks(self) -> Iterator[Chunk]:
        """The rows as spelt, without comments and repeated headers. Each has `width` cells, or more that matter."""
        passed_over, after, padding = Counter[str](), self.header.line, 0
        telling = max(range(len(self.header.cells)), key=lambda i: len(self.header.cells[i]), default=0)
        title, tellers = self.header.at(telling), (telling, *range(min(2, len(self.header.cells))))
        for lines, rows in self.table.chunks():
            regular = lines[0] > after and set(map(len, rows)) == {self.width}
            if regular:
                firsts = "\n" + "\n".join(map(itemgetter(0), rows))
                marked = any(mark[0] in firsts for mark in MARKS)
                columns = ("\n".join(map(itemgetter(i), rows)) for i in tellers)
                regular = not marked and not (
                    title and all(map(contains, columns, map(self.header.at, tellers)))
                )
            if not regular:
                padding += self.width * len(rows) - sum(map(len, rows))
                limits.at_most(padding, limits.PADDING, "cells missing from short rows")
                lines, rows = self._sifted(lines, rows, telling, passed_over)
            if rows:
                yield lines, rows
        self._passed_over = passed_over

    def _sifted(
        self, lines: Sequence[int], rows: list[list[str]], telling: int, passed_over: Counter[str]
    ) -> Chunk:
        kept: tuple[list[int], list[list[str]]] = [], []
        title, width = self.header.at(telling), self.width
        # A wide header may end in columns without titles. A row of just that length has not been shifted.
        untitled = self.table.spelt_widths.get(self.header.line) if len(self.header.cells) > 3 else None
        for line, raw in zip(lines, rows, strict=True):
            if line <= self.header.line or not raw:
                continue
            if len(raw) > width and (len(raw) == untitled or not "".join(raw[width:]).strip()):
                raw = raw[:width]
            raw = raw if len(raw) >= width else raw + [""] * (width - len(raw))
            if raw[0].lstrip().startswith(MARKS) and is_comment(tidy(raw)):
                passed_over["a comment"] += 1
            elif title and title in raw[telling] and tidy(raw) == self.header.cells:
                passed_over["a repeated header"] += 1
            else:
                kept[0].append(line)
                kept[1].append(raw if len(raw) == width or len(tidy(raw)) > width else raw[:width])
        return kept

    def alike(self, columns: Sequence[int]) -> Iterator[Alike]:
        """All rows, with those that agree in the columns counted together as far as memory allows."""
        wanted = tuple(columns)
        for held, found in self._counted.items():
            if held == wanted:
                return iter(found)
            if set(wanted) <= set(held):
                pick = _picker([held.index(column) for column in wanted])
                return ((line, pick(cells), times, raw) for line, cells, times, raw in found)
        if wanted in self._varied:
            return self.singly(wanted, self.chunks())
        return itertools.chain.from_iterable(self._count(wanted))

    def singly(self, columns: Sequence[int], chunks: Iterator[Chunk] | None = None) -> Iterator[Alike]:
        """As `alike`, for rows that are known to differ."""
        pick, ones = _picker(columns), itertools.repeat(1)
        each = (
            zip(lines, map(pick, rows), ones, rows, strict=False) for lines, rows in chunks or self.chunks()
        )
        return itertools.chain.from_iterable(each)

    def _count(self, columns: tuple[int, ...]) -> Iterator[Iterator[Alike]]:
        pick, width, chunks, whole = _picker(columns), self.width, self.chunks(), True
        counts = Counter[
            str
        ]()  # by the cells joined, since one string is much quicker to look up than a tuple
        firsts: list[tuple[int, Sequence[str]]] = []

        def so_far() -> Iterator[Alike]:
            for (line, raw), (key, times) in zip(firsts, counts.items(), strict=True):
                yield line, pick(raw) if raw else tuple(map(sys.intern, key.split("\0"))), times, raw

        for lines, rows in chunks:
            keys = list(map("\0".join, map(pick, rows)))
            if max(map(len, rows)) > width:  # such rows are counted apart
                keys = [key if len(raw) == width else key + "\0" for key, raw in zip(keys, rows, strict=True)]
            counts.update(keys)
            new = list(itertools.islice(reversed(counts), len(counts) - len(firsts)))[::-1]
            text = "\0".join(keys)
            if (
                len(new) == len(keys)
                and "\0\0" not in f"\0{text}\0"
                and text.count("\0") < len(keys) * len(columns)
            ):
                firsts += zip(lines, itertools.repeat(()))
                new.clear()
            at = -1
            for key in new:
                at = keys.index(key, at + 1)
                raw, cells = rows[at], pick(rows[at])
                if "\0" in "".join(cells):
                    raise InputError("a cell holds a zero byte", "Delete it.", line=lines[at])
                firsts.append((lines[at], raw if len(raw) > width or "" in cells[:2] else ()))
            if len(counts) > REMEMBERED:
                if counts.total() < 1.2 * len(counts):
                    self._varied.add(columns)
                yield so_far()
                counts, firsts, whole = Counter(), [], False
                if columns in self._varied:
                    yield self.singly(columns, chunks)
                    return
        if whole:
            self._counted[columns] = list(so_far())
        yield iter(self._counted[columns]) if whole else so_far()

    # Questions

    def expect(self, columns: Collection[int]) -> bool:
        """Count these columns together now, so that questions about any of them share one pass, if they fit."""
        wanted = tuple(sorted(set(columns)))
        if wanted and wanted not in self._varied and not self._is_counted(wanted):
            next(self._count(wanted))
        return self._is_counted(wanted)

    def _is_counted(self, columns: Collection[int]) -> bool:
        return any(set(columns) <= set(held) for held in self._counted)

    def distinct(self, *columns: int) -> Iterator[tuple[tuple[str, ...], int]]:
        """The cleaned cells of these columns, each time with the number of rows that it stands for."""
        return ((tuple(map(clean, cells)), times) for _, cells, times, _ in self.alike(columns))

    def every(self, test: Callable[..., object], *columns: int) -> bool:
        """Whether the cells of these columns pass a test on all rows. The sample is asked first."""
        if not all(test(*map(row.at, columns)) for row in self.sample):
            return False
        return self.table.complete or all(test(*cells) for cells, _ in self.distinct(*columns))

    def column(self, column: int) -> Profile:
        profiles = self._survey[0]
        return profiles[column] if column < len(profiles) else Profile(0)

    @property
    def widths(self) -> Counter[int]:
        """How many rows end at each column. Empty rows do not count."""
        return self._survey[1]

    @property
    def usual_width(self) -> int:
        """The most cells that a quarter of the rows reach."""
        reached = itertools.accumulate(self.widths[width] for width in sorted(self.widths, reverse=True))
        widths = zip(sorted(self.widths, reverse=True), reached, strict=True)
        return next((width for width, rows in widths if 4 * rows > self.size), 1)

    def as_arcs(self, least: int = 0) -> Body:
        """Without a header: as wide as most rows are, and with room for a weight if any row has one."""
        return self.widened(max(self.usual_width, min(3, max(self.widths, default=0)), least))

    @property
    def size(self) -> int:
        return self.widths.total()

    @functools.cached_property
    def _survey(self) -> tuple[list[Profile], Counter[int]]:
        profiles, widths = list[Profile](), Counter[int]()

        def profile(column: int) -> Profile:
            while len(profiles) <= column:
                profiles.append(Profile(max(2_000, _VALUES // self.width)))
            return profiles[column]

        other = self.headed()
        if (
            other
            and "_survey" in vars(other)
            and len(other.header.cells) == other.width == self.width < _NARROW
        ):
            times = 1 + other._passed_over["a repeated header"]
            profiles = [other.column(i).with_more(cell, times) for i, cell in enumerate(other.header.cells)]
            return profiles, other.widths + Counter({self.width: times})
        if self.width <= _NARROW and self.expect(range(self.width)):
            found = list(self.alike(range(self.width)))
            if not any(len(raw) > self.width for _, _, _, raw in found):
                values = [Counter[str]() for _ in range(self.width)]
                for _, cells, times, _ in found:
                    widths[_used(cells)] += times
                    for counts, cell in zip(values, cells, strict=True):
                        counts[cell] += times
                del widths[0]
                return [profile(i).add(counts) for i, counts in enumerate(values)], widths
        for _, rows in self.chunks():
            columns = list(itertools.zip_longest(*rows, fillvalue=""))
            widths.update({len(columns): len(rows)} if all(map(str.strip, columns[-1])) else map(_used, rows))
            for i, cells in enumerate(columns):
                profile(i).take(cells)
        del widths[0]
        return [each.settled() for each in profiles], widths

    # Reading

    def read(
        self,
        builder: Builder,
        rows: Iterator[Alike],
        each: Callable[[list[str], int], None],
        may_overflow: bool = False,
    ) -> None:
        """Call `each` with the cleaned cells and the count of `alike` or `singly` rows, as rows of the builder."""
        for line, cells, times, raw in rows:
            with builder.row(line, times):
                if len(raw) > self.width and not may_overflow:
                    raise self.overflow(raw)
                if self.table.delimiter and "\n" in (text := "".join(cells)) and self.table.delimiter in text:
                    if any("\n" in cell.strip() and self.table.delimiter in cell for cell in cells):
                        raise InputError(
                            "a cell runs over several lines", "Look for a stray quote above this line."
                        )
                each(
                    list(cells if len(cells) > _FEW_CELLS and are_clean(cells) else map(clean, cells)), times
                )
        self.account(builder)

    def overflow(self, raw: Sequence[str]) -> InputError:
        cause = f"the row has {counted(len(tidy(raw)), 'cell')}, where {self.width} were expected"
        return InputError(
            cause, "Put quotes round a cell that contains the separator, or head the extra column."
        )

    def account(self, builder: Builder) -> None:
        """After reading, count the rows that were no data."""
        for reason, count in self._passed_over.items():
            builder.reading.skip(reason, count)
        for row in self.table.head:
            if row.line < self.header.line + (not self.header.cells) and not self.labels:
                builder.reading.skip("above the table")
                if sum(map(bool, row.cells)) >= self.width > 1 and not row.cells[0].startswith(MARKS):
                    builder.warn_once(
                        "above-header", f"Line {row.line} stands above the header, and was not read."
                    )


def _common_width(rows: Sequence[Row]) -> int:
    """The most cells of a row, unless a few rows are so long that padding the rest would cost too much."""
    widths = sorted(len(row.cells) for row in rows) or [1]
    return min(widths[-1], 4 * widths[len(widths) // 2] + 10)


def _used(cells: Sequence[str]) -> int:
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return count


def as_name(cell: str) -> str:
    if cell.startswith("#") and cell in words.ERROR_CELLS:
        raise InputError(
            f"{cell} is a spreadsheet's error, and no name", "Mend the formula, or delete the row."
        )
    if cell in ("[…]", "{…}"):
        raise InputError(
            "a list or an object stands where a name should", "Name a path to the name with --columns."
        )
    return cell
