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

from certsolve.answers.findings import Bootstrap
from certsolve.answers.resampling import Resampler
from certsolve.answers.solved import Solved
from certsolve.answers.tier_preference import SensibleTiers
from certsolve.errors import InputError
from certsolve.model.instance import Instance, Reading
from certsolve.model.prices import Prices
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core import stages
from certsolve.solver.core.clock import Clock, Effort, OutOfTime, Until
from certsolve.solver.core.component import Pair
from certsolve.solver.core.margins import split_margins
from certsolve.solver.core.setting import Setting
from certsolve.solver.core.tied_margins import split_tied_margins
from certsolve.solver.select_engine import select_engine
from certsolve.solver.tie_break import TieBreak
from certsolve.util.orders import places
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
    prices: Prices | None = None


class Sample(NamedTuple):
    places: list[int]
    """For each vertex, from 1, or 0 if it has no results."""
    proven: bool


def rank_sample(design: Design, number: int, clock: Clock) -> Sample | None:
    """It depends on the seed and the number alone. None if the clock cut it short."""
    rng, n, prices = np.random.default_rng([design.seed, number]), design.n, design.prices
    try:
        (tails, heads, weights), (ones, others, drawn) = design.resampler.draw(rng, clock)
    except OutOfTime:
        return None
    new = rng.permutation(n)
    arcs = sorted(zip(new[tails].tolist(), new[heads].tolist(), weights.tolist(), strict=True))
    required = [(int(new[u]), int(new[v])) for u, v in design.required]
    effort = Effort(clock, params.SAMPLE_WORK + params.SAMPLE_WORK_PER_ARC * len(arcs))
    if prices:
        draws = dict(
            zip(map(tuple, np.sort([new[ones], new[others]], 0).T.tolist()), drawn.tolist(), strict=True)
        )
        sample = Instance(("",) * n, tuple(arcs), 1, (), draws, Reading())
        margins = split_tied_margins(n, arcs, sample.draws_as_arcs, prices, required)
    else:
        margins = split_margins(n, arcs, required)
    setting = Setting(effort, "quick")
    searches = [select_engine(part, "general", setting, []) for part in margins.components]
    stages.run(searches, effort)
    if clock.expired():
        return None
    order, towards = margins.ranking(searches), rng.permutation(n).tolist()
    if prices:
        order = SensibleTiers(sample, required, prices, towards).closer(order)
    else:
        order = TieBreak(n, arcs, required).closer(order, towards)
    place = np.array(places(order), np.int64)[new]
    ranked = np.isin(np.arange(n), list(design.idle), invert=True)
    place = (np.searchsorted(np.sort(place[ranked]), place) + 1) * ranked
    return Sample(place.tolist(), all(lower >= upper for lower, upper in (s.bounds() for s in searches)))


def rank_samples(should_stop: ShouldStop, design: Design, numbers: range) -> list[Sample]:
    """A worker's turn."""
    clock = Until(Clock.without_limit(), should_stop)
    return [sample for number in clock.each(numbers) if (sample := rank_sample(design, number, clock))]


class _Tally:
    def __init__(self) -> None:
        self._places = array("i")
        self.samples = self.unproven = 0

    def add(self, sample: Sample | None) -> None:
        if sample:
            self.samples, self.unproven = self.samples + 1, self.unproven + (not sample.proven)
            self._places.fromlist(sample.places)

    def figures(self) -> dict[int, tuple[tuple[int, int], float]]:
        """For each vertex that has places, their interval, and the share of them that are first."""
        if not self._places:
            return {}
        rising, beyond = np.asarray(self._places).reshape(self.samples, -1), self.samples // _TAIL
        rising.sort(0)
        ends = zip(rising[beyond].tolist(), rising[-1 - beyond].tolist(), strict=True)
        first = (rising == 1).mean(0).tolist()
        return {v: (interval, first[v]) for v, interval in enumerate(ends) if interval[0]}


def run_bootstrap(
    result: Solved,
    resampler: Resampler | None,
    samples: int,
    seed: int,
    clock: Clock,
    jobs: int | None,
    client: object,
) -> Bootstrap:
    """Where the workers cannot be had, the caller goes on alone."""
    instance, required = result.instance, [(u, v) for u, v in outline(result).instance.required]
    resampler = resampler or Resampler(instance, bool(result.prices))
    design = Design(
        resampler, len(instance.vertices), required, instance.without_results, seed, result.prices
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
