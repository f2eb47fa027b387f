"""A component that is one cycle, which an input may have by the hundred thousand.

With its missing pairs filled in along a best ranking it has no ladder, so it belongs to the structured engine.
Its lightest arc is the feedback arc set, and that weight of the cycle is the packing.
"""

from __future__ import annotations

from collections.abc import Iterator
from operator import itemgetter

from certsolve.solver.core.component import Component, Packing, Part
from certsolve.solver.core.stages import NO_STEPS


def is_lone_cycle(component: Component) -> bool:
    """A strong component with no more arcs than vertices is one."""
    return len(component.arcs) == len(component.members) and not (component.required or component.weightless)


class LoneCycle:
    __slots__ = ("_cost", "component", "order")
    engine = "structured"

    def __init__(self, component: Component) -> None:
        after = {u: v for u, v, _ in component.arcs}
        last, v, self._cost = min(component.arcs, key=itemgetter(2))
        self.component, self.order = component, [v]
        while v != last:
            self.order.append(v := after[v])

    def bounds(self) -> tuple[int, int]:
        return self._cost, self._cost

    def steps(self) -> Iterator[int]:
        return NO_STEPS

    def finish(self) -> None:
        pass

    def parts(self) -> list[Part]:
        members = self.component.members
        return [Part(members, [Packing([[members[v] for v in self.order]], [self._cost])])]
