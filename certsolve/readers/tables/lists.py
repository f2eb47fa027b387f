"""Ballots with a whole ranking in one cell, as in "Oak;Pine;Yew;" from Microsoft Forms, or a list in JSON."""

from __future__ import annotations

import ast
import functools
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox
from certsolve.readers.builder import Builder
from certsolve.readers.proposal import Evidence, Proposal
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.json import parse
from certsolve.readers.tables import choices, words
from certsolve.readers.tables.common import columns, measures, titles
from certsolve.readers.tables.common.body import Body
from certsolve.readers.tables.common.view import View
from certsolve.util.text import quoted

_SIGNS = (">", ";", "|", ",")


def propose(view: View) -> Iterator[Proposal]:
    if view.roles.keys() - {"weight"}:
        return
    if view.options.use:
        body = view.likely
        used = columns.several(body, view.options.use)
        if len(used) == 1 and (view.insists("lists", exactly=True) or _is_listing(body, used[0])):
            yield _proposal(view, body, used[0], Evidence.OPTION)
        return
    if not (body := view.top):  # type: ignore[assignment]
        return
    is_form = sum(titles.fits(words.SURVEY_TITLES, key) for key in body.keys) > 2
    for i in body.open:
        is_titled = titles.fits(words.RANKING, body.keys[i])
        if not (is_titled or is_form or view.may_guess) or not any(
            sign in row.at(i) for row in body.sample for sign in _SIGNS
        ):
            continue
        if _is_listing(body, i) and (is_titled or _are_rearranged(body, i)):
            evidence = Evidence.HEADERS if is_titled or is_form else Evidence.SHAPE
            yield _proposal(view, body, i, evidence)._replace(quiet=view.insists("lists"))


def _sign(body: Body, column: int) -> str:
    """What parts the names. A space will do where nothing else does."""
    cells = (
        [cell for (cell,), _ in body.distinct(column) if cell]
        if not body.column(column).many
        else body.column(column).values
    )
    if all(cell.endswith(";") for cell in cells):
        return ";"
    return next((sign for sign in _SIGNS if any(sign in cell for cell in cells)), " ")


def _is_listing(body: Body, column: int) -> bool:
    profile = body.column(column)
    return profile.share("number", "measure") < 0.5 and any(
        sign in cell for cell in profile.values for sign in (*_SIGNS, " ")
    )


def _are_rearranged(body: Body, column: int) -> bool:
    """Whether the cells list the same names in different orders, which a choice of several answers does not."""
    sign, orders = _sign(body, column), set()
    try:
        for cell in body.column(column).values:
            if not measures.is_absent(cell):
                orders.add(tuple(name for tier in _tiers(cell, sign) for name in tier))
    except InputError:
        return False
    return len(orders) > 1 and len(set(map(frozenset, orders))) == 1


def _tiers(cell: str, sign: str) -> list[list[str]]:
    if not (cell.startswith("[") and cell.endswith("]") and sign != ">"):
        places = (place.split("=") if sign != ";" else [place] for place in cell.split(sign))
        return [names for place in places if (names := [name.strip() for name in place if name.strip()])]
    try:
        items = _list_in(cell)
        tiers = [item if isinstance(item, list | tuple | set) else [item] for item in items]
        if all(isinstance(name, str | int) for tier in tiers for name in tier):
            return [[clean(str(name)) for name in tier] for tier in tiers]
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        if not set(cell[1:-1]) & set("[]{}…"):
            return _tiers(cell[1:-1], ",")
    raise InputError(f"the ranking {quoted(cell)} cannot be read", "Write it like Oak > Pine = Yew.")


def _list_in(cell: str) -> list[object]:
    """As JSON or Python writes it."""
    try:
        return list(parse(cell))
    except InputError:
        if "\\" in cell:  # Python's parser would print a warning of a bad escape
            raise
        return list(ast.literal_eval(cell)) if "'" in cell or "{" in cell else list(parse(cell))


def _proposal(view: View, body: Body, column: int, evidence: Evidence) -> Proposal:
    counts = (i for i in body.open if choices.is_count(body, i) and i != column)
    count = columns.one(body, view.roles["weight"]) if view.roles else next(counts, None)
    explicit = {"format": "lists", **view.placing(body), "use": columns.reference(body, column)}
    explicit |= {} if count is None else {"columns": columns.roles_option(body, {"weight": [count]})}
    return Proposal(evidence, explicit, functools.partial(_read, body, column, count))


def _read(body: Body, column: int, count: int | None, builder: Builder) -> None:
    builder.heed("use")
    builder.reading.layout = "ballots, a ranking in each cell"
    builder.reading.columns = {"ranking": body.title(column)} | (
        {} if count is None else {"weight": body.title(count)}
    )
    box, sign = BallotBox(builder), _sign(body, column)

    def cast(cells: list[str], times: int) -> None:
        tiers = [] if measures.is_absent(cells[0]) else _tiers(cells[0], sign)
        voters = times * (1 if count is None else body.table.number(cells[1], "count"))
        box.cast(builder.order(tiers), voters)

    body.read(builder, body.alike([column] if count is None else [column, count]), cast)
    box.close()
