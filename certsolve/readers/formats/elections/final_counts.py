"""A count after a ballot, as in `A>B x4`, told from a last name that ends so, as in `Audi>BMW x5`.

The whole file decides for each form of count, by the names that stand where no count can be.
"""

from __future__ import annotations

import functools
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from certsolve.readers.builder import Builder
from certsolve.util.text import quoted

_NUMBER, _VOTES = r"\d+(?:\.\d+)?", r"(?: ?(?:voters?|votes?|ballots?|times))?"
_MARKED = rf"[xX×*] ?{_NUMBER}|{_NUMBER} ?[xX×]"
_COUNT = rf"{_MARKED}|{_NUMBER}{_VOTES}|\((?:{_MARKED}|{_NUMBER}{_VOTES})\)"
_ENDING = rf"(?<=[^\s<>≻=~∼:,;/*^])(?P<gap> ?[,;] ?| (?:[-–] )?|(?=[×*(]))(?P<count>{_COUNT})(?: #.*)?$"
_SIGNS = "[>≻=~∼,]"
_BARE, _CELL = "", ","
"""The forms of a number without a mark: after a space, and after a comma or a tab."""


class Ending(NamedTuple):
    ballot: str
    """All that comes before it."""
    voters: str
    form: str

    @property
    def is_marked(self) -> bool:
        return self.form not in (_BARE, _CELL)


def with_comma(raw: str) -> str:
    """A tab before a count parts it from the name, which cleaning would hide."""
    return (
        re.sub(rf"(?<=[\w\]\")]) *\t[ \t]*(?=(?:{_COUNT})$)", ", ", raw)
        if "\t" in raw and ">" in raw
        else raw
    )


def ending(text: str) -> Ending | None:
    """What may be a count at the end of a text.

    >>> ending("A > B (4)"), ending("A > 4")
    (Ending(ballot='A > B', voters='4', form='()'), None)
    """
    found = re.compile(_ENDING).search(text, text.partition(" #")[0].rfind(">") + 1)
    if not found:
        return None
    marks = re.split(_NUMBER, found["count"])
    form = "".join(marks).strip() or (_CELL if found["gap"].strip() in (",", ";") else _BARE)
    return Ending(text[: found.start()], re.findall(_NUMBER, found["count"])[0], form)


def may_have_any(lines: Iterable[str]) -> bool:
    """A quick look at the lines as they stand."""
    test = functools.lru_cache(maxsize=2**12)(lambda last: ending(" ".join(last.split())) is not None)
    return any(test(line.partition(" #")[0].rpartition(">")[2]) for line in lines)


def _names(ballot: str) -> list[str]:
    return [name.strip(' []"') for name in re.split(_SIGNS, ballot)]


def has_marked_count(ballots: Sequence[str]) -> bool:
    """Whether a marked count, other than `*4`, follows a name that also stands without it."""
    known = {name for ballot in ballots for name in _names(ballot.partition("*")[0])}
    endings = (found for found in map(ending, ballots) if found and found.is_marked and found.form != "*")
    return any(_names(found.ballot)[-1] in known for found in endings)


def forms_in(
    ballots: Iterable[tuple[int, str, bool]], declared: Collection[str], builder: Builder
) -> set[str]:
    """The forms that are counts. Each ballot has its line, its text, and whether a count stood before that."""
    known, stems = set(declared), defaultdict[str, set[str]](set)
    first: dict[str, tuple[int, str]] = {}
    namesakes, is_on_all = set(), True
    for line, text, is_counted in ballots:
        found = None if is_counted else ending(text)
        names = _names(found.ballot if found else text.partition(" #")[0])
        is_on_all &= found is not None
        if found:
            stems[found.form].add(stem := names.pop())
            first.setdefault(found.form, (line, text[len(found.ballot) :].partition(" #")[0].strip(" ,;")))
            namesakes.update([found.form] * (stem in names))
        known.update(names)
    endings = {found.form for name in known if (found := ending(f"_ {name}"))}
    endings |= {_CELL} if any(name.isdigit() for name in known) else set()
    forms = set()
    for form in (form for form in stems if form not in namesakes):
        fits = 2 * len(stems[form] & known) >= len(stems[form])
        if form in endings:
            is_count = fits and is_on_all and form not in (_BARE, _CELL)
        else:
            is_count = (
                fits and is_on_all if form == _BARE else fits or is_on_all or form.lower() not in ("x", "()")
            )
        line, shown = first[form]
        if is_count:
            forms.add(form)
            builder.warn_once(
                "final-count",
                f"What ends a ballot, such as {quoted(shown)} on line {line}, was read as its count of voters. "
                "To say so, write 12: A>B. A name that ends so goes in [brackets].",
            )
        elif form not in endings and (fits or is_on_all or form != _BARE):
            builder.warn_once(
                "count-or-name",
                f"On line {line}, {quoted(shown)} was read as part of the last name. If it is a count of voters, "
                "write 12: A>B. If not, put the name in [brackets].",
            )
    return forms
