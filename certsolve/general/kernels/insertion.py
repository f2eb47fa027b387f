"""Iterated insertion search on a dense matrix."""

from __future__ import annotations

import numpy as np
from numba import uint32

from certsolve.general.kernels.jit import kernel
from certsolve.general.network import Flags, Floats, Indices


@kernel("f8[], i4[], b1[], i8, i8")
def move(row: Floats, order: Indices, awake: Flags, origin: int, target: int) -> float:
    """Move one vertex, whose row of the matrix is given, and wake the neighbours that it passes."""
    v, step, change = order[origin], 1 if target > origin else -1, 0.0
    for at in range(origin, target, step):
        order[at] = u = order[at + step]
        change += step * row[u]
        awake[u] |= row[u] != 0
    order[target] = v
    return change


@kernel("f8[:, ::1], i4[], i8, i8")
def iterated_insertion(margin: Floats, order: Indices, work: int, seed: int) -> None:
    """Improve `order` in place for about `work` steps. margin[u, v] is the cost of u going below v."""
    n = len(order)
    now, accepted, awake = order.copy(), order.copy(), np.ones(n, np.bool_)
    cost = accepted_cost = best_cost = 0.0
    state, stuck, ignored = seed * 2 + 1, 0, np.ones(n, np.bool_)
    while work > 0:
        improved = True
        while improved and work > -20 * n * n:
            improved, work = False, work - n
            for at in range(n):
                v = now[at]
                if not awake[v]:
                    continue
                awake[v], work, row = False, work - n, margin[v]
                least, target, change = 0.0, at, 0.0
                for to in range(at + 1, n):
                    change += row[uint32(now[uint32(to)])]
                    if change <= least:
                        least, target = change, to
                change = 0.0
                for to in range(at - 1, -1, -1):
                    change -= row[uint32(now[uint32(to)])]
                    if change < least or (change == least and state & 2**40):
                        least, target = change, to
                state = state * 6364136223846793005 + 1442695040888963407
                if least < 0:
                    cost += move(row, now, awake, at, target)
                    improved = True
                elif target != at:
                    move(row, now, ignored, at, target)
        stuck = 0 if cost < accepted_cost else stuck + 1
        for at in range(n):
            if cost < best_cost:
                order[at] = now[at]
            if cost <= accepted_cost or stuck > 4 * n:
                accepted[at] = now[at]
            now[at] = accepted[at]
        best_cost = min(best_cost, cost)
        if cost <= accepted_cost or stuck > 4 * n:
            accepted_cost, stuck = cost, stuck if stuck <= 4 * n else 0
        cost = accepted_cost
        state = state * 6364136223846793005 + 1442695040888963407
        width = min(n, 8 + (state >> 20) % 56)
        offset = (state >> 33) % (n - width + 1)
        for _ in range(3 + (state >> 12) % 6):
            state = state * 6364136223846793005 + 1442695040888963407
            origin, target = offset + (state >> 20) % width, offset + (state >> 40) % width
            awake[now[origin]] = True
            cost += move(margin[now[origin]], now, awake, origin, target)
