"""What the commands share: exit codes, options, the time limit and the input."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Iterator
from enum import IntEnum
from typing import TYPE_CHECKING, Any, TypeVar

import click

from certsolve.cli.streams import complain
from certsolve.errors import InputError, InternalError
from certsolve.util import system
from certsolve.util.text import listed

if TYPE_CHECKING:
    from certsolve.answers.audit import Judged
    from certsolve.answers.questions import Questions
    from certsolve.answers.resume import Earlier
    from certsolve.answers.solved import Solved
    from certsolve.model.instance import Instance
    from certsolve.solver.core.clock import Clock

F = TypeVar("F", bound=Callable[..., Any])

_PAGE_RANGES_NAMES, _AUDIT_PAGE_RANGES_NAMES, _PAGE_RANGES_SECONDS = 60, 400, 10
_WORTH_A_WARNING_SECONDS, _WORTH_A_NOTE_SECONDS = 0.5, 5
_REPORTED_ARCS_PER_SECOND, _REPORTED_NAMES_PER_SECOND = 300_000, 200_000
FINDING_RANGES = "looking at the other optimal rankings"


class Exit(IntEnum):
    OK = 0
    REJECTED = 1
    BAD_INPUT = 2
    GAP = 3
    BUG = 70
    INTERRUPTED = 130


def exit_for(error: InputError) -> Exit:
    return Exit.BUG if isinstance(error, InternalError) else Exit.BAD_INPUT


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
title_option = click.option(
    "--title", metavar="TEXT", help="A title for the report, the page, the table and the figure."
)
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
        from certsolve.solver.core.clock import Clock

        self._clock = Clock(seconds)

    def left(self) -> float:
        return self._clock.remaining()

    def after_reading(self, instance: Instance, as_json: bool, *files: str | None) -> None:
        """Set time aside for the reports that were asked for, which are written last."""
        arcs, names = len(instance.arcs), len(instance.vertices)
        seconds = arcs / _REPORTED_ARCS_PER_SECOND + names / _REPORTED_NAMES_PER_SECOND
        self._clock.allow_a_moment()
        self._clock.reserved = seconds * (as_json + sum(map(bool, files)))

    def clock(self, after: Solved, at_most: float = math.inf) -> Clock:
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
    questions: Questions | None = None,
    ties: bool = False,
) -> Instance:
    from certsolve.readers import read
    from certsolve.readers.builder import UNUSED_ALIASES
    from certsolve.readers.draws import with_draws

    instance = (questions.read if questions else read)(path, **reading)
    instance = with_draws(instance) if ties else instance
    if aliases_serve_another_file:
        instance.reading.withdraw(UNUSED_ALIASES)
    for warning in instance.reading.warnings:
        complain(f"warning: {instance.reading.file}: {warning}")
    return instance


def warn_of_resuming(path: str | None, budget: Budget) -> None:
    """No limit cuts short the check of a certificate, so say at once where it is a long one."""
    if path is None:
        return
    from certsolve.answers.resume import seconds_to_resume

    seconds, left = seconds_to_resume(path), budget.left()
    if seconds >= (_WORTH_A_WARNING_SECONDS if seconds > left else _WORTH_A_NOTE_SECONDS):
        said = f"{path}: checking it, now and again in the result, needs about {math.ceil(seconds):,} s"
        beyond = "which is beyond the time limit and leaves none to search. Give a longer --time-limit."
        complain(f"warning: {said}, {beyond}" if seconds > left else f"note: {said} of the time limit.")


def read_earlier(path: str | None) -> Earlier | None:
    if path is None:
        return None
    from certsolve.answers.resume import earlier

    return earlier(path)


@contextlib.contextmanager
def asking(clock: Clock, what: str) -> Iterator[Clock]:
    """For the solves that follow the main one."""
    from certsolve.report.progress import status_line

    with clock.catching_ctrl_c(), status_line() as show:
        if show:
            clock.on_tick = lambda: show(what, clock.elapsed())
        yield clock


def _lacks_ranges(result: Solved, most_names: int) -> bool:
    """Unless they were asked for, a page's ranges get a few seconds, and only where that may be enough."""
    is_wanted = result.ranges is None and not result.failures and not result.prices
    return is_wanted and result.optimal and len(result.ranking) <= most_names


def _warn_of_failures(path: str, result: Solved) -> None:
    for error in result.failures:
        complain(f"warning: {path}: {error}")


def with_own_ranges(path: str, result: Solved, budget: Budget) -> Solved:
    """For a page or a figure."""
    from certsolve.answers.questions import Asked, Questions, answer

    if not _lacks_ranges(result, _PAGE_RANGES_NAMES):
        return result
    with asking(budget.clock(result, _PAGE_RANGES_SECONDS), FINDING_RANGES) as clock:
        result = answer(Asked(Questions(ranges=True)), result, clock).result
    _warn_of_failures(path, result)
    return result


def audit_page(path: str, found: Judged, budget: Budget) -> str:
    from certsolve.answers.audit import with_answers
    from certsolve.report import page

    if _lacks_ranges(found.result, _AUDIT_PAGE_RANGES_NAMES):
        with asking(budget.clock(found.result, _PAGE_RANGES_SECONDS), FINDING_RANGES) as clock:
            found = with_answers(found, True, clock)
        _warn_of_failures(path, found.result)
    return page.audit_page(found)


def warn_of_a_tie(result: Solved) -> None:
    """Also on standard error, since the report may be going to a file or a program."""
    if result.seats and result.seats.tied:
        complain(f"warning: the last seats are tied between {listed([*map(str, result.seats.tied)])}.")
