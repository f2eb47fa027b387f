"""Which names must stand above which, in every ranking that costs little more than the optimum.

A certificate's proof charges every ranking with its lower bound out of the weight that its cycles load. The weight
that they leave is charged on top. A ranking with v above u upsets some arc on every path from u to v, so a flow of f
from u to v, within the weight that is left, makes it cost at least f more than the bound.

To rule out the rankings that cost less than the bound plus f, any pair that none of them reverses may carry the
whole flow. So each pair that is settled, by a flow or by a solve, helps to settle the next.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from certsolve.model.certificate import Certificate, Leaf, Packing
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair


def _loads(packing: Packing) -> Counter[Pair]:
    load = Counter[Pair]()
    for cycle, times in zip(packing.cycles, packing.multiplicities, strict=True):
        for pair in pairwise([*cycle, cycle[0]]):
            load[pair] += times
    return load


class Precedence:
    """For a valid certificate of a strict ranking. Raises OutOfTime while it goes through a tree of cases."""

    def __init__(self, certificate: Certificate, clock: Clock) -> None:
        given, used = certificate.instance, _loads(certificate.packing)
        for part in certificate.remainder:
            most = Counter[Pair]()
            for leaf in (step for step in part.steps if isinstance(step, Leaf)):
                clock.check()
                for pair, load in _loads(leaf).items():
                    most[pair] = max(most[pair], -(-load // leaf.denominator))
            used.update(most)
        self._left: list[dict[int, int]] = [{} for _ in given.vertices]
        for u, v, w in given.arcs:
            if w > used[u, v]:
                self._left[u][v] = w - used[u, v]
        self._rise = [dict(row) for row in self._left]
        """For u and v, at least how far above the bound a ranking with v above u is."""
        self.endless = 1 + sum(w for _, _, w in given.arcs)
        """A rise that no ranking has."""
        self._reached: tuple[int, int, set[int]] = -1, 0, set()
        for u, v in given.required:
            self.note(u, v, self.endless)

    def note(self, u: int, v: int, rise: int) -> None:
        """It is proven that every ranking with v above u costs at least this much more than the bound."""
        self._rise[u][v] = max(self._rise[u].get(v, 0), rise)
        _, level, reached = self._reached
        if u in reached and rise >= level:
            self._extend(reached, [v], level)

    def below(self, vertices: Iterable[int], rise: int) -> set[int]:
        """These, and all that a chain of pairs with such a rise puts below one of them."""
        self._extend(reached := set[int](), vertices, rise)
        return reached

    def holds(self, u: int, v: int, rise: int) -> bool:
        """Whether v above u is proven to cost that much more. It is quickest to ask for one u at a time."""
        if self._reached[:2] != (u, rise):
            self._reached = u, rise, self.below([u], rise)
        if v not in self._reached[2] and 1 < rise < self.endless and self._carries(u, v, rise):
            self.note(u, v, rise)
        return v in self._reached[2]

    def _extend(self, reached: set[int], vertices: Iterable[int], rise: int) -> None:
        queue = [v for v in vertices if v not in reached]
        reached.update(queue)
        for u in queue:
            further = [v for v, own in self._rise[u].items() if own >= rise and v not in reached]
            reached.update(further)
            queue += further

    def _carries(self, source: int, sink: int, wanted: int) -> bool:
        """By shortest augmenting paths. `room` has a row for each vertex that the search has reached."""
        room: dict[int, dict[int, int]] = {}

        def row(u: int) -> dict[int, int]:
            if u not in room:
                room[u] = self._left[u] | {v: wanted for v, own in self._rise[u].items() if own >= wanted}
            return room[u]

        flow = 0
        while flow < wanted:
            before, queue = {source: source}, [source]
            for u in queue:
                if row(u).get(sink):
                    break
                further = [v for v, free in row(u).items() if free and v not in before]
                before.update(dict.fromkeys(further, u))
                queue += further
            else:
                return False
            path = [sink, u]
            while path[-1] != source:
                path.append(before[path[-1]])
            step = min(row(tail)[head] for head, tail in pairwise(path))
            for head, tail in pairwise(path):
                row(tail)[head] -= step
                row(head)[tail] = row(head).get(tail, 0) + step
            flow += step
        return True
