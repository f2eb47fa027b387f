"""The fewest cuts that break every cycle of a graph of dependencies, and what each is for."""

from __future__ import annotations

import dataclasses
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from certsolve.answers.cuts.baseline import Baseline, Comparison, compare
from certsolve.answers.cuts.choosing import Needed
from certsolve.answers.cuts.tangles import tangles_of
from certsolve.answers.search import Engine, Progress, ProofKind, Task, run_shared
from certsolve.answers.solved import Solved
from certsolve.certificates import cutting
from certsolve.certificates.cutting import Graph, Terms
from certsolve.errors import InputError
from certsolve.model.stored import outline
from certsolve.readers.dependencies import Dependencies
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import Pair
from certsolve.util.paths import Paths
from certsolve.util.text import Exact, in_units, printable

if TYPE_CHECKING:
    from certsolve.answers.resume import Earlier, Resumable


class Break(NamedTuple):
    """One cut, in names as they are printed. For a name that is removed, `target` is None."""

    source: str
    target: str | None
    weight: Exact
    where: list[str]
    """Each as file:line, as far as those are known. For folded names, those of all that is `behind`."""
    cycle: list[str]
    """One that it breaks and no other cut does, from `source` on. Empty if there was no time to find one."""
    behind: list[tuple[str, str, list[str]]]
    """For folded names, the input's own dependencies: source, target and where."""


