"""`certsolve check` and `certsolve check-set`."""

from __future__ import annotations

import contextlib
import os
from collections import Counter
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import click

from certsolve.cli import common
from certsolve.cli.common import Exit
from certsolve.cli.help import Grouped
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import complain, refuse, say
from certsolve.errors import CertificateError, InputError
from certsolve.util.files import one_standard_input

if TYPE_CHECKING:
    from certsolve.model.json_output import CheckOutput

_WORDS = {
    Exit.OK: "proven optimal",
    Exit.GAP: "with a gap",
    Exit.REJECTED: "rejected",
    Exit.BAD_INPUT: "not read",
}
"""From the best outcome to the worst."""


@click.command(cls=Grouped)
@common.paths_argument("CERT...")
@click.option("--against", metavar="INPUT", help="Also confirm that the certificate is about this file.")
@click.option(
    "--as-is", is_flag=True, help="Read INPUT with your options and prices alone, and allow no required pair."
)
@click.option("--ties", is_flag=True, help="Also confirm that it is about ties, at your prices.")
@click.option("--prices", metavar="UPSET,TIED_WIN,SPLIT_DRAW", help="For --ties.  [default: 2,1,1]")
@click.option("--published", metavar="FILE", help="Also confirm that the audited ranking is this table's.")
@common.published_options
@click.option("--verified", is_flag=True, help="Also run the checker that is extracted from the Coq proof.")
@common.json_option
@reading_options
def check(paths: tuple[str, ...], as_json: bool, **options: Any) -> int:
    """Check certificates, with no search and no trust.

    --against reads INPUT with the options that the certificate records, unless you give any of your own.
    With several certificates, --json prints a line for each.

    Exit: 2 no verdict (a bad call, no such file, no memory), else 1 if any is rejected, else 3 if any has a gap,
    else 0.
    """
    from certsolve.report import jsonout, verdicts

    one_standard_input([*paths, options["against"], options["published"], options["aliases"]])
    exits, given, tied = Counter[Exit](), 0, 0
    with contextlib.ExitStack() as stack:
        terms = _terms(options, stack, many=len(paths) > 1)
        for path in paths:
            try:
                summary = _verdict(path, terms)
            except InputError as error:
                refuse(error, "" if error.file == path or len(paths) == 1 else f"for {path}: ")
                exits[Exit.BAD_INPUT] += 1
                continue
            for file, found in (("against", summary.against), ("published", summary.published)):
                for warning in found.warnings if found else ():
                    complain(f"warning: {options[file]}: {warning}")
            say(jsonout.to_json(summary) if as_json else verdicts.check_text(summary, brief=len(paths) > 1))
            exits[Exit.OK if summary.optimal else Exit.GAP if summary.valid else Exit.REJECTED] += 1
            given, tied = (
                given + bool(summary.cut.kept if summary.cut else summary.required),
                tied + bool(summary.prices),
            )
    if len(paths) > 1 and not as_json:
        counts = ", ".join(f"{exits[code]:,} {word}" for code, word in _WORDS.items() if exits[code])
        say(
            f"{len(paths):,} certificates: {counts}."
            + (f" There are required pairs in {given:,}." if given else "")
            + (f" There are ties in {tied:,}." if tied else "")
        )
    return max(exits, key=list(_WORDS).index)


def _terms(options: dict[str, Any], stack: contextlib.ExitStack, many: bool) -> dict[str, Any]:
    """The keywords of `check`. What is wrong with them is wrong for every certificate, and is said once."""
    from certsolve.certificates.terms import prices_from

    reading = dict(options)
    own = ("against", "as_is", "published", "published_columns", "match_names", "verified", "ties", "prices")
    terms = {name: reading.pop(name) for name in own}
    prices_from(terms["ties"], terms["prices"])
    if terms["verified"]:
        from certsolve.certificates.coq_checker import find_program

        find_program()
    for name in ("against", "published") if many else ():
        if terms[name] is not None:
            from certsolve.readers.raw.source import repeatable, sha256_of

            terms[name] = stack.enter_context(repeatable(terms[name]))
            if not os.path.isdir(terms[name]):
                sha256_of(terms[name])
    if terms["against"] is None and terms["published"] is not None:
        terms["aliases"] = reading.pop("aliases")
    if any(reading.values()):
        from certsolve.certificates.provenance import Reread
        from certsolve.readers import options_from

        if terms["against"] is None:
            raise InputError("reading options have no input to apply to", "Give --against INPUT.")
        given = options_from(**reading)
        terms["against"] = Reread(terms["against"], given.keywords())
        if terms["published"] is not None:
            terms["aliases"] = given.aliases
    return terms


def _verdict(path: str, terms: dict[str, Any]) -> CheckOutput:
    from certsolve.certificates.check import judge
    from certsolve.model.json_output import CheckOutput
    from certsolve.report.verdicts import summarise_verdict

    try:
        return summarise_verdict(judge(path, keep=False, **terms), path, terms["verified"])
    except CertificateError as error:
        return CheckOutput(file=path, valid=False, reason=str(error))


@click.command("check-set")
@click.argument("folder", metavar="DIR")
def check_set(folder: str) -> int:
    """Check the certificates that solve --save-set wrote.

    It prints the seats, the lead, the ranges and the uniqueness that they prove.

    Exit: 0 all valid, 1 one is rejected or about something else, 2 bad call, 3 valid, with something left open.
    """
    from certsolve.answers.certificate_sets import check_set
    from certsolve.certificates.derived import reading_of
    from certsolve.model.json_output import Firmness
    from certsolve.model.stored import outline
    from certsolve.report import answers, plain, summaries, verdicts
    from certsolve.report.words import words_for
    from certsolve.util.text import printable

    try:
        found = check_set(folder)
    except CertificateError as error:
        say(f"REJECTED, {error}")
        return Exit.REJECTED
    firmness = Firmness(
        ranges=found.ranges if any(map(any, found.ranges.values())) else None, unique=found.unique
    )
    summary = verdicts.summarise_verdict(found.optimum, "optimum.json", verified=False)
    words, same = (
        words_for(reading_of(outline(found.optimum))),
        dict[Hashable, str]((n, n) for n in found.ranges),
    )
    lines = [verdicts.check_text(summary)]
    lines += plain.seats_lines(summaries.summarise_seats(found.seats, same) if found.seats else None, words)
    lines += answers.firmness_lines(firmness, asked_unique=bool(found.questions & {"unique", "ranges"}))
    if found.lead:
        lines += ["", *map(printable, answers.lead_words(summaries.summarise_lead(found.lead, same), words))]
    say("\n".join(lines))
    return Exit.OK if found.complete else Exit.GAP
