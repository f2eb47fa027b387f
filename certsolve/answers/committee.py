"""Can some names stand above all the others in an optimal ranking? The best such ranking is set beside the best."""

from __future__ import annotations

from collections.abc import Sequence

from certsolve.answers.findings import Committee
from certsolve.answers.resume import Resumed
from certsolve.answers.search import Task, least_seconds, run
from certsolve.answers.solved import Solved
from certsolve.answers.within_tiers import best_within
from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices, cost
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Effort
from certsolve.solver.core.component import Packing
from certsolve.util.text import counted, in_units


def is_optimal(best: Solved, cost: int, doubt: int) -> bool | None:
    """Of a kind of ranking whose best costs this, or up to `doubt` less."""
    certificate = outline(best)
    return (
        True if cost == certificate.lower_bound else False if cost - doubt > certificate.upper_bound else None
    )


def on_top(instance: Instance, members: Sequence[int], clock: Clock) -> Solved:
    """The best ranking with each member required above each outsider."""
    outsiders = sorted(set(range(len(instance.vertices))).difference(members))
    if (pairs := len(members) * len(outsiders)) > params.MOST_COMMITTEE_PAIRS:
        cause = f"its members and the other names make {counted(pairs, 'pair')}, too many for a certificate"
        raise InputError(cause, "Audit it without --seats, or leave out names with --min-games.")
    return run(Task(instance, [(u, v) for u in sorted(members) for v in outsiders]), clock)


def committee_of(best: Solved, members: Sequence[int], own: int, doubt: int) -> Committee:
    """`own` is what the best ranking found with the members on top costs."""
    labels, own_cost = best.instance.labels, in_units(own, outline(best).unit)
    optimal = True if len(members) == len(labels) else is_optimal(best, own, doubt)
    return Committee([labels[v] for v in members], len(labels), optimal, own_cost, best.upper_bound)


def judge_quickly(
    instance: Instance, members: Sequence[int], prices: Prices | None, clock: Clock
) -> Committee:
    """For where nobody asked, so it has a fixed effort and keeps no certificate."""
    if clock.expired() or least_seconds(instance, bool(prices)) > params.SHORT_LIST_SECONDS:
        return Committee([instance.labels[v] for v in members], len(instance.vertices), None, None, None)
    inside = set(members)
    level = [v not in inside for v in range(len(instance.vertices))]
    first = Effort(clock.share(params.SIDE_SOLVE_TIME), params.SHORT_LIST_WORK)
    order, doubt = best_within(instance, level, first, prices)
    task = Task(instance, proof="quick", resumed=Resumed(order, Packing(), []), prices=prices)
    best = run(task, Effort(clock, params.SHORT_LIST_WORK))
    return committee_of(best, members, cost(instance, prices, order), doubt)
