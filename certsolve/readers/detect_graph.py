"""Which graph a file of dependencies holds. Where a ranking would see ballots or games in it, this does not."""

from __future__ import annotations

import re
from itertools import chain

from certsolve.errors import InputError
from certsolve.readers import containers, registry
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats import documents
from certsolve.readers.formats.graphs import tsort
from certsolve.readers.options import Options
from certsolve.readers.raw import json
from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.source import Source
from certsolve.readers.raw.table import Table
from certsolve.readers.tables.guess import edges


def format_of(source: Source, builder: Builder) -> str | None:
    """None for a table."""
    options = builder.options
    if options.format not in (None, "json") or options.separator or options.header or options.columns:
        return None
    head = source.head()
    if head.strip() in ("", "{}", "[]"):  # which a gate must not take for a graph without cycles
        raise InputError("it holds no graph", "Look at what the tool that wrote it was given.")
    likely = (code for code in registry.likely_formats(head) if code in registry.GRAPHS)
    found = {code: registry.format_module(code).recognise(source, options) for code in likely}
    if sure := [code for code, evidence in found.items() if evidence and evidence > Evidence.SHAPE]:
        return "pace" if "pace" in sure else sure[0] if len(sure) == 1 else None
    if json.looks_like(head):
        return (
            "dependencies"
            if found.get("dependencies")
            else "adjacency"
            if _has_lists(source, options)
            else None
        )
    if shaped := [code for code in ("pace", "lolib") if found.get(code)]:
        return shaped[0] if not _are_pairs(source, builder, evenly=True) else "tsort"
    rows = [line.split() for line in source.head_lines if line[0] != "%"]
    if rows and rows[0][2:] == ["0"] and len({*map(len, rows)}) > 1 and "".join(chain(*rows)).isdigit():
        return "pace"  # whose reader says what is wrong with it
    return "tsort" if not options.where and _are_pairs(source, builder) else None


def _has_lists(source: Source, options: Options) -> bool:
    """Of names under names, and not the columns of a table."""
    document = documents.peek(source, options.records)
    if not document or {"winner", "loser"} <= {*map(edges.role_of, document)}:
        return False
    return all(
        isinstance(own, list) and all(isinstance(name, str) for name in own) for own in document.values()
    )


def _are_pairs(source: Source, builder: Builder, evenly: bool = False) -> bool:
    lines = source.head_lines[: None if source.size < len(source.head()) + 4 else -1]
    lines = [line for line in lines if not tsort.is_comment(line.split())]
    rows = [line.split() for line in lines]
    is_table = any(re.search(r"[,;|]|\S .*\t|\t.* \S|^\S+:\s|\s[-=]+>\s|→|\"", line) for line in lines)
    if is_table or (rows and {"winner", "loser"} <= {*map(edges.role_of, rows[0])}):
        return False
    if (widths := {*map(len, rows)}) <= {2} or evenly:
        return widths <= {2}
    if any(width % 2 for width in widths) or (len(widths) == 1 and any(is_number(row[-1]) for row in rows)):
        return False
    text = "Some lines have more than two names, which were taken in pairs, as tsort does: a b c d is a -> b, c -> d."
    builder.warn("several-pairs", f"{text} To confirm that, give --format tsort.")
    return True


def read_edges(table: Table, builder: Builder) -> bool:
    """Whether it is a table of dependencies, and was read."""
    if (spec := edges.edge_spec(table, builder)) is None:
        return False
    containers.read_table_by_spec(table, builder, spec)
    return True
