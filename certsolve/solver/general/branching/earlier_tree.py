"""Growing a tree again from the proof of an earlier search."""

from __future__ import annotations

from collections.abc import Generator
from itertools import chain

import numpy as np

from certsolve.solver.core.component import Packing, Proof
from certsolve.solver.general.branching.leaves import Fixed, Growth, Leaf, contradiction, pickled
from certsolve.solver.general.branching.tree import Tree
from certsolve.solver.general.lp.exact import EMPTY, ExactPacking
from certsolve.solver.general.network import Cycles, Fixings, Indices, Network, integers


class _Arcs:
    """Finds arcs by their ends."""

    def __init__(self, network: Network) -> None:
        self._n, codes = network.n, network.tail.astype(np.int64) * network.n + network.head
        self._order = np.argsort(codes).astype(np.int32)
        self._codes = codes[self._order]

    def between(self, tails: np.ndarray, heads: np.ndarray) -> Indices | None:
        codes = tails * self._n + heads
        at = np.searchsorted(self._codes, codes).clip(max=len(self._codes) - 1)
        return self._order[at] if np.array_equal(self._codes[at], codes) else None


def regrow(tree: Tree, proof: Proof, network: Network, upper: int) -> Generator[None]:
    """A step at a time, on a tree that is only a root. What does not fit the arcs and weights is left open.

    The proof names the component's own vertices.
    """
    arcs, blank = _Arcs(network), pickled(EMPTY)
    stack: list[int | None] = [tree.check_out()]
    try:
        for step in proof:
            node = stack.pop()
            fixed = tree.fixed(node) if node is not None else ()
            if isinstance(step, Packing):
                if node is not None:
                    tree.check_in(node, Growth(None, [_leaf(step, arcs, network, fixed)]))
            elif node is None:
                stack += None, None
            else:
                found = arcs.between(np.array(step[:1]), np.array(step[1:]))
                arc = 2 * network.m if found is None else int(found[0])
                if arc >= 2 * network.m or {arc, network.reverse(arc)} & {*fixed}:
                    tree.check_in(node, None)
                    stack += None, None
                    continue
                cycles = [contradiction(network, (*fixed, side)) for side in (arc, network.reverse(arc))]
                leaves = [pickled(ExactPacking.of([cycle], [upper])) if cycle else blank for cycle in cycles]
                children = tree.check_in(node, Growth(arc, leaves), keep_out=True)
                for child, cycle in zip(reversed(children), reversed(cycles), strict=True):
                    stack.append(None if cycle else child)
                    if cycle:
                        tree.check_in(child, None)
            yield
    finally:
        for node in stack:
            if node is not None:
                tree.check_in(node, None)


def _leaf(step: Packing, arcs: _Arcs, network: Network, fixed: Fixed) -> Leaf:
    start = np.cumsum([0, *map(len, step.cycles)], dtype=np.int32)
    tails = np.fromiter(chain.from_iterable(step.cycles), np.int64)
    heads = np.roll(tails, -1)
    heads[start[1:] - 1] = tails[start[:-1]]
    if (found := arcs.between(tails, heads)) is None:
        return pickled(EMPTY)
    counts = integers(step.multiplicities, sum(step.multiplicities) + step.denominator)
    packing = ExactPacking(Cycles(start, found), counts, step.denominator)
    needed = -(-packing.cycles.load(counts, len(network.tail)) // step.denominator)
    fits = np.concatenate([needed[: network.m] <= network.weights, needed[network.m :] == 0])
    return pickled(packing if (Fixings(network, fixed).uncapacitated | fits).all() else EMPTY)
