"""How a table's columns relate. Titles come in every language, and relations in one."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from operator import eq

from certsolve.readers.raw.cells import is_empty, is_whole
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.body import Body

_LOOKED_AT = 60
"""Columns among which a pair is sought."""


def pool(body: Body) -> tuple[int, int] | None:
    """Two columns that draw on one pool of names, and are seldom the same on a row. Numbers need more proof."""
    if "pool" not in body.known:
        columns = body.open[:_LOOKED_AT] if body.width > 2 and body.size > 1 else []
        sizes = {i: len(body.column(i).values) for i in columns}
        texts = [i for i in columns if body.column(i).is_text and (sizes[i] > 1 or body.size < 4)]
        texts = [i for i in texts if body.width < 6 or not body.column(i).all(_is_flag)]
        found = _sharing(body, texts, shared=0.2, equal=0.2)
        is_roster = any(body.column(i).is_unique for i in texts) and body.size < 20
        if not found and body.size > 5 and not is_roster and (body.header.cells or _has_topics(body)):
            wholes = [
                i for i in columns if body.column(i).all(hints.is_counting) and 2 < sizes[i] < body.size
            ]
            found = _sharing(body, wholes, shared=0.5, equal=0)
            found = [pair for pair in found if sum(not {*pair}.isdisjoint(other) for other in found) == 1]
        body.known["pool"] = max(found, key=lambda pair: sizes[pair[0]] + sizes[pair[1]], default=None)
    pair: tuple[int, int] | None = body.known["pool"]
    return pair


def _has_topics(body: Body) -> bool:
    """Whether the first of three columns shares no value with the others, as it would in a list of arcs."""
    first, *others = (body.column(i).values.keys() for i in range(3))
    return body.width == 3 and all(map(first.isdisjoint, others))


def _is_flag(cell: str) -> bool:
    return len(cell) < 2 or cell.lower() in words.YES + words.NO


def _sharing(body: Body, columns: Sequence[int], shared: float, equal: float) -> list[tuple[int, int]]:
    """Those that have about the greatest share of their values in common."""
    values = {i: body.column(i).values.keys() for i in columns}
    pairs = itertools.combinations(columns, 2)
    shares = {(i, j): len(values[i] & values[j]) / len(values[i] | values[j]) for i, j in pairs}
    for i, j in (pair for pair in shares if 0 < shares[pair] < shared and equal):  # as in one club's games
        most = max(
            body.column(i).values[name] + body.column(j).values[name] for name in values[i] & values[j]
        )
        shares[i, j] = shared if most == body.size > 3 else 0
    found: list[tuple[int, int]] = []
    for pair in sorted(shares, key=lambda pair: -shares[pair])[:12]:
        if shares[pair] >= max(shared, 0.7 * shares[found[0]] if found else 0):
            blocks = ((map(eq, a, [cell or None for cell in b]), n) for (a, b), n in body.blocks(*pair))
            if sum(sum(itertools.compress(times, same)) for same, times in blocks) <= equal * body.size:
                found.append(pair)
    return found


def both_sides(body: Body, column: int, is_said: bool = False) -> list[str]:
    """The signs at which a column's cells split into two names. Unless it `is_said` to hold sides, they must recur."""
    cells = [cell for row in body.sample if (cell := row.at(column))]
    spaced = Counter(word for cell in cells for word in set(re.findall(r"(?= (\S{1,8}) )", cell)))
    versus = sorted({sign for cell in cells for sign in re.findall(words.VERSUS, cell)}, reverse=True)
    others = [" - ", " – ", " — ", *(f" {word} " for word, _ in spaced.most_common(1)), *",;|/:–-_"]
    for signs in (versus, *([sign] for sign in others)):
        split = ([parts for sign in signs if len(parts := cell.split(sign)) == 2] for cell in cells)
        pairs = [(ways[0][0].strip(), ways[0][1].strip()) for ways in split if ways and all(ways[0])]
        if pairs and len(pairs) > (0.5 if is_said else 0.9) * len(cells):
            ones, twos = (set(side) for side in zip(*pairs, strict=True))
            recur = 5 * len(ones & twos) > len(ones | twos) > 2 and not all(map(is_whole, ones))
            if is_said or recur or (signs is versus and len(ones) < len(pairs) / 2):
                return signs
    return []


def precede_scores(body: Body, one: int, two: int) -> bool:
    """Whether two neighbours share several names, and just two columns of whole numbers follow them."""
    shared = body.column(one).values.keys() & body.column(two).values.keys()
    wholes = [body.column(i).all(is_whole) for i in range(two + 1, two + 4)]
    return two == one + 1 and len(shared) > 2 and wholes == [True, True, False]


def meet_both_ways(body: Body, sides: Sequence[int], once: bool = False) -> bool:
    """Whether every two sides stand as often one way round as the other."""
    rows = Counter[tuple[str, ...]]()
    for cells, times in body.distinct(*sides):
        rows[cells] += times
    return all(rows[cells[::-1]] == (1 if once else times) for cells, times in rows.items() if all(cells))


def holds_halves(body: Body, column: int) -> bool:
    """Only 0, ½ and 1, however spelt, which are a result and no weight."""
    cells = {cell for cell in body.column(column).values if not is_empty(cell)}
    kinds = {"½" if hints.is_half(cell) else re.sub(r"[.,]0+$", "", cell) for cell in cells}
    return {"0"} < kinds <= {"0", "½", "1"}


def is_constant_for(body: Body, column: int, name: int) -> bool:
    """Whether a column is a fact about each name, such as its rating or its id. The sample shows enough."""
    facts = {(row.at(name), row.at(column)) for row in body.sample if row.at(column)}
    names = len({name for name, _ in facts})
    is_telling = len({fact for _, fact in facts}) > 1 and names + 3 < len(body.sample)
    return is_telling and len(facts) == names and all(row.at(column) for row in body.sample[:9])


def key(body: Body) -> tuple[int, int] | None:
    """Two columns that together are a key, and of whose combinations most have a row."""
    sizes = {i: len(body.column(i).values) for i in body.open if body.column(i).filled == body.size}
    recurring = [i for i in sizes if 1 < sizes[i] <= body.size / 2 and not body.column(i).many]
    pairs = itertools.combinations(recurring[:_LOOKED_AT], 2)
    dense = [(i, j) for i, j in pairs if body.size <= sizes[i] * sizes[j] < 2 * body.size][:9]
    return next((pair for pair in dense if all(n == 1 for _, n in body.distinct(*pair))), None)
