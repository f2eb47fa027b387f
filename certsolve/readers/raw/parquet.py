"""Parquet files as rows of text, through pyarrow, a batch at a time."""

from __future__ import annotations

import contextlib
import datetime
import functools
import itertools
import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.raw.decimals import positional
from certsolve.readers.raw.source import Source
from certsolve.util import system
from certsolve.util.text import quoted

Batches = Callable[[], Iterator[list[list[str]]]]

_OPAQUE = "[…]"
_WEEKDAYS = ["MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"]
_FORMER_UNITS = {"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}
_CLOCK_UNITS = {"h": (3600, 0), "min": (60, 0), "s": (1, 0), "ms": (1, 3), "us": (1, 6), "ns": (1, 9)}
"""Each one's seconds, and the decimal places by which it falls short of those."""
_BATCH_CELLS, _BATCH_BYTES = 2**17, 2**24


def looks_like(source: Source) -> bool:
    """Text may start with the same four letters, but has no zero byte."""
    return source.start.startswith((b"PAR1", b"PARE")) and b"\0" in source.start


@contextlib.contextmanager
def _damage_refused() -> Iterator[None]:
    """pyarrow has errors of many kinds for a damaged file, and claims memory by the sizes written in it."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = f"this Parquet file is damaged, encrypted or cut short ({quoted(error)})"
        raise InputError(cause, "Get the file again, or export it as CSV.") from None


def records(source: Source) -> tuple[list[str], Batches]:
    """The columns' titles, and a function that streams the rows from the start on each call.

    A struct's fields are columns, under dotted paths. A pandas index comes first, as it does in pandas' CSV.
    One without a name is left out, unless it holds text.
    """
    try:
        import pyarrow as pa
        import pyarrow.parquet as pq
    except ImportError:
        if system.BROWSER:
            advice = "Save it as CSV, or install certsolve and use its command line."
            raise InputError("Parquet cannot be read in a browser", advice) from None
        advice = 'Install the extra, from certsolve\'s folder: pip install ".[parquet]".'
        raise InputError("reading Parquet needs pyarrow", advice) from None

    def opened() -> Any:
        return pq.ParquetFile(
            source.binary(), buffer_size=2**20, pre_buffer=False, page_checksum_verification=True
        )

    with _damage_refused():
        file = opened()
        size, rows = _batch_size(file.metadata), file.metadata.num_rows
        counters, kept = _layout(file.schema_arrow)
        fields = [*file.schema_arrow]
        titles = [
            *counters,
            *(
                path
                for at, title in kept
                for path, _, _ in _leaves(title, fields[at], pa.nulls(0, fields[at].type))
            ),
        ]

    def batches() -> Iterator[list[list[str]]]:
        done = 0
        with _damage_refused():
            for batch in opened().iter_batches(size, use_threads=False):
                columns = [[*map(str, counter[done : done + len(batch)])] for counter in counters.values()]
                columns += (
                    _texts(field, leaf)
                    for at, _ in kept
                    for _, field, leaf in _leaves("", fields[at], batch.column(at))
                )
                done += len(batch)
                yield list(map(list, zip(*columns, strict=True)))
            if done < rows:
                raise ValueError(f"it has {done:,} of its {rows:,} rows")

    return titles, batches


def _batch_size(metadata: Any) -> int:
    """In rows, once the sizes that the file claims have been held to the limits."""
    groups = [metadata.row_group(at) for at in range(metadata.num_row_groups)]
    rows, width = sum(group.num_rows for group in groups), max(1, metadata.num_columns)
    unpacked = sum(group.total_byte_size for group in groups)
    limits.at_most(unpacked, limits.BYTES, "bytes unpacked")
    limits.at_most(rows * width, limits.BYTES, "cells")
    return int(max(1, min(_BATCH_CELLS // width, _BATCH_BYTES * rows // max(1, unpacked))))


def _layout(schema: Any) -> tuple[dict[str, range], list[tuple[int, str]]]:
    """The named index that pandas stores as a range, if any, and the place and title of each stored column."""
    indexes = (schema.pandas_metadata or {}).get("index_columns", [])
    counters = {
        str(index["name"]): range(index["start"], index["stop"], index["step"])
        for index in indexes
        if isinstance(index, dict) and index.get("name") is not None
    }
    kept = []
    for at, field in sorted(enumerate(schema), key=lambda column: column[1].name not in indexes):
        if not re.fullmatch(r"__index_level_\d+__", field.name):
            kept.append((at, field.name))
        elif "string" in str(field.type):
            kept.append((at, ""))
    return counters, kept


def _leaves(title: str, field: Any, column: Any) -> Iterator[tuple[str, Any, Any]]:
    import pyarrow as pa

    if pa.types.is_struct(column.type):
        for own, inner in zip(field.type, column.flatten(), strict=True):
            yield from _leaves(f"{title}.{own.name}", own, inner)
    else:
        yield title, field, column


def _texts(field: Any, column: Any) -> list[str]:
    import pyarrow as pa

    cells, kind = _periods(field, column) or _scalars(column), column.type
    if cells is None and (
        pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind)
    ):
        cells = _lists(column)
    if cells is None:
        return [_OPAQUE if valid else "" for valid in column.is_valid().to_pylist()]
    return [cell or "" for cell in cells]


def _scalars(column: Any) -> list[str | None] | None:
    """None if the column holds anything else."""
    import pyarrow as pa

    kind, types = column.type, pa.types
    if types.is_dictionary(kind):
        return _scalars(column.dictionary_decode())
    if isinstance(kind, pa.BaseExtensionType):
        if kind.extension_name == "arrow.uuid":
            return [value and str(value) for value in column.to_pylist()]
        return _scalars(column.storage)
    if types.is_nested(kind) or types.is_fixed_size_list(kind) or "binary" in str(kind):
        return None
    if types.is_float16(kind):
        halves = column.to_numpy(zero_copy_only=False)
        return [positional(str(value).removesuffix(".0")) or None for value in halves]
    cells: list[str | None] = (
        _moments(column) if types.is_timestamp(kind) else column.cast(pa.large_string())
    ).to_pylist()
    if types.is_floating(kind):
        return [(cell and positional(cell)) or None for cell in cells]
    if types.is_timestamp(kind) or types.is_time(kind):
        return [cell and re.sub(r"\.0+(?!\d)", "", cell).removesuffix(" 00:00:00") for cell in cells]
    return cells


def _periods(field: Any, column: Any) -> list[str | None] | None:
    """None unless it holds pandas' periods. Their type is known only once pandas has registered it."""
    marks, kind = field.metadata or {}, column.type
    if getattr(kind, "extension_name", None) == "pandas.period":
        about, column = kind.__arrow_ext_serialize__(), column.storage
    elif marks.get(b"ARROW:extension:name") == b"pandas.period":
        about = marks[b"ARROW:extension:metadata"]
    else:
        return None
    frequency = json.loads(about)["freq"]
    return [None if ordinal is None else _period(ordinal, frequency) for ordinal in column.to_pylist()]


@functools.lru_cache(maxsize=2**12)
def _period(ordinal: int, frequency: str) -> str:
    """As pandas prints it. Ordinals count from the start of 1970, in single units even for a frequency like 2M.

    >>> _period(80, "Y-DEC"), _period(321, "Q-MAR"), _period(1, "W-SUN"), _period(7, "eon")
    ('2050', '2050Q2', '1969-12-29/1970-01-04', 'period 7 of eon')
    """
    unit, _, end = frequency.lstrip("0123456789").partition("-")
    unit, start, days = _FORMER_UNITS.get(unit, unit), datetime.datetime(1970, 1, 1), datetime.timedelta(1)
    with contextlib.suppress(OverflowError, ValueError):
        if unit == "Y":
            return str(1970 + ordinal)
        if unit == "Q":
            return f"{1970 + ordinal // 4}Q{ordinal % 4 + 1}"
        if unit == "M":
            return f"{1970 + ordinal // 12}-{ordinal % 12 + 1:02}"
        if unit == "W":
            last = start + (7 * ordinal - 4 + (_WEEKDAYS.index(end or "SUN") + 1) % 7) * days
            return f"{(last - 6 * days).date()}/{last.date()}"
        if unit in ("D", "B"):
            weekends = 2 * ((ordinal + 3) // 5) if unit == "B" else 0
            return str((start + (ordinal + weekends) * days).date())
        if unit in _CLOCK_UNITS:
            seconds, places = _CLOCK_UNITS[unit]
            whole, part = divmod(ordinal * seconds, 10**places)
            text = (start + datetime.timedelta(seconds=whole)).isoformat(
                " ", "minutes" if seconds > 1 else "seconds"
            )
            return f"{text}.{part:0{places}}" if places else text
    return f"period {ordinal} of {frequency}"


def _moments(column: Any) -> Any:
    """Timestamps as text. An older pyarrow knows no zone such as +02:00. A name that it cannot find gives UTC."""
    import pyarrow as pa

    with contextlib.suppress(pa.ArrowInvalid):
        return column.cast(pa.large_string())
    import pyarrow.compute as pc

    unit, zone = column.type.unit, re.fullmatch(r"([+-])(\d\d):?(\d\d)", column.type.tz)
    sign, hours, minutes = zone.groups() if zone else ("+", "00", "00")
    ahead = datetime.timedelta(hours=int(sign + hours), minutes=int(sign + minutes))
    local = pc.add(column.cast(pa.timestamp(unit)), pa.scalar(ahead, pa.duration(unit)))
    return pc.binary_join_element_wise(local.cast(pa.string()), sign + hours + minutes, "")


def _lists(column: Any) -> list[str | None] | None:
    """Lists of scalars as JSON. None if they hold anything else."""
    import pyarrow as pa

    kind = column.type.value_type
    periods = _periods(column.type.value_field, column.flatten())
    values = periods or _scalars(column.flatten())
    if values is None:
        return None
    is_bare = not periods and any(
        test(kind)
        for test in (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_boolean)
    )
    items = (
        value if is_bare and value and "inf" not in value else json.dumps(value, ensure_ascii=False)
        for value in values
    )
    lengths = column.value_lengths().to_pylist()
    return [None if count is None else f"[{', '.join(itertools.islice(items, count))}]" for count in lengths]
