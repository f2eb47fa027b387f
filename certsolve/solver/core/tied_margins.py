"""From an instance with ties to strong components.

What a pair (u, v) costs is split between two arcs. The strict one has its cost if level, and is upset unless u is
above v. The weak one has what it costs more if u is below v. Every cycle with a strict arc then has an upset one,
so the search for strict rankings applies. Of a strict arc and the weak one against it, just one is upset. Such
pairs are packed first, like the two-way pairs of margins.py.
"""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain

from certsolve.model.prices import Prices
from certsolve.solver.core.component import Arc, Component, Packing, Pair
from certsolve.solver.core.margins import Margins, strong_components


def split_tied_margins(
    n: int, arcs: Sequence[Arc], draws: Iterable[Arc], prices: Prices, required: Sequence[Pair]
) -> Margins:
    """A tied win must cost no more than an upset, and `required` must have no cycle."""
    strict = {(u, v): prices.tied_win * w for u, v, w in arcs}
    weak = {(u, v): (prices.upset - prices.tied_win) * w for u, v, w in arcs if u != v}
    for u, v, d in draws:
        for pair in (u, v), (v, u):
            weak[pair] = weak.get(pair, 0) + prices.split_draw * d
    packed = Packing()
    for u, v in required:
        _, against = (strict.pop(pair, 0) + weak.pop(pair, 0) for pair in ((u, v), (v, u)))
        if against:
            packed.add([u, v], against)
    for (u, v), w in strict.items():
        if both := w if u == v else min(w, weak.get((v, u), 0)):
            packed.add([u] if u == v else [u, v], both)
            strict[u, v] -= both
            weak[v, u] = weak.get((v, u), both) - both
    kinds = [[(u, v, w) for (u, v), w in sorted(kind.items()) if w] for kind in (strict, weak)]
    return Margins(packed, *_components(n, kinds[0], kinds[1], required))


def _components(
    n: int, strict: list[Arc], weak: list[Arc], required: Sequence[Pair]
) -> tuple[list[Component], list[int], list[int]]:
    tails, heads = (array("i", (arc[end] for arc in chain(strict, weak, required))) for end in (0, 1))
    label = strong_components(n, tails, heads)
    order, sizes, local = sorted(range(n), key=label.__getitem__), Counter(label), [0] * n
    before = list(accumulate(map(sizes.__getitem__, range(len(sizes))), initial=0))
    for at, v in enumerate(order):
        local[v] = at - before[label[v]]
    found = {c: Component(order[before[c] : before[c + 1]]) for c in sorted(sizes) if sizes[c] > 1}
    for kind in strict, weak:
        for component in found.values():
            component.first_weak = len(component.arcs)
        for u, v, w in kind:
            if label[u] == label[v]:
                found[label[u]].arcs.append((local[u], local[v], w))
    inside: dict[int, list[Pair]] = {}
    for u, v in required:
        if label[u] == label[v]:
            inside.setdefault(label[u], []).append((local[u], local[v]))
    for c, pairs in inside.items():
        found[c].required = pairs
    return list(found.values()), order, [before[c] for c in found]
