"""Which column puts a published table in order, and what is in doubt where none is known to."""

from __future__ import annotations

import contextlib
import re
from itertools import pairwise
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers import merits
from certsolve.readers.options import protected, shell_word
from certsolve.readers.raw import notation
from certsolve.readers.raw.cells import is_number, signed_number
from certsolve.readers.raw.table import Row, Table
from certsolve.readers.raw.titles import fits, key, phrase
from certsolve.util.text import Exact, listed, quoted

SCORES = (
    "score",
    "rating",
    "elo",
    "arenascore",
    "arenaelo",
    "elorating",
    "strength",
    "winrate",
    "points",
    "pts",
)
RANKS = (
    "rank",
    "ranking",
    "position",
    "pos",
    "place",
    "leagueposition",
    "finalrank",
    "rankub",
    "rk",
    "pl",
    "platz",
)
"""With SCORES, the keys by which a published ranking is sorted."""
_ROW_NUMBER = r"|id|index|idx|(s |sr |serial )?no|nr|n|num|number|row|unnamed \d+"
_FEWER_IS_BETTER = r"(\w+ )*(rank(ing)?|place|position|seed|lost|losses|against|conceded)|l|ga|gb"
ADVICE = "Name them with --published-columns name=COLUMN,rank=COLUMN or name=COLUMN,score=COLUMN."

_MOST_COLUMNS = 300


class Order(NamedTuple):
    role: str = "rank"
    column: int | None = None
    """None for the order of the rows."""
    remark: str = ""
    warning: str = ""


def title_of(titles: list[str], column: int) -> str:
    return quoted(titles[column]) if column < len(titles) and titles[column] else f"column {column + 1}"


def values_of(rows: list[Row], column: int, role: str) -> list[Exact]:
    """In a rank column, a blank or "=" shares the place above."""
    values: list[Exact] = []
    for row in rows:
        cell = row.at(column)
        try:
            if role == "rank" and not cell.isdigit():
                cell = re.sub(r"^[#=T]-?|(?<=\d)(st|nd|rd|th|[.=]|[-–]\d+)$", "", cell)
            shared = role == "rank" and not cell and values
            cell = cell if cell.isdigit() else notation.bare(cell)
            values.append(values[-1] if shared else signed_number(cell, decimal_comma=False, what=role))
        except InputError as error:
            advice = f"Write the {role} as a number, or delete the row."
            raise InputError(error.cause, advice, line=row.line) from None
    return values


def orders_nobody(what: str) -> InputError:
    advice = (
        "Give a table that ranks them. If another column does, "
        "name it with --published-columns rank=COLUMN or score=COLUMN."
    )
    return InputError(f"it puts no name above another: {what}", advice)


def find_order(rows: list[Row], titles: list[str], others: set[int]) -> Order:
    """`others` are the columns that hold names or single results."""
    keys = ["rank" if title == "#" else key(title) for title in titles]
    for role, known in (("rank", RANKS), ("score", SCORES)):
        for column in (keys.index(word) for word in known if word in keys and keys.index(word) not in others):
            values = values_of(rows, column, role)
            if keys[column] in ("points", "pts") and _falls(values):  # a league table has broken its own ties
                return Order(remark=f"which is by {title_of(titles, column)}, highest first")
            if keys[column] in ("points", "pts") and len(rows) > 1 and set(values) == {values[0] or None}:
                return Order(warning=_level([title_of(titles, column)]))
            return Order(role, column)
    width = min(_MOST_COLUMNS, max(len(row.cells) for row in rows))
    numbers = {i: found for i in range(width) if i not in others and (found := _numbers(rows, i))}
    return _by_unknown_columns(rows, titles, numbers) if numbers and len(rows) > 1 else Order()


def _level(columns: list[str]) -> str:
    return f"All names have the same number in {listed(columns, 4)}. They were taken in the file's order."


def _falls(values: list[Exact] | list[notation.Measure]) -> bool:
    return values[0] > values[-1] and all(a >= b for a, b in pairwise(values))


def _numbers(rows: list[Row], column: int) -> list[notation.Measure]:
    """The column's, if most of its cells hold one. Per cent signs, error margins and times count."""
    values, table, spare = list[notation.Measure](), Table.of([]), (len(rows) - 1) // 2
    for row in rows:
        value, cell = None, row.at(column)
        if any(map(str.isdigit, cell[:3])):
            with contextlib.suppress(InputError):
                value = notation.measure(re.sub(r"(?<=\d),(?=\d{3}$)", ".", cell), table)
        if value is not None:
            values.append(value)
        elif (spare := spare - 1) < 0:
            return []
    return values


def _by_unknown_columns(
    rows: list[Row], titles: list[str], numbers: dict[int, list[notation.Measure]]
) -> Order:
    """The rows keep their order. Any column that says otherwise is named."""
    n, name = len(rows), {i: phrase(titles[i]) if i < len(titles) else "" for i in numbers}
    full = [i for i in numbers if all(is_number(row.at(i)) for row in rows)]
    for i in () if titles else full:
        if min(numbers[i]) == 1 < max(numbers[i]) <= n:
            return Order("rank", i)
    counters = {i for i, found in numbers.items() if found in ([*range(n)], [*range(1, n + 1)])}
    counters = {i for i in counters if fits(_ROW_NUMBER, name[i])}
    telling = [i for i in numbers if i not in counters and len(set(numbers[i])) > 1]
    if not telling:
        if zero := [title_of(titles, i) for i in numbers if not any(numbers[i])]:
            raise orders_nobody(f"all have 0 in {listed(zero, 4)}")
        same = [i for i in numbers if i not in counters and not fits(merits.NO_VOTER, name[i] or "?")]
        return Order(warning=_level([title_of(titles, i) for i in same]) if same else "")
    falling = [i for i in telling if _falls(numbers[i])]
    rising = [i for i in telling if _falls(numbers[i][::-1])]
    if not (falling or rising or any(name[i] or not titles for i in counters)) and set(telling) & set(full):
        columns = listed([title_of(titles, i) for i in telling], 6)
        raise InputError(
            f"the rows are not in the order of any column of numbers ({columns}), and none is a known rank",
            ADVICE,
        )
    lower = {i for i in telling if fits(merits.LOWER, name[i]) or fits(_FEWER_IS_BETTER, name[i])}
    agreeing = [i for i in falling if i not in lower] + [i for i in rising if i in lower]
    opposed = [i for i in falling + rising if i not in agreeing] or ([] if agreeing else telling)
    remark = warning = ""
    if agreeing:
        end = "lowest" if agreeing[0] in lower else "highest"
        remark = f"which is by {title_of(titles, agreeing[0])}, {end} first"
    if opposed:
        i = opposed[0]
        trend = "rises down the file" if i in rising else "falls down the file" if i in falling else ""
        shown = (
            f"{title_of(titles, i)} {trend}, which may"
            if trend
            else f"{listed([title_of(titles, j) for j in opposed], 6)} may"
        )
        column = protected(titles[i]) if name[i] else str(i + 1)
        warning = (
            f"The names were taken in the file's order, but {shown} "
            f"{'put the worst first' if trend else 'give another'}. "
            f"If higher is better, give --published-columns {shell_word(f'score={column}')}, "
            f"and if lower is, {shell_word(f'rank={column}')}."
        )
    return Order(remark=remark, warning=warning)
