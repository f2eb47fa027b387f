"""DOT's words, signs and strings, and the text that its labels show."""

from __future__ import annotations

import re
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers.formats.graphs.graph_names import without_entities, without_markup
from certsolve.util.text import quoted

ADVICE = 'Write it like digraph { a -> "b c" [weight=2] }'
COMMENT = r"//[^\r\n]*|#[^\r\n]*|/\*.*?\*/"

_TOKEN = (
    rf'(?s)(?P<skip>\s+|{COMMENT})|"(?P<text>[^"\\]*(?:\\.[^"\\]*)*)"|(?P<sign>->|--|[{{}}\[\];,=:+<])'
    r"|(?P<word>(?:[\w.]+|[^\s\x00-\x7f]+|-(?![->])|(?<=\d[eE])\+)+)"
)
_KEYWORDS = ("strict", "digraph", "graph", "subgraph", "node", "edge")


class Html(str):
    """A string that stood between < and >."""

    __slots__ = ()


class Tokens:
    """`kind` is a sign, a keyword, "word", "text" for a string, or "" at the end."""

    def __init__(self, text: str) -> None:
        self.line = 1
        self.run_on = ""
        """The first word such as 49ers, which Graphviz would split after its digits."""
        self._tokens = self._scan(text)
        self.kind, self.value = next(self._tokens)

    def _scan(self, text: str) -> Iterator[tuple[str, str]]:
        at, match = 0, re.compile(_TOKEN).match
        while at < len(text):
            found = match(text, at)
            if not found:
                raise InputError(f"{quoted(text[at : at + 20])} cannot be read", ADVICE, line=self.line)
            token, kind, at = found[0], found.lastgroup, found.end()
            if kind == "word":
                yield self._kind_of(token), token
            elif kind == "text":
                yield "text", _unquoted(found["text"])
            elif token == "<":
                token = self._html(text, at)
                at += len(token) + 1
                yield "text", Html(token)
            elif kind == "sign":
                yield token, token
            self.line += token.count("\n")
        while True:
            yield "", "the end of the file"

    def _kind_of(self, word: str) -> str:
        if word.lower() in _KEYWORDS:
            return word.lower()
        if (
            word.isdigit()
            or word.isidentifier()
            or re.fullmatch(r"-?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", word)
        ):
            return "word"
        if re.search("[-.+]", word):
            cause = f"{quoted(word)} needs quotes, or Graphviz would not read it as one name"
            raise InputError(cause, "Put it in double quotes.", line=self.line)
        if word[0] in "0123456789":
            self.run_on = self.run_on or word
        return "word"

    def _html(self, text: str, start: int) -> str:
        depth = 1
        for bracket in re.compile("[<>]").finditer(text, start):
            depth += 1 if bracket[0] == "<" else -1
            if not depth:
                return text[start : bracket.start()]
        raise InputError("a string that opens with < is never closed", "Close it with >.", line=self.line)

    def take(self, *kinds: str) -> bool:
        if self.kind not in kinds:
            return False
        self.kind, self.value = next(self._tokens)
        return True

    def expect(self, *kinds: str) -> str:
        value = self.value
        if not self.take(*kinds):
            cause = f"{quoted(value)} is not expected here" if self.kind else "the file ends inside the graph"
            raise InputError(cause, ADVICE, line=self.line)
        return value

    def name(self) -> str:
        """A word, or strings joined by +."""
        joins = self.kind == "text"
        parts = [self.expect("word", "text")]
        while joins and self.take("+"):
            parts.append(self.expect("text"))
        return parts[0] if len(parts) == 1 else "".join(parts)

    def optional_name(self) -> str | None:
        return self.name() if self.kind in ("word", "text") else None


def _unquoted(text: str) -> str:
    """A backslash escapes only a quote or a line break. The others stay, for labels."""
    if "\\" not in text:
        return text
    return re.sub(r"(?s)\\(.)", lambda found: {'"': '"', "\n": ""}.get(found[1], found[0]), text)


def shown(label: str, node: str = "", graph: str = "", is_record: bool = False) -> str:
    r"""The text that Graphviz draws for a label, on one line.

    >>> shown(r"\N\nof R&amp;D", "Oak"), shown(r"<in> Oak|{Pine\|Yew}", is_record=True).split()
    ('Oak of R&D', ['Oak', 'Pine|Yew'])
    """
    if isinstance(label, Html):
        return without_markup(label).replace("\\N", node)
    meanings = {"N": node, "G": graph, "n": " ", "l": " ", "r": " "}
    pattern = r"\\(.)|<[^<>]*>|[{|}]" if is_record else r"\\(.)"
    return without_entities(re.sub(pattern, lambda found: meanings.get(found[1], found[1] or " "), label))
