"""`certsolve solve`."""

from __future__ import annotations

from typing import Any

import click

from certsolve.cli import common
from certsolve.cli.common import Budget, Exit


@click.command()
@click.argument("path", metavar="INPUT")
@common.output_option
@common.time_limit_option
@click.option(
    "--engine",
    type=click.Choice(["auto", "structured", "general"]),
    default="auto",
    show_default=True,
    help="structured takes only Möbius-free tournaments. auto uses it wherever it can.",
)
@click.option(
    "--proof",
    type=click.Choice(["any", "packing"]),
    default="any",
    show_default=True,
    help="packing allows only a plain packing of cycles, even if that leaves a gap.",
)
@click.option(
    "--require", multiple=True, metavar='"A>B"', help="Admit only rankings with A above B. Repeatable."
)
@common.json_option
@common.reading_options
def solve(
    path: str, output: str | None, budget: Budget, as_json: bool, require: tuple[str, ...], **options: Any
) -> int:
    """Find the best ranking, and prove it.

    INPUT says who beat whom: an arc list, a match list, a matrix, ballots and more. - is standard input.

    Exit: 0 proven optimal, 2 bad call or input, 3 a valid ranking and bound with a gap between them.
    """
    from certsolve import solving
    from certsolve.checking import collector_paused
    from certsolve.report import jsonout, plain, progress, summaries

    search = {name: options.pop(name) for name in ("engine", "proof")}
    common.prepare_output(output, path, options["aliases"])
    with collector_paused():
        instance = common.read_input(path, options)
    with progress.bounds_line() as show:
        result = solving.solve(instance, time_limit=budget.left(), require=require, progress=show, **search)
    with collector_paused():
        if output:
            result.save(output)
        common.say(
            jsonout.to_json(summaries.summarise_result(result, output))
            if as_json
            else plain.solve_text(result, output)
        )
    return Exit.OK if result.optimal else Exit.GAP
