"""The exceptions that certsolve raises on purpose."""

from __future__ import annotations

import errno
import os


class CertsolveError(Exception):
    """The base of every exception below."""


class InputError(CertsolveError, ValueError):
    """A bad call or a bad input. The message gives the place, the cause and what to do."""

    def __init__(self, cause: str, advice: str = "", file: str | None = None, line: int | None = None):
        super().__init__(cause)
        self.cause, self.advice, self.file, self.line = cause, advice, file, line

    def at(self, line: int) -> InputError:
        """Note the line, unless one is known already."""
        if self.line is None:
            self.line = line
        return self

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.file, f"line {self.line}" if self.line else None]))
        return f"{place}{': ' if place else ''}{self.cause}. {self.advice}".rstrip()


class CertificateError(CertsolveError, ValueError):
    """A certificate is malformed or false. The message names the rule and the place."""


class InternalError(CertsolveError, RuntimeError):
    """certsolve made a certificate that its own checker rejects: a bug, never a result."""


class Fault(InternalError, InputError):
    """A bug that spoilt one item or one question. It has the fields of the bad inputs that it is listed among."""


def unreadable(error: OSError, file: str) -> InputError:
    return InputError(f"cannot read it: {error.strerror}", "Check the path and its permissions.", file)


def is_lack_of_memory(error: BaseException) -> bool:
    """It is not always a MemoryError: a library may fail to load, or a thread to start."""
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    words = ("failed to map segment", "cannot allocate memory", "can't start new thread")
    said = isinstance(error, ImportError | RuntimeError) and any(w in str(error).lower() for w in words)
    return said or isinstance(error, MemoryError)


def contained(error: Exception, file: str | None = None) -> InputError:
    """Any failure of one piece of work, as something to report while the rest goes on. It frees that work's memory."""
    import traceback

    traceback.clear_frames(error.__traceback__)
    if isinstance(error, InputError):
        error.file = file or error.file
        return error
    if is_lack_of_memory(error):
        return InputError("it needs more memory than there is", "Use a larger machine.", file)
    said = f"{type(error).__name__}: {error}"
    for frame, line in list(traceback.walk_tb(error.__traceback__))[-1:]:
        said += f", in {os.path.basename(frame.f_code.co_filename)} at line {line}"
    advice = "This is a bug in certsolve, and no fault of the input. Please report it."
    return Fault(f"certsolve failed ({said})", advice, file)
