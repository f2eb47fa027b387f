"""GraphML, with the labels, arrows and groups that yEd adds to it.

It is read straight from expat, since the graph libraries round numbers, drop nested graphs and give no lines.
"""

from __future__ import annotations

import re

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.formats.graphs.graph import FORWARD, Edge, Graph, add_graphs, arrow_of, few_enough, put
from certsolve.readers.formats.graphs.graph_names import as_shown
from certsolve.readers.options import Options
from certsolve.readers.proposal import Evidence
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_PROLOG = r"(?s)\s+|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\]\s*)?>"
_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")
_REFUSED = {
    "hyperedge": ("a hyperedge does not say who beat whom", "Write an edge for each winner and loser."),
    "locator": ("a locator leaves part of the graph in another file", "Put the whole graph in one file."),
    "include": ("an include leaves part of the graph in another file", "Put the whole graph in one file."),
}
_NO_ENTITIES = "Export it again without them."


def recognise(source: Source, options: Options) -> Evidence | None:
    head, at = source.head(), 0
    if not head.lstrip().startswith("<"):
        return None
    while found := re.compile(_PROLOG).match(head, at):
        at = found.end()
    return Evidence.SIGNATURE if re.match(r"<(?:\w+:)?graphml[\s/>]", head[at:]) else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "GraphML"
    document = _Document()
    document.parse(_text(source, builder))
    graphs = [document.graph(name, items) for name, items in document.graphs]
    if document.lacks_default:
        builder.warn(
            "no-edgedefault", 'The graph has no "edgedefault", so each source was taken to beat its target.'
        )
    add_graphs(graphs, builder, 'Export it as a directed graph, with edgedefault="directed".')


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


class _Item:
    """A key, a node or an edge, as it is written. Its data is under the keys' ids, which may be declared later."""

    __slots__ = ("arrow", "data", "directed", "is_group", "kind", "label", "line", "own")

    def __init__(self, kind: str, own: dict[str, str], line: int) -> None:
        self.kind, self.own, self.line = kind, own, line
        self.data: dict[str, str] = {}
        self.label, self.arrow, self.directed = "", FORWARD, True
        self.is_group = own.get("yfiles.foldertype") in ("group", "folder")

    def required(self, attribute: str) -> str:
        if attribute not in self.own:
            raise InputError(f"this {self.kind} has no {attribute}", "Give it one.", line=self.line)
        return self.own[attribute]


