"""What `cut` prints."""

from __future__ import annotations

from collections.abc import Sequence

from certsolve.answers.cuts import Break, Cuts, within
from certsolve.answers.cuts.tangles import tangles_of
from certsolve.certificates.cutting import Graph
from certsolve.model import cut_output as output
from certsolve.model.stored import outline
from certsolve.report.plain import WHY_A_GAP
from certsolve.report.summaries import summarise_input, summarise_proof
from certsolve.util.text import Exact, counted, exact, listed, printable

_KEPT_SHOWN = 3


def as_cycle(names: Sequence[str], arrow: str = " -> ") -> str:
    return arrow.join([*names, *names[:1]])


def label(one: Break, arrow: str = " -> ") -> str:
    return one.source if one.target is None else one.source + arrow + one.target


def _stated(text: str, where: Sequence[str]) -> list[str]:
    return [f"{place}: {text}" for place in where] or [text]


def statements(one: Break) -> list[str]:
    """What must be changed in the code."""
    behind = [line for u, v, where in one.behind for line in _stated(f"{u} -> {v}", where)]
    return behind or _stated(label(one), one.where)


def _lines(one: Break, verb: str) -> list[str]:
    weight = f"  (weight {exact(one.weight)})" * (one.weight != 1)
    cycle = [f"    {verb} {as_cycle(one.cycle)}"] * bool(one.cycle)
    if one.behind:
        return [label(one) + weight, *cycle, *(f"    {line}" for line in statements(one))]
    return [*(line + weight for line in statements(one)), *cycle]


def _amount(value: Exact) -> str:
    return f"{value:,}" if isinstance(value, int) else exact(value)


def size_words(graph: Graph) -> str:
    return f"{counted(len(graph.names), 'name')} and {counted(len(graph.arcs), 'dependency')}"


def verdict(graph: Graph, count: int, lower: Exact, upper: Exact) -> list[str]:
    """What to do, and how good that is."""
    if not count:
        return [f"There is no cycle among the {size_words(graph)}."]
    among = counted(len(graph.names), "name") if graph.vertices else counted(len(graph.arcs), "dependency")
    weighted = not graph.vertices and any(w != graph.scale for _, _, w in graph.arcs)
    weight, given = (
        f", weighing {_amount(upper)} in all," * weighted,
        ", given what is kept" * bool(graph.kept),
    )
    least = "weight" if weighted else "number"
    return [
        f"{'Remove' if graph.vertices else 'Cut'} {count:,} of the {among}{weight} to break every cycle.",
        f"That {least} is proven least{given}."
        if lower == upper
        else f"That is the best found{given}, and is not proven least: at least {_amount(lower)} must go.",
    ]


def kept_words(kept: Sequence[Sequence[str]], vertices: bool) -> list[str]:
    some = listed([" -> ".join(ends) for ends in kept], _KEPT_SHOWN)
    return [f"Kept: {counted(len(kept), 'name' if vertices else 'dependency')} ({some})."] * bool(kept)


def named(graph: Graph, pairs: Sequence[tuple[int, int]]) -> list[list[str]]:
    return [[graph.names[v] for v in (pair[:1] if graph.vertices else pair)] for pair in pairs]


def reading_words(found: Cuts) -> list[str]:
    if not found._given:
        return []
    instance, terms = found._given.instance, found._terms
    reading, roles = instance.reading, {"winner": "from", "loser": "to"}
    columns = ", ".join(f"{roles.get(role, role)}={title}" for role, title in reading.columns.items())
    layout = reading.layout.replace("an arc list", "a table of dependencies") + f" ({columns})" * bool(
        columns
    )
    skipped = ", ".join(f"{count:,} skipped as {why}" for why, count in reading.skipped.items())
    sizes = size_words(Graph(instance.vertices, instance.arcs, 1, (), False))
    lines = [f"Read {reading.file or 'the input'} as {layout}: {sizes}{f', and {skipped}' * bool(skipped)}."]
    if terms.exclude or terms.fold:
        left_out = f"Without the {counted(found._home.count(-1), 'excluded name')}" * bool(terms.exclude)
        folded = f"{' and f' if left_out else 'F'}olded to depth {terms.fold}" * bool(terms.fold)
        lines.append(f"{left_out}{folded}, that leaves {size_words(found._graph)}.")
    return lines


