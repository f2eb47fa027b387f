"""Tables with a row for each name, and a column for each opponent or round: matrices and cross-tables."""

from __future__ import annotations

import functools
import re
from collections import Counter

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.raw.cells import as_declared, clean, is_blank, is_empty
from certsolve.readers.raw.notation import compared, two_scores
from certsolve.readers.raw.table import Row
from certsolve.readers.tables.read.games import OUTCOMES
from certsolve.readers.tables.read.sheet import Codes, Sheet, as_name
from certsolve.util.text import Exact, counted, listed, quoted

GAMES = {
    "signs": r"[10½+=\-wdl]+",
    "opponent first": r"(?P<opponent>\d{1,6}) ?[wbs] ?(?P<sign>[210½+=\-])?",
    "sign first": r"(?P<sign>[+=\-wdlxf]) ?[wb]?(?P<opponent>\d{1,6})(?: ?\(?[wb]\)?)?",
}
_SIGNS = {"1": 1, "+": 1, "w": 1, "½": 0, "=": 0, "d": 0, "0": -1, "l": -1, "-": -1}
_FORFEITS = {"x": 1, "f": -1}
"""Before an opponent's number, where + is an ordinary win."""
_SAME_NAMES = "Rows and columns need the same names, each once."


def read_matrix(sheet: Sheet, builder: Builder) -> None:
    sheet.expect_roles(optional=["name"])
    limits.at_most(len(sheet.use), limits.NAMES, "names")
    builder.heeded |= {"use"}
    with builder.row(sheet.top, skippable=False):
        if repeated := [name for name, times in Counter(sheet.names).items() if times > 1]:
            raise InputError(f"two columns are named {quoted(repeated[0])}", "Give each a name of its own.")
        waiting = {name: builder.vertex(as_name(name)) for name in sheet.names}
    across, codes = dict(zip(sheet.use, waiting.values(), strict=True)), Codes(sheet.spec, "use")
    for row in sheet.ragged():
        with builder.row(row.line):
            name = row.at(sheet.roles["name"][0]) if sheet.roles else next(iter(waiting), "")
            if name not in waiting:
                fault = f"the row {quoted(name)} {'comes twice' if name in builder.ids else 'has no column'}"
                raise InputError(fault if name else "the matrix has a row too many", _SAME_NAMES)
            if len(row.cells) > sheet.width:
                cause = f"the row has {counted(len(row.cells), 'cell')} for {counted(sheet.width, 'column')}"
                raise InputError(cause, "Put quotes round a number that contains the separator.")
            u = waiting.pop(name)
            spelt = [codes.get(cell) or cell for cell in row.cells] if codes.listed else row.cells
            cells = [(across[at], cell) for at, cell in enumerate(spelt) if cell != "0" and at in across]
            if builder.places is not None and (u, "1") in cells:
                builder.warn_once(
                    "diagonal",
                    f"The diagonal was not read, so {quoted(name)} is not taken to depend on itself.",
                )
            filled = [(v, cell) for v, cell in cells if v != u and not is_empty(cell)]
            for v, weight in [(v, _entry(sheet, cell)) for v, cell in filled]:
                if weight > 0:
                    builder.add(u, v, weight)
                elif weight and (sheet.spec.negative == "turn" or sheet.spec.games == "scores"):
                    builder.add(v, u, -weight)
                elif not weight and (
                    sheet.spec.games == "scores" or (sheet.spec.games == "mirrored" and u < v)
                ):
                    builder.draw(u, v, 1)
            builder.reading.used += 1
    if waiting:
        cause = f"the matrix has no row for {listed([quoted(name) for name in waiting])}"
        raise InputError(cause, _SAME_NAMES, line=sheet.top or None)
    builder.close_matrix("a matrix")


def _entry(sheet: Sheet, cell: str) -> Exact:
    if not sheet.spec.games:
        return sheet.table.number(cell, "weight", signed=bool(sheet.spec.negative))
    if not (scores := two_scores(cell)):
        raise InputError(f"the score {quoted(cell)} cannot be read", "Write it like 2-1.")
    return scores[0] if sheet.spec.games == "records" else compared(scores)


@functools.lru_cache(maxsize=2**12)
def in_signs(cell: str) -> str:
    return re.sub(r"1/2|0?[.,]5", "½", re.sub(r"(?<=\d)[.,]0+\b", "", cell.lower()).replace("–", "-"))


