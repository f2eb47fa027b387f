"""A first plain packing: close each backward arc by the shortest forward paths that have weight left.

It settles easy components before numpy is even imported, and gives hard ones a bound at once.
"""

from __future__ import annotations

from itertools import pairwise

from certsolve.engine.clock import Clock
from certsolve.engine.component import Component, Packing, places


def greedy_packing(component: Component, order: list[int], clock: Clock, work: float) -> Packing:
    """Stops after looking at about `work` arcs. The cycles are on the component's own vertex numbers."""
    place = places(order)
    left: list[dict[int, int]] = [{} for _ in order]
    backward = []
    for u, v, w in component.arcs:
        if place[u] < place[v]:
            left[u][v] = w
        else:
            backward.append((place[u] - place[v], u, v, w))
    unlimited = sum(arc[3] for arc in backward)
    for u, v in component.required:
        left[u][v] = unlimited
    packing = Packing()
    for _, last, first, weight in sorted(backward):
        while weight and work > 0 and not clock.expired():
            path, looked = _shortest_path(left, place, first, last)
            work -= looked
            if not path:
                break
            steps = list(pairwise(path))
            times = min(weight, *(left[u][v] for u, v in steps))
            weight -= times
            for u, v in steps:
                left[u][v] -= times
                if not left[u][v]:
                    del left[u][v]
            packing.add(path, times)
    return packing


def _shortest_path(
    left: list[dict[int, int]], place: list[int], first: int, last: int
) -> tuple[list[int], int]:
    """A path with the fewest arcs, empty if there is none, and the number of arcs looked at."""
    came_from, queue, looked, end = {first: first}, [first], 1, place[last]
    for u in queue:
        looked += len(left[u])
        for v in left[u]:
            if place[v] < end and v not in came_from:
                came_from[v] = u
                if last in left[v]:
                    path = [last, v]
                    while path[-1] != first:
                        path.append(came_from[path[-1]])
                    return path[::-1], looked
                queue.append(v)
    return [], looked
