"""Bytes or Python objects to an Instance: decoding, detection, and one module for each layout."""

from __future__ import annotations

import os
from collections.abc import Mapping

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers.aliases import Aliases, load_aliases
from certsolve.readers.columns import columns_option
from certsolve.readers.detect import read_source
from certsolve.readers.lookalikes import lookalike_warning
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
    sheet: str | int | None = None,
    matrix: str | None = None,
    unranked: str | None = None,
    better: str | None = None,
    aliases: Aliases | None = None,
) -> Instance:
    """Read who beat whom, in time linear in the input.

    `source` is a path ("-" for standard input), (winner, loser[, weight]) tuples, a networkx digraph,
    a square array or a data frame. The layout is detected, and each keyword overrides one guess, as the
    option of that name does on the command line. `aliases` may also be a mapping from alias to name.
    `instance.reading` says how the input was understood, and holds any warnings.

    >>> read([("Ada", "Ben", 2.5), ("Ben", "Ada")]).arcs
    ((0, 1, 25), (1, 0, 10))

    Raises:
        InputError: with the file, the line, the cause and what to do.
    """
    options = Options(
        weight=weight,
        format=format,
        encoding=encoding,
        separator=separator,
        columns=columns_option(columns),
        sheet=str(sheet) if isinstance(sheet, int) else sheet,
        matrix=matrix,
        unranked=unranked,
        better=better,
        aliases=None if aliases is None else load_aliases(aliases),
    )
    if isinstance(source, Instance):
        if options.given():
            raise InputError("an Instance has been read already", "Give the options with the original input.")
        return source
    tally = Tally(options)
    if not isinstance(source, str | os.PathLike):
        read_object(source, tally)
        return tally.instance()
    with open_source(os.fsdecode(source), tally) as opened:
        read_source(opened, tally)
        instance = tally.instance()
    if not instance.vertices:
        tally.warn("It holds no results, so there is nothing to rank.")
    elif warning := lookalike_warning(instance):
        tally.warn(warning)
    return instance
