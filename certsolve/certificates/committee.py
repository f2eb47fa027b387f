"""What a certificate proves of the committee that its metadata names.

That a list can be the committee is shown by an optimal ranking with its members on top. That it cannot is shown by a
lower bound with each member required above each outsider, and a ranking in the metadata that costs less than that.
"""

from __future__ import annotations

from typing import NamedTuple

from certsolve.model.certificate import Certificate
from certsolve.solver.core.component import cost_of


class Claim(NamedTuple):
    members: list[int]
    is_required: bool
    """Whether the required pairs are just those that put the members on top."""
    optimal: bool | None
    """None if the certificate proves neither."""
    cheaper: int | None = None
    """What the ranking that refutes it costs."""


def _vertices(names: object, certificate: Certificate) -> list[int]:
    """None of the metadata is trusted. Unless these are distinct names of the instance, the list is empty."""
    index = {name: v for v, name in enumerate(certificate.instance.vertices)}
    known = (
        [index.get(name, -1) if isinstance(name, str) else -1 for name in names]
        if type(names) is list
        else []
    )
    return known if -1 not in known and len(set(known)) == len(known) else []


def claim_of(certificate: Certificate) -> Claim | None:
    record = (certificate.metadata or {}).get("committee")
    if certificate.prices or not isinstance(record, dict):
        return None
    if not (members := _vertices(record.get("members"), certificate)):
        return None
    given, inside, n = certificate.instance, set(members), len(certificate.ranking)
    if not given.required:
        is_on_top = set(certificate.ranking[: len(members)]) == inside
        is_optimal = certificate.lower_bound == certificate.upper_bound or len(members) == n
        return Claim(members, False, True if is_on_top and is_optimal else None)
    if not all(u in inside and v not in inside for u, v in given.required):
        return Claim(members, False, None)
    is_required = len({(u, v) for u, v in given.required}) == len(members) * (n - len(members))
    cheaper = _vertices(record.get("cheaper"), certificate)
    if len(cheaper) == n and (own := cost_of(cheaper, given.arcs)) < certificate.lower_bound:
        return Claim(members, is_required, False, own)
    return Claim(members, is_required, None)
