"""Guessing which of the results' names a published name stands for, in time linear in the names."""

from __future__ import annotations

import difflib
import heapq
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import chain, pairwise

from certsolve.readers.lookalikes import folded
from certsolve.util.digraph import linked_groups

_LEAST_SIMILARITY = 0.55
_ALL_PAIRS = 2_500
"""With no more pairs than this, all are compared."""
_CANDIDATES = 3
"""With more, a name is compared with so many: those with which it shares the most clues."""
_COMMON_CLUE = 30
"""A clue that more names have points to none of them."""
_WEIGHED_AS_A_WHOLE = 60
"""Up to so many names that compete for each other are paired for the most similarity in all."""

_words = str.split
_ROMAN = frozenset(_words("ii iii iv vi vii viii ix xi xii xiii xiv xv xvi xvii xviii xix xx"))
_VERSIONS = frozenset(
    _words(
        "alpha beta preview latest exp experimental rc dev nightly legacy old new nano micro tiny mini small "
        "medium large xl xxl lite plus pro max ultra turbo flash base chat instruct thinking high low jr sr"
    )
)
_MONTHS = _words("january february march april may june july august september october november december")
_COUNTS = _words("one two three four five six seven eight nine ten eleven twelve")
_ORDINALS = _words("first second third fourth fifth sixth seventh eighth ninth tenth")
_SERIES = {
    **{word: ("date", i) for i, month in enumerate(_MONTHS) for word in (month, month[:3])},
    **{word: ("season", word) for word in ("spring", "summer", "autumn", "winter")},
    **{word: ("count", i) for words in (_COUNTS, _ORDINALS) for i, word in enumerate(words)},
    **{word: ("version", word) for word in _VERSIONS},
}
"""Words that tell the members of a series apart, but that may also be just a word of a name."""
_NUMBER = re.compile(r"(\d+)([^\W\d_]{1,2}(?![^\W\d_]))?")


class Spelling:
    def __init__(self, name: str) -> None:
        text = unicodedata.normalize("NFKC", name)
        self.words = [*map(folded, re.findall(r"[^\W\d_]+|\d+", text))] or [name]
        self.joined = "".join(self.words)
        numbers = [(digits.lstrip("0"), mark.lower()) for digits, mark in _NUMBER.findall(text)]
        numbers += [(word, "") for word in self.words[1:] if word in _ROMAN]
        variant = _VERSIONS.intersection(self.words) if numbers else frozenset[str]()
        self.edition: Hashable = (tuple(numbers), variant, text.count("+"))
        """Two spellings of one name have the same: 7b is not 70b, nor 4 4o, nor 4 4-turbo."""
        self.numbered = bool(numbers)

    @cached_property
    def series(self) -> dict[str, set[object]]:
        found: dict[str, set[object]] = {}
        for word in self.words:
            if word in _SERIES or (len(word) == 1 and word.isascii() and word.isalpha()):
                kind, member = _SERIES.get(word, ("letter", word))
                found.setdefault(kind, set()).add(member)
        return found

    def clues(self) -> set[Hashable]:
        words, starts = self.words, [word[:3] for word in self.words]
        initials = "".join(word[0] for word in words if word) if len(words) > 1 else self.joined
        clues = {
            *words,
            *starts,
            *pairwise(words),
            *pairwise(starts),
            initials,
            self.joined[:8],
            self.joined[-8:],
            "",
        }
        return {(self.edition, clue) for clue in clues}


def _common_start(one: str, other: str) -> int:
    if one[:1] != other[:1]:
        return 0
    return next(
        (i for i, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), min(len(one), len(other))
    )


def _own_initials(one: Spelling, other: Spelling) -> set[str]:
    return {word[:1] for word in one.words if word not in other.words}


def similarity(one: Spelling, other: Spelling) -> float:
    """High for abbreviations: words cut short, words left out, and initials. 0 for another number, version or date."""
    if one.edition != other.edition:
        return 0
    for kind in one.series.keys() & other.series.keys():
        if not (one.series[kind] <= other.series[kind] or other.series[kind] <= one.series[kind]):
            return 0
    short, long = sorted((one, other), key=lambda spelling: len(spelling.joined))
    if one.numbered and one.series.get("date") != other.series.get("date"):
        return 0
    if len(long.words) > 1 and short.joined == "".join(word[:1] for word in long.words):
        return 0.9
    starts = sum(
        len(a) if a in long.words else max(_common_start(a, b) for b in long.words) for a in short.words
    )
    if short.joined in long.joined:
        alike = 2 * len(short.joined) / (len(short.joined) + len(long.joined) or 1)
    elif one.numbered and not _own_initials(short, long) <= _own_initials(long, short):
        return 0  # they share just a family's name and number
    elif 0.6 * starts / len(short.joined) + 0.4 < _LEAST_SIMILARITY:
        return 0
    else:
        alike = difflib.SequenceMatcher(None, short.joined, long.joined).ratio()
    return 0.6 * starts / (len(short.joined) or 1) + 0.4 * alike


def _candidates(theirs: list[Spelling], ours: list[Spelling]) -> Iterator[Sequence[int]]:
    if len(theirs) * len(ours) <= _ALL_PAIRS:
        yield from [range(len(ours))] * len(theirs)
        return
    having: defaultdict[Hashable, list[int]] = defaultdict(list)
    for j, spelling in enumerate(ours):
        for clue in spelling.clues():
            having[clue].append(j)
    for spelling in theirs:
        lists = (having.get(clue, ()) for clue in spelling.clues())
        shared = Counter(chain.from_iterable(found for found in lists if len(found) <= _COMMON_CLUE))
        best = heapq.nlargest(_CANDIDATES, shared, key=lambda j: (shared[j], -j))
        yield [j for j in best if shared[j] + 1 >= shared[best[0]]]


def guess(published: Sequence[str], free: Sequence[str]) -> dict[int, int]:
    """A one-to-one pairing, by index, of those published names that have a likely partner."""
    theirs, ours = [*map(Spelling, published)], [*map(Spelling, free)]
    pairs = []
    for i, candidates in enumerate(_candidates(theirs, ours)):
        scores = sorted(((similarity(theirs[i], ours[j]), j) for j in candidates), reverse=True)
        pairs += [(-round(1000 * s), i, j) for s, j in scores[:5] if s >= _LEAST_SIMILARITY]
    group = linked_groups(len(theirs) + len(ours), ((i, len(theirs) + j) for _, i, j in pairs))
    rivals: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for pair in sorted(pairs):
        rivals[group[pair[1]]].append(pair)
    return dict(sorted(item for found in rivals.values() for item in _paired(found).items()))


def _paired(pairs: list[tuple[int, int, int]]) -> dict[int, int]:
    """The likeliest first. That is best if it gives each name its favourite."""
    chosen, taken, favourite = dict[int, int](), set[int](), dict[int, int]()
    for _, i, j in pairs:
        favourite.setdefault(i, j)
        if i not in chosen and j not in taken:
            chosen[i] = j
            taken.add(j)
    if chosen == favourite or len(favourite) > _WEIGHED_AS_A_WHOLE:
        return chosen
    import networkx

    graph = networkx.Graph()
    graph.add_weighted_edges_from((~i, j, -score) for score, i, j in pairs)
    return {~i: j for i, j in map(sorted, networkx.max_weight_matching(graph))}
