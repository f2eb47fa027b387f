"""How firm is an optimal ranking? Each answer comes from ordinary solves of altered instances."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from certsolve.api.findings import Range
from certsolve.api.preference import Sensible
from certsolve.api.questions import not_with_ties
from certsolve.api.requirements import Names, Requirement, refuse_contradiction, required_pairs
from certsolve.api.result import Result
from certsolve.api.search import Task, run, start_clock
from certsolve.certificates import derived
from certsolve.errors import InputError
from certsolve.model.stored import outline
from certsolve.readers import read
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair
from certsolve.util.text import Exact


class Listing(NamedTuple):
    """Optimal rankings, and whether they are proven to be all of them."""

    rankings: list[list[Hashable]]
    complete: bool


def place_from(cost: int, optimum: int, n: int, end: str) -> int:
    """The place that the optimum of `derived.for_place` stands for."""
    return cost - n * optimum + 1 if end == "best" else n - (cost - n * optimum)


class Study:
    """Questions about one solved instance. If asked to, it keeps the results that prove the answers."""

    def __init__(self, result: Result, clock: Clock, keep: bool = False) -> None:
        self.result, self._clock, self._keep = result, clock, keep
        self._instance, self._ranking = result.instance, outline(result).ranking
        self._optimum = outline(result).upper_bound
        self._required = [(u, v) for u, v in outline(result).instance.required]
        self._weight = {(u, v): w for u, v, w in result.instance.arcs}
        self.evidence: dict[str, Result] = {"optimum": result}

    def _with(self, pairs: Iterable[Pair], clock: Clock) -> Result:
        return run(Task(self._instance, sorted({*self._required, *pairs}), proof="quick"), clock)

    def _is_level(self, u: int, v: int) -> bool:
        return self._weight.get((u, v), 0) == self._weight.get((v, u), 0)

    def ranges(self, urgent: Sequence[tuple[int, str]] = ()) -> dict[Hashable, Range]:
        """Two solves for each name. Each first gets a share of the time, so that a hard one starves no other."""
        n, ranking = len(self._ranking), self._ranking
        found = {} if self._keep or not n else {(ranking[0], "best"): 1, (ranking[-1], "worst"): n}
        every = [(v, end) for v in ranking for end in ("best", "worst")]
        for ends, patient in product((urgent, every), (False, True)) if self.result.optimal else ():
            asked = [one for one in ends if one not in found]
            for done, (v, end) in enumerate(asked):
                if self._clock.expired():
                    break
                task = Task(derived.for_place(self._instance, v, end), self._required, proof="quick")
                share = 1 if patient else min(1, params.RANGE_FAIR_SHARES / (len(asked) - done))
                result = run(task, self._clock.share(share))
                if result.optimal:
                    found[v, end] = place_from(outline(result).upper_bound, self._optimum, n, end)
                    self.evidence.update({f"{end}-{v}": result} if self._keep else {})
        found = found if self.result.optimal else {}
        return {self._instance.labels[v]: (found.get((v, "best")), found.get((v, "worst"))) for v in ranking}

    def unique(self) -> bool | None:
        """Any other ranking reverses two neighbours, so each such reversal must cost more."""
        if not self.result.optimal:
            return None
        swaps = sorted(
            set(pairwise(self._ranking)) - set(self._required), key=lambda p: (not self._is_level(*p), p)
        )
        if swaps and self._is_level(*swaps[0]) and not self._keep:
            return False
        verdict: bool | None = True
        for u, v in swaps:
            if self._clock.expired():
                return None
            result = self._with([(v, u)], self._clock.share(params.SIDE_SOLVE_TIME))
            self.evidence.update({f"swap-{u}-{v}": result} if self._keep else {})
            if outline(result).upper_bound == self._optimum:
                return False
            verdict = verdict if outline(result).lower_bound > self._optimum else None
        return verdict

    def listing(self, limit: int) -> Listing:
        rankings: list[list[Hashable]] = []
        for ranking in self._all_optimal() if self.result.optimal else [None]:
            if ranking is None or len(rankings) == limit:
                return Listing(rankings, complete=False)
            rankings.append([self._instance.labels[v] for v in ranking])
        return Listing(rankings, complete=True)

    def _all_optimal(self) -> Iterator[list[int] | None]:
        """Lawler's method: part the other rankings by the first two neighbours that they reverse. None is time up."""
        yield self._ranking
        stack = [(self._ranking, set(self._required), len(self._ranking) - 1)]
        while stack:
            ranking, fixed, at = stack.pop()
            if at < 1:
                continue
            stack.append((ranking, fixed, at - 1))
            u, v = ranking[at - 1 : at + 1]
            if (u, v) in fixed:
                continue
            pairs = {*fixed, *pairwise(ranking[:at]), (v, u)}
            if self._is_level(u, v):
                other = [*ranking[: at - 1], v, u, *ranking[at + 1 :]]
            else:
                certificate = outline(self._with(pairs, self._clock))
                if certificate.lower_bound > self._optimum:
                    continue
                if certificate.upper_bound > self._optimum:
                    yield None
                    return
                other = certificate.ranking
            yield other
            stack.append((other, pairs, len(other) - 1))

    def what_if(self, requirement: Requirement) -> tuple[Exact, Exact]:
        """The least and the most that the requirement may add to the optimum. They are equal if that is proven."""
        pair = Names(self._instance).pair(requirement)
        refuse_contradiction(self._instance, [*self._required, pair])
        result = self._with([pair], self._clock.share(params.SIDE_SOLVE_TIME))
        return max(
            0, result.lower_bound - self.result.upper_bound
        ), result.upper_bound - self.result.lower_bound


