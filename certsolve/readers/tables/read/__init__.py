"""A spec and rows to arcs. Nothing here knows a word of any header, and no row changes how another is read."""

from __future__ import annotations

import importlib

from certsolve.readers.builder import Builder
from certsolve.readers.raw.table import MARKS, Table
from certsolve.readers.tables.read.places import read_places
from certsolve.readers.tables.read.sheet import Sheet
from certsolve.readers.tables.spec import Spec

_MODULES = {"pairs": "pairs", "matrix": "grids", "crosstable": "grids", "long": "long"}
"""Each has a function such as `read_pairs`. The other layouts are in `ballots`."""


def read_rows(spec: Spec, table: Table, builder: Builder) -> None:
    sheet, reading = Sheet(spec, table), builder.reading
    module = importlib.import_module(f"{__name__}.{_MODULES.get(spec.format or '', 'ballots')}")
    builder.spec, reading.layout_code = spec, spec.format or ""
    reading.explicit |= spec.explicit
    reading.columns = {role: sheet.title(*found) for role, found in sheet.roles.items()}
    builder.heeded |= {"columns", "header", "ignore", "where"}
    getattr(module, f"read_{spec.format}")(sheet, builder)
    if builder.places is not None:
        read_places(sheet, builder)
    for reason, count in sheet.passed_over.items():
        reading.skip(reason, count)
    for row in (row for row in table.head if row.line < sheet.top):
        reading.skip("above the table")
        if sum(map(bool, row.cells)) >= sheet.width > 1 and not row.cells[0].startswith(MARKS):
            builder.warn_once("above-header", f"Line {row.line} stands above the header, and was not read.")
    for doubt in table.doubts:
        builder.warn(*doubt)
