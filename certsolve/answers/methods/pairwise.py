"""The methods that settle each pair, and so give a partial order. A vertex's level is the longest chain above it.

Sources: Schulze, A new monotonic, clone-independent, reversal symmetric, and Condorcet-consistent single-winner
election method (2011), and Tideman, Independence of clones as a criterion for voting rules (1987).
"""

from __future__ import annotations

from collections.abc import Sequence

from certsolve.answers.methods.scores import borda, margins_of
from certsolve.model.instance import Instance
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.util.digraph import topological_order


def _depths(successors: Sequence[Sequence[int]]) -> list[int]:
    depth = [0] * len(successors)
    for u in topological_order(successors, range(len(successors))):
        for v in successors[u]:
            depth[v] = max(depth[v], depth[u] + 1)
    return depth


def schulze(instance: Instance, clock: Clock) -> list[int] | None:
    """Floyd and Warshall's widest paths. Only the order of the margins matters, so their ranks stand for them."""
    import numpy as np

    if (n := len(instance.vertices)) > params.MOST_PAIRWISE_NAMES:
        return None
    margins, strength = margins_of(instance), np.zeros((n, n), np.int32)
    rank = {margin: i for i, margin in enumerate(sorted({margin for _, _, margin in margins}), 1)}
    for u, v, margin in margins:
        strength[u, v] = rank[margin]
    for via in range(n):
        clock.check()
        np.maximum(strength, np.minimum(strength[:, via, None], strength[via]), out=strength)
    return _depths([np.flatnonzero(row).tolist() for row in strength > strength.T])


def ranked_pairs(instance: Instance, clock: Clock) -> list[int] | None:
    """Each vertex has a bit for all that are locked below it. The order of one winner's equal margins is no matter."""
    if (n := len(instance.vertices)) > params.MOST_PAIRWISE_NAMES:
        return None
    below, score, locked = [1 << v for v in range(n)], borda(instance), [list[int]() for _ in range(n)]
    for u, v, _ in sorted(margins_of(instance), key=lambda arc: (-arc[2], score[arc[0]], arc[0])):
        if not (below[v] >> u & 1 or below[u] >> v & 1):
            clock.check()
            locked[u].append(v)
            winner, gained = 1 << u, below[v]
            below = [own | gained if own & winner else own for own in below]
    return _depths(locked)
