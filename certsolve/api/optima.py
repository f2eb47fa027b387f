"""The questions about all optimal rankings, each as a function of its own."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from certsolve.answers.findings import Range
from certsolve.answers.optima import Listing, Study
from certsolve.answers.preference import Sensible
from certsolve.answers.requirements import Requirement, required_pairs
from certsolve.answers.search import Task, run, start_clock
from certsolve.answers.side_solves import not_with_ties
from certsolve.answers.solved import Solved
from certsolve.errors import InputError
from certsolve.readers import read
from certsolve.solver.core.clock import Clock
from certsolve.util.keywords import public

__all__ = ["Listing", "is_unique", "optimal_rankings", "rank_ranges"]


def _study(
    instance: object, time_limit: float | None, require: Iterable[Requirement], reading: dict[str, Any]
) -> tuple[Study, Clock]:
    clock = start_clock(time_limit)
    if isinstance(instance, Solved):
        if instance.prices:
            raise not_with_ties("a question about all optimal rankings")
        if require or reading:
            raise InputError("a Result has its requirements and its reading already", "Give them to solve.")
        return Study(instance, clock), clock
    given = read(instance, **reading)
    required = required_pairs(given, require)
    return Study(
        run(Task(given, required, proof="quick", polish=Sensible(given, required)), clock), clock
    ), clock


@public
def rank_ranges(
    instance: object, *, time_limit: float | None = 60, require: Iterable[Requirement] = (), **reading: Any
) -> dict[Hashable, Range]:
    """Each name's best and worst place over all optimal rankings, from 1. It costs two solves for each name.

    An end that the time limit leaves open is None. Here and below, `instance` may also be a `Result`,
    and the other keywords are those of `solve`.

    >>> rank_ranges([("Ada", "Ben"), ("Ada", "Cleo")])
    {'Ada': (1, 1), 'Ben': (2, 3), 'Cleo': (2, 3)}
    """
    study, clock = _study(instance, time_limit, require, reading)
    with clock.catching_ctrl_c():
        return study.ranges()


@public
def is_unique(
    instance: object, *, time_limit: float | None = 60, require: Iterable[Requirement] = (), **reading: Any
) -> bool | None:
    """Whether just one ranking is optimal, or None if time ran out. It costs up to a solve for each name.

    >>> is_unique([("Ada", "Ben"), ("Ben", "Cleo")])
    True
    """
    study, clock = _study(instance, time_limit, require, reading)
    with clock.catching_ctrl_c():
        return study.unique()


@public
def optimal_rankings(
    instance: object,
    limit: int = 100,
    *,
    time_limit: float | None = 60,
    require: Iterable[Requirement] = (),
    **reading: Any,
) -> Listing:
    """Up to `limit` optimal rankings. Each costs up to a solve for each name.

    >>> optimal_rankings([("Ada", "Ben"), ("Ben", "Ada")])
    Listing(rankings=[['Ada', 'Ben'], ['Ben', 'Ada']], complete=True)
    """
    if not isinstance(limit, int) or limit < 1:
        raise InputError(f"the limit is {limit!r}", "Give a whole number, 1 or more.")
    study, clock = _study(instance, time_limit, require, reading)
    with clock.catching_ctrl_c():
        return study.listing(limit)
