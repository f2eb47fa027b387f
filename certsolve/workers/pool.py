"""Workers from the standard library's process pool. They start only when the first task is given out."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
import types
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, TypeVar

from certsolve.util import system
from certsolve.util.signals import STOPS
from certsolve.workers.executor import Executor

T = TypeVar("T")

_MOST_BREAKS = 8
"""In a row, with no task done between them. Then the workers count as gone."""

_MOST_ON_WINDOWS = 61
"""The pool waits on all its processes at once, and Windows waits on no more."""

_stop_flag: Any = None


def _ignore_console_ctrl_c(ignore: bool) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, ignore)


class _Worker(SpawnProcess):
    def start(self) -> None:
        """Windows cannot block a signal, but a new process inherits that Ctrl-C is ignored."""
        _ignore_console_ctrl_c(True)
        try:
            super().start()
        finally:
            _ignore_console_ctrl_c(False)

    def terminate(self) -> None:
        """A broken pool ends its workers with SIGTERM, which these ignore."""
        self.kill()


class _Context(SpawnContext):
    """A fork is not safe beside threads."""

    Process = _Worker


def _prepare_worker(stop_flag: Any) -> None:
    """A signal to stop is for the caller to act on. A worker whose caller is killed must not stay behind."""
    global _stop_flag
    _stop_flag = stop_flag
    for number in STOPS:
        signal.signal(number, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def leave_with_caller() -> None:
        if caller := multiprocessing.parent_process():
            caller.join()
            os._exit(1)

    threading.Thread(target=leave_with_caller, daemon=True).start()


def _work(task: Callable[..., T], arguments: tuple[Any, ...]) -> T:
    return task(lambda: bool(_stop_flag.value), *arguments)


@contextlib.contextmanager
def _starting_workers() -> Iterator[None]:
    """A new process would run the caller's script again, and print a traceback at Ctrl-C while it loads."""
    main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOPS) if hasattr(signal, "pthread_sigmask") else None
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class Pool(Executor):
    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs, self._breaks = min(jobs, _MOST_ON_WINDOWS) if system.WINDOWS else jobs, 0
        self._context = _Context()
        self._stop_flag = self._context.RawValue("b", 0)  # without a lock, which a killed worker could keep
        self._pool: ProcessPoolExecutor | None = None

    @property
    def size(self) -> int:
        return self._jobs if self._breaks <= _MOST_BREAKS else 0

    def _start(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> Future[T]:
        """The loss of one worker breaks the whole pool, so then a new one is started."""
        try:
            if self._pool is None:
                with _starting_workers():  # and so the resource tracker, which would not survive SIGHUP
                    flag = (self._stop_flag,)
                    self._pool = ProcessPoolExecutor(self._jobs, self._context, _prepare_worker, flag)
            with _starting_workers():
                future = self._pool.submit(_work, task, arguments)
        except (BrokenProcessPool, OSError):
            if self._pool:
                self._pool.shutdown(wait=False)
            self._pool, self._breaks = None, self._breaks + 1
            return self._start(task, arguments) if self.size else self._lost()
        future.add_done_callback(self._note)
        return future

    def _note(self, future: Future[Any]) -> None:
        if not future.cancelled() and not future.exception():
            self._breaks = 0

    def _was_lost(self, error: BaseException) -> bool:
        return isinstance(error, BrokenProcessPool)

    def request_stop(self) -> None:
        self._stop_flag.value = 1

    def close(self) -> None:
        self.request_stop()
        if self._pool:
            if self.busy:  # with something that cannot be interrupted, and that nobody waits for
                for process in list(self._pool._processes.values()):
                    process.kill()
            self._pool.shutdown(cancel_futures=True)
