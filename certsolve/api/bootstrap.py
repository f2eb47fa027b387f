"""How much of a ranking is luck? Rank many samples of the input, and see where each name stands.

A sample often has many optima. Always taking the same kind would make the intervals too narrow, so each sample
gets its names in a random order, and a random order to break its ties towards. Samples get no certificate.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from concurrent.futures import Future
from itertools import chain
from typing import NamedTuple

import numpy as np

from certsolve.api.findings import Bootstrap
from certsolve.api.resampling import Resampler
from certsolve.api.result import Result
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core import stages
from certsolve.solver.core.clock import Clock, Effort, Until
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
    tails, heads, weights = design.resampler.draw(rng)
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
    return [
        sample for number in numbers if not clock.expired() and (sample := rank_sample(design, number, clock))
    ]


class _Tally:
    def __init__(self, n: int) -> None:
        self.places = [Counter[int]() for _ in range(n)]
        self.samples = self.unproven = 0

    def add(self, sample: Sample | None) -> None:
        if sample:
            self.samples, self.unproven = self.samples + 1, self.unproven + (not sample.proven)
            for place, v in enumerate(sample.ranking, 1):
                self.places[v][place] += 1

    def interval(self, v: int) -> tuple[int, int]:
        places, times = zip(*sorted(self.places[v].items()), strict=True)
        beyond = self.samples // _TAIL
        low, high = np.searchsorted(np.cumsum(times), [beyond + 1, self.samples - beyond])
        return places[low], places[high]


def run_bootstrap(
    result: Result, samples: int, seed: int, clock: Clock, jobs: int | None, client: object
) -> Bootstrap:
    instance, required = result.instance, [(u, v) for u, v in outline(result).instance.required]
    design = Design(Resampler(instance), len(instance.vertices), required, instance.without_results, seed)
    tally, started, left = _Tally(design.n), clock.elapsed(), [range(samples)]
    if not clock.expired() and (jobs or client is not None):
        while (
            left[0]
            and not clock.expired()
            and not (tally.samples and clock.elapsed() - started > params.SECONDS_ALONE)
        ):
            tally.add(rank_sample(design, left[0][0], clock))
            left[0] = left[0][1:]
        if left[0] and not clock.expired():
            turn = max(1, int(params.MIN_TURN_SECONDS * tally.samples / (clock.elapsed() - started)))
            with open_executor(jobs, client) as executor:
                left = _share(executor, design, left[0], turn, tally, clock) if executor else left
    for number in chain(*left):
        if clock.expired():
            break
        tally.add(rank_sample(design, number, clock))
    ranked = {instance.labels[v]: v for v in outline(result).ranking if tally.places[v]}
    intervals = {name: tally.interval(v) for name, v in ranked.items()}
    first = {name: tally.places[v][1] / tally.samples for name, v in ranked.items()}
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
