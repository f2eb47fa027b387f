"""`classify`."""

from __future__ import annotations

from typing import Any

from certsolve.answers.structure import Classification, ComponentClass, VerticalBlock, structure_of
from certsolve.readers import read
from certsolve.util.keywords import public

__all__ = ["Classification", "ComponentClass", "VerticalBlock", "classify"]


@public
def classify(instance: object, **reading: Any) -> Classification:
    """Decide whether the margins form Möbius-free tournaments, with evidence either way, in polynomial time.

    `instance` and the keywords are those of `read`. An arc of weight 0 with none the other way counts as an arc.

    >>> classify([(u, (u + d) % 7) for u in range(7) for d in (1, 2, 4)]).moebius_free
    False
    >>> classify([("Ada", "Ben"), ("Ben", "Cleo"), ("Cleo", "Ada")]).components[0].blocks
    [VerticalBlock(join='Ada', building_blocks=[['Ben'], ['Cleo']], middle=None)]
    """
    return structure_of(read(instance, **reading))
