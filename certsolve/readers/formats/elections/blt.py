"""BLT: `candidates seats`, ballots like `12 3 1=2 0`, a lone 0, and then the names and a title.

It is read with the extensions of OpenSTV, OpenTally and Droop, and in the CSV form of Scottish councils, which has
no zeros. The names come last, so a first pass finds them, and how the ballots are written.
"""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.elections import blt_names
from certsolve.readers.formats.elections.polls import Ballot, Poll, numbered_lines
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_whole, number
from certsolve.readers.raw.source import Source
from certsolve.util.text import Exact, listed, quoted

_HEADER = r'[",;]*([0-9]{1,18})(?:"? *([,;\t])[",;\s]*|\s+)[0-9]{1,18}"?(?=[\s,;]|$)'
_WORD = r"\([^()]*\)|\[[^\[\]]*\]|\S+"
_ADVICE = "Write a ballot like 12 3 1=2 0: its voters, its candidates by number, and 0."


class _Sections:
    """The file's lines: its header, then `ballot_lines()`, and then `foot()`."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        self._lines, self._depth = iter(lines), 0
        texts = ((line, self._uncommented(raw)) for line, raw in self._lines if not raw.startswith("sep="))
        self.line, header = next(((line, text) for line, text in texts if text), (1, ""))
        found = re.match(_HEADER, header)
        if not found:
            cause = "the first line does not give the numbers of candidates and seats"
            raise InputError(cause, "Write it like 4 2", line=self.line)
        self.size, self.separator = int(found[1]), found[2] or ""
        self._after_header = header[found.end() :].strip(",; \t")
        if not self._after_header.strip('",;'):
            self._after_header = ""
        self.is_one_line = bool(self._after_header)
        self.has_foot = self.has_lone_zero = False
        self._first_of_foot = ""

    def _uncommented(self, text: str) -> str:
        """Without `# comments` and nested `/* comments */`. From a quote on, the line is left as it is."""
        if not self._depth and "#" not in text and "/*" not in text:
            return text
        kept, parts = [], re.split(r'(/\*|\*/|#|")', text)
        for at, part in enumerate(parts):
            if part == "/*" or (part == "*/" and self._depth):
                self._depth += 1 if part == "/*" else -1
                kept.append(" ")
            elif not self._depth:
                if part in ("#", '"'):
                    kept += parts[at:] if part == '"' else []
                    break
                kept.append(part)
        return "".join(kept).strip()

    def ballot_lines(self) -> Iterator[list[str]]:
        """The words of each line above the names."""
        for self.line, raw in itertools.chain([(self.line, self._after_header)], self._lines):  # noqa: B020
            text = self._uncommented(raw)
            if blt_names.csv_row(text, self.separator):
                self.has_foot, self._first_of_foot = True, text
                return
            if self.separator and text.startswith('"') and re.fullmatch(r'[\d.",;\s]+', text):
                text = text.replace('"', "")
            text, quote, rest = text.partition('"')
            text = text.replace(self.separator, " ") if self.separator else text.rstrip(",;\t ")
            text = "=".join(map(str.strip, text.split("="))) if "=" in text else text
            words = re.findall(_WORD, text) if "(" in text or "[" in text else text.split()
            self.has_lone_zero = words == ["0"]
            if self.has_lone_zero or (quote and (not words or words[-1] == "0")):
                self.has_foot, self._first_of_foot = True, quote + rest
                if len(words) > 1:
                    yield words[:-1] if words[-2] == "0" else words
                return
            if words or quote:
                yield [*words, quote + rest] if quote else words

    def foot(self) -> Iterator[tuple[int, str]]:
        return itertools.chain([(self.line, self._first_of_foot)] if self._first_of_foot else [], self._lines)


def recognise(source: Source, options: Options) -> Evidence | None:
    """Two numbers, ballots, and names after a 0. The names of a long file are sought only if the start fits."""
    with contextlib.suppress(InputError):
        file = _Sections(enumerate(source.head_lines))
        rows = list(file.ballot_lines())
        has_nicknames = any(words[0].startswith("[nick") for words in rows[:10])
        ballots = [[word for word in words if word[0] not in "(["] for words in rows]
        fitting = [words for words in ballots if has_nicknames or _fits(words, file.size)]
        if 2 * len(fitting) < len(rows):
            return None
        if not file.has_foot:
            if not any(len(words) > 3 for words in fitting) or len(fitting) < 0.9 * len(rows):
                return None
            ending = [words for words in fitting if words[-1:] == ["0"] and "0" not in words[:-1]]
            if len(ending) > len(rows) / 2 and len(set(map(len, ending))) > 1:
                return Evidence.SIGNATURE
        with numbered_lines(source) as lines:
            file = _Sections(lines)
            for _ in file.ballot_lines():
                pass
            if file.has_foot and any(
                map(str.isalpha, "".join(t for _, t in itertools.islice(file.foot(), 1_000)))
            ):
                return Evidence.SIGNATURE
            if file.has_foot and file.has_lone_zero and rows and len(fitting) == len(rows):
                return Evidence.SIGNATURE if all(words[-1:] == ["0"] for words in fitting) else None
    return None


def _fits(words: list[str], size: int) -> bool:
    ids = [id for word in words[1:] for id in word.split("=")]
    if words and not re.fullmatch(r"-?[\d./]+", words[0]):
        return False
    if "0" in ids[:-1]:  # several ballots, each with its weight
        return all(re.fullmatch(r"[\d./-]+", id) for id in ids)
    return all(id == "-" or (is_whole(id.removeprefix("-")) and int(id) <= size) for id in ids)


def read(source: Source, builder: Builder) -> None:
    with numbered_lines(source) as lines:
        file = _Sections(lines)
        builder.reading.layout = "BLT ballots"
        with builder.row(file.line, skippable=False):
            limits.at_most(file.size, limits.NAMES, "names")
            election = _Election(file.size, builder)
            election.survey(file)
            election.names = blt_names.candidates(file.foot(), file.size, file.separator, builder)
    poll = election.poll()
    with numbered_lines(source) as lines:
        file = _Sections(lines)
        for words in election.ballots(file):
            poll.cast(file.line, functools.partial(election.ballot, words))
    poll.close()


def _is_setting(word: str) -> bool:
    """Whether a word above the ballots withdraws a candidate, or is one of Droop's options."""
    return word[0] == "[" or (word[0] == "-" and is_whole(word[1:]))


