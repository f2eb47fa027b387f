"""From a graph of dependencies to the instance whose optimum is its fewest cuts, and back from a certificate.

A cut is a backward arc, and a dependency that must stay is a required pair. To remove names instead, each is split
into an entrance and an exit, which an arc of weight 1 joins, and each dependency is required from exit to entrance.
"""

from __future__ import annotations

import dataclasses
import fnmatch
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from certsolve.errors import CertificateError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance, Reading
from certsolve.readers.builder import in_name_order
from certsolve.solver.core.component import Arc, Pair
from certsolve.util.text import counted, exact, in_units, listed, quoted

KIND = "cut"
"""Of its step in a certificate's metadata."""
_RULES_SHOWN = 20
_IN, _OUT = " (in)", " (out)"
_PACKAGE_FILE = re.compile(r"(?<=[/\\])(index|__init__|mod)\.\w+$")


class Terms(NamedTuple):
    """The author's choices."""

    exclude: Sequence[str] = ()
    fold: int | None = None
    keep: Sequence[Sequence[str]] = ()
    """Each has a pattern for the source and one for the target, or only one for a name."""
    keep_submodules: bool = False
    vertices: bool = False

    def as_step(self) -> dict[str, Any]:
        lists = {"exclude": [*self.exclude], "keep": [*map(list, self.keep)]}
        return {"kind": KIND, **{key: value for key, value in (self._asdict() | lists).items() if value}}

    def words(self) -> list[str]:
        said = ["read as dependencies, which weigh 1 each unless the input has weights"]
        if self.exclude:
            said.append(f"without the names that match {', '.join(self.exclude)}")
        if self.fold:
            said.append(f"with names folded to their first {counted(self.fold, 'part')}")
        if self.keep:
            rules = listed([" -> ".join(rule) for rule in self.keep], _RULES_SHOWN)
            said.append(f"keeping what matches {rules}")
        said += ["keeping each package's imports of its own submodules"] * self.keep_submodules
        return (
            said
            + ["with each name split into an entrance and an exit, so that a cut removes a name"]
            * self.vertices
        )

    @classmethod
    def from_step(cls, step: Any) -> Terms:
        """The step is not to be trusted."""

        def are_texts(found: object) -> bool:
            return isinstance(found, list) and all(isinstance(text, str) for text in found)

        own = {key: value for key, value in step.items() if key != "kind"}
        keep, fold = own.get("keep", []), own.get("fold", 1)
        is_sound = (
            own.keys() <= {*cls._fields} and are_texts(own.get("exclude", [])) and isinstance(keep, list)
        )
        is_sound = is_sound and all(are_texts(rule) and len(rule) in (1, 2) for rule in keep)
        is_sound &= all(type(own.get(key, True)) is bool for key in ("keep_submodules", "vertices"))
        if not (is_sound and type(fold) is int and fold > 0):
            raise CertificateError(f"derived: the step {quoted(step)} is not known")
        return cls(**own)


class Graph(NamedTuple):
    """Dependencies, as they are to be cut."""

    names: Sequence[str]
    arcs: Sequence[Arc]
    scale: int
    kept: Sequence[Pair]
    """The arcs that must stay. Where names are removed, (v, v) for each name that must."""
    vertices: bool


class Derived(NamedTuple):
    graph: Graph
    home: list[int]
    """For each name of the input, its vertex in the graph, or -1 if it is left out."""
    unmatched: list[str]
    """The options that matched nothing."""


def _matcher(names: Sequence[str]) -> Callable[[str], set[int]]:
    """A pattern is a name as it stands, or else a glob, in which * also stands for dots and slashes."""
    index, known = {name: v for v, name in enumerate(names)}, dict[str, set[int]]()

    def matches(pattern: str) -> set[int]:
        if pattern in index or not {*pattern} & {*"*?["}:
            return {index[pattern]} if pattern in index else set()
        if pattern not in known:
            fits = re.compile(fnmatch.translate(pattern)).match
            known[pattern] = {v for v, name in enumerate(names) if fits(name)}
        return known[pattern]

    return matches


def _folded(names: Sequence[str], depth: int) -> list[str]:
    """Paths if any name is one, and else dotted names. A leading ./ or ../ is no part."""
    are_paths = any("/" in name or "\\" in name for name in names)
    start, sign = (r"(?:\.{0,2}[/\\])*", r"/\\") if are_paths else (r"\.*", ".")
    head = re.compile(rf"{start}[^{sign}]*(?:[{sign}][^{sign}]*){{0,{min(depth, 10**4) - 1}}}")
    return [found[0] if (found := head.match(name)) else name for name in names]


def is_submodule(name: str, package: str) -> bool:
    """
    >>> is_submodule("a.b.c", "a"), is_submodule("ab", "a"), is_submodule("ui/x/y.js", "ui/index.js")
    (True, False, True)
    """
    folder = _PACKAGE_FILE.sub("", package)
    starts = (folder,) if folder != package else (f"{package}.", f"{package}/", f"{package}\\")
    return name != package and name.startswith(starts)


def _kept(names: Sequence[str], pairs: Iterable[Pair], terms: Terms) -> tuple[set[Pair], set[int], set[int]]:
    """The pairs, the names, and which of the rules matched."""
    matches, targets = _matcher(names), [set[int]() for _ in names]
    for u, v in pairs:
        targets[u].add(v)
    kept, alone, used = set[Pair](), set[int](), set[int]()
    for i, (first, *second) in enumerate(terms.keep):
        found = [(u, v) for u in matches(first) for end in second for v in targets[u] & matches(end)]
        kept.update(found)
        alone |= set() if second else matches(first)
        used |= {i} if found or (not second and matches(first)) else set()
    if terms.keep_submodules:
        own = {(u, v) for u, name in enumerate(names) for v in targets[u] if is_submodule(names[v], name)}
        kept, used = kept | own, used | ({-1} if own else set())
    return kept, alone, used


