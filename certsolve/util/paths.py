"""Short paths in a digraph that grows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence


class Paths:
    def __init__(self, n: int, pairs: Iterable[Sequence[int]]) -> None:
        self.successors: list[list[int]] = [[] for _ in range(n)]
        self._predecessors: list[list[int]] = [[] for _ in range(n)]
        self.steps = 0
        """The arcs that its searches have looked at."""
        for pair in pairs:
            self.add(pair[0], pair[1])

    def add(self, u: int, v: int) -> None:
        self.successors[u].append(v)
        self._predecessors[v].append(u)

    def cycle_closed_by(self, u: int, v: int) -> list[int] | None:
        """A shortest one that starts with the arc from u to v. The search runs from both ends.

        >>> Paths(4, [(1, 2), (2, 3), (3, 0), (2, 0)]).cycle_closed_by(0, 1)
        [0, 1, 2]
        """
        if u == v:
            return [u]
        ahead, behind, fronts = {v: -1}, {u: -1}, [[v], [u]]
        while all(fronts):
            side = len(fronts[1]) < len(fronts[0])
            own, other, arcs = (
                (behind, ahead, self._predecessors) if side else (ahead, behind, self.successors)
            )
            front, fronts[side] = fronts[side], []
            for x in front:
                self.steps += 1 + len(arcs[x])
                for y in arcs[x]:
                    if y not in own:
                        own[y] = x
                        fronts[side].append(y)
                        if y in other:
                            return [u, *_trail(ahead, y)[::-1], *_trail(behind, y)[1:]][:-1]
        return None


def _trail(before: dict[int, int], v: int) -> list[int]:
    trail = [v]
    while before[trail[-1]] >= 0:
        trail.append(before[trail[-1]])
    return trail
