"""A spec in the making: one way to read a table, the ground for it, and what it assumes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, TypeVar

from certsolve.errors import InputError
from certsolve.readers.evidence import Evidence
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_empty
from certsolve.readers.raw.notation import is_measure
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import hints
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.read.games import OUTCOMES
from certsolve.readers.tables.spec import CHOICES, Spec, own_words, plain
from certsolve.util.text import listed, quoted

D = TypeVar("D", bound="Draft")
Meaning = Callable[[str], str | None]


class Ground(Enum):
    """The table of precedence. The best evidence wins. Within it the higher number does, with a warning."""

    OPTION = Evidence.OPTION, 0
    SIGNATURE = Evidence.SIGNATURE, 0
    RANKS_BESIDE_A_NAME = Evidence.HEADERS, 2
    RANKS_UNDER_TITLES = Evidence.HEADERS, 1
    TITLES = Evidence.HEADERS, 0
    SHAPE_OF_A_FORMAT = Evidence.SHAPE, 4
    SQUARE = Evidence.SHAPE, 3
    RANKINGS = Evidence.SHAPE, 2
    KEY = Evidence.SHAPE, 1
    SHAPE = Evidence.SHAPE, 0
    SQUARE_OF_TWO = Evidence.SHAPE, -1

    def __init__(self, evidence: Evidence, precedence: int) -> None:
        self.evidence, self.precedence = evidence, precedence


@dataclass
class Draft:
    body: Body
    layout: str
    roles: dict[str, list[int]] = field(default_factory=dict)
    """Also `use`, and `lower` where that is columns."""
    ground: Ground = Ground.TITLES
    terms: dict[str, Any] = field(default_factory=dict)
    """The spec's other keys."""
    doubts: list[tuple[str, str]] = field(default_factory=list)
    """Warnings with their codes, for what the reading rests on and the file does not say."""
    quiet: bool = False
    """Shape alone earns no warning for a plain arc list, or for the layout that --format asks for."""
    fault: InputError | None = None
    """For a table that a layout knows as its own, and cannot read. It keeps weaker guesses from being made."""
    spec: Spec | None = None
    """Once it is finished."""

    @property
    def columns(self) -> list[int]:
        return [i for found in self.roles.values() for i in found]

    @property
    def spare(self) -> list[int]:
        return sorted(set(self.body.open).difference(self.columns))

    def warn(self, code: str, text: str) -> None:
        self.doubts.append((code, text))

    def named(self, *columns: int) -> str:
        return named(map(self.body.title, columns))

    def but(self: D, **terms: Any) -> D:
        """A copy."""
        return replace(self, roles={**self.roles}, terms=self.terms | terms, doubts=[*self.doubts])

    def code(self, role: str, meaning_of: Meaning, cells: Iterable[str] | None = None) -> None:
        """Say what cells mean: by default all those of the role that are no numbers."""
        cells = self.body.texts(*self.roles[role]) if cells is None else cells
        if found := {cell: meaning for cell in sorted(cells) if cell and (meaning := meaning_of(cell))}:
            codes = self.terms.get("codes", {})
            self.terms["codes"] = codes | {role: codes.get(role, {}) | found}

    def finish(self, options: Options) -> Spec:
        body = self.body
        roles = {role: found for role, found in self.roles.items() if found and role in columns.ROLES}
        given = (*CHOICES, "encoding", "better", "lower", "once_per")
        stated = {name: getattr(options, name) for name in given}
        for key in (key for key in ("use", "lower") if self.roles.get(key)):
            stated[key] = columns.list_option(body, self.roles[key])
        if not body.table.keyed:
            stated["header"] = str(body.header_line) if body.header.cells else "none"
            is_apart = body.labels or (body.header.line and not body.header.cells)
            stated["start"] = body.header.line + 1 if is_apart else 0
        stated["skip"] = [
            {"cells": {columns.reference(body, i): cell for i, cell in cells}, "why": why}
            for cells, why in sorted(body.skipped.items())
        ]
        stated["width"] = body.width if body.width > len(body.header.cells) else 0
        stated["columns"] = columns.roles_option(body, roles) or None
        stated["decimal_comma"] = body.table.decimal_comma
        spec = Spec(format=self.layout, **stated | self.terms)
        return spec.with_options(Options(results=options.results)) if options.results else spec


def refusal(body: Body, fault: InputError, ground: Ground = Ground.TITLES) -> Draft:
    return Draft(body, "", ground=ground, fault=fault)


def named(things: Iterable[str], most: int = 100) -> str:
    return listed([*map(quoted, things)], most)


def blank(cell: str) -> str | None:
    """The code for a word that stands where a rank or a score is missing."""
    return "blank" if hints.is_absent(cell) and not is_empty(cell) else None


def blank_or_place(cell: str) -> str | None:
    place = None if is_measure(cell) else hints.place(cell)
    return blank(cell) if place is None else str(place)


def dropped(spec: Spec, options: Options, skipped: Container[str]) -> Iterator[tuple[str, str]]:
    """Warnings that name the rows and cells that a guessed spec passes over, and the spellings that it merges."""
    amend = "To change that, edit the spec that inspect --json gives, and give --spec."
    reasons, own = defaultdict[str, list[str]](list), set(map(plain, own_words(options.results)))
    for rule in spec.skip:
        reasons[rule["why"]] += filter(None, rule["cells"].values())
    reasons["a bye"] += (cell for cell, meaning in spec.codes.get("name", {}).items() if meaning == "bye")
    for why, cells in reasons.items():
        if cells and why in skipped:
            yield "skipped-rows", f"Rows with {named(dict.fromkeys(cells))} were skipped ({why}). {amend}"
    remarked = [cell for cell, meaning in spec.codes.get("score", {}).items() if meaning in OUTCOMES]
    if remarked := [cell for cell in remarked if plain(cell) not in own]:
        yield "remarks", f"Only the first two numbers counted in {named(remarked, 10)}: see --results."
    coded = (item for codes in spec.codes.values() for item in codes.items() if item[0] != "0")
    coded = (item for item in coded if plain(item[0]) not in own)
    if blanks := {cell for cell, meaning in coded if meaning in ("blank", "skip", "nobody", "overvote")}:
        yield "blank-cells", f"These were taken to hold no name or result: {named(sorted(blanks))}. {amend}"
