"""Large made-up inputs under the default limit, each through the whole command in a process of its own.

    python benchmarks/scale.py [KIND...]

Reading the file, and checking and writing the certificate, are all inside the time.
"""

from __future__ import annotations

import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

Arcs = Iterator[tuple[int, int, int]]


def random_sparse(chance: random.Random) -> Arcs:
    """200,000 names, and arcs between any two."""
    for _ in range(1_000_000):
        yield chance.randrange(200_000), chance.randrange(200_000), 1


def ladder_league(chance: random.Random) -> Arcs:
    """200,000 players who meet others of about their own strength. The stronger wins three times in four."""
    for _ in range(1_000_000):
        strong = chance.randrange(200_000)
        weak = strong + chance.randint(1, 50)
        yield (strong, weak, 1) if chance.random() < 0.75 else (weak, strong, 1)


def coin_flips(chance: random.Random) -> Arcs:
    """A tournament of 2,000 names with no order in it."""
    for u in range(2_000):
        for v in range(u):
            yield (u, v, 1) if chance.random() < 0.5 else (v, u, 1)


def noisy_strengths(chance: random.Random) -> Arcs:
    """A tournament of 2,000 names, with margins of up to 9, in which close pairs are often upset."""
    for u in range(2_000):
        for v in range(u):
            margin = chance.randint(1, 9)
            yield (v, u, margin) if u - v > chance.gauss(0, 150) else (u, v, margin)


KINDS: dict[str, Callable[[random.Random], Arcs]] = {
    kind.__name__: kind for kind in (random_sparse, ladder_league, coin_flips, noisy_strengths)
}


def main() -> None:
    print(
        "| input | names | lower bound | ranking | seconds | peak MB | certificate MB |\n|---"
        + "|--:" * 6
        + "|"
    )
    for kind in sys.argv[1:] or KINDS:
        with tempfile.TemporaryDirectory() as folder:
            given, certificate, report = (
                Path(folder) / name for name in ("in.csv", "cert.json", "report.json")
            )
            with given.open("w") as stream:
                stream.write("winner,loser,weight\n")
                stream.writelines(f"n{u},n{v},{w}\n" for u, v, w in KINDS[kind](random.Random(0)))
            command = [
                sys.executable,
                "-m",
                "certsolve",
                "solve",
                str(given),
                "-o",
                str(certificate),
                "--json",
            ]
            started = time.perf_counter()
            with report.open("w") as stream:
                usage = os.wait4(subprocess.Popen(command, stdout=stream).pid, 0)[2]
            seconds, found = time.perf_counter() - started, json.loads(report.read_text())
            figures = len(found["ranking"]), int(found["lower_bound"]), int(found["upper_bound"])
            costs = seconds, usage.ru_maxrss / 1024, certificate.stat().st_size / 1e6
            print(f"| {kind} | " + " | ".join(f"{x:,.0f}" for x in (*figures, *costs)) + " |", flush=True)


if __name__ == "__main__":
    main()
