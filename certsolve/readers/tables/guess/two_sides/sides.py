"""What the words in a header say about two sides, and about the columns that go with them.

A title is taken apart into a side (home, 1, a, white, winner) and the rest (team, score, wins), so
that `HomeTeam`, `home_team_name`, `team1` and `score_b` need no list of their own.
"""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import is_number, is_time
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.raw.titles import fits
from certsolve.readers.statuses import not_played
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.body import Body

_FAMILIES = {**words.DECIDED, **words.ARROWS, **words.LEVEL}
_COUNTS = ("won", "win", "w")
"""These families also head the counts in a league table."""


class Pair(NamedTuple):
    """Two columns whose titles differ only in the side."""

    family: str
    """The word for the first side; "self" in a team log; empty if the titles are the same."""
    rest: str
    one: int
    two: int


class Sides(NamedTuple):
    family: str
    one: list[int]
    two: list[int]
    """In doubles each side has two columns."""

    @property
    def is_directed(self) -> bool:
        return self.family in words.DECIDED or self.family in words.ARROWS


def rests(title: str, markers: Sequence[str]) -> list[str]:
    """What is left of a title without the word for a side, however that word is joined to it."""
    parts, joined = titles.split(title), titles.key(title)
    found = ["".join(parts[:i] + parts[i + 1 :]) for i, word in enumerate(parts) if word in markers]
    for marker in (marker for marker in markers if not marker.isdigit()):
        if joined.startswith(marker):
            found.append(joined.removeprefix(marker))
        if joined.endswith(marker):
            found.append(joined.removesuffix(marker))
    return found


@functools.lru_cache(maxsize=32)
def _pairs(header: tuple[str, ...], own: tuple[tuple[str, str], ...] = ()) -> list[Pair]:
    found: list[Pair] = []
    short = [(i, title) for i, title in enumerate(header) if 0 < len(title) < 60 and not title.isdigit()]
    short += [(i, title) for i, title in enumerate(header[:8]) if title in ("1", "2")]
    keys = {titles.key(title): i for i, title in reversed(short)}
    for family, others in [*_FAMILIES.items(), *(own or _own_family(short))]:
        ones = {rest: i for key, i in keys.items() if family in key for rest in rests(header[i], [family])}
        if not ones:
            continue
        markers = others.split()
        holders = (i for key, i in keys.items() if any(marker in key for marker in markers))
        twos = {rest: i for i in holders for rest in rests(header[i], markers)}
        found += [Pair(family, rest, one, twos[rest]) for rest, one in ones.items() if rest in twos]
        if len(family) > 1 and twos:  # "Winner/tie" beside "Loser"
            plain = [{i for rest, i in side.items() if fits(words.SIDE_NAME, rest)} for side in (ones, twos)]
            pair = Pair(family, "", min(plain[0], default=0), min(plain[1], default=0))
            if len(plain[0]) == len(plain[1]) == 1 and not any(p[2:] == pair[2:] for p in found):
                found.append(pair)
    found += _of_team_log(header, keys) + _titled_alike(short)
    found += [Pair(f, "score", keys[a], keys[b]) for f, a, b in words.SCORE_PAIRS if {a, b} <= keys.keys()]
    return [pair for pair in dict.fromkeys(found) if pair.one != pair.two]


def _own_family(short: Sequence[tuple[int, str]]) -> list[tuple[str, str]]:
    """Any two words that each title a score, as red_score and yellow_score do."""
    parts = [titles.split(title) for _, title in short]
    found = sorted({part[0] for part in parts if len(part) == 2 and fits(words.SCORE, part[1])})
    known = " ".join([*_FAMILIES, *_FAMILIES.values(), words.OPPONENT]).split()
    is_new = len(found) == 2 and not set(found) <= set(known) and not set(found) & set(words.OPPONENT.split())
    return [(found[0], found[1])] if is_new else []


def _of_team_log(header: Sequence[str], keys: dict[str, int]) -> list[Pair]:
    markers, found = words.OPPONENT.split(), []
    for two in (i for key, i in keys.items() if any(marker in key for marker in markers)):
        for rest in set(rests(header[two], markers)):
            spellings = [*(text for own in words.OWN.split() for text in (own + rest, rest + own)), rest]
            spellings += words.TEAM if rest in ("", "name") else ()
            found += [Pair("self", rest, keys[key], two) for key in spellings if key and key in keys][:1]
    return sorted(found)


def _titled_alike(short: Sequence[tuple[int, str]]) -> list[Pair]:
    """Such as PTS after each side. pandas calls the second PTS.1."""
    places = defaultdict[str, list[int]](list)
    for i, title in short:
        places[titles.key(title.removesuffix(".1"))].append(i)
    twice = {key: columns for key, columns in places.items() if len(columns) == 2 and key}
    return [Pair("", "score" if key in ("g", "r", "res") else key, *twice[key]) for key in twice]


