"""For a table that was not understood: its columns with a sample, and any options that were tried and fit."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from certsolve.errors import InputError
from certsolve.readers import registry
from certsolve.readers.builder import Builder
from certsolve.readers.raw.cells import is_number, is_time
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import figures, relations
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.deciding import offer
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.view import View
from certsolve.readers.tables.read.games import NAME_THEM
from certsolve.util.text import printable, quoted

Attempt = Callable[[Mapping[str, str]], Builder | None]
"""Reads every row with some further options, or fails."""

_COLUMNS_SHOWN = 30
_WHICH = (
    f"Which say who beat whom? {NAME_THEM} For a column of codes, give first=A,second=B,result=C and --results. "
    "Where voters score or rank names, give voter=A,name=B,score=C, or name=A with --use."
)


def refused(view: View, fault: InputError | None, attempt: Attempt) -> InputError:
    body = _body(view)
    line = body.header.line if body.header.cells or not body.sample else body.sample[0].line
    if not fault and (body.width < 2 or body.usual_width < 2):
        advice = (
            "Each row needs two names. If a sign other than , ; | tab or space parts them, give --separator."
        )
        return InputError("no results were found", advice, line=line)
    if not fault and view.options.format not in (None, *registry.CONTAINERS, "pairs"):
        fault = InputError(f"the table does not fit --format {view.options.format}", "Leave that out.")
    elif not fault and view.roles:
        fault = InputError("--columns does not fit this table", f"{NAME_THEM} Scores must be numbers.")
    error = fault or InputError("it is not clear which columns hold the results", _WHICH, line=line)
    lines = [error.advice, "The columns, with a sample:"]
    for i in range(min(body.width, _COLUMNS_SHOWN)):
        cells = list(dict.fromkeys(row.at(i) for row in body.sample if row.at(i)))[:3]
        title = f" {quoted(body.header.at(i))}" if body.header.at(i) else ""
        lines.append(f"  {i + 1}{title}: {', '.join(printable(cell[:25]) for cell in cells) or 'empty'}")
    lines += [f"  and {body.width - _COLUMNS_SHOWN:,} more"] if body.width > _COLUMNS_SHOWN else []
    for options in () if view.roles or view.options.format else _likely(body):
        if (trial := attempt(options)) and _makes_sense(trial, body):
            lines += ["Likely options:", offer(options, trial)]
            break
    error.advice = "\n".join(lines)
    return error


def _body(view: View) -> Body:
    top, likely = view.top, view.likely
    if likely.header.cells or not top or not top.sample:
        return likely
    titles = top.header.cells[:_COLUMNS_SHOWN]
    recurs = any(cell in top.column(i).values for i in top.open[:_COLUMNS_SHOWN] for cell in titles)
    return likely if recurs or any(map(str.isdigit, top.header.cells)) else top


def _likely(body: Body) -> Iterator[dict[str, str]]:
    """Only what a relation backs. To ask is better than to offer a line that runs and is wrong."""
    if any(sides.candidates(body)) or relations.pool(body) or relations.key(body) or not body.header.cells:
        return
    texts = body.wordy[:200]
    names = [i for i in texts if len(body.column(i).values) > 0.8 * body.size]
    names = [i for i in body.entrants if i in texts and len(body.column(i).values) > 0.3 * body.size] or names
    numeric = [i for i in body.open if body.column(i).is_numeric][-2:]
    are_scores = all(len(body.column(i).values) > 2 for i in numeric) and figures.share_a_scale(body, numeric)
    is_board = set(names) <= set(body.entrants) or are_scores
    if len(names) == 1 and is_board and not any(relations.both_sides(body, i) for i in texts):
        for name in (names, *([*names, i] for i in texts[:9] if i not in names)):
            yield {"columns": columns.roles_option(body, {"name": name})}


def _makes_sense(trial: Builder, body: Body) -> bool:
    """Whether it ranks several names, and no dates, figures or titles, with no doubt of which end is better."""
    is_odd = any(is_time(name) or is_number(name) or name in body.title_counts for name in trial.ids)
    is_doubtful = "direction" in trial.reading.warning_codes
    return trial.reading.used > 1 and len(trial.ids) > 2 and not (is_odd or is_doubtful)
