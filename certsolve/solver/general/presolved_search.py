"""The general engine on a sparse component: presolve, search what is left, and postsolve."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from operator import itemgetter

from certsolve.solver import params
from certsolve.solver.core.component import Component, Part, mapped
from certsolve.solver.core.margins import split_margins
from certsolve.solver.core.setting import Setting, WarmStart
from certsolve.solver.core.stages import in_turn
from certsolve.solver.general.presolve import Presolve
from certsolve.solver.general.search import GeneralSearch


def worth_presolving(component: Component) -> bool:
    """Whether enough vertices are likely to go: they have one arc in and one out, or a lone one that is required."""
    pairs = [*component.arcs, *component.required] if component.required else component.arcs
    if (
        component.ties
        or not params.PRESOLVE_MIN_ARCS <= len(pairs) <= params.PRESOLVE_ARCS_PER_VERTEX * component.size
    ):
        return False
    out, into = (Counter(map(itemgetter(end), pairs)) for end in (0, 1))
    links = {v for v, degree in out.items() if degree == 1 == into[v]}
    links.update(u if out[u] == 1 else v for u, v in component.required if 1 in (out[u], into[v]))
    return params.PRESOLVE_VERTICES_PER_LINK * len(links) >= component.size


class PresolvedSearch:
    engine = "general"

    def __init__(self, component: Component, setting: Setting, warm_start: WarmStart | None = None) -> None:
        self.component, self._presolve = component, Presolve(component)
        arcs, required = self._presolve.arcs, self._presolve.required
        self._rest = split_margins(component.size, arcs, required)
        before = len(component.arcs) + len(component.required)
        growth = before / max(len(arcs) + len(required), before / params.POSTSOLVE_MAX_GROWTH)
        setting = replace(setting, expansion=1 + params.POSTSOLVE_PASSES * growth)
        self._searches = [
            GeneralSearch(piece, setting, warm_start and warm_start.within(piece.members))
            for piece in self._rest.components
        ]
        self._packed = self._presolve.packed.proves

    @property
    def order(self) -> list[int]:
        return self._presolve.postsolve_ranking(self._rest.ranking(self._searches))

    def bounds(self) -> tuple[int, int]:
        bounds = [(self._packed, self._packed), *(search.bounds() for search in self._searches)]
        return sum(lower for lower, _ in bounds), sum(upper for _, upper in bounds)

    def steps(self) -> Iterator[int]:
        return in_turn(self._searches)

    def finish(self) -> None:
        for search in self._searches:
            search.finish()

    def parts(self) -> list[Part]:
        presolve, visited = self._presolve, self._presolve.anchored_to()
        found = [part for search in self._searches for part in search.parts()]
        restored = [
            Part(visited(vertices), mapped(proof, presolve.postsolve_proof)) for vertices, proof in found
        ]
        return [Part(self.component.members, [presolve.packed]), *restored]
