"""Finding cycles that a fractional solution does not cover, without compiled code.

A cycle is violated if its arcs' shares add up to less than 1, so a shortest path closes the most
violated cycle through each arc. Each arc is a hair longer than its share, which favours short cycles.
"""

from __future__ import annotations

import heapq
from collections import defaultdict

import numpy as np

from certsolve.engine.clock import Clock
from certsolve.engine.digraph import strong_components
from certsolve.general.network import Flags, Floats, Indices, Network

TOLERANCE = 1e-6

_MATRIX_LIMIT = 250
"""Up to this many vertices, n steps of array arithmetic beat a search from each vertex."""


def violated_cycles(
    network: Network, usable: Flags, upset: Floats, closing: Flags, clock: Clock
) -> list[list[int]]:
    """Violated cycles as lists of arcs. Every cycle has one of the `closing` arcs."""
    share = np.zeros(len(usable))
    share[: network.m] = np.maximum(upset, 0)
    arcs = np.flatnonzero(usable & (share < 1 - TOLERANCE)).astype(np.int32)
    length = share + TOLERANCE / network.n
    if network.n <= _MATRIX_LIMIT and network.n**2 < 150 * len(arcs):
        return _by_matrix(network, arcs, length, closing)
    return _by_search(network, arcs, length, closing, clock)


def _by_matrix(network: Network, arcs: Indices, length: Floats, closing: Flags) -> list[list[int]]:
    """Floyd and Warshall's algorithm. An arc is closed by its shortest path, and through its best other stop."""
    n, tail, head = network.n, network.tail[arcs], network.head[arcs]
    distance, first_arc = np.full((n, n), 2.0), np.zeros((n, n), np.int32)
    distance[tail, head], first_arc[tail, head] = length[arcs], arcs
    for k in range(n):
        through = distance[:, k, None] + distance[k]
        shorter = through < distance
        np.copyto(distance, through, where=shorter)
        np.copyto(first_arc, first_arc[:, k, None].copy(), where=shorter)
    violated = arcs[distance[head, tail] + length[arcs] < 1 - TOLERANCE]
    if len(violated) > 8 * n:
        violated = violated[closing[violated] | (np.arange(len(violated)) % (len(violated) // (4 * n)) == 0)]
    tails, heads, step = network.tail.tolist(), network.head.tolist(), first_arc.tolist()
    cycles = []
    for arc in violated.tolist():
        cycle, v, end = [arc], heads[arc], tails[arc]
        while v != end:
            cycle.append(step[v][end])
            v = heads[cycle[-1]]
        cycles.append(cycle)
    return cycles


def _by_search(
    network: Network, arcs: Indices, length: Floats, closing: Flags, clock: Clock
) -> list[list[int]]:
    """Dijkstra's algorithm from the head of each closing arc, within its strong component."""
    tails, heads, lengths = network.tail.tolist(), network.head.tolist(), length.tolist()
    successors: list[list[int]] = [[] for _ in range(network.n)]
    for arc in arcs.tolist():
        successors[tails[arc]].append(heads[arc])
    label = np.array(strong_components(successors))
    arcs = arcs[label[network.tail[arcs]] == label[network.head[arcs]]]
    out: list[list[tuple[int, float, int]]] = [[] for _ in range(network.n)]
    for arc in arcs.tolist():
        out[tails[arc]].append((heads[arc], lengths[arc], arc))
    closers: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for arc in arcs[closing[arcs]].tolist():
        closers[heads[arc]][tails[arc]] = arc
    cycles = []
    for source, wanted in closers.items():
        if clock.expired():
            break
        reach = 1 - TOLERANCE - min(lengths[arc] for arc in wanted.values())
        distance, came_by, queue = {source: 0.0}, dict[int, int](), [(0.0, source)]
        while queue and wanted:
            far, u = heapq.heappop(queue)
            if far > distance[u]:
                continue
            if u in wanted and far + lengths[closer := wanted.pop(u)] < 1 - TOLERANCE:
                cycle = [closer]
                while tails[cycle[-1]] != source:
                    cycle.append(came_by[tails[cycle[-1]]])
                cycles.append(cycle[::-1])
            for v, step, arc in out[u]:
                if far + step < distance.get(v, reach):
                    distance[v], came_by[v] = far + step, arc
                    heapq.heappush(queue, (far + step, v))
    return cycles
