"""What `classify` prints: a chain drawn downwards, or a ladder drawn across."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from itertools import pairwise
from typing import Any, cast

from certsolve.answers.structure import Classification, ComponentClass
from certsolve.model import json_output as output
from certsolve.report.layout import table
from certsolve.report.plain import reading_lines
from certsolve.report.summaries import summarise_input
from certsolve.solver.structured.shapes import EXCEPTIONS, LADDERS
from certsolve.util.text import counted, listed, printable

_M5_RAILS = ("133362", "224551")
_RAILS = {"K3,3": ("1452", "2361"), "K'3,3": ("14452", "23761"), "M5": _M5_RAILS, "M5*": _M5_RAILS}
"""Each ladder cut open at one rung, as the figure's numbers along its two rails."""


def summarise_classification(found: Classification) -> output.ClassifyOutput:
    name = dict(zip(found.instance.labels, found.instance.vertices, strict=True))

    def named(labels: Iterable[Hashable]) -> list[str]:
        return [name[label] for label in labels]

    def evidence(of: Classification | ComponentClass) -> dict[str, Any]:
        return {
            "moebius_free": of.moebius_free,
            "ladder": of.ladder and [named(arc) for arc in of.ladder],
            "missing_pair": of.missing_pair and named(of.missing_pair),
        }

    def blocks(component: ComponentClass) -> list[output.VerticalBlock] | None:
        if component.blocks is None:
            return None
        return [
            output.VerticalBlock(
                join=name[block.join],
                building_blocks=[named(part) for part in block.building_blocks],
                middle=None if block.middle is None else named(block.middle),
            )
            for block in component.blocks
        ]

    components = [
        output.ComponentClass(
            **evidence(c),
            names=named(c.names),
            exception=cast("Any", c.exception),
            ladder_name=c.ladder_name,
            blocks=blocks(c),
        )
        for c in found.components
    ]
    return output.ClassifyOutput(
        **evidence(found),
        tournament=found.missing_pair is None,
        components=components,
        input=summarise_input(found.instance),
    )


def _chain_lines(blocks: list[output.VerticalBlock]) -> list[str]:
    lines = []
    for block, onward in pairwise([*blocks, None]):
        assert block is not None
        lines.append(f"  ● {block.join}  (join vertex)")
        for part in block.building_blocks:
            lines.append(f"  ├─ {' → '.join([*part, part[0]]) if len(part) > 1 else part[0]}")
        if onward and block.middle is not None:
            ways = [f"{onward.join} → {u} → {block.join}" for u in block.middle]
            if len(block.middle) == 2:
                ways += [" → ".join(block.middle), f"{block.join} → {onward.join}"]
            else:
                ways.append(f"{onward.join} → {block.join}")
            lines.append(f"  ▲ horizontal block of size {2 + len(block.middle)}: {'; '.join(ways)}")
    return [
        *lines,
        "  ├─ is a building block. Each name beats all below it, but for ▲ and for a ● with its own ├─.",
    ]


def _ladder_lines(shape: str, arcs: list[tuple[str, str]]) -> list[str]:
    name = {
        str(v + 1): n
        for pair, arc in zip(LADDERS[shape], arcs, strict=True)
        for v, n in zip(pair, arc, strict=True)
    }
    top, bottom = ([name[digit] for digit in rail] for rail in _RAILS[shape])

    def arrow(u: str, v: str, signs: str) -> str:
        return signs[0] if (u, v) in arcs else signs[1] if (v, u) in arcs else signs[2]

    def rail(names: list[str]) -> list[str]:
        return [names[0], *(cell for u, v in pairwise(names) for cell in (arrow(u, v, "→←="), v))]

    rungs = [cell for u, v in zip(top, bottom, strict=True) for cell in (arrow(u, v, "↓↑ "), "")][:-1]
    drawing = table([rail(top), rungs, rail(bottom)], "<" * len(rungs))
    return [
        *drawing,
        "  The two ends are one rung, joined with a twist.",
        f"  Its {len(arcs)} arcs: {', '.join(f'{u}→{v}' for u, v in arcs)}",
    ]


def _component_lines(component: output.ComponentClass) -> list[str]:
    title = f"{counted(len(component.names), 'name')} ({listed(component.names, 4)})"
    if component.blocks:
        return [
            f"{title}: Möbius-free, in {counted(len(component.blocks), 'vertical block')}.",
            *_chain_lines(component.blocks),
        ]
    if component.exception:
        names, arcs = component.names, EXCEPTIONS[component.exception]
        rows = [[name, "→", ", ".join(names[v] for u, v in arcs if u == at)] for at, name in enumerate(names)]
        return [f"{title}: Möbius-free, as the exception {component.exception}.", *table(rows, "<<<")]
    reasons = [f"no tournament, as {_level(component.missing_pair)}"] if component.missing_pair else []
    if component.ladder and component.ladder_name:
        reasons.append(f"holds the Möbius ladder {component.ladder_name}")
        return [f"{title}: {'; '.join(reasons)}.", *_ladder_lines(component.ladder_name, component.ladder)]
    return [f"{title}: {reasons[0]}."]


def _level(pair: tuple[str, str]) -> str:
    return f"{pair[0]} and {pair[1]} are level or never met"


def classify_text(found: Classification) -> str:
    summary = summarise_classification(found)
    lines = reading_lines(found.instance)
    for component in summary.components:
        first, *rest = _component_lines(component)
        lines += ["", f"A strong component of {first}", *rest]
    lines.append("")
    if summary.missing_pair:
        lines.append(f"The margins are no tournament: {_level(summary.missing_pair)}.")
    if summary.moebius_free:
        why = (
            "Every strong component is a Möbius-free tournament"
            if summary.components
            else "There is no cycle"
        )
        lines.append(f"{why}, so a plain packing proves the best ranking, in polynomial time.")
    else:
        lines.append(
            "This is outside the class of Möbius-free tournaments. certsolve solve ranks it all the same."
        )
    return "\n".join(map(printable, lines))
