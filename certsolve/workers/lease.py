"""A task on a cluster runs for as long as its caller renews its lease.

The lease is a number in the scheduler's metadata, which the caller raises every second, and takes back to recall its
tasks. If it stays the same, the caller is dead or the scheduler is silent, and nobody is waiting for the work.

Each task also signs a roll there as it begins, since a worker that answers may be paused, or busy for someone else.
"""

from __future__ import annotations

import asyncio
import contextlib
import math
import pickle
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

import distributed

from certsolve.workers.executor import Lost
from certsolve.workers.silence import PATIENCE_SECONDS, Silence

_LEASE_SECONDS = 1.5 * PATIENCE_SECONDS
_POLL_SECONDS = 0.25
"""Between a task's questions to the scheduler."""
_ANSWER_SECONDS = 1
"""A task waits so long for an answer, and then works on."""


def roll_of(lease: str) -> str:
    """The metadata that has, for each worker and each of its threads, the key of the last task that it began."""
    return f"{lease}-begun"


class _Lease:
    def __init__(self, key: str) -> None:
        self._key, self._worker, self._silence = key, distributed.get_worker(), Silence()
        self._asking: Future[int | None] | None = None
        self._number: int | None = 0
        self._looked, self._lapsed = -math.inf, False
        self._place = [roll_of(key), self._worker.address, str(threading.get_ident())]
        self._task, self._signed = self._worker.get_current_task(), False

    async def _ask(self) -> Any:
        scheduler = self._worker.scheduler
        number = await scheduler.get_metadata(keys=[self._key], default=None)
        if number is not None and not self._signed:
            await scheduler.set_metadata(keys=self._place, value=self._task)
            self._signed = True
        return number

    def is_over(self) -> bool:
        """Whether the task is recalled. If the lease has lapsed it raises, since nobody would take the result."""
        if self._number is not None and not self._lapsed and time.monotonic() > self._looked + _POLL_SECONDS:
            self._asking = self._asking or asyncio.run_coroutine_threadsafe(
                self._ask(), self._worker.loop.asyncio_loop
            )
            with contextlib.suppress(Exception):  # no answer, for whatever cause, renews nothing
                self._number = self._asking.result(_ANSWER_SECONDS)
            self._asking, self._looked = None if self._asking.done() else self._asking, time.monotonic()
            self._lapsed = self._silence.seconds(self._number) > _LEASE_SECONDS
        self.ensure_held()
        return self._number is None

    def ensure_held(self) -> None:
        if self._lapsed:
            raise Lost("the caller stopped renewing this task's lease")


def work(key: str, payload: bytes) -> Any:
    """On a worker. A caller that was only asleep gives the task out again, even if the task caught the error."""
    lease = _Lease(key)
    lease.is_over()  # which signs the roll
    task, arguments = pickle.loads(payload)
    result = task(lease.is_over, *arguments)
    lease.ensure_held()
    return result


def envelope() -> Callable[[str, str, bytes], Any]:
    """A nested function travels as code, so the scheduler needs no certsolve, and a late worker can be refused."""

    def certsolve_task(version: str, key: str, payload: bytes) -> Any:
        import certsolve

        if certsolve.__version__ != version:
            raise ImportError(f"it has certsolve {certsolve.__version__}, and the caller has {version}")
        from certsolve.workers.lease import work

        return work(key, payload)

    return certsolve_task
