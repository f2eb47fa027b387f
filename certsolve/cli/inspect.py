"""`certsolve inspect`."""

from __future__ import annotations

from typing import Any

import click

from certsolve.cli import common
from certsolve.cli.common import Exit
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import say


@click.command()
@click.argument("path", metavar="INPUT")
@common.json_option
@reading_options
def inspect(path: str, as_json: bool, **reading: Any) -> int:
    """Show how an input is understood, without solving."""
    from certsolve.report import jsonout, plain, summaries

    instance = common.read_input(path, reading)
    summary = summaries.summarise_inspection(instance)
    say(jsonout.to_json(summary) if as_json else plain.inspect_text(instance, summary))
    return Exit.OK
