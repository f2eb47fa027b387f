"""Debian's tally sheets, as devotee writes them: `Option 1--->: Name` lines, then `V: 21- voter` lines.

A ballot has one sign for each option: its rank, as a digit in base 36, or `-`. The sheet does not say what an
unranked option means, so it is compared with nothing, as on other ballots. Debian's own count puts it last.
"""

from __future__ import annotations

import functools
import re

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.elections.polls import Ballot, Poll, numbered_lines, told_apart
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.source import Source
from certsolve.util.text import counted, quoted

_TITLE = "tally sheet for the votes cast"
_OPTION = r"[\s|/]*Option ([0-9]{1,4}|[A-Za-z]) ?-+>:(.*)"
_MARKED = r"V:\s*(\S*)"
_UNMARKED = r"(?=-*[0-9]|-+\s+\w)([0-9A-Z-]+)(?:\s|$)"
_RANKS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def recognise(source: Source, options: Options) -> Evidence | None:
    lines = [text for text in source.head_lines if not text.startswith("#")]
    if not lines:
        return None
    if lines[0].lower().rstrip(".") == _TITLE:
        return Evidence.SIGNATURE
    if all(re.match(r"V:\s+[0-9A-Z-]{2,}\s+\w", text) for text in lines[:3]):
        return Evidence.SIGNATURE
    first = next((at for at, text in enumerate(lines[:60]) if re.match(_OPTION, text)), None)
    if first is None or "".join(lines[:first]).count('"') % 2:  # or it is in a table's cell
        return None
    return Evidence.SIGNATURE


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "a Debian tally sheet"
    names: list[str] = []
    poll, has_unranked = None, False
    with numbered_lines(source) as lines:
        for line, text in lines:
            found = re.match(_MARKED, text)
            if not found and names and (bare := re.match(_UNMARKED, text)):
                found = bare if poll or len(bare[1]) == len(names) else None
            if not found:
                with builder.row(line, skippable=False):
                    _read_heading(text, names, poll is not None, builder)
                continue
            if poll is None:
                names = _all_names(names, len(found[1]), builder)
                poll = Poll(builder, names)
            has_unranked |= "-" in found[1] and bool(found[1].strip("-"))
            poll.cast(line, functools.partial(_ballot, found[1], names))
    if poll is None:
        raise InputError("the tally sheet holds no ballots", "Give a line like V: 21- for each voter.")
    if has_unranked and builder.options.unranked is None:
        builder.warn(
            "unranked-options",
            "Options that a ballot leaves unranked were not compared. Debian's own count puts them last: "
            "give --unranked last for that, or else --unranked ignore.",
        )
    poll.close()


def _read_heading(text: str, names: list[str], below_ballots: bool, builder: Builder) -> None:
    if text.startswith("THIS IS A DUMMY TALLY SHEET"):
        raise InputError("this is a dummy tally sheet, without the real ballots", "Get the final one.")
    if option := re.match(_OPTION, text):
        if below_ballots:
            raise InputError("an option is declared below the first ballot", "Keep one vote in each file.")
        id = option[1]
        if int(id, 10 if id.isdigit() else 36) != len(names) + 1:
            cause = f"option {id} stands where option {len(names) + 1} is due"
            raise InputError(cause, "List every option, in order.")
        names.append(clean(option[2]) or f"Option {id}")
    elif below_ballots and not text.startswith("#") and any(map(str.isalnum, text)):
        builder.warn_once(
            "not-a-ballot", f"Lines that are no ballots were passed over, from line {builder.line}."
        )


def _all_names(names: list[str], width: int, builder: Builder) -> list[str]:
    """Some versions of devotee list no options, or only the first nine."""
    if len(names) in (0, 9) and len(names) < width < len(_RANKS):
        unnamed = [f"Option {id}" for id in _RANKS[len(names) + 1 : width + 1]]
        builder.warn(
            "unnamed-options",
            f"The sheet lacks the names of {counted(len(unnamed), 'option')}, so they go by their numbers.",
        )
        names = names + unnamed
    return list(told_apart(dict(enumerate(names, 1)), builder).values())


def _ballot(ranks: str, names: list[str]) -> Ballot:
    if len(ranks) != len(names) or not re.fullmatch("[0-9A-Za-z-]+", ranks):
        cause = f"the ballot {quoted(ranks)} does not fit the {counted(len(names), 'option')}"
        raise InputError(cause, "Give one sign for each option: its rank, or - if it has none.")
    places: dict[str, list[str]] = {}
    for rank, name in zip(ranks.upper(), names, strict=True):
        if rank != "-":
            places.setdefault(rank, []).append(name)
    return [places[rank] for rank in sorted(places)], 1
