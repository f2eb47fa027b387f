"""openfootball's JSON: a season's matches, listed plainly or by round."""

from __future__ import annotations

import functools
import re
from typing import Any

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.documents import Object, objects
from certsolve.readers.formats.games import nested
from certsolve.readers.formats.games.log import NOT_PLAYED, Game, GameLog, by_points
from certsolve.readers.formats.games.nested import Found, at, text
from certsolve.readers.options import Options
from certsolve.readers.raw import json
from certsolve.readers.raw.cells import clean, number
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.raw.source import Source
from certsolve.readers.statuses import not_played
from certsolve.util.text import Exact, quoted

_SIDES = ("team1", "team2")
_FIXTURE = {*_SIDES, "round", "stage", "group", "num", "date", "time", "timezone", "ground", "city", "status"}
_PLACEHOLDER = r"[WL]\d+|[1-4][A-L](?:/[A-L])*|N\.N\.|TB[AD]|(?:Winner|Loser|Runner-up)s? .*|.* winner"
"""Who stands in a cup's fixture until the round before is played."""


def recognise(source: Source, options: Options) -> Evidence | None:
    """Matches that state their results in another way are left to be read as a table."""
    opened = json.peek(source)
    season = opened.first if opened else None
    if options.records not in (None, "matches", "rounds.matches"):
        return Evidence.SIGNATURE if nested.holds(source, options, _has_full_time_score) else None
    lists = [objects(at(each, "matches")) for each in objects(at(season, "rounds"))]
    if any(lists) and at(season, "matches") and options.records is None:
        return None
    lists.append(objects(at(season, "matches")))
    keys = [set(match) for matches in lists for match in matches if _is_match(match)]
    scored = any(each & {"score", "score1"} and not each & {"winner", "result"} for each in keys)
    return Evidence.SIGNATURE if scored or (keys and all(each <= _FIXTURE for each in keys)) else None


def _has_full_time_score(record: Object) -> bool:
    return _is_match(record) and bool(at(record, "score", "ft"))


def _is_match(record: Object) -> bool:
    return "team1" in record


def read(source: Source, builder: Builder) -> None:
    log = GameLog(builder, "an openfootball season", "match", margins=True)
    records = nested.records(source, builder, _is_match, "team1")
    matches = (found for found in records if found.key in ("matches", "") or builder.options.records)
    for count, found in enumerate(matches, 1):
        game = functools.partial(_numbered_game, count, found.value, builder.weight == "margin")
        log.add(found.line, game, functools.partial(_fields, found))
    log.close()


def _fields(found: Found) -> dict[str, str]:
    """The older layout has the fields of the newer one too."""
    fields = found.fields()
    teams = {side: _team(at(found.value, side)) for side in _SIDES}
    return {"round": fields.get("rounds.name", ""), **fields, **teams}


def _numbered_game(count: int, match: Any, by_margin: bool) -> Game:
    """A season is often one line, so a fault needs the match's number."""
    try:
        return _game(match, by_margin)
    except InputError as error:
        error.cause = f"in match {count}, {error.cause}"
        raise


def _game(match: Any, by_margin: bool) -> Game:
    if not isinstance(match, dict) or not _is_match(match):
        raise InputError("there is no team1", "Give team1, team2 and score.")
    first, second = (_team(match.get(side)) for side in _SIDES)
    status = text(match, "status")
    called_off = bool(status) and not_played(status)
    goals = None if called_off else _goals(match)
    if goals is not None:
        weight = max(goals) - min(goals) if by_margin else 1
        return Game(first, second, by_points(*goals), status.lower() == "awarded", weight)
    stated = text(match, "winner") or text(match, "result")
    if stated and not called_off and not not_played(stated):
        raise InputError(
            f"there is the result {quoted(stated)}, but no score", "Name the keys with --columns."
        )
    first, second = ("" if re.fullmatch(_PLACEHOLDER, name) else name for name in (first, second))
    return Game(first, second, NOT_PLAYED)


def _team(team: Any) -> str:
    return text(team, "name") or text(team)


def _goals(match: dict[str, Any]) -> tuple[Exact, Exact] | None:
    """The score after extra time if there was any, or else at full time. A shoot-out is passed over."""
    score = match.get("score")
    if isinstance(score, dict):
        if set(score) - {"ht", "ft", "et", "p", "agg"} and not score.get("ft"):
            raise InputError(f"the score has the keys {quoted(', '.join(score))}", 'Write "ft": [2, 1].')
        stages = [score.get("et"), score.get("ft")]
        if not any(stages) and score.get("p"):
            return 0, 0
    elif score is None:
        stages = [[match.get(f"score{side}{stage}") for side in "12"] for stage in ("et", "")]
    elif isinstance(score, str):
        if not_played(score):
            return None
        if goals := two_scores(clean(score)):
            return goals
        stages = [score]
    else:
        stages = [score]
    for stage in stages:
        if stage in (None, [], [None, None]):
            continue
        if not isinstance(stage, list) or len(stage) != 2 or not all(isinstance(g, str) for g in stage):
            raise InputError(f"the score {quoted(stage)} is not two numbers", "Write it like [2, 1].")
        return number(stage[0].strip(), "score"), number(stage[1].strip(), "score")
    return None
