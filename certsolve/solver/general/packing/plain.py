"""Ever dearer ways to a plain packing as large as the incumbent's cost, which a person can check by hand."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from certsolve.solver import params
from certsolve.solver.general.lp.bounding import NodeBound
from certsolve.solver.general.lp.exact import ExactPacking
from certsolve.solver.general.network import Cycles
from certsolve.solver.general.packing.diving import dive
from certsolve.solver.general.state import SearchState
from certsolve.util import system


def plain_packings(state: SearchState, root: NodeBound, known: int, insist: bool) -> Iterator[ExactPacking]:
    """Unless we `insist`, spend a part of what the proof took so far, and only where it may succeed."""
    incumbent, upper = state.incumbent, state.incumbent.cost
    if root.exact.denominator == 1:
        yield root.exact
    share = state.relaxation.work // params.PLAIN_WORK_DIVISOR
    work = math.inf if insist else max(params.MIN_PLAIN_WORK, share)
    if root.closes(upper):
        root = state.bounder.bound(
            root.fixings, root.start, params.TIGHT_EFFORT, tolerance=params.TIGHT_TOLERANCE
        )
    tight = not root.falls_short(upper, params.HOPELESS_SHORTFALL)
    if tight and incumbent.kernels.exact:
        budget = int(min(work, params.MAX_ROUTING_WORK))
        found = incumbent.kernels.route(incumbent.order, root.start.flat, budget)
        yield ExactPacking(Cycles.of_flat(found), np.asarray(found.dual).astype(np.int64))
    if tight or insist:
        yield (dived := dive(state.bounder, root, upper, state.clock, work, insist))
        possible = not (incumbent.component.ties or system.BROWSER)
        if possible and (insist or state.network.m <= params.MIP_MAX_ARCS):
            yield from _by_integer_program(state, root, max(known, dived.size), tight, insist)


def _by_integer_program(
    state: SearchState, root: NodeBound, known: int, tight: bool, insist: bool
) -> Iterator[ExactPacking]:
    from certsolve.solver.general.packing.integer_program import best_packing

    network, kept = state.network, root.exact.integer_part(params.MIP_MARGIN)
    left = kept.left_of(network.weights, network)
    columns, nodes = params.MIP_LIMITS_PLAIN_ONLY if insist else params.MIP_LIMITS
    most = min(state.incumbent.cost, root.lower_bound) - kept.size
    wanted = [range(most, most + 1)] if tight else []
    if insist:
        wanted.append(range(max(1, known + 1 - kept.size), most + (not tight)))
    for sizes in wanted:
        if sizes and most < params.MIP_MAX_SIZE and not state.clock.expired():
            yield kept + best_packing(
                network, state.incumbent.order, left, sizes, state.clock, columns, nodes
            )
