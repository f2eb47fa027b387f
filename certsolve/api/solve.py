"""`solve`: the best ranking, and what else is asked about it."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from certsolve.answers.questions import Questions
from certsolve.answers.ranking import rank
from certsolve.answers.requirements import Requirement, required_pairs
from certsolve.answers.search import Engine, Progress, ProofKind, Task, check_choices, start_clock
from certsolve.answers.solved import amended
from certsolve.api.result import Result, as_result, given_results
from certsolve.certificates.check import collector_paused
from certsolve.certificates.terms import GivenPrices, prices_to_solve
from certsolve.readers.draws import with_draws
from certsolve.report.files import prepare_files, write_files
from certsolve.util.keywords import public

if TYPE_CHECKING:
    from distributed import Client

    from certsolve.answers.resume import Resumable

__all__ = ["Progress", "solve"]


@public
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
    ranges: bool = False,
    lead: bool = False,
    bootstrap: int | None = None,
    seed: int = 0,
    ties: bool = False,
    prices: GivenPrices | None = None,
    seats: int | None = None,
    compare: bool = False,
    title: str | None = None,
    table: str | os.PathLike[str] | None = None,
    figure: str | os.PathLike[str] | None = None,
    **reading: Any,
) -> Result:
    """Find the ranking with the least weight of upsets, and prove it.

    The problem is NP-hard, so there is a `time_limit` in seconds, or None for none. At the limit, or
    at Ctrl-C, the result has the best ranking and bound so far, and is not `optimal`. Of the rankings with
    its cost, it is one close to the Bradley-Terry order, with the names that have no results last.

    `instance` is anything that `read` takes, and so are the keywords that are not listed here.
    `engine="auto"` uses the polynomial, structured engine on each component that is a Möbius-free tournament,
    and the general one elsewhere. `proof="packing"` allows only a plain packing of cycles.
    Each of `require`, as (A, B) or "A>B", admits only rankings with A above B. `progress` is called
    a few times a second, and `checkpoint` now and then in a long search, with a checked result to save.

    `resume` is an earlier result or certificate for the same instance, whose ranking and closed cases are
    kept. The search is shared between `jobs` processes, or the workers of a Dask `client` or of the
    scheduler at that address. Which of several equally good rankings is returned may then vary.

    `ranges`, `lead`, `seats`, a number of top places, and `bootstrap`, a number of samples drawn with `seed`, fill in
    the result's attributes of those names, and `compare` its `methods`, all within the same time limit. `table`
    (.md or .tex) and `figure` (.svg, .pdf or .png) are files to write, under the `title`. Any of these that
    fails is listed in `failures`, and costs nothing else.

    With `ties`, names may share a place and draws count, and the answer is in `tiers`. `prices` are those of an upset,
    a tied win and a split draw, by default (2, 1, 1). `ranges`, `lead` and `seats` are not offered then.

    >>> result = solve([("Ada", "Ben", 3), ("Ben", "Cleo", 2), ("Cleo", "Ada", 1)], lead=True)
    >>> result.ranking, result.upper_bound, result.optimal
    (['Ada', 'Ben', 'Cleo'], 1, True)
    >>> result.lead.challenger, result.lead.margin
    ('Cleo', 1)
    >>> solve([("Ada", "Ben"), ("Ada", "Cleo"), ("Ben", "Cleo"), ("Cleo", "Ben")], ties=True).tiers
    [['Ada'], ['Ben', 'Cleo']]

    Raises:
        InputError: the input or an argument is bad, or the requirements contradict each other.
        InternalError: the certificate failed its check, which is a bug in certsolve.
    """
    clock = start_clock(time_limit)
    questions = Questions(
        ranges=ranges, lead=lead, bootstrap=bootstrap, seed=seed, seats=seats, compare=compare
    )
    check_choices(engine, proof, terms := prices_to_solve(ties, prices))
    questions.refuse_with(terms)
    files = prepare_files(table, figure, instance) if table or figure else []
    is_file = isinstance(
        instance, str | os.PathLike
    )  # other inputs may run the caller's code as they are read
    with collector_paused() if is_file else contextlib.nullcontext():
        given = questions.read(instance, **reading)
        given = with_draws(given) if terms else given
    required = required_pairs(given, require)
    asked = questions.checked(given, required, bool(terms))
    clock.allow_a_moment()
    task = Task(given, required, engine, proof, checkpoint=given_results(checkpoint), prices=terms)
    if resume is not None:
        from certsolve.answers.resume import resumed

        task = task._replace(resumed=resumed(resume, given, required, proof == "packing", terms))
    result = amended(rank(task, asked, clock, progress, jobs, client), title=title)
    return as_result(write_files(files, result) if files else result)
