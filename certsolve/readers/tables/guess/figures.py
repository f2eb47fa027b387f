"""How columns of numbers relate. Floats will do, since this only guesses."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from certsolve.errors import InputError
from certsolve.readers.raw.notation import measure
from certsolve.readers.tables.guess.body import Body

_CHANCE = 1e-4
"""A relation that would hold by accident more often than this is not believed."""

Values = dict[int, tuple[float, ...]]


def _floats(body: Body, cells: Sequence[str], blank: float | None) -> list[float] | None:
    try:
        found = [blank if (value := measure(cell, body.table)) is None else value for cell in cells]
    except InputError:
        return None
    return None if None in found else [float(value or 0) for value in found]


def values_in(body: Body, columns: Sequence[int], blank: float | None = None) -> Values:
    """By column, from those rows of the sample that have a number in each. Nothing, with fewer than three."""
    rows = [row for each in body.sample if (row := _floats(body, [*map(each.at, columns)], blank))]
    return dict(zip(columns, zip(*rows, strict=True), strict=True)) if len(rows) > 2 else {}


def derived(body: Body, columns: Sequence[int], blank: float | None = None) -> dict[int, str]:
    """Those of some columns that say nothing of their own, each with what it does instead."""
    values, found = values_in(body, columns, blank), {}
    placed = [i for i in values if all(x.is_integer() and 0 <= x <= body.size + 1 for x in values[i])]
    for i in placed:
        is_long = len(values[i]) > max(7, len(columns) * (len(placed) == len(columns)))
        is_first = i == columns[0] < 2 and len(placed) < len(columns)
        if (is_long or is_first) and values[i] == tuple(values[i][0] + n for n in range(len(values[i]))):
            found[i] = "counts the rows"
        elif len(placed) < len(columns) and _counts_groups(values[i]):
            found[i] = "numbers groups of rows, such as heats"
    rest = [i for i in values if i not in found]
    sums = [sum(row) for row in zip(*map(values.__getitem__, rest), strict=True)]
    for i in rest if len(rest) > 2 else ():
        unit = 10.0 ** -(max(len(f"{x:.9f}".rstrip("0").partition(".")[2]) for x in values[i]) or 2)
        for what, parts in (("mean", len(rest) - 1), ("sum", 1)):
            error = max(abs((total - x) / parts - x) for x, total in zip(values[i], sums, strict=True))
            chance = 2 * max(error, unit / parts) / max(max(values[i]) - min(values[i]), unit)
            if error <= unit and min(1, chance) ** len(sums) < _CHANCE:
                test = functools.partial(_is_combined, body, blank, unit, parts)
                if body.every(test, i, *(j for j in rest if j != i)):
                    return found | {i: f"is the {what} of the others"} | _ranking(values, placed, found)
    return found | _ranking(values, placed, found)


def _counts_groups(values: tuple[float, ...]) -> bool:
    """As 1, 1, 2, 2, 3, 3, 4, 4 does."""
    size = values.count(1)
    return (
        size > 1 and len(values) > max(7, 2 * size) and all(x == n // size + 1 for n, x in enumerate(values))
    )


def _is_combined(body: Body, blank: float | None, unit: float, parts: int, *cells: str) -> bool:
    row = _floats(body, cells, blank)
    return row is None or abs(sum(row[1:]) / parts - row[0]) <= unit


def _ranking(values: Values, placed: list[int], found: dict[int, str]) -> dict[int, str]:
    """Only a lone column of places, since where there are several they vote."""
    lone = [i for i in placed if i not in found and min(values[i]) == 1 and len(set(values[i])) > 7]
    scored = [values[i] for i in values if i not in placed]
    for scores in (*scored, [*map(sum, zip(*scored, strict=True))]) if scored and len(lone) == 1 else ():
        rising = [-score for _, score in sorted(zip(values[lone[0]], scores, strict=True))]
        if rising == sorted(rising) and len(set(rising)) > 7:
            return {lone[0]: "ranks the rows by the others"}
    return {}


def contrary(body: Body, columns: Sequence[int]) -> list[int]:
    """Those that mostly fall where the others rise, as a time does beside scores."""
    values = values_in(body, columns) if 2 < len(columns) < 50 and len(body.sample) > 7 else {}
    middles = {i: sorted(values[i])[len(values[i]) // 2] for i in values}
    signs = {i: [(x > middles[i]) - (x < middles[i]) for x in values[i]] for i in values}
    totals = [sum(row) for row in zip(*signs.values(), strict=True)]
    others = {i: [(t > s) - (t < s) for s, t in zip(signs[i], totals, strict=True)] for i in signs}
    return [i for i in signs if sum(map(int.__mul__, signs[i], others[i])) < -2 * len(totals) ** 0.5]


def share_a_scale(body: Body, columns: Sequence[int]) -> bool:
    """Whether the ranges of all overlap, as those of one measure do."""
    values = values_in(body, columns).values()
    return bool(values) and max(map(min, values)) < min(map(max, values))
