"""What one cell or one title suggests, by the lists in `words`."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Sequence

from certsolve.errors import InputError
from certsolve.readers.raw.cells import is_empty, is_number, number
from certsolve.readers.raw.titles import fits, key, split
from certsolve.readers.tables.guess import words

_PLACE = (
    r"(?:(?:rank(?:ed)?|choice|preference|place|no\.?) ?#?|[#=tp]-? ?)?(\d{1,9})(?:\.0+|st|nd|rd|th|[.=°º]|[-–]\d+)?"
    r"(?: ?(?:choice|preference|place|rank))?(?: ?(?:\(.*\)|[-–:=] \D.*))?"
)


def preference(patterns: Sequence[str], text: str) -> int | None:
    """The first of some patterns, the likeliest first, that the text fits."""
    return next((i for i, pattern in enumerate(patterns) if fits(pattern, text)), None)


def common_start(texts: Sequence[str]) -> str:
    low, high = min(texts), max(texts)
    return low[: next((i for i, (a, b) in enumerate(zip(low, high, strict=False)) if a != b), len(low))]


def is_irrelevant(title: str) -> bool:
    """Whole words only: David and Madrid are no ids."""
    return fits(words.IRRELEVANT, key(title)) or any(fits(words.NO_AMOUNT, word) for word in split(title))


def is_counting(cell: str) -> bool:
    """A whole number, however a spreadsheet spells it."""
    return is_number(cell) and place(cell) is not None


def is_half(cell: str) -> bool:
    return re.fullmatch(r"½|1/2|0?[.,]50*", cell) is not None


@functools.lru_cache(maxsize=2**12)
def is_draw(cell: str) -> bool:
    return fits(words.DRAW, key(cell)) or cell == "=" or is_half(cell)


@functools.lru_cache(maxsize=2**12)
def is_bye(cell: str) -> bool:
    return 2 < len(cell) < 30 and fits(words.BYE, cell.lower())


def is_absent(cell: str) -> bool:
    """Whether it stands where a rank or a score is missing."""
    return is_empty(cell) or cell.lower() in words.NO_SCORE


@functools.lru_cache(maxsize=2**12)
def place(cell: str) -> int | None:
    """
    >>> [place(cell) for cell in ("3", "3rd", "T3", "3.0", "Third choice", "3 (worst)", "DNF", "2.5")]
    [3, 3, 3, 3, 3, 3, None, None]
    """
    if (is_number(cell) and not cell.isascii()) or re.fullmatch(r"\d(\.\d{1,20})?[eE]\+?0?\d", cell):
        with contextlib.suppress(InputError):
            return value if isinstance(value := number(cell), int) else None
    first, space, rest = cell.lower().partition(" ")
    if first in words.ORDINALS:
        first = str(words.ORDINALS.index(first) + 1)
    found = re.fullmatch(_PLACE, first + space + rest, re.ASCII) if len(cell) < 100 else None
    return int(found[1]) if found else None
