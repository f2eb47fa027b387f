"""How scores are written. Each function looks at one cell, and at nothing else."""

from __future__ import annotations

import functools
import re
from decimal import Decimal
from fractions import Fraction

from certsolve.errors import InputError
from certsolve.readers.raw.cells import is_empty, is_number, is_whole, number
from certsolve.readers.raw.table import Table
from certsolve.util.text import Exact

Scores = tuple[Exact, Exact]
Measure = int | Fraction | Decimal
"""All are exact, and they compare with each other. A Decimal is much the quickest to make and to sort."""

DURATION = r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:\.\d{1,9})?)"
FIRST, DRAW, SECOND = 1, 0, -1

_POINTS = r"[0-9]{1,30}(?:[.,][0-9]{1,30})?|[0-9]{0,30}½|1/2"
_SCORE = rf"({_POINTS}) ?[-:–—−] ?({_POINTS})"
_LETTERS = r"(?:[^\W\d][^\d()]{0,19})?"
_EXTRA = r"\(?(?:a\.?e\.?t|e\.?t|\d?ot|so|n\.? ?v|awd|awarded)\.?\)?"
_SCORE_CELLS = (
    # The score, then perhaps "aet", a half-time score or a shoot-out, and a footnote, which are passed over.
    rf"{_SCORE}(?: ?{_EXTRA})?(?:,? ?\({_LETTERS}\d+ ?[-:–] ?\d+ ?{_LETTERS}\))?(?: ?\[\w{{1,9}}\])?",
    rf"\(\d+\) ?{_SCORE} ?\(\d+\)",
    rf"\d+[-:–]\d+ (?:pens?|penalties|p|pso|so|i\.? ?e)\.?,? {_SCORE}(?: {_EXTRA})?(?: \([^()]*\))?",
)
_SETS = r"(\d\d?[-:]\d\d?( ?\(\d\d?\))?(,? |, ?|$)){2,9}" + r'|\[(\["?\d\d?"?, "?\d\d?"?](, )?){1,9}]'
"""As people write them, or as JSON does."""
_FORFEITS = {
    **dict.fromkeys(["+--", "+-", "+/-", "+:-", "1f-0f", "1-0f", "1-0ff", "1-0(f)", "1k-0k"], FIRST),
    **dict.fromkeys(["--+", "-+", "-/+", "-:+", "0f-1f", "0-1f", "0-1ff", "0-1(f)", "0k-1k"], SECOND),
}


def points(cell: str, table: Table | None = None) -> Exact:
    """One side's score. In "1 (4)" the brackets hold a shoot-out, which is passed over."""
    if is_whole(cell):
        return int(cell)
    if cell == "1/2" or re.fullmatch(r"[0-9]*½", cell):
        return number(f"{cell[:-1] if '½' in cell else 0}.5", "score")
    cell = re.sub(r"(?<=\d) ?\(\d+\)$", "", cell)
    return table.number(cell, "score", signed=True) if table else number(cell, "score")


@functools.lru_cache(maxsize=2**12)
def two_scores(cell: str) -> Scores | None:
    """Both scores from one cell.

    >>> two_scores("2:1"), two_scores("1–1 aet (4–3 pens)"), two_scores("2020-05-01")
    ((2, 1), (1, 1), None)
    """
    if len(cell) < 3 or cell[0].isalpha() or cell.isdigit():
        return None
    for pattern in _SCORE_CELLS:
        if found := re.fullmatch(pattern, cell, re.IGNORECASE):
            try:
                return points(found[1]), points(found[2])
            except InputError:  # such as 1,000-2,000
                return None
    return None


def sets_won(cell: str) -> Scores | None:
    """
    >>> sets_won("6-4 6-7(5) 2-6")
    (1, 2)
    """
    if not re.fullmatch(_SETS, cell, re.ASCII):
        return None
    pairs = re.findall(r'(\d+)(?:[-:]|"?, "?(?=\d+"?]))(\d+)', cell)
    sets = [compared((int(one), int(two))) for one, two in pairs]
    return None if DRAW in sets else (sets.count(FIRST), sets.count(SECOND))


def compared(scores: Scores) -> int:
    return (scores[0] > scores[1]) - (scores[0] < scores[1])


@functools.lru_cache(maxsize=2**12)
def forfeit(cell: str) -> int | None:
    """Who won, if a cell is like "+ - -"."""
    return _FORFEITS.get(cell.replace(" ", "").replace("–", "-").lower()) if len(cell) < 12 else None


def bare(cell: str) -> str:
    """Without a currency or per cent sign, an error margin, emphasis or a footnote's mark."""
    return re.split(r"[±(]|\+/?-", cell)[0].strip("%*†‡$€£ ") or cell


def is_measure(cell: str) -> bool:
    return is_number(bare(cell))


def measure(cell: str, table: Table) -> Measure | None:
    """One entrant's score, or None for a blank. A time such as 1:23.4 is its seconds."""
    if cell.isdigit():
        return table.number(cell, "score")
    whole, _, decimals = cell.partition(".")
    if cell.isascii() and whole.isdigit() and decimals.isdigit() and len(cell) < 50:
        if whole == "0" or len(decimals) != 3:  # 1.234 may be over a thousand
            return Decimal(cell)
    if is_empty(cell):
        return None
    if time := re.fullmatch(DURATION, cell, re.ASCII):
        return 3600 * int(time[1] or 0) + 60 * int(time[2]) + Fraction(time[3])
    return table.number(bare(cell), "score", signed=True)
