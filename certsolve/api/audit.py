"""`audit`: is a published ranking the best reading of the results?"""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any, NamedTuple

from certsolve.api.moves import Meeting, Move, find_moves, find_tier_movers
from certsolve.api.notebook import ranking_html
from certsolve.api.preference import Closeness, Faithful, reversed_pairs, simple_orders
from certsolve.api.questions import Questions, optional
from certsolve.api.result import Result, amended
from certsolve.api.resume import Resumable, resumed
from certsolve.api.search import Progress, Task, run, start_clock
from certsolve.api.table import Columns, as_frame, columns_of
from certsolve.api.tier_preference import SensibleTiers
from certsolve.certificates import derived
from certsolve.certificates.assemble import Audited
from certsolve.certificates.terms import GivenPrices, prices_to_solve
from certsolve.errors import InputError
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.prices import cost
from certsolve.model.shared_places import SharedPlaces, shared_places
from certsolve.model.stored import outline
from certsolve.readers import read
from certsolve.readers.aliases import Aliases, load_aliases
from certsolve.readers.builder import UNUSED_ALIASES
from certsolve.readers.draws import with_draws
from certsolve.readers.published import Choices, Ranking, read_published
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.util.keywords import public
from certsolve.util.orders import order_of, tiers_of, without_ties
from certsolve.util.signals import stopping_at_once
from certsolve.util.text import Exact, exact, in_units

__all__ = ["Audit", "Meeting", "Move", "audit"]


class Misplaced(NamedTuple):
    """A name that no optimal ranking has in its published place."""

    name: Hashable
    published: tuple[int, int]
    """The first and the last of the places that it shares. They are equal if it has its own."""
    best: int | None
    worst: int | None


@dataclass(frozen=True, repr=False)
class Audit:
    """A published ranking beside the best one. Places count from 1."""

    result: Result
    """The best ranking of the audited names. Its certificate carries `audited`."""
    published: list[Hashable]
    """Without ties, shared places are broken in the publisher's favour."""
    published_cost: Exact
    optimal: bool | None
    """Whether the published ranking is optimal, or None if the time limit left that open."""
    movers: list[Move]
    """The names that stand furthest from their places in `result`."""
    moves: list[Move]
    """The single moves that would gain most, each made alone. With ties there are none."""
    notes: list[str] = field(default_factory=list)
    guessed: dict[str, str] = field(default_factory=dict)
    """The guesses that `match_names` accepted, from a name in the results to the published one."""
    warnings: Sequence[str] = ()
    """Doubts about how the published file was read."""
    shared_places: SharedPlaces | None = None
    """How much of `published_cost` is owed to them, if there are any."""
    places: Mapping[Hashable, tuple[int, int]] | None = None
    """Each name's published place, as the first and the last of those that it shares."""
    reversed_pairs: int | None = None
    """How many of the pairs that the published ranking orders stand the other way in `result`."""
    closeness: Closeness | None = None
    """It is "exact" if no optimum reverses fewer, "single moves" if no single free move does, and else "partial"."""
    win_share_cost: Exact | None = None
    """For scale, what the order by share of wins costs."""
    bradley_terry_cost: Exact | None = None

    @property
    def published_tiers(self) -> list[list[Hashable]]:
        """As they were audited. Without ties, each has one name."""
        audited, labels = outline(self.result).audited, self.result.instance.labels
        return [[labels[v] for v in tier] for tier in tiers_of(audited.order if audited else ())]

    @property
    def outside(self) -> list[Misplaced] | None:
        """The names whose published place is outside their range, furthest first. None unless `ranges` was asked."""
        if self.result.ranges is None or self.places is None:
            return None
        found = []
        for name in self.published:
            (first, last), (best, worst) = self.places[name], self.result.ranges[name]
            if (by := max(best - last if best else 0, first - worst if worst else 0)) > 0:
                found.append((by, Misplaced(name, (first, last), best, worst)))
        return [one for _, one in sorted(found, key=lambda pair: -pair[0])]

    @property
    def undecided(self) -> list[Hashable]:
        """The names that may belong in `outside`, but whose range was left open."""
        ranges = self.result.ranges
        return [name for name, end in _displaced(self).items() if ranges and not ranges[name][end == "worst"]]

    def to_frame(self) -> Any:
        """As `Result.to_frame`, with each name's published place."""
        return as_frame(audit_columns(self))

    @property
    def difference(self) -> Exact:
        """How much more the published ranking costs than the best one found."""
        return self.published_cost - self.result.upper_bound

    @property
    def certificate(self) -> Certificate:
        return self.result.certificate

    def __repr__(self) -> str:
        verdict = {True: "optimal", False: "not optimal", None: "undecided"}[self.optimal]
        return f"<Audit: {verdict}, published {exact(self.published_cost)}, best {exact(self.result.upper_bound)}>"

    def _repr_html_(self) -> str:
        return ranking_html(repr(self)[1:-1], self.result.tiers, self.published_tiers)


