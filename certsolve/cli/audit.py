"""`certsolve audit` and `certsolve explain`."""

from __future__ import annotations

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from certsolve.cli import common
from certsolve.cli.common import Budget, Exit
from certsolve.cli.help import Grouped
from certsolve.cli.outputs import Outputs
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import complain, say
from certsolve.errors import CertificateError, InputError
from certsolve.util.files import prepare_outputs, write_atomically
from certsolve.util.signals import deferring_stops

if TYPE_CHECKING:
    from certsolve.answers.solved import Solved


@click.command(cls=Grouped)
@click.argument("path", metavar="INPUT")
@click.argument("published", metavar="PUBLISHED")
@common.output_option
@common.time_limit_option
@common.ties_options
@common.resume_option
@common.published_options
@click.option("--seats", is_flag=True, help="Judge the list as a committee: can just these names be on top?")
@common.ranges_option
@common.title_option
@common.csv_option
@common.html_option
@common.json_option
@reading_options
def audit(
    path: str,
    published: str,
    output: str | None,
    budget: Budget,
    seats: bool,
    ranges: bool,
    title: str | None,
    csv: str | None,
    html: str | None,
    as_json: bool,
    **options: Any,
) -> int:
    """Say whether a published ranking has the fewest upsets.

    PUBLISHED is a list of names, or a table that is in order or has a rank or score column. If it omits names,
    only the order among its own is judged, unless you give --seats.

    Exit: 0 it is optimal, 1 it is not, 2 bad call or input, 3 undecided within the time limit.
    """
    from certsolve.answers.audit import judge_published, proof_of, with_answers
    from certsolve.answers.questions import Questions
    from certsolve.answers.search import start_clock
    from certsolve.answers.solved import amended
    from certsolve.certificates.check import collector_paused
    from certsolve.certificates.terms import prices_to_solve
    from certsolve.readers.published import Choices
    from certsolve.readers.published.matching import UnmatchedNames
    from certsolve.report import audits, jsonout, progress
    from certsolve.report.columns import audit_columns

    terms = {
        name: options.pop(name) for name in ("match_names", "published_columns", "resume", "ties", "prices")
    }
    prices = prices_to_solve(terms["ties"], terms["prices"])
    Questions(ranges=ranges, seats=seats).refuse_with(prices)
    prepare_outputs([output, html, csv], [path, published, options["aliases"], options["spec"]])
    prepare_outputs([html, csv], [terms["resume"]])
    common.warn_of_resuming(terms["resume"], budget)
    with collector_paused():
        instance = common.read_input(path, options, aliases_serve_another_file=True, ties=terms["ties"])
    budget.after_reading(instance, as_json, html, csv)
    outputs = Outputs(output, earlier := common.read_earlier(terms["resume"]))
    choices = Choices(
        terms["published_columns"], instance.reading.options.get("aliases", {}), terms["match_names"]
    )
    with deferring_stops():
        try:
            with progress.bounds_line() as show:
                clock = start_clock(budget.left())
                found = judge_published(
                    instance, published, clock, prices, choices, seats, show, earlier, outputs.checkpoint
                )
        except UnmatchedNames as error:
            if error.guess and not as_json:
                say(audits.aliases_file(error.guess))
            error.file = published
            raise
        for warning in found.warnings:
            complain(f"warning: {published}: {warning}")
        outputs.save(proof_of(found))
        found = dataclasses.replace(found, result=amended(found.result, title=title))
        if ranges or found.committee:
            with common.asking(budget.clock(found.result), common.FINDING_RANGES) as clock:
                found = with_answers(found, ranges, clock)
            outputs.report(found.result.failures)
        if csv:
            outputs.write_csv(csv, found.result, lambda: audit_columns(found))
        if html:
            outputs.write(html, lambda: common.audit_page(html, found, budget))
        common.warn_of_a_tie(found.result)
        with collector_paused():
            summary = audits.summarise_audit(found, outputs.certificate)
            say(jsonout.to_json(summary) if as_json else audits.audit_text(found, summary))
    return outputs.failure or {True: Exit.OK, False: Exit.REJECTED, None: Exit.GAP}[found.optimal]


@click.command()
@click.argument("path", metavar="CERT")
@click.option(
    "--all", "everything", is_flag=True, help="Tell every cycle and required pair, not only the first 20."
)
@common.html_option
def explain(path: str, everything: bool, html: str | None) -> int:
    """Tell a certificate's proof in words and names."""
    from certsolve.answers.solved import Solved
    from certsolve.certificates.check import judge
    from certsolve.certificates.derived import origin_of
    from certsolve.model.stored import outline
    from certsolve.report.explanation import explanation

    prepare_outputs([html], [path])
    try:
        certificate = outline(judge(path, keep=bool(html)))
    except CertificateError as error:
        raise InputError(f"the checker rejects it ({error})", "There is no proof to explain.", path) from None
    if html:
        origin = origin_of(certificate)
        result = Solved(origin.results, certificate, (), 0, None, {} if origin.placed else None)
        write_atomically(Path(html), _page(html, result).encode())
    say(explanation(certificate, everything))
    return Exit.OK


def _page(path: str, result: Solved) -> str:
    from certsolve.answers.cuts import from_certificate
    from certsolve.certificates.cutting import graph_of
    from certsolve.model.stored import outline
    from certsolve.report.cuts.files import cuts_page
    from certsolve.report.page import page

    budget = Budget(60)
    if graph := graph_of(outline(result)):
        return cuts_page(from_certificate(result, graph, budget.clock(result)))
    return page(common.with_own_ranges(path, result, budget), tie_break=False)
