"""The screen that shows how a file was read, and lets that be changed."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers import registry
from certsolve.readers.options import NAMES, items_of
from certsolve.readers.tables.spec import Spec
from certsolve.report.words import words_for
from certsolve.util.text import counted
from certsolve.web import words
from certsolve.web.commands import command_for
from certsolve.web.doubts import doubts_of, is_of_a_row, question_for
from certsolve.web.edits import OF_COLUMNS
from certsolve.web.grid import grid_of
from certsolve.web.reading import attempt, container_of
from certsolve.web.request import Visit

_NAMES = 500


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


def _changes(options: Mapping[str, Any], is_graph: bool) -> dict[str, str]:
    """In words, by the options that undoing one would drop. What one click on a column sets goes together."""
    said = {name: words.option_words(name, options[name], is_graph) for name in NAMES if name in options}
    if said.keys().isdisjoint(("columns", "use")):
        return said
    together = ". ".join(said[name] for name in ("columns", "use", "lower") if name in said)
    return {",".join(OF_COLUMNS): together} | {
        name: text for name, text in said.items() if name not in OF_COLUMNS
    }


def preview(visit: Visit, refusal: InputError | None = None) -> str:
    """`refusal` is of something other than the reading."""
    request, path, is_graph = visit.request, visit.paths["results"], visit.request.job == "cut"
    read = attempt(path, request.options, is_graph, preview=True)
    instance, container = read.instance, container_of(path, request.options)
    tried = read.builder.spec.as_json() if isinstance(read.builder.spec, Spec) else {}  # which met a bad row
    stated = request.options | (instance.reading.spec if instance else tried)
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
            "question": question_for(visit, error, error is read.error) if error else None,
            "is_of_a_row": bool(read.error and is_of_a_row(read.error)),
            "doubts": [*doubts_of(visit, instance)] if instance else [],
            "grid": grid_of(read, read.table, stated) if read.table and has_table else None,
            "lines": container.lines[:8],
            "container": container,
            "stated": stated,
            "kinds": {} if is_graph else words.KINDS,
            "layout": layout,
            "needs": words.NEEDS.get("cut" if is_graph else layout, ""),
            "roles": words.ROLES.get("cut" if is_graph and layout == "pairs" else layout),
            "settings": {name: own for name, own in words.SETTINGS.items() if name in heeded},
            "ignored": "\n".join(items_of(request.options.get("ignore", ""))),
            "changes": _changes(request.options, is_graph),
            "names": instance.vertices if instance and len(instance.vertices) <= _NAMES else (),
            "is_election": bool(instance) and words_for(read.builder.reading).elected == "elected",
            "command": command_for(visit, instance, []) if instance else "",
            "words": words,
        },
    )
