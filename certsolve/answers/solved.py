"""A certified ranking, with the answers that were found about it. api/result.py adds the ways to show it."""

from __future__ import annotations

import os
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate, chain
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from certsolve.answers.findings import Bootstrap, Lead, Majorities, Method, Range, Seats
from certsolve.answers.majorities import condorcet_winner, majorities_of
from certsolve.errors import InputError
from certsolve.model.certificate import Certificate, given_pairs
from certsolve.model.instance import Instance
from certsolve.model.json_output import Stopped
from certsolve.model.prices import Prices, charges, with_ties
from certsolve.model.stored import outline, whole_on_demand
from certsolve.model.writing import pieces
from certsolve.solver.core.component import Arc
from certsolve.util.digraph import linked_groups
from certsolve.util.files import write_atomically
from certsolve.util.orders import places, tiers_of
from certsolve.util.text import Exact, counted, exact, in_units

_TOP_PLACES = 10
_FEW = 3
"""Results are few if the typical name has so many times their weight."""


class Upset(NamedTuple):
    """A result that the ranking contradicts."""

    winner: Hashable
    loser: Hashable
    weight: Exact


class Costs(NamedTuple):
    """The three parts of a cost."""

    upsets: Exact
    tied_wins: Exact
    split_draws: Exact


def costs_of(instance: Instance, prices: Prices, order: list[int]) -> Costs:
    weights = zip(prices, charges(instance, order), strict=True)
    return Costs(*(in_units(price * weight, instance.scale * prices.upset) for price, weight in weights))


class ComponentResult(NamedTuple):
    """One strong component of the margins with more than one name, and the engine that ranked it."""

    size: int
    engine: str
    optimal: bool


