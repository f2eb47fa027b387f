"""Workers, as a search sees them: processes on this machine or on a cluster, behind one futures interface."""

from __future__ import annotations

import concurrent.futures
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from concurrent.futures import Future
from typing import Any, TypeVar

T = TypeVar("T")

Recalled = Callable[[], bool]
"""A task's first argument. Once it says yes, the task must hand in what it has."""


class Crew(ABC):
    def __init__(self) -> None:
        self._out: set[Future[Any]] = set()

    @property
    @abstractmethod
    def size(self) -> int:
        """How many tasks can run at once. It is 0 once the workers are gone for good."""

    @abstractmethod
    def _start(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> Future[T]: ...

    @abstractmethod
    def _was_lost(self, error: BaseException) -> bool:
        """Whether a task failed because its worker went away, and not by a fault of its own."""

    @abstractmethod
    def recall(self) -> None:
        """Make every task, running or yet to start, hand in what it has."""

    def has_room(self) -> bool:
        """A few more tasks than workers, so that none waits for its next."""
        self._out = {future for future in self._out if not future.done()}
        return 0 < self.size > len(self._out) - 1 - self.size // 4

    def submit(self, task: Callable[..., T], *arguments: Any) -> Future[T]:
        future = self._start(task, arguments)
        self._out.add(future)
        return future

    def wait(self, seconds: float) -> None:
        """Until any task is done."""
        concurrent.futures.wait(self._out, seconds, concurrent.futures.FIRST_COMPLETED)

    def settle(self, futures: Collection[Future[Any]], seconds: float) -> None:
        """Recall the tasks, and wait a while for these."""
        if futures:
            self.recall()
            concurrent.futures.wait(futures, seconds)

    def outcome(self, future: Future[T]) -> T | None:
        """The result of a task that is done, or None if it was lost and must be given out again."""
        if future.cancelled():
            return None
        if (error := future.exception()) and self._was_lost(error):
            return None
        return future.result()
