"""Results as the output models, from which both the text and the JSON are written."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from operator import attrgetter
from typing import Any

from certsolve.answers.findings import Bootstrap, Committee, Lead, Majorities, Overruled, Seats
from certsolve.answers.questions import Answers
from certsolve.answers.solved import ComponentResult, Solved, upset_arcs
from certsolve.certificates.derived import reading_of
from certsolve.model import json_output as output
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.stored import outline, tally_of
from certsolve.report import tiers
from certsolve.report.words import DEPENDENCIES, words_for
from certsolve.util.orders import places
from certsolve.util.text import Exact, counted, exact, in_units

TIE_BREAK = (
    "Among rankings of this cost, one close to the Bradley–Terry order is shown. "
    "That is a tie-break, and no part of the proof."
)


class _Same(dict[Hashable, str]):
    """The names of an instance whose labels are its names."""

    def __missing__(self, label: Hashable) -> str:
        return str(label)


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
    scale, plain = certificate.unit, certificate.packing
    trees = [tally_of(part) for part in certificate.remainder]
    cases = sum(tree.leaves for tree in trees if tree.leaves > 1)
    in_leaves = sum(tree.cycles for tree in trees)
    size = sum(plain.multiplicities)
    sentences, words = [], words_for(reading_of(certificate))
    results = words.results
    if size and scale == 1 and not certificate.prices:
        each = "which forces" if size == 1 else "each of which forces"
        sentences.append(f"{counted(size, 'cycle')} of {results}, {each} {words.loss[0]}")
    elif size:
        force = "forces" if len(plain.cycles) == 1 else "together force"
        cycles = counted(len(plain.cycles), "cycle")
        what = "a cost of" if certificate.prices else f"{words.loss[1]} weighing"
        sentences.append(f"{cycles} of {results}, which {force} {what} {exact(in_units(size, scale))}")
    if trees:
        rest = exact(in_units(certificate.lower_bound - size, scale)) + (" more" if size else "")
        every = "way to cut" if words is DEPENDENCIES else "ranking"
        if cases:
            sentences.append(
                f"{cases:,} cases that cover every {every}, in each of which cycles force {rest}"
            )
        else:
            sentences.append(f"{counted(in_leaves, 'cycle')} taken in fractions, which force {rest}")
    nothing = "none is needed, as nothing costs less than 0" if not certificate.upper_bound else "none"
    summary = "; and ".join(sentences) or nothing
    return output.ProofSummary(
        kind=certificate.kind, cycles=len(plain.cycles) + in_leaves, cases=cases, summary=summary
    )


def _in_units(values: Iterable[int], scale: int) -> list[Exact]:
    return list(values) if scale == 1 else [in_units(value, scale) for value in values]


def _records(
    instance: Instance, ranking: list[int], place: list[int] | None = None
) -> output.Rows[output.Record]:
    won, lost, drawn = instance.totals
    return output.Rows(
        output.Record,
        place=[place[v] + 1 for v in ranking] if place else range(1, len(ranking) + 1),
        name=list(map(instance.vertices.__getitem__, ranking)),
        won=_in_units(map(won.__getitem__, ranking), instance.scale),
        drawn=list(map(drawn.__getitem__, ranking)),
        lost=_in_units(map(lost.__getitem__, ranking), instance.scale),
    )


def summarise_inspection(instance: Instance) -> output.InspectOutput:
    won = instance.totals[0]
    records = _records(instance, sorted(range(len(won)), key=lambda v: -won[v]))
    return output.InspectOutput(
        **vars(summarise_input(instance)),
        options=instance.reading.options,
        spec=instance.reading.spec,
        records=records,
    )


def summarise_lead(lead: Lead, name: Mapping[Hashable, str]) -> output.Lead:
    leader, challenger = (_named(one, name) for one in (lead.leader, lead.challenger))
    figures = {key: getattr(lead, key) for key in ("margin", "open", "at_least", "at_most")}
    figures |= {key: [name[v] for v in getattr(lead, key)] for key in ("contenders", "undecided")}
    return output.Lead(leader=leader, challenger=challenger, **figures)


def summarise_seats(seats: Seats, name: Mapping[Hashable, str]) -> output.Seats:
    figures: dict[str, Any] = dict(vars(seats))
    figures |= {key: [name[v] for v in figures[key]] for key in ("elected", "tied", "undecided")}
    figures |= {key: _named(figures[key], name) for key in ("challenger", "displaced")}
    return output.Seats(**figures)


def summarise_committee(found: Committee, name: Mapping[Hashable, str]) -> output.Committee:
    figures: dict[str, Any] = vars(found) | {"members": [name[v] for v in found.members]}
    return output.Committee(**figures)


def _named(label: Hashable | None, name: Mapping[Hashable, str]) -> str | None:
    return None if label is None else name[label]


def _majorities(found: Majorities, name: Mapping[Hashable, str], most: int | None) -> output.Majorities:
    pairs = {key: [*map(attrgetter(key), found.overruled[:most])] for key in Overruled._fields}
    pairs |= {key: [*map(name.__getitem__, pairs[key])] for key in ("winner", "loser")}
    return output.Majorities(
        overruled=output.Rows(output.Overruled, **pairs),
        count=found.count,
        unavoidable=found.unavoidable,
        agreement=None if found.agreement is None else float(found.agreement),
    )


def _methods(result: Solved, name: Mapping[Hashable, str]) -> dict[str, output.Method | None]:
    return {
        key: output.Method(
            tiers=[[name[v] for v in t] for t in one.tiers], cost=one.cost, variant=one.variant
        )
        if one
        else None
        for key, one in (result.methods or {}).items()
    }


def names_of(instance: Instance) -> Mapping[Hashable, str]:
    """From the caller's labels."""
    same = instance.labels is instance.vertices
    return _Same() if same else dict(zip(instance.labels, instance.vertices, strict=True))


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
    result: Solved,
    certificate_file: str | None,
    most_upsets: int | None = None,
    firmness: output.Firmness | None = None,
    tie_break: str | None = TIE_BREAK,
) -> output.SolveOutput:
    instance, certificate = result.instance, outline(result)
    names, name = instance.vertices, names_of(instance)
    if firmness is None and result.ranges is not None:
        firmness = output.Firmness(ranges={name[v]: ends for v, ends in result.ranges.items()})
    place = places(certificate.order) if result.prices else None
    records, upsets = _records(instance, certificate.ranking, place), upset_arcs(result)[:most_upsets]
    groups: list[list[Any]] = result.groups if len(result.groups) > 1 else []
    components = {key: [*map(attrgetter(key), result.components)] for key in ComponentResult._fields}
    return output.SolveOutput(
        optimal=result.optimal,
        upper_bound=result.upper_bound,
        lower_bound=result.lower_bound,
        stopped=result.stopped,
        ranking=list(records.columns["name"]),
        records=records,
        upsets=output.Rows(
            output.Upset,
            winner=[names[u] for u, _, _ in upsets],
            loser=[names[v] for _, v, _ in upsets],
            weight=_in_units((w for _, _, w in upsets), instance.scale),
        ),
        required=certificate.required_names(),
        groups=groups if instance.labels is names else [[name[v] for v in group] for group in groups],
        proof=summarise_proof(certificate),
        components=output.Rows(output.ComponentSummary, **components),
        input=summarise_input(instance),
        certificate_file=certificate_file,
        firmness=firmness,
        seconds=round(result.seconds, 3),
        tie_break=tiers.TIE_BREAK.format("Bradley–Terry")
        if result.prices and tie_break is TIE_BREAK
        else tie_break,
        no_results=[name[v] for v in result.no_results],
        few_results=[name[v] for v in result.few_results],
        lead=summarise_lead(result.lead, name) if result.lead else None,
        bootstrap=_bootstrap(result.bootstrap, name) if result.bootstrap else None,
        tiers=tiers.named(certificate.tiers, names),
        prices=tiers.summarise_prices(result.prices),
        costs=result.prices and output.Costs(**result.costs._asdict()),
        failures=[error.cause for error in result.failures],
        title=result.title,
        condorcet_winner=_named(result.condorcet_winner, name),
        majorities=_majorities(result.majorities, name, most_upsets),
        seats=summarise_seats(result.seats, name) if result.seats else None,
        methods=_methods(result, name) or None,
        bradley_terry_leader=_named(result.bradley_terry_leader, name),
    )
