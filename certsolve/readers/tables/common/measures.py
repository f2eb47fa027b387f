"""What a cell says of one entrant: a score with its trimmings, or a place."""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.readers.raw.cells import is_blank, is_number, number
from certsolve.readers.raw.table import Table
from certsolve.readers.tables import words

Measure = int | Fraction | Decimal
"""All are exact, and they compare with each other. A Decimal is much the quickest to make and to sort."""

_DURATION = r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:\.\d{1,9})?)"
_PLACE = (
    r"(?:(?:rank(?:ed)?|choice|preference|place|no\.?) ?#?|[#=tp]-? ?)?(\d{1,9})(?:\.0+|st|nd|rd|th|[.=°º]|[-–]\d+)?"
    r"(?: ?(?:choice|preference|place|rank))?(?: ?(?:\(.*\)|[-–:=] \D.*))?"
)


def is_absent(cell: str) -> bool:
    return is_blank(cell) or cell.lower() in words.NO_OPINION or cell.lower() in words.NO_SCORE


def bare(cell: str) -> str:
    """Without a currency or per cent sign, an error margin, emphasis or a footnote's mark."""
    return re.split(r"[±(]|\+/?-", cell)[0].strip("%*†‡$€£ ") or cell


def is_measure(cell: str) -> bool:
    return is_number(bare(cell))


def measure(cell: str, table: Table) -> Measure | None:
    """A score, or None for a blank. A time such as 1:23.4 is its seconds."""
    if cell.isdigit():
        return table.number(cell, "score")
    whole, _, decimals = cell.partition(".")
    if cell.isascii() and whole.isdigit() and decimals.isdigit() and len(cell) < 50:
        if whole == "0" or len(decimals) != 3:  # 1.234 may be over a thousand
            return Decimal(cell)
    if is_absent(cell):
        return None
    if time := re.fullmatch(_DURATION, cell, re.ASCII):
        return 3600 * int(time[1] or 0) + 60 * int(time[2]) + Fraction(time[3])
    return table.number(bare(cell), "score", signed=True)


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


def are_durations(cells: Mapping[str, int]) -> bool:
    """Whether most cells are like 1:23.4 or a number of seconds."""
    timed = sum(n for cell, n in cells.items() if is_number(cell) or re.fullmatch(_DURATION, cell, re.ASCII))
    return 2 * timed > sum(cells.values())
