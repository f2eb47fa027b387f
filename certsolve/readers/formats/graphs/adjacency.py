"""A JSON object from each name to those that it points to: a list of them, or an object with their weights."""

from __future__ import annotations

from itertools import islice
from typing import Any

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats import documents, keyed_lists
from certsolve.readers.formats.documents import Object, plain_values
from certsolve.readers.formats.graphs.graph import Edge, Graph, add_graphs
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_SAMPLE = 1_000
_ADVICE = 'Write it like {"oak": ["pine", "yew"]} or {"oak": {"pine": 4}}.'


def recognise(source: Source, options: Options) -> Evidence | None:
    document = documents.peek(source, options.records)
    if (
        not document
        or options.ignore
        or not all(isinstance(own, list | dict | None) for own in document.values())
    ):
        return None
    kinds = {type(own) for own in document.values() if own}
    if not (_lists_a_key(document) if kinds == {list} else kinds == {dict} and _is_sparse(document)):
        return None
    try:
        edges = _edges(document)
    except InputError:
        return None
    lists = _lists(document, edges)
    if not edges or (kinds == {list} and not keyed_lists.are_adjacent(lists)):
        return None
    is_plain = all(isinstance(own, list) for own in document.values()) and not edges[0].attributes
    return Evidence.SHAPE if is_plain and keyed_lists.may_be_table(lists) else Evidence.SIGNATURE


def _lists_a_key(document: Object) -> bool:
    """A quick look, which spares a long table's columns."""
    items = (item for own in document.values() for item in (own or [])[:_SAMPLE])
    names = (item[0] if isinstance(item, list) and item else item for item in items)
    return any(isinstance(name, str) and name in document for name in names)


def _is_sparse(document: Object) -> bool:
    """Whether its objects are keyed by its own keys, and make no matrix and no grid, which are tables."""
    rows = [own or {} for own in document.values()]
    names = set[str]().union(*rows)
    if 2 * len(names & document.keys()) < min(len(names), len(document)):
        return False
    is_grid = all(len(row) == len(names) for row in rows)
    is_matrix = names == document.keys() and not all(map(str.isdigit, names))
    has_attributes = any(isinstance(value, dict) for row in rows for value in islice(row.values(), 1))
    return has_attributes or not (is_grid or is_matrix)


def read(source: Source, builder: Builder) -> None:
    builder.reading.layout = "adjacency lists"
    document, graph = documents.one_object(source, builder.heed("records"), _ADVICE), Graph()
    graph.edges = _edges(document)
    for name in dict.fromkeys([*document, *(edge.target for edge in graph.edges if edge.target)]):
        graph.declare(name, {})
    pairs = {edge[:2]: edge.attributes for edge in graph.edges}
    if len(pairs) > 2 and all(pairs.get((v, u)) == attributes for (u, v), attributes in pairs.items()):
        graph.doubts["symmetric"] = (
            "Every arc has its reverse, as in an undirected graph, which has no direction."
        )
    if (
        graph.edges
        and builder.options.format != "adjacency"
        and not _is_evident(_lists(document, graph.edges))
    ):
        first = graph.edges[0]
        graph.doubts["adjacency-or-voters"] = (
            f"Each key was taken to beat the names under it, as {quoted(first.source)} does {quoted(first.target)}. "
            f"To confirm that, give --format adjacency.{_other_reading(document[first.source])}"
        )
    add_graphs([graph], builder, _ADVICE)


def _other_reading(targets: Object | list[Any]) -> str:
    if isinstance(targets, dict):
        are_scores = not any(isinstance(value, dict) for value in targets.values())
        return " If each key is a name with its scores, give --format scores." * are_scores
    are_names = all(isinstance(target, str) for target in targets)
    return " If each list is a voter's ranking, give --format rankings." * are_names


def _edges(document: Object) -> list[Edge]:
    return [edge for name, targets in document.items() for edge in _edges_from(name, targets)]


def _edges_from(name: str, targets: Any) -> list[Edge]:
    """A weight of null is no arc."""
    if not isinstance(targets, list | dict | None):
        raise InputError(f"{quoted(name)} has {quoted(targets)}, which is no list of names", _ADVICE)
    edges = []
    for item in targets.items() if isinstance(targets, dict) else targets or ():
        match item:
            case str():
                edges.append(Edge(name, item, {}))
            case (str(target), str(weight)) if is_number(weight):
                edges.append(Edge(name, target, {"weight": weight}))
            case (str(target), dict(own)) if not any(isinstance(value, dict) for value in own.values()):
                edges.append(Edge(name, target, plain_values(own)))
            case (str(), None):
                pass
            case _:
                raise InputError(
                    f"{quoted(name)} has {quoted(item)}, which is no name, with or without a weight", _ADVICE
                )
    return edges


def _lists(document: Object, edges: list[Edge]) -> dict[str, list[str]]:
    lists: dict[str, list[str]] = {name: [] for name in document}
    for edge in edges:
        lists[edge.source].append(edge.target)
    return lists


def _is_evident(lists: keyed_lists.Lists) -> bool:
    """Voters may be candidates too. But few of them are, some vote for themselves, and all have an order to give."""
    names = set[str]().union(*lists.values())
    is_closed = names <= lists.keys() and 2 * len(names) >= len(lists)
    is_unordered = not all(lists.values()) or all(sorted(own) == own for own in lists.values())
    return is_closed and is_unordered and not any(name in own for name, own in lists.items())
