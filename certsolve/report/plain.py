"""The text that `solve`, `inspect` and `batch` print."""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import TYPE_CHECKING

from certsolve.api.result import Result
from certsolve.model import json_output as output
from certsolve.model.certificate import given_pairs
from certsolve.model.instance import Instance
from certsolve.model.prices import with_ties
from certsolve.model.stored import outline
from certsolve.readers.options import as_flags
from certsolve.report import answers, tiers
from certsolve.report.layout import table, table_of_columns
from certsolve.report.summaries import summarise_result
from certsolve.util.orders import places
from certsolve.util.text import Exact, counted, exact, in_units, listed, printable

if TYPE_CHECKING:
    from certsolve.api.batch import Batch

_UPSETS_SHOWN = 10
_NAMES_INSPECTED = 30
_WHY_A_GAP = {
    "time limit": "The time ran out. A longer --time-limit may close the gap, and --resume CERT carries on.",
    "interrupted": "The search was interrupted.",
    "no plain packing": "No plain packing was found that closes the gap. Try without --proof packing.",
    "proof too large": "The tree of cases reached its limit, past which it would not fit in memory.",
    "disk full": "The disk for temporary files has no room for a larger proof. TMPDIR can name another.",
    "unknown": "The search ended early, and met no limit. The bounds hold, but that is a bug: please report it.",
}


def reading_lines(instance: Instance) -> list[str]:
    """How the input was understood."""
    reading = instance.reading
    lines = [
        f"Read {reading.file or 'the input'} as {reading.layout}: {counted(len(instance.vertices), 'name')}."
    ]
    listing = any("," in column for column in reading.columns.values())
    if reading.columns and not listing:
        lines.append(
            "  columns: " + ", ".join(f"{role}={column}" for role, column in reading.columns.items())
        )
    lines += [f"  {role}: {column}" for role, column in reading.columns.items() if listing]
    lines += [f"  {text}" for text in (*reading.notes, reading.example) if text]
    skipped = ", ".join(f"{count:,} {reason}" for reason, count in reading.skipped.items())
    lines.append(
        f"  {counted(reading.used, reading.row)} used, {reading.drawn:,} drawn, "
        f"{sum(reading.skipped.values()):,} skipped{f' ({skipped})' if skipped else ''}"
    )
    lines.append(f"  weights: {reading.weights}, {exact(instance.total_weight)} in all")
    return [printable(line) for line in lines]


def required_lines(required: list[tuple[str, str]] | None) -> list[str]:
    if not required:
        return []
    return [printable(f"Only rankings with {', '.join(f'{u} > {v}' for u, v in required)} count.")]


def claim(lower: Exact, upper: Exact, required: int, prices: output.Prices | None) -> str:
    verdict = "proven optimal" if lower == upper else f"a gap of {exact(upper - lower)} is left"
    terms = with_ties(tiers.prices_in(prices)) + given_pairs(required)
    return f"Cost {exact(upper)}, lower bound {exact(lower)}: {verdict}{terms}."


def _ranking_lines(records: Sequence[output.Record], marks: Mapping[str, str] = {}) -> list[str]:
    names = output.column(records, "name")
    figures = ["won", "drawn", "lost"] if any(output.column(records, "drawn")) else ["won", "lost"]
    shown = tiers.shown_places(output.column(records, "place"))
    if "=" in "".join(shown):
        shown = [place if place.endswith("=") else f"{place} " for place in shown]
    columns = [["#", *shown], ["name", *names]]
    for title in figures:
        values = output.column(records, title)
        columns.append([title, *map({value: exact(value) for value in set(values)}.__getitem__, values)])
    columns.append(["", *map(marks.get, names, repeat(""))])
    return table_of_columns(columns, "><" + ">" * len(figures) + "<")


def _upset_lines(summary: output.SolveOutput, count: int) -> list[str]:
    if not count:
        return ["No upsets."]
    place = answers.places_of(summary, [name for u in summary.upsets for name in (u.winner, u.loser)])
    rows = [
        [f"{u.winner} (#{place[u.winner]})", "beat", f"{u.loser} (#{place[u.loser]})", exact(u.weight)]
        for u in summary.upsets
    ]
    title = "Upsets" if count == len(rows) else f"The heaviest {len(rows)} of {count:,} upsets"
    return [f"{title}, with their weights:", *table(rows, "<<<>")]