@whole_on_demand
@dataclass(frozen=True, repr=False)
class Solved:
    """A ranking, with a certificate that has passed the checker. Names are the caller's own objects."""

    instance: Instance
    certificate: Certificate
    """A large tree of cases is loaded only when this is read."""
    components: tuple[ComponentResult, ...]
    seconds: float
    stopped: Stopped | None
    """Why a gap is left, if one is."""
    ranges: dict[Hashable, Range] | None = None
    """Each name's best and worst place over all optimal rankings. Each answer is None unless it was asked for."""
    lead: Lead | None = None
    bootstrap: Bootstrap | None = None
    failures: tuple[InputError, ...] = ()
    """One for each question that failed, as for lack of memory. Its answer is None, and the rest holds."""
    seats: Seats | None = None
    methods: dict[str, Method | None] | None = None
    """By "bradley_terry", "borda", "copeland", "schulze" and "ranked_pairs". None is one that did not finish."""
    bradley_terry_leader: Hashable | None = None
    """Only where that fit puts a name above all who are first here."""
    title: str | None = None

    @property
    def ranking(self) -> list[Hashable]:
        """Every name, best first."""
        return [self.instance.labels[v] for v in outline(self).ranking]

    @property
    def tiers(self) -> list[list[Hashable]]:
        """The ranking, in groups that share a place. Without ties, each has one name."""
        return [[self.instance.labels[v] for v in tier] for tier in tiers_of(outline(self).order)]

    @property
    def prices(self) -> Prices | None:
        """Of an upset, a tied win and a split draw, or None for a strict ranking."""
        return outline(self).prices

    @property
    def costs(self) -> Costs:
        """What the upsets, the tied wins and the split draws add to `upper_bound`."""
        if self.prices is None:
            return Costs(self.upper_bound, 0, 0)
        return costs_of(self.instance, self.prices, outline(self).order)

    @property
    def upper_bound(self) -> Exact:
        """The ranking's cost: an int, or a Fraction where it is not whole."""
        return in_units(outline(self).upper_bound, outline(self).unit)

    @property
    def lower_bound(self) -> Exact:
        """No ranking costs less."""
        return in_units(outline(self).lower_bound, outline(self).unit)

    @property
    def optimal(self) -> bool:
        return outline(self).lower_bound == outline(self).upper_bound

    @cached_property
    def upsets(self) -> list[Upset]:
        """The backward arcs that weigh anything: the heaviest first, then those furthest apart."""
        labels, scale = self.instance.labels, self.instance.scale
        return [Upset(labels[u], labels[v], in_units(w, scale)) for u, v, w in upset_arcs(self)]

    @cached_property
    def majorities(self) -> Majorities:
        """The pairs whose overall result the ranking overrules, and how much of its cost is owed to those."""
        return majorities_of(self.instance, self.prices, outline(self).order)

    @cached_property
    def condorcet_winner(self) -> Hashable | None:
        """The name that won more than it lost against each of the others, if there is one."""
        winner = condorcet_winner(self.instance)
        return None if winner is None else self.instance.labels[winner]

    @cached_property
    def groups(self) -> list[list[Hashable]]:
        """The ranking, cut into groups that no win, requirement or, with ties, draw links. Their order is arbitrary."""
        wins = ((u, v) for u, v, w in self.instance.arcs if w)
        draws = self.instance.draws if self.prices else ()
        group = linked_groups(
            len(self.instance.vertices), chain(wins, draws, outline(self).instance.required)
        )
        if not any(group):
            return [self.ranking] if group else []
        groups: dict[int, list[Hashable]] = {}
        for v in outline(self).ranking:
            groups.setdefault(group[v], []).append(self.instance.labels[v])
        return list(groups.values())

    @property
    def no_results(self) -> list[Hashable]:
        """The names that neither beat, lost to nor drew with another. Their places mean nothing."""
        return [self.instance.labels[v] for v in outline(self).ranking if v in self.instance.without_results]

    @cached_property
    def few_results(self) -> list[Hashable]:
        """Those in the top places whose results weigh far less than those of the names in a typical result."""
        instance, (won, lost, drawn) = self.instance, self.instance.totals
        played = [a + b + c * instance.scale for a, b, c in zip(won, lost, drawn, strict=True)]
        rising, half = sorted(played), sum(played) // 2
        typical = next(
            (own for own, so_far in zip(rising, accumulate(rising), strict=True) if so_far >= half), 0
        )
        top = outline(self).ranking[: min(_TOP_PLACES, (len(played) + 2) // 3)]
        return [
            instance.labels[v]
            for v in top
            if _FEW * played[v] <= typical and v not in instance.without_results
        ]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the certificate, whole or not at all. A name that ends in .gz gets it gzipped."""
        write_atomically(Path(path), partial(pieces, outline(self), os.fspath(path)))

    def __repr__(self) -> str:
        claim = "proven optimal" if self.optimal else f"at least {exact(self.lower_bound)}"
        claim += with_ties(self.prices) + given_pairs(len(outline(self).instance.required))
        claim += f", {counted(len(self.failures), 'question')} failed" if self.failures else ""
        return f"<Result: {counted(len(self.instance.vertices), 'name')}, cost {exact(self.upper_bound)}, {claim}>"


S = TypeVar("S", bound=Solved)


def amended(result: S, **changes: Any) -> S:
    return replace(result, certificate=outline(result), **changes)


def with_metadata(result: S, **notes: Any) -> S:
    """No proof rests on the metadata, so the certificate needs no new check."""
    certificate = outline(result)
    metadata = (certificate.metadata or {}) | notes
    return replace(result, certificate=certificate.model_copy(update={"metadata": metadata}))


def upset_arcs(result: Solved) -> list[Arc]:
    """As `Solved.upsets`, but on the instance's vertex numbers and in its units."""
    place, n, apart = places(outline(result).order), len(result.instance.vertices), bool(result.prices)
    backward = [arc for arc in result.instance.arcs if arc[2] and place[arc[0]] >= place[arc[1]] + apart]
    return sorted(backward, key=lambda arc: place[arc[1]] - place[arc[0]] - n * arc[2])