@dataclass(frozen=True, repr=False)
class Cuts:
    _solved: Solved
    _graph: Graph
    _cycles: Mapping[Pair, list[int]]
    """On the vertices of the instance that was solved."""
    _terms: Terms
    _given: Dependencies | None = None
    """None where all this comes from a certificate."""
    _home: tuple[int, ...] = ()
    _max: Exact | None = None
    _comparison: Comparison | None = None
    warnings: tuple[str, ...] = ()
    """Doubts about how the input was read, and patterns that matched nothing."""

    @property
    def upper_bound(self) -> Exact:
        """How many cuts there are, or with weights what they weigh."""
        return self._solved.upper_bound

    @property
    def lower_bound(self) -> Exact:
        """No fewer will do."""
        return self._solved.lower_bound

    @property
    def optimal(self) -> bool:
        return self._solved.optimal

    @property
    def passed(self) -> bool | None:
        """Whether it keeps within `max` and the baseline. None if a gap leaves that open."""
        limits = (self._max, self._comparison.upper_bound if self._comparison else None)
        return within(self, min((limit for limit in limits if limit is not None), default=self.upper_bound))

    @cached_property
    def breaks(self) -> list[Break]:
        """Each cut, with where it is and a cycle that it breaks."""
        vertices = self._graph.vertices
        return [self._break(pair, self._cycle(*pair), vertices) for pair in self._pairs]

    @cached_property
    def blame(self) -> list[Break]:
        """Where more cuts are needed than in the baseline, the dependencies that are new or heavier and cause that."""
        found = self._comparison
        is_worse = found and within(self, found.upper_bound) is not True
        return (
            [self._break(pair, cycle, False) for pair, cycle in found.blame.items()]
            if found and is_worse
            else []
        )

    @cached_property
    def _pairs(self) -> list[Pair]:
        return cutting.cuts_in(outline(self._solved), self._graph)

    @cached_property
    def _behind(self) -> Mapping[Pair, list[Pair]]:
        """For each arc of the graph, those of the input."""
        behind, home = defaultdict[Pair, list[Pair]](list), self._home
        for u, v, _ in self._given.instance.arcs if self._given else ():
            behind[home[u], home[v]].append((u, v))
        return behind

    @cached_property
    def _weights(self) -> Mapping[Pair, int]:
        return {(u, v): w for u, v, w in self._graph.arcs}

    def _cycle(self, u: int, v: int) -> list[int]:
        if self._graph.vertices:
            return [x // 2 for x in self._cycles.get((2 * u, 2 * u + 1), [])[::2]]
        return self._cycles.get((u, v), [])

    def _break(self, pair: Pair, cycle: list[int], is_name: bool) -> Break:
        names, given = self._graph.names, self._given
        if is_name:
            return Break(names[pair[0]], None, 1, [], [names[v] for v in cycle], [])
        own = [
            (given.instance.vertices[u], given.instance.vertices[v]) for u, v in self._behind[pair] if given
        ]
        behind = [(*ends, [*given.places.get(ends, ())]) for ends in own if given]
        return Break(
            names[pair[0]],
            names[pair[1]],
            in_units(self._weights[pair], self._graph.scale),
            [place for _, _, where in behind for place in where],
            [names[v] for v in cycle],
            behind if self._terms.fold else [],
        )


def within(found: Cuts, limit: Exact) -> bool | None:
    return True if found.upper_bound <= limit else False if found.lower_bound > limit else None


class Problem:
    """What is to be cut. Making one raises InputError for all that can be known before the search."""

    def __init__(
        self, given: Dependencies, terms: Terms, baseline: Baseline | None, most: Exact | None
    ) -> None:
        self._given, self._terms, self._baseline, self._most = given, terms, baseline, most
        self._graph, self._home, unmatched = cutting.derive(given.instance, terms)
        if given.instance.vertices and not self._graph.names:
            raise InputError("--exclude leaves no name", "Narrow its patterns.", given.instance.reading.file)
        _refuse_kept_cycle(self._graph)
        is_unfolded = (
            terms.fold
            and {*self._graph.names} <= {*given.instance.vertices}
            and len({*self._home}) == len(self._home)
        )
        reading = dataclasses.replace(given.instance.reading, derived=[terms.as_step()])
        noted = dataclasses.replace(given.instance, reading=reading)
        self.instance, self._required = cutting.posed(self._graph, noted)
        self.warnings = (
            *reading.warnings,
            *(f"{option} matches nothing." for option in unmatched),
            *["--fold changes no name. Names are paths if any has a slash, and else are cut at dots."]
            * bool(is_unfolded),
            *(baseline.doubts(terms, self._graph) if baseline else ()),
        )

    def solve(
        self,
        clock: Clock,
        progress: Callable[[Progress], None] | None = None,
        resume: Resumable | Earlier | None = None,
        checkpoint: Callable[[Solved], None] | None = None,
        jobs: int | None = None,
        client: object = None,
        engine: Engine = "auto",
        proof: ProofKind = "any",
    ) -> Cuts:
        baseline, graph = self._baseline, self._graph
        polish = Needed(self.instance, self._required, baseline.preferred(graph) if baseline else None, clock)
        task = Task(self.instance, self._required, engine, proof, polish=polish, checkpoint=checkpoint)
        if resume is not None:
            from certsolve.answers.resume import resumed

            task = task._replace(
                resumed=resumed(resume, self.instance, self._required, task.proof == "packing")
            )
        solved = run_shared(task, clock, progress, jobs, client)
        cuts = cutting.cuts_in(outline(solved), graph)
        is_worse = baseline and solved.upper_bound > baseline.upper_bound
        comparison = compare(baseline, graph, cuts, bool(is_worse), clock) if baseline else None
        fields = self._terms, self._given, tuple(self._home), self._most, comparison, self.warnings
        return Cuts(solved, graph, polish.cycles, *fields)


def _refuse_kept_cycle(graph: Graph) -> None:
    staying = {u for u, _ in graph.kept}
    pairs = (
        [(u, v) for u, v, _ in graph.arcs if u in staying and v in staying] if graph.vertices else graph.kept
    )
    for tangle in map(set, tangles_of(len(graph.names), pairs)[:1] if pairs else ()):
        first = next(pair for pair in pairs if tangle.issuperset(pair))
        cycle = Paths(len(graph.names), pairs).cycle_closed_by(*first) or []
        shown = printable(" -> ".join(graph.names[v] for v in [*cycle, cycle[0]]))
        raise InputError(f"what must be kept forms a cycle: {shown}", "Let one of those be cut.")


def from_certificate(solved: Solved, graph: Graph, clock: Clock) -> Cuts:
    required = [(u, v) for u, v in outline(solved).instance.required]
    needed = Needed(solved.instance, required, None, clock)
    needed.minimal(outline(solved).ranking)
    return Cuts(solved, graph, needed.cycles, Terms())
