"""A lower bound by decomposition, into disjoint regions of a long, thin graph.

Where the relaxation falls short a little in many places, one tree must multiply their nodes. Regions each get
a tree of their own, and their bounds add up, at the price of the cycles that cross between them. They are
found by agglomerative clustering, two at a time along the arcs that the root's dual solution loads most, and
are solved from the smallest up. Unlike in Lagrangian decomposition, crossing cycles are dropped and not
priced, because the parts of a certificate share no vertex.

What is lost depends on just where the cuts fall. So a region that takes long is given up, and the clustering starts
again with noise in it. The allowances follow Luby, Sinclair and Zuckerman's sequence for restarts.
"""

from __future__ import annotations

import heapq
import itertools
import random
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Until
from certsolve.solver.core.component import Component, Part, Search
from certsolve.solver.core.margins import split_margins
from certsolve.solver.core.stages import Stage, in_turn
from certsolve.solver.general.lp.bounding import NodeBound
from certsolve.solver.general.network import Network


@dataclass(eq=False)
class _Region:
    vertices: list[int]
    halves: tuple[_Region, ...] = ()
    searches: list[Search] = field(default_factory=list)
    clock: Clock | None = None
    """Its own, since the time that its trees set aside is needed only if they end up in the proof."""

    def best(self) -> tuple[int, list[_Region]]:
        """The bound, and the regions whose searches give it: this one, or some within its halves."""
        own = sum(search.bounds()[0] for search in self.searches)
        halves = [half.best() for half in self.halves if len(half.vertices) >= params.MIN_REGION]
        apart = sum(bound for bound, _ in halves)
        return (own, [self]) if own > apart else (apart, [one for _, some in halves for one in some])


def may_have_regions(component: Component) -> bool:
    n = component.size
    fits = params.TESTED_REGIONS * params.MIN_REGION <= n <= params.REGIONS_MAX_VERTICES
    return not component.required and fits and len(component.arcs) <= params.REGIONS_ARCS_PER_VERTEX * n


class Regions:
    def __init__(
        self,
        network: Network,
        root: NodeBound,
        upper: int,
        clock: Clock,
        search: Callable[[Component, Clock], Search],
    ) -> None:
        self._component, self._clock, self._search = network.component, clock, search
        self._network, self._root, self._reserved = network, root, 0.0
        self._merged = _merge(network, root, 0)
        self._earlier: tuple[int, list[_Region]] = 0, []
        region = np.zeros(network.n, int)
        for i, large in enumerate(_largest(self._merged[-1], params.TESTED_REGIONS)):
            region[large.vertices] = i
        crossing = root.solution.cycles.total((region[network.tail] != region[network.head]).astype(int)) > 0
        loss = float(root.solution.dual[crossing].sum()) * root.unit
        self.worthwhile = loss < params.MAX_CROSSING_LOSS * (upper - root.lower_bound)

    def steps(self) -> Iterator[int]:
        """They end only when the time left would not check a larger proof."""
        run = allowance = 1
        for seed in itertools.count(1):
            given_up = set[_Region]()
            for region in sorted(self._merged[:-1], key=lambda region: len(region.vertices)):
                if not given_up.isdisjoint(region.halves):
                    given_up.add(region)
                elif len(region.vertices) >= params.MIN_REGION:
                    clock = region.clock = Until(self._clock, lambda: False)
                    region.searches = [self._search(piece, clock) for piece in self._pieces(region.vertices)]
                    for step, stage in enumerate(in_turn(region.searches)):
                        if stage == Stage.POLISHING:
                            return self._reserve()
                        if step > allowance * params.REGION_ALLOWANCE + len(region.searches):
                            given_up.add(region)
                            break
                        yield Stage.BRANCHING
                    for search in region.searches:
                        search.finish()
                    self._reserve()
            self._earlier, self._merged = self._best(), _merge(self._network, self._root, seed)
            run, allowance = (run + 1, 1) if run & -run == allowance else (run, 2 * allowance)
            yield Stage.BRANCHING
        return None

    def _best(self) -> tuple[int, list[_Region]]:
        return max(self._earlier, self._merged[-1].best(), key=itemgetter(0))

    def _reserve(self) -> None:
        needed = sum(region.clock.reserved for region in self._best()[1] if region.clock)
        self._clock.reserved, self._reserved = self._clock.reserved + needed - self._reserved, needed

    def _pieces(self, vertices: list[int]) -> list[Component]:
        whole, local = self._component, {v: i for i, v in enumerate(vertices)}
        arcs = [(local[u], local[v], w) for u, v, w in whole.arcs if u in local and v in local]
        pieces = split_margins(len(vertices), arcs, []).components
        return [
            Component([whole.members[vertices[v]] for v in piece.members], piece.arcs) for piece in pieces
        ]

    def bound(self) -> int:
        return self._best()[0]

    def parts(self) -> list[Part]:
        regions = self._best()[1]
        return [part for region in regions for search in region.searches for part in search.parts()]


def _merge(network: Network, root: NodeBound, seed: int) -> list[_Region]:
    """Every region that arises, the whole last. The smallest joins the neighbour that it is closest to."""
    load = root.solution.cycles.load(root.solution.dual, len(network.tail))[: network.m]
    links: list[defaultdict[int, float]] = [defaultdict(float) for _ in range(network.n)]
    strengths = load + params.LINK_PER_MEAN_LOAD * load.mean() + params.LINK_EPSILON
    if seed:
        strengths *= 1 + np.frombuffer(random.Random(seed).randbytes(network.m), np.uint8) * params.LINK_NOISE
    for (u, v, _), strength in zip(network.component.arcs, strengths.tolist(), strict=True):
        links[u][v] = links[v][u] = strength
    regions = [_Region([v]) for v in range(network.n)]
    queue = [(1, v) for v in range(network.n)]
    while queue:
        _, one = heapq.heappop(queue)
        if not links[one]:
            continue
        other = max(links[one], key=lambda r: links[one][r] / len(regions[r].vertices))
        joined, new = defaultdict[int, float](float), len(regions)
        for half in (one, other):
            for r, strength in links[half].items():
                if r not in (one, other):
                    joined[r] += strength
                    links[r][new] += links[r].pop(half)
            links[half].clear()
        links.append(joined)
        regions.append(
            _Region(regions[one].vertices + regions[other].vertices, (regions[one], regions[other]))
        )
        heapq.heappush(queue, (len(regions[new].vertices), new))
    return regions


def _largest(whole: _Region, count: int) -> list[_Region]:
    regions = [whole]
    while len(regions) < count:
        regions.sort(key=lambda region: len(region.vertices))
        regions += regions.pop().halves
    return regions
