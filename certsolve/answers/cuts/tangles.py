"""The parts of a graph that have cycles."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Sequence
from operator import itemgetter

from certsolve.solver.core.margins import strong_components


def tangles_of(n: int, arcs: Sequence[Sequence[int]]) -> list[list[int]]:
    """The strong components with an arc, the largest first."""
    label = strong_components(n, *(array("i", map(itemgetter(end), arcs)) for end in (0, 1)))
    tangled, parts = {label[arc[0]] for arc in arcs if label[arc[0]] == label[arc[1]]}, defaultdict(list)
    for v, own in enumerate(label):
        if own in tangled:
            parts[own].append(v)
    return sorted(parts.values(), key=lambda part: -len(part))
