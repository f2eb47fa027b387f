"""Build wheels in dist/, for any system from this one, by cross-compiling with ziglang.

    python tools/build_wheels.py [TARGET...]

The default is every target, and the source distribution. A wheel is kept only if inspect_wheel.py confirms it.
"""

from __future__ import annotations

import argparse
import os
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from certsolve.solver.native.compilers import TARGET_VARIABLE, TARGETS

ROOT = Path(__file__).resolve().parents[1]


def built(kind: str, folder: str, **variables: str) -> Path:
    command = [sys.executable, "-m", "hatchling", "build", "--target", kind, "--directory", folder]
    ran = subprocess.run(
        command, cwd=ROOT, env=os.environ | variables, capture_output=True, text=True, check=False
    )
    if ran.returncode:
        raise SystemExit(f"The build failed:\n{ran.stderr}")
    return next(Path(folder).iterdir())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(TARGETS))
    parser.add_argument("--out-dir", type=Path, default=ROOT / "dist")
    asked = parser.parse_args()
    for name in set(asked.targets) - TARGETS.keys():
        parser.error(f"there is no target {name}. Choose among {', '.join(TARGETS)}.")
    if not all(map(find_spec, ("hatchling", "ziglang", "auditwheel", "lief"))):
        parser.error('the tools are missing. Run pip install ".[dev]".')
    from inspect_wheel import inspect

    asked.out_dir = asked.out_dir.resolve()
    asked.out_dir.mkdir(parents=True, exist_ok=True)
    for name in asked.targets or [None, *TARGETS]:
        with tempfile.TemporaryDirectory(prefix=".build-", dir=asked.out_dir) as folder:
            made = built("wheel", folder, **{TARGET_VARIABLE: name}) if name else built("sdist", folder)
            found = f": {inspect(made)}" if name else ""
            print(f"{made.replace(asked.out_dir / made.name).name}{found}", flush=True)


if __name__ == "__main__":
    main()
