"""The answers that a result can carry beside its ranking."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field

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
    """For each name with results, the share of samples in which it is first."""
