"""Confirming that a certificate is about a given input."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Collection
from contextlib import nullcontext
from typing import Any, NamedTuple

from certsolve.certificates import cutting
from certsolve.certificates.derived import Step, first_difference, recorded_steps, replay, subset, words_for
from certsolve.errors import CertificateError, InputError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.readers import read, read_groups
from certsolve.readers.draws import with_draws
from certsolve.readers.options import is_well_typed
from certsolve.readers.raw.source import repeatable, sha256_of
from certsolve.readers.tables.spec import CHOICES, Spec
from certsolve.util.text import counted, quoted


@dataclasses.dataclass(frozen=True)
class Provenance:
    """The author's choices, under which the input gives the certificate's instance."""

    options: dict[str, Any]
    derived: list[str]
    same_bytes: bool
    """Whether the file also has the recorded SHA-256. It need not: rows may be in another order."""
    warnings: list[str]
    explicit_options: dict[str, str] = dataclasses.field(default_factory=dict)
    """With `options`, these state the whole reading."""
    as_is: bool = False
    """Whether the options are the checker's own, and nothing was taken from the author."""
    spec: dict[str, Any] = dataclasses.field(default_factory=dict)
    """The one by which the input was read."""


class _Recorded(NamedTuple):
    options: dict[str, Any]
    explicit: dict[str, str]
    sha256: object
    spec: Spec | None


def _source(certificate: Certificate) -> dict[str, Any]:
    source = (certificate.metadata or {}).get("source")
    return source if isinstance(source, dict) else {}


def _recorded(certificate: Certificate) -> _Recorded:
    metadata, source = certificate.metadata or {}, _source(certificate)
    found = source.get("options", {}), metadata.get("explicit_options", {})
    for options in found:
        # Aliases must be written out: a path here would have us open a file of the author's choosing.
        if not isinstance(options, dict) or not all(is_well_typed(*item) for item in options.items()):
            raise CertificateError(
                f"against: the recorded reading options {quoted(options)} are not understood"
            )
    try:
        spec = Spec.from_json(metadata["spec"]) if "spec" in metadata else None
    except InputError as error:
        raise CertificateError(f"against: the recorded spec is not understood: {error.cause}") from None
    return _Recorded(*found, source.get("sha256"), spec)


class Reread(NamedTuple):
    """An input with reading options that replace the recorded ones."""

    path: str
    options: dict[str, Any]


class Replayed(NamedTuple):
    provenance: Provenance
    everyone: Instance
    """The input before any names were left out of it."""


def _group(source: object, options: dict[str, Any], step: Step) -> tuple[Instance, str]:
    column, value = step.get("column"), step.get("value")
    if not isinstance(column, str) or not isinstance(value, str):
        raise CertificateError(f"derived: the step {quoted(step)} is not known")
    if not isinstance(source, str | os.PathLike):
        raise InputError("this certificate is about one group of a file's rows", "Give that file's path.")
    found = read_groups(os.fsdecode(source), column, **options).get(value)
    if found is None:
        raise CertificateError(f"derived: the input has no rows whose {quoted(column)} is {quoted(value)}")
    if isinstance(found, InputError):
        raise found
    return found, words_for(step)


def compare(certificate: Certificate, source: object) -> Replayed:
    """Replay the recorded reading on the source, unless it is an Instance already. Raises on a difference."""
    recorded = _recorded(certificate)
    if isinstance(source, Reread):
        return _compare(certificate, source.path, source.options)
    is_file = isinstance(source, str | os.PathLike)
    if isinstance(source, Instance) or not (recorded.spec or (recorded.explicit and is_file)):
        return _compare(certificate, source, recorded.options)
    choices = {name: value for name, value in recorded.options.items() if name in CHOICES}
    exact = recorded.spec.keywords() | choices if recorded.spec else recorded.options | recorded.explicit
    with (
        repeatable(os.fsdecode(source))
        if isinstance(source, str | os.PathLike)
        else nullcontext(source) as given
    ):
        try:
            found = _compare(certificate, given, exact)
        except (CertificateError, InputError) as error:
            if recorded.spec and not _may_be_saved_otherwise(recorded, given, error):
                raise
            try:
                found = _compare(certificate, given, recorded.options)
            except InputError:
                raise error from None
            found.provenance.warnings.append(
                "The recorded reading does not fit it, so its layout was detected anew."
            )
            return found
    options = recorded.options | {
        name: value for name, value in found.provenance.options.items() if name in CHOICES
    }
    return found._replace(provenance=dataclasses.replace(found.provenance, options=options))


