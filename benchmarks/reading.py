"""Time and memory of reading made-up battles between 130 models, beside a bare csv.reader pass. Prints Markdown.

python benchmarks/reading.py [ROWS...]
"""

from __future__ import annotations

import csv
import multiprocessing
import random
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from certsolve import read


def write(path: Path, rows: int) -> None:
    rng, models = random.Random(0), [f"model-{i}-instruct" for i in range(130)]
    outcomes = ["model_a", "model_b", "tie", "tie (bothbad)"]
    with path.open("w") as out:
        out.write("id,model_a,model_b,winner,language,tstamp\n")
        for i in range(rows):
            a = rng.randrange(130)
            b = (a + rng.randrange(1, 130)) % 130
            out.write(f"{i},{models[a]},{models[b]},{rng.choice(outcomes)},English,{1_700_000_000 + i}\n")


def measure(path: Path) -> tuple[float, float, int]:
    started = time.perf_counter()
    with path.open(newline="") as stream:
        for _ in csv.reader(stream):
            pass
    between = time.perf_counter()
    read(path)
    return (
        between - started,
        time.perf_counter() - between,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
    )


if __name__ == "__main__":
    print("| rows | MB | csv.reader (s) | certsolve (s) | ratio | peak MB |\n|--:|--:|--:|--:|--:|--:|")
    for rows in map(int, sys.argv[1:] or ["2000000", "20000000"]):
        with (
            tempfile.TemporaryDirectory() as folder,
            ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool,
        ):
            write(path := Path(folder, "battles.csv"), rows)
            bare, ours, peak = pool.submit(measure, path).result()
            size = path.stat().st_size / 1e6
        print(
            f"| {rows:,} | {size:,.0f} | {bare:.1f} | {ours:.1f} | {ours / bare:.1f} | {peak / 1000:.0f} |",
            flush=True,
        )
