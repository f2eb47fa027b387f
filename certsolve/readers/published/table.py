"""A published file: a list of names, or a table that is in order or has a rank or score column."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import groupby
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers.options import items_of, unprotected
from certsolve.readers.published.order import (
    ADVICE,
    RANKS,
    SCORES,
    Order,
    find_order,
    orders_nobody,
    title_of,
    values_of,
)
from certsolve.readers.raw import json, records, xlsx
from certsolve.readers.raw.cells import clean, is_number
from certsolve.readers.raw.delimited import split
from certsolve.readers.raw.notation import DURATION, is_measure
from certsolve.readers.raw.source import Source, open_source
from certsolve.readers.raw.table import TITLE_ROWS, Row, Table, tidy
from certsolve.readers.raw.titles import fits, key
from certsolve.readers.tables.columns import find as find_column
from certsolve.readers.tables.columns import no_such_column
from certsolve.util.text import quoted

Likeness = Callable[[str], float]
"""1 for a name of the results, down to 0 for text that is like none."""

_NUMBERED = re.compile(r"(?:[-*•] |[#=T]?(\d{1,7})(?:st|nd|rd|th|=)?[.):]? )(.+)")


class NamedTiers(NamedTuple):
    tiers: list[list[str]]
    """The names, best first, in groups that share a place."""
    how: str
    """Which columns were used."""
    warnings: list[str]
    file: str = ""
    sha256: str = ""


def read_table(path: str, likeness: Likeness, columns: str | None, ties: bool) -> NamedTiers:
    wanted = {
        role.strip(): unprotected(title)
        for role, _, title in (item.partition("=") for item in items_of(columns or ""))
    }
    if not set(wanted) <= {"name", "rank", "score", "sheet"} or not all(wanted.values()):
        raise InputError(f"--published-columns cannot use {quoted(columns)}", ADVICE)
    with open_source(path) as source:
        best: tuple[float, Table, int] | None = None
        for table in _tables(source, wanted.pop("sheet", None), as_lines=not columns):
            rows = table.head
            for column in range(min(300, max((len(row.cells) for row in rows[:50]), default=0))):
                cells = {row.at(column) for row in rows[:30]} - {""}
                titled = any(_is_name_heading(row.at(column)) for row in rows[:3])
                fit = sum(map(likeness, cells)) + 0.5 * titled
                best = (fit, table, column) if best is None or fit > best[0] else best
        if best is None:
            raise InputError(
                "it holds no names", "Give the ranking with a name on each line, the best first."
            )
        return _ranking(list(best[1].rows()), best[2], likeness, wanted, ties)._replace(
            file=source.name, sha256=source.sha256
        )


def _is_name_heading(cell: str) -> bool:
    return bool(
        key(cell)
        and fits("(common|team|club|player|model|item|candidate|entry|squad)?(name)?|key", key(cell))
    )


def _tables(source: Source, sheet: str | None, as_lines: bool) -> list[Table]:
    """The ways to read the file. Whichever has the column most like the results' names is taken."""
    if xlsx.looks_like(source):
        sheets = xlsx.sheets(source, sheet)
        if len(sheets) > 1:
            raise InputError(
                "the workbook has several sheets", "Choose one with --published-columns sheet=NAME."
            )
        return list(sheets.values())
    source.expect_text()
    if json.looks_like(source.head()):
        opened = json.JsonFile(source)
        found, document = opened.records, opened.document
        values = [value for _, value in found()] if document is None else []
        names = values if document is None else document.get("ranking")
        if isinstance(names, list) and all(isinstance(name, str) for name in names):
            return [Table.of([(i, [name]) for i, name in enumerate(names, 1)])]
        if (
            len(values) == 1
            and isinstance(values[0], dict)
            and all(is_number(str(v)) for v in values[0].values())
        ):
            return [Table.of([(i, list(item)) for i, item in enumerate(values[0].items(), 1)])]
        return [records.table_of(found)]
    lines = [(i, clean(line)) for i, line in enumerate(re.split("\r\n?|\n", source.text()), 1)]
    numbered = [
        (i, tidy(m.groups("")) if (m := _NUMBERED.fullmatch(line)) else ["", line]) for i, line in lines
    ]
    plain = [Table.of([(i, [line]) for i, line in lines]), Table.of(numbered)] if as_lines else []
    table = split(source, None)
    if table.delimiter != " ":
        return [table, *plain]
    # Spaces part cells only if that leaves one word beside numbers. "Stoke City" must not become "Stoke".
    one_word = all(
        sum(not is_number(cell) for cell in row.cells) == 1 < len(row.cells) for row in table.head[1:]
    )
    return [*plain, table] if one_word or not plain else plain


