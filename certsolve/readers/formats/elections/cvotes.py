"""The Condorcet Election Format: `#/Name: value` parameters, then `tags || A > B = C ^weight * count`."""

from __future__ import annotations

import functools
import itertools
import re
from collections import Counter

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.elections import final_counts
from certsolve.readers.formats.elections.polls import Ballot, Poll, numbered_lines
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import clean, is_whole
from certsolve.readers.raw.source import Source
from certsolve.util.text import listed, quoted

_BLANK = "/EMPTY_RANKING/"
_DECIDING = ("candidates", "implicit ranking", "weight allowed")
"""The parameters that change the arcs."""
_KNOWN = (*_DECIDING, "number of seats", "voting method", "voting methods")
_ADVICE = "Write it like A > B = C ^2 * 12"


def recognise(source: Source, options: Options) -> Evidence | None:
    """By a parameter, or else by votes with a mark that ABIF does not have."""
    comments = itertools.takewhile(lambda text: text.startswith("#"), source.head_lines)
    if any(_parameter(text)[0] in _KNOWN for text in comments):
        return Evidence.SIGNATURE
    if options.use or options.ignore or not re.search(r"[*^] ?\d|\|\||/EMPTY_", source.head()):
        return None
    votes = [vote for text in source.head_lines if (vote := text.partition("#")[0].strip())]
    rankings = [vote.rpartition("||")[2].strip() for vote in votes]
    marked = any(
        (ranking != vote and ">" in ranking) or re.search(rf"[*^] ?\d+$|^{_BLANK}", ranking)
        for vote, ranking in zip(votes, rankings, strict=True)
    )
    fitting = [text for text in rankings if not re.search(r'[,;|\t<"\[{]|->|^[\d.]+ ?:|^=', text)]
    ranks = any(">" in text for text in fitting)
    is_table = re.search(r"[,;|\t]", votes[0].rpartition("||")[2]) if votes else None
    fits = marked and ranks and not is_table and 2 * len(fitting) > len(votes)
    return Evidence.SIGNATURE if fits and not final_counts.has_marked_count(fitting) else None


def _parameter(text: str) -> tuple[str, str]:
    """Its name in lower case, which is empty for any other line, and its value."""
    name, colon, value = text[2:].partition(":")
    return (clean(name).lower(), clean(value)) if colon and text.startswith("#/") else ("", "")


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "Condorcet Election Format ballots"
    election, poll = _Election(builder), None
    with numbered_lines(source) as lines:
        for line, text in lines:
            if text.startswith("#"):
                with builder.row(line, skippable=False):
                    election.set(*_parameter(text), below_votes=poll is not None)
                continue
            poll = poll or election.poll()
            tags, _, vote = clean(text.partition("#")[0]).rpartition("||")
            poll.cast(line, functools.partial(election.ballot, vote), functools.partial(_fields, tags))
    election.close()
    (poll or election.poll()).close()


def _fields(tags: str) -> dict[str, str]:
    """`tags` is all of them, and a tag like `ward:North` is a field of its own."""
    parts = (tag.partition(":") for tag in tags.split(","))
    return {**{key.strip(): value for key, colon, value in parts if colon}, "tags": tags}


class _Election:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._given: dict[str, str] = {}
        self._candidates: Counter[str] = Counter()
        self._outsiders: set[str] = set()
        self._met: set[str] = set()
        self._lengths: set[int] = set()
        self._has_weights = False

    def set(self, name: str, value: str, below_votes: bool) -> None:
        if name not in _KNOWN:
            return
        if name in _DECIDING[1:]:
            value = value.partition("#")[0].strip().lower()
            if value not in ("true", "false"):
                raise InputError(f"the parameter {quoted(name)} is {quoted(value)}", "Write true or false.")
        if name in _DECIDING and self._given.get(name) != value and (below_votes or name in self._given):
            cause = f"the parameter {quoted(name)} comes twice, or below the first vote"
            raise InputError(cause, "Keep one election in each file, with its parameters first.")
        self._given[name] = value
        if name == "candidates":
            self._candidates = Counter(filter(None, map(str.strip, value.split(";"))))
            for candidate, times in self._candidates.items():
                if times > 1:
                    raise InputError(f"the candidate {quoted(candidate)} comes twice", "Keep one of them.")
                if sign := re.search("[>=#*^]", candidate):
                    cause = f"the candidate {quoted(candidate)} holds the reserved sign {sign[0]}"
                    raise InputError(cause, "Rename it, and put comments on lines of their own.")

    def poll(self) -> Poll:
        unranked = "ignore" if self._given.get("implicit ranking") == "false" else "last"
        return Poll(
            self._builder, self._candidates, unranked, has_fields=True, all_declared=bool(self._candidates)
        )

    def ballot(self, vote: str) -> Ballot:
        vote, count = _split_number(vote, "*", "count")
        vote, weight = _split_number(vote, "^", "weight")
        places = [] if vote == _BLANK else [[*map(str.strip, tie.split("="))] for tie in vote.split(">")]
        if places and (sign := re.search(rf"[<;*^]|{_BLANK}", vote)):
            raise InputError(f"{quoted(sign[0])} cannot stand in a ranking", _ADVICE)
        if not all(map(all, places)):
            raise InputError(f"a name is missing in {quoted(vote)}", f"{_ADVICE}, or {_BLANK} for a blank.")
        names = {name for place in places for name in place}
        if not self._candidates:
            self._met |= names
            self._lengths.add(len(names))
        elif outsiders := {name for name in names if name not in self._candidates}:
            places = [[self._declared(name) for name in place] for place in places]
            places = [[name for name in place if name] for place in places]
            self._outsiders.update(name for name in outsiders if not self._declared(name))
        self._has_weights |= weight != 1
        return places, weight if self._given.get("weight allowed") == "true" else 1, count

    def _declared(self, name: str) -> str:
        """The name, or nothing if it is neither a candidate nor an alias of one."""
        return name if name in self._candidates or self._builder.alias(name) in self._candidates else ""

    def close(self) -> None:
        builder, allowed = self._builder, self._given.get("weight allowed")
        if self._outsiders:
            names = listed([quoted(name) for name in sorted(self._outsiders)])
            builder.warn(
                "undeclared", f"These names are not among the candidates, and were left out: {names}."
            )
        if self._has_weights and allowed is None:
            builder.warn(
                "weights-not-allowed",
                "The weights after ^ were ignored. To use them, start the file with #/Weight Allowed: true",
            )
        elif self._has_weights:
            note = "a vote with ^w weighs w" if allowed == "true" else "the file turns ^ weights off"
            builder.reading.notes.append(note)
        if not self._given and builder.options.unranked is None and self._lengths - {0, len(self._met)}:
            builder.warn(
                "implicit-ranking",
                "The names that a vote omits were tied last on it, as the Condorcet Election Format has it. "
                "Settle that with --unranked last or --unranked ignore.",
            )


def _split_number(vote: str, sign: str, what: str) -> tuple[str, int]:
    before, found, digits = vote.rpartition(sign)
    if not found:
        return vote.strip(), 1
    if not is_whole(digits.strip()):
        raise InputError(f"the {what} after {sign} is {quoted(digits.strip())}, not a whole number", _ADVICE)
    return before.strip(), int(digits.strip())
