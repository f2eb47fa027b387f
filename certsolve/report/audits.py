"""What `audit` prints."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping

from certsolve.answers.audit import Judged
from certsolve.answers.moves import Move
from certsolve.answers.solved import costs_of
from certsolve.model import json_output as output
from certsolve.model.prices import with_ties
from certsolve.model.stored import outline
from certsolve.report import committees, tiers
from certsolve.report.answers import firmness_lines, span
from certsolve.report.layout import table
from certsolve.report.plain import reading_lines, seats_lines
from certsolve.report.summaries import names_of, summarise_committee, summarise_result
from certsolve.report.words import Words, words_for
from certsolve.util.spreadsheet import never_a_formula
from certsolve.util.text import counted, exact, listed, plural, printable

_TIERED_SHOWN = 40
_CLOSENESS = {
    "exact": "and none of its cost reverses fewer",
    "single moves": "and no single move at no cost reverses fewer, though another of its cost might",
    "partial": "and the single moves that bring it closer were cut short",
}


def measure(prices: output.Prices | None, words: Words) -> str:
    what = "upsets, tied wins and split draws" if prices else "upsets"
    return f"The measure is {what}, which {words.rival} never set out to minimise."


def summarise_audit(audit: Judged, certificate_file: str | None) -> output.AuditOutput:
    name = names_of(audit.result.instance)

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

    outside = [output.Misplaced(**one._replace(name=name[one.name])._asdict()) for one in audit.outside or ()]
    closeness = audit.closeness and (
        f"The best ranking shown reverses {counted(audit.reversed_pairs or 0, 'published pair')}, "
        f"{_CLOSENESS[audit.closeness]}. That is a tie-break, and no part of the proof."
    )
    prices, audited, instance = audit.result.prices, outline(audit.result).audited, audit.result.instance
    assert audited
    tie_break = tiers.TIE_BREAK.format("published") if prices else closeness
    tie_break = "Among rankings of this cost, one close to the list is shown." if audit.seats else tie_break
    best = summarise_result(audit.result, certificate_file, tie_break=tie_break)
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
        reversed_pairs=audit.reversed_pairs,
        closeness=audit.closeness,
        win_share_cost=audit.win_share_cost,
        bradley_terry_cost=audit.bradley_terry_cost,
        outside=None if audit.outside is None else outside,
        undecided=[name[label] for label in audit.undecided],
        published_tiers=tiers.named(audited.tiers, instance.vertices),
        published_costs=prices and output.Costs(**costs_of(instance, prices, audited.order)._asdict()),
        committee=summarise_committee(audit.committee, name) if audit.committee else None,
        seats=audit.seats,
    )


def verdict(summary: output.AuditOutput, words: Words) -> list[str]:
    """A headline, and then the figures."""
    if (found := summary.committee) and summary.seats:
        amendments = (
            committees.amendment_words(found, summary.best.seats, words) if summary.best.seats else []
        )
        return [committees.committee_headline(found), committees.cost_words(found), *amendments]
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
    costs = summary.published_costs
    own = f"It costs {theirs}: {tiers.cost_words(costs)}" if costs else f"Its upsets weigh {theirs}{owed}"
    terms = with_ties(tiers.prices_in(summary.best.prices))
    if found:
        return [
            committees.short_list_headline(found, summary.optimal, terms, words),
            f"Among themselves, {own[0].lower()}{own[1:]}. {ours}{less}.",
            *filter(None, [committees.cost_words(found)]),
            *["--seats judges the list as a committee, and says who should be on it."] * (not terms),
        ]
    return [f"The published ranking {headline[summary.optimal]}{terms}.", f"{own}. {ours}{less}."]


def scale(summary: output.AuditOutput, words: Words) -> list[tuple[str, str]]:
    """What each order's upsets weigh, the least first."""
    costs = {
        "the optimum" if summary.best.optimal else "the best found": summary.upper_bound,
        "the published ranking": summary.published_cost,
        "by Bradley–Terry": summary.bradley_terry_cost,
        f"by share of {plural(words.win)}": summary.win_share_cost,
    }
    return [(what, exact(cost)) for what, cost in sorted(costs.items(), key=lambda pair: pair[1])]


