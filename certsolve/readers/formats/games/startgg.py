"""Sets from start.gg, once smash.gg: responses of its GraphQL API, and of the older one with `entities`.

A GraphQL response has only the keys that were asked for, so the winner is taken from whichever there are.
"""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.documents import Object, objects
from certsolve.readers.formats.games import nested
from certsolve.readers.formats.games.log import (
    LOST_BY_BOTH,
    NOT_PLAYED,
    UNKNOWN_PLAYER,
    Game,
    GameLog,
    by_points,
    bye,
)
from certsolve.readers.formats.games.nested import Found, at, code, text
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_whole, signed_number
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_MARKS = "slots|entrant1Id"
_WITHIN_AN_EVENT = ("event", "events", "phase", "phaseGroup")
_COMPLETE = ("3", "COMPLETED")
_QUERY = "Ask for winnerId and slots { entrant { id name } } in the query."


class _Entrant(NamedTuple):
    """An entrant's id holds for one event, and a player's for all."""

    id: str = ""
    name: str = ""
    player: str = ""
    event: str = ""


class _Side(NamedTuple):
    entrant: _Entrant
    score: str = ""
    placement: str = ""


def _is_set(record: Object) -> bool:
    if any({"entrant", "standing", "seed"} & set(slot) for slot in objects(record.get("slots"))):
        return True
    has_sides = "slots" in record or "entrant1Id" in record
    return "displayScore" in record or (has_sides and "winnerId" in record)


def _is_ours(record: Object) -> bool:
    if "slots" in record:
        slots = objects(record["slots"])
        return any(isinstance(_entry(slot), dict) or at(slot, "standing", "stats") for slot in slots)
    return _is_set(record) and ("entrant1Id" in record or len(_shown_sides(record)) == 2)


def recognise(source: Source, options: Options) -> Evidence | None:
    return Evidence.SIGNATURE if nested.holds(source, options, _is_ours) else None


def read(source: Source, builder: Builder) -> None:
    log = GameLog(builder, "sets from start.gg", "set")

    def sets() -> Iterator[Found]:
        return nested.records(source, builder, _is_set, _MARKS)

    names = _names({side.entrant for found in sets() for side in _sides(found)}, log)
    promised: dict[str, int] = {}
    count = 0
    for found in sets():
        log.add(found.line, functools.partial(_game, found, names), found.fields)
        count += 1
        if found.parent and is_whole(total := text(found.parent.value, "pageInfo", "total")):
            promised[code(found.parent.above and found.parent.above.value, "id")] = int(total)
    log.close()
    if count < (total_sets := sum(promised.values())):
        said = f"The file holds {count:,} of the {total_sets:,} sets that its pageInfo counts."
        builder.warn("missing-pages", f"{said} Fetch the other pages, and join them in one file.")


def _sides(found: Found) -> list[_Side]:
    record = found.value
    if not isinstance(record, dict):
        return []
    if "entrant1Id" in record and "slots" not in record:
        keys = [(record.get(f"entrant{side}Id"), text(record, f"entrant{side}Score")) for side in "12"]
        return [_Side(_entrant({"id": key}, found), score) for key, score in keys]
    if not isinstance(record.get("slots"), list):
        return _shown_sides(record)
    return [
        _Side(
            _entrant(_entry(slot), found),
            text(slot, "standing", "stats", "score", "value"),
            code(slot, "standing", "placement"),
        )
        for slot in record["slots"]
    ]


def _entry(slot: Any) -> Any:
    return at(slot, "entrant") or at(slot, "seed", "entrant") or at(slot, "standing", "entrant")


def _shown_sides(record: Object) -> list[_Side]:
    """From a displayScore such as "Oak 2 - Pine 1", if it splits in only one way."""
    parts = re.split(r" (-?\d{1,9}|[WL]) - ", text(record, "displayScore"))
    second, _, score = parts[-1].rpartition(" ")
    if len(parts) != 3 or not second or not re.fullmatch(r"-?\d{1,9}|[WL]", score):
        return []
    return [_Side(_Entrant(name=parts[0]), parts[1]), _Side(_Entrant(name=second), score)]


def _entrant(entry: Any, found: Found) -> _Entrant:
    key = code(entry, "id")
    entry = entry if text(entry, "name") else _listed_entrant(key, found) or entry
    people = objects(at(entry, "participants"))
    tags = [text(person, "gamerTag") or text(person, "player", "gamerTag") for person in people]
    name = text(entry, "name") or " / ".join(filter(None, tags)) or key
    player = code(people[0], "player", "id") if len(people) == 1 else ""
    return _Entrant(key, name, player, _event(found))


def _listed_entrant(key: str, found: Found) -> Object | None:
    for parent in found.parents():
        if "entrants" not in parent.known:
            listed = parent.value.get("entrants")
            parent.known["entrants"] = {
                code(each, "id"): each for each in objects(at(listed, "nodes") or listed)
            }
        entry: Object | None = parent.known["entrants"].get(key) if key else None
        if entry:
            return entry
    return None


