"""One search: split an instance into components, give each to an engine, and certify the whole."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from certsolve.answers.checkpoints import Checkpoints
from certsolve.answers.solved import ComponentResult, Solved
from certsolve.certificates.assemble import Audited, certify, rehearse
from certsolve.certificates.check import collector_paused
from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.json_output import Stopped
from certsolve.model.prices import Prices, cost, unit_of
from certsolve.solver import params
from certsolve.solver.core import stages
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair, Search, proved_in
from certsolve.solver.core.margins import Margins, split_margins
from certsolve.solver.core.setting import Setting, Wanted
from certsolve.solver.select_engine import select_engine
from certsolve.util import system
from certsolve.util.text import Exact, in_units

if TYPE_CHECKING:
    from certsolve.answers.resume import Resumed
    from certsolve.workers.executor import Executor

Engine = Literal["auto", "structured", "general"]
ProofKind = Literal["any", "packing"]


class Progress(NamedTuple):
    """The state of a search. Only the final result's bounds have been checked."""

    lower_bound: Exact
    upper_bound: Exact
    seconds: float


class Found(NamedTuple):
    ranking: list[int]
    proven: bool
    """Whether the search is over, and has left no gap."""
    resumed: bool
    """Whether the ranking is an earlier run's."""
    seconds: float


class Polish:
    """Turns the ranking found into the one to certify, which must be no worse."""

    def polished(self, found: Found) -> list[int]:
        return found.ranking


class Task(NamedTuple):
    instance: Instance
    required: Sequence[Pair] = ()
    engine: Engine = "auto"
    proof: Wanted = "any"
    audited: Audited | None = None
    polish: Polish = Polish()
    resumed: Resumed | None = None
    executor: Executor | None = None
    checkpoint: Callable[[Solved], None] | None = None
    enough: int | None = None
    """A lower bound at which the search may stop."""
    prices: Prices | None = None
    """If rankings may have ties. The instance must then have its draws weighed."""


def check_choices(engine: str, proof: str, prices: Prices | None) -> None:
    if prices and engine == "structured":
        raise InputError("the structured engine finds no ties", "Leave out --engine or --ties.")
    for name, value, allowed in (("engine", engine, get_args(Engine)), ("proof", proof, get_args(ProofKind))):
        if value not in allowed:
            raise InputError(f"there is no {name} {value!r}", f"Use {' or '.join(allowed)}.")


def run(task: Task, clock: Clock, progress: Callable[[Progress], None] | None = None) -> Solved:
    given = task.instance
    with clock.catching_ctrl_c():
        reserved, clock.reserved = clock.reserved, _seconds_to_finish(given, bool(task.prices), clock)
        clock.ran_out, clock.least_reserved = False, task.resumed.seconds if task.resumed else 0
        margins = _margins(task)
        setting = Setting(
            clock,
            task.proof,
            task.executor,
            rehearse=partial(rehearse, len(given.vertices), bool(task.prices)),
        )
        searches = _searches(task, margins, replace(setting, threads=_threads(task.executor, margins)))

        def save() -> None:
            so_far = _result(task, margins, searches, clock, None)
            if task.checkpoint and not (task.resumed and so_far.lower_bound < task.resumed.lower_bound):
                task.checkpoint(so_far)

        def tick() -> None:
            if progress:
                progress(_progress(unit_of(given, task.prices), margins, searches, clock))
            if task.checkpoint:
                checkpoints.tick()

        checkpoints, before = Checkpoints(clock, save), clock.on_tick
        clock.on_tick = tick if progress or task.checkpoint else before
        try:
            if not (task.resumed and task.resumed.optimal):
                stages.run(
                    searches, clock, None if task.enough is None else task.enough - margins.packed.proves
                )
        finally:
            clock.on_tick = before
        stopped = _why_stopped(setting)
        clock.reserved, clock.least_reserved, clock.nodes = reserved, 0, 0
        return _result(task, margins, searches, clock, stopped)


@collector_paused()
def _margins(task: Task) -> Margins:
    given, n = task.instance, len(task.instance.vertices)
    if not task.prices:
        return split_margins(n, given.arcs, task.required)
    from certsolve.solver.core.tied_margins import split_tied_margins

    return split_tied_margins(n, given.arcs, given.draws_as_arcs, task.prices, task.required)


