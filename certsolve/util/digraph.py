"""Topological orders and linked groups.

networkx has both, but importing it takes longer than a whole small solve.
"""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterable, Sequence
from typing import Any


def topological_order(successors: Sequence[Collection[int]], priority: Sequence[Any]) -> list[int]:
    """An order that follows every arc, taking the least priority first. On a cycle, it stops short."""
    blockers = [0] * len(successors)
    for heads in successors:
        for v in heads:
            blockers[v] += 1
    ready = [(priority[v], v) for v, count in enumerate(blockers) if not count]
    heapq.heapify(ready)
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for v in successors[order[-1]]:
            blockers[v] -= 1
            if not blockers[v]:
                heapq.heappush(ready, (priority[v], v))
    return order


def linked_groups(n: int, links: Iterable[Sequence[int]]) -> list[int]:
    """For each vertex, one vertex of the group that the links join it to. Stops early once all are one."""
    leader, groups = list(range(n)), n

    def find(v: int) -> int:
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    for u, v in links:
        if leader[u] != leader[v] and (one := find(u)) != (other := find(v)):
            leader[max(one, other)], groups = min(one, other), groups - 1
            if groups == 1:
                break
    for v in range(n):  # no leader comes after its follower
        leader[v] = leader[leader[v]]
    return leader


def cycle_through(arcs: Sequence[tuple[int, int]]) -> list[int] | None:
    """A shortest cycle through the first arc, as indices into `arcs`.

    >>> cycle_through([(0, 1), (2, 0), (1, 3), (1, 2)])
    [0, 3, 1]
    """
    out: dict[int, list[int]] = {}
    for i, (u, _) in enumerate(arcs):
        out.setdefault(u, []).append(i)
    last, first = arcs[0]
    came_by, queue = {first: 0}, [first]
    for u in queue:
        for i in out.get(u, ()):
            if came_by.setdefault(arcs[i][1], i) == i and i:
                queue.append(arcs[i][1])
    if last not in came_by:
        return None
    cycle = [came_by[last]]
    while cycle[-1]:
        cycle.append(came_by[arcs[cycle[-1]][0]])
    return cycle[::-1]
