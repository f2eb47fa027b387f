"""What can be asked about a ranking once it is found. All share one time limit, and none can cost the ranking."""

from __future__ import annotations

import contextlib
import dataclasses
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from certsolve.api.requirements import Names, refuse_contradiction
from certsolve.api.result import Result, amended
from certsolve.api.side_solves import Keep, not_with_ties
from certsolve.errors import InputError, contained
from certsolve.model.instance import Instance
from certsolve.model.observations import Observations
from certsolve.model.prices import Prices
from certsolve.readers import read, read_observed
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair
from certsolve.util.text import Exact, quoted

if TYPE_CHECKING:
    from certsolve.api.optima import Listing
    from certsolve.api.resampling import Resampler


class Questions(NamedTuple):
    ranges: bool = False
    unique: bool = False
    listing: int | None = None
    what_if: Sequence[str] = ()
    lead: bool = False
    bootstrap: int | None = None
    seed: int = 0

    def __bool__(self) -> bool:
        return bool(self.about_optima or self.lead or self.bootstrap)

    @property
    def about_optima(self) -> bool:
        return bool(self.ranges or self.unique or self.listing or self.what_if)

    @property
    def time_for_the_ranking(self) -> float:
        """The other questions need a proven optimum. A bootstrap does not, and so must be left some time."""
        return params.SIDE_SOLVE_TIME if self.bootstrap else 1

    def refuse_with(self, prices: Prices | None) -> None:
        """These are all questions about strict rankings."""
        options = {"listing": "--list", "what_if": "--what-if"}
        for name in self._fields if prices else ():
            if name != "seed" and getattr(self, name):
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

    def checked(self, instance: Instance, required: list[Pair]) -> Asked:
        """A question that cannot be answered should not wait for the search."""
        names = Names(instance) if self.what_if else None
        pairs = {text: names.pair(text) for text in self.what_if if names}
        for text, (u, v) in pairs.items():
            if required or u == v:
                refuse_contradiction(instance, [*required, (u, v)], f"with --what-if {quoted(text)}, ")
        if self.bootstrap is None:
            return Asked(self, pairs)
        for what, value, least in (("number of samples", self.bootstrap, 1), ("seed", self.seed, 0)):
            if type(value) is not int or value < least:
                raise InputError(f"the {what} is {quoted(value)}", f"Give a whole number, {least} or more.")
        try:
            from certsolve.api.resampling import Resampler

            return Asked(self, pairs, Resampler(instance))
        except InputError:
            raise
        except Exception:  # it is tried again in its turn, where a failure is reported
            return Asked(self, pairs)


class Asked(NamedTuple):
    """Questions that fit an instance."""

    questions: Questions
    what_if: Mapping[str, Pair] = {}
    resampler: Resampler | None = None


class Answers(NamedTuple):
    result: Result
    """With its `ranges`, `lead`, `bootstrap` and `failures`."""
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
    result: Result,
    clock: Clock,
    keep: Keep | None = None,
    jobs: int | None = None,
    client: object = None,
) -> Answers:
    from certsolve.api.lead import find_lead
    from certsolve.api.optima import Study
    from certsolve.api.what_if import price_pairs

    questions, failures = asked.questions, list(result.failures)
    proving = clock.share(params.SIDE_SOLVE_TIME) if questions.bootstrap else clock
    study, prices = Study(result, proving, keep), {}
    ranges, lead, bootstrap, unique, listing = result.ranges, result.lead, result.bootstrap, None, None
    if asked.what_if:
        with optional("the what-ifs", failures):
            priced = price_pairs(result, list(asked.what_if.values()), proving)
            prices = {text: priced[pair] for text, pair in asked.what_if.items()}
    if questions.lead:
        with optional("the lead", failures):
            own = proving.share(params.SIDE_SOLVE_TIME) if questions.about_optima else proving
            lead = find_lead(result, own, keep)
    if questions.unique:
        with optional("uniqueness", failures):
            unique = study.unique()
    if questions.ranges:
        with optional("the ranges", failures):
            ranges = study.ranges()
            ends = [(place, end) for place, pair in enumerate(ranges.values(), 1) for end in pair]
            if (tied := any(end not in (place, None) for place, end in ends)) or all(end for _, end in ends):
                unique = not tied
    if questions.listing:
        with optional("the list of optimal rankings", failures):
            listing = study.listing(questions.listing)
    if questions.bootstrap:
        with optional("the bootstrap", failures):
            from certsolve.api.bootstrap import run_bootstrap

            samples, seed = questions.bootstrap, questions.seed
            bootstrap = run_bootstrap(result, asked.resampler, samples, seed, clock, jobs, client)
    answered = amended(result, ranges=ranges, lead=lead, bootstrap=bootstrap, failures=tuple(failures))
    return Answers(answered, unique, listing, prices)
