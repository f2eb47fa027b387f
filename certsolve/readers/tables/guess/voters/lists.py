"""Ballots with a whole ranking in one cell, as in "Oak;Pine;Yew;" from Microsoft Forms, or a list in JSON."""

from __future__ import annotations

from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground, blank, named
from certsolve.readers.tables.guess.view import View
from certsolve.readers.tables.guess.voters.choices import add_count_and_voter
from certsolve.readers.tables.read.ballots import tiers_in

_SIGNS = (">", ";", "|", ",")


def propose(view: View) -> Iterator[Draft]:
    exactly = view.insists("lists", exactly=True)
    if view.roles.keys() - {"weight", *["voter"] * exactly}:
        return
    if view.options.use:
        used = columns.several(view.likely, view.options.use)
        if len(used) == 1 and (exactly or _is_listing(view.likely, used[0])):
            yield _draft(view, view.likely, used[0], Ground.OPTION)
    elif body := view.top:
        titled, is_form = body.titled(words.RANKING), len(body.titled(words.SURVEY_TITLES)) > 2
        for i in body.open if is_form or view.may_guess else titled:
            if any(sign in row.at(i) for row in body.sample for sign in _SIGNS) and _is_listing(body, i):
                if i in titled or _are_rearranged(body, i):
                    yield _draft(view, body, i, Ground.TITLES if i in titled or is_form else Ground.SHAPE)


def _sign(body: Body, column: int) -> str:
    """What parts the names. A space will do where nothing else does."""
    cells = [cell for cell in body.column(column).values if not hints.is_absent(cell)]
    if all(cell.endswith(";") for cell in cells):
        return ";"
    return next((sign for sign in _SIGNS if any(sign in cell for cell in cells)), " ")


def _is_listing(body: Body, column: int) -> bool:
    profile = body.column(column)
    return not profile.is_numeric and any(sign in cell for cell in profile.values for sign in (*_SIGNS, " "))


def _are_rearranged(body: Body, column: int) -> bool:
    """Whether the cells list the same names in different orders, which a choice of several answers does not."""
    sign = _sign(body, column)
    cells = (cell for cell in body.column(column).values if not hints.is_absent(cell))
    try:
        orders = {tuple(name for tier in tiers_in(cell, sign) for name in tier) for cell in cells}
    except InputError:
        return False
    return len(orders) > 1 and len(set(map(frozenset, orders))) == 1


def _draft(view: View, body: Body, column: int, ground: Ground) -> Draft:
    from certsolve.readers.formats.elections.final_counts import ending, has_marked_count

    draft = Draft(body, "lists", {"use": [column]}, ground, {"split": [_sign(body, column)]})
    draft.quiet = view.insists("lists")
    add_count_and_voter(draft, view)
    draft.code("use", blank)
    if has_marked_count(cells := [row.at(column) for row in body.sample]):
        text = (
            f"What ends a ranking such as {named([next(filter(ending, cells))])} was read as part of a name."
        )
        draft.warn("count-or-name", f"{text} A count of voters needs a column of its own.")
    return draft
