"""Which of three things an object from keys to lists is, by how its keys and lists relate.

| it is | because |
|---|---|
| adjacency lists | keys are among the listed names |
| voters' rankings | they are not, or each list is complete; and lists share names, but repeat none |
| a table's columns | neither holds, or the keys are the sides of a match |

Lists of one length can be columns whatever else they fit, so they may have only their shape to show.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from certsolve.readers.raw.cells import is_number, is_whole

Lists = Mapping[str, Sequence[str]]

_SIDES = (("winner", "loser"), ("home", "away"), ("source", "target"), ("from", "to"))


def has_sides(keys: Iterable[str]) -> bool:
    words = {key.lower().removesuffix("s") for key in keys}
    return any(words.issuperset(sides) for sides in _SIDES)


def _have_one_length(lists: Iterable[Collection[object]]) -> bool:
    return len(set(map(len, lists))) == 1


def may_be_table(lists: Lists) -> bool:
    """A table's cells seldom hold its titles, except in one column that says which of two others won."""
    names = set[str]().union(*lists.values())
    holders = sum(not lists.keys().isdisjoint(own) for own in lists.values())
    has_titles = 2 * len(names & lists.keys()) >= len(lists) and (holders > 1 or len(lists) < 3)
    return _have_one_length(lists.values()) and not has_titles and not names <= lists.keys()


def are_adjacent(lists: Lists) -> bool:
    names = set[str]().union(*lists.values())
    if names.isdisjoint(lists):
        return False
    if all(
        len(own) > 1 and len({key, *own}) == len(names) + (key not in names) for key, own in lists.items()
    ):
        return False  # each holds every other name
    if names <= lists.keys():
        return True
    is_table = _have_one_length(lists.values()) and (_repeat(lists.values()) or all(map(is_number, names)))
    return not is_table and not has_sides(lists)


def are_rankings(lists: Collection[Sequence[str]]) -> bool:
    """A few ballots may be spoilt or stand alone, unless the lists may be columns."""
    times = Counter(name for own in lists for name in set(own))
    if any(is_number(name) and not is_whole(name) for name in times) and all(map(is_number, times)):
        return False
    ranking = [own for own in lists if len(own) > 1]
    fitting = sum(not _repeat([own]) and any(times[name] > 1 for name in own) for own in ranking)
    if _have_one_length(lists):
        return fitting == len(ranking) > 1 and not all(map(is_number, times))
    return 4 * fitting > 3 * len(ranking)


def _repeat(lists: Iterable[Sequence[str]]) -> bool:
    return any(len(set(own)) < len(own) for own in lists)
