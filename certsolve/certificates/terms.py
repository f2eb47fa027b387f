"""Whether rankings have ties, and at what prices: what a caller asks for, and whether a certificate has that."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.model.prices import Prices
from certsolve.util.text import quoted

GivenPrices = str | Iterable[float | Fraction] | Mapping[str, float | Fraction]

_MOST = 10**9
"""With the digits that weights may have, this keeps a cost within those of a certificate."""


def prices_from(ties: bool, given: GivenPrices | None) -> Prices | None:
    """None for a strict ranking. Only the ratios matter, so decimals are scaled up to whole numbers.

    >>> prices_from(True, "1, 0.5, 0.25")
    Prices(upset=4, tied_win=2, split_draw=1)
    """
    if not ties:
        if given is not None:
            raise InputError("prices apply only to a ranking with ties", "Give --ties too.")
        return None
    if isinstance(given, Mapping):
        given = [*(Prices()._asdict() | dict(given)).values()]
    items = Prices() if given is None else given.split(",") if isinstance(given, str) else given
    texts = [str(item).strip() for item in items] if isinstance(items, Iterable) else [str(items)]
    shown, number = quoted(",".join(texts)), r"[0-9]{1,20}(\.[0-9]{0,20}|/[1-9][0-9]{0,20})?|\.[0-9]{1,20}"
    if len(texts) != len(Prices._fields) or not all(re.fullmatch(number, text) for text in texts):
        advice = "Give three numbers of 0 or more, for an upset, a tied win and a split draw, such as 2,1,1."
        raise InputError(f"the prices are {shown}", advice)
    values = list(map(Fraction, texts))
    prices = Prices(*(int(value * math.lcm(*(one.denominator for one in values))) for value in values))
    if not prices.upset:
        raise InputError(f"at the prices {shown} an upset is free", "Make the first price more than 0.")
    if max(prices) > _MOST:
        raise InputError(f"as whole numbers, the prices {shown} go past {_MOST:,}", "Round them.")
    return prices


def prices_to_solve(ties: bool, given: GivenPrices | None) -> Prices | None:
    """Where a tied win costs more than an upset, no packing need reach the optimum."""
    prices = prices_from(ties, given)
    if prices and prices.tied_win > prices.upset:
        cause = f"at the prices {prices} a tied win costs more than an upset"
        raise InputError(cause, "Make the second price no higher than the first.")
    return prices


def unlike(found: Prices | None, wanted: Prices | None) -> tuple[str, str] | None:
    """How a certificate's terms differ from the caller's, and what would match them."""
    if found == wanted:
        return None
    ours, theirs = (
        f"ties at the prices {prices}" if prices else "a strict ranking" for prices in (wanted, found)
    )
    options = "--ties" + f" --prices {found}" * (found != Prices())
    return (
        f"it is about {theirs}, not {ours}",
        f"To take it on its own terms, {f'give {options}' if found else 'leave out --ties'}",
    )
