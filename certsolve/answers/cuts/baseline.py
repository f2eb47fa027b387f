"""An earlier certificate of cuts, and what has changed since."""

from __future__ import annotations

import os
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from certsolve.answers.cuts.tangles import tangles_of
from certsolve.certificates import cutting
from certsolve.certificates.check import Checkable, judge
from certsolve.certificates.cutting import Graph, Terms
from certsolve.errors import CertificateError, InputError
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair
from certsolve.util.paths import Paths
from certsolve.util.signals import stopping_at_once
from certsolve.util.text import Exact

_ANEW = "Write a new one with certsolve cut -o, and the options that you give now."


class Baseline(NamedTuple):
    upper_bound: Exact
    terms: Terms
    graph: Graph
    cuts: list[Pair]
    optimal: bool

    def cuts_in(self, graph: Graph) -> set[Pair]:
        """On a later graph's vertices."""
        index, names = {name: v for v, name in enumerate(graph.names)}, self.graph.names
        named = ((names[u], names[v]) for u, v in self.cuts)
        return {(index[u], index[v]) for u, v in named if u in index and v in index}

    def preferred(self, graph: Graph) -> set[Pair]:
        """As arcs of the instance that is solved."""
        cuts = self.cuts_in(graph)
        return {(2 * v, 2 * v + 1) for v, _ in cuts} if graph.vertices else cuts

    def doubts(self, terms: Terms, graph: Graph) -> list[str]:
        found = ["The baseline's cuts were not proven least, so it may let new cycles pass."] * (
            not self.optimal
        )
        if self.terms.as_step() != terms.as_step():
            found.append("The baseline was made with other rules of what to keep or exclude.")
        if graph.names and self.graph.names and {*graph.names}.isdisjoint(self.graph.names):
            found.append("The baseline has none of these names, so it may be about another graph.")
        return found


def load_baseline(given: Checkable, terms: Terms) -> Baseline:
    file = os.fsdecode(given) if isinstance(given, str | os.PathLike) else None
    try:
        with stopping_at_once():
            certificate = outline(verdict := judge(given, keep=False))
        if (graph := cutting.graph_of(certificate)) is None:
            raise InputError("this baseline is no certificate of cuts", _ANEW, file)
        own = Terms.from_step(cutting.step_of(certificate))
    except CertificateError as error:
        raise InputError(f"this baseline is rejected ({error})", _ANEW, file) from None
    if own.vertices != terms.vertices:
        raise InputError(
            f"this baseline was made {'with' if own.vertices else 'without'} --vertices", _ANEW, file
        )
    if own.fold != terms.fold:
        raise InputError(
            f"this baseline was {f'folded to {own.fold}' if own.fold else 'not folded'}", _ANEW, file
        )
    return Baseline(verdict.upper_bound, own, graph, cutting.cuts_in(certificate, graph), verdict.optimal)


class Comparison(NamedTuple):
    upper_bound: Exact
    """The baseline's."""
    blame: dict[Pair, list[int]]
    """Each arc with a cycle through it, if there was time for one."""


def compare(
    baseline: Baseline, graph: Graph, cuts: Sequence[Pair], is_worse: bool, clock: Clock
) -> Comparison:
    """The baseline's cuts broke all the old cycles. So each that they leave now runs through a new dependency.

    A cut may also have grown, as where a new import stands behind one between folded names.
    """
    if not is_worse:
        return Comparison(baseline.upper_bound, {})
    old, names, n = baseline.graph, graph.names, len(graph.names)
    before = {(old.names[u], old.names[v]): Fraction(w, old.scale) for u, v, w in old.arcs}
    known = baseline.cuts_in(graph)
    gone = {v for v, _ in known} if graph.vertices else set()
    left = [(u, v) for u, v, _ in graph.arcs if (u, v) not in known and u not in gone and v not in gone]
    part = {v: i for i, tangle in enumerate(tangles_of(n, left)) for v in tangle}
    blamed = [
        (u, v) for u, v in left if (names[u], names[v]) not in before and part.get(u, -1) == part.get(v)
    ]
    heavy = set() if graph.vertices else known.union(cuts)
    grown = [
        (u, v)
        for u, v, w in graph.arcs
        if (u, v) in heavy and Fraction(w, graph.scale) > before.get((names[u], names[v]), w)
    ]
    blame = dict[Pair, list[int]]()
    for pairs, paths in ((blamed, Paths(n, left)), (grown, Paths(n, graph.arcs if grown else ()))):
        for pair in pairs:
            has_time = paths.steps <= params.CYCLE_STEPS or not clock.expired()
            blame[pair] = (paths.cycle_closed_by(*pair) if has_time else None) or []
    return Comparison(baseline.upper_bound, dict(sorted(blame.items())))
