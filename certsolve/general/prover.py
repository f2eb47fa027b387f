"""Proving a component's ranking where the first packing fell short: the root, the tree, and a plain packing."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from certsolve.engine.clock import Clock
from certsolve.engine.component import Packing, Proof, Wanted
from certsolve.engine.stages import PROOF_LIMIT, Stage
from certsolve.general import flows
from certsolve.general.bounding import Bound, Bounder
from certsolve.general.diving import TIGHT, dive
from certsolve.general.exact import EMPTY, Leaf
from certsolve.general.incumbent import Incumbent
from certsolve.general.network import Case, Floats, Network, Solution
from certsolve.general.simplex import Simplex
from certsolve.general.tree import Tree

_SIMPLEX_PATIENCE = 1_000_000
"""Work after which a dense component's tree is worth the loading of compiled code."""


class Prover:
    def __init__(self, best: Incumbent, clock: Clock, wanted: Wanted) -> None:
        network = Network(best.component)
        self.network, self.best, self._clock, self._plain_only = network, best, clock, wanted == "packing"
        self._prefer_plain = wanted != "quick"
        self.plain: Leaf = EMPTY
        self._root: Bound | None = None
        self._tree: Tree | None = None
        self._estimate = 0
        self._searched = self._reserved = 0
        simplex = Simplex(network, clock, self._report)
        self._bounder = Bounder(network, simplex, clock, lambda: best.cost, self._suggest)

    def use_compiled_code(self) -> None:
        from certsolve.general.compiled import DenseSearch
        from certsolve.general.firstorder import FirstOrder

        self.best.compiled = DenseSearch(self.network, self._clock)
        self._bounder.relaxation = FirstOrder(self.network, self._clock, self._report)
        self._bounder.relaxation.guide(self.best.order)
        self._searched = 0

    def steps(self, first: Packing, await_kernels: Callable[[], bool] | None) -> Iterator[int]:
        """Start from a packing. `await_kernels` is given if the first-order method may take over."""
        if self.best.compiled:
            self.best.search(4 * self.network.m)
        if self._clock.expired():
            return
        self._solve_root(first)
        if self._plain_only:
            yield Stage.PLAIN
            self._find_plain()
        if self.plain.size < self.best.cost:
            yield from self._branch(await_kernels)
        if self._prefer_plain:
            yield Stage.PLAIN
            self._find_plain()

    def _report(self, solution: Solution) -> None:
        """Should time run out now, this solution would have to be made exact and checked."""
        if (arcs := 3 * len(solution.cycles.arcs) // 2) > self._reserved:
            self._clock.reserve_for(arcs - self._reserved)
            self._reserved = arcs
        if self._root is None and self.best.cost < 2**17:
            self._estimate = max(self._estimate, min(self.best.cost, math.ceil(solution.bound - 1e-4)))

    def _suggest(self, upset: Floats, always: bool = True) -> None:
        """Search near a fractional solution: always if it is whole, and else with a tenth of the work."""
        spare = self._bounder.relaxation.work // 10 - self._searched
        cost = 3 * self.network.m
        if always or spare > 2 * cost or np.abs(upset - 0.5).min() > 0.49:
            before, work = self.best.cost, max(0, spare - cost)
            self.best.search_near(upset.tolist(), work)
            self._searched += work + cost
            if self.best.cost < before:
                self._bounder.relaxation.guide(self.best.order)

    def _solve_root(self, first: Packing) -> None:
        network, best = self.network, self.best
        self._bounder.relaxation.guide(best.order)
        start = Solution(np.zeros(network.m), network.along(first.cycles), np.zeros(len(first.cycles)), 0.0)
        for effort in (1, 2, 4):
            root = self._bounder.bound(Case(network), start, effort)
            if self._root is None or root.value >= self._root.value or root.closes(best.cost):
                self._root = root
            if not root.closes(best.cost):
                self._suggest(root.solution.upset)
            if root.closes(best.cost) or self._clock.expired():
                return
            start = root.start

    def _branch(self, await_kernels: Callable[[], bool] | None) -> Iterator[int]:
        assert self._root is not None
        clock = self._clock
        tree = self._tree = Tree(
            self._bounder, self._root, lambda: self.best.cost, lambda x: self._suggest(x, False)
        )
        leave = clock.remaining() / 2 if self._plain_only else 0
        while not tree.finished and not self._root.closes(self.best.cost):
            yield Stage.CASES
            in_time = clock.remaining() > leave if self._plain_only else clock.can_check(tree.closed_arcs)
            if not in_time or tree.closed_arcs > PROOF_LIMIT:
                yield from self._search_to_the_end()
                return
            if await_kernels and not self.best.compiled and self._bounder.relaxation.work > _SIMPLEX_PATIENCE:
                if not await_kernels():
                    return
                self.use_compiled_code()
            tree.grow()
        if not self._plain_only:
            clock.reserve_for(tree.closed_arcs)

    def _search_to_the_end(self) -> Iterator[int]:
        """The whole proof could not be checked in time. What time is left may yet improve the ranking."""
        while (
            not self._plain_only and self._clock.remaining() < math.inf and self.estimate() < self.best.cost
        ):
            self.best.search(100_000)
            yield Stage.LAST

    def _find_plain(self) -> None:
        """Try ever dearer ways to a plain packing as large as the ranking's cost."""
        root, network, upper, clock = self._root, self.network, self.best.cost, self._clock
        assert root is not None
        if self.plain.size >= upper or not (self._plain_only or root.closes(upper)):
            return
        if root.leaf.denominator == 1 and self._keep(root.leaf):
            return
        work = math.inf if self._plain_only else max(200_000, self._bounder.relaxation.work)
        if root.closes(upper):
            root = self._bounder.bound(root.case, root.start, effort=2, short=TIGHT)
        tight = not root.falls_short(upper, 10 * TIGHT)
        if not tight and not self._plain_only:
            return
        if tight and self.best.compiled and upper < 2**50:
            from certsolve.general.compiled import route

            if self._keep(
                route(network, self.best.order, root.leaf, clock, int(min(work, 3_000_000))) or EMPTY
            ):
                return
        if self._keep(dive(self._bounder, root, upper, clock, work, self._plain_only)):
            return
        kept = root.leaf.whole_part(margin=100)
        left = kept.left_of(network.weights, network)
        columns, nodes = (300_000, 2**30) if self._plain_only else (4_000, 200)
        most = min(upper, root.estimate) - kept.size
        wanted = [range(most, most + 1)] if tight else []
        if self._plain_only:
            wanted.append(range(max(1, self.plain.size + 1 - kept.size), most + (not tight)))
        for sizes in wanted:
            if sizes and most < 10**7 and not clock.expired():
                if self._keep(
                    kept + flows.best_packing(network, self.best.order, left, sizes, clock, columns, nodes)
                ):
                    return

    def _keep(self, packing: Leaf) -> bool:
        if packing.size > self.plain.size:
            self.plain = packing
        return self.plain.size >= self.best.cost

    def estimate(self) -> int:
        if self._plain_only:
            return self.plain.size
        root = self._root.estimate if self._root else self._estimate
        return min(self.best.cost, max(self.plain.size, root, self._tree.estimate() if self._tree else 0))

    def proof(self) -> Proof:
        if self._plain_only and self._root:
            self._keep(self._root.leaf.whole_part())
        if self._plain_only or self._root is None or self.plain.size >= self.estimate():
            return [self.plain.packing(self.network)]
        if self._tree is None or self._root.closes(self.best.cost):
            return [self._root.leaf.cut_to(self._root.leaf.proves).packing(self.network)]
        return self._tree.proof(whole=self._tree.finished)
