"""Getting workers: processes on this machine, or those of a Dask cluster."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.util import system
from certsolve.util.text import quoted
from certsolve.workers.executor import Executor, ShouldStop


@contextlib.contextmanager
def open_executor(jobs: int | None, client: object, should_stop: ShouldStop) -> Iterator[Executor | None]:
    """None if the work is to be done in this process. No task outlives the block.

    `should_stop` ends the wait for a cluster's first answer, and there are then no workers.
    """
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"the number of jobs is {quoted(jobs)}", "Give a whole number, 1 or more.")
    executor: Executor
    if client is not None:
        try:
            from certsolve.workers.cluster import Cluster
        except ModuleNotFoundError:
            advice = 'In certsolve\'s folder, run pip install ".[cluster]".'
            raise InputError("a cluster needs Dask, which is not installed", advice) from None

        executor = Cluster(client, jobs, should_stop)
    elif jobs is not None and jobs > 1 and not system.BROWSER and _may_have_children():
        from certsolve.workers.pool import Pool

        executor = Pool(jobs)
    else:
        yield None
        return
    with contextlib.closing(executor):
        yield executor


def _may_have_children() -> bool:
    """A daemon process, as a worker of multiprocessing.Pool is, may not. It does the work itself."""
    import multiprocessing

    return not multiprocessing.current_process().daemon
