"""Workers of an existing Dask cluster, which share no disk with the caller."""

from __future__ import annotations

import contextlib
import logging
import math
import pickle
import time
import uuid
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any, TypeVar

from certsolve.errors import InputError
from certsolve.util.text import printable, quoted
from certsolve.version import __version__
from certsolve.workers.executor import Executor

try:
    import distributed
except ImportError:
    raise InputError(
        "a cluster needs Dask, which is not installed",
        'In certsolve\'s folder, run pip install ".[cluster]".',
    ) from None

T = TypeVar("T")

_CONNECTING_SECONDS = 5
"""To reach the scheduler. Its first worker gets twice as long."""
_STOP_POLL_SECONDS = 0.25
"""Between a worker's questions to the scheduler whether its task is still wanted."""
_COUNT_POLL_SECONDS = 2
"""Between the caller's counts of the workers."""
_CLOSING_SECONDS = 2
"""To close a connection that we opened."""
_SECONDS_WITHOUT_WORKERS = 30
"""With no worker for this long, the caller goes on alone."""
_SAME_VERSIONS = "Install the same versions of Python, certsolve and Dask on every machine."


def work(wanted: str, payload: bytes) -> Any:
    """On a worker. The event named `wanted` is set for as long as the caller wants the work."""
    event, looked, stop = distributed.Event(wanted), -math.inf, False

    def should_stop() -> bool:
        nonlocal looked, stop
        if not stop and time.monotonic() > looked + _STOP_POLL_SECONDS:
            stop, looked = not event.is_set(), time.monotonic()
        return stop

    task, arguments = pickle.loads(payload)
    return task(should_stop, *arguments)


def _envelope() -> Callable[[str, str, bytes], Any]:
    """A nested function travels as code, so the scheduler needs no certsolve, and a late worker can be refused."""

    def certsolve_task(version: str, wanted: str, payload: bytes) -> Any:
        import certsolve

        if certsolve.__version__ != version:
            raise ImportError(f"it has certsolve {certsolve.__version__}, and the caller has {version}")
        from certsolve.workers.cluster import work

        return work(wanted, payload)

    return certsolve_task


class _OwnClient(distributed.Client):  # type: ignore[misc]
    def __del__(self) -> None:
        """Dask would spend ten seconds trying to close one that never connected, and then print a traceback."""


def _connect(address: str) -> Any:
    advice = "Give the address that dask scheduler prints, such as tcp://HOST:8786, and check that it runs."
    if not address.strip():
        raise InputError("the scheduler's address is empty", advice)
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks for what we report
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of versions, which are compared below
            return _OwnClient(address, timeout=_CONNECTING_SECONDS, set_as_default=False)
    except Exception as error:  # Dask raises many kinds, according to what is wrong with the address
        cause = f"cannot reach the scheduler at {quoted(address)} ({_reason(error)})"
        raise InputError(cause, advice) from None


def _reason(error: BaseException) -> str:
    """In the system's words, since Dask's own quote its objects."""
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    for cause in reversed(causes):
        if isinstance(cause, OSError) and cause.strerror:
            return printable(cause.strerror)
    if isinstance(error, ValueError | KeyError):
        return "that is no address"
    return "the connection was refused" if "ConnectionRefused" in str(causes[1:]) else "it does not answer"


def _compare_versions(client: Any) -> None:
    """Python's first, because only the same Python can be sent a function that asks for certsolve's."""

    def imported_version() -> str | None:
        try:
            import certsolve
        except ImportError:
            return None
        return certsolve.__version__

    def compare(name: str, ours: str, machines: dict[str, str | None]) -> None:
        for machine, version in machines.items():
            if version != ours:
                has = f"{name} {version}" if version else f"no {name}"
                cause = f"the worker at {machine} has {has}" if machine else f"the scheduler has {has}"
                raise InputError(printable(f"{cause}, but this machine has {ours}"), _SAME_VERSIONS)

    found = client.get_versions()
    packages = {at: one["packages"] for at, one in {"": found["scheduler"], **found["workers"]}.items()}
    own = found["client"]["packages"]
    compare("Python", _minor(own["python"]), {at: _minor(one["python"]) for at, one in packages.items()})
    compare("Dask", own["distributed"], {at: one["distributed"] for at, one in packages.items()})
    compare("certsolve", __version__, client.run(imported_version))


def _minor(version: str) -> str:
    return ".".join(version.split(".")[:2])


class Cluster(Executor):
    remote = True

    def __init__(self, client: object, most: int | None) -> None:
        """`client` is an address, or a Client, which is left open. At `most` so many tasks run at once."""
        super().__init__()
        if not isinstance(client, str | distributed.Client) or getattr(client, "asynchronous", False):
            raise InputError(f"{quoted(client)} is no cluster", "Give a blocking Dask Client, or an address.")
        self._owned = isinstance(client, str)
        self._client: Any = _connect(client) if isinstance(client, str) else client
        self._most, self._threads, self._gone = most or math.inf, 0, False
        self._counted, self._last_had_workers = -math.inf, time.monotonic()
        self._name = f"certsolve-{uuid.uuid4().hex}"
        try:
            self._handshake()
        except BaseException:
            self._disconnect()
            raise

    def _handshake(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=2 * _CONNECTING_SECONDS)
            _compare_versions(self._client)
            self._wanted = distributed.Event(self._name, self._client)
            self._wanted.set()
            self._dask = self._client.get_executor(pure=False)
        except distributed.TimeoutError:
            raise InputError("the cluster has no workers", "Start some with dask worker ADDRESS.") from None
        except (OSError, RuntimeError, AttributeError, TypeError) as error:
            raise InputError(
                f"the cluster cannot be used ({_reason(error)})", "Check that it runs."
            ) from None

    @property
    def size(self) -> int:
        if not self._gone and time.monotonic() > self._counted + _COUNT_POLL_SECONDS:
            try:
                self._gone = self._client.status != "running"
                self._threads = 0 if self._gone else sum(self._client.nthreads().values())
            except (OSError, RuntimeError, CancelledError):
                self._gone = True
            self._counted = time.monotonic()
            self._last_had_workers = self._counted if self._threads else self._last_had_workers
            self._gone |= self._counted > self._last_had_workers + _SECONDS_WITHOUT_WORKERS
        return 0 if self._gone else int(min(self._most, max(1, self._threads)))

    def _start(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> Future[T]:
        payload = pickle.dumps((task, arguments))
        if self._client.status != "running":
            self._gone = True
            return self._lost()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that the task is large
            future: Future[T] = self._dask.submit(_envelope(), __version__, self._name, payload)
        return future

    def _was_lost(self, error: BaseException) -> bool:
        if isinstance(error, ImportError):
            raise InputError(f"a worker cannot run certsolve: {printable(str(error))}", _SAME_VERSIONS)
        return isinstance(error, distributed.KilledWorker | CancelledError | distributed.comm.CommClosedError)

    def request_stop(self) -> None:
        if self._client.status == "running":
            with contextlib.suppress(OSError, CancelledError):
                self._wanted.clear()

    def close(self) -> None:
        self.request_stop()
        if self._client.status == "running":
            if not self._gone and self._threads:
                self.drain(self._pending)
            with contextlib.suppress(OSError, CancelledError):
                self._dask.shutdown(wait=False)
        self._disconnect()

    def _disconnect(self) -> None:
        if self._owned:
            with contextlib.suppress(OSError, distributed.TimeoutError):
                self._client.close(timeout=_CLOSING_SECONDS)
