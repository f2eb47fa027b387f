"""The graphs of PACE 2022: a line `n m 0`, and then a line for each vertex with its successors, counted from 1."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_whole
from certsolve.readers.raw.source import Source
from certsolve.util.text import counted, quoted

_ADVICE = 'Write "n m 0", and then for each vertex a line with its successors, which may be empty.'


def _rows(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """An empty line is a vertex with no successor, unless it stands above the first."""
    started = False
    for line, text in enumerate(lines, 1):
        if (words := text.split()) and words[0].startswith("%"):
            continue
        if started := started or bool(words):
            yield line, words


def _sizes(words: list[str]) -> tuple[int, int] | None:
    fits = len(words) in (2, 3) and all(map(is_whole, words)) and words[2:] in ([], ["0"])
    return (int(words[0]), int(words[1])) if fits else None


def recognise(source: Source, options: Options) -> Evidence | None:
    """Only where the whole file has just the lines and the arcs that it promises."""
    first = next(_rows(source.head_lines), (0, []))[1]
    if len(first) != 3 or not (sizes := _sizes(first)) or source.longest_line > limits.LINE:
        return None
    arcs, widths = -3, set[int]()
    with source.lines() as lines:
        for v, (_, words) in enumerate(_rows(lines)):
            arcs += len(words)
            widths.add(len(words))
            if arcs > sizes[1] or (v and words and (v > sizes[0] or not _are_vertices(words, sizes[0]))):
                return None
    if arcs != sizes[1] or not sizes[0]:
        return None
    return Evidence.SHAPE if widths == {3} else Evidence.SIGNATURE  # which could be weighted arcs


def _are_vertices(words: list[str], n: int) -> bool:
    return all(is_whole(word) and 0 < int(word) <= n for word in words)


def read(source: Source, builder: Builder) -> None:
    reading = builder.reading
    reading.layout, reading.row = "a PACE graph", "arc"
    with source.lines() as lines:
        rows = _rows(lines)
        top, first = next(rows, (1, []))
        if not (sizes := _sizes(first)):
            raise InputError(f"{quoted(' '.join(first))} does not give the two sizes", _ADVICE, line=top)
        n, m = sizes
        limits.at_most(n, limits.NAMES, "names")
        vertex = [builder.vertex(str(v + 1)) for v in range(n)]
        for u, (line, words) in enumerate(rows):
            with builder.row(line, skippable=False):
                if words and u >= n:
                    raise InputError(f"there are more lines than the {n:,} that line {top} promises", _ADVICE)
                if not _are_vertices(words, n):
                    raise InputError(f"{quoted(' '.join(words))} are not all from 1 to {n:,}", _ADVICE)
                for word in words:
                    builder.add(vertex[u], vertex[int(word) - 1], 1)
                reading.used += len(words)
    if reading.used != m:
        cause = f"it promises {counted(m, 'arc')}, but there are {reading.used:,}"
        raise InputError(cause, "The file may be cut short. Get it again.", line=top)
    builder.reweigh_totals("1 for each arc")
