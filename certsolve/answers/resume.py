"""Carrying on from a certificate."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple

from pydantic_core import from_json

from certsolve.answers.solved import Solved
from certsolve.certificates.check import Verdict, check
from certsolve.certificates.derived import first_difference
from certsolve.certificates.terms import unlike
from certsolve.errors import CertificateError, InputError
from certsolve.model import certificate as model
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.model.stored import outline, stored_steps, tally_of
from certsolve.solver import params
from certsolve.solver.core.component import Cases, Packing, Pair, Part, Proof, Split, proved_in
from certsolve.solver.core.setting import WarmStart
from certsolve.util.orders import places, renumbered
from certsolve.util.signals import stopping_at_once
from certsolve.util.text import Exact, in_units, listed, printable

Resumable = str | os.PathLike[str] | bytes | Mapping[str, Any] | model.Certificate | Solved


class Resumed(NamedTuple):
    """A certificate's ranking and proof, on an instance's vertex numbers."""

    ranking: list[int]
    packed: Packing
    parts: list[Part]
    lower_bound: Exact = 0
    """What the certificate proved, in the input's units, even if its proof is of no use here."""
    optimal: bool = False
    seconds: float = 0
    """That checking its proof took, and will take again in the result."""

    def or_better(
        self, cost: Callable[[list[int]], int], ranking: list[int], packed: Packing, parts: list[Part]
    ) -> tuple[list[int], Packing, list[Part]]:
        """The better ranking and the stronger proof, of these and its own. So resuming never loses ground."""

        upper, ranking = min(((cost(order), order) for order in (self.ranking, ranking)), key=itemgetter(0))

        def strength(proof: tuple[Packing, list[Part]]) -> tuple[int, int]:
            """Of two that leave the same gap, the one with more cases has less left to do."""
            bound = proof[0].proves + proved_in(proof[1])
            return bound, sum(len(part.proof) - 1 for part in proof[1]) if bound < upper else 0

        return ranking, *max((packed, parts), (self.packed, self.parts), key=strength)

    @property
    def warm_start(self) -> WarmStart:
        return WarmStart(places(self.ranking), [part.proof for part in self.parts])


class Earlier(NamedTuple):
    """A certificate to resume from, which has passed the checker."""

    verdict: Verdict
    file: str | None
    seconds: float
    """That checking it took."""


def earlier(given: Resumable) -> Earlier:
    """Raises InputError unless the certificate is valid. A signal ends the check, as there is nothing to lose."""
    file, started = os.fsdecode(given) if isinstance(given, str | os.PathLike) else None, time.monotonic()
    try:
        with stopping_at_once():
            verdict = check(given.certificate if isinstance(given, Solved) else given)
    except CertificateError as error:
        raise InputError(f"this certificate is rejected ({error})", "Solve without resuming.", file) from None
    return Earlier(verdict, file, time.monotonic() - started)


def resumed(
    given: Resumable | Earlier,
    instance: Instance,
    required: Sequence[Pair],
    plain_only: bool,
    prices: Prices | None = None,
) -> Resumed:
    """Raises InputError unless the certificate is valid, and is about this instance, required pairs and prices."""
    verdict, file, seconds = given if isinstance(given, Earlier) else earlier(given)
    certificate = outline(verdict)
    if terms := unlike(certificate.prices, prices):
        raise InputError(
            f"this certificate cannot be resumed: {terms[0]}", f"{terms[1]}. Or solve without resuming.", file
        )
    if difference := first_difference(certificate, instance, "the input"):
        advice = "Give the input and the reading options that it was made with."
        raise InputError(f"this certificate is about other results: {difference}", advice, file)
    index = {name: v for v, name in enumerate(instance.vertices)}
    names = certificate.instance.vertices
    number = [index[name] for name in names]
    if {(number[u], number[v]) for u, v in certificate.instance.required} != set(required):
        pairs = listed([printable(f"{names[u]}>{names[v]}") for u, v in certificate.instance.required])
        raise InputError(
            f"this certificate has other required pairs ({pairs or 'none'})", "Require the same.", file
        )
    same_numbers = number == sorted(number)
    ranking = renumbered(certificate.order, number)
    lower = in_units(certificate.lower_bound, certificate.unit)
    if certificate.instance.scale != instance.scale:  # its proof counts in other units
        return Resumed(ranking, Packing(), [], lower)

    def packing(step: model.Packing) -> Packing:
        cycles = step.cycles if same_numbers else [[number[v] for v in cycle] for cycle in step.cycles]
        return Packing(cycles, step.multiplicities, step.denominator if isinstance(step, model.Leaf) else 1)

    def proof(part: model.Part) -> Proof:
        def steps() -> Iterator[Split | Packing | bytes]:
            if same_numbers and (stored := stored_steps(part)):  # whose leaves need not be parsed
                for text in stored.written():
                    yield Split(*from_json(text)["split"]) if text.startswith(b'{"split"') else text
                return
            for step in part.steps:
                yield (
                    Split(*(number[v] for v in step.split))
                    if isinstance(step, model.Split)
                    else packing(step)
                )

        return Cases(steps, len(part.steps), tally_of(part).proves)

    if plain_only and certificate.remainder:
        return Resumed(ranking, packing(certificate.packing), [], lower)
    parts = [Part([number[v] for v in part.vertices], proof(part)) for part in certificate.remainder]
    return Resumed(
        ranking,
        packing(certificate.packing),
        parts,
        lower,
        certificate.lower_bound == certificate.upper_bound,
        seconds,
    )


def seconds_to_resume(path: str) -> float:
    """About how long a certificate's file takes to check, as it is and again in the result. 0 if unknown."""
    try:
        if not os.path.isfile(path):
            return 0
        with open(path, "rb") as stream:
            ratio = params.GZIP_RATIO if stream.read(2) == b"\x1f\x8b" else 1
        return 2 * ratio * os.path.getsize(path) / params.CERTIFICATE_BYTES_PER_SECOND
    except OSError:
        return 0
