"""Is a published ranking the best reading of the results? Is a published list the right committee?"""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple, TypeVar

from certsolve.answers.committee import committee_of, is_optimal, judge_quickly, on_top
from certsolve.answers.findings import Committee
from certsolve.answers.moves import Move, find_moves, find_tier_movers
from certsolve.answers.preference import Closeness, Faithful, reversed_pairs, simple_orders
from certsolve.answers.questions import optional
from certsolve.answers.resume import Earlier, Resumable, resumed
from certsolve.answers.search import Progress, Task, run
from certsolve.answers.solved import Solved, amended, with_metadata
from certsolve.answers.tier_preference import SensibleTiers
from certsolve.answers.within_tiers import best_within
from certsolve.certificates import derived
from certsolve.certificates.assemble import Audited
from certsolve.model.certificate import Certificate
from certsolve.model.instance import Instance
from certsolve.model.prices import Prices, cost
from certsolve.model.shared_places import SharedPlaces, shared_places
from certsolve.model.stored import outline
from certsolve.readers.draws import with_draws
from certsolve.readers.published import Choices, Ranking, read_published
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.util.orders import levels_of, order_of, tiers_of, without_ties
from certsolve.util.signals import stopping_at_once
from certsolve.util.text import Exact, exact, in_units


class Misplaced(NamedTuple):
    """A name that no optimal ranking has in its published place."""

    name: Hashable
    published: tuple[int, int]
    """The first and the last of the places that it shares. They are equal if it has its own."""
    best: int | None
    worst: int | None


