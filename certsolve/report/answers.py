"""In words: how far a ranking can be relied on. The terminal and the page share them."""

from __future__ import annotations

from fractions import Fraction

from certsolve.model import json_output as output
from certsolve.report.layout import table
from certsolve.report.words import Words
from certsolve.util.text import counted, exact, listed, printable

_FEW_SAMPLES = 100


def span(best: int | None, worst: int | None) -> str:
    if best == worst:
        return str(best or "open")
    return f"{best or 'open'} to {worst or 'open'}"


def percent(share: float) -> str:
    """
    >>> [percent(share) for share in (0, 0.001, 0.456, 0.999, 1)]
    ['0%', '<1%', '46%', '>99%', '100%']
    """
    return "<1%" if 0 < share < 0.01 else ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def marks(summary: output.SolveOutput) -> dict[str, str]:
    return dict.fromkeys(summary.few_results, "few results") | dict.fromkeys(summary.no_results, "no results")


def places_of(summary: output.SolveOutput, names: list[str]) -> dict[str, int]:
    wanted = set(names)
    placed = zip(summary.ranking, output.column(summary.records, "place"), strict=True)
    return {name: place for name, place in placed if name in wanted}


def cautions(summary: output.SolveOutput) -> list[str]:
    """About the places that rest on little or nothing."""
    found = []
    if summary.few_results:
        place = places_of(summary, summary.few_results)
        names = listed([f"{name} (#{place[name]})" for name in summary.few_results], 4)
        rests = "A top place rests" if len(summary.few_results) == 1 else "Top places rest"
        found.append(
            f"{rests} on very few results: {names}. --min-games N leaves out names with fewer than N."
        )
    if summary.no_results:
        have, their = (
            ("has", "its place means") if len(summary.no_results) == 1 else ("have", "their places mean")
        )
        count = counted(len(summary.no_results), "name")
        found.append(f"{count} {have} no results, so {their} nothing: {listed(summary.no_results, 4)}.")
    return found


def lead_words(lead: output.Lead, words: Words, others_unlinked: bool = False) -> list[str]:
    if lead.at_least is None or lead.at_most is None:
        nobody = f"{lead.leader} is first, and no name that results link to it may be, so there is no margin."
        return [nobody if lead.leader is not None else "There is nobody to lead."]
    low, high = exact(lead.at_least), exact(lead.at_most)
    if lead.open:
        found = [
            f"The lead of {lead.leader} is left open: its margin is from {low} to {high}. "
            f"The closest challenger found is {lead.challenger}."
        ]
    elif lead.margin:
        found = [
            f"{lead.leader} leads by a margin of {high}: a ranking with another name first costs at least "
            f"{high} more. The challenger is {lead.challenger}."
        ]
    else:
        found = [
            f"First place is shared: the margin of {lead.leader} is 0. "
            f"Each of these {len(lead.contenders):,} is first in some optimal ranking: {', '.join(lead.contenders)}."
        ]
        if lead.undecided:
            found.append(
                f"Time ran out for {counted(len(lead.undecided), 'more name')}: {listed(lead.undecided)}."
            )
    if lead.at_least:
        found.append(
            f"So reversing {words.results} that weigh less than {exact(Fraction(lead.at_least, 2))} in all, "
            f"half {'the least margin' if lead.open else 'the margin'}, cannot change who is first."
        )
    if others_unlinked:
        found.append(f"Names that no {words.results} link to the leader do not count.")
    return found


def bootstrap_words(found: output.Bootstrap, few_results: bool) -> list[str]:
    if not found.samples:
        return ["The bootstrap has no samples: it was stopped, or the time limit left none."]
    words = [
        f"Bootstrap: {counted(found.samples, 'sample')} of the {found.resampled}, with seed {found.seed}. "
        "This is statistics, not proof."
    ]
    if found.samples < found.asked:
        words.append(f"It was stopped, or the time ran out, before the {found.asked:,} that were asked for.")
    if found.unproven:
        words.append(
            f"In {found.unproven:,} of them, the ranking is only the best found within a fixed effort."
        )
    if found.samples < _FEW_SAMPLES:
        words.append("With so few samples, the intervals are too narrow.")
    if few_results:
        words.append(
            "Ties in a sample are broken at random, so names with few results land anywhere, even first."
        )
    return words


def firmness_lines(firm: output.Firmness, asked_unique: bool) -> list[str]:
    lines = []
    if firm.ranges is not None:
        rows = [[name, span(*ends)] for name, ends in firm.ranges.items()]
        lines += ["", "Places over all optimal rankings:", *(table(rows, "<<") if rows else [])]
    if firm.unique is not None:
        unique = "This is the only optimal ranking."
        lines += ["", unique if firm.unique else "It is not unique: other rankings are optimal too."]
    elif asked_unique:
        lines += ["", "Whether it is unique is left open."]
    if firm.rankings is not None:
        count = counted(len(firm.rankings), "optimal ranking")
        lines += ["", f"All {count}:" if firm.complete else f"{count}, and there may be more:"]
        lines += [printable(f"  {' > '.join(ranking)}") for ranking in firm.rankings]
    for question in firm.what_if:
        extra = exact(question.at_most)
        if question.at_least != question.at_most:
            extra = f"between {exact(question.at_least)} and {extra}"
        lines += ["", printable(f"Requiring {question.requirement} would cost {extra} more.")]
    return lines


def answer_lines(summary: output.SolveOutput, asked_unique: bool, words: Words) -> list[str]:
    lines = firmness_lines(summary.firmness, asked_unique) if summary.firmness else []
    if summary.lead:
        lines += ["", *map(printable, lead_words(summary.lead, words, bool(summary.groups)))]
    if found := summary.bootstrap:
        rows = [[name, span(*ends), percent(found.first[name])] for name, ends in found.intervals.items()]
        lines += ["", *bootstrap_words(found, bool(summary.few_results))]
        lines += table([["name", "95% of places", "first"], *rows], "<<>") if rows else []
    return lines + [line for cause in summary.failures for line in ("", printable(f"Note: {cause}."))]
