"""The moves that lead from a published ranking towards the best one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from typing import NamedTuple

from certsolve.model.instance import Instance
from certsolve.model.prices import Prices
from certsolve.util.orders import places
from certsolve.util.text import Exact, in_units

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


def find_moves(instance: Instance, published: list[int], best: list[int]) -> tuple[list[Move], list[Move]]:
    """The names that stand furthest from their best places, and the single moves that gain most."""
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


def find_tier_movers(instance: Instance, prices: Prices, published: list[int], best: list[int]) -> list[Move]:
    """The names furthest from their best places, each with its results against those that it stands to otherwise.

    The gain is on those pairs.
    """
    was, now = places(published), places(best)
    furthest = sorted(
        (v for v in range(len(was)) if was[v] != now[v]), key=lambda v: (-abs(was[v] - now[v]), was[v])
    )
    chosen = set(furthest[:_LISTED])
    weight = Counter({(u, v): w for u, v, w in instance.arcs if u in chosen or v in chosen})
    gains = {v: Counter[int]() for v in chosen}

    def note(u: int, v: int, gain: int) -> None:
        for own, other in (u, v), (v, u):
            if own in chosen and gain:
                gains[own][other] += gain

    def price(place: list[int], u: int, v: int) -> int:
        return prices.upset if place[u] > place[v] else prices.tied_win * (place[u] == place[v])

    for (u, v), w in weight.items():
        note(u, v, w * (price(was, u, v) - price(now, u, v)))
    for u, v, d in instance.draws_as_arcs:
        note(u, v, d * prices.split_draw * ((now[u] == now[v]) - (was[u] == was[v])))
    labels, scale = instance.labels, instance.scale
    return [
        Move(
            labels[v],
            was[v] + 1,
            now[v] + 1,
            in_units(gains[v].total(), scale * prices.upset),
            [
                Meeting(labels[u], in_units(weight[v, u], scale), in_units(weight[u, v], scale))
                for u, _ in gains[v].most_common()
            ],
        )
        for v in furthest[:_LISTED]
    ]
