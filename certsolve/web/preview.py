"""The screen that shows how a file was read, and lets that be changed."""

from __future__ import annotations

import contextlib
import json
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers import registry
from certsolve.readers.lookalikes import lookalikes
from certsolve.readers.options import NAMES, items_of
from certsolve.readers.published.matching import UnmatchedNames
from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.rows import Rows, titles_in
from certsolve.readers.raw.table import TITLE_ROWS, Row, Table
from certsolve.readers.tables import columns
from certsolve.readers.tables.spec import own_words, plain
from certsolve.report.words import words_for
from certsolve.util.keywords import options_in
from certsolve.util.text import counted, quoted
from certsolve.web import words
from certsolve.web.commands import command_for
from certsolve.web.reading import Read, attempt, container_of, is_small
from certsolve.web.request import Visit, are_safe

_ROWS, _COLUMNS, _OFFERS, _LOOKALIKES, _NAMES = 5, 300, 6, 10, 500


class Column(NamedTuple):
    title: str
    reference: str
    role: str
    cells: list[str]


class Button(NamedTuple):
    label: str
    name: str
    value: str


class Doubt(NamedTuple):
    text: str
    buttons: list[Button]


def _header(table: Table, wanted: object) -> Row:
    """Where nothing says, the first row that is full and has no numbers."""
    rows, width = table.head[:TITLE_ROWS], max(len(row.cells) for row in table.head)
    if table.keyed:
        return rows[0]
    if wanted is not None:
        found = (titles_in(row) for row in (*table.comments, *rows) if str(row.line) == str(wanted))
        return next(found, Row(0, []))
    top = next((row for row in rows if 2 * len(row.cells) > width), rows[0])
    return Row(0, []) if any(map(is_number, top.cells)) else top


def _grid(read: Read, table: Table, stated: Mapping[str, Any]) -> dict[str, Any]:
    """`stated` is the spec, or the options where there is none."""
    header = _header(table, stated.get("header"))
    body = table.head[1:] if table.keyed else [row for row in table.head if row.line > header.line]
    rows, roles = Rows(table, header, max(len(row.cells) for row in [header, *body])), dict[int, str]()
    wanted = stated.get("columns") or {}
    wanted = (
        wanted if isinstance(wanted, dict) else dict(item.partition("=")[::2] for item in items_of(wanted))
    )
    located = {
        role: title for role, title in read.builder.reading.columns.items() if role in ("file", "line")
    }
    for role, text in (located | wanted | ({"use": stated["use"]} if "use" in stated else {})).items():
        with contextlib.suppress(InputError):
            roles |= dict.fromkeys((columns.several if role == "use" else columns.joined)(rows, text), role)
    shown = [
        Column(
            rows.title(i), columns.reference(rows, i), roles.get(i, ""), [row.at(i) for row in body[:_ROWS]]
        )
        for i in range(min(rows.width, _COLUMNS))
    ]
    lines = (
        {}
        if table.keyed
        else {str(row.line): f"line {row.line}" for row in [header, *table.head[:10]] if row.line}
    )
    return {
        "columns": shown,
        "is_whole": rows.width <= _COLUMNS,
        "header": str(header.line or "none"),
        "headers": lines and dict(sorted(lines.items(), key=lambda item: int(item[0]))) | {"none": "no line"},
        "codes": _codes(read, stated, roles, header),
    }


def _is_of_a_row(error: InputError) -> bool:
    return bool(error.line) and not error.cause.startswith(
        ("it is not clear", "this is a table", "--", "no results")
    )


def _codes(read: Read, stated: Mapping[str, Any], roles: Mapping[int, str], header: Row) -> dict[str, str]:
    """Each cell that says who won, with its meaning."""
    at = next((i for i, role in roles.items() if role == "result"), None)
    known = {**stated.get("codes", {}).get("score", {}), **stated.get("codes", {}).get("result", {})}
    with contextlib.suppress(InputError):
        known = known | own_words(stated.get("results"))
    cells = (
        []
        if at is None or stated.get("by_name")
        else [c for c in read.codes.get(at, []) if c != header.at(at)]
    )
    if read.error and "--results" in read.error.advice and _is_of_a_row(read.error):
        cells += re.findall(r'"([^"]*)"', read.error.cause)[:1]
    meanings = {plain(cell): "skip" if own == "blank" else own for cell, own in known.items()}
    spelt = {plain(cell): cell for cell in (*known, *(cells if read.error or not known else ()))}
    return {cell: meanings.get(key, "") for key, cell in sorted(spelt.items())}


