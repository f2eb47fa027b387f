"""What the formats that are a structure in JSON share. Numbers in it are text already."""

from __future__ import annotations

from typing import Any

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.raw import json
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

Object = dict[str, Any]


def objects(value: Any) -> list[Object]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def plain_values(item: Object) -> dict[str, str]:
    """Its texts, numbers and booleans."""
    return {
        key: value if isinstance(value, str) else str(value).lower()
        for key, value in item.items()
        if isinstance(value, str | bool)
    }


def values(source: Source) -> list[Any]:
    """The file's one object, or the items of its list, or its values as they follow one another."""
    limits.at_most(source.size, limits.WHOLE_BYTES, "bytes for a file of this format")
    opened = json.opened(source)
    return [opened.document] if opened.document else [value for _, value in opened.records()]


def under(value: Any, path: str | None) -> Any:
    """What --records leads to, or None."""
    if isinstance(value, dict) and path in value:
        return value[path]
    for key in filter(None, (path or "").split(".")):
        value = value.get(key) if isinstance(value, dict) else None
    return value


def peek(source: Source, path: str | None) -> Object | None:
    """The file's one object, or the one at --records. It raises nothing."""
    opened = json.peek(source)
    found = under(opened and opened.document, path)
    return found if isinstance(found, dict) else None


def one_object(source: Source, path: str | None, advice: str) -> Object:
    """As `peek`, for a reader that needs it."""
    found = values(source)
    value = under(found[0], path) if len(found) == 1 else None
    if not isinstance(value, dict):
        raise InputError(
            f"no object stands at --records {quoted(path)}" if path else "this JSON is not one object", advice
        )
    return value
