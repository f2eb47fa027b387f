"""How options refer to columns: by title, by number from 1, or by dotted path, and in lists, ranges and joins."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from certsolve.errors import InputError
from certsolve.readers.options import items_of, protected, unprotected
from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import clean, is_whole
from certsolve.readers.raw.rows import Rows
from certsolve.util.text import listed, quoted

PAIR_ROLES = (
    *("winner", "loser", "first", "second", "sides", "score1", "score2", "score", "margin", "result"),
    *("wins1", "wins2", "draws", "weight", "status", "extra"),
)
ROLES = (*PAIR_ROLES, "voter", "name", "rank", "number")


def roles_of(option: str | None) -> dict[str, str]:
    """--columns, from each role to its column as the user spelt it. A title may hold a comma."""
    wanted: dict[str, str] = {}
    role = ""
    for item in re.findall(r'(?:"[^"]*"|[^,])+', option or ""):
        if role and "=" not in item:
            wanted[role] += f",{item}"
            continue
        role, _, wanted[item.partition("=")[0].strip()] = (part.strip() for part in item.partition("="))
        if role not in ROLES or not wanted[role]:
            advice = f"Write role=column, with roles among {', '.join(ROLES)}."
            raise InputError(f"--columns cannot use {quoted(item)}", advice)
    if option is not None and not wanted:
        raise InputError("--columns is empty", "Write role=column, such as winner=A,loser=B.")
    return wanted


def is_position(wanted: str) -> bool:
    """Whether it gives columns by their numbers alone."""
    return re.fullmatch(r" *#?\d+(?: *(?:\+|,|\.\.) *#?\d+)* *", wanted, re.ASCII) is not None


def find(header: Sequence[str], wanted: str) -> int | None:
    """A column by its title, exactly or but for case and spacing, or by its number. `#2` is never a title."""
    wanted = clean(unprotected(wanted))
    found = [i for i, title in enumerate(header) if title == wanted != ""]
    if not found and is_whole(number := wanted.removeprefix("#")):
        return int(number) - 1 if 0 < int(number) <= 2**24 else None
    if not found and (key := titles.key(wanted)):
        found = [i for i, title in enumerate(header) if titles.key(title) == key]
        found = found or [i for i, title in enumerate(header) if title.endswith(f".{wanted}")]
    if len(found) > 1:
        numbers = " or ".join(str(i + 1) for i in found[:8])
        raise InputError(f"several columns are called {quoted(wanted)}", f"Give its number: {numbers}.")
    return found[0] if found else None


def no_such_column(wanted: str, header: Sequence[str]) -> InputError:
    there = f"The columns are {listed([quoted(c) for c in header if c], 40)}." if any(header) else ""
    return InputError(f"there is no column {quoted(wanted)}", there or "Without a header, give its number.")


def _look_up(rows: Rows, wanted: str) -> int | None:
    column = find(rows.header.cells, wanted)
    if column is None and rows.labels:
        column = find(rows.labels, wanted)
    return column if column is not None and column < rows.width else None


def one(rows: Rows, wanted: str) -> int:
    if (column := _look_up(rows, wanted)) is None:
        raise no_such_column(unprotected(wanted), rows.header.cells)
    return column


def joined(rows: Rows, wanted: str) -> list[int]:
    """A+B. A title that holds a + comes first."""
    parts = re.findall(r'(?:"[^"]*"|[^+])+', wanted)
    if len(parts) < 2 or clean(wanted) in rows.header.cells:
        return [one(rows, wanted)]
    return [one(rows, part) for part in parts]


def several(rows: Rows, wanted: str) -> list[int]:
    """A,B,C..F"""
    found: list[int] = []
    for item in [wanted] if clean(wanted) in rows.header.cells else items_of(wanted):
        ends = re.fullmatch(r'("(?:[^"]|"")*"|.+?)\.\.([^.].*)', item)
        if not ends or clean(unprotected(item)) in rows.header.cells:
            found.append(one(rows, item))
            continue
        start, end = one(rows, ends[1]), one(rows, ends[2])
        found += range(start, end + 1) if start <= end else range(start, end - 1, -1)
    if not found:
        raise InputError("a list of columns is empty", "Write it like A,B or A..F.")
    return list(dict.fromkeys(found))


def mentioned(wanted: str) -> list[str]:
    """Whatever in an option may be a title."""
    parts = re.findall(r'"(?:[^"]|"")*"|(?:[^,+.]|\.(?!\.))+', wanted)
    return [wanted, *items_of(wanted), *(part.lstrip(".") for part in parts)]


def reference(rows: Rows, column: int) -> str:
    """How an option can name a column: by its title where that is short and its own, and else by number."""
    title = rows.header.at(column)
    plain = (
        0 < len(title) <= 80 and title.isprintable() and not is_position(title) and protected(title) == title
    )
    if plain and rows.title_counts[title] == 1:
        return title
    return f"#{column + 1}" if rows.title_counts[str(column + 1)] else str(column + 1)


def list_option(rows: Rows, columns: Iterable[int]) -> str:
    """Runs of four or more become ranges."""
    runs: list[list[int]] = []
    for column in columns:
        if runs and runs[-1][-1] == column - 1:
            runs[-1].append(column)
        else:
            runs.append([column])
    items: list[str] = []
    for run in runs:
        ends = [reference(rows, column) for column in (run if len(run) < 4 else (run[0], run[-1]))]
        if len(run) >= 4 and (ends[0].endswith(".") or ends[1].startswith(".")):
            ends = [f"#{run[0] + 1}", f"#{run[-1] + 1}"]
        items += ends if len(run) < 4 else ["..".join(ends)]
    return ",".join(items)


def roles_option(rows: Rows, roles: Mapping[str, Sequence[int]]) -> str:
    return ",".join(f"{role}={'+'.join(reference(rows, i) for i in roles[role])}" for role in roles)


def resolve(rows: Rows, wanted: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns of each role. Where all are numbers, none is taken for a title."""
    if all(map(is_position, wanted.values())) and not any(
        t in rows.title_counts and int(t) > rows.width for t in wanted.values() if is_whole(t)
    ):
        wanted = {role: re.sub(r"#?(\d+)", r"#\1", text) for role, text in wanted.items()}
    roles = {role: joined(rows, text) for role, text in wanted.items()}
    used = [column for columns in roles.values() for column in columns]
    if len(set(used)) < len(used):
        raise InputError("--columns gives one column two roles", "Give each role a column of its own.")
    return roles