class _Election:
    def __init__(self, size: int, builder: Builder) -> None:
        self._size, self._builder = size, builder
        self.names: dict[int, str] = {}
        self._nicknames: dict[str, int] = {}
        self._withdrawn: set[int] = set()
        self._zero_ends = self._zero_skips = self._has_skips = self._ids_have_weights = False

    def survey(self, file: _Sections) -> None:
        after_ids: set[bool] = set()
        is_weight_sure = False
        for words in self._below_settings(file):
            self._zero_ends |= words[-1] == "0"
            self._has_skips |= "-" in words
            if words.count("0") > 1 and not file.is_one_line:
                self._zero_skips |= ("0", "0") in itertools.pairwise(words[1:])
            if words[0][0] == "(" and len(words) > 2:
                first, ids = words[1], "=".join(words[2:]).split("=")
                after_ids.add(first == "1")
                is_weight_sure |= (
                    first in ids or "." in first or (is_whole(first) and int(first) > self._size)
                )
        self._builder.line = file.line
        if not file.has_foot:
            cause = "the file ends before the 0 that ends the ballots, and the names that follow it"
            raise InputError(cause, "Get the whole file.")
        self._ids_have_weights = is_weight_sure or after_ids == {True}
        if after_ids and not is_weight_sure and not self._nicknames:
            meaning = "its weight" if self._ids_have_weights else "its first choice, and not its weight"
            self._builder.warn("ballot-ids", f"The number after each ballot's id was read as {meaning}.")

    def _below_settings(self, file: _Sections) -> Iterator[list[str]]:
        """The lines of ballots, once the settings above them are applied."""
        lines = file.ballot_lines()
        for words in lines:
            self._builder.line = file.line
            settings = list(itertools.takewhile(_is_setting, words))
            for setting in settings:
                self._apply(setting)
            if len(words) > len(settings):
                yield words[len(settings) :]
                break
        yield from lines

    def _apply(self, setting: str) -> None:
        option, *values = setting.strip("[]").split() or [""]
        if setting[0] == "-":
            self._withdrawn.add(self._id(setting[1:]))
        elif option == "nick":
            self._nicknames = {nickname: id for id, nickname in enumerate(values, 1)}
            if not len(values) == len(self._nicknames) == self._size:
                raise InputError("the nicknames do not match the candidates", "Give each its own, in order.")
        elif option == "withdrawn":
            self._withdrawn.update(map(self._id, values))
        elif option not in ("tie", "droop", "undeclared") or setting[-1] != "]":
            raise InputError(f"the option {quoted(setting)} is not known", "Correct it, or delete it.")

    def _id(self, word: str) -> int:
        id = int(word) if is_whole(word) else self._nicknames.get(word, 0)
        if not 1 <= id <= self._size:
            raise InputError(f"{quoted(word)} is none of the {self._size:,} candidates", _ADVICE)
        return id

    def poll(self) -> Poll:
        """Skipped ranks mark a cast vote record, on which a name may be ranked twice."""
        if self._withdrawn:
            names = listed([self.names[id] for id in sorted(self._withdrawn)])
            self._builder.reading.notes.append(f"withdrawn, and left out: {names}")
        standing = [name for id, name in self.names.items() if id not in self._withdrawn]
        return Poll(self._builder, standing, best_places=self._has_skips or self._zero_skips)

    def ballots(self, file: _Sections) -> Iterator[list[str]]:
        """The words of each, without its 0. Where zeros end the ballots, line ends need not."""
        ballot: list[str] = []
        for words in self._below_settings(file):
            if self._zero_skips or not self._zero_ends:
                yield [words[0], *(word for word in words[1:] if word != "0")]
                continue
            if not file.is_one_line and (words[-1] != "0" or "0" in words[1:-1]):
                self._builder.warn_once(
                    "ballot-lines",
                    f"Line {file.line} is not one ballot and a 0. Each ballot was taken to end at its 0.",
                )
            for word in words:
                if word == "0" and ballot:
                    yield ballot
                    ballot = []
                else:
                    ballot.append(word)
        if ballot:
            yield ballot

    def ballot(self, words: list[str]) -> Ballot:
        if words[0][0] == "(":
            words = words[1:] if self._ids_have_weights and words[1:] else ["1", *words[1:]]
        places = [[self._id(id) for id in word.split("=")] for word in words[1:] if word != "-"]
        return [[self.names[id] for id in ids if id not in self._withdrawn] for ids in places], _weight(
            words[0]
        )


def _weight(word: str) -> Exact:
    above, slash, below = word.partition("/")
    if slash and is_whole(above) and is_whole(below) and int(below):
        return Fraction(int(above), int(below))
    return number(word, "number of voters")
