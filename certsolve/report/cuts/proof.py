"""A certificate of cuts in words, and in the graph's own names."""

from __future__ import annotations

from collections.abc import Sequence

from certsolve.certificates import cutting
from certsolve.certificates.cutting import Graph
from certsolve.certificates.derived import origin_of
from certsolve.model import json_output as output
from certsolve.model.certificate import Certificate, Part
from certsolve.model.stored import tally_of
from certsolve.report.cuts.text import as_cycle, kept_words, named, verdict
from certsolve.util.text import counted, exact, in_units, listed, printable

_SHOWN = 6


def summarise_claim(certificate: Certificate) -> output.CutClaim | None:
    if (graph := cutting.graph_of(certificate)) is None:
        return None
    return output.CutClaim(
        vertices=graph.vertices,
        among=len(graph.names if graph.vertices else graph.arcs),
        cut=named(graph, cutting.cuts_in(certificate, graph)),
        kept=named(graph, graph.kept),
    )


def claim_words(claim: output.CutClaim) -> list[str]:
    """The first ends the verdict's first line."""
    noun, verb = ("name", "removes") if claim.vertices else ("dependency", "cuts")
    cuts = listed([" -> ".join(ends) for ends in claim.cut], _SHOWN) or "there is no cycle"
    given = f", given {counted(len(claim.kept), f'kept {noun}')}" * bool(claim.kept)
    return [
        f", for the fewest {'names to remove' if claim.vertices else 'cuts'}{given}",
        f"It {verb} {len(claim.cut):,} of {counted(claim.among, noun)}: {cuts}.",
        *kept_words(claim.kept, claim.vertices),
    ]


def _names(graph: Graph, vertices: Sequence[int]) -> list[str]:
    return [graph.names[v] for v in (dict.fromkeys(v // 2 for v in vertices) if graph.vertices else vertices)]


def _part_words(graph: Graph, part: Part) -> str:
    tally, names = tally_of(part), _names(graph, part.vertices)
    among = f"Among {counted(len(names), 'name')} ({listed(names, 3)})"
    proves = exact(in_units(tally.proves, graph.scale))
    if tally.leaves > 1:
        return (
            f"{among}, the proof goes by {tally.leaves:,} cases, which cover every way to break the cycles. In each, "
            f"cycles force at least {proves} more. This part is for the checker, not for reading."
        )
    return f"{among}, {counted(tally.cycles, 'cycle')} are taken in fractions, which force at least {proves} more."


def explanation(certificate: Certificate, graph: Graph, most: int | None, option: str) -> str:
    cuts, packing = named(graph, cutting.cuts_in(certificate, graph)), certificate.packing
    lower, upper = (
        in_units(bound, graph.scale) for bound in (certificate.lower_bound, certificate.upper_bound)
    )
    noun = "name" if graph.vertices else "dependency"

    def some(lines: list[str]) -> list[str]:
        more = (
            [f"… and {len(lines) - most:,} more, which {option} lists."] if most and len(lines) > most else []
        )
        return [f"  {line}" for line in [*lines[:most], *more]]

    headline, *quality = verdict(graph, len(cuts), lower, upper)
    lines = [headline, *some([" -> ".join(ends) for ends in cuts])]
    lines += [f"By its metadata, the input was {step}." for step in origin_of(certificate).steps]
    if graph.kept:
        lines += [
            "These are kept, and may not go:",
            *some([" -> ".join(ends) for ends in named(graph, graph.kept)]),
        ]
    if packing.cycles:
        amounts = (in_units(times, graph.scale) for times in packing.multiplicities)
        cycles = [
            as_cycle(_names(graph, cycle)) + f"  (weight {exact(amount)})" * (amount != 1)
            for cycle, amount in zip(packing.cycles, amounts, strict=True)
        ]
        size = exact(in_units(sum(packing.multiplicities), graph.scale))
        lines += ["", f"Each of these cycles must lose a {noun}:", *some(cycles)]
        lines.append(f"No {noun} that may go is used beyond its weight, so they force at least {size}.")
    lines += [line for part in certificate.remainder for line in ("", _part_words(graph, part))]
    lines += ["", f"So at least {exact(lower)} must go. {quality[0]}"] if quality else []
    return "\n".join(map(printable, lines))
