"""Finding the games that stand in a table more than once: from each side in a team log, or under one id."""

from __future__ import annotations

import contextlib
import functools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.rows import REMEMBERED
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import words
from certsolve.readers.tables.guess.draft import named
from certsolve.readers.tables.guess.relations import meet_both_ways
from certsolve.readers.tables.guess.two_sides.names import merge
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.util.text import counted, quoted

MOST_ROWS = 100_000
"""A longer table is not searched for repeated ids, which takes memory for every row."""

_NO_ACCIDENT = 20
"""So many rows do not all mirror each other by chance."""

_Game = tuple[str, str, str, str]
"""A row's two sides, and its result as the first and as the second sees it."""


def settle_repeats(plan: Plan) -> None:
    """Look for a reason to give --once-per."""
    is_graph = plan.directed and plan.family not in words.DECIDED
    given = plan.options.once_per or ""
    if (given and not given.startswith("mirror")) or plan.terms.get("partners") or is_graph:
        return
    body, keys = plan.body, plan.body.keys
    ids, dates = ([i for i in body.titled(p) if i in plan.spare] for p in (words.GAME_ID, words.DATE))
    ids.sort(key=lambda i: (-len(keys[i]), keys[i]))
    dates.sort(key=lambda i: ("date" not in keys[i], keys[i]))
    is_short = body.expect(plan.columns) and sum(row[2] for row in body.alike(plan.columns)) <= MOST_ROWS
    if plan.family == "self":
        weeks = [i for i in plan.spare if keys[i] in ("week", "round", "matchday")]
        _look_for_mirror(plan, dates[:1] or [i for i in ids[:1] if len(keys[i]) > 3] or weeks[:1], is_short)
    elif is_short and dates and not (plan.directed or given) and meet_both_ways(body, plan.side_columns):
        is_telling = plan.has_scores or {"W", "L"} <= plan.terms.get("codes", {}).get("result", {}).keys()
        if is_telling and _mirrored_share(plan, dates[:1])[0] == 1:
            _once_per(plan, "mirror", [], "Games stand once for each side, and were counted once.")
    if is_short and "once_per" not in plan.terms and not given and not body.titled(words.JUDGE):
        rows = Counter[tuple[str, ...]]()
        for _, cells, times, _ in body.alike(plan.columns) if plan.has_scores else ():
            rows[cells] += times
        all_repeat = len(rows) > 3 and math.gcd(*rows.values()) > 1
        for column in (*ids[:1], *(plan.spare[:20] if all_repeat else ())):
            if _repeats_under(plan, column, is_id=column in ids[:1]):
                return


def _once_per(plan: Plan, word: str, key: Sequence[int], warning: str) -> None:
    plan.terms["once_per"] = "+".join(filter(None, [word, *(columns.reference(plan.body, i) for i in key)]))
    plan.warn("mirrored" if word else "repeated-id", f"{warning} To count every row, give --once-per row.")


def _games(plan: Plan, extra: Sequence[int]) -> Iterator[tuple[_Game, tuple[str, ...], int]]:
    """Each that was played, with its cells in some further columns, and its count."""
    reader = plan.reader()

    @functools.lru_cache(maxsize=REMEMBERED)
    def game_of(spelt: tuple[str, ...]) -> _Game | None:
        ones, twos, cell = reader.row(list(map(clean, spelt)))
        with contextlib.suppress(InputError):  # which reading will report
            if ones and twos and ones != twos:
                outcome, scores = (0, None) if "wins1" in cell else reader.result(ones[0], twos[0], cell)
                both: Sequence[object] = () if "margin" in cell else scores or ()
                both = (cell["wins1"], cell["wins2"]) if "wins1" in cell else both
                if outcome is not None:
                    return ones[0], twos[0], repr((outcome, both)), repr((-outcome, both[::-1]))
        return None

    count, picked = len(reader.columns), [*reader.columns, *extra]
    for _, cells, times, _ in plan.body.singly(picked) if extra else plan.body.alike(picked):
        if game := game_of(cells[:count]):
            yield game, cells[count:], times


