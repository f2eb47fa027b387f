"""What can be asked about a ranking once it is found. All share one time limit, and none can cost the ranking."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from collections.abc import Iterator, Mapping, Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any, NamedTuple

from certsolve.answers.requirements import Names, refuse_contradiction
from certsolve.answers.side_solves import Keep, not_with_ties
from certsolve.answers.solved import Solved, amended
from certsolve.errors import InputError, contained
from certsolve.model.instance import Instance
from certsolve.model.observations import Observations
from certsolve.model.prices import Prices
from certsolve.readers import read, read_observed
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair
from certsolve.util.text import Exact, counted, quoted

if TYPE_CHECKING:
    from certsolve.answers.optima import Listing
    from certsolve.answers.resampling import Resampler


class Questions(NamedTuple):
    ranges: bool = False
    unique: bool = False
    listing: int | None = None
    what_if: Sequence[str] = ()
    lead: bool = False
    bootstrap: int | None = None
    seed: int = 0
    seats: int | None = None
    compare: bool = False

    def __bool__(self) -> bool:
        return bool(self.about_optima or self.lead or self.bootstrap or self.seats or self.compare)

    @property
    def about_optima(self) -> bool:
        return bool(self.ranges or self.unique or self.listing or self.what_if)

    @property
    def time_for_the_ranking(self) -> float:
        """Most questions need a proven optimum. Those that do not must be left some time."""
        return params.SIDE_SOLVE_TIME if self.bootstrap else 1 - self.compare / params.FAIR_SHARES

    @property
    def certified(self) -> dict[str, int]:
        """Those that a saved set can prove, as its metadata has them."""
        return {
            name: value for name in ("lead", "ranges", "unique", "seats") if (value := getattr(self, name))
        }

    def refuse_with(self, prices: Prices | None) -> None:
        """Most are questions about strict rankings."""
        options = {"listing": "--list", "what_if": "--what-if"}
        for name in self._fields if prices else ():
            if name not in ("bootstrap", "seed", "compare") and getattr(self, name):
                raise not_with_ties(options.get(name, f"--{name}"))

    def read(self, source: object, **reading: Any) -> Instance:
        """With what the questions need of it. A file is read again without that, if the memory does not hold it."""
        if self.bootstrap is None:
            return read(source, **reading)
        try:
            return read_observed(source, **reading)
        except MemoryError:
            is_file = isinstance(source, str | os.PathLike) and os.path.isfile(source)
            if not (is_file or isinstance(source, Instance)):
                raise
        return dataclasses.replace(read(source, **reading), observations=Observations(lost=True))

    def checked(self, instance: Instance, required: list[Pair], ties: bool = False) -> Asked:
        """A question that cannot be answered should not wait for the search."""
        if self.seats is not None:
            _expect_whole("number of seats", self.seats, 1)
            if self.seats > (n := len(instance.vertices)):
                cause = f"there are {counted(self.seats, 'seat')}, but only {counted(n, 'name')}"
                raise InputError(cause, "Ask for fewer seats.", instance.reading.file)
        names = Names(instance) if self.what_if else None
        pairs = {text: names.pair(text) for text in self.what_if if names}
        for text, (u, v) in pairs.items():
            if required or u == v:
                refuse_contradiction(instance, [*required, (u, v)], f"with --what-if {quoted(text)}, ")
        if self.bootstrap is None:
            return Asked(self, pairs)
        _expect_whole("number of samples", self.bootstrap, 1)
        _expect_whole("seed", self.seed, 0)
        try:
            from certsolve.answers.resampling import Resampler

            return Asked(self, pairs, Resampler(instance, ties))
        except InputError:
            raise
        except Exception:  # it is tried again in its turn, where a failure is reported
            return Asked(self, pairs)


def _expect_whole(what: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"the {what} is {quoted(value)}", f"Give a whole number, {least} or more.")


class Asked(NamedTuple):
    """Questions that fit an instance."""

    questions: Questions
    what_if: Mapping[str, Pair] = {}
    resampler: Resampler | None = None


class Answers(NamedTuple):
    result: Solved
    """With the answers that it can carry, and its `failures`."""
    unique: bool | None
    listing: Listing | None
    what_if: dict[str, tuple[Exact, Exact]]


@contextlib.contextmanager
def optional(what: str, failures: list[InputError]) -> Iterator[None]:
    """Any failure in the block is only noted."""
    try:
        yield
    except Exception as error:
        failure = contained(error)
        failure.cause = f"there is no answer on {what}, as {failure.cause}"
        failures.append(failure)


def answer(
    asked: Asked,
    result: Solved,
    clock: Clock,
    keep: Keep | None = None,
    jobs: int | None = None,
    client: object = None,
) -> Answers:
    from certsolve.answers.lead import find_lead
    from certsolve.answers.optima import Study
    from certsolve.answers.what_if import price_pairs

    questions, failures = asked.questions, list(result.failures)
    proving = clock.share(params.SIDE_SOLVE_TIME) if questions.bootstrap else clock
    study, prices, unique, listing = Study(result, proving, keep), {}, None, None
    found: dict[str, Any] = {}

    def share(others: object) -> Clock:
        return proving.share(params.SIDE_SOLVE_TIME) if others else proving

    if questions.compare:
        with optional("the other methods", failures):
            from certsolve.answers.methods import compare

            found["methods"] = compare(result, share(questions._replace(compare=False)))
    if asked.what_if:
        with optional("the what-ifs", failures):
            priced = price_pairs(result, list(asked.what_if.values()), proving)
            prices = {text: priced[pair] for text, pair in asked.what_if.items()}
    if questions.seats:
        with optional("the seats", failures):
            from certsolve.answers.seats import find_seats

            own = share(questions.lead or questions.about_optima)
            found["seats"] = find_seats(result, int(questions.seats), own, keep)
    if questions.lead:
        with optional("the lead", failures):
            found["lead"] = find_lead(result, share(questions.about_optima), keep)
    if questions.unique:
        with optional("uniqueness", failures):
            unique = study.unique()
    if questions.ranges:
        with optional("the ranges", failures):
            ranges = found["ranges"] = study.ranges()
            ends = [(place, end) for place, pair in enumerate(ranges.values(), 1) for end in pair]
            if (tied := any(end not in (place, None) for place, end in ends)) or all(end for _, end in ends):
                unique = not tied
    if questions.listing:
        with optional("the list of optimal rankings", failures):
            listing = study.listing(questions.listing)
    if questions.bootstrap:
        with optional("the bootstrap", failures):
            from certsolve.answers.bootstrap import run_bootstrap

            samples, seed = int(questions.bootstrap), int(questions.seed)
            found["bootstrap"] = run_bootstrap(result, asked.resampler, samples, seed, clock, jobs, client)
    return Answers(amended(result, **found, failures=tuple(failures)), unique, listing, prices)
