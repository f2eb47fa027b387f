"""The self-contained HTML page. All of it but the choosing of an upset works without scripts."""

from __future__ import annotations

import base64
import hashlib
from collections import Counter
from importlib import resources
from itertools import pairwise
from pathlib import Path
from typing import Any

import jinja2

from certsolve.api.result import Result, upset_arcs
from certsolve.model import json_output as output
from certsolve.model.certificate import Certificate, Leaf, given_pairs
from certsolve.model.prices import with_ties
from certsolve.model.stored import outline, tally_of
from certsolve.model.writing import pieces
from certsolve.report import answers, audits, tiers
from certsolve.report.explanation import Teller
from certsolve.report.plain import reading_lines
from certsolve.report.summaries import summarise_result
from certsolve.util.files import write_atomically
from certsolve.util.orders import places
from certsolve.util.text import exact, in_units, printable

_DRAWN = 400
"""Only so many names are drawn in the matrix and the chart."""
_PLAIN_BYTES, _PACKED_BYTES = 2**20, 2**25
_UPSETS, _CYCLES, _CONTENDERS = 2_000, 12, 6


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath("assets").joinpath(name).read_text(encoding="utf-8")


def _matrix(result: Result) -> dict[str, Any]:
    """Cells by (row, column) in rank order. Of two opposite arcs, the lighter is drawn as the smaller."""
    place, weight = places(outline(result).ranking), {(u, v): w for u, v, w in result.instance.arcs}
    size, first = min(_DRAWN, len(place)), places(outline(result).order)
    paths, numbers = {kind: list[str]() for kind in ("win", "upset", "tied")}, []
    shared = Counter(at for v, at in enumerate(first) if place[v] < size) if result.prices else {}
    for (u, v), w in weight.items():
        row, column = place[u], place[v]
        if w and row < size > column:
            kind, small = "upset" if row >= column else "win", size > 40 and w < weight.get((v, u), 0)
            kind = "tied" if result.prices and first[u] == first[v] else kind
            paths[kind].append(
                f"M{column}.35 {row}.35h.3v.3h-.3z" if small else f"M{column}.05 {row}.05h.9v.9h-.9z"
            )
            if size <= 40 and len(amount := exact(in_units(w, result.instance.scale))) <= 3:
                numbers.append((column, row, amount, kind))
    return {
        "size": size,
        "cell": 24 if size <= 40 else 12,
        "numbers": numbers,
        "tiers": "".join(f"M{at} {at}h{count}v{count}h-{count}z" for at, count in sorted(shared.items())),
        **{k: "".join(p) for k, p in paths.items()},
    }


