"""Branch and bound on one component, where the greedy packing fell short of the incumbent.

The root is solved first. A tree is grown only if that leaves a gap, and a plain packing is sought only if it
does not. Unlike in the usual method, the tree is kept, since it is the proof. So its size counts against the
time limit, for checking, and against the disk.
"""

from __future__ import annotations

import contextlib
import math
import random
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from certsolve.solver import params
from certsolve.solver.core.clock import Reservation
from certsolve.solver.core.component import Proof, proved_by
from certsolve.solver.core.setting import Setting
from certsolve.solver.core.stages import Stage
from certsolve.solver.general.branching.earlier_tree import regrow
from certsolve.solver.general.branching.leaves import Splitter, Writer
from certsolve.solver.general.branching.tree import Tree
from certsolve.solver.general.explorers import Explorers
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
    def __init__(self, incumbent: Incumbent, setting: Setting, explorers: Explorers) -> None:
        self._incumbent, self._setting, self._clock = incumbent, setting, setting.clock
        self._explorers = explorers
        self._plain_only = setting.wanted == "packing"
        self.state = SearchState(incumbent, setting.clock, self._report)
        self.root: NodeBound | None = None
        self._plain: ExactPacking = EMPTY
        self._tree: Tree | None = None
        self._dispatcher: SubtreeDispatcher | None = None
        self._root_so_far = self._nodes = 0
        self._diving = False
        """A dive solves for other weights, so its packings bound nothing."""
        self._next_rehearsal: float = params.FIRST_REHEARSAL_ARCS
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
            self._explorers.stop()
            yield Stage.PLAIN
            self._find_plain(root)

    def _report(self, bound: float, arcs: int) -> None:
        """Should time run out now, this packing would have to be made exact and checked."""
        self._explorers.collect()
        if self._tree is None:
            self._reservation.at_least(params.EXACT_PACKING_COST * arcs)
        if self.root is None and not self._diving and self._incumbent.cost < params.LIVE_BOUND_MAX_COST:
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
            gain = root.size - (strongest.size if strongest else 0)
            start, strongest = root.start, strongest if strongest and gain < 0 else root

            def unsettled(root: NodeBound = root) -> bool:
                return not root.closes(incumbent.cost) and not self._clock.expired()

            if unsettled():
                state.round_primal(root.solution.primal)
            wide = self._is_wide(root)
            state.ranking_share = params.RANKING_SHARE_IF_WIDE if wide else params.RANKING_SHARE
            while unsettled() and not self._explorers.active and state.explore():
                pass
            cheap = network.m <= params.RANKING_DIVE_MAX_ARCS
            near = incumbent.cost - root.lower_bound <= params.RANKING_DIVE_SMALL_GAP
            dives = sparse and (cheap or near) and not wide
            if dives and effort in params.RANKING_DIVE_AFTER_EFFORTS and unsettled():
                self._diving = True
                dive_for_ranking(state, root, rng)
                self._diving = False
            if root.closes(incumbent.cost):
                return root
            if self._clock.expired() or (wide and gain < params.ROOT_GAIN * (incumbent.cost - root.size)):
                break
        return strongest or root

    def _is_wide(self, root: NodeBound) -> bool:
        gap = self._incumbent.cost - root.lower_bound
        judged = self.state.relaxation.work > params.WORK_BEFORE_JUDGING
        return judged and gap > max(1, self._incumbent.cost // round(1 / params.WIDE_GAP))

    def _is_hopeless(self, root: NodeBound, tree: Tree) -> bool:
        gain = max(1, tree.bound - root.lower_bound)
        return self._is_wide(root) and self._incumbent.cost - tree.bound > params.HOPELESS_GAP_PER_GAIN * gain

    def _branch(self, root: NodeBound, warm_start: Proof | None) -> Iterator[int]:
        state, clock, setting, incumbent = self.state, self._clock, self._setting, self._incumbent
        splitter = Splitter(state, root.start)
        tree = Tree(
            splitter.leaf_of(root), splitter, Writer(state.network), setting.store, lambda: incumbent.cost
        )
        self._tree = tree
        if warm_start and 100 * proved_by(warm_start) >= params.WARM_START_PERCENT * root.lower_bound:
            yield from self._regrow(tree, warm_start)
        while not tree.finished and not root.closes(incumbent.cost):
            self._account_for(tree)
            late = clock.remaining() <= params.TREE_STOPS_EARLY * self._reservation.seconds
            if late or setting.store.full or clock.nodes > params.MAX_NODES:
                if self._dispatcher:
                    self._dispatcher.finish()
                self._reservation.hold(0 if self._plain_only else tree.arcs_if_stopped())
                yield from self._polish()
                return
            hopeless = self._is_hopeless(root, tree)
            state.ranking_share = params.RANKING_SHARE_IF_HOPELESS if hopeless else params.RANKING_SHARE
            if state.explore(params.CHECKING_WORK_PER_ARC * tree.proof_arcs if hopeless else 0):
                if clock.remaining():
                    yield Stage.BRANCHING
                continue
            self._explorers.collect()
            if (
                setting.executor
                and not self._dispatcher
                and not (hopeless and self._explorers.active)
                and state.relaxation.work > params.WORK_BEFORE_DISPATCH
            ):
                from certsolve.solver.general.branching.dispatch import SubtreeDispatcher

                self._explorers.stop()
                self._dispatcher = SubtreeDispatcher(tree, state, root.start, setting.executor)
            if self._dispatcher:
                self._dispatcher.step()
            elif tree.open_nodes:
                tree.grow()
            if clock.remaining():
                yield Stage.BRANCHING

    def _regrow(self, tree: Tree, earlier: Proof) -> Iterator[int]:
        with contextlib.closing(regrow(tree, earlier, self.state.network, self._incumbent.cost)) as steps:
            for _ in steps if tree.open_nodes else ():
                self._account_for(tree)
                if self._clock.expired():
                    break
        yield Stage.BRANCHING

    def _account_for(self, tree: Tree) -> None:
        """Set time aside to check the tree. As it grows, a few of its leaves are checked now to learn the pace."""
        self._clock.nodes, self._nodes = self._clock.nodes + tree.nodes - self._nodes, tree.nodes
        if self._plain_only:
            return
        if (rehearse := self._setting.rehearse) and tree.proof_arcs > self._next_rehearsal:
            self._next_rehearsal = tree.proof_arcs * params.REHEARSAL_GROWTH
            least = tree.nodes * params.MIN_REHEARSED_ARCS // tree.proof_arcs
            arcs, sample = tree.latest(1 + max(least, tree.nodes // params.NODES_PER_REHEARSED))
            started = time.perf_counter()
            rehearse(sample)
            self._reservation.note_pace(arcs, time.perf_counter() - started)
        self._reservation.hold(tree.proof_arcs)

    def _polish(self) -> Iterator[int]:
        """The tree can grow no further. What time is left may yet improve the ranking."""
        while (
            not self._plain_only
            and self._clock.remaining() < math.inf
            and self.estimate() < self._incumbent.cost
        ):
            yield Stage.POLISHING
            work = max(params.POLISHING_WORK, params.POLISHING_WORK_PER_ARC * self.state.network.m)
            self._incumbent.explore(work, wide=True)
            self._explorers.collect()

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
        return min(self._incumbent.cost, max(self._plain.size, root, self._tree.bound if self._tree else 0))

    def proof(self) -> Proof:
        """It changes nothing, so that a checkpoint cannot steer the search."""
        network, root, tree = self.state.network, self.root, self._tree
        if self._plain_only and root:
            return [max(self._plain, root.exact.integer_part(), key=lambda p: p.size).as_step(network)]
        if root is None or self._plain.size >= self.estimate():
            return [self._plain.as_step(network)]
        if tree and not root.closes(self._incumbent.cost):
            cases = tree.proof()
            if len(cases) > 1 or cases.proves > root.exact.proves:  # the tree may have solved its root again
                return cases
        return [root.exact.cut_to(root.exact.proves).as_step(network)]
