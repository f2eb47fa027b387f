"""`certsolve solve`."""

from __future__ import annotations

from typing import Any

import click

from certsolve.cli import common
from certsolve.cli.common import Budget, Exit
from certsolve.cli.outputs import Outputs, prepare_outputs
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import say
from certsolve.util.signals import deferring_stops

_JSON_ARCS_PER_SECOND = 300_000


@click.command()
@click.argument("path", metavar="INPUT")
@common.output_option
@common.time_limit_option
@common.ties_options
@common.search_options
@common.resume_option
@click.option(
    "--require", multiple=True, metavar='"A>B"', help="Admit only rankings with A above B. Repeatable."
)
@click.option("--lead", is_flag=True, help="Say how much more a ranking with another name first would cost.")
@common.ranges_option
@click.option("--unique", is_flag=True, help="Say whether any other ranking is optimal too.")
@click.option("--list", "listing", type=click.IntRange(1), metavar="N", help="List up to N optimal rankings.")
@click.option("--what-if", multiple=True, metavar='"A>B"', help="Say what it would cost to put A above B.")
@click.option("--save-set", metavar="DIR", help="Save the certificates for --lead, --ranges and --unique.")
@click.option(
    "--bootstrap",
    type=click.IntRange(1),
    metavar="N",
    help="Rank N samples of the games or voters, to show luck.",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="For --bootstrap.")
@common.csv_option
@common.html_option
@common.json_option
@reading_options
def solve(path: str, output: str | None, budget: Budget, as_json: bool, **options: Any) -> int:
    """Find the best ranking, and prove it.

    INPUT says who beat whom: an arc list, a match list, a matrix, ballots and more. - is standard input.

    Exit: 0 proven optimal, 2 bad call or input, 3 a valid ranking and bound with a gap between them.
    """
    from certsolve.api.questions import Questions, answer
    from certsolve.api.solve import solve
    from certsolve.api.table import columns_of
    from certsolve.certificates.check import collector_paused
    from certsolve.certificates.terms import prices_to_solve
    from certsolve.report import jsonout, plain, progress, summaries

    search = {
        name: options.pop(name)
        for name in ("engine", "proof", "require", "resume", "jobs", "client", "ties", "prices")
    }
    html, csv, folder = (options.pop(name) for name in ("html", "csv", "save_set"))
    asked = Questions(**{name: options.pop(name) for name in Questions._fields if name != "keep"})
    asked._replace(keep=bool(folder)).refuse_with(prices_to_solve(search["ties"], search["prices"]))
    prepare_outputs([output, html, csv], [path, options["aliases"]])
    prepare_outputs([html, csv], [search["resume"]])
    if folder:
        from certsolve.api.certificate_sets import prepare_folder, save_set

        prepare_folder(folder, [output, html, csv])
        asked = asked._replace(ranges=asked.ranges or not (asked.unique or asked.lead), keep=True)
    with collector_paused():
        instance = common.read_input(path, options, observed=bool(asked.bootstrap), ties=search["ties"])
    asked.check(instance)
    listing_upsets = len(instance.arcs) / _JSON_ARCS_PER_SECOND if as_json else 0
    outputs, firmness = Outputs(output, search["resume"]), None
    with deferring_stops(), collector_paused():
        with progress.bounds_line() as show:
            seconds = max(0, budget.left() - listing_upsets) * asked.time_for_the_ranking
            result = solve(
                instance, time_limit=seconds, progress=show, checkpoint=outputs.checkpoint, **search
            )
        outputs.save(result)
        if asked:
            doing = "ranking samples" if asked.bootstrap else common.FINDING_RANGES
            with common.asking(budget.clock(result), doing) as clock:
                answers = answer(asked, result, clock, search["jobs"], search["client"])
            result = answers.result
            firmness = summaries.summarise_firmness(answers) if asked.about_optima else None
            if folder:
                with outputs.writing():
                    save_set(folder, answers.evidence)
        if csv:
            outputs.write_csv(csv, result, columns_of(result))
        if html:
            with outputs.writing():
                common.write_page(html, result, budget)
        if as_json:
            say(jsonout.to_json(summaries.summarise_result(result, outputs.certificate, firmness=firmness)))
        else:
            say(plain.solve_text(result, outputs.certificate, firmness, asked.unique))
    if outputs.failed:
        return Exit.BAD_INPUT
    return Exit.OK if result.optimal else Exit.GAP
