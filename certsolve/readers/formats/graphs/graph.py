"""What the graph formats share. Each parses its file into `Graph`s, and `add_graphs` makes results of them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers import limits
from certsolve.readers.builder import Builder
from certsolve.readers.filters import Condition
from certsolve.readers.formats.graphs import graph_names
from certsolve.readers.formats.graphs.graph_weights import Weigher
from certsolve.readers.options import shell_word
from certsolve.readers.raw.cells import clean
from certsolve.readers.routing import Router
from certsolve.util.text import exact, listed, quoted

UNDIRECTED = "an undirected graph does not say which way its edges point"
HYPEREDGE = ("a hyperedge has no single source and target", "Write an edge for each source and target.")
FORWARD = "forward"

_ATTRIBUTES = 1_000
_NO_DIRECTION = "undirected"
_DRAWN = {
    "back": "its arrow at the source",
    "both": "arrows at both ends",
    "none": "no arrow",
    "hidden": "an invisible line",
}
_RESULTS = {"winner", "loser", "result", "outcome"}


class Edge(NamedTuple):
    source: str
    target: str
    attributes: Mapping[str, str]
    line: int = 0
    directed: bool = True
    arrow: str = FORWARD
    """How it is drawn, which never changes what is read: forward, back, both, none or hidden."""


class Graph:
    """Nodes by their ids, and edges."""

    def __init__(self, name: str = "", directed: bool = True) -> None:
        self.name, self.directed = name, directed
        self.nodes: dict[str, Mapping[str, str]] = {}
        self.groups: set[str] = set()
        """The nodes that only hold others."""
        self.edges: list[Edge] = []
        self.repeats = 0
        """Statements that named an edge again, and so made none."""
        self.doubts: dict[str, str] = {}
        """A warning for each code, to be given if this graph is read."""

    def declare(self, node: str, attributes: Mapping[str, str], line: int | None = None) -> None:
        if node not in self.nodes:
            limits.at_most(len(self.nodes) + 1, limits.NAMES, "names")
            self.nodes[node] = attributes
        elif graph_names.agree(self.nodes[node], attributes):
            self.nodes[node] = {**self.nodes[node], **attributes}
            self.doubts.setdefault(
                "repeated-node", f"Two nodes have the id {quoted(node)}, and were made one."
            )
        else:
            cause = f"two nodes with different names have the id {quoted(node)}"
            raise InputError(cause, "Give each node its own id.", line=line)

    def declare_ends(self) -> None:
        """For a format in which an edge may name a node that was not declared."""
        undeclared = sorted({end for edge in self.edges for end in edge[:2]} - self.nodes.keys() - {""})
        if undeclared and self.nodes:
            self.doubts["undeclared-node"] = (
                f"An edge ends at {quoted(undeclared[0])}, which is not declared as a node. It was kept too."
            )
        for node in undeclared:
            self.declare(node, {})


def stands_below_a_title(head: str, opening: str) -> bool:
    """Whether a graph opens after a few stray lines. Its reader refuses those, where a table might take it all.

    A quote above it could open a cell that holds the graph, and a bracket another graph.
    """
    return re.match(rf'(?:[^\r\n"{{\[]{{0,200}}[\r\n]){{1,10}}[ \t]*{opening}', head) is not None


def arrow_of(at_source: bool, at_target: bool) -> str:
    return ("both" if at_target else "back") if at_source else (FORWARD if at_target else "none")


def put(attributes: dict[str, str], key: str, value: str) -> None:
    """An attribute that is given two values becomes a list of them, which no weight can be."""
    known = attributes.setdefault(key, value)
    if known != value and len(known) <= limits.NAME_LENGTH:
        attributes[key] = f"{known} | {value}"


def few_enough(attributes: Mapping[str, str]) -> None:
    """For defaults, which are copied to every node or edge."""
    limits.at_most(len(attributes), _ATTRIBUTES, "attributes with a default")


def fields_asked(builder: Builder) -> set[str]:
    """The fields by which the user chooses or splits the edges, in lower case."""
    tested = (Condition(text).column for text in builder.options.where or ())
    return {field.casefold() for field in (*tested, builder.by) if field is not None}


def builders_of(whole: Builder) -> list[Builder]:
    """Those that hold results: one for each sound group, or else the whole."""
    if whole.groups is None:
        return [whole]
    return [group for group in whole.groups.values() if isinstance(group, Builder)]


def add_graphs(graphs: Sequence[Graph], builder: Builder, advice: str, label_first: bool = False) -> None:
    """`advice` says how to make a graph directed. With `label_first`, a node's label comes before its name."""
    graphs = [graph for graph in graphs if graph.nodes or graph.edges] or graphs[:1]
    if not graphs:
        raise InputError("the file holds no graph", "Export it again.")
    if not any(_has_direction(graph) for graph in graphs):
        raise InputError(UNDIRECTED, advice)
    titles, asked = _titles(graphs), fields_asked(builder)
    if len(graphs) > 1 and "graph" not in asked:
        cause = f"the file holds {len(graphs):,} graphs: {listed([*map(quoted, titles)])}"
        choice = shell_word(f"graph={titles[0]}")
        raise InputError(cause, f"Choose one with --where {choice}, or rank each with batch --by graph.")
    builder.reading.row = "arc"
    weigher = Weigher(builder, (edge.attributes for graph in graphs for edge in graph.edges))
    router = Router(builder)
    for title, graph in zip(titles, graphs, strict=True):
        _Adder(graph, builder, weigher, label_first).add_all(router, title, whole=asked <= {"graph"})
    router.close()
    weigher.close(builders_of(builder), asked)
    if builder.reading.skipped.get(_NO_DIRECTION) and not builder.reading.used:
        raise InputError(UNDIRECTED, advice)