@collector_paused()
def _result(
    task: Task, margins: Margins, searches: list[Search], clock: Clock, stopped: Stopped | None
) -> Solved:
    """What the searches have now, certified. Until they have `stopped`, it is a checkpoint."""
    given, proofs = task.instance, [search.parts() for search in searches]
    ranking, packed, parts = margins.ranking(searches), margins.packed, [*chain(*proofs)]
    upper = packed.proves + sum(search.bounds()[1] for search in searches)
    if task.resumed:
        ranking, packed, parts = task.resumed.or_better(
            partial(cost, given, task.prices), ranking, packed, parts
        )
        upper = cost(given, task.prices, ranking)
    proven = stopped is not None and upper == packed.proves + proved_in(parts)
    resumed = bool(task.resumed and ranking == task.resumed.ranking)
    ranking = task.polish.polished(Found(ranking, proven, resumed, clock.elapsed()))
    certificate = certify(given, task.required, ranking, packed, parts, task.audited, task.prices)
    optimal = certificate.lower_bound == certificate.upper_bound
    components = tuple(
        ComponentResult(search.component.size, search.engine, optimal or proved_in(own) == search.bounds()[1])
        for search, own in zip(searches, proofs, strict=True)
    )
    return Solved(
        given, certificate, components, clock.elapsed(), None if optimal else stopped or "interrupted"
    )


def run_shared(
    task: Task, clock: Clock, progress: Callable[[Progress], None] | None, jobs: int | None, client: object
) -> Solved:
    """In so many processes, or on a cluster, if either is given."""
    if jobs is None and client is None:
        return run(task, clock, progress)
    from certsolve.workers import open_executor

    with clock.catching_ctrl_c(), open_executor(jobs, client, lambda: clock.interrupted) as executor:
        return run(task._replace(executor=executor), clock, progress)


def least_seconds(instance: Instance, ties: bool = False) -> float:
    """About how long a solve takes where there is nothing to search. No clock can cut that short."""
    arcs = params.TIES_ARC_FACTOR * (len(instance.arcs) + len(instance.draws)) if ties else len(instance.arcs)
    return arcs / params.INSTANCE_ARCS_PER_SECOND + len(instance.vertices) / params.INSTANCE_NAMES_PER_SECOND


def _seconds_to_finish(instance: Instance, ties: bool, clock: Clock) -> float:
    """What to set aside for the instance itself. The searches set aside more for their proofs."""
    needed = least_seconds(instance, ties)
    tie_break = len(instance.vertices) / params.TIE_BREAK_NAMES_PER_SECOND
    needed += min(tie_break, params.TIE_BREAK_TIME * clock.remaining())
    return max(0, min(needed - params.OVERRUN_SECONDS, params.MAX_RESERVED_TIME * clock.remaining()))


def _threads(executor: Executor | None, margins: Margins) -> int:
    """The jobs on this machine, if there is one large component. Several get a process each instead."""
    if executor is None or executor.remote:
        return 1
    large = sum(len(component.arcs) >= params.THREAD_MIN_ARCS for component in margins.components)
    return max(1, executor.size) if large == 1 else 1


def _searches(task: Task, margins: Margins, setting: Setting) -> list[Search]:
    warm_start = task.resumed and task.resumed.warm_start
    searches = [
        select_engine(
            component,
            task.engine,
            setting,
            task.instance.vertices,
            warm_start and warm_start.within(component.members),
        )
        for component in margins.components
    ]
    if task.executor is None or task.resumed:
        return searches
    from certsolve.solver.parallel import distribute

    return distribute(searches, setting, task.executor)


def start_clock(time_limit: float | None) -> Clock:
    if time_limit is None:
        return Clock.without_limit()
    if not isinstance(time_limit, numbers.Real) or not time_limit >= 0:
        raise InputError(f"the time limit is {time_limit!r}", "Give a number of seconds, 0 or more.")
    return Clock(float(time_limit))


def _why_stopped(setting: Setting) -> Stopped:
    """Only what was observed."""
    clock = setting.clock
    if setting.store.full:
        return "proof too large" if system.BROWSER else "disk full"
    if clock.nodes > params.MAX_NODES:
        return "proof too large"
    if clock.interrupted:
        return "interrupted"
    if clock.ran_out or not clock.remaining():
        return "time limit"
    return "no plain packing" if setting.wanted == "packing" else "unknown"


def _progress(unit: int, margins: Margins, searches: Sequence[Search], clock: Clock) -> Progress:
    bounds = [search.bounds() for search in searches]
    lower, upper = (margins.packed.proves + sum(pair[side] for pair in bounds) for side in (0, 1))
    return Progress(in_units(lower, unit), in_units(upper, unit), clock.elapsed())
