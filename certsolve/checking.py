"""Checking a certificate: the verdict is the lone checker's, and the shape is also held to the models."""

from __future__ import annotations

import contextlib
import gc
import io
import os
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

import certsolve_check
from certsolve.errors import CertificateError, InputError
from certsolve.model.certificate import Certificate
from certsolve.text import Exact, in_units, printable


@dataclass(frozen=True)
class Verdict:
    """What a valid certificate proves, in its instance's own units."""

    lower_bound: Exact
    upper_bound: Exact
    certificate: Certificate = field(repr=False)

    @property
    def optimal(self) -> bool:
        return self.lower_bound == self.upper_bound


def check(certificate: str | os.PathLike[str] | bytes | Mapping[str, Any] | Certificate) -> Verdict:
    """Check a certificate, in time linear in its size.

    It may be a path ("-" for standard input), a file's bytes, parsed JSON, or a result's `certificate`.

    >>> import certsolve
    >>> certsolve.check(certsolve.solve([("Ada", "Ben"), ("Ben", "Ada")]).certificate)
    Verdict(lower_bound=1, upper_bound=1)

    Raises:
        CertificateError: it is malformed or false. The message names the rule and the place.
        InputError: the file cannot be read.
    """
    with collector_paused():
        try:
            document = _document(certificate)
            lower, upper, scale = certsolve_check.check(document)
            return Verdict(
                in_units(lower, scale), in_units(upper, scale), Certificate.model_validate(document)
            )
        except certsolve_check.Rejected as error:
            raise CertificateError(str(error)) from None
        except ValidationError as error:
            first = error.errors()[0]
            raise CertificateError(
                printable(f"shape: {'.'.join(map(str, first['loc']))}: {first['msg']}")
            ) from None


def _document(certificate: object) -> Any:
    if isinstance(certificate, Certificate):
        return certificate.model_dump()
    if isinstance(certificate, bytes):
        return certsolve_check.load(io.BytesIO(certificate))
    if isinstance(certificate, Mapping):
        return dict(certificate)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(
            f"a {type(certificate).__name__} is no certificate", "Give a path or result.certificate."
        )
    path = os.fsdecode(certificate)
    try:
        with contextlib.nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as stream:
            return certsolve_check.load(stream)
    except OSError as error:
        raise InputError(
            f"cannot read it: {error.strerror}", "Check the path and its permissions.", path
        ) from None


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """A large proof is millions of small lists with no cycle among them, which the collector would rescan."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
