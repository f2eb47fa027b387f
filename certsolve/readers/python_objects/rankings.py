"""Rankings under format="ballots": each lists its names, best first, and a set or a list within it is a tie."""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any, cast

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox
from certsolve.readers.builder import Builder
from certsolve.readers.python_objects.values import as_weight, is_missing, register
from certsolve.util.orders import order_of
from certsolve.util.text import Exact, quoted

_Places = tuple[tuple[Hashable, ...], ...]
_ADVICE = 'Write a ranking like ["Oak", {"Pine", "Yew"}], with strings or integers.'


def read_rankings(rankings: Iterable[tuple[Any, Any]], builder: Builder) -> None:
    """Each ranking comes with its number of voters."""
    builder.reading.layout = "rankings"
    box, counts = BallotBox(builder), dict[_Places, Exact]()
    for at, (ranking, voters) in enumerate(rankings):
        with builder.row(0):
            places = _places(ranking, f"item {at}")
            counts[places] = counts.get(places, 0) + as_weight(voters, f"in item {at}")
    vertices = register((name for places in counts for place in places for name in place), builder)
    for places, voters in counts.items():
        with builder.row(0, int(voters)):
            box.cast(order_of([vertices[name] for name in place] for place in places), voters)
    box.close()
    if -1 in vertices:
        builder.warn("padding", "-1 was read as a name. To leave a place empty, use None or NaN.")


def _places(ranking: Any, item: str) -> _Places:
    if isinstance(ranking, str | bytes | Set | Mapping) or not isinstance(ranking, Iterable):
        raise InputError(f"{item} is {quoted(ranking)}, which is no ranking", _ADVICE)
    groups = (place if isinstance(place, Set | list) else [place] for place in ranking)
    places = [
        tuple(_name(value, item) for value in group if not is_missing(value) and str(value))
        for group in groups
    ]
    names = [name for place in places for name in place]
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        advice = 'Keep only one of its places. If the numbers are ranks, give better="low".'
        raise InputError(f"{item} ranks {quoted(twice)} twice", advice)
    return tuple(filter(None, places))


def _name(value: Any, item: str) -> Hashable:
    if type(value) in (str, int):
        return cast("Hashable", value)
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        if float(value).is_integer():  # as padding with NaN makes it
            return int(float(value))
        advice = 'If each column holds one name\'s scores, give better="high" or better="low".'
        raise InputError(f"{item} holds {value}, which is no name", advice)
    if (isinstance(value, Iterable) and not isinstance(value, str)) or not isinstance(value, Hashable):
        raise InputError(f"{item} holds {quoted(value)}, which is neither a name nor a set of names", _ADVICE)
    return value
