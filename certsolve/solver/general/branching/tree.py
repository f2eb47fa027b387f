"""The branch-and-bound tree, which is kept as the proof.

It always grows at its weakest leaf, so the bound rises for as long as the search runs. Unlike in the usual
method, a pruned node is not dropped, and an open one has an exact packing too. Those are in a store, mostly on
disk, and a node itself is a few numbers in flat arrays.
"""

from __future__ import annotations

import heapq
import math
from array import array
from collections.abc import Callable, Iterator, MutableSequence

from certsolve.solver import params
from certsolve.solver.core.component import Cases, Packing, Split
from certsolve.solver.general.branching.leaves import Fixed, Growth, Leaf, Splitter, Writer
from certsolve.util.store import Store

_NODE_BITS, _FRACTION_BITS = 28, 10
_NODE = (1 << _NODE_BITS) - 1


def priority(proves: int, estimate: float) -> int:
    """By what a leaf proves, and then by how far beyond that it could go."""
    beyond = max(0.0, estimate - (proves - 1))
    part = 1 - 1 / (1 + beyond) if math.isfinite(beyond) else 0
    return proves << _FRACTION_BITS | min(int(part * 2**_FRACTION_BITS), 2**_FRACTION_BITS - 1)


class Tree:
    """Nodes are numbered from the root, 0. The two children of a node are neighbours."""

    def __init__(
        self, root: Leaf, splitter: Splitter, writer: Writer, store: Store, upper: Callable[[], int]
    ) -> None:
        self._splitter, self._writer, self._store, self._upper = splitter, writer, store, upper
        self._parent, self._arc, self._child, self._arcs = (array("i") for _ in range(4))
        self._key = array("q")
        small = upper() < 2**31
        self._proves: MutableSequence[int] = array("q") if small else []
        """By the node's own packing."""
        self._known: MutableSequence[int] = array("q") if small else []
        """By its own, or by an ancestor's."""
        self._queue: list[int] = []
        self._checked_out: set[int] = set()
        self._backers: list[tuple[int, int]] = []
        """The inner nodes that prove more than their parents, for as long as a leaf may need their packings."""
        self.proof_arcs = 0
        """In all the leaves."""
        self._closed_weight = 0.0
        """The part of the tree that is closed, where a node counts half as much as its parent."""
        self._add(-1, -1, root, 0)

    @property
    def nodes(self) -> int:
        return len(self._parent)

    @property
    def leaves(self) -> int:
        return (self.nodes + 1) // 2

    @property
    def open_nodes(self) -> int:
        """Those that are here to be worked on."""
        if self._queue and self._known[self._queue[0] & _NODE] >= self._upper():
            self._queue.clear()
        return len(self._queue)

    @property
    def finished(self) -> bool:
        return not self.open_nodes and not self._checked_out

    @property
    def bound(self) -> int:
        weakest = [entry & _NODE for entry in self._queue[:1]]
        return min([self._upper(), *(self._known[node] for node in (*weakest, *self._checked_out))])

    def fixed(self, node: int) -> Fixed:
        arcs = []
        while node:
            arcs.append(self._arc[node])
            node = self._parent[node]
        return tuple(reversed(arcs))

    def leaf(self, node: int) -> Leaf:
        return Leaf(self._proves[node], self._known[node], self._arcs[node], self._store.get(self._key[node]))

    def grow(self) -> None:
        """Close the weakest leaf, or branch on it."""
        node = self.check_out()
        fixed = self.fixed(node)
        self.check_in(node, self._splitter.grow(fixed, self.leaf(node)))

    def check_out(self) -> int:
        node = heapq.heappop(self._queue) & _NODE
        self._checked_out.add(node)
        return node

    def check_in(self, node: int, growth: Growth | None, keep_out: bool = False) -> range:
        """Returns the leaves that take its place. With `keep_out`, those are checked out in turn."""
        if growth is None:
            self._checked_out.remove(node)
            if self._known[node] < self._upper():
                heapq.heappush(self._queue, priority(self._known[node], 0) << _NODE_BITS | node)
            return range(0)
        depth, first = len(self.fixed(node)), self.nodes
        self._checked_out.remove(node)
        if growth.arc is None:
            self._replace(node, growth.leaves[0], depth, keep_out)
            return range(node, node + 1)
        self._child[node], self.proof_arcs = first, self.proof_arcs - self._arcs[node]
        for side, leaf in zip(
            (growth.arc, self._writer.network.reverse(growth.arc)), growth.leaves, strict=True
        ):
            self._add(node, side, leaf, depth + 1, keep_out)
        if not node or self._proves[node] > self._known[self._parent[node]]:
            heapq.heappush(self._backers, (self._proves[node], node))
        else:
            self._store.release(self._key[node])
        while self._backers and self._backers[0][0] < self.bound:
            self._store.release(self._key[heapq.heappop(self._backers)[1]])
        return range(first, first + 2)

    def _add(self, parent: int, arc: int, leaf: Leaf, depth: int, keep_out: bool = False) -> None:
        proves = min(leaf.proves, self._upper())
        known = max(proves, self._known[parent]) if parent >= 0 else proves
        columns = self._parent, self._arc, self._child, self._arcs, self._key, self._proves, self._known
        row = parent, arc, 0, leaf.arcs, self._store.put(leaf.record), proves, known
        for column, value in zip(columns, row, strict=True):
            column.append(value)
        self.proof_arcs += leaf.arcs
        self._settle(self.nodes - 1, leaf, depth, keep_out)

    def _replace(self, node: int, leaf: Leaf, depth: int, keep_out: bool) -> None:
        """Unless the leaf that is there proves more."""
        proves = min(leaf.proves, self._upper())
        if proves >= self._proves[node]:
            self._store.release(self._key[node])
            self.proof_arcs += leaf.arcs - self._arcs[node]
            self._key[node], self._arcs[node], self._proves[node] = (
                self._store.put(leaf.record),
                leaf.arcs,
                proves,
            )
            self._known[node] = max(self._known[node], proves)
        self._settle(node, leaf, depth, keep_out)

    def _settle(self, node: int, leaf: Leaf, depth: int, keep_out: bool) -> None:
        if self._known[node] >= self._upper():
            self._closed_weight += 0.5**depth
        if keep_out:
            self._checked_out.add(node)
        elif self._known[node] < self._upper():
            heapq.heappush(self._queue, priority(self._known[node], leaf.estimate) << _NODE_BITS | node)

    def latest(self, count: int) -> tuple[int, Cases]:
        """The newest leaves, which make no proof but take as long to check, and their arcs."""
        nodes = [node for node in range(max(0, self.nodes - count), self.nodes) if not self._child[node]]
        steps = (self._writer.step(self._store.get(self._key[node]), self._upper()) for node in nodes)
        return sum(self._arcs[node] for node in nodes), Cases(lambda: steps, len(nodes), 0)

    def _walk(self) -> Iterator[tuple[int, int]]:
        """In preorder, each node of the proof, with -1 for a split and else the node whose packing is used.

        Cases that add nothing to the bound are left out, until enough is closed to make them worth resuming from.
        """
        target, stack = self.bound, [(0, -1)]
        keep = target < self._upper() and self._closed_weight >= params.PROMISING_TREE_WEIGHT
        while stack:
            node, backer = stack.pop()
            child, enough = self._child[node], self._proves[node] >= target
            if child and (keep or not (enough or backer >= 0)):
                backer = node if enough and backer < 0 else backer
                stack += (child + 1, backer), (child, backer)
                yield node, -1
            else:
                yield node, node if enough else backer

    def arcs_if_stopped(self) -> int:
        return sum(self._arcs[backer] for _, backer in self._walk() if backer >= 0)

    def proof(self) -> Cases:
        """It stays as it is while the tree grows on."""
        arcs, keys, least = array("i"), array("q"), self._upper()
        for node, backer in self._walk():
            arcs.append(self._arc[self._child[node]] if backer < 0 else -1)
            if backer >= 0:
                keys.append(self._key[backer])
                least = min(least, self._proves[backer])
        store, writer, upper = self._store, self._writer, self._upper()
        store.freeze()

        def steps() -> Iterator[Split | Packing | bytes]:
            network, leaves = writer.network, iter(keys)
            for arc in arcs:
                if arc < 0:
                    yield writer.step(store.get(next(leaves)), upper)
                else:
                    yield Split(network.members[network.tail[arc]], network.members[network.head[arc]])

        return Cases(steps, len(arcs), least)
