"""The candidates at the foot of a BLT file, in the many ways that programs and councils write them."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.formats.elections.polls import told_apart
from certsolve.readers.raw.cells import clean
from certsolve.util.text import counted, quoted

_NUMBERED = r"(?i)Candidate ?([0-9]{1,9})"
_STRING = r'"((?:[^"]|"")*)"'


def candidates(
    lines: Iterator[tuple[int, str]], size: int, separator: str, builder: Builder
) -> dict[int, str]:
    """By number. Where a party is given apart from the name, it only serves to tell namesakes apart."""
    first = list(itertools.islice(lines, 1))
    lines = itertools.chain(first, lines)
    if first and csv_row(first[0][1], separator):
        builder.reading.layout += ", as CSV"
        rows = _csv_rows(lines, size, separator, builder)
    else:
        rows = _quoted_rows(lines, size, separator, builder)
    if len(rows) < size:
        cause = f"the first line promises {counted(size, 'candidate')}, but the file ends after {len(rows):,}"
        raise InputError(cause, "List their names below the ballots, or get the whole file.")
    return _named(rows, builder)


def csv_row(text: str, separator: str) -> tuple[int, list[str]] | None:
    """The number, and the name and party, of a row like `Candidate 1,Name,Party`."""
    if not separator or "andidate" not in text.lower():
        return None
    try:
        cells = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return None
    label, *rest = [cell for cell in map(clean, cells) if cell] or [""]
    found = re.fullmatch(_NUMBERED, label)
    if not found or not rest or (len(rest) > 1 and re.fullmatch(_NUMBERED, rest[1])):
        return None
    return int(found[1]), rest[:2]


def _csv_rows(
    lines: Iterator[tuple[int, str]], size: int, separator: str, builder: Builder
) -> list[list[str]]:
    rows: list[list[str]] = []
    for builder.line, text in lines:
        found = csv_row(text, separator)
        if found and len(rows) == size:
            cause = f"there are more than the {counted(size, 'candidate')} that the first line promises"
            raise InputError(cause, "Keep one election in each file.")
        if len(rows) < size and text.strip(separator):
            if not found or found[0] != len(rows) + 1:
                raise InputError(f"candidate {len(rows) + 1} is due here", "Give each one line, in order.")
            rows.append(found[1])
    return rows


def _quoted_rows(
    lines: Iterator[tuple[int, str]], size: int, separator: str, builder: Builder
) -> list[list[str]]:
    """A line for each candidate, or else all the strings in a row, however the lines break."""
    rows: list[list[str]] = []
    words: list[str] = []
    follows_zero = False
    for builder.line, text in lines:
        if follows_zero and text.startswith('"') and len(rows) > size:
            raise InputError("a second election follows the first", "Keep one election in each file.")
        if csv_row(text, separator):
            raise InputError("candidate 1 is due above this line", "Give each one line, in order.")
        follows_zero = text == "0"
        if len(rows) <= size and (row := _row(text)):
            if len(rows) < size and re.fullmatch(r"\d[\d.]*(?: [\d=-]+)* 0", text):
                cause = "a ballot stands below the 0 that ends the ballots"
                raise InputError(cause, "Keep each ballot on one line.")
            rows.append(row)
            words += [a or b for a, b in re.findall(rf'{_STRING}|([^\s",]+)', text)]
    if len(rows) < size or (len(rows) == size and len(words) == size + 1 and len(rows[0]) > 1):
        if len(words) != size + 1 and len(rows) > 1:  # then spaces are within the names
            words = [string for row in rows for string in row]
        rows = [[word] for word in words]
    if len(rows) == size > 0:
        builder.warn(
            "no-title", f"No title follows the names, so {quoted(rows[-1][0])} may be it, and a name missing."
        )
    return _with_inner_parties([[clean(cell) for cell in row] for row in rows[:size]])


def _row(text: str) -> list[str]:
    """The strings on a line, or nothing for a comment."""
    if text.startswith("#"):
        found = re.match(r"# ?ALTERNATIVE NAME \d+:(.*)", text)
        return [found[1]] if found else []
    text = text.rstrip(",;\t ")
    if not text or re.fullmatch(r"/\*.*\*/", text):
        return []
    strings = _strings(text)
    if strings and len(strings) == 1:  # a spreadsheet may have quoted the whole line again
        strings = _strings(strings[0].strip()) or strings
    return strings or [text[1:-1] if len(text) > 1 and text[0] in '"“' and text[-1] in '"”' else text]


def _strings(text: str) -> list[str] | None:
    """None unless the line holds only quoted strings, and perhaps a comment."""
    pattern, strings, at = re.compile(rf"{_STRING}[\s,;]*"), [], 0
    while found := pattern.match(text, at):
        strings.append(found[1].replace('""', '"'))
        at = found.end()
    return strings if at == len(text) or text.startswith(("#", "/*"), at) else None


def _with_inner_parties(rows: list[list[str]]) -> list[list[str]]:
    """Split `Name "Party"`, or `Lab "Name"`, if that is how most are written."""
    found = [re.fullmatch(r'([^"]+) "([^"]*)"', row[0]) if len(row) == 1 else None for row in rows]
    pairs = [[pair[1], pair[2].strip()] for pair in found if pair]
    if 2 * len(pairs) <= len(rows):
        return rows
    first, second = (1, 0) if all(" " not in left and " " in right for left, right in pairs) else (0, 1)
    if first and any(re.search(r"Party|Labour|Conservative|Democrat|Green", right) for _, right in pairs):
        first, second = 0, 1
    return [
        [pair[first + 1].strip(), pair[second + 1].strip()] if pair else row
        for pair, row in zip(found, rows, strict=True)
    ]


def _named(rows: list[list[str]], builder: Builder) -> dict[int, str]:
    times = Counter(row[0] for row in rows)
    names = {
        id: f"{row[0]} ({row[1]})" if times[row[0]] > 1 and any(row[1:2]) else row[0] or str(id)
        for id, row in enumerate(rows, 1)
    }
    return told_apart(names, builder)
