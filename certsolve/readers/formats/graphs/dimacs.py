"""DIMACS graphs: `p TYPE n m`, then `a u v` and the type's numbers for each arc. A c starts a comment."""

from __future__ import annotations

from functools import partial

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.graphs.graph import UNDIRECTED, builders_of, fields_asked
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_whole, number
from certsolve.readers.raw.source import Source
from certsolve.readers.routing import Router
from certsolve.util.text import quoted

_COMMENTS = "c#%"
_FIELDS = {"sp": ("weight",), "max": ("capacity",), "asn": ("cost",), "min": ("low", "capacity", "cost")}
"""What follows an arc's ends, for each type of problem."""
_OTHER_FIELDS = ("weight", "time")
"""The benchmarks for cycle ratios give their own name as the type, and each arc a transit time."""
_NO_GRAPHS = ("cnf", "wcnf", "sat", "satx", "sate", "satex", "aux", "geom")
_UNDIRECTED_TYPES = ("edge", "edges", "col", "clq", "mat", "tw", "td", "ds", "cep", "ocr", "tww")
_ADVICE = 'Write one line "p sp n m", then "a u v weight" for each arc.'


def recognise(source: Source, options: Options) -> Evidence | None:
    lines = (line.split() for line in source.head_lines if line[0] not in _COMMENTS)
    return Evidence.SIGNATURE if _is_problem(next(lines, [""]), next(lines, [""])) else None


def _is_problem(words: list[str], below: list[str]) -> bool:
    if words[0] != "p" or len(words) < 3 or not is_whole(words[-1]):
        return False
    if len(words) == 3:
        return words[1] in _NO_GRAPHS or (is_whole(words[1]) and below[0] == "a")
    return words[1] in _NO_GRAPHS or is_whole(words[-2])


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout, builder.reading.row = "a DIMACS graph", "arc"
    problem, line = None, 0
    with source.lines() as lines:
        for line, text in enumerate(lines, 1):
            words = text.split()
            if not words or words[0][0] in _COMMENTS:
                continue
            if problem and words[0] == "a":
                problem.arc(line, words)
                continue
            with builder.row(line, skippable=False):
                if problem:
                    problem.other(words)
                elif _is_problem(words, ["a"]):
                    problem = _Problem(words, builder)
                else:
                    raise InputError(f"{quoted(text.strip())} is not expected here", _ADVICE)
    if problem is None:
        raise InputError('there is no "p" line', _ADVICE, line=line)
    problem.close(line)


class _Problem:
    """What the p line declares, and the arcs below it."""

    def __init__(self, words: list[str], builder: Builder) -> None:
        self._builder, self._type = builder, words[1].lower()
        if self._type in _NO_GRAPHS:
            raise InputError(f"a DIMACS file of the type {quoted(words[1])} holds no arcs", _ADVICE)
        if self._type in _FIELDS and len(words) != 4:
            raise InputError(f"{quoted(' '.join(words))} does not give just two sizes", _ADVICE)
        self._size, self._promised, self._count = int(words[-2]), int(words[-1]), 0
        limits.at_most(self._size, limits.NAMES, "names")
        limits.at_most(self._promised, limits.ARCS, "arcs")
        self._fields = _FIELDS.get(self._type, _OTHER_FIELDS)
        self._weight = self._choose_weight()
        self._widths: set[int] = set()
        """How many numbers the arcs have had after their ends."""
        self._router = Router(builder)

    def _choose_weight(self) -> int | None:
        """Which of the fields it is, or None for 1."""
        self._builder.allow_weights(*self._fields, "unit", "margin")
        chosen = self._builder.weight
        if chosen in self._fields:
            return self._fields.index(chosen)
        if self._type == "min" and chosen != "unit":
            cause = (
                'in "p min" each arc has a lower bound, a capacity and a cost, and any could be its weight'
            )
            raise InputError(cause, "Give --weight cost, --weight capacity, --weight low or --weight unit.")
        return None if chosen == "unit" else 0

    def other(self, words: list[str]) -> None:
        """A node's line gives a supply, or marks a source or a sink, which has no bearing on a ranking."""
        if words[0] == "e" or (self._type in _UNDIRECTED_TYPES and is_whole(words[0])):
            raise InputError(UNDIRECTED, _ADVICE)
        if words[0] != "n":
            raise InputError(f"{quoted(' '.join(words))} is not expected here", _ADVICE)

    def arc(self, line: int, words: list[str]) -> None:
        self._count += 1
        if self._router.needs_fields:
            fields = dict(zip(("source", "target", *self._fields), words[1:], strict=False))
            game = (words[1], words[2], 1) if len(words) > 2 else None
            self._router.send(line, fields, partial(self._add, words), game)
        else:
            with self._builder.row(line):
                self._add(words, self._builder)

    def _add(self, words: list[str], into: Builder) -> None:
        if len(words) < 3:
            raise InputError("an arc lacks an end", _ADVICE)
        u, v = (into.vertex(numbered(word, self._size, "vertex")) for word in words[1:3])
        values, at = words[3:], self._weight
        if at is not None and at >= len(values) and into.weight in self._fields:
            raise InputError(f"the arc has no {into.weight}", "Give it on every arc.")
        into.add(u, v, number(values[at], self._fields[at]) if at is not None and values else 1)
        into.reading.used += 1
        self._widths.add(len(values))

    def close(self, line: int) -> None:
        builder = self._builder
        if self._count != self._promised:
            cause = f'the file has {self._count:,} arcs, but its "p" line promises {self._promised:,}'
            raise InputError(cause, "Correct that line, or get the whole file.", line=line)
        self._router.close()
        for v in range(0 if fields_asked(builder) else self._size):
            builder.vertex(str(v + 1))
        widest = max(self._widths, default=0)
        own = (
            "1 for each arc"
            if self._weight is None or not widest
            else f"each arc's {self._fields[self._weight]}"
        )
        for each in builders_of(builder):
            each.reading.weights = own
            if each.weight == "margin":
                each.reweigh_totals(own)
        if builder.weight in (None, "margin"):
            self._tell_of_other_numbers(widest)

    def _tell_of_other_numbers(self, widest: int) -> None:
        builder = self._builder
        if widest > len(self._fields):
            builder.warn(
                "unused-weight",
                f"An arc has {widest} values after its ends. The first was taken as its weight, and the rest not used.",
            )
        elif widest > 1:
            builder.reading.notes.append("each arc's second number is not used: --weight time chooses it")
        if widest and 0 in self._widths:
            builder.warn("missing-weight", "Some arcs have a weight and some have none. Those were given 1.")


def numbered(word: str, size: int, what: str) -> str:
    """The name of something that is numbered from 1 to `size`."""
    if not is_whole(word) or not 1 <= int(word) <= size:
        raise InputError(f"there is no {what} {quoted(word)}", f"Number them from 1 to {size}.")
    return word.lstrip("0")
