"""Rows under titles, and dicts, read as their CSV or their JSON would be."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence, Sized
from numbers import Real
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.containers import read_table_by_spec
from certsolve.readers.python_objects.values import as_text, is_missing
from certsolve.readers.raw import records
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.table import Table
from certsolve.readers.tables.spec import Spec
from certsolve.util.text import quoted


def read_table(table: Table, builder: Builder) -> None:
    if isinstance(builder.options, Spec):
        builder.heeded |= {"sheet", "records"}  # of the file that the spec was made for
        return read_table_by_spec(table, builder)
    from certsolve.readers import detect

    return detect.read_table(table, builder)


def read_cells(titles: Sequence[Any] | None, rows: Sequence[Any], builder: Builder) -> None:
    for at, row in enumerate(rows):
        if isinstance(row, str | bytes | Mapping) or not isinstance(row, Sized):
            raise InputError(f"item {at} is {quoted(row)}", "Give a list of cells for each row.")
    if titles and any(isinstance(cell, dict | list) for row in rows for cell in row):
        if len(set(titles)) == len(titles):
            return read_records([dict(zip(titles, row, strict=True)) for row in rows], builder)
    texts = [[as_text(cell) for cell in row] for row in rows]
    header = [] if titles is None else [(1, [str(title) for title in titles])]
    read_table(Table.of([*header, *enumerate(texts, len(header) + 1)]), builder)
    return _keep_labels(rows, builder)


def read_records(items: Sequence[Any], builder: Builder) -> None:
    kept: list[tuple[int, Any]] = []
    for at, item in enumerate(items):
        with builder.row(0):
            if not isinstance(item, Mapping):
                raise InputError(
                    f"item {at} is {quoted(item)}, and not a dict as the first is", "Make all alike."
                )
            kept.append((at + 1, _as_json(item)))
    table = records.table_of(lambda: iter(kept))
    read_table(table, builder)
    dicts = [items[line - 1] for line, _ in kept]
    keys = {clean(str(key)): key for item in dicts for key in item}
    titles = [keys.get(title) for title in table.head[0].cells]
    _keep_labels([[item.get(title) for title in titles] for item in dicts], builder)


def _as_json(value: Any, depth: int = 0) -> Any:
    """As the JSON reader gives it, with numbers as text. A tuple is a name, unless it is two numbers."""
    if value is None or isinstance(value, str | bool):
        return value
    limits.at_most(depth, limits.NESTING, "levels of nesting")
    if isinstance(value, Mapping):
        record = {str(key): _as_json(inner, depth + 1) for key, inner in value.items()}
        if len(record) < len(value):
            raise InputError("two keys of a dict print alike", "Rename one of them.")
        return record
    is_score = isinstance(value, tuple) and len(value) == 2 and all(isinstance(v, Real) for v in value)
    if is_score or isinstance(value, list) or getattr(value, "ndim", 0) > 0:
        return [_as_json(inner, depth + 1) for inner in value]
    return None if is_missing(value) else as_text(value)


def _keep_labels(rows: Sequence[Any], builder: Builder) -> None:
    """Have results name the caller's own objects, and not their text."""
    for column in builder.name_columns:
        for row in rows:
            if column < len(row) and row[column] is not None and isinstance(row[column], Hashable):
                builder.labels.setdefault(clean(as_text(row[column])), row[column])
