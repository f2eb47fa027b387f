"""From an instance to strong components.

Loops and two-way pairs cost something in every ranking, so they are packed first. That leaves the
margins. No cycle crosses from one strong component of those to another, so each is ranked alone.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, compress
from operator import itemgetter, ne
from typing import NamedTuple

from certsolve.solver.core.component import Arc, Component, Packing, Pair, Search
from certsolve.solver.native import bindings
from certsolve.util.orders import renumbered

_SUM_BITS = 62
"""The kernel adds and subtracts weights in 64 bits, which is safe if their sum has no more than these."""


class Margins(NamedTuple):
    packed: Packing
    """The loops and the two-way pairs."""
    components: list[Component]
    """Those of more than one vertex."""
    order: list[int]
    """Every vertex, by components in an order that upsets no margin. Where that leaves a choice, net wins decide."""
    starts: list[int]
    """Where each of the `components` begins in it."""

    def ranking(self, searches: Sequence[Search]) -> list[int]:
        """Given a search for each of the `components`."""
        ranking = self.order.copy()
        for search, start in zip(searches, self.starts, strict=True):
            members = search.component.members
            ranking[start : start + len(members)] = renumbered(search.order, members)
        return ranking


def split_margins(n: int, arcs: Sequence[Arc], required: Sequence[Pair]) -> Margins:
    """`required` must have no cycle. The arcs are sorted out in native/src/margins.hpp."""
    both = [*arcs, *required] if required else arcs
    tails, heads = (array("i", map(itemgetter(end), both)) for end in (0, 1))
    weights = [*map(itemgetter(2), arcs), 0]
    count, label, opposite, listed, ends = bindings.split_margins(
        n, len(arcs), tails, heads, *_in_64_bits(weights)
    )
    order, local, components, starts = sorted(range(n), key=label.__getitem__), [0] * n, [], []
    before = array("i", accumulate(map(Counter(label).__getitem__, range(count)), initial=0))
    for c in compress(range(count), map(ne, ends[: 3 * count : 3], ends[2 : 3 * count : 3])):
        first, second, third, end = ends[3 * c : 3 * c + 4]
        members = order[before[c] : before[c + 1]]
        for i, v in enumerate(members):
            local[v] = i
        own = [
            (local[tails[a]], local[heads[a]], weights[a] - weights[opposite[a]])
            for a in listed[first:second]
        ]
        components.append(component := Component(members, own))
        starts.append(before[c])
        if second < end:
            pairs = [(local[tails[a]], local[heads[a]]) for a in listed[second:end]]
            component.required, component.weightless = pairs[: third - second], pairs[third - second :]
    packed = [arcs[a] for a in listed[: ends[0]]]
    cycles = [[u, v] if u < v else [v, u] if v < u else [u] for u, v, _ in packed]
    return Margins(Packing(cycles, list(map(itemgetter(2), packed))), components, order, starts)


def _in_64_bits(weights: list[int]) -> tuple[array[int], array[int]]:
    """Numbers that compare just as the weights do, and numbers about in proportion to them."""
    shift = sum(weights).bit_length() - _SUM_BITS
    if shift <= 0:
        return (exact := array("q", weights)), exact
    rank = {w: i for i, w in enumerate(sorted(set(weights)))}
    return array("q", [rank[w] for w in weights]), array("q", [w >> shift for w in weights])


def strong_components(n: int, tails: bindings.Int32s, heads: bindings.Int32s) -> array[int]:
    """Each vertex's component, numbered so that no arc leads to a lower one."""
    nothing = array("q", [0])
    return bindings.split_margins(n, 0, tails, heads, nothing, nothing).label
