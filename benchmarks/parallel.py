"""What more workers gain: measured with two processes, and simulated with many.

    python benchmarks/parallel.py batch INPUT...
    python benchmarks/parallel.py solve FILE...
    python benchmarks/parallel.py gap FILE...
    python benchmarks/parallel.py simulate FILE...

The first two time the whole command. The third times how soon two jobs reach the gap that one job has after a
minute. The last times each node of a search in one process, and replays those times under the solver's own rule
for turns. It takes the tree to stay the same, and no worker to be lost.
"""

from __future__ import annotations

import heapq
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import certsolve
from certsolve.solver.general.branching.dispatch import turn_seconds
from certsolve.solver.general.branching.leaves import Growth
from certsolve.solver.general.branching.tree import Tree

ROUND_TRIP = 0.02
"""Assumed: seconds from a turn's being given out to its start, and from its end to its being taken in."""
DISPATCH = 0.002
"""Assumed: the caller's seconds for each turn, beside taking in the nodes."""


def timed_command(*arguments: str) -> float:
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "certsolve", *arguments], check=True, capture_output=True)
    return time.perf_counter() - started


def compare(label: str, *arguments: str) -> None:
    seconds = []
    for jobs in ("1", "2"):
        with tempfile.TemporaryDirectory() as folder:
            output = ["--out-dir", folder] if arguments[0] == "batch" else ["-o", f"{folder}/cert.json"]
            seconds.append(timed_command(*arguments, *output, "--time-limit", "inf", "--jobs", jobs))
    print(f"| {label} | {seconds[0]:.1f} | {seconds[1]:.1f} | {seconds[0] / seconds[1]:.2f} |", flush=True)


def gap(path: str) -> None:
    instance, runs = certsolve.read(path), list[list[certsolve.Progress]]()
    for jobs in (1, 2):
        runs.append([])
        certsolve.solve(instance, jobs=jobs, progress=runs[-1].append)
    ends = [run[-1].upper_bound - run[-1].lower_bound for run in runs]
    one, two = (
        next((p.seconds for p in run if p.upper_bound - p.lower_bound <= ends[0]), None) for run in runs
    )
    times = f"{one:.0f} | {two:.0f} | {one / two:.1f}" if one and two else f"{one:.0f} | – | –"
    print(f"| {Path(path).name} | {ends[0]:,} | {ends[1]:,} | {times} |", flush=True)


class Step(NamedTuple):
    """The splitting or closing of one node."""

    seconds: float
    children: list[int]
    """The steps that it makes possible."""


class Recording(NamedTuple):
    steps: list[Step]
    """In the order in which they were taken, which is the weakest first."""
    before: float
    after: float
    total: float
    taking_in: float
    """The caller's seconds for each step."""


def record(path: str) -> Recording:
    steps, made_by, check_in = list[Step](), dict[int, int](), Tree.check_in
    moments, taking_in = list[float](), list[float]()

    def timed_check_in(tree: Tree, node: int, growth: Growth | None) -> range:
        started = time.perf_counter()
        new = check_in(tree, node, growth)
        moments.append(time.perf_counter())
        taking_in.append(moments[-1] - started)
        if node in made_by:
            steps[made_by[node]].children.append(len(steps))
        made_by.update(dict.fromkeys(new, len(steps)))
        steps.append(Step(moments[-1] - moments[-2] if steps else 0, []))
        return new

    instance, started = certsolve.read(path), time.perf_counter()
    with mock.patch.object(Tree, "check_in", timed_check_in):
        certsolve.solve(instance, time_limit=None)
    ended = time.perf_counter()
    return Recording(
        steps, moments[0] - started, ended - moments[-1], ended - started, statistics.mean(taking_in)
    )


def replay(run: Recording, workers: int) -> float:
    """The seconds that the tree would take."""
    now, steps_a_turn, waiting = 0.0, 1, sorted(run.steps[0].children)
    out: list[tuple[float, int, list[int]]] = []
    while waiting or out:
        while waiting and len(out) < workers:
            length = turn_seconds(run.before + now, len(waiting), workers)
            count = max(1, min(steps_a_turn, len(waiting) // (workers + 1)))
            own, spent, taken = [heapq.heappop(waiting) for _ in range(count)], 0.0, 0
            while own and spent < length:
                step = run.steps[heapq.heappop(own)]
                spent, taken = spent + step.seconds, taken + 1
                for child in step.children:
                    heapq.heappush(own, child)
            now += DISPATCH
            heapq.heappush(out, (now + spent + ROUND_TRIP, taken, own))
        done, steps_a_turn, still_open = heapq.heappop(out)
        now = max(now, done) + steps_a_turn * run.taking_in
        for index in still_open:
            heapq.heappush(waiting, index)
    return now


def simulate(path: str) -> None:
    run = record(path)
    gains = [run.total / (run.before + replay(run, workers) + run.after) for workers in (2, 16, 256)]
    measured = f"{len(run.steps):,} | {run.total:.1f} | {run.before:.1f} | {run.after:.1f}"
    print(f"| {Path(path).name} | {measured} | {' | '.join(f'{gain:.1f}' for gain in gains)} |", flush=True)


TITLES = {
    "batch": "input | one process (s) | two (s) | ratio",
    "solve": "input | one process (s) | two (s) | ratio",
    "gap": "file | gap with one job | with two | one reaches its own (s) | two reach that (s) | ratio",
    "simulate": "file | steps | one process (s) | root (s) | check (s) | 2 | 16 | 256",
}


def main() -> None:
    mode, *paths = sys.argv[1:] or [""]
    if mode not in TITLES or not paths:
        raise SystemExit(__doc__)
    print(f"| {TITLES[mode]} |\n|---{'|--:' * TITLES[mode].count('|')}|")
    if mode == "batch":
        compare(f"a batch of {len(paths)} files", "batch", *paths)
    for path in paths if mode != "batch" else ():
        if mode == "solve":
            compare(Path(path).name, "solve", path)
        else:
            (gap if mode == "gap" else simulate)(path)


if __name__ == "__main__":
    main()
