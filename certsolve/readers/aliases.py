"""An aliases file: a row for each other spelling, with the name that it stands for."""

from __future__ import annotations

import os
from collections.abc import Mapping

from certsolve.errors import InputError
from certsolve.readers.raw import json, titles
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.delimited import split
from certsolve.readers.raw.source import open_source
from certsolve.util.spreadsheet import unguarded
from certsolve.util.text import quoted

Aliases = str | os.PathLike[str] | Mapping[str, str]

_HEADINGS = {"alias", "name", "from", "to", "old", "new", "canonical", "variant", "published", "results"}
_ADVICE = "Write a row alias,name for each other spelling."


def load_aliases(aliases: Aliases) -> dict[str, str]:
    """From each alias to its final name, following chains."""
    if isinstance(aliases, Mapping):
        return _resolved([(None, str(alias), str(name)) for alias, name in aliases.items()])
    if not isinstance(aliases, str | os.PathLike):
        raise InputError(
            f"the aliases are {quoted(aliases)}", "Give a path, or a mapping from alias to name."
        )
    with open_source(os.fsdecode(aliases)) as source:
        source.expect_text()
        if json.looks_like(source.head()) and isinstance(document := json.parse(source.text()), dict):
            return load_aliases(document)
        found = list(split(source, None).rows())
        if found and set(map(titles.key, found[0].cells)) <= _HEADINGS:
            del found[0]
        for row in found:
            if len(row.cells) != 2 or not row.cells[0]:
                raise InputError("the row does not hold two names", _ADVICE, line=row.line)
        return _resolved([(row.line, unguarded(row.cells[0]), unguarded(row.cells[1])) for row in found])


def _resolved(rows: list[tuple[int | None, str, str]]) -> dict[str, str]:
    direct: dict[str, str] = {}
    for line, alias, name in ((line, clean(alias), clean(name)) for line, alias, name in rows):
        if alias != name and direct.setdefault(alias, name) != name:
            raise InputError(
                f"the alias {quoted(alias)} stands for two names", "Keep one of them.", line=line
            )
    final: dict[str, str] = {}
    for alias in direct:
        chain, name = dict[str, None](), alias
        while name in direct and name not in final:
            if name in chain:
                raise InputError(f"the aliases of {quoted(name)} go round in a circle", _ADVICE)
            chain[name], name = None, direct[name]
        final.update(dict.fromkeys(chain, final.get(name, name)))
    return final
