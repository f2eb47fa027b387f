"""The command line. Each command imports what it needs when it runs, so that --help is instant."""

from __future__ import annotations

import os
import sys
from typing import NoReturn

import click

from certsolve.cli.audit import audit, explain
from certsolve.cli.batch import batch
from certsolve.cli.check import check, check_set
from certsolve.cli.common import Exit
from certsolve.cli.cut import cut
from certsolve.cli.inspect import inspect
from certsolve.cli.solve import solve
from certsolve.cli.streams import complain, prepare_streams, refuse
from certsolve.cli.tournaments import classify, generate
from certsolve.cli.web import web
from certsolve.errors import InputError, InternalError, is_lack_of_memory
from certsolve.util import system
from certsolve.util.keywords import in_flags
from certsolve.util.signals import all_like_ctrl_c
from certsolve.version import __version__


@click.group(
    commands=[solve, cut, batch, check, check_set, audit, explain, inspect, classify, generate, web],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="certsolve")
def certsolve() -> None:
    """Rankings that come with a proof.

    Given who beat whom, find the ranking with the least weight of upsets, and write a certificate
    that anyone can check. Or break the cycles of a graph of dependencies with the fewest cuts.
    """


def run(arguments: list[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    if system.WINDOWS:  # whose shells do not expand ~
        given = sys.argv[1:] if arguments is None else arguments
        arguments = [os.path.expanduser(word) if word.startswith(("~/", "~\\")) else word for word in given]
    try:
        with all_like_ctrl_c(), in_flags():
            return int(
                certsolve.main(arguments, "certsolve", standalone_mode=False, windows_expand_args=False)
            )
    except click.ClickException as error:
        error.show()
        return Exit.BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        complain("interrupted, with no result")
        return Exit.INTERRUPTED
    except InputError as error:
        refuse(error)
        return Exit.BAD_INPUT
    except InternalError as error:
        complain(f"internal error: {error}")
        return Exit.BUG
    except Exception as error:
        if not is_lack_of_memory(error):
            raise
    complain("error: this input needs more memory than there is. Use a part of it, or a larger machine.")
    return Exit.BAD_INPUT


def main() -> NoReturn:
    # Nothing here uses BLAS, whose threads take a noticeable part of a small run to start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    prepare_streams()
    try:
        sys.exit(run())
    except Exception:  # Python's own exit code would be 1, which is a verdict here
        import traceback

        traceback.print_exc()
        complain("internal error: this is a bug in certsolve. Please report it with the lines above.")
        sys.exit(Exit.BUG)
