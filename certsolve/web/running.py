"""Ranking, auditing and cutting for the app, and the screen with the answer."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any

from certsolve.answers.search import Progress, Task
from certsolve.answers.solved import Solved, amended
from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.readers.options import shell_word
from certsolve.report.templates import asset, render
from certsolve.report.words import Words
from certsolve.solver.core.clock import Clock, Stoppable
from certsolve.util.text import counted, exact, listed, quoted
from certsolve.web.commands import command_for
from certsolve.web.published import choices_of
from certsolve.web.request import Visit
from certsolve.web.words import without_flags

_SECONDS, _SAMPLES, _LEAD_NAMES, _LEAD_SECONDS = 60, 1000, 400, 3


class _Run:
    """What was asked for, as flags too, and the clock that tells the browser how it is going."""

    def __init__(self, visit: Visit, best: str) -> None:
        self.visit, self._best, self.flags = visit, best, list[str]()
        self.clock = Stoppable(self.number("time-limit", "time limit") or _SECONDS, visit.should_stop)
        self.clock.on_tick = lambda: visit.report({"seconds": int(self.clock.elapsed())})
        self.title = self.text("title") or None

    def switch(self, name: str, *value: str) -> bool:
        is_on = bool(self.visit.request.asks.get(name))
        self.flags += [f"--{name}", *value] * is_on
        return is_on

    def text(self, name: str) -> str:
        if text := self.visit.request.asks.get(name, "").strip():
            self.flags += [f"--{name}", shell_word(text)]
        return text

    def lines(self, name: str) -> list[str]:
        lines = [line.strip() for line in self.visit.request.asks.get(name, "").splitlines() if line.strip()]
        self.flags += [word for line in lines for word in (f"--{name}", shell_word(line))]
        return lines

    def number(self, name: str, what: str) -> int | None:
        if (text := self.text(name)) and not (
            text.isascii() and text.isdigit() and len(text) < 9 and int(text)
        ):
            raise InputError(f"the {what} cannot be {quoted(text)}", "Give a whole number, 1 or more.")
        return int(text) if text else None

    def prices(self) -> Prices | None:
        from certsolve.certificates.terms import prices_to_solve

        return prices_to_solve(self.switch("ties"), None)

    def progress(self, now: Progress) -> None:
        share = float(now.lower_bound / now.upper_bound) if now.upper_bound else 1
        text = f"{self._best} {exact(now.upper_bound)}. It is proven that none is below {exact(now.lower_bound)}."
        self.visit.report({"seconds": int(now.seconds), "share": share, "text": text})

    def offer(self, key: str, ending: str, make: Callable[[], str | bytes]) -> None:
        stem = os.path.basename(self.visit.request.names.get("results", "")).partition(".")[0] or "results"
        self.visit.offer(key, f"{stem}-{ending}", make())

    def answer(self, template: str, result: Solved, values: Mapping[str, Any]) -> str:
        bounds = {key: float(getattr(result, key)) for key in ("upper_bound", "lower_bound")}
        self.visit.summary = bounds | {"optimal": result.optimal, "stopped": result.stopped}
        if values["download"]:
            self.visit.downloads["certificate"] = {
                "name": values["download_name"],
                "data": values["download"],
            }
        own = {
            "frame": "answer.html",
            "script": "",
            "style": asset("page.css").replace(":root", "&"),
            "stopped": result.stopped,
            "failures": [error.cause for error in result.failures],
            "command": command_for(self.visit, result.instance, self.flags),
        }
        return self.visit.show(template, {**values, **own})


def _without_flags(values: dict[str, Any], *keys: str) -> dict[str, Any]:
    return values | {key: [*filter(None, map(without_flags, values[key]))] for key in keys}


def _ranking(run: _Run, result: Solved, values: dict[str, Any], csv: Callable[[], Any], headline: str) -> str:
    from certsolve.report import page, typeset
    from certsolve.report.csv_file import ranking_csv

    summary, words = values["summary"], values["words"]
    run.offer("page", "ranking.html", lambda: page.as_page(values))
    run.offer("csv", "ranking.csv", lambda: ranking_csv(result, csv()))
    run.offer("markdown", "ranking.md", lambda: typeset.markdown(summary, words))
    run.offer("latex", "ranking.tex", lambda: typeset.latex(summary, words))
    own = {"answer": headline, "plainly": _plainly(result, words), "tie_break": None}
    plain = _without_flags(values, "verdict", "cautions", "warnings")
    return run.answer("ranking.html", result, plain | own)


def _plainly(result: Solved, words: Words) -> str:
    """Where the cost is a count of results, which needs no other word."""
    instance = result.instance
    if (
        result.prices
        or not instance.reading.weights.startswith("1 for each")
        or instance.reading.options.get("weight")
    ):
        return ""
    fewer = "fewer" if result.optimal else f"fewer than {result.lower_bound:,}"
    among = counted(int(instance.total_weight), words.win if instance.draws else words.result)
    return f"This ranking goes against {result.upper_bound:,} of the {among}, and none goes against {fewer}."


def _headline(result: Solved, clock: Clock) -> str:
    """It names a leader only where every optimal ranking does."""
    from certsolve.answers.lead import find_lead

    if not result.optimal:
        return "This is the best ranking found so far."
    if result.prices or len(result.ranking) > _LEAD_NAMES or len(result.groups) != 1:
        return "These are the best tiers." if result.prices else "This is the best ranking."
    lead = find_lead(result, Stoppable(min(_LEAD_SECONDS, clock.remaining()), lambda: clock.interrupted))
    if len(lead.contenders) > 1:
        return f"First place is shared: {listed([*map(str, lead.contenders)], 4)}."
    return "This is the best ranking." if lead.undecided else f"{lead.leader} is first."


def rank(visit: Visit) -> str:
    from certsolve.answers import ranking
    from certsolve.answers.questions import Questions
    from certsolve.readers.draws import with_draws
    from certsolve.report import page
    from certsolve.report.columns import columns_of

    run = _Run(visit, "The best ranking so far costs")
    prices = run.prices()
    questions = Questions(
        seats=None if prices else run.number("seats", "number of seats"),
        ranges=not prices and run.switch("ranges"),
        bootstrap=_SAMPLES if run.switch("bootstrap", str(_SAMPLES)) else None,
        compare=run.switch("compare"),
    )
    given = questions.read(visit.paths["results"], **visit.request.options)
    given = with_draws(given) if prices else given
    asked = questions.checked(given, [], bool(prices))
    run.clock.allow_a_moment()
    result = amended(
        ranking.rank(Task(given, prices=prices), asked, run.clock, run.progress), title=run.title
    )
    headline = "" if result.seats else _headline(result, run.clock)
    return _ranking(run, result, page.page_values(result), lambda: columns_of(result), headline)


def audit(visit: Visit) -> str:
    import dataclasses

    from certsolve.answers.audit import judge_published, proof_of, with_answers
    from certsolve.readers import read
    from certsolve.readers.builder import UNUSED_ALIASES
    from certsolve.report import audits, page
    from certsolve.report.columns import audit_columns

    if "published" not in visit.paths:
        raise InputError("there is no published table yet", "Choose its file.")
    run, options = _Run(visit, "The best ranking so far costs"), visit.request.options
    prices = run.prices()
    seats, ranges = not prices and run.switch("seats"), not prices and run.switch("ranges")
    given: Instance = read(visit.paths["results"], **options)
    given.reading.withdraw(UNUSED_ALIASES)  # they may serve the published table
    if (choices := choices_of(visit.request)).columns:
        run.flags += ["--published-columns", shell_word(choices.columns)]
    found = judge_published(given, visit.paths["published"], run.clock, prices, choices, seats, run.progress)
    found = with_answers(found, ranges, run.clock)
    found = dataclasses.replace(found, result=amended(found.result, title=run.title))
    values = page.page_values(found.result, audits.summarise_audit(found, None), proof=proof_of(found))
    return _ranking(run, found.result, values, lambda: audit_columns(found), values["verdict"][0])


def cut(visit: Visit) -> str:
    from certsolve.answers.cuts import Problem
    from certsolve.answers.cuts.terms import terms_from
    from certsolve.readers.dependencies import read_dependencies
    from certsolve.report.cuts import files

    run = _Run(visit, "The fewest cuts so far are")
    keep = run.lines("keep"), None, run.switch("keep-submodules")
    terms = terms_from(run.switch("vertices"), *keep, run.lines("exclude"), run.number("fold", "depth"))
    problem = Problem(read_dependencies(visit.paths["results"], **visit.request.options), terms, None, None)
    found = problem.solve(run.clock, run.progress)
    values = files.page_values(found, run.title)
    run.offer("page", "cuts.html", lambda: render("cuts.html", None, values))
    run.offer("csv", "cuts.csv", lambda: files.cuts_csv(found))
    run.offer("dot", "cuts.dot", lambda: files.cuts_dot(found))
    warnings = [text.removeprefix("--exclude ").removeprefix("--keep ") for text in found.warnings]
    return run.answer(
        "cutting.html", found._solved, _without_flags(values | {"warnings": warnings}, "warnings")
    )
