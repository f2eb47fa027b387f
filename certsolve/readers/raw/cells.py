"""One cell of text, as a name or as an exact number."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Iterable
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.util.text import Exact, quoted

# Not str.split: it would also cut at U+0085, which real names contain.
_SPACES = re.compile("[ \t\r\n\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]+")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_NUMBER = re.compile(r"([+\-−]?)(?=[.,]?\d)(\d*)(?:([.,])(\d*))?(?:[eE]([+-]?\d+))?", re.ASCII)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?: \d{3})+(?:[.,]\d+)?|(?:,\d{3})+\.\d+|(?:,\d{3}){2,})", re.ASCII)
_GROUPED_BY_DOTS = re.compile(r"[1-9]\d{0,2}(?:(?:\.\d{3})+,\d+|(?:\.\d{3}){2,})", re.ASCII)
_THOUSANDS_OR_DECIMALS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
MONTHS, WEEKDAYS = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", "mon|tue|wed|thu|fri|sat|sun"
_MONTH = rf"(?:{MONTHS})[a-z]{{0,6}}\.?"
_CLOCK = r"\d\d?:\d\d(?::\d\d(?:\.\d+)?)?"
_TIME = (
    rf"(?i)(?:\(?(?:{WEEKDAYS})[a-z]*\)?,? )?"
    r"(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
    rf"|{_MONTH}[ /]\d\d?,? \d{{4}}|\d\d?[- ]{_MONTH}[- ]\d{{2,4}})(?:[T ,-]+{_CLOCK}.*)?"
    rf"|\d\d?:\d\d:\d\d(?:\.\d+)?|{_CLOCK} ?[ap]m?"
)
_NARROW = str.maketrans("０１２３４５６７８９．", "0123456789.")

BLANKS = frozenset(["", "-", "--", "---", "–", "—", "x", "×", "*", ".", "na", "n/a", "#n/a", "nan", "null"])
"""What people put in a cell that holds no number, in lower case."""


@functools.lru_cache(maxsize=2**14)
def _cleaned(cell: str) -> str:
    return unicodedata.normalize("NFC", _SPACES.sub(" ", _INVISIBLE.sub("", cell)).strip(" "))


def clean(cell: str) -> str:
    """The cell without stray or invisible spaces, and with its accents composed."""
    if cell.isascii() and (
        cell.isalnum() or (cell.isprintable() and "  " not in cell and cell.strip() == cell)
    ):
        return cell
    return _cleaned(cell) if len(cell) < 200 else _cleaned.__wrapped__(cell)


def are_clean(cells: Iterable[str]) -> bool:
    """A quick test of many cells. It may say no to clean ones, but never yes to any that `clean` would change."""
    text = f" {' '.join(cells)} "
    return "  " not in text and text.isprintable() and (text.isascii() or clean(text) == text[1:-1])


def as_declared(cell: str) -> str:
    """A name that a file states only once. It needs no matching, so its inner spaces stay as they are spelt."""
    kept = _SPACES.sub(lambda run: " " * len(run[0]), cell := _INVISIBLE.sub("", cell))
    start, end = len(kept) - len(kept.lstrip(" ")), len(kept.rstrip(" "))
    return unicodedata.normalize("NFC", cell[start:end])


def is_blank(cell: str) -> bool:
    return cell.lower() in BLANKS


def is_empty(cell: str) -> bool:
    """Blank, or signs alone that hold a place, as in ... or ?-?."""
    return cell.lower() in BLANKS or not cell.strip("-:–—?*.… ")


def is_number(cell: str) -> bool:
    if cell.isascii() and cell.replace(".", "", 1).isdigit():
        return True
    return not cell[:1].isalpha() and _NUMBER.fullmatch(_ungrouped(cell)) is not None


def is_time(cell: str) -> bool:
    """Whether the cell is a date or a time of day, as people and programs write them.

    >>> [is_time(cell) for cell in ("2051-01-31T10:00", "31/1/51", "Tue Oct 29 2051", "7:00 pm", "2-1", "May")]
    [True, True, True, True, False, False]
    """
    return len(cell) < 50 and re.fullmatch(_TIME, cell) is not None


def is_whole(cell: str) -> bool:
    """Whether the cell is a plain run of digits, short enough to be a count."""
    return cell.isascii() and cell.isdigit() and len(cell) <= limits.DIGITS


def may_be_grouped(cell: str) -> bool:
    """Whether a cell is like 1.234 or 1,234, which half the world reads as over a thousand."""
    return _THOUSANDS_OR_DECIMALS.fullmatch(cell) is not None


def _ungrouped(cell: str) -> str:
    """Drop the marks between thousands, where they can be nothing else, and narrow any wide digits."""
    cell = cell.translate(_NARROW)
    if _GROUPED.fullmatch(cell):
        return cell.replace(" " if " " in cell else ",", "")
    return cell.replace(".", "") if _GROUPED_BY_DOTS.fullmatch(cell) else cell


def number(cell: str, what: str = "weight", decimal_comma: bool = False) -> Exact:
    """A non-negative number, read exactly. `decimal_comma` settles what 1,234 means.

    >>> number("0.1") + number("0,2"), number("2.0"), number("1e3")
    (Fraction(3, 10), 2, 1000)
    """
    if is_whole(cell):
        return int(cell)
    if ("." if decimal_comma else ",") in cell and _THOUSANDS_OR_DECIMALS.fullmatch(cell):
        decimal = cell.replace(".", ",") if decimal_comma else cell.replace(",", ".")
        cause = f"the mark in the {what} {quoted(cell)} may stand for thousands or decimals"
        raise InputError(cause, f"Write {re.sub('[.,]', '', cell)} or {decimal}.")
    found = _NUMBER.fullmatch(_ungrouped(cell))
    if not found:
        infinite = cell.lower().lstrip("+-") in ("inf", "infinity", "∞")
        fault = "infinite" if infinite else "not a number"
        cause = f"the {what} {quoted(cell)} is {fault}" if cell else f"the {what} is missing"
        advice = 'To force an order, use --require "A>B".' if infinite else "Write a number such as 3 or 2.5."
        raise InputError(cause, advice)
    sign, whole, _, decimals, exponent = found.groups("")
    if len(cell) > 2 * limits.DIGITS or abs(int(exponent or 0)) > limits.DIGITS:
        cause = f"the {what} {quoted(cell)} goes past the limit of {limits.DIGITS} digits"
        raise InputError(cause, "Round it.")
    digits, shift = int(whole + decimals), int(exponent or 0) - len(decimals)
    if digits and sign not in ("", "+"):
        advice = "Use 0 or more. To state the opposite result, swap the two names."
        raise InputError(f"the {what} {quoted(cell)} is negative", advice)
    value = Fraction(digits * 10 ** max(shift, 0), 10 ** max(-shift, 0))
    return value.numerator if value.denominator == 1 else value


def signed_number(cell: str, decimal_comma: bool, what: str = "score") -> Exact:
    negative = cell.startswith(("-", "−")) and is_number(cell)
    return -number(cell[1:], what, decimal_comma) if negative else number(cell, what, decimal_comma)
