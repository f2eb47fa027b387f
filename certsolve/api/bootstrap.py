"""How much of a ranking is luck? Rank many samples of the input, and see where each name stands.

A sample often has many optima. Always taking the same kind would make the intervals too narrow, so each sample
gets its names in a random order, and a random order to break its ties towards. Samples get no certificate.
"""

from __future__ import annotations

import contextlib
from array import array
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from itertools import chain
from typing import NamedTuple

import numpy as np

from certsolve.api.findings import Bootstrap
from certsolve.api.resampling import Resampler
from certsolve.api.result import Result
from certsolve.errors import InputError
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core import stages
from certsolve.solver.core.clock import Clock, Effort, OutOfTime, Until
from certsolve.solver.core.component import Pair
from certsolve.solver.core.margins import split_margins
from certsolve.solver.core.setting import Setting
from certsolve.solver.select_engine import select_engine
from certsolve.solver.tie_break import TieBreak
from certsolve.workers import open_executor
from certsolve.workers.executor import Executor, ShouldStop

_TAIL = 40
"""One sample in so many lies beyond each end of an interval."""


class Design(NamedTuple):
    resampler: Resampler
    n: int
    required: Sequence[Pair]
    idle: frozenset[int]
    """The vertices that have no results, and so get no place."""
    seed: int


class Sample(NamedTuple):
    ranking: list[int]
    proven: bool


def rank_sample(design: Design, number: int, clock: Clock) -> Sample | None:
    """It depends on the seed and the number alone. None if the clock cut it short."""
    rng, n = np.random.default_rng([design.seed, number]), design.n
    try:
        tails, heads, weights = design.resampler.draw(rng, clock)
    except OutOfTime:
        return None
    new = rng.permutation(n)
    arcs = sorted(zip(new[tails].tolist(), new[heads].tolist(), weights.tolist(), strict=True))
    required = [(int(new[u]), int(new[v])) for u, v in design.required]
    effort = Effort(clock, params.SAMPLE_WORK + params.SAMPLE_WORK_PER_ARC * len(arcs))
    margins, setting = split_margins(n, arcs, required), Setting(effort, "quick")
    searches = [select_engine(part, "general", setting, []) for part in margins.components]
    stages.run(searches, effort)
    if clock.expired():
        return None
    ranking = TieBreak(n, arcs, required).closer(margins.ranking(searches), rng.permutation(n).tolist())
    proven = all(lower >= upper for lower, upper in (search.bounds() for search in searches))
    return Sample([v for v in np.argsort(new)[ranking].tolist() if v not in design.idle], proven)


def rank_samples(should_stop: ShouldStop, design: Design, numbers: range) -> list[Sample]:
    """A worker's turn."""
    clock = Until(Clock.without_limit(), should_stop)
    return [sample for number in clock.each(numbers) if (sample := rank_sample(design, number, clock))]


class _Tally:
    def __init__(self) -> None:
        self._rankings = array("i")
        self.samples = self.unproven = 0

    def add(self, sample: Sample | None) -> None:
        if sample:
            self.samples, self.unproven = self.samples + 1, self.unproven + (not sample.proven)
            self._rankings.fromlist(sample.ranking)

    def figures(self) -> dict[int, tuple[tuple[int, int], float]]:
        """For each vertex that has places, their interval, and the share of them that are first."""
        if not self._rankings:
            return {}
        rankings, beyond = np.asarray(self._rankings).reshape(self.samples, -1), self.samples // _TAIL
        places = np.zeros((rankings.max() + 1, self.samples), np.int32)
        for own, ranking in zip(places.T, rankings, strict=True):
            own[ranking] = np.arange(1, len(ranking) + 1)
        places.sort()
        ends = zip(places[:, beyond].tolist(), places[:, -1 - beyond].tolist(), strict=True)
        first = (np.bincount(rankings[:, 0], minlength=len(places)) / self.samples).tolist()
        return {v: (interval, first[v]) for v, interval in enumerate(ends) if interval[0]}


def run_bootstrap(
    result: Result,
    resampler: Resampler | None,
    samples: int,
    seed: int,
    clock: Clock,
    jobs: int | None,
    client: object,
) -> Bootstrap:
    """Where the workers cannot be had, the caller goes on alone."""
    instance, required = result.instance, [(u, v) for u, v in outline(result).instance.required]
    design = Design(
        resampler or Resampler(instance), len(instance.vertices), required, instance.without_results, seed
    )
    tally, started, left = _Tally(), clock.elapsed(), [range(samples)]
    if jobs or client is not None:
        for number in clock.each(range(samples)):
            if tally.samples and clock.elapsed() - started > params.SECONDS_ALONE:
                turn = max(1, int(params.MIN_TURN_SECONDS * tally.samples / (clock.elapsed() - started)))
                with contextlib.ExitStack() as stack:
                    executor = None
                    with contextlib.suppress(InputError):
                        executor = stack.enter_context(open_executor(jobs, client, clock.expired))
                    left = _share(executor, design, left[0], turn, tally, clock) if executor else left
                break
            tally.add(rank_sample(design, number, clock))
            left = [range(number + 1, samples)]
    for number in clock.each(chain(*left)):
        tally.add(rank_sample(design, number, clock))
    figures = tally.figures()
    ranked = {instance.labels[v]: figures[v] for v in outline(result).ranking if v in figures}
    intervals = {name: interval for name, (interval, _) in ranked.items()}
    first = {name: share for name, (_, share) in ranked.items()}
    return Bootstrap(tally.samples, samples, seed, design.resampler.words, tally.unproven, intervals, first)


def _share(
    executor: Executor, design: Design, numbers: range, turn: int, tally: _Tally, clock: Clock
) -> list[range]:
    """Returns what is left, which is something if the workers are gone for good."""
    left, out = deque([numbers]), dict[Future[list[Sample]], range]()
    while (left or out) and executor.size:
        while left and executor.has_room():
            now = left.popleft()
            left.extendleft(filter(None, [now[turn:]]))
            out[executor.submit(rank_samples, design, now[:turn])] = now[:turn]
        executor.wait(params.DISPATCH_POLL_SECONDS)
        if over := clock.expired():
            executor.drain(out)
        for future in [future for future in out if future.done()]:
            given, found = out.pop(future), executor.outcome(future)
            left.extend([given] if found is None else [])
            for sample in found or ():
                tally.add(sample)
        if over:
            break
    return [*left, *out.values()]
