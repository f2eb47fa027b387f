"""The reading options, which every command that reads an input has."""

from __future__ import annotations

from typing import Any

import click

from certsolve.cli.common import options


def _option(name: str, metavar: str, help: str, **more: Any) -> Any:
    return click.option(name, metavar=metavar, help=help, **more)


def _choice(name: str, choices: list[str], help: str) -> Any:
    return click.option(name, type=click.Choice(choices), help=help)


_file_options = options(
    _option("--format", "FORMAT", "The input's layout, if it is not detected rightly."),
    _option("--encoding", "NAME", "The input's encoding, such as cp1250."),
    _option("--separator", "SIGN", "One character, or comma, semicolon, tab, bar or space."),
    _option("--sheet", "NAME", "A workbook's sheet, by name or by number from 1."),
    _option("--records", "PATH", "Which list in a JSON document, as a dotted path."),
    _option("--header", "LINE|none", "The line of a table's header."),
    click.option("--skip-bad-rows", is_flag=True, help="Skip, count and show the rows that cannot be read."),
    _option("--aliases", "FILE", "Rows of alias,name: spellings to merge."),
    _option("--spec", "FILE", "Read by a spec, as inspect --json gives it, and guess nothing."),
    _option("--ignore", "COLUMNS", "Columns to leave out."),
)
graph_options = options(
    _file_options,
    _option("--columns", "ROLE=COLUMN,…", "Which column is which, of from, to, weight, file and line."),
    _choice("--matrix", ["row", "column"], "Which of the two depends on the other in a matrix."),
    _option(
        "--weight", "unit|COLUMN", "What a dependency weighs. By default the file's own weight, or else 1."
    ),
    _option(
        "--where", "CONDITION", 'Keep the rows that pass, such as "kind=import". Repeatable.', multiple=True
    ),
)
reading_options = options(
    _file_options,
    _option(
        "--columns", "ROLE=COLUMN,…", "Which column is which: winner=A,loser=B or voter=A,name=B,score=C."
    ),
    _option("--use", "COLUMNS", "The columns that vote, or that are a ballot's: A,B or A..F."),
    _option("--results", "WORD=MEANING,…", "Your own words for first, second, draw and skip: Red=first."),
    _choice("--better", ["high", "low"], "Which scores or ranks are better."),
    _option("--lower", "VOTERS", "The columns or voters for whom less is better."),
    _option("--voter-weights", "VOTER=WEIGHT,…", "Voters who count more or less."),
    _choice("--matrix", ["row", "column"], "Which of the two is a matrix's winner."),
    _choice("--unranked", ["ignore", "last"], "How to count names that a ballot omits."),
    _option(
        "--weight",
        "unit|margin|majority|COLUMN",
        "What a result weighs. By default the file's own weight, or else 1.",
    ),
    _option(
        "--where", "CONDITION", 'Keep the rows that pass, such as "season>=2020". Repeatable.', multiple=True
    ),
    _option("--once-per", "COLUMN", "Rows that agree here are one game."),
    _option("--min-games", "N", "Drop the names with fewer results.", type=click.IntRange(0)),
)
