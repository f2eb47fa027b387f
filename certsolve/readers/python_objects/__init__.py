"""Python objects, known by their methods. None of the libraries that make them is imported."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from certsolve.errors import InputError
from certsolve.readers import registry
from certsolve.readers.builder import Builder
from certsolve.readers.options import flag
from certsolve.readers.python_objects import arcs, frames, matrices, rankings, rows
from certsolve.readers.tables.spec import Spec
from certsolve.util.text import quoted

_WHAT_IS_TAKEN = (
    "Give a path, (winner, loser[, weight]) tuples, dicts, a directed graph, a square array or a data frame."
)


def read_object(data: Any, builder: Builder) -> None:
    _refuse_file_options(builder)

    def has(*methods: str) -> bool:
        return all(hasattr(type(data), method) for method in methods)  # a frame's columns are attributes too

    if has("is_directed", "get_edgelist"):
        return arcs.read_igraph(data, builder)
    if has("is_directed") and hasattr(data, "nodes"):
        return arcs.read_networkx(data, builder)
    if has("collect", "collect_schema"):
        data = data.collect()
    elif has("read_all", "read_next_batch"):
        data = data.read_all()
    if has("column_names", "to_pylist"):
        return frames.read_arrow(data, builder)
    if has("itertuples") or has("iter_rows", "columns"):
        return frames.read_frame(data, builder)
    if has("tocoo") and len(data.shape) == 2 and matrices.is_meant(data.shape, builder):
        return matrices.read_sparse(data, builder)
    if has("toarray"):
        if len(data.shape) != 2 or data.shape[1] not in (2, 3):
            raise rows.wrong_shape(data.shape)
        data = data.toarray()
    if has("to_pylist") or has("to_list"):  # one column
        data = data.to_pylist() if has("to_pylist") else data.to_list()
    if hasattr(data, "ndim"):
        return rows.read_array(data, builder)
    if isinstance(data, Mapping):
        return _read_mapping(data, builder)
    if not isinstance(data, Iterable) or isinstance(data, bytes) or hasattr(data, "read"):
        raise InputError(f"a {type(data).__name__} holds no results", _WHAT_IS_TAKEN)
    return rows.read_list(list(data), builder)


def _refuse_file_options(builder: Builder) -> None:
    given = builder.options.given()
    for option in ("encoding", "separator", "sheet"):
        if option in given and not isinstance(builder.options, Spec):
            raise InputError(f"{flag(option)} applies only to files", "Leave it out.")
    if given.get("format") not in (None, *registry.TABLE_FORMATS):
        advice = f"Use one of {', '.join(registry.TABLE_FORMATS)}, or leave it out."
        raise InputError(f"the format of a Python object cannot be {quoted(given['format'])}", advice)


def _read_mapping(data: Mapping[Any, Any], builder: Builder) -> None:
    if builder.options.format == "ballots":
        if all(isinstance(value, list | tuple) for value in data.values()):
            return rankings.read_rankings(((ranking, 1) for ranking in data.values()), builder)
        return rankings.read_rankings(data.items(), builder)
    if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in data):
        raise InputError("a mapping must go from (winner, loser) to a weight", _WHAT_IS_TAKEN)
    return arcs.read_arcs([(*pair, weight) for pair, weight in data.items()], builder)
