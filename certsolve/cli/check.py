"""`certsolve check` and `certsolve check-set`."""

from __future__ import annotations

from typing import Any

import click

from certsolve.cli import common
from certsolve.cli.common import Exit
from certsolve.errors import CertificateError, InputError


@click.command()
@click.argument("path", metavar="CERT")
@click.option("--against", metavar="INPUT", help="Also confirm that the certificate is about this file.")
@click.option("--verified", is_flag=True, help="Also run the checker that is extracted from the Coq proof.")
@common.json_option
@common.reading_options
def check(path: str, against: str | None, verified: bool, as_json: bool, **reading: Any) -> int:
    """Check a certificate, with no search and no trust.

    --against reads INPUT with the options that the certificate records, unless you give any of your own.

    Exit: 0 valid and optimal, 1 rejected, 2 bad call or no such file, 3 valid with a gap.
    """
    from certsolve import checking
    from certsolve.model.output import CheckOutput
    from certsolve.report import jsonout, plain, summaries

    if any(reading.values()) and against is None:
        raise InputError("reading options have no input to apply to", "Give --against INPUT.")
    source = common.read_input(against, reading) if against and any(reading.values()) else against
    try:
        summary = summaries.summarise_verdict(
            checking.check(path, against=source, verified=verified), path, verified
        )
    except CertificateError as error:
        summary = CheckOutput(file=path, valid=False, reason=str(error))
    for warning in summary.against.warnings if summary.against and source is against else ():
        common.complain(f"warning: {against}: {warning}")
    common.say(jsonout.to_json(summary) if as_json else plain.check_text(summary))
    return Exit.OK if summary.optimal else Exit.GAP if summary.valid else Exit.REJECTED


@click.command("check-set")
@click.argument("folder", metavar="DIR")
def check_set(folder: str) -> int:
    """Check the certificates that solve --save-set wrote.

    It prints the ranges and the uniqueness that they prove.

    Exit: 0 all valid, 1 one is rejected or about something else, 2 bad call, 3 valid, with something left open.
    """
    from certsolve import certificate_sets, checking
    from certsolve.model.output import Firmness
    from certsolve.report import audits, plain, summaries

    try:
        optimum, ranges, unique = certificate_sets.check_set(folder)
    except CertificateError as error:
        common.say(f"REJECTED, {error}")
        return Exit.REJECTED
    ends = [end for pair in ranges.values() for end in pair]
    firmness = Firmness(ranges=ranges if any(ends) else None, unique=unique)
    summary = summaries.summarise_verdict(checking.check(optimum), "optimum.json", verified=False)
    common.say("\n".join([plain.check_text(summary), *audits.firmness_lines(firmness, asked_unique=True)]))
    return Exit.OK if unique is not None and (all(ends) or not any(ends)) else Exit.GAP
