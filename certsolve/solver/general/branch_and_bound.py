"""Branch and bound on one component, where the greedy packing fell short of the incumbent.

The root is solved first. A tree is grown only if that leaves a gap, and a plain packing is sought only if it
does not. Unlike in the usual method, the tree is kept, since it is the proof. So its size counts against the
time limit, for checking, and against memory.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from certsolve.solver import params
from certsolve.solver.core.clock import Reservation
from certsolve.solver.core.component import Proof, proved_by
from certsolve.solver.core.setting import Setting
from certsolve.solver.core.stages import Stage
from certsolve.solver.general.branching.tree import Node, Tree, top_splits
from certsolve.solver.general.branching.tree_proofs import proof_of, tree_of
from certsolve.solver.general.incumbent import Incumbent
from certsolve.solver.general.lp.bounding import NodeBound
from certsolve.solver.general.lp.exact import EMPTY, ExactPacking
from certsolve.solver.general.lp.relaxation import Solution
from certsolve.solver.general.lp.rounding import dive_for_ranking
from certsolve.solver.general.network import Cycles, Fixings
from certsolve.solver.general.packing.plain import plain_packings
from certsolve.solver.general.state import SearchState
from certsolve.solver.native.bindings import FlatPacking

if TYPE_CHECKING:
    from certsolve.solver.general.branching.dispatch import SubtreeDispatcher


class BranchAndBound:
    def __init__(self, incumbent: Incumbent, setting: Setting) -> None:
        self._incumbent, self._setting, self._clock = incumbent, setting, setting.clock
        self._plain_only = setting.wanted == "packing"
        self.state = SearchState(incumbent, setting.clock, self._report)
        self.root: NodeBound | None = None
        self._plain: ExactPacking = EMPTY
        self._tree: Tree | None = None
        self._dispatcher: SubtreeDispatcher | None = None
        self._root_so_far = 0
        self._reservation = Reservation(setting.clock, setting.expansion)

    def steps(self, first: FlatPacking, warm_start: Proof | None) -> Iterator[int]:
        """Start from a packing, and from the tree of an earlier search if there was one."""
        if self._clock.expired():
            return
        root = self.root = self._solve_root(first)
        if self._plain_only:
            yield Stage.PLAIN
            self._find_plain(root)
        if self._plain.size < self._incumbent.cost and not root.closes(self._incumbent.cost):
            yield Stage.BRANCHING
            yield from self._branch(root, warm_start)
        if self._setting.wanted != "quick":
            yield Stage.PLAIN
            self._find_plain(root)

    def _report(self, bound: float, arcs: int) -> None:
        """Should time run out now, this packing would have to be made exact and checked."""
        if self._tree is None:
            self._reservation.at_least(params.EXACT_PACKING_COST * arcs)
        if self.root is None and self._incumbent.cost < params.LIVE_BOUND_MAX_COST:
            proved = math.ceil(bound - params.BOUND_EPSILON)
            self._root_so_far = max(self._root_so_far, min(self._incumbent.cost, proved))

    def _solve_root(self, first: FlatPacking) -> NodeBound:
        """With more and more effort, and a search for rankings in between, since either may be what falls short."""
        state, incumbent, network, rng = self.state, self._incumbent, self.state.network, random.Random(0)
        start = Solution(
            np.zeros(network.m), Cycles.of_flat(first), np.asarray(first.dual) * incumbent.kernels.exact
        )
        strongest: NodeBound | None = None
        sparse = network.m <= params.RANKING_DIVE_ARCS_PER_VERTEX * network.n
        for effort in params.ROOT_EFFORTS:
            root = state.bounder.bound(Fixings(network), start, effort)
            start, strongest = root.start, strongest if strongest and strongest.size > root.size else root
            searches: list[Callable[[], None]] = [
                partial(state.round_primal, root.solution.primal),
                state.explore,
            ]
            if sparse and effort in params.RANKING_DIVE_AFTER_EFFORTS:
                searches.insert(1, partial(dive_for_ranking, state, root, rng))
            for search in searches:
                if not root.closes(incumbent.cost) and not self._clock.expired():
                    search()
            if root.closes(incumbent.cost):
                return root
            if self._clock.expired():
                break
        return strongest or root

    def _branch(self, root: NodeBound, warm_start: Proof | None) -> Iterator[int]:
        state, clock, executor = self.state, self._clock, self._setting.executor
        top = Node((), in_top=True)
        if warm_start and 100 * proved_by(warm_start) >= params.WARM_START_PERCENT * root.lower_bound:
            top = tree_of(warm_start, state.network, self._incumbent.cost)
        top.bound = root
        for node in top.descendants():
            node.lower_bound = max(node.lower_bound, root.lower_bound)
        splits = top_splits(root) - len(top.descendants()) // 2
        tree = self._tree = Tree(state, top, root.start, max(0, splits))
        while not tree.finished and not root.closes(self._incumbent.cost):
            if not self._plain_only:
                self._reservation.hold(tree.proof_arcs, tree.held_arcs)
            if not clock.remaining() or self._reservation.held_by_all() > params.PROOF_LIMIT:
                yield from self._polish()
                return
            state.explore()
            if executor and not self._dispatcher and state.relaxation.work > params.WORK_BEFORE_DISPATCH:
                from certsolve.solver.general.branching.dispatch import SubtreeDispatcher

                self._dispatcher = SubtreeDispatcher(tree, state, root.start, executor)
            self._dispatcher.step() if self._dispatcher else tree.grow()
            yield Stage.BRANCHING

    def _polish(self) -> Iterator[int]:
        """The tree can grow no further. What time is left may yet improve the ranking."""
        while (
            not self._plain_only
            and self._clock.remaining() < math.inf
            and self.estimate() < self._incumbent.cost
        ):
            yield Stage.POLISHING
            work = max(params.POLISHING_WORK, params.POLISHING_WORK_PER_ARC * self.state.network.m)
            self._incumbent.explore(work)

    def _find_plain(self, root: NodeBound) -> None:
        upper = self._incumbent.cost
        if self._plain.size < upper and (self._plain_only or root.closes(upper)):
            for packing in plain_packings(self.state, root, self._plain.size, self._plain_only):
                if self._keep(packing):
                    return

    def _keep(self, packing: ExactPacking) -> bool:
        if packing.size > self._plain.size:
            self._plain = packing
        return self._plain.size >= self._incumbent.cost

    def finish(self) -> None:
        if self._dispatcher and self._clock.expired():
            self._dispatcher.finish()

    def estimate(self) -> int:
        if self._plain_only:
            return self._plain.size
        root = self.root.lower_bound if self.root else self._root_so_far
        return min(
            self._incumbent.cost, max(self._plain.size, root, self._tree.estimate() if self._tree else 0)
        )

    def proof(self) -> Proof:
        """It changes nothing, so that a checkpoint cannot steer the search."""
        network, root, tree = self.state.network, self.root, self._tree
        if self._plain_only and root:
            return [max(self._plain, root.exact.integer_part(), key=lambda p: p.size).as_step(network)]
        if root is None or self._plain.size >= self.estimate():
            return [self._plain.as_step(network)]
        if tree is None or root.closes(self._incumbent.cost):
            return [root.exact.cut_to(root.exact.proves).as_step(network)]
        return proof_of(tree.root, network, self._incumbent.cost, tree.promising)
