"""GEXF 1.1 to 1.3, as Gephi and networkx write it."""

from __future__ import annotations

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.graphs.graph import Edge, Graph, add_graphs, few_enough, put
from certsolve.readers.formats.graphs.xml_document import XmlDocument, has_root, required
from certsolve.readers.options import Options
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_KINDS = ("node", "edge")


def recognise(source: Source, options: Options) -> Evidence | None:
    return Evidence.SIGNATURE if has_root(source, "gexf") else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "GEXF"
    document = _Document()
    document.parse(source, builder)
    graphs = [document.graph(own, items) for own, items in document.graphs]
    add_graphs(graphs, builder, 'Export it as a directed graph, with defaultedgetype="directed".')


class _Element:
    """As it is written. The values of a node or an edge are under the ids of their attributes."""

    __slots__ = ("inner", "line", "own", "tag", "values")

    def __init__(self, tag: str, own: dict[str, str], line: int) -> None:
        self.tag, self.own, self.line = tag, own, line
        self.values: dict[str, str] = {}
        self.inner: list[str] = []
        """The tags of the nodes and spells in it."""

    def required(self, attribute: str) -> str:
        return required(self.tag, self.own, attribute, self.line)


class _Document(XmlDocument):
    """Nested nodes and edges belong to the graph at the top."""

    def __init__(self) -> None:
        super().__init__()
        self.graphs: list[tuple[_Element, list[_Element]]] = []
        self._open: list[_Element] = []
        self._titles: dict[str, dict[str, str]] = {kind: {} for kind in _KINDS}
        self._defaults: dict[str, dict[str, str]] = {kind: {} for kind in _KINDS}
        self._default: list[str] = []

    def _around(self, *tags: str) -> _Element | None:
        return next((element for element in reversed(self._open) if element.tag in tags), None)

    def _start(self, tag: str, own: dict[str, str]) -> None:
        limits.at_most(len(self._open), limits.NESTING, "levels of nesting")
        element = _Element(tag := tag.rpartition(":")[2], own, self._line)
        item = self._around(*_KINDS)
        if tag == "graph" and not self._around("graph"):
            self.graphs.append((element, []))
        elif tag in _KINDS:
            if not self._around("graph"):
                raise InputError(f"this {tag} stands outside any graph", "Move it into one.", line=self._line)
            self.graphs[-1][1].append(element)
        elif tag == "attvalue" and item:
            put(item.values, own.get("id") or element.required("for"), element.required("value"))
        if item and tag in ("node", "spell", "slice", "timestamp"):
            item.inner.append(tag)
        self._open.append(element)

    def _characters(self, text: str) -> None:
        if self._open[-1].tag == "default":
            self._default.append(text)

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        kind = self._open[-1].own.get("class", "") if self._open else ""
        if element.tag == "attribute" and kind in _KINDS:
            key = element.required("id")
            title = self._titles[kind][key] = element.own.get("title") or key
            if default := "".join(self._default).strip():
                self._defaults[kind][title] = default
                few_enough(self._defaults[kind])
        if element.tag != "default":
            self._default = []

    def _attributes(self, item: _Element) -> dict[str, str]:
        given: dict[str, str] = {}
        for key, value in item.values.items():
            put(given, self._titles[item.tag].get(key, key), value)
        hidden = ("id",) if item.tag == "node" else ("source", "target")
        inline = {key: value for key, value in item.own.items() if key not in hidden}
        return {**self._defaults[item.tag], **inline, **given}

    def graph(self, top: _Element, items: list[_Element]) -> Graph:
        graph = Graph(top.own.get("name", ""), _is_directed(top, "defaultedgetype", True))
        for item in items:
            if item.tag == "node":
                graph.declare(node := item.required("id"), self._attributes(item), item.line)
                graph.groups.update([node] * ("node" in item.inner), filter(None, [item.own.get("pid")]))
                continue
            ends = item.required("source"), item.required("target")
            directed = _is_directed(item, "type", graph.directed)
            graph.edges.append(Edge(*ends, self._attributes(item), item.line, directed))
            if "type" not in item.own and "defaultedgetype" not in top.own:
                graph.doubts["no-edgedefault"] = (
                    'The graph has no "defaultedgetype", which makes it undirected in GEXF. '
                    "Each was still read from its source to its target."
                )
            if (
                len(item.inner) > 1
                or "," in item.own.get("timestamps", "")
                or ";" in item.own.get("intervals", "")
            ):
                graph.doubts.setdefault(
                    "several-spells",
                    f"The edge on line {item.line} is there at several times, and counted once.",
                )
        graph.declare_ends()
        return graph


def _is_directed(element: _Element, attribute: str, default: bool) -> bool:
    said = element.own.get(attribute, "").strip().lower()
    if said not in ("", "directed", "undirected", "mutual"):
        advice = 'Write "directed", "undirected" or "mutual".'
        raise InputError(f"the {attribute} cannot be {quoted(said)}", advice, line=element.line)
    return said == "directed" if said else default
