"""What the graph formats in XML share.

They are read straight from expat, since the graph libraries round numbers, drop nested graphs and give no lines.
"""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_PROLOG = r"(?s)\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>"
_NO_ENTITIES = "Export it again without them."


def has_root(source: Source, tag: str) -> bool:
    head, at = source.head(), 0
    if not head.lstrip().startswith("<"):
        return False
    while found := re.compile(_PROLOG).match(head, at):
        at = found.end()
    return re.match(rf"<(?:\w+:)?{tag}[\s/>]", head[at:]) is not None


def required(tag: str, own: Mapping[str, str], attribute: str, line: int) -> str:
    if attribute not in own:
        raise InputError(f"this {tag} has no {attribute}", "Give it one.", line=line)
    return own[attribute]


def _text(source: Source, builder: Builder) -> str:
    """A file that is not UTF-8 is read in the encoding that it declares."""
    text = source.text()
    declared = re.match(r"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)""", text[:200])
    if declared and source.is_cp1252 and not declared[1].lower().startswith("utf"):
        is_latin = declared[1].lower() in ("iso-8859-1", "latin1")  # often said of Windows-1252
        try:
            text = text if is_latin else source.binary().read().decode(declared[1])
        except (LookupError, ValueError):
            return text
        builder.reading.withdraw("encoding")
        builder.reading.encoding = declared[1].lower()
    return text


class XmlDocument(ABC):
    """Reports a file's elements and text to its subclass, and refuses any entity that XML does not define."""

    def __init__(self) -> None:
        from xml.parsers import expat

        self._parser = expat.ParserCreate()
        self._lines_above, self._has_dtd = 0, False

    @abstractmethod
    def _start(self, tag: str, own: dict[str, str]) -> None: ...

    @abstractmethod
    def _characters(self, text: str) -> None: ...

    @abstractmethod
    def _end(self, tag: str) -> None: ...

    def parse(self, source: Source, builder: Builder) -> None:
        """Set `builder.reading.layout` first."""
        from xml.parsers import expat

        text = _text(source, builder)
        parser, xml = self._parser, text.lstrip()
        self._lines_above = text.count("\n", 0, len(text) - len(xml))
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler, parser.EntityDeclHandler = self._doctype, self._entity
        try:
            parser.Parse(xml.encode("utf-8", "replace").decode(), True)
        except expat.ExpatError as error:
            cause = f"this is not valid {builder.reading.layout} ({expat.ErrorString(error.code)})"
            raise InputError(cause, "Export it again.", line=error.lineno + self._lines_above) from None
        if self._has_dtd and (entity := re.search(r"&(?!(?:amp|lt|gt|quot|apos);)\w+;", text)):
            raise InputError(f"entities such as {quoted(entity[0])} are not read", _NO_ENTITIES)

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    def _doctype(self, *_: object) -> None:
        """With one, expat drops an unknown entity and says nothing."""
        self._has_dtd = True

    def _entity(self, *_: object) -> None:
        raise InputError("the XML defines entities, which are not read", _NO_ENTITIES)
