"""JSON objects, nested or not, that lead to one ranked list for each voter. A list inside one is a tie."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterator
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats import documents, keyed_lists
from certsolve.readers.formats.documents import Object
from certsolve.readers.formats.elections.polls import Ballot, Poll
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.source import Source
from certsolve.util.text import listed, quoted

Path = tuple[str, ...]

_SAMPLE = 1_000
_ADVICE = (
    'Write it like {"ann": ["Oak", ["Pine", "Yew"]]}, with the best first and a tie in a list of its own.'
)


def recognise(source: Source, options: Options) -> Evidence | None:
    document = documents.peek(source, options.records)
    lists = _ranked_lists(document) if document and not options.ignore else {}
    depths = set(map(len, lists))
    if not document or len(depths) != 1 or keyed_lists.has_sides(path[-1] for path in lists):
        return None
    try:
        names = {path: [name for place in _places(own) for name in place] for path, own in lists.items()}
    except InputError:
        return None
    tied = [place for own in lists.values() if list in map(type, own) for place in own]
    if tied and all(isinstance(place, list) and len(place) > 1 for place in tied):
        return None  # the rows of a table
    if len(names) == 2 and not tied and not any(map(str.__eq__, *names.values())):
        return None  # two sides, since no name meets itself
    flat = {path[0]: own for path, own in names.items()} if depths == {1} else None
    if (flat and keyed_lists.are_adjacent(flat)) or not keyed_lists.are_rankings(names.values()):
        return None
    if tied or options.records or None in document.values():
        return Evidence.SIGNATURE
    if flat:  # as they are written, with their skipped ranks
        is_table = keyed_lists.may_be_table({key: [*map(str, own)] for (key,), own in lists.items()})
    else:
        is_table = _are_records([*document.values()])
    return Evidence.SHAPE if is_table else Evidence.SIGNATURE


def _ranked_lists(document: Object) -> dict[Path, list[Any]]:
    """None at all if a plain value stands beside one, as in a record, or a long one repeats, as a column does."""
    lists, kinds = dict[Path, list[Any]](), dict[Path, bool]()
    with contextlib.suppress(limits.LimitError):
        for path, value in _leaves(document):
            is_list = isinstance(value, list)
            if kinds.setdefault(path[:-1], is_list) != is_list:
                return {}
            if is_list and len(value) > _SAMPLE > len(set(map(str, value[:_SAMPLE]))):
                return {}
            lists |= {path: value} if is_list else {}
    return lists


def _are_records(rows: list[Any]) -> bool:
    """Whether they are objects that all have a list under one key, which is then a column."""
    are_objects = len(rows) > 1 and all(isinstance(row, dict) for row in rows)
    return are_objects and any(all(isinstance(row.get(key), list) for row in rows) for key in rows[0])


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "a ranked list for each voter"
    leaves = dict(_leaves(documents.one_object(source, builder.heed("records"), _ADVICE)))
    lists = {path: value for path, value in leaves.items() if isinstance(value, list)}
    by_depth = [*{len(path): path for path in lists}.values()]
    if not lists:
        raise InputError("this JSON holds no list", _ADVICE)
    if len(by_depth) > 1:
        cause = f"the lists {_shown(by_depth[0])} and {_shown(by_depth[1])} stand at different depths"
        raise InputError(cause, "Choose the object that holds the voters with --records.")
    poll = Poll(builder, has_fields=True)
    for path, value in lists.items():
        try:
            poll.cast(0, functools.partial(_ballot, value), functools.partial(_fields, path))
        except InputError as error:
            error.cause = f"under {_shown(path)}, {error.cause}"
            raise
    poll.close()
    if others := [_shown(path) for path in leaves if path not in lists]:
        builder.warn("not-lists", f"These keys hold no list, and were passed over: {listed(others)}.")
    if builder.options.format != "rankings":
        first = next(iter(lists))
        builder.warn(
            "voters-or-adjacency",
            f"Each list, such as {_shown(first)}, was taken as one voter's ranking, with the best first. "
            "To confirm that, give --format rankings."
            + " If each key beats the names in its list, give --format adjacency."
            * (len(first) == 1),
        )


def _leaves(value: Object, above: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Whatever is no object, under its keys. A null is nothing."""
    limits.at_most(len(above), limits.NESTING, "levels of nesting")
    for key, inner in value.items():
        if isinstance(inner, dict):
            yield from _leaves(inner, (*above, key))
        elif inner is not None:
            yield (*above, key), inner


def _shown(path: Path) -> str:
    return quoted(".".join(path))


def _places(ranking: list[Any]) -> list[list[str]]:
    """A null or an empty text is a skipped rank."""
    places = []
    for place in ranking:
        names = [name for name in (place if isinstance(place, list) else [place]) if name is not None]
        if not all(isinstance(name, str) for name in names):
            raise InputError(f"{quoted(place)} is no name, and no list of tied names", _ADVICE)
        places.append([*filter(None, map(clean, names))])
    return [place for place in places if place]


def _ballot(ranking: list[Any]) -> Ballot:
    return _places(ranking), 1


def _fields(path: Path) -> dict[str, str]:
    return {"voter": path[-1], **{f"key{level}": key for level, key in enumerate(path, 1)}}
