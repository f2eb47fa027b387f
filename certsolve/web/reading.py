"""Reading a file for the app, which shows the table whether or not it was understood."""

from __future__ import annotations

import contextlib
import itertools
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers import containers, options_from, read_with
from certsolve.readers.builder import Builder
from certsolve.readers.dependencies import Dependencies, builder_for, dependencies_in
from certsolve.readers.options import Options
from certsolve.readers.raw import json
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.source import open_source
from certsolve.readers.raw.table import Table

_ROWS_FOR_CODES, _MOST_CODES = 100_000, 16


@dataclass
class Read:
    builder: Builder
    given: Dependencies | None = None
    error: InputError | None = None
    table: Table | None = None
    """Only its head can still be read."""
    codes: dict[int, list[str]] = field(default_factory=dict)
    """The cells below the first row, of each column that has few."""

    @property
    def instance(self) -> Instance | None:
        return self.given.instance if self.given else None

    def _note(self, table: Table) -> None:
        self.table, found = table, dict[int, set[str]]()
        with contextlib.suppress(InputError):  # which the reading reports
            rows = itertools.chain.from_iterable(rows for _, rows in table.chunks())
            for i, cells in enumerate(
                itertools.zip_longest(*itertools.islice(rows, 1, _ROWS_FOR_CODES), fillvalue="")
            ):
                found[i] = {*cells}
        self.codes = {
            i: sorted({*map(clean, own)} - {""}) for i, own in found.items() if len(own) <= _MOST_CODES
        }


def attempt(path: str, options: Mapping[str, Any], is_graph: bool, preview: bool = False) -> Read:
    found = Read(Builder(Options()))
    try:
        builder = found.builder = builder_for(**options) if is_graph else Builder(options_from(**options))
        builder.on_table = found._note if preview else None
        found.given = (
            dependencies_in(path, builder) if is_graph else Dependencies(read_with(path, builder), {})
        )
    except InputError as error:
        found.error = error
    return found


@dataclass
class Container:
    """What a file holds beside the table that was read."""

    option: str = "sheet"
    choices: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)
    """Its first ones, if it is text."""


def container_of(path: str, options: Mapping[str, Any]) -> Container:
    with contextlib.suppress(InputError), open_source(path, options.get("encoding")) as source:
        kind = containers.kind_of(source, builder := Builder(Options()))
        if kind != "text":
            return Container("sheet", [*containers.sheets_of(source, builder)] if kind == "xlsx" else [])
        opened = json.peek(source) if json.looks_like(source.head()) else None
        return Container("records", opened.lists() if opened and opened.document else [], source.head_lines)
    return Container()


def is_small(path: str) -> bool:
    """Enough to be read again for each choice that is offered."""
    return os.path.getsize(path) <= 2**20
