"""Finding a site's records wherever they stand in a JSON file: bare, wrapped, in a response, or in pages."""

from __future__ import annotations

import functools
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.formats.documents import Object
from certsolve.readers.options import Options
from certsolve.readers.raw import json
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.source import Source

Test = Callable[[Object], bool]

_SAMPLE_WIDTH, _SAMPLE_DEPTH, _SAMPLE_SIZE = 10, 10, 3_000
"""Items of each list, levels, and values in all, that are looked at to recognise a file."""


class Parent:
    """An object around some records, under its key in the object above."""

    def __init__(self, key: str, value: Object, above: Parent | None, number: int) -> None:
        self.key, self.value, self.above = key, value, above
        self.number = number
        """Its place among the file's objects, which is the same on every pass."""
        self.known: dict[str, Any] = {}
        """What a format has worked out from this object, for all the records in it."""

    def upwards(self) -> Iterator[Parent]:
        yield self
        if self.above:
            yield from self.above.upwards()

    @functools.cached_property
    def fields(self) -> dict[str, str]:
        """Its plain values and those above it, each after its object's own key: `tournament.name`."""
        plain = {key: value for key, value in self.value.items() if not isinstance(value, dict | list)}
        return {
            **(self.above.fields if self.above else {}),
            **dotted({self.key: plain} if self.key else plain),
        }


class Found(NamedTuple):
    """A record, or whatever else stands among records."""

    line: int
    value: Any
    key: str
    parent: Parent | None

    def parents(self) -> Iterator[Parent]:
        return self.parent.upwards() if self.parent else iter(())

    def fields(self) -> dict[str, str]:
        """Its own values, also after the key that wraps it, and the plain values of the objects around it."""
        fields = dotted(self.value) if isinstance(self.value, dict) else {}
        if self.parent is None:
            return fields
        if self.parent.value.get(self.key) is self.value:
            fields |= dotted({self.key: self.value})
        return fields | {path: value for path, value in self.parent.fields.items() if path not in fields}


def dotted(record: Object) -> dict[str, str]:
    """Every plain value, under its dotted path.

    >>> dotted({"slots": [{"id": "7"}], "rated": True, "winner": None})
    {'slots.0.id': '7', 'rated': 'true', 'winner': ''}
    """
    fields = {}
    waiting = list(reversed(record.items()))
    while waiting:
        path, value = waiting.pop()
        if isinstance(value, dict | list):
            items = list(value.items() if isinstance(value, dict) else enumerate(value))
            waiting += ((f"{path}.{key}", inner) for key, inner in reversed(items))
        else:
            fields[path] = str(value).lower() if isinstance(value, bool) else value or ""
    return fields


