"""Ballots with a column for each name and a row for each voter or data set. The cells are ranks or scores."""

from __future__ import annotations

import functools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox, order_by_score
from certsolve.readers.builder import Builder
from certsolve.readers.proposal import Assumption, Evidence, Proposal
from certsolve.readers.raw.cells import is_number
from certsolve.readers.tables import choices, words
from certsolve.readers.tables.common import columns, forms, measures, titles
from certsolve.readers.tables.common.body import Body, as_name
from certsolve.readers.tables.common.name_columns import (
    Sheet,
    contests,
    is_aside,
    is_likely_aside,
    share_with_a_first,
    summaries,
    zeros,
)
from certsolve.readers.tables.common.titles import fits
from certsolve.readers.tables.common.view import View
from certsolve.readers.tables.common.voters import RowVoters
from certsolve.readers.tables.two_sides import sides
from certsolve.readers.tables.two_sides.codes import own_words, plain
from certsolve.util.text import quoted


def propose(view: View) -> Iterator[Proposal]:
    if view.roles.keys() - {"weight", "voter"} or not (body := _body(view)) or not _may_be_ours(view, body):
        return
    insisted, entrants = view.insists("ranks"), _entrants(body)
    for names in contests(body, view):
        sheet = _sheet(body, names, view)
        firsts = share_with_a_first(sheet)
        # A column called Name may hold the voters of a form, or the entrants of a score table.
        is_signed = firsts == 1 and len(names) > 2 and [body.keys[i] for i in entrants] == ["name"]
        evidence = Evidence.HEADERS if is_signed else None if entrants else _evidence(view, sheet, firsts)
        if evidence or insisted:
            for way, assumptions in _directions(sheet, view, firsts):
                proposal = _proposal(view, way, evidence or Evidence.SHAPE, assumptions)
                yield proposal._replace(quiet=insisted, precedence=bool(body.header.cells) + is_signed)


def _body(view: View) -> Body | None:
    """A first row of numbers is a ballot, unless it counts the names from 1. Three columns are rather arcs."""
    top, bare, insisted = view.top, view.bare, view.insists("ranks")
    if not bare:
        return top
    if not top:
        is_numeric = bare.width > 3 and all(map(is_number, bare.sample[0].cells))
        return bare if is_numeric or view.options.header else None
    numbers = [is_number(cell) for cell in top.header.cells]
    if not all(numbers):
        return top if insisted or _has_voters(top) or not any(numbers) else None
    if view.options.format == "ballots" and not view.options.better:
        return None
    if insisted and top.header.cells == [str(i + 1) for i in range(top.width)]:
        return top
    return bare if insisted or bare.width > 3 else None


def _has_voters(body: Body) -> bool:
    return bool(body.labels) or any(fits(words.VOTER, key) for key in body.keys)


def _has_data_sets(body: Body) -> bool:
    return any(fits(words.DATA_SET, key) for key in body.keys[:2]) or forms.is_labelled(body)


def _may_be_ours(view: View, body: Body) -> bool:
    """By the header alone."""
    if view.insists("ranks", exactly=True):
        return True
    if choices.contests(body):
        return False
    if view.insists("ranks"):
        return True
    is_hinted = _has_voters(body) or _has_data_sets(body) or forms.has_grid(body) or "name" in body.keys
    return (is_hinted or view.may_guess) and not sides.are_named(body)


def _entrants(body: Body) -> list[int]:
    """Columns that hold what is ranked, which would make this a table of another kind."""
    has_judges = any(fits(words.JUDGE, key) for key in body.keys)
    titled = [i for i, key in enumerate(body.keys) if titles.preference(words.ENTRANTS, key) is not None]
    titled = [i for i in titled if not (has_judges and body.keys[i] in words.ABOUT_A_VOTER)]
    return [i for i in titled[forms.is_labelled(body) :] if body.column(i).is_text]


def _evidence(view: View, sheet: Sheet, firsts: float) -> Evidence | None:
    body = sheet.body
    texts = sum(body.column(i).is_text for i in body.open if i not in sheet.names)
    if firsts and (_has_voters(body) or forms.has_grid(body) or _is_worded(sheet)):
        return Evidence.HEADERS
    if texts > 2:
        return None
    if _has_voters(body) or _has_data_sets(body):
        return Evidence.HEADERS
    is_asked_for = bool(view.options.better or view.options.use) and not texts
    return Evidence.SHAPE if firsts >= 0.8 or _has_summary_rows(sheet) or is_asked_for else None


def _sheet(body: Body, names: list[int], view: View) -> Sheet:
    rest = [i for i in body.open if i not in names]
    counts = (i for i in rest if fits(words.RANKS_COUNT, body.keys[i]))
    count = columns.one(body, view.roles["weight"]) if "weight" in view.roles else next(counts, None)
    labels = [i for i in rest if fits(f"{words.JUDGE}|{words.DATA_SET}", body.keys[i])]
    labels += [i for i in rest if i != count and body.column(i).is_text]
    label = columns.one(body, view.roles["voter"]) if "voter" in view.roles else next(iter(labels), None)
    return Sheet(body, names, label, count, blanks=view.options.results)


def _has_summary_rows(sheet: Sheet) -> bool:
    """Such as mean ranks or counts of wins, which sum up voters. A plain total may sum up names as well."""
    return any(re.search("rank|win", label.lower()) for label in summaries(sheet))