def _event(found: Found) -> str:
    """Something that only sets of one event share, or "" if the file does not say."""
    if own := code(found.value, "event", "id") or code(found.value, "eventId"):
        return own
    around = [parent for parent in found.parents() if parent.key in _WITHIN_AN_EVENT]
    if not around:
        return ""
    # Pages of one event cannot be told from several events, unless there is an id.
    return code(around[-1].value, "id") or f"object {around[-1].number}"


def _names(entrants: Iterable[_Entrant], log: GameLog) -> dict[_Entrant, str]:
    """A player keeps the shortest of their names, which lacks the sponsor. Namesakes are kept apart."""
    ordered = sorted((entrant for entrant in entrants if entrant.name), key=lambda e: (len(e.name), e))
    of_player: dict[str, str] = {}
    bearers: defaultdict[str, list[_Entrant]] = defaultdict(list)
    for entrant in ordered:
        name = of_player.setdefault(entrant.player, entrant.name) if entrant.player else entrant.name
        bearers[name].append(entrant)
    shared = {name for name, alike in bearers.items() if _are_several(alike)}
    log.warn_of_namesakes(shared)
    return {
        entrant: f"{name} ({entrant.player or entrant.id})" if name in shared else name
        for name, alike in bearers.items()
        for entrant in alike
    }


def _are_several(alike: list[_Entrant]) -> bool:
    entries = {(entrant.event, entrant.id) for entrant in alike if entrant.event and entrant.id}
    players = {entrant.player for entrant in alike if entrant.player}
    return len(players) > 1 if players else len({event for event, _ in entries}) < len(entries)


def _game(found: Found, names: dict[_Entrant, str]) -> Game:
    record, sides = found.value, _sides(found)
    if not isinstance(record, dict) or not _is_set(record):
        raise InputError("the record is no set: it lacks slots", _QUERY)
    shown, winner = text(record, "displayScore"), code(record, "winnerId")
    if len(sides) > 2:
        raise InputError("the set has more than two sides", "Give a table with a row for each entrant.")
    if not sides and shown not in ("", "-", "DQ", "Bye"):
        raise InputError(f"the displayScore {quoted(shown)} cannot be split into two sides", _QUERY)
    first, second = [*(names.get(side.entrant, "") for side in sides), "", ""][:2]
    if not first and not second:
        if "slots" in record and (winner or any(side.score for side in sides)):
            raise InputError("the set does not name its entrants", _QUERY)
        return UNKNOWN_PLAYER if shown == "DQ" else Game("", "", NOT_PLAYED)
    if not first or not second:
        has_bye = winner or shown == "Bye" or "bye" in nested.dotted(record).values()
        return bye(first or second) if has_bye else Game(first, second, NOT_PLAYED)
    forfeit = shown == "DQ" or any(side.score.startswith("-") for side in sides)
    return Game(first, second, _outcome(record, sides, forfeit), forfeit, id=code(record, "id"))


def _outcome(record: Object, sides: list[_Side], forfeit: bool) -> int | str:
    winner, keys = code(record, "winnerId"), [side.entrant.id for side in sides]
    if winner and winner in keys:
        return 1 if winner == keys[0] else -1
    if winner and all(keys):
        raise InputError(f"the winnerId {quoted(winner)} is neither entrant's id", "Correct it.")
    state = code(record, "state")
    is_over = state in _COMPLETE or bool(winner or record.get("completedAt"))
    if not is_over and (state or "winnerId" in record or "completedAt" in record):
        return NOT_PLAYED
    if "winnerId" in record and not winner:
        return LOST_BY_BOTH if forfeit else 0
    places = [side.placement for side in sides]
    if all(map(is_whole, places)) and places[0] != places[1]:
        return by_points(int(places[1]), int(places[0]))
    scored = sides if any(side.score for side in sides) else _shown_in_order(record, sides)
    if any(side.score for side in scored):
        points = [signed_number({"W": "1", "L": "0", "": "0"}.get(s.score, s.score), False) for s in scored]
        if points[0] != points[1]:
            return by_points(*points)
        if not winner:
            return LOST_BY_BOTH if forfeit else 0 if is_over else NOT_PLAYED
    elif not is_over and not forfeit and {"displayScore", "standing"} & _keys(record):
        return NOT_PLAYED
    raise InputError("the set does not say who won", _QUERY)


def _shown_in_order(record: Object, sides: list[_Side]) -> list[_Side]:
    shown = {side.entrant.name: side for side in _shown_sides(record)}
    names = [side.entrant.name for side in sides]
    return [shown[name] for name in names] if sorted(shown) == sorted(names) else []


def _keys(record: Object) -> set[str]:
    return {key for each in (record, *objects(record.get("slots"))) for key in each}
