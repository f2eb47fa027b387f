"""Standard output and standard error, neither of whose failures may pass for a verdict."""

from __future__ import annotations

import contextlib
import errno
import io
import os
import sys
from typing import Any

from certsolve.errors import InputError
from certsolve.util.text import printable


class _Forgiving(io.FileIO):
    def write(self, data: Any) -> int:
        with contextlib.suppress(OSError):
            return super().write(data) or len(data)
        return len(data)


def prepare_streams() -> None:
    """From here on, what cannot be written to standard error is dropped, whoever writes it."""
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass  # or the next file to be opened would get a closed stream's number, and its messages
    os.close(spare)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if not (os.name == "nt" and os.isatty(2)):  # a Windows console takes text, not bytes
        raw = io.BufferedWriter(_Forgiving(2, "w", closefd=False))
        encoding = sys.stderr.encoding if sys.stderr else "utf-8"
        sys.stderr = io.TextIOWrapper(raw, encoding, "backslashreplace", line_buffering=True)


def complain(message: str) -> None:
    print(f"certsolve: {printable(message)}", file=sys.stderr)


def refuse(error: InputError, place: str = "") -> None:
    """Only the advice may run over several lines, as it does when it lists columns or options."""
    first, *more = error.advice.split("\n")
    complain(f"error: {place}{InputError(error.cause, first, error.file, error.line)}")
    for line in more:
        print(printable(line), file=sys.stderr)


def say(text: str) -> None:
    """Print a result. A reader that has gone away, as `head` or a closed terminal does, changes no exit code."""
    try:
        print(text, flush=True)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in (errno.EPIPE, errno.EIO):
            raise InputError(f"cannot write the output: {error.strerror}", "Send it elsewhere.") from None
