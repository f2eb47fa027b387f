"""How firm is an optimal ranking? Each answer comes from ordinary solves of altered instances."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from certsolve.answers.findings import Range
from certsolve.answers.search import Task, run
from certsolve.answers.side_solves import Keep, in_turns, while_solvable
from certsolve.answers.solved import Solved
from certsolve.certificates import derived
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair


class Listing(NamedTuple):
    """Optimal rankings, and whether they are proven to be all of them."""

    rankings: list[list[Hashable]]
    complete: bool


class Study:
    """Questions about one solved instance. `keep` is given each result that proves an answer, with a name for it."""

    def __init__(self, result: Solved, clock: Clock, keep: Keep | None = None) -> None:
        self.result, self._clock, self._keep = result, clock, keep
        self._instance, self._ranking = result.instance, outline(result).ranking
        self._optimum = outline(result).upper_bound
        self._required = [(u, v) for u, v in outline(result).instance.required]

    def _with(self, pairs: Iterable[Pair], clock: Clock) -> Solved:
        return run(Task(self._instance, sorted({*self._required, *pairs}), proof="quick"), clock)

    def _is_level(self, u: int, v: int) -> bool:
        return self._weight.get((u, v), 0) == self._weight.get((v, u), 0)

    @cached_property
    def _weight(self) -> dict[Pair, int]:
        return {(u, v): w for u, v, w in self._instance.arcs}

    def furthest(self, v: int, end: str, clock: Clock) -> list[int] | None:
        """An optimal ranking with v in its "best" or "worst" place, unless time runs out."""
        result = run(Task(derived.for_place(self._instance, v, end), self._required, proof="quick"), clock)
        if result.optimal and self._keep:
            self._keep(f"{end}-{v}", result)
        return outline(result).ranking if result.optimal else None

    def ranges(self, urgent: Sequence[tuple[int, str]] = ()) -> dict[Hashable, Range]:
        """Two solves for each name."""
        n, ranking = len(self._ranking), self._ranking
        found = {} if self._keep or not n else {(ranking[0], "best"): 1, (ranking[-1], "worst"): n}
        every = [(v, end) for v in ranking for end in ("best", "worst")]
        for ends in (urgent, every) if self.result.optimal else ():
            for (v, end), clock in in_turns(ends, found.__contains__, self._instance, self._clock):
                if ranking_found := self.furthest(v, end, clock):
                    found[v, end] = ranking_found.index(v) + 1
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
        dearer = 0
        for u, v in while_solvable(swaps, self._instance, self._clock):
            result = self._with([(v, u)], self._clock.share(params.SIDE_SOLVE_TIME))
            if self._keep:
                self._keep(f"swap-{u}-{v}", result)
            if outline(result).upper_bound == self._optimum:
                return False
            dearer += outline(result).lower_bound > self._optimum
        return True if dearer == len(swaps) else None

    def listing(self, limit: int) -> Listing:
        rankings: list[list[Hashable]] = []
        n = len(self._ranking)
        limit = min(limit, max(1, params.MOST_LISTED_NAMES // max(1, n)))
        for ranking in self._all_optimal() if self.result.optimal else [None]:
            if ranking is None or len(rankings) == limit:
                return Listing(rankings, complete=False)
            rankings.append(list(map(self._instance.labels.__getitem__, ranking)))
            self._clock.reserved += n / params.LISTED_NAMES_PER_SECOND
        return Listing(rankings, complete=True)

    def _all_optimal(self) -> Iterator[list[int] | None]:
        """Lawler's method: part the other rankings by the first two neighbours that they reverse. None is time up.

        One set has the pairs that hold in the part at hand, and each part on the stack has only those that it added.
        """
        yield self._ranking
        fixed = set(self._required)
        stack = [(self._ranking, reversed(range(1, len(self._ranking))), set[Pair]())]
        while stack:
            ranking, cuts, _ = stack[-1]
            if (at := next((at for at in cuts if (ranking[at - 1], ranking[at]) not in fixed), None)) is None:
                fixed -= stack.pop()[2]
                continue
            u, v = ranking[at - 1 : at + 1]
            added = {*pairwise(ranking[:at]), (v, u)} - fixed
            if self._is_level(u, v) and not self._clock.expired():
                other = [*ranking[: at - 1], v, u, *ranking[at + 1 :]]
            else:
                parts = while_solvable([fixed | added], self._instance, self._clock)
                found = next((outline(self._with(pairs, self._clock)) for pairs in parts), None)
                if found and found.lower_bound > self._optimum:
                    continue
                if not found or found.upper_bound > self._optimum:
                    yield None
                    return
                other = found.ranking
            yield other
            fixed |= added
            stack.append((other, reversed(range(1, len(other))), added))
