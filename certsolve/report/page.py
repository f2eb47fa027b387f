"""The self-contained HTML page. All of it but the choosing of an upset works without scripts."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

from certsolve.answers.audit import Judged, proof_of
from certsolve.answers.solved import Solved
from certsolve.model import json_output as output
from certsolve.model.certificate import Leaf, given_pairs
from certsolve.model.prices import with_ties
from certsolve.model.stored import outline, tally_of
from certsolve.report import answers, audits, committees, majorities, standings, tiers
from certsolve.report.explanation import Teller
from certsolve.report.matrix import matrix_of
from certsolve.report.plain import reading_lines
from certsolve.report.summaries import summarise_result
from certsolve.report.templates import as_download, render
from certsolve.report.words import Words, words_for
from certsolve.util.orders import places
from certsolve.util.text import exact, printable

_DRAWN = 400
"""Only so many names are drawn in the matrix and the chart."""
_UPSETS, _OVERRULED, _CYCLES, _CONTENDERS = 2_000, 10, 12, 6


def _upsets(result: Solved, teller: Teller) -> list[dict[str, Any]]:
    """The widest overruled margins, each with some of the cycles through it. Cases have no cycles that hold for all."""
    certificate, place = outline(result), places(outline(result).ranking)
    vertex = {label: v for v, label in enumerate(result.instance.labels)}
    pairs = {(vertex[one.winner], vertex[one.loser]): one for one in result.majorities.overruled[:_UPSETS]}
    through: dict[tuple[int, int], list[tuple[int, int, list[int]]]] = {pair: [] for pair in pairs}
    leaves = [step for part in certificate.remainder if isinstance(step := tally_of(part).first, Leaf)]
    for packing, denominator in [(certificate.packing, 1), *((leaf, leaf.denominator) for leaf in leaves)]:
        for cycle, times in zip(packing.cycles, packing.multiplicities, strict=True):
            for pair in (
                through.keys() & pairwise([*cycle, cycle[0]]) if len(cycle) > 2 or result.prices else ()
            ):
                through[pair].append((times, denominator, cycle))
    return [
        {
            "label": printable(
                f"{teller.names[u]} {teller.words.beat} {teller.names[v]} "
                f"({exact(one.won)}{f' to {exact(one.lost)}' * bool(one.lost)})"
            ),
            "cell": [place[u], place[v]],
            "count": len(through[u, v]),
            "cycles": [
                {
                    "text": f"{teller.cycle(cycle)} (weight {teller.amount(times, d)})",
                    "places": [place[x] for x in cycle],
                }
                for times, d, cycle in sorted(through[u, v], key=lambda c: -c[0] / c[1])[:_CYCLES]
            ],
        }
        for (u, v), one in pairs.items()
    ]


def _rows(
    summary: output.SolveOutput, audit: output.AuditOutput | None, words: Words
) -> list[dict[str, Any]]:
    """What the ranking's table says of each name. A bar is two places, and ends at the name's own where it is open."""
    marks, seats = (
        answers.marks(summary),
        committees.seat_marks(summary.seats, words) if summary.seats else {},
    )
    marks |= {
        one.name: f"published {answers.span(*one.published)}" for one in (audit and audit.outside) or ()
    }
    marks |= dict.fromkeys(audit.published if audit and audit.seats else (), "listed")
    spans: dict[str, Mapping[str, tuple[int | None, int | None]]] = {
        "luck": summary.bootstrap.intervals if summary.bootstrap else {},
        "range": (summary.firmness and summary.firmness.ranges) or {},
    }
    own = output.column(summary.records, "place")
    return [
        {
            "name": name,
            "place": place,
            "shown": shown,
            "mark": marks.get(name),
            "seat": seats.get(name),
            "bars": [
                (kind, *(end or place for end in ends[name])) for kind, ends in spans.items() if name in ends
            ],
        }
        for name, place, shown in zip(summary.ranking, own, tiers.shown_places(own), strict=True)
    ]


def _first_places(found: output.Bootstrap | None) -> list[tuple[str, float]]:
    shares = sorted(found.first.items(), key=lambda pair: -pair[1]) if found else []
    return [(name, share) for name, share in shares[:_CONTENDERS] if share]


def _verdict(result: Solved, summary: output.SolveOutput, teller: Teller) -> list[str]:
    """A headline, and then the figures."""
    upper, lower = exact(summary.upper_bound), exact(summary.lower_bound)
    given = with_ties(result.prices) + given_pairs(len(summary.required))
    headline = (
        f"This ranking is proven optimal{given}."
        if result.optimal
        else f"This is the best ranking found, with a gap{given}."
    )
    none = f"no ranking {'that keeps them ' * bool(summary.required)}"
    figures = f"Its upsets weigh {upper}, and {none}has less than {lower}."
    if summary.costs:
        figures = f"It costs {upper}: {tiers.cost_words(summary.costs)}, and {none}costs less than {lower}."
    if teller.origin.placed:
        headline = (
            f"This ranking is {'optimal' if result.optimal else 'the best found'} for a reweighted "
            f"instance{given}."
        )
        figures = f"With the added arcs it costs {upper}, and none costs less than {lower}."
    if audited := outline(result).audited:
        theirs = "ranking costs" if result.prices else "ranking's weigh"
        figures += f" The audited {theirs} {teller.amount(audited.cost)}. That ranking was not compared with a table."
    return [headline, figures]


def _slope(result: Solved) -> list[dict[str, Any]]:
    """A row for each place: who has it in the audited ranking, and from where the best one's name comes."""
    certificate = outline(result)
    if not (audited := certificate.audited):
        return []
    row, was, now = places(audited.ranking), places(audited.order), places(certificate.order)
    shown = tiers.shown_places([at + 1 for at in sorted(was)])
    return [
        {
            "name": certificate.instance.vertices[theirs],
            "shown": place,
            "source": row[v],
            "rise": was[v] - now[v],
        }
        for theirs, place, v in zip(audited.ranking[:_DRAWN], shown, certificate.ranking, strict=False)
    ]


