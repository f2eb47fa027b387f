"""`solve`: split an instance into components, give each to an engine, and certify the whole."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Literal, NamedTuple, get_args

from certsolve.api.checkpoints import Checkpoints
from certsolve.api.requirements import Requirement, required_pairs
from certsolve.api.result import ComponentResult, Result
from certsolve.certificates.assemble import Audited, certify
from certsolve.certificates.check import collector_paused
from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.json_output import Stopped
from certsolve.readers import read
from certsolve.solver import params
from certsolve.solver.core import stages
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair, Search, proved_in
from certsolve.solver.core.margins import Margins, split_margins
from certsolve.solver.core.setting import Setting, Wanted
from certsolve.solver.select_engine import select_engine
from certsolve.util.text import Exact, in_units

if TYPE_CHECKING:
    from distributed import Client

    from certsolve.api.resume import Resumable, Resumed
    from certsolve.workers.executor import Executor

Engine = Literal["auto", "structured", "general"]
ProofKind = Literal["any", "packing"]


class Progress(NamedTuple):
    """The state of a search. Only the final result's bounds have been checked."""

    lower_bound: Exact
    upper_bound: Exact
    seconds: float


class Task(NamedTuple):
    instance: Instance
    required: Sequence[Pair] = ()
    engine: Engine = "auto"
    proof: Wanted = "any"
    audited: Audited | None = None
    polish: Callable[[list[int]], list[int]] = list
    """Turns the ranking found into the one to certify, which must be no worse."""
    resumed: Resumed | None = None
    executor: Executor | None = None
    checkpoint: Callable[[Result], None] | None = None


def solve(
    instance: object,
    *,
    time_limit: float | None = 60,
    engine: Engine = "auto",
    proof: ProofKind = "any",
    require: Iterable[Requirement] = (),
    progress: Callable[[Progress], None] | None = None,
    resume: Resumable | None = None,
    jobs: int | None = None,
    client: Client | str | None = None,
    checkpoint: Callable[[Result], None] | None = None,
) -> Result:
    """Find the ranking with the least weight of upsets, and prove it.

    The problem is NP-hard, so there is a `time_limit` in seconds, or None for none. At the limit, or
    at Ctrl-C, the result has the best ranking and bound so far, and is not `optimal`.

    `instance` is anything that `read` takes. `engine="auto"` uses the polynomial, structured engine on
    each component that is a Möbius-free tournament, and the general one elsewhere.
    `proof="packing"` allows only a plain packing of cycles.
    Each of `require`, as (A, B) or "A>B", admits only rankings with A above B. `progress` is called
    a few times a second, and `checkpoint` now and then in a long search, with a checked result to save.

    `resume` is an earlier result or certificate for the same instance, whose ranking and closed cases are
    kept. The search is shared between `jobs` processes, or the workers of a Dask `client` or of the
    scheduler at that address. Which of several equally good rankings is returned may then vary.

    >>> result = solve([("Ada", "Ben", 3), ("Ben", "Cleo", 2), ("Cleo", "Ada", 1)])
    >>> result.ranking, result.upper_bound, result.optimal
    (['Ada', 'Ben', 'Cleo'], 1, True)

    Raises:
        InputError: the input or an argument is bad, or the requirements contradict each other.
        InternalError: the certificate failed its check, which is a bug in certsolve.
    """
    clock = start_clock(time_limit)
    check_choices(engine, proof)
    with collector_paused():
        given = read(instance)
        task = Task(given, required_pairs(given, require), engine, proof, checkpoint=checkpoint)
        if resume is not None:
            from certsolve.api.resume import resumed

            task = task._replace(resumed=resumed(resume, given, task.required, proof == "packing"))
        if jobs is None and client is None:
            return run(task, clock, progress)
    from certsolve.workers import open_executor

    with clock.catching_ctrl_c(), open_executor(jobs, client) as executor:
        return run(task._replace(executor=executor), clock, progress)


def check_choices(engine: str, proof: str) -> None:
    for name, value, allowed in (("engine", engine, get_args(Engine)), ("proof", proof, get_args(ProofKind))):
        if value not in allowed:
            raise InputError(f"there is no {name} {value!r}", f"Use {' or '.join(allowed)}.")


def run(task: Task, clock: Clock, progress: Callable[[Progress], None] | None = None) -> Result:
    given = task.instance
    with collector_paused(), clock.catching_ctrl_c():
        reserved, clock.reserved = clock.reserved, _seconds_to_finish(given, clock)
        margins = split_margins(len(given.vertices), given.arcs, task.required)
        searches = _searches(task, margins, clock)

        def save() -> None:
            so_far = _result(task, margins, searches, clock, "interrupted")
            if task.checkpoint and not (task.resumed and so_far.lower_bound < task.resumed.lower_bound):
                task.checkpoint(so_far)

        def tick() -> None:
            if progress:
                progress(_progress(given, margins, searches, clock))
            if task.checkpoint:
                checkpoints.tick()

        checkpoints, before = Checkpoints(clock, save), clock.on_tick
        clock.on_tick = tick if progress or task.checkpoint else before
        try:
            if not (task.resumed and task.resumed.optimal):
                stages.run(searches, clock)
        finally:
            clock.on_tick = before
        stopped, clock.reserved, clock.held_arcs = _why_stopped(clock, task.proof), reserved, 0
        return _result(task, margins, searches, clock, stopped)


def _result(task: Task, margins: Margins, searches: list[Search], clock: Clock, stopped: Stopped) -> Result:
    """What the searches have now, certified."""
    given, proofs = task.instance, [search.parts() for search in searches]
    ranking, packed, parts = margins.ranking(searches), margins.packed, [*chain(*proofs)]
    if task.resumed:
        ranking, packed, parts = task.resumed.or_better(given, ranking, packed, parts)
    certificate = certify(given, task.required, task.polish(ranking), packed, parts, task.audited)
    optimal = certificate.lower_bound == certificate.upper_bound
    components = tuple(
        ComponentResult(search.component.size, search.engine, optimal or proved_in(own) == search.bounds()[1])
        for search, own in zip(searches, proofs, strict=True)
    )
    return Result(given, certificate, components, clock.elapsed(), None if optimal else stopped)


def _seconds_to_finish(instance: Instance, clock: Clock) -> float:
    """What to set aside for the instance itself. The searches set aside more for their proofs."""
    needed = len(instance.arcs) / params.INSTANCE_ARCS_PER_SECOND
    needed += len(instance.vertices) / params.INSTANCE_NAMES_PER_SECOND
    return max(0, min(needed - params.OVERRUN_SECONDS, params.MAX_RESERVED_TIME * clock.remaining()))


def _searches(task: Task, margins: Margins, clock: Clock) -> list[Search]:
    setting, warm_start = Setting(clock, task.proof, task.executor), task.resumed and task.resumed.warm_start
    searches = [
        select_engine(
            component,
            task.engine,
            setting,
            task.instance.vertices,
            warm_start and warm_start.within(component.members),
        )
        for component in margins.components
        if component.size > 1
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


def _why_stopped(clock: Clock, proof: Wanted) -> Stopped:
    if clock.interrupted:
        return "interrupted"
    if not clock.remaining():
        return "time limit"
    return "no plain packing" if proof == "packing" else "proof too large"


def _progress(instance: Instance, margins: Margins, searches: Sequence[Search], clock: Clock) -> Progress:
    bounds = [search.bounds() for search in searches]
    lower, upper = (margins.packed.proves + sum(pair[side] for pair in bounds) for side in (0, 1))
    return Progress(in_units(lower, instance.scale), in_units(upper, instance.scale), clock.elapsed())
