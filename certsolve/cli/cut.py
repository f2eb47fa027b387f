"""`certsolve cut`."""

from __future__ import annotations

from typing import Any

import click

from certsolve.cli import common
from certsolve.cli.common import Budget, Exit
from certsolve.cli.help import Grouped
from certsolve.cli.outputs import Outputs
from certsolve.cli.reading import graph_options
from certsolve.cli.streams import complain, say
from certsolve.util.files import identities, identity, prepare_outputs
from certsolve.util.signals import deferring_stops


@click.command(cls=Grouped)
@click.argument("path", metavar="INPUT")
@click.option("--vertices", is_flag=True, help="Remove the fewest names, and not dependencies.")
@click.option(
    "--keep", multiple=True, metavar='"A -> B"', help="Never cut these. * is a wildcard. Repeatable."
)
@click.option("--keep-file", metavar="FILE", help="The same, with one on each line.")
@click.option("--keep-submodules", is_flag=True, help="Let a package import its own submodules.")
@click.option("--exclude", multiple=True, metavar="GLOB", help="Leave out these names. Repeatable.")
@click.option(
    "--fold", type=click.IntRange(1), metavar="DEPTH", help="Merge dotted names or paths at this depth."
)
@click.option(
    "--max", "most", type=click.IntRange(0), metavar="N", help="Exit 1 if more than N cuts are needed."
)
@click.option("--baseline", metavar="CERT", help="Exit 1 if more are needed than in this earlier -o.")
@common.output_option
@click.option("--title", metavar="TEXT", help="A title for the page.")
@click.option("--html", metavar="FILE", help="Write a page that shows the tangled parts and their cuts.")
@click.option("--dot", metavar="FILE", help="Write the tangled parts for Graphviz, with the cuts marked.")
@click.option("--csv", metavar="FILE", help="Write a row for each cut, for a spreadsheet.")
@common.json_option
@common.time_limit_option
@common.resume_option
@common.search_options
@graph_options
def cut(
    path: str, output: str | None, budget: Budget, as_json: bool, most: int | None, **options: Any
) -> int:
    """Break a graph's cycles with the fewest cuts, and prove it.

    INPUT is a Python package's folder, or a graph: pairs for tsort, a CSV, DOT, the JSON of madge, pydeps,
    dependency-cruiser or pipdeptree, and more. - is standard input.

    Exit: 0 proven least, 2 bad call or input, 3 not proven. With --max or --baseline: 0 within it, 1 proven to
    need more, 3 left open.
    """
    from certsolve.answers.cuts import Problem
    from certsolve.answers.cuts.baseline import load_baseline
    from certsolve.answers.cuts.terms import terms_from
    from certsolve.answers.search import start_clock
    from certsolve.certificates.check import collector_paused
    from certsolve.readers.dependencies import read_dependencies
    from certsolve.report import jsonout, progress
    from certsolve.report.cuts import files, text

    def taken(*names: str) -> dict[str, Any]:
        return {name: options.pop(name) for name in names}

    choices = taken("vertices", "keep", "keep_file", "keep_submodules", "exclude", "fold")
    search = taken("resume", "jobs", "client", "engine", "proof")
    html, dot, csv, title, baseline = taken("html", "dot", "csv", "title", "baseline").values()
    inputs = [path, choices["keep_file"], options["aliases"], options["spec"]]
    prepare_outputs([output, html, dot, csv], inputs)
    prepare_outputs([html, dot, csv], [*inputs, baseline, search["resume"]])
    terms = terms_from(**choices)
    common.warn_of_resuming(search["resume"], budget)
    before = None if baseline is None else load_baseline(baseline, terms)
    with collector_paused():
        problem = Problem(read_dependencies(path, **options), terms, before, most)
    for warning in problem.warnings:
        complain(f"warning: {problem.instance.reading.file}: {warning}")
    budget.after_reading(problem.instance, as_json, html, dot, csv)
    search["resume"] = common.read_earlier(search["resume"])
    outputs = Outputs(output, search["resume"])
    renews = bool(output and baseline and identity(output) in identities([baseline]))
    with deferring_stops():
        with progress.bounds_line("fewest cuts") as show:
            found = problem.solve(
                start_clock(budget.left()), show, checkpoint=None if renews else outputs.checkpoint, **search
            )
        if renews and not found.passed:
            complain(
                f"warning: {output}: this is the baseline, and was left as it is, since the gate did not pass."
            )
            outputs.certificate = None
        outputs.save(found._solved)
        if csv:
            outputs.write(csv, lambda: files.cuts_csv(found))
        if dot:
            outputs.write(dot, lambda: files.cuts_dot(found))
        if html:
            outputs.write(html, lambda: files.cuts_page(found, title))
        saved = outputs.certificate
        say(jsonout.to_json(text.summarise_cuts(found, saved)) if as_json else text.cut_text(found, saved))
    verdict = found.passed if most is not None or before else found.optimal or None
    return outputs.failure or {True: Exit.OK, False: Exit.REJECTED, None: Exit.GAP}[verdict]
