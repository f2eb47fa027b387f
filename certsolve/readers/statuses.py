"""The words that stand where a result will be, in a table or in a site's JSON."""

from __future__ import annotations

import functools

from certsolve.readers.raw.cells import is_empty
from certsolve.readers.raw.titles import fits, key

_NOT_PLAYED = (
    "vs?|tb[dac]|p|ppd?|postp(oned)?|canc(ell?ed)?|abandoned|abd|suspended|scheduled|timed|incomplete|unplayed"
    "|notplayed|notstarted|upcoming|pending|fixture|void|annulled|live|inplay|inprogress|unfinished|noresult|none"
    "|nocontest|nc|ncnc|aborted|0f0f"
)


@functools.lru_cache(maxsize=2**12)
def not_played(cell: str) -> bool:
    """Whether a cell is empty, a mark such as *, or a word such as postponed."""
    return is_empty(cell) or fits(_NOT_PLAYED, key(cell))
