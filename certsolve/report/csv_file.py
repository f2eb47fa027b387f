"""`--csv`: a row for each name, for a spreadsheet."""

from __future__ import annotations

import csv
import io
from fractions import Fraction
from pathlib import Path

from certsolve.report.columns import Columns
from certsolve.util.files import write_atomically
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


def write_csv(path: str, columns: Columns, names: list[str]) -> None:
    """The byte order mark is what makes Excel read UTF-8."""
    cells = {title: map(_cell, values) for title, values in columns.items()}
    cells["name"] = map(never_converted, map(printable, names))
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(cells)
    writer.writerows(zip(*cells.values(), strict=True))
    write_atomically(Path(path), text.getvalue().encode("utf-8-sig"))
