"""What a ranking with ties pays for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from certsolve.model.instance import Instance
from certsolve.util.orders import places


class Charges(NamedTuple):
    """The weight of each kind of result that a ranking slights."""

    upsets: int
    tied_wins: int
    split_draws: int


def charges(instance: Instance, order: Sequence[int]) -> Charges:
    place, upsets, tied_wins = places(order), 0, 0
    for u, v, w in instance.arcs:
        if place[u] > place[v]:
            upsets += w
        elif place[u] == place[v]:
            tied_wins += w
    return Charges(upsets, tied_wins, sum(d for u, v, d in instance.draws_as_arcs if place[u] != place[v]))


class Prices(NamedTuple):
    """For a winner below its loser, a winner in its loser's tier, and two that drew in different tiers.

    Costs are stated over the price of an upset, so that an upset costs its weight. The defaults give half the
    distance of Kemeny and Snell.
    """

    upset: int = 2
    tied_win: int = 1
    split_draw: int = 1

    def __str__(self) -> str:
        return ",".join(map(str, self))


def unit_of(instance: Instance, prices: Prices | None) -> int:
    """Costs are in units of 1 over this."""
    return instance.scale * (prices.upset if prices else 1)


def cost(instance: Instance, prices: Prices | None, order: Sequence[int]) -> int:
    """In a certificate's units."""
    if prices is None:
        place = places(order)
        return sum(w for u, v, w in instance.arcs if place[u] >= place[v])
    return sum(price * weight for price, weight in zip(prices, charges(instance, order), strict=True))


def with_ties(prices: Prices | None) -> str:
    """What follows any claim about tiers. Free ties make one tier optimal for any data, so odd prices are named."""
    if prices is None:
        return ""
    return ", with ties" + f" at the prices {prices} (upset, tied win, split draw)" * (prices != Prices())
