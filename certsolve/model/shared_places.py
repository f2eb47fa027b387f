"""How much of a published ranking's cost is owed to the order within its shared places."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from certsolve.util.text import Exact, counted, exact, in_units


class SharedPlaces(NamedTuple):
    """How much of a published ranking's cost is owed to its shared places."""

    names: int
    """That share a place with another."""
    open_pairs: int
    """Of names that the table leaves in no order."""
    pairs: int
    weight: Exact
    """Of the results between names that share a place."""
    upsets: Exact
    """The part of that weight which counts as upsets."""
    reversed_cost: Exact
    """What the ranking would cost with each shared place in the opposite order."""

    def words(self) -> str:
        left = (
            f"{counted(self.names, 'name')} share a place, which leaves {self.open_pairs:,} of the "
            f"{counted(self.pairs, 'pair')} in no order."
        )
        if not self.weight:
            return f"{left} No result is between them, so the cost owes nothing to that."
        return (
            f"{left} The results between them weigh {exact(self.weight)}, "
            f"of which {exact(self.upsets)} counts as upsets. "
            f"In the opposite order, the table would cost {exact(self.reversed_cost)}."
        )


def shared_places(
    arcs: Iterable[Sequence[int]], scale: int, level: Sequence[int], order: Sequence[int]
) -> SharedPlaces | None:
    """`level` is each vertex's tier, and `order` the ranking that breaks them. None if no place is shared."""
    sizes, n = [size for size in Counter(level).values() if size > 1], len(order)
    if not sizes:
        return None
    place, cost, within, upsets = {v: i for i, v in enumerate(order)}, 0, 0, 0
    for u, v, w in arcs:
        upset = w if place[u] >= place[v] else 0
        cost += upset
        if level[u] == level[v] and u != v:
            within, upsets = within + w, upsets + upset
    amounts = (in_units(amount, scale) for amount in (within, upsets, cost + within - 2 * upsets))
    return SharedPlaces(sum(sizes), sum(k * (k - 1) // 2 for k in sizes), n * (n - 1) // 2, *amounts)
