"""The progress line and the progress bar, on a terminal only."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Iterator

from certsolve.answers.search import Progress
from certsolve.util.text import exact

_QUIET_SECONDS = 0.3
"""A quick run shows no line, and never imports rich."""


@contextlib.contextmanager
def status_line() -> Iterator[Callable[[str, float], None] | None]:
    """Something to show a message and the seconds gone with, or None if standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    with contextlib.ExitStack() as stack:
        status = None

        def show(message: str, seconds: float) -> None:
            nonlocal status
            if seconds < _QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.text import Text

            text = Text(f"{seconds:.0f} s  {message}  (Ctrl-C keeps the best so far)")
            status = status or stack.enter_context(Console(stderr=True).status(text))
            status.update(text)

        yield show


@contextlib.contextmanager
def bounds_line(best: str = "best ranking") -> Iterator[Callable[[Progress], None] | None]:
    with status_line() as show:

        def show_bounds(now: Progress) -> None:
            if show:
                show(
                    f"{best} {exact(now.upper_bound)}, lower bound {exact(now.lower_bound)}",
                    now.seconds,
                )

        yield show_bounds if show else None


@contextlib.contextmanager
def bar() -> Iterator[Callable[[int, int], None]]:
    """Something to tell how many are done, and of how many. What is printed meanwhile appears above it."""
    if not sys.stderr.isatty():
        yield lambda *_: None
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    with progress.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as shown:
        task = shown.add_task("", total=None)
        yield lambda done, total: shown.update(task, completed=done, total=total)
