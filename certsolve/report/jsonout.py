"""The output models as JSON. The standard encoder would pass a decimal through a float and round it."""

from __future__ import annotations

import json
from fractions import Fraction

from pydantic import BaseModel

from certsolve.text import exact


def to_json(value: object) -> str:
    """
    >>> print(to_json({"cost": [Fraction(3, 10), Fraction(1, 3)]}))
    {"cost": [0.3, "1/3"]}
    """
    if isinstance(value, BaseModel):
        value = vars(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)}: {to_json(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    if type(value) is Fraction:
        text = exact(value)
        return f'"{text}"' if "/" in text else text
    return json.dumps(value)
