"""Which engine gets a component. Each is imported when it first gets one, which shortens a small solve."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.solver import params
from certsolve.solver.core.clock import Clock, OutOfTime
from certsolve.solver.core.component import Component, Search
from certsolve.solver.core.setting import Setting, WarmStart
from certsolve.solver.structured.lone_cycle import LoneCycle, is_lone_cycle
from certsolve.solver.structured.recognition import Recognition, find_ladder, recognise
from certsolve.solver.structured.tournament import Tournament
from certsolve.util.text import printable, quoted

_ADVICE = "Use --engine auto, which takes any results."


def select_engine(
    component: Component,
    engine: str,
    setting: Setting,
    names: Sequence[str],
    warm_start: WarmStart | None = None,
) -> Search:
    """`names` are the instance's, for the error that says why the structured engine cannot be used."""
    engine = "general" if component.ties else engine
    if engine != "general" and is_lone_cycle(component):
        return LoneCycle(component)
    clock = setting.clock
    if engine != "general" and not clock.expired():
        with contextlib.suppress(OutOfTime):
            found = _recognise(component, clock, insist=engine == "structured")
            if found and found.structure:
                from certsolve.solver.structured.search import StructuredSearch

                return StructuredSearch(component, found.structure, clock)
            if engine == "structured":
                own_names = [names[v] for v in component.members]
                raise InputError(_why_not(component, found, own_names, clock), _ADVICE)
    from certsolve.solver.general.presolved_search import PresolvedSearch, worth_presolving
    from certsolve.solver.general.search import GeneralSearch

    if worth_presolving(component) and not clock.expired():
        return PresolvedSearch(component, setting, warm_start)
    return GeneralSearch(component, setting, warm_start)


def _tournament(component: Component) -> Tournament:
    return Tournament(component.size, [*(arc[:2] for arc in component.arcs), *component.weightless])


def _worth_filling(component: Component, insist: bool) -> bool:
    """A large sparse digraph is quick for the general engine, and filling it takes time cubic in its size."""
    largest = params.FILL_VERTICES_IF_ASKED if insist else params.FILL_VERTICES
    return component.size <= largest or params.FILL_CELLS_PER_ARC * len(component.arcs) >= component.size**2


def _recognise(component: Component, clock: Clock, insist: bool) -> Recognition | None:
    """The component's own, or that of a way to fill its missing pairs that has no ladder. None if not tried."""
    complete = 2 * (len(component.arcs) + len(component.weightless)) == component.size * (component.size - 1)
    if component.required or not (complete or _worth_filling(component, insist)):
        return None
    given = _tournament(component)
    own = recognise(given, clock)
    if complete or own.part_with_ladder:
        return own
    filled = (recognise(given.filled_along(order), clock) for order in _good_orders(component, clock))
    return next((found for found in filled if found.structure), own)


def _good_orders(component: Component, clock: Clock) -> Iterator[list[int]]:
    """Arcs of weight 0 change no cost, so any way to fill the missing pairs is sound. These add few cycles."""
    from certsolve.solver.general.incumbent import Incumbent

    unweighted = Component(component.members, [(u, v, 1) for u, v, _ in component.arcs])
    for version in [component] if unweighted.arcs == component.arcs else [component, unweighted]:
        incumbent = Incumbent(version, clock)
        incumbent.search(0)
        clock.check()
        yield incumbent.order


def _why_not(component: Component, found: Recognition | None, names: Sequence[str], clock: Clock) -> str:
    if component.required:
        u, v = component.required[0]
        return f"the structured engine takes no required pair on a cycle, such as {quoted(f'{names[u]}>{names[v]}')}"
    cause = "the structured engine needs a Möbius-free tournament"
    given = _tournament(component)
    if part := (found or recognise(given, clock)).part_with_ladder:
        ladder = find_ladder(given, part, clock)
        arcs = ", ".join(printable(f"{names[u]}→{names[v]}") for u, v in ladder.arcs)
        return f"{cause}, and these results form the Möbius ladder {ladder.name}: {arcs}"
    u, v = given.missing_pair() or (0, 0)
    pair = f"{quoted(names[u])} and {quoted(names[v])} are level or never met"
    return f"{cause}, but {pair}, and filling such pairs in gave none"
