"""Worker processes on this machine. They start only when a task is given out.

The standard library's pools share their queues, so one stopped or killed worker can keep a lock or leave half a
message, and hang the rest. Here each has a pipe of its own, and one that falls silent is killed and replaced.
"""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import pickle
import signal
import sys
import threading
import types
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from multiprocessing import resource_tracker
from typing import Any, TypeVar

from certsolve.errors import is_lack_of_memory
from certsolve.util.signals import STOPS
from certsolve.workers import silence
from certsolve.workers.executor import Executor, Lost

T = TypeVar("T")
_Task = tuple[Future[Any], bytes]

_MOST_LOSSES = 8
"""For each worker, in a row, with no task done between them. Then the workers count as gone."""
_DYING_SECONDS = 2
"""To wait for a killed process."""

_context = multiprocessing.get_context("spawn")
"""A fork is not safe beside threads."""


def _ignore_console_ctrl_c(ignore: bool) -> None:
    """Windows cannot block a signal, but a new process inherits that Ctrl-C is ignored."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, ignore)


@contextlib.contextmanager
def _starting_a_process() -> Iterator[None]:
    """A new process would run the caller's script again, and print a traceback at Ctrl-C while it loads."""
    main, sys.modules["__main__"] = sys.modules["__main__"], types.ModuleType("__main__")
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, STOPS) if hasattr(signal, "pthread_sigmask") else None
    _ignore_console_ctrl_c(True)
    try:
        yield
    finally:
        _ignore_console_ctrl_c(False)
        sys.modules["__main__"] = main
        if mask is not None:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _serve(pipe: Any, stop_flag: Any, beats: Any) -> None:
    """A signal to stop is for the caller to act on. A worker whose caller is killed must not stay behind."""
    for number in STOPS:
        signal.signal(number, signal.SIG_IGN)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def beat() -> None:
        while (caller := multiprocessing.parent_process()) and caller.is_alive():
            beats.value += 1
            caller.join(silence.BEAT_SECONDS)
        os._exit(1)

    threading.Thread(target=beat, daemon=True).start()
    with contextlib.suppress(EOFError, OSError, MemoryError):
        while True:
            pipe.send_bytes(_reply(pipe.recv_bytes(), lambda: bool(stop_flag.value)))


def _reply(message: bytes, should_stop: Callable[[], bool]) -> bytes:
    try:
        task, arguments = pickle.loads(message)
        return pickle.dumps((task(should_stop, *arguments), None))
    except Exception as error:
        return pickle.dumps((None, error))


def _next_in(queue: deque[_Task]) -> _Task | None:
    try:
        return queue.popleft()
    except IndexError:
        return None


class _Worker:
    """A process. A thread talks to it, so that the caller never waits on its pipe."""

    def __init__(self, stop_flag: Any) -> None:
        self._pipe, theirs = _context.Pipe()
        self._beats, self._silence = _context.RawValue("q", 0), silence.Silence()
        self._process = _context.Process(target=_serve, args=(theirs, stop_flag, self._beats), daemon=True)
        self.busy = self.has_worked = self.lost = False
        if os.name == "posix":
            with (
                _starting_a_process()
            ):  # as it would not survive SIGHUP, and unblocks the signals as it starts
                resource_tracker.ensure_running()
        with theirs, _starting_a_process():
            self._process.start()

    def begin(self, queue: deque[_Task]) -> None:
        """Work until the queue is empty."""
        if task := _next_in(queue):
            self.busy = True
            try:
                threading.Thread(target=self._talk, args=(task, queue), daemon=True).start()
            except RuntimeError:
                self._lose(task[0])

    def _talk(self, task: _Task | None, queue: deque[_Task]) -> None:
        while task:
            future, message = task
            try:
                self._pipe.send_bytes(message)
                result, error = pickle.loads(self._pipe.recv_bytes())
            except Exception:
                return self._lose(future)
            if error and is_lack_of_memory(error):
                return self._lose(future)  # as if the system had killed it
            task = _next_in(queue)
            self.busy, self.has_worked = bool(task), True
            future.set_exception(error) if error else future.set_result(result)
        return None

    def _lose(self, future: Future[Any]) -> None:
        self.lost = True
        future.set_exception(Lost())

    def silent_seconds(self) -> float:
        return self._silence.seconds(self._beats.value)

    def kill(self) -> None:
        """Which breaks its pipe, so its task is lost."""
        self._process.kill()

    def bury(self) -> None:
        self._process.join(_DYING_SECONDS)


class Pool(Executor):
    def __init__(self, jobs: int) -> None:
        super().__init__()
        self._jobs, self._losses = jobs, 0
        self._stop_flag = _context.RawValue("b", 0)  # without a lock, which a killed worker could keep
        self._workers: list[_Worker] = []
        self._queue = deque[_Task]()

    @property
    def size(self) -> int:
        return self._jobs if self._losses <= _MOST_LOSSES * self._jobs else 0

    def _start(self, task: Callable[..., T], arguments: tuple[Any, ...]) -> Future[T]:
        future: Future[T] = Future()
        self._queue.append((future, pickle.dumps((task, arguments))))
        self._attend()
        return future

    def _attend(self) -> None:
        for worker in list(self._workers):
            if worker.has_worked:
                worker.has_worked, self._losses = False, 0
            if not worker.lost and worker.silent_seconds() > self._patience:
                worker.lost = True
                self._note_silence()
            if worker.lost:
                worker.kill()
                worker.bury()
                self._workers.remove(worker)
                self._losses += 1
        while self._queue and (idle := self._idle_worker()):
            idle.begin(self._queue)
        while not self.size and (task := _next_in(self._queue)):
            task[0].set_exception(Lost())

    def _idle_worker(self) -> _Worker | None:
        while all(worker.busy for worker in self._workers) and len(self._workers) < self.size:
            try:
                self._workers.append(_Worker(self._stop_flag))
            except OSError:
                self._losses += 1
        return next((worker for worker in self._workers if not worker.busy), None)

    def request_stop(self) -> None:
        self._stop_flag.value = 1

    def close(self) -> None:
        """Whatever is still running cannot be interrupted, and nobody waits for it."""
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.bury()
