"""The terms on which a search works."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Packing, Proof, Split, mapped
from certsolve.util.orders import by_places
from certsolve.util.store import Store

if TYPE_CHECKING:
    from certsolve.workers.executor import Executor

Wanted = Literal["any", "packing", "quick"]
"""Which proof to look for: preferably a plain packing, only that, or whichever comes first."""


@dataclass(frozen=True)
class Setting:
    clock: Clock
    wanted: Wanted = "any"
    executor: Executor | None = None
    expansion: float = 1
    """How many arcs the certificate will have for each arc in the search's own proof."""
    rehearse: Callable[[Proof], None] | None = None
    """Does to some leaves what certifying would, so that it can be timed."""
    store: Store = field(default_factory=Store)
    """For the leaves of all trees."""
    threads: int = 1
    """That one large component may use."""


class WarmStart(NamedTuple):
    """What an earlier search found: a ranking, and perhaps a branch-and-bound tree to carry on with."""

    place: Sequence[int] | Mapping[int, int]
    """Where each vertex stood."""
    proofs: list[Proof]

    @property
    def order(self) -> list[int]:
        return by_places([self.place[v] for v in range(len(self.place))])

    def within(self, members: list[int]) -> WarmStart:
        """On some of the vertices, numbered by their place in `members`. Cycles skip the others."""
        local = {v: i for i, v in enumerate(members)}
        firsts = [(next(iter(proof)), proof) for proof in self.proofs if len(proof) > 1]
        proofs = [
            mapped(proof, lambda steps: (_renumbered(step, local) for step in steps))
            for first, proof in firsts
            if isinstance(first, Split) and local.keys() >= {*first}
        ]
        return WarmStart([self.place[v] for v in members], proofs)


def _renumbered(step: Split | Packing, local: dict[int, int]) -> Split | Packing:
    if isinstance(step, Split):
        return Split(local[step.above], local[step.below]) if local.keys() >= {*step} else Split(0, 0)
    packing = Packing(denominator=step.denominator)
    for cycle, times in zip(step.cycles, step.multiplicities, strict=True):
        if kept := [local[v] for v in cycle if v in local]:
            packing.add(kept, times)
    return packing
