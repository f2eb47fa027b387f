"""Joining the components' proofs into one certificate, which is checked before anyone sees it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from certsolve.certificates.check import add_up, check_and_keep
from certsolve.errors import CertificateError, InternalError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices, cost
from certsolve.model.stored import StoredSteps
from certsolve.solver.core.component import Cases, Packing, Pair, Part, Proof, Split, proved_by
from certsolve.util.orders import places, tiers_of
from certsolve.version import __version__


class Audited(NamedTuple):
    ranking: list[int]
    record: dict[str, Any]
    """Where it came from, for the metadata."""


def certify(
    instance: Instance,
    required: Sequence[Pair],
    ranking: list[int],
    packed: Packing,
    parts: Iterable[Part],
    audited: Audited | None = None,
    prices: Prices | None = None,
) -> Certificate:
    """`packed` is the loops and two-way pairs. Those of the `parts` that are plain packings join it."""
    cycles, multiplicities = list(packed.cycles), list(packed.multiplicities)
    remainder, proved = [], packed.proves
    for members, proof in parts:
        proved += proved_by(proof)
        if len(proof) > 1:
            remainder.append({"vertices": members, "steps": StoredSteps(partial(_written, proof))})
        elif isinstance(only := next(iter(proof)), Packing) and only.denominator == 1:
            cycles += only.cycles
            multiplicities += only.multiplicities
        else:
            remainder.append({"vertices": members, "steps": [_step(only)]})
    document: dict[str, Any] = {
        "format": "certsolve-certificate",
        "version": 2 if prices else 1,
        "instance": {
            "vertices": list(instance.vertices),
            "arcs": list(map(list, instance.arcs)),
            "scale": instance.scale,
            "required": [list(pair) for pair in required],
        },
        "lower_bound": proved,
        "packing": {"cycles": cycles, "multiplicities": multiplicities},
        "remainder": remainder,
        "metadata": _metadata(instance) | ({"published": audited.record} if audited else {}),
    }
    if prices:
        document["instance"] |= {"draws": list(map(list, instance.draws_as_arcs)), "prices": prices._asdict()}
        document |= {"tiers": tiers_of(ranking), "upper_bound": cost(instance, prices, ranking)}
    else:
        place = places(ranking)
        backward = [arc for arc in instance.arcs if place[arc[0]] >= place[arc[1]]]
        document |= {"ranking": ranking, "feedback_arcs": [[u, v] for u, v, _ in backward]}
        document["upper_bound"] = sum(w for _, _, w in backward)
    if audited is not None:
        theirs = {"tiers": tiers_of(audited.ranking)} if prices else {"ranking": audited.ranking}
        document["audited"] = {**theirs, "cost": cost(instance, prices, audited.ranking)}
    try:
        return check_and_keep(document)
    except CertificateError as error:
        raise InternalError(
            f"certsolve {__version__} made a certificate that its checker rejects ({error}). "
            "This is a bug in certsolve, not a fault in your input, and there is no result. Please report it."
        ) from error


def rehearse(n: int, ties: bool, leaves: Proof) -> None:
    """Do to some leaves about what `certify` would."""
    add_up(map(from_json, _written(leaves)), n, ties)


def _written(proof: Proof) -> Iterator[bytes]:
    for step in proof.steps() if isinstance(proof, Cases) else proof:
        yield step if isinstance(step, bytes) else to_json(_step(step))


def _step(step: Split | Packing) -> dict[str, Any]:
    if isinstance(step, Split):
        return {"split": list(step)}
    return {"cycles": step.cycles, "multiplicities": step.multiplicities, "denominator": step.denominator}


def _metadata(instance: Instance) -> dict[str, Any]:
    reading = instance.reading
    source = {"file": reading.file, "sha256": reading.sha256} if reading.file else {}
    derived = {"derived": reading.derived} if reading.derived else {}
    explicit = {"explicit_options": reading.explicit} if reading.explicit else {}
    return {
        "tool": f"certsolve {__version__}",
        "source": {**source, "options": reading.options},
        **explicit,
        **({"spec": reading.spec} if reading.spec else {}),
        **derived,
    }
