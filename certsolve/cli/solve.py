"""`certsolve solve`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import click

from certsolve.cli import common
from certsolve.cli.common import Budget, Exit
from certsolve.cli.outputs import Outputs, prepare_outputs
from certsolve.cli.reading import reading_options
from certsolve.cli.streams import say
from certsolve.util.signals import deferring_stops

if TYPE_CHECKING:
    from certsolve.api.result import Result
    from certsolve.model.json_output import Firmness

_JSON_ARCS_PER_SECOND = 300_000


class Questions(NamedTuple):
    """What is asked about how firm the ranking is."""

    ranges: bool
    unique: bool
    listing: int | None
    what_if: tuple[str, ...]
    save_set: str | None


@click.command()
@click.argument("path", metavar="INPUT")
@common.output_option
@common.time_limit_option
@common.search_options
@common.resume_option
@click.option(
    "--require", multiple=True, metavar='"A>B"', help="Admit only rankings with A above B. Repeatable."
)
@click.option(
    "--ranges", is_flag=True, help="Give each name's best and worst place over all optimal rankings."
)
@click.option("--unique", is_flag=True, help="Say whether any other ranking is optimal too.")
@click.option("--list", "listing", type=click.IntRange(1), metavar="N", help="List up to N optimal rankings.")
@click.option("--what-if", multiple=True, metavar='"A>B"', help="Say what it would cost to put A above B.")
@click.option(
    "--save-set", metavar="DIR", help="Save the certificates for --ranges and --unique, for check-set."
)
@common.html_option
@common.json_option
@reading_options
def solve(
    path: str, output: str | None, budget: Budget, html: str | None, as_json: bool, **options: Any
) -> int:
    """Find the best ranking, and prove it.

    INPUT says who beat whom: an arc list, a match list, a matrix, ballots and more. - is standard input.

    Exit: 0 proven optimal, 2 bad call or input, 3 a valid ranking and bound with a gap between them.
    """
    from certsolve.api.requirements import Names
    from certsolve.api.solve import solve
    from certsolve.certificates.check import collector_paused
    from certsolve.report import jsonout, plain, progress, summaries

    search = {name: options.pop(name) for name in ("engine", "proof", "require", "resume", "jobs", "client")}
    questions = Questions(*(options.pop(name) for name in Questions._fields))
    prepare_outputs([output, html], [path, options["aliases"]])
    prepare_outputs([html], [search["resume"]])
    if questions.save_set:
        from certsolve.api.certificate_sets import prepare_folder

        prepare_folder(questions.save_set, [output, html])
        questions = questions._replace(ranges=questions.ranges or not questions.unique)
    with collector_paused():
        instance = common.read_input(path, options)
    for requirement in questions.what_if:
        Names(instance).pair(requirement)  # a misspelt name should not wait for the search
    listing_upsets = len(instance.arcs) / _JSON_ARCS_PER_SECOND if as_json else 0
    outputs = Outputs(output, search["resume"])
    with deferring_stops(), collector_paused():
        with progress.bounds_line() as show:
            seconds = max(0, budget.left() - listing_upsets)
            result = solve(
                instance, time_limit=seconds, progress=show, checkpoint=outputs.checkpoint, **search
            )
        outputs.save(result)
        firmness = _answer(questions, result, budget, outputs) if any(questions) else None
        if html:
            with outputs.writing():
                common.write_page(html, result, budget, ranges=firmness.ranges if firmness else None)
        if as_json:
            say(jsonout.to_json(summaries.summarise_result(result, outputs.certificate, firmness=firmness)))
        else:
            say(plain.solve_text(result, outputs.certificate))
            if firmness:
                from certsolve.report.audits import firmness_lines

                say("\n".join(firmness_lines(firmness, questions.unique)))
    if outputs.failed:
        return Exit.BAD_INPUT
    return Exit.OK if result.optimal else Exit.GAP


def _answer(questions: Questions, result: Result, budget: Budget, outputs: Outputs) -> Firmness:
    from certsolve.api.certificate_sets import save_set
    from certsolve.api.optima import Study
    from certsolve.model.json_output import Firmness, WhatIf
    from certsolve.report.progress import status_line

    clock = budget.clock(result)
    study, answers = Study(result, clock, keep=bool(questions.save_set)), dict[str, Any]()
    with clock.catching_ctrl_c(), status_line() as show:
        if show:
            clock.on_tick = lambda: show("looking at the other optimal rankings", clock.elapsed())
        prices = {question: study.what_if(question) for question in questions.what_if}
        if questions.unique:
            answers["unique"] = study.unique()
        if questions.ranges:
            ranges = answers["ranges"] = study.ranges()
            ends = [(place, end) for place, pair in enumerate(ranges.values(), 1) for end in pair]
            if (tied := any(end not in (place, None) for place, end in ends)) or all(end for _, end in ends):
                answers["unique"] = not tied
        if questions.listing:
            answers["rankings"], answers["complete"] = study.listing(questions.listing)
    if questions.save_set:
        with outputs.writing():
            save_set(questions.save_set, study.evidence)
    what_if = [WhatIf(requirement=text, at_least=low, at_most=high) for text, (low, high) in prices.items()]
    return Firmness(**answers, what_if=what_if)
