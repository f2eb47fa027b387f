"""A component as flat arrays, and the fixings and cycles that live on it.

Arcs are numbered in three runs: the m weighted ones, their m reverses, and the required pairs. Fixing arc a
forward sets its primal variable to 0, which makes it uncapacitated: it takes any load. Fixing it backward
makes its reverse a + m uncapacitated, and the cycle of the two then packs its whole weight.

With ties, the reverse of a strict arc is weak, and that of a weak one strict. Every cycle starts with a strict arc.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certsolve.solver import params
from certsolve.solver.core.margins import strong_components
from certsolve.solver.general.kernels import Kernels
from certsolve.solver.native.bindings import FlatPacking
from certsolve.util.orders import by_places, places, without_ties

Floats = NDArray[np.float64]
Indices = NDArray[np.int32]
Flags = NDArray[np.bool_]
Integers = NDArray[Any]
"""Exact integers: int64 where that is safe, and otherwise Python's own."""

SMALL = 2**62
"""Below this, int64 holds a number and its double."""


def integers(values: Sequence[int] | Integers, ceiling: int) -> Integers:
    """An array in which sums and products up to `ceiling` are exact."""
    return np.asarray(values, dtype=np.int64 if ceiling < SMALL else object)


class Network:
    def __init__(self, kernels: Kernels) -> None:
        component = self.component = kernels.component
        self.n, self.m = component.size, len(component.arcs)
        m, tails, heads = self.m, np.asarray(kernels.tails), np.asarray(kernels.heads)
        self.tail: Indices = np.concatenate([tails[:m], heads[:m], tails[m:]])
        self.head: Indices = np.concatenate([heads[:m], tails[:m], heads[m:]])
        self.strict: Flags = np.ones(len(self.tail), bool)
        if component.first_weak is not None:
            self.strict[component.first_weak : m + component.first_weak] = False
        weights = [w for _, _, w in component.arcs]
        self.weights = integers(weights, sum(weights))
        self.members = np.array(component.members, object)
        """As Python's own integers, which a proof's cycles then share."""

    def reverse(self, arc: int) -> int:
        return arc + self.m if arc < self.m else arc - self.m

    def led(self, cycle: list[int]) -> list[int]:
        """Turned to start at a strict arc."""
        first = next(i for i, arc in enumerate(cycle) if self.strict[arc])
        return cycle[first:] + cycle[:first]

    def backward(self, order: Sequence[int]) -> Flags:
        """Which weighted arcs a strict order upsets."""
        place = np.array(places(order))
        return np.asarray(place[self.tail[: self.m]] > place[self.head[: self.m]])

    def order_keeping(self, forward: Flags) -> list[int]:
        """An order that upsets none of these weighted arcs and no required pair, if there is one."""
        kept = np.concatenate([np.flatnonzero(forward), np.arange(2 * self.m, len(self.tail))])
        order = by_places(strong_components(self.n, self.tail[kept], self.head[kept]))
        return order if self.component.ties else without_ties(order)


class Fixings:
    """The branching decisions of a node: `fixed` are the arcs, or reverses, that must run down the ranking."""

    def __init__(self, network: Network, fixed: tuple[int, ...] = ()) -> None:
        m = network.m
        self.fixed = fixed
        self.uncapacitated: Flags = np.zeros(len(network.tail), bool)
        self.uncapacitated[2 * m :] = True
        self.uncapacitated[list(fixed)] = True
        self.fixed_backward: Flags = self.uncapacitated[m : 2 * m]
        self.unfixed: Flags = ~(self.uncapacitated[:m] | self.fixed_backward)
        """The weighted arcs that are fixed neither way."""


@dataclass(frozen=True)
class Cycles:
    """Cycle i is arcs[start[i]:start[i + 1]], in order along it."""

    start: Indices
    arcs: Indices

    @classmethod
    def of(cls, cycles: Sequence[Sequence[int]]) -> Cycles:
        start = np.cumsum([0, *map(len, cycles)], dtype=np.int32)
        return cls(start, np.array([arc for cycle in cycles for arc in cycle], np.int32))

    @classmethod
    def of_flat(cls, packing: FlatPacking) -> Cycles:
        return cls(np.asarray(packing.start), np.asarray(packing.arcs))

    def __len__(self) -> int:
        return len(self.start) - 1

    def __add__(self, other: Cycles) -> Cycles:
        start = np.concatenate([self.start, other.start[1:] + self.start[-1]])
        return Cycles(start, np.concatenate([self.arcs, other.arcs]))

    @property
    def lengths(self) -> Indices:
        return self.start[1:] - self.start[:-1]

    def select(self, keep: Flags) -> Cycles:
        lengths = self.lengths
        start = np.zeros(np.count_nonzero(keep) + 1, np.int32)
        np.cumsum(lengths[keep], out=start[1:])
        return Cycles(start, self.arcs[keep.repeat(lengths)])

    def least(self, values: NDArray[Any]) -> NDArray[Any]:
        """For each cycle, the least of its arcs' values."""
        return np.minimum.reduceat(values[self.arcs], self.start[:-1]) if len(self) else values[:0]

    def total(self, values: NDArray[Any]) -> NDArray[Any]:
        """For each cycle, the sum of its arcs' values."""
        return np.add.reduceat(values[self.arcs], self.start[:-1]) if len(self) else values[:0]

    def load(self, dual: NDArray[Any], size: int) -> NDArray[Any]:
        """For each arc, the sum of the dual values of the cycles through it."""
        load = np.zeros(size, dual.dtype)
        np.add.at(load, self.arcs, dual.repeat(self.lengths))
        return load

    def listed(self, values: NDArray[Any] | None = None) -> list[list[int]]:
        """Each cycle as a list of its arcs, or of their values."""
        flat, lengths = self.arcs if values is None else values[self.arcs], self.lengths
        changes = [0, *(np.flatnonzero(lengths[1:] != lengths[:-1]) + 1).tolist(), len(self)]
        if params.MIN_CYCLES_PER_RUN * len(changes) > len(self):
            items = flat.tolist()
            return [items[a:b] for a, b in pairwise(self.start.tolist())]
        cycles: list[list[int]] = []
        for first, end in pairwise(changes):  # a run of one length is a matrix, which NumPy lists at once
            cycles += flat[self.start[first] : self.start[end]].reshape(end - first, -1).tolist()
        return cycles
