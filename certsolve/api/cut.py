"""`cut`: break a graph's cycles with the fewest cuts."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from certsolve.answers.cuts import Break, Cuts, Problem
from certsolve.answers.cuts.baseline import load_baseline
from certsolve.answers.cuts.terms import Rule, terms_from
from certsolve.answers.search import Engine, Progress, ProofKind, check_choices, start_clock
from certsolve.certificates.check import Checkable
from certsolve.errors import InputError, contained
from certsolve.model.certificate import Certificate
from certsolve.model.json_output import Stopped
from certsolve.readers.dependencies import read_dependencies
from certsolve.readers.python_objects.arcs import igraph_names
from certsolve.util.files import prepare_outputs, write_atomically
from certsolve.util.keywords import as_keywords, public
from certsolve.util.text import counted, exact, quoted

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["Break", "Cut", "cut"]


@dataclass(frozen=True, repr=False)
class Cut(Cuts):
    """The fewest cuts, with a certificate that has passed the checker. To iterate over it gives `cut`."""

    cut: tuple[Any, ...] = ()
    """The caller's own edges or nodes. A multigraph's edges have their keys, and igraph's are indices."""

    @property
    def stopped(self) -> Stopped | None:
        """Why a gap is left, if one is."""
        return self._solved.stopped

    @property
    def certificate(self) -> Certificate:
        return self._solved.certificate

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate, whole or not at all."""
        self._solved.save(path)

    def to_dot(self) -> str:
        """The tangled parts for Graphviz, with the cuts marked."""
        from certsolve.report.cuts.files import cuts_dot

        return cuts_dot(self)

    def to_html(self, title: str | None = None) -> str:
        """A whole page of the tangled parts, which needs no network."""
        from certsolve.report.cuts.files import cuts_page

        return cuts_page(self, title)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.cut)

    def __len__(self) -> int:
        return len(self.cut)

    def __getitem__(self, at: int) -> Any:
        return self.cut[at]

    def __repr__(self) -> str:
        what = counted(len(self.cut), "node" if self._terms.vertices else "edge")
        claim = "proven least" if self.optimal else f"at least {exact(self.lower_bound)}"
        return f"<Cut: {what}, cost {exact(self.upper_bound)}, {claim}>"


@public
def cut(
    graph: object,
    *,
    vertices: bool = False,
    keep: str | Iterable[Rule] = (),
    keep_file: str | os.PathLike[str] | None = None,
    keep_submodules: bool = False,
    exclude: str | Iterable[object] = (),
    fold: int | None = None,
    max: float | None = None,
    baseline: Checkable | Cut | None = None,
    dot: str | os.PathLike[str] | None = None,
    time_limit: float | None = 60,
    engine: Engine = "auto",
    proof: ProofKind = "any",
    progress: Callable[[Progress], None] | None = None,
    resume: Checkable | Cut | None = None,
    jobs: int | None = None,
    client: Client | str | None = None,
    **reading: Any,
) -> Cut:
    """Find the fewest edges whose removal leaves no cycle, or with `vertices` the fewest nodes, and prove it.

    `graph` is a graph of NetworkX or igraph, (from, to[, weight]) tuples, a mapping from each name to what it depends
    on, a data frame, or the path of a graph or of a Python package. An edge weighs its `weight`, or 1. Each parallel
    edge of a multigraph counts, but a dependency that several rows state counts once.

    Each of `keep`, as (A, B) or "A -> B", is never cut, and nor are those in `keep_file`, or with `keep_submodules` a
    package's imports of its own submodules. `exclude` leaves names out. All of these match names as they are
    printed, and may be globs. `fold` merges dotted names or paths at that depth.

    `passed` says whether `max` cuts are enough, and whether no more are needed than in a `baseline`, which is an
    earlier result or certificate. Among optima, its cuts are preferred. `dot` is a file to write for Graphviz.
    The problem is NP-hard, and the other keywords are those of `solve` and of `read`.

    >>> import networkx
    >>> graph = networkx.DiGraph([("app", "db"), ("db", "log"), ("log", "app"), ("log", "db")])
    >>> found = cut(graph)
    >>> found.cut, found.optimal
    ((('db', 'log'),), True)
    >>> graph.remove_edges_from(found)
    >>> networkx.is_directed_acyclic_graph(graph)
    True

    Raises:
        InputError: the input or an argument is bad, or what must be kept forms a cycle.
    """
    clock, terms = (
        start_clock(time_limit),
        terms_from(vertices, keep, keep_file, keep_submodules, exclude, fold),
    )
    check_choices(engine, proof, None)
    if max is not None and (
        isinstance(max, bool) or not isinstance(max, Real) or not 0 <= max < float("inf")
    ):
        raise InputError(f"--max cannot be {quoted(max)}", "Give a number, 0 or more.")
    if not isinstance(graph, str | os.PathLike) and reading.get("aliases"):
        raise InputError(
            "--aliases would leave nodes that are not your own", "Merge the nodes in the graph itself."
        )
    if dot is not None:
        prepare_outputs(
            [os.fsdecode(dot)], [os.fsdecode(graph)] if isinstance(graph, str | os.PathLike) else []
        )
    before = None if baseline is None else load_baseline(_certificate(baseline), terms)
    problem = Problem(
        read_dependencies(graph, **reading), terms, before, None if max is None else Fraction(str(max))
    )
    clock.allow_a_moment()
    earlier = None if resume is None else _certificate(resume)
    found = problem.solve(clock, progress, earlier, None, jobs, client, engine, proof)
    fields: dict[str, Any] = {key: getattr(found, key) for key in Cuts.__dataclass_fields__}
    fields["warnings"] = tuple(map(as_keywords, found.warnings))
    if dot is not None:
        from certsolve.report.cuts.files import cuts_dot

        try:
            write_atomically(Path(dot), cuts_dot(found).encode())
        except Exception as error:  # which must not cost the result
            fields["warnings"] += (str(contained(error, os.fsdecode(dot))),)
    return Cut(**fields, cut=tuple(_callers_own(graph, found)))


def _certificate(given: Checkable | Cut) -> Checkable:
    return given.certificate if isinstance(given, Cut) else given


def _callers_own(graph: Any, found: Cuts) -> Iterable[Any]:
    assert found._given
    labels, is_igraph = found._given.instance.labels, hasattr(type(graph), "get_edgelist")
    if found._terms.vertices:
        gone = {v for v, _ in found._pairs}
        nodes: Iterable[Hashable] = [label for label, v in zip(labels, found._home, strict=True) if v in gone]
        nodes = dict.fromkeys(nodes)
        return [v for v, name in enumerate(igraph_names(graph)) if name in nodes] if is_igraph else nodes
    pairs = dict.fromkeys((labels[u], labels[v]) for pair in found._pairs for u, v in found._behind[pair])
    if is_igraph:
        names = igraph_names(graph)
        return [i for i, (u, v) in enumerate(graph.get_edgelist()) if (names[u], names[v]) in pairs]
    if hasattr(type(graph), "is_multigraph") and graph.is_multigraph():
        return [(u, v, key) for u, v in pairs for key in graph[u][v]]
    return pairs