def audit_columns(found: Audit) -> Columns:
    columns, names = columns_of(found.result), found.result.ranking
    places = found.places or {name: (i, i) for i, name in enumerate(found.published, 1)}
    own: Columns = {"published_place": [places[name][0] for name in names]}
    if (outside := found.outside) is not None:
        verdicts = dict.fromkeys(found.undecided) | {one.name: True for one in outside}
        own["outside_range"] = [verdicts.get(name, False) for name in names]
    note = columns.pop("note")
    return columns | own | {"note": note}


@public
def audit(
    instance: object,
    published: Ranking,
    *,
    time_limit: float | None = 60,
    aliases: Aliases | None = None,
    match_names: bool = False,
    published_columns: str | None = None,
    progress: Callable[[Progress], None] | None = None,
    resume: Resumable | None = None,
    checkpoint: Callable[[Result], None] | None = None,
    ranges: bool = False,
    ties: bool = False,
    prices: GivenPrices | None = None,
    **reading: Any,
) -> Audit:
    """Compare a published ranking with the one that has the least weight of upsets.

    `published` is a path, or names with the best first, where a list or set of names shares a place.
    If it omits names, it is audited on its own. `aliases` says which names are the same, and
    `match_names` accepts our best guess for the rest. The other keywords are those of `solve` and of `read`.
    Of the best rankings, the one returned reverses the fewest published pairs.
    With `ties`, the shared places are audited as tiers, and the best tiers are only moved towards them.

    >>> audit([("Ada", "Ben", 3), ("Ben", "Cleo", 2), ("Cleo", "Ada", 1)], ["Cleo", "Ben", "Ada"])
    <Audit: not optimal, published 5, best 1>

    Raises:
        InputError: an input is bad, or a published name matches none in the results.
    """
    clock, terms = start_clock(time_limit), prices_to_solve(ties, prices)
    Questions(ranges=ranges).refuse_with(terms)
    choices = Choices(published_columns, {} if aliases is None else load_aliases(aliases), bool(match_names))
    given = _read(instance, choices.aliases, reading)
    given = with_draws(given) if terms else given
    with stopping_at_once():
        table = read_published(published, given, choices, ties)
    tiers, listed = table.tiers, sorted(v for tier in table.tiers for v in tier)
    notes = [f"The published ranking has its {table.how}."] if table.how else []
    if len(listed) < len(given.vertices):
        notes.append(
            f"It lists {len(listed):,} of the {len(given.vertices):,} names, so only results among those count."
        )
        given, new = derived.subset(given, listed), {v: i for i, v in enumerate(listed)}
        tiers = [[new[v] for v in tier] for tier in tiers]
    level = [0] * len(listed)
    for i, tier in enumerate(tiers):
        for v in tier:
            level[v] = i
    simple_costs = [cost(given, terms, simple) for simple in simple_orders(given)]
    clock.allow_a_moment()
    start = None if resume is None else resumed(resume, given, [], plain_only=False, prices=terms)
    with clock.catching_ctrl_c():
        order, doubt = (order_of(tiers), 0) if terms else _break_ties(given, level, clock)
        polish = SensibleTiers(given, [], terms, order) if terms else Faithful(given, order, level, clock)
        task = Task(given, audited=Audited(order, table.record()), polish=polish, resumed=start, prices=terms)
        result = run(task._replace(checkpoint=checkpoint), clock, progress)
    if shared := None if terms else shared_places(given.arcs, given.scale, level, order):
        notes.append(f"Shared places were broken in the publisher's favour. {shared.words()}")
    certificate = outline(result)
    theirs = certificate.audited.cost if certificate.audited else 0
    optimal = (
        True
        if theirs == certificate.lower_bound
        else False
        if theirs - doubt > certificate.upper_bound
        else None
    )
    if terms:
        movers, moves = find_tier_movers(given, terms, order, certificate.order), list[Move]()
        best = [v for tier in certificate.tiers or () for v in sorted(tier, key=level.__getitem__)]
    else:
        (movers, moves), best = find_moves(given, order, certificate.ranking), certificate.ranking
    found = Audit(
        result,
        [given.labels[v] for v in without_ties(order)],
        in_units(theirs, certificate.unit),
        optimal,
        movers,
        moves,
        notes,
        table.guessed,
        tuple(table.warnings),
        shared,
        {
            given.labels[v]: (end - len(tier) + 1, end)
            for tier, end in zip(tiers, accumulate(map(len, tiers)), strict=True)
            for v in tier
        },
        reversed_pairs(best, level),
        polish.closeness if isinstance(polish, Faithful) else None,
        *(in_units(simple, certificate.unit) for simple in simple_costs),
    )
    return with_ranges(found, clock) if ranges else found


