"""Parsing JSON input so that numbers stay exact and errors have a line."""

from __future__ import annotations

import contextlib
import itertools
import json
import re
from collections import Counter
from collections.abc import Generator, Iterator
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.raw.source import Source
from certsolve.util.text import listed, quoted

_CHUNK = 2**20
_BLANK = re.compile(r"\s*")
_START = re.compile(r'\s*(\{\s*["}]|\[\s*([\[{\]]|"[^"\n]*"\s*[,\]]))')


def _unique(items: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(items)
    if len(found) < len(items):
        key = Counter(key for key, _ in items).most_common(1)[0][0]
        raise InputError(f"the key {quoted(key)} comes twice in one object", "Keep one of them.")
    return found


DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique)
"""Leaves every number as its text."""


def looks_like(head: str) -> bool:
    return _START.match(head) is not None


def _fault(error: Exception, line: int) -> InputError:
    if not isinstance(error, json.JSONDecodeError):
        return InputError("the JSON is nested too deeply", "Give a flat list of results.", line=line)
    cause = f"this is not valid JSON ({error.msg.removesuffix(' at')})"
    return InputError(cause, "Correct it, or get the whole file.", line=line)


def parse(text: str, exact: bool = True) -> Any:
    """Where it need not be `exact`, numbers are Python's own."""
    try:
        return DECODER.decode(text) if exact else json.loads(text, object_pairs_hook=_unique)
    except (ValueError, RecursionError) as error:
        raise _fault(error, getattr(error, "lineno", 1)) from None


def stream(source: Source, in_list: bool) -> Generator[tuple[int, Any], None, None]:
    """One value after another, each with its line: the items of a list, or else the values as they follow."""
    with source.decoded() as file:
        text, at, line, ended = file.read(_CHUNK).lstrip("\ufeff"), 0, 1, False
        expected = "[" if in_list else ""
        while True:
            start = _BLANK.match(text, at).end()  # type: ignore[union-attr]
            line, at = line + text.count("\n", at, start), start
            sign = text[at : at + 1]
            try:
                if not sign and ended and expected in ("", "end"):
                    return
                if sign == "]" and expected in (",", "item"):
                    at, expected = at + 1, "end"
                elif sign and expected in ("[", ",") and sign == expected:
                    at, expected = at + 1, "item"
                elif expected in ("", "item"):
                    value, end = DECODER.raw_decode(text, at)
                    if end == len(text) and not ended:
                        raise json.JSONDecodeError("cut short", text, end)
                    yield line, value
                    line, at, expected = line + text.count("\n", at, end), end, "," if in_list else ""
                else:
                    raise json.JSONDecodeError("Expecting a comma or the end", text, at)
            except InputError as error:
                raise error.at(line) from None
            except (json.JSONDecodeError, RecursionError) as error:
                where = getattr(error, "pos", at)
                cut_short = where > len(text) - 20 or "Unterminated" in str(error)
                if ended or not cut_short:
                    raise _fault(error, line + text.count("\n", at, where)) from None
                limits.at_most(len(text) - at, limits.WHOLE_BYTES, "characters in one JSON value")
                more = file.read(max(_CHUNK, len(text) - at))
                text, at, ended = text[at:] + more, 0, not more


def refuse_wrapped(source: Source) -> None:
    if (wrapper := re.match(r"\s*(```|//).*", source.head())) and looks_like(source.head()[wrapper.end() :]):
        raise InputError("the JSON has a comment or a code fence above it", "Keep only the JSON.", line=1)


class JsonFile:
    """A list, values one after another, or one object. Numbers stay text."""

    def __init__(self, source: Source) -> None:
        head = source.head().lstrip()
        self._source = source
        self._in_list = head.startswith("[") and not re.match(
            r"\[[^\n]*\]\s*\n\s*\[|\[[^\[{\n]*\]\s*\[", head
        )
        with contextlib.closing(stream(source, self._in_list)) as values:
            first = [value for _, value in itertools.islice(values, 2)]
        self.first: Any = first[0] if first else None
        """The first record, or the document."""
        nested = isinstance(self.first, dict) and any(isinstance(v, list | dict) for v in self.first.values())
        alone = not self._in_list and len(first) == 1 and isinstance(self.first, dict)
        self.document: dict[str, Any] | None = (
            self.first if alone and (nested or "certsolve-certificate" in head[:200]) else None
        )
        """The file's one object, which is held whole. None if the file is streamed."""

    def lists(self) -> list[str]:
        """The paths to lists of records in the document, or in the first record."""
        return [path for path in _paths_to_records(self.first) if path != "nodes"][:20]

    def records(self, path: str | None = None) -> Iterator[tuple[int, Any]]:
        """Each with its line, or in a document with its number. `path` leads to a list, as --records does."""
        if self.document is not None:
            found = _only_list(self.document) if path is None else _lists_at(self.document, path)
            return enumerate(found, 1)
        values = stream(self._source, self._in_list)
        if path is None:
            return values
        return ((line, record) for line, value in values for record in _lists_at(value, path))


