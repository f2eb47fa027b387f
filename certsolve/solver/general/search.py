"""The general engine's course on one component: heuristics, then branch and bound, with regions beside it.

An easy component is settled by the heuristics, before NumPy is even imported.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Component, Packing, Part, proved_in
from certsolve.solver.core.setting import Setting, WarmStart
from certsolve.solver.core.stages import Stage
from certsolve.solver.general.explorers import Explorers
from certsolve.solver.general.incumbent import Incumbent
from certsolve.solver.native.bindings import FlatPacking

if TYPE_CHECKING:
    from certsolve.solver.general.branch_and_bound import BranchAndBound
    from certsolve.solver.general.regions import Regions


class GeneralSearch:
    engine = "general"

    def __init__(
        self, component: Component, setting: Setting, warm_start: WarmStart | None = None, whole: bool = True
    ) -> None:
        """Only a `whole` component is cut into regions."""
        self.component, self._setting, self._whole = component, setting, whole
        self._incumbent = Incumbent(component, setting.clock, warm_start.order if warm_start else None)
        self._explorers = Explorers(self._incumbent, setting.clock)
        self._earlier_tree = max(warm_start.proofs, key=len, default=None) if warm_start else None
        self._first: FlatPacking | None = None
        self._first_size = 0
        self._bnb: BranchAndBound | None = None
        self._regions: Regions | None = None

    @property
    def order(self) -> list[int]:
        return self._incumbent.order

    def bounds(self) -> tuple[int, int]:
        by_tree = self._bnb.estimate() if self._bnb else 0
        by_regions = self._regions.bound() if self._regions else 0
        return max(self._first_size, by_tree, by_regions), self._incumbent.cost

    def steps(self) -> Iterator[int]:
        try:
            yield from self._steps()
        finally:
            self._explorers.stop()
        self._incumbent.kernels.release_memory()

    def _steps(self) -> Iterator[int]:
        first = self._start()
        if self._first_size == self._incumbent.cost:
            return
        yield Stage.ROOT
        from certsolve.solver.general.branch_and_bound import BranchAndBound

        bnb = self._bnb = BranchAndBound(self._incumbent, self._setting, self._explorers)
        regional: Iterator[int] | None = None
        for stage in bnb.steps(first, self._earlier_tree):
            yield stage
            if (
                stage == Stage.BRANCHING
                and bnb.state.relaxation.work + bnb.state.work_elsewhere > params.WORK_BEFORE_REGIONS
            ):
                regional = regional or self._regional_steps(bnb)
                ahead = self._regions and self._regions.bound() > bnb.estimate()
                yield from islice(regional, params.REGION_STEPS_IF_AHEAD if ahead else params.REGION_STEPS)
                if self._regions and self._regions.bound() >= self._incumbent.cost:
                    return

    def _start(self) -> FlatPacking:
        """A ranking by local search, and a plain packing by shortest paths."""
        incumbent, arcs = self._incumbent, len(self.component.arcs)
        incumbent.search(0)
        extra = params.SMALL_SEARCH_WORK_PER_ARC * min(arcs, params.SMALL_SEARCH_ARCS)
        incumbent.search_near(None, params.FIRST_SEARCH_WORK_PER_ARC * arcs + extra)
        if self._whole and self._setting.threads > 1 and arcs >= params.THREAD_MIN_ARCS:
            self._explorers.start(self._setting.threads - 1)
        work = min(params.MAX_GREEDY_WORK, params.GREEDY_WORK + params.GREEDY_WORK_PER_ARC * arcs)
        first = self._keep(incumbent.kernels.pack_greedily(incumbent.order, work))
        large = params.LARGE_SPARSE_ARCS < arcs < self.component.size**2 // params.LARGE_SPARSE_CELLS_PER_ARC
        if large and not self._explorers.active and self._first_size < incumbent.cost:
            incumbent.search(params.LARGE_SPARSE_WORK_PER_ARC * arcs, diversify=True)
        close = 100 * (self._first_size + 1) >= params.FIRST_ROUTING_PERCENT * incumbent.cost
        if incumbent.kernels.exact and close and self._first_size < incumbent.cost:
            self._keep(incumbent.kernels.route(incumbent.order, first, params.FIRST_ROUTING_WORK))
            if incumbent.cost == self._first_size + 1 and arcs <= params.SECOND_SEARCH_MAX_ARCS:
                incumbent.search_near(self._suggested_by(first), extra)
        return first

    def _suggested_by(self, packing: FlatPacking) -> array[float]:
        """A primal solution, in which each cycle spreads one upset over those of its arcs that are full."""
        left, primal = (
            [float(w) for _, _, w in self.component.arcs],
            array("d", [0]) * len(self.component.arcs),
        )
        cycles = [
            [a for a in packing.arcs[begin:end] if a < len(left)] for begin, end in pairwise(packing.start)
        ]
        for cycle, times in zip(cycles, packing.dual, strict=True):
            for arc in cycle:
                left[arc] -= times
        for cycle in cycles:
            for arc in (full := [arc for arc in cycle if left[arc] <= 0]):
                primal[arc] = max(primal[arc], 1 / len(full))
        return primal

    def _regional_steps(self, bnb: BranchAndBound) -> Iterator[int]:
        from certsolve.solver.general.regions import Regions, may_have_regions

        if (
            bnb.root
            and self._whole
            and not self.component.ties
            and self._setting.wanted != "packing"
            and may_have_regions(self.component)
        ):

            def search(piece: Component, clock: Clock) -> GeneralSearch:
                return GeneralSearch(piece, replace(self._setting, clock=clock, wanted="quick"), whole=False)

            regions = Regions(bnb.state.network, bnb.root, self._incumbent.cost, self._setting.clock, search)
            if regions.worthwhile:
                self._regions = regions
                yield from regions.steps()

    def finish(self) -> None:
        self._explorers.stop()
        if self._bnb:
            self._bnb.finish()
        self._incumbent.kernels.release_memory()

    def _keep(self, packing: FlatPacking) -> FlatPacking:
        size = int(sum(packing.dual)) if self._incumbent.kernels.exact else sum(self._refilled(packing))
        if size > self._first_size:
            self._first, self._first_size = packing, size
        return packing

    def _refilled(self, packing: FlatPacking) -> list[int]:
        """The kernels saw rounded weights. Give each of their cycles in turn all that the true ones have left."""
        left, multiplicities = [w for _, _, w in self.component.arcs], []
        for begin, end in pairwise(packing.start):
            weighted = [arc for arc in packing.arcs[begin:end] if arc < len(left)]
            multiplicities.append(min(left[arc] for arc in weighted))
            for arc in weighted:
                left[arc] -= multiplicities[-1]
        return multiplicities

    def _first_packing(self) -> Packing:
        packing, first, kernels = Packing(), self._first, self._incumbent.kernels
        if first:
            m, members = len(self.component.arcs), self.component.members
            vertices = [members[kernels.tails[arc if arc < m else arc - m]] for arc in first.arcs]
            multiplicities = map(int, first.dual) if kernels.exact else self._refilled(first)
            for (begin, end), times in zip(pairwise(first.start), multiplicities, strict=True):
                if times:
                    packing.add(vertices[begin:end], times)
        return packing.merged() if self.component.ties else packing

    def parts(self) -> list[Part]:
        members, bnb = self.component.members, self._bnb
        if self._regions and bnb and self._regions.bound() > bnb.estimate():
            found = self._regions.parts()
        else:
            found = [Part(members, bnb.proof())] if bnb else []
        return found if proved_in(found) > self._first_size else [Part(members, [self._first_packing()])]
