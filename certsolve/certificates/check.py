"""Checking a certificate: the verdict is the lone checker's."""

from __future__ import annotations

import contextlib
import gc
import io
import os
import traceback
from array import array
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from types import GeneratorType
from typing import TYPE_CHECKING, Any, BinaryIO

from pydantic import ValidationError
from pydantic_core import from_json, to_json

import certsolve_check
from certsolve.certificates.terms import GivenPrices, prices_from, unlike
from certsolve.errors import CertificateError, InputError, is_lack_of_memory, unreadable
from certsolve.model.certificate import Certificate, certificate_of, step_of
from certsolve.model.prices import Prices
from certsolve.model.stored import StoredSteps, Tally, outline, whole_on_demand
from certsolve.model.writing import as_file
from certsolve.util.files import ensure_nameable, standard_input
from certsolve.util.keywords import public
from certsolve.util.store import Store
from certsolve.util.text import Exact, counted, in_units, printable

if TYPE_CHECKING:
    from certsolve.certificates.audited import Publication
    from certsolve.certificates.provenance import Provenance
    from certsolve.readers.published import Choices, Ranking


@whole_on_demand
@dataclass(frozen=True, repr=False)
class Verdict:
    """What a valid certificate proves, in its instance's own units."""

    lower_bound: Exact
    upper_bound: Exact
    certificate: Certificate
    against: Provenance | None = None
    """The author's reading options and derivation, if it was checked against an input."""
    published: Publication | None = None
    """How the published table was read, if the audited ranking was compared with one."""

    @property
    def optimal(self) -> bool:
        """Among the rankings that keep the `required` pairs."""
        return self.lower_bound == self.upper_bound

    @property
    def required(self) -> list[tuple[str, str]]:
        """(above, below): the bounds hold only for rankings that keep these."""
        return outline(self).required_names()

    @property
    def prices(self) -> Prices | None:
        """Those at which the bounds hold for rankings with ties, or None if they hold for strict rankings."""
        return outline(self).prices

    def __repr__(self) -> str:
        pairs = len(outline(self).instance.required)
        given = f", required=<{counted(pairs, 'pair')}>" if pairs else ""
        given += f", prices={tuple(self.prices)}" if self.prices else ""
        return f"Verdict(lower_bound={self.lower_bound!r}, upper_bound={self.upper_bound!r}{given})"


Checkable = str | os.PathLike[str] | bytes | Mapping[str, Any] | Certificate


@public
def check(
    certificate: Checkable,
    *,
    against: object = None,
    verified: bool = False,
    published: Ranking | None = None,
    as_is: bool = False,
    published_columns: str | None = None,
    match_names: bool = False,
    aliases: str | os.PathLike[str] | Mapping[str, str] | None = None,
    ties: bool = False,
    prices: GivenPrices | None = None,
) -> Verdict:
    """Check a certificate, in time linear in its size.

    It may be a path ("-" for standard input), a file's bytes, parsed JSON, or a result's `certificate`.
    With `against`, an input, it must also be about that input, read as its author did. With `as_is` none of
    the author's choices is taken, and no pair may be required: for options of your own, give what `read` returns.
    With `published`, as `audit` takes it, that must be the audited ranking. The three keywords after `as_is` are
    `audit`'s, and replace the recorded ones. With `verified`, the program extracted from the Coq proof must agree.
    With `ties`, it must be about tiers at your `prices`. With `as_is` and no `ties`, it must be strict.

    >>> import certsolve
    >>> certsolve.check(certsolve.solve([("Ada", "Ben"), ("Ben", "Ada")]).certificate)
    Verdict(lower_bound=1, upper_bound=1)

    Raises:
        CertificateError: it is malformed or false. The message names the rule and the place.
        InputError: there is no verdict. A file cannot be read, memory ran out, or the extracted program is missing.
    """
    return judge(**locals(), keep=True)


