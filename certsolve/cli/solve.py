"""`certsolve solve`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import click

from certsolve.cli import common
from certsolve.cli.common import Budget, Exit
from certsolve.cli.help import Grouped
from certsolve.cli.outputs import Outputs
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import say
from certsolve.util.files import prepare_outputs
from certsolve.util.signals import deferring_stops

if TYPE_CHECKING:
    from certsolve.answers.questions import Answers
    from certsolve.answers.solved import Solved
    from certsolve.errors import InputError


@click.command(cls=Grouped)
@click.argument("path", metavar="INPUT")
@common.output_option
@common.time_limit_option
@common.ties_options
@common.search_options
@common.resume_option
@click.option(
    "--require", multiple=True, metavar='"A>B"', help="Admit only rankings with A above B. Repeatable."
)
@click.option(
    "--seats",
    type=click.IntRange(1),
    metavar="K",
    help="Say who has the top K places, who is tied for them, and the margin.",
)
@click.option(
    "--compare", is_flag=True, help="Show Bradley–Terry, Borda, Copeland, Schulze and ranked pairs too."
)
@click.option("--lead", is_flag=True, help="Say how much more a ranking with another name first would cost.")
@common.ranges_option
@click.option("--unique", is_flag=True, help="Say whether any other ranking is optimal too.")
@click.option("--list", "listing", type=click.IntRange(1), metavar="N", help="List up to N optimal rankings.")
@click.option("--what-if", multiple=True, metavar='"A>B"', help="Say what it would cost to put A above B.")
@click.option(
    "--save-set", metavar="DIR", help="Save the certificates for --seats, --lead, --ranges and --unique."
)
@click.option(
    "--bootstrap",
    type=click.IntRange(1),
    metavar="N",
    help="Rank N samples of the games or voters, to show luck.",
)
@click.option("--seed", type=click.IntRange(0), default=0, show_default=True, help="For --bootstrap.")
@common.title_option
@click.option("--table", metavar="FILE", help="Write the ranking as a table: Markdown (.md) or LaTeX (.tex).")
@click.option(
    "--figure", metavar="FILE", help="Draw the ranking with its ranges and intervals: .svg, .pdf or .png."
)
@common.csv_option
@common.html_option
@common.json_option
@reading_options
def solve(path: str, output: str | None, budget: Budget, as_json: bool, **options: Any) -> int:
    """Find the best ranking, and prove it.

    INPUT says who beat whom: an arc list, a match list, a matrix, ballots and more. - is standard input.

    Exit: 0 proven optimal, 2 bad call or input, 3 a valid ranking and bound with a gap between them.
    """
    from certsolve.answers.questions import Questions, answer
    from certsolve.answers.requirements import required_pairs
    from certsolve.answers.side_solves import not_with_ties
    from certsolve.answers.solved import amended, with_metadata
    from certsolve.api.solve import solve
    from certsolve.certificates.check import collector_paused
    from certsolve.certificates.terms import prices_to_solve
    from certsolve.report import files, progress
    from certsolve.report.columns import columns_of

    search = {
        name: options.pop(name) for name in ("engine", "proof", "require", "jobs", "client", "ties", "prices")
    }
    html, csv, folder, resume = (options.pop(name) for name in ("html", "csv", "save_set", "resume"))
    title, table, figure = (options.pop(name) for name in ("title", "table", "figure"))
    questions = Questions(**{name: options.pop(name) for name in Questions._fields})
    if (prices := prices_to_solve(search["ties"], search["prices"])) and folder:
        raise not_with_ties("--save-set")
    questions.refuse_with(prices)
    reports = [html, csv, table, figure]
    if folder:
        from certsolve.answers.certificate_sets import prepare_folder

        prepare_folder(folder, output, reports)
        questions = questions if questions.certified else questions._replace(ranges=True)
    files.prepare_files(table, figure)
    prepare_outputs([output, *reports], [path, options["aliases"], options["spec"]])
    prepare_outputs(reports, [resume])
    common.warn_of_resuming(resume, budget)
    with collector_paused():
        instance = common.read_input(path, options, questions=questions, ties=search["ties"])
    asked = questions.checked(instance, required_pairs(instance, search["require"]), search["ties"])
    budget.after_reading(instance, as_json, *reports)
    search["resume"] = common.read_earlier(resume)
    outputs, answers = Outputs(output, search["resume"]), None
    with deferring_stops():
        with progress.bounds_line() as show:
            seconds = budget.left() * questions.time_for_the_ranking
            result: Solved = solve(
                instance,
                time_limit=seconds,
                title=title,
                progress=show,
                checkpoint=outputs.checkpoint,
                **search,
            )
        outputs.save(result)
        if keep := outputs.keeper(folder) if folder else None:
            keep("optimum", with_metadata(result, questions=questions.certified))
        if questions:
            doing = "ranking samples" if questions.bootstrap else common.FINDING_RANGES
            with common.asking(budget.clock(result), doing) as clock:
                answers = answer(asked, result, clock, keep, search["jobs"], search["client"])
            result = answers.result
            outputs.report(result.failures)
        if csv:
            outputs.write_csv(csv, result, lambda: columns_of(result))
        if table:
            outputs.write_file(table, result)
        ranged = common.with_own_ranges(html or figure, result, budget) if html or figure else result
        ranged = amended(ranged, failures=result.failures)
        if html:
            from certsolve.report import page

            outputs.write(html, lambda: page.page(ranged))
        if figure:
            outputs.write_file(figure, ranged)
        common.warn_of_a_tie(result)
        with collector_paused():
            _print(result, answers if questions.about_optima else None, questions.unique, outputs, as_json)
    return outputs.failure or (Exit.OK if result.optimal else Exit.GAP)


def _print(
    result: Solved, answers: Answers | None, asked_unique: bool, outputs: Outputs, as_json: bool
) -> None:
    """A list of rankings may be too long for the memory, and the rest is then printed without it."""
    from certsolve.answers.questions import optional
    from certsolve.answers.solved import amended
    from certsolve.report import jsonout, plain, summaries

    def report(result: Solved, answers: Answers | None) -> str:
        firmness = summaries.summarise_firmness(answers) if answers else None
        if as_json:
            return jsonout.to_json(summaries.summarise_result(result, outputs.certificate, firmness=firmness))
        return plain.solve_text(result, outputs.certificate, firmness, asked_unique)

    text = None
    if answers and answers.listing:
        failures: list[InputError] = []
        with optional("the list of optimal rankings", failures):
            text = report(result, answers)
        outputs.report(failures)
        result, answers = (
            amended(result, failures=(*result.failures, *failures)),
            answers._replace(listing=None),
        )
    say(text or report(result, answers))
