"""A draft for a table with two sides on each row, with what its cells mean."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass

from certsolve.errors import InputError
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_empty
from certsolve.readers.raw.notation import Scores, compared, two_scores
from certsolve.readers.statuses import not_played
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.draft import Draft
from certsolve.readers.tables.read.games import OUTCOME_ROLES, Games
from certsolve.readers.tables.spec import Spec, plain

_SIDES = ("sides", "winner", "loser", "first", "second")
_SCORED = ("score", "extra", "score1", "score2", "margin")
AS_A_TIME = r"(0\d:0\d):00()"
"""What a spreadsheet makes of a score such as 2:1."""
_CLOCK = r"(1\d|2[0-3]|0\d):[0-5][05]"


@dataclass
class Plan(Draft):
    family: str = ""
    """The word for the first side in the sides' titles, if they have one."""
    options: Options = Options()  # noqa: RUF009
    decided: float = 0
    """Among the cells that hold any result, the share that say who won in a way that we know."""

    @property
    def directed(self) -> bool:
        return "winner" in self.roles

    @property
    def sides(self) -> list[list[int]]:
        """The columns of each side, or of both."""
        return [self.roles[role] for role in _SIDES if role in self.roles]

    @property
    def side_columns(self) -> list[int]:
        return [i for side in self.sides for i in side]

    @property
    def says_who_won(self) -> bool:
        return self.directed or any(role in self.roles for role in OUTCOME_ROLES)

    @property
    def has_scores(self) -> bool:
        return "score1" in self.roles or "score" in self.roles

    def titled(self, role: str) -> list[int]:
        """The spare columns whose titles fit a role, the likeliest first."""
        keys = words.SINGLE_ROLES[role] + f" {words.ARC_WEIGHTS}" * (role == "weight" and self.directed)
        spare = {self.body.keys[i]: i for i in reversed(self.spare)}
        found = [spare[key] for key in keys.split() if key in spare]
        return sorted(found, key=lambda i: self.body.every(is_empty, i)) if len(found) > 1 else found

    def extended(self, **roles: int | list[int]) -> Plan:
        """A copy with further roles."""
        plan = self.but()
        plan.roles |= {role: found if isinstance(found, list) else [found] for role, found in roles.items()}
        return plan

    def with_blanks(self) -> Plan:
        """A copy that says which cells stand for a game to come, and what the marks beside a result mean."""
        plan = self.but()
        for role in (role for role in _SCORED if role in plan.roles):
            plan.code(role, lambda cell: "blank" if not_played(cell) and not is_empty(cell) else None)
        if "score" in plan.roles:
            plan.code("score", lambda _: "skip", plan.kick_offs())
            plan.code("score", _before_a_remark, () if "result" in plan.roles else None)
        if "status" in plan.roles:
            plan.code("status", _status)
        for role in plan.roles.keys() & {"wins1", "wins2", "draws"} if "wins1" in plan.roles else ():
            plan.code(role, lambda cell: {"true": "1", "false": "0"}.get(cell.lower()))
        if "draws" in plan.roles and plan.directed:
            marks = {cell for (cell,), _ in plan.body.distinct(*plan.roles["draws"])}
            plan.code("draws", _mark_of_draw, marks)
        return plan

    def kick_offs(self) -> set[str]:
        """Times of day where scores will stand. They must be unlike the scores, so handball's 19:30 is none.

        In a column that the user calls the score, no single cell is enough to show that.
        """
        cells = self.body.texts(*self.roles["score"])
        clocks = {cell for cell in cells if re.fullmatch(_CLOCK, cell)}
        scores = {cell: found for cell in cells - clocks if (found := two_scores(cell))} if clocks else {}
        if not scores:
            are_hours = any(cell.endswith(":00") for cell in clocks)
            return clocks if are_hours and not self.options.columns else set()
        are_dashed = len(scores) > 1 and not any(":" in cell.partition("(")[0] for cell in scores)
        are_small = max(map(max, scores.values())) < min(int(cell[:2]) for cell in clocks)
        return clocks if are_dashed or (are_small and not self.options.columns) else set()

    def reader(self) -> Games:
        """What the plan as it stands makes of a row."""
        roles = ",".join(f"{role}=1" for role in self.roles)  # which say where --results applies
        spec = Spec(**self.with_blanks().terms, better=self.options.better, format="pairs", columns=roles)
        return Games(spec.with_options(Options(results=self.options.results)), self.roles, self.body)

    def games(self, *extra: int) -> Iterator[tuple[str, str, dict[str, str], int, tuple[str, ...]]]:
        """Each distinct row of two different names, with its other roles' cells, its count and some extra cells."""
        reader = self.reader()
        for cells, times in self.body.distinct(*reader.columns, *extra):
            ones, twos, cell = reader.row(cells)
            if ones and twos and ones != twos:
                yield " and ".join(ones), " and ".join(twos), cell, times, cells[len(reader.columns) :]

    def scored(self) -> Iterator[tuple[Scores, int | None, str, int]]:
        """Of each game that has scores: those, what its result says, that as spelt, and its count."""
        reader = self.reader()
        for first, second, cell, times, _ in self.games():
            with contextlib.suppress(InputError):
                if scores := reader.scores(cell):
                    yield scores, reader.remark(first, second, cell), cell.get("result", ""), times


def _before_a_remark(cell: str) -> str | None:
    """Who won by a score such as 2-1 a.p. or 02:01:00, which cannot be read as it stands."""
    found = re.fullmatch(AS_A_TIME, cell) or re.fullmatch(r"(\d+ ?[-:–] ?\d+) ?\(?([^\W\d]+\.?).*", cell)
    if not found or two_scores(cell) or not (scores := two_scores(found[1])):
        return None
    if found[2].isalpha() and not_played(found[2]):
        return None
    return ("draw", "first", "second")[compared(scores)]


def _status(cell: str) -> str | None:
    if not_played(cell) and not is_empty(cell):
        return "skip"
    return "draw" if len(cell) > 1 and hints.is_draw(cell) else None


def _mark_of_draw(cell: str) -> str | None:
    if plain(cell) in words.NO:
        return "0"
    return "draw" if plain(cell) in words.YES or hints.is_draw(cell) else None
