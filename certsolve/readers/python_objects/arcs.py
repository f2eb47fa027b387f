"""Arcs: (winner, loser[, weight]) rows, and the graphs of networkx and igraph."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.formats.elections.polls import told_apart
from certsolve.readers.options import Options
from certsolve.readers.python_objects.values import as_text, as_weight, check_name, is_missing, register
from certsolve.readers.routing import Router
from certsolve.util.text import Exact, quoted

_LIKE_WEIGHTS = ("weight", "weights", "value", "count", "votes", "wins")


def read_networkx(graph: Any, builder: Builder) -> None:
    _expect_directed(graph, builder, "Give a DiGraph or a MultiDiGraph.")
    read_arcs(list(graph.edges(data=True)), builder, graph.nodes)


def igraph_names(graph: Any, builder: Builder | None = None) -> list[Any]:
    """Vertices go by their names, or else by labels that tell them apart, or else by their numbers."""
    names: list[Any] = list(range(graph.vcount()))
    attribute = next((key for key in ("name", "_nx_name", "label") if key in graph.vs.attributes()), None)
    if attribute:
        given = [v if is_missing(name) else name for v, name in enumerate(graph.vs[attribute])]
        for name in given:
            check_name(name)
        if len(set(given)) == len(given):
            names = given
        elif attribute != "label":
            names = list(told_apart(dict(enumerate(map(str, given))), builder or Builder(Options())).values())
    return names


def read_igraph(graph: Any, builder: Builder) -> None:
    _expect_directed(graph, builder, "Make it with directed=True.")
    names = igraph_names(graph, builder)
    columns = {key: graph.es[key] for key in graph.es.attributes()}
    arcs = [
        (names[u], names[v], {key: values[at] for key, values in columns.items()})
        for at, (u, v) in enumerate(graph.get_edgelist())
    ]
    read_arcs(arcs, builder, names)


def _expect_directed(graph: Any, builder: Builder, advice: str) -> None:
    if not graph.is_directed():
        raise InputError("an undirected graph does not say which way its edges point", advice)
    builder.reading.layout = "a graph"


def read_arcs(rows: Sequence[Any], builder: Builder, declared: Iterable[Hashable] = ()) -> None:
    """A row's third item is its weight, or a mapping of attributes."""
    reading = builder.reading
    reading.layout, reading.row, reading.weights = reading.layout or "an arc list", "arc", "1 for each win"
    if builder.options.format not in (None, "pairs"):
        cause = f"format={quoted(builder.options.format)} does not apply to {reading.layout}"
        raise InputError(cause, "Leave it out.")
    keys = {str(key) for row in rows if _is_arc(row) for key in _attributes(row)}
    builder.offer_weights(keys)
    if not keys and reading.layout != "a graph":
        builder.allow_weights("unit")
    _warn_of_unused_weights(keys, builder)
    router, arcs = Router(builder), list[tuple[Hashable, Hashable, Exact]]()

    def keep(at: int, _into: Builder) -> None:
        arcs.append(_arc(rows[at], at, builder))

    for at, row in enumerate(rows):
        if router.needs_fields and _is_arc(row):
            router.send(0, _fields(row), functools.partial(keep, at), (str(row[0]), str(row[1]), 1))
        else:
            with builder.row(0):
                keep(at, builder)
    router.close()
    vertices = register([*declared, *(name for arc in arcs for name in arc[:2])], builder)
    for winner, loser, weight in arcs:
        builder.add(vertices[winner], vertices[loser], weight, 1 if builder.weight else None)
    reading.used = len(arcs)


def _is_arc(row: Any) -> bool:
    if type(row) not in (tuple, list):
        if isinstance(row, str | bytes | Mapping) or not hasattr(row, "__getitem__"):
            return False
        if not hasattr(row, "__len__") or getattr(row, "ndim", 1) != 1:
            return False
    return len(row) in (2, 3)


def _attributes(row: Any) -> Mapping[Any, Any]:
    return row[2] if len(row) == 3 and type(row[2]) is not int and isinstance(row[2], Mapping) else {}


def _fields(row: Any) -> dict[str, str]:
    """What `where` and `once_per` may name: an item's role or its number, or an attribute."""
    items = [as_text(item) for item in row if not isinstance(item, Mapping)]
    fields = dict(zip(("winner", "loser", "weight"), items, strict=False))
    fields.update(zip("123", items, strict=False))
    return fields | {str(key): as_text(value) for key, value in _attributes(row).items()}


def _arc(row: Any, at: int, builder: Builder) -> tuple[Hashable, Hashable, Exact]:
    if not _is_arc(row):
        advice = 'Give (winner, loser) or (winner, loser, weight). For rankings, give format="ballots".'
        raise InputError(f"item {at} is {quoted(row)}", advice)
    winner, loser, chosen = row[0], row[1], builder.weight
    check_name(winner)
    check_name(loser)
    if chosen == "unit" or (len(row) == 2 and not chosen):
        return winner, loser, 1
    builder.reading.weights = "the given ones"
    if not chosen:
        weight = row[2].get("weight", 1) if isinstance(row[2], Mapping) else row[2]
    elif (weight := _attributes(row).get(chosen)) is None:
        cause = f"the arc from {quoted(winner)} to {quoted(loser)} has no attribute {quoted(chosen)}"
        raise InputError(cause, "Set it on every arc.")
    if type(weight) is not int or weight < 0:
        weight = as_weight(weight, f"in item {at} ({quoted(winner)} over {quoted(loser)})")
    return winner, loser, weight


def _warn_of_unused_weights(keys: set[str], builder: Builder) -> None:
    likely = sorted(key for key in keys if key.lower() in _LIKE_WEIGHTS)
    if likely and "weight" not in keys and builder.weight is None:
        builder.warn(
            "unused-weights",
            f'Each arc weighs 1. To use its attribute, give weight={quoted(likely[0])}, or else weight="unit".',
        )
