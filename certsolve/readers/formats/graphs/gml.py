"""GML, the Graph Modelling Language: keys, each with a number, a string or a list in brackets."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.graphs.graph import (
    FORWARD,
    Edge,
    Graph,
    add_graphs,
    arrow_of,
    put,
    stands_below_a_title,
)
from certsolve.readers.formats.graphs.graph_names import as_shown, without_entities
from certsolve.readers.options import Options
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

Pair = tuple[int, str, str | None]
"""A line, a key and its value. A list opens with the value None, and closes with the key "]"."""

_ADVICE = "Write it like graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
_BLANK = r"\s*(?:#[^\n]*\s*)*"
_KEY = r"\]|[^\W\d][\w.-]*"
_VALUE = r'\[|"(?P<text>[^"]*)"|(?P<bare>[^\s\[\]"#]+)'
_WHOLE_LINE = r'(?:"(?P<text>[^\n]{0,1000})"|(?P<bare>[^\n\[\]"]{0,1000}[^\s\[\]"]))[ \t]*(?=\n)'
"""Gephi gives each key a line, and neither quotes its ids nor escapes the quotes in a label."""
_ARROWS = {"last": FORWARD, "first": "back", "both": "both", "none": "none"}
_DRAWING = ("graphics.", "LabelGraphics.", "edgeAnchor.")


def recognise(source: Source, options: Options) -> Evidence | None:
    head = source.head()
    if stands_below_a_title(head, r"graph\s*\[\s"):
        return Evidence.SIGNATURE
    try:
        for _, key, value in itertools.islice(_pairs(head), 50) if "[" in head else ():
            if value is None:
                return Evidence.SIGNATURE if key == "graph" else None
            if key.lower() in ("digraph", "graph", "strict"):  # DOT, in which graph [ may follow
                break
    except InputError:
        pass
    return None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "GML"
    pairs, graphs, creator = _pairs(source.text()), [], ""
    for line, key, value in pairs:
        if key == "graph" and value is None:
            graphs.append(_graph(pairs, by_yed=creator == "yFiles"))
        elif key in ("]", "node", "edge"):
            raise InputError(f"{quoted(key)} stands outside the graph", "Look at its brackets.", line=line)
        elif value is None:
            _attributes(pairs)
        elif key == "Creator":
            creator = value
    add_graphs(graphs, builder, 'If each source beat its target, write "directed 1" after "graph [".')


def _pairs(text: str) -> Iterator[Pair]:
    text = re.sub("\r\n?", "\n", text)
    blank, key_at, value_at, line_at = (re.compile(p).match for p in (_BLANK, _KEY, _VALUE, _WHOLE_LINE))
    by_gephi = re.search(r'(?m)^\s*Creator "?Gephi"?$', text[:200]) is not None

    def skip(at: int) -> int:
        return found.end() if (found := blank(text, at)) else at

    at, line, counted, depth = skip(0), 1, 0, 0
    while at < len(text):
        line, counted = line + text.count("\n", counted, at), at
        key = key_at(text, at)
        if key and key[0] == "]":
            yield line, "]", ""
            at, depth = skip(key.end()), depth - 1
            continue
        start = skip(key.end()) if key else at
        value = (by_gephi and line_at(text, start)) or value_at(text, start)
        if not key or not value:
            raise InputError(f"{quoted(text[at : at + 20])} is not a key with a value", _ADVICE, line=line)
        at, depth = skip(value.end()), depth + (value[0] == "[")
        limits.at_most(depth, limits.NESTING, "levels of nesting")
        yield line, key[0], value["bare"] if value["text"] is None else without_entities(value["text"])
    if depth > 0:
        raise InputError("the file ends inside a list", "Close it with ], or get the whole file.", line=line)


def _attributes(pairs: Iterator[Pair]) -> dict[str, str]:
    """The rest of a list. What its own lists hold gets a dotted key, and anything deeper is left out."""
    found: dict[str, str] = {}
    path: list[str] = []
    for line, key, value in pairs:
        if key == "]":
            if not path:
                break
            path.pop()
        elif value is None:
            if key in ("node", "edge", "graph"):
                raise InputError(f"this {key} stands inside another list", "Look at the brackets.", line=line)
            path.append(key)
        elif len(path) < 2:
            put(found, f"{path[0]}.{key}" if path else key, value)
    return found


def _graph(pairs: Iterator[Pair], by_yed: bool) -> Graph:
    graph, own, edges = Graph(), dict[str, str](), []
    for line, key, value in pairs:
        if key == "]":
            break
        if value is not None:
            put(own, key, value)
        elif key == "node":
            _add_node(graph, _attributes(pairs), line)
        elif key == "edge":
            edges.append(_edge(_attributes(pairs), line, by_yed))
        else:
            _attributes(pairs)
    graph.name = own.get("name") or own.get("label") or own.get("id", "")
    graph.directed = _is_set(own.get("directed", "0"), "directed")
    graph.edges = [
        edge._replace(directed=_is_set(edge.attributes["directed"], "directed", edge.line))
        if "directed" in edge.attributes
        else edge._replace(directed=graph.directed)
        for edge in edges
    ]
    return graph


def _add_node(graph: Graph, given: dict[str, str], line: int) -> None:
    node = _id(given, "id", "node", line)
    graph.declare(node, _without_drawing(given), line)
    if _is_set(given.get("isGroup", "0"), "isGroup", line):
        graph.groups.add(node)


def _edge(given: dict[str, str], line: int, by_yed: bool) -> Edge:
    source, target = _id(given, "source", "edge", line), _id(given, "target", "edge", line)
    return Edge(source, target, _without_drawing(given), line, True, _arrow(given, by_yed))


def _id(given: dict[str, str], key: str, kind: str, line: int) -> str:
    """Take an id out of the attributes. It is an integer by the specification, so 07 is 7."""
    if key not in given:
        raise InputError(f"this {kind} has no {key}", _ADVICE, line=line)
    text = given.pop(key)
    if " | " in text:
        raise InputError(f"this {kind} has more than one {key}", _ADVICE, line=line)
    return str(int(text)) if re.fullmatch(r"[+-]?[0-9]{1,100}", text) else text


def _is_set(value: str, key: str, line: int | None = None) -> bool:
    if value.lower() not in ("1", "y", "true", "0", "n", "false"):
        raise InputError(f"{key} cannot be {quoted(value)}", "Write 1 or 0.", line=line)
    return value.lower() in ("1", "y", "true")


def _without_drawing(given: dict[str, str]) -> dict[str, str]:
    found = {key: value for key, value in given.items() if not key.startswith(_DRAWING)}
    if label := given.get("label") or given.get("LabelGraphics.text"):
        found["label"] = as_shown(label)
    return found


def _arrow(given: dict[str, str], by_yed: bool) -> str:
    """yEd writes only the arrows that it draws. Cytoscape numbers them, and by default draws none."""
    if "graphics.arrow" in given:
        return _ARROWS.get(given["graphics.arrow"], FORWARD)
    at_source, at_target = (
        given.get(f"graphics.{end}Arrow", given.get(f"graphics.{end}_arrow", "0")) not in ("0", "none")
        for end in ("source", "target")
    )
    is_drawn = by_yed and any(key.startswith("graphics.") for key in given)
    return arrow_of(at_source, at_target) if at_source or is_drawn else FORWARD
