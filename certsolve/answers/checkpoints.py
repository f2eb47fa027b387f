"""When a long search hands over its best so far."""

from __future__ import annotations

from collections.abc import Callable

from certsolve.solver import params
from certsolve.solver.core.clock import Clock


class Checkpoints:
    """Calls `save` within the first minute, and from then on as often as a small part of the time allows."""

    def __init__(self, clock: Clock, save: Callable[[], None]) -> None:
        self._clock, self._save = clock, save
        self._due: float | None = None

    def tick(self) -> None:
        clock = self._clock
        now, cost = clock.elapsed(), clock.reserved
        if now >= (self._first(cost) if self._due is None else self._due) and clock.remaining() > cost:
            self._save()
            spent = clock.elapsed() - now
            self._due = now + max(params.MIN_CHECKPOINT_SECONDS, spent / params.CHECKPOINT_TIME)

    def _first(self, cost: float) -> float:
        """`cost` is a cautious guess at the seconds that one takes."""
        due = cost / params.CHECKPOINT_TIME
        if self._clock.elapsed() + self._clock.remaining() + cost > params.UNSAVED_LIMIT_SECONDS:
            due = min(due, params.LATEST_FIRST_CHECKPOINT - cost)
        return max(params.MIN_CHECKPOINT_SECONDS, due)
