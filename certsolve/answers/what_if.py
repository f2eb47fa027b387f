"""What would it cost to put one name above another? That pair is required, and the rest is solved again.

Moving the one name up gives a ranking at once, so a question that gets no time still has true bounds.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain

from certsolve.answers.resume import Resumed
from certsolve.answers.search import Task, run
from certsolve.answers.side_solves import in_turns
from certsolve.answers.solved import Solved
from certsolve.model.stored import outline
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Arc, Packing, Pair
from certsolve.util.orders import places
from certsolve.util.text import Exact, in_units


class _Mover:
    """Puts a name just above another, with those between them that must stay above it."""

    def __init__(self, result: Solved, movers: Iterable[int]) -> None:
        self._ranking, self._place = outline(result).ranking, places(outline(result).ranking)
        self._above: dict[int, list[int]] = {}
        for u, v in outline(result).instance.required:
            self._above.setdefault(v, []).append(u)
        self._arcs: dict[int, list[Arc]] = {v: [] for v in chain(movers, *self._above.values())}
        for arc in result.instance.arcs:
            for end in self._arcs.keys() & arc[:2]:
                self._arcs[end].append(arc)

    def _moved(self, u: int, v: int) -> set[int]:
        moved, reached = set[int](), [u]
        for one in reached:
            if self._place[one] > self._place[v] and one not in moved:
                moved.add(one)
                reached += self._above.get(one, ())
        return moved

    def rise(self, u: int, v: int) -> int:
        """In the cost."""
        place, moved = self._place, self._moved(u, v)
        return sum(
            w if head == one else -w
            for one in moved
            for tail, head, w in self._arcs[one]
            if (other := tail + head - one) not in moved and place[v] <= place[other] < place[one]
        )

    def ranking(self, u: int, v: int) -> list[int]:
        moved, at = self._moved(u, v), self._place[v]
        return self._ranking[:at] + sorted(self._ranking[at:], key=moved.__contains__, reverse=True)


def price_pairs(result: Solved, pairs: list[Pair], clock: Clock) -> dict[Pair, tuple[Exact, Exact]]:
    """The least and the most that each pair alone may add to the optimum. They are equal if that is proven."""
    base, instance, mover = outline(result), result.instance, _Mover(result, (u for u, _ in pairs))
    least = dict.fromkeys(pairs, base.lower_bound)
    most = {pair: base.upper_bound + mover.rise(*pair) for pair in pairs}
    best: dict[Pair, list[int]] = {}
    turns = in_turns(
        list(most), lambda pair: least[pair] == most[pair], instance, clock, params.SIDE_SOLVE_TIME
    )
    for pair, own in turns:
        required = sorted({*((u, v) for u, v in base.instance.required), pair})
        start = Resumed(best.pop(pair) if pair in best else mover.ranking(*pair), Packing(), [])
        found = outline(run(Task(instance, required, proof="quick", resumed=start), own))
        least[pair], most[pair] = max(least[pair], found.lower_bound), found.upper_bound
        if least[pair] < most[pair]:
            best[pair] = found.ranking
    return {
        pair: (
            in_units(max(0, least[pair] - base.upper_bound), instance.scale),
            in_units(most[pair] - base.lower_bound, instance.scale),
        )
        for pair in pairs
    }
