"""A command's files, none of which is lost to a failure after the search."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from certsolve.cli.common import Exit, exit_for
from certsolve.cli.streams import complain, refuse
from certsolve.errors import InputError, contained
from certsolve.util import files

if TYPE_CHECKING:
    from certsolve.answers.resume import Earlier
    from certsolve.answers.side_solves import Keep
    from certsolve.answers.solved import Solved
    from certsolve.report.columns import Columns
    from certsolve.util.text import Exact


class Outputs:
    """A file or a question that fails is reported at once. The others, and the ranking, still follow."""

    def __init__(self, certificate: str | None, resumed_from: Earlier | None = None) -> None:
        self.certificate = certificate
        """Where it is, or will be."""
        self.failure = Exit.OK
        """The exit for the worst that has failed."""
        self._warned = False
        self._to_beat: Exact = 0
        if (
            certificate
            and resumed_from
            and files.identity(certificate) in files.identities([resumed_from.file])
        ):
            self._to_beat = resumed_from.verdict.lower_bound

    @property
    def checkpoint(self) -> Callable[[Solved], None] | None:
        """A pipe or a device can take only one certificate."""
        return self._checkpoint if self.certificate and not files.is_special(Path(self.certificate)) else None

    def _checkpoint(self, result: Solved) -> None:
        assert self.certificate
        try:
            result.save(self.certificate)
        except InputError as error:
            if not self._warned:
                complain(f"warning: {error.file}: {error.cause}. The search goes on, and will try again.")
            self._warned = True

    def save(self, result: Solved) -> None:
        """The certificate that it resumed from may prove more: in other units, or with cases that were not allowed."""
        from certsolve.model.stored import outline
        from certsolve.model.writing import pieces

        if self.certificate and result.lower_bound < self._to_beat:
            complain(f"warning: {self.certificate}: it proves more than this result, and was left as it is.")
            self.certificate = None
        if self.certificate:
            with self.writing(self.certificate):
                try:
                    path = Path(self.certificate)
                    files.write_or_rescue(path, partial(pieces, outline(result), path.name))
                except files.NotWritten as error:
                    self.certificate = str(error.elsewhere) if error.elsewhere else None
                    raise

    def keeper(self, folder: str) -> Keep:
        """Writes each certificate of a set as it comes, and so within the time limit. It gives up at a failure."""
        whole = True

        def keep(name: str, result: Solved) -> None:
            nonlocal whole
            if whole:
                with self.writing(path := str(Path(folder, f"{name}.json"))):
                    whole = False
                    result.save(path)
                    whole = True

        return keep

    def write_csv(self, path: str, result: Solved, columns: Callable[[], Columns]) -> None:
        from certsolve.report.csv_file import ranking_csv

        self.write(path, lambda: ranking_csv(result, columns()))

    def write_file(self, path: str, result: Solved) -> None:
        from certsolve.report.files import write_file

        with self.writing(path):
            for warning in write_file(path, result):
                complain(f"warning: {path}: {warning}")

    def write(self, path: str, make: Callable[[], str | bytes]) -> None:
        with self.writing(path):
            made = make()
            files.write_atomically(Path(path), made.encode() if isinstance(made, str) else made)

    def report(self, failures: Iterable[InputError]) -> None:
        for error in failures:
            refuse(error)
            self.failure = max(self.failure, exit_for(error))

    @contextlib.contextmanager
    def writing(self, path: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self.report([contained(error, path)])
