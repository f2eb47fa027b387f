"""In words and output models: what is said only of a ranking with ties."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from certsolve.model import json_output as output
from certsolve.model.prices import Prices
from certsolve.util.text import Exact, exact, in_units

TIE_BREAK = (
    "Among rankings of this cost, one with few tiers and close to the {} order is shown. "
    "That choice is no part of the proof."
)


def named(tiers: Sequence[Sequence[int]] | None, names: Sequence[str]) -> list[list[str]] | None:
    return None if tiers is None else [[names[v] for v in tier] for tier in tiers]


def summarise_prices(prices: Prices | None) -> output.Prices | None:
    return prices and output.Prices(**prices._asdict())


def prices_in(summary: output.Prices | None) -> Prices | None:
    return Prices(**vars(summary)) if summary else None


def shown_places(places: Sequence[int]) -> list[str]:
    """
    >>> shown_places([1, 2, 2, 4])
    ['1', '2=', '2=', '4']
    """
    shared = {one for one, other in pairwise(places) if one == other}
    return (
        [f"{place}=" if place in shared else str(place) for place in places]
        if shared
        else [*map(str, places)]
    )


def places_by_name(tiers: Sequence[Sequence[str]]) -> dict[str, str]:
    """
    >>> places_by_name([["Ada", "Ben"], ["Cleo"]])
    {'Ada': '1=', 'Ben': '1=', 'Cleo': '3'}
    """
    found: dict[str, str] = {}
    for tier in tiers:
        found |= dict.fromkeys(tier, f"{len(found) + 1}{'=' * (len(tier) > 1)}")
    return found


def in_a_line(tiers: Sequence[Sequence[str]], most: int | None) -> str:
    """
    >>> in_a_line([["Ada"], ["Ben", "Cleo", "Dan"]], 3)
    'Ada, Ben = Cleo and 1 more'
    """
    items = [(" = " if i else ", ") + name for tier in tiers for i, name in enumerate(tier)]
    return "".join(items[:most])[2:] + (
        f" and {len(items) - most:,} more" if most and len(items) > most else ""
    )


def cost_rows(costs: output.Costs, prices: output.Prices) -> list[tuple[str, str, str]]:
    """Each part of the cost, what it is, and what that costs for a unit of weight."""
    each: list[Exact] = [in_units(price, prices.upset) for price in vars(prices).values()]
    kinds = {
        "upsets": "winner below its loser",
        "tied wins": "winner in its loser's tier",
        "split draws": "draw between tiers",
    }
    parts = zip(kinds.items(), vars(costs).values(), each, strict=True)
    return [
        (kind, exact(cost), f"at {exact(price)} for each {meaning}") for (kind, meaning), cost, price in parts
    ]


def cost_words(costs: output.Costs) -> str:
    upsets, tied_wins, split_draws = map(exact, vars(costs).values())
    return f"{upsets} for upsets, {tied_wins} for tied wins and {split_draws} for split draws"
