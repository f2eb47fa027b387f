"""Rows that are no games: repeated headers, comments, dividers, captions, totals and byes."""

from __future__ import annotations

import re
import string
from collections.abc import Collection, Mapping, Sequence

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.raw.cells import is_whole
from certsolve.readers.raw.table import MARKS, tidy
from certsolve.readers.tables import words
from certsolve.readers.tables.common.body import as_name
from certsolve.readers.tables.common.outcomes import is_bye, is_draw, not_played
from certsolve.readers.tables.common.titles import fits, key
from certsolve.readers.tables.two_sides.plan import Plan
from certsolve.util.text import quoted

_PUNCTUATION = str.maketrans("", "", string.punctuation + " ")


class Asides:
    def __init__(self, plan: Plan, builder: Builder) -> None:
        self._plan, self._builder = plan, builder
        self._titles = [key(plan.body.header.at(i)) for i in plan.side_columns]
        self._is_sport = plan.family in words.DECIDED or not plan.directed
        """In a mere graph, "bye" and "draw" are names like any other."""

    def is_ordinary(self, name: str) -> bool:
        """Whether a name is one on every row, and cannot be part of a header, a comment or a draw."""
        return name.isdigit() or not (
            key(name) in self._titles or name.startswith(MARKS) or is_draw(name) or is_bye(name)
        )

    def are_ordinary(self, names: Collection[str]) -> bool:
        """As `is_ordinary` for each of many clean names. It says no to any that may carry a decoration too."""
        text = "\n" + "\n".join(names)
        if re.search(r"\n(?:[(@]|vs|at )", text):
            return False
        if not text.isascii():
            return all(map(self.is_ordinary, names))
        keys = text.lower().translate(_PUNCTUATION)
        special = "|".join([words.DRAW, *map(re.escape, self._titles), "12|05"])
        if re.search(rf"(?m)\n(?:{special}|)$", keys) or re.search(
            rf"(?m)\n(?:[#%`]|(?:{words.BYE})$)", text.lower()
        ):
            return all(map(self.is_ordinary, names))
        return True

    def reason(
        self, first: str, second: str, named: Sequence[str], cell: Mapping[str, str], raw: Sequence[str]
    ) -> str | None:
        """Why a row is skipped, or nothing for an empty one. None for a game."""
        if self._is_header(named):
            return "a repeated header"
        if (first.startswith(MARKS) or second.startswith(MARKS)) and self._is_commented_out(first, second):
            return "a comment"
        if not (first and second):
            return self._without_two_names(first or second, cell, tidy(raw))
        if first == second:
            return self._with_one_name_twice(first, list(cell.values()))
        if self._is_sport and (is_bye(first) or is_bye(second)) and self._plan.has_byes:
            if not self._plan.partners and not (is_bye(first) and is_bye(second)):
                self._builder.vertex(as_name(second if is_bye(first) else first))
            return "a bye"
        return None

    def _with_one_name_twice(self, name: str, others: list[str]) -> str | None:
        if others and all(map(not_played, others)) and fits(words.NOBODY, key(name)):
            return "not played"
        if others and all(text == name for text in others) and not name.isdigit():
            return "a divider"
        if self._is_sport and is_bye(name) and self._plan.has_byes:
            return "a bye"
        if self._is_sport and self._plan.directed and len(name) > 2 and is_draw(name):
            return "a draw without names"
        return None

    def _without_two_names(self, name: str, cell: Mapping[str, str], whole: list[str]) -> str | None:
        plan, builder = self._plan, self._builder
        if not name and all(map(not_played, cell.values())):
            return "without names" if whole else ""
        if next(filter(None, whole), "").lower() in words.TOTALS:
            return "of totals"
        has_results = not plan.directed or ("score1" in plan.roles and plan.body.width > 3)
        if name and has_results and not any(cell.values()):
            if not fits(words.DIVIDER, name.lower()):
                builder.warn_once(
                    "caption", f"Line {builder.line}, {quoted(name)}, holds no match and was skipped."
                )
            return "not a match"
        if not name and sum(map(bool, whole)) == 1 and not is_whole(whole[-1]):
            return "a divider"
        if name and "sides" in plan.roles:
            raise InputError(f"{quoted(name)} is not two sides", "Write it like Oak vs. Pine.")
        return None

    def _is_header(self, named: Sequence[str]) -> bool:
        if not self._plan.body.header.cells or not named[0][:1].isalpha() or len(named[0]) > 60:
            return False
        if key(named[0]) not in self._titles:
            return False
        found = list(map(key, named))
        if found == self._titles[::-1] != self._titles:
            raise InputError("a second header has the columns in another order", "Give both parts one order.")
        return found == self._titles

    def _is_commented_out(self, first: str, second: str) -> bool:
        """A mark before a name that other rows have without it. #1 Leeds and #tag are names."""
        columns = self._plan.side_columns
        if 0 not in columns or len(columns) != 2:
            return False
        name = first if columns[0] == 0 else second
        own, other = (self._plan.body.column(i).values for i in (0, max(columns)))
        bare = name.lstrip("#% ")
        if name == bare or name in other or name in words.ERROR_CELLS:
            return False
        return bare in own or bare in other or name[1:2] == " "