class _Document:
    """Gathers the items as expat reports them. A nested graph's items belong to the graph at the top."""

    def __init__(self) -> None:
        from xml.parsers import expat

        self._parser = expat.ParserCreate()
        self.graphs: list[tuple[str, list[_Item]]] = []
        self.lacks_default = False
        self._keys: list[_Item] = []
        self._open: list[tuple[str, _Item | None]] = []
        self._edge_defaults: list[str | None] = []
        self._content: _Content | None = None
        self._has_dtd = False
        self._titles: dict[str, dict[str, str]] = {}
        self._defaults: dict[str, dict[str, str]] = {}

    def parse(self, text: str) -> None:
        from xml.parsers import expat

        parser, xml = self._parser, text.lstrip()
        self._lines_above = text.count("\n", 0, len(text) - len(xml))
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler, parser.EntityDeclHandler = self._doctype, self._entity
        try:
            parser.Parse(xml.encode("utf-8", "replace").decode(), True)
        except expat.ExpatError as error:
            cause = f"this is not valid GraphML ({expat.ErrorString(error.code)})"
            raise InputError(cause, "Export it again.", line=error.lineno + self._lines_above) from None
        if self._has_dtd and (entity := re.search(r"&(?!(?:amp|lt|gt|quot|apos);)\w+;", text)):
            raise InputError(f"entities such as {quoted(entity[0])} are not read", _NO_ENTITIES)
        for kind in ("node", "edge"):
            self._learn_keys(kind)

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_above

    def _doctype(self, *_: object) -> None:
        """With one, expat drops an unknown entity and says nothing."""
        self._has_dtd = True

    def _entity(self, *_: object) -> None:
        raise InputError("the XML defines entities, which are not read", _NO_ENTITIES)

    def _start(self, tag: str, own: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if self._content:
            return self._content.start(tag, own)
        if tag in _REFUSED:
            raise InputError(*_REFUSED[tag], line=self._line)
        limits.at_most(len(self._open), limits.NESTING, "levels of nesting")
        parent, item = self._open[-1][1] if self._open else None, None
        if tag in ("data", "default"):
            self._content = _Content(parent, own.get("key", ""))
            return None
        if tag == "graph":
            self._start_graph(own, parent)
        elif tag == "key":
            self._keys.append(item := _Item(tag, own, self._line))
        elif tag in ("node", "edge"):
            item = self._start_item(tag, own)
        return self._open.append((tag, item))

    def _start_graph(self, own: dict[str, str], parent: _Item | None) -> None:
        if not self._edge_defaults:
            self.graphs.append((own.get("id", ""), []))
        if parent:
            parent.is_group = True
        default = own.get("edgedefault", self._edge_defaults[-1] if self._edge_defaults else None)
        if default is not None and default.lower() not in ("directed", "undirected"):
            advice = 'Write "directed" or "undirected".'
            raise InputError(f"the edgedefault cannot be {quoted(default)}", advice, line=self._line)
        self._edge_defaults.append(default)

    def _start_item(self, tag: str, own: dict[str, str]) -> _Item:
        if not self._edge_defaults:
            raise InputError(f"this {tag} stands outside any graph", "Move it into one.", line=self._line)
        item, default = _Item(tag, own, self._line), self._edge_defaults[-1]
        self.graphs[-1][1].append(item)
        if tag == "edge":
            said = own.get("directed", default or "directed").strip().lower()
            if said not in ("true", "1", "directed", "false", "0", "undirected"):
                raise InputError(f"directed cannot be {quoted(said)}", "Write true or false.", line=item.line)
            item.directed = said in ("true", "1", "directed")
            self.lacks_default |= default is None and "directed" not in own
        return item

    def _characters(self, text: str) -> None:
        if self._content:
            self._content.characters(text)

    def _end(self, tag: str) -> None:
        if self._content:
            self._content = self._content if self._content.end() else None
        elif self._open.pop()[0] == "graph":
            self._edge_defaults.pop()

    def _learn_keys(self, kind: str) -> None:
        """Gephi gives a node's key and an edge's key the same id, so a key for this kind comes first."""
        titles, defaults = self._titles.setdefault(kind, {}), self._defaults.setdefault(kind, {})
        for key in sorted(self._keys, key=lambda key: ("all", kind).count(key.own.get("for", "all"))):
            name = key.required("id")
            title = titles[name] = key.own.get("attr.name") or name
            if key.own.get("for", "all") in ("all", kind) and key.data.get("", "").strip():
                defaults[title] = key.data[""]
        few_enough(defaults)

    def _attributes(self, item: _Item) -> dict[str, str]:
        """Some writers put a weight or a label on the element itself."""
        given: dict[str, str] = {}
        for key, value in item.data.items():
            put(given, self._titles[item.kind].get(key, key), value)
        inline = {key: value for key, value in item.own.items() if key not in ("source", "target")}
        if item.kind == "node":
            inline.pop("id", None)
        drawn = {"label": as_shown(item.label)} if item.label else {}
        return {**self._defaults[item.kind], **inline, **given, **drawn}

    def graph(self, name: str, items: list[_Item]) -> Graph:
        graph = Graph(name)
        for item in items:
            if item.kind == "node":
                graph.declare(item.required("id"), self._attributes(item), item.line)
                if item.is_group:
                    graph.groups.add(item.own["id"])
            else:
                ends = item.required("source"), item.required("target")
                graph.edges.append(Edge(*ends, self._attributes(item), item.line, item.directed, item.arrow))
        undeclared = sorted({end for edge in graph.edges for end in edge[:2]} - graph.nodes.keys())
        if undeclared and graph.nodes:
            graph.doubts["undeclared-node"] = (
                f"An edge ends at {quoted(undeclared[0])}, which is not declared as a node. It was ranked too."
            )
        for node in undeclared:
            graph.declare(node, {})
        return graph


class _Content:
    """What one data or default element holds: a value, or yEd's drawing of its item."""

    def __init__(self, item: _Item | None, key: str) -> None:
        self._item, self._key = item, key
        self._open: list[str] = []
        self._value: list[str] = []
        self._label: list[str] = []
        self._is_drawing = False

    def start(self, tag: str, own: dict[str, str]) -> None:
        self._open.append(tag)
        self._is_drawing = True
        if self._item and tag == "Arrows":
            self._item.arrow = arrow_of(
                own.get("source", "none") != "none", own.get("target", "none") != "none"
            )
        elif tag == "Label":
            self._label.append(own.get("Text", ""))

    def characters(self, text: str) -> None:
        if not self._open:
            self._value.append(text)
        elif self._open[-1] in _LABELS:
            self._label.append(text)

    def end(self) -> bool:
        """Whether more is to come. Of several labels, the first that has any text counts."""
        if not self._open:
            if self._item and not self._is_drawing:
                put(self._item.data, self._key, "".join(self._value))
            return False
        if self._open.pop() in (*_LABELS, "Label") and self._item:
            self._item.label, self._label = self._item.label or "".join(self._label).strip(), []
        return True
