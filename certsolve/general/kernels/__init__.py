"""The inner loops, compiled by Numba.

Compiling takes several seconds and cannot be interrupted, so it never happens in the solving process.
A child process fills Numba's cache, and the solver loads from there. If the solver stops first, the
child carries on for those few seconds, so that the next run finds the cache ready.
"""

from __future__ import annotations

import importlib
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

_MODULES = ("steps", "paths", "insertion", "routing")

_lock = threading.Lock()
_compiler: subprocess.Popen[bytes] | None = None
_loaded = False


class _NotCached(Exception):
    pass


def ready() -> bool:
    """Whether the kernels are loaded. If they have yet to be compiled, start that and return at once."""
    global _compiler, _loaded
    with _lock:
        if _loaded or compiling():
            return _loaded
        if _compiler is None and not _load_from_cache():
            _compiler = _start_compiler()
            if _compiler:
                return False
        compile_all()  # from the cache, unless no child could fill it
        _loaded = True
        return True


def loaded() -> bool:
    return _loaded


def compiling() -> bool:
    return _compiler is not None and _compiler.poll() is None


def compile_all() -> None:
    for name in _MODULES:
        importlib.import_module(f"{__name__}.{name}")


def _load_from_cache() -> bool:
    from numba.core import event

    class Refuse(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            if threading.get_ident() == ours:
                raise _NotCached

        def on_end(self, _: Any) -> None:
            pass

    ours = threading.get_ident()
    try:
        with event.install_listener("numba:compile", Refuse()):
            compile_all()
    except _NotCached:
        return False
    except RuntimeError:  # Numba found no folder that it may write to
        sys.modules["numba"].config.CACHE_DIR = tempfile.mkdtemp(prefix="certsolve-kernels-")
        return False
    return True


def _start_compiler() -> subprocess.Popen[bytes] | None:
    root = str(Path(__file__).parents[3])
    code = f"import sys; sys.path[0] = {root!r}; import {__name__} as kernels; kernels.compile_all()"
    cache = sys.modules["numba"].config.CACHE_DIR
    try:
        return subprocess.Popen(
            [sys.executable, "-c", code],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **({"NUMBA_CACHE_DIR": cache} if cache else {})},
            start_new_session=True,
        )
    except OSError:
        return None
