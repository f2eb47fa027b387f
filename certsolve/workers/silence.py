"""How long another process has given no sign of life. Every wait on one ends by this."""

from __future__ import annotations

import time

BEAT_SECONDS = 1.0
"""Between two signs of life."""
PATIENCE_SECONDS = 10.0
"""A process that gives none for so long counts as lost."""
_LONGEST_STEP = 2 * BEAT_SECONDS


class Silence:
    """It counts only the time in which this process was looking, so a laptop's sleep or Ctrl-Z blames nobody."""

    def __init__(self) -> None:
        self._sign: object = None
        self._seconds, self._looked = 0.0, time.monotonic()

    def seconds(self, sign: object) -> float:
        """`sign` is anything that changes for as long as the other process works."""
        before, self._looked = self._looked, time.monotonic()
        step = min(_LONGEST_STEP, self._looked - before)
        self._seconds, self._sign = self._seconds + step if sign == self._sign else 0.0, sign
        return self._seconds