def _result_columns(row: Row, below: list[Row], column: int, likeness: Likeness) -> set[int]:
    """If this is a cross-table's header, the columns that it gives to opponents: by name, or numbered from 1."""
    if len(row.cells) < len(below) - 1 or len(below) < 2:
        return set()
    named = {i for i, cell in enumerate(row.cells) if i != column and cell and likeness(cell) == 1}
    if len(named) >= max(2, len(below) - 1) and not all(is_number(row.cells[i]) for i in named):
        return named
    for first in (0, 1):
        numbers = [str(first + i) for i in range(len(below))]
        for i in (i for i, cell in enumerate(row.cells) if i > column and cell == numbers[0]):
            if row.cells[i : i + len(below)] == numbers:
                return set(range(i, i + len(below)))
    return set()


def _is_figure(cell: str) -> bool:
    return is_measure(cell) or re.fullmatch(DURATION, cell, re.ASCII) is not None


def _header(rows: list[Row], column: int, likeness: Likeness) -> tuple[list[str], list[Row], set[int]]:
    """Its titles, the rows below it, and the columns of single results."""
    for i, row in enumerate(rows[:TITLE_ROWS]):
        if likeness(row.at(column)) == 1:
            break
        if results := _result_columns(row, rows[i + 1 :], column, likeness):
            return row.cells, rows[i + 1 :], results

    def is_known(row: Row) -> bool:
        orders = set(map(key, row.cells)) & {*RANKS, *SCORES}
        return _is_name_heading(row.at(column)) or bool(orders)

    def is_header(row: Row) -> bool:
        over_numbers = any(
            c and not _is_figure(c) and _is_figure(rows[-1].at(i)) for i, c in enumerate(row.cells)
        )
        # A title may be a number, such as a year, but then the row does not start as the others do.
        titled = _is_name_heading(row.at(column)) and row is rows[0]
        unlike = likeness(row.at(column)) < 1 and (titled or not any(map(is_number, row.cells)))
        return unlike and (is_known(row) or over_numbers) and len(row.cells) > column

    found = [i for i, row in enumerate(rows[:TITLE_ROWS]) if is_header(row) and i + 1 < len(rows)]
    if not found or any(likeness(row.at(column)) == 1 for row in rows[: found[-1]]):
        return [], rows, set()
    # Of several, such as titles with a row of units below them, the last whose name column is known counts.
    at = max(found, key=lambda i: (_is_name_heading(rows[i].at(column)), is_known(rows[i]), i))
    return rows[at].cells, rows[found[-1] + 1 :], set()


def _ranking(
    rows: list[Row], column: int, likeness: Likeness, wanted: dict[str, str], ties: bool
) -> NamedTiers:
    titles, rows, results = _header(rows, column, likeness)
    chosen = {}
    for role, title in wanted.items():
        if (found := (titles.index(title) if title in titles else find_column(titles, title))) is None:
            raise no_such_column(title, titles)
        chosen[role] = found
    column = chosen.pop("name", column)
    for row in rows:
        if not row.at(column):
            raise InputError("a name is missing", "Fill it in, or delete the row.", line=row.line)
    order = Order(*next(iter(chosen.items()))) if chosen else find_order(rows, titles, {column, *results})
    how = f"names from {title_of(titles, column)}, " if titles else "names "
    names, warnings = [row.at(column) for row in rows], [order.warning] if order.warning else []
    if order.column is None:
        how += "in the file's order" + (order.remark and f", {order.remark}")
        return NamedTiers([[name] for name in names], how, warnings)
    values, by = values_of(rows, order.column, order.role), title_of(titles, order.column)
    keyed = sorted(zip(values, names, strict=True), reverse=order.role == "score")
    tiers = [[name for _, name in tied] for _, tied in groupby(keyed, lambda pair: pair[0])]
    if len(tiers) == 1 < len(names) and not ties:
        raise orders_nobody(f"all have {quoted(rows[0].at(order.column))} in {by}")
    if order.role == "rank" and not chosen and values.count(0) > 1 and 1 in values:
        warnings.append(
            f"{values.count(0):,} names have 0 in {by}, and were put first. If 0 means unranked, delete their rows."
        )
    return NamedTiers(
        tiers, f"{how}by {by}, {'highest' if order.role == 'score' else 'lowest'} first", warnings
    )
