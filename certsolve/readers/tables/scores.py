"""Score tables: a row for each name, such as a model, and a column for each voter, such as a benchmark."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox, order_by_score
from certsolve.readers.builder import Builder
from certsolve.readers.options import as_flags
from certsolve.readers.proposal import Assumption, Evidence, Proposal, refusal
from certsolve.readers.raw.cells import is_number, is_whole
from certsolve.readers.tables import words
from certsolve.readers.tables.common import columns, forms, measures, titles, voters
from certsolve.readers.tables.common.body import Body, as_name
from certsolve.readers.tables.common.titles import fits
from certsolve.readers.tables.common.view import View
from certsolve.readers.tables.common.voting_columns import (
    Board,
    arrow,
    directions,
    odd_voters,
    voting_columns,
)
from certsolve.readers.tables.two_sides import sides
from certsolve.util.text import quoted


def propose(view: View) -> Iterator[Proposal]:
    if view.roles.keys() - {"name"} or not (found := _names(view)):
        return
    body, name, evidence = found
    if _is_league_table(body) and not (view.options.use or view.insists("scores")):
        cause = "this is a table of standings, which does not say who beat whom"
        yield refusal(
            Evidence.HEADERS, InputError(cause, "Give the results, or choose columns to vote with --use.")
        )
        return
    assumptions: list[Assumption] = []
    chosen = (
        columns.several(body, view.options.use)
        if view.options.use
        else voting_columns(body, name, assumptions)
    )
    board = Board(body, name, [i for i in chosen if i not in name and i not in body.hidden])
    said = evidence == Evidence.OPTION or view.insists("scores") or bool(view.options.use)
    if (
        said
        and view.options.use
        and evidence < Evidence.OPTION
        and not all(body.column(i).is_numeric for i in chosen)
    ):
        return
    if not board.voters or not (said or _is_plausible(board, evidence)):
        return
    if not view.options.skip_bad_rows and (fault := _repeated_name(board)):
        if evidence > Evidence.SHAPE:
            yield refusal(evidence, fault)
        return
    if not view.options.use:
        assumptions += odd_voters(board)
    for way, doubts in directions(board, view):
        explicit = {
            "format": "scores",
            **view.placing(body),
            "columns": columns.roles_option(body, {"name": name}),
        }
        explicit |= {"use": columns.list_option(body, way.voters), "better": way.better}
        explicit |= {"lower": columns.list_option(body, way.lower)} if way.lower else {}
        yield Proposal(
            evidence, explicit, functools.partial(_read, way), assumptions + doubts, view.insists("scores")
        )


def _names(view: View) -> tuple[Body, list[int], Evidence] | None:
    if view.roles:
        return view.likely, columns.resolve(view.likely, view.roles)["name"], Evidence.OPTION
    body = view.top
    if not body or (not view.insists("scores") and forms.is_labelled(body)):
        return None
    if not view.insists("scores") and any(fits(words.JUDGE, key) for key in body.keys):
        return None
    known = {
        i: rank
        for i, key in enumerate(body.keys)
        if (rank := titles.preference(words.ENTRANTS, key)) is not None
    }
    if not (known or view.may_guess or view.insists("scores")):
        return None
    if not view.insists("scores") and sides.are_named(body):
        return None
    if named := [i for i in known if body.column(i).values and not body.column(i).is_numeric]:
        return (
            body,
            [min(named, key=lambda i: (known[i], not body.column(i).is_unique, body.keys[i]))],
            Evidence.HEADERS,
        )
    if not (view.insists("scores") or view.table.keyed) and any(map(is_number, body.header.cells)):
        return None
    texts = [i for i in body.open if body.column(i).is_text]
    if texts and (len(texts) == 1 or view.insists("scores") or view.options.use):
        return body, texts[:1], Evidence.SHAPE
    return None


def _is_league_table(body: Body) -> bool:
    def has(pattern: str) -> bool:
        return any(fits(pattern, key) and body.column(i).all(is_whole) for i, key in enumerate(body.keys))

    return any(all(map(has, pair)) for pair in words.STANDINGS)


def _is_plausible(board: Board, evidence: Evidence) -> bool:
    body = board.body
    if len(board.voters) == 1:
        metric = titles.preference(
            (*words.SCORES, "|".join(words.ORDER_SCORES), words.METRIC), body.keys[board.voters[0]]
        )
        occasions = (body.column(i) for i in body.open if fits(words.OCCASION, body.keys[i]))
        is_long = any(len(occasion.values) > 1 and not occasion.is_unique for occasion in occasions)
        return evidence > Evidence.SHAPE and metric is not None and body.width > 2 and not is_long
    is_square = len(board.voters) == body.size == len(body.sample)
    diagonal = (row.at(i) for row, i in zip(body.sample, board.voters, strict=False))
    return not (is_square and all(cell == "0" or measures.is_absent(cell) for cell in diagonal))


def _name(cells: tuple[str, ...] | list[str]) -> str:
    return " ".join(filter(None, cells))


def _repeated_name(board: Board) -> InputError | None:
    body, seen = board.body, set[str]()
    if len(board.name) == 1 and body.column(board.name[0]).is_unique:
        return None
    for line, cells, _, _ in body.singly(board.name):
        if (name := _name([cell.strip() for cell in cells])) in seen and not fits(
            words.SURE_SUMMARY, titles.phrase(name)
        ):
            others = (
                i
                for i in body.open
                if i not in board.name
                and body.size < 20_000
                and (body.column(i).is_text or body.column(i).all(is_whole))
            )
            apart = next(
                (i for i in others if all(n == 1 or not any(c) for c, n in body.distinct(*board.name, i))),
                None,
            )
            flags = apart is not None and as_flags(
                {"columns": columns.roles_option(body, {"name": [*board.name, apart]})}
            )
            advice = f"Keep one, or tell them apart with {flags or '--columns name=A+B'}."
            return InputError(f"{quoted(name)} has a second row", advice, line=line)
        seen |= {name} - {""}
    return None


def _read(board: Board, builder: Builder) -> None:
    body, reading, size = board.body, builder.reading, len(board.name)
    builder.heeded |= {"use", "better", "lower", "voter_weights"}
    builder.name_columns = board.name if size == 1 else []
    weights = {
        columns.one(body, voter): w for voter, w in voters.weights_of(builder.options.voter_weights).items()
    }
    if strays := weights.keys() - set(board.voters):
        raise InputError(
            f"--voter-weights names {quoted(body.title(min(strays)))}, which does not vote",
            "Add it to --use.",
        )
    rows: dict[int, list[measures.Measure | None]] = {}

    labels = body.column(board.name[0]).values
    has_summary = any(fits(words.SURE_SUMMARY, titles.phrase(label)) for label in labels)
    summary = f"{words.SURE_SUMMARY}|max|min|best" if has_summary else words.SURE_SUMMARY

    def add(cells: list[str], _: int) -> None:
        name = _name(cells[:size])
        if fits(summary, titles.phrase(name)):
            return reading.notes.append(
                f"line {builder.line}, {quoted(name)}, sums up the others and is not ranked"
            )
        values = [measures.measure(cell, body.table) for cell in cells[size:]]
        if name and not any(cells[size:]):
            builder.warn_once(
                "no-scores", f"Line {builder.line}, {quoted(name)}, has no score, but was taken for a name."
            )
        if name or any(value is not None for value in values):
            if rows.setdefault(builder.vertex(as_name(name)), values) is not values:
                raise InputError(f"{quoted(name)} has a second row", "Keep one, or rename it.")
        return None

    body.read(builder, body.singly([*board.name, *board.voters]), add)
    low = {i for i in board.voters if i in board.lower or (arrow(body.title(i)) or board.better) == "low"}
    box, builder.line = BallotBox(builder), 0
    for at, column in enumerate(board.voters):
        given = [(v, value) for v, values in rows.items() if (value := values[at]) is not None]
        box.cast(
            order_by_score(given, low_first=column in low),
            weights.get(column, 1),
            ballots=1,
            voter=body.title(column),
        )
    reading.layout, reading.row = f"a score table ({board.better} is better)", "column"
    reading.columns = {"name": "+".join(map(body.title, board.name))}
    used = {*board.name, *board.voters}
    for role, found in (
        ("voters", board.voters),
        ("lower", sorted(low) if board.better == "high" else []),
        (
            "left out",
            [i for i in range(body.width) if i not in used and (body.header.at(i) or body.column(i).values)],
        ),
    ):
        reading.columns |= {role: ", ".join(map(body.title, found))} if found else {}
    box.close()
