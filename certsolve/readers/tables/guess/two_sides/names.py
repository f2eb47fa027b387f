"""What stands in the sides' columns and is no plain name: byes, places in a poll, comments, markers and totals."""

from __future__ import annotations

import contextlib
import re
from collections import Counter, defaultdict

from certsolve.errors import InputError
from certsolve.readers.raw.cells import is_empty, is_number
from certsolve.readers.raw.notation import FIRST
from certsolve.readers.raw.rows import Skipped
from certsolve.readers.raw.table import MARKS, tidy
from certsolve.readers.raw.titles import fits, key, phrase
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.draft import named
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.util.text import listed, quoted

_ODD_STARTS = r"[(@#%`=½]|---|vs|at |t\W*b|winner|loser|runner|[wl]\W?\d"
"""Only such names are looked at one by one, since there may be a million."""
_FEW = 5_000
"""Among more names, none are searched for lists or markers."""


def settle_names(plan: Plan) -> None:
    body, columns = plan.body, plan.side_columns
    names = body.texts(*columns)
    if "sides" in plan.roles:
        names = {part.strip() for cell in names for sign in plan.terms["split"] for part in cell.split(sign)}
    titles = "|".join(r"[\W_]*".join(map(re.escape, key(body.header.at(i)))) or "\0" for i in columns)
    pattern = rf"(?im)\n((?:{_ODD_STARTS}).*|(?:{words.BYE}|{words.DRAW})$)"
    text = "\n".join(["", *names])
    odd = {found[0] for found in re.findall(pattern, text)}
    skipped = _headers(plan, set(re.findall(rf"(?im)\n(\W*(?:{titles})\W*)$", text)))
    skipped |= _totals(plan) if "" in names or "sides" in plan.roles else {}
    if 0 in columns and len(columns) == 2:
        marked = (name for name in odd if name[:1] in MARKS and name not in body.texts(max(columns)))
        out = (name for name in marked if name[1:2] == " " or _is_name(plan, name.lstrip("#% ")))
        skipped |= {((0, name),): "a comment" for name in out}
    skipped |= {((columns[0], name),): "a divider" for name in odd if re.fullmatch("-{3,}", name)}
    if plan.family in words.DECIDED:
        draws = (name for name in odd if len(name) > 2 and hints.is_draw(name))
        twice = (name for name in draws if not body.every(lambda *cells: set(cells) != {name}, *columns))  # noqa: B023
        skipped |= {tuple((i, name) for i in columns): "a draw without names" for name in twice}
    if len(names) <= _FEW and len(columns) == 2:
        skipped |= _markers(plan) if plan.directed and body.header.cells else {}
        _lists(plan, names - {""})
    plan.body = body.without(skipped)
    _tidy(plan, odd)
    if not plan.directed or plan.has_scores:
        plan.code("name", lambda _: "nobody", _unplayed(plan, odd))
    is_sport = plan.family in words.DECIDED or not plan.directed  # in a mere graph, "bye" is a name
    if is_sport and any(map(hints.is_bye, odd)) and _has_byes(plan):
        plan.code("name", lambda name: "bye" if hints.is_bye(name) else None, odd)


def _is_name(plan: Plan, name: str) -> bool:
    if not is_number(name):
        return name in plan.body.texts(*plan.side_columns)
    return not plan.body.every(lambda *cells: name not in cells, *plan.side_columns)


def _unplayed(plan: Plan, odd: set[str]) -> set[str]:
    """Those that have no result on any row."""
    left = {name for name in odd if fits(words.NOBODY, key(name))}
    reader = plan.reader()
    for first, second, cell, _, _ in plan.games() if left else ():
        with contextlib.suppress(InputError):
            if "wins1" in cell or reader.result(first, second, cell)[0] is not None:
                left -= {first, second}
    return left


def _headers(plan: Plan, alike: set[str]) -> Skipped:
    """The header again, spelt a little otherwise."""
    body, found = plan.body, {}
    titles = [key(body.header.at(i)) for i in plan.side_columns]
    for line, spelt, _, _ in body.alike(plan.side_columns) if alike and body.header.cells else ():
        if (cells := tidy(spelt)) and cells[0] in alike and cells[0][:1].isalpha():
            if [*map(key, cells)] == titles:
                found[tuple(zip(plan.side_columns, cells, strict=True))] = "a repeated header"
            elif [*map(key, cells)] == titles[::-1]:
                cause = "a second header has the columns in another order"
                raise InputError(cause, "Give both parts one order.", line=line)
    return found


