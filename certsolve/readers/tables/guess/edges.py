"""A spec for a table of dependencies, which has a row for each, and none of the codes and customs of a league."""

from __future__ import annotations

import dataclasses
import re
from itertools import combinations

from certsolve.errors import InputError
from certsolve.readers import places
from certsolve.readers.builder import Builder
from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.rows import Rows
from certsolve.readers.raw.table import TITLE_ROWS, Row, Table
from certsolve.readers.tables import columns
from certsolve.readers.tables.spec import Spec
from certsolve.util.text import listed, quoted

_OWN = "(module|package|name|id|node|vertex|class|file|path)?"
_TITLES = {
    "winner": f"(from|source|src|importer|importing|parent|dependent|caller|tail|winner){_OWN}",
    "loser": f"(to|target|dst|dest|destination|imported|imports?|child|dependency|dependson|dep|callee|head|loser"
    f"|requires|includes?|uses){_OWN}",
    "weight": "weights?|count|value|cost",
}
_OF_GAMES = "score.?|result|winner|outcome"
_ARROWS = ("->", "-->", "=>", "→")


def role_of(title: str) -> str | None:
    found = (role for role, pattern in _TITLES.items() if titles.fits(pattern, titles.key(title)))
    return next(found, None) or places.role_of(title)


def _header(table: Table, option: str | None) -> Row:
    """One that is missed, or wrongly seen, would be a dependency of two names that no other row has."""
    first, below = table.head[0], table.head[1:]
    if option is not None and not table.keyed:
        return (
            Row(0, [])
            if option == "none"
            else next((row for row in table.head if row.line == int(option)), first)
        )
    for row in table.head[:TITLE_ROWS]:
        if {"winner", "loser"} <= {*map(role_of, row.cells)} and (
            row is first or len(first.cells) < 2 or len(row.cells) > 2
        ):
            return row
    roles = {*map(role_of, first.cells)}
    recurs = not {cell for row in below for cell in row.cells}.isdisjoint(filter(None, first.cells))
    heads_numbers = any(_is_numeric([row.at(i) for row in below]) for i in range(len(first.cells)))
    is_titled = not recurs and (roles - {None} or heads_numbers)
    return first if table.keyed or (is_titled and not any(map(is_number, first.cells))) else Row(0, [])


def _is_numeric(cells: list[str]) -> bool:
    return any(cells) and all(is_number(cell) for cell in cells if cell)


def edge_spec(table: Table, builder: Builder) -> Spec | None:
    """None for a matrix or a list of games, which are read as they are for a ranking."""
    if not builder.options.columns and (spec := _truth_matrix(table)):
        return spec.with_options(dataclasses.replace(builder.options, format=None))
    options, header = builder.options, _header(table, builder.options.header)
    given = columns.roles_of(options.columns)
    if options.format not in (None, "pairs", "json", "xlsx", "parquet") or given.keys() - {*_TITLES}:
        return None
    body = [row for row in table.head if row.line > header.line or (table.keyed and row is not header)]
    rows = Rows(table, header, max(len(row.cells) for row in [header, *body]))
    sizes = [2 + sum(not is_number(cell) for cell in row.cells[2:]) for row in body]
    if table.delimiter == " " and not (header.cells or given) and len({*sizes}) > 1:
        raise _unclear(rows)
    cells = [[row.at(i) for row in body] for i in range(rows.width)]
    roles = {role: found[0] for role, found in columns.resolve(rows, given).items()}
    taken = {*roles.values(), *(columns.several(rows, options.ignore) if options.ignore else ())}
    taken |= {
        columns.one(rows, wanted) for wanted in (builder.places.columns if builder.places else {}).values()
    }
    free = [i for i in range(rows.width) if i not in taken and not (body and {*cells[i]} <= {"", *_ARROWS})]
    titled = {role_of(header.at(i)): i for i in reversed(free)}
    roles = {role: titled[role] for role in _TITLES if role in titled} | roles
    if not {"winner", "loser"} <= roles.keys():
        if not given and _is_something_else(table.head[0], cells):
            return None
        free = [i for i in free if i not in roles.values() and role_of(header.at(i)) != "line"]
        roles |= _sides(rows, cells, free, roles, builder)
    numbers = [i for i in free if i not in roles.values() and _is_numeric(cells[i])]
    numbers = [i for i in numbers if not role_of(header.at(i))] if "weight" not in roles else []
    if numbers == [2] and rows.width == 3 and not header.cells:
        roles["weight"] = 2
    elif numbers and not options.weight:
        text = (
            f"Each dependency weighs 1, so {listed([quoted(rows.title(i)) for i in numbers])} was not used."
        )
        builder.warn(
            "unused-weight", f"{text} If it has weights, give --weight {columns.reference(rows, numbers[0])}."
        )
    is_odd = any(re.search(r"\s(->|=>|→)\s|:$", cell) for cell in cells[roles["winner"]][:9])
    if (is_odd or any(cell in ("<-", "←") for own in cells for cell in own)) and not given:
        raise _unclear(rows)
    wanted = {role: columns.reference(rows, roles[role]) for role in _TITLES if role in roles} | given
    spec = Spec(
        "pairs",
        header=str(header.line or 1) if header.cells else "none",
        width=0 if header.cells else rows.width,
    )
    spelt = ",".join(f"{role}={column}" for role, column in wanted.items())
    return spec.with_options(dataclasses.replace(options, format=None, ignore=None, columns=spelt))


