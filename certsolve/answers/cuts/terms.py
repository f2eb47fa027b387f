"""From the options of `cut` to its terms."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from numbers import Integral

from certsolve.certificates.cutting import Terms
from certsolve.errors import InputError
from certsolve.readers.raw.source import open_source
from certsolve.util.text import quoted

Rule = str | Sequence[object]
"""Either "A -> B" or (A, B), where each may be a glob. With `vertices`, also one name."""
_ADVICE = 'Write "A -> B", in quotes so that the shell leaves the > alone. A and B may have * in them.'


def _rule(given: Rule, vertices: bool) -> tuple[str, ...]:
    if isinstance(given, str):
        sides = [side.strip() for side in given.split(" -> " if " -> " in given else "->")]
    else:
        sides = [*map(str, given)] if isinstance(given, tuple | list) else [str(given)]
    if not (all(sides) and (len(sides) == 2 or (vertices and len(sides) == 1))):
        raise InputError(f"{quoted(given)} names no dependency to keep", _ADVICE)
    return tuple(sides)


def _rules_in(path: str, vertices: bool) -> list[tuple[str, ...]]:
    rules = []
    with open_source(path) as source:
        source.expect_text()
        for line, text in enumerate(source.text().splitlines(), 1):
            try:
                if rule := f" {text.strip()}".partition(" #")[0].strip():
                    rules.append(_rule(rule, vertices))
            except InputError as error:
                error.advice = "Write A -> B on each line. # starts a comment."
                raise error.at(line) from None
    return rules


def terms_from(
    vertices: bool,
    keep: str | Iterable[Rule],
    keep_file: str | os.PathLike[str] | None,
    keep_submodules: bool,
    exclude: str | Iterable[object],
    fold: int | None,
) -> Terms:
    if fold is not None and (isinstance(fold, bool) or not isinstance(fold, Integral) or fold < 1):
        raise InputError(f"--fold cannot be {quoted(fold)}", "Give a whole number, 1 or more.")
    rules = [_rule(rule, vertices) for rule in ([keep] if isinstance(keep, str) else keep)]
    rules += [] if keep_file is None else _rules_in(os.fsdecode(keep_file), vertices)
    patterns = [exclude] if isinstance(exclude, str) else map(str, exclude)
    return Terms(
        sorted({*patterns}), fold and int(fold), sorted({*rules}), bool(keep_submodules), bool(vertices)
    )
