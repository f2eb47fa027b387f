"""Where in the source code each dependency is stated. That is only shown, and no proof rests on it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import clean

TITLES = {
    "file": "(source|src)?(file|path)(name|path)?|location",
    "line": "(start)?(line|lineno|linenumber|linenum)s?",
}
"""Of a column or an attribute, as patterns for its key."""


class Place(NamedTuple):
    file: str
    line: str
    """Either may be empty."""


def role_of(title: str) -> str | None:
    return next((role for role, pattern in TITLES.items() if titles.fits(pattern, titles.key(title))), None)


class Places:
    def __init__(self, columns: Mapping[str, str]) -> None:
        self.columns = columns
        """Those that the user named for the file and the line."""
        self.found = defaultdict[tuple[int, int], dict[Place, None]](dict)
        """By a builder's numbers."""

    def note(self, u: int, v: int, file: str, line: str) -> None:
        if file or line:
            self.found[u, v][Place(file, line.removesuffix(".0"))] = None

    def note_attributes(self, u: int, v: int, attributes: Mapping[str, str]) -> None:
        keys = {role_of(key): key for key in attributes} | dict(self.columns)
        self.note(u, v, *(clean(attributes.get(keys.get(role, ""), "")) for role in TITLES))