def _truth_matrix(table: Table) -> Spec | None:
    """Names down and across, and true or false between them, as dependency-cruiser writes."""
    top, *body = table.head
    are_truths = {cell.lower() for row in body for cell in row.cells[1:]} <= {"true", "false"}
    if not (body and are_truths and {row.at(0) for row in body} <= {*top.cells[1:]}):
        return None
    use, codes = f"#2..#{len(top.cells)}", {"use": {"true": "1", "false": "0"}}
    return Spec("matrix", header=str(top.line), columns="name=#1", use=use, codes=codes)


def _is_something_else(top: Row, cells: list[list[str]]) -> bool:
    is_wide = len(cells) > 2 and all(_is_numeric(own[1:]) or not any(own[1:]) for own in cells[1:])
    is_matrix = is_wide and (len(cells) > 4 or (not {*top.cells[1:]}.isdisjoint(cells[0]) and not top.at(0)))
    return is_matrix or (
        len(cells) > 2 and any(titles.fits(_OF_GAMES, titles.key(title)) for title in top.cells)
    )


def _sides(
    rows: Rows, cells: list[list[str]], free: list[int], known: dict[str, int], builder: Builder
) -> dict[str, int]:
    """The columns that share most names, with the source on the left unless a title says otherwise."""
    fixed = [known[role] for role in ("winner", "loser") if role in known]
    names = [i for i in free if not _is_numeric(cells[i])]
    names = names if len(names) + len(fixed) >= 2 else free[: 2 - len(fixed)]
    pairs = [(*fixed, *others) for others in combinations(free if fixed else names, 2 - len(fixed))]
    if not pairs:
        raise _unclear(rows)
    pair = max(pairs, key=lambda pair: len({*cells[pair[0]]} & {*cells[pair[1]]}))
    is_located = any(role_of(rows.header.at(i)) == "file" for i in pair)
    if (is_located or len(pairs) > 1) and {*cells[pair[0]]}.isdisjoint(cells[pair[1]]):
        raise _unclear(rows)
    source, target = pair[::-1] if "loser" in known else pair
    others = [i for i in names if i not in pair and not role_of(rows.header.at(i))]
    if any(
        len({*cells[i]} & {*cells[source], *cells[target]} - {""}) for i in others
    ):  # which may be more of them
        raise _unclear(rows)
    if others:
        text = f"Each row was taken to say that its {quoted(rows.title(source))} depends on its"
        builder.warn(
            "sides", f"{text} {quoted(rows.title(target))}. To change that, give --columns from=A,to=B."
        )
    return {"winner": source, "loser": target}


def _unclear(rows: Rows) -> InputError:
    advice = "Write a row for each dependency, such as a,b, or name the columns with --columns from=A,to=B."
    return InputError(
        "it is not clear which columns hold the dependencies", advice, line=rows.table.head[0].line
    )
