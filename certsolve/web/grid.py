"""The first rows of a table, with the role of each column and the meaning of each code."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.readers.options import items_of
from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.rows import Rows, titles_in
from certsolve.readers.raw.table import TITLE_ROWS, Row, Table
from certsolve.readers.tables import columns
from certsolve.readers.tables.spec import own_words, plain
from certsolve.web.doubts import is_of_a_row
from certsolve.web.reading import Read

_ROWS, _COLUMNS = 5, 300


class Column(NamedTuple):
    title: str
    reference: str
    role: str
    cells: list[str]


def _header(table: Table, wanted: object) -> Row:
    """Where nothing says, the first row that is full and has no numbers."""
    rows, width = table.head[:TITLE_ROWS], max(len(row.cells) for row in table.head)
    if table.keyed:
        return rows[0]
    if wanted is not None:
        found = (titles_in(row) for row in (*table.comments, *rows) if str(row.line) == str(wanted))
        return next(found, Row(0, []))
    top = next((row for row in rows if 2 * len(row.cells) > width), rows[0])
    return Row(0, []) if any(map(is_number, top.cells)) else top


def grid_of(read: Read, table: Table, stated: Mapping[str, Any]) -> dict[str, Any]:
    """`stated` is the spec, or the options where there is none."""
    header = _header(table, stated.get("header"))
    body = table.head[1:] if table.keyed else [row for row in table.head if row.line > header.line]
    rows, roles = Rows(table, header, max(len(row.cells) for row in [header, *body])), dict[int, str]()
    wanted = stated.get("columns") or {}
    wanted = (
        wanted if isinstance(wanted, dict) else dict(item.partition("=")[::2] for item in items_of(wanted))
    )
    located = {
        role: title for role, title in read.builder.reading.columns.items() if role in ("file", "line")
    }
    lists = {
        role: stated[role]
        for role in ("use", "lower")[: 1 + (stated.get("format") == "scores")]
        if role in stated
    }
    for role, text in (located | wanted | lists).items():
        with contextlib.suppress(InputError):
            roles |= dict.fromkeys((columns.several if role in lists else columns.joined)(rows, text), role)
    shown = [
        Column(
            rows.title(i), columns.reference(rows, i), roles.get(i, ""), [row.at(i) for row in body[:_ROWS]]
        )
        for i in range(min(rows.width, _COLUMNS))
    ]
    lines = (
        {}
        if table.keyed
        else {str(row.line): f"line {row.line}" for row in [header, *table.head[:10]] if row.line}
    )
    return {
        "columns": shown,
        "is_whole": rows.width <= _COLUMNS,
        "header": str(header.line or "none"),
        "headers": lines and dict(sorted(lines.items(), key=lambda item: int(item[0]))) | {"none": "no line"},
        "codes": _codes(read, stated, roles, header) if stated.get("format", "pairs") == "pairs" else {},
    }


def _codes(read: Read, stated: Mapping[str, Any], roles: Mapping[int, str], header: Row) -> dict[str, str]:
    """Each cell that says who won, with its meaning."""
    at = next((i for i, role in roles.items() if role == "result"), None)
    known = {**stated.get("codes", {}).get("score", {}), **stated.get("codes", {}).get("result", {})}
    with contextlib.suppress(InputError):
        known = known | own_words(stated.get("results"))
    cells = (
        []
        if at is None or stated.get("by_name")
        else [c for c in read.codes.get(at, []) if c != header.at(at)]
    )
    if read.error and "--results" in read.error.advice and is_of_a_row(read.error):
        cells += re.findall(r'"([^"]*)"', read.error.cause)[:1]
    meanings = {plain(cell): "skip" if own == "blank" else own for cell, own in known.items()}
    spelt = {plain(cell): cell for cell in (*known, *(cells if read.error or not known else ()))}
    return {cell: meanings.get(key, "") for key, cell in sorted(spelt.items())}
