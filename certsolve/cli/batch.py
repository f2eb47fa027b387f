"""`certsolve batch`."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, Any

import click

from certsolve.cli import common
from certsolve.cli.common import Exit
from certsolve.cli.help import Grouped
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import complain, refuse, say
from certsolve.util.text import counted, printable, quoted

if TYPE_CHECKING:
    from certsolve.api.batch import Batch, BatchProgress


@click.command(cls=Grouped)
@common.paths_argument("INPUT...")
@click.option("--out-dir", required=True, metavar="DIR", help="Write the certificates and summary.csv here.")
@click.option("--by", metavar="COLUMN", help="Rank each group of rows that agree in this column.")
@click.option(
    "--time-limit",
    type=float,
    default=60,
    show_default=True,
    metavar="SECONDS",
    help="For each ranking. inf for no limit.",
)
@common.ties_options
@common.search_options
@reading_options
def batch(paths: tuple[str, ...], out_dir: str, **options: Any) -> int:
    """Solve many files, or many groups in a file.

    A folder stands for the files in it. A rerun skips what is proven, and carries on with what has a gap.

    Exit: 70 if certsolve failed on an input, else 2 if any was bad, else 3 if any has a gap or was not started, else 0.
    """
    from certsolve.api.batch import batch
    from certsolve.report import progress

    with progress.bar() as advance:

        def report(now: BatchProgress) -> None:
            item = now.item
            group = "" if item.group is None else f"in the group {quoted(item.group)}: "
            if item.error:
                refuse(item.error, group)
            for warning in item.warnings:
                complain(f"warning: {group}{item.input}: {warning}")
            advance(now.done, now.total)

        done = batch(paths, out_dir, progress=report, **options)
    say(_text(done))
    failure = max((common.exit_for(item.error) for item in done.items if item.error), default=Exit.OK)
    return failure or (Exit.OK if done.optimal else Exit.GAP)


def _text(batch: Batch) -> str:
    statuses = Counter(item.status for item in batch.items)
    words = {
        "optimal": "proven optimal",
        "gap": "with a gap",
        "error": "with an error",
        "not started": "not started",
    }
    counts = ", ".join(f"{count:,} {words[status]}" for status, count in statuses.most_common())
    lines = [f"{counted(len(batch.items), 'ranking')}: {counts or 'nothing to do'}."]
    if reused := sum(item.reused for item in batch.items):
        lines.append(f"Skipped, as proven already: {reused:,}.")
    if statuses["gap"] or statuses["not started"]:
        lines.append(
            ("The batch was interrupted. " if batch.interrupted else "") + "Run it again to carry on."
        )
    return "\n".join([*lines, printable(f"Summary: {batch.summary}")])
