"""`cut` beside its peers, on the same graphs. Prints Markdown.

python benchmarks/cuts.py packages FILE_OR_FOLDER...
python benchmarks/cuts.py pace FILE...

Each contestant has a process of its own and 60 s, and is timed from the graph in memory to its answer.
"""

from __future__ import annotations

import multiprocessing
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import certsolve
from certsolve.readers.dependencies import read_dependencies

SECONDS = 60
Pairs = list[tuple[str, str]]
Contestant = Callable[[Pairs], Callable[[], object]]
"""It prepares, and returns what is timed."""


def ours(pairs: Pairs, vertices: bool = False) -> Callable[[], object]:
    certsolve.cut([(0, 1), (1, 0)])

    def run() -> str:
        found = certsolve.cut(pairs, vertices=vertices, time_limit=SECONDS)
        return f"{len(found):,}" if found.optimal else f"{found.lower_bound:,} to {len(found):,}"

    return run


def our_names(pairs: Pairs) -> Callable[[], object]:
    return ours(pairs, vertices=True)


def _igraph(pairs: Pairs) -> Any:
    import igraph

    return igraph.Graph.TupleList(pairs, directed=True)


def igraph_arcs(pairs: Pairs) -> Callable[[], object]:
    graph = _igraph(pairs)
    return lambda: f"{len(graph.feedback_arc_set(method='ip')):,}"


def igraph_names(pairs: Pairs) -> Callable[[], object]:
    graph = _igraph(pairs)
    return lambda: f"{len(graph.feedback_vertex_set()):,}"


def by_uncycle(pairs: Pairs) -> Callable[[], object]:
    import uncycle

    index = {name: v for v, name in enumerate(sorted({name for pair in pairs for name in pair}))}
    graph = uncycle.Graph([*index], [(index[u], index[v]) for u, v in pairs])
    return lambda: f"{len(uncycle.minimum_feedback_arc_set(graph)):,}"


def by_grimp(pairs: Pairs) -> Callable[[], object]:
    """It breaks the cycles among one package's children, so it is given each module as a child of one."""
    import grimp

    graph = grimp.ImportGraph()
    graph.add_module("all")
    for pair in pairs:
        importer, imported = (f"all.{name.replace('.', '__')}" for name in pair)
        graph.add_import(importer=importer, imported=imported)
    return lambda: f"{len(graph.nominate_cycle_breakers('all')):,}"


def _timed(contestant: Contestant, pairs: Pairs) -> str:
    run, started = contestant(pairs), time.perf_counter()
    return f"{run()} in {time.perf_counter() - started:.2f} s"


def race(paths: list[Path], contestants: dict[str, Contestant], command: bool) -> None:
    print(f"| graph | {' | '.join(contestants)} |{' the whole command |' * command}")
    print("|---" + "|--:" * (len(contestants) + command) + "|")
    for path in paths:
        instance, cells = read_dependencies(path).instance, []
        pairs = [(instance.vertices[u], instance.vertices[v]) for u, v, _ in instance.arcs]
        for contestant in contestants.values():
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                try:
                    cells.append(pool.apply_async(_timed, (contestant, pairs)).get(SECONDS + 5))
                except multiprocessing.TimeoutError:
                    cells.append("no answer")
        if command:
            started = time.perf_counter()
            subprocess.run([sys.executable, "-m", "certsolve", "cut", path], capture_output=True, check=True)
            cells.append(f"{time.perf_counter() - started:.2f} s")
        print(f"| {path.name.partition('.')[0]} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    given = [*map(Path, sys.argv[2:])]
    if sys.argv[1] == "packages":
        race(
            given,
            {"certsolve": ours, "igraph, exact": igraph_arcs, "uncycle": by_uncycle, "grimp": by_grimp},
            True,
        )
        print()
    race(given, {"certsolve --vertices": our_names, "igraph, exact": igraph_names}, False)
