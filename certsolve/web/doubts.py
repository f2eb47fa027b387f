"""Warnings and refusals as questions, with a button for each choice that they name."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers.builder import UNUSED_ALIASES
from certsolve.readers.lookalikes import lookalikes
from certsolve.util.keywords import options_in
from certsolve.util.text import quoted
from certsolve.web import words
from certsolve.web.reading import attempt, is_small
from certsolve.web.request import Visit, are_safe

_OFFERS, _LOOKALIKES = 6, 10


class Button(NamedTuple):
    label: str
    name: str
    value: str


class Doubt(NamedTuple):
    text: str
    buttons: list[Button]


def is_of_a_row(error: InputError) -> bool:
    return bool(error.line) and not error.cause.startswith(
        ("it is not clear", "this is a table", "--", "no results")
    )


def _buttons(visit: Visit, text: str, current: Instance | None) -> list[Button]:
    """The options that a message names. Each has been tried, unless the file is large."""
    request, path, found = visit.request, visit.paths["results"], list[Button]()
    for offer in options_in(text)[:_OFFERS]:
        offer = offer | (
            {"where": [*request.options.get("where", ()), offer["where"]]} if "where" in offer else {}
        )
        if not are_safe(offer) or re.search(r"=A\b", offer.get("columns", "")):  # which only shows the form
            continue
        label = "; ".join(words.option_words(*item) for item in offer.items()) if len(offer) == 1 else ""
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


def doubts_of(visit: Visit, instance: Instance) -> Iterable[Doubt]:
    reading = instance.reading
    for code, text in zip(reading.warning_codes, reading.warnings, strict=True):
        if code == UNUSED_ALIASES and visit.request.job == "audit":  # they may serve the published table
            continue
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


def question_for(visit: Visit, error: InputError, is_of_reading: bool) -> Doubt:
    place = f"On line {error.line}, " if is_of_a_row(error) else ""
    cause = words.without_flags(words.as_sentence(place + error.cause))
    advice = error.advice.partition("The columns, with a sample:")[0]
    advice = "" if "\n" in advice.strip() or "=" in advice or not cause else words.without_flags(advice)
    offers = error.advice + " Or --skip-bad-rows." * bool(place)
    buttons = _buttons(visit, offers, None) if is_of_reading else []
    return Doubt(" ".join([cause or "These choices do not fit the table yet.", advice]).strip(), buttons)
