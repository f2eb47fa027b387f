"""Presolve: shrinking a sparse component, in ways that can be undone in a ranking and in a proof.

A vertex v whose only arc in, u→v, weighs as much as all its arcs out, may as well stand just below u. So it
is removed, and each v→x becomes u→x, which stands for the path through v. Likewise with in and out exchanged.
That contracts chains and trees. Arcs that become parallel are merged, and opposite ones are packed. A required pair is
an arc of endless weight.

Source: the contraction of vertices of in-degree or out-degree 1, as Levy and Low do for feedback vertex sets
(A contraction algorithm for finding small cycle cutsets, 1988). Departures: with weighted arcs it needs the
condition above, and each arc remembers its paths, so that postsolve can restore a packing too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from certsolve.solver import params
from certsolve.solver.core.component import Arc, Component, Packing, Pair, Proof, Split

Route = Any
"""What an arc stands for: a given arc's tail, two routes in a row as a tuple, or a `_Fork`."""


class _Fork:
    """Two routes side by side. The first is used until it is full."""

    __slots__ = ("first", "room", "second")

    def __init__(self, first: Route, room: int, second: Route) -> None:
        self.first, self.room, self.second = first, room, second


class Presolve:
    """Vertices keep the component's numbers."""

    def __init__(self, component: Component) -> None:
        self._members = component.members
        self._out: list[dict[int, tuple[int, Route]]] = [{} for _ in component.members]
        self._in: list[dict[int, tuple[int, Route]]] = [{} for _ in component.members]
        self._endless = 1 + sum(w for _, _, w in component.arcs)
        """No step adds to the sum of the other weights."""
        for u, v, w in [*component.arcs, *((u, v, self._endless) for u, v in component.required)]:
            self._out[u][v] = self._in[v][u] = w, u
        self._removed: list[tuple[int, int, bool]] = []
        """A vertex, its anchor, and whether it stands just below that or just above."""
        self._taken: dict[_Fork, int] = {}
        self.packed = Packing()
        """The opposite arcs, on the instance's vertex numbers."""
        waiting = list(range(component.size))
        while waiting:
            v = waiting.pop()
            if len(self._in[v]) == 1:
                waiting += self._remove(v, self._in, self._out, below=True)
            if len(self._out[v]) == 1:
                waiting += self._remove(v, self._out, self._in, below=False)

    def _remove(
        self, v: int, one: list[dict[int, Any]], many: list[dict[int, Any]], below: bool
    ) -> list[int]:
        """Remove v if its lone arc is heavy enough. Returns the vertices whose arcs changed."""
        ((anchor, (weight, lone)),) = one[v].items()
        moved = many[v]
        if len(moved) > params.PRESOLVE_MAX_MOVED or self._endless > weight < sum(
            [w for w, _ in moved.values()]
        ):
            return []
        del many[anchor][v]
        one[v], many[v] = {}, {}
        self._removed.append((v, anchor, below))
        for other, (w, route) in moved.items():
            del one[other][v]
            if below:
                self._add(anchor, other, w, (lone, route))
            else:
                self._add(other, anchor, w, (route, lone))
        return [anchor, *moved]

    def _add(self, u: int, v: int, weight: int, route: Route) -> None:
        if v in self._out[u]:
            known, other = self._out[u][v]
            if self._endless in (weight, known):
                weight, route = self._endless, other if known == self._endless else route
            else:
                weight, route = weight + known, _Fork(route, weight, other)
        elif u in self._out[v]:
            back, other = self._out[v].pop(u)
            del self._in[u][v]
            self._unfold([route, other], min(weight, back), self.packed, self._taken)
            if weight == back:
                return
            if back > weight:
                u, v, route = v, u, other
            weight = self._endless if self._endless in (weight, back) else abs(weight - back)
        self._out[u][v] = self._in[v][u] = weight, route

    def _unfold(self, routes: list[Route], times: int, packing: Packing, taken: dict[_Fork, int]) -> None:
        """Add a cycle of routes to a packing, as one cycle of given arcs for each way through its forks."""
        d, members, base = packing.denominator, self._members, {} if taken is self._taken else self._taken
        while times:
            cycle, forks, step, stack = [], [], times, routes[::-1]
            while stack:
                route = stack.pop()
                while type(route) is not int:
                    if type(route) is tuple:
                        route, later = route
                        stack.append(later)
                    elif room := (route.room - base.get(route, 0)) * d - taken.get(route, 0):
                        forks.append(route)
                        step, route = min(step, room), route.first
                    else:
                        route = route.second
                cycle.append(members[route])
            for fork in forks:
                taken[fork] = taken.get(fork, 0) + step
            packing.add(cycle, step)
            times -= step

    @property
    def arcs(self) -> list[Arc]:
        return [
            (u, v, w) for u, out in enumerate(self._out) for v, (w, _) in out.items() if w < self._endless
        ]

    @property
    def required(self) -> list[Pair]:
        return [(u, v) for u, out in enumerate(self._out) for v, (w, _) in out.items() if w == self._endless]

    def postsolve_ranking(self, order: Sequence[int]) -> list[int]:
        """Put the removed vertices where they belong in an order of all. That costs only what is `packed`."""
        beside: dict[tuple[int, bool], list[int]] = {}
        for v, anchor, below in self._removed:
            beside.setdefault((anchor, below), []).append(v)
        removed = {v for v, _, _ in self._removed}
        ranking, stack = [], [v for v in reversed(order) if v not in removed]
        while stack:
            v = stack.pop()
            if v < 0:
                ranking.append(~v)
            else:  # the earlier a vertex was removed, the closer it stands
                stack += [*reversed(beside.get((v, True), ())), ~v, *beside.get((v, False), ())]
        return ranking

    def anchored_to(self) -> Callable[[Sequence[int]], list[int]]:
        """From some vertices that stayed to all that their cycles can visit, by the instance's numbers."""
        group = {v: [v] for v in range(len(self._members))}
        for v, anchor, _ in self._removed:
            small, large = sorted((group.pop(v), group[anchor]), key=len)
            large += small
            group[anchor] = large
        return lambda stayed: sorted(self._members[v] for u in stayed for v in group[u])

    def postsolve_proof(self, proof: Proof) -> Iterator[Split | Packing]:
        """A proof on the presolved arcs as one on what `packed` leaves of the given arcs."""
        nodes: list[tuple[Pair, ...]] = [()]
        for step in proof:
            fixed = nodes.pop()
            if isinstance(step, Split):
                nodes += [(*fixed, (step.below, step.above)), (*fixed, (step.above, step.below))]
                yield Split(self._members[step.above], self._members[step.below])
                continue
            packing, taken, uncapacitated = (
                Packing(denominator=step.denominator),
                dict[_Fork, int](),
                set(fixed),
            )
            for cycle, times in zip(step.cycles, step.multiplicities, strict=True):
                pairs = zip(cycle, [*cycle[1:], cycle[0]], strict=True)
                self._unfold(
                    [u if (u, v) in uncapacitated else self._out[u][v][1] for u, v in pairs],
                    times,
                    packing,
                    taken,
                )
            yield packing