def audit_page(found: Judged) -> str:
    return as_page(page_values(found.result, audits.summarise_audit(found, None), proof=proof_of(found)))


def page(result: Solved, tie_break: bool = True) -> str:
    return as_page(page_values(result, tie_break=tie_break))


def as_page(values: Mapping[str, Any]) -> str:
    return render("page.html", "page.js", values)


def page_values(
    result: Solved,
    audit: output.AuditOutput | None = None,
    tie_break: bool = True,
    proof: Solved | None = None,
) -> dict[str, Any]:
    """`tie_break` says that this run chose the ranking, and did not find it in a certificate."""
    summary, teller = summarise_result(result, None, _OVERRULED), Teller(outline(result))
    words = teller.words = words_for(result.instance.reading)
    compared = audit if audit and not audit.seats else None
    download_name, download = as_download(outline(proof or result))
    both_ways, overruled = majorities.go_both_ways(summary, words), len(result.majorities.overruled)
    assert summary.majorities
    return {
        "summary": summary,
        "words": words,
        "verdict": audits.verdict(audit, words) if audit else _verdict(result, summary, teller),
        "seats": committees.seats_words(summary.seats, words) if summary.seats else [],
        "measure": audits.measure(summary.prices, words),
        "cost_rows": tiers.cost_rows(summary.costs, summary.prices)
        if summary.costs and summary.prices
        else [],
        "warnings": [*summary.input.warnings, *(audit.warnings if audit else ())],
        "audit": audit,
        "compared": compared,
        "reading": reading_lines(result.instance) if result.instance.reading.weights else [],
        "rows": _rows(summary, audit, words),
        "figures": [*standings.firmness_columns(summary), *standings.record_columns(summary.records, words)],
        "ranged": bool(result.ranges),
        "sampled": bool(summary.bootstrap and summary.bootstrap.samples),
        "tie_break": audit.best.tie_break if audit else tie_break and summary.tie_break,
        "cautions": [*answers.cautions(summary), *majorities.other_leader_words(summary)],
        "overruled_title": majorities.overruled_title(summary.majorities, overruled, words)
        if both_ways
        else "",
        "overruled": majorities.overruled_rows(summary, words) if both_ways else [],
        "agreement": majorities.cost_words(summary, result.instance, words),
        "condorcet": majorities.condorcet_words(summary, words),
        "methods": standings.comparison(summary, words) if summary.methods else [],
        "method_notes": majorities.method_notes(summary) if summary.methods else [],
        "lead": answers.lead_words(summary.lead, words, bool(summary.groups)) if summary.lead else [],
        "bootstrap": answers.bootstrap_words(summary.bootstrap, bool(summary.few_results))
        if summary.bootstrap
        else [],
        "first_places": _first_places(summary.bootstrap),
        "scale": audits.scale(compared, words) if compared else [],
        "outside": audits.outside_words(compared) if compared and compared.outside is not None else "",
        "moves": [(move, audits.results_behind(move, words)) for move in compared.moves] if compared else [],
        "slope": _slope(result) if compared or not audit else [],
        "matrix": matrix_of(result, _DRAWN),
        "upsets": _upsets(result, teller),
        "upset_count": overruled,
        "derivation": [] if audit else teller.derivation(),
        "remainder": teller.remainder(),
        "download": download,
        "download_name": download_name,
        "drawn": _DRAWN,
    }
