"""What became of each item of a batch, and summary.csv."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal

from certsolve.errors import InputError
from certsolve.util.files import write_atomically
from certsolve.util.spreadsheet import never_a_formula
from certsolve.util.text import Exact, exact, printable

COLUMNS = (
    *("input", "group", "status", "names", "upper_bound", "lower_bound", "first"),
    *("seconds", "reused", "certificate", "message"),
)


@dataclass(frozen=True)
class BatchItem:
    """One input of a batch, or one group in it. The figures are None unless it has a certificate."""

    input: str
    group: str | None = None
    status: Literal["optimal", "gap", "error", "not started"] = "not started"
    certificate: Path | None = None
    names: int | None = None
    upper_bound: Exact | None = None
    lower_bound: Exact | None = None
    first: str | None = None
    """The name at the top of the ranking, or those that share it, joined by " = "."""
    seconds: float | None = None
    reused: bool = False
    """Whether an earlier run had proven it."""
    warnings: tuple[str, ...] = ()
    error: InputError | None = None


def as_cell(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | Fraction):
        text = exact(value)
        return f"'{text}" if "/" in text else text  # which a spreadsheet would take for a date
    if isinstance(value, float):
        return f"{value:.3f}"
    return (
        ""
        if value is None
        else never_a_formula(printable(value.name if isinstance(value, Path) else str(value)))
    )


def write_summary(path: Path, items: Iterable[BatchItem]) -> None:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for item in items:
        values = {**vars(item), "message": item.error or " ".join(item.warnings)}
        writer.writerow(as_cell(values[column]) for column in COLUMNS)
    write_atomically(path, text.getvalue().encode())


def listed_certificates(path: Path) -> dict[str, tuple[str, str]]:
    """From an earlier summary, if there is one: each certificate's input and group, as cells."""
    try:
        with path.open(encoding="utf-8-sig", newline="") as stream:
            return {row["certificate"]: (row["input"], row["group"]) for row in csv.DictReader(stream)}
    except (OSError, UnicodeError, KeyError, csv.Error):
        return {}
