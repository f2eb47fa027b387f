"""The output models as JSON. The standard encoder would pass a decimal through a float and round it."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from pydantic import BaseModel

from certsolve.model.json_output import Rows
from certsolve.util.text import exact

_string = json.encoder.encode_basestring_ascii


def to_json(value: object) -> str:
    """
    >>> print(to_json({"cost": [Fraction(3, 10), Fraction(1, 3)]}))
    {"cost": [0.3, "1/3"]}
    """
    if type(value) is int:
        return str(value)
    if type(value) is str:
        return _string(value)
    if isinstance(value, dict | BaseModel):
        items = value.items() if isinstance(value, dict) else _fields(value)
        return "{" + ", ".join([f"{_string(key)}: {to_json(item)}" for key, item in items]) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(_each(value)) + "]"
    if isinstance(value, Rows):
        row = "{" + ", ".join(f"{_string(key)}: %s" for key in value.columns) + "}"
        return "[" + ", ".join(map(row.__mod__, zip(*map(_each, value.columns.values()), strict=True))) + "]"
    if type(value) is Fraction:
        text = exact(value)
        return f'"{text}"' if "/" in text else text
    return json.dumps(value)


def _fields(model: BaseModel) -> Iterator[tuple[str, object]]:
    """A key that Python reserves, such as from, has an underscore after it in the model."""
    return ((key.removesuffix("_"), item) for key, item in vars(model).items())


def _each(values: Sequence[Any]) -> Iterator[str]:
    kinds = set(map(type, values))
    return map(str if kinds == {int} else _string if kinds == {str} else to_json, values)
