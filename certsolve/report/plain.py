"""The text that `solve` and `inspect` print."""

from __future__ import annotations

import heapq
from collections.abc import Mapping, Sequence
from itertools import repeat

from certsolve.answers.solved import Solved
from certsolve.model import json_output as output
from certsolve.model.certificate import given_pairs
from certsolve.model.instance import Instance
from certsolve.model.prices import with_ties
from certsolve.readers.options import as_flags
from certsolve.report import answers, committees, majorities, standings, tiers
from certsolve.report.layout import table, table_of_columns
from certsolve.report.standings import Column
from certsolve.report.summaries import summarise_result
from certsolve.report.words import Words, words_for
from certsolve.util.text import Exact, counted, exact, in_units, listed, printable

_UPSETS_SHOWN = 10
_NAMES_INSPECTED = 30
_REQUIRED_SHOWN = 100
WHY_A_GAP = {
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
    if len(required) > _REQUIRED_SHOWN:
        some = ", ".join(f"{u} > {v}" for u, v in required[:3])
        return [
            printable(
                f"Only rankings that keep {len(required):,} pairs count, such as {some}. --json lists them."
            )
        ]
    return [printable(f"Only rankings with {', '.join(f'{u} > {v}' for u, v in required)} count.")]


def claim(lower: Exact, upper: Exact, required: int, prices: output.Prices | None) -> str:
    verdict = "proven optimal" if lower == upper else f"a gap of {exact(upper - lower)} is left"
    terms = with_ties(tiers.prices_in(prices)) + given_pairs(required)
    return f"Cost {exact(upper)}, lower bound {exact(lower)}: {verdict}{terms}."


def _ranking_lines(
    records: Sequence[output.Record], words: Words, more: Sequence[Column] = (), marks: Mapping[str, str] = {}
) -> list[str]:
    names, shown = output.column(records, "name"), tiers.shown_places(output.column(records, "place"))
    columns = [
        Column("#", shown),
        Column(words.name, names, True),
        *standings.record_columns(records, words),
        *more,
    ]
    return _table([*columns, Column("", [*map(marks.get, names, repeat(""))], True)])


def _table(columns: Sequence[Column]) -> list[str]:
    """Where a place is shared, the others of its column keep their digits in line with it."""
    has_foot, cells = any(column.foot for column in columns), []
    for title, own, is_text, foot in columns:
        if not is_text and "=" in "".join(own):
            own, foot = [cell if cell.endswith("=") else f"{cell} " for cell in own], f"{foot} "
        cells.append([title, *own, *[foot] * has_foot])
    return table_of_columns(cells, "".join("<" if column.is_text else ">" for column in columns))


def _upset_lines(result: Solved, summary: output.SolveOutput, words: Words) -> list[str]:
    rows, count = majorities.overruled_rows(summary, words), len(result.majorities.overruled)
    if summary.majorities and majorities.go_both_ways(summary, words):
        title = majorities.overruled_title(summary.majorities, count, words)
    else:
        which = "Upsets" if count == len(rows) else f"The heaviest {len(rows)} of {count:,} upsets"
        title = f"{which}, with their weights:" if count else "No upsets."
    said = [
        *majorities.cost_words(summary, result.instance, words),
        *majorities.condorcet_words(summary, words),
    ]
    return [title, *(table(rows, "<<<>") if rows else []), *map(printable, said)]


def seats_lines(seats: output.Seats | None, words: Words) -> list[str]:
    headline, *more = committees.seats_words(seats, words) if seats else [""]
    return ["", *map(printable, [headline, *(f"  {line}" for line in more)])] if seats else []


def _method_lines(summary: output.SolveOutput, words: Words) -> list[str]:
    if not summary.methods:
        return []
    rows = _table(standings.comparison(summary, words))
    return ["", "Places by other methods:", *rows, *majorities.method_notes(summary)]


def _engine_lines(components: Sequence[output.ComponentSummary]) -> list[str]:
    lines, (engines, all_sizes) = [], (output.column(components, name) for name in ("engine", "size"))
    for engine in sorted(set(engines)):
        sizes = [f"{size:,}" for size, own in zip(all_sizes, engines, strict=True) if own == engine]
        lines.append(
            f"Engine: {engine}, for {counted(len(sizes), 'strong component')} of {listed(sizes)} names."
        )
    return lines


def solve_text(
    result: Solved, certificate_file: str | None, firmness: output.Firmness | None, asked_unique: bool
) -> str:
    summary = summarise_result(result, certificate_file, _UPSETS_SHOWN, firmness)
    words = words_for(result.instance.reading)
    lines = [printable(summary.title), ""] if summary.title else []
    lines += [*reading_lines(result.instance), *seats_lines(summary.seats, words), ""]
    lines += _ranking_lines(
        summary.records, words, standings.seat_columns(summary, words), answers.marks(summary)
    )
    lines += ["", *_upset_lines(result, summary, words), ""]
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
        lines.append(WHY_A_GAP[summary.stopped])
    if summary.tie_break and len(summary.ranking) > 1:
        lines.append(summary.tie_break)
    lines += map(printable, majorities.other_leader_words(summary))
    if summary.groups:
        groups = listed(
            [f"({listed(group, 3)})" if i < 4 else "" for i, group in enumerate(summary.groups)], 4
        )
        link = words.result if summary.prices else words.win
        note = (
            f"Note: no {link} links these {len(summary.groups):,} groups, so nothing orders them: {groups}."
        )
        lines.append(printable(note))
    lines += [printable(f"Note: {caution}") for caution in answers.cautions(summary)]
    if certificate_file:
        lines.append(f"Certificate: {printable(certificate_file)}")
    lines += [*_method_lines(summary, words), *answers.answer_lines(summary, asked_unique, words)]
    if summary.seats and summary.seats.tied:  # the last line is the one that a terminal leaves in view
        lines += [
            "",
            printable(f"{committees.tie_words(summary.seats, words)[:-1]}: {listed(summary.seats.tied)}."),
        ]
    return "\n".join(lines)


def inspect_text(instance: Instance, summary: output.InspectOutput) -> str:
    facts = {"encoding": summary.encoding, "separator": summary.separator, "SHA-256": summary.sha256}
    facts["the same as"] = as_flags(summary.explicit_options)
    lines = reading_lines(instance) + [
        printable(f"  {fact}: {value}") for fact, value in facts.items() if value
    ]
    shown, names, words = summary.records[:_NAMES_INSPECTED], instance.vertices, words_for(instance.reading)
    lines += [
        "",
        f"The {len(shown)} of {counted(len(names), 'name')} that won the most:",
        *_ranking_lines(shown, words),
    ]
    heaviest = heapq.nlargest(5, instance.arcs, key=lambda arc: arc[2])
    if rows := [[names[u], words.beat, names[v], exact(in_units(w, instance.scale))] for u, v, w in heaviest]:
        lines += ["", f"The heaviest {len(rows)} of {counted(summary.arcs, 'arc')}:", *table(rows, "<<<>")]
    return "\n".join(lines)
