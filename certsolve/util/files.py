"""Writing a file so that it is whole or untouched, and never over an input."""

from __future__ import annotations

import contextlib
import os
import re
import stat
import sys
import time
import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from pathlib import Path
from typing import BinaryIO

from certsolve.errors import InputError
from certsolve.util import system

DRAFTS = ".certsolve-*.tmp"
"""The names of files that are being written."""

_ADVICE = "Choose a file in a folder that exists and that you can write to."
_IN_USE = "If another program, such as Excel, has it open, close it there."
_NOT_ON_WINDOWS = r'[<>:"|?*\x00-\x1f]|[. ]$'
_PAUSES = (0.02, 0.1, 0.3, 0.6)
"""Seconds between tries to replace a file on Windows, where a virus scanner holds each new one for a moment."""


def standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise InputError("it is closed", "Give a file's name instead of -.", "standard input")
    return sys.stdin.buffer


def can_name(path: str | os.PathLike[str]) -> bool:
    """Whether this system's encoding of file names can spell the path."""
    try:
        return b"\0" not in os.fsencode(path)
    except UnicodeError:
        return False


def ensure_nameable(path: str | os.PathLike[str]) -> None:
    if not can_name(path):
        cause = f"no file can have this name in the system's encoding, {sys.getfilesystemencoding()}"
        raise InputError(cause, "Choose another name, or set PYTHONUTF8=1.", ascii(os.fspath(path))[1:-1])


def folded(name: str) -> str:
    """Equal for names that Windows or macOS may take for one: in another case, or with accents composed otherwise."""
    return unicodedata.normalize("NFD", unicodedata.normalize("NFD", name).upper().casefold())


def _by_name(path: str | os.PathLike[str]) -> str:
    real = os.path.realpath(path)
    return folded(real) if system.WINDOWS or system.MACOS else real


def identity(path: str | os.PathLike[str]) -> Hashable:
    """Equal for all the names of one file, whatever their links or case, and for - if that is read from it."""
    ensure_nameable(path)
    try:
        found = os.fstat(standard_input().fileno()) if path == "-" else os.stat(path)
    except (OSError, ValueError):
        return _by_name(path)
    return (found.st_dev, found.st_ino) if found.st_ino else _by_name(path)


def identities(inputs: Iterable[str | os.PathLike[str] | None]) -> set[Hashable]:
    """Of those inputs that writing could destroy, which a terminal or a pipe is not."""
    kept = set()
    for path in filter(None, inputs):
        with contextlib.suppress(OSError, ValueError):
            found = os.fstat(standard_input().fileno()) if path == "-" else os.stat(path)
            if stat.S_ISREG(found.st_mode):
                kept.add(identity(path))
    return kept


def ensure_writable(path: Path) -> None:
    """Fail now, not after a long search, if `path` is plainly not writable."""
    ensure_nameable(path)
    folder = Path(os.path.realpath(path)).parent
    if os.path.isdir(path):
        raise InputError("this is a folder", _ADVICE, str(path))
    if is_special(path):
        return
    if system.WINDOWS and re.search(_NOT_ON_WINDOWS, path.name):  # a colon would hide it within another file
        advice = 'Leave out < > : " | ? * and a dot or a space at the end.'
        raise InputError("Windows allows no file of this name", advice, str(path))
    if not os.path.isdir(folder):
        raise InputError("its folder does not exist", _ADVICE, str(path))
    if not os.access(folder, os.W_OK) or (os.path.exists(path) and not os.access(path, os.W_OK)):
        raise InputError("there is no permission to write it", _ADVICE, str(path))
    if system.WINDOWS and os.path.exists(path):
        try:
            path.open("r+b").close()
        except OSError as error:
            raise _not_written(error, path) from None


def prepare_outputs(outputs: Sequence[str | None], inputs: Sequence[str | None] = ()) -> None:
    """Refuse an output file that cannot be written, or that is an input or another output."""
    one_standard_input(inputs)
    taken = identities(inputs)
    for output in (output for output in outputs if output is not None):
        if output in ("-", ""):
            raise InputError("an output needs a file's name", "Standard output has the report.")
        ensure_writable(Path(output))
        if identity(output) in taken:
            raise InputError(
                "this is an input or another output, and would be overwritten", "Choose another name.", output
            )
        taken.add(identity(output))


def one_standard_input(inputs: Sequence[str | None]) -> None:
    if inputs.count("-") > 1:
        raise InputError("standard input is given twice", "Give a file's name for all but one.")


def _not_written(error: OSError, path: Path) -> InputError:
    locked = system.WINDOWS and isinstance(error, PermissionError) and os.path.exists(path)
    return InputError(f"cannot write it: {error.strerror}", _IN_USE if locked else _ADVICE, str(path))


Content = bytes | Callable[[], Iterable[bytes]]
"""A file's bytes, or what gives them a piece at a time."""


def _pieces(data: Content) -> Iterable[bytes]:
    return [data] if isinstance(data, bytes) else data()


def write_atomically(path: Path, data: Content) -> None:
    """Write beside the target and rename, so that a crash or a full disk keeps the old file."""
    ensure_nameable(path)
    try:
        if is_special(path):
            with path.open("wb") as stream:
                stream.writelines(_pieces(data))
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise _not_written(error, path) from None


class NotWritten(InputError):
    """A file could not be written where it was wanted."""

    elsewhere: Path | None = None
    """Where it was written instead."""


def write_or_rescue(path: Path, data: Content) -> None:
    """For work that was dear. If it cannot go to `path`, it goes to a new file elsewhere, which the error names."""
    try:
        write_atomically(path, data)
    except InputError as error:
        found = _write_elsewhere(".json.gz" if path.name.lower().endswith(".gz") else ".json", data)
        advice = f"It was saved as {found} instead." if found else f"No other place took it. {error.advice}"
        advice += f" {_IN_USE}" if found and error.advice == _IN_USE else ""
        failure = NotWritten(error.cause, advice, error.file)
        failure.elsewhere = found
        raise failure from None


def _write_elsewhere(suffix: str, data: Content) -> Path | None:
    import tempfile

    for folder in (tempfile.gettempdir, os.getcwd, Path.home):
        with contextlib.suppress(OSError, RuntimeError):
            target = Path(folder(), f"certsolve-{os.urandom(6).hex()}{suffix}")
            _replace(target, data, private=True)
            return target
    return None


def is_special(path: Path) -> bool:
    """A device or a pipe, which a rename would destroy."""
    return os.path.exists(path) and not os.path.isfile(path)


def _replace(target: Path, data: Content, private: bool = False) -> None:
    draft = target.with_name(DRAFTS.replace("*", os.urandom(6).hex()))
    mode = 0o600 if private else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.writelines(_pieces(data))
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(FileNotFoundError):
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        for pause in _PAUSES if system.WINDOWS else ():
            with contextlib.suppress(PermissionError):
                return os.replace(draft, target)
            time.sleep(pause)
        return os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
