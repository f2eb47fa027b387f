"""Finding an instance's vertex from what a user calls it."""

from __future__ import annotations

from collections.abc import Hashable

from certsolve.model.instance import Instance
from certsolve.readers.raw.cells import clean


class NameIndex:
    """By the caller's own object, or by its name."""

    def __init__(self, instance: Instance) -> None:
        self._names = instance.vertices
        self._index: dict[Hashable, int] = {clean(name): v for v, name in enumerate(instance.vertices)}
        self._index.update({name: v for v, name in enumerate(instance.vertices)})
        self._index.update({label: v for v, label in enumerate(instance.labels)})

    def get(self, name: Hashable) -> int | None:
        found = self._index.get(name) if isinstance(name, Hashable) else None
        return self._index.get(clean(str(name))) if found is None else found
