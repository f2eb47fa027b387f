"""`batch`: many rankings at once, each with its certificate in one folder."""

from __future__ import annotations

import contextlib
import os
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from certsolve.answers.search import Engine, ProofKind, check_choices, start_clock
from certsolve.api.batch.folder import Folder
from certsolve.api.batch.jobs import Job, Terms, jobs_of, paths_in, size_of
from certsolve.api.batch.summary import BatchItem, write_summary
from certsolve.api.batch.task import Outcome, failed, solve_job, written
from certsolve.certificates.check import judge
from certsolve.certificates.terms import GivenPrices, prices_to_solve
from certsolve.errors import CertificateError, InputError
from certsolve.readers import options_from
from certsolve.solver.core.clock import Clock
from certsolve.util.keywords import for_the_caller, public
from certsolve.util.signals import StoppedAtOnce, stopping_at_once
from certsolve.workers import open_executor
from certsolve.workers.executor import Executor

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["Batch", "BatchItem", "BatchProgress", "batch"]

_MOST_LOSSES = 3
"""A job that loses so many workers, the last while it ran alone, is taken to be the cause."""
_SUMMARY_SECONDS = 5


class BatchProgress(NamedTuple):
    """One more item is done. With `by`, the total grows as the files are split."""

    item: BatchItem
    done: int
    total: int


@dataclass(frozen=True)
class Batch:
    """What became of each input or group, in the order given, and the file that says the same."""

    items: tuple[BatchItem, ...] = field(repr=False)
    summary: Path
    interrupted: bool

    @property
    def optimal(self) -> bool:
        return all(item.status == "optimal" for item in self.items)


@public
def batch(
    inputs: Iterable[str | os.PathLike[str]] | str | os.PathLike[str],
    out_dir: str | os.PathLike[str],
    *,
    by: str | None = None,
    time_limit: float | None = 60,
    engine: Engine = "auto",
    proof: ProofKind = "any",
    jobs: int | None = None,
    client: Client | str | None = None,
    progress: Callable[[BatchProgress], None] | None = None,
    ties: bool = False,
    prices: GivenPrices | None = None,
    **reading: Any,
) -> Batch:
    """Solve many files, or with `by` each group of rows that agree in that column.

    `inputs` are files, or folders that stand for the files in them. `out_dir` gets a certificate for each,
    and summary.csv. What is proven there already is not solved again, and a gap is resumed. A bad input,
    or one on which certsolve fails, becomes an item with an error, and the rest go on.
    Ctrl-C keeps the best so far, and starts no more.

    `time_limit` is for each item. The other keywords are those of `solve` and of `read`.

    Raises:
        InputError: an argument is bad, the folder cannot be written, or the cluster cannot be used.
    """
    start_clock(time_limit)
    check_choices(engine, proof, priced := prices_to_solve(ties, prices))
    terms = Terms(options_from(**reading).keywords(), time_limit, engine, proof, priced)
    paths = paths_in(inputs, Path(out_dir))
    aliases = [
        os.fsdecode(given) for given in [reading.get("aliases")] if isinstance(given, str | os.PathLike)
    ]
    clock = Clock.without_limit()
    with clock.catching_ctrl_c(), open_executor(jobs, client, lambda: clock.interrupted) as executor:
        run = _Run(paths, Folder(Path(out_dir), [*paths, *aliases]), terms, by, clock, progress)
        try:
            if executor:
                run.share(executor)
            run.work_alone()
        finally:
            run.summarise()
    return Batch(tuple(run.items), run.folder.summary, clock.interrupted)