def _study(instance: object, time_limit: float | None, require: Iterable[Requirement]) -> tuple[Study, Clock]:
    clock = start_clock(time_limit)
    if isinstance(instance, Result):
        if instance.prices:
            raise not_with_ties("a question about all optimal rankings")
        if require:
            raise InputError("a Result has its requirements already", "Give them to solve.")
        return Study(instance, clock), clock
    given = read(instance)
    required = required_pairs(given, require)
    return Study(
        run(Task(given, required, proof="quick", polish=Sensible(given, required)), clock), clock
    ), clock


def rank_ranges(
    instance: object, *, time_limit: float | None = 60, require: Iterable[Requirement] = ()
) -> dict[Hashable, Range]:
    """Each name's best and worst place over all optimal rankings, from 1. It costs two solves for each name.

    An end that the time limit leaves open is None. Here and below, `instance` may also be a `Result`.

    >>> rank_ranges([("Ada", "Ben"), ("Ada", "Cleo")])
    {'Ada': (1, 1), 'Ben': (2, 3), 'Cleo': (2, 3)}
    """
    study, clock = _study(instance, time_limit, require)
    with clock.catching_ctrl_c():
        return study.ranges()


def is_unique(
    instance: object, *, time_limit: float | None = 60, require: Iterable[Requirement] = ()
) -> bool | None:
    """Whether just one ranking is optimal, or None if time ran out. It costs up to a solve for each name.

    >>> is_unique([("Ada", "Ben"), ("Ben", "Cleo")])
    True
    """
    study, clock = _study(instance, time_limit, require)
    with clock.catching_ctrl_c():
        return study.unique()


def optimal_rankings(
    instance: object, limit: int = 100, *, time_limit: float | None = 60, require: Iterable[Requirement] = ()
) -> Listing:
    """Up to `limit` optimal rankings. Each costs up to a solve for each name.

    >>> optimal_rankings([("Ada", "Ben"), ("Ben", "Ada")])
    Listing(rankings=[['Ada', 'Ben'], ['Ben', 'Ada']], complete=True)
    """
    if not isinstance(limit, int) or limit < 1:
        raise InputError(f"the limit is {limit!r}", "Give a whole number, 1 or more.")
    study, clock = _study(instance, time_limit, require)
    with clock.catching_ctrl_c():
        return study.listing(limit)
