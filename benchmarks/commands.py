"""The whole command `certsolve solve`, timed from outside: reading, searching, checking and writing."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

THIS_INSTALL = (sys.executable, "-m", "certsolve")

# A child of this process would start with its peak memory, so a small one stands between.
_TIMER = """
import os, resource, subprocess, sys, time
_, report, core, *command = sys.argv
if core != "None":
    os.sched_setaffinity(0, [int(core)])
started = time.perf_counter()
code = subprocess.call(command, stdout=open(report, "w"), stderr=subprocess.DEVNULL)
print([code, time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss])
"""


class Solved(NamedTuple):
    names: int
    lower: float
    upper: float
    seconds: float
    megabytes: float
    """The peak of the largest process."""
    certificate_megabytes: float

    @property
    def proven(self) -> bool:
        return self.lower == self.upper

    @property
    def bounds(self) -> str:
        return f"{self.upper:,.0f}" if self.proven else f"{self.lower:,.0f} to {self.upper:,.0f}"


def timed(command: Sequence[str], report: Path, core: int | None = None) -> tuple[int, float, float]:
    """Its exit code, seconds and peak megabytes. It runs in the folder of the file that gets its output."""
    call = [sys.executable, "-c", _TIMER, str(report), str(core), *command]
    code, seconds, kilobytes = json.loads(subprocess.check_output(call, cwd=report.parent))
    return code, seconds, kilobytes / 1024


def solved(program: Sequence[str], path: Path, *options: str, core: int | None = None) -> Solved:
    """It runs in an empty folder, so that `-m` finds the install and not a checkout."""
    with tempfile.TemporaryDirectory() as folder:
        certificate, report = Path(folder, "cert.json"), Path(folder, "report.json")
        command = [*program, "solve", str(path.resolve()), "-o", str(certificate), "--json", *options]
        code, seconds, megabytes = timed(command, report, core)
        if code not in (0, 3):
            raise SystemExit(f"{' '.join(command)} exited with {code}")
        found = json.loads(report.read_text())
        bounds = float(found["lower_bound"]), float(found["upper_bound"])
        sizes = megabytes, certificate.stat().st_size / 1e6
        return Solved(len(found["ranking"]), *bounds, seconds, *sizes)
