"""Which C++ compiler to use, and what it needs on its system."""

from __future__ import annotations

import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

SUFFIX = {"win32": "dll", "darwin": "dylib"}.get(sys.platform, "so")
TARGET_VARIABLE = "CERTSOLVE_WHEEL_TARGET"
ZIGLANG = "ziglang>=0.14,<0.18"


class Target(NamedTuple):
    triple: str
    """As Zig spells it, with the oldest system that the library is to run on."""
    tag: str
    """Of a wheel."""
    suffix: str


TARGETS = {
    "linux-x86_64": Target("x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64", "so"),
    "linux-aarch64": Target("aarch64-linux-gnu.2.17", "manylinux_2_17_aarch64", "so"),
    "macos-x86_64": Target("x86_64-macos.11.0", "macosx_11_0_x86_64", "dylib"),
    "macos-arm64": Target("aarch64-macos.11.0", "macosx_11_0_arm64", "dylib"),
    "windows-x86_64": Target("x86_64-windows-gnu", "win_amd64", "dll"),
}

_LINKING = {
    "so": ["-Wl,-Bsymbolic"],  # so that it keeps to its own C++ library, whichever others are loaded
    "dylib": ["-Wl,-install_name,@rpath/kernels.dylib"],  # and not the temporary folder's path
    "dll": [],
}

_TRIAL = """
#include <charconv>
#include <optional>
#include <vector>
typedef float Lanes __attribute__((vector_size(32)));
static_assert(sizeof(void *) == 8);
extern "C" int trial(int n) { return std::optional(std::vector<Lanes>(n))->size(); }
"""
_TRIAL_SECONDS = 600
"""Zig first builds its own C++ library."""


class Compiler(NamedTuple):
    name: str
    command: list[str]
    """With the options for its system."""
    strip: list[str]

    def run(self, source: Path, library: Path, options: Sequence[str], seconds: float | None = None) -> str:
        """What went wrong, if anything."""
        arguments = [*self.command, "-std=c++17", "-shared", *options, str(source), "-o", str(library)]
        return _problem(arguments, seconds)


def _problem(command: list[str], seconds: float | None) -> str:
    try:
        ran = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds, check=False
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    said = (ran.stderr or ran.stdout).decode(errors="replace").strip()[-500:]
    return (said or f"exit {ran.returncode}") if ran.returncode else ""


def _mac() -> Target | None:
    """By this Python's own processor, which under Rosetta is not the compiler's."""
    return TARGETS.get(f"macos-{platform.machine()}") if sys.platform == "darwin" else None


def local_tag() -> str:
    """For a wheel that is compiled on this machine for this machine."""
    return mac.tag if (mac := _mac()) else sysconfig.get_platform().replace("-", "_").replace(".", "_")


def zig(target: Target | None) -> Compiler:
    """Left alone, it would use every instruction that this machine's processor has."""
    system = ["-target", target.triple, *_LINKING[target.suffix]] if target else []
    return Compiler("ziglang", [sys.executable, "-m", "ziglang", "c++", *system, "-mcpu=baseline"], ["-s"])


def split_command(text: str) -> list[str]:
    """$CXX is a program, whose path may hold spaces or backslashes, and perhaps some options."""
    if shutil.which(text):
        return [text]
    try:
        return shlex.split(text.replace("\\", "\\\\") if sys.platform == "win32" else text)
    except ValueError:
        return []


def for_machine(command: list[str], machine: str) -> Compiler:
    """`machine` is the compiler's answer to -dumpmachine."""
    if "msvc" in machine:
        return Compiler(command[0], command, [])
    if "mingw" in machine or "windows" in machine:  # whose own libraries Python would not find
        return Compiler(command[0], [*command, "-static"], ["-s"])
    if mac := _mac():
        oldest = mac.triple.partition(".")[2]
        system = ["-arch", platform.machine(), f"-mmacosx-version-min={oldest}"]
        return Compiler(command[0], [*command, "-fPIC", *system], ["-Wl,-x"])
    return Compiler(command[0], [*command, "-fPIC"], ["-s"])


def _machine(command: list[str]) -> str:
    try:
        asked = [*command, "-dumpmachine"]
        ran = subprocess.run(asked, stdin=subprocess.DEVNULL, capture_output=True, timeout=60, check=False)
    except (OSError, subprocess.TimeoutExpired):
        return ""
    return ran.stdout.decode(errors="replace")


def candidates() -> Iterator[Compiler]:
    """$CXX, the system's, and the one in the Python package ziglang."""
    for command in split_command(os.environ.get("CXX", "")), ["c++"], ["g++"], ["clang++"]:
        if command and shutil.which(command[0]):
            yield for_machine(command, _machine(command))
    if importlib.util.find_spec("ziglang"):
        yield zig(_mac())


def trial(compiler: Compiler) -> str:
    """Why it cannot make a small library that this Python loads, if it cannot. A Mac has a c++ that only fails."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, library = Path(folder, "trial.cpp"), Path(folder, f"trial.{SUFFIX}")
        source.write_text(_TRIAL, encoding="ascii")
        load = [sys.executable, "-c", "import ctypes, sys; ctypes.CDLL(sys.argv[1])", str(library)]
        return compiler.run(source, library, compiler.strip, _TRIAL_SECONDS) or _problem(load, _TRIAL_SECONDS)
