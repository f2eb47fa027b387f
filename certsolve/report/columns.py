"""A result as columns with a row for each name, from which the CSV file and the data frame are made."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from itertools import chain
from typing import Any

from certsolve.answers.audit import Judged
from certsolve.answers.solved import Solved
from certsolve.errors import InputError
from certsolve.model.prices import Prices
from certsolve.model.stored import outline
from certsolve.util.orders import places
from certsolve.util.text import in_units

Columns = dict[str, list[Any]]
"""None is an empty cell."""


def columns_of(result: Solved) -> Columns:
    instance, order, names = result.instance, outline(result).ranking, result.ranking
    won, lost, drawn = instance.totals
    columns: Columns = {
        "place": list(range(1, len(order) + 1)),
        "name": names,
        "won": [in_units(won[v], instance.scale) for v in order],
        "drawn": [drawn[v] for v in order],
        "lost": [in_units(lost[v], instance.scale) for v in order],
    }
    if result.prices:
        columns |= _with_ties(result, result.prices)
    if result.ranges is not None:
        columns["best_place"], columns["worst_place"] = (
            [result.ranges[name][end] for name in names] for end in (0, 1)
        )
    if seats := result.seats:
        marks = {"elected": seats.elected, "tied": seats.tied, "open": seats.undecided}
        seat = {name: mark for mark, own in marks.items() for name in own}
        columns["seat"] = [seat.get(name) for name in names]
    if lead := result.lead:
        margin = "open" if lead.open else lead.margin
        roles = dict.fromkeys([*lead.contenders, lead.challenger], "challenger") | {lead.leader: "leader"}
        columns["lead"] = [roles.get(name) for name in names]
        columns["lead_margin"] = [margin if name in roles else None for name in names]
    if found := result.bootstrap:
        ends = [found.intervals.get(name, (None, None)) for name in names]
        columns["bootstrap_best"], columns["bootstrap_worst"] = (
            [pair[end] for pair in ends] for end in (0, 1)
        )
        columns["bootstrap_first"] = [found.first.get(name) for name in names]
    for key, method in (result.methods or {}).items():
        place: dict[Hashable, int] = {}
        for tier in method.tiers if method else ():
            place |= dict.fromkeys(tier, len(place) + 1)
        columns[f"{key}_place"] = [place.get(name) for name in names]
    notes = dict.fromkeys(result.few_results, "few results") | dict.fromkeys(result.no_results, "no results")
    return columns | {"note": [notes.get(name) for name in names]}


def _with_ties(result: Solved, prices: Prices) -> Columns:
    """Each cost is halved between the two names, so that the columns add up to the ranking's."""
    instance, certificate = result.instance, outline(result)
    place, order = places(certificate.order), certificate.ranking
    upsets, tied_wins, split_draws = ([0] * len(order) for _ in prices)
    slighted = chain(
        (
            (upsets if place[u] > place[v] else tied_wins, u, v, w)
            for u, v, w in instance.arcs
            if place[u] >= place[v]
        ),
        ((split_draws, u, v, d) for u, v, d in instance.draws_as_arcs if place[u] != place[v]),
    )
    for weights, u, v, w in slighted:
        weights[u] += w
        weights[v] += w
    kinds = zip(prices._fields, prices, (upsets, tied_wins, split_draws), strict=True)
    return {
        "place": [place[v] + 1 for v in order],
        "tier": [i for i, tier in enumerate(certificate.tiers or (), 1) for _ in tier],
        **{
            f"{kind}_cost": [in_units(price * weights[v], 2 * certificate.unit) for v in order]
            for kind, price, weights in kinds
        },
    }


def audit_columns(found: Judged) -> Columns:
    columns, names = columns_of(found.result), found.result.ranking
    places = found.places or {name: (i, i) for i, name in enumerate(found.published, 1)}
    own: Columns = {"published_place": [places[name][0] for name in names]}
    if found.seats:
        own = {"listed": [*map(set(found.published).__contains__, names)]}
    if (outside := found.outside) is not None:
        verdicts = dict.fromkeys(found.undecided) | {one.name: True for one in outside}
        own["outside_range"] = [verdicts.get(name, False) for name in names]
    note = columns.pop("note")
    return columns | own | {"note": note}


def as_frame(columns: Columns) -> Any:
    try:
        import pandas
    except ImportError:
        raise InputError(
            "a data frame needs pandas, which is not installed", "Run pip install pandas."
        ) from None

    def series(title: str, values: list[Any]) -> Any:
        if title == "name":
            return pandas.Series(values, dtype=None if all(type(name) is str for name in values) else object)
        values = [float(value) if isinstance(value, Fraction) else value for value in values]
        whole = all(value is None or (type(value) is int and value < 2**63) for value in values)
        return pandas.Series(values, dtype="Int64" if whole and None in values and title != "note" else None)

    return pandas.DataFrame({title: series(title, values) for title, values in columns.items()})
