"""What other methods make of the same results, each with its cost. None of it is part of a proof."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from typing import NamedTuple

from certsolve.answers.findings import Method
from certsolve.answers.methods import pairwise, scores
from certsolve.answers.side_solves import while_solvable
from certsolve.answers.solved import Solved
from certsolve.answers.within_tiers import best_within
from certsolve.model.instance import Instance
from certsolve.model.prices import cost, unit_of
from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Effort, OutOfTime
from certsolve.util.orders import by_places, places, tiers_of
from certsolve.util.text import in_units


class Rule(NamedTuple):
    title: str
    variant: str
    levels: Callable[[Instance, bool, Clock], Sequence[int] | None]
    """Given whether draws count: a number for each vertex, the least for the best. None if there are too many."""


RULES = {
    "bradley_terry": Rule(
        "Bradley–Terry",
        "The likeliest strengths, with one virtual win and one virtual loss for each name. A draw counts only with "
        "ties, as half a win for each. Equal strengths share a place.",
        lambda instance, ties, _: scores.bradley_terry(instance, ties),
    ),
    "borda": Rule(
        "Borda",
        "All the weight for a name, less all against it, which on whole ballots gives the usual count. "
        "Equal scores share a place.",
        lambda instance, *_: scores.borda(instance),
    ),
    "copeland": Rule(
        "Copeland",
        "1 for each pair won overall, and ½ for each that is level or was never compared. Equal scores share a place.",
        lambda instance, *_: scores.copeland(instance),
    ),
    "schulze": Rule(
        "Schulze",
        "The strongest paths, by margins. Those that no remaining name defeats share the next place.",
        lambda instance, _, clock: pairwise.schulze(instance, clock),
    ),
    "ranked_pairs": Rule(
        "Ranked pairs",
        "Majorities are locked in by their margins, and equal margins by the winner's Borda score and then its name. "
        "Those that no remaining name is locked above share the next place.",
        lambda instance, _, clock: pairwise.ranked_pairs(instance, clock),
    ),
}


def compare(result: Solved, clock: Clock) -> dict[str, Method | None]:
    instance, prices, shown = (
        result.instance,
        result.prices,
        {label: i for i, label in enumerate(result.ranking)},
    )
    found: dict[str, Method | None] = dict.fromkeys(RULES)
    with contextlib.suppress(OutOfTime):
        for key, rule in while_solvable(RULES.items(), instance, clock):
            if (level := rule.levels(instance, bool(prices), clock)) is None:
                continue
            order = by_places(level)
            tiers = [
                sorted((instance.labels[v] for v in tier), key=shown.__getitem__) for tier in tiers_of(order)
            ]
            if not prices:
                order = best_within(instance, places(order), Effort(clock, params.TIER_WORK)).order
            own = in_units(cost(instance, prices, order), unit_of(instance, prices))
            found[key] = Method(tiers, own, rule.variant)
    return found
