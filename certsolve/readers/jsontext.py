"""Parsing JSON input so that numbers stay exact and errors have a line."""

from __future__ import annotations

import json
from collections import Counter
from typing import Any

from certsolve.errors import InputError
from certsolve.text import quoted


def _unique(items: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(items)
    if len(found) < len(items):
        key = Counter(key for key, _ in items).most_common(1)[0][0]
        raise InputError(f"the key {quoted(key)} comes twice in one object", "Keep one of them.")
    return found


DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_unique)
"""Leaves every number as its text."""


def parse(text: str) -> Any:
    try:
        return DECODER.decode(text)
    except json.JSONDecodeError as error:
        cause = f"this is not valid JSON ({error.msg.removesuffix(' at')}, at column {error.colno})"
        raise InputError(cause, "Correct it, or get the whole file.", line=error.lineno) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", "Give a flat list of results.") from None


def line_of(text: str, key: str, occurrence: int) -> int | None:
    """The line on which a key stands for the given time, counted from 1."""
    at = -1
    for _ in range(occurrence):
        at = text.find(f'"{key}"', at + 1)
        if at < 0:
            return None
    return text.count("\n", 0, at) + 1
