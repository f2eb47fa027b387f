"""A certificate whose trees of cases are not held as models, since they may be far larger than the memory."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic_core import from_json

from certsolve.errors import InternalError
from certsolve.model.certificate import Certificate, Leaf, Part, Split, step_of

T = TypeVar("T")


@dataclass
class Tally:
    """What reports say of a tree."""

    leaves: int = 0
    cycles: int = 0
    proves: int = 0
    first: Split | Leaf | None = None

    def add(self, step: dict[str, Any]) -> None:
        """Of a step that the checker has accepted."""
        self.first = self.first or step_of(step)
        if "split" not in step:
            proves = -(-sum(step["multiplicities"]) // step.get("denominator", 1))
            self.proves = min(self.proves, proves) if self.leaves else proves
            self.leaves, self.cycles = self.leaves + 1, self.cycles + len(step["cycles"])


class StoredSteps:
    """Stands for a part's list of steps. Each pass makes or reads them again, as JSON."""

    def __init__(self, source: Callable[[], Iterator[bytes]]) -> None:
        self._source, self.tally = source, Tally()
        self._digest: int | None = None

    def written(self) -> Iterator[bytes]:
        """The first whole pass is the one that is checked, and any other must give the same."""
        digest = 0
        for text in self._source():
            digest = zlib.crc32(text, digest)
            yield text
        if self._digest not in (None, digest):
            raise InternalError("the proof has changed in its temporary file since it was checked")
        self._digest = digest

    def __iter__(self) -> Iterator[Split | Leaf]:
        return (step_of(from_json(text)) for text in self.written())

    def __len__(self) -> int:
        return 2 * self.tally.leaves - 1

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def stored_steps(part: Part) -> StoredSteps | None:
    steps: object = part.steps
    return steps if isinstance(steps, StoredSteps) else None


def tally_of(part: Part) -> Tally:
    if stored := stored_steps(part):
        return stored.tally
    tally = Tally()
    for step in part.steps:
        tally.add(vars(step))
    return tally


def whole_on_demand(holder: type[T]) -> type[T]:
    """For a dataclass: its field `certificate` loads any stored steps when it is first read."""

    def keep(self: object, certificate: Certificate) -> None:
        vars(self)["certificate"] = certificate

    def load(self: object) -> Certificate:
        if any(map(stored_steps, given := outline(self).remainder)):
            parts = [Part.model_construct(vertices=part.vertices, steps=list(part.steps)) for part in given]
            keep(self, outline(self).model_copy(update={"remainder": parts}))
        return outline(self)

    setattr(holder, "certificate", property(load, keep))  # noqa: B010
    return holder


def outline(holder: object) -> Certificate:
    """The certificate of a result or a verdict, with its stored steps left where they are."""
    certificate: Certificate = vars(holder)["certificate"]
    return certificate
