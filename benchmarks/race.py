"""Run certsolve beside its exact peers on a corpus, and print Markdown tables.

    python benchmarks/race.py CORPUS [--limit 60] [--cores 1] [--only REGEX] [--alone] [--ties] [--plot FILE]

The corpus folder has an expected.csv with a row for each file. Each run has a process and a core of its own.
Reading and loading code are left out for all, and our time includes building and checking the certificate.
"""

from __future__ import annotations

import argparse
import csv
import os
import queue
import re
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

import certsolve
from certsolve.readers.draws import with_draws
from timed_runs import OURS, SOLVERS, SOLVERS_WITH_TIES, Run, timed

_FOLDERS = "^(ballots|league|llm|lolib|sparse)/"
_WITH_TIES = r"^(football|llm)/|^ballots/0.*\.to[ci]$"


class Row(NamedTuple):
    file: str
    names: int
    runs: dict[str, Run]
    limit: float

    def seconds(self, solver: str) -> float:
        """A run that proves nothing counts as finishing at the limit."""
        return self.runs[solver].seconds if self.runs[solver].proven else self.limit

    @property
    def best_peer(self) -> float:
        return min(self.seconds(solver) for solver in self.runs if solver != OURS)


def race(
    corpus: Path, only: str, solvers: tuple[str, ...], limit: float, cores: int, ties: bool
) -> list[Row]:
    free: queue.Queue[int] = queue.Queue()
    for core in sorted(os.sched_getaffinity(0))[:cores]:
        free.put(core)

    def one(listed: dict[str, str]) -> Row:
        instance = certsolve.read(corpus / listed["file"], weight="unit" if listed["options"] else None)
        instance = with_draws(instance) if ties else instance
        core = free.get()
        try:
            runs = {solver: timed(solver, instance, limit, core, ties) for solver in solvers}
        finally:
            free.put(core)
        ours = runs[OURS]
        for solver, run in runs.items():
            if run.upper is not None and not (ours.lower <= run.upper and run.lower <= (ours.upper or 0)):
                raise SystemExit(f"{listed['file']}: {solver} contradicts our bounds")
        print(listed["file"], *(f"{run.seconds:.3f}" for run in runs.values()), file=sys.stderr, flush=True)
        return Row(listed["file"], len(instance.vertices), runs, limit)

    with (corpus / "expected.csv").open(encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if re.search(only, row["file"])]
    with ThreadPoolExecutor(cores) as pool:
        return list(pool.map(one, rows))


def _time(run: Run) -> str:
    return f"{run.seconds:.{3 if run.seconds < 1 else 2 if run.seconds < 10 else 1}f}" if run.proven else "–"


def print_files(rows: list[Row]) -> None:
    solvers = list(rows[0].runs)
    titles = ["file", "names", "cost", *solvers, "peak MB", "certificate MB", "checking (s)"]
    print(f"\n| {' | '.join(titles)} |\n|---{'|--:' * (len(titles) - 1)}|")
    for row in rows:
        ours = row.runs[OURS]
        cost = f"{ours.upper:,}" if ours.proven else f"{ours.lower:,} to {ours.upper or 0:,}"
        costs = f"{ours.megabytes:.0f}", f"{ours.certificate_bytes / 1e6:.2f}", f"{ours.checking_seconds:.3f}"
        print(
            "|", " | ".join([row.file, f"{row.names:,}", cost, *map(_time, row.runs.values()), *costs]), "|"
        )


def print_comparison(rows: list[Row]) -> None:
    print("| solver | files solved | most memory (MB) |\n|---|--:|--:|")
    for solver in rows[0].runs:
        runs = [row.runs[solver] for row in rows]
        print(f"| {solver} | {sum(run.proven for run in runs)} | {max(run.megabytes for run in runs):,.0f} |")
    if hard := [row for row in rows if row.best_peer > 1]:
        ratio = statistics.geometric_mean(row.best_peer / row.seconds(OURS) for row in hard)
        print(
            f"\nThe fastest peer needs over 1 s on {len(hard)} of {len(rows)} files: {ratio:.1f} times ours."
        )
    behind = [row for row in rows if row.best_peer < row.seconds(OURS)]
    slow = [row.file for row in behind if row.seconds(OURS) > 1.5 * row.best_peer + 0.05]
    print(f"A peer wins on {len(behind)}. Over 1.5 times its time and 50 ms: {', '.join(slow) or 'none'}.")


def plot(rows: list[Row], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4.2), dpi=110, layout="constrained")
    axes, limit = figure.subplots(), rows[0].limit
    for solver, style in zip(rows[0].runs, cycle(("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))))):
        times = sorted(run.seconds for row in rows if (run := row.runs[solver]).proven)
        solved, width = [*range(len(times) + 1), len(times)], 2.5 if solver == OURS else 1.5
        axes.step([0, *times, limit], solved, where="post", linestyle=style, linewidth=width, label=solver)
    axes.set(xscale="log", xlim=(1e-3, limit), ylim=(0, len(rows)))
    axes.set(xlabel="seconds on one core", ylabel=f"files solved, of {len(rows)}")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(path, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--cores", type=int, default=1, help="how many files to run at once")
    parser.add_argument("--only")
    parser.add_argument("--ties", action="store_true", help="rank with ties, and give costs in halves")
    parser.add_argument("--alone", action="store_true", help="leave out the peers")
    parser.add_argument("--plot", type=Path)
    asked = parser.parse_args()
    solvers, only = (SOLVERS_WITH_TIES, _WITH_TIES) if asked.ties else (SOLVERS, _FOLDERS)
    rows = race(
        asked.corpus,
        asked.only or only,
        solvers[:1] if asked.alone else solvers,
        asked.limit,
        asked.cores,
        asked.ties,
    )
    if not asked.alone:
        print_comparison(rows)
    print_files(rows)
    if asked.plot and not asked.alone:
        plot(rows, asked.plot)


if __name__ == "__main__":
    main()
