"""Square matrices, with or without names: a row beats its column, and the diagonal is ignored."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.cells import is_blank, is_number, number
from certsolve.readers.columns import TITLE_ROWS, body
from certsolve.readers.table import Row, Table
from certsolve.readers.tally import Tally
from certsolve.text import counted, listed, quoted

_TOTALS = ("total", "totals", "sum", "grand total")


class Grid(NamedTuple):
    """Where a matrix stands in a table."""

    after: int
    """The last line above its first row."""
    names: list[str]
    """Of its columns."""
    name_column: int | None
    """Where the rows have their names, if they do. The numbers start in the next column."""


def _numeric(cells: Sequence[str]) -> bool:
    return all(is_blank(cell) or is_number(cell) for cell in cells)


def _empty_diagonal(rows: Sequence[Row]) -> bool:
    return all(is_blank(row.at(i)) or not row.at(i).strip("0.,") for i, row in enumerate(rows))


def find_named(table: Table) -> Grid | None:
    """A header whose names come back at the start of the rows."""
    for at, header in enumerate(table.head[:TITLE_ROWS]):
        below = table.head[at + 1 :]
        for column in (0, 1):
            row_names = [row.at(column) for row in below]
            no_corner = column == 0 and any(len(row.cells) == len(header.cells) + 1 for row in below)
            no_corner = no_corner and header.at(0) in row_names
            names = header.cells[0 if no_corner else column + 1 :]
            matched = len(set(row_names) & set(names))
            if len(names) < 2 or matched < max(2, len(below) / 2) or (not no_corner and is_number(header.at(column))):
                continue
            if no_corner and _numeric(names):
                continue
            if sum(_numeric(row.cells[column + 1 :]) for row in below) >= len(below) / 2 or len(names) > 3:
                return Grid(header.line, names, column)
    return None


def find_bare(table: Table, tally: Tally) -> Grid | None:
    """A square of numbers, perhaps below a row of names. Three columns or fewer may be an arc list."""
    rows = body(table)
    names = None if _numeric(rows[0].cells) else rows[0].cells
    rows = rows[1:] if names else rows
    if not rows or not all(_numeric(row.cells) for row in rows[:3]):
        return None
    size = len(names) if names else max(len(row.cells) for row in rows)
    if table.complete and not names and size == len(rows) - 1 >= 2 and _empty_diagonal(rows):
        size = len(rows) if size > 3 or not rows[0].at(0) else size  # the last column is all blank
    if tally.options.format != "matrix":
        if size != len(rows) if table.complete else size < len(rows):
            return None
        if size <= 3 and not _empty_diagonal(rows):
            return None
        if size <= 3 and all(is_number(row.at(i)) for row in rows for i in (0, 1)):
            chosen, other = ("an arc list", "matrix") if size == 2 and not names else ("a matrix", "pairs")
            tally.warn(f"This could be a matrix or an arc list. It was read as {chosen}: see --format {other}.")
            if other == "matrix":
                return None
    return Grid(rows[0].line - 1, names or [str(i + 1) for i in range(size)], None)


def read_matrix(table: Table, grid: Grid, tally: Tally) -> None:
    tally.reading.layout = "a matrix (row beats column)"
    names = grid.names
    limits.at_most(len(names), limits.NAMES, "names")
    if repeated := [name for name, times in Counter(names).items() if times > 1 or not name]:
        cause = f"two columns are named {quoted(repeated[0])}" if repeated[0] else "a column has no name"
        raise InputError(cause, "Give each column a name of its own.", line=grid.after)
    columns = [None if name.lower() in _TOTALS else tally.vertex(name) for name in names]
    if None in columns:
        tally.warn("The column of totals was not read.")
    waiting = {name: v for name, v in zip(names, columns, strict=True) if v is not None}
    with table.rows(grid.after) as rows:
        for row in rows:
            try:
                _read_row(row, grid, columns, waiting, table.decimal_comma, tally)
            except InputError as error:
                raise error.at(row.line) from None
    if waiting:
        cause = f"the matrix has no row for {listed([quoted(name) for name in waiting])}"
        raise InputError(cause, "Rows and columns need the same names.", line=grid.after or None)
    tally.reweigh_totals("the entries")


def _read_row(
    row: Row, grid: Grid, columns: list[int | None], waiting: dict[str, int], decimal_comma: bool, tally: Tally
) -> None:
    start = 0 if grid.name_column is None else grid.name_column + 1
    name = next(iter(waiting), "") if grid.name_column is None else row.at(grid.name_column)
    if name.lower() in _TOTALS or row.cells[start:] == grid.names != [] and name not in waiting:
        tally.reading.skip("totals or a repeated header")
        return
    if name not in waiting:
        if len(row.cells) == 1 and not waiting:
            tally.warn(f"Line {row.line} stands below the matrix, and was not read.")
            tally.reading.skip("below the table")
            return
        fault = "comes twice" if name in grid.names else "has no column"
        cause = f"the row {quoted(name)} {fault}" if name else "the matrix has more rows than columns"
        raise InputError(cause, "Rows and columns need the same names, each once.")
    u, cells = waiting.pop(name), row.cells[start:]
    if len(cells) > len(columns):
        cause = f"the row has {counted(len(cells), 'number')} for {counted(len(columns), 'column')}"
        raise InputError(cause, "Put quotes round a number that contains the separator.")
    for v, cell in zip(columns, cells, strict=False):
        if cell != "0" and v is not None and v != u and not is_blank(cell):
            if weight := number(cell, "weight", decimal_comma):
                tally.add(u, v, weight)
    tally.reading.used += 1
