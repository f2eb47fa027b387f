"""The signals that ask a program to stop: Ctrl-C, a scheduler's SIGTERM, and a closed terminal's SIGHUP.

Windows has no SIGHUP, and has SIGBREAK, for Ctrl-Break, instead.
"""

from __future__ import annotations

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from types import FrameType

STOPS = tuple(
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
)

_Handler = Callable[[int, FrameType | None], object] | int


class StoppedAtOnce(KeyboardInterrupt):
    """From `stopping_at_once`. The request is noted too, so whoever has other work to keep may catch this."""


@dataclass
class StopRequest:
    made: bool = False
    at_once: bool = False


_requests: list[StopRequest] = []
"""That of the block in which the main thread now defers stopping, if there is one."""


def _in_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextlib.contextmanager
def _replacing(old: _Handler, new: _Handler) -> Iterator[None]:
    """Any other handler is someone's choice, as that of nohup is, and stays."""
    ours = [number for number in STOPS if signal.getsignal(number) is old] if _in_main_thread() else []
    try:
        for number in ours:
            signal.signal(number, new)
        yield
    finally:
        for number in ours:
            signal.signal(number, old)


def all_like_ctrl_c() -> contextlib.AbstractContextManager[None]:
    """Make each of them raise KeyboardInterrupt. That is for a program to choose, and not for a library."""
    return _replacing(signal.SIG_DFL, signal.default_int_handler)


@contextlib.contextmanager
def deferring_stops() -> Iterator[StopRequest]:
    """Note a signal that would have raised KeyboardInterrupt. Nested blocks share one request.

    Only Ctrl-C abandons the work when it comes second. A terminal that closes, `timeout` and systemd all send two.
    """
    if not _in_main_thread() or _requests:
        yield _requests[0] if _in_main_thread() else StopRequest()
        return
    request = StopRequest()

    def note(number: int, _: FrameType | None) -> None:
        if request.made and number == signal.SIGINT:
            raise KeyboardInterrupt
        request.made = True
        if request.at_once:
            request.at_once = False
            raise StoppedAtOnce

    _requests.append(request)
    try:
        with _replacing(signal.default_int_handler, note):
            yield request
    finally:
        _requests.clear()


@contextlib.contextmanager
def stopping_at_once() -> Iterator[None]:
    """Within `deferring_stops`, for a step that no clock can end, and that has no work to lose."""
    request = _requests[0] if _requests and _in_main_thread() else StopRequest()
    request.at_once = True
    try:
        yield
    finally:
        request.at_once = False