def derive(given: Instance, terms: Terms) -> Derived:
    """A rule to keep may name the input's names or the folded ones. What holds something kept is kept."""
    matches = _matcher(given.vertices)
    unmatched = [f"--exclude {quoted(pattern)}" for pattern in terms.exclude if not matches(pattern)]
    gone = set[int]().union(*map(matches, terms.exclude))
    own = _folded(given.vertices, terms.fold) if terms.fold else given.vertices
    names = [name for v, name in enumerate(own) if v not in gone]
    names = in_name_order(set(names)) if terms.fold else names
    index = {name: v for v, name in enumerate(names)}
    home = [-1 if v in gone else index[name] for v, name in enumerate(own)]
    inner = [arc for arc in given.arcs if home[arc[0]] >= 0 <= home[arc[1]]]
    weights = Counter[Pair]()
    for u, v, w in inner:
        if not (terms.fold and home[u] == home[v]):
            weights[home[u], home[v]] += w
    kept, alone, used = set[Pair](), set[int](), set[int]()
    if terms.keep or terms.keep_submodules:
        kept, alone, used = _kept(given.vertices, ((u, v) for u, v, _ in inner), terms)
        kept, alone = {(home[u], home[v]) for u, v in kept} & weights.keys(), {home[v] for v in alone} - {-1}
        if terms.fold:
            more = _kept(names, weights, terms)
            kept, alone, used = kept | more[0], alone | more[1], used | more[2]
    unmatched += [f"--keep {quoted(' -> '.join(rule))}" for i, rule in enumerate(terms.keep) if i not in used]
    unmatched += ["--keep-submodules"] * (terms.keep_submodules and -1 not in used)
    staying = {(v, v) for v in alone.union(*kept)} if terms.vertices else kept
    arcs = sorted((u, v, w) for (u, v), w in weights.items())
    return Derived(Graph(names, arcs, given.scale, sorted(staying), terms.vertices), home, unmatched)


def posed(graph: Graph, given: Instance) -> tuple[Instance, list[Pair]]:
    """The instance to solve, and its required pairs. A name v is split into 2v and 2v + 1."""
    names, arcs, scale, required = tuple(graph.names), tuple(graph.arcs), graph.scale, list(graph.kept)
    if graph.vertices:
        required = [*((2 * v, 2 * v + 1) for v, _ in graph.kept), *((2 * u + 1, 2 * v) for u, v, _ in arcs)]
        arcs, scale = tuple((2 * v, 2 * v + 1, 1) for v in range(len(names))), 1
        names = tuple(name + end for name in names for end in (_IN, _OUT))
    changes: dict[str, Any] = {"draws": {}, "draw_log": None, "observations": None}
    return dataclasses.replace(
        given, vertices=names, labels=names, arcs=arcs, scale=scale, **changes
    ), sorted(required)


def step_of(certificate: Certificate) -> dict[str, Any] | None:
    steps = (certificate.metadata or {}).get("derived")
    last = steps[-1] if isinstance(steps, list) and len(steps) == 1 and not certificate.prices else None
    return last if isinstance(last, dict) and last.get("kind") == KIND else None


def graph_of(certificate: Certificate) -> Graph | None:
    """What a certificate says that it cuts. That is believed only if its instance has the shape of it."""
    if (step := step_of(certificate)) is None or certificate.audited:
        return None
    given = certificate.instance
    arcs, required = [(u, v, w) for u, v, w in given.arcs], sorted({(u, v) for u, v in given.required})
    if step.get("vertices") is not True:
        fits = {(u, v) for u, v, _ in arcs}.issuperset(required)
        return Graph(given.vertices, arcs, given.scale, required, False) if fits else None
    names = [name.removesuffix(_IN) for name in given.vertices[::2]]
    graph = Graph(
        names,
        [(u // 2, v // 2, 1) for u, v in required if u % 2],
        1,
        [(u // 2, u // 2) for u, _ in required if not u % 2],
        True,
    )
    again, pairs = posed(graph, Instance((), (), 1, (), {}, Reading()))
    fits = ([*again.vertices], [*again.arcs], 1, pairs) == (given.vertices, arcs, given.scale, required)
    return graph if fits else None


def cuts_in(certificate: Certificate, graph: Graph) -> list[Pair]:
    """Arcs of the graph, or (v, v) for each name that is removed."""
    pairs = certificate.feedback_arcs or ()
    return sorted((u // 2, u // 2) if graph.vertices else (u, v) for u, v in pairs)


def _facts(graph: Graph) -> dict[str, set[tuple[str, ...]]]:
    names, arcs = graph.names, graph.arcs
    weighed = (
        (names[u], names[v], exact(in_units(w, graph.scale))) for u, v, w in arcs if not graph.vertices
    )
    return {
        "the name {}": {(name,) for name in names},
        "the dependency {} -> {}": {(names[u], names[v]) for u, v, _ in arcs},
        "the dependency {} -> {} with the weight {}": set(weighed),
        "the rule to keep {}" + " -> {}" * (not graph.vertices): {
            (names[u], names[v]) for u, v in graph.kept
        },
    }


def difference(claimed: Graph, given: Graph) -> str | None:
    """The first, between a certificate's graph and an input's. Both remove names, or neither does."""
    for (form, theirs), ours in zip(_facts(claimed).items(), _facts(given).values(), strict=True):
        if theirs != ours:
            fact = min(theirs ^ ours)
            return f"{form.format(*map(quoted, fact))} is only in {'the input' if fact in ours else 'the certificate'}"
    return None
