"""Install into a fresh environment outside the checkout, and do the main jobs there with an empty PATH.

    python tools/try_wheel.py WHEEL|SDIST|URL
    python tools/try_wheel.py --installed COMMAND...

The second form takes a Python that has certsolve already, such as one under an emulator. Both print a digest of the
certificates, which is the same on every system.
"""

from __future__ import annotations

import hashlib
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import venv
from itertools import combinations
from pathlib import Path

_EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
_PROBE = """
from certsolve.solver.native import bindings
try:
    bindings.open_kernels(2, 1, *(__import__("array").array(*one) for one in (("i", [0]), ("i", [5]), ("q", [1]))), 0)
except ValueError:  # which is a C++ exception, thrown and caught
    print("AVX2" if bindings.uses_avx2() else "baseline")
"""
_APP = """
from certsolve.web import handler, server
files = {"results": (server.STATIC / "examples" / "league.csv").read_bytes()}
assert "Ashford is first" in handler.handle('{"job": "rank"}', files, len, bool)
"""


def _made_up(folder: Path) -> None:
    """A tournament that takes cases, and a sparse graph, which together run every kind of kernel."""
    rng = random.Random(1)
    pairs = (pair[:: rng.choice([1, -1])] for pair in combinations(range(30), 2))
    dense = [f"Łódź {u},Łódź {v},{rng.randint(1, 99)}" for u, v in pairs]
    sparse = [f"v{u},v{v},{rng.randint(1, 9)}" for u, v in (rng.sample(range(250), 2) for _ in range(600))]
    for name, rows in ("dense.csv", dense), ("sparse.csv", sparse):
        (folder / name).write_text("\n".join(["winner,loser,weight", *rows]), encoding="utf-8")


def try_out(python: list[str], folder: Path, path: str = "") -> str:
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"} | {"PATH": path}

    def run(*arguments: str) -> str:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen([*python, *arguments], cwd=folder, env=environment, **pipes) as process:  # type: ignore[call-overload]
            out, err = (text.decode("utf-8", "replace") for text in process.communicate())
        if process.returncode:
            raise SystemExit(f"{' '.join(arguments)} exited with {process.returncode}:\n{out}{err}")
        return str(out)

    shutil.copytree(_EXAMPLES, folder, dirs_exist_ok=True)
    _made_up(folder)
    digest = hashlib.sha256()
    for name, *options in (
        ["league.csv"],
        ["cup.csv", "--ties"],
        ["sparse.csv"],
        ["dense.csv", "--ties"],
        ["dense.csv"],
    ):
        outputs = "-o", "cert.json", "--csv", "ranking.csv", "--time-limit", "inf"
        said = run("-m", "certsolve", "solve", name, *options, *outputs)
        run("-m", "certsolve", "check", "cert.json", "--against", name)
        certificate = json.loads((folder / "cert.json").read_bytes())
        digest.update(json.dumps({**certificate, "metadata": None}).encode())
    if "Łódź" not in said:
        raise SystemExit(f"a name was mangled:\n{said}")
    run("-m", "certsolve_check", "cert.json")
    run("-m", "certsolve", "solve", "league.csv", "--html", "page.html")
    run("-m", "certsolve", "cut", "imports.csv", "--html", "cuts.html")
    run("-c", _APP)
    run("-m", "certsolve", "batch", "seasons.csv", "--by", "season", "--out-dir", "ranked", "--jobs", "2")
    return f"all jobs ran, with {run('-c', _PROBE).strip()} vectors; digest {digest.hexdigest()[:16]}"


def main(arguments: list[str]) -> None:
    if not arguments or arguments[0] in ("-h", "--help"):
        raise SystemExit(__doc__)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        work = Path(name, "work")
        if arguments[0] == "--installed":
            return print(try_out(arguments[1:], work, os.environ.get("PATH", "")))
        venv.create(Path(name, "venv"), with_pip=True)
        python = str(Path(name, "venv", "Scripts/python.exe" if os.name == "nt" else "bin/python"))
        subprocess.run([python, "-m", "pip", "install", "--quiet", arguments[0]], check=True)
        return print(try_out([python], work))


if __name__ == "__main__":
    main(sys.argv[1:])
