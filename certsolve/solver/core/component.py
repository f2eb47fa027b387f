"""What an engine is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from pydantic_core import from_json

from certsolve.util.orders import places, without_ties

Arc = tuple[int, int, int]
Pair = tuple[int, int]


@dataclass(slots=True)
class Component:
    """A strong component of the margins. Arcs and orders number its vertices from 0, and util/orders.py has ties."""

    members: list[int]
    """The instance's number for each vertex."""
    arcs: list[Arc] = field(default_factory=list)
    """(tail, head, weight): no loop, no weight of 0, and at most one arc or required pair between two vertices."""
    required: Sequence[Pair] = ()
    weightless: Sequence[Pair] = ()
    """Arcs of weight 0 with none the other way. They cost nothing, but complete a tournament."""
    first_weak: int | None = None
    """If there may be ties. The arcs from here on are upset only if the tail is below, and the others also if it is
    level. Two arcs may then join two vertices, unless one is the other's negation."""

    @property
    def ties(self) -> bool:
        return self.first_weak is not None

    @property
    def size(self) -> int:
        return len(self.members)

    def cost(self, order: Sequence[int]) -> int:
        if self.first_weak is None:
            return cost_of(order, self.arcs)
        place, first_weak = places(order), self.first_weak
        return sum(w for a, (u, v, w) in enumerate(self.arcs) if place[u] + (a < first_weak) > place[v])

    def allows(self, order: Sequence[int]) -> bool:
        place = places(order)
        return all(place[u] < place[v] for u, v in self.required)

    def is_ranked_by(self, order: Sequence[int]) -> bool:
        """For an order from elsewhere, which may be anything."""
        listed = [*order[:1], *without_ties(order[1:])] if self.ties else order
        return sorted(listed) == list(range(self.size)) and self.allows(order)


def cost_of(order: Sequence[int], arcs: Iterable[Sequence[int]]) -> int:
    """Loops count too."""
    place = places(order)
    return sum(w for u, v, w in arcs if place[u] >= place[v])


@dataclass(slots=True)
class Packing:
    """Cycles, on the instance's vertex numbers, each taken multiplicity/denominator times."""

    cycles: list[list[int]] = field(default_factory=list)
    multiplicities: list[int] = field(default_factory=list)
    denominator: int = 1

    def add(self, cycle: list[int], times: int) -> None:
        self.cycles.append(cycle)
        self.multiplicities.append(times)

    def merged(self) -> Packing:
        """With equal cycles as one. With ties, cycles of different arcs may have the same vertices."""
        times: dict[tuple[int, ...], int] = {}
        for cycle, count in zip(map(tuple, self.cycles), self.multiplicities, strict=True):
            times[cycle] = times.get(cycle, 0) + count
        return Packing(list(map(list, times)), list(times.values()), self.denominator)

    @property
    def proves(self) -> int:
        return -(-sum(self.multiplicities) // self.denominator)


class Split(NamedTuple):
    """The case `above` over `below` follows, then the opposite one. On the instance's vertex numbers."""

    above: int
    below: int


class Cases:
    """A proof that is made afresh at each pass, since it may not fit in memory. A leaf may come as JSON."""

    def __init__(
        self, steps: Callable[[], Iterable[Split | Packing | bytes]], length: int, proves: int
    ) -> None:
        self.steps, self._length, self.proves = steps, length, proves

    def __iter__(self) -> Iterator[Split | Packing]:
        return (Packing(**from_json(step)) if isinstance(step, bytes) else step for step in self.steps())

    def __len__(self) -> int:
        return self._length

    def __reduce__(self) -> tuple[object, ...]:
        return list, (list(self),)


Proof = list[Split | Packing] | Cases
"""A tree of cases in preorder. A single packing with denominator 1 is a plain packing."""


def proved_by(proof: Proof) -> int:
    if isinstance(proof, Cases):
        return proof.proves
    if len(proof) == 1 and isinstance(only := proof[0], Packing):
        return only.proves
    return min(step.proves for step in proof if isinstance(step, Packing))


def mapped(proof: Proof, change: Callable[[Proof], Iterable[Split | Packing]]) -> Proof:
    """The same tree in other terms. A large one is changed only as it is read."""
    return (
        Cases(lambda: change(proof), len(proof), proved_by(proof)) if len(proof) > 1 else list(change(proof))
    )


class Part(NamedTuple):
    """A proof, and every vertex that it may name. Only a plain packing may share a vertex with another part."""

    vertices: list[int]
    proof: Proof


def proved_in(parts: Iterable[Part]) -> int:
    return sum(proved_by(part.proof) for part in parts)


class Search(Protocol):
    """An engine at work on one component. It has a ranking and a proof whenever it is asked."""

    engine: str
    component: Component

    @property
    def order(self) -> list[int]:
        """The best ranking so far."""

    def bounds(self) -> tuple[int, int]:
        """Lower and upper, for display: the lower may be an estimate until `parts` makes it exact."""

    def steps(self) -> Iterator[int]:
        """Do the work, yielding before each piece its stage. Earlier stages of all components go first."""

    def finish(self) -> None:
        """The search is over. Take in what workers still have."""

    def parts(self) -> list[Part]:
        """The proof so far. It may be asked for whenever the search looks at the clock, and changes nothing."""
