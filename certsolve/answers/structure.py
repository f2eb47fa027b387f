"""Is each strong component of the margins a Möbius-free tournament?"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field

from certsolve.model.instance import Instance
from certsolve.solver import params
from certsolve.solver.core.component import Component
from certsolve.solver.core.margins import split_margins
from certsolve.solver.structured.recognition import find_ladder, recognise
from certsolve.solver.structured.shapes import Exceptional
from certsolve.solver.structured.tournament import Tournament

NamedPair = tuple[Hashable, Hashable]


@dataclass(frozen=True)
class VerticalBlock:
    """A join vertex with its building blocks, and the horizontal block that leads to the next one."""

    join: Hashable
    building_blocks: list[list[Hashable]]
    """From left to right: single names, and triangles along their arcs."""
    middle: list[Hashable] | None
    """[], [a] or [a, b], for a horizontal block of size 2, 3 or 4. None after the last join vertex."""


@dataclass(frozen=True)
class ComponentClass:
    """A strong component, with the evidence: `blocks` or `exception` for it, `ladder` or `missing_pair` against."""

    names: list[Hashable]
    blocks: list[VerticalBlock] | None = None
    exception: str | None = None
    """F1 or G1. `names` are then in the order of the figure's numbers."""
    ladder: list[NamedPair] | None = None
    ladder_name: str | None = None
    missing_pair: NamedPair | None = None

    @property
    def moebius_free(self) -> bool:
        return self.blocks is not None or self.exception is not None


@dataclass(frozen=True)
class Classification:
    """What `classify` found. Names are the caller's own objects."""

    instance: Instance = field(repr=False)
    components: list[ComponentClass] = field(repr=False)
    """Those of more than one name, best first."""
    moebius_free: bool
    """Whether every strong component is a Möbius-free tournament."""
    ladder: list[NamedPair] | None
    """A Möbius ladder as (winner, loser) pairs, if one was found."""
    missing_pair: NamedPair | None
    """Two names that are level or never met, within a component if possible. None for a tournament."""


def structure_of(given: Instance) -> Classification:
    weight = {(u, v): w for u, v, w in given.arcs}
    arcs = [(u, v, 1) for (u, v), w in weight.items() if w > weight.get((v, u), -1)]
    size = len(given.vertices)
    components = [
        _classify(component, [given.labels[v] for v in component.members])
        for component in split_margins(size, arcs, []).components
    ]
    missing = next((c.missing_pair for c in components if c.missing_pair), None)
    return Classification(
        given,
        components,
        all(component.moebius_free for component in components),
        next((component.ladder for component in components if component.ladder), None),
        missing or _missing_pair(Component(list(range(size)), arcs), given.labels),
    )


def _missing_pair(component: Component, labels: Sequence[Hashable]) -> NamedPair | None:
    degree = [0] * component.size
    for u, v, _ in component.arcs:
        degree[u] += 1
        degree[v] += 1
    short = next((v for v, count in enumerate(degree) if count < component.size - 1), None)
    if short is None:
        return None
    met = {end for u, v, _ in component.arcs if short in (u, v) for end in (u, v)}
    return labels[short], next(labels[v] for v in range(component.size) if v != short and v not in met)


def _classify(component: Component, labels: list[Hashable]) -> ComponentClass:
    missing = _missing_pair(component, labels)
    if missing and component.size > params.LADDER_SEARCH_VERTICES:
        return ComponentClass(labels, missing_pair=missing)
    tournament = Tournament(component.size, (arc[:2] for arc in component.arcs))
    structure, part = recognise(tournament)
    if part:
        ladder = find_ladder(tournament, part)
        arcs = [(labels[u], labels[v]) for u, v in ladder.arcs]
        return ComponentClass(labels, ladder=arcs, ladder_name=ladder.name, missing_pair=missing)
    if structure is None:
        return ComponentClass(labels, missing_pair=missing)
    if isinstance(structure, Exceptional):
        return ComponentClass([labels[v] for v in structure.vertices], exception=structure.name)
    blocks = [
        VerticalBlock(
            labels[link.join],
            [[labels[v] for v in block] for block in link.blocks],
            None if link is structure[-1] else [labels[v] for v in link.middle],
        )
        for link in structure
    ]
    return ComponentClass(labels, blocks)
