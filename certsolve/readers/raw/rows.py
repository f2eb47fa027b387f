"""A table's rows below one header, streamed, with equal ones counted together."""

from __future__ import annotations

import functools
import itertools
import re
import sys
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from operator import contains, itemgetter

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.raw.cells import are_clean, clean
from certsolve.readers.raw.table import MARKS, Chunk, Row, Table, is_comment, tidy

REMEMBERED = 200_000
"""Distinct rows held at once, which bounds memory where no two rows are alike."""


Alike = tuple[int, tuple[str, ...], int, Sequence[str]]
"""Rows that agree in some columns: the first one's line, those cells as spelt, and how many there are. Last, all
the cells of the first, which are sure to be there only if it is too long or one of the first two is empty."""
Block = tuple[list[list[str]], Iterable[int]]
"""Some rows as the cells of each column, and how many rows each stands for."""


def _picker(columns: Sequence[int]) -> Callable[[Sequence[str]], tuple[str, ...]]:
    if len(columns) == 1:
        return lambda row: (row[columns[0]],)
    return itemgetter(*columns)


Skipped = dict[tuple[tuple[int, str], ...], str]
"""From some columns, each with a cell, to the reason for skipping the rows that have those cells."""


class Rows:
    labels: Sequence[str] = ()
    """What a survey's second header row calls each column."""

    def __init__(self, table: Table, header: Row, width: int, skipped: Skipped | None = None) -> None:
        """`header.line` is the last line above the data. Without a header, it has no cells."""
        self.table, self.header, self.width, self.skipped = table, header, width, skipped or {}
        key = header.line, tuple(header.cells), width, frozenset(self.skipped.items())
        self._counted: dict[tuple[int, ...], list[Alike]]
        self._counted, self.passed_over = table.remembered.setdefault(key, ({}, Counter[str]()))
        self._varied = table.varied

    @functools.cached_property
    def title_counts(self) -> Counter[str]:
        return Counter(self.header.cells)

    def title(self, *columns: int) -> str:
        return "+".join(self.header.at(i) or f"column {i + 1}" for i in columns)

    @functools.cached_property
    def _rules(self) -> list[tuple[int, ...]]:
        return list({tuple(i for i, _ in cells) for cells in self.skipped})

    def _reason_to_skip(self, row: Sequence[str]) -> str | None:
        found = (tuple((i, clean(row[i]) if i < len(row) else "") for i in rule) for rule in self._rules)
        return next((self.skipped[cells] for cells in found if cells in self.skipped), None)

    def ragged(self) -> Iterator[Row]:
        """One by one and cleaned, for a layout whose rows may differ in length by any amount."""
        passed_over = Counter[str]()
        for row in self.table.rows(self.header.line):
            is_header = row.cells == self.header.cells
            reason = "a repeated header" if is_header else self._reason_to_skip(row.cells)
            passed_over.update([reason] if reason else [])
            yield from [] if reason else [row]
        dict.update(self.passed_over, passed_over)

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
            if self.skipped and any(reasons := list(map(self._reason_to_skip, rows))):
                passed_over.update(filter(None, reasons))
                kept = [not reason for reason in reasons]
                lines, rows = list(itertools.compress(lines, kept)), list(itertools.compress(rows, kept))
            if rows:
                yield lines, rows
        dict.update(self.passed_over, passed_over)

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
            if set(wanted) <= set(held) and wanted:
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
        pick, width, chunks, whole, seen = _picker(columns), self.width, self.chunks(), True, 0
        counts = Counter[str]()  # by the cells joined, since a string is quicker to look up than a tuple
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
            seen += len(keys)
            if len(counts) > (REMEMBERED if seen > 1.005 * len(counts) else REMEMBERED // 5):
                if seen < 1.2 * len(counts):
                    self._varied.add(columns)
                yield so_far()
                counts, firsts, whole, seen = Counter(), [], False, 0
                if columns in self._varied:
                    yield self.singly(columns, chunks)
                    return
        if whole:
            self._counted[columns] = list(so_far())
        yield iter(self._counted[columns]) if whole else so_far()

    def expect(self, columns: Collection[int]) -> bool:
        """Count these columns together now, so that questions about any of them share one pass, if they fit."""
        wanted = tuple(sorted(set(columns)))
        too_many = self.table.remembered.setdefault("too many", [])
        if wanted and not any(set(held) <= set(wanted) for held in too_many) and not self.is_counted(wanted):
            next(self._count(wanted))
            too_many += [] if self.is_counted(wanted) else [wanted]
        return self.is_counted(wanted)

    def is_counted(self, columns: Collection[int]) -> bool:
        return any(set(columns) <= set(held) for held in self._counted)

    def blocks(self, *columns: int, as_spelt: bool = False) -> Iterator[Block]:
        """For loops that run in C: the cleaned cells of some rows at a time."""
        held = next((held for held in self._counted if set(columns) <= set(held)), None)
        if held is None:
            for _, rows in self.chunks():
                yield [_cells(rows, i, as_spelt) for i in columns], itertools.repeat(1)
        else:
            cells, times = ([*map(itemgetter(at), self._counted[held])] for at in (1, 2))
            yield [_cells(cells, held.index(i), as_spelt) for i in columns], times

    def distinct(self, *columns: int) -> Iterator[tuple[tuple[str, ...], int]]:
        """The cleaned cells of these columns, each time with the number of rows that it stands for."""
        if not self.expect(columns) and columns not in self._varied:
            return ((tuple(map(clean, cells)), times) for _, cells, times, _ in self.alike(columns))
        blocks = (zip(zip(*cells, strict=True), n, strict=False) for cells, n in self.blocks(*columns))
        return itertools.chain.from_iterable(blocks)


def _cells(rows: Sequence[Sequence[str]], column: int, as_spelt: bool) -> list[str]:
    cells = list(map(itemgetter(column), rows))
    return cells if as_spelt or are_clean(filter(None, cells)) else list(map(clean, cells))


def titles_in(row: Row) -> Row:
    """A header may be a comment, such as "# columns: from to"."""
    if not is_comment(row.cells):
        return row
    return Row(row.line, tidy(re.split(r"[\s,;|]+", re.sub(r"^[#%\s]*(\w+ ?: ?)?", "", row.cells[0]))))


def header_at(table: Table, line: int) -> Row:
    for row in itertools.chain(table.comments, itertools.islice(table.rows(line - 1), 1)):
        if row.line == line:
            return titles_in(row)
    raise InputError(f"line {line} holds no header", "Give --header its line, or none.")
