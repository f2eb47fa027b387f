"""What the cells of a winner or result column mean, settled from its title, its sides and all its rows."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator

from certsolve.readers.raw import notation
from certsolve.readers.raw.cells import is_empty, is_number
from certsolve.readers.raw.titles import fits, key
from certsolve.readers.statuses import not_played
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.draft import named
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.readers.tables.read.games import named_side
from certsolve.readers.tables.spec import own_words, plain

_SMALL_NUMBERS = {"-1", "0", "0.5", "1", "2"}
_OTHER = {"first": "second", "second": "first"}
_WON_BY = "won"
_MARKED = r"(?i)([WLTD])(?:([, (-]+\d.*)|[, (-]+(?:ot|so|wo).*|[ (]*\d?(?:ot|so)\)?)"
"""As in "W 3-1" and "L (OT)"."""


def with_result(plan: Plan, column: int, is_points: bool = False) -> Plan:
    """A copy in which that column is the result, with a code for each of its cells that we know."""
    plan = plan.extended(result=column)
    own = {plain(word): meaning for word, meaning in own_words(plan.options.results).items()}
    if plan.directed:
        plan.code("result", _remark)
        return plan
    (values, names), title, meanings = _cells(plan, column), Title(plan, column), dict[str, str]()
    parts = {} if plan.terms["by_name"] else _named_in_part(plan, column, own)
    is_coded = all(is_number(cell) or key(cell) in title.known(values) for cell in parts)
    if parts and not is_coded:
        values, names = _cells(plan, column, in_part=True)
        plan.terms["in_part"] = True
        plan.warn("part-names", f"{plan.named(column)} was taken to give a part of the winner's name.")
    elif any(len(found) > 1 for found in parts.values()):
        text = f"{named(sorted(parts))} in {plan.named(column)} were taken to say which column won."
        plan.warn("result-codes", f"{text} If they are parts of names, set by_name and in_part in the spec.")
    known = title.words(values) | ({} if plan.terms["by_name"] else title.numbers(values, own, is_points))
    known, counts = _from_the_other_side(plan, column) | known, Counter(first=names)
    for cell, times in values.items():
        marked = re.fullmatch(_MARKED, cell)
        word = marked[1] if marked else cell
        meaning = known.get(plain(word) if is_number(word) else key(word))
        if hints.is_draw(word) and key(word) not in title.no_draws:
            meaning = "draw"
        if (scores := notation.two_scores(cell)) or notation.forfeit(cell):
            counts[own.get(plain(cell), "draw" if scores and scores[0] == scores[1] else "first")] += times
        elif meaning or not_played(cell):
            meaning = _OTHER.get(meaning or "", meaning) if title.is_turned else meaning
            if meaning or not is_empty(cell):
                meanings[word if marked and marked[2] else cell] = meaning or "blank"
            counts[own.get(plain(cell), meaning or "blank")] += times
        else:
            counts[own.get(plain(cell), "unknown")] += times
    plan.terms["turned"], plan.decided = title.is_turned, counts["first"] + counts["second"]
    plan.decided /= max(1, plan.decided + counts["unknown"])
    plan.code("result", meanings.get, meanings)
    return plan


def _from_the_other_side(plan: Plan, column: int) -> dict[str, str]:
    """Beside the opponent's own result, a word such as "resigned" is a loss if that always has a win."""
    pairs, faced = sides.pairs_of(plan.body), defaultdict[str, set[str]](set)
    for cells, _ in (found for p in pairs if p.one == column for found in plan.body.distinct(*p[2:])):
        faced[key(cells[0])].add(key(cells[1]))
    if not any(word in faced for word in ("win", "won")):
        return {}
    lost = {word: "second" for word in faced if faced[word] <= {"win", "won"}}
    return {word: "draw" for word in faced if faced[word] == {word} and word} | lost


def _remark(cell: str) -> str | None:
    """Beside a winner and a loser."""
    if fits(words.NO_CONTEST, key(cell)):
        return "skip"
    return "draw" if hints.is_draw(cell) or notation.two_scores(cell) == (0.5, 0.5) else None


def _cells(plan: Plan, column: int, in_part: bool = False) -> tuple[Counter[str], int]:
    """The cells that are not just a side's name, as far as they are few, and how many are. Settles `by_name`."""
    values, others, naming, filled = Counter[str](), Counter[str](), 0, 0
    for first, second, cell, times in _beside_sides(plan, column):
        is_name = named_side(cell, first, second, _WON_BY, in_part) is not None
        if is_name and f" {_WON_BY}" in cell:
            plan.terms["verb"] = _WON_BY
        if is_name or _is_decisive(cell):
            naming, filled = naming + times * is_name, filled + times
        for counts in (values,) if is_name else (values, others):
            if cell in counts or len(counts) < 10_000:
                counts[cell] += times
    few = set(map(plain, values)) <= _SMALL_NUMBERS or len(values) <= 3
    plan.terms["by_name"] = naming > 0 and (naming == filled or (2 * naming > filled and not few))
    return (others, naming) if plan.terms["by_name"] or not few else (values, 0)


def _is_decisive(cell: str) -> bool:
    return not (not_played(cell) or hints.is_draw(cell))


def _beside_sides(plan: Plan, column: int) -> Iterator[tuple[str, str, str, int]]:
    """Each distinct game's sides, with its cell in a column and its count."""
    bare = plan.but()
    bare.roles = {role: found for role, found in plan.roles.items() if found in plan.sides}
    joined = (((first, second, *more), times) for first, second, _, times, more in bare.games(column))
    is_plain = len(plan.side_columns) == 2
    for (first, second, cell), times in (
        plan.body.distinct(*plan.side_columns, column) if is_plain else joined
    ):
        if cell and "" != first != second != "" and not (hints.is_bye(first) or hints.is_bye(second)):
            yield first, second, cell, times


