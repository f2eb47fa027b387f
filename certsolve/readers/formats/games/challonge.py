"""Matches from Challonge: versions 1 and 2 of its API, and the JSON of a bracket's page."""

from __future__ import annotations

import functools
import re
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.documents import Object, objects
from certsolve.readers.formats.games import nested
from certsolve.readers.formats.games.log import LOST_BY_BOTH, NOT_PLAYED, Game, GameLog, bye
from certsolve.readers.formats.games.nested import Found, at, code, text
from certsolve.readers.options import Options
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_SIDES = ("player1", "player2")
_STATES = ("pending", "open", "complete")
_FIRST_PLAYER = ("player1_id", "player1-id", "player1Id")


class _Roster(NamedTuple):
    """Names by id. A participant has other ids in a group stage."""

    final: dict[str, str]
    groups: dict[str, str]


def _plain(record: Any) -> Object:
    """With keys as version 1 spells them, less their underscores, since client libraries respell them."""
    if not isinstance(record, dict):
        return {}
    attributes = record.get("attributes")
    merged = {**attributes, **record} if isinstance(attributes, dict) else record
    return {key.replace("_", "").replace("-", "").lower(): value for key, value in merged.items()}


def _is_match(record: Object) -> bool:
    if record.get("type") == "match" and at(record, "attributes", "state"):
        return True
    on_a_page = "winner_id" in record and isinstance(record.get("player1", ""), dict | None)
    return on_a_page or any(key in record for key in _FIRST_PLAYER)


def _is_ours(record: Object) -> bool:
    match = _plain(record) if _is_match(record) else {}
    return bool({"winnerid", "winners"} & set(match)) and (
        "scorescsv" in match or match.get("state") in _STATES
    )


def recognise(source: Source, options: Options) -> Evidence | None:
    return Evidence.SIGNATURE if nested.holds(source, options, _is_ours) else None


def read(source: Source, builder: Builder) -> None:
    log = GameLog(builder, "matches from Challonge", "match")
    stages: set[tuple[str, bool]] = set()
    for found in nested.records(source, builder, _is_match, "winner[-_]?[iI]d|winners"):
        match, roster = _plain(found.value), _roster(found, log)
        if roster is None and any(key and not name for key, name in _players(match)):
            stages.add((code(match, "tournamentid"), bool(match.get("groupid"))))
        log.add(found.line, functools.partial(_game, found, match, roster), found.fields)
    log.close()
    if stages:
        builder.reading.notes.append("the names are ids, since the file lists no participants")
    if len(stages) > 1 and builder.by is None and not builder.options.where:
        builder.warn(
            "ids-differ",
            "A player has another id in each tournament and in its group stage, and these were ranked apart. "
            "Export the tournament with include_participants=1, or merge the ids with --aliases.",
        )


def _roster(found: Found, log: GameLog) -> _Roster | None:
    """Of the nearest object around the match that lists participants."""
    for parent in found.parents():
        if "roster" not in parent.known:
            parent.known["roster"] = _roster_in(parent.value, log, found.line)
        roster: _Roster | None = parent.known["roster"]
        if roster:
            return roster
    return None


def _roster_in(tournament: Object, log: GameLog, line: int) -> _Roster | None:
    listed = tournament.get("participants")
    entries = objects(at(listed, "data") or listed)
    entries += (item for item in objects(tournament.get("included")) if item.get("type") == "participant")
    people = {
        code(each, "id"): each for entry in entries if (each := _plain(entry.get("participant", entry)))
    }
    if not people:
        return None
    names = log.apart({key: _name(person) or key for key, person in people.items()})
    groups = {}
    for key, person in people.items():
        others = person.get("groupplayerids")
        groups.update({code(other): names[key] for other in others} if isinstance(others, list) else {})
        if key and person.get("active") is not False and not person.get("onwaitinglist"):
            log.declare([names[key]], line)
    return _Roster(names, groups)


def _name(person: Object) -> str:
    keys = ("name", "displayname", "username", "challongeusername")
    return next((name for key in keys if (name := text(person, key))), "")


def _players(match: Object) -> list[tuple[str, str]]:
    """Each side's id, and its name if the match itself gives one."""
    scorers = [code(_plain(entry), "participantid") for entry in objects(match.get("pointsbyparticipant"))]
    players = []
    for side, scorer in zip(_SIDES, [*scorers, "", ""], strict=False):
        key = code(match, f"{side}id") or code(match, side, "id")
        key = key or code(match, "relationships", side, "data", "id") or scorer
        players.append(
            (key, text(match, f"{side}name") or text(match, side) or _name(_plain(match.get(side))))
        )
    return players


def _game(found: Found, match: Object, roster: _Roster | None) -> Game:
    if not isinstance(found.value, dict) or not _is_match(found.value):
        raise InputError("the record is no match: it lacks player1_id", "Delete it.")
    if len(objects(match.get("pointsbyparticipant"))) > 2:
        raise InputError("the match has more than two sides", "Give a table with a row for each entrant.")
    players = _players(match)
    first, second = (_look_up(key, match, roster) or name or key for key, name in players)
    winner, complete = code(match, "winnerid") or code(match, "winners"), match.get("state") == "complete"
    if not first or not second:
        return bye(first or second) if winner or complete else Game(first, second, NOT_PLAYED)
    # Organisers also mark a disqualification with a score of -1.
    forfeit = match.get("forfeited") is True or text(match, "scorescsv") in ("0--1", "-1-0", "-1--1")
    keys = [key for key, _ in players]
    if winner in keys:
        outcome: int | str = 1 if winner == keys[0] else -1
        if code(match, "loserid") == winner:
            raise InputError(f"{quoted(winner)} is both the winner and the loser", "Correct one.")
    elif winner in ("", "tie", "0"):
        outcome = NOT_PLAYED if not complete and winner != "tie" else LOST_BY_BOTH if forfeit else 0
    else:
        cause = f"the winner_id {quoted(winner)} is neither {quoted(keys[0])} nor {quoted(keys[1])}"
        raise InputError(cause, "Correct it.")
    game = Game(first, second, outcome, forfeit, id=_id(found, match))
    scores = text(match, "scorescsv")
    if outcome == 0 and (pair := re.fullmatch(r"(\d+)-(\d+)", scores)) and pair[1] != pair[2]:
        said = (
            f"{quoted(first)} against {quoted(second)} ended {quoted(scores)} with no winner, so it is a tie."
        )
        return game._replace(doubt=("tie-with-scores", said))
    return game


def _id(found: Found, match: Object) -> str:
    around = (code(parent.value, "id") for parent in found.parents())
    tournament = code(match, "tournamentid") or next(filter(None, around), "")
    return f"{tournament}/{text(match, 'id')}".lstrip("/") if code(match, "id") else ""


def _look_up(key: str, match: Object, roster: _Roster | None) -> str:
    if roster is None or not key:
        return ""
    for names in roster[:: -1 if match.get("groupid") else 1]:
        if key in names:
            return names[key]
    cause = f"no participant has the id {quoted(key)}, as its own or among its group_player_ids"
    raise InputError(cause, "Export the participants again, with the matches.")
