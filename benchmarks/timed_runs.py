"""One solver on one file, in a process of its own, which is ended at the limit."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import re
import signal
import tempfile
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

import certsolve

OURS = "certsolve"
SOLVERS = (OURS, "igraph", "HiGHS", "SCIP", "CP-SAT")
SOLVERS_WITH_TIES = (OURS, "HiGHS", "HiGHS, lazy", "CP-SAT", "CP-SAT, lazy", "corankco")

_WARM_UP = [(u, (u + d) % 11) for u in range(11) for d in (1, 3, 4, 5, 9)]
_REPEATS, _REPEAT_BELOW = 3, 0.3
"""A run shorter than this many seconds is repeated, for every solver, and its best time counts."""


class Run(NamedTuple):
    seconds: float
    megabytes: float = 0
    lower: int = 0
    upper: int | None = None
    kind: str = ""
    certificate_bytes: int = 0
    checking_seconds: float = 0

    @property
    def proven(self) -> bool:
        return self.lower == self.upper


def peak_megabytes(pid: int) -> float:
    found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0


def _best_of(call: Callable[[], Any]) -> tuple[float, Any]:
    times = list[float]()
    while True:
        started = time.perf_counter()
        found = call()
        times.append(time.perf_counter() - started)
        if len(times) == _REPEATS or times[0] > _REPEAT_BELOW:
            return min(times), found


def _ours(instance: certsolve.Instance, limit: float, ties: bool) -> Run:
    import certsolve_check
    from certsolve.certificates.check import collector_paused

    seconds, result = _best_of(lambda: certsolve.solve(instance, time_limit=limit, ties=ties))
    found, megabytes = result.certificate, peak_megabytes(os.getpid())
    size = len(found.model_dump_json())
    with collector_paused():
        document = found.model_dump()
        checking, _ = _best_of(lambda: certsolve_check.check(document))
    return Run(seconds, megabytes, found.lower_bound, found.upper_bound, found.kind, size, checking)


def _peer(name: str, instance: certsolve.Instance, limit: float, ties: bool) -> Run:
    import tie_peers
    from peers import PEERS, TooLarge, least_cost

    def solve() -> int:
        if ties:
            return tie_peers.PEERS[name](tie_peers.Tiering(instance))
        return least_cost(len(instance.vertices), instance.arcs, PEERS[name])

    try:
        seconds, cost = _best_of(solve)
    except (TooLarge, MemoryError):
        return Run(limit)
    return Run(seconds, peak_megabytes(os.getpid()), cost, cost) if seconds <= limit else Run(limit)


def _child(
    solver: str,
    instance: certsolve.Instance,
    limit: float,
    ties: bool,
    core: int,
    folder: str,
    pipe: Connection,
) -> None:
    """In a group of its own, since a peer may start a program and leave files."""
    os.setsid()
    os.sched_setaffinity(0, [core])
    os.environ["TMPDIR"] = folder

    def run(given: certsolve.Instance) -> Run:
        return _ours(given, limit, ties) if solver == OURS else _peer(solver, given, limit, ties)

    run(certsolve.read(_WARM_UP[: 10 if ties else 40] if solver != OURS else _WARM_UP))
    pipe.send("loaded")
    pipe.send(run(instance))


def timed(solver: str, instance: certsolve.Instance, limit: float, core: int, ties: bool = False) -> Run:
    """certsolve keeps its own limit, and is given time to report. A peer is ended from outside."""
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    process = context.Process(target=_child, args=(solver, instance, limit, ties, core, folder.name, sender))
    process.start()
    sender.close()
    try:
        receiver.recv()
        if receiver.poll(limit + (120 if solver == OURS else 0.05)):
            run: Run = receiver.recv()
            return run
        return Run(limit, peak_megabytes(process.pid or 0))
    finally:
        with contextlib.suppress(ProcessLookupError):
            assert process.pid
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.join()
        folder.cleanup()
