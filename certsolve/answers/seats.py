"""Who has the top K places, and by what margin?

A ranking has another committee exactly when some outsider is above some member. So the margin is the least rise in
cost over those pairs. Each is required in turn, unless precedence.py rules it out with no search. Where the margin
is 0, each name that is still in doubt gets one solve for its best place, or its worst.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence

from certsolve.answers.findings import Seats
from certsolve.answers.optima import Study
from certsolve.answers.precedence import Precedence
from certsolve.answers.search import Task, run
from certsolve.answers.side_solves import Keep, in_turns, while_solvable
from certsolve.answers.solved import Solved
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core.clock import Clock, OutOfTime
from certsolve.solver.core.component import Pair
from certsolve.util.text import in_units


class Evidence:
    """What is known of the seats beside a proven optimum. A search and the check of a saved set both fill it in."""

    def __init__(self, result: Solved, count: int, clock: Clock) -> None:
        self._result, self._count, self._optimum = result, count, outline(result).upper_bound
        self._members, self._outsiders = outline(result).ranking[:count], outline(result).ranking[count:]
        self._precedence = Precedence(outline(result), clock)
        self._least = self._precedence.endless
        self._swap: Pair | None = None
        """The least rise of another committee that has been seen, and a name that it gains and one that it loses."""
        self._tied, self._fixed = set[int](), set[int]()

    @property
    def is_tied(self) -> bool:
        return not self._least

    @property
    def enough(self) -> int:
        """The cost from which another committee changes nothing."""
        return self._optimum + max(1, self._least)

    def saw(self, ranking: Sequence[int], cost: int) -> None:
        """A ranking that keeps the required pairs."""
        changed = set(ranking[: self._count]).symmetric_difference(self._members)
        if changed and cost - self._optimum < self._least:
            gained, lost = (
                next(filter(changed.__contains__, side)) for side in (self._outsiders, self._members)
            )
            self._least, self._swap = cost - self._optimum, (gained, lost)
        if cost == self._optimum:
            self._tied |= changed

    def saw_pair(self, above: int, below: int, ranking: Sequence[int], lower: int, upper: int) -> None:
        """A solve with that pair required."""
        self._precedence.note(below, above, lower - self._optimum)
        self.saw(ranking, upper)

    def saw_end(self, v: int, end: str, ranking: Sequence[int]) -> None:
        """An optimal ranking in which v has its best place, or its worst."""
        self.saw(ranking, self._optimum)
        if end == self.end_for(v) and v not in self._tied:
            self._fixed |= self._precedence.below([v], 1) if end == "best" else {v}

    def end_for(self, v: int) -> str:
        return "worst" if v in self._members else "best"

    def is_settled(self, v: int) -> bool:
        return v in self._tied or v in self._fixed

    def doubts(self, clock: Clock) -> Iterator[Pair]:
        """Each outsider and member whose reversal may lower the margin, from the last seat outwards.

        Raises OutOfTime.
        """
        for member in reversed(self._members):
            for outsider in self._outsiders:
                clock.check()
                if not self.is_tied and not self._precedence.holds(member, outsider, self._least):
                    yield outsider, member

    def unsettled(self, clock: Clock) -> list[int]:
        """The names that may or may not be elected in every optimal ranking, or in none. Raises OutOfTime."""
        beaten = set(self._outsiders)
        for member in self._members:
            clock.check()
            below = self._precedence.below([member], 1)
            beaten &= below
            if below.issuperset(self._outsiders):
                self._fixed.add(member)
        self._fixed |= self._precedence.below(beaten.union(self._fixed.difference(self._members)), 1)
        return [v for v in (*reversed(self._members), *self._outsiders) if not self.is_settled(v)]

    def confirmed(self) -> Seats:
        """With no more solves."""
        clock = Clock.without_limit()
        has_margin = next(self.doubts(clock), None) is None
        self.unsettled(clock)
        return self.verdict(has_margin)

    def verdict(self, has_margin: bool) -> Seats:
        """`has_margin` says that no doubt is left."""
        instance, ranking = self._result.instance, outline(self._result).ranking
        labels, is_clear = instance.labels, has_margin and not self.is_tied
        undecided = [] if is_clear else [labels[v] for v in ranking if not self.is_settled(v)]
        return Seats(
            self._count,
            [labels[v] for v in self._members if is_clear or v in self._fixed],
            [labels[v] for v in ranking if v in self._tied],
            undecided,
            in_units(self._least, instance.scale) if self._swap and has_margin else None,
            bool(undecided) or not has_margin,
            *(labels[v] for v in self._swap or ()),
        )


def left_open(result: Solved, count: int) -> Seats:
    """Nothing is known of the optimal rankings, and so nothing of the seats, unless there is one for every name."""
    if count == len(result.ranking):
        return Seats(count, result.ranking, [], [], None, False)
    return Seats(count, [], [], result.ranking, None, True)


def find_seats(result: Solved, count: int, clock: Clock, keep: Keep | None = None) -> Seats:
    evidence, has_margin = None, False
    with contextlib.suppress(OutOfTime):
        evidence = Evidence(result, count, clock) if result.optimal else None
    if evidence is None or clock.expired():
        return left_open(result, count)
    with contextlib.suppress(OutOfTime):
        has_margin = _find_margin(result, evidence, clock.share(1 - 1 / params.FAIR_SHARES), keep)
    with contextlib.suppress(OutOfTime):
        if evidence.is_tied or not has_margin:
            study, waiting = Study(result, clock, keep), evidence.unsettled(clock)
            for v, own in in_turns(waiting, evidence.is_settled, result.instance, clock):
                end = evidence.end_for(v)
                if not evidence.is_settled(v) and (ranking := study.furthest(v, end, own)):
                    evidence.saw_end(v, end, ranking)
    return evidence.verdict(has_margin or evidence.is_tied)


def _find_margin(result: Solved, evidence: Evidence, clock: Clock, keep: Keep | None) -> bool:
    """Whether it was found. The first round lets no hard pair starve the others."""
    required, kept = {(u, v) for u, v in outline(result).instance.required}, dict[Pair, tuple[int, int]]()
    for patient in (False, True):
        for pair in while_solvable(evidence.doubts(clock), result.instance, clock):
            enough = None if patient else evidence.enough
            task = Task(result.instance, sorted({*required, pair}), proof="quick", enough=enough)
            solved = run(task, clock if patient else clock.share(params.SIDE_SOLVE_TIME))
            lower, upper = outline(solved).lower_bound, outline(solved).upper_bound
            if pair in kept and (lower < kept[pair][0] or upper > kept[pair][1]) and not solved.optimal:
                continue
            kept[pair] = lower, upper
            if keep:
                keep("above-{}-{}".format(*pair), solved)
            evidence.saw_pair(*pair, outline(solved).ranking, lower, upper)
            if evidence.is_tied:
                return True
    return next(evidence.doubts(clock), None) is None
