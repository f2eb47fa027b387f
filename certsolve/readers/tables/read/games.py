"""What one row of a table with two sides says."""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from certsolve.errors import InputError
from certsolve.readers.raw import notation, titles
from certsolve.readers.raw.cells import is_empty
from certsolve.readers.raw.notation import DRAW, FIRST, SECOND, Scores
from certsolve.readers.raw.rows import Rows
from certsolve.readers.tables import columns
from certsolve.readers.tables.read.sheet import Codes
from certsolve.readers.tables.spec import Spec, plain
from certsolve.util.text import exact, quoted

OUTCOMES = {"first": FIRST, "second": SECOND, "draw": DRAW}
OUTCOME_ROLES = ("score1", "score", "margin", "result", "wins1")
"""Each of these says who won."""
NAME_THEM = (
    "Name them with --columns, by header or number: winner=A,loser=B or first=A,second=B,score1=C,score2=D."
)
_SIDES = (("sides",), ("winner", "loser"), ("first", "second"))

Roles = dict[str, list[int]]
Cells = Mapping[str, str]
"""A row's cells by role, but for its sides."""


def side_roles(roles: Roles) -> tuple[str, ...]:
    """Refuses roles that make no game."""
    found = next((sides for sides in _SIDES if set(sides) == roles.keys() & set(sum(_SIDES, ()))), None)
    if found is None or not roles.keys() <= set(columns.PAIR_ROLES):
        raise InputError("--columns must name winner and loser, or first and second, or sides", NAME_THEM)
    for one, two in (("score1", "score2"), ("wins1", "wins2")):
        if len(roles.get(one, ())) != len(roles.get(two, ())):
            raise InputError(f"--columns must name {one} and {two} together", NAME_THEM)
    for role in roles:
        if len(roles[role]) > 1 and (role == "sides" or role not in (*found, "score", "score1", "score2")):
            raise InputError(f"--columns cannot join several columns as {role}", "Give it one column.")
    return found


def weighed(roles: Roles, weight: str | None, rows: Rows) -> Roles:
    """With the column that --weight takes its weights from, if any."""
    if weight is None or (weight == "majority" and weight not in map(str.lower, rows.header.cells)):
        return roles
    others = {role: found for role, found in roles.items() if role != "weight"}
    is_scored = not others.keys().isdisjoint(set(OUTCOME_ROLES) - {"result"})
    if weight == "unit" or (weight == "margin" and is_scored):
        return others
    if weight == "margin" and weight not in map(titles.key, rows.header.cells):
        raise InputError("--weight margin needs scores, and no column holds them", NAME_THEM)
    if any((column := columns.one(rows, weight)) in found for found in others.values()):
        raise InputError(f"--weight {quoted(weight)} is a column with another role", "Choose another.")
    return others | {"weight": [column]}


def named_side(cell: str, first: str, second: str, verb: str = "", in_part: bool = False) -> int | None:
    """`verb` is as in "Oak won by 3 runs", and `in_part` allows "Oak" for "Oak Rovers"."""
    name = cell if not verb or cell in (first, second) else cell.partition(f" {verb}")[0]
    if name in (first, second):
        return FIRST if name == first else SECOND
    if in_part:
        holds = [re.search(rf"(?<!\w){re.escape(name)}(?!\w)", side) is not None for side in (first, second)]
        return None if holds[0] == holds[1] else FIRST if holds[0] else SECOND
    cell, first, second = plain(cell), plain(first), plain(second)
    if first == second or (len(cell) < 3 and not cell.isdigit()):
        return None
    return FIRST if cell == first else SECOND if cell == second else None


def forfeited(cell: Cells) -> int | None:
    """Who won by forfeit, which chess writes with + and - where the points would be."""
    for text in (cell.get("result"), cell.get("score"), cell.get("score1", "") + cell.get("score2", "")):
        if text and not text.isalnum() and (won := notation.forfeit(text)) is not None:
            return won
    return None


