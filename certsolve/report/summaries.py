"""Results as the output models, from which both the text and the JSON are written."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from certsolve.api.findings import Bootstrap, Lead
from certsolve.api.questions import Answers
from certsolve.api.result import Result, upset_arcs
from certsolve.model import json_output as output
from certsolve.model.certificate import Certificate, Leaf
from certsolve.model.instance import Instance
from certsolve.util.text import counted, exact, in_units

TIE_BREAK = (
    "Among rankings of this cost, one close to the Bradley–Terry order is shown. "
    "That is a tie-break, and no part of the proof."
)


def summarise_input(instance: Instance) -> output.InputSummary:
    reading = instance.reading
    return output.InputSummary(
        file=reading.file,
        sha256=reading.sha256,
        layout=reading.layout,
        encoding=reading.encoding,
        separator=reading.separator,
        columns=reading.columns,
        weights=reading.weights,
        rows_used=reading.used,
        rows_drawn=reading.drawn,
        rows_skipped=reading.skipped,
        vertices=len(instance.vertices),
        arcs=len(instance.arcs),
        total_weight=instance.total_weight,
        warnings=reading.warnings,
        warning_codes=reading.warning_codes,
        layout_code=reading.layout_code,
        explicit_options=reading.explicit,
        notes=reading.notes,
        example=reading.example,
    )


def summarise_proof(certificate: Certificate) -> output.ProofSummary:
    scale, plain = certificate.instance.scale, certificate.packing
    trees = [[step for step in part.steps if isinstance(step, Leaf)] for part in certificate.remainder]
    cases = sum(len(leaves) for leaves in trees if len(leaves) > 1)
    in_leaves = sum(len(leaf.cycles) for leaves in trees for leaf in leaves)
    size = sum(plain.multiplicities)
    sentences = []
    if size and scale == 1:
        each = "which forces" if size == 1 else "each of which forces"
        sentences.append(f"{counted(size, 'cycle')} of results, {each} an upset")
    elif size:
        force = "forces" if len(plain.cycles) == 1 else "together force"
        cycles = counted(len(plain.cycles), "cycle")
        sentences.append(f"{cycles} of results, which {force} upsets weighing {exact(in_units(size, scale))}")
    if trees:
        rest = exact(in_units(certificate.lower_bound - size, scale)) + (" more" if size else "")
        if cases:
            sentences.append(
                f"{cases:,} cases that cover every ranking, in each of which cycles force {rest}"
            )
        else:
            sentences.append(f"{counted(in_leaves, 'cycle')} taken in fractions, which force {rest}")
    nothing = "none is needed, as no ranking costs less than 0" if not certificate.upper_bound else "none"
    summary = "; and ".join(sentences) or nothing
    return output.ProofSummary(
        kind=certificate.kind, cycles=len(plain.cycles) + in_leaves, cases=cases, summary=summary
    )


def _records(instance: Instance, ranking: list[int]) -> list[output.Record]:
    (won, lost, drawn), scale = instance.totals, instance.scale
    return [
        output.Record(
            place=place,
            name=instance.vertices[v],
            won=in_units(won[v], scale),
            drawn=drawn[v],
            lost=in_units(lost[v], scale),
        )
        for place, v in enumerate(ranking, 1)
    ]


def summarise_inspection(instance: Instance) -> output.InspectOutput:
    won = instance.totals[0]
    records = _records(instance, sorted(range(len(won)), key=lambda v: -won[v]))
    return output.InspectOutput(
        **vars(summarise_input(instance)), options=instance.reading.options, records=records
    )


def summarise_lead(lead: Lead, name: Mapping[Hashable, str]) -> output.Lead:
    leader, challenger = (None if one is None else name[one] for one in (lead.leader, lead.challenger))
    figures = {key: getattr(lead, key) for key in ("margin", "open", "at_least", "at_most")}
    return output.Lead(leader=leader, challenger=challenger, **figures)


def _bootstrap(found: Bootstrap, name: Mapping[Hashable, str]) -> output.Bootstrap:
    named = {key: {name[v]: x for v, x in getattr(found, key).items()} for key in ("intervals", "first")}
    figures: dict[str, Any] = vars(found) | named
    return output.Bootstrap(**figures)


def summarise_firmness(answers: Answers) -> output.Firmness:
    """For the command line, where each name is its own label."""
    listing, ranges = answers.listing, answers.result.ranges
    return output.Firmness(
        unique=answers.unique,
        ranges=None if ranges is None else {str(name): ends for name, ends in ranges.items()},
        rankings=[[*map(str, ranking)] for ranking in listing.rankings] if listing else None,
        complete=listing.complete if listing else None,
        what_if=[
            output.WhatIf(requirement=text, at_least=low, at_most=high)
            for text, (low, high) in answers.what_if.items()
        ],
    )


def summarise_result(
    result: Result,
    certificate_file: str | None,
    most_upsets: int | None = None,
    firmness: output.Firmness | None = None,
    tie_break: str | None = TIE_BREAK,
) -> output.SolveOutput:
    instance, certificate = result.instance, result.certificate
    names = instance.vertices
    name = dict(zip(instance.labels, names, strict=True))
    return output.SolveOutput(
        optimal=result.optimal,
        upper_bound=result.upper_bound,
        lower_bound=result.lower_bound,
        stopped=result.stopped,
        ranking=[instance.vertices[v] for v in certificate.ranking],
        records=_records(instance, certificate.ranking),
        upsets=[
            output.Upset(winner=names[u], loser=names[v], weight=in_units(w, instance.scale))
            for u, v, w in upset_arcs(result)[:most_upsets]
        ],
        required=certificate.required_names(),
        groups=[[name[v] for v in group] for group in result.groups] if len(result.groups) > 1 else [],
        proof=summarise_proof(certificate),
        components=[output.ComponentSummary(**component._asdict()) for component in result.components],
        input=summarise_input(instance),
        certificate_file=certificate_file,
        firmness=firmness,
        seconds=round(result.seconds, 3),
        tie_break=tie_break,
        no_results=[name[v] for v in result.no_results],
        few_results=[name[v] for v in result.few_results],
        lead=summarise_lead(result.lead, name) if result.lead else None,
        bootstrap=_bootstrap(result.bootstrap, name) if result.bootstrap else None,
    )
