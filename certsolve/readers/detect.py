"""Choosing the reader for a file, by its content."""

from __future__ import annotations

import re

from certsolve.errors import InputError
from certsolve.readers import dimacs, football, jsontext, lolib, preflib
from certsolve.readers.source import Source
from certsolve.readers.tables import read_delimited
from certsolve.readers.tally import Tally

_JSON = re.compile(r'\s*(\{\s*["}]|\[\s*[\[{\]])')


def read_source(source: Source, tally: Tally) -> None:
    source.settle_encoding()
    options = tally.options
    chosen = options.format or (None if options.separator or options.columns else _guess(source.head()))
    readers = {
        "football": _read_json,
        "preflib": preflib.read_preflib,
        "lolib": lolib.read_lolib,
        "dimacs": dimacs.read_dimacs,
    }
    readers.get(chosen or "", read_delimited)(source, tally)


def _guess(head: str) -> str | None:
    """The format, or None for a table."""
    lines = [words for line in re.split("[\r\n]", head) if (words := line.split())]
    if _JSON.match(head):
        return "football"
    if preflib.looks_like(head, lines):
        return "preflib"
    if dimacs.looks_like(lines):
        return "dimacs"
    return "lolib" if lolib.looks_like(lines) else None


def _read_json(source: Source, tally: Tally) -> None:
    text = source.text()
    document = jsontext.parse(text)
    matches = football.matches_of(document)
    if matches is None:
        if isinstance(document, dict) and document.get("format") == "certsolve-certificate":
            raise InputError("this is a certificate, not results", "Use certsolve check.")
        raise InputError(
            "this JSON holds no openfootball season", 'Give "matches" with team1, team2 and score.'
        )
    football.read_football(text, matches, tally)