class _Run:
    def __init__(
        self,
        paths: list[str],
        folder: Folder,
        terms: Terms,
        by: str | None,
        clock: Clock,
        progress: Callable[[BatchProgress], None] | None,
    ) -> None:
        self.folder, self._terms, self._by, self._clock, self._progress = folder, terms, by, clock, progress
        self._unread, self._waiting = deque(paths), deque[Job]()
        self._items: dict[tuple[str, str | None], BatchItem] = {}
        self._given = {path: i for i, path in enumerate(paths)}
        self._done, self._summarised = 0, time.monotonic()

    @property
    def items(self) -> list[BatchItem]:
        items = [*self._items.values(), *(BatchItem(path) for path in self._unread)]
        return sorted(items, key=lambda item: self._given[item.input])

    def _jobs(self) -> Iterator[Job]:
        """Files are opened only as their turn comes."""
        while (self._waiting or self._unread) and not self._clock.interrupted:
            if self._waiting:
                yield self._waiting.popleft()
                continue
            try:
                with stopping_at_once():  # a pipe may never end
                    jobs = jobs_of(self._unread[0], self._by, self._terms)
            except StoppedAtOnce:
                return
            self._unread.popleft()
            for job in jobs:
                self._items[job.input, job.group] = BatchItem(job.input, job.group)
                self._waiting.append(job)

    def work_alone(self) -> None:
        for job in self._jobs():
            if ready := self._prepared(job, remote=False):
                self._finish(ready, solve_job(lambda: self._clock.interrupted, ready, self._terms))

    def share(self, executor: Executor) -> None:
        """Until all is done, or the workers are gone for good. Large files go first, so that none runs on alone."""
        self._unread = deque(sorted(self._unread, key=size_of, reverse=True))
        out: dict[Future[Outcome], Job] = {}
        recalled = False
        while executor.size:
            suspect = any(
                job.losses >= _MOST_LOSSES - 1 for job in [*out.values(), *islice(self._waiting, 1)]
            )
            job = next(self._jobs(), None) if executor.has_room() and not (suspect and out) else None
            if job and (ready := self._prepared(job, executor.remote)):
                out[executor.submit(solve_job, ready, self._terms)] = ready
            elif not job and not out:
                return
            elif not job:
                executor.wait(0.1)
            if self._clock.interrupted and not recalled:
                executor.request_stop()
                recalled = True
            for future in [future for future in out if future.done()]:
                self._take_in(out.pop(future), executor.outcome(future), executor.remote)
        self._waiting.extendleft(out.values())

    def _prepared(self, job: Job, remote: bool) -> Job | None:
        try:
            if isinstance(job.source, InputError):
                raise job.source
            job = replace(job, local=not remote)
            return (
                self.folder.again(job) if job.target else self.folder.placed(job.loaded() if remote else job)
            )
        except Exception as error:
            self._finish(job, failed(job, error))
            return None

    def _take_in(self, job: Job, outcome: Outcome | None, remote: bool) -> None:
        if outcome:
            self._finish(job, _confirmed(job, outcome) if remote else outcome)
        elif job.losses + 1 < _MOST_LOSSES or self._clock.interrupted:
            self._waiting.appendleft(replace(job, losses=job.losses + 1))
        else:
            cause = "each worker that took it died or fell silent"
            self._finish(
                job, failed(job, InputError(cause, "It may need more memory than they have.", job.input))
            )

    def _finish(self, job: Job, outcome: Outcome) -> None:
        item = outcome.item
        if item.status == "not started":
            return
        if job.target and item.status != "error":
            item = replace(item, certificate=job.target)
            if outcome.certificate:
                item = written(item, job, outcome.certificate)
        self._items[job.input, job.group] = item = replace(
            item, error=item.error and for_the_caller(item.error)
        )
        self._done += 1
        if self._progress:
            self._progress(BatchProgress(item, self._done, len(self._items) + len(self._unread)))
        if time.monotonic() > self._summarised + _SUMMARY_SECONDS:
            with contextlib.suppress(InputError):  # it is tried again at the end
                self.summarise()

    def summarise(self) -> None:
        write_summary(self.folder.summary, self.items)
        self._summarised = time.monotonic()


def _confirmed(job: Job, outcome: Outcome) -> Outcome:
    """Another machine's check is not taken on trust."""
    try:
        if outcome.certificate:
            verdict, item = judge(outcome.certificate, keep=False), outcome.item
            if (verdict.lower_bound, verdict.upper_bound) != (item.lower_bound, item.upper_bound):
                raise CertificateError("a worker's certificate has other bounds than it reported")
    except Exception as error:
        return failed(job, error)
    return outcome
