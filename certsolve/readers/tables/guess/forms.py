"""How forms title the columns of a ranking question: "Best tree [Oak]", or Q1_1 above "Best tree - Oak"."""

from __future__ import annotations

import re
from collections.abc import Sequence

from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.body import Body


def question_of(body: Body, column: int) -> str:
    """Which of a form's questions a column belongs to."""
    title = body.titles[column]
    if body.labels and "respondentid" in body.keys:
        return next((body.titles[i] for i in range(column, -1, -1) if body.titles[i]), "")
    found = re.fullmatch(r"(.+)_\d+" if body.labels else r"(.*)\[.+\]", title)
    return found[1] or " " if found else ""


def has_grid(body: Body) -> bool:
    questions = [question for i in body.open if (question := question_of(body, i))]
    return len(set(questions)) < len(questions)


def names_in(body: Body, columns: Sequence[int]) -> list[str]:
    """Without the question that a form puts before each."""
    if not body.header.cells:
        return [str(i + 1) for i in range(len(columns))]
    names = [body.labels[i] if i < len(body.labels) else body.header.at(i) for i in columns]
    if all(bracketed := [re.fullmatch(r".*?\[(.+)\]", name) for name in names]):
        if len({name.partition("[")[0] for name in names}) == 1:
            return [found[1].strip() for found in bracketed if found]
    shared = re.match(r".*(?: - |-)" if body.labels else r".*(?: - |[?:.]-|[?] )", hints.common_start(names))
    if shared and body.labels and " - " in shared[0]:
        return [name[shared[0].rindex(" - ") + 3 :] for name in names]
    return [name[shared.end() :].strip() for name in names] if shared else names


def is_labelled(body: Body) -> bool:
    """Whether the header's first cell, such as "Methods:", speaks of the titles after it and not of its column."""
    return body.titles[0].endswith(":") and hints.preference(words.ENTRANTS, body.keys[0]) is not None
