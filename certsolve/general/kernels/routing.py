"""Rerouting cycles until no arc is overloaded."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from certsolve.general.kernels.jit import kernel
from certsolve.general.network import Floats, Indices

Counts = NDArray[np.int64]


@kernel("i4[], i4[], i8[], i8, i8[], f8[], i4[], i4[], i4[], i4[], i8, i8")
def reroute(
    start: Indices,
    arcs: Indices,
    times: Counts,
    count: int,
    spare: Counts,
    history: Floats,
    tail: Indices,
    head: Indices,
    first_out: Indices,
    out: Indices,
    begin: int,
    work: int,
) -> tuple[int, int, int]:
    """Move one unit of each cycle that is on an overloaded arc to its cheapest path, as a new cycle.

    Vertices are numbered by rank, `out` lists the forward arcs by tail and then head, and each cycle
    starts with its one backward arc. A full arc costs its history of overloads.
    Goes from cycle `begin` until work or room runs out. Returns the count, the next cycle and the work left.
    """
    n = len(first_out) - 1
    price, came_by = np.empty(n), np.empty(n, np.int32)
    for c in range(begin, count):
        if work <= 0 or count == len(times) or start[count] + n > len(arcs):
            return count, c, work
        crowded = False
        for k in range(start[c] + 1, start[c + 1]):
            crowded |= spare[arcs[k]] < 0
        work -= 5
        if not crowded or not times[c]:
            continue
        times[c] -= 1
        for k in range(start[c] + 1, start[c + 1]):
            spare[arcs[k]] += 1
        closer = arcs[start[c]]
        top, bottom = head[closer], tail[closer]
        for v in range(top, bottom + 1):
            price[v] = np.inf if v > top else 0.0
        for u in range(top, bottom):
            if price[u] < price[bottom]:
                for k in range(first_out[u], first_out[u + 1]):
                    a = out[k]
                    if head[a] > bottom:
                        break
                    work -= 1
                    cost = price[u] + history[a] * (1.0 if spare[a] > 0 else 2.0 - spare[a])
                    if cost < price[head[a]]:
                        price[head[a]], came_by[head[a]] = cost, a
        length, v = 0, bottom
        while v != top:
            length, v = length + 1, tail[came_by[v]]
        arcs[start[count]], v = closer, bottom
        for k in range(start[count] + length, start[count], -1):
            arcs[k], v = came_by[v], tail[came_by[v]]
            spare[arcs[k]] -= 1
        start[count + 1], times[count] = start[count] + length + 1, 1
        count += 1
    return count, -1, work
