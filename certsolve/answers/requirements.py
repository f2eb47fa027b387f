"""Required pairs: finding the names that the caller means, and refusing a contradiction."""

from __future__ import annotations

import difflib
from collections.abc import Hashable, Iterable

from certsolve.errors import InputError
from certsolve.model.instance import Instance
from certsolve.readers.names import NameIndex
from certsolve.solver.core.component import Pair
from certsolve.util.digraph import topological_order
from certsolve.util.text import printable, quoted

Requirement = str | tuple[Hashable, Hashable]
"""Either "A>B" or (A, B): A must stand above B."""


class Names(NameIndex):
    """Finds the names of a requirement, or says why it cannot."""

    def find(self, name: Hashable) -> int:
        found = self.get(name)
        if found is None:
            folded = {known.casefold(): known for known in self._names[:20_000]}
            close = difflib.get_close_matches(str(name).casefold(), folded, 1)
            advice = f"Did you mean {quoted(folded[close[0]])}?" if close else "Spell it as the results do."
            raise InputError(f"the results have no name {quoted(name)}", advice)
        return found

    def pair(self, requirement: Requirement) -> Pair:
        if not isinstance(requirement, str):
            if not isinstance(requirement, tuple | list) or len(requirement) != 2:
                raise InputError(f"the requirement {quoted(requirement)} is no pair", 'Give (A, B) or "A>B".')
            return self.find(requirement[0]), self.find(requirement[1])
        cuts = [
            (requirement[:i].strip(), requirement[i + 1 :].strip())
            for i, c in enumerate(requirement)
            if c == ">"
        ]
        known = [cut for cut in cuts if None not in map(self.get, cut)]
        if len(known) == 1 or len(cuts) == 1:
            return self.pair((known or cuts)[0])
        advice = 'Write "A>B", in quotes so that the shell leaves the > alone, and once for each pair.'
        raise InputError(f"the requirement {quoted(requirement)} does not name one pair", advice)


def required_pairs(instance: Instance, require: Iterable[Requirement]) -> list[Pair]:
    given = [require] if isinstance(require, str) else list(require)
    if not given:
        return []
    pairs = sorted(set(map(Names(instance).pair, given)))
    refuse_contradiction(instance, pairs)
    return pairs


def refuse_contradiction(instance: Instance, pairs: list[Pair], when: str = "") -> None:
    local = {v: i for i, v in enumerate({v for pair in pairs for v in pair})}
    below: list[list[int]] = [[] for _ in local]
    for u, v in pairs:
        below[local[u]].append(local[v])
    if len(topological_order(below, range(len(below)))) < len(below):
        import networkx

        cycle = [printable(instance.vertices[u]) for u, _ in networkx.find_cycle(networkx.DiGraph(pairs))]
        cause = f"{when}the requirements contradict each other: {' > '.join([*cycle, cycle[0]])}"
        raise InputError(cause, "Drop one of them.")
