"""PGN's import format, split into games: their tags, and the marker that ends their moves."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator

from certsolve.errors import InputError
from certsolve.util.text import quoted

_MARKERS = ("1-0", "0-1", "1/2-1/2", "½-½", "*")
NAME = r"\w[\w+#=:-]*"
"""Of a tag."""

_PLAIN_TAG = re.compile(r'\[(\w+) "([^"\\]*)"\]')
_TOKEN = (
    rf'\[\s*(?P<name>{NAME})\s*"(?:(?P<value>(?:[^"\\]|\\.)*)"\s*\]'
    rf'|(?P<unescaped>(?:(?!\[\s*{NAME}\s*").){{0,2000}}?)"\s*\])'
    r"|\[\s*(?P<broken>[^\W\d]\w*)(?P<rest>[^\]]*)\]?"
    r"|(?P<moves>(?:[^{;\[]+|\{[^}]*\}){1,1000}|\[)"
    r"|(?P<open>\{.*)|;.*"
)
"""A tag, perhaps with quotes that are not escaped; a broken tag; moves with their comments; a comment that
goes on; a comment to the end of the line."""
_DECISIVE = {"white": "White", "black": "Black", "result": "Result"}
_LONGEST_QUOTATION = 2**20
"""Characters of a comment that may follow a line like a tag. Past that, the comment was never closed."""
_LINES_OF_A_TAG = 4


class Record:
    """One game as it is written."""

    def __init__(self, line: int) -> None:
        self.line = line
        self.tags: dict[str, str] = {}
        self.has_moves = False
        self.ending = ""
        """The termination marker, if there is one outside comments and variations."""
        self.fault: InputError | None = None
        self._depth = 0

    def is_over_at(self, name: str) -> bool:
        """Whether this tag is the next game's. Some files have tags alone, and some repeat a tag in a game."""
        if self.has_moves or name not in self.tags:
            return self.has_moves
        has_players = "White" in self.tags and "Black" in self.tags
        return has_players and name in ("Event", "White", "Black", next(iter(self.tags)))

    def add_tag(self, name: str, value: str) -> None:
        if name in self.tags and self.tags[name] != value and name in _DECISIVE.values():
            cause = f"the game has two {name} tags, {quoted(self.tags[name])} and {quoted(value)}"
            self.fault = InputError(cause, "Keep one of them.")
        self.tags[name] = value

    def add_moves(self, text: str) -> None:
        self.has_moves = True
        self._depth += text.count("(") - text.count(")")
        if self._depth <= 0 and text.endswith(_MARKERS):
            last = re.split(r"[\s.)#+!?]", text[-9:])[-1]
            self.ending = last if last in _MARKERS else self.ending


class Splitter:
    """`warn` takes a warning's code and text."""

    def __init__(self, lines: Iterable[str], warn: Callable[[str, str], None]) -> None:
        self._source = enumerate((text.strip(" \t\r\n\ufeff\x1a") for text in lines), 1)
        self._again: deque[tuple[int, str]] = deque()
        self._warn = warn

    def _lines(self) -> Iterator[tuple[int, str]]:
        while numbered := self._again.popleft() if self._again else next(self._source, None):
            yield numbered

    def games(self) -> Iterator[Record]:
        """Text above the first tag is passed over."""
        game: Record | None = None
        for line, name, text, fault in self._tokens():
            if name:
                name = _DECISIVE.get(name.lower(), name)
                if game is None or game.is_over_at(name):
                    if game is not None:
                        yield game
                    game = Record(line)
                game.add_tag(name, text)
                game.fault = game.fault or fault
            elif game is not None:
                if game.ending and text.startswith("1."):
                    yield game
                    game = Record(line)
                game.add_moves(text)
        if game is not None:
            yield game

    def _tokens(self) -> Iterator[tuple[int, str, str, InputError | None]]:
        """A tag's name and value, or no name and some moves."""
        for line, text in self._lines():
            if plain := _PLAIN_TAG.fullmatch(text):
                yield line, plain[1], plain[2], None
            elif not text or text[0] == "%":
                continue
            elif "[" not in text and "{" not in text and ";" not in text:
                yield line, "", text, None
            else:
                yield from self._tokens_of(line, self._with_rest_of_tag(text.replace("\ufeff", "")))

    def _tokens_of(self, line: int, text: str) -> Iterator[tuple[int, str, str, InputError | None]]:
        for token in re.finditer(_TOKEN, text):
            if token["name"]:
                value = token["unescaped"] if token["value"] is None else token["value"]
                yield line, token["name"], re.sub(r'\\(["\\])', r"\1", value), None
            elif name := token["broken"]:
                if name.lower() in _DECISIVE:
                    cause, advice = f"the tag {quoted(token[0])} cannot be read", f'Write [{name} "…"].'
                    yield line, name, "", InputError(cause, advice, line=line)
                elif token[0] == text and name[0].isupper() and token["rest"]:
                    yield line, name, token["rest"].strip(' "'), None
            elif token["open"]:
                self._pass_comment(line)
            elif token["moves"] and (moves := re.sub(r"\{[^}]*\}", " ", token["moves"]).strip()):
                yield line, "", moves, None

    def _with_rest_of_tag(self, text: str) -> str:
        """A tag may run over several lines."""
        for _ in range(_LINES_OF_A_TAG):
            if not text.startswith("[") or "]" in text or not (following := next(self._lines(), None)):
                break
            if not following[1] or following[1].startswith("["):
                self._again.appendleft(following)
                break
            text += " " + following[1]
        return text

    def _pass_comment(self, opened: int) -> None:
        """Go past the closing brace. Lines like tags are held back until it is clear that there is one."""
        held: list[tuple[int, str]] = []
        size = 0
        for line, text in self._lines():
            inside, closed, rest = text.partition("}")
            if held or re.match(r'\[\s*\w+\s*"', text):
                held.append((line, text))
                size += len(text) + 1
                if "{" in inside or size > _LONGEST_QUOTATION:
                    break
            if closed:
                if any(text.startswith('[White "') for _, text in held):
                    said = (
                        f"The comment that opens on line {opened} holds a game's tags, which were not read."
                    )
                    self._warn("tags-in-comment", said)
                self._again.appendleft((line, " " + rest))
                return
        if held:
            said = f"The comment that opens on line {opened} is never closed. It was taken to end at the next tag."
            self._warn("unclosed-comment", said)
            self._again.extendleft(reversed(held))
