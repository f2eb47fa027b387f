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


def cycle_through(arcs: Sequence[tuple[int, int]], marked: Sequence[bool]) -> list[int] | None:
    """A shortest closed walk through the first arc and a marked one, as indices into `arcs`.

    It is a cycle if the other arcs have none through a marked one.

    >>> cycle_through([(0, 1), (2, 0), (1, 0), (1, 2)], [False, True, False, False])
    [0, 3, 1]
    """
    out: dict[int, list[int]] = {}
    for i, (u, _) in enumerate(arcs):
        out.setdefault(u, []).append(i)
    last, first = arcs[0]
    walks = {(first, marked[0]): [0]}
    for u, has_mark in (queue := list(walks)):
        for i in out.get(u, ()):
            if (reached := (arcs[i][1], has_mark or marked[i])) not in walks:
                walks[reached] = [*walks[u, has_mark], i]
                queue.append(reached)
    return walks.get((last, True))
