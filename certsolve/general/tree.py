"""Branch and bound, keeping the tree of cases as the proof.

The top of the tree grows best first, so that a search cut short still has a good bound in a small
certificate. Below the top it goes depth first, which needs memory only for the closed leaves.
"""

from __future__ import annotations

import heapq
import itertools
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

from certsolve.engine.component import Proof, Split
from certsolve.general.bounding import Bound, Bounder
from certsolve.general.branching import Brancher
from certsolve.general.exact import Leaf
from certsolve.general.network import Case, Floats

_TOP_ARCS = 300_000
"""Arcs in the packings of the top's leaves. Checking that many takes about a third of a second."""
_TOP_CASES = 1_000


@dataclass(eq=False, slots=True)
class _Node:
    proves: int
    """An estimate while the case is open."""
    bound: Bound | None = None
    """Kept while the case is open, and for good in the top of the tree."""
    leaf: Leaf | None = None
    arc: int = -1
    children: tuple[_Node, ...] = ()
    in_top: bool = False


class Tree:
    def __init__(
        self, bounder: Bounder, root: Bound, upper: Callable[[], int], suggest: Callable[[Floats], None]
    ) -> None:
        self._bounder, self._network, self._upper, self._suggest = bounder, bounder.network, upper, suggest
        self._brancher = Brancher(bounder)
        self._root = _Node(root.estimate, root, in_top=True)
        self._ticket = itertools.count()
        self._top = [(root.value, next(self._ticket), self._root)]
        self._dive: list[_Node] = []
        self._diving_under = self._root
        self._top_splits = min(_TOP_CASES, _TOP_ARCS // (1 + len(root.solution.cycles.arcs)))
        self.cases = 1
        self.closed_arcs = 0
        """The size of the closed leaves, which is what checking the whole proof will cost."""

    @property
    def finished(self) -> bool:
        return not self._top and not self._dive

    def estimate(self) -> int:
        """About what `proof` would prove now."""
        open_cases = [node for _, _, node in self._top[:1]] + ([self._diving_under] if self._dive else [])
        return min([self._upper(), *(node.proves for node in open_cases)])

    def grow(self) -> None:
        """Close one open case, or split it."""
        in_top = not self._dive and self._top_splits > 0
        if self._dive:
            node = self._dive.pop()
        else:
            node = self._diving_under = heapq.heappop(self._top)[2]
        bound = node.bound
        assert bound is not None
        if not bound.closes(self._upper()):
            self._suggest(bound.solution.upset)
        if self._close(node, bound):
            return
        node.arc = self._brancher.choose(bound, self._upper())
        node.children = tuple(
            self._child(node, bound, a, in_top) for a in (node.arc, node.arc + self._network.m)
        )
        self.cases += 1
        self._top_splits -= in_top
        if not node.in_top:
            node.bound = None
        still_open = [(child.bound.value, child) for child in node.children if child.bound and not child.leaf]
        for value, child in sorted(still_open, key=lambda item: -item[0]):
            if in_top:
                heapq.heappush(self._top, (value, next(self._ticket), child))
            else:
                self._dive.append(child)

    def _child(self, parent: _Node, known: Bound, arc: int, in_top: bool) -> _Node:
        if cycle := self._contradiction(known.case, arc):
            return _Node(self._upper(), leaf=Leaf.of([cycle], [self._upper()]), in_top=in_top)
        case = Case(self._network, (*known.case.assumed, arc))
        bound = self._bounder.bound(case, known.start, effort=1)
        self._brancher.learn(known, arc, bound)
        child = _Node(max(parent.proves, bound.estimate), bound, in_top=in_top)
        self._close(child, bound)
        return child

    def _close(self, node: _Node, bound: Bound) -> bool:
        upper = self._upper()
        if bound.closes(upper):
            node.leaf, node.proves, node.bound = bound.leaf.cut_to(upper), upper, None
            self.closed_arcs += len(node.leaf.cycles.arcs)
        return node.leaf is not None

    def _contradiction(self, case: Case, arc: int) -> list[int] | None:
        """A cycle of `arc` and free arcs, if there is one. No ranking is in such a case."""
        tail, head = self._network.tail, self._network.head
        out = defaultdict(list)
        for free in case.free.nonzero()[0].tolist():
            out[tail[free]].append(free)
        came_by, queue = {head[arc]: arc}, [head[arc]]
        for u in queue:
            for step in out[u]:
                if head[step] not in came_by:
                    came_by[head[step]] = step
                    queue.append(head[step])
        if tail[arc] not in came_by:
            return None
        cycle = [came_by[tail[arc]]]
        while cycle[-1] != arc:
            cycle.append(came_by[tail[cycle[-1]]])
        return cycle[::-1]

    def proof(self, whole: bool) -> Proof:
        """The tree in preorder: all of it if `whole`, or else as little of its top as proves the most."""
        target = self._upper() if whole else self._top_proves()
        members, proof = self._network.component.members, Proof()
        stack = [self._root]
        while stack:
            node = stack.pop()
            leaf = node.leaf or (node.bound.leaf if node.bound and node.bound.estimate >= target else None)
            if leaf and leaf.proves >= target:
                proof.append(leaf.cut_to(target).packing(self._network))
            else:
                proof.append(
                    Split(members[self._network.tail[node.arc]], members[self._network.head[node.arc]])
                )
                stack += reversed(node.children)
        return proof

    def _top_proves(self) -> int:
        top = [self._root]
        for node in top:
            top += [child for child in node.children if child.in_top]
        proved: dict[_Node, int] = {}
        for node in reversed(top):
            own = (
                node.leaf.proves
                if node.leaf
                else min(node.bound.leaf.proves, node.bound.estimate)
                if node.bound
                else 0
            )
            proved[node] = max(own, min((proved.get(child, 0) for child in node.children), default=0))
        return min(proved[self._root], self._upper())
