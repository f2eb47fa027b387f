"""Rankings by local search, in plain Python and exact integers.

A move takes one vertex out and puts it back where it costs least. Only its place among its own
neighbours matters, so a ranking is held as a real key for each vertex, and a move costs its degree.
"""

from __future__ import annotations

import heapq
import random
from collections import deque
from collections.abc import Iterable, Sequence

from certsolve.engine.clock import Clock
from certsolve.engine.component import Component
from certsolve.engine.digraph import topological_order


def respecting(component: Component, priority: Sequence[float]) -> list[int]:
    """The vertices by rising priority, as far as the required pairs allow."""
    below: list[list[int]] = [[] for _ in range(component.size)]
    for u, v in component.required:
        below[u].append(v)
    return topological_order(below, priority)


def by_share_of_wins(component: Component) -> list[int]:
    won, lost = [0] * component.size, [0] * component.size
    for u, v, w in component.arcs:
        won[u] += w
        lost[v] += w
    return respecting(component, [b / (a + b or 1) for a, b in zip(won, lost, strict=True)])


def following(component: Component, upset: Sequence[float]) -> list[int]:
    """An order that follows a fractional solution, where `upset` is each arc's share of being backward.

    Next comes the vertex with the least share of forward arcs still pointing at it. If the shares are
    whole and leave no cycle, that is a topological order.
    """
    out: list[list[tuple[int, int]]] = [[] for _ in range(component.size)]
    blocked = [0] * component.size
    shares = [(u, v, round((1 - x) * 1000)) for (u, v, _), x in zip(component.arcs, upset, strict=True)]
    for u, v, share in [*shares, *((u, v, 1000 * len(blocked)) for u, v in component.required)]:
        if share > 0:
            out[u].append((v, share))
            blocked[v] += share
    queue = sorted((share, v) for v, share in enumerate(blocked))
    place = [-1] * component.size
    placed = 0
    while queue:
        share, u = heapq.heappop(queue)
        if place[u] < 0 and share == blocked[u]:
            place[u], placed = placed, placed + 1
            for v, share in out[u]:
                if place[v] < 0:
                    blocked[v] -= share
                    heapq.heappush(queue, (blocked[v], v))
    return respecting(component, place)


class InsertionSearch:
    def __init__(self, component: Component, clock: Clock) -> None:
        self._clock = clock
        self._random = random.Random(0)
        self._key: list[float] = []
        self._undo: list[tuple[int, float]] = []
        self._work = 0
        # For each neighbour, what it costs to go from just above it to just below it.
        self._neighbours: list[list[tuple[int, int]]] = [[] for _ in range(component.size)]
        never = sum(w for _, _, w in component.arcs) + 1
        for u, v, w in [*component.arcs, *((u, v, never) for u, v in component.required)]:
            self._neighbours[u].append((v, w))
            self._neighbours[v].append((u, -w))

    def improve(self, order: Sequence[int], work: int) -> list[int]:
        """Descend to a local optimum, then kick it and descend again until about `work` arcs were looked at."""
        self._start(order)
        self._descend(order)
        kicks = 0
        while self._work < work and not self._clock.expired():
            self._undo.clear()
            kicked, change = self._kick()
            if change + self._descend(kicked) > 0:
                for v, key in reversed(self._undo):
                    self._key[v] = key
            kicks += 1
            if kicks % len(order) == 0:
                self._start(self._order(), self._work)
        return self._order()

    def _start(self, order: Sequence[int], work: int = 0) -> None:
        self._key, self._work = [0.0] * len(order), work
        self._undo.clear()
        for i, v in enumerate(order):
            self._key[v] = float(i)

    def _order(self) -> list[int]:
        return sorted(range(len(self._key)), key=self._key.__getitem__)

    def _move(self, v: int, at_random: bool = False) -> int:
        """Put v in its best gap between neighbours, or in any. Return the change in cost."""
        key = self._key
        line = sorted([(key[u], change) for u, change in self._neighbours[v]])
        self._work += len(line) + 10
        own, costs, cost, now = key[v], [0], 0, 0
        for at, change in line:
            cost += change
            costs.append(cost)
            if at < own:
                now = cost
        if at_random:
            gap = self._random.randrange(len(costs))
        else:
            least = min(costs)
            gap = costs.index(least)
            if costs.count(least) > 1:  # drifting among equals opens new moves
                gap = self._random.choice([i for i, cost in enumerate(costs) if cost == least])
        low = line[gap - 1][0] if gap else line[0][0] - 1
        high = line[gap][0] if gap < len(line) else low + 1
        new = low + (high - low) * (0.25 + self._random.random() / 2)
        if not low < new < high:
            return 0
        self._undo.append((v, own))
        key[v] = new
        return costs[gap] - now

    def _kick(self) -> tuple[list[int], int]:
        v = self._random.randrange(len(self._key))
        near = [u for u, _ in self._neighbours[v]]
        moved = [v, *self._random.sample(near, min(2, len(near)))]
        change = sum(self._move(u, at_random=True) for u in moved)
        return [*(u for u in near if u not in moved), *moved], change

    def _descend(self, first: Iterable[int]) -> int:
        queue, total, looked = deque(first), 0, self._work
        queued = set(queue)
        while queue:
            if self._work > looked + 20_000:
                looked = self._work
                if self._clock.expired():
                    break
            v = queue.popleft()
            queued.remove(v)
            if change := self._move(v):
                total += change
                woken = [u for u, _ in self._neighbours[v] if u not in queued]
                queue.extend(woken)
                queued.update(woken)
        return total
