"""Violated cycles by shortest paths, several for each arc."""

from __future__ import annotations

import numpy as np
from numba import uint32
from numpy.typing import NDArray

from certsolve.general.kernels.jit import kernel
from certsolve.general.network import Flags, Floats, Indices

Hashes = NDArray[np.int64]


@kernel("i8[], i8")
def is_new(table: Hashes, key: int) -> bool:
    """Add a key to an open hash table, whose size is a power of 2, and say if it was absent."""
    key |= 1
    slot = (key >> 8) & (len(table) - 1)
    while table[slot] != 0 and table[slot] != key:
        slot = (slot + 1) & (len(table) - 1)
    absent = table[slot] == 0
    table[slot] = key
    return bool(absent)


@kernel("i4[], i4[], i8, i8[], i8[]")
def remember(start: Indices, arcs: Indices, count: int, keys: Hashes, table: Hashes) -> None:
    """Fill the table with the known cycles. A cycle's key is the sum of its arcs' random keys."""
    table[:] = 0
    for c in range(count):
        key = 0
        for k in range(start[c], start[c + 1]):
            key += keys[arcs[k]]
        is_new(table, key)


@kernel("i4[], i4[], f8[], b1[], f8, i4[], i4[], i4[], f8[]")
def adjacency(
    near: Indices,
    far: Indices,
    x: Floats,
    usable: Flags,
    hair: float,
    first: Indices,
    arc: Indices,
    other: Indices,
    length: Floats,
) -> None:
    """List by their `near` end the arcs that a violated cycle can use."""
    first[:] = 0
    for a in range(len(x)):
        if usable[a] and x[a] < 1:
            first[near[a] + 2] += 1
    for v in range(2, len(first)):
        first[v] += first[v - 1]
    for a in range(len(x)):
        if usable[a] and x[a] < 1:
            k = first[near[a] + 1]
            first[near[a] + 1] += 1
            arc[k], other[k], length[k] = a, far[a], x[a] + hair


@kernel("i8, f8, i4[], i4[], i4[], f8[], f8[], i4[], i4[], i4[]")
def shortest_paths(
    source: int,
    reach: float,
    first: Indices,
    arc: Indices,
    other: Indices,
    length: Floats,
    distance: Floats,
    came_by: Indices,
    heap: Indices,
    slot: Indices,
) -> None:
    """Dijkstra's algorithm with a binary heap. Whatever is out of reach gets that as its distance."""
    for v in range(len(distance)):
        distance[v], slot[v] = reach, -1
    distance[source], heap[0], size = 0.0, source, 1
    while size:
        u, size = heap[0], size - 1
        moved, at = heap[size], 0
        while 2 * at + 1 < size:
            child = 2 * at + 1
            if child + 1 < size and distance[heap[child + 1]] < distance[heap[child]]:
                child += 1
            if distance[heap[child]] >= distance[moved]:
                break
            heap[at], slot[heap[child]], at = heap[child], at, child
        heap[at], slot[moved] = moved, at
        here = distance[u]
        for k in range(uint32(first[u]), uint32(first[u + 1])):
            v = uint32(other[k])
            if here + length[k] < distance[v]:
                distance[v], came_by[v], at = here + length[k], arc[k], slot[v]
                if at < 0:
                    at, size = size, size + 1
                while at and distance[heap[(at - 1) // 2]] > distance[v]:
                    heap[at], slot[heap[(at - 1) // 2]], at = heap[(at - 1) // 2], at, (at - 1) // 2
                heap[at], slot[v] = v, at


@kernel(
    "i4[], i4[], b1[], f8, i8, i8, i4[:, ::1], i4[:, ::1], i4[:, ::1], f8[:, ::1], i8[], i8[], i4[], i4[], i8"
)
def add_violated(
    sources: Indices,
    tail: Indices,
    closing: Flags,
    reach: float,
    per_arc: int,
    turn: int,
    first: Indices,
    arc: Indices,
    other: Indices,
    length: Floats,
    keys: Hashes,
    table: Hashes,
    start: Indices,
    arcs: Indices,
    count: int,
) -> tuple[int, float]:
    """Append new cycles shorter than `reach`, while there is room. Returns their count and the least length.

    Row 0 of the adjacency lists arcs by tail, and row 1 by head. A closing arc u→source is completed
    by the shortest path to u, and by those to u's other predecessors, from one that `turn` picks.
    """
    n = first.shape[1] - 2
    distance, came_by = np.empty(n), np.empty(n, np.int32)
    heap, slot = np.empty(n + 1, np.int32), np.empty(n, np.int32)
    shortest = reach
    for source in sources:
        nearest = reach
        for j in range(first[1, source], first[1, source + 1]):
            if closing[arc[1, j]]:
                nearest = min(nearest, length[1, j])
        if nearest >= reach:
            continue
        shortest_paths(
            source, reach - nearest, first[0], arc[0], other[0], length[0], distance, came_by, heap, slot
        )
        for j in range(first[1, source], first[1, source + 1]):
            u, room = other[1, j], reach - length[1, j]
            if not closing[arc[1, j]] or distance[u] >= min(room, reach - nearest):
                continue
            shortest = min(shortest, distance[u] + length[1, j])
            degree, added = first[1, u + 1] - first[1, u], 0
            room = min(room, reach - nearest, (room + distance[u]) / 2 + 1e-9)
            k = first[1, u] + (keys[arc[1, j]] & 0xFFFFFF) * (turn + 1) % degree
            for attempt in range(degree + 1):
                last = came_by[u]
                if attempt:
                    k = k + 1 if k + 1 < first[1, u + 1] else first[1, u]
                    if distance[other[1, k]] + length[1, k] >= room:
                        continue
                    last = arc[1, k]
                end = start[count]
                if count + 1 == len(start) or end + n > len(arcs):
                    return count, shortest
                arcs[end], arcs[end + 1] = arc[1, j], last
                key, v, end = keys[arc[1, j]] + keys[last], tail[last], end + 2
                while v != source and v != u:
                    arcs[end] = came_by[v]
                    key, v, end = key + keys[came_by[v]], tail[came_by[v]], end + 1
                if v == source and is_new(table, key):
                    for i in range((end - start[count]) // 2):
                        low, high = start[count] + i, end - 1 - i
                        arcs[low], arcs[high] = arcs[high], arcs[low]
                    count, added = count + 1, added + 1
                    start[count] = end
                    if added == per_arc:
                        break
    return count, shortest
