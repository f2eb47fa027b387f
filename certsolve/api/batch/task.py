"""One job of a batch, wherever it runs: read, and then solve, resume or confirm what is proven already."""

from __future__ import annotations

import contextlib
import math
import os
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from certsolve.answers.preference import sensible
from certsolve.answers.resume import Earlier, resumed
from certsolve.answers.search import Task, run, start_clock
from certsolve.answers.solved import Solved
from certsolve.api.batch.folder import MARK
from certsolve.api.batch.jobs import Job, Terms
from certsolve.api.batch.summary import BatchItem
from certsolve.certificates.check import check, collector_paused
from certsolve.certificates.derived import first_difference
from certsolve.errors import CertificateError, InputError, contained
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
from certsolve.util.keywords import in_flags
from certsolve.util.signals import StoppedAtOnce, stopping_at_once
from certsolve.util.text import in_units
from certsolve.workers.executor import ShouldStop

_MOST_CYCLES_HANDED_IN = 1_000_000
"""A local worker writes a larger proof itself, a piece at a time."""


class Outcome(NamedTuple):
    item: BatchItem
    certificate: bytes | None = None
    """None if there is nothing new to write."""


def failed(job: Job, error: Exception) -> Outcome:
    return Outcome(BatchItem(job.input, job.group, "error", error=contained(error, job.input)))


def solve_job(should_stop: ShouldStop, job: Job, terms: Terms) -> Outcome:
    """Whatever goes wrong marks this item alone."""
    if should_stop():
        return Outcome(BatchItem(job.input, job.group))
    try:
        with in_flags():
            return _solved(job, terms, should_stop)
    except StoppedAtOnce:
        return Outcome(BatchItem(job.input, job.group))
    except Exception as error:
        return failed(job, error)


def _solved(job: Job, terms: Terms, should_stop: ShouldStop) -> Outcome:
    clock = Until(limit := start_clock(terms.time_limit), should_stop)
    with stopping_at_once():
        with collector_paused():
            instance = _instance(job, terms)
            instance = with_draws(instance) if terms.prices else instance
        limit.allow_a_moment()
        before = _still_applies(job.earlier, instance, terms.prices) if job.earlier else None
    instance.reading.withdraw(UNUSED_ALIASES)  # they may serve another of the batch's inputs
    note = {"engine": terms.engine, "proof": terms.proof, MARK: job.origin}
    if before and _is_current(kept := outline(before.verdict), instance, note):
        if before.verdict.optimal:
            return Outcome(_item(job, instance, kept, None))
        if clock.remaining() <= before.seconds:  # which checking it again in a result would take
            item = _item(job, instance, kept, clock.elapsed())
            told = () if should_stop() or terms.time_limit == 0 else (_no_time_to_resume(before),)
            return Outcome(replace(item, warnings=(*item.warnings, *told)))
    start = None
    if before and not before.verdict.optimal:
        start = resumed(before, instance, [], terms.proof == "packing", terms.prices)

    def content(result: Solved) -> Iterator[bytes]:
        metadata = {**(outline(result).metadata or {}), "batch": note}
        return pieces(outline(result).model_copy(update={"metadata": metadata}))

    def save(result: Solved) -> None:
        with contextlib.suppress(InputError):  # the last write reports it
            if job.target and (start or not before):
                write_atomically(job.target, partial(content, result))

    polish = sensible(instance, [], terms.prices)
    task = Task(instance, [], terms.engine, terms.proof, polish=polish, resumed=start, prices=terms.prices)
    result = run(task._replace(checkpoint=save if job.local else None), clock)
    item = _item(job, instance, outline(result), clock.elapsed())
    cycles = sum(tally_of(part).cycles for part in outline(result).remainder)
    if job.local and cycles > _MOST_CYCLES_HANDED_IN:
        return Outcome(written(item, job, partial(content, result)))
    return Outcome(item, b"".join(content(result)))


def _no_time_to_resume(before: Earlier) -> str:
    needed = f"checking it, now and again in the result, needs about {math.ceil(2 * before.seconds):,} s"
    return f"its earlier certificate is left as it was: {needed}. Give a longer time limit to carry on."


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


def _still_applies(earlier: bytes | Path, instance: Instance, prices: Prices | None) -> Earlier | None:
    """What it says of itself is not enough: it must pass the checker, and hold these very results and prices."""
    started = time.monotonic()
    try:
        certificate = outline(verdict := check(earlier))
    except CertificateError:
        return None
    other_terms = certificate.instance.required or certificate.prices != prices
    if other_terms or first_difference(certificate, instance, ""):
        return None
    return Earlier(verdict, None, time.monotonic() - started)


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