def _mirrored_share(plan: Plan, extra: Sequence[int]) -> tuple[float, int, list[str]]:
    """Among rows whose two sides both have rows, the share in pairs of sides whose rows mirror each other.

    A sum of hashes for each pair tells that without keeping the games. Also the number of those rows, and the
    sides that nobody has as opponent.
    """
    sums = defaultdict[tuple[str, str], list[int]](lambda: [0, 0])
    for (team, opponent, result, turned), key, times in _games(plan, extra):
        rows = sums[team, opponent]
        rows[0] += times
        rows[1] += times * hash((result if team < opponent else turned) + "".join(key))
    teams, opponents = {team for team, _ in sums}, {opponent for _, opponent in sums}
    among = [pair for pair in sums if pair[1] in teams]
    total = sum(sums[pair][0] for pair in among)
    mirrored = sum(sums[pair][0] for pair in among if sums[pair] == sums.get(pair[::-1]))
    return mirrored / max(1, total), total, sorted(teams - opponents)


def _look_for_mirror(plan: Plan, key: Sequence[int], is_short: bool) -> None:
    """`key` tells the games of two sides apart. It is not needed where many rows all mirror each other."""
    share, rows, unmet = _mirrored_share(plan, [])
    if unmet and key and is_short and (rename := _other_spellings(plan, key, set(unmet))):
        merge(plan, rename)
        share, rows, unmet = _mirrored_share(plan, [])
    if plan.options.once_per:
        return
    if key and not (share == 1 and rows >= _NO_ACCIDENT):
        share, _, unmet = _mirrored_share(plan, key)
    said = f"{'Some g' if share < 1 else 'G'}ames stand once for each side"
    if share > 0 if key else share >= 0.9:
        _once_per(plan, "mirror", key if share < 1 else [], f"{said}, and were counted once.")
        if unmet:
            text = f"These teams are nobody's opponent, and may be spelt twice: {named(unmet)}."
            plan.warn("unmet-teams", f"{text} To merge any, give --aliases FILE.")
    elif share:
        plan.warn("mirrored", f"{said}, it seems. All rows counted. If not, give --once-per mirror.")


def _other_spellings(plan: Plan, key: Sequence[int], unmet: set[str]) -> dict[str, str]:
    """An opponent is a team under another name if all its games are in that team's rows, by date and score."""
    games, held = [(game, when) for game, when, _ in _games(plan, key)], defaultdict[object, set[str]](set)
    for (team, _, result, _), when in games:
        held[when, result].add(team)
    rows, faced = Counter(game[0] for game, _ in games), Counter(game[1] for game, _ in games)
    fitting: dict[str, set[str]] = {}
    for (team, opponent, _, turned), when in games:
        if opponent not in rows:
            fitting[opponent] = fitting.get(opponent, unmet) & held[when, turned] - {team}
    found = {name: [team for team in teams if rows[team] == faced[name]] for name, teams in fitting.items()}
    rename = {name: teams[0] for name, teams in sorted(found.items()) if len(teams) == 1}
    is_whole = len(rename) == len(unmet) or min(faced.values()) > 2
    is_sure = is_whole and len(set(rename.values())) == len(rename)
    return rename if is_sure and all(faced[name] > 1 for name in rename) else {}


def _repeats_under(plan: Plan, column: int, is_id: bool) -> bool:
    """Whether rows repeat a game with its value in a column. Unless that is titled as an id, all must."""
    if not any(times > 1 and value for (value,), times in plan.body.distinct(column)):
        return False
    seen = defaultdict[tuple[str, str, str], Counter[str]](Counter)
    for (one, two, result, turned), (value,), times in _games(plan, [column]):
        if value:
            seen[value, min(one, two), max(one, two)][result if one < two else turned] += times
    repeated = [rows for rows in seen.values() if rows.total() > 1]
    if not repeated or any(len(rows) > 1 for rows in repeated):
        return False  # the games of a series, or several votes
    if not is_id and (len(repeated) < len(seen) or len({rows.total() for rows in repeated}) > 1):
        return False
    again = sum(rows.total() - 1 for rows in repeated)
    said = f"{counted(again, 'row')} repeat{'s' * (again == 1)} the {plan.named(column)}, the sides and the result"
    if plan.has_scores or plan.body.keys[column] == "url":
        _once_per(plan, "", [column], f"{said} of another. Each game was counted once.")
    else:
        advice = f"If they are one game, give --once-per {quoted(columns.reference(plan.body, column))}."
        plan.warn("repeated-id", f"{said} of another. All were counted. {advice}")
    return True