def pairs_of(body: Body, sides: tuple[int, int] | None = None) -> list[Pair]:
    """With `sides`, also the columns whose titles differ as theirs do, in whatever language."""
    known = _pairs(tuple(body.titles))
    if sides is None or any(pair[2:] == sides for pair in known):
        return known
    one, two = (titles.split(body.titles[i]) for i in sides)
    marks = next((w for w in one if w not in two), ""), next((w for w in two if w not in one), "")
    marks = _differing_parts(*marks) if len(one) == len(two) == 1 else marks
    return _pairs(tuple(body.titles), (marks,)) if all(marks) else known


def _differing_parts(*both: str) -> tuple[str, str]:
    """Of two words without the stem that they share, where a title's words are run together.

    >>> _differing_parts("kotijoukkue", "vierasjoukkue"), _differing_parts("heim", "gast")
    (('koti', 'vieras'), ('heim', 'gast'))
    """
    start, end = (len(hints.common_start([word[::step] for word in both])) for step in (1, -1))
    one, two = (word[start * (start > 2) : -end if end > 2 else None] for word in both)
    return (one, two) if one and two else (both[0], both[1])


def opposites(family: str) -> list[str]:
    """The words for the second side."""
    return (words.OPPONENT if family == "self" else _FAMILIES.get(family, "")).split()


def _is_name(pair: Pair) -> bool:
    return fits(words.SIDE_NAME, pair.rest) or fits(words.SIDE_ID, pair.rest)


def names_sides(header: Sequence[str]) -> list[Pair]:
    """By the words alone. Single letters are too little."""
    return [p for p in _pairs(tuple(header)) if _is_name(p) and len(header[p.one]) + len(header[p.two]) > 2]


def are_named(body: Body) -> bool:
    """Whether the header has words for two sides, above cells that can be names."""
    return bool(names_sides(body.titles) and candidates(body))


def candidates(body: Body) -> list[list[Sides]]:
    """The sides that a header names, in classes of equal standing, the likeliest first. Nonsense is left out."""
    if "sides" not in body.known:
        body.known["sides"] = _candidates(body)
    found: list[list[Sides]] = body.known["sides"]
    return found


def _candidates(body: Body) -> list[list[Sides]]:
    pairs = pairs_of(body)
    if not pairs:
        return []
    named = [(Sides(pair.family, [pair.one], [pair.two]), pair.rest) for pair in pairs if _is_name(pair)]
    classes = defaultdict[tuple[int, ...], list[Sides]](list)
    for found, rest in [*_doubles(body, pairs), *named]:
        if _is_header(body, found) and _are_names(body, found):
            numeric = all(is_number(row.at(found.one[0])) for row in body.sample if row.at(found.one[0]))
            standing = (
                numeric,
                fits(words.SIDE_ID, rest),
                found.family not in words.DECIDED,
                "partner" not in rest,
                len(found.one) > 1 and "partner" not in rest,
                "name" not in rest,
                re.search(words.SIDE_SHORT, rest) is not None,
                not found.family,
            )
            if not any(found[1:] == other[1:] for other in classes[standing]):
                classes[standing].append(found)
    return [classes[standing] for standing in sorted(classes)]


def _doubles(body: Body, pairs: Sequence[Pair]) -> list[tuple[Sides, str]]:
    """Two players on each side, as in winner1 and winner2, or team1_player1 and team1_player2."""
    seats = defaultdict[tuple[str, bool], list[Pair]](list)
    for pair in pairs:
        if fits(words.PARTNER, pair.rest) and not re.search("(team|side)[1-9ab]", pair.rest):
            seats[pair.family, pair.rest.endswith("id")].append(pair)
    found = []
    for (family, are_ids), held in seats.items():
        if len(held) == 1 and "partner" in held[0].rest:
            named = (pair for pair in pairs if pair.family == family and _is_name(pair))
            held += [pair for pair in named if pair.rest.endswith("id") == are_ids][:1]
        held = [pair for pair in held if not re.search(words.SIDE_SHORT, pair.rest)] or held
        held = [pair for pair in held if "name" in pair.rest] or held
        one, two = [pair.one for pair in sorted(held)], [pair.two for pair in sorted(held)]
        if len(held) > 1 and len({*one, *two}) == 2 * len(held):
            found.append((Sides(family, one, two), "id" if are_ids else "".join(pair.rest for pair in held)))

    def doubt(option: tuple[Sides, str]) -> tuple[bool, int]:
        """In a1,a2,b1,b2 the side comes first."""
        return len(option[0].family) == 1, -len(hints.common_start([body.keys[i] for i in option[0].one]))

    return [option for option in found if doubt(option) == min(map(doubt, found))]


