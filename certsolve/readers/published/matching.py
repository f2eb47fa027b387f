"""Matching the names of a published ranking to those of the results."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers.lookalikes import folded
from certsolve.readers.names import NameIndex
from certsolve.readers.published import guessing
from certsolve.util.spreadsheet import unguarded
from certsolve.util.text import listed, quoted


class UnmatchedNames(InputError):
    """`guess` goes from a name in the results to the published name that it seems to be."""

    guess: dict[str, str]
    names: list[Hashable]
    """The published ones that match none."""


class Matcher:
    def __init__(self, instance: Instance, aliases: Mapping[str, str]) -> None:
        self._instance, self._names, self._aliases = instance, NameIndex(instance), aliases
        self._loose: defaultdict[str, list[int]] = defaultdict(list)
        for v, name in enumerate(instance.vertices):
            self._loose[self._key(name)].append(v)
        self._starts = {folded(name)[:4] for name in instance.vertices if not name.isdigit()}

    def _key(self, name: str) -> str:
        """1 2 is not 12."""
        name = self._aliases.get(name) or unguarded(name)
        return folded(re.sub(r"(?<=\d) +(?=\d)", "_", name) if " " in name else name)

    def knows(self, label: Hashable) -> bool:
        return self._names.get(label) is not None

    def likeness(self, text: str) -> float:
        if self.knows(text) or self._key(text) in self._loose:
            return 1
        return 0.4 if folded(text)[:4] in self._starts else 0

    def match(
        self, published: Sequence[Hashable], accept_guess: bool
    ) -> tuple[dict[Hashable, int], dict[str, str]]:
        """A vertex for each published name, and the guesses that were needed, from our name to theirs."""
        found: dict[Hashable, int] = {}
        for name in published:
            for spelling in (self._aliases.get(str(name), name), name, unguarded(str(name))):
                if (v := self._names.get(spelling)) is not None:
                    found[name] = v
                    break
        taken = set(found.values())
        if len(set(published)) < len(published) or len(taken) < len(found):
            seen: dict[Hashable, int] = {}
            keys = ((name in found, found.get(name, name)) for name in published)
            twice = next(published[i] for i, key in enumerate(keys) if seen.setdefault(key, i) != i)
            raise InputError(f"the published ranking lists {quoted(twice)} twice", "Keep one of its places.")
        left = [name for name in published if name not in found]
        spelt: defaultdict[str, list[Hashable]] = defaultdict(list)
        for name in left:
            spelt[self._key(str(name))].append(name)
        for key, names in spelt.items():
            fitting = [v for v in self._loose.get(key, ()) if v not in taken]
            if len(fitting) == len(names) == 1:
                found[names[0]] = fitting[0]
        left = [name for name in left if name not in found]
        guessed = self._guess(left, sorted(set(range(len(self._instance.vertices))) - set(found.values())))
        guess = {self._instance.vertices[v]: str(name) for name, v in guessed.items()}
        if left and not (accept_guess and len(guessed) == len(left)):
            raise self._unmatched([name for name in left if not (accept_guess and name in guessed)], guess)
        return found | guessed, guess

    def _guess(self, names: list[Hashable], free: list[int]) -> dict[Hashable, int]:
        if not names:
            return {}
        pairs = guessing.guess([*map(str, names)], [self._instance.vertices[v] for v in free])
        return {names[i]: free[j] for i, j in pairs.items()}

    def _unmatched(self, names: list[Hashable], guess: dict[str, str]) -> UnmatchedNames:
        cause = f"these published names are not in the results: {listed([*map(quoted, names)], 100)}"
        advice = "Give --aliases FILE with a row alias,name for each, or remove them."
        if guess:
            pairs = listed([f"{quoted(ours)} is {quoted(theirs)}" for ours, theirs in guess.items()], 100)
            advice = f"The best guess is that {pairs}. Accept that with --match-names, or correct it in --aliases FILE."
        error = UnmatchedNames(cause, advice)
        error.guess, error.names = guess, names
        return error
