"""Components and topological orders on adjacency lists.

networkx has both, but importing it takes longer than a whole small solve.
"""

from __future__ import annotations

import heapq
from collections.abc import Collection, Iterable, Sequence
from typing import Any


def strong_components(successors: Sequence[Sequence[int]]) -> list[int]:
    """A component's number for each vertex, by Tarjan's algorithm. Arcs run from higher numbers to lower."""
    n = len(successors)
    component, seen_at, low = [-1] * n, [0] * n, [0] * n
    waiting: list[int] = []
    time = count = 0
    for root in range(n):
        if seen_at[root]:
            continue
        seen_at[root] = low[root] = time = time + 1
        waiting.append(root)
        path = [(root, iter(successors[root]))]
        while path:
            u, rest = path[-1]
            for v in rest:
                if not seen_at[v]:
                    seen_at[v] = low[v] = time = time + 1
                    waiting.append(v)
                    path.append((v, iter(successors[v])))
                    break
                if component[v] < 0 and seen_at[v] < low[u]:
                    low[u] = seen_at[v]
            else:
                path.pop()
                if low[u] == seen_at[u]:
                    while component[u] < 0:
                        component[waiting.pop()] = count
                    count += 1
                elif low[u] < low[path[-1][0]]:
                    low[path[-1][0]] = low[u]
    return component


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
    return [find(v) for v in range(n)]
