"""Standard output and standard error, neither of whose failures may pass for a verdict."""

from __future__ import annotations

import codecs
import contextlib
import errno
import io
import os
import sys
from typing import Any, TextIO

from certsolve.errors import InputError
from certsolve.util import system
from certsolve.util.text import printable


class _Forgiving(io.FileIO):
    def write(self, data: Any) -> int:
        with contextlib.suppress(OSError):
            return super().write(data) or len(data)
        return len(data)


_PLAIN_SIGNS = {"→": "->", "–": "-", "…": "...", "×": "x"}


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    """What an encoding lacks: our own signs in ASCII, and anything else as an escape, so that names stay distinct."""
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    return _PLAIN_SIGNS.get(sign, ascii(sign)[1:-1]), error.start + 1


def _encoding(stream: TextIO | None) -> str:
    """Windows would give a file or a pipe its old code page, which lacks most of the world's names."""
    chosen = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    return stream.encoding if stream and (chosen or not system.WINDOWS) else "utf-8"


def prepare_streams() -> None:
    """From here on, what cannot be written to standard error is dropped, whoever writes it."""
    codecs.register_error("certsolve.spelt", _spelt_out)
    while (spare := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass  # or the next file to be opened would get a closed stream's number, and its messages
    os.close(spare)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=_encoding(sys.stdout), errors="certsolve.spelt")
    if not (system.WINDOWS and os.isatty(2)):  # a Windows console takes text, not bytes
        raw = io.BufferedWriter(_Forgiving(2, "w", closefd=False))
        sys.stderr = io.TextIOWrapper(raw, _encoding(sys.stderr), "certsolve.spelt", line_buffering=True)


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
        if error.errno not in (errno.EPIPE, errno.EINVAL if system.WINDOWS else errno.EIO):
            raise InputError(f"cannot write the output: {error.strerror}", "Send it elsewhere.") from None
