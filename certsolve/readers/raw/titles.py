"""Taking a column's title apart into words."""

from __future__ import annotations

import functools
import re
import unicodedata


@functools.lru_cache(maxsize=2**12)
def split(title: str) -> tuple[str, ...]:
    """
    >>> split("HomeTeam"), split("score_1"), split("WTeamID")
    (('home', 'team'), ('score', '1'), ('w', 'team', 'id'))
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z](?!s\b)[a-z])", " ", title)
    return tuple(re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", spaced).casefold()))


@functools.lru_cache(maxsize=2**12)
def key(title: str) -> str:
    """The title without case, spaces or punctuation."""
    return "".join(split(title))


def narrowed(text: str) -> str:
    """With plain brackets and digits for full-width ones."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text)


def phrase(title: str) -> str:
    """Its words, without a unit or a remark in brackets.

    >>> phrase("Model Size (B)"), phrase("(avg)")
    ('model size', 'avg')
    """
    return " ".join(split(re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", narrowed(title))) or split(title))


@functools.lru_cache(maxsize=2**12)
def fits(pattern: str, text: str) -> bool:
    """Whether all of a key or a phrase fits a pattern."""
    return len(text) <= 80 and re.fullmatch(pattern, text) is not None
