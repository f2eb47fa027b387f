"""Graphviz's DOT language. The Python parsers of it are far too slow for a large graph, and give no lines."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from itertools import pairwise, product

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.graphs.dot_tokens import ADVICE, COMMENT, Tokens, shown
from certsolve.readers.formats.graphs.graph import (
    UNDIRECTED,
    Edge,
    Graph,
    add_graphs,
    arrow_of,
    few_enough,
    stands_below_a_title,
)
from certsolve.readers.options import Options
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_OPENING = r'(?i)(?:strict )?(?:digraph(?: [^{,;|]{0,200}| ?"[^"]*" ?)?|graph(?: \w+| ?"[^"]*")? ?)\{'
_LATIN_1 = ("latin1", "latin-1", "l1", "iso-8859-1", "iso_8859-1", "iso8859-1", "iso-ir-100")


def recognise(source: Source, options: Options) -> Evidence | None:
    if stands_below_a_title(source.head(), r"(?:strict )?digraph[^{,;\n]{0,200}\s?\{"):
        return Evidence.SIGNATURE
    start = ""
    for found in re.finditer(rf'(?s)(\s+|{COMMENT})|"[^"]*"|/\*.*|\w+|.', source.head()):
        start = start + found[0] if not found[1] else start.rstrip() + " " if start else ""
        if found[0] == "{" or len(start) > 300:
            break
    return Evidence.SIGNATURE if re.match(_OPENING, start) else None


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "a DOT graph"
    tokens, graphs = Tokens(re.sub("\r\n?", "\n", source.text())), list[Graph]()
    while not graphs or tokens.kind:
        parser = _Parser(tokens)
        graphs.append(parser.graph())
        if source.is_cp1252 and parser.charset.lower() in _LATIN_1:
            builder.reading.withdraw("encoding")
    if tokens.run_on:
        builder.warn(
            "unquoted-name",
            f"{quoted(tokens.run_on)} was read as one word, but Graphviz splits it after its digits. Put it in quotes.",
        )
    add_graphs(graphs, builder, ADVICE, label_first=True)


class _Scope:
    """A graph or a subgraph. A named one keeps its nodes and its defaults when it is opened again."""

    def __init__(self, parent: _Scope | None) -> None:
        self.parent = parent
        self.depth: int = parent.depth + 1 if parent else 1
        self.members: dict[str, None] = {}
        self.children: dict[str, _Scope] = {}
        self.own: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.defaults: dict[str, dict[str, str]] = {}
        """Its own over its parent's. Nodes and edges share these, so they are replaced and never changed."""

    def inherit(self) -> None:
        for kind, own in self.own.items():
            self.defaults[kind] = {**(self.parent.defaults[kind] if self.parent else {}), **own}
            few_enough(self.defaults[kind])

    def mention(self, node: str) -> None:
        scope = self
        while scope.parent and node not in scope.members:
            scope.members[node] = None
            scope = scope.parent


