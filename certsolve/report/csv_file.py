"""`--csv`: a row for each name, for a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from typing import Any

from certsolve.answers.solved import Solved
from certsolve.model.stored import outline
from certsolve.report.columns import Columns
from certsolve.util.spreadsheet import never_converted
from certsolve.util.text import exact, printable


def _cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Fraction) and "/" not in (text := exact(value)):
        return text
    if isinstance(value, Fraction | float):  # a spreadsheet would take 1/3 for a date
        return f"{float(value):.15g}"
    return "" if value is None else str(value)


def as_csv(columns: Mapping[str, Sequence[Any]], texts: Collection[str]) -> bytes:
    """`texts` are the columns of the user's own words. The byte order mark is what makes Excel read UTF-8."""
    cells = [
        map(never_converted, map(printable, values)) if title in texts else map(_cell, values)
        for title, values in columns.items()
    ]
    writer = csv.writer(text := io.StringIO())
    writer.writerow(columns)
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue().encode("utf-8-sig")


def ranking_csv(result: Solved, columns: Columns) -> bytes:
    names = [result.instance.vertices[v] for v in outline(result).ranking]
    return as_csv(columns | {"name": names}, ["name"])