def _is_header(body: Body, found: Sides) -> bool:
    """A header has no number, and its words for the sides do not come back as names."""
    one, two = found.one[0], found.two[0]
    own = body.header.at(one), body.header.at(two)
    if body.table.keyed:
        return True
    first_line = body.header.line <= body.table.head[0].line
    if first_line and found.is_directed and len(own[0]) + len(own[1]) > 2:
        return not any(map(is_number, body.header.cells[1:]))
    if any(is_number(cell) or two_scores(cell) for cell in body.header.cells):
        return False
    repeat = [titles.key(title) for title in own]
    rows = (row for row in body.sample if row.at(one) in own or row.at(two) in own)
    return all([titles.key(row.at(one)), titles.key(row.at(two))] == repeat for row in rows)


def _are_names(body: Body, found: Sides) -> bool:
    """Times, scores, flags and counts are no names, whatever stands above them."""
    one, two = found.one[0], found.two[0]
    cells = [[row.at(i) for row in body.sample if not not_played(row.at(i))] for i in (one, two)]
    if not (cells[0] and cells[1]):
        return not (body.sample and body.table.complete) or any(r.at(one) and r.at(two) for r in body.sample)
    both = cells[0] + cells[1]
    if 2 * sum(bool(is_time(cell) or two_scores(cell)) for cell in both[:200]) > len(both[:200]):
        return False
    if body.width > 4 and len(cells[0]) > 3 and cells[0] == cells[1]:
        return False  # two tables side by side
    numeric = [all(map(is_number, side)) for side in cells]
    if body.width > 3 and {cell.lower() for cell in both} <= {*words.YES, *words.NO} - set("tfyn"):
        return False
    if not any(numeric):
        return True
    if not all(numeric):
        is_tiny = len(body.sample) < 4 and body.header.line >= body.table.head[0].line
        return is_tiny or body.width < 3 or not set(cells[0]).isdisjoint(cells[1])
    if any("." in cell.removesuffix(".0") or cell.startswith("-") for cell in both):
        return body.width <= 3 and found.is_directed and found.family not in _COUNTS
    if any(word in ("id", "code") for word in titles.split(body.titles[one])):
        return True
    texts = [i for i in body.open if i not in (one, two) and not is_number(body.sample[0].at(i) or "0")]
    entrant = any(hints.preference(words.ENTRANTS, body.keys[i]) is not None for i in texts)
    if found.family in _COUNTS and len(body.keys[one]) <= len(found.family):
        return not texts
    return not (entrant or (0 in texts and not found.is_directed and not _has_outcome_title(body)))


def _has_outcome_title(body: Body) -> bool:
    results = f"{words.SINGLE_ROLES['result']} {words.SINGLE_ROLES['score']}".split()
    is_paired = any(fits(f"{words.SIDE_SCORE}|{words.SIDE_WINS}", pair.rest) for pair in pairs_of(body))
    return is_paired or any(key in results for key in body.keys)


def beside(body: Body, found: Sides, pattern: str) -> list[Pair]:
    """The pairs of columns whose rest fits a pattern, each in the order of the sides."""

    def family(name: str) -> str:
        return words.SAME_FAMILY.get(name, name)

    taken = {*found.one, *found.two}
    pairs = pairs_of(body, (found.one[0], found.two[0]))
    stem = hints.common_start([body.keys[i] for i in taken])  # as in map_a_id and map_a_wins
    spare = (pair for pair in pairs if taken.isdisjoint(pair[2:]))
    fitting = [p for p in spare if fits(pattern, p.rest) or fits(pattern, p.rest.removeprefix(stem))]
    own = [pair for pair in fitting if family(pair.family) == family(found.family) != ""]
    numbered = found.family in ("1", "a", "")
    others = [p for p in fitting if p.family in ("", "1", "a") or (numbered and p.family in words.LEVEL)]
    chosen = own or [Pair(*p[:2], p.two, p.one) if _is_turned(found, p) else p for p in others]
    return list({(pair.one, pair.two): pair for pair in chosen}.values())


def _is_turned(found: Sides, pair: Pair) -> bool:
    """Numbers and letters go with numbers and letters. Otherwise columns go with the sides from left to right."""
    return found.one > found.two and not (found.family in ("1", "a") and pair.family in ("1", "a"))


def third_player(body: Body, found: Sides) -> int | None:
    """A column titled like the second side, but for the next number or letter."""
    following = {"2": "3", "b": "c", "1": "2"}
    parts = titles.split(body.header.at(found.two[0]))
    other = titles.split(body.header.at(found.one[0]))
    if len(found.two) > 1 or len(parts) != len(other):
        return None
    wanted = "".join(following.get(b, b) if a != b else b for a, b in zip(other, parts, strict=True))
    columns = (i for i, key in enumerate(body.keys) if key == wanted != "" and i not in found.one + found.two)
    return next((i for i in columns if not body.every(not_played, i)), None)


def points_given(body: Body, found: Sides) -> bool:
    """Whether the first side gives the second points, as a jury does. Then it beat nobody."""
    return found.family in words.GIVERS and any(fits(words.POINTS_GIVEN, key) for key in body.keys)
