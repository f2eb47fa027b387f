"""Running other programs, and keeping what they fetch or make outside the checkout."""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from web_build import pins

VARIABLE = "CERTSOLVE_WEB_CACHE"


def home() -> Path:
    usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "certsolve-web")
    return Path(os.environ.get(VARIABLE) or usual).resolve()


def digest(*parts: str | bytes) -> str:
    joined = b"\0".join(part.encode() if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(joined).hexdigest()[:12]


def cached(name: str, fill: Callable[[Path], object]) -> Path:
    """A folder that is filled only once, and appears whole or not at all."""
    target = home() / name
    if not target.is_dir():
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=target.parent) as scratch:
            (draft := Path(scratch, "draft")).mkdir()
            fill(draft)
            try:
                draft.rename(target)
            except OSError:
                if not target.is_dir():  # else another build was first
                    raise
    return target


def run(*command: str | Path) -> None:
    ran = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
    if ran.returncode:
        said = (ran.stderr or ran.stdout).decode(errors="replace").strip()[-2000:]
        raise SystemExit(f"{' '.join(map(str, command))} failed:\n{said}")


def node_program(name: str) -> str:
    if found := shutil.which(name):
        return found
    raise SystemExit(f"{name} was not found. Install Node.js 20 or later, with npm.")


def from_npm(name: str, version: str) -> Path:
    def fill(folder: Path) -> None:
        run(node_program("npm"), "pack", f"{name}@{version}", "--pack-destination", folder.parent)
        with tarfile.open(next(folder.parent.glob("*.tgz"))) as archive:
            archive.extractall(folder, filter="data")

    return cached(f"npm/{name}-{version}", fill) / "package"


def from_pypi(wheel: pins.Wheel) -> Path:
    def fill(folder: Path) -> None:
        run(
            *(sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary", ":all:"),
            *("--python-version", pins.PYTHON, "--platform", wheel.platform, "--dest", folder.parent),
            f"{wheel.name}=={wheel.version}",
        )
        with zipfile.ZipFile(next(folder.parent.glob("*.whl"))) as archive:
            archive.extractall(folder)

    return cached(f"pypi/{wheel.name}-{wheel.version}-{pins.PYTHON}-{wheel.platform}", fill)
