"""Choosing among rankings of the same cost. It is no part of any proof, and the ranking is certified afterwards.

A preferred order is given as levels: for each vertex a number below n, the least for the best, with ties.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from functools import cached_property
from operator import itemgetter

from certsolve.solver import params
from certsolve.solver.core.component import Arc, Pair, cost_of
from certsolve.solver.native import bindings

_SUM_BITS = 61
_PRIME = 2**37 - 25
"""Weights too large for the kernel go to it as residues of this, whose sums still fit."""


class TieBreak:
    def __init__(self, n: int, arcs: Sequence[Arc], required: Sequence[Pair] = ()) -> None:
        self._n, self._arcs = n, arcs
        both = [*arcs, *required] if required else arcs
        self._tails, self._heads = (array("i", list(map(itemgetter(end), both))) for end in (0, 1))
        self._weights = list(map(itemgetter(2), arcs))
        self.settled = True
        """Whether the last call of `closer` left no single move."""

    def strengths(self, unit: int) -> array[int]:
        """The levels of a Bradley-Terry fit, in which each vertex has a virtual win and loss that weigh `unit`."""
        m = len(self._arcs)
        budget = params.STRENGTH_WORK + params.STRENGTH_WORK_PER_ARC * (m + self._n)
        weights = array("d", self._weights)
        weights.append(unit)
        return bindings.fit_strengths(self._n, self._tails[:m], self._heads[:m], weights, budget)

    @cached_property
    def _residues(self) -> tuple[array[int], int]:
        if sum(self._weights).bit_length() <= _SUM_BITS:
            return array("q", self._weights), 0
        return array("q", [w and (w % _PRIME or _PRIME) for w in self._weights]), _PRIME

    def closer(
        self,
        ranking: Sequence[int],
        level: Sequence[int],
        keep_settled: bool = False,
        most_work: float = math.inf,
    ) -> list[int]:
        """A ranking that costs no more, and reverses as few pairs of `level` as single moves can make it.

        A small one gets closer than that, unless it has no such move to begin with and `keep_settled` is given.
        """
        n, m, order, (weights, modulus) = self._n, len(self._arcs), array("i", ranking), self._residues
        budget = (
            params.TIE_BREAK_WORK + params.TIE_BREAK_WORK_PER_ARC * m + params.TIE_BREAK_WORK_PER_VERTEX * n
        )
        budget = int(min(budget, most_work))
        more = min(params.TIE_SEARCH_WORK_PER_CELL * n * n, params.TIE_SEARCH_WORK)
        more = more if 2 < n <= params.TIE_SEARCH_VERTICES else 0
        graph = n, m, self._tails, self._heads, weights, modulus
        self.settled = bindings.approach_order(*graph, array("i", level), order, budget, more, keep_settled)
        if modulus and cost_of(order, self._arcs) > cost_of(ranking, self._arcs):  # a residue of 0 misled it
            return list(ranking)
        return order.tolist()
