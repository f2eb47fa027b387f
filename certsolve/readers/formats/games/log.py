"""What the formats that list games share: forfeits, byes, namesakes, and the way to the builder."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.routing import Router
from certsolve.util.text import Exact, counted, listed, quoted

NOT_PLAYED, UNFINISHED, LOST_BY_BOTH = "not played", "unfinished", "lost by both"

_BYE = r"(?i)[-(\[ ]*(?:bye|spielfrei)[ #]*\d*[-)\] ]*"


class Game(NamedTuple):
    """A side that nobody fills has an empty name."""

    first: str
    second: str
    outcome: int | str
    """1, 0 or -1 for the first side's win, draw or loss, or else why there is no result."""
    forfeit: bool = False
    weight: Exact = 1
    id: str = ""
    """What a site calls this game and no other, so that it counts once in exports that overlap."""
    doubt: tuple[str, str] | None = None
    """A warning's code and text."""


UNKNOWN_PLAYER = Game("", "", "with an unknown player")


def bye(name: str) -> Game:
    return Game(name, "", "a bye")


def is_bye(name: str) -> bool:
    """Whether a name is the dummy that an organiser enters to even the field.

    >>> [is_bye(name) for name in ("BYE", "(bye)", "Bye 2", "Bye, Ada")]
    [True, True, True, False]
    """
    return len(name) < 20 and re.fullmatch(_BYE, name) is not None


def by_points(first: Exact, second: Exact) -> int:
    return (first > second) - (first < second)


class GameLog:
    """Takes a file's games one by one. Each has the field `forfeit` beside its own."""

    def __init__(self, builder: Builder, layout: str, row: str, margins: bool = False) -> None:
        reading = builder.reading
        reading.layout, reading.row = layout, row
        builder.allow_weights(*(("unit", "margin") if margins else ("unit",)))
        reading.weights = f"the margin of each {row}" if builder.weight == "margin" else "1 for each win"
        self._whole, self._router = builder, Router(builder)
        self._forfeits: Counter[Builder] = Counter()
        self._counted: dict[tuple[str, str, str], int] = {}

    def add(self, line: int, read: Callable[[], Game], fields: Callable[[], Mapping[str, str]]) -> None:
        """A fault that `read` finds matters only if the game passes --where, and only to its own group."""
        try:
            game: Game | InputError = _without_dummy(read())
        except InputError as error:
            game = error
        named, played = {}, None
        if self._router.needs_fields:
            forfeit = isinstance(game, Game) and game.forfeit
            named = {"forfeit": "true" if forfeit else "false", **fields()}
            if isinstance(game, Game) and isinstance(game.outcome, int):
                played = game.first, game.second, game.outcome
        self._router.send(line, named, lambda into: self._count(game, into), played)

    def _count(self, game: Game | InputError, into: Builder) -> None:
        if isinstance(game, InputError):
            raise game
        if isinstance(game.outcome, str):
            for name in filter(None, (game.first, game.second)):
                into.vertex(name)
            into.reading.skip(game.outcome)
        elif game.id and self._is_repeat(game, game.outcome):
            into.reading.skip("a repeat of a game")
        else:
            used = into.reading.used
            into.match(game.first, game.second, game.outcome, game.weight)
            if game.forfeit and into.reading.used > used:
                self._forfeits[into] += 1
        if game.doubt:
            into.warn_once(*game.doubt)

    def _is_repeat(self, game: Game, outcome: int) -> bool:
        key = game.id, min(game.first, game.second), max(game.first, game.second)
        outcome *= 1 if game.first <= game.second else -1
        if key not in self._counted:
            self._counted[key] = outcome
            return False
        if self._counted[key] != outcome:
            cause = f"the {self._whole.reading.row} {quoted(game.id)} stands twice, with different results"
            raise InputError(cause, "Keep the later export of it.")
        return True

    def declare(self, names: Iterable[str], line: int) -> None:
        """The entrants, who are ranked even without a game, unless only some of the games are wanted."""
        if self._whole.by is None and not self._whole.options.where:
            with self._whole.row(line, skippable=False):
                for name in names:
                    if not is_bye(name):
                        self._whole.vertex(name)

    def apart(self, names: Mapping[str, str]) -> dict[str, str]:
        """Each entrant's name by id, with the id added where several have one name."""
        times = Counter(names.values())
        shared = {name for name in times if times[name] > 1 and not is_bye(name)}
        self.warn_of_namesakes(shared)
        return {key: f"{name} ({key})" if name in shared else name for key, name in names.items()}

    def warn_of_namesakes(self, names: Iterable[str]) -> None:
        if shown := listed([quoted(name) for name in sorted(names)]):
            self._whole.warn_once(
                "namesakes",
                f"Different entrants share a name, and were kept apart by their ids: {shown}. "
                "If they are one, merge them with --aliases.",
            )

    def close(self) -> None:
        self._router.close()
        for builder, count in self._forfeits.items():
            wins = "a win" if count == 1 else "wins"
            builder.reading.notes.append(f"{counted(count, 'forfeit')} counted as {wins}")


def _without_dummy(game: Game) -> Game:
    if is_bye(game.first) or is_bye(game.second):
        return bye(next((name for name in game[:2] if not is_bye(name)), ""))
    return game
