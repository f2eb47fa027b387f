"""Run certsolve beside igraph's exact method on a corpus, and print a Markdown table.

    python benchmarks/corpus.py ../shared/corpus [--limit 60] [--only REGEX]

The corpus folder has an expected.csv with a row for each file. Each run has a process of its own, which is
ended at the limit. Reading and loading code are left out for both. igraph gets the margins by strong
component, as our engine does, and our time includes building and checking the certificate.
"""

from __future__ import annotations

import argparse
import csv
import multiprocessing
import re
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NamedTuple

import igraph

import certsolve
from certsolve.engine.margins import split_margins
from certsolve.general import kernels


class Run(NamedTuple):
    seconds: float
    lower: int = 0
    upper: int | None = None
    kind: str = ""

    @property
    def proven(self) -> bool:
        return self.lower == self.upper


Method = Callable[[certsolve.Instance, float], tuple[int, int, str]]


def ours(instance: certsolve.Instance, limit: float) -> tuple[int, int, str]:
    certificate = certsolve.solve(instance, time_limit=limit).certificate
    return certificate.lower_bound, certificate.upper_bound, certificate.kind


def peer(instance: certsolve.Instance, _: float) -> tuple[int, int, str]:
    margins = split_margins(len(instance.vertices), instance.arcs, [])
    cost = margins.packed.proves
    for component in margins.components:
        if component.arcs:
            graph = igraph.Graph(component.size, [arc[:2] for arc in component.arcs], directed=True)
            weights = [w for _, _, w in component.arcs]
            cost += sum(weights[arc] for arc in graph.feedback_arc_set(weights, method="ip"))
    return cost, cost, ""


def _child(method: Method, instance: certsolve.Instance, limit: float, pipe: Connection) -> None:
    method(certsolve.read([(u, (u + d) % 7) for u in range(7) for d in (1, 2, 4)]), limit)
    started = time.perf_counter()
    found = method(instance, limit)
    pipe.send(Run(time.perf_counter() - started, *found))


def timed(method: Method, instance: certsolve.Instance, limit: float, grace: float) -> Run:
    receiver, sender = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(
        target=_child, args=(method, instance, limit, sender)
    )
    process.start()
    run: Run = receiver.recv() if receiver.poll(limit + grace) else Run(limit)
    process.kill()
    process.join()
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--limit", type=float, default=60)
    parser.add_argument("--only", default="")
    arguments = parser.parse_args()
    kernels.compile_all()
    kernels.ready()
    with (arguments.corpus / "expected.csv").open(encoding="utf-8", newline="") as stream:
        rows = [row for row in csv.DictReader(stream) if re.search(arguments.only, row["file"])]
    folders: defaultdict[str, list[tuple[Run, Run]]] = defaultdict(list)
    print("| file | names | cost | proof | certsolve (s) | igraph (s) |\n|---|--:|--:|---|--:|--:|")
    for row in rows:
        try:
            instance = certsolve.read(
                arguments.corpus / row["file"], weight="unit" if row["options"] else None
            )
        except certsolve.InputError:
            print(f"| {row['file']} | | not read | | | |")
            continue
        us, them = timed(ours, instance, arguments.limit, 30), timed(peer, instance, arguments.limit, 0.1)
        if them.upper is not None and us.upper is not None and them.upper < us.lower:
            raise SystemExit(f"{row['file']}: igraph's ranking contradicts our bound")
        folders[row["file"].partition("/")[0]].append((us, them))
        if max(us.seconds, them.seconds) >= 1:
            cost = f"{us.upper:,}" if us.proven else f"{us.lower:,} to {us.upper or 0:,}"
            times = " | ".join(f"{run.seconds:.2f}" if run.proven else "–" for run in (us, them))
            print(
                f"| {row['file']} | {len(instance.vertices):,} | {cost} | {us.kind} | {times} |", flush=True
            )
    print(
        "\n| folder | files | proven by certsolve | solved by igraph | igraph's time over ours |\n|---|--:|--:|--:|--:|"
    )
    for folder, runs in folders.items():
        ratio = statistics.geometric_mean(
            them.seconds / min(us.seconds, arguments.limit) for us, them in runs
        )
        proven = [sum(run.proven for run in side) for side in zip(*runs, strict=True)]
        print(f"| {folder} | {len(runs)} | {proven[0]} | {proven[1]} | {ratio:.2f} |")


if __name__ == "__main__":
    main()
