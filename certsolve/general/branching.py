"""Choosing the arc to split a case on.

Pseudo-costs remember how much each arc raised the bound in either direction. An arc without a
history gets a quick look first. This is Achterberg, Koch and Martin's reliability branching.
"""

from __future__ import annotations

import numpy as np

from certsolve.general.bounding import Bound, Bounder
from certsolve.general.network import Case

_CANDIDATES = 8


class Brancher:
    def __init__(self, bounder: Bounder) -> None:
        self._bounder, self._network = bounder, bounder.network
        m = self._network.m
        self._gain, self._count = np.zeros(2 * m), np.zeros(2 * m)
        weights = self._network.weights.astype(float)
        self._prior = np.tile(np.sqrt(weights / weights.max()), 2)

    def learn(self, parent: Bound, arc: int, child: Bound) -> None:
        """Record what assuming `arc` did to the bound."""
        share = parent.solution.upset[arc % self._network.m]
        moved = share if arc < self._network.m else 1 - share
        self._gain[arc] += max(0.0, child.value - parent.value) / max(moved, 0.05)
        self._count[arc] += 1

    def choose(self, parent: Bound, upper: int) -> int:
        """An open arc. The case must have one."""
        m, share = self._network.m, parent.solution.upset
        doubt = np.where(parent.case.open, np.minimum(share, 1 - share), -1)
        if doubt.max() < 1e-4:
            return int(np.argmax(np.where(parent.case.open, self._prior[:m] + share, -1)))
        arcs = np.flatnonzero(doubt >= min(0.1, doubt.max() / 2))
        best_first = arcs[np.argsort(-self._scores(arcs, share[arcs]), kind="stable")[:_CANDIDATES]]
        for arc in best_first.tolist():
            for side in (arc, arc + m):
                if not self._count[side]:
                    if self._bounder.clock.expired():
                        return int(arc)
                    case = Case(self._network, (*parent.case.assumed, side))
                    self.learn(parent, side, self._bounder.bound(case, parent.start, effort=0))
        return int(best_first[np.argmax(self._scores(best_first, share[best_first]))])

    def _scores(self, arcs: np.ndarray, share: np.ndarray) -> np.ndarray:
        seen = self._count > 0
        rate = self._gain / np.maximum(self._count, 1)
        typical = rate[seen].sum() / self._prior[seen].sum() if rate.any() else 1.0
        rate = np.where(seen, rate, typical * self._prior) / typical
        down, up = rate[arcs] * share, rate[arcs + self._network.m] * (1 - share)
        return np.asarray(np.maximum(down, 1e-9) * np.maximum(up, 1e-9))