def _read(source: object, aliases: Mapping[str, str], reading: dict[str, Any]) -> Instance:
    """The results keep their own spellings, unless a file has one name in two of them."""
    given = read(source, **reading)
    if aliases and isinstance(source, str | os.PathLike) and os.path.isfile(source):
        if len({aliases.get(name, name) for name in given.vertices}) < len(given.vertices):
            given = read(source, aliases=aliases, **reading)
            given.reading.withdraw(UNUSED_ALIASES)  # they may serve the published ranking
    return given


def with_ranges(found: Audit, clock: Clock) -> Audit:
    """The ends that decide whether a name is outside its range come first, in case time runs out."""
    from certsolve.api.optima import Study

    ranges, failures = None, list[InputError]()
    with clock.catching_ctrl_c(), optional("the ranges", failures):
        vertex = {label: v for v, label in enumerate(found.result.instance.labels)}
        urgent = [(vertex[name], end) for name, end in _displaced(found).items()]
        ranges = Study(found.result, clock).ranges(urgent)
    return dataclasses.replace(found, result=amended(found.result, ranges=ranges, failures=tuple(failures)))


def _displaced(found: Audit) -> dict[Hashable, str]:
    """The names that the best ranking has elsewhere, furthest first, and the end that faces their published place."""
    apart = []
    for place, name in enumerate(found.result.ranking if found.places else (), 1):
        first, last = (found.places or {})[name]
        if not first <= place <= last:
            apart.append((min(place - first, last - place), name, "best" if place > last else "worst"))
    return {name: end for _, name, end in sorted(apart, key=lambda one: one[0])}


def _break_ties(instance: Instance, level: list[int], clock: Clock) -> tuple[list[int], int]:
    """Each shared place in its own best order, and how much less those might cost if time ran out.

    It is one solve, on the results within shared places.
    """
    arcs = tuple((u, v, w) for u, v, w in instance.arcs if level[u] == level[v] and u != v and w)
    met, place, doubt = sorted({v for arc in arcs for v in arc[:2]}), {}, 0
    if arcs:
        within = derived.subset(dataclasses.replace(instance, arcs=arcs), met)
        best = outline(run(Task(within, proof="quick"), clock.share(params.SIDE_SOLVE_TIME)))
        place, doubt = {met[v]: i for i, v in enumerate(best.ranking)}, best.upper_bound - best.lower_bound
    return sorted(range(len(level)), key=lambda v: (level[v], place.get(v, len(level)))), doubt
