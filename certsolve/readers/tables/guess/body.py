"""A table's rows below one header, and the questions that a guess may ask of them.

`sample` is for looking. Every answer that a reading rests on comes from `column`, `distinct`, `texts` or `every`,
which see all rows, so that their order cannot matter. Answers are remembered, and most cost no pass of their own.
"""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from certsolve.readers.raw.cells import are_clean, clean
from certsolve.readers.raw.rows import Rows, Skipped
from certsolve.readers.raw.table import Row, Table
from certsolve.readers.raw.titles import fits, key
from certsolve.readers.tables.guess import words
from certsolve.readers.tables.guess.profile import Profile

_NARROW = 4
"""Up to this many columns, counting whole rows answers every question in one pass."""
_VALUES = 400_000
"""Distinct values kept of all columns together."""


class Body(Rows):
    def __init__(
        self,
        table: Table,
        header: Row,
        hidden: Collection[int] = (),
        width: int = 0,
        labels: Sequence[str] = (),
        skipped: Skipped | None = None,
    ) -> None:
        self.sample = [row for row in table.head if row.line > header.line and row.cells != header.cells]
        super().__init__(table, header, max(width, len(header.cells)) or _common_width(self.sample), skipped)
        self.sample = [row for row in self.sample if not (skipped and self._reason_to_skip(row.cells))]
        self.hidden, self.labels = frozenset(hidden), labels
        self.titles = ["" if i in self.hidden else header.at(i) for i in range(self.width)]
        """Those of columns that the user left out are blank, so that no layout picks them."""
        if table.keyed:
            self.titles = [re.sub(rf"^({words.WRAPPERS}\.)+", "", title) for title in self.titles]
        self.keys = [key(title) for title in self.titles]
        self.open = [i for i in range(self.width) if i not in self.hidden]
        self.known: dict[object, Any] = {}
        """What several layouts would each work out."""
        self.headed: Callable[[], Body | None] = lambda: None
        """For a body without a header: the one that takes its first row for a header, if there is one yet."""
        self._texts: dict[int, set[str]] = {}

    @property
    def header_line(self) -> int:
        """`header.line` is that of its last row, where there are several."""
        rows = (row for row in self.table.head if self.labels and row.cells[:2] == self.header.cells[:2])
        return next(rows, self.header).line

    def widened(self, width: int) -> Body:
        same = width == self.width
        return self if same else Body(self.table, self.header, self.hidden, width, self.labels, self.skipped)

    def without(self, rows: Skipped) -> Body:
        skipped = {**self.skipped, **rows}
        return Body(self.table, self.header, self.hidden, self.width, self.labels, skipped) if rows else self

    def titled(self, pattern: str) -> list[int]:
        """The columns whose keys fit it."""
        return [i for i in self.open if fits(pattern, self.keys[i])]

    @functools.cached_property
    def entrants(self) -> list[int]:
        """The columns whose titles suggest what is ranked."""
        return self.titled("|".join(words.ENTRANTS))

    @functools.cached_property
    def wordy(self) -> list[int]:
        """The columns that hold mostly text."""
        return [i for i in self.open if self.column(i).is_text]

    def every(self, test: Callable[..., object], *columns: int) -> bool:
        """Whether the cells of these columns pass a test on all rows. The sample is asked first."""
        if not all(test(*map(row.at, columns)) for row in self.sample):
            return False
        blocks = () if self.table.complete else self.blocks(*columns)
        return all(all(itertools.starmap(test, set(zip(*cells, strict=True)))) for cells, _ in blocks)

    def texts(self, *columns: int) -> set[str]:
        """The different cells of these columns that are no plain numbers, the empty one among them."""
        for i in columns if "_survey" in vars(self) else ():
            is_whole = not self.column(i).many or self.column(i).kinds.keys() == {"number"}
            if i not in self._texts and is_whole:
                found = self.column(i)
                self._texts[i] = _without_numbers([*found.values, *[""] * (found.kinds.total() < self.size)])
        if wanted := [i for i in dict.fromkeys(columns) if i not in self._texts]:
            fresh, kept = [set[str]() for _ in wanted], [set[str]() for _ in wanted]
            for block, _ in self.blocks(*wanted, as_spelt=True):
                for cells, texts, more in zip(fresh, kept, block, strict=True):
                    cells.update(more)
                    if len(cells) > _VALUES // len(wanted):
                        texts |= _without_numbers(cells - texts)
                        cells.clear()
            kept = [texts | _without_numbers(cells - texts) for cells, texts in zip(fresh, kept, strict=True)]
            self._texts.update(zip(wanted, kept, strict=True))
        return set().union(*(self._texts[i] for i in columns))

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
        is_surveyed = other and "_survey" in vars(other)
        if other and is_surveyed and len(other.header.cells) == other.width == self.width < _NARROW:
            times = 1 + other.passed_over["a repeated header"]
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


def _without_numbers(cells: Iterable[str]) -> set[str]:
    found = list(itertools.filterfalse(str.isdigit, cells))
    found = found if are_clean(filter(None, found)) else [c for c in map(clean, found) if not c.isdigit()]
    text = "\n".join(["", *found])
    if not re.search(r"\n[-0-9]", text):
        return set(found)
    return set(re.findall(r"\n(?!-?[0-9]+(?:\.[0-9]+)?$)(.*)", text, re.MULTILINE))


def _common_width(rows: Sequence[Row]) -> int:
    """The most cells of a row, unless a few rows are so long that padding the rest would cost too much."""
    widths = sorted(len(row.cells) for row in rows) or [1]
    return min(widths[-1], 4 * widths[len(widths) // 2] + 10)


def _used(cells: Sequence[str]) -> int:
    count = len(cells)
    while count and not cells[count - 1].strip():
        count -= 1
    return count
