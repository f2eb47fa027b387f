"""Laying out plain text for a terminal or a pipe."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import repeat

from certsolve.util.text import printable

_WIDEST = 48
"""A longer cell is shown whole, but does not widen its column."""


def width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def table(rows: Sequence[Sequence[str]], align: str) -> list[str]:
    """Rows in columns, where `align` has < or > for each column. Control characters are spelt out."""
    return table_of_columns(list(zip(*rows, strict=True)), align)


def table_of_columns(columns: Sequence[Sequence[str]], align: str) -> list[str]:
    """The same, from a list for each column."""
    padded = [_padded(column, side) for column, side in zip(columns, align, strict=True)]
    return list(map(str.rstrip, map("  ".join, zip(repeat(""), *padded, strict=False))))


def _padded(cells: Sequence[str], side: str) -> Iterator[str]:
    pad, text = str.ljust if side == "<" else str.rjust, "".join(cells)
    if text.isascii() and text.isprintable():
        return map(pad, cells, repeat(min(_WIDEST, max(map(len, cells)))))
    shown = list(map(printable, cells))
    widths = list(map(width, shown))
    room = min(_WIDEST, max(widths))
    return (pad(cell, len(cell) + room - own) for cell, own in zip(shown, widths, strict=True))
