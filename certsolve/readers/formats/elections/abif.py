"""ABIF ballots: `=token:[Name]` declares a name, and `12: A>B=C` or `12: A/5, B/3` is twelve ballots.

A plain `A > B > C` on each line is read here too. Declarations are found first, wherever they stand.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from itertools import islice, repeat

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.elections import abif_lines, corankco, cvotes, debian, final_counts, preflib
from certsolve.readers.formats.elections.abif_lines import ADVICE, COUNT, Choice, Declaration, Ranking
from certsolve.readers.formats.elections.polls import Ballot, Poll, numbered_lines, told_apart
from certsolve.readers.options import Options
from certsolve.readers.raw import delimited, json
from certsolve.readers.raw.cells import clean, is_number, number
from certsolve.readers.raw.source import Source
from certsolve.util.text import Exact, exact, listed, quoted

_HEADER = r"ABIF(?: v?[\d.]+)? ?(?:\{.*)?"
_ASIDE = rf"#|(?:{_HEADER}|\{{ ?\}}|\{{[^{{}}:]*:.*|@[\w-]+ ?(?:[:#].*)?)$"
"""A comment, the header, metadata, or the start of a list."""
_LOOKS = (
    r"=\s?[^\s:]+\s?:|\d+(?:\.\d+)?\s?[:*]\s?(?:[^\W\d]|\[|\d+ ?[>=]|\d+/\d|$)[^;|]*$|[^,;|<>#]+(?<![-=])[>≻][^,;|<]+$"
    r"|\[n\] ?: ?[\w -]+(?:#.*)?$"
)
_STARTS = {
    r"(\d+) (?=[^\W\d]|[\[\"])": (
        "spaced-count",
        "The number that starts each line was read as its count of voters. To say so, write 12: A>B",
    ),
    r"(?:\d+[.)]|[-*•]|[^\W\d][^:>=#]*:) (?=[^:]*>[^:]*$)()": (
        "line-labels",
        "What starts each line, up to its colon or its bullet, was taken as a label and not as part of a name.",
    ),
}
"""What every plain line may start with instead of `12:`, and the warning for it. Its group is the count."""
_METADATA = {"title", "name", "description", "version", "date", "source", "election", "author", "url"}
_HEADINGS = r"(?i)(?:ranking|ballot|vote|preference|order|answer|response)s?"


def recognise(source: Source, options: Options) -> Evidence | None:
    lines = [text[:500] for text in source.head_lines if not text.startswith("#")]
    if lines and re.fullmatch(_HEADER, lines[0]):
        return Evidence.SIGNATURE
    if options.use or options.ignore or delimited.has_colon_cells(source):  # which speak of a table's columns
        return None
    shapes = [_shape(text) for text in lines[:2_000] if text[0] != "{" and not re.match(_ASIDE, text)]
    has_order = any(">" in shape or "≻" in shape for shape in shapes[:200])
    if has_order and not re.search("[,;|]", _without_count(shapes[0])):  # as a table's header would have
        shapes[:200] = map(_without_count, shapes[:200])
    if any(re.match(COUNT, shape) and re.match(_LOOKS, shape) for shape in shapes):
        shapes = [shape for shape in shapes if not re.fullmatch(r"(?:[^\W\d][\w-]*|\[n\]) ?:[^:>=]+", shape)]
    shapes = shapes[:200]
    fitting = sum(re.match(_LOOKS, shape) is not None for shape in shapes)
    if any(
        ">" in shape for shape in shapes
    ):  # then a lone word or a tie is a ballot too, and speaks for nothing
        shapes = [shape for shape in shapes if not re.fullmatch(r"[^\s,;|>\[]+|[^,;|>:=]+=[^,;|>:]+", shape)]
    if 2 * fitting <= len(shapes) or not fitting:
        return None
    if all(text[0] in '{}[]"' for text in lines) and json.peek(source):
        return None
    others = (corankco, cvotes, debian, preflib)
    return None if any(other.recognise(source, options) for other in others) else Evidence.SIGNATURE


def _shape(text: str) -> str:
    """The line with its quoted names masked, and with a bar for each tab that parts two cells."""
    masked = re.sub(r'\[[^\[\]]*\]|"[^"]*"', "[n]", final_counts.with_comma(text))
    masked = re.sub(r"^(\d+)\t", r"\1 ", masked)
    return " ".join(re.sub(r"(?<=[\w\]])\t+(?=[\w\[])", "|", masked).split())


def _without_count(shape: str) -> str:
    """A name and a number alone may be an arc, and stay as they are."""
    found = final_counts.ending(shape)
    is_ballot = found and (found.is_marked or re.search("[>≻]", shape)) and not re.match(COUNT, shape)
    return found.ballot if found and is_ballot else shape


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "ABIF ballots"
    election = _Election(builder)
    poll = Poll(builder, election.survey(source), has_fields=True)
    for line, text in _ballot_lines(source):
        if line != election.heading:
            poll.cast(line, functools.partial(election.ballot, line, text), functools.partial(_fields, text))
    election.close()
    poll.close()


def _ballot_lines(source: Source) -> Iterator[tuple[int, str]]:
    with numbered_lines(source) as lines:
        for line, raw in lines:
            text = clean(final_counts.with_comma(raw))
            if text and (text[0].isdigit() or not (re.match(_ASIDE, text) or abif_lines.declaration(text))):
                yield line, text


def _fields(text: str) -> dict[str, str]:
    """A ballot's extended data, which is a JSON object after a second colon."""
    found = re.search(r": ?(\{.*)", text)
    try:
        data = json.DECODER.raw_decode(found[1])[0] if found else {}
    except (ValueError, RecursionError):
        raise InputError("the data after the ballot is not valid JSON", "Correct it.") from None
    return {key: "" if value is None else str(value) for key, value in data.items()}


