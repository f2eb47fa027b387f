"""What the commands share: exit codes, options, the time limit and the input."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import TYPE_CHECKING, Any, TypeVar

import click

from certsolve.cli.streams import complain
from certsolve.errors import InputError
from certsolve.util import system

if TYPE_CHECKING:
    from certsolve.api.audit import Audit
    from certsolve.api.result import Result
    from certsolve.model.instance import Instance
    from certsolve.solver.core.clock import Clock

F = TypeVar("F", bound=Callable[..., Any])

_PAGE_RANGES_NAMES, _AUDIT_PAGE_RANGES_NAMES, _PAGE_RANGES_SECONDS = 60, 400, 10
FINDING_RANGES = "looking at the other optimal rankings"


class Exit(IntEnum):
    OK = 0
    REJECTED = 1
    BAD_INPUT = 2
    GAP = 3
    BUG = 70
    INTERRUPTED = 130


def options(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _expanded(_context: object, _parameter: object, given: tuple[str, ...]) -> tuple[str, ...]:
    """The shells of Windows leave * and ? to the program. Click would expand [ ] too, and in every argument."""
    if not system.WINDOWS:
        return given
    import glob

    def matches(path: str) -> list[str]:
        return sorted(glob.glob(path.replace("[", "[[]"))) or [path]

    return tuple(match for path in given for match in matches(path))


def paths_argument(metavar: str) -> Callable[[F], F]:
    return click.argument("paths", metavar=metavar, nargs=-1, required=True, callback=_expanded)


search_options = options(
    click.option(
        "--engine",
        type=click.Choice(["auto", "structured", "general"]),
        default="auto",
        show_default=True,
        help="structured takes only Möbius-free tournaments. auto uses it wherever it can.",
    ),
    click.option(
        "--proof",
        type=click.Choice(["any", "packing"]),
        default="any",
        show_default=True,
        help="packing allows only a plain packing of cycles, even if that leaves a gap.",
    ),
    click.option("--jobs", type=click.IntRange(1), metavar="N", help="Work in N processes."),
    click.option(
        "--scheduler", "client", metavar="ADDRESS", help="Work on the Dask cluster with this scheduler."
    ),
)
published_options = options(
    click.option(
        "--match-names", is_flag=True, help="Accept the best guess for names that do not match, and show it."
    ),
    click.option("--published-columns", metavar="ROLE=COLUMN,…", help="Among name, rank, score and sheet."),
)
ties_options = options(
    click.option("--ties", is_flag=True, help="Let names share a place, and count draws."),
    click.option(
        "--prices", metavar="UPSET,TIED_WIN,SPLIT_DRAW", help="What each costs with --ties.  [default: 2,1,1]"
    ),
)
resume_option = click.option("--resume", metavar="CERT", help="Carry on from a certificate with a gap.")
html_option = click.option("--html", metavar="FILE", help="Write a page that shows the result and its proof.")
csv_option = click.option("--csv", metavar="FILE", help="Write a row for each name, for a spreadsheet.")
ranges_option = click.option(
    "--ranges", is_flag=True, help="Give each name's best and worst place over all optimal rankings."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON for programs.")
output_option = click.option(
    "-o", "--output", metavar="CERT", help="Write the certificate here (.gz to gzip it)."
)


class Budget:
    """The time limit, which runs from the start of the command."""

    def __init__(self, seconds: float) -> None:
        if not seconds >= 0:
            raise InputError(f"the time limit is {seconds:g}", "Give a number of seconds, 0 or more.")
        self._deadline = time.monotonic() + seconds

    def left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def clock(self, after: Result, at_most: float = math.inf) -> Clock:
        """For what follows a search. A Ctrl-C that ended the search ends that too."""
        from certsolve.solver.core.clock import Clock

        return Clock(0 if after.stopped == "interrupted" else min(at_most, self.left()))


time_limit_option = click.option(
    "--time-limit",
    "budget",
    type=float,
    default=60,
    show_default=True,
    metavar="SECONDS",
    callback=lambda _context, _option, seconds: Budget(seconds),
    help="Then stop with the best so far. inf for no limit.",
)


def read_input(
    path: str,
    reading: dict[str, Any],
    aliases_serve_another_file: bool = False,
    observed: bool = False,
    ties: bool = False,
) -> Instance:
    from certsolve.readers import read, read_observed
    from certsolve.readers.builder import UNUSED_ALIASES
    from certsolve.readers.draws import with_draws

    instance = read_observed(path, **reading) if observed else read(path, **reading)
    instance = with_draws(instance) if ties else instance
    if aliases_serve_another_file:
        instance.reading.withdraw(UNUSED_ALIASES)
    for warning in instance.reading.warnings:
        complain(f"warning: {instance.reading.file}: {warning}")
    return instance


@contextlib.contextmanager
def asking(clock: Clock, what: str) -> Iterator[Clock]:
    """For the solves that follow the main one."""
    from certsolve.report.progress import status_line

    with clock.catching_ctrl_c(), status_line() as show:
        if show:
            clock.on_tick = lambda: show(what, clock.elapsed())
        yield clock


def write_page(path: str, result: Result, budget: Budget, tie_break: bool = True) -> None:
    """Unless they were asked for, ranges get a few seconds, and only where that may be enough."""
    from certsolve.api.optima import Study
    from certsolve.api.result import amended
    from certsolve.report import page

    if (
        result.ranges is None
        and result.optimal
        and not result.prices
        and len(result.ranking) <= _PAGE_RANGES_NAMES
    ):
        with asking(budget.clock(result, _PAGE_RANGES_SECONDS), FINDING_RANGES) as clock:
            result = amended(result, ranges=Study(result, clock).ranges())
    page.write_page(path, result, tie_break=tie_break)


def write_audit_page(path: str, found: Audit, budget: Budget) -> None:
    from certsolve.api.audit import with_ranges
    from certsolve.report import audits, page

    result = found.result
    if (
        result.ranges is None
        and result.optimal
        and not result.prices
        and len(result.ranking) <= _AUDIT_PAGE_RANGES_NAMES
    ):
        with asking(budget.clock(result, _PAGE_RANGES_SECONDS), FINDING_RANGES) as clock:
            found = with_ranges(found, clock)
    page.write_page(path, found.result, audits.summarise_audit(found, None))
