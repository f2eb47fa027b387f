"""Names and exact numbers as text."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from fractions import Fraction

Exact = int | Fraction

_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in Persian, in Indic scripts and in emoji


def printable(text: str) -> str:
    r"""Someone else's text with control characters spelt out, so that a terminal cannot obey it.

    >>> print(printable("Zoë\x1b[2J"))
    Zoë\x1b[2J
    """
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c in _JOINERS or unicodedata.category(c) == "Zs" else ascii(c)[1:-1]
        for c in text
    )


def quoted(value: object) -> str:
    """A value as a message cites it: in quotes, short and printable."""
    text = str(value)
    return f'"{printable(text[:60])}{"…" if len(text) > 60 else ""}"'


def listed(items: Sequence[str], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")


def counted(count: int, noun: str) -> str:
    """A count with its noun, in the plural where that is due."""
    return f"{count:,} {noun if count == 1 else plural(noun)}"


def plural(noun: str) -> str:
    """
    >>> [plural(noun) for noun in ("name", "match", "majority", "day")]
    ['names', 'matches', 'majorities', 'days']
    """
    if noun.endswith("y") and noun[-2:-1] not in "aeiou":
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith("ch") else "s")


def in_units(value: int, scale: int) -> Exact:
    """value/scale, as an int where that is whole."""
    return value // scale if value % scale == 0 else Fraction(value, scale)


def decimal_places(denominator: int) -> int | None:
    """The least k for which 10^k is a multiple of the denominator, if there is one."""
    return next((k for k in range(denominator.bit_length()) if 10**k % denominator == 0), None)


def exact(value: Exact) -> str:
    """A non-negative number with nothing rounded: a decimal where one exists, or else a fraction.

    >>> exact(Fraction(3, 10)), exact(Fraction(1, 3)), exact(7)
    ('0.3', '1/3', '7')
    """
    places = decimal_places(value.denominator)
    if not places:
        return str(value)
    whole, rest = divmod(int(value * 10**places), 10**places)
    return f"{whole}.{rest:0{places}d}"
