"""Reading part of a table: the rows that pass --where, or each group of them that agrees in a column."""

from __future__ import annotations

import functools
import itertools
from collections import defaultdict
from collections.abc import Callable, Iterator

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.filters import Condition
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.rows import Rows
from certsolve.readers.raw.spool import Spool, Ticket
from certsolve.readers.raw.table import Chunk, Table, chunked
from certsolve.readers.tables import columns
from certsolve.util.text import quoted

_ROWS_HELD = 50_000


def read_parts(rows: Rows, whole: Builder, read: Callable[[Table, Builder], None]) -> None:
    conditions = [Condition(text) for text in whole.options.where or ()]
    passing, table = _Passing(rows, conditions, bool(whole.options.skip_bad_rows)), rows.table
    lined = (row for lines, cells in table.chunks() for row in zip(lines, cells, strict=True))
    above = list(itertools.takewhile(lambda row: row[0] <= rows.header.line, lined))

    def part(chunks: Callable[[], Iterator[Chunk]]) -> Table:
        """With the header and whatever stands over it."""
        return table.part(lambda: itertools.chain(chunked(above), chunks()))

    if conditions and not any(passing.chunks()):
        raise InputError("no row passes --where", "Look at its spelling, and at the file's values.")
    for condition in (each for each in conditions if each.excludes):
        if all(condition.passes(cell) for (cell,), _ in rows.distinct(columns.one(rows, condition.column))):
            whole.warn("idle-filter", f"--where {quoted(condition.text)} leaves out no row.")
    if whole.by is None:
        read(part(passing.chunks), whole)
        return whole.reading.skip("left out by --where", passing.left_out) if passing.left_out else None
    spool, whole.groups = Spool(), {}
    groups = _grouped(passing.chunks(), columns.one(rows, whole.by), spool)
    for value, tickets in groups.items():
        group = whole.groups[value] = whole.fork()
        try:
            read(part(functools.partial(spool.get, tickets)), group)
        except InputError as error:
            whole.groups[value] = error
    return _refuse_odd_ones(whole.groups, {value: sum(size for _, size in groups[value]) for value in groups})


class _Passing:
    def __init__(self, rows: Rows, conditions: list[Condition], skip_bad_rows: bool) -> None:
        self._rows, self._skip_bad_rows = rows, skip_bad_rows
        self._tests = [(columns.one(rows, condition.column), condition.passes) for condition in conditions]
        self.left_out = 0

    def chunks(self) -> Iterator[Chunk]:
        left_out = 0
        for lines, rows in self._rows.chunks():
            kept = list(map(self._passes, lines, rows)) if self._tests else [True] * len(rows)
            left_out += sum(not keep and any(row) for keep, row in zip(kept, rows, strict=True))
            if any(kept):
                yield list(itertools.compress(lines, kept)), list(itertools.compress(rows, kept))
        self.left_out = left_out

    def _passes(self, line: int, row: list[str]) -> bool:
        try:
            return all(passes(row[column] if column < len(row) else "") for column, passes in self._tests)
        except InputError as error:
            if self._skip_bad_rows or len(set(filter(None, row))) == 1:  # a divider
                return False
            raise error.at(line) from None


def _grouped(chunks: Iterator[Chunk], column: int, spool: Spool) -> dict[str, list[Ticket]]:
    groups: dict[str, list[Ticket]] = {}
    held, count = defaultdict[str, tuple[list[int], list[list[str]]]](lambda: ([], [])), 0
    for lines, rows in itertools.chain(chunks, [([], [])]):
        for line, row in zip(lines, rows, strict=True):
            if (value := clean(row[column]) if column < len(row) else "") or any(row):
                held[value][0].append(line)
                held[value][1].append(row)
        count += len(rows)
        if count >= _ROWS_HELD or not rows:
            for value, chunk in held.items():
                groups.setdefault(value, []).append(spool.put(chunk))
            limits.at_most(len(groups), limits.GROUPS, "groups")
            held.clear()
            count = 0
    return groups


def _refuse_odd_ones(found: dict[str, Builder | InputError], sizes: dict[str, int]) -> None:
    """One table has one layout, and its largest group shows best which."""
    layouts = {value: group.reading.layout for value, group in found.items() if isinstance(group, Builder)}
    usual = layouts.get(max(layouts, key=sizes.__getitem__, default=""))
    for value, layout in layouts.items():
        if layout != usual:
            cause = f"this group looks like {layout}, and the largest like {usual}"
            found[value] = InputError(cause, "Say which it is with --format.")
