"""The leaves of the tree as records of bytes, and splitting one.

Most records are the kernels' own, and a split is one call of native/src/branching.hpp. Two kinds are pickled
instead: a leaf whose cost has more digits than a double resolves, and so needs refinement, and one from an earlier
search, which has a packing and no solution yet.
"""

from __future__ import annotations

import pickle
import struct
import sys
from array import array
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from certsolve.solver import params
from certsolve.solver.core.component import Packing
from certsolve.solver.general.lp.bounding import NodeBound, scaled
from certsolve.solver.general.lp.exact import ExactPacking
from certsolve.solver.general.lp.relaxation import Solution
from certsolve.solver.general.network import Fixings, Network
from certsolve.solver.general.state import SearchState
from certsolve.solver.native import bindings
from certsolve.util.digraph import cycle_through

Fixed = tuple[int, ...]

_COMPILED, _PICKLED = b"c", b"p"
_HEADER = struct.Struct("=4qd")
"""The start of `LeafHeader` in native/src/leaves.hpp."""


class Leaf(NamedTuple):
    proves: int
    estimate: float
    """About where its bound would end, given time."""
    arcs: int
    record: bytes


class Growth(NamedTuple):
    """What became of a leaf: two children if there is an arc, which is strict, and otherwise one leaf in its place."""

    arc: int | None
    leaves: Sequence[Leaf]


def _compiled(records: bytes) -> list[Leaf]:
    leaves, at = [], 0
    while at < len(records):
        size, proves, arcs, _, estimate = _HEADER.unpack_from(records, at)
        leaves.append(Leaf(proves, estimate, arcs, _COMPILED + records[at : at + size]))
        at += size
    return leaves


def pickled(packing: ExactPacking, bound: NodeBound | None = None) -> Leaf:
    record = _PICKLED + pickle.dumps((packing, bound and bound.start))
    estimate = bound.objective_estimate if bound else packing.proves
    return Leaf(packing.proves, estimate, len(packing.cycles.arcs), record)


class Writer:
    """Turns a record into a step of a proof. It outlives the search, so it holds nothing of the kernels."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._vertices = array("i", network.members[network.tail].tolist())

    def step(self, record: bytes, target: int) -> Packing | bytes:
        """With no more than it needs to prove `target`."""
        if record[:1] == _COMPILED:
            return bindings.write_leaf(record[1:], target, self._vertices)
        packing: ExactPacking = pickle.loads(record[1:])[0]
        return packing.cut_to(target).as_step(self.network)


class Splitter:
    def __init__(self, state: SearchState, start: Solution) -> None:
        """A leaf that has no solution is solved from `start`."""
        self._state, self._start = state, start
        self._incumbent, self._network = state.incumbent, state.network

    def leaf_of(self, bound: NodeBound) -> Leaf:
        upper, kernels = self._incumbent.cost, self._incumbent.kernels
        if bound.closes(upper):
            return pickled(bound.exact.cut_to(upper))
        if kernels.exact and upper < params.RESOLUTION * params.CLOSING_TOLERANCE:
            found = bound.solution
            request = bindings.Request(penalty=found.penalty, objective_estimate=bound.objective_estimate)
            return _compiled(kernels.record(bound.fixings.fixed, found.flat, found.primal, request, upper))[0]
        return pickled(bound.exact, bound)

    def grow(self, fixed: Fixed, leaf: Leaf) -> Growth:
        """A better incumbent may close the leaf as it is."""
        state, incumbent, record = self._state, self._incumbent, leaf.record[1:]
        if leaf.record[:1] == _PICKLED:
            return self._grow_pickled(fixed, leaf, *pickle.loads(record))
        if state.may_round or not _HEADER.unpack_from(record)[3]:
            state.round_primal(np.asarray(incumbent.kernels.primal_of(record)))
        if leaf.proves >= incumbent.cost:
            return Growth(None, [leaf])
        arc, records = state.relaxation.split(fixed, record)
        return self._split(arc, _compiled(records))

    def _grow_pickled(
        self, fixed: Fixed, leaf: Leaf, packing: ExactPacking, start: Solution | None
    ) -> Growth:
        state, network, fixings = self._state, self._network, Fixings(self._network, fixed)
        if not fixings.unfixed.any():  # so its fixings are a ranking, whose cost its bound will reach
            self._incumbent.consider(network.order_keeping(~fixings.fixed_backward))
        if start is None:
            bound = state.bounder.bound(fixings, self._near(packing), params.RESUMED_NODE_EFFORT)
            solved = self.leaf_of(bound)
            return Growth(None, [solved]) if solved.proves >= leaf.proves else self.grow(fixed, solved)
        bound = state.bounder.bound(fixings, start, params.NODE_EFFORT)
        if not bound.closes(self._incumbent.cost):
            state.round_primal(bound.solution.primal, always=False)
        if leaf.proves >= self._incumbent.cost:
            return Growth(None, [leaf])
        if bound.closes(self._incumbent.cost):
            return Growth(None, [self.leaf_of(bound)])
        weights, unit = scaled(bound.weights, bound.target)
        arc = state.relaxation.choose(fixed, weights, bound.solution, bound.target / unit)
        return self._split(arc, [self._child((*fixed, side), bound) for side in (arc, arc + network.m)])

    def _split(self, arc: int, leaves: list[Leaf]) -> Growth:
        """A certificate has the strict case first."""
        network = self._network
        return Growth(arc, leaves) if network.strict[arc] else Growth(network.reverse(arc), leaves[::-1])

    def _child(self, fixed: Fixed, parent: NodeBound) -> Leaf:
        if cycle := contradiction(self._network, fixed):
            return pickled(ExactPacking.of([cycle], [self._incumbent.cost]))
        fixings = Fixings(self._network, fixed)
        return self.leaf_of(self._state.bounder.bound(fixings, parent.start, params.NODE_EFFORT))

    def _near(self, packing: ExactPacking) -> Solution:
        if not self._incumbent.kernels.exact or packing.denominator >= 2**sys.float_info.mant_dig:
            return self._start
        dual = packing.multiplicities.astype(float) / packing.denominator
        return Solution(self._start.primal, packing.cycles, dual)


def contradiction(network: Network, fixed: Fixed) -> list[int] | None:
    """A cycle of fixed and required arcs through the last fixed one. A node that has one is infeasible."""
    forward = [fixed[-1], *fixed[:-1], *range(2 * network.m, len(network.tail))]
    ends = list(zip(network.tail[forward].tolist(), network.head[forward].tolist(), strict=True))
    cycle = cycle_through(ends, network.strict[forward].tolist())
    return cycle and network.led([forward[i] for i in cycle])
