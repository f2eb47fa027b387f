"""`certsolve classify` and `certsolve generate`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

from certsolve.cli import common
from certsolve.cli.common import Exit
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import say
from certsolve.util.files import prepare_outputs, write_atomically


@click.command()
@click.argument("path", metavar="INPUT")
@common.json_option
@reading_options
def classify(path: str, as_json: bool, **reading: Any) -> int:
    """Say whether results form a Möbius-free tournament.

    Each strong component of the margins is drawn as its blocks, or as a Möbius ladder that it holds.
    The exit code is 0 whatever is found.
    """
    from certsolve.api.classify import classify
    from certsolve.report import jsonout, structure

    found = classify(common.read_input(path, reading))
    say(
        jsonout.to_json(structure.summarise_classification(found))
        if as_json
        else structure.classify_text(found)
    )
    return Exit.OK


@click.command()
@click.argument("size", type=int)
@click.option("--seed", type=int, default=0, show_default=True)
@click.option(
    "--weights",
    type=click.Choice(["uniform", "contested", "long", "mixed"]),
    default="uniform",
    show_default=True,
    help="contested and long are the hard styles. mixed has weights of 0 and of up to 10^30.",
)
@click.option("-o", "--output", metavar="FILE", help="Write here instead of to standard output.")
def generate(size: int, seed: int, weights: str, output: str | None) -> int:
    """Make up a Möbius-free tournament of SIZE names, as CSV."""
    from certsolve.api.generate import generate

    prepare_outputs([output])
    arcs = generate(size, seed=seed, weights=weights)
    text = "\n".join(["winner,loser,weight", *(f"{u},{v},{w}" for u, v, w in arcs)])
    if output:
        write_atomically(Path(output), f"{text}\n".encode())
    else:
        say(text)
    return Exit.OK
