"""Instances made from another, each with a note of how, so that a checker of the source can replay it."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from certsolve.certificates import cutting
from certsolve.errors import CertificateError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance, Reading
from certsolve.model.observations import Observations
from certsolve.readers.draws import with_draws
from certsolve.util.text import counted, exact, in_units, quoted

Step = Mapping[str, Any]


def _noting(instance: Instance, step: Step, **changes: Any) -> Instance:
    reading = dataclasses.replace(instance.reading, derived=[*instance.reading.derived, dict(step)])
    return dataclasses.replace(
        instance,
        reading=reading,
        observations=Observations(refusal="it is derived from another instance"),
        **changes,
    )


def subset(instance: Instance, keep: Collection[int]) -> Instance:
    """Only the results among some of the vertices."""
    new = {v: i for i, v in enumerate(sorted(keep))}
    names, log = tuple(instance.vertices[v] for v in new), instance.draw_log
    return _noting(
        instance,
        {"kind": "subset", "names": list(names)},
        vertices=names,
        labels=tuple(instance.labels[v] for v in new),
        arcs=tuple((new[u], new[v], w) for u, v, w in instance.arcs if u in new and v in new),
        draws={(new[u], new[v]): times for (u, v), times in instance.draws.items() if u in new and v in new},
        draw_log=log and dataclasses.replace(log, place=[new.get(v, -1) for v in log.place]),
    )


def for_place(instance: Instance, v: int, end: str) -> Instance:
    """Weights whose optimum is n times the old one, plus the fewest names above v ("best") or below ("worst")."""
    n = len(instance.vertices)
    weights = {(a, b): w * n for a, b, w in instance.arcs}
    for pair in ((v, u) if end == "best" else (u, v) for u in range(n) if u != v):
        weights[pair] = weights.get(pair, 0) + 1
    arcs = tuple(sorted((a, b, w) for (a, b), w in weights.items()))
    return _noting(instance, {"kind": "place", "name": instance.vertices[v], "end": end}, arcs=arcs)


def recorded_steps(certificate: Certificate) -> list[Step]:
    steps = (certificate.metadata or {}).get("derived", [])
    if not isinstance(steps, list) or not all(isinstance(step, dict) for step in steps):
        raise CertificateError("derived: the metadata's note of how the instance was derived is malformed")
    return steps


def names_in(step: Step) -> list[str]:
    """Those that a step from a certificate's metadata is about. The step is not to be trusted."""
    kind = step.get("kind")
    names = step.get("names") if kind == "subset" else [step.get("name")]
    known = kind == "subset" or (kind == "place" and step.get("end") in ("best", "worst"))
    if not known or not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise CertificateError(f"derived: the step {quoted(step)} is not known")
    return names


def replay(instance: Instance, step: Step) -> tuple[Instance, str]:
    """Apply a step from a certificate's metadata, and say what it did."""
    index, names = {name: v for v, name in enumerate(instance.vertices)}, names_in(step)
    for name in names:
        if name not in index:
            raise CertificateError(f"derived: the input has no name {quoted(name)}")
    if any(done["kind"] == "place" for done in instance.reading.derived):
        raise CertificateError("derived: no step can follow one that reweights the results")
    if step["kind"] == "place":
        return for_place(instance, index[names[0]], step["end"]), words_for(step)
    kept = {index[name] for name in names}
    return subset(
        instance, kept
    ), f"only the results among {len(kept):,} of the {counted(len(index), 'name')}"


def words_for(step: Step) -> str:
    if step.get("kind") == "group":
        return f"only the rows whose {quoted(step.get('column'))} is {quoted(step.get('value'))}"
    if step.get("kind") == cutting.KIND:
        return "; ".join(cutting.Terms.from_step(step).words())
    names = names_in(step)
    if step["kind"] == "subset":
        return f"only the results among {counted(len(names), 'name')} of a larger input"
    return f"reweighted to find the {step['end']} place of {quoted(names[0])}"


class Origin(NamedTuple):
    """What a certificate's metadata says of how its instance was made."""

    steps: list[str]
    """In words."""
    results: Instance
    """The instance without any reweighting."""
    placed: tuple[int, str] | None = None
    """The vertex and the end for which it was reweighted."""


def origin_of(certificate: Certificate) -> Origin:
    """Nothing here is checked against an input, but a reweighting is believed only if the weights fit it."""
    instance = instance_of(certificate)
    try:
        steps = recorded_steps(certificate)
        origin = Origin([words_for(step) for step in steps], instance)
    except CertificateError:
        return Origin(["in a way that is not understood"], instance)
    if (
        certificate.prices
        or not steps
        or steps[-1]["kind"] != "place"
        or steps[-1]["name"] not in instance.vertices
    ):
        return origin
    v, end, n = instance.vertices.index(steps[-1]["name"]), steps[-1]["end"], len(instance.vertices)
    results = dataclasses.replace(instance, arcs=tuple((a, b, w // n) for a, b, w in instance.arcs if w >= n))
    if first_difference(certificate, for_place(results, v, end), ""):
        return origin
    return Origin(origin.steps, results, (v, end))


def instance_of(certificate: Certificate) -> Instance:
    given = certificate.instance
    names, arcs = tuple(given.vertices), tuple((u, v, w) for u, v, w in given.arcs)
    draws = {(u, v): in_units(d, given.scale) for u, v, d in given.draws or ()}
    return Instance(names, arcs, given.scale, names, draws, reading_of(certificate))


def reading_of(certificate: Certificate) -> Reading:
    """As much of it as chooses the words of a report."""
    metadata = certificate.metadata or {}
    spec = metadata.get("spec", metadata.get("explicit_options"))
    steps = [step] if (step := cutting.step_of(certificate)) else []
    return Reading(layout="a certificate", spec=spec if isinstance(spec, dict) else {}, derived=steps)


def first_difference(certificate: Certificate, instance: Instance, other: str) -> str | None:
    """How a certificate's instance differs from another. Order, scale and weights of 0 do not count.

    Draws count if the certificate has ties.
    """
    sides = instance_of(certificate), with_draws(instance) if certificate.prices else instance
    for name in sorted(set(sides[0].vertices) ^ set(sides[1].vertices)):
        where = other if name in sides[1].vertices else "the certificate"
        return f"the name {quoted(name)} is only in {where}"
    for drawn in (False, True) if certificate.prices else (False,):
        ours, theirs = (_by_names(side, drawn, opposite.scale) for side, opposite in (sides, sides[::-1]))
        if ours != theirs:
            pair = min(pair for pair in ours.keys() | theirs.keys() if ours.get(pair) != theirs.get(pair))
            here, there = (
                exact(Fraction(side.get(pair, 0), sides[0].scale * sides[1].scale)) for side in (ours, theirs)
            )
            what = ("the draws of {} and {} weigh" if drawn else "{} over {} weighs").format(
                *map(quoted, pair)
            )
            return f"{what} {here} in the certificate, but {there} in {other}"
    return None


def _by_names(instance: Instance, drawn: bool, factor: int) -> dict[tuple[str, str], int]:
    names = instance.vertices
    if drawn:
        return {
            (min(names[u], names[v]), max(names[u], names[v])): d * factor
            for u, v, d in instance.draws_as_arcs
        }
    return {(names[u], names[v]): w * factor for u, v, w in instance.arcs if w}
