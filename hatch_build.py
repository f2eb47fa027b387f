"""The build hook that puts the compiled kernels in the wheel. tools/build_wheels.py names a target for it."""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

sys.path.insert(0, str(Path(__file__).parent))
from certsolve.solver.native import build, compilers


class KernelsHook(BuildHookInterface[Any]):
    def dependencies(self) -> list[str]:
        """A machine with no C++ compiler that works gets one from the package index, for the build alone."""
        own = (compiler for compiler in compilers.candidates() if compiler.name != "ziglang")
        works = compilers.TARGET_VARIABLE not in os.environ and not all(map(compilers.trial, own))
        return [] if works else [compilers.ZIGLANG]

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="certsolve-")
        if name := os.environ.get(compilers.TARGET_VARIABLE):
            target = compilers.TARGETS[name]
            library, tag = Path(self._folder.name, f"kernels.{target.suffix}"), target.tag
            build.compile_to(library, [compilers.zig(target)], tried=False)
        else:
            library, tag = build.build(), compilers.local_tag()
        if version != "editable":
            build_data["force_include"][str(library)] = f"certsolve/solver/native/kernels{library.suffix}"
            build_data["pure_python"], build_data["tag"] = False, f"py3-none-{tag}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
