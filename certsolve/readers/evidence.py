"""How strongly a file shows that it is of some format or layout."""

from __future__ import annotations

from enum import IntEnum


class Evidence(IntEnum):
    """From the weakest to the strongest."""

    SHAPE = 1
    """The cells fit, and nothing else says so."""
    HEADERS = 2
    """The header has words that we know."""
    SIGNATURE = 3
    """The file names its own format, by a mark that other files do not have."""
    OPTION = 4
    """The user said so."""