def _is_worded(sheet: Sheet) -> bool:
    """Whether cells such as "No opinion" or "1st" say that these are ranks."""
    cells = (cell for i in sheet.names for cell in sheet.body.column(i).values)
    return any(
        cell.lower() in words.NO_OPINION[:5] or (measures.place(cell) and any(map(str.isalpha, cell)))
        for cell in cells
    )


def _left_out(sheet: Sheet, view: View) -> Iterator[Assumption]:
    """Columns of numbers that were taken for no name, where their titles leave a doubt."""
    body, question = sheet.body, forms.question_of(sheet.body, sheet.names[0])
    taken = {*sheet.names, sheet.label, sheet.weight}
    filters = [condition.column for condition in view.conditions]
    for i in () if view.options.use else body.open:
        title = body.titles[i]
        if i not in taken and title not in ("", *filters) and forms.question_of(body, i) == question:
            if body.column(i).is_numeric and not is_aside(title) and not is_likely_aside(title):
                text = f"The column {quoted(title)} was taken for no name. If it is one, give --use."
                yield Assumption("left-out", text)


def _directions(sheet: Sheet, view: View, firsts: float) -> Iterator[tuple[Sheet, list[Assumption]]]:
    """One way to read the numbers, or both if nothing tells which."""
    body, options = sheet.body, view.options
    better, assumptions = options.better, list(_left_out(sheet, view))
    are_ratings = all(
        any(fits(words.RATING, word) for word in titles.split(body.title(i))) for i in sheet.names
    )
    are_ranks = firsts >= 0.5

    def assume(code: str, text: str) -> None:
        assumptions.append(Assumption(code, text))

    if not better and are_ranks and not are_ratings:
        better = "low"
        if firsts < 1 and not _is_worded(sheet):
            assume("direction", "The numbers were read as ranks, though some rows have no 1: see --better.")
    elif not better and options.lower:
        better = "high"
    elif not better and (are_ratings or _has_data_sets(body) or _has_summary_rows(sheet)):
        better = "high"
        assume("direction", "Higher was taken as better. If lower is, give --better low.")
    if better == "low" and are_ranks and sheet.blanks is None and zeros(sheet) == "skip":
        sheet = sheet._replace(blanks="0=skip")
        assume("zero-rank", "0 was taken for unranked. If it is the best, give --results 0=first.")
    if body.header.cells and all(map(is_number, body.header.cells)) and not options.header:
        assume("header", "The first row was taken for the names. If it votes, give --header none.")
    for way in [better] if better else ["high", "low"]:
        yield sheet._replace(better=way), assumptions


def _proposal(view: View, sheet: Sheet, evidence: Evidence, assumptions: Sequence[Assumption]) -> Proposal:
    body = sheet.body
    explicit = {"format": "ranks", **view.placing(body), "use": columns.list_option(body, sheet.names)}
    explicit |= {"better": sheet.better, **({"results": sheet.blanks} if sheet.blanks else {})}
    explicit |= (
        {} if sheet.weight is None else {"columns": columns.roles_option(body, {"weight": [sheet.weight]})}
    )
    explicit |= {"columns": view.options.columns} if view.options.columns and "voter" in view.roles else {}
    return Proposal(evidence, explicit, functools.partial(_read, sheet), assumptions)


def _read(sheet: Sheet, builder: Builder) -> None:
    body, reading, names = sheet.body, builder.reading, forms.names_in(sheet.body, sheet.names)
    builder.heeded |= {"use", "results", "lower", "better"}
    reading.layout = (
        f"ballots, a column for each name ({'highest' if sheet.better == 'high' else 'lowest'} first)"
    )
    left_out = [
        body.title(i) for i in range(body.width) if i not in (*sheet.names, sheet.weight, sheet.label)
    ]
    roles = {"voter": sheet.label, "weight": sheet.weight}
    reading.columns = {role: body.title(i) for role, i in roles.items() if i is not None}
    reading.columns |= {"left out": ", ".join(left_out)} if left_out else {}
    with builder.row(body.header.line, skippable=False):
        if repeated := [name for name, times in Counter(names).items() if times > 1]:
            raise InputError(f"two columns are named {quoted(repeated[0])}", "Choose one contest with --use.")
        across = [builder.vertex(as_name(name)) for name in names]
    labels = [] if sheet.label is None else [sheet.label]
    voters = RowVoters(builder, builder.options.lower, sheet.better == "low", body, labels)
    box, totals = BallotBox(builder, all_declared=True), summaries(sheet)
    blanks = {plain(cell) for cell, meaning in own_words(sheet.blanks).items() if meaning is None}

    @functools.lru_cache(maxsize=2**14)
    def value(cell: str) -> measures.Measure | None:
        if plain(cell) in blanks:
            return None
        place = None if measures.is_measure(cell) else measures.place(cell)
        return measures.measure(cell, body.table) if place is None else place

    def cast(cells: list[str], times: int) -> None:
        count = 1 if sheet.weight is None else body.table.number(cells.pop(), "count")
        label = cells.pop() if sheet.label is not None else ""
        if label in totals:
            return reading.skip("of totals or averages", times)
        low, weight = voters.terms([label])
        given = [
            (v, number) for v, cell in zip(across, cells, strict=True) if (number := value(cell)) is not None
        ]
        return box.cast(order_by_score(given, low_first=low), weight, ballots=count * times)

    body.read(builder, body.alike([*sheet.names, *(i for i in roles.values() if i is not None)]), cast)
    voters.close()
    box.close()
