"""Confirming that a certificate's audited ranking is that of a published table."""

from __future__ import annotations

import dataclasses
from itertools import pairwise
from typing import Any

from certsolve.certificates.committee import claim_of
from certsolve.errors import CertificateError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.shared_places import SharedPlaces, shared_places
from certsolve.readers.aliases import load_aliases
from certsolve.readers.options import is_well_typed
from certsolve.readers.published import Choices, Published, read_published
from certsolve.readers.published.matching import UnmatchedNames
from certsolve.util.orders import places
from certsolve.util.text import quoted


@dataclasses.dataclass(frozen=True)
class Publication:
    """How the published table was read, to give the audited ranking."""

    options: dict[str, Any]
    how: str
    same_bytes: bool
    guessed: dict[str, str]
    warnings: list[str]
    shared_places: SharedPlaces | None
    """Within those, the order is the author's choice."""


def _recorded(certificate: Certificate) -> dict[str, Any]:
    found = (certificate.metadata or {}).get("published")
    return found if isinstance(found, dict) else {}


def recorded_choices(certificate: Certificate) -> Choices:
    options = _recorded(certificate).get("options", {})
    kinds = {"columns": "columns", "aliases": "aliases", "match_names": "skip_bad_rows"}
    if not isinstance(options, dict) or not all(
        is_well_typed(kinds.get(k, ""), v) for k, v in options.items()
    ):
        raise CertificateError(f"published: the recorded options {quoted(options)} are not understood")
    return Choices(**{**options, "aliases": load_aliases(options.get("aliases", {}))})


def table_for(certificate: Certificate, ranking: object, everyone: Instance, choices: Choices) -> Published:
    """The published ranking, on the vertices of `everyone`."""
    is_committee = claim_of(certificate) is not None
    if certificate.audited is None and not is_committee:
        raise CertificateError("published: the certificate audits no ranking")
    try:
        return read_published(ranking, everyone, choices, ties=bool(certificate.prices) or is_committee)
    except UnmatchedNames as error:
        raise CertificateError(f"published: {str(error).removesuffix('.')}") from None


def confirm(certificate: Certificate, table: Published, everyone: Instance) -> Publication:
    """Raises CertificateError unless the audited ranking has the table's names and order, and with ties its tiers."""
    given, level = (
        certificate.instance,
        {everyone.vertices[v]: i for i, tier in enumerate(table.tiers) for v in tier},
    )
    same_bytes = table.sha256 is not None and table.sha256 == _recorded(certificate).get("sha256")
    if claim := claim_of(certificate):
        for name in sorted(level.keys() ^ {given.vertices[v] for v in claim.members})[:1]:
            where = "the list" if name in level else "the audited committee"
            raise CertificateError(f"published: the name {quoted(name)} is only in {where}")
        return Publication(table.choices.given(), "", same_bytes, table.guessed, [*table.warnings], None)
    assert certificate.audited
    order = certificate.audited.ranking
    for name in sorted(level.keys() ^ set(given.vertices))[:1]:
        where = "the table" if name in level else "the audited ranking"
        raise CertificateError(f"published: the name {quoted(name)} is only in {where}")
    names = [given.vertices[v] for v in order]
    for above, below in pairwise(names):
        if level[above] > level[below]:
            raise CertificateError(
                f"published: {quoted(above)} stands above {quoted(below)} in the audited ranking, "
                "but below it in the table"
            )
    levels, shared = [level[name] for name in given.vertices], None
    if certificate.prices:
        place = places(certificate.audited.order)
        for u, v in pairwise(order):
            if (tied := place[u] == place[v]) != (levels[u] == levels[v]):
                one, other = ("the audited ranking", "the table")[:: 1 if tied else -1]
                pair = f"{quoted(given.vertices[u])} and {quoted(given.vertices[v])}"
                raise CertificateError(f"published: {pair} share a place in {one}, but not in {other}")
    else:
        shared = shared_places(given.arcs, given.scale, levels, order)
    return Publication(table.choices.given(), table.how, same_bytes, table.guessed, [*table.warnings], shared)