def _buttons(visit: Visit, text: str, current: Instance | None) -> list[Button]:
    """The options that a message names. Each has been tried, unless the file is large."""
    request, path, found = visit.request, visit.paths["results"], list[Button]()
    for offer in options_in(text)[:_OFFERS]:
        offer = offer | (
            {"where": [*request.options.get("where", ()), offer["where"]]} if "where" in offer else {}
        )
        if not are_safe(offer) or re.search(r"=A\b", offer.get("columns", "")):  # which only shows the form
            continue
        label = "; ".join(words.options_words(offer)) if len(offer) == 1 else ""
        if is_small(path):
            trial = attempt(path, request.options | offer, request.job == "cut").instance
            if trial is None or not trial.arcs:
                continue
            example = trial.reading.example.split(": ", 1)[-1]
            label = (
                "Yes, that is right"
                if trial == current
                else label or f"Read it as {trial.reading.layout}: {example}"
            )
        if label and (is_small(path) or "columns" not in offer):
            found.append(Button(label, "take", json.dumps(offer)))
    return [*{button.label: button for button in found}.values()]


def _doubts(visit: Visit, instance: Instance) -> Iterable[Doubt]:
    reading = instance.reading
    for code, text in zip(reading.warning_codes, reading.warnings, strict=True):
        if code != "similar-names":
            yield Doubt(words.without_flags(text), _buttons(visit, text, instance))
            continue
        won, lost, drawn = instance.totals
        results = {name: won[v] + lost[v] + drawn[v] for v, name in enumerate(instance.vertices)}
        for group in lookalikes(instance)[:_LOOKALIKES]:
            name, *others = sorted(group, key=lambda own: -results[own])
            merges = [
                Button(f"Merge {quoted(own)} into {quoted(name)}", "merge", json.dumps([own, name]))
                for own in others
            ]
            yield Doubt(f"{' and '.join(map(quoted, group))} look alike, and are counted apart.", merges)


def _question(visit: Visit, error: InputError, is_of_reading: bool) -> Doubt:
    place = f"On line {error.line}, " if _is_of_a_row(error) else ""
    cause = words.without_flags(words.as_sentence(place + error.cause))
    advice = error.advice.partition("The columns, with a sample:")[0]
    advice = "" if "\n" in advice.strip() or "=" in advice else words.without_flags(advice)
    offers = error.advice + " Or --skip-bad-rows." * bool(place)
    buttons = _buttons(visit, offers, None) if is_of_reading else []
    return Doubt(" ".join([cause or "These choices do not fit the table yet.", advice]).strip(), buttons)


def _counts(instance: Instance, is_graph: bool) -> list[str]:
    reading = instance.reading
    if is_graph:
        return [counted(len(instance.vertices), "name"), counted(len(instance.arcs), "dependency")]
    counts = [
        counted(len(instance.vertices), words_for(reading).name),
        f"{counted(reading.used, reading.row)} used",
    ]
    counts += [f"{reading.drawn:,} drawn"] * bool(reading.drawn)
    return counts + [f"{count:,} skipped ({why})" for why, count in reading.skipped.items()]


def preview(visit: Visit, refusal: InputError | None = None) -> str:
    """`refusal` is of something other than the reading."""
    request, path, is_graph = visit.request, visit.paths["results"], visit.request.job == "cut"
    read = attempt(path, request.options, is_graph, preview=True)
    instance, container = read.instance, container_of(path, request.options)
    stated = request.options | instance.reading.spec if instance else request.options
    layout = stated.get("format") or "pairs"
    has_table = read.table is not None and layout in (*registry.TABLE_FORMATS, *registry.CONTAINERS)
    error, example = read.error or refusal, instance.reading.example if instance else ""
    heeded = (read.builder.heeded if instance else set()) | request.options.keys()
    return visit.show(
        "preview.html",
        {
            "instance": instance,
            "counts": _counts(instance, is_graph) if instance else [],
            "example": words.as_sentence(
                example.replace(" beat ", " depends on ") if is_graph else example
            ).strip("."),
            "question": _question(visit, error, error is read.error) if error else None,
            "is_of_a_row": bool(read.error and _is_of_a_row(read.error)),
            "guess": refusal.guess if isinstance(refusal, UnmatchedNames) else {},
            "doubts": [*_doubts(visit, instance)] if instance else [],
            "grid": _grid(read, read.table, stated) if read.table and has_table else None,
            "lines": container.lines[:8],
            "container": container,
            "stated": stated,
            "kinds": {} if is_graph else words.KINDS,
            "layout": layout,
            "roles": words.ROLES.get("cut" if is_graph and layout == "pairs" else layout),
            "settings": {name: own for name, own in words.SETTINGS.items() if name in heeded},
            "ignored": "\n".join(items_of(request.options.get("ignore", ""))),
            "changes": {
                name: words.option_words(name, request.options[name])
                for name in NAMES
                if name in request.options
            },
            "names": instance.vertices if instance and len(instance.vertices) <= _NAMES else (),
            "is_election": bool(instance) and words_for(read.builder.reading).elected == "elected",
            "command": command_for(visit, instance, []) if instance else "",
            "words": words,
        },
    )
