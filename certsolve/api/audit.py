"""`audit`: is a published ranking the best reading of the results?"""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from certsolve.api.notebook import ranking_html
from certsolve.api.result import Result
from certsolve.api.resume import Resumable, resumed
from certsolve.api.solve import Progress, Task, run, start_clock
from certsolve.certificates import derived
from certsolve.certificates.assemble import Audited
from certsolve.certificates.check import collector_paused
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.shared_places import SharedPlaces, shared_places
from certsolve.readers import read
from certsolve.readers.aliases import Aliases, load_aliases
from certsolve.readers.published import Choices, Ranking, read_published
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.core.component import places
from certsolve.util.digraph import topological_order
from certsolve.util.text import Exact, exact, in_units

_LISTED = 5


class Meeting(NamedTuple):
    """What a name won and lost against one opponent."""

    opponent: Hashable
    won: Exact
    lost: Exact


class Move(NamedTuple):
    """One name going from its published place to another, with its results against those that it passes."""

    name: Hashable
    published: int
    to: int
    gain: Exact
    """What those results weigh in favour of the move, less what they weigh against it."""
    meetings: list[Meeting]


@dataclass(frozen=True, repr=False)
class Audit:
    """A published ranking beside the best one. Places count from 1."""

    result: Result
    """The best ranking of the audited names. Its certificate carries `audited`."""
    published: list[Hashable]
    """With shared places broken in the publisher's favour."""
    published_cost: Exact
    optimal: bool | None
    """Whether the published ranking is optimal, or None if the time limit left that open."""
    movers: list[Move]
    """The names that stand furthest from their places in `result`."""
    moves: list[Move]
    """The single moves that would gain most, each made alone."""
    notes: list[str] = field(default_factory=list)
    guessed: dict[str, str] = field(default_factory=dict)
    """The guesses that `match_names` accepted, from a name in the results to the published one."""
    warnings: Sequence[str] = ()
    """Doubts about how the published file was read."""
    shared_places: SharedPlaces | None = None
    """How much of `published_cost` is owed to them, if there are any."""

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
        return ranking_html(repr(self)[1:-1], self.result.ranking, self.published)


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
) -> Audit:
    """Compare a published ranking with the one that has the least weight of upsets. It costs about one `solve`.

    `published` is a path, or names with the best first, where a list or set of names shares a place.
    If it omits names, it is audited on its own. `aliases` says which names are the same, and
    `match_names` accepts our best guess for the rest. The last three keywords are those of `solve`.

    >>> audit([("Ada", "Ben", 3), ("Ben", "Cleo", 2), ("Cleo", "Ada", 1)], ["Cleo", "Ben", "Ada"])
    <Audit: not optimal, published 5, best 1>

    Raises:
        InputError: an input is bad, or a published name matches none in the results.
    """
    clock, given = start_clock(time_limit), read(instance)
    choices = Choices(published_columns, {} if aliases is None else load_aliases(aliases), bool(match_names))
    with collector_paused():
        table = read_published(published, given, choices)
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
    start = None if resume is None else resumed(resume, given, [], plain_only=False)
    with clock.catching_ctrl_c():
        order, doubt = _break_ties(given, level, clock)
        task = Task(
            given, audited=Audited(order, table.record()), polish=lambda ranking: _near(given, ranking, order)
        )
        result = run(task._replace(resumed=start, checkpoint=checkpoint), clock, progress)
    if shared := shared_places(given.arcs, given.scale, level, order):
        notes.append(f"Shared places were broken in the publisher's favour. {shared.words()}")
    certificate = result.certificate
    cost = certificate.audited.cost if certificate.audited else 0
    optimal = (
        True if cost == certificate.lower_bound else False if cost - doubt > certificate.upper_bound else None
    )
    movers, moves = _moves(given, order, certificate.ranking)
    return Audit(
        result,
        [given.labels[v] for v in order],
        in_units(cost, given.scale),
        optimal,
        movers,
        moves,
        notes,
        table.guessed,
        tuple(table.warnings),
        shared,
    )


def _break_ties(instance: Instance, level: list[int], clock: Clock) -> tuple[list[int], int]:
    """Each shared place in its own best order, and how much less those might cost if time ran out.

    It is one solve, on the results within shared places.
    """
    arcs = tuple((u, v, w) for u, v, w in instance.arcs if level[u] == level[v] and u != v and w)
    met, place, doubt = sorted({v for arc in arcs for v in arc[:2]}), {}, 0
    if arcs:
        within = derived.subset(dataclasses.replace(instance, arcs=arcs), met)
        best = run(Task(within, proof="quick"), clock.share(params.SIDE_SOLVE_TIME)).certificate
        place, doubt = {met[v]: i for i, v in enumerate(best.ranking)}, best.upper_bound - best.lower_bound
    return sorted(range(len(level)), key=lambda v: (level[v], place.get(v, len(level)))), doubt


def _near(instance: Instance, ranking: list[int], published: list[int]) -> list[int]:
    """A ranking that is no worse, and follows the published one wherever no margin says otherwise."""
    place, theirs = places(ranking), places(published)
    if sum(w * ((theirs[u] > theirs[v]) - (place[u] > place[v])) for u, v, w in instance.arcs) <= 0:
        return published
    weight = {(u, v): w for u, v, w in instance.arcs}
    below: list[list[int]] = [[] for _ in ranking]
    for (u, v), w in weight.items():
        if place[u] < place[v] and w > weight.get((v, u), 0):
            below[u].append(v)
    return topological_order(below, theirs)


def _moves(instance: Instance, published: list[int], best: list[int]) -> tuple[list[Move], list[Move]]:
    place, better = places(published), places(best)
    won, lost = ([Counter[int]() for _ in published] for _ in range(2))
    for u, v, w in instance.arcs:
        if u != v and w:
            won[u][v] = lost[v][u] = w

    def passed(v: int, to: int) -> list[tuple[int, int]]:
        """The opponents on the way, nearest first, each with what passing it gains."""
        low, high, sign = (to, place[v], 1) if to < place[v] else (place[v], to, -1)
        met = sorted(
            (u for u in won[v].keys() | lost[v].keys() if low <= place[u] <= high),
            key=lambda u: -sign * place[u],
        )
        return [(u, sign * (won[v][u] - lost[v][u])) for u in met]

    def move(v: int, to: int) -> Move:
        way, scale = passed(v, to), instance.scale
        strongest = sorted(way, key=lambda step: -step[1])
        meetings = [
            Meeting(instance.labels[u], in_units(won[v][u], scale), in_units(lost[v][u], scale))
            for u, _ in strongest
        ]
        return Move(
            instance.labels[v], place[v] + 1, to + 1, in_units(sum(gain for _, gain in way), scale), meetings
        )

    gains = []
    for v in published:
        choices = [(0, 0, place[v])]
        for end in (0, len(published) - 1):
            total = 0
            for u, gain in passed(v, end):
                total += gain
                choices.append((-total, abs(place[u] - place[v]), place[u]))
        gains.append((*min(choices), v))
    furthest = sorted(
        (v for v in published if better[v] != place[v]), key=lambda v: -abs(better[v] - place[v])
    )
    return [move(v, better[v]) for v in furthest[:_LISTED]], [
        move(v, to) for loss, _, to, v in sorted(gains)[:_LISTED] if loss
    ]