def _totals(plan: Plan) -> Skipped:
    """Rows that lack a side, and start with such a word."""
    found: Skipped = {}
    for _, cells, _, raw in plan.body.alike(sorted(plan.columns)):
        whole = tidy(raw or cells) if len(raw) else []
        if (first := next((i for i, cell in enumerate(whole) if cell), None)) is not None:
            lacking = [(i, "") for i in plan.side_columns if i >= len(whole) or not whole[i]]
            if lacking and fits(words.TOTALS, phrase(whole[first])):
                found[(first, whole[first]), lacking[0]] = "of totals"
    return found


def _markers(plan: Plan) -> Skipped:
    """Such as Start and End: the only loops, equally many of each, and with names that meet nobody else."""
    if not plan.body.is_counted(plan.side_columns):
        return {}
    loops, met = Counter[str](), set[str]()
    for _, (one, two), times, _ in plan.body.alike(plan.side_columns):
        loops.update({one: times}) if one == two else met.update((one, two))
    del loops[""]
    are_markers = len(loops) == 2 and len(set(loops.values())) == 1 and met and met.isdisjoint(loops)
    return {((plan.side_columns[0], name),): "a marker" for name in loops if are_markers and name.isalpha()}


def _lists(plan: Plan, names: set[str]) -> None:
    """Cells with several names. Only a list in prose is split, since a/b may be a name beside a and b."""
    for sign in (",", ";", "|", "/", " & ", " + "):
        parts = {name: [part.strip() for part in name.split(sign)] for name in names if sign in name}
        players = Counter(part for found in parts.values() for part in found)
        are_known = 2 * len(players.keys() & names) > len(players) or all(map(is_number, players))
        if parts and names.issuperset(players) and sign in ",;":
            plan.terms["split"] = [sign]
            plan.warn("several-names", f"These were each read as several names: {named(sorted(parts))}.")
        elif parts and (names.issuperset(players) or (sign in ",;|" and are_known)):
            text = f"These look like several names, but each is one: {named(sorted(parts), 10)}."
            plan.warn("several-names", f"{text} To part them, add split to the spec.")
        elif sign != "," and len(parts) == len(names) and 2 * [*players.values()].count(1) < len(players):
            text = f"Each side, such as {quoted(min(names))}, looks like two players, but is one name."
            plan.warn("doubles", text)


def _tidy(plan: Plan, odd: set[str]) -> None:
    """Drop a place in a poll from before a name, and in a team log "vs" or "at". Two that meet stay apart."""
    is_log = plan.family == "self" and not any(n[:1] == "@" for n in plan.body.texts(*plan.sides[0]) & odd)
    signs = r"^(vs\.? |at |@ ?)?(\(\d\d?\) )?(?=\S)" if is_log else r"^\(\d\d?\) (?=\S)"
    rename = {name: bare for name in sorted(odd) if (bare := re.sub(signs, "", name)) != name}
    if plan.family and rename and len(plan.side_columns) == 2:
        pairs = (cells for cells, _ in plan.body.distinct(*plan.side_columns))
        if not any(one != two and rename.get(one, one) == rename.get(two, two) for one, two in pairs):
            return merge(plan, rename)
        plan.warn("merged-names", f"Places were kept in {named(rename, 5)}, since namesakes meet.")
    return None


def merge(plan: Plan, rename: dict[str, str]) -> None:
    plan.terms["rename"], spellings = plan.terms.get("rename", {}) | rename, defaultdict[str, list[str]](list)
    for spelling, name in rename.items():
        spellings[name].append(spelling)
    shown = listed([f"{named(found)} as {quoted(name)}" for name, found in sorted(spellings.items())], 20)
    plan.warn("merged-names", f"Names were tidied: {shown}. To keep any apart, edit rename in the spec.")


def _has_byes(plan: Plan) -> bool:
    """A bye never wins, and nobody counts or weighs one. Otherwise Bye is a name."""
    if "wins1" in plan.roles or "weight" in plan.roles:
        return False
    reader = plan.reader()
    for first, second, cell, _, _ in plan.games():
        with contextlib.suppress(InputError):
            if hints.is_bye(first) or hints.is_bye(second):
                if reader.result(first, second, cell)[0] == (FIRST if hints.is_bye(first) else -FIRST):
                    return first.lower() != "bye" != second.lower()
    return not all(map(is_empty, plan.body.texts(*plan.side_columns)))
