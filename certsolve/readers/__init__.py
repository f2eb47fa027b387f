"""Bytes or Python objects to an Instance: decoding, detection, and one module for each layout."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping, Sequence
from typing import Any

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.observations import Observations
from certsolve.readers import registry
from certsolve.readers.aliases import Aliases, load_aliases
from certsolve.readers.builder import Builder
from certsolve.readers.containers import read_by_spec
from certsolve.readers.lookalikes import folded, lookalike_warning
from certsolve.readers.options import NAMES, Options, spelt_keywords
from certsolve.readers.raw import json
from certsolve.readers.raw.source import Source, open_source
from certsolve.readers.tables.spec import Spec
from certsolve.util.keywords import public
from certsolve.util.text import quoted

_PLACING = ("format", "separator", "sheet", "records")
"""What detection adds to a spec: the format, and where in its file a table stands."""

Columns = str | int | Sequence[str | int]


@public
def read(
    source: object,
    *,
    weight: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    columns: str | Mapping[str, Columns] | None = None,
    sheet: str | int | None = None,
    matrix: str | None = None,
    unranked: str | None = None,
    better: str | None = None,
    aliases: Aliases | None = None,
    header: int | str | None = None,
    records: str | None = None,
    use: Columns | None = None,
    ignore: Columns | None = None,
    lower: Columns | None = None,
    voter_weights: str | Mapping[str, object] | None = None,
    results: str | Mapping[Any, str] | None = None,
    where: str | Sequence[str] | None = None,
    once_per: Columns | None = None,
    min_games: int | None = None,
    skip_bad_rows: bool = False,
    spec: str | os.PathLike[str] | Mapping[str, Any] | None = None,
) -> Instance:
    """Read who beat whom, in time linear in the input.

    `source` is a path ("-" for standard input), (winner, loser[, weight]) tuples, a graph, a square array, a
    data frame or a list of dicts. The layout is detected, and each keyword replaces one guess, as the option of
    that name does on the command line. Where that takes a list or pairs, so does the keyword, as a list or a
    mapping. `instance.reading` says how the input was understood, and holds any warnings. Its `spec` states the
    whole reading as plain data. Given as `spec`, itself or in a JSON file, it is followed, and nothing is guessed.

    >>> read([("Ada", "Ben", 2.5), ("Ben", "Ada")]).arcs
    ((0, 1, 25), (1, 0, 10))

    Raises:
        InputError: with the file, the line, the cause and what to do.
    """
    keywords = locals()
    return _read(source, options_from(**{name: keywords[name] for name in NAMES}, spec=spec), observing=False)


def _read(source: object, options: Options, observing: bool) -> Instance:
    """Objects always keep their games or ballots, since they may not be there to read again."""
    is_object = not isinstance(source, str | os.PathLike)
    return read_with(source, Builder(options, observing=observing or is_object))


def read_with(source: object, builder: Builder) -> Instance:
    options = builder.options
    if isinstance(source, Instance):
        if options.given():
            raise InputError("an Instance has been read already", "Give the options with the original input.")
        return source
    if not isinstance(source, str | os.PathLike):
        from certsolve.readers.python_objects import read_object

        read_object(source, builder)
        return _finished(builder)
    path = os.fsdecode(source)
    if options.format == registry.PACKAGE or (builder.places is not None and os.path.isdir(path)):
        return _read_package(path, builder)
    with open_source(path, options.encoding) as opened:
        _read_source(opened, builder)
        found = _with_warnings(builder)
    return (
        found
        if builder.observed
        else dataclasses.replace(found, observations=path if path == "-" else os.path.abspath(path))
    )


def _read_package(path: str, builder: Builder) -> Instance:
    from certsolve.readers.formats.graphs import python_package

    try:
        python_package.read(path, builder)
        return _finished(builder)
    except InputError as error:
        error.file = error.file or path
        raise


def _read_source(source: Source, builder: Builder) -> None:
    if isinstance(builder.options, Spec):
        return read_by_spec(source, builder)
    from certsolve.readers.detect import read_detected

    return read_detected(source, builder)


def read_observed(source: object, **options: Any) -> Instance:
    """With its games or ballots one by one. An Instance from a file has that file read again."""
    found = _read(source, options_from(**options), observing=True)
    if isinstance(found.observations, Observations):
        return found
    path = found.observations
    keywords = {"spec": found.reading.spec} if found.reading.spec else found.reading.options
    again = _read(path, options_from(**keywords), True) if path and os.path.isfile(path) else None
    if again and found.draw_log is None:
        from certsolve.readers.draws import with_draws

        again = with_draws(again)
    is_same = again and (again.vertices, again.arcs, again.scale) == (found.vertices, found.arcs, found.scale)
    if again is None or not is_same:
        cause = "this Instance keeps no single games or ballots, and its file is gone or has changed"
        raise InputError(cause, "Read the input again from a file.", found.reading.file)
    return dataclasses.replace(again, reading=found.reading)


def options_from(spec: object = None, **keywords: Any) -> Options:
    """From the keywords of `read`, or the options of a command. With a spec, that is what they amend."""
    if unknown := sorted(keywords.keys() - set(NAMES)):
        raise TypeError(f"got an unexpected keyword argument {unknown[0]!r}")
    given = spelt_keywords(keywords)
    if "aliases" in given:
        given["aliases"] = load_aliases(given["aliases"])
    options = Options(**given)
    if options.format not in (None, *registry.CODES):
        raise InputError(
            f"--format cannot be {quoted(options.format)}", f"Use one of {', '.join(registry.CODES)}."
        )
    return options if spec is None else _load_spec(spec).with_options(options)


def _load_spec(spec: object) -> Spec:
    """A file may also hold all that inspect --json gives, or a certificate."""
    if not isinstance(spec, str | os.PathLike):
        return Spec.from_json(spec)
    with open_source(os.fsdecode(spec)) as source:
        found = json.parse(source.text(), exact=False)
        for key in ("metadata", "input", "spec"):
            found = found.get(key, found) if isinstance(found, dict) else found
        return Spec.from_json(found)


def read_groups(path: str, by: str, **options: Any) -> dict[str, Instance | InputError]:
    """An instance for each value in a column, in the order that they come, or why that group cannot be read."""
    whole = Builder(options_from(**options), by)
    with open_source(path, whole.options.encoding) as opened:
        _read_source(opened, whole)
        if whole.groups is None:
            cause = f"the file holds {whole.reading.layout}, which has no column {quoted(by)}"
            raise InputError(cause, "Only a file of records can be split with --by.")
        found: dict[str, Instance | InputError] = {}
        spellings: dict[str, str] = {}
        for value, builder in whole.groups.items():
            try:
                if isinstance(builder, InputError):
                    raise builder
                if (twin := spellings.setdefault(folded(value).removesuffix(".0"), value)) != value:
                    builder.warn(
                        "similar-groups",
                        f"The groups {quoted(twin)} and {quoted(value)} look alike, and were kept apart.",
                    )
                if builder.ids:  # and not just a caption or a total
                    found[value] = _with_warnings(_as_group(builder, whole, by, value))
            except InputError as error:
                error.file, found[value] = path, error
        if not found:
            raise InputError(
                "there are no results in it", "Give a row for each result, such as winner,loser."
            )
    return found


def _as_group(builder: Builder, whole: Builder, by: str, value: str) -> Builder:
    reading, file = builder.reading, whole.reading
    reading.inherit(file)
    reading.layout_code = reading.layout_code or file.layout_code
    reading.derived = [{"kind": "group", "column": by, "value": value}]
    if not value:
        builder.warn(
            "blank-group",
            f"Some rows have nothing in the column {quoted(by)}, and were ranked as a group of their own.",
        )
    builder.heeded |= whole.heeded
    return builder


def _finished(builder: Builder) -> Instance:
    instance, reading = builder.instance(), builder.reading
    if reading.layout_code in registry.SPEC_CODES and reading.explicit:
        options = builder.spec or builder.options
        spec = options if isinstance(options, Spec) else Spec(**options.given())
        placed = {key: value for key, value in reading.explicit.items() if key in _PLACING}
        reading.spec = {"format": "", **placed, **spec.as_json(), **placed}
    is_said = reading.drawn or "no-edges" in reading.warning_codes
    if instance.vertices and reading.explicit and not (is_said or any(builder.arcs.values())):
        text = "No row says that one name beat another, so every ranking is optimal."
        builder.warn_once("nothing-compared", text)
    return instance


def _with_warnings(builder: Builder) -> Instance:
    instance = _finished(builder)
    if not instance.vertices:
        builder.warn("empty", "It holds no results, so there is nothing to rank.")
    elif builder.places is None and (warning := lookalike_warning(instance)):
        builder.warn("similar-names", warning)
    return instance
