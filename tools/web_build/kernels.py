"""The kernels as WebAssembly, in a library that Pyodide's ctypes can load."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

from certsolve.solver.native import build
from web_build import cache, pins

VARIABLE = "CERTSOLVE_EMXX"

_TARGET = ("-fPIC", "-fwasm-exceptions", "-msimd128")
_LINKING = ("-sSIDE_MODULE=1", "-O1")
"""A higher level would only run wasm-opt, of which conda-forge's Emscripten has too old a version."""


def own_toolchain() -> Path:
    return cache.home() / f"emscripten-{pins.EMSCRIPTEN}"


def find_compiler() -> str | None:
    if named := os.environ.get(VARIABLE):
        return shutil.which(named)
    return shutil.which("em++", path=own_toolchain() / "bin") or shutil.which("em++")


def compiler() -> str:
    if found := find_compiler():
        return found
    raise SystemExit(
        f"em++ was not found. Install micromamba, and run python tools/install_web_tools.py. Or install "
        f"Emscripten {pins.EMSCRIPTEN} yourself, and put its em++ on PATH or name it in {VARIABLE}."
    )


def library() -> Path:
    program, flags = compiler(), ["-std=c++17", *build.flags(), *_TARGET]

    def fill(folder: Path) -> None:
        compiled = folder.parent / "library.o"
        cache.run(program, *flags, "-c", build.HOME / "src" / "library.cpp", "-o", compiled)
        cache.run(program, *_TARGET, *_LINKING, compiled, "-o", folder / "kernels.so")

    key = cache.digest(build.library_name(), os.path.realpath(program), *flags, *_LINKING)
    return cache.cached(f"kernels/{key}", fill) / "kernels.so"
