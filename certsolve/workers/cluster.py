"""Workers of an existing Dask cluster, which share no disk with the caller.

Almost any call of Dask's waits for ever on a scheduler that has gone silent. So one thread makes all such calls, and
the caller only reads what that thread last heard.
"""

from __future__ import annotations

import asyncio
import contextlib
import math
import pickle
import threading
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, wait
from itertools import chain
from typing import Any, NamedTuple, TypeVar

import distributed

from certsolve.errors import InputError, is_lack_of_memory
from certsolve.util.text import printable, quoted
from certsolve.version import __version__
from certsolve.workers import connection, silence
from certsolve.workers.connection import CONNECTING_SECONDS, SAME_VERSIONS
from certsolve.workers.executor import Executor, Lost, ShouldStop
from certsolve.workers.lease import envelope, roll_of

T = TypeVar("T")

_CLOSING_SECONDS = 1
"""To take back the lease, and close a connection that we opened."""
_SECONDS_WITHOUT_WORKERS = 30
"""With no worker for this long, or none that takes up a waiting task, the caller goes on alone."""
_HANDSHAKE_SECONDS = 4 * CONNECTING_SECONDS
_HANDSHAKE_POLL_SECONDS = 0.05


class _News(NamedTuple):
    """What the scheduler last said."""

    number: int = 0
    threads: dict[str, int] = {}  # noqa: RUF012
    """Of each worker that answers."""
    silent: frozenset[str] = frozenset()
    stranded: frozenset[str] = frozenset()
    """The keys of the tasks and results that the silent workers have."""
    begun: frozenset[str] = frozenset()
    """The key of the last task that each thread of the others began. Dask gives out again what a dead one had."""
    recalled: bool = False
    """Whether the lease had been taken back, so that no other task will do any work."""


class _Sent(NamedTuple):
    given: Any
    """Dask's own future."""
    workers: list[str] | None
    """Those that may run it, if not all."""

    def has_begun(self, news: _News) -> bool:
        return self.given.key in news.begun or bool(self.given.done())

    def is_in_vain(self, news: _News) -> bool:
        """Whether nothing can come of waiting for it."""
        return (
            self.given.key in news.stranded
            or bool(self.workers and news.threads.keys().isdisjoint(self.workers))
            or (news.recalled and not self.has_begun(news))
        )


