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
    """Finds arcs by their ends and their kind."""

    def __init__(self, network: Network) -> None:
        self._n, pairs = network.n, network.tail.astype(np.int64) * network.n + network.head
        codes = 2 * pairs + network.strict
        self._order = np.argsort(codes).astype(np.int32)
        self._codes = codes[self._order]
        self.beside = self._order[np.searchsorted(self._codes, 2 * pairs)]
        """For each arc, the weak one with its ends, or itself if there is none."""

    def between(self, tails: np.ndarray, heads: np.ndarray, strict: np.ndarray | bool) -> Indices | None:
        """The weak one, where there is one and no `strict` one is asked for."""
        pairs = tails.astype(np.int64, copy=False) * self._n + heads
        at = np.searchsorted(self._codes, 2 * pairs + strict).clip(max=len(self._codes) - 1)
        codes = self._codes[at]
        return self._order[at] if np.array_equal(codes // 2, pairs) and np.all(codes % 2 >= strict) else None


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
                found = arcs.between(np.array(step[:1]), np.array(step[1:]), strict=True)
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
    leads = np.zeros(len(tails), bool)
    leads[start[:-1]] = True
    if (found := arcs.between(tails, heads, leads)) is None:
        return pickled(EMPTY)
    counts = integers(step.multiplicities, sum(step.multiplicities) + step.denominator)
    packing = ExactPacking(Cycles(start, found), counts, step.denominator)
    return pickled(packing if _fits(packing, arcs, network, Fixings(network, fixed)) else EMPTY)


def _fits(packing: ExactPacking, arcs: _Arcs, network: Network, fixings: Fixings) -> bool:
    """As the checker has it: a strict arc bears the cycles that it leads, and the two of a pair bear all together."""
    size, free = len(network.tail), fixings.uncapacitated.copy()
    load = packing.cycles.load(packing.multiplicities, size)
    weights = np.concatenate([network.weights, np.zeros(size - network.m, network.weights.dtype)])
    others = np.flatnonzero(arcs.beside != np.arange(size))
    for values in load, weights, free:
        values[arcs.beside[others]] += values[others]
    return bool(np.all(free | (-(-load // packing.denominator) <= weights)))
