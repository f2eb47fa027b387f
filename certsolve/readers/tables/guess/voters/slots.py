"""Rows that rank several names, each in a numbered column beside its rank or score: system1Id, system1rank."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from certsolve.readers.raw import titles
from certsolve.readers.raw.titles import fits
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground, blank_or_place
from certsolve.readers.tables.guess.view import View

_NAME = f"{words.SIDE_NAME}|{words.SIDE_ID}"
_VALUES = {"rank": f"({words.WHO})*({words.PLACE}|pos)", "score": words.SIDE_SCORE}


def propose(view: View) -> Iterator[Draft]:
    if view.roles and view.insists("slots"):
        yield _draft(view.likely, columns.resolve(view.likely, view.roles), Ground.OPTION)
    for body in () if view.roles or view.options.use else view.headed():
        if found := _by_titles(body):
            yield from (_draft(body, roles, Ground.TITLES) for roles in found)
            return


def _by_titles(body: Body) -> list[dict[str, list[int]]]:
    runs = defaultdict[str, dict[str, int]](dict)
    for i, parts in enumerate(map(titles.split, body.titles)):
        for at, part in enumerate(parts[:8]):
            if part.isdigit() or part in tuple("abcdefgh"):
                runs["".join(parts[:at] + parts[at + 1 :])][part] = i
    named = [rest for rest in runs if rest and len(runs[rest]) > 1 and fits(_NAME, rest)]
    named.sort(key=lambda rest: (not body.column(min(runs[rest].values())).is_text, "name" not in rest, rest))
    for rest in named:
        marks = sorted(runs[rest], key=lambda mark: (len(mark), mark))
        for role, pattern in _VALUES.items():
            alike = (run for other, run in runs.items() if fits(pattern, other) and run.keys() == {*marks})
            beside = ([run[mark] for mark in marks] for run in alike)
            if found := [values for values in beside if role == "score" or _are_places(body, values)]:
                return [{"name": [runs[rest][mark] for mark in marks], role: values} for values in found]
    return []


def _are_places(body: Body, values: list[int]) -> bool:
    """And not, say, the players' places in a world ranking."""
    most = max(10, 2 * len(values))
    return body.every(lambda *cells: all((hints.place(cell) or 0) <= most for cell in cells), *values)


def _draft(body: Body, roles: dict[str, list[int]], ground: Ground) -> Draft:
    draft, names = Draft(body, "slots", roles, ground), roles.get("name", [])
    body.expect(draft.columns)
    for role in roles.keys() & _VALUES:
        draft.code(role, blank_or_place)
    if names and not body.every(lambda *cells: "-1" not in cells, *names):
        draft.code("name", lambda _: "blank", ["-1"])  # an empty slot
    return draft
