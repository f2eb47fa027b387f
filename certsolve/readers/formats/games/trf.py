"""FIDE's Tournament Report File: TRF06, TRF16 and their extensions.

A player's record, 001, has fixed columns, and ten more for each round. Each game stands in both players'
records. The other records change no game's result.
"""

from __future__ import annotations

import functools
import re
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.games.log import LOST_BY_BOTH, NOT_PLAYED, Game, GameLog, by_points, bye
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_NAME, _NAME_END, _ROUNDS, _ROUND_WIDTH = 14, 47, 89, 10
"""Columns, from 0."""
_ROUND = r"  ( {4}| {0,3}\d{1,4}) ([-wb ]) (.)"
_GAME = r"(?i) \d{1,4} +[wb] +[-+=01wdl](?: |$)"
_HALF_POINTS = {"1": 2, "W": 2, "+": 2, "=": 1, "D": 1, "½": 1, "0": 0, "L": 0, "-": 0}
_NO_RESULT = " *?Z"
_COLUMNS = "Keep the columns as FIDE fixes them: the name in 15 to 47, and the first opponent in 92 to 95."


class _Entry(NamedTuple):
    """One player's round. A bye has the opponent 0."""

    opponent: int
    colour: str
    result: str


class _Player(NamedTuple):
    line: int
    name: str
    rounds: list[_Entry]


def recognise(source: Source, options: Options) -> Evidence | None:
    lines = [text for text in source.head_lines if not text.startswith("#")]
    if not lines or not re.match(r"(?:\d{3}|XX[A-Z]|BB[A-Z])(?:\s|$)", lines[0]):
        return None
    players = (text for text in lines if re.match(r"001 +\d{1,4} ", text))
    fits = any(re.search(_GAME, text) or re.match(r".{14}[^\W\d].{65} *\d+\.\d\b", text) for text in players)
    return Evidence.SIGNATURE if fits else None


def read(source: Source, builder: Builder) -> None:
    log = GameLog(builder, "a FIDE tournament report", "game")
    title, has_teams = "", False
    players: dict[int, _Player] = {}
    with source.lines() as lines:
        for line, text in enumerate(lines, 1):
            text = text.replace("\xa0", " ").lstrip(" \ufeff").rstrip(" \t\r\n\x1a")
            code = text[:4].rstrip()
            has_teams |= code in ("013", "310")
            if code == "012":
                _add_tournament(title, players, log)
                title, players = clean(text[4:]), {}
            elif code == "001":
                with builder.row(line, skippable=False):
                    number, player = _player(line, text)
                    if players.setdefault(number, player) is not player:
                        cause = f"the starting rank {number} is also on line {players[number].line}"
                        raise InputError(cause, "Give each player a number, and each tournament a 012 line.")
    _add_tournament(title, players, log)
    log.close()
    if has_teams:
        builder.reading.notes.append("the players are ranked, and not their teams")


def _player(line: int, text: str) -> tuple[int, _Player]:
    """Some programs pad a name by its bytes, or let a long one push the rest aside."""
    number = re.match(r"001 ( {0,3}[0-9]{1,4}) *", text[:9])
    if number and int(number[1]) and text[8:9] == text[_NAME - 1 : _NAME] == " ":
        padded = text[_NAME:_NAME_END]
        for shift in (0, len(padded) - len(padded.encode(errors="replace")), 1, -1, 2, -2, 3, -3, 4, -4, 5):
            rounds = _rounds(text[_ROUNDS + shift :])
            if rounds is not None and not re.search(_GAME, text[_NAME : _ROUNDS + shift]):
                name = text[_NAME : _NAME_END + shift]
                name = clean(name.partition("   ")[0] if shift > 0 else name)
                return int(number[1]), _Player(line, name or str(int(number[1])), rounds)
    raise InputError("the player's record is out of its columns", _COLUMNS)


def _rounds(text: str) -> list[_Entry] | None:
    entries = []
    for start in range(0, len(text), _ROUND_WIDTH):
        found = re.fullmatch(_ROUND, text[start : start + _ROUND_WIDTH].ljust(_ROUND_WIDTH), re.IGNORECASE)
        if not found:
            return None
        entries.append(_Entry(int(found[1].strip() or 0), found[2].lower(), found[3].upper()))
    return entries


def _add_tournament(title: str, players: dict[int, _Player], log: GameLog) -> None:
    labels = log.apart({str(number): player.name for number, player in players.items()})
    players = {number: player._replace(name=labels[str(number)]) for number, player in players.items()}
    for number, player in sorted(players.items()):
        log.declare([player.name], player.line)
        for turn, entry in enumerate(player.rounds):
            other = players.get(entry.opponent)
            mirror = other.rounds[turn] if other and turn < len(other.rounds) else None
            if mirror and (mirror.opponent != number or other is player):
                mirror = None
            if (mirror and entry.opponent < number) or (not entry.opponent and entry.result in " -0Z"):
                continue  # counted in the opponent's record, or absent
            sides = [player.name, other.name if other else ""][:: -1 if entry.colour == "b" else 1]
            fields = {"tournament": title, "round": str(turn + 1), "white": sides[0], "black": sides[1]}
            log.add(player.line, functools.partial(_game, player, turn, other, mirror), fields.copy)


def _game(player: _Player, turn: int, other: _Player | None, mirror: _Entry | None) -> Game:
    entry, when = player.rounds[turn], f"in round {turn + 1}"
    if not entry.opponent:
        return bye(player.name)
    if other is None:
        cause = f"{when}, {quoted(player.name)} meets number {entry.opponent}, who has no record"
        raise InputError(cause, "Get the whole file.")
    game = f"{when}, the game of {quoted(player.name)} and {quoted(other.name)}"
    if mirror is None:
        raise InputError(f"{game} is not mirrored on line {other.line}", "Correct one of the two records.")
    results = entry.result, mirror.result
    for result in results:
        if result not in _HALF_POINTS and result not in _NO_RESULT:
            raise InputError(f"{game} has the result {quoted(result)}", "Write 1, =, 0, +, -, W, D or L.")
    own, others = (_HALF_POINTS.get(result) for result in results)
    if own is None and others is None:
        return Game(player.name, other.name, NOT_PLAYED)
    if own is None or others is None or own + others > 2:
        cause = (
            f"{game} is not mirrored: {quoted(results[0])} here, {quoted(results[1])} on line {other.line}"
        )
        raise InputError(cause, "Correct one of the two records.")
    if own + others == 0:
        return Game(player.name, other.name, LOST_BY_BOTH)
    said = (
        f"On line {player.line}, {game} gave half a point to one and none to the other. It counts as a win."
    )
    doubt = ("uneven-result", said) if own + others == 1 else None
    return Game(
        player.name, other.name, by_points(own, others), "+" in results or "-" in results, doubt=doubt
    )