def gate_words(found: Cuts) -> list[str]:
    limits = {
        "the limit": found._max,
        "the baseline": found._comparison.upper_bound if found._comparison else None,
    }
    lines, lower, upper = [], exact(found.lower_bound), exact(found.upper_bound)
    for what, limit in limits.items():
        if limit is not None:
            lines.append(
                {
                    True: f"Passed: {upper} is within {what} of {exact(limit)}.",
                    False: f"FAILED: {'at least ' * (not found.optimal)}{lower} is more than {what} of {exact(limit)}.",
                    None: f"Left open: {what} of {exact(limit)} lies between {lower} and {upper}.",
                }[within(found, limit)]
            )
    if found._comparison and found.upper_bound < found._comparison.upper_bound:
        lines.append("To hold on to that gain, write a new baseline with -o.")
    return lines


def blame_words(found: Cuts) -> str:
    if not found._comparison or within(found, found._comparison.upper_bound):
        return ""
    if not found.blame:
        return "No new dependency is to blame, so look at what has changed in the rules of what to keep."
    return "These dependencies are new or heavier, and make cycles that cost more than the baseline's cuts:"


def cut_text(found: Cuts, certificate_file: str | None) -> str:
    graph, solved = found._graph, found._solved
    said = " ".join(verdict(graph, len(found.breaks), found.lower_bound, found.upper_bound))
    if not found.breaks:
        return printable(" ".join([said, *reading_words(found)]))
    lines = [*(line for one in found.breaks for line in _lines(one, "breaks")), "", *reading_words(found)]
    lines += [*kept_words(named(graph, graph.kept), graph.vertices), said]
    lines += [WHY_A_GAP[solved.stopped]] if solved.stopped else []
    lines += [f"Certificate: {certificate_file}"] if certificate_file else []
    if blame := blame_words(found):
        lines += ["", blame, *(line for one in found.blame for line in _lines(one, "closes")), ""]
    return "\n".join(map(printable, lines + gate_words(found)))


def _entry(one: Break) -> output.CutDependency:
    behind = [output.Dependency(from_=u, to=v, where=where) for u, v, where in one.behind]
    return output.CutDependency(
        from_=one.source,
        to=one.target or "",
        where=one.where,
        weight=one.weight,
        cycle=one.cycle,
        behind=behind,
    )


def summarise_cuts(found: Cuts, certificate_file: str | None) -> output.CutOutput:
    graph, solved, baseline = found._graph, found._solved, None
    if before := found._comparison:
        passed, blame = within(found, before.upper_bound), [*map(_entry, found.blame)]
        baseline = output.Baseline(upper_bound=before.upper_bound, passed=passed, blame=blame)
    return output.CutOutput(
        optimal=found.optimal,
        upper_bound=found.upper_bound,
        lower_bound=found.lower_bound,
        stopped=solved.stopped,
        cut=[
            output.RemovedName(name=one.source, cycle=one.cycle) if graph.vertices else _entry(one)
            for one in found.breaks
        ],
        vertices=graph.vertices,
        names=len(graph.names),
        dependencies=len(graph.arcs),
        kept=len(graph.kept),
        tangles=[[graph.names[v] for v in part] for part in tangles_of(len(graph.names), graph.arcs)],
        passed=found.passed,
        max=found._max,
        baseline=baseline,
        warnings=[*found.warnings],
        proof=summarise_proof(outline(solved)),
        input=summarise_input(found._given.instance if found._given else solved.instance),
        certificate_file=certificate_file,
        seconds=round(solved.seconds, 3),
    )