@dataclass(frozen=True, repr=False)
class Judged:
    """A published ranking beside the best one. Places count from 1."""

    result: Solved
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
    committee: Committee | None = None
    """Whether the published names can be on top, if they are a short list or were audited for `seats`."""
    seats: bool = False
    """Whether `optimal` is about that alone. `result` then ranks every name, and its `seats` say who is elected."""
    _refutation: Solved | None = None
    _everyone: Instance | None = None
    """Before the names that a short list omits were left out."""

    @property
    def published_tiers(self) -> list[list[Hashable]]:
        """As they were audited. Without ties, each has one name."""
        audited, labels = outline(self.result).audited, self.result.instance.labels
        return [[labels[v] for v in tier] for tier in tiers_of(audited.order if audited else ())]

    @property
    def outside(self) -> list[Misplaced] | None:
        """The names whose published place is outside their range, furthest first. None unless `ranges` was asked."""
        if self.result.ranges is None or self.places is None or self.seats:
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
        ends = {} if self.seats else _displaced(self)
        return [name for name, end in ends.items() if ranges and not ranges[name][end == "worst"]]

    @property
    def difference(self) -> Exact:
        """How much more the published ranking costs than the best one found."""
        return self.published_cost - self.result.upper_bound

    @property
    def certificate(self) -> Certificate:
        """It proves the verdict. For a list that is no committee, it has the members required on top."""
        return proof_of(self).certificate

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate, whole or not at all."""
        proof_of(self).save(path)

    def __repr__(self) -> str:
        verdict = {True: "optimal", False: "not optimal", None: "undecided"}[self.optimal]
        return f"<Audit: {verdict}, published {exact(self.published_cost)}, best {exact(self.result.upper_bound)}>"


J = TypeVar("J", bound=Judged)


def proof_of(found: Judged) -> Solved:
    return found._refutation or found.result


def judge_published(
    instance: Instance,
    published: Ranking,
    clock: Clock,
    terms: Prices | None,
    choices: Choices,
    seats: bool = False,
    progress: Callable[[Progress], None] | None = None,
    resume: Resumable | Earlier | None = None,
    checkpoint: Callable[[Solved], None] | None = None,
) -> Judged:
    """With `seats`, the published names are one tier, above a tier of all the others."""
    given = everyone = with_draws(instance) if terms else instance
    with stopping_at_once():
        table = read_published(published, given, choices, bool(terms) or seats)
    tiers, members = table.tiers, [v for tier in table.tiers for v in tier]
    notes = [f"The published ranking has its {table.how}."] if table.how and not seats else []
    if seats:
        tiers = [members, sorted(set(range(len(given.vertices))).difference(members))]
    elif len(members) < len(given.vertices):
        notes.append(
            f"It lists {len(members):,} of the {len(given.vertices):,} names, so only results among those count."
        )
        given, new = derived.subset(given, members), {v: i for i, v in enumerate(sorted(members))}
        tiers = [[new[v] for v in tier] for tier in tiers]
    level = levels_of(tiers, len(given.vertices))
    simple_costs = [cost(given, terms, simple) for simple in simple_orders(given)]
    clock.allow_a_moment()
    start = None if resume is None else resumed(resume, given, [], plain_only=False, prices=terms)
    with clock.catching_ctrl_c():
        first = clock.share(params.SIDE_SOLVE_TIME)
        if proof := on_top(given, members, first) if seats else None:
            order, doubt = outline(proof).ranking, outline(proof).upper_bound - outline(proof).lower_bound
        else:
            order, doubt = (order_of(tiers), 0) if terms else best_within(given, level, first)
        polish = SensibleTiers(given, [], terms, order) if terms else Faithful(given, order, level, clock)
        task = Task(given, audited=Audited(order, table.record()), polish=polish, resumed=start, prices=terms)
        result = run(task._replace(checkpoint=checkpoint), clock, progress)
    if shared := None if terms or seats else shared_places(given.arcs, given.scale, level, order):
        notes.append(f"Shared places were broken in the publisher's favour. {shared.words()}")
    certificate, theirs, committee = outline(result), cost(given, terms, order), None
    if proof:
        if set(certificate.ranking[: len(members)]) == set(
            members
        ):  # which the first solve had no time to find
            order, theirs, doubt = certificate.ranking, certificate.upper_bound, theirs
        committee = committee_of(result, members, theirs, doubt)
        record = {"members": [given.vertices[v] for v in members]}
        result = with_metadata(result, committee=record)
        record = record | {"cheaper": [given.vertices[v] for v in certificate.ranking]}
        refuted = committee.optimal is False
        proof = with_metadata(proof, published=table.record(), committee=record) if refuted else None
    elif given is not everyone:
        committee = Committee([everyone.labels[v] for v in members], len(everyone.vertices), None, None, None)
    if terms:
        movers, moves = find_tier_movers(given, terms, order, certificate.order), list[Move]()
        best = [v for tier in certificate.tiers or () for v in sorted(tier, key=level.__getitem__)]
    else:
        (movers, moves), best = find_moves(given, order, certificate.ranking), certificate.ranking
    return Judged(
        result,
        [given.labels[v] for v in without_ties(order)[: len(members)]],
        in_units(theirs, certificate.unit),
        committee.optimal if committee and seats else is_optimal(result, theirs, doubt),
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
        in_units(simple_costs[0], certificate.unit),
        in_units(simple_costs[1], certificate.unit),
        committee,
        seats,
        proof,
        None if given is everyone else everyone,
    )


def with_answers(found: J, ranges: bool, clock: Clock) -> J:
    """What takes more solves, none of which may cost the audit.

    Of the ranges, the ends that decide whether a name is outside its own come first, in case time runs out.
    """
    from certsolve.answers.optima import Study
    from certsolve.answers.seats import find_seats

    result, committee, failures = found.result, found.committee, list(found.result.failures)
    own = clock.share(params.SIDE_SOLVE_TIME) if ranges else clock
    with clock.catching_ctrl_c():
        if committee and found.seats and not result.seats:
            with optional("the seats", failures):
                result = amended(result, seats=find_seats(result, len(committee.members), own))
        if committee and (everyone := found._everyone):
            with optional("the top places", failures):
                vertex = {label: v for v, label in enumerate(everyone.labels)}
                committee = judge_quickly(
                    everyone, [vertex[v] for v in committee.members], result.prices, own
                )
        if ranges:
            with optional("the ranges", failures):
                vertex = {label: v for v, label in enumerate(result.instance.labels)}
                urgent = [(vertex[name], end) for name, end in _displaced(found).items()]
                result = amended(result, ranges=Study(result, clock).ranges(urgent))
    result = amended(result, failures=tuple(failures))
    return dataclasses.replace(found, result=result, committee=committee, _everyone=None)


def _displaced(found: Judged) -> dict[Hashable, str]:
    """The names that the best ranking has elsewhere, furthest first, and the end that faces their published place."""
    apart = []
    for place, name in enumerate(found.result.ranking if found.places else (), 1):
        first, last = (found.places or {})[name]
        if not first <= place <= last:
            apart.append((min(place - first, last - place), name, "best" if place > last else "worst"))
    return {name: end for _, name, end in sorted(apart, key=lambda one: one[0])}
