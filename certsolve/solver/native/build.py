"""Compiling the kernels in a checkout. Installing does that, and so does the first use after a change.

The build hook imports this, so it needs nothing but the standard library.
"""

from __future__ import annotations

import os
import tempfile
import zlib
from collections.abc import Iterable
from pathlib import Path

from certsolve.solver.native import compilers
from certsolve.solver.native.compilers import Compiler

HOME = Path(__file__).parent

_FLAGS = (
    *("-O3", "-fvisibility=hidden", "-fno-math-errno", "-fwrapv"),
    "-ffp-contract=off",  # results must not depend on the processor
)

FLAGS_VARIABLE = "CERTSOLVE_CXXFLAGS"
"""More flags for the compiler, such as warnings or sanitizers. A build without it never fails on a warning."""


class BuildError(OSError):
    pass


def flags() -> list[str]:
    return [*_FLAGS, *os.environ.get(FLAGS_VARIABLE, "").split()]


def library_name() -> str:
    """It changes with the sources and the flags, so a stale library is never loaded."""
    sources = sorted(HOME.glob("src/*pp"))
    digest = zlib.crc32(b"".join([" ".join(flags()).encode(), *(path.read_bytes() for path in sources)]))
    return f"kernels-{digest:08x}.{compilers.SUFFIX}"


def compile_to(target: Path, candidates: Iterable[Compiler], tried: bool = True) -> None:
    """With the first that works. The library is stripped, unless debugging information is asked for."""
    problems = []
    with tempfile.TemporaryDirectory(
        prefix=".build-", dir=target.parent, ignore_cleanup_errors=True
    ) as folder:
        made = Path(folder, target.name)
        for compiler in candidates:
            options = flags() + ([] if "-g" in flags() else compiler.strip)
            problem = compilers.trial(compiler) if tried else ""
            if problem := problem or compiler.run(HOME / "src" / "library.cpp", made, options):
                problems.append(f"{compiler.name} failed: {problem}")
                continue
            if not target.exists():  # another process may have made it, and on Windows has locked it then
                made.replace(target)
            return
    raise BuildError("; ".join(problems) or "no C++ compiler was found")


def build() -> Path:
    """The library, compiled if it is missing: beside this file, or where that is read-only in a new folder."""
    target = HOME / library_name()
    if not target.exists():
        if not os.access(HOME, os.W_OK):
            target = Path(tempfile.mkdtemp(prefix="certsolve-")) / target.name
        compile_to(target, compilers.candidates())
    return target
