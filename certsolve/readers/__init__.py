"""Bytes or Python objects to an Instance: decoding, detection, and one module for each layout."""

from __future__ import annotations

import os
from collections.abc import Mapping

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers.columns import columns_option
from certsolve.readers.detect import read_source
from certsolve.readers.objects import read_object
from certsolve.readers.options import Options
from certsolve.readers.source import open_source
from certsolve.readers.tally import Tally


def read(
    source: object,
    *,
    weight: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    columns: str | Mapping[str, str | int] | None = None,
) -> Instance:
    """Read who beat whom, in time linear in the input.

    `source` is a path ("-" for standard input), (winner, loser[, weight]) tuples, a networkx digraph,
    a square array or a data frame. The layout is detected, and each keyword overrides one guess.
    `instance.reading` says how the input was understood, and holds any warnings.

    >>> read([("Ada", "Ben", 2.5), ("Ben", "Ada")]).arcs
    ((0, 1, 25), (1, 0, 10))

    Raises:
        InputError: with the file, the line, the cause and what to do.
    """
    options = Options(weight, format, encoding, separator, columns_option(columns))
    if isinstance(source, Instance):
        if options.given():
            raise InputError("an Instance has been read already", "Give the options with the original input.")
        return source
    tally = Tally(options)
    if not isinstance(source, str | os.PathLike):
        read_object(source, tally)
        return tally.instance()
    path = os.fsdecode(source)
    name = "standard input" if path == "-" else path
    tally.reading.file = os.path.basename(name).encode("utf-8", "replace").decode()
    try:
        with open_source(path, tally) as opened:
            read_source(opened, tally)
        if not tally.ids:
            tally.warn("It holds no results, so there is nothing to rank.")
        return tally.instance()
    except InputError as error:
        error.file = error.file or name
        raise
