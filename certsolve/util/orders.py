"""A ranking as one flat list, best first, in which a vertex v that is tied with the one before it is written ~v.

So a strict ranking is just its vertices, and code that goes by `places` serves both kinds.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence


def places(order: Sequence[int]) -> list[int]:
    """For each vertex, how many stand above it.

    >>> places([2, 0, ~3, 1])
    [1, 3, 0, 1]
    """
    place, first = [0] * len(order), 0
    for i, v in enumerate(order):
        if v < 0:
            place[~v] = first
        else:
            place[v] = first = i
    return place


def by_places(place: Sequence[float]) -> list[int]:
    """The order in which equal places are tied."""
    order = sorted(range(len(place)), key=place.__getitem__)
    return [~v if i and place[v] == place[order[i - 1]] else v for i, v in enumerate(order)]


def without_ties(order: Iterable[int]) -> list[int]:
    return [~v if v < 0 else v for v in order]


def renumbered(order: Iterable[int], number: Sequence[int] | Mapping[int, int]) -> list[int]:
    return [~number[~v] if v < 0 else number[v] for v in order]


def tiers_of(order: Iterable[int]) -> list[list[int]]:
    """
    >>> tiers_of([2, 0, ~3, 1]), order_of([[2], [0, 3], [1]]) == [2, 0, ~3, 1]
    ([[2], [0, 3], [1]], True)
    """
    tiers: list[list[int]] = []
    for v in order:
        if v < 0:
            tiers[-1].append(~v)
        else:
            tiers.append([v])
    return tiers


def levels_of(tiers: Iterable[Iterable[int]], n: int) -> list[int]:
    """For each of n vertices, the number of its tier."""
    level = [0] * n
    for i, tier in enumerate(tiers):
        for v in tier:
            level[v] = i
    return level


def order_of(tiers: Iterable[Iterable[int]]) -> list[int]:
    return [~v if i else v for tier in tiers for i, v in enumerate(tier)]
