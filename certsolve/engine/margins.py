"""From an instance to strong components.

Loops and two-way pairs cost something in every ranking, so they are packed first. That leaves the
margins. No cycle crosses from one strong component of those to another, so each is ranked alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from certsolve.engine.component import Arc, Component, Packing, Pair
from certsolve.engine.digraph import strong_components, topological_order


class Margins(NamedTuple):
    packed: Packing
    """The loops and the two-way pairs."""
    components: list[Component]
    """Single vertices too, in an order that upsets no margin. Where that leaves a choice, net wins decide."""


def split_margins(n: int, arcs: Sequence[Arc], required: Sequence[Pair]) -> Margins:
    """`required` must have no cycle."""
    packed, margins, weightless = _cancel(n, arcs, set(required))
    successors: list[list[int]] = [[] for _ in range(n)]
    for u, v, _ in margins:
        successors[u].append(v)
    for u, v in required:
        successors[u].append(v)
    label = strong_components(successors)
    components = [Component([]) for _ in range(max(label, default=-1) + 1)]
    local = [0] * n
    for v, c in enumerate(label):
        local[v] = components[c].size
        components[c].members.append(v)
    later: list[list[int]] = [[] for _ in components]
    net = [0] * len(components)
    for u, v, w in margins:
        if label[u] == label[v]:
            components[label[u]].arcs.append((local[u], local[v], w))
        else:
            later[label[u]].append(label[v])
            net[label[u]] += w
            net[label[v]] -= w
    for u, v in required:
        if label[u] == label[v]:
            components[label[u]].required.append((local[u], local[v]))
        else:
            later[label[u]].append(label[v])
    for u, v in weightless:
        if label[u] == label[v]:
            components[label[u]].weightless.append((local[u], local[v]))
    priority = [(-total // c.size, c.members[0]) for total, c in zip(net, components, strict=True)]
    return Margins(packed, [components[c] for c in topological_order(later, priority)])


def _cancel(n: int, arcs: Sequence[Arc], required: set[Pair]) -> tuple[Packing, list[Arc], list[Pair]]:
    weight = {u * n + v: w for u, v, w in arcs}
    packed, margins, weightless = Packing(), [], []
    for u, v, w in arcs:
        if not w and v * n + u not in weight:
            weightless.append((u, v))
        if not w or (required and (u, v) in required):
            continue
        if u == v:
            packed.add([u], w)
        elif required and (v, u) in required:
            packed.add([v, u], w)
        else:
            back = weight.get(v * n + u, 0)
            if back and u < v:
                packed.add([u, v], min(w, back))
            if w > back:
                margins.append((u, v, w - back))
    return packed, margins, weightless