class _Parser:
    """Recursive descent over one graph. A default reaches only the nodes and edges that are made after it."""

    def __init__(self, tokens: Tokens) -> None:
        self._tokens, self.charset = tokens, ""
        self._strict = tokens.take("strict")
        self._refuse_undirected("graph")
        tokens.expect("digraph")
        self._graph = Graph(tokens.optional_name() or "")
        self._nodes: dict[str, dict[str, str]] = {}
        self._edges: list[tuple[str, str, dict[str, str], int]] = []
        self._known: dict[tuple[str, str, str | None], dict[str, str]] = {}
        """The attributes of the edges that a later statement can name again."""

    def graph(self) -> Graph:
        self._block(_Scope(None))
        self._tokens.take(";")
        graph = self._graph
        graph.nodes = {node: _as_node(node, given, graph.name) for node, given in self._nodes.items()}
        graph.edges = [
            Edge(u, v, _as_text(given), line, True, _arrow(given)) for u, v, given, line in self._edges
        ]
        return graph

    def _refuse_undirected(self, kind: str) -> None:
        if self._tokens.kind == kind:
            raise InputError(UNDIRECTED, ADVICE, line=self._tokens.line)

    def _block(self, scope: _Scope) -> None:
        tokens = self._tokens
        limits.at_most(scope.depth, limits.NESTING, "levels of nesting")
        scope.inherit()
        tokens.expect("{")
        while not tokens.take("}"):
            kind = tokens.kind
            if tokens.take("node", "edge", "graph"):
                if tokens.kind != "[":
                    cause = f"{quoted(kind)} is a keyword, and no [ follows it"
                    raise InputError(cause, "If it is a name, put it in double quotes.", line=tokens.line)
                self._set_defaults(scope, kind, self._attributes())
            elif not tokens.take(";"):
                self._statement(scope)

    def _set_defaults(self, scope: _Scope, kind: str, given: dict[str, str]) -> None:
        if kind == "graph":
            self.charset = given.get("charset", self.charset)
        else:
            scope.own[kind].update(given)
            scope.inherit()

    def _attributes(self) -> dict[str, str]:
        tokens, found = self._tokens, {}
        while tokens.take("["):
            while not tokens.take("]"):
                key = tokens.name()
                found[key] = tokens.name() if tokens.take("=") else "true"
                tokens.take(",", ";")
        return found

    def _statement(self, scope: _Scope) -> None:
        tokens = self._tokens
        line, first = tokens.line, tokens.optional_name()
        if first is not None and tokens.take("="):
            return self._set_defaults(scope, "graph", {first: tokens.name()})
        ends = [self._end(scope, first)]
        while tokens.take("->"):
            ends.append(self._end(scope, tokens.optional_name()))
        self._refuse_undirected("--")
        given = self._attributes()
        for node in ends[0] if len(ends) == 1 and first is not None else ():
            self._nodes[node].update(given)
        for tails, heads in pairwise(ends):
            made = len(self._edges) + self._graph.repeats
            limits.at_most(made + len(tails) * len(heads), limits.ARCS, "arcs")
            attributes = {**scope.defaults["edge"], **given}
            for tail, head in product(tails, heads) if tails and heads else ():
                self._edge(tail, head, attributes, given, line)
        return None

    def _edge(
        self, tail: str, head: str, attributes: dict[str, str], given: dict[str, str], line: int
    ) -> None:
        """In a strict graph, or under the same key, a second statement only adds attributes to the first edge."""
        if self._strict or "key" in given:
            identity = (tail, head, None if self._strict else given["key"])
            if identity in self._known:
                self._known[identity].update(given)
                self._graph.repeats += 1
                return
            attributes = self._known[identity] = dict(attributes)
        self._edges.append((tail, head, attributes, line))

    def _end(self, scope: _Scope, node: str | None) -> Collection[str]:
        """A list of nodes that starts with `node`, or else a subgraph."""
        tokens, nodes = self._tokens, []
        if node is None:
            name = tokens.optional_name() if tokens.take("subgraph") else None
            inner = _Scope(scope) if name is None else scope.children.setdefault(name, _Scope(scope))
            self._block(inner)
            return inner.members
        while node is not None:
            node = str(node)  # a name such as <a> is no Html
            while tokens.take(":"):  # a port or a compass point
                tokens.name()
            if node not in self._nodes:
                limits.at_most(len(self._nodes) + 1, limits.NAMES, "names")
                self._nodes[node] = dict(scope.defaults["node"])
            scope.mention(node)
            nodes.append(node)
            node = tokens.name() if tokens.take(",") else None
        return nodes


def _as_node(node: str, given: Mapping[str, str], graph: str) -> dict[str, str]:
    """igraph writes a name with the escapes of a label."""
    found = dict(given)
    is_record = given.get("shape", "").lower() in ("record", "mrecord")
    for key in ("label", "name"):
        if (text := found.pop(key, "\\N")) != "\\N":
            found[key] = shown(text, node, graph, is_record and key == "label")
    return found


def _as_text(given: dict[str, str]) -> dict[str, str]:
    """Graphviz writes an attribute that is not set as empty."""
    if all(value and not key.endswith("label") for key, value in given.items()):
        return given
    return {key: shown(value) if key.endswith("label") else value for key, value in given.items() if value}


def _arrow(given: Mapping[str, str]) -> str:
    if "invis" in given.get("style", ""):
        return "hidden"
    way = given.get("dir")
    at_source = way in ("back", "both") and given.get("arrowtail") != "none"
    return arrow_of(at_source, way not in ("back", "none") and given.get("arrowhead") != "none")