class Games:
    def __init__(self, spec: Spec, roles: Roles, rows: Rows) -> None:
        self.spec, self.roles, self._table = spec, roles, rows.table
        self.side_roles = side_roles(roles)
        self.directed = "winner" in roles
        self.side_columns = [i for role in self.side_roles for i in roles[role]]
        self._others = [(role, i) for role in roles if role not in self.side_roles for i in roles[role]]
        self.columns = [*self.side_columns, *(i for _, i in self._others)]
        self._codes = {role: Codes(spec, role) for role in (*roles, "result", "score")}
        self._nameless = functools.lru_cache(2**14)(lambda *cells: self._result("", "", dict(cells)))
        self._has_sets = len(self._others) > len(dict(self._others))

    def row(self, cells: Sequence[str]) -> tuple[list[str], list[str], dict[str, str]]:
        """From the cleaned cells of `columns`: each side's names, and the rest. A blank's code has been applied."""
        count, half = len(self.side_columns), len(self.roles[self.side_roles[0]])
        ones, twos = self._in_one_cell(cells[0]) if count == 1 else (cells[:half], cells[half:count])
        rest = [
            (role, "" if role != "result" and self._codes[role].get(cell) == "blank" else cell)
            for (role, _), cell in zip(self._others, cells[count:], strict=False)
        ]
        return self._names(ones), self._names(twos), _with_sets(rest) if self._has_sets else dict(rest)

    def _in_one_cell(self, cell: str) -> tuple[Sequence[str], Sequence[str]]:
        parts = next((parts for sign in self.spec.split if len(parts := cell.split(sign)) == 2), [cell, ""])
        return [parts[0].strip()], [parts[1].strip()]

    def _names(self, cells: Sequence[str]) -> list[str]:
        if len(cells) == 1 and not self.spec.split:
            return [self.spec.rename.get(cells[0], cells[0])] if cells[0] else []
        names = list(dict.fromkeys(filter(None, cells)) if self.spec.partners else filter(None, cells))
        names = names if self.spec.partners or len(names) < 2 else [" ".join(names)]
        for sign in self.spec.split if "sides" not in self.roles else ():
            names = [part.strip() for name in names for part in name.split(sign)]
        return [self.spec.rename.get(name, name) for name in names]

    def scores(self, cell: Cells) -> Scores | None:
        for role in ("extra", "score"):
            if not is_empty(text := cell.get(role, "")) and not self._codes[role].get(text):
                if text != "1/2" and (slashed := re.fullmatch(r"([0-9]{1,3})/([0-9]{1,3})", text)):
                    return int(slashed[1]), int(slashed[2])
                if scores := notation.two_scores(text) or ("result" not in cell and notation.sets_won(text)):
                    return scores
                if role == "score" and "result" not in cell:
                    advice = (
                        "Write it like 2-1, or say what it means with --results, or give --skip-bad-rows."
                    )
                    raise InputError(f"the score {quoted(text)} cannot be read", advice)
        if not is_empty(cell.get("margin", "")):
            return self._table.number(cell["margin"], "margin", signed=True), 0
        one, two = cell.get("score1", ""), cell.get("score2", "")
        if is_empty(one) and is_empty(two):
            return None
        return notation.points(one, self._table), notation.points(two, self._table)

    def said(self, first: str, second: str, text: str) -> int | None:
        """What a result says, or None if it says nothing. Raises KeyError for one that has no meaning."""
        spec, codes = self.spec, self._codes["result"]
        meaning, sign = codes.get(text), -1 if spec.turned else 1
        if meaning in OUTCOMES and not spec.by_name:
            return OUTCOMES[meaning]
        name = spec.rename.get(text, text)
        named = named_side(name, first, second, spec.verb, spec.in_part) if text else None
        if meaning is None and (scored := re.fullmatch(r"([^\W\d]+)[, (-]+\d.*", text)):  # as in "W 3-1"
            meaning = codes.get(scored[1])
        if named is not None and (spec.by_name or meaning in (None, "blank")):
            return named * sign
        if meaning is not None:
            return OUTCOMES.get(meaning)
        if scores := notation.two_scores(text):
            return notation.compared(scores) * sign
        if (won := notation.forfeit(text)) is None and not is_empty(text):
            raise KeyError(text)
        return won

    def remark(self, first: str, second: str, cell: Cells) -> int | None:
        """As `said`, where other columns decide. A cell such as "regular time" says nothing."""
        try:
            return self.said(first, second, cell["result"]) if "result" in cell else None
        except KeyError:
            return None

    def result(self, first: str, second: str, cell: Cells) -> tuple[int | None, Scores | None]:
        """A row's outcome, which is None if it was not played, and its scores."""
        return self._result(first, second, cell) if "result" in cell else self._nameless(*cell.items())

    def _result(self, first: str, second: str, cell: Cells) -> tuple[int | None, Scores | None]:
        coded = {role: self._codes[role].get(text) for role, text in cell.items()}
        if "skip" in coded.values():
            return None, None
        if (own := coded.get("score") or (self.directed and coded.get("result"))) in OUTCOMES:
            return OUTCOMES[str(own)], None
        if not self.directed and (won := forfeited(cell)) is not None:
            return won, None
        scores, text, sign = self.scores(cell), cell.get("result", ""), -1 if self.spec.better == "low" else 1
        if self.directed:
            if not is_empty(mark := cell.get("draws", "")) and not coded["draws"]:
                cause = f"the mark for a draw, {quoted(mark)}, is neither yes nor no"
                raise InputError(cause, "Write 1 or 0.")
            is_level = coded.get("draws") == "draw" or (scores is not None and scores[0] == scores[1])
            return None if scores is None and "score1" in cell else DRAW if is_level else FIRST, scores
        if scores is None:
            try:
                outcome = self.said(first, second, text)
            except KeyError:
                cause = f"the result {quoted(text)} names neither {quoted(first)} nor {quoted(second)}"
                advice = "Correct it, or say what it means with --results WORD=first, second, draw or skip."
                raise InputError(cause, advice) from None
            if outcome is None:
                return DRAW if coded.get("status") == "draw" else None, None
            return outcome * (sign if notation.two_scores(text) else 1), None
        outcome = notation.compared(scores) * sign
        if outcome != DRAW and self.remark(first, second, cell) not in (None, outcome):
            shown = "-".join(exact(max(score, -score)) for score in scores)
            cause = f"the score {shown} and the result {quoted(text)} disagree"
            raise InputError(cause, f"Correct the row, or say which columns count. {NAME_THEM}")
        return outcome, scores


def _with_sets(cells: list[tuple[str, str]]) -> dict[str, str]:
    """Several scores are sets, and make one cell such as "6-4 3-6"."""
    by_role = defaultdict[str, list[str]](list)
    for role, cell in cells:
        by_role[role].append("" if role.startswith("score") and is_empty(cell) else cell)
    pairs = zip(by_role.pop("score1", []), by_role.pop("score2", []), strict=True)
    sets = by_role.pop("score", []) + [f"{plain(one)}-{plain(two)}" for one, two in pairs if one or two]
    played = [text.replace(" ", "") for text in sets if text and notation.two_scores(text) != (0, 0)]
    return {role: found[0] for role, found in by_role.items()} | {"score": " ".join(played)}
