"""The answers that a result can carry beside its ranking."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certsolve.util.text import Exact

Range = tuple[int | None, int | None]
"""A name's best and worst place from 1, or None where the time limit left it open."""


@dataclass(frozen=True)
class Lead:
    """How safe first place is. The margin is the least cost of a ranking with another name first, less the optimum.

    Only the names that results link to the leader count. With none, all but `leader` is None.
    """

    leader: Hashable | None
    challenger: Hashable | None
    """The name that is first at a cost of `at_most` more."""
    at_least: Exact | None
    at_most: Exact | None
    contenders: tuple[Hashable, ...] = ()
    """Every name that is first in some optimal ranking, from the leader down."""
    undecided: tuple[Hashable, ...] = ()
    """The names that may belong among those, where time ran out."""

    @property
    def open(self) -> bool:
        """Whether time ran out before the two bounds met."""
        return self.at_least != self.at_most

    @property
    def margin(self) -> Exact | None:
        """0 where first place is shared, and None where it is open or has no challenger."""
        return None if self.open else self.at_most


@dataclass(frozen=True)
class Bootstrap:
    """Where names stood when the games or voters were drawn again. It is statistics, and not proof."""

    samples: int
    """Those that were ranked, which the time limit may keep below `asked`."""
    asked: int
    seed: int
    resampled: str
    """What was drawn, in words."""
    unproven: int
    """The samples whose ranking is only the best found."""
    intervals: dict[Hashable, tuple[int, int]] = field(repr=False)
    """For each name with results, the middle 95% of its places, from 1."""
    first: dict[Hashable, float] = field(repr=False)
    """For each name with results, the share of samples in which it is first, alone or not."""


@dataclass(frozen=True)
class Seats:
    """Who has the top `count` places, over all optimal rankings. Each list is in the order of the ranking."""

    count: int
    elected: list[Hashable]
    """In the top places of every optimal ranking."""
    tied: list[Hashable]
    """In those of some optimal rankings, and not of others."""
    undecided: list[Hashable]
    """Those for whom time ran out. Every other name is elected in no optimal ranking."""
    margin: Exact | None
    """The least cost of a ranking with other names on top, less the optimum. None if open, or if there is none."""
    open: bool
    """Whether time ran out before every name and the margin were settled."""
    challenger: Hashable | None = None
    """A name that is elected in the cheapest other committee found."""
    displaced: Hashable | None = None
    """One that is not, in its place."""


@dataclass(frozen=True)
class Committee:
    """Whether a list of names can stand above all the others in an optimal ranking."""

    members: list[Hashable]
    among: int
    """How many names there are in all."""
    optimal: bool | None
    """None if that was left open."""
    cost: Exact | None
    """Of the best ranking found with the members on top. This and the next are None if nothing was solved."""
    optimum: Exact | None
    """Of the best ranking found of all the names."""


@dataclass(frozen=True)
class Method:
    """What another method makes of the same results."""

    tiers: list[list[Hashable]]
    """Best first, in groups that the method leaves level."""
    cost: Exact
    """Without ties, each tier counts in the best order found for it."""
    variant: str = field(repr=False)
    """Which form of the method this is, and its rule for ties."""


class Overruled(NamedTuple):
    """A pair in which the name that won more is ranked lower."""

    winner: Hashable
    loser: Hashable
    won: Exact
    lost: Exact


@dataclass(frozen=True)
class Majorities:
    """How a ranking stands to each pair's overall result."""

    overruled: list[Overruled] = field(repr=False)
    """The widest margins first."""
    count: int
    """Of the pairs in which one name won more than the other."""
    unavoidable: Exact
    """The part of the cost that each pair has in any order, which without ties is its lighter side."""
    agreement: Fraction | None
    """The share of all weight that the ranking agrees with, or None if there is no weight."""
