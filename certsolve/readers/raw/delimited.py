"""Splitting delimited text into a table."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import io
import itertools
import operator
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.raw.source import Source
from certsolve.readers.raw.table import CHUNK_ROWS, Chunk, Table

_BLOCK = 2**16
_SEP_LINE = r'(?i)"?sep=(.)"?[,;\t|]*(?:\r|\n|$)'


@functools.cache
def _csv() -> Any:
    """Our own instance of the csv module's core, whose limit on a cell's size is not the whole process's."""
    spec = importlib.util.find_spec("_csv")
    assert spec and spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    module.field_size_limit(limits.LINE)
    return module


def split(
    source: Source, delimiter: str | None, has_header: Callable[[Table], bool] = lambda _: False
) -> Table:
    """The file as a table. A space as the delimiter stands for any run of spaces and tabs."""
    declared = re.match(_SEP_LINE, source.head())
    if given := delimiter or (declared[1] if declared and declared[1] != '"' else None):
        return _table(source, given)
    return _best_split(source, has_header)


def _best_split(source: Source, has_header: Callable[[Table], bool]) -> Table:
    """Prefer a split that shows a known header, then a regular one, then the sign least likely in a name."""
    tables, failure = [], None
    for sign in (sign for sign in "\t;|," if sign in source.head()):
        try:
            tables.append(_table(source, sign))
        except InputError as error:  # a quote may be open under one sign and closed under another
            failure = error
    tables = [table for table in tables if _regularity(table) > 0]
    if len(tables) > 1:
        tables = [table for table in tables if has_header(table)] or tables
    best = max(tables, key=_regularity, default=None)
    if (not best or _regularity(best) <= 0.5) and has_colon_cells(source):
        return _table(source, ":")
    if best and best.delimiter == "\t" and any(len(row.cells) == 1 for row in best.head):
        with contextlib.suppress(InputError):  # tabs on most rows, and spaces on some
            spaced = _table(source, " ")
            if len({len(row.cells) for row in spaced.head}) == 1:
                return spaced
    if best and (_regularity(best) > (1 if best.delimiter == "\t" else 0.5) or has_header(best)):
        return best
    if failure:
        raise failure
    spaced = _table(source, " ")
    return best if best and _regularity(best) >= _regularity(spaced) else spaced


def has_colon_cells(source: Source) -> bool:
    """Whether lines have the same three or more colons, and spaces do not part them alike, as they do beside times."""
    lines = source.head_lines[:-1][:100]
    colons, words = {line.count(":") for line in lines}, {len(line.split()) for line in lines}
    is_even = len(lines) > 1 and len(colons) == 1 and min(colons) > 2
    return is_even and (len(words) > 1 or words == {1}) and not any(">" in line for line in lines)


def _regularity(table: Table) -> float:
    """The share of rows that were split, and a little more if they were split alike."""
    widths = Counter(len(row.cells) for row in table.head if len(row.cells) > 1)
    return (widths.total() + max(widths.values(), default=0) / 10) / max(1, len(table.head))


def _table(source: Source, delimiter: str) -> Table:
    def may_have_decimal_commas() -> bool:
        if not source.has_comma or (delimiter == "," and not source.has_quote):
            return False
        pattern = re.compile(r'" *\d+,\d' if delimiter == "," else r",(?<=\d,)\d")
        with source.lines() as stream:
            return any(map(pattern.search, iter(lambda: stream.read(_BLOCK) + stream.readline(), "")))

    return Table(lambda: _chunks(source, delimiter), delimiter, commas=may_have_decimal_commas)


def _chunks(source: Source, delimiter: str) -> Iterator[Chunk]:
    # The last line makes an empty row, unless a quote has swallowed it. The csv module's strict mode would
    # notice that too, but it also refuses a space after a closing quote.
    lines = itertools.chain(itertools.chain.from_iterable(_blocks(source, delimiter)), ["\n"])
    reader = _csv().reader(lines, delimiter=delimiter, skipinitialspace=True)
    held: Chunk | None = None
    try:
        while True:
            before = reader.line_num
            if not (rows := list(itertools.islice(reader, CHUNK_ROWS))):
                break
            if held:
                yield held
            held = _line_ends(rows, before, reader.line_num), rows
            if len(rows) < CHUNK_ROWS:
                break
    except _csv().Error as error:
        cause = f"the row cannot be split into cells ({error})"
        raise InputError(cause, "Look for a stray quote.", line=reader.line_num) from None
    assert held
    if last := held[1][-1]:
        line = held[0][-1] - _breaks(last) + 1 if delimiter != " " else (held[0][-2:-1] or [0])[0] + 1
        raise InputError("a quote is never closed", "Close it, or delete it.", line=line)
    yield held


def _breaks(row: list[str]) -> int:
    text = "\0".join(row)
    return text.count("\n") + text.count("\r") - text.count("\r\n")


def _line_ends(rows: list[list[str]], before: int, last: int) -> Sequence[int]:
    if last - before == len(rows):
        return range(before + 1, last + 1)
    ends = list(itertools.accumulate((1 + _breaks(row) for row in rows), initial=before))
    return [*(min(end, last) for end in ends[1:-1]), last]


def _blocks(source: Source, delimiter: str) -> Iterator[Iterator[str]]:
    with source.lines() as stream:
        if re.match(_SEP_LINE, source.head()):
            stream.readline()
            yield iter([""])
        while block := stream.read(_BLOCK) + stream.readline():
            if delimiter == "|" and "---" in block:  # the rule below a Markdown table's header
                block = re.sub(r"(?m)^[ |:]*---[- |:]*(?=\r?$)", "", block)
            if delimiter != " ":
                yield io.StringIO(block, newline="")
                continue
            block = block.replace("\t", " ").replace("\xa0", " ")
            lines = map(operator.methodcaller("strip", " \r\n"), io.StringIO(block, newline=""))
            yield (_as_one_cell(line, source) for line in lines) if "#" in block or "%" in block else lines


def _as_one_cell(line: str, source: Source) -> str:
    """A comment, in quotes. Where names such as #tag stand further right, only a lone mark starts one."""
    if not line.startswith(("#", "%")) or (
        line.partition(" ")[0].strip("#%") and line[0] in _name_marks(source)
    ):
        return line
    return '"' + line.replace('"', '""') + '"'


def _name_marks(source: Source) -> set[str]:
    if "name marks" not in source.parsed:
        marks = source.parsed["name marks"] = set()
        with source.lines() as stream:
            while block := stream.read(_BLOCK) + stream.readline():
                marks.update(re.findall(r"(?:^|[\r\n])[ \t]*[#%]?[^\s#%]+[ \t]+([#%])\w", block))
    found: set[str] = source.parsed["name marks"]
    return found
