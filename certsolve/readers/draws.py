"""Weighing an instance's draws, for a ranking with ties. docs/ties.md has the rules."""

from __future__ import annotations

import copy
import dataclasses
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, combinations

from certsolve.errors import InputError
from certsolve.model.draw_log import DrawLog
from certsolve.model.instance import Instance, Reading
from certsolve.readers import limits
from certsolve.readers.ballot_box import NO_PAIR
from certsolve.readers.builder import few_enough_digits, scale_for
from certsolve.util.text import Exact, in_units

Pair = tuple[int, int]

_SHORT = 24
"""Up to this many names, a plain loop over a group's pairs beats array arithmetic."""
_GROUPS_AT_ONCE = 500
_EXACT_DOUBLE = 2**53


def with_draws(instance: Instance) -> Instance:
    """The same results, with each pair's draws as a weight, and a scale that makes those whole too."""
    if "draw_log" not in vars(instance):
        raise InputError("this Instance was pickled without its draws' weights", "Read the input again.")
    if (log := instance.draw_log) is None:
        return instance
    if log.fault and not instance.reading.options.get("skip_bad_rows"):
        advice = "With ties, a draw has a weight too. Correct it, or leave it blank for 1."
        raise InputError(log.fault[0], advice, instance.reading.file, log.fault[1] or None)
    draws = _by_rule(instance, log, _added_up(instance, log))
    scale = scale_for([Fraction(1, instance.scale), *draws.values()])
    factor, arcs = scale // instance.scale, instance.arcs
    arcs = arcs if factor == 1 else tuple((u, v, w * factor) for u, v, w in arcs)
    few_enough_digits(sum(w for _, _, w in arcs) + int(sum(draws.values()) * scale))
    weights = {pair: in_units(int(d * scale), scale) for pair, d in draws.items() if d}
    reading = _reading(instance, log, bool(weights))
    return dataclasses.replace(
        instance, arcs=arcs, scale=scale, draws=weights, reading=reading, draw_log=None
    )


def _renumbered(pairs: Iterable[tuple[Pair, Exact]], log: DrawLog) -> Iterator[tuple[Pair, Exact]]:
    for (u, v), weight in pairs:
        if (low := min(log.place[u], log.place[v])) >= 0:
            yield (low, max(log.place[u], log.place[v])), weight


def _added_up(instance: Instance, log: DrawLog) -> dict[Pair, Exact]:
    draws, long = dict(instance.draws), []
    by_table = len(instance.vertices) ** 2 <= 2 * limits.ARCS
    by_table &= isinstance(total := sum(log.weights), int) and total < _EXACT_DOUBLE

    def add(pairs: Iterable[tuple[Pair, Exact]]) -> None:
        for pair, weight in pairs:
            draws[pair] = draws.get(pair, 0) + weight
        limits.at_most(len(draws), limits.ARCS, "pairs that drew")

    for group, weight in log.groups():
        limits.at_most(len(group) * (len(group) - 1) // 2, limits.ARCS, "pairs that drew")
        if by_table and len(group) > _SHORT:
            long.append((group, weight))
        else:
            add((pair, weight) for pair in combinations(group, 2))
    add(
        chain(
            _renumbered(log.beyond_count.items(), log),
            _pairs_in(long, len(instance.vertices)) if long else (),
        )
    )
    return draws


def _pairs_in(groups: list[tuple[list[int], Exact]], n: int) -> Iterator[tuple[Pair, Exact]]:
    """As a product of matrices, in doubles, which hold these whole numbers exactly."""
    import numpy as np

    together = np.zeros((n, n))
    for first in range(0, len(groups), _GROUPS_AT_ONCE):
        some = groups[first : first + _GROUPS_AT_ONCE]
        member = np.zeros((len(some), n))
        for row, (group, _) in zip(member, some, strict=True):
            row[group] = 1
        together += (member.T * [float(weight) for _, weight in some]) @ member
    lesser, greater = np.nonzero(np.triu(together, 1))
    pairs = zip(lesser.tolist(), greater.tolist(), strict=True)
    return zip(pairs, together[lesser, greater].astype(np.int64).tolist(), strict=True)


def _by_rule(instance: Instance, log: DrawLog, draws: dict[Pair, Exact]) -> dict[Pair, Exact]:
    if log.rule not in ("unit", "majority"):
        return draws
    met = {pair for pair, d in draws.items() if d}
    if log.rule == "majority":
        met |= {pair for pair, _ in _renumbered(((pair, 1) for pair in log.even), log)}
        met -= {(min(u, v), max(u, v)) for u, v, _ in instance.arcs}
    return dict.fromkeys(met, 1)


def _reading(instance: Instance, log: DrawLog, any_weigh: bool) -> Reading:
    reading = copy.deepcopy(instance.reading)
    if log.level_ballots:
        reading.drawn += log.level_ballots
        reading.skip(NO_PAIR, -log.level_ballots)
        reading.skipped = {reason: count for reason, count in reading.skipped.items() if count}
        reading.withdraw("nothing-compared")
    if log.blank is not None:
        where = f", as on line {log.blank}" if log.blank else ""
        reading.warn("blank-draws", f"Some draws have no weight{where}. Each was given 1.")
    if log.fault:
        reading.warn(
            "bad-draws",
            f"Draws whose weight cannot be read were skipped, as on line {log.fault[1]}: {log.fault[0]}.",
        )
    elif instance.draws and not any_weigh and log.rule != "majority":
        reading.warn(
            "weightless-draws",
            "Every draw has the weight 0, and so counts for nothing. A blank weight would count as 1.",
        )
    return reading
