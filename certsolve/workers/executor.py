"""Workers, as a search sees them: processes on this machine or on a cluster, behind one futures interface."""

from __future__ import annotations

import concurrent.futures
import math
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from concurrent.futures import Future
from typing import Any, TypeVar

from certsolve.workers import silence

T = TypeVar("T")

ShouldStop = Callable[[], bool]
"""A task's first argument. Once it says yes, the task must hand in what it has."""


_DRAIN_SECONDS = 3
"""Seconds to wait for the tasks that are out when time is up."""
_DRAIN_POLL_SECONDS = 0.05
_WORKERS_PER_QUEUED_TASK = 4
"""Beyond one task for each worker and one more, a task is queued for every so many workers."""


class Lost(Exception):
    """A task failed because its worker went away, fell silent or ran out of memory, and not by a fault of its own."""


class Executor(ABC):
    """No call waits on another process for longer than it is told to."""

    remote = False
    """Whether the workers are on other machines."""

    def __init__(self) -> None:
        self._pending: set[Future[Any]] = set()
        self._drain_deadline = math.inf
        self._patience = silence.PATIENCE_SECONDS

    @property
    @abstractmethod
    def size(self) -> int:
        """How many tasks can run at once. It is 0 once the workers are gone for good."""

    @abstractmethod
    def _start(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> Future[T]: ...

    @abstractmethod
    def _attend(self) -> None:
        """Give up the tasks of silent workers, and start any that wait."""

    @abstractmethod
    def request_stop(self) -> None:
        """Make every task, running or yet to start, hand in what it has."""

    @abstractmethod
    def close(self) -> None:
        """Leave no task running."""

    def _note_silence(self) -> None:
        """The task itself may be the cause, as a long step on a huge input is, so the next silence gets longer."""
        self._patience += silence.PATIENCE_SECONDS

    @property
    def busy(self) -> int:
        """How many tasks are out."""
        self._pending = {future for future in self._pending if not future.done()}
        return len(self._pending)

    def has_room(self) -> bool:
        """A few more tasks than workers may be out, so that none waits for its next."""
        size = self.size
        return size > 0 and self.busy <= size + size // _WORKERS_PER_QUEUED_TASK

    def submit(self, task: Callable[..., T], *arguments: Any) -> Future[T]:
        future = self._start(task, arguments)
        self._pending.add(future)
        return future

    def wait(self, seconds: float) -> None:
        """Until any task is done."""
        self._attend()
        self._pending = concurrent.futures.wait(
            self._pending, seconds, concurrent.futures.FIRST_COMPLETED
        ).not_done
        self._attend()

    def drain(self, futures: Collection[Future[Any]]) -> None:
        """Ask all tasks to stop, and wait for these until a few seconds after the first such call."""
        if futures:
            self.request_stop()
            self._drain_deadline = min(self._drain_deadline, time.monotonic() + _DRAIN_SECONDS)
        while not all(future.done() for future in futures) and time.monotonic() < self._drain_deadline:
            self.wait(_DRAIN_POLL_SECONDS)

    def outcome(self, future: Future[T]) -> T | None:
        """The result of a task that is done, or None if it was lost and must be given out again."""
        return None if future.cancelled() or isinstance(future.exception(), Lost) else future.result()