def _upsets(result: Result, teller: Teller) -> list[dict[str, Any]]:
    """The heaviest upsets, each with some of the cycles through it. Cases have no cycles that hold for all."""
    certificate, place = outline(result), places(outline(result).ranking)
    backward = sorted(sorted(upset_arcs(result)), key=lambda arc: -arc[2])
    through: dict[tuple[int, int], list[tuple[int, int, list[int]]]] = {
        arc[:2]: [] for arc in backward[:_UPSETS]
    }
    leaves = [step for part in certificate.remainder if isinstance(step := tally_of(part).first, Leaf)]
    for packing, denominator in [(certificate.packing, 1), *((leaf, leaf.denominator) for leaf in leaves)]:
        for cycle, times in zip(packing.cycles, packing.multiplicities, strict=True):
            for pair in through.keys() & pairwise([*cycle, cycle[0]]):
                through[pair].append((times, denominator, cycle))
    return [
        {
            "label": printable(
                f"{teller.names[u]} beat {teller.names[v]} ({exact(in_units(w, result.instance.scale))})"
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
        for u, v, w in backward[:_UPSETS]
    ]


def _rows(
    summary: output.SolveOutput, result: Result, audit: output.AuditOutput | None
) -> list[dict[str, Any]]:
    """What the ranking's table says of each name. A bar is two places, and ends at the name's own where it is open."""
    marks, found = answers.marks(summary), summary.bootstrap
    marks |= {
        one.name: f"published {answers.span(*one.published)}" for one in (audit and audit.outside) or ()
    }
    rows = []
    shown = tiers.shown_places(output.column(summary.records, "place"))
    for record, label, place in zip(summary.records, result.ranking, shown, strict=True):
        row = {
            **vars(record),
            "shown": place,
            "mark": marks.get(record.name),
            "bars": [],
            "interval": "",
            "first": "",
        }
        if found and record.name in found.intervals:
            row["interval"] = answers.span(*found.intervals[record.name])
            row["first"] = answers.percent(found.first[record.name])
            row["bars"].append(("luck", *found.intervals[record.name]))
        if result.ranges:
            row["range"] = answers.span(*result.ranges[label])
            row["bars"].append(("range", *(end or record.place for end in result.ranges[label])))
        rows.append(row)
    return rows


def _first_places(found: output.Bootstrap | None) -> list[tuple[str, float]]:
    shares = sorted(found.first.items(), key=lambda pair: -pair[1]) if found else []
    return [(name, share) for name, share in shares[:_CONTENDERS] if share]


def _download(certificate: Certificate) -> tuple[str, str]:
    """A file's name, and its content in base 64, which is empty if the page could not hold it."""
    for name, limit in (("certificate.json", _PLAIN_BYTES), ("certificate.json.gz", _PACKED_BYTES)):
        data = bytearray()
        for piece in pieces(certificate, name):
            data += piece
            if len(data) > limit:
                break
        else:
            return name, base64.b64encode(data).decode()
    return "certificate.json", ""


def write_page(
    path: str, result: Result, audit: output.AuditOutput | None = None, tie_break: bool = True
) -> None:
    """`tie_break` says that this run chose the ranking, and did not find it in a certificate."""
    summary, teller = summarise_result(result, None, 0), Teller(outline(result))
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
    audited = outline(result).audited
    if audit:
        headline, figures = audits.verdict(audit)
    elif audited:
        theirs = "ranking costs" if result.prices else "ranking's weigh"
        figures += (
            f" The audited {theirs} {teller.amount(audited.cost)}. "
            "That ranking was not compared with a table."
        )
    was = places(audited.ranking) if audited else []
    download_name, download = _download(outline(result))
    script = _asset("page.js")
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters.update(
        exact=exact, text=printable, behind=audits.results_behind, percent=answers.percent
    )
    environment.globals.update(span=answers.span, drawn=_DRAWN)
    html = environment.from_string(_asset("page.html")).render(
        headline=headline,
        figures=figures,
        measure=audits.measure(summary.prices),
        cost_rows=tiers.cost_rows(summary.costs, summary.prices) if summary.costs and summary.prices else [],
        summary=summary,
        audit=audit,
        reading=reading_lines(result.instance) if result.instance.reading.weights else [],
        rows=_rows(summary, result, audit),
        ranged=bool(result.ranges),
        sampled=bool(summary.bootstrap and summary.bootstrap.samples),
        tie_break=audit.best.tie_break if audit else tie_break and summary.tie_break,
        cautions=answers.cautions(summary),
        lead=answers.lead_words(summary.lead, bool(summary.groups)) if summary.lead else [],
        bootstrap=answers.bootstrap_words(summary.bootstrap, bool(summary.few_results))
        if summary.bootstrap
        else [],
        first_places=_first_places(summary.bootstrap),
        scale=audits.scale(audit) if audit else [],
        outside=audits.outside_words(audit) if audit and audit.outside is not None else "",
        published=[was[v] for v in outline(result).ranking[:_DRAWN]] if audited else [],
        published_places=tiers.shown_places([at + 1 for at in sorted(places(audited.order))])
        if audited
        else [],
        published_names=[teller.names[v] for v in audited.ranking[:_DRAWN]] if audited else [],
        matrix=_matrix(result),
        upsets=_upsets(result, teller),
        upset_count=len(result.upsets),
        derivation=[] if audit else teller.derivation(),
        remainder=teller.remainder(),
        download=download,
        download_name=download_name,
        style=_asset("page.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    write_atomically(Path(path), html.encode())