def players_of(sheet: Sheet) -> list[Row]:
    """In the order of their numbers, which a column gives, or else of their rows."""
    players = [row for row in sheet.ragged() if row.at(sheet.roles["name"][0]) and len(row.cells) > 1]
    if "number" not in sheet.roles:
        return players
    numbered = {row.at(sheet.roles["number"][0]).rstrip("."): row for row in players}
    if numbered.keys() != {str(i + 1) for i in range(len(players))}:
        raise InputError("the players are not numbered from 1, each once", "Correct their numbers.")
    return [numbered[str(i + 1)] for i in range(len(players))]


def read_crosstable(sheet: Sheet, builder: Builder) -> None:
    """Every game must stand in both players' rows."""
    sheet.expect_roles(["name"], ["number"])
    style = sheet.spec.games if sheet.spec.games in GAMES else "signs"
    reading, players = builder.reading, players_of(sheet)
    reading.layout, reading.row, reading.weights = "a cross-table", "game", "1 for each win"
    if style == "signs" and len(players) != len(sheet.use):
        cause = f"the cross-table has {len(players)} players for {len(sheet.use)} opponents"
        raise InputError(cause, "Give each player a row and a column, or set --format.", line=sheet.top)
    builder.heeded |= {"use", "results"}
    builder.allow_weights("unit")
    spelt = {clean(cell): cell for _, (cell,), _, _ in sheet.singly(sheet.roles["name"][:1])}
    names = [as_declared(spelt[row.at(sheet.roles["name"][0])]) for row in players]
    own = {sign: OUTCOMES.get(meant) for sign, meant in sheet.spec.codes.get("use", {}).items()}
    signs = _SIGNS | (_FORFEITS if style == "sign first" else {}) | own
    games, forfeits, seen = Counter[tuple[int, int, int]](), 0, set[str]()
    for i, row in enumerate(players):
        with builder.row(row.line, skippable=False):
            if names[i] in seen:
                raise InputError(f"two players are named {quoted(names[i])}", "Tell them apart.")
            seen.add(names[i])
            builder.vertex(as_name(names[i]))
        for j, cell in enumerate(map(row.at, sheet.use)):
            with builder.row(row.line):
                played = _against(cell, i, j) if style == "signs" else _in_round(cell, style, builder)
                for opponent, sign in played:
                    if (outcome := signs.get(sign)) is None:
                        raise InputError(f"the game {quoted(cell)} cannot be read", "Write 1, 0 or ½ in it.")
                    games[i, opponent, outcome] += 1
                    forfeits += sign == ("x" if style == "sign first" else "+")
    for (i, j, outcome), times in games.items():
        with builder.row(players[i].line, times):
            if j >= len(names) or (outcome >= 0 and (i == j or games[j, i, -outcome] < times)):
                raise _not_mirrored(names, i, j)
            for _ in range(times if outcome > 0 or (outcome == 0 and i < j) else 0):
                builder.match(names[i], names[j], outcome)
    reading.notes += [f"{counted(forfeits, 'game')} won by forfeit, and counted"] if forfeits else []


def _not_mirrored(names: list[str], i: int, j: int) -> InputError:
    if j >= len(names):
        cause = f"{quoted(names[i])} played number {j + 1}, but the table has only {len(names)} players"
        return InputError(cause, "Export all of its rows, or give --skip-bad-rows.")
    cause = f"the results of {quoted(names[i])} against {quoted(names[j])} are not mirrored in the other row"
    advice = "Correct them. A spreadsheet may have dropped a leading 0. For weights, give --format matrix."
    return InputError(cause, advice)


def _in_round(cell: str, style: str, builder: Builder) -> list[tuple[int, str]]:
    game = re.fullmatch(GAMES[style], in_signs(cell))
    if game and int(game["opponent"]) and game["sign"]:
        return [(int(game["opponent"]) - 1, game["sign"])]
    if not game and re.search(r"[3-9]|\d\d", in_signs(cell)):
        raise InputError(f"the game {quoted(cell)} cannot be read", "Write it like 12w1 or +12.")
    if cell:
        is_paired = game and int(game["opponent"])
        builder.reading.skip("paired but not played" if is_paired else "without an opponent")
    return []


def _against(cell: str, i: int, j: int) -> list[tuple[int, str]]:
    """The games in player i's cell for player j."""
    if i == j or (is_blank(cell) and in_signs(cell) != "-"):
        return []
    return [(j, sign) for sign in re.sub(r"[ ,/*x.]", "", in_signs(cell))]