def judge(
    certificate: Checkable,
    *,
    keep: bool,
    against: object = None,
    verified: bool = False,
    published: Ranking | None = None,
    as_is: bool = False,
    published_columns: str | None = None,
    match_names: bool = False,
    aliases: str | os.PathLike[str] | Mapping[str, str] | None = None,
    ties: bool = False,
    prices: GivenPrices | None = None,
) -> Verdict:
    """Unless asked to `keep` them, the verdict has only a tally of the steps of a file's trees."""
    if as_is and against is None:
        raise InputError("--as-is has no input to read", "Give --against INPUT.")
    if published is None and (published_columns or match_names or aliases):
        raise InputError("the options for a published table have none to apply to", "Give --published FILE.")
    wanted = prices_from(ties, prices)
    with _no_verdict_without_memory(certificate):
        verdict = (_with_both_checkers if verified else _alone)(certificate, keep)
        if (as_is or ties) and (difference := unlike(verdict.prices, wanted)):
            raise CertificateError(f"{'as-is' if as_is else 'ties'}: {'. '.join(difference)}")
        if against is None and published is None:
            return verdict
        from certsolve.readers.aliases import load_aliases
        from certsolve.readers.published import Choices

        own = Choices(published_columns, {} if aliases is None else load_aliases(aliases), match_names)
        return _compared(verdict, against, published, own, as_is)


def _alone(certificate: object, keep: bool) -> Verdict:
    with collector_paused(), _rejections():
        if isinstance(certificate, Mapping):
            lower, upper, scale = certsolve_check.check(dict(certificate))
            found = Certificate.model_validate(
                certificate
            )  # which copies what the caller may go on to change
        elif isinstance(certificate, Certificate):
            lower, upper, scale = certsolve_check.check(document := certificate.model_dump())
            found = certificate_of(document)
        else:
            with _opened(certificate) as stream:
                document, parts = certsolve_check.load(stream, lazy=True), list[dict[str, Any]]()
                if type(document) is dict and isinstance(document.get("remainder"), GeneratorType):
                    document["remainder"] = _noting_parts(
                        document["remainder"], parts, Store() if keep else None
                    )
                lower, upper, scale = certsolve_check.check(document)
            streamed = isinstance(document.get("remainder"), GeneratorType)
            found = certificate_of(document | {"remainder": parts} if streamed else document)
    return Verdict(in_units(lower, scale), in_units(upper, scale), found)


def _noting_parts(given: Iterator[Any], parts: list[dict[str, Any]], store: Store | None) -> Iterator[Any]:
    """Passes each part on to the checker, and then lists it."""
    for part in given:
        stored = None
        if isinstance(part, dict) and isinstance(part.get("steps"), GeneratorType):
            keys = array("q")
            stored = StoredSteps(partial(_from_store, store, keys))
            part["steps"] = _noting_steps(part["steps"], stored.tally, store, keys)
        yield part
        parts.append(part if stored is None else {**part, "steps": stored})


def _noting_steps(
    steps: Iterable[Any], tally: Tally, store: Store | None = None, keys: array[int] | None = None
) -> Iterator[Any]:
    """The checker asks for the next step only once it has accepted this one."""
    for step in steps:
        yield step
        tally.add(step)
        if store and keys is not None:
            keys.append(store.put(to_json(step if "split" in step else vars(step_of(step)))))


def _from_store(store: Store | None, keys: array[int]) -> Iterator[bytes]:
    assert store, "these steps were not kept"
    return map(store.get, keys)


def _with_both_checkers(certificate: object, keep: bool) -> Verdict:
    from certsolve.certificates.coq_checker import confirm, find_program, read_for_it

    program = find_program()
    if isinstance(certificate, Certificate | Mapping):
        data = as_file(outline(_alone(certificate, keep)))
    else:
        with _opened(certificate) as stream:  # once, so that two checkers are sure to see the same thing
            data = read_for_it(stream)
    verdict = _alone(data, keep)
    confirm(program, data, verdict.optimal)
    return verdict


