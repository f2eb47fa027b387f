"""Rows that rank several names, each in a numbered column beside its rank or score: system1Id, system1rank."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox, order_by_score
from certsolve.readers.builder import Builder
from certsolve.readers.proposal import Evidence, Proposal
from certsolve.readers.tables import words
from certsolve.readers.tables.common import columns, measures, titles
from certsolve.readers.tables.common.body import Body, as_name
from certsolve.readers.tables.common.titles import fits
from certsolve.readers.tables.common.view import View

_RANK = f"({words.WHO})*({words.PLACE}|pos)"


class Slots(NamedTuple):
    body: Body
    names: list[int]
    values: list[int]
    is_rank: bool


def propose(view: View) -> Iterator[Proposal]:
    if view.roles:
        if view.insists("slots"):
            yield _proposal(view, _as_given(view), Evidence.OPTION)
        return
    for body in () if view.options.use else view.headed():
        if found := _by_titles(body):
            yield from (_proposal(view, slots, Evidence.HEADERS) for slots in found)
            return


def _as_given(view: View) -> Slots:
    roles = columns.resolve(view.likely, view.roles)
    values = roles.get("rank") or roles.get("score") or []
    if len(roles) != 2 or len(values) != len(roles.get("name", ())):
        raise InputError(
            "--format slots needs a rank or a score for each name", "Give --columns name=A+B+C,rank=D+E+F."
        )
    return Slots(view.likely, roles["name"], values, "rank" in roles)


def _by_titles(body: Body) -> list[Slots]:
    runs = defaultdict[str, dict[str, int]](dict)
    for i, title in enumerate(body.titles):
        parts = titles.split(title)
        for at, part in enumerate(parts[:8]):
            if part.isdigit() or part in tuple("abcdefgh"):
                runs["".join(parts[:at] + parts[at + 1 :])][part] = i
    named = [
        rest
        for rest, run in runs.items()
        if rest and len(run) > 1 and (fits(words.SIDE_NAME, rest) or fits(words.SIDE_ID, rest))
    ]
    for rest in sorted(
        named, key=lambda rest: (not body.column(min(runs[rest].values())).is_text, "name" not in rest, rest)
    ):
        marks = sorted(runs[rest], key=lambda mark: (len(mark), mark))
        for pattern in (_RANK, words.SIDE_SCORE):
            found = [
                Slots(
                    body,
                    [runs[rest][mark] for mark in marks],
                    [run[mark] for mark in marks],
                    pattern == _RANK,
                )
                for other, run in runs.items()
                if fits(pattern, other) and run.keys() == runs[rest].keys()
            ]
            if found := [slots for slots in found if not slots.is_rank or _are_places(slots)]:
                return found
    return []


def _are_places(slots: Slots) -> bool:
    """And not, say, the players' places in a world ranking."""
    most = max(10, 2 * len(slots.names))
    return slots.body.every(
        lambda *cells: all((measures.place(cell) or 0) <= most for cell in cells), *slots.values
    )


def _proposal(view: View, slots: Slots, evidence: Evidence) -> Proposal:
    roles = {"name": slots.names, "rank" if slots.is_rank else "score": slots.values}
    explicit = {
        "format": "slots",
        **view.placing(slots.body),
        "columns": columns.roles_option(slots.body, roles),
    }
    return Proposal(evidence, explicit, functools.partial(_read, slots))


def _read(slots: Slots, builder: Builder) -> None:
    body, reading, size = slots.body, builder.reading, len(slots.names)
    low = (builder.heed("better") or ("low" if slots.is_rank else "high")) == "low"
    reading.layout = f"rankings of several names, one on each row ({'lowest' if low else 'highest'} first)"
    roles = {"name": slots.names, "rank" if slots.is_rank else "score": slots.values}
    reading.columns = {role: "+".join(map(body.title, found)) for role, found in roles.items()}
    builder.name_columns = slots.names
    box = BallotBox(builder)

    def cast(cells: list[str], times: int) -> None:
        given = []
        for name, cell in zip(cells[:size], cells[size:], strict=True):
            place = measures.place(cell) if slots.is_rank else None
            value = measures.measure(cell, body.table) if place is None else place
            if name and name != "-1":  # which stands for an empty slot, and as a rank for no answer
                v = builder.vertex(as_name(name))
                given += [] if value is None or (slots.is_rank and value < 0) else [(v, value)]
        box.cast_best_places(order_by_score(given, low_first=low), times)

    body.read(builder, body.alike([*slots.names, *slots.values]), cast)
    box.close()
