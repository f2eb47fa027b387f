"""A command's files: refusing bad ones before the search, and losing nothing to a failure after it."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from certsolve.cli.common import Exit, exit_for
from certsolve.cli.streams import complain, refuse
from certsolve.errors import InputError, contained
from certsolve.util import files

if TYPE_CHECKING:
    from certsolve.api.result import Result
    from certsolve.api.resume import Earlier
    from certsolve.api.side_solves import Keep
    from certsolve.api.table import Columns
    from certsolve.util.text import Exact


def prepare_outputs(outputs: Sequence[str | None], inputs: Sequence[str | None] = ()) -> None:
    """Refuse an output file that cannot be written, or that is an input or another output."""
    one_standard_input(inputs)
    taken = files.identities(inputs)
    for output in (output for output in outputs if output is not None):
        if output in ("-", ""):
            raise InputError("an output needs a file's name", "Standard output has the report.")
        files.ensure_writable(Path(output))
        if files.identity(output) in taken:
            raise InputError(
                "this is an input or another output, and would be overwritten", "Choose another name.", output
            )
        taken.add(files.identity(output))


def one_standard_input(inputs: Sequence[str | None]) -> None:
    if inputs.count("-") > 1:
        raise InputError("standard input is given twice", "Give a file's name for all but one.")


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
    def checkpoint(self) -> Callable[[Result], None] | None:
        """A pipe or a device can take only one certificate."""
        return self._checkpoint if self.certificate and not files.is_special(Path(self.certificate)) else None

    def _checkpoint(self, result: Result) -> None:
        assert self.certificate
        try:
            result.save(self.certificate)
        except InputError as error:
            if not self._warned:
                complain(f"warning: {error.file}: {error.cause}. The search goes on, and will try again.")
            self._warned = True

    def save(self, result: Result) -> None:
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

        def keep(name: str, result: Result) -> None:
            nonlocal whole
            if whole:
                with self.writing(path := str(Path(folder, f"{name}.json"))):
                    whole = False
                    result.save(path)
                    whole = True

        return keep

    def write_csv(self, path: str, result: Result, columns: Callable[[], Columns]) -> None:
        from certsolve.model.stored import outline
        from certsolve.report.csv_file import write_csv

        with self.writing(path):
            write_csv(path, columns(), [result.instance.vertices[v] for v in outline(result).ranking])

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
