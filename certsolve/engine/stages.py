"""Sharing the time limit between components, and leaving enough of it to check the proof."""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from enum import IntEnum

from certsolve.engine.clock import Clock
from certsolve.engine.component import Search

PROOF_LIMIT = 40_000_000
"""Arcs in one component's proof, past which it would not fit in memory."""


class Stage(IntEnum):
    """Every component gets through one stage before any starts the next, so a hard one starves none."""

    FIRST = 0
    ROOT = 1
    CASES = 2
    PLAIN = 3
    LAST = 4


def run(searches: Sequence[Search], clock: Clock) -> None:
    """Within a stage, take turns, the smallest component first."""
    steps = [search.steps() for search in searches]
    queue = sorted((0, 0, len(search.component.arcs), i) for i, search in enumerate(searches))
    while queue and not clock.expired():
        _, turns, size, i = heapq.heappop(queue)
        stage = next(steps[i], None)
        if stage is not None:
            heapq.heappush(queue, (stage, turns + 1, size, i))
