"""The tables that people read, as text in columns. The page, a notebook, Markdown and LaTeX each lay them out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from certsolve.model import json_output as output
from certsolve.model.certificate import given_pairs
from certsolve.model.prices import with_ties
from certsolve.report import answers, committees, tiers
from certsolve.report.words import Words
from certsolve.util.text import exact


class Column(NamedTuple):
    title: str
    cells: Sequence[str]
    is_text: bool = False
    foot: str = ""


def names_and_places(summary: output.SolveOutput, words: Words) -> list[Column]:
    shown = tiers.shown_places(output.column(summary.records, "place"))
    return [Column("place", shown), Column(words.name, summary.ranking, is_text=True, foot="cost")]


def record_columns(records: Sequence[output.Record], words: Words) -> list[Column]:
    """Draws are left out where there are none."""
    columns = []
    for key, title in zip(("won", "drawn", "lost"), words.record, strict=True):
        values = output.column(records, key)
        if key != "drawn" or any(values):
            columns.append(
                Column(title, [*map({value: exact(value) for value in set(values)}.__getitem__, values)])
            )
    return columns


def _by_name(title: str, cells: Mapping[str, str], names: Sequence[str], is_text: bool = False) -> Column:
    return Column(title, [cells.get(name, "") for name in names], is_text)


def seat_columns(summary: output.SolveOutput, words: Words) -> list[Column]:
    marks = summary.seats and committees.seat_marks(summary.seats, words)
    return [_by_name("seat", marks, summary.ranking, is_text=True)] if marks else []


def firmness_columns(summary: output.SolveOutput) -> list[Column]:
    names, columns = summary.ranking, []
    if summary.firmness and (ranges := summary.firmness.ranges):
        columns.append(_by_name("range", {name: answers.span(*ends) for name, ends in ranges.items()}, names))
    if (found := summary.bootstrap) and found.samples:
        intervals = {name: answers.span(*ends) for name, ends in found.intervals.items()}
        first = {name: answers.percent(share) for name, share in found.first.items()}
        columns += [_by_name("interval", intervals, names), _by_name("first", first, names)]
    return columns


def method_columns(summary: output.SolveOutput) -> list[Column]:
    """Each name's place, above the method's cost."""
    if not summary.methods:
        return []
    from certsolve.answers.methods import RULES

    return [
        _by_name(RULES[key].title, tiers.places_by_name(method.tiers), summary.ranking)._replace(
            foot=exact(method.cost)
        )
        for key, method in summary.methods.items()
        if method
    ]


def comparison(summary: output.SolveOutput, words: Words) -> list[Column]:
    place, name = names_and_places(summary, words)
    ours = Column(
        "optimum" if summary.optimal else "best found", place.cells, foot=exact(summary.upper_bound)
    )
    return [name, ours, *method_columns(summary)]


def everything(summary: output.SolveOutput, words: Words) -> list[Column]:
    """One table with all that was asked for. Only with other methods has it a foot."""
    place, name = names_and_places(summary, words)
    methods = method_columns(summary)
    own = [*seat_columns(summary, words), *record_columns(summary.records, words), *firmness_columns(summary)]
    marks = answers.marks(summary)
    notes = [_by_name("note", marks, summary.ranking, is_text=True)] if marks else []
    foot = f"cost (ours is {exact(summary.upper_bound)})" if methods else ""
    return [place, name._replace(foot=foot), *own, *methods, *notes]


def caption(summary: output.SolveOutput, words: Words, drawn: bool = False) -> list[str]:
    """What a table or a figure needs beside it to stand alone."""
    terms = with_ties(tiers.prices_in(summary.prices)) + given_pairs(len(summary.required))
    upper, lower = exact(summary.upper_bound), exact(summary.lower_bound)
    lines = [
        f"Proven optimal{terms}, at a cost of {upper}."
        if summary.optimal
        else f"The best found{terms}, at a cost of {upper}. None costs less than {lower}."
    ]
    if drawn:
        return lines
    if summary.seats:
        lines += committees.seats_words(summary.seats, words)
    if summary.lead:
        lines += answers.lead_words(summary.lead, words)[:1]
    if summary.firmness and summary.firmness.ranges:
        lines.append("The range spans the places in all optimal rankings.")
    elif len(summary.ranking) > 1 and not (summary.seats and summary.seats.tied):
        lines.append("Other rankings may cost the same.")
    if (found := summary.bootstrap) and found.samples:
        lines.append(
            f"The interval holds 95% of the places in {found.samples:,} bootstrap samples, and first is the share of "
            "them led. Those are statistics, not proof."
        )
    return lines + ["Each method has its places, and below them its cost."] * bool(summary.methods)