def _engine_lines(components: Sequence[output.ComponentSummary]) -> list[str]:
    lines, (engines, all_sizes) = [], (output.column(components, name) for name in ("engine", "size"))
    for engine in sorted(set(engines)):
        sizes = [f"{size:,}" for size, own in zip(all_sizes, engines, strict=True) if own == engine]
        lines.append(
            f"Engine: {engine}, for {counted(len(sizes), 'strong component')} of {listed(sizes)} names."
        )
    return lines


def solve_text(
    result: Result, certificate_file: str | None, firmness: output.Firmness | None, asked_unique: bool
) -> str:
    summary = summarise_result(result, certificate_file, _UPSETS_SHOWN, firmness)
    place, apart = places(outline(result).order), bool(result.prices)
    count = sum(1 for u, v, w in result.instance.arcs if w and place[u] >= place[v] + apart)
    lines = [
        *reading_lines(result.instance),
        "",
        *_ranking_lines(summary.records, answers.marks(summary)),
        "",
    ]
    lines += [*_upset_lines(summary, count), ""]
    if summary.tiers is not None and summary.costs and summary.prices:
        lines += [f"The cost of {counted(len(summary.tiers), 'tier')}:"]
        lines += [*table(tiers.cost_rows(summary.costs, summary.prices), "<><"), ""]
    lines += required_lines(summary.required)
    lines += [
        claim(summary.lower_bound, summary.upper_bound, len(summary.required), summary.prices),
        f"Proof: {summary.proof.summary}.",
    ]
    lines += _engine_lines(summary.components)
    if summary.stopped:
        lines.append(_WHY_A_GAP[summary.stopped])
    if summary.tie_break and len(summary.ranking) > 1:
        lines.append(summary.tie_break)
    if summary.groups:
        groups = listed(
            [f"({listed(group, 3)})" if i < 4 else "" for i, group in enumerate(summary.groups)], 4
        )
        link = "result" if summary.prices else "win"
        note = (
            f"Note: no {link} links these {len(summary.groups):,} groups, so nothing orders them: {groups}."
        )
        lines.append(printable(note))
    lines += [printable(f"Note: {caution}") for caution in answers.cautions(summary)]
    if certificate_file:
        lines.append(f"Certificate: {printable(certificate_file)}")
    return "\n".join(lines + answers.answer_lines(summary, asked_unique))


def inspect_text(instance: Instance, summary: output.InspectOutput) -> str:
    facts = {"encoding": summary.encoding, "separator": summary.separator, "SHA-256": summary.sha256}
    facts["the same as"] = as_flags(summary.explicit_options)
    lines = reading_lines(instance) + [
        printable(f"  {fact}: {value}") for fact, value in facts.items() if value
    ]
    shown, names = summary.records[:_NAMES_INSPECTED], instance.vertices
    lines += [
        "",
        f"The {len(shown)} of {counted(len(names), 'name')} that won the most:",
        *_ranking_lines(shown),
    ]
    heaviest = heapq.nlargest(5, instance.arcs, key=lambda arc: arc[2])
    if rows := [[names[u], "beat", names[v], exact(in_units(w, instance.scale))] for u, v, w in heaviest]:
        lines += ["", f"The heaviest {len(rows)} of {counted(summary.arcs, 'arc')}:", *table(rows, "<<<>")]
    return "\n".join(lines)


def batch_text(batch: Batch) -> str:
    statuses = Counter(item.status for item in batch.items)
    words = {
        "optimal": "proven optimal",
        "gap": "with a gap",
        "error": "with an error",
        "not started": "not started",
    }
    counts = ", ".join(f"{count:,} {words[status]}" for status, count in statuses.most_common())
    lines = [f"{counted(len(batch.items), 'ranking')}: {counts or 'nothing to do'}."]
    if reused := sum(item.reused for item in batch.items):
        lines.append(f"Skipped, as proven already: {reused:,}.")
    if statuses["gap"] or statuses["not started"]:
        lines.append(
            ("The batch was interrupted. " if batch.interrupted else "") + "Run it again to carry on."
        )
    return "\n".join([*lines, printable(f"Summary: {batch.summary}")])