class Cluster(Executor):
    remote = True

    def __init__(self, client: object, most: int | None, should_stop: ShouldStop) -> None:
        """`client` is an address, or a Client, which is left open. At `most` so many tasks run at once."""
        super().__init__()
        if not isinstance(client, str | distributed.Client) or getattr(client, "asynchronous", False):
            raise InputError(f"{quoted(client)} is no cluster", "Give a blocking Dask Client, or an address.")
        self._client: Any = client
        self._most, self._lease = most or math.inf, f"certsolve-{uuid.uuid4().hex}"
        self._news, self._sent = _News(), dict[Future[Any], _Sent]()
        self._scheduler, self._staffing = silence.Silence(), silence.Silence()
        self._service = silence.Silence()
        self._workers: dict[str, silence.Silence] = {}
        self._gone = self._recalled = self._closed = False
        self._wake, self._greeted = threading.Event(), Future[None]()
        self._courier = threading.Thread(target=self._keep_in_touch, daemon=True)
        self._courier.start()
        try:
            self._await_greeting(should_stop)
        except BaseException:
            self.close()
            raise

    def _await_greeting(self, should_stop: ShouldStop) -> None:
        started = time.monotonic()
        while not wait([self._greeted], _HANDSHAKE_POLL_SECONDS).done:
            if should_stop():
                self._gone = True
                return
            waited = time.monotonic() - started
            if isinstance(address := self._client, str) and waited > CONNECTING_SECONDS + _CLOSING_SECONDS:
                raise connection.unreachable(address, "it does not answer")
            if waited > _HANDSHAKE_SECONDS:
                advice = "Check that its scheduler and all its workers run."
                raise InputError("the cluster cannot be used (it does not answer)", advice)
        self._greeted.result()

    # In the courier's thread

    def _keep_in_touch(self) -> None:
        with contextlib.suppress(Exception), contextlib.ExitStack() as stack:
            stack.callback(setattr, self, "_gone", True)
            try:
                if isinstance(self._client, str):
                    self._client = connection.connect(self._client)
                    stack.callback(self._client.close, timeout=_CLOSING_SECONDS)
                connection.confirm_usable(self._client)
                self._exchange_news()
            except Exception as error:
                self._greeted.set_exception(error)
                return
            self._greeted.set_result(None)
            while not self._closed and self._client.status == "running":
                self._wake.wait(silence.BEAT_SECONDS)
                self._wake.clear()
                self._exchange_news()
            self._client.set_metadata(roll_of(self._lease), {})

    def _exchange_news(self) -> None:
        client, number, recalled = self._client, self._news.number + 1, self._recalled
        client.set_metadata(self._lease, None if recalled else number)
        roll = client.get_metadata(roll_of(self._lease), {})
        workers, silent = client.sync(client.scheduler.identity)["workers"], set[str]()
        self._workers = {at: self._workers.get(at) or silence.Silence() for at in workers}
        for at, worker in workers.items():
            seconds = self._workers[at].seconds(worker["last_seen"])
            if seconds > (0 if at in self._news.silent else self._patience):
                silent.add(at)
        if silent - self._news.silent:
            self._note_silence()
        held = (
            [*client.processing(list(silent)).values(), *client.has_what(list(silent)).values()]
            if silent
            else []
        )
        threads = {at: worker["nthreads"] for at, worker in workers.items() if at not in silent}
        begun = frozenset(key for at in threads for key in roll.get(at, {}).values())
        self._news = _News(number, threads, frozenset(silent), frozenset(chain(*held)), begun, recalled)

    # In the caller's

    @property
    def size(self) -> int:
        news = self._news
        unheard = self._scheduler.seconds(news.number) > silence.PATIENCE_SECONDS
        unstaffed = self._staffing.seconds(news.threads and news.number)
        out = [sent for future, sent in self._sent.items() if not future.done()]
        served = not out or any(sent.has_begun(news) for sent in out)
        unserved = self._service.seconds((news.begun, served and news.number))
        if unheard or max(unstaffed, unserved) > _SECONDS_WITHOUT_WORKERS:
            self._give_up()
        return 0 if self._gone else int(min(self._most, max(1, sum(news.threads.values()))))

    def _start(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> Future[T]:
        news, payload = self._news, pickle.dumps((task, arguments))
        key = f"certsolve_task-{uuid.uuid4().hex}"
        workers = list(news.threads) if news.silent and news.threads else None
        if self._gone or self._client.status != "running":
            self._gone, lost = True, Future[T]()
            lost.set_exception(Lost())
            return lost
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that the task is large
            given = self._client.submit(
                envelope(), __version__, self._lease, payload, key=key, workers=workers
            )
        future: Future[T] = asyncio.run_coroutine_threadsafe(
            self._result_of(given), self._client.loop.asyncio_loop
        )
        self._sent[future] = _Sent(given, workers)
        return future

    async def _result_of(self, given: Any) -> Any:
        """In the client's loop."""
        try:
            return await given
        except (distributed.KilledWorker, CancelledError, distributed.comm.CommClosedError):
            raise Lost from None
        except Exception as error:
            if is_lack_of_memory(error):
                self._give_up()  # as that worker lives on, and would fail again
                raise Lost from None
            if isinstance(error, ImportError):
                cause = f"a worker cannot run certsolve: {printable(str(error))}"
                raise InputError(cause, SAME_VERSIONS) from None
            raise
        finally:
            given.release()

    def _give_up(self) -> None:
        """The tasks are recalled too, so that none is done twice if the workers come back."""
        self._gone = self._recalled = True

    def _attend(self) -> None:
        news, gone = self._news, not self.size
        self._sent = {future: sent for future, sent in self._sent.items() if not future.done()}
        for future, sent in self._sent.items():
            if gone or sent.is_in_vain(news):
                with contextlib.suppress(RuntimeError):  # the client's loop is closed
                    future.cancel()

    def request_stop(self) -> None:
        self._recalled = True
        self._wake.set()

    def close(self) -> None:
        self.request_stop()
        if not self._gone and self._news.threads:
            self.drain(self._pending)
        answers = not self._gone and not self.busy
        self._gone = self._closed = True
        self._attend()
        self._wake.set()
        self._courier.join(_CLOSING_SECONDS if answers else 0)
