"""The cuts for a spreadsheet, and the tangled parts for Graphviz and for a browser."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

from certsolve.answers.cuts import Break, Cuts
from certsolve.answers.cuts.tangles import tangles_of
from certsolve.model.stored import outline
from certsolve.report.csv_file import as_csv
from certsolve.report.cuts import text
from certsolve.report.summaries import summarise_proof
from certsolve.solver.core.component import Arc
from certsolve.util.orders import places
from certsolve.util.text import exact, in_units, printable

_DRAWN_NAMES, _DRAWN_ARCS = 250, 4_000
_RED = 'color="#c62828", fontcolor="#c62828"'


class Tangle(NamedTuple):
    members: list[int]
    """Each comes before all that it still depends on."""
    arcs: list[Arc]
    breaks: list[Break]


def _tangles(found: Cuts) -> list[Tangle]:
    graph, place = found._graph, places(outline(found._solved).ranking)
    place = place[::2] if graph.vertices else place
    tangles = [
        Tangle(sorted(part, key=place.__getitem__), [], []) for part in tangles_of(len(place), graph.arcs)
    ]
    home = {v: tangle for tangle in tangles for v in tangle.members}
    for arc in graph.arcs:
        if arc[0] in home and home[arc[0]] is home.get(arc[1]):
            home[arc[0]].arcs.append(arc)
    for (u, _), one in zip(found._pairs, found.breaks, strict=True):
        for tangle in [home[u]] if u in home else tangles[:1]:  # where there was no time to put it back
            tangle.breaks.append(one)
    return tangles


def cuts_csv(found: Cuts) -> bytes:
    rows = found.breaks
    cycles = [text.as_cycle(one.cycle) for one in rows]
    if found._graph.vertices:
        return as_csv({"name": [one.source for one in rows], "cycle": cycles}, ("name", "cycle"))
    columns: dict[str, list[Any]] = {
        "from": [one.source for one in rows],
        "to": [one.target for one in rows],
        "weight": [one.weight for one in rows],
        "where": ["; ".join(one.where) for one in rows],
        "cycle": cycles,
    }
    if found._terms.fold:
        columns["behind"] = ["; ".join(f"{u} -> {v}" for u, v, _ in one.behind) for one in rows]
    return as_csv(columns, columns.keys() - {"weight"})


def _quoted(name: str) -> str:
    return '"' + printable(name).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _attributes(own: Iterable[str]) -> str:
    return f" [{listed}]" if (listed := ", ".join(filter(None, own))) else ""


def cuts_dot(found: Cuts) -> str:
    """A cut does not constrain the layout, so all other arrows point one way."""
    graph, cuts = found._graph, set(found._pairs)
    gone, kept = ({v for v, _ in cuts}, set()) if graph.vertices else (set(), set(graph.kept))
    lines = ["digraph cuts {", "  rankdir=LR;", '  node [shape=box, fontname="Helvetica"];']
    for i, tangle in enumerate(_tangles(found), 1):
        lines += [f"  subgraph cluster_{i} {{", "    color=gray;"]
        for v in tangle.members:
            name = graph.names[v]
            own = [f"{_RED}, style=dashed, penwidth=2" * (v in gone)]
            own.append(f"label={_quoted(name.replace('&', '&amp;'))}" * ("&" in name))
            lines.append(f"    {_quoted(name)}{_attributes(own)};")
        for u, v, w in tangle.arcs:
            is_cut = u in gone or v in gone if graph.vertices else (u, v) in cuts
            own = [f"{_RED}, style=dashed, constraint=false" * is_cut, "penwidth=2" * (is_cut and not gone)]
            own += [
                "style=bold" * ((u, v) in kept),
                f'label="{exact(in_units(w, graph.scale))}"' * (w != graph.scale),
            ]
            lines.append(f"    {_quoted(graph.names[u])} -> {_quoted(graph.names[v])}{_attributes(own)};")
        lines.append("  }")
    return "\n".join([*lines, "}", ""])


def _drawing(found: Cuts, tangle: Tangle) -> dict[str, Any] | None:
    """The names in a column, with an arch for each dependency, on a grid that has a unit of height for each name."""
    if len(tangle.members) > _DRAWN_NAMES or len(tangle.arcs) > _DRAWN_ARCS:
        return None
    graph, cuts, row = found._graph, set(found._pairs), {v: i + 0.5 for i, v in enumerate(tangle.members)}
    gone, paths = {v for v, _ in cuts if graph.vertices}, {"stays": "", "cut": ""}
    widest = max(1, *(abs(row[u] - row[v]) for u, v, _ in tangle.arcs))
    for u, v, _ in tangle.arcs:
        x, loop = 100 - 130 * (max(0.3, abs(row[u] - row[v])) / widest) ** 0.6, 0.4 * (u == v)
        is_cut = u in gone or v in gone if graph.vertices else (u, v) in cuts
        paths["cut" if is_cut else "stays"] += (
            f"M100 {row[u]}C{x:.0f} {row[u] - loop} {x:.0f} {row[v] + loop} 100 {row[v]}"
        )
    marked = {u for u, _ in cuts}
    return {"paths": paths, "rows": [(graph.names[v], v in marked) for v in tangle.members]}


def cuts_page(found: Cuts, title: str | None = None) -> str:
    from certsolve.report.templates import render

    return render("cuts.html", None, page_values(found, title))


def page_values(found: Cuts, title: str | None) -> dict[str, Any]:
    from certsolve.report.templates import as_download

    graph, certificate = found._graph, outline(found._solved)
    download_name, download = as_download(certificate)
    return {
        "title": title,
        "verdict": text.verdict(graph, len(found.breaks), found.lower_bound, found.upper_bound),
        "notes": text.kept_words(text.named(graph, graph.kept), graph.vertices),
        "warnings": found.warnings,
        "gates": text.gate_words(found),
        "passed": found.passed,
        "blame_words": text.blame_words(found),
        "blame": found.blame,
        "vertices": graph.vertices,
        "tangles": [(tangle, _drawing(found, tangle)) for tangle in _tangles(found)],
        "names": graph.names,
        "words": text,
        "proof": summarise_proof(certificate).summary,
        "reading": [*map(printable, text.reading_words(found))],
        "download": download,
        "download_name": download_name,
    }
