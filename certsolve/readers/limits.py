"""How large an input may be. docs/inputs.md states the same figures."""

from __future__ import annotations

from certsolve.errors import InputError

BYTES = 2**34
"""Of a file that is streamed, and again of what it unpacks to."""
WHOLE_BYTES = 2**28
"""Of a file that has to be parsed in one piece."""
LINE = 2**24
"""Bytes on one line of a streamed file."""
PACKING = 400
"""How many times its size a large gzip file may unpack to. Real logs reach about 30, and bombs 1,000."""
NESTING = 100
NAMES = 1_000_000
NAME_LENGTH = 1_000
ARCS = 25_000_000
KEYS = 4_000
"""Different paths to a value in the records of a JSON file."""
PADDING = 200_000_000
"""Cells by which a table's rows fall short of its header, all together. Each is filled in."""
GROUPS = 100_000
"""Of a batch's --by, in one file."""
DIGITS = 180
"""Of the total weight in the finest unit used. Certificates allow 200, and denominators need the rest."""


class LimitError(InputError):
    """No fault of one row, so --skip-bad-rows does not pass over it."""


def at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise LimitError(f"this input goes past the limit of {limit:,} {what}", "Use a part of it.")
