"""Games as Lichess exports them in JSON."""

from __future__ import annotations

import functools
from typing import Any

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.documents import Object
from certsolve.readers.formats.games import nested
from certsolve.readers.formats.games.log import UNFINISHED, UNKNOWN_PLAYER, Game, GameLog
from certsolve.readers.formats.games.nested import at, code, text
from certsolve.readers.options import Options
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_WINNERS = {"white": 1, "black": -1}
_WITHOUT_WINNER: dict[str, int | str] = {
    **dict.fromkeys(
        ["draw", "stalemate", "outoftime", "timeout", "insufficientMaterialClaim", "variantEnd"], 0
    ),
    **dict.fromkeys(["created", "started", "unknownFinish"], UNFINISHED),
    **dict.fromkeys(["aborted", "noStart", "cheat"], "aborted"),
}
"""What each status means where nobody won. Running out of time against a bare king is a draw."""


def _is_game(record: Object) -> bool:
    return all(isinstance(at(record, "players", side), dict) for side in _WINNERS)


def _status(record: Object) -> str:
    return text(record, "statusName") or text(record, "status", "name") or text(record, "status")


def recognise(source: Source, options: Options) -> Evidence | None:
    def is_ours(record: Object) -> bool:
        return _is_game(record) and _status(record) in (*_WITHOUT_WINNER, "mate", "resign")

    return Evidence.SIGNATURE if nested.holds(source, options, is_ours) else None


def read(source: Source, builder: Builder) -> None:
    log = GameLog(builder, "games from Lichess", "game")
    for found in nested.records(source, builder, _is_game, "players"):
        log.add(found.line, functools.partial(_game, found.value), found.fields)
    log.close()


def _game(record: Any) -> Game:
    if not _is_game(record):
        raise InputError("the record is no game: it lacks players.white or players.black", "Delete it.")
    white, black = (_name(record["players"][side]) for side in _WINNERS)
    status, winner = _status(record), record.get("winner")
    if not white or not black:
        return UNKNOWN_PLAYER
    if winner in (None, ""):
        if status not in _WITHOUT_WINNER:
            raise InputError(f"the game has the status {quoted(status)}, but no winner", "Export it again.")
        return Game(white, black, _WITHOUT_WINNER[status], id=code(record, "id"))
    if (colour := text(winner).lower()) not in _WINNERS:
        raise InputError(f"the winner is {quoted(winner)}", "Write white or black, or nothing for a draw.")
    return Game(white, black, _WINNERS[colour], status == "noStart", id=code(record, "id"))


def _name(player: Object) -> str:
    """The computer has the name that it has in the site's PGN. An anonymous player has none."""
    if level := code(player, "aiLevel"):
        return f"lichess AI level {level}"
    if account := text(player, "user", "name") or text(player, "user", "id") or text(player, "userId"):
        return account
    name = text(player, "name") or text(player, "user")
    return "" if name in ("?", "Anonymous") else name
