"""LOLIB: perhaps a title, the size n, then n × n numbers that may wrap over lines."""

from __future__ import annotations

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_number, is_whole, number
from certsolve.readers.raw.source import Source

_ADVICE = "Correct the size, or get the whole file. If it is a list of arcs under a count, delete the count."


def recognise(source: Source, options: Options) -> Evidence | None:
    lines = [line for line in source.head_lines if not line.startswith("#")][:3]
    if lines and lines[0].lower().startswith("*vertices"):  # Pajek's, whose vertices may be bare numbers
        return None
    for at, line in enumerate(lines[:2]):
        if is_whole(line):
            below = [word for row in lines[at + 1 : at + 2] for word in row.split()[:3]]
            return Evidence.SIGNATURE if all(is_number(word) and "," not in word for word in below) else None
    return None


def read(source: Source, builder: Builder) -> None:
    size, count, line, vertices = None, 0, 0, []
    like_arcs, has_diagonal = True, False
    with source.lines() as lines:
        for line, text in enumerate(lines, 1):
            words = text.split()
            if not words or words[0].startswith("#"):
                continue
            with builder.row(line, skippable=False):
                if size is not None:
                    has_diagonal |= _add_entries(words, count, vertices, builder)
                    like_arcs = like_arcs and _is_like_an_arc(words, size)
                    count += len(words)
                elif len(words) == 1 and is_whole(words[0]):
                    size, vertices = int(words[0]), _declare(int(words[0]), source, builder)
    if size is None:
        raise InputError("no line gives the matrix's size", "Put it alone on the first line.", line=1)
    if count < size * size:
        raise InputError(f"the file ends after {count:,} of {size} × {size} numbers", _ADVICE, line=line)
    if like_arcs and has_diagonal and builder.options.format is None:
        builder.warn(
            "matrix-or-arcs",
            "This was read as a size and a matrix, but each line could be an arc. If it is a matrix, give "
            "--format lolib. If not, delete the line with the count.",
        )
    builder.reading.used = size
    builder.close_matrix("a LOLIB matrix")
    builder.cannot_resample("a LOLIB matrix holds amounts, and no games or voters")


def _declare(size: int, source: Source, builder: Builder) -> list[int]:
    limits.at_most(size, limits.NAMES, "names")
    if size * size > source.size:
        raise InputError(f"the file is too short to hold {size} × {size} numbers", _ADVICE)
    return [builder.vertex(str(v + 1)) for v in range(size)]


def _add_entries(words: list[str], start: int, vertices: list[int], builder: Builder) -> bool:
    """Add one line's numbers, and say whether any on the diagonal is not 0."""
    size, has_diagonal = len(vertices), False
    if start + len(words) > size * size:
        raise InputError(f"there are more than {size} × {size} numbers", _ADVICE)
    for at, word in enumerate(words, start):
        if word != "0":
            u, v = vertices[at // size], vertices[at % size]
            if u == v:
                has_diagonal = True
            elif weight := number(word):
                builder.add(u, v, weight)
    return has_diagonal


def _is_like_an_arc(words: list[str], size: int) -> bool:
    ends = {int(word) for word in words[:2] if is_whole(word)}
    return len(words) <= 3 and len(ends) == 2 and max(ends) <= size
