"""The Eclipse Layout Kernel's JSON: nested `children` with ports, and edges with `sources` and `targets`."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats import documents
from certsolve.readers.formats.documents import Object, objects, plain_values
from certsolve.readers.formats.graphs.graph import HYPEREDGE, Edge, Graph, add_graphs
from certsolve.readers.options import Options
from certsolve.readers.raw import json
from certsolve.readers.raw.source import Source

_ENDS = ("source", "target")


def recognise(source: Source, options: Options) -> Evidence | None:
    """One flat list of edges, each with a `source` and a `target`, is left to be read as records."""
    opened = json.peek(source)
    if not opened or options.records or not isinstance(opened.first, dict):
        return None
    root = opened.first
    edges = ((node, edge) for node in _nodes(root) for edge in objects(node.get("edges")))
    is_elk = _has_lists(root) or any(
        _has_lists(edge) or (node is not root and "children" in root and edge.keys() >= {*_ENDS})
        for node, edge in edges
    )
    return Evidence.SIGNATURE if is_elk else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "an ELK graph"
    values = objects(documents.values(source))
    roots = [{"edges": values}] if values and _has_lists(values[0]) else values
    add_graphs([*map(_graph, roots)], builder, "Export it as a directed graph.")


def _has_lists(edge: Object) -> bool:
    return all(isinstance(edge.get(f"{end}s"), list) for end in _ENDS)


def _children(node: Object) -> list[Object]:
    return objects(node.get("children") or node.get("nodes"))


def _nodes(root: Object) -> Iterator[Object]:
    waiting = [root]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(_children(node))


def _attributes(item: Object) -> dict[str, str]:
    """Of several labels, the first that has any text counts."""
    labels = [text for label in objects(item.get("labels")) if (text := plain_values(label).get("text"))]
    return plain_values(item) | ({"label": labels[0]} if labels else {})


def _graph(root: Object) -> Graph:
    graph, owners = Graph(plain_values(root).get("id", "")), dict[str | None, str]()
    nodes = [*_nodes(root)]
    for node in nodes[1:]:
        attributes = _attributes(node)
        if not (own := attributes.pop("id", "")):
            raise InputError("a node has no id", "Give it one.")
        graph.declare(own, attributes)
        graph.groups.update([own] if _children(node) else [])
        owners |= {plain_values(port).get("id"): own for port in objects(node.get("ports"))}
    for edge in (edge for node in nodes for edge in objects(node.get("edges"))):
        ends = (_only(edge.get(f"{end}s", [edge.get(end)])) for end in _ENDS)
        first, second = (end if end in graph.nodes or not end else owners.get(end, end) for end in ends)
        attributes = {key: value for key, value in _attributes(edge).items() if key not in _ENDS}
        graph.edges.append(Edge(first, second, attributes))
    graph.declare_ends()
    return graph


def _only(ends: Any) -> str:
    if isinstance(ends, list) and len(ends) > 1:
        raise InputError(*HYPEREDGE)
    end = ends[0] if isinstance(ends, list) and ends else ends
    return end if isinstance(end, str) else ""
