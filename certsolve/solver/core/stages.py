"""Sharing the time limit between components, and leaving enough of it to check the proof."""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from enum import IntEnum

from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Search


class Stage(IntEnum):
    """Every component gets through one stage before any starts the next, so a hard one starves none."""

    FIRST = 0
    ROOT = 1
    BRANCHING = 2
    PLAIN = 3
    POLISHING = 4


NO_STEPS: Iterator[int] = iter(())
"""Of a search that is over as soon as it is set up."""


def in_turn(searches: Sequence[Search]) -> Iterator[int]:
    """The steps of several searches as those of one. Within a stage they take turns, the smallest first."""
    steps = {i: own for i, search in enumerate(searches) if (own := search.steps()) is not NO_STEPS}
    queue = sorted((0, 0, len(searches[i].component.arcs), i) for i in steps)
    while queue:
        stage, turns, size, i = heapq.heappop(queue)
        yield stage
        if (later := next(steps[i], None)) is not None:
            heapq.heappush(queue, (later, turns + 1, size, i))


def run(searches: Sequence[Search], clock: Clock, enough: int | None = None) -> None:
    """With `enough`, stop once the lower bounds add up to about that. They are added up once for each round."""
    for step, _ in enumerate(in_turn(searches), 1):
        if clock.expired():
            break
        if (
            enough is not None
            and step % len(searches) == 0
            and sum(s.bounds()[0] for s in searches) >= enough
        ):
            break
    for search in searches:
        search.finish()