def _has_direction(graph: Graph) -> bool:
    return any(edge.directed for edge in graph.edges) if graph.edges else graph.directed


def _titles(graphs: Sequence[Graph]) -> list[str]:
    """Their own names if those tell them apart, and otherwise numbers."""
    names = [clean(graph.name) for graph in graphs]
    return names if all(names) and len(set(names)) == len(names) else [str(i + 1) for i in range(len(names))]


class _Adder:
    """Takes one graph's edges to their builders."""

    def __init__(self, graph: Graph, builder: Builder, weigher: Weigher, label_first: bool) -> None:
        self._graph, self._builder, self._weigher = graph, builder, weigher
        ends = {end for edge in graph.edges for end in edge[:2]} if graph.groups else set()
        nodes = {node: data for node, data in graph.nodes.items() if node in ends or node not in graph.groups}
        self._names, self._named_by = graph_names.choose(nodes, builder, graph.doubts, label_first)
        if joined := sorted(self._names[node] for node in graph.groups & ends):
            graph.doubts["edge-at-group"] = (
                f"An edge ends at the group {quoted(joined[0])}, so that counts as a name, "
                "apart from its members."
            )
        self._results = _RESULTS - fields_asked(builder)
        self._reached: dict[Builder, None] = {}
        self._ids: set[tuple[Builder, str, str, str]] = set()

    def add_all(self, router: Router, title: str, whole: bool) -> None:
        """A `whole` graph, whose edges are not chosen one by one, keeps its nodes that have none."""
        for edge in self._graph.edges:
            if router.needs_fields:
                first, second = (self._names.get(end, end) for end in edge[:2])
                own = {"source": first, "target": second, "arrow": edge.arrow, "graph": title}
                game = (first, second, 1 if edge.directed else None)
                router.send(edge.line, {**own, **edge.attributes}, partial(self._add, edge), game)
            else:
                with self._builder.row(edge.line):
                    self._add(edge, self._builder)
        for into in self._reached if router.needs_fields else [self._builder]:
            self._finish(into, whole)

    def _finish(self, into: Builder, whole: bool) -> None:
        for name in self._names.values() if whole else ():
            into.vertex(name)
        if self._named_by:
            into.reading.columns["name"] = self._named_by
        if self._graph.repeats and whole:
            into.reading.skip("a repeat of an edge", self._graph.repeats)
        if self._graph.nodes and not self._graph.edges:
            into.warn("no-edges", "The graph has no edges, so every order is as good as any other.")
        for code, message in self._graph.doubts.items():
            into.warn(code, message)

    def _add(self, edge: Edge, into: Builder) -> None:
        self._reached[into] = None
        for end in edge[:2]:
            if not end and end not in self._names:
                raise InputError("an edge lacks its source or its target", "Give it both.")
            if end not in self._names:
                raise InputError(f"an edge ends at {quoted(end)}, which is no node", "Declare it as a node.")
        winner, loser = self._names[edge.source], self._names[edge.target]
        if not edge.directed:
            into.warn_once(
                "undirected-edges",
                f"Undirected edges have no direction, and were skipped, such as the one between {quoted(winner)} "
                f"and {quoted(loser)}.",
            )
            return into.reading.skip(_NO_DIRECTION)
        u, v = into.vertex(winner), into.vertex(loser)
        try:
            weight = self._weigher.weigh(edge.attributes)
        except InputError as error:
            error.cause = f"on the arc from {quoted(winner)} to {quoted(loser)}, {error.cause}"
            raise
        into.add(u, v, weight)
        if into.places is not None:
            into.places.note_attributes(u, v, edge.attributes)
        into.reading.used += 1
        if not into.reading.example:
            into.show(f"{winner} beat {loser}" + ("" if weight == 1 else f", with weight {exact(weight)}"))
        return self._doubt(edge, into, winner, loser)

    def _doubt(self, edge: Edge, into: Builder, winner: str, loser: str) -> None:
        def tell(code: str, fact: str) -> None:
            into.warn_once(code, f"The edge from {quoted(winner)} to {quoted(loser)} {fact}")

        if edge.arrow != FORWARD:
            tell(
                f"arrow-{edge.arrow}",
                f"is drawn with {_DRAWN[edge.arrow]}. Every such edge was read from its source to its target. "
                "To leave them out, give --where arrow=forward.",
            )
        for key, value in edge.attributes.items():
            if key.lower() in self._results and value:
                expected = (edge.target, loser) if key.lower() == "loser" else (edge.source, winner)
                if clean(value) not in expected:
                    tell(
                        "unused-result",
                        f"has {quoted(value)} as its {quoted(key)}. That was not used: each source beat its target.",
                    )
        if (own := edge.attributes.get("id")) and not self._builder.options.once_per:
            if (into, edge.source, edge.target, own) in self._ids:
                tell(
                    "repeated-edge",
                    f"stands twice with the id {quoted(own)}, and counted twice. To count it once, give --once-per id.",
                )
            self._ids.add((into, edge.source, edge.target, own))
