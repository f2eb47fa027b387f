"""What the questions about a ranking share: they are answered by more solves, in turns, under the one clock."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import TypeVar

from certsolve.answers.search import least_seconds
from certsolve.answers.solved import Solved
from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.solver import params
from certsolve.solver.core.clock import Clock

T = TypeVar("T")

Keep = Callable[[str, Solved], None]
"""Takes a result that proves an answer, and a name for it. A later one of the same name replaces it."""


def not_with_ties(question: str) -> InputError:
    return InputError(f"{question} is not offered with ties", "Ask it of a strict ranking, without --ties.")


def while_solvable(items: Iterable[T], instance: Instance, clock: Clock) -> Iterator[T]:
    """The items, for as long as one more solve of this size can end about on time."""
    least = least_seconds(instance) - params.OVERRUN_SECONDS
    return takewhile(lambda _: clock.remaining() > least, clock.each(items))


def in_turns(
    items: Sequence[T], is_settled: Callable[[T], bool], instance: Instance, clock: Clock, most: float = 1
) -> Iterator[tuple[T, Clock]]:
    """Each open item with its own clock, which has at `most` this part of the time left.

    Each first gets a share, so that a hard one starves no other, and those still open then get another turn.
    """
    for patient in (False, True):
        waiting = [item for item in items if not is_settled(item)]
        for done, item in while_solvable(enumerate(waiting), instance, clock):
            yield (
                item,
                clock.share(most if patient else min(most, params.FAIR_SHARES / (len(waiting) - done))),
            )