class _Election:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._ranking = functools.lru_cache(maxsize=2**12)(abif_lines.ranking)
        self._declared: dict[str, Declaration] = {}
        self._names: dict[str, str] = {}
        """By token, and also by name where that is no token."""
        self._namesakes: set[str] = set()
        self._undeclared: set[str] = set()
        self._plain: dict[str, tuple[str]] = {}
        """What has stood alone between one > and the next, as a place. A ballot of only these needs no parsing."""
        self._start = COUNT
        self._final_forms: set[str] = set()
        """The forms of count that end a ballot in this file."""
        self._has_header = False
        self._promised: int | None = None
        self._voters: Exact = 0
        self.heading: int | None = None
        """The line of a column's title above plain rankings."""

    def survey(self, source: Source) -> list[str]:
        """Settle what the whole file decides, and give the declared names."""
        self._find_declarations(source)
        if not self._declared:
            self._survey_plain_lines(source)
        self._find_final_counts(source)
        if not all(found.is_marked for found in self._declared.values()):
            self._drop_metadata(source)
        names = {token: found.name for token, found in self._declared.items()}
        distinct = told_apart(names, self._builder)
        self._namesakes = {name for token, name in names.items() if distinct[token] != name} - names.keys()
        self._names = {**{name: name for name in distinct.values()}, **distinct}
        return list(distinct.values())

    def _find_declarations(self, source: Source) -> None:
        in_choices = True
        with numbered_lines(source) as lines:
            for line, text in ((line, clean(raw)) for line, raw in lines if not raw[0].isdigit()):
                with self._builder.row(line, skippable=False):
                    if directive := re.fullmatch(r"@([\w-]+) ?(?:#.*)?", text):
                        in_choices = directive[1].lower() in ("choices", "candidates")
                    elif promise := re.match(r'\{ ?"?ballotcount"? ?: ?"?([0-9]{1,18})"? ?\}', text):
                        self._promised = int(promise[1])
                    elif not text or re.match(_ASIDE, text):
                        self._has_header |= text.startswith("ABIF")
                    elif (found := abif_lines.declaration(text)) and in_choices:
                        if self._declared.setdefault(found.token, found).name != found.name:
                            cause = f"{quoted(found.token)} is declared as two names"
                            raise InputError(cause, "Keep one of them.")
                        limits.at_most(len(self._declared), limits.NAMES, "names")

    def _tokens(self, text: str) -> list[str]:
        try:
            return [choice.token for place in self._split(text)[1].places for choice in place]
        except InputError:  # which is reported when the ballot is cast
            return []

    def _drop_metadata(self, source: Source) -> None:
        """`key:[value]` declares a name if a ballot uses it. Otherwise it may be metadata."""
        unused = {token: found for token, found in self._declared.items() if not found.is_marked}
        for _, text in _ballot_lines(source):
            for token in self._tokens(text):
                unused.pop(token, None)
            if not unused:
                return
        for token in unused:
            del self._declared[token]
        doubtful = [quoted(token) for token in unused if token.lower() not in _METADATA]
        if doubtful and not self._has_header:
            self._builder.warn(
                "unused-declaration",
                f"No ballot ranks {listed(sorted(doubtful))}, so such lines were taken as metadata. "
                "To declare a candidate, start its line with =.",
            )

    def _survey_plain_lines(self, source: Source) -> None:
        """Look for a title above the rankings, and for a count or a label at the start of each."""
        line, first = next(_ballot_lines(source), (0, ""))
        if self._tokens(first) == [first] and not self._is_one_vote(first, source):
            others = (text for at, text in _ballot_lines(source) if at != line)
            if not any(first in text and first in self._tokens(text) for text in others):
                self.heading = line
                if not re.fullmatch(_HEADINGS, first):
                    self._builder.warn(
                        "title",
                        f"No other ballot ranks {quoted(first)}, so line {line} was taken as a title.",
                    )
        for start, (code, warning) in _STARTS.items():
            texts = (text for at, text in _ballot_lines(source) if at != self.heading)
            if first and all(re.match(start, text) and not re.match(COUNT, text) for text in texts):
                self._start = start
                self._builder.warn(code, warning)
                break

    def _is_one_vote(self, text: str, source: Source) -> bool:
        """Whether a lone name is one that others rank, with a count after it."""
        found = final_counts.ending(text)
        others = islice(_ballot_lines(source), 1, None)
        return found is not None and any(
            found.ballot in self._tokens(_without_count(other)) for _, other in others
        )

    def _find_final_counts(self, source: Source) -> None:
        def ballots() -> Iterator[tuple[int, str, bool]]:
            for line, text in _ballot_lines(source):
                start = re.match(self._start, text)
                if line != self.heading:
                    yield line, text[start.end() if start else 0 :], bool(start and start[1])

        with source.lines() as lines:
            if final_counts.may_have_any(text for text in lines if not re.match(r"\d+:", text)):
                declared = [name for found in self._declared.values() for name in (found.token, found.name)]
                self._final_forms = final_counts.forms_in(ballots(), declared, self._builder)

    def _count_and_ballot(self, text: str) -> tuple[str | None, str, bool]:
        """And whether a count or a label stood before the ballot."""
        start = re.match(self._start, text)
        count, rest = (start[1] or None, text[start.end() :]) if start else (None, text)
        found = final_counts.ending(rest) if self._final_forms and count is None else None
        if found and found.form in self._final_forms:
            return found.voters, found.ballot, start is not None
        return count, rest, start is not None

    def _split(self, text: str) -> tuple[str | None, Ranking]:
        count, rest, has_start = self._count_and_ballot(text)
        read = self._ranking if len(rest) < 1_000 else abif_lines.ranking
        return count, read(rest, has_start)

    def ballot(self, line: int, text: str) -> Ballot:
        count, rest, _ = self._count_and_ballot(text)
        known = list(map(self._plain.get, rest.split(">"), repeat(())))
        if all(known):
            voters = 1 if count is None else number(count, "number of voters")
            self._voters += voters
            return known, voters
        count, (places, rest, is_contradicted) = self._split(text)
        if rest.startswith(":") and not re.match(r": ?\{", rest):
            after = rest[1:].partition("#")[0].strip()
            if after and (count is not None or not is_number(after)):
                raise InputError(f"the ballot cannot be read from {quoted(rest)}", ADVICE)
            count = after or count
        voters = 1 if count is None else number(count, "number of voters")
        names = [[self._name(choice) for choice in place] for place in places]
        for choice in (place[0] for place in places if len(place) == 1 and place[0].is_bare):
            if (token := choice.token) not in self._plain and re.fullmatch(r"\w[\w .'-]*", token):
                self._plain |= dict.fromkeys(
                    (token, f" {token}", f"{token} ", f" {token} "), (self._name(choice),)
                )
        if is_contradicted:
            self._builder.warn_once(
                "ratings-against-signs", f"On line {line}, the ratings disagree with the signs > and =."
            )
        if rest and places[-1] and places[-1][-1].is_bare and re.match(r"#\d+ ?(?:[>=]|$)", rest):
            self._builder.warn_once(
                "hash-in-name",
                f"On line {line}, {quoted(rest)} was taken as a comment. A name with # goes in [brackets].",
            )
        self._voters += voters
        return names, voters

    def _name(self, choice: Choice) -> str:
        token = choice.token
        if token in self._names:
            return self._names[token]
        if token in self._namesakes:
            raise InputError(f"several candidates are named {quoted(token)}", "Write its token instead.")
        if self._names and choice.is_bare and self._builder.alias(token) not in self._names:
            self._undeclared.add(token)
        return token

    def close(self) -> None:
        builder = self._builder
        if self._undeclared:
            names = listed([quoted(token) for token in sorted(self._undeclared)])
            builder.warn(
                "undeclared", f"These names are not declared, and were ranked as they stand: {names}."
            )
        if self._promised not in (None, self._voters) and not builder.options.where:
            counts = f"{self._promised:,} ballots, but they add up to {exact(self._voters)}"
            builder.warn("ballot-count", f"The metadata promises {counts}. The file may be cut short.")
