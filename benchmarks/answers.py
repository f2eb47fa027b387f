"""What the answers beside a ranking cost, and how often a bootstrap's intervals are right. Prints Markdown.

python benchmarks/answers.py tie-break FILE...
python benchmarks/answers.py questions FILE...
python benchmarks/answers.py coverage
"""

from __future__ import annotations

import itertools
import math
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import certsolve
from certsolve.answers.preference import Sensible, reversed_pairs, simple_orders
from certsolve.answers.search import Found, Task, run, start_clock
from certsolve.util.orders import places

SEASONS, SAMPLES = 100, 200


def tie_break(paths: list[Path]) -> None:
    print("| file | names | first | reversed pairs, before | after | seconds | of the command |")
    print("|---|--:|---|--:|--:|--:|--:|")
    for path in paths:
        started = time.perf_counter()
        subprocess.run([sys.executable, "-m", "certsolve", "solve", path], capture_output=True, check=False)
        whole = time.perf_counter() - started
        instance = certsolve.read(path)
        plain = run(Task(instance), start_clock(60))
        before, started = plain.certificate.ranking, time.perf_counter()
        after = Sensible(instance).polished(Found(before, plain.optimal, False, plain.seconds))
        seconds, level = time.perf_counter() - started, places(simple_orders(instance)[1])
        pairs = " | ".join(f"{reversed_pairs(ranking, level):,}" for ranking in (before, after))
        figures = f"{instance.vertices[after[0]]} | {pairs} | {seconds:.3f} | {seconds / whole:.1%}"
        print(f"| {path.name} | {len(after):,} | {figures} |", flush=True)


def questions(paths: list[Path]) -> None:
    asked: list[dict[str, Any]] = [{}, {"lead": True}, {"seats": 5}, {"compare": True}]
    asked += [{"ranges": True}, {"bootstrap": 1000}]
    print("| file | names | solve | lead | 5 seats | compare | ranges | 1,000 samples | closest optimum |")
    print("|---" + "|--:" * 8 + "|")
    for path in paths:
        instance, cells = certsolve.read(path), []
        certsolve.solve(instance)
        for keywords in asked:
            started = time.perf_counter()
            result = certsolve.solve(instance, **keywords)
            ends = [end for pair in (result.ranges or {}).values() for end in pair]
            left_open = None in ends or any(one and one.open for one in (result.lead, result.seats))
            left_open |= bool(result.bootstrap and result.bootstrap.samples < 1000)
            cells.append("–" if left_open else f"{time.perf_counter() - started:.2f}")
        published, started = [instance.labels[v] for v in simple_orders(instance)[0]], time.perf_counter()
        exact = certsolve.audit(instance, published).closeness == "exact"
        cells.append(f"{time.perf_counter() - started:.2f}" if exact else "–")
        print(f"| {path.name} | {len(instance.vertices)} | {' | '.join(cells)} |", flush=True)


def coverage() -> None:
    print(
        "| names | games a pair | spread | covered | true first covered | mean width |\n|--:|--:|--:|--:|--:|--:|"
    )
    for n, rounds, spread in ((20, 2, 0.7), (20, 2, 1.5), (20, 1, 0.7), (20, 10, 0.7), (8, 4, 0.7)):
        rng, hits, widths = random.Random(0), list[list[bool]](), list[int]()
        for seed in range(SEASONS):
            strength = sorted((rng.gauss(0, spread) for _ in range(n)), reverse=True)
            games = [
                (u, v) if rng.random() < 1 / (1 + math.exp(strength[v] - strength[u])) else (v, u)
                for u, v in [*itertools.combinations(range(n), 2)] * rounds
            ]
            found = certsolve.solve(games, bootstrap=SAMPLES, seed=seed).bootstrap
            assert found and found.samples == SAMPLES
            hits.append([found.intervals[v][0] <= v + 1 <= found.intervals[v][1] for v in range(n)])
            widths += [high - low + 1 for low, high in found.intervals.values()]
        covered, first = statistics.mean(itertools.chain(*hits)), statistics.mean(hit[0] for hit in hits)
        print(
            f"| {n} | {rounds} | {spread} | {covered:.0%} | {first:.0%} | {statistics.mean(widths):.1f} |",
            flush=True,
        )


if __name__ == "__main__":
    if sys.argv[1:] == ["coverage"]:
        coverage()
    else:
        {"tie-break": tie_break, "questions": questions}[sys.argv[1]]([*map(Path, sys.argv[2:])])
