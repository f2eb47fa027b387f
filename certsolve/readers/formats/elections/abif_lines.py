"""One line of ABIF: a declaration of a candidate, or a ballot."""

from __future__ import annotations

import functools
import itertools
import re
from typing import NamedTuple

from certsolve.errors import InputError
from certsolve.readers.raw.cells import clean, signed_number
from certsolve.util.text import Exact, quoted

ADVICE = "Write it like 12: A>B=C, with a name in [brackets] if it holds a sign."
COUNT = r"(-?[\d.]+) ?(?:(?:voters?|votes?|ballots?) ?:|[:*×]|x ) ?"

_QUOTED = r'\[[^\]]*\]|"(?:[^"\\]|\\.)*"'
_PLAIN = r'[^\[\]"<>=,;|/#:{}~≻∼]'
_BARE = rf"{_PLAIN}+(?:(?:/(?=[^\W\d])|(?<=\w)#(?= ?(?:[>=,]|$))){_PLAIN}*)*"
_CHOICE = rf" ?(?:({_QUOTED})|({_BARE})) ?(?:[/*] ?(-?[\d.]+) ?)?([>=,~≻∼]|$|(?=[#:]))"
_SIGNS = {"≻": ">", "~": "=", "∼": "="}


class Declaration(NamedTuple):
    token: str
    name: str
    is_marked: bool
    """Without its `=`, it may be metadata instead."""


class Choice(NamedTuple):
    token: str
    is_bare: bool
    rating: Exact | None
    sign: str
    """The one that follows it."""


class Ranking(NamedTuple):
    places: list[list[Choice]]
    rest: str
    """What follows: a comment, a colon and more, or nothing."""
    is_contradicted: bool
    """Whether its ratings and its signs disagree."""


def _unquoted(text: str) -> str:
    if text.startswith('"'):
        return clean(re.sub(r'\\(["\\])', r"\1", text[1:-1]))
    return clean(text[1:-1] if text.startswith("[") else text)


def declaration(text: str) -> Declaration | None:
    """`=token:[Name]`, the same without `=`, or the first draft's `[Name]:token`."""
    is_marked = text.startswith("=")
    if not is_marked and (text[0].isdigit() or ":" not in text):
        return None
    found = re.match(rf'=? ?({_QUOTED}|[^\[\]"<>=,#:]+) ?: ?', text)
    if found:
        left, rest = found[1].strip(), text[found.end() :]
        nested = r"\[(?:[^\[\]]|\[[^\[\]]*\])*\]"
        bare = r'[^\["#][^#]*' if is_marked else r'[^\W\d][^\[\]"<>=,/#:]*' if left[:1] != "[" else r"[\w -]+"
        if value := re.fullmatch(rf"({_QUOTED}|{nested}|{bare}) ?(?:#.*)?", rest):
            token, name = _unquoted(left), _unquoted(value[1])
            if not is_marked and left.startswith("[") and value[1][0] not in '["':
                return Declaration(name, token or name, True)
            return Declaration(token, name or token, is_marked)
    if is_marked:
        raise InputError(f"the declaration {quoted(text)} cannot be read", "Write it like =token:[Name]")
    return None


def ranking(text: str, is_counted: bool) -> Ranking:
    """`text` is a ballot without the count at its start, and `is_counted` says whether it had one."""
    choices, at, pattern = [], 0, re.compile(_CHOICE)
    may_be_weighted = is_counted and ">" not in text
    while at < len(text) and not text.startswith(("#", ":", " #"), at):
        found = pattern.match(text, at)
        choice = found and _choice(found[1], found[2], found[3], found[4], may_be_weighted)
        if not found or not choice:
            raise InputError(f"the ballot cannot be read from {quoted(text[at:].strip())}", ADVICE)
        choices.append(choice)
        at = found.end()
    places = _places(choices)
    is_rated = any(choice.rating is not None for choice in choices)
    return Ranking(places, text[at:].strip(), is_rated and _is_contradicted(choices))


@functools.lru_cache(maxsize=2**12)
def _choice(
    enclosed: str | None, bare: str | None, rating: str | None, sign: str, may_be_weighted: bool
) -> Choice | None:
    token = enclosed or (bare or "").strip()
    if bare and rating is None:
        token, rating = _without_weight(token, may_be_weighted)
    value = None if rating is None else signed_number(rating, False, "rating")
    return Choice(_unquoted(token), not enclosed, value, _SIGNS.get(sign, sign)) if token else None


def _without_weight(token: str, may_be_weighted: bool) -> tuple[str, str | None]:
    """In cumulative voting, `A*3` gives A three points."""
    found = re.search(r"([*^]) ?(\d[\d.]*)$", token)
    if not found:
        return token, None
    if found[1] == "^" or not may_be_weighted:
        advice = "If the file is in the Condorcet Election Format, give --format cvotes. "
        raise InputError(
            f"{quoted(token)} ends in a count or a weight", advice + "A name goes in [brackets]."
        )
    return token[: found.start()], found[2]


def _places(choices: list[Choice]) -> list[list[Choice]]:
    """The signs decide, unless commas part rated names. There a name without a rating has 0."""
    signs = {choice.sign for choice in choices[:-1]}
    ratings = [choice.rating for choice in choices if choice.rating is not None]
    if "," in signs and (">" not in signs or len(ratings) == len(choices)):
        if not ratings:
            advice = "Write A>B for a ranking, A=B for a tie, or A/5,B/3 for ratings."
            raise InputError("commas part names that have no rating", advice)
        if len(ratings) < len(choices):
            unrated = [choice for choice in choices if choice.rating is None]
            if min(ratings) < 0 or any(choice.is_bare and "/" in choice.token for choice in unrated):
                raise InputError(f"{quoted(unrated[0].token)} has no rating", "Give it a number, as in A/0")
        ordered = sorted(choices, key=lambda choice: -(choice.rating or 0))
        return [list(tied) for _, tied in itertools.groupby(ordered, lambda choice: choice.rating or 0)]
    places: list[list[Choice]] = [[]]
    for choice in choices:
        places[-1].append(choice)
        if choice.sign == ">":
            places.append([])
    return places


def _is_contradicted(choices: list[Choice]) -> bool:
    return any(
        (left.sign == ">" and left.rating < right.rating)
        or (left.sign == "=" and left.rating != right.rating)
        for left, right in itertools.pairwise(choices)
        if left.rating is not None and right.rating is not None
    )
