"""From a control that was changed to the reading options, which amend the spec."""

from __future__ import annotations

import json
from collections import defaultdict
from typing import Any

from certsolve.readers.options import protected
from certsolve.readers.tables.spec import own_words
from certsolve.web.request import Edit

_OF_A_TABLE = (
    "columns",
    "use",
    "ignore",
    "results",
    "better",
    "lower",
    "matrix",
    "unranked",
    "once_per",
    "weight",
)
OF_COLUMNS = ("format", "columns", "use", "ignore", "lower")
"""What a change of role sets."""
_OTHER_SIDE = {"winner": "loser", "loser": "winner"}
_MAKES_A_NEW_TABLE = {"sheet": ("format", "header"), "records": ("format",), "header": (), "format": ()}
"""Each of these ends what was said of the columns, and some other options too."""


def edited(options: dict[str, Any], edit: Edit) -> dict[str, Any]:
    kind, _, subject = edit.name.partition(":")
    changes: dict[str, Any]
    if kind == "role":
        changes = _roles(edit, subject)
    elif kind == "code":
        words = own_words(options.get("results")) | {subject: edit.value}
        changes = {"results": ",".join(f"{protected(word)}={own}" for word, own in words.items() if own)}
    elif kind == "merge":
        alias, name = (
            json.loads(edit.value) if edit.value else (edit.form.get(key, "") for key in ("alias", "name"))
        )
        known = {old: name if own == alias else own for old, own in options.get("aliases", {}).items()}
        changes = {
            "aliases": {
                old: own for old, own in (known | {alias: name}).items() if old and own and old != own
            }
        }
    elif kind == "same":
        named = (
            (name.removeprefix("same:"), own) for name, own in edit.form.items() if name.startswith("same:")
        )
        changes = {"aliases": options.get("aliases", {}) | {alias: own for alias, own in named if own}}
    elif kind == "published":  # which is among the asks
        changes = {}
    elif kind == "take":
        changes = dict(json.loads(edit.value))
    elif kind == "drop":
        changes = dict.fromkeys(edit.value.split(",") if edit.value else options)
    else:
        stale = (*_OF_A_TABLE, *_MAKES_A_NEW_TABLE[kind]) if kind in _MAKES_A_NEW_TABLE else ()
        changes = dict.fromkeys(stale) | {kind: edit.value}
    return {name: value for name, value in (options | changes).items() if value}


def _roles(edit: Edit, changed: str) -> dict[str, Any]:
    """To take a role from the one column that has it swaps theirs."""
    roles = {name.removeprefix("role:"): role for name, role in edit.form.items() if name.startswith("role:")}
    rivals = [column for column, role in roles.items() if role == edit.value and column != changed]
    if len(rivals) == 1 and edit.value not in ("", "use", "lower"):
        roles[rivals[0]] = edit.was
    if edit.value in _OTHER_SIDE and edit.was in ("first", "second"):  # so that no score can seem to decide
        other = {"first": _OTHER_SIDE[edit.value], "second": _OTHER_SIDE[edit.value]}
        other |= dict.fromkeys(("score1", "score2", "score", "result"), "")
        rivals += [column for column, role in roles.items() if role in other]
        roles = {column: other.get(role, role) for column, role in roles.items()}
    holders = defaultdict[str, list[str]](list)
    for column, role in roles.items():
        holders[role].append(column)
    use = [column for column, role in roles.items() if role in ("use", "lower")]
    unused, _, lower = (holders.pop(role, []) for role in ("", "use", "lower"))
    changes = {
        "columns": ",".join(f"{role}={'+'.join(own)}" for role, own in holders.items()),
        "use": ",".join(use),
        "ignore": ",".join(
            column for column in unused if column in (changed, *rivals, *edit.form["ignored"].split("\n"))
        ),
        "format": edit.form.get("format"),
    }
    if use:
        changes |= {"better": edit.form.get("better"), "lower": ",".join(lower)}
    if edit.form.get("header", "1") != "1":
        changes["header"] = edit.form["header"]
    return changes | ({"results": None} if {"result", "score"} & {edit.value, edit.was} else {})
