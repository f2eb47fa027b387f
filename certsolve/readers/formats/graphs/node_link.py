"""Graphs in JSON: the nodes and links of networkx, d3, graphology, Cytoscape and the JSON Graph Format."""

from __future__ import annotations

import contextlib
from typing import Any

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats import documents
from certsolve.readers.formats.graphs import graph_names
from certsolve.readers.formats.graphs.graph import FORWARD, HYPEREDGE, Edge, Graph, add_graphs, arrow_of
from certsolve.readers.options import Options
from certsolve.readers.raw import json
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

Json = dict[str, Any]

_NODES = ("nodes", "vertices")
_EDGES = ("links", "edges", "arcs")
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("u", "v"),
    ("v", "w"),
    ("_outV", "_inV"),
    ("outV", "inV"),
)
_IDS = ("id", "key", "_id", "v")
_WRAPPERS = ("attributes", "data", "metadata", "properties", "value")
"""Objects whose keys are attributes as they stand."""
_ADVICE = "Give each node an id, and each link a source and a target."


def recognise(source: Source, options: Options) -> Evidence | None:
    opened = json.peek(source)
    if not opened or options.records or (options.columns and not graph_names.asked_for(options)):
        return None
    return Evidence.SIGNATURE if _graphs_in(opened.first) or _is_element(opened.first) else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "a node-link graph"
    values = documents.values(source)
    if values and _is_element(values[0]):
        values = [{"elements": values}]
    found = [_graphs_in(value) for value in values]
    if not all(found):
        raise InputError("this JSON is not a graph with nodes and links", _ADVICE)
    graphs = [_graph(document) for each in found for document in each]
    add_graphs(graphs, builder, "Export it as a directed graph.")


def _graphs_in(value: Any) -> list[Json]:
    """The graphs that a value is or wraps, each with its nodes and edges at the top."""
    if not isinstance(value, dict):
        return []
    elements = value.get("elements")
    if isinstance(elements, list) and elements and _is_element(elements[0]):
        edges = [each for each in elements if _ends_of(each)]
        return [{**value, "nodes": [each for each in elements if not _ends_of(each)], "edges": edges}]
    if isinstance(elements, dict) and _is_graph(elements):
        return [{**value, **elements}]
    if _is_graph(value):
        return [value]
    inner = value.get("graphs", [value.get("graph")])
    is_wrapper = isinstance(inner, list) and all(isinstance(each, dict) for each in inner)
    return inner if is_wrapper and any(_is_graph({"directed": True, **each}) for each in inner) else []


def _is_graph(value: Json) -> bool:
    """Links under other keys, such as winner and loser, are left to be read as records."""
    has_nodes = any(isinstance(value.get(key), list | dict) for key in _NODES)
    edges = next((value[key] for key in _EDGES if key in value), None)
    if isinstance(edges, dict | list) and (has_nodes or "directed" in value):
        links = edges.values() if isinstance(edges, dict) else edges
        return not links or any(isinstance(link, list) or _ends_of(link) for link in links)
    return has_nodes and ("adjacency" in value or "hyperedges" in value)


def _is_element(value: Any) -> bool:
    """Whether it is one of Cytoscape's nodes or edges, which may stand in one list."""
    if not isinstance(value, dict) or not isinstance(data := value.get("data"), dict):
        return False
    is_edge = "source" in data and "target" in data
    is_node = "id" in data and ("position" in value or data.keys() <= {"id", "label", "name", "parent"})
    return value.get("group") in ("nodes", "edges") or (
        (is_edge or is_node) and value.keys() <= {"data", "position", "classes", "selected", "style"}
    )


def _unwrapped(item: Json) -> Json:
    """An item's own keys come first, so that an attribute called key or source takes over nothing."""
    found = {key: value for key, value in item.items() if not (key in _WRAPPERS and isinstance(value, dict))}
    for wrapper in _WRAPPERS:
        if isinstance(item.get(wrapper), dict):
            found = {**item[wrapper], **found}
    return found


def _ends_of(edge: Any) -> tuple[str, str] | None:
    """The keys that hold an edge's source and target."""
    for keys in (edge, _unwrapped(edge)) if isinstance(edge, dict) else ():
        for ends in _ENDS:
            if ends[0] in keys and ends[1] in keys:
                return ends
    return None


def _text(value: Any, depth: int = 0) -> str:
    """Numbers are text already. networkx writes a tuple as a list."""
    if isinstance(value, list) and depth < 4:
        return f"({', '.join(_text(each, depth + 1) for each in value)})"
    if isinstance(value, bool):
        return str(value).lower()
    return value.strip() if isinstance(value, str) else "" if value is None else "{…}"


def _attributes(item: Json) -> dict[str, str]:
    found = {}
    for key, value in item.items():
        if isinstance(value, dict) and key.lower() != "weight":
            found.update({f"{key}.{inner}": _text(each) for inner, each in value.items()})
        else:
            found[key] = _text(value)
    return found


def _items(document: Json, keys: tuple[str, ...]) -> list[Any]:
    """A list, or an object that has each item under its id."""
    given = [key for key in keys if document.get(key)]
    if len(given) > 1 and document[given[0]] != document[given[1]]:
        raise InputError(f"the graph has both {quoted(given[0])} and {quoted(given[1])}", "Keep one of them.")
    items = document[given[0]] if given else []
    if isinstance(items, dict):
        return [{**item, "id": key} if isinstance(item, dict) else [key, item] for key, item in items.items()]
    if not isinstance(items, list):
        raise InputError(f"{quoted(given[0])} is not a list", _ADVICE)
    return items


