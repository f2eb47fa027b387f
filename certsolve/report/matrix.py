"""The page's matrix: a row for each name, in which each pair that it won overall is coloured by the margin."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from certsolve.answers.solved import Solved
from certsolve.model.stored import outline
from certsolve.util.orders import places
from certsolve.util.text import exact, in_units

_SHADES, _NUMBERED_NAMES, _DIGITS = 4, 30, 5


class Row(NamedTuple):
    paths: dict[str, str]
    """By class, on a grid that has a unit square for each column."""
    numbers: list[tuple[int, str, str]]
    """A column, its weight, and the class that says what it stands on."""


class Matrix(NamedTuple):
    rows: list[Row]
    shades: list[tuple[int, str]]
    """Each that can occur, and the widest margin that has it."""
    digits: int


def matrix_of(result: Solved, most: int) -> Matrix:
    instance, place, level = result.instance, places(outline(result).ranking), places(outline(result).order)
    size = min(most, len(place))
    weight = {(u, v): w for u, v, w in instance.arcs if w and place[u] < size > place[v]}
    margin = {(u, v): w - weight.get((v, u), 0) * (u != v) for (u, v), w in weight.items()}
    widest = max(1, max(margin.values(), default=1))
    rows, sizes = [Row({}, []) for _ in range(size)], Counter(level)
    for row, v in zip(rows, outline(result).ranking, strict=False):
        row.paths["own"] = f"M{level[v]} 0h{sizes[level[v]]}v1H{level[v]}z"
    text = (
        {pair: exact(in_units(w, instance.scale)) for pair, w in weight.items()}
        if size <= _NUMBERED_NAMES
        else {}
    )
    digits = max(map(len, text.values()), default=0)
    for (u, v), by in margin.items():
        row, shade = rows[place[u]], -(-by * _SHADES // widest)
        kind = "tied" if level[u] == level[v] and result.prices else "win" if level[u] < level[v] else "upset"
        if by >= 0:
            name = f"{kind} s{shade}" if by else "even"
            row.paths[name] = row.paths.get(name, "") + f"M{place[v]}.04 .04h.92v.92h-.92z"
        if 0 < digits <= _DIGITS:
            ground = "on-dark" if shade > _SHADES / 2 and kind != "tied" else "on-light" * (by >= 0)
            row.numbers.append((place[v], text[u, v], ground))
    tops = {shade: shade * widest // _SHADES for shade in range(1, _SHADES + 1)}
    shades = [(shade, top) for shade, top in tops.items() if top > tops.get(shade - 1, 0)]
    return Matrix(rows, [(shade, exact(in_units(top, instance.scale))) for shade, top in shades], digits)
