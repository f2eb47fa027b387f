"""The screen that shows how an audit's published table was read, and asks about what does not fit."""

from __future__ import annotations

from typing import Any

from certsolve.errors import InputError
from certsolve.readers.options import protected
from certsolve.readers.published import Choices, read_published
from certsolve.readers.published.matching import UnmatchedNames
from certsolve.report.tiers import places_by_name
from certsolve.util.text import quoted
from certsolve.web.doubts import question_for
from certsolve.web.grid import grid_of
from certsolve.web.reading import attempt, container_of
from certsolve.web.request import Request, Visit

_SHOWN, _MENUS, _CHOICES = 10, 100, 1000


def choices_of(request: Request) -> Choices:
    roles = (request.asks.get(f"published:{what}") for what in ("sheet", "name", "order"))
    return Choices(",".join(filter(None, roles)) or None, request.options.get("aliases", {}))


def _menus(visit: Visit) -> dict[str, tuple[str, dict[str, str]]]:
    """Each has a label, and choices that are parts of --published-columns."""
    path, sheet = visit.paths["published"], visit.request.asks.get("published:sheet", "").partition("=")[2]
    container, menus = container_of(path, {}), dict[str, tuple[str, dict[str, str]]]()
    if container.option == "sheet" and len(container.choices) > 1:
        menus["sheet"] = "Sheet", {f"sheet={protected(name)}": name for name in container.choices}
    read = attempt(path, {"sheet": sheet.strip('"')} if sheet else {}, False, preview=True)
    columns = grid_of(read, read.table, {})["columns"] if read.table else []
    if len(columns) > 1:
        menus["name"] = "The names are in", {f"name={one.reference}": one.title for one in columns}
        ways = {"rank": "lowest first", "score": "highest first"}
        orders = {
            f"{role}={one.reference}": f"{one.title}, {way}" for one in columns for role, way in ways.items()
        }
        menus["order"] = "The order is by", orders
    return menus


def published(visit: Visit, refusal: InputError | None = None) -> str:
    """Raises InputError if the results cannot be read."""
    request = visit.request
    read = attempt(visit.paths["results"], request.options, False)
    if read.instance is None or "published" not in visit.paths:
        raise read.error or InputError("there is no published table yet", "Choose its file.")
    names = read.instance.vertices
    values: dict[str, Any] = {
        "table": None,
        "unmatched": {},
        "menus": _menus(visit),
        "names": names[:_CHOICES],
    }
    try:
        table = read_published(visit.paths["published"], read.instance, choices_of(request), ties=True)
        places = places_by_name([[names[v] for v in tier] for tier in table.tiers])
        values |= {
            "table": table,
            "places": [*places.items()][:_SHOWN],
            "count": len(places),
            "among": len(names),
        }
    except UnmatchedNames as error:
        guess = {theirs: ours for ours, theirs in error.guess.items()}
        values["unmatched"] = {str(name): guess.get(str(name), "") for name in error.names[:_MENUS]}
    except InputError as error:
        refusal = error
    aliases = [
        f"{quoted(alias)} is {quoted(name)}" for alias, name in request.options.get("aliases", {}).items()
    ]
    question = question_for(visit, refusal, False).text if refusal else ""
    return visit.show("published.html", values | {"question": question, "aliases": aliases})
