"""A published ranking, as tiers of an instance's vertices. An audit and its check read it the same way."""

from __future__ import annotations

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers.published.matching import Matcher
from certsolve.readers.published.table import read_table

Ranking = str | os.PathLike[str] | Iterable[Hashable | list[Hashable] | set[Hashable]]
"""A path, or names with the best first, where a list or set of names shares a place."""


class Choices(NamedTuple):
    """How a published ranking is to be read."""

    columns: str | None = None
    aliases: Mapping[str, str] = {}
    match_names: bool = False

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in self._asdict().items() if value}


class Published(NamedTuple):
    tiers: list[list[int]]
    """The vertices, best first, in groups that share a place."""
    guessed: dict[str, str]
    """From a name in the results to the published name that was taken for it."""
    choices: Choices
    how: str = ""
    """Which of a file's columns were used, in words."""
    warnings: Sequence[str] = ()
    file: str | None = None
    sha256: str | None = None

    def record(self) -> dict[str, Any]:
        """For a certificate's metadata. A check replays the options, and makes any guesses again."""
        source = {"file": self.file, "sha256": self.sha256, "read_as": self.how} if self.file else {}
        guessed = {"guessed": self.guessed} if self.guessed else {}
        return {**source, "options": self.choices.given(), **guessed}


def read_published(ranking: object, instance: Instance, choices: Choices, ties: bool = False) -> Published:
    """With `ties`, all may share one place. Raises UnmatchedNames, or another InputError."""
    matcher = Matcher(instance, choices.aliases)
    named: Sequence[Sequence[Hashable]]
    found = Published([], {}, choices)
    if isinstance(ranking, str | os.PathLike):
        table = read_table(os.fsdecode(ranking), matcher.likeness, choices.columns, ties)
        named, found = table.tiers, Published([], {}, choices, *table[1:])
    elif isinstance(ranking, Iterable) and not isinstance(ranking, set | frozenset | dict):
        shared = (list, tuple, set, frozenset)
        named = [
            [*i] if isinstance(i, shared) and not (isinstance(i, Hashable) and matcher.knows(i)) else [i]
            for i in ranking
        ]
    else:
        raise InputError(f"a {type(ranking).__name__} is no ranking", "Give a path, or a list of names.")
    vertex, guessed = matcher.match([name for tier in named for name in tier], choices.match_names)
    if not vertex and instance.vertices:
        raise InputError("the published ranking is empty", "Give its names, the best first.")
    tiers = [sorted(vertex[name] for name in tier) for tier in named if tier]
    return found._replace(tiers=tiers, guessed=guessed)