def opened(source: Source) -> JsonFile:
    """The file as JSON, parsed once however many ask."""
    if "json" not in source.parsed:
        source.parsed["json"] = JsonFile(source)
    found: JsonFile = source.parsed["json"]
    return found


def peek(source: Source) -> JsonFile | None:
    """As `opened`, but None for a file that does not start as valid JSON."""
    if "no json" in source.parsed or not looks_like(source.head()):
        return None
    try:
        return opened(source)
    except InputError as error:
        source.parsed["no json"] = error
        return None


def _lists_at(value: Any, path: str) -> list[Any]:
    """The records at a dotted path. Where it crosses a list, each item is followed, unless a number picks one."""
    found = [value]
    for step in filter(None, [path] if isinstance(value, dict) and path in value else path.split(".")):
        if step.isascii() and step.isdigit() and len(step) < 10 and all(isinstance(v, list) for v in found):
            found = [v[int(step)] for v in found if int(step) < len(v)]
        else:
            objects = (item for v in found for item in (v if isinstance(v, list) else [v]))
            found = [item[step] for item in objects if isinstance(item, dict) and step in item]
        if not found:
            there = listed([quoted(path) for path in _paths_to_records(value)], 20)
            raise InputError(
                f"nothing stands at --records {quoted(path)}", f"Lists of records: {there or 'none'}."
            )
    if len(found) == 1 and isinstance(found[0], dict) and _is_keyed(found[0]):
        return list(found[0].values())
    return [record for v in found if v is not None for record in (v if isinstance(v, list) else [v])]


def _is_keyed(value: dict[str, Any]) -> bool:
    """Whether an object is records under their ids."""
    return len(value) > 1 and all(isinstance(v, dict) for v in value.values())


def _paths_to_records(value: Any, above: str = "", depth: int = 0) -> list[str]:
    if isinstance(value, list):
        return [above] if above and value and isinstance(value[0], dict | list) else []
    if not isinstance(value, dict) or depth > 8:
        return []
    steps = ((f"{above}.{key}" if above else key, inner) for key, inner in value.items())
    return [path for step, inner in steps for path in _paths_to_records(inner, step, depth + 1)]


def _only_list(document: dict[str, Any]) -> list[Any]:
    paths = [path for path in _paths_to_records(document) if path != "nodes"]
    paths = [path for path in paths if path in document] or paths
    if len(paths) > 1:
        cause = f"several keys hold records: {listed([quoted(path) for path in paths], 20)}"
        raise InputError(cause, "Choose one with --records.")
    if paths:
        rows = _lists_at(document, paths[0])
        return [document["columns"], *rows] if isinstance(rows[0], list) and "columns" in document else rows
    if all(key.isdigit() and isinstance(value, dict) for key, value in document.items()):
        return list(document.values())
    if _is_keyed(document) and not all(key.isdigit() for value in document.values() for key in value):
        if "winner" not in map(str.lower, document):
            return [{"(key)": key, **value} for key, value in document.items()]
    by_row = [v for v in document.values() if isinstance(v, dict) and all(map(str.isdigit, v))]
    columns = {key: list(v.values()) if isinstance(v, dict) else v for key, v in document.items()}
    is_table = "winner" in map(str.lower, columns) or all(isinstance(v, list) for v in document.values())
    if not (is_table or len(by_row) == len(columns)) or not all(
        isinstance(v, list) for v in columns.values()
    ):
        raise InputError("this JSON holds no list of records", "Give a list with an object for each result.")
    if any(list(v) != list(by_row[0]) for v in by_row):
        raise InputError(
            "the columns in this JSON differ in their rows", "Give a list with an object for each result."
        )
    if len(set(map(len, columns.values()))) > 1:
        raise InputError(
            "the columns in this JSON differ in length", "Give a list with an object for each result."
        )
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
