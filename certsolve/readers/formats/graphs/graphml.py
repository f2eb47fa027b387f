"""GraphML, with the labels, arrows and groups that yEd adds to it."""

from __future__ import annotations

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.graphs.graph import (
    FORWARD,
    HYPEREDGE,
    Edge,
    Graph,
    add_graphs,
    arrow_of,
    few_enough,
    put,
)
from certsolve.readers.formats.graphs.graph_names import as_shown
from certsolve.readers.formats.graphs.xml_document import XmlDocument, has_root, required
from certsolve.readers.options import Options
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")
_REFUSED = {
    "hyperedge": HYPEREDGE,
    "locator": ("a locator leaves part of the graph in another file", "Put the whole graph in one file."),
    "include": ("an include leaves part of the graph in another file", "Put the whole graph in one file."),
}


def recognise(source: Source, options: Options) -> Evidence | None:
    return Evidence.SIGNATURE if has_root(source, "graphml") else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "GraphML"
    document = _Document()
    document.parse(source, builder)
    graphs = [document.graph(name, items) for name, items in document.graphs]
    if document.lacks_default:
        builder.warn(
            "no-edgedefault", 'The graph has no "edgedefault", so each source was taken to beat its target.'
        )
    add_graphs(graphs, builder, 'Export it as a directed graph, with edgedefault="directed".')


class _Item:
    """A key, a node or an edge, as it is written. Its data is under the keys' ids, which may be declared later."""

    __slots__ = ("arrow", "data", "directed", "is_group", "kind", "label", "line", "own")

    def __init__(self, kind: str, own: dict[str, str], line: int) -> None:
        self.kind, self.own, self.line = kind, own, line
        self.data: dict[str, str] = {}
        self.label, self.arrow, self.directed = "", FORWARD, True
        self.is_group = own.get("yfiles.foldertype") in ("group", "folder")

    def required(self, attribute: str) -> str:
        return required(self.kind, self.own, attribute, self.line)


class _Document(XmlDocument):
    """Gathers the items as expat reports them. A nested graph's items belong to the graph at the top."""

    def __init__(self) -> None:
        super().__init__()
        self.graphs: list[tuple[str, list[_Item]]] = []
        self.lacks_default = False
        self._keys: list[_Item] = []
        self._open: list[tuple[str, _Item | None]] = []
        self._edge_defaults: list[str | None] = []
        self._content: _Content | None = None
        self._titles: dict[str, dict[str, str]] = {}
        self._defaults: dict[str, dict[str, str]] = {}

    def parse(self, source: Source, builder: Builder) -> None:
        super().parse(source, builder)
        for kind in ("node", "edge"):
            self._learn_keys(kind)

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
        graph.declare_ends()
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
