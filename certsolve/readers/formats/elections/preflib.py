"""PrefLib's ordinal files (.soc, .soi, .toc, .toi, .cat), in the current layout and the older one.

The current one declares names in `# ALTERNATIVE NAME 1: …` lines and writes ballots as `3: 1,{2,3}`.
The older one gives their number, lines of `1,name`, a line of totals, and ballots as `3,1,{2,3}`.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.ballot_box import BallotBox
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.elections.polls import numbered_lines, told_apart
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import as_declared, clean, is_number, is_whole, number
from certsolve.readers.raw.source import Source
from certsolve.util.orders import order_of
from certsolve.util.text import Exact, exact, listed, quoted

_FIELD = re.compile(r"#\s*([A-Z][A-Z ]*?)\s*(\d{1,12})?\s*:(.*)", re.IGNORECASE | re.DOTALL | re.ASCII)
_DECLARES = re.compile(r"#[ \t]*(ALTERNATIVE NAME \d+|NUMBER ALTERNATIVES)[ \t]*:", re.IGNORECASE)
_TIER = re.compile(r"\{([^{}]*)\}|([^,{}]+)|([{}])")
_ORDINAL = ("soc", "soi", "toc", "toi", "cat", "")


def recognise(source: Source, options: Options) -> Evidence | None:
    return Evidence.SIGNATURE if _is_current(source) or _is_older(source) else None


def _is_current(source: Source) -> bool:
    return any(map(_DECLARES.match, itertools.takewhile(lambda text: text[0] == "#", source.head_lines)))


def _is_older(source: Source) -> bool:
    """A size and then names, numbered in order. In LOLIB no comma follows, and BLT starts with two numbers."""
    lines = [text.rstrip(",") for text in source.head_lines if text[0] != "#"][:4]
    if len(lines) < 2 or not is_whole(lines[0]) or not re.match(r"[01] ?,(?![\d.]*,)", lines[1]):
        return False
    ids = [text.partition(",")[0].strip() for text in lines[1 : int(lines[0]) + 1]]
    if not is_number(lines[1].partition(",")[2].strip()):
        return True
    totals = source.head_lines[int(lines[0]) + 1 :][:1]  # names that are numbers may be a list of arcs
    in_order = ids == [str(int(lines[1][0]) + at) for at in range(len(ids))]
    return in_order and all(text.rstrip(",").count(",") == 2 for text in totals)


class _Election:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.box = builder, BallotBox(builder)
        self.names: dict[int, str] = {}
        self.categories: dict[int, str] = {}
        self.size: int | None = None
        self.promised: int | None = None
        self.voters: Exact = 0
        self.vertices: dict[str, int] | None = None

    def declare(self, id: int, name: str) -> None:
        if self.vertices is not None:
            raise InputError("a name is declared below the first ballot", "Keep one election in each file.")
        if id in self.names:
            raise InputError(f"the number {id} is given to two names", "Give each its own.")
        self.names[id] = as_declared(name) or str(id)

    def expect(self, size: str) -> None:
        if self.vertices is not None:
            raise InputError("a header stands below the first ballot", "Keep one election in each file.")
        self.size = self.count(size, "number of alternatives")
        limits.at_most(self.size, limits.NAMES, "names")

    def count(self, text: str, what: str) -> int:
        if not is_whole(text.strip()):
            raise InputError(f"the {what} is {quoted(text.strip())}", "Write a whole number.")
        return int(text.strip())

    def register(self) -> dict[str, int]:
        """Turn the declared names into vertices, once."""
        if self.vertices is None:
            names = self.names or {id: str(id) for id in range(1, (self.size or 0) + 1)}
            if self.size not in (None, len(names)):
                cause = f"the header promises {self.size:,} names, but declares {len(names):,}"
                raise InputError(cause, "Correct the header.")
            distinct = told_apart(names, self.builder)
            self.vertices = {str(id): self.builder.vertex(name) for id, name in distinct.items()}
        return self.vertices

    def cast(self, line: int, text: str, sign: str) -> None:
        """`sign` is what follows the number of voters."""
        with self.builder.row(line, skippable=False):
            self.register()
        with self.builder.row(line):
            voters, found, order = text.partition(sign)
            if not found and sign == ":":
                raise InputError(f"{quoted(text)} is not a ballot", "Write it like 3: 1,2,{3,4}")
            self._ballot(voters, order)

    def _ballot(self, voters: str, text: str) -> None:
        order = list(map(self.register().get, map(str.strip, text.split(",")), itertools.repeat(-1)))
        order = order_of(self._tiers(text)) if -1 in order else order
        weight = number(voters.strip(), "number of voters")
        self.voters += weight
        self.box.cast(order, weight)

    def _tiers(self, order: str) -> list[list[int]]:
        vertices, tiers = self.register(), []
        for group, single, stray in _TIER.findall(order):
            if stray:
                raise InputError("the braces in the ballot do not match", "Write a tie like {1,2}.")
            tier = []
            for id in filter(None, map(str.strip, (group or single).split(","))):
                if id not in vertices:
                    cause = f"the ballot ranks {quoted(id)}, which the header does not declare"
                    raise InputError(cause, "Declare it, or correct the ballot.")
                tier.append(vertices[id])
            tiers.append(tier)
        return tiers

    def close(self) -> None:
        with self.builder.row(self.builder.line, skippable=False):
            self.register()
        if self.categories:
            order = listed([quoted(name) for _, name in sorted(self.categories.items())])
            self.builder.reading.notes.append(f"the categories, best first: {order}")
        if self.promised not in (None, self.voters):
            counts = f"{self.promised:,} voters, but the ballots add up to {exact(self.voters)}"
            self.builder.warn("ballot-count", f"The header promises {counts}. The file may be cut short.")
        self.box.close()


def read(source: Source, builder: Builder) -> None:
    election, current = _Election(builder), _is_current(source)
    builder.reading.layout = "PrefLib ballots" if current else "PrefLib ballots (older layout)"
    with numbered_lines(source) as lines:
        (_read_current if current else _read_older)(lines, election)
    election.close()


def _read_current(lines: Iterator[tuple[int, str]], election: _Election) -> None:
    for line, text in lines:
        if not text.startswith("#"):
            election.cast(line, text, ":")
        elif found := _FIELD.match(clean(text)):
            with election.builder.row(line, skippable=False):
                _read_field(found[1].upper(), found[2], text.partition(":")[2], election)


def _read_field(field: str, id: str | None, value: str, election: _Election) -> None:
    if field == "ALTERNATIVE NAME" and id:
        election.declare(int(id), value)
    elif field == "CATEGORY NAME" and id:
        election.categories[int(id)] = clean(value)
    elif field == "NUMBER ALTERNATIVES":
        election.expect(clean(value))
    elif field == "NUMBER VOTERS" and is_whole(clean(value)):
        election.promised = int(clean(value))
    elif field == "DATA TYPE" and clean(value).lower() not in _ORDINAL:
        cause = f"PrefLib's data type {quoted(clean(value))} holds no rankings"
        raise InputError(cause, "Use a file of type soc, soi, toc, toi or cat.")


def _read_older(lines: Iterator[tuple[int, str]], election: _Election) -> None:
    builder = election.builder
    lines = ((line, text.rstrip(",")) for line, text in lines if not text.startswith("#"))

    def next_text() -> str:
        builder.line, text = next(lines, (builder.line, ""))
        return text

    with builder.row(1, skippable=False):
        election.expect(next_text())
        for _ in range(election.size or 0):
            id, _comma, name = next_text().partition(",")
            election.declare(election.count(id, "alternative's number"), name)
        totals = next_text().split(",")
        if len(totals) != 3:
            raise InputError("the line of totals is missing", "Write voters,sum of counts,distinct ballots.")
        election.promised = election.count(totals[1], "sum of the counts")
    for line, text in lines:
        if text:
            election.cast(line, text, ",")
