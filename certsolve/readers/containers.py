"""From a file to its table, and from a file and a spec to arcs. `detect` is for files that come without a spec."""

from __future__ import annotations

from collections.abc import Callable

from certsolve.errors import InputError
from certsolve.readers import registry
from certsolve.readers.builder import Builder
from certsolve.readers.options import SEPARATORS
from certsolve.readers.raw import delimited, json
from certsolve.readers.raw.source import Source
from certsolve.readers.raw.table import Table
from certsolve.readers.tables.read import read_rows
from certsolve.readers.tables.read.sheet import Sheet
from certsolve.readers.tables.spec import Spec
from certsolve.util.text import quoted

Read = Callable[[Table, Builder], None]


def read_by_spec(source: Source, builder: Builder) -> None:
    kind, spec = kind_of(source, builder), builder.options
    if spec.format in registry.FORMATS:
        read_format(spec.format, source, builder)
    elif kind == "parquet":
        read_parquet(source, builder, read_table_by_spec)
    elif kind == "xlsx":
        if len(tables := sheets_of(source, builder)) > 1:
            raise InputError("the spec names no sheet, and there are several", "Choose one with --sheet.")
        read_sheet(tables, next(iter(tables)), builder, read_table_by_spec)
    elif spec.separator:
        read_text(delimited.split(source, spec.delimiter), builder, read_table_by_spec)
    elif json.looks_like(source.head()):
        read_json(source, builder.heed("records"), builder, read_table_by_spec)
    else:
        raise InputError("the spec has no separator, and the file is no JSON", "Give --separator.")


def read_table_by_spec(table: Table, builder: Builder, guessed: Spec | None = None) -> None:
    spec = guessed or builder.options
    assert isinstance(spec, Spec)
    expect_rows(table)
    if builder.by is None and not spec.where:
        return read_rows(spec, table, builder)
    from certsolve.readers.parts import read_parts

    return read_parts(Sheet(spec, table).unskipped, builder, lambda part, into: read_rows(spec, part, into))


def expect_rows(table: Table) -> None:
    if not table.head:
        raise InputError("there are no results in it", "Give a row for each result, such as winner,loser.")


def kind_of(source: Source, builder: Builder) -> str:
    """Parquet, xlsx or text, by the first bytes. What is known of the file goes into the reading."""
    reading, wanted, start = builder.reading, builder.options.format, source.start
    reading.file, reading.sha256 = source.name, source.sha256
    if wanted in ("parquet", "xlsx"):
        return wanted
    if b"\0" in start or b"<?xml" in start[:10] or start[:2] == b"PK":
        from certsolve.readers.raw import parquet, xlsx

        if parquet.looks_like(source) or xlsx.looks_like(source):
            return "parquet" if parquet.looks_like(source) else "xlsx"
    source.expect_text()
    reading.encoding = "cp1252" if source.is_cp1252 else source.encoding
    if source.is_cp1252:
        text = "The file is not UTF-8, so its accents were read as Windows-1252."
        builder.warn("encoding", f"{text} If names look wrong, name its encoding with --encoding.")
    return "text"


def read_format(code: str, source: Source, builder: Builder) -> None:
    registry.format_module(code).read(source, builder)
    builder.reading.layout_code = builder.reading.explicit["format"] = code


def read_text(table: Table, builder: Builder, read: Read) -> None:
    read(table, builder)
    if builder.reading.layout_code not in registry.FORMATS:
        separator = {sign: name for name, sign in SEPARATORS.items()}.get(table.delimiter, table.delimiter)
        builder.reading.separator = builder.reading.explicit["separator"] = separator


def records_at(source: Source, path: str | None) -> Table:
    from certsolve.readers.raw import records

    if (key := f"records {path}") not in source.parsed:
        source.parsed[key] = records.table_of(lambda: json.opened(source).records(path))
    table: Table = source.parsed[key]
    return table


def read_json(source: Source, path: str | None, builder: Builder, read: Read) -> None:
    is_document = bool(json.opened(source).document)
    builder.unit = "record" if is_document else "line"  # the records of one object are counted, not placed
    try:
        read(records_at(source, path), builder)
    except InputError as error:
        error.line = error.line or None  # the header of keys has no line
        if is_document and error.line:
            error.cause, error.line = f"in record {error.line}, {error.cause}", None
        raise
    if path is not None and builder.reading.layout_code not in registry.FORMATS:
        builder.reading.explicit["records"] = path
        builder.reading.notes.insert(0, f"the records under {quoted(path)}")
    _say_where(builder, ", in JSON")


def read_parquet(source: Source, builder: Builder, read: Read) -> None:
    from certsolve.readers.raw import parquet, records

    titles, batches = parquet.records(source)
    builder.unit = "row"
    try:
        read(records.batched_table(titles, batches), builder)
    except InputError as error:
        error.cause, error.line = f"in row {error.line}, {error.cause}" if error.line else error.cause, None
        raise
    _say_where(builder, ", in Parquet")


def sheets_of(source: Source, builder: Builder) -> dict[str, Table]:
    from certsolve.readers.raw import xlsx

    if not (tables := xlsx.sheets(source, builder.heed("sheet"))):
        raise InputError("the workbook is empty", "Give a row for each result, such as winner,loser.")
    return tables


def read_sheet(tables: dict[str, Table], name: str, builder: Builder, read: Read) -> None:
    builder.reading.explicit["sheet"] = name
    try:
        read(tables[name], builder)
    except InputError as error:
        doubts = (text for _, text in tables[name].doubts)  # often the real cause
        error.advice = " ".join([*doubts, error.advice])
        raise
    others = f", one of {len(tables)}" if len(tables) > 1 else ""
    _say_where(builder, f", on the sheet {quoted(name)}{others}")


def _say_where(builder: Builder, words: str) -> None:
    for each in (builder, *(builder.groups or {}).values()):
        if isinstance(each, Builder):
            each.reading.layout += words
