"""What `audit` prints, and what `solve` adds about how firm its ranking is."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping

from certsolve.api.audit import Audit, Move
from certsolve.model import json_output as output
from certsolve.report.layout import table
from certsolve.report.plain import reading_lines
from certsolve.report.summaries import summarise_result
from certsolve.util.text import counted, exact, listed, never_a_formula, printable

MEASURE = "The measure is upsets, which a points table or a rating never set out to minimise."


def summarise_audit(audit: Audit, certificate_file: str | None) -> output.AuditOutput:
    name = dict(zip(audit.result.instance.labels, audit.result.instance.vertices, strict=True))

    def moves(found: list[Move]) -> list[output.Move]:
        return [
            output.Move(
                name=name[move.name],
                published=move.published,
                to=move.to,
                gain=max(move.gain, 0),
                results=[
                    output.Meeting(opponent=name[u], won=won, lost=lost) for u, won, lost in move.meetings
                ],
            )
            for move in found
        ]

    best = summarise_result(audit.result, certificate_file)
    return output.AuditOutput(
        optimal=audit.optimal,
        published_cost=audit.published_cost,
        upper_bound=best.upper_bound,
        lower_bound=best.lower_bound,
        difference=audit.difference,
        published=[name[label] for label in audit.published],
        movers=moves(audit.movers),
        moves=moves(audit.moves),
        notes=audit.notes,
        guessed=audit.guessed,
        best=best,
        warnings=list(audit.warnings),
        shared_places=audit.shared_places and output.SharedPlaces(**audit.shared_places._asdict()),
    )


def verdict(summary: output.AuditOutput) -> tuple[str, str]:
    """A headline, and the figures in a sentence."""
    theirs, upper, lower = map(exact, (summary.published_cost, summary.upper_bound, summary.lower_bound))
    ours = (
        f"The optimum is {upper}"
        if lower == upper
        else f"The best found costs {upper}, and none costs less than {lower}"
    )
    headline = {
        True: "is optimal",
        False: "is not optimal",
        None: "could not be decided within the time limit",
    }
    less = f", a difference of {exact(summary.difference)}" if summary.difference else ""
    shared = summary.shared_places
    most = exact(shared.reversed_cost) if shared else theirs
    owed = (
        f" with its shared places broken in its favour, and {most} with them broken against it"
        if most != theirs
        else ""
    )
    return (
        f"The published ranking {headline[summary.optimal]}.",
        f"Its upsets weigh {theirs}{owed}. {ours}{less}.",
    )


def results_behind(move: output.Move) -> str:
    return (
        listed([f"{exact(m.won)}–{exact(m.lost)} v {m.opponent}" for m in move.results], 4)
        or "met none on the way"
    )


def audit_text(audit: Audit, summary: output.AuditOutput) -> str:
    lines = [*reading_lines(audit.result.instance), *map(printable, summary.notes)]
    if summary.guessed:
        lines += [
            "These names were matched by guessing:",
            *table([[u, "=", v] for u, v in summary.guessed.items()], "<<<"),
        ]
    lines += ["", *verdict(summary), MEASURE]
    if summary.movers:
        rows = [[move.name, f"{move.published} → {move.to}", results_behind(move)] for move in summary.movers]
        lines += [
            "",
            "The names that move most, to one of the best rankings (won–lost):",
            *table(rows, "<<<"),
        ]
    if summary.moves:
        rows = [
            [m.name, f"{m.published} → {m.to}", f"gains {exact(m.gain)}", results_behind(m)]
            for m in summary.moves
        ]
        lines += ["", "The single moves that gain most:", *table(rows, "<<<<")]
    if len(summary.best.groups) > 1:
        lines += [
            "",
            f"Note: no win links {len(summary.best.groups):,} groups of names, so nothing orders them.",
        ]
    if summary.best.certificate_file:
        lines += ["", f"Certificate: {printable(summary.best.certificate_file)}"]
    return "\n".join(lines)


def aliases_file(guess: Mapping[str, str]) -> str:
    """A name that a spreadsheet would take for a formula gets an apostrophe, which the reader takes off."""
    out = io.StringIO()
    rows = [[never_a_formula(printable(name)) for name in pair] for pair in guess.items()]
    csv.writer(out, lineterminator="\n").writerows([["alias", "name"], *rows])
    return out.getvalue().rstrip("\n")


def span(best: int | None, worst: int | None) -> str:
    if best == worst:
        return str(best or "open")
    return f"{best or 'open'} to {worst or 'open'}"


def firmness_lines(firm: output.Firmness, asked_unique: bool) -> list[str]:
    lines = []
    if firm.ranges is not None:
        rows = [[name, span(*ends)] for name, ends in firm.ranges.items()]
        lines += ["", "Places over all optimal rankings:", *(table(rows, "<<") if rows else [])]
    if firm.unique is not None:
        lines += [
            "",
            "This is the only optimal ranking."
            if firm.unique
            else "It is not unique: other rankings are optimal too.",
        ]
    elif asked_unique:
        lines += ["", "Whether it is unique is left open."]
    if firm.rankings is not None:
        count = counted(len(firm.rankings), "optimal ranking")
        lines += ["", f"All {count}:" if firm.complete else f"{count}, and there may be more:"]
        lines += [printable(f"  {' > '.join(ranking)}") for ranking in firm.rankings]
    for question in firm.what_if:
        extra = exact(question.at_most)
        extra = (
            extra
            if question.at_least == question.at_most
            else f"between {exact(question.at_least)} and {extra}"
        )
        lines += ["", printable(f"Requiring {question.requirement} would cost {extra} more.")]
    return lines
