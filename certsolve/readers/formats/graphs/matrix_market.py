"""Matrix Market: a banner, the sizes, then the entries by their coordinates or column by column.

SciPy reads it too, but as floating point, and with no lines in its errors.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.graphs.dimacs import numbered
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_whole, number, signed_number
from certsolve.readers.raw.source import Source
from certsolve.util.text import counted, quoted

_BANNER = r"(?i)\s*%%? ?MatrixMarket\s"
_ADVICE = 'Start with a line like "%%MatrixMarket matrix coordinate integer general", then the sizes.'
_WORDS = (
    ("matrix",),
    ("coordinate", "array"),
    ("integer", "real", "pattern", "double", "unsigned-integer"),
    ("general", "skew-symmetric"),
)
_REFUSED = {
    "complex": ("complex numbers are no weights", "Write it as a real matrix."),
    "symmetric": ("a symmetric matrix has no direction", "Give a general matrix."),
    "hermitian": ("a Hermitian matrix has no direction", "Give a general matrix."),
    "vector": ("a vector holds no arcs", "Give a square matrix."),
}


def recognise(source: Source, options: Options) -> Evidence | None:
    return Evidence.SIGNATURE if re.match(_BANNER, source.head()) else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.row = "value"
    matrix, line = None, 0
    with source.lines() as lines:
        for line, text in enumerate(lines, 1):
            words = text.split()
            if not words or (matrix and words[0].startswith("%")):
                continue
            with builder.row(line, skippable=bool(matrix and matrix.size and matrix.is_sparse)):
                if matrix is None:
                    matrix = _Matrix(text, builder)
                elif matrix.size is None:
                    matrix.declare(words)
                else:
                    matrix.entries(words)
    if matrix is None or matrix.size is None:
        raise InputError("no line gives the matrix's sizes", _ADVICE, line=line)
    matrix.close(line)


class _Matrix:
    def __init__(self, banner: str, builder: Builder) -> None:
        found = re.match(_BANNER, banner)
        words = banner[found.end() :].lower().split() if found else []
        for word in words:
            if word in _REFUSED:
                raise InputError(*_REFUSED[word])
        is_known = len(words) == 4 and all(word in known for word, known in zip(words, _WORDS, strict=True))
        if not is_known or (words[2] == "pattern" and words[1::2] != ["coordinate", "general"]):
            raise InputError(f"{quoted(banner.strip())} is no banner that is known", _ADVICE)
        self._builder = builder
        self.is_sparse, self._is_pattern = words[1] == "coordinate", words[2] == "pattern"
        self._is_skew = words[3] == "skew-symmetric"
        self.size: int | None = None
        self._vertices: dict[str, int] = {}
        self._promised = self._count = 0
        self._triangles: set[bool] = set()
        self._places = self._by_columns()

    def declare(self, words: list[str]) -> None:
        if len(words) != 2 + self.is_sparse or not all(map(is_whole, words)):
            advice = (
                f"Give the numbers of rows{', columns and entries' if self.is_sparse else ' and columns'}."
            )
            raise InputError(f"{quoted(' '.join(words))} are not the matrix's sizes", advice)
        size, columns = int(words[0]), int(words[1])
        if size != columns:
            cause = f"the matrix is {size:,} × {columns:,}, and so not square"
            raise InputError(cause, "Give each name one row and one column.")
        limits.at_most(size, limits.NAMES, "names")
        if self.is_sparse:
            self._promised = int(words[2])
            limits.at_most(self._promised, limits.ARCS, "arcs")
        else:
            self._promised = size * (size - 1) // 2 if self._is_skew else size * size
        self.size = size
        self._vertices = {str(v): self._builder.vertex(str(v)) for v in range(1, size + 1)}

    def _by_columns(self) -> Iterator[tuple[str, str]]:
        """A skew-symmetric array holds only what is below the diagonal."""
        names = list(self._vertices)
        for at, column in enumerate(names):
            for row in names[at + 1 :] if self._is_skew else names:
                yield row, column

    def entries(self, words: list[str]) -> None:
        self._count += 1 if self.is_sparse else len(words)
        if not self.is_sparse:
            for word, place in zip(words, self._places, strict=False):
                self._add(*place, word)
        elif len(words) == 3 - self._is_pattern:
            row, column = (numbered(word, len(self._vertices), "row or column") for word in words[:2])
            self._add(row, column, "1" if self._is_pattern else words[2])
        else:
            advice = "Give a row and a column, then a value unless the banner says pattern."
            raise InputError(f"{quoted(' '.join(words))} is not an entry", advice)

    def _add(self, row: str, column: str, word: str) -> None:
        builder, u, v = self._builder, self._vertices[row], self._vertices[column]
        if u == v:
            return builder.reading.skip("on the diagonal")
        word = word.replace("D", "e").replace("d", "e") if word[-1].isdigit() else word  # Fortran's exponent
        value = signed_number(word, False, "entry") if self._is_skew else number(word, "entry")
        if self._is_skew:
            self._triangles.add(int(row) < int(column))
        if value > 0:
            builder.add(u, v, value)
        elif value < 0:
            builder.add(v, u, -value)
        builder.reading.used += 1
        return None

    def close(self, line: int) -> None:
        builder = self._builder
        if self._count != self._promised:
            cause = f"the file has {counted(self._count, 'value')}, but its sizes promise {self._promised:,}"
            raise InputError(cause, "Correct the sizes, or get the whole file.", line=line)
        if len(self._triangles) > 1:
            cause = "this skew-symmetric matrix has entries on both sides of its diagonal"
            raise InputError(cause, "Keep only those below it.")
        if self._is_skew:
            builder.reading.notes.append(
                "each entry is a margin, and a negative one is a win for the other side"
            )
        builder.close_matrix("a Matrix Market matrix")
