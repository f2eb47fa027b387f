"""`audit`: is a published ranking the best reading of the results?"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

from certsolve.answers.audit import Judged, Misplaced, judge_published, with_answers
from certsolve.answers.questions import Questions
from certsolve.answers.resume import Resumable
from certsolve.answers.search import Progress, start_clock
from certsolve.answers.solved import amended
from certsolve.api.result import Result, as_result, given_results
from certsolve.certificates.terms import GivenPrices, prices_to_solve
from certsolve.model.instance import Instance
from certsolve.readers import read
from certsolve.readers.aliases import Aliases, load_aliases
from certsolve.readers.builder import UNUSED_ALIASES
from certsolve.readers.published import Choices, Ranking
from certsolve.util.keywords import public

__all__ = ["Audit", "Misplaced", "audit"]


class Audit(Judged):
    """A published ranking beside the best one. Places count from 1."""

    result: Result

    def to_frame(self) -> Any:
        """As `Result.to_frame`, with each name's published place."""
        from certsolve.report.columns import as_frame, audit_columns

        return as_frame(audit_columns(self))

    def to_html(self) -> str:
        """A whole page that needs no network, with the verdict and the certificate."""
        from certsolve.report.page import audit_page

        return audit_page(self)

    def _repr_html_(self) -> str:
        from certsolve.report.notebook import audit_html

        return audit_html(self)


@public
def audit(
    instance: object,
    published: Ranking,
    *,
    time_limit: float | None = 60,
    aliases: Aliases | None = None,
    match_names: bool = False,
    published_columns: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    resume: Resumable | None = None,
    checkpoint: Callable[[Result], None] | None = None,
    ranges: bool = False,
    ties: bool = False,
    prices: GivenPrices | None = None,
    seats: bool = False,
    title: str | None = None,
    **reading: Any,
) -> Audit:
    """Compare a published ranking with the one that has the least weight of upsets.

    `published` is a path, or names with the best first, where a list or set of names shares a place.
    If it omits names, only the order among its own is audited, and `committee` says whether they can be on top.
    With `seats`, that is the whole question, and their order is no matter. `aliases` says which names are the same,
    and `match_names` accepts our best guess for the rest. The other keywords are those of `solve` and of `read`.
    Of the best rankings, the one returned reverses the fewest published pairs.
    With `ties`, the shared places are audited as tiers, and the best tiers are only moved towards them.

    >>> audit([("Ada", "Ben", 3), ("Ben", "Cleo", 2), ("Cleo", "Ada", 1)], ["Cleo", "Ben", "Ada"])
    <Audit: not optimal, published 5, best 1>

    Raises:
        InputError: an input is bad, or a published name matches none in the results.
    """
    clock, terms = start_clock(time_limit), prices_to_solve(ties, prices)
    Questions(ranges=ranges, seats=bool(seats)).refuse_with(terms)
    choices = Choices(published_columns, {} if aliases is None else load_aliases(aliases), bool(match_names))
    given = _read(instance, choices.aliases, reading)
    found = judge_published(
        given, published, clock, terms, choices, bool(seats), progress, resume, given_results(checkpoint)
    )
    found = with_answers(found, ranges, clock)
    fields: dict[str, Any] = vars(found) | {"result": as_result(amended(found.result, title=title))}
    return Audit(**fields)


def _read(source: object, aliases: Mapping[str, str], reading: dict[str, Any]) -> Instance:
    """The results keep their own spellings, unless a file has one name in two of them."""
    given = read(source, **reading)
    if aliases and isinstance(source, str | os.PathLike) and os.path.isfile(source):
        if len({aliases.get(name, name) for name in given.vertices}) < len(given.vertices):
            given = read(source, aliases=aliases, **reading)
            given.reading.withdraw(UNUSED_ALIASES)  # they may serve the published ranking
    return given