def _may_be_saved_otherwise(recorded: _Recorded, source: object, error: Exception) -> bool:
    """A spec with titles fails to read such a file. One that counts columns may read it, and differ."""
    assert recorded.spec
    is_same = isinstance(source, str) and (os.path.isdir(source) or sha256_of(source) == recorded.sha256)
    return not is_same and (isinstance(error, InputError) or recorded.spec.header == "none")


def _compare(certificate: Certificate, source: object, options: dict[str, Any]) -> Replayed:
    if cut := cutting.step_of(certificate):
        return _compare_cut(certificate, source, options, cutting.Terms.from_step(cut), "against")
    steps, derived = recorded_steps(certificate), []
    if steps and steps[0].get("kind") == "group":
        original, words = _group(source, options, steps[0])
        steps, derived = steps[1:], [words]
    else:
        original = source if isinstance(source, Instance) else read(source, **options)
    instance = original = with_draws(original) if certificate.prices else original
    for step in steps:
        instance, words = replay(instance, step)
        derived.append(words)
    if difference := first_difference(certificate, instance, "the input"):
        raise CertificateError(f"against: {difference}")
    return Replayed(_provenance(certificate, original, derived, as_is=False), original)


def _compare_cut(
    certificate: Certificate, source: object, options: dict[str, Any], terms: cutting.Terms, rule: str
) -> Replayed:
    from certsolve.readers.dependencies import read_dependencies

    given = read_dependencies(source, **options).instance
    if (claimed := cutting.graph_of(certificate)) is None:
        raise CertificateError(f"{rule}: its instance does not have the shape that its metadata says")
    if difference := cutting.difference(claimed, cutting.derive(given, terms).graph):
        raise CertificateError(f"{rule}: {difference}")
    return Replayed(_provenance(certificate, given, terms.words(), rule == "as-is"), given)


def cut_as_is(certificate: Certificate, source: object) -> Provenance:
    """Whether it cuts arcs or removes names is what it claims, and no choice that could flatter it."""
    terms = cutting.Terms(vertices=(cutting.step_of(certificate) or {}).get("vertices") is True)
    path, options = source if isinstance(source, Reread) else (source, {})
    return _compare_cut(certificate, path, options, terms, "as-is").provenance


def _provenance(certificate: Certificate, read: Instance, derived: list[str], as_is: bool) -> Provenance:
    reading = read.reading
    same_bytes = reading.sha256 is not None and reading.sha256 == _source(certificate).get("sha256")
    return Provenance(
        reading.options, derived, same_bytes, reading.warnings, reading.explicit, as_is, reading.spec
    )


def read_as_is(certificate: Certificate, source: object, pairs_are_given: bool) -> Instance:
    """With none of the author's choices. The required pairs are none, if they follow from a list that is given."""
    instance = read(source.path, **source.options) if isinstance(source, Reread) else read(source)
    if (pairs := certificate.instance.required) and not pairs_are_given:
        u, v = (quoted(certificate.instance.vertices[end]) for end in pairs[0])
        raise CertificateError(f"as-is: it has {counted(len(pairs), 'required pair')}, such as {u} above {v}")
    return with_draws(instance) if certificate.prices else instance


def compare_as_is(certificate: Certificate, whole: Instance, listed: Collection[int] | None) -> Provenance:
    """`listed` are the vertices of a published table. If it omits any, that is no choice of the author's."""
    instance, derived = whole, []
    if listed is not None and len(listed) < len(whole.vertices):
        instance = subset(whole, listed)
        derived = [
            f"only the results among the table's {len(listed):,} of the {counted(len(whole.vertices), 'name')}"
        ]
    if difference := first_difference(certificate, instance, "the input"):
        raise CertificateError(f"as-is: {difference}")
    return _provenance(certificate, whole, derived, as_is=True)