def at(value: Any, *keys: str) -> Any:
    """What stands at a path, or None."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def text(value: Any, *keys: str) -> str:
    """The string or number at a path, or "" for anything else."""
    found = at(value, *keys)
    return clean(found) if isinstance(found, str) else ""


def code(value: Any, *keys: str) -> str:
    """An id or a state. A data frame writes 12 as 12.0 in a column that has a null."""
    return text(value, *keys).removesuffix(".0")


def holds(source: Source, options: Options, test: Test) -> bool:
    """Whether an object near the start of the file, or of --records, passes the test."""
    opened = json.peek(source)
    if opened is None:
        return False
    try:
        values = [value for _, value in itertools.islice(_values(opened), _SAMPLE_WIDTH)]
    except InputError:
        values = [opened.first]
    level = [(value, _steps(value, options.records)) for value in values]
    for _ in range(_SAMPLE_DEPTH):
        if any(isinstance(value, dict) and not steps and test(value) for value, steps in level):
            return True
        below = (
            (inner, rest)
            for value, steps in level
            for _, inner, rest in itertools.islice(
                _children(value, steps), _SAMPLE_WIDTH if isinstance(value, list) else None
            )
        )
        level = list(itertools.islice(below, _SAMPLE_SIZE))
    return False


def records(source: Source, builder: Builder, test: Test, marks: str) -> Iterator[Found]:
    """The objects that pass the test, and all that stands in a list with them.

    `marks` is a pattern for a key that each record has once, by which its line in a document is found.
    """
    opened, path = json.opened(source), builder.heed("records")
    lines = {} if opened.document is None else _lines(source.text(), opened.document, marks)
    barren, is_flat, is_empty, numbers = [], False, True, itertools.count()
    for line, value in _values(opened):
        is_flat = is_flat or (not path and _is_record(value, test))
        found = None
        for found in _search(Found(line, value, "", None), _steps(value, path), test, numbers):
            is_empty = False
            yield found._replace(line=lines.get(id(found.value), line))
        if found is None and (at(value, "errors") or at(value, "error") or at(value, "success") is False):
            yield Found(line, value, "", None)  # a request that failed, among the pages
        elif found is None:
            barren.append(line)
    if is_empty:
        raise InputError(f"this is not {builder.reading.layout}", "Leave out --format, or check --records.")
    if is_flat:
        yield from (Found(line, None, "", None) for line in barren)


def _values(opened: json.JsonFile) -> Iterator[tuple[int, Any]]:
    return opened.records() if opened.document is None else iter([(0, opened.document)])


def _steps(value: Any, path: str | None) -> Sequence[str]:
    if not path:
        return ()
    return [path] if isinstance(value, dict) and path in value else [step for step in path.split(".") if step]


def _children(value: Any, steps: Sequence[str]) -> Iterator[tuple[str, Any, Sequence[str]]]:
    """The objects and lists just inside a value that lie on the path, each with its key and the steps left."""
    if isinstance(value, dict):
        for key, inner in [(steps[0], value.get(steps[0]))] if steps else value.items():
            if isinstance(inner, dict | list):
                yield key, inner, steps[1:]
    elif isinstance(value, list):
        picks = bool(steps) and steps[0].isdigit()
        for index, inner in enumerate(value):
            if not picks or steps[0] == str(index):
                yield "", inner, steps[1:] if picks else steps


def _is_record(value: Any, test: Test) -> bool:
    """Bare, or wrapped in one key."""
    if not isinstance(value, dict):
        return False
    return test(value) or (len(value) == 1 and any(isinstance(v, dict) and test(v) for v in value.values()))


def _search(
    here: Found, steps: Sequence[str], test: Test, numbers: Iterator[int], depth: int = 0
) -> Iterator[Found]:
    value, parent = here.value, here.parent
    limits.at_most(depth, limits.NESTING, "levels of nesting")
    if isinstance(value, dict):
        if not steps and test(value):
            yield here
            return
        parent = Parent(here.key, value, parent, next(numbers))
    among_records = isinstance(value, list) and not steps and any(_is_record(item, test) for item in value)
    for key, inner, rest in _children(value, steps):
        child = Found(here.line, inner, key or here.key, parent)
        if among_records and not _is_record(inner, test):
            yield child
        else:
            yield from _search(child, rest, test, numbers, depth + 1)


def _lines(whole: str, document: Object, marks: str) -> dict[int, int]:
    """By each object's identity, the line of its marking key."""
    is_mark = functools.cache(lambda key: re.fullmatch(marks, key))
    places = (found.start() for found in re.finditer(rf'"(?:{marks})"\s*:', whole))
    lines: dict[int, int] = {}
    line, passed = 1, 0
    waiting: list[tuple[Any, str, Any]] = [(None, "", document)]
    while waiting:
        owner, key, value = waiting.pop()
        if is_mark(key):
            place = next(places, passed)
            line, passed = line + whole.count("\n", passed, place), place
            lines.setdefault(id(owner), line)
        if isinstance(value, dict):
            waiting += ((value, key, inner) for key, inner in reversed(value.items()))
        elif isinstance(value, list):
            waiting += ((value, "", inner) for inner in reversed(value))
    return lines
