"""What an awkward published ranking adds to an audit, and how soon Ctrl-C ends one. Prints Markdown.

python benchmarks/audits.py
"""

from __future__ import annotations

import random
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "tests"))

from made_up_names import clubs

Row = Callable[[int, str], str]
CASES: list[tuple[str, int, Row, list[str]]] = [
    ("in shared places of two", 10_000, lambda i, name: f"{i // 2 * 2 + 1},{name}", []),
    ("in shared places of 100", 10_000, lambda i, name: f"{i // 100 * 100 + 1},{name}", []),
    ("in another letter case", 30_000, lambda i, name: f"{i + 1},{name.upper()}", []),
    ("with FC added, and --match-names", 316, lambda i, name: f"{i + 1},{name} FC", ["--match-names"]),
]


def audit(
    folder: Path, names: list[str], row: Row, options: list[str], stop_after: float | None = None
) -> float:
    """The seconds that the whole command takes, or that it takes from Ctrl-C."""
    table = folder / "table.csv"
    table.write_text("rank,team\n" + "".join(f"{row(i, name)}\n" for i, name in enumerate(names)))
    command = [sys.executable, "-m", "certsolve", "audit", str(folder / "games.csv"), str(table), *options]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        if stop_after is not None:
            time.sleep(stop_after)
            process.send_signal(signal.SIGINT)
            started = time.perf_counter()
    if stop_after is None and process.returncode not in (0, 1):
        raise SystemExit(f"the audit exited {process.returncode}")
    return time.perf_counter() - started


def write_games(folder: Path, names: list[str]) -> None:
    """A ladder, on which each name beats the next and one further down, but for an upset now and then."""
    rng = random.Random(0)
    pairs = [(i, j) for i in range(len(names)) for j in (i + 1, i + rng.randint(2, 5)) if j < len(names)]
    games = [pair[::-1] if rng.random() < 0.02 else pair for pair in pairs]
    (folder / "games.csv").write_text(
        "winner,loser\n" + "".join(f"{names[u]},{names[v]}\n" for u, v in games)
    )


if __name__ == "__main__":
    print(
        "| published names | names | clean (s) | so (s) | ratio | after Ctrl-C (s) |\n|---|--:|--:|--:|--:|--:|"
    )
    for what, size, awkward, flags in CASES:
        for everyone in (clubs(size), clubs(10 * size)):
            with tempfile.TemporaryDirectory() as temporary:
                write_games(home := Path(temporary), everyone)
                clean = audit(home, everyone, lambda i, name: f"{i + 1},{name}", [])
                so = audit(home, everyone, awkward, flags)
                ended = max(audit(home, everyone, awkward, flags, so * part) for part in (0.3, 0.6))
            print(
                f"| {what} | {len(everyone):,} | {clean:.1f} | {so:.1f} | {so / clean:.1f} | {ended:.1f} |",
                flush=True,
            )