def _named_in_part(plan: Plan, column: int, own: Container[str]) -> dict[str, set[int]]:
    """The sides that each result names, if on nearly every row it is some words of just one."""
    found, rows = defaultdict[str, set[int]](set), Counter[bool]()
    for first, second, cell, _ in _beside_sides(plan, column):
        if rows[False] > 9 + rows[True]:
            break
        if plain(cell) not in own and _is_decisive(cell):
            if side := named_side(cell, first, second, in_part=True):
                found[cell].add(side)
            rows[bool(side)] += 1
    return found if rows[True] > 9 * rows[False] else {}


def _both(first: str, second: str) -> dict[str, str]:
    return dict.fromkeys(first.split(), "first") | dict.fromkeys(second.split(), "second")


class Title:
    """What a result's title, and those of the sides, say of its codes."""

    def __init__(self, plan: Plan, column: int) -> None:
        body, ends = plan.body, (plan.side_columns[0], plan.side_columns[-1])
        self._plan, self._column, self._key = plan, column, body.keys[column]
        self._sides = [key(body.header.at(i)) for i in ends]
        self._pairs = [pair for pair in sides.pairs_of(body, ends) if pair[2:] == ends]
        self.flagged = "first" if self._pairs and self._key in ("win", "won") else ""
        """The side whose win a title such as home_win marks."""
        self.no_draws: set[str] = set()
        """Letters that mean a draw elsewhere."""
        self.is_turned = fits(words.LOSER, self._key) and "win" not in self._key
        for pair in self._pairs:
            for side, marks in (("first", [pair.family]), ("second", sides.opposites(pair.family))):
                rests = [rest.removeprefix(pair.rest) for rest in sides.rests(body.titles[column], marks)]
                self.flagged = side if any(fits(words.SIDE_WON, rest) for rest in rests) else self.flagged
                self.is_turned |= side == "second" and not set(rests).isdisjoint(words.RESULT_OF_A_SIDE)

    def words(self, values: Counter[str]) -> dict[str, str]:
        found = self.known(values)
        for won, lost, drawn in words.OTHER_CODES:
            if {won, lost} <= set(map(key, values)) - found.keys():
                self.no_draws.add(lost)
                taken = f"{won.upper()} was taken as the first side's win, and {lost.upper()} as its loss"
                self._doubt(taken, f"{lost.upper()}=draw")
                return found | _both(won, lost) | dict.fromkeys(drawn, "draw")
        return found

    def known(self, values: Counter[str]) -> dict[str, str]:
        """The codes that leave no doubt."""
        (one, two), keys = self._sides, set(map(key, values))
        is_home = one.startswith("h") or "home" in one or self._key == "ftr" or {"h", "home"} & keys
        found = _both(*words.CODES["place"]) | _both(*words.CODES["home" if is_home else "letter"])
        found |= {} if "white" in one else _both(*words.CODES["won"])
        for pair in (pair for pair in self._pairs if pair.family not in (*words.DECIDED, "self", "")):
            for first in filter(str.isalpha, (pair.family, words.SAME_FAMILY.get(pair.family, ""))):
                for ending in ("", "win", "wins", "won", pair.rest):
                    found |= _both(first + ending, " ".join(word + ending for word in sides.opposites(first)))
        if one and two and one != two:
            if {one[0], two[0]} >= {key for key in keys if len(key) == 1} - set("dtxe") and one[0] != two[0]:
                found |= _both(one[0], two[0])  # as L and R, or W and B
            found |= _both(one, two)
        if self.flagged:
            self.no_draws.add("t")
            found |= dict.fromkeys(words.YES, self.flagged) | dict.fromkeys(words.NO, _OTHER[self.flagged])
        return {word: meaning for word, meaning in found.items() if self.flagged or not word.isdigit()}

    def numbers(self, values: Counter[str], own: dict[str, str], is_points: bool) -> dict[str, str]:
        """A 0 is a draw beside 2 or -1. Otherwise it is the first side's points, or it counts sides from 0."""
        seen = {"0.5" if hints.is_half(cell) else plain(cell) for cell in values} - own.keys()
        is_result = self._key.startswith(words.RESULT_OF_A_SIDE) or is_points
        if self.flagged:
            return {}
        if "0" in self._sides[0] and "0" not in self._sides[1] and "2" not in seen:
            if seen & _SMALL_NUMBERS == {"1"}:
                self._doubt("1 was taken to name the second side", "1=first")
            return _both("0", "1")
        numbers = _both("1", "2 -1")
        if "-1" in seen and not is_result:
            self._doubt("1 was taken as the first side's win, and -1 as its loss", "1=second,-1=first")
        if "1.5" in seen and not {"0", "-1"} & seen:
            return numbers | {"1.5": "draw"}
        if {"0", "2"} <= seen:
            self._doubt("1 and 2 were taken to name the winner, and 0 a draw", "2=first,1=draw,0=second")
        if "0" in seen and {"2", "-1"} & seen:
            return numbers | {"0": "draw"}
        if "0" in seen and is_result and "0.5" not in seen and self._plan.family not in ("self", "white"):
            self._doubt("1 was taken as the first side's win, and 0 as its loss", "0=first,1=second")
        return _both("1", "0") if "0" in seen and ("0.5" in seen or is_result) else numbers

    def _doubt(self, taken: str, other: str) -> None:
        if not self._plan.options.results:
            text = f"In the column {self._plan.named(self._column)}, {taken}. If that is wrong, give --results {other}."
            self._plan.warn("result-codes", text)
