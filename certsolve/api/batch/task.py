"""One job of a batch, wherever it runs: read, and then solve, resume or confirm what is proven already."""

from __future__ import annotations

import contextlib
import os
import tempfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from certsolve.api.batch.folder import MARK
from certsolve.api.batch.jobs import Job, Terms
from certsolve.api.batch.summary import BatchItem
from certsolve.api.preference import sensible
from certsolve.api.result import Result
from certsolve.api.resume import resumed
from certsolve.api.search import Task, run, start_clock
from certsolve.certificates.check import Verdict, check, collector_paused
from certsolve.certificates.derived import first_difference
from certsolve.errors import CertificateError, InputError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.model.stored import outline, tally_of
from certsolve.model.writing import pieces
from certsolve.readers import read
from certsolve.readers.builder import UNUSED_ALIASES
from certsolve.readers.draws import with_draws
from certsolve.solver.core.clock import Until
from certsolve.util.files import Content, NotWritten, write_atomically, write_or_rescue
from certsolve.util.text import in_units
from certsolve.workers.executor import ShouldStop

_MOST_CYCLES_HANDED_IN = 1_000_000
"""A local worker writes a larger proof itself, a piece at a time."""


class Outcome(NamedTuple):
    item: BatchItem
    certificate: bytes | None = None
    """None if there is nothing new to write."""


def solve_job(should_stop: ShouldStop, job: Job, terms: Terms) -> Outcome:
    if should_stop():
        return Outcome(BatchItem(job.input, job.group))
    clock = Until(start_clock(terms.time_limit), should_stop)
    try:
        with collector_paused():
            instance = _instance(job, terms)
            instance = with_draws(instance) if terms.prices else instance
            instance.reading.withdraw(UNUSED_ALIASES)  # they may serve another of the batch's inputs
            verdict = _still_applies(job.earlier, instance, terms.prices) if job.earlier else None
            earlier = outline(verdict) if verdict else None
            note = {"engine": terms.engine, "proof": terms.proof, MARK: job.origin}
            if (
                earlier
                and earlier.lower_bound == earlier.upper_bound
                and _is_current(earlier, instance, note)
            ):
                return Outcome(_item(job, instance, earlier, None))
            has_gap = verdict and not verdict.optimal
            start = (
                resumed(verdict, instance, [], terms.proof == "packing", terms.prices)
                if verdict and has_gap
                else None
            )

            def content(result: Result) -> Iterator[bytes]:
                metadata = {**(outline(result).metadata or {}), "batch": note}
                return pieces(outline(result).model_copy(update={"metadata": metadata}))

            def save(result: Result) -> None:
                with contextlib.suppress(InputError):  # the last write reports it
                    if job.target and (start or not earlier):
                        write_atomically(job.target, partial(content, result))

            task = Task(
                instance,
                [],
                terms.engine,
                terms.proof,
                polish=sensible(instance, [], terms.prices),
                resumed=start,
                prices=terms.prices,
            )
            result = run(task._replace(checkpoint=save if job.local else None), clock)
            item = _item(job, instance, outline(result), clock.elapsed())
            cycles = sum(tally_of(part).cycles for part in outline(result).remainder)
            if job.local and cycles > _MOST_CYCLES_HANDED_IN:
                return Outcome(written(item, job, partial(content, result)))
            return Outcome(item, b"".join(content(result)))
    except InputError as error:
        error.file = job.input
        return Outcome(BatchItem(job.input, job.group, "error", error=error))
    except MemoryError:
        lack = InputError("it needs more memory than there is", "Use a larger machine.", job.input)
        return Outcome(BatchItem(job.input, job.group, "error", error=lack))


def written(item: BatchItem, job: Job, content: Content) -> BatchItem:
    """The item as it stands once its certificate has been written, or has failed to be."""
    assert job.target
    try:
        write_or_rescue(job.target, content)
    except NotWritten as error:
        return replace(item, status="error", error=error, certificate=error.elsewhere)
    return item


def _instance(job: Job, terms: Terms) -> Instance:
    with contextlib.ExitStack() as stack:
        source = job.source
        if isinstance(source, Instance):
            return source
        if isinstance(source, bytes):
            copy = Path(stack.enter_context(tempfile.TemporaryDirectory()), os.path.basename(job.input))
            copy.write_bytes(source)
            source = str(copy)
        return read(source, **terms.reading)


def _still_applies(earlier: bytes | Path, instance: Instance, prices: Prices | None) -> Verdict | None:
    """What it says of itself is not enough: it must pass the checker, and hold these very results and prices."""
    try:
        certificate = outline(verdict := check(earlier))
    except CertificateError:
        return None
    other_terms = certificate.instance.required or certificate.prices != prices
    return None if other_terms or first_difference(certificate, instance, "") else verdict


def _is_current(certificate: Certificate, instance: Instance, note: dict[str, str]) -> bool:
    metadata, reading = certificate.metadata or {}, instance.reading
    source, derived = metadata.get("source"), metadata.get("derived", [])
    # A group is the same though rows were added to others, and `_still_applies` has compared the results.
    same_file = isinstance(source, dict) and (source.get("sha256") == reading.sha256 or bool(derived))
    same_options = isinstance(source, dict) and source.get("options") == reading.options
    return same_file and same_options and derived == reading.derived and metadata.get("batch") == note


def _item(job: Job, instance: Instance, certificate: Certificate, seconds: float | None) -> BatchItem:
    lower, upper, given = certificate.lower_bound, certificate.upper_bound, certificate.instance
    top = certificate.tiers[0] if certificate.tiers else certificate.ranking[:1]
    return BatchItem(
        job.input,
        job.group,
        "optimal" if lower == upper else "gap",
        names=len(given.vertices),
        lower_bound=in_units(lower, certificate.unit),
        upper_bound=in_units(upper, certificate.unit),
        first=" = ".join(given.vertices[v] for v in top) or None,
        seconds=seconds,
        reused=seconds is None,
        warnings=tuple(instance.reading.warnings),
    )
