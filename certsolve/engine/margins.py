"""From an instance to strong components.

Loops and two-way pairs cost something in every ranking, so they are packed first. That leaves the
margins. No cycle crosses from one strong component of those to another, so each is ranked alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from certsolve.engine.component import Arc, Component, Packing, Pair, Search
from certsolve.engine.digraph import strong_components, topological_order


class Margins(NamedTuple):
    packed: Packing
    """The loops and the two-way pairs."""
    components: list[Component]
    """Single vertices too, in an order that upsets no margin. Where that leaves a choice, net wins decide."""

    def ranking(self, searches: Sequence[Search]) -> list[int]:
        """Given a search for each component of more than one vertex."""
        orders = {search.component.members[0]: search.order for search in searches}
        return [c.members[v] for c in self.components for v in orders.get(c.members[0], [0])]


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
    later: list[set[int]] = [set() for _ in components]
    net = [0] * len(components)
    for u, v, w in margins:
        above, below = label[u], label[v]
        if above == below:
            components[above].arcs.append((local[u], local[v], w))
        else:
            later[above].add(below)
            net[above] += w
            net[below] -= w
    for u, v in required:
        if label[u] == label[v]:
            components[label[u]].required.append((local[u], local[v]))
        else:
            later[label[u]].add(label[v])
    for u, v in weightless:
        if label[u] == label[v]:
            components[label[u]].weightless.append((local[u], local[v]))
    priority = [(-total // c.size, c.members[0]) for total, c in zip(net, components, strict=True)]
    return Margins(packed, [components[c] for c in topological_order(later, priority)])


def _cancel(n: int, arcs: Sequence[Arc], required: set[Pair]) -> tuple[Packing, list[Arc], list[Pair]]:
    weight: list[dict[int, int]] = [{} for _ in range(n)]
    for u, v, w in arcs:
        weight[u][v] = w
    packed, margins, weightless = Packing(), [], []
    cycles, multiplicities = packed.cycles, packed.multiplicities
    for arc in arcs:
        u, v, w = arc
        back = weight[v].get(u)
        if not w:
            if back is None:
                weightless.append((u, v))
        elif required and ((u, v) in required or (v, u) in required):
            if (v, u) in required:
                packed.add([v, u], w)
        elif not back:
            margins.append(arc)
        elif u < v:
            cycles.append([u, v])
            multiplicities.append(w if w < back else back)
            if w != back:
                margins.append((u, v, w - back) if w > back else (v, u, back - w))
        elif u == v:
            packed.add([u], w)
    return packed, margins, weightless
