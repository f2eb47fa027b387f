"""A result as columns with a row for each name, from which the CSV file and the data frame are made."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

from certsolve.errors import InputError
from certsolve.model.stored import outline
from certsolve.util.text import in_units

if TYPE_CHECKING:
    from certsolve.api.result import Result

Columns = dict[str, list[Any]]
"""None is an empty cell."""


def columns_of(result: Result) -> Columns:
    instance, order, names = result.instance, outline(result).ranking, result.ranking
    won, lost, drawn = instance.totals
    columns: Columns = {
        "place": list(range(1, len(order) + 1)),
        "name": names,
        "won": [in_units(won[v], instance.scale) for v in order],
        "drawn": [drawn[v] for v in order],
        "lost": [in_units(lost[v], instance.scale) for v in order],
    }
    if result.ranges is not None:
        columns["best_place"], columns["worst_place"] = (
            [result.ranges[name][end] for name in names] for end in (0, 1)
        )
    if lead := result.lead:
        margin = "open" if lead.open else lead.margin
        roles = {lead.challenger: "challenger", lead.leader: "leader"}
        columns["lead"] = [roles.get(name) for name in names]
        columns["lead_margin"] = [margin if name in roles else None for name in names]
    if found := result.bootstrap:
        ends = [found.intervals.get(name, (None, None)) for name in names]
        columns["bootstrap_best"], columns["bootstrap_worst"] = (
            [pair[end] for pair in ends] for end in (0, 1)
        )
        columns["bootstrap_first"] = [found.first.get(name) for name in names]
    notes = dict.fromkeys(result.few_results, "few results") | dict.fromkeys(result.no_results, "no results")
    return columns | {"note": [notes.get(name) for name in names]}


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
