"""What `solve` returns: a certified ranking, and the ways to show it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from certsolve.answers.solved import ComponentResult, Costs, Solved, Upset, amended
from certsolve.util.keywords import public

__all__ = ["ComponentResult", "Costs", "Result", "Upset"]


class Result(Solved):
    """A ranking, with a certificate that has passed the checker. Names are the caller's own objects."""

    def to_frame(self) -> Any:
        """A pandas frame with a row for each name: its place, its record, and whatever was asked for."""
        from certsolve.report.columns import as_frame, columns_of

        return as_frame(columns_of(self))

    def to_html(self, title: str | None = None) -> str:
        """A whole page that needs no network, with whatever was asked for and the certificate."""
        from certsolve.report.page import page

        return page(amended(self, title=title or self.title))

    @public
    def plot(self, title: str | None = None, *, ax: Any = None) -> Any:
        """A matplotlib `Figure` of the ranking, with its ranges, intervals and seats if those were asked for.

        It is as wide as a paper's column, unless it is drawn on your own `ax`. It needs the extra `plot`.
        """
        from certsolve.report.figure import draw

        return draw(amended(self, title=title or self.title), ax)

    def _repr_html_(self) -> str:
        from certsolve.report.notebook import result_html

        return result_html(self)


def as_result(solved: Solved) -> Result:
    result = object.__new__(Result)
    vars(result).update(vars(solved))
    return result


def given_results(callback: Callable[[Result], None] | None) -> Callable[[Solved], None] | None:
    return None if callback is None else lambda solved: callback(as_result(solved))
