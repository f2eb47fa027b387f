"""From a batch's inputs to its jobs."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from certsolve.answers.search import Engine, ProofKind
from certsolve.errors import InputError, contained, unreadable
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.readers import read_groups
from certsolve.util.files import ensure_nameable, identity, standard_input
from certsolve.util.text import quoted


class Terms(NamedTuple):
    """What all of a batch's jobs have in common."""

    reading: dict[str, Any]
    time_limit: float | None
    engine: Engine
    proof: ProofKind
    prices: Prices | None = None


@dataclass(frozen=True)
class Job:
    input: str
    group: str | None
    source: str | bytes | Instance | InputError
    """A path on the caller's machine, a file's content, a group that has been read, or why it could not be."""
    target: Path | None = None
    origin: str = ""
    """Tells whose certificate the target is, without putting a path in it."""
    local: bool = True
    """Whether the worker can write the target itself, as the search goes."""
    earlier: bytes | Path | None = None
    """What an earlier run left in the target. A local worker reads that itself."""
    losses: int = 0

    def loaded(self) -> Job:
        """For a worker that cannot open the caller's files."""
        if not isinstance(self.source, str):
            return self
        try:
            return replace(self, source=Path(self.source).read_bytes())
        except OSError as error:
            raise unreadable(error, self.input) from None


def paths_in(inputs: Iterable[str | os.PathLike[str]] | str | os.PathLike[str], out_dir: Path) -> list[str]:
    """Each file once, in the order given. A folder stands for its files by name, but for hidden ones."""
    paths: dict[str, str] = {}
    for given in [inputs] if isinstance(inputs, str | os.PathLike) else inputs:
        if not isinstance(given, str | os.PathLike):
            raise InputError(f"the input {quoted(given)} is no path", "A batch takes files and folders.")
        found = [path := os.fsdecode(given)]
        ensure_nameable(path)
        if os.path.isdir(path):
            if identity(path) == identity(out_dir):
                raise InputError(
                    "this folder is both an input and the output", "Choose another --out-dir.", path
                )
            try:
                names = sorted(e.name for e in os.scandir(path) if e.is_file() and not e.name.startswith("."))
            except OSError:
                names = []
            found = [os.path.join(path, name) for name in names] or found  # which then fails as one bad input
        for path in found:
            paths.setdefault(os.path.abspath(path), path)
    return list(paths.values())


def size_of(path: str) -> int:
    try:
        return os.path.getsize(path)
    except OSError:
        return 0


def jobs_of(path: str, by: str | None, terms: Terms) -> list[Job]:
    if by is not None:
        try:
            return [
                Job(path, value, found) for value, found in read_groups(path, by, **terms.reading).items()
            ]
        except Exception as error:
            return [Job(path, None, contained(error, path))]
    job = Job(path, None, os.path.abspath(path))
    try:
        if path == "-":
            return [Job(path, None, standard_input().read())]
        return [job if os.path.isfile(path) else job.loaded()]  # a pipe is open only in this process
    except Exception as error:
        return [Job(path, None, contained(error, path))]
