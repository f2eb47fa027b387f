"""Time rank_ranges on some files, as seconds and as a multiple of one solve. Prints Markdown.

python benchmarks/ranges.py FILE...
"""

from __future__ import annotations

import sys
import time
from pathlib import Path

import certsolve

if __name__ == "__main__":
    print("| file | names | ends left open | seconds | times one solve |\n|---|--:|--:|--:|--:|")
    for path in map(Path, sys.argv[1:]):
        instance = certsolve.read(path)
        certsolve.solve(instance)
        once, started = certsolve.solve(instance).seconds, time.perf_counter()
        ranges = certsolve.rank_ranges(instance)
        seconds, left = time.perf_counter() - started, sum(ends.count(None) for ends in ranges.values())
        print(f"| {path.name} | {len(ranges)} | {left} | {seconds:.1f} | {seconds / once:.0f} |", flush=True)
