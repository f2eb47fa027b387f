"""Rankings as lists of tied groups, as corankco writes them: `[{1}, {2, 3}]` on each line.

Its older files have `r1 := [[1],[2,3]]`, `%` comments, and a backslash to continue a line. A data set that was
printed whole is one list of such rankings.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.elections.polls import Ballot, Poll, numbered_lines
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_LABEL = r"(\w[\w .-]{0,200})(?::=|:|=)\s*(?=\[)"
_TOKEN = (
    r"""\s*(?:(?P<open>[\[{]|frozenset\(\{)|(?P<close>\]|\}\)?)|(?P<comma>,)|(?P<empty>(?:frozen)?set\(\))"""
    r"""|(?P<quoted>"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')(?=\s*[,\]}])|(?P<bare>[^\s\[\]{},:"][^\[\]{},:\n]*))"""
)
_SAMPLE = 20
_ADVICE = "Write it like [{A}, {B, C}], with a name in quotes if it holds a comma, a colon or a bracket."


class _Ranking(NamedTuple):
    places: list[list[str]]
    has_braces: bool
    has_loose_names: bool
    """Whether a name stands outside every group."""


def recognise(source: Source, options: Options) -> Evidence | None:
    """Brackets alone may also be JSON's arcs, rows of a matrix, or matches with their scores."""
    lines = [text for _, text in itertools.islice(_joined(enumerate(source.head_lines)), _SAMPLE)]
    label = re.match(_LABEL, lines[0]) if lines else None
    if not lines or options.records or not (label or lines[0].startswith("[")):
        return None
    found: list[_Ranking] = []
    if whole := _is_one_list(source):
        with contextlib.suppress(InputError):
            for ranking in itertools.islice(_rankings(source.head(), 1), _SAMPLE):
                found.append(ranking)
    else:
        for text in lines:
            with contextlib.suppress(InputError):
                found.append(_ranking(text))
        if not found and re.match(r"\[ ?\{[\w ,]+\}", lines[0]) and len(source.head_lines[-1]) > 2**15:
            return Evidence.SIGNATURE  # one ranking fills the head
        if 2 * len(found) < len(lines):
            return None
    found = [ranking for ranking in found if ranking.places]
    if any(ranking.has_braces for ranking in found):
        return Evidence.SIGNATURE
    if not found or any(ranking.has_loose_names for ranking in found):
        return None
    has_single = any(len(place) == 1 for ranking in found for place in ranking.places)
    return Evidence.SIGNATURE if has_single or label or (len(found) > 1 and not whole) else None


def _is_one_list(source: Source) -> bool:
    return re.match(r"\s*\[\s*\[\s*(?:[\[{]|frozenset)", source.head()) is not None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "rankings as lists of tied groups"
    poll = Poll(builder)
    if _is_one_list(source):
        for ranking in _rankings(source.text(), 1):
            poll.cast(0, functools.partial(_ballot, ranking))
    else:
        with numbered_lines(source) as lines:
            for line, text in _joined(lines):
                if (label := re.match(_LABEL, text)) and label[1].strip().isdigit():
                    builder.warn_once(
                        "numbered-rankings",
                        "The number before each ranking was taken as its name, and not as a count of voters.",
                    )
                poll.cast(line, functools.partial(_ballot, text))
    poll.close()


def _ballot(ranking: _Ranking | str) -> Ballot:
    return (_ranking(ranking) if isinstance(ranking, str) else ranking).places, 1


def _joined(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Without comments, and with each line that ends in a backslash joined to the next."""
    parts: list[str] = []
    line = 0
    for line, text in lines:
        if parts or not text.startswith(("%", "#")):
            parts.append(text.removesuffix("\\"))
            if not text.endswith("\\"):
                yield line, "".join(parts)
                parts = []
    if parts:
        yield line, "".join(parts)


def _ranking(text: str) -> _Ranking:
    label = re.match(_LABEL, text)
    found = list(_rankings(text[label.end() if label else 0 :].rstrip(",;"), 0))
    if len(found) != 1:
        raise InputError("the line does not hold one ranking", _ADVICE)
    return found[0]


def _rankings(text: str, outer: int) -> Iterator[_Ranking]:
    """The lists that stand within `outer` other lists."""
    token, closers, at, text = re.compile(_TOKEN), list[str](), 0, text.rstrip()
    places: list[list[str]] = []
    has_braces = has_loose_names = False
    last = "open"
    while at < len(text):
        found = token.match(text, at)
        kind, depth = found.lastgroup or "" if found else "", len(closers) - outer
        value = found[kind] if found else ""
        if kind == "close":
            fits = bool(closers) and closers.pop() == value[0]
        elif kind == "comma":
            fits = last not in ("open", "comma")
        elif kind == "open":
            fits = last in ("open", "comma", "close") and (depth == 1 or (depth < 1 and value == "["))
        else:
            fits = last in ("open", "comma") and depth > 0
        if not found or not fits:
            line = text.count("\n", 0, at) + 1 if outer else None
            raise InputError(
                f"the ranking cannot be read from {quoted(text[at:].lstrip())}", _ADVICE, line=line
            )
        if kind == "open":
            closers.append("]" if value == "[" else "}")
            has_braces |= value != "["
            places += [[]] if depth == 1 else []
        elif kind in ("quoted", "bare"):
            has_loose_names |= depth == 1
            places += [[]] if depth == 1 else []
            places[-1].append(clean(_unquoted(value) if kind == "quoted" else value))
            limits.at_most(len(places), limits.NAMES, "names")
        elif kind == "close" and depth == 1:
            yield _Ranking([place for place in places if place], has_braces, has_loose_names)
            places, has_braces, has_loose_names = [], False, False
        at, last = found.end(), kind
    if closers:
        raise InputError("a bracket is never closed", "Close it, or get the whole file.")


def _unquoted(text: str) -> str:
    """A string as Python or JSON writes it."""
    if "\\" not in text:
        return text[1:-1]

    def plain(escape: re.Match[str]) -> str:
        code = escape[0][1:]
        return chr(int(code[1:], 16)) if len(code) > 1 else " " if code in "nrt" else code

    name = re.sub(r"\\(?:x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U000[0-9a-fA-F]{5}|.)", plain, text[1:-1])
    return name.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")
