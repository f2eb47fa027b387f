"""Rows of cells, wherever they come from. They travel in chunks, so that loops over them can run in C."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from certsolve.readers.raw import cells
from certsolve.util.text import Exact

HEAD_ROWS = 300
"""The sample, from which layouts propose."""
TITLE_ROWS = 20
"""How far down a header may stand."""
CHUNK_ROWS = 500
MARKS = ("#", "%", "```")
"""What a comment starts with."""

_HEAD_CELLS = 200_000
_DECIMAL_COMMA = r"(?m)^ *(?:\d+,(?:\d{1,2}|\d{4,})|0,\d+) *$"

Chunk = tuple[Sequence[int], list[list[str]]]
"""Some rows as they are spelt, and the line on which each ends. Never empty."""


class Row(NamedTuple):
    """Cleaned cells, without the empty ones at the end."""

    line: int
    cells: list[str]

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def tidy(raw: Iterable[str]) -> list[str]:
    found = list(map(cells.clean, raw))
    while found and not found[-1]:
        found.pop()
    return found


def is_comment(tidied: Sequence[str]) -> bool:
    """A lone cell that starts with a mark. "#1 Leeds,York" is data."""
    return len(tidied) == 1 and tidied[0].startswith(MARKS)


def chunked(rows: Iterable[tuple[int, list[str]]]) -> Iterator[Chunk]:
    rest = iter(rows)
    while some := list(itertools.islice(rest, CHUNK_ROWS)):
        yield [line for line, _ in some], [row for _, row in some]


class Table:
    """Rows that can be read as often as needed, and by several readers at once."""

    def __init__(
        self,
        chunks: Callable[[], Iterator[Chunk]],
        delimiter: str = "",
        keyed: bool = False,
        commas: Callable[[], bool] = bool,
    ) -> None:
        self.chunks, self.delimiter = chunks, delimiter
        self.keyed = keyed
        """Whether the first row is sure to be the header, as a record's keys are."""
        self._commas = commas
        """A quick look at whether a number may have a decimal comma. Those that a program wrote out have none."""
        self.whole: Table | None = None
        """The table of which this is a part."""
        self.remembered: dict[Hashable, Any] = {}
        """What one pass over the rows found, for whoever would make the same pass."""
        self.doubts: list[tuple[str, str]] = []
        """Warnings, with their codes, that are due if this table is read."""
        self.head: list[Row] = []
        """The first rows that hold anything but a comment."""
        self.comments: list[Row] = []
        """Those above the first row of the head, or among its title lines."""
        self.spelt_widths: dict[int, int] = {}
        """By line, how many cells each row of the head has with the empty ones at its end."""
        self.varied: set[tuple[int, ...]] = set()
        """Columns in which hardly two rows agree, so that counting them together is no use."""
        self.complete = self._read_head()
        """Whether `head` is the whole table."""

    def _read_head(self) -> bool:
        size = 0
        for lines, rows in self.chunks():
            for line, raw in zip(lines, rows, strict=True):
                if len(self.head) >= HEAD_ROWS or (size > _HEAD_CELLS and len(self.head) > 20):
                    return False
                if is_comment(tidied := tidy(raw)):
                    if len(self.head) < 2 and len(self.comments) < HEAD_ROWS:
                        self.comments.append(Row(line, tidied))
                elif tidied:
                    self.head.append(Row(line, tidied))
                    size, self.spelt_widths[line] = size + len(tidied), len(raw)
        return True

    @classmethod
    def of(cls, rows: Sequence[tuple[int, list[str]]]) -> Table:
        """Rows in memory, each with its line, whose numbers a program wrote out."""
        return cls(lambda: chunked(rows))

    def part(self, chunks: Callable[[], Iterator[Chunk]]) -> Table:
        """Some of the rows, whose numbers are read as the whole table's are."""
        part = Table(chunks, self.delimiter, self.keyed)
        part.whole, part.doubts, part.decimal_comma = self, self.doubts, self.decimal_comma
        return part

    def rows(self, after: int = -1) -> Iterator[Row]:
        """The rows below a line that hold anything but a comment."""
        if self.complete:
            yield from (row for row in self.head if row.line > after)
            return
        for lines, rows in self.chunks():
            for line, raw in zip(lines, rows, strict=True):
                if line > after and (tidied := tidy(raw)) and not is_comment(tidied):
                    yield Row(line, tidied)

    def number(self, cell: str, what: str, signed: bool = False) -> Exact:
        """A cell's number."""
        if cells.is_whole(cell):
            return int(cell)
        doubtful = cells.may_be_grouped(cell.lstrip("-−"))
        if doubtful and "." in cell and self.delimiter == ";" and "dot" not in dict(self.doubts):
            text = f"The dot in {cell} was read as a decimal point. If it marks thousands, remove it."
            self.doubts.append(("dot", text))
        comma = doubtful and self.decimal_comma
        return cells.signed_number(cell, comma, what) if signed else cells.number(cell, what, comma)

    @functools.cached_property
    def decimal_comma(self) -> bool:
        """What 1,234 means. Unless a spec has set it, the other cells settle it, wherever they stand."""
        texts = ("\n".join(itertools.chain.from_iterable(rows)) for _, rows in self.chunks())
        return self._commas() and any("," in text and re.search(_DECIMAL_COMMA, text) for text in texts)
