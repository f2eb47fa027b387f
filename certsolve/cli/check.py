"""`certsolve check`."""

from __future__ import annotations

import click

from certsolve.cli import common
from certsolve.cli.common import Exit
from certsolve.errors import CertificateError


@click.command()
@click.argument("path", metavar="CERT")
@click.option("--verified", is_flag=True, help="Also run the checker that is extracted from the Coq proof.")
@common.json_option
def check(path: str, verified: bool, as_json: bool) -> int:
    """Check a certificate, with no search and no trust.

    Exit: 0 valid and optimal, 1 rejected, 2 bad call or no such file, 3 valid with a gap.
    """
    from certsolve import checking
    from certsolve.model.output import CheckOutput
    from certsolve.report import jsonout, plain, summaries

    try:
        summary = summaries.summarise_verdict(checking.check(path, verified=verified), path, verified)
    except CertificateError as error:
        summary = CheckOutput(file=path, valid=False, reason=str(error))
    common.say(jsonout.to_json(summary) if as_json else plain.check_text(summary))
    return Exit.OK if summary.optimal else Exit.GAP if summary.valid else Exit.REJECTED
