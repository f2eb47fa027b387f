"""An input read as a graph of dependencies, each of which counts once however often it is stated."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from certsolve.model.instance import Instance
from certsolve.readers import options_from, read_with
from certsolve.readers.builder import Builder
from certsolve.readers.options import items_of, spelt
from certsolve.readers.places import TITLES, Place, Places
from certsolve.util.text import quoted

_SIDES = {"from": "winner", "to": "loser"}
_UNWEIGHTED = ("1 for each win", "1 for each arc")
"""What a reading says of its weights where the input has none."""
_FOR_A_RANKING = ("adjacency-or-voters", "empty", "no-edges", "nothing-compared", "unused-result")
"""The codes of warnings."""


class Dependencies(NamedTuple):
    instance: Instance
    places: Mapping[tuple[str, str], list[str]]
    """For some arcs, where they are stated, as file:line."""


def read_dependencies(source: object, **options: Any) -> Dependencies:
    return dependencies_in(source, builder_for(**options))


def builder_for(columns: Any = None, **options: Any) -> Builder:
    """`columns` may also have the roles from, to, file and line."""
    items = [[part.strip() for part in item.partition("=")] for item in items_of(str(spelt(columns or "")))]
    roles = ",".join(_SIDES.get(role, role) + sign + own for role, sign, own in items if role not in TITLES)
    builder = Builder(options_from(columns=roles or None, **options))
    builder.places = Places({role: own for role, _, own in items if role in TITLES})
    return builder


def dependencies_in(source: object, builder: Builder) -> Dependencies:
    """The edges of a multigraph each count."""
    instance = read_with(_as_pairs(source), builder)
    reading = dataclasses.replace(instance.reading)
    reading.warnings, reading.warning_codes = [*reading.warnings], [*reading.warning_codes]
    for code in _FOR_A_RANKING:
        reading.withdraw(code)
    if not instance.vertices and reading.file:
        reading.warn("empty", "It holds no dependencies.")
    reading.layout = reading.layout.replace(" beats ", " depends on ")
    if (
        not isinstance(source, Instance)
        and reading.layout_code == "pairs"
        and (doubt := _hidden_link(instance))
    ):
        reading.warn("hidden-names", doubt)
    if reading.weights in _UNWEIGHTED and not hasattr(source, "is_directed"):
        reading.weights = "1 for each dependency"
        instance = dataclasses.replace(instance, arcs=tuple((u, v, 1) for u, v, _ in instance.arcs))
    names = list(builder.ids)
    assert builder.places is not None
    places = {
        (names[u], names[v]): [_spelt(place, names[u]) for place in sorted(own, key=_in_order)]
        for (u, v), own in builder.places.found.items()
        if u >= 0 <= v
    }
    return Dependencies(dataclasses.replace(instance, reading=reading), places)


def _hidden_link(instance: Instance) -> str | None:
    """A cell that holds a list, or a number spelt in two ways, hides the cycles through it."""
    sources = {instance.vertices[u] for u, _, _ in instance.arcs}
    for name in (name for name in instance.vertices if name not in sources):
        if name.removesuffix(".0") in sources or f"{name}.0" in sources:
            return f"{quoted(name)} is also spelt in another way, and the two were kept apart. Spell each number alike."
        parts = [part.strip("[]'\"") for part in re.split(r"[\s,;|]+", name)]
        if len(parts) > 1 and not sources.isdisjoint(parts) and " " not in "".join(sources):
            return f"{quoted(name)} was read as one name. If it lists several, write a row for each."
    return None


def _as_pairs(source: object) -> object:
    """From each name to what it depends on, as `graphlib` takes it."""
    if not isinstance(source, Mapping) or not all(
        isinstance(own, list | set | tuple | frozenset) for own in source.values()
    ):
        return source
    return [(name, other) for name, own in source.items() for other in own]


def _in_order(place: Place) -> tuple[str, int, str]:
    return place.file, len(place.line), place.line


def _spelt(place: Place, source: str) -> str:
    return (place.file or source) + f":{place.line}" * bool(place.line)
