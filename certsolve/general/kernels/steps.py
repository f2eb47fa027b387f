"""Primal-dual steps on the cycle relaxation."""

from __future__ import annotations

import numpy as np
from numba import uint32

from certsolve.general.kernels.jit import kernel
from certsolve.general.network import Flags, Floats, Indices


@kernel("i4[], i4[], f8[], f8[], f8[], b1[], f8, i8, f8[]")
def halpern_steps(
    start: Indices,
    arcs: Indices,
    y: Floats,
    x: Floats,
    weights: Floats,
    is_open: Flags,
    balance: float,
    steps: int,
    scratch: Floats,
) -> tuple[float, float, float, float]:
    """Take reflected primal-dual steps, each pulled back towards the starting point. Updates x and y.

    x has an entry for every arc, and stays 0 on the free ones. A cycle's step size is in proportion to
    its lightest arc, and an arc's is set to match, as in Pock and Chambolle's preconditioning.
    Returns the bound, the cost of x, and how far x and y moved, squared and in those scales.
    """
    count, m, size = len(y), len(weights), len(x)
    load, tau, x0 = scratch[:size], scratch[size : 2 * size], scratch[2 * size : 3 * size]
    leap, sigma = scratch[3 * size : 4 * size], scratch[4 * size : 4 * size + count]
    y0 = scratch[4 * size + count : 4 * size + 2 * count]
    for a in range(size):
        load[a], tau[a], x0[a], leap[a] = 0.0, 0.0, x[a], 0.0
    for c in range(count):
        lightest, length = np.inf, 0
        for k in range(start[c], start[c + 1]):
            if arcs[k] < m and is_open[arcs[k]]:
                lightest, length = min(lightest, weights[arcs[k]]), length + 1
        lightest = lightest if length else 0.0
        sigma[c], y0[c] = balance * lightest / max(length, 1), y[c]
        for k in range(start[c], start[c + 1]):
            tau[arcs[k]] += lightest
            load[arcs[k]] += y[c]
    for a in range(m):
        tau[a] = 1.0 / (balance * max(tau[a], weights[a], 1e-30)) if is_open[a] else 0.0

    for step in range(steps):
        last = step == steps - 1
        pull = 0.0 if last else 1.0 / (step + 2)
        reflect = 0.0 if last else 1.0
        for a in range(m):
            new = min(1.0, max(0.0, x[a] - tau[a] * (weights[a] - load[a])))
            leap[a] = 2.0 * new - x[a]
            x[a] = (1.0 - pull) * (new + reflect * (new - x[a])) + pull * x0[a]
            load[a] = 0.0
        for c in range(count):
            first, end = uint32(start[c]), uint32(start[c + 1])
            if end - first == 3:
                p, q, r = uint32(arcs[first]), uint32(arcs[first + 1]), uint32(arcs[first + 2])
                new = max(0.0, y[c] + sigma[c] * (1.0 - leap[p] - leap[q] - leap[r]))
                y[c] = amount = (1.0 - pull) * (new + reflect * (new - y[c])) + pull * y0[c]
                load[p] += amount
                load[q] += amount
                load[r] += amount
                continue
            uncovered = 1.0
            for k in range(first, end):
                uncovered -= leap[uint32(arcs[k])]
            new = max(0.0, y[c] + sigma[c] * uncovered)
            y[c] = amount = (1.0 - pull) * (new + reflect * (new - y[c])) + pull * y0[c]
            for k in range(first, end):
                load[uint32(arcs[k])] += amount

    bound = cost = x_moved = y_moved = 0.0
    for c in range(count):
        bound += y[c]
        if sigma[c] > 0:
            y_moved += (y[c] - y0[c]) ** 2 * balance / sigma[c]
    for a in range(m):
        if is_open[a]:
            bound -= max(0.0, load[a] - weights[a])
            cost += weights[a] * x[a]
            x_moved += (x[a] - x0[a]) ** 2 / (tau[a] * balance)
    return bound, cost, x_moved, y_moved


@kernel("i4[], i4[], f8[], f8[], i4[], i4[], f8[], i4[]")
def keep_useful(
    start: Indices,
    arcs: Indices,
    y: Floats,
    x: Floats,
    new_start: Indices,
    new_arcs: Indices,
    new_y: Floats,
    by_length: Indices,
) -> int:
    """Copy the cycles that are in use or violated, shortest first, which keeps branches predictable."""
    longest = len(by_length) - 2
    by_length[:] = 0
    for c in range(len(y)):
        covered = 0.0
        for k in range(start[c], start[c + 1]):
            covered += x[arcs[k]]
        if y[c] > 0 or covered < 1:
            by_length[start[c + 1] - start[c] + 1] += 1
        else:
            y[c] = -1.0
    count = new_start[0] = 0
    for length in range(longest + 1):
        many, by_length[length] = by_length[length + 1], count
        for _ in range(many):
            new_start[count + 1] = new_start[count] + length
            count += 1
    for c in range(len(y)):
        if y[c] >= 0:
            length = start[c + 1] - start[c]
            to = by_length[length]
            by_length[length] += 1
            new_y[to] = y[c]
            for k in range(length):
                new_arcs[new_start[to] + k] = arcs[start[c] + k]
    return count
