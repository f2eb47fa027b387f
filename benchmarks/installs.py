"""Race two installs of certsolve, and print a Markdown table.

    python benchmarks/installs.py FIRST SECOND INPUT... [--limit 120] [--cores 1] [--options "--weight unit"]

FIRST and SECOND are the paths of two `certsolve` programs. An input is a file, or a kind from made_up.py.
Each goes through the whole command under both, by turns and on the same core. A ratio is the first over the second.
"""

from __future__ import annotations

import argparse
import os
import queue
import shlex
import statistics
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from commands import Solved, solved
from made_up import as_path

HARD_SECONDS = (2, 100)
SLOWER_RATIO, SLOWER_SECONDS = 1.2, 0.05
_REPEATS, _REPEAT_BELOW = 3, 2
"""A run of fewer seconds is repeated, and its best time counts."""


def race(programs: list[str], given: str, options: list[str], core: int) -> list[Solved]:
    with as_path(given) as path:
        rounds = [[solved([program], path, *options, core=core) for program in programs]]
        while len(rounds) < _REPEATS and max(run.seconds for run in rounds[0]) < _REPEAT_BELOW:
            rounds.append([solved([program], path, *options, core=core) for program in programs])
    first, second = (min(runs, key=lambda run: run.seconds) for runs in zip(*rounds, strict=True))
    if max(first.lower, second.lower) > min(first.upper, second.upper):
        raise SystemExit(f"{given}: the two contradict each other")
    cells = [f"{run.bounds} | {run.seconds:.2f} | {run.megabytes:,.0f}" for run in (first, second)]
    print(f"| {Path(given).name} | {' | '.join(cells)} | {first.seconds / second.seconds:.2f} |", flush=True)
    return [first, second]


def summarise(rows: dict[str, list[Solved]]) -> None:
    least, most = HARD_SECONDS
    proven = {name: runs for name, runs in rows.items() if runs[0].proven}
    if hard := [a.seconds / b.seconds for a, b in proven.values() if least <= a.seconds <= most]:
        mean = statistics.geometric_mean(hard)
        print(
            f"\nThe first proves {len(hard)} in {least} to {most} s. Their geometric mean ratio is {mean:.2f}."
        )
    slower = [
        name
        for name, (a, b) in proven.items()
        if not b.proven or b.seconds > SLOWER_RATIO * a.seconds + SLOWER_SECONDS
    ]
    print(
        f"Over {SLOWER_RATIO} times the first's time and {SLOWER_SECONDS} s: {', '.join(slower) or 'none'}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("programs", nargs=2, type=os.path.abspath)
    parser.add_argument("inputs", nargs="+")
    parser.add_argument("--limit", default="120")
    parser.add_argument("--cores", type=int, default=1, help="how many inputs to run at once")
    parser.add_argument("--options", type=shlex.split, default=[])
    asked = parser.parse_args()
    free: queue.Queue[int] = queue.Queue()
    for core in sorted(os.sched_getaffinity(0))[: asked.cores]:
        free.put(core)

    def one(given: str) -> list[Solved]:
        core = free.get()
        try:
            return race(asked.programs, given, ["--time-limit", asked.limit, *asked.options], core)
        finally:
            free.put(core)

    print("| input | first | seconds | MB | second | seconds | MB | ratio |\n|---" + "|--:" * 7 + "|")
    with ThreadPoolExecutor(asked.cores) as pool:
        summarise(dict(zip(asked.inputs, pool.map(one, asked.inputs), strict=True)))


if __name__ == "__main__":
    main()