def outside_words(summary: output.AuditOutput) -> str:
    """What leads up to the list of names outside their range."""
    count, left = len(summary.outside or ()), len(summary.undecided)
    open_ = f" For {counted(left, 'other name' if count else 'name')}, that was left open." if left else ""
    if count:
        names = "this name" if count == 1 else f"any of these {count:,} names"
        return f"No optimal ranking has {names} in its published place.{open_}"
    if left:
        return f"No name is proven to be published outside its range.{open_}"
    return "Every name's published place lies within its range over the optimal rankings."


def results_behind(move: output.Move, words: Words) -> str:
    return (
        listed(
            [
                f"{exact(m.won)}–{exact(m.lost)} v {m.opponent}"
                if m.won or m.lost
                else f"{words.drew} {m.opponent}"
                for m in move.results
            ],
            4,
        )
        or "met none on the way"
    )


def audit_text(audit: Judged, summary: output.AuditOutput) -> str:
    """A verdict that could be mistaken for one on a whole ranking comes first."""
    words = words_for(audit.result.instance.reading)
    said = [*map(printable, verdict(summary, words)), measure(summary.best.prices, words)]
    lines = [*said, ""] if summary.committee else []
    lines += [printable(summary.best.title), ""] if summary.best.title else []
    lines += [*reading_lines(audit.result.instance), *map(printable, summary.notes)]
    if summary.guessed:
        lines += [
            "These names were matched by guessing:",
            *table([[u, "=", v] for u, v in summary.guessed.items()], "<<<"),
        ]
    lines += [] if summary.committee else ["", *said]
    lines += seats_lines(summary.best.seats, words) if summary.seats else _comparison_lines(summary, words)
    if len(summary.best.groups) > 1:
        count = len(summary.best.groups)
        lines += ["", f"Note: no {words.win} links {count:,} groups of names, so nothing orders them."]
    if summary.best.firmness:
        lines += firmness_lines(summary.best.firmness, asked_unique=False)
    if summary.best.certificate_file:
        lines += ["", f"Certificate: {printable(summary.best.certificate_file)}"]
    return "\n".join(lines)


def _comparison_lines(summary: output.AuditOutput, words: Words) -> list[str]:
    lines: list[str] = []
    if best := summary.best.tiers:
        lines += ["", printable(f"The best tiers: {tiers.in_a_line(best, _TIERED_SHOWN)}.")]
        lines += [f"They cost {tiers.cost_words(summary.best.costs)}."] if summary.best.costs else []
    lines += [
        "",
        f"For scale, what {'each costs' if best else 'the upsets weigh'}:",
        *table(scale(summary, words), "<>"),
    ]
    if summary.outside is not None:
        rows = [[one.name, span(*one.published), span(one.best, one.worst)] for one in summary.outside]
        lines += ["", outside_words(summary)]
        lines += table([["name", "published", "range"], *rows], "<<<") if rows else []
    if summary.movers:
        rows = [
            [move.name, f"{move.published} → {move.to}", results_behind(move, words)]
            for move in summary.movers
        ]
        lines += [
            "",
            f"The names that move most, to one of the best rankings ({words.record[0]}–{words.record[2]}):",
            *table(rows, "<<<"),
            summary.best.tie_break or "",
        ]
    if summary.moves:
        rows = [
            [m.name, f"{m.published} → {m.to}", f"gains {exact(m.gain)}", results_behind(m, words)]
            for m in summary.moves
        ]
        lines += ["", "The single moves that gain most:", *table(rows, "<<<<")]
    return lines


def aliases_file(guess: Mapping[str, str]) -> str:
    """A name that a spreadsheet would take for a formula gets an apostrophe, which the reader takes off."""
    out = io.StringIO()
    rows = [[never_a_formula(printable(name)) for name in pair] for pair in guess.items()]
    csv.writer(out, lineterminator="\n").writerows([["alias", "name"], *rows])
    return out.getvalue().rstrip("\n")
