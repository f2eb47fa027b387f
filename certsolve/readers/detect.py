"""Which format, sheet or list of records holds a file's results: told by its content, and never by its name."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence

from certsolve.errors import InputError
from certsolve.readers import containers, limits, registry
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.options import Options
from certsolve.readers.raw import delimited, json
from certsolve.readers.raw.source import Source
from certsolve.readers.raw.table import Table
from certsolve.readers.tables.columns import roles_of
from certsolve.readers.tables.guess import grids
from certsolve.readers.tables.guess.deciding import Proposal, decide, drafts_for, read_guessed, strongest
from certsolve.readers.tables.guess.draft import Ground
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.view import View
from certsolve.util.text import listed, quoted

_GROUNDS = {Evidence.SHAPE: Ground.SHAPE_OF_A_FORMAT, Evidence.HEADERS: Ground.TITLES}


def read_detected(source: Source, builder: Builder) -> None:
    if (kind := containers.kind_of(source, builder)) == "parquet":
        return containers.read_parquet(source, builder, read_table)
    if kind == "xlsx":
        return _read_workbook(source, builder)
    if builder.places is not None:
        from certsolve.readers.detect_graph import format_of

        if code := format_of(source, builder):
            return containers.read_format(code, source, builder)
    formats = list(_format_proposals(source, builder.options))
    if any(proposal.ground.evidence > Evidence.SHAPE for proposal in formats):
        return decide(formats, builder)
    json.refuse_wrapped(source)
    read = functools.partial(read_table, rivals=formats)
    is_json = json.looks_like(source.head()) and (not formats or json.peek(source))
    if is_json or builder.options.format == "json":
        return containers.read_json(source, _records(source, builder), builder, read)
    try:
        table = delimited.split(source, builder.options.delimiter, has_known_header)
    except InputError:
        if not formats:
            raise
        return decide(formats, builder)
    return containers.read_text(table, builder, read)


def _format_proposals(source: Source, options: Options) -> Iterator[Proposal]:
    # A graph's nodes may be named by an attribute, as a table's rows are by a column.
    has_roles = roles_of(options.columns).keys() - {"name"}
    wants_table = has_roles or options.separator or options.use or options.header
    found: dict[str, Evidence | None] = {}
    if options.format in registry.FORMATS:
        found = {options.format: Evidence.OPTION}
    elif options.format in (None, "json") and not wants_table:
        likely = registry.likely_formats(source.head())
        found = {code: registry.format_module(code).recognise(source, options) for code in likely}
    for code, evidence in found.items():
        if evidence:
            read = functools.partial(containers.read_format, code, source)
            yield Proposal(_GROUNDS.get(evidence, Ground.SIGNATURE), {"format": code}, read)


def has_known_header(table: Table) -> bool:
    """Enough to tell which sign separates the cells."""
    view = View(table, Options())
    return any(sides.are_named(body) for body in view.headed()) or bool(grids.names_across(view))


def read_table(table: Table, builder: Builder, rivals: Sequence[Proposal] = ()) -> None:
    containers.expect_rows(table)
    if builder.on_table:
        builder.on_table(table)
    if builder.places is not None:
        from certsolve.readers.detect_graph import read_edges

        if read_edges(table, builder):
            return
    read_guessed(table, builder, rivals)


def _records(source: Source, builder: Builder) -> str | None:
    opened, path = json.opened(source), builder.heed("records")
    if opened.document and opened.document.get("format") == "certsolve-certificate":
        raise InputError("this is a certificate, not results", "Use certsolve check.")
    inner = opened.lists() if path is None else []
    table_at = functools.partial(containers.records_at, source)
    outer = 0 if opened.document or not inner else _grade(lambda: table_at(None), builder)
    if len(inner) > bool(opened.document) and outer < 2 * Evidence.HEADERS:
        grades = {each: _grade(functools.partial(table_at, each), builder) for each in inner}
        if opened.document or max(grades.values()) > outer:
            return _best_of(grades, "lists", "--records")
    return path


def _read_workbook(source: Source, builder: Builder) -> None:
    tables = containers.sheets_of(source, builder)
    name = next(iter(tables))
    if len(tables) > 1:
        grades = {name: _grade(functools.partial(tables.__getitem__, name), builder) for name in tables}
        name = _best_of(grades, "sheets", "--sheet")
        if others := [quoted(other) for other, grade in grades.items() if grade and other != name]:
            text = f"Only the sheet {quoted(name)} was read, and not {listed(others, 20)}."
            builder.warn("other-sheets", f"{text} Choose another with --sheet.")
    containers.read_sheet(tables, name, builder, read_table)


def _best_of(grades: Mapping[str, int], kind: str, option: str) -> str:
    best = [name for name in grades if grades[name] == max(grades.values())]
    if len(best) > 1:
        shown = listed([*map(quoted, best)], 20)
        cause = f"{'several' if grades[best[0]] else 'none'} of the {kind} {shown} hold results"
        raise InputError(cause, f"Choose one with {option}.")
    return best[0]


def _grade(get: Callable[[], Table], builder: Builder) -> int:
    """How well a table shows that it holds results. One with a known header counts even with a fault in its rows."""
    try:
        table = get()
        found = strongest(drafts_for(View(table, builder.options, builder.by))) if table.head else []
        if found and found[0].ground.evidence == Evidence.SHAPE:
            read_table(table, builder.fork())
    except limits.LimitError:
        raise
    except InputError:
        return 0
    if not found or found[0].fault:
        return 0
    is_summary = found[0].layout == "scores"  # of the results beside it, as likely as not
    return 2 * min(found[0].ground.evidence, Evidence.HEADERS) - is_summary
