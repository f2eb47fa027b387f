"""The time limit and Ctrl-C.

The clock only ever stops a search. No choice inside a search may depend on it, which is why a run
that finishes gives the same ranking on a busy machine as on an idle one.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import takewhile
from typing import TypeVar

from certsolve.solver import params
from certsolve.util.signals import StopRequest, deferring_stops

T = TypeVar("T")


class OutOfTime(Exception):
    """The clock has expired."""


class Clock:
    def __init__(self, seconds: float) -> None:
        self.started = time.monotonic()
        self.deadline, self._seconds = self.started + seconds, seconds
        self._stop = StopRequest()
        self.reserved = 0.0
        """Seconds set aside for checking and writing the certificate."""
        self.least_reserved = 0.0
        """They are never fewer than this, which is for a proof that a search began with."""
        self.ran_out = False
        """Whether it has ever told a search that there is no time."""
        self.nodes = 0
        """In the trees of the searches that use this clock."""
        self.on_tick: Callable[[], None] | None = None
        """Called a few times a second."""
        self._next_tick = self.started

    @classmethod
    def without_limit(cls) -> Clock:
        return cls(math.inf)

    @property
    def interrupted(self) -> bool:
        return self._stop.made

    def share(self, fraction: float) -> Clock:
        """A clock for one of several searches, which expires after this part of the time that is left."""
        end = time.monotonic() + fraction * self.remaining()
        return Until(self, lambda: time.monotonic() >= end)

    def allow_a_moment(self) -> None:
        """After reading, which no limit cuts short. Most inputs that are long to read are quick to rank."""
        moment = min(params.LEAST_SECONDS, params.LEAST_TIME * self._seconds)
        self.deadline = max(self.deadline, time.monotonic() + moment)

    def each(self, items: Iterable[T]) -> Iterator[T]:
        """The items, for as long as there is time. Every loop over questions or samples goes through here."""
        return takewhile(lambda _: not self.expired(), items)

    def check(self) -> None:
        if self.expired():
            raise OutOfTime

    def can_check(self, arcs: int) -> bool:
        """Whether there is time left to check a proof with this many arcs in its cycles."""
        enough = not self.expired() and arcs / params.CHECKING_RATE < self.remaining()
        self.ran_out |= not enough
        return enough

    def reserve_for(self, arcs: float) -> None:
        self.reserved += arcs / params.CHECKING_RATE

    def spend(self, work: int) -> None:
        """Note the steps that a kernel took."""

    def elapsed(self) -> float:
        return time.monotonic() - self.started

    def remaining(self) -> float:
        left = self._unreserved() - max(self.reserved, self.least_reserved)
        return 0.0 if self.interrupted else max(0.0, left)

    def _unreserved(self) -> float:
        return self.deadline - time.monotonic()

    def expired(self) -> bool:
        if self.on_tick and time.monotonic() >= self._next_tick:
            self._next_tick = time.monotonic() + params.PROGRESS_SECONDS
            self.on_tick()
        over = self.remaining() <= 0
        self.ran_out |= over
        return over

    @contextlib.contextmanager
    def catching_ctrl_c(self) -> Iterator[None]:
        """Make the first Ctrl-C expire the clock. A second raises KeyboardInterrupt as usual."""
        with deferring_stops() as request:
            request.made |= self._stop.made
            self._stop = request
            yield


class Stoppable(Clock):
    """A clock that is interrupted once a condition holds, for where no signal can reach."""

    def __init__(self, seconds: float, should_stop: Callable[[], bool]) -> None:
        super().__init__(seconds)
        self._should_stop = should_stop

    @property
    def interrupted(self) -> bool:
        return self._stop.made or self._should_stop()


class Until(Clock):
    """A clock that also expires once a condition holds."""

    def __init__(self, outer: Clock, condition: Callable[[], bool]) -> None:
        super().__init__(math.inf)
        self._outer, self._condition = outer, condition

    @property
    def interrupted(self) -> bool:
        return self._stop.made or self._outer.interrupted

    def _unreserved(self) -> float:
        return 0.0 if self._condition() else self._outer.remaining()

    def expired(self) -> bool:
        self._outer.expired()  # for its tick
        return super().expired()

    def spend(self, work: int) -> None:
        self._outer.spend(work)


class Effort(Until):
    """A clock that also expires after so much work, which is the same on every machine."""

    def __init__(self, outer: Clock, work: int) -> None:
        super().__init__(outer, lambda: self._left <= 0)
        self._left = work

    def spend(self, work: int) -> None:
        self._left -= work


class Reservation:
    """One search's claim on the time that is set aside for checking."""

    def __init__(self, clock: Clock, expansion: float) -> None:
        self._clock, self._expansion = clock, expansion
        self.seconds = self._timed_seconds = 0.0
        self._timed_arcs = 0

    def note_pace(self, arcs: int, seconds: float) -> None:
        """So many arcs of this proof took so long to check."""
        self._timed_arcs, self._timed_seconds = self._timed_arcs + arcs, self._timed_seconds + seconds

    def _time_for(self, arcs: int) -> float:
        if not self._timed_arcs:
            return self._expansion * arcs / params.CHECKING_RATE
        return self._expansion * arcs * params.CHECKING_MARGIN * self._timed_seconds / self._timed_arcs

    def hold(self, arcs: int) -> None:
        before, self.seconds = self.seconds, self._time_for(arcs)
        self._clock.reserved += self.seconds - before

    def at_least(self, arcs: int) -> None:
        if self._time_for(arcs) > self.seconds:
            self.hold(arcs)
