"""What a whole column holds, in bounded memory."""

from __future__ import annotations

import functools
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import compress, islice

from certsolve.readers.raw import cells as raw
from certsolve.readers.raw import notation
from certsolve.readers.raw.cells import are_clean, clean, is_number, is_time, is_whole
from certsolve.readers.tables.guess import hints, words

_STAMP = r"(19|20)\d\d(0\d|1[0-2])([0-3]\d)?(\d{6})?|([6-9]\d{8}|[12]\d{9})(\d{3}){0,3}(\.\d+)?|1(\.\d+)?[eE]\+?0?9"
"""A date without separators, or a Unix time."""


class Profile:
    """Counts of cells by kind. `values` counts each cell that is not empty, unless there are too `many`."""

    def __init__(self, most_values: int) -> None:
        self.values, self.many = Counter[str](), False
        self._kinds, self._waiting = Counter[str](), Counter[str]()
        self._most = most_values

    def take(self, cells: Sequence[str]) -> None:
        text = "".join(cells) if self.many and all(cells) and "." not in cells else ""
        if text.isascii() and text.replace(".", "").isdigit() and text.count(".") <= len(cells):
            self._kinds["number"] += len(cells)  # ids or measures, in which nothing is left to learn
            return
        self._waiting.update(cells)
        if len(self._waiting) > self._most:
            self.settled()

    def settled(self) -> Profile:
        waiting, self._waiting = self._waiting, Counter()
        return self.add(waiting)

    def add(self, cells: Mapping[str, int]) -> Profile:
        if not are_clean(cells):
            spelt, cells = cells, Counter[str]()
            for cell, times in spelt.items():
                cells[clean(cell)] += times
        new = dict(cells)
        new.pop("", None)
        for cell in new.keys() & self.values.keys():
            self.values[cell] += new.pop(cell)
        items = iter(new.items())
        dict.update(self.values, islice(items, self._most - len(self.values)))
        if rest := dict(items):
            self.many = True
            self._kinds += _kinds(rest)
        return self

    def with_more(self, cell: str, times: int) -> Profile:
        more = Profile(self._most)
        more.values, more.many, more._kinds = self.values.copy(), self.many, self._kinds.copy()
        vars(more)["kinds"] = self.kinds + _kinds({cell: times} if cell else {})
        return more.add({cell: times})

    @functools.cached_property
    def kinds(self) -> Counter[str]:
        """By "blank" (a mark such as NA), "number", "measure" (71.5%, 1:02.3), "scores" (2-1), "time" and "text"."""
        return self._kinds + _kinds(self.values)

    @property
    def filled(self) -> int:
        return self.kinds.total() - self.kinds["blank"]

    def share(self, *kinds: str) -> float:
        """Of the filled cells."""
        return sum(self.kinds[kind] for kind in kinds) / self.filled if self.filled else 0

    @property
    def is_numeric(self) -> bool:
        """Mostly: a stray word among numbers is a fault of its row, and does not make a column of text."""
        return self.share("number", "measure") >= 0.5

    @property
    def is_text(self) -> bool:
        return self.share("text") > 0.5

    @property
    def holds_durations(self) -> bool:
        """In which less is better, whatever the title."""
        return self.share("measure") > 0 and any(
            re.fullmatch(notation.DURATION, cell) for cell in self.values
        )

    @property
    def is_unique(self) -> bool:
        return max(self.values.values(), default=0) == 1

    @functools.cached_property
    def resembles(self) -> str | None:
        """What a column of numbers looks like, if that is anything but amounts."""
        values = self.values
        if self.share("number") < 1:
            return None
        if "-1" in values and set(values) <= {"0", "1", "-1"}:
            return "flags"
        if all(re.fullmatch(r"(18|19|20)\d\d", value) for value in values):
            return "years"
        if all(re.fullmatch(_STAMP, value) for value in values):
            return "times"
        if len(values) >= 8 and self.is_unique and all(map(is_whole, values)):
            return "row numbers" if max(map(int, values)) - min(map(int, values)) == len(values) - 1 else None
        return None

    def most(self, test: Callable[[str], object]) -> bool:
        """Whether more than half of the cells that were kept pass, not counting blanks."""
        passing = sum(n for cell, n in self.values.items() if test(cell))
        return 2 * passing > self.values.total() - self.kinds["blank"]

    def all(self, test: Callable[[str], object]) -> bool:
        """Whether there are values, few enough to have been kept, and each passes."""
        return bool(self.values) and not self.many and all(map(test, self.values))


def _kinds(cells: Mapping[str, int]) -> Counter[str]:
    """Whole numbers and ordinary words, of which there may be millions, are counted without a look at each."""
    kinds, text = Counter[str](), "\n" + "\n".join(cells)
    if text.isascii():
        kinds["number"] = sum(compress(cells.values(), map(str.isdigit, cells)))
    for cell in re.findall(_doubtful(text.isascii()), text):
        kinds[_kind(cell)] += cells[cell]
    kinds["text"] += sum(cells.values()) - kinds.total()
    return +kinds


@functools.cache
def _doubtful(without_digits: bool) -> str:
    """A line that `_kind` may call anything but text."""
    absent = [word for word in (*raw.BLANKS, *words.NO_SCORE) if word[:1].isalpha()]
    starts = "|".join([*(re.escape(word) + "$" for word in sorted(absent)), raw.MONTHS, raw.WEEKDAYS])
    return rf"(?ima)\n{'(?![0-9]+$)' * without_digits}(?![a-z][0-9])(?=[^a-z]|{starts})(.*)"


def _kind(cell: str) -> str:
    if is_number(cell):
        return "number"
    if hints.is_absent(cell):
        return "blank"
    if cell.isalpha():
        return "text"
    if "." in cell and re.fullmatch(notation.DURATION, cell):
        return "measure"
    if is_time(cell):
        return "time"
    if notation.two_scores(cell):
        return "scores"
    return "measure" if notation.is_measure(cell) else "text"