def _is_directed(item: Json, default: bool) -> bool:
    for key, directed in (("directed", ("true", "1")), ("undirected", ("false", "0"))):
        if (said := _text(item.get(key)).lower()) in ("true", "1", "false", "0"):
            return said in directed
    return default and item.get("type") not in ("undirected", "Undirected")


def _graph(document: Json) -> Graph:
    if document.get("hyperedges"):
        raise InputError(*HYPEREDGE)
    about = _unwrapped(document)
    for key in ("options", "graph"):
        about = {**document[key], **about} if isinstance(document.get(key), dict) else about
    graph = Graph(
        _text(about.get("id") or about.get("name") or about.get("label")), _is_directed(about, True)
    )
    nodes = [_node(item) for item in _items(document, _NODES)]
    ids = [next((node[key] for key in _IDS if node.get(key)), str(at)) for at, node in enumerate(nodes)]
    for node, attributes in zip(ids, nodes, strict=True):
        graph.declare(node, attributes)
    graph.groups = (
        {node.get("parent", "") for node in nodes} & graph.nodes.keys() if "elements" in document else set()
    )
    links = _adjacent(document, ids) if "adjacency" in document else _items(document, _EDGES)
    edges = [_edge(link, graph.directed) for link in links]
    ends = {end for edge in edges for end in edge[:2]} - {""}
    for end in () if nodes else ends:
        graph.declare(end, {})
    by_place = isinstance(document.get("graph"), list) and "links" in document
    meant = _references(graph, nodes, ids, ends, by_place) if nodes else {}
    graph.edges = [
        edge._replace(source=meant.get(edge.source, edge.source), target=meant.get(edge.target, edge.target))
        for edge in edges
    ]
    return graph


def _node(item: Any) -> dict[str, str]:
    """An object, an id alone, or an id with its attributes or its label."""
    if isinstance(item, list) and len(item) == 2 and isinstance(item[1], dict):
        item = {**item[1], "id": item[0]}
    if not isinstance(item, dict):
        return {"id": _text(item)}
    own = next((item[key] for key in _IDS if item.get(key) is not None), None)
    return _attributes(_unwrapped(item if own is None else {**item, "id": own}))


def _adjacent(document: Json, ids: list[str]) -> list[Any]:
    """networkx's adjacency data has a list of targets for each node."""
    rows = document["adjacency"]
    with contextlib.suppress(TypeError, AttributeError, ValueError, KeyError):
        return [
            {
                **{key: value for key, value in link.items() if key != "id"},
                "source": node,
                "target": link["id"],
            }
            for node, row in zip(ids, rows, strict=True)
            for link in row
        ]
    raise InputError(
        '"adjacency" does not hold a list of links for each node', "Give each link its target's id."
    )


def _edge(link: Any, directed: bool) -> Edge:
    if isinstance(link, list) and len(link) in (2, 3):
        rest = {} if len(link) == 2 else link[2] if isinstance(link[2], dict) else {"weight": link[2]}
        link = {**rest, "source": link[0], "target": link[1]}
    keys = _ends_of(link)
    if keys is None:
        return Edge("", "", {})  # refused when it is added, so that it can be skipped
    given = _unwrapped(link)
    source, target = (_end(given.pop(key)) for key in keys)
    return Edge(source, target, _attributes(given), 0, _is_directed(given, directed), _arrow(given))


def _end(end: Any) -> str:
    """d3 replaces each end by its node."""
    if isinstance(end, dict):
        end = next((end[key] for key in (*_IDS, "index", "name") if end.get(key) is not None), None)
    return _text(end)


def _arrow(given: Json) -> str:
    """As vis.js draws it."""
    arrows = given.get("arrows")
    if isinstance(arrows, dict):
        arrows = " ".join(
            end for end, on in arrows.items() if (on.get("enabled", True) if isinstance(on, dict) else on)
        )
    return arrow_of(True, "to" in arrows) if isinstance(arrows, str) and "from" in arrows else FORWARD


def _references(
    graph: Graph, nodes: list[dict[str, str]], ids: list[str], ends: set[str], by_place: bool
) -> dict[str, str]:
    """The id that each end stands for: the first of ids, places in the list and names that fits all of them.

    `by_place` is for networkx 1, which wrote places even beside ids.
    """
    places = {str(at): node for at, node in enumerate(ids)}
    if by_place and ends <= places.keys():
        return places
    has_ids = any(node.get(key) for node in nodes for key in _IDS)
    if has_ids and ends <= graph.nodes.keys():
        return {}
    fitting = {}
    for key in ("node", "index", "place", "name", "label"):
        table = (
            places
            if key == "place"
            else {node.get(key, ""): own for node, own in zip(nodes, ids, strict=True)}
        )
        if len(table) == len(ids) and ends <= table.keys():
            fitting[key] = {end: table[end] for end in ends}
    if not fitting:
        return {}
    key, meant = next(iter(fitting.items()))
    some_are_ids = has_ids and any(end in graph.nodes and meant[end] != end for end in ends)
    if some_are_ids or any(other != meant for other in fitting.values()):
        how = "their places in the list, from 0" if key == "place" else f"their {quoted(key)}"
        graph.doubts["link-ends"] = (
            f"The links were taken to name nodes by {how}, but could mean other nodes."
        )
    return meant