def _compared(verdict: Verdict, against: object, published: object, own: Choices, as_is: bool) -> Verdict:
    from certsolve.certificates import audited, cutting, provenance
    from certsolve.certificates.committee import claim_of
    from certsolve.certificates.derived import instance_of

    certificate, found, table = outline(verdict), None, None
    if as_is and published is None and cutting.step_of(certificate):
        return replace(verdict, certificate=certificate, against=provenance.cut_as_is(certificate, against))
    committee = claim_of(certificate) if published is not None else None
    if as_is:
        everyone = provenance.read_as_is(certificate, against, bool(committee and committee.is_required))
    elif against is not None:
        found, everyone = provenance.compare(certificate, against)
    else:
        everyone = instance_of(certificate)
    if published is not None:
        recorded = own if as_is else audited.recorded_choices(certificate)
        choices = recorded._replace(**own.given())
        choices = choices._replace(aliases=choices.aliases or everyone.reading.options.get("aliases", {}))
        table = audited.table_for(certificate, published, everyone, choices)
    if as_is:
        listed = [v for tier in table.tiers for v in tier] if table and not committee else None
        found = provenance.compare_as_is(certificate, everyone, listed)
    return replace(
        verdict,
        certificate=certificate,
        against=found,
        published=table and audited.confirm(certificate, table, everyone),
    )


@contextlib.contextmanager
def _no_verdict_without_memory(certificate: object) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if not is_lack_of_memory(error):
            raise
        traceback.clear_frames(error.__traceback__)  # which hold what was parsed
        file = os.fsdecode(certificate) if isinstance(certificate, str | os.PathLike) else None
        advice = "That says nothing of the certificate. Check it on a larger machine."
        raise InputError("there is not enough memory to check it", advice, file) from None


def check_and_keep(document: dict[str, Any]) -> Certificate:
    """Check a document that nobody else holds, and make it a certificate without a copy."""

    def read(steps: Any) -> Any:
        return (
            _noting_steps(map(from_json, steps.written()), steps.tally)
            if type(steps) is StoredSteps
            else steps
        )

    with _no_verdict_without_memory(None), _rejections():
        parts = [{**part, "steps": read(part["steps"])} for part in document["remainder"]]
        certsolve_check.check(document | {"remainder": parts})
    return certificate_of(document)


def add_up(leaves: Iterable[dict[str, Any]], n: int, ties: bool) -> None:
    """The part of checking the leaves of an instance with n names that takes the time."""
    everyone = set(range(n))
    for leaf in leaves:
        with contextlib.suppress(certsolve_check.Rejected):
            for row in certsolve_check.size_and_load(leaf, "", everyone, n, ties)[1].values():
                dict(row.items())


@contextlib.contextmanager
def _rejections() -> Iterator[None]:
    try:
        yield
    except certsolve_check.Rejected as error:
        raise CertificateError(str(error)) from None
    except ValidationError as error:
        first = error.errors()[0]
        raise CertificateError(
            printable(f"shape: {'.'.join(map(str, first['loc']))}: {first['msg']}")
        ) from None


@contextlib.contextmanager
def _opened(certificate: object) -> Iterator[BinaryIO]:
    if isinstance(certificate, bytes):
        yield io.BytesIO(certificate)
        return
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(
            f"a {type(certificate).__name__} is no certificate", "Give a path or result.certificate."
        )
    ensure_nameable(path := os.fsdecode(certificate))
    try:
        with contextlib.nullcontext(standard_input()) if path == "-" else open(path, "rb") as stream:
            yield stream
    except OSError as error:
        raise unreadable(error, path) from None


@contextlib.contextmanager
def collector_paused() -> Iterator[None]:
    """An instance or a proof is millions of small lists with no cycle among them, which the collector would rescan.

    It is only for one step that makes those. No search goes in it, and none of the caller's code.
    """
    if was_on := gc.isenabled():
        gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
