"""What can be asked about a ranking once it is found, all within one time limit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from certsolve.api.requirements import Names
from certsolve.api.result import Result, amended
from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.util.text import Exact, quoted

if TYPE_CHECKING:
    from certsolve.api.optima import Listing


def not_with_ties(question: str) -> InputError:
    return InputError(f"{question} is not offered with ties", "Ask it of a strict ranking, without --ties.")


class Questions(NamedTuple):
    ranges: bool = False
    unique: bool = False
    listing: int | None = None
    what_if: Sequence[str] = ()
    lead: bool = False
    bootstrap: int | None = None
    seed: int = 0
    keep: bool = False
    """Whether to keep the results that prove the answers."""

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
        options = {"keep": "--save-set", "listing": "--list", "what_if": "--what-if"}
        for name in ("keep", *self._fields) if prices else ():
            if name != "seed" and getattr(self, name):
                raise not_with_ties(options.get(name, f"--{name}"))

    def check(self, instance: Instance) -> None:
        """A question that cannot be answered should not wait for the search."""
        for requirement in self.what_if:
            Names(instance).pair(requirement)
        if self.bootstrap is None:
            return
        for what, value, least in (("number of samples", self.bootstrap, 1), ("seed", self.seed, 0)):
            if type(value) is not int or value < least:
                raise InputError(f"the {what} is {quoted(value)}", f"Give a whole number, {least} or more.")
        from certsolve.api.resampling import Resampler

        Resampler(instance)


class Answers(NamedTuple):
    result: Result
    """With its `ranges`, `lead` and `bootstrap`."""
    unique: bool | None
    listing: Listing | None
    what_if: dict[str, tuple[Exact, Exact]]
    evidence: dict[str, Result]


def answer(
    asked: Questions, result: Result, clock: Clock, jobs: int | None = None, client: object = None
) -> Answers:
    from certsolve.api.lead import find_lead
    from certsolve.api.optima import Study

    proving = clock.share(params.SIDE_SOLVE_TIME) if asked.bootstrap else clock
    study = Study(result, proving, asked.keep)
    prices = {question: study.what_if(question) for question in asked.what_if}
    lead = bootstrap = None
    if asked.lead:
        own = proving.share(params.SIDE_SOLVE_TIME) if asked.about_optima else proving
        lead = find_lead(result, own, study.evidence if asked.keep else None)
    unique = study.unique() if asked.unique else None
    ranges = study.ranges() if asked.ranges else None
    if ranges is not None:
        ends = [(place, end) for place, pair in enumerate(ranges.values(), 1) for end in pair]
        if (tied := any(end not in (place, None) for place, end in ends)) or all(end for _, end in ends):
            unique = not tied
    listing = study.listing(asked.listing) if asked.listing else None
    if asked.bootstrap:
        from certsolve.api.bootstrap import run_bootstrap

        bootstrap = run_bootstrap(result, asked.bootstrap, asked.seed, clock, jobs, client)
    answered = amended(result, ranges=ranges, lead=lead, bootstrap=bootstrap)
    return Answers(answered, unique, listing, prices, study.evidence)
