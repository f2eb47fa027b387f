"""One vocabulary for each kind of input: teams beat, voters prefer, and models score higher."""

from __future__ import annotations

from typing import NamedTuple

from certsolve.certificates import cutting
from certsolve.model.instance import Reading
from certsolve.readers.registry import ELECTIONS
from certsolve.util.text import plural


class Words(NamedTuple):
    name: str
    result: str
    win: str
    """A result that is no draw."""
    beat: str
    drew: str
    majority: str
    """A pair's overall result, where one side has more."""
    minority: str
    """The rest of that pair's results."""
    record: tuple[str, str, str]
    """The titles of a name's wins, draws and losses."""
    upset: str
    """What one is."""
    rival: str
    """What a published ranking comes from."""
    elected: str = "selected"
    loss: tuple[str, str] = ("an upset", "upsets")
    """What a cycle forces."""

    @property
    def results(self) -> str:
        return plural(self.result)


GAMES = Words(
    name="name",
    result="result",
    win="win",
    beat="beat",
    drew="drew with",
    majority="head-to-head lead",
    minority="the losing side of each pair",
    record=("won", "drawn", "lost"),
    upset="a result whose winner is ranked below its loser",
    rival="a points table or a rating",
)
BALLOTS = Words(
    name="candidate",
    result="preference",
    win="preference",
    beat="was preferred to",
    drew="was tied with",
    majority="majority",
    minority="the minority on each pair",
    record=("for", "tied", "against"),
    upset="one voter's preference between two candidates that the ranking goes against",
    rival="another way of counting votes",
    elected="elected",
)
SCORES = Words(
    name="name",
    result="comparison",
    win="comparison",
    beat="scored higher than",
    drew="scored the same as",
    majority="majority",
    minority="the minority of the comparisons in each pair",
    record=("higher", "same", "lower"),
    upset="a comparison in which the name that scored higher is ranked lower",
    rival="a mean score or a rating",
)
LOW_SCORES = SCORES._replace(
    beat="scored better than",
    record=("better", "same", "worse"),
    upset="a comparison in which the name that scored better is ranked lower",
)
PLACES = SCORES._replace(
    beat="was placed above",
    drew="was placed level with",
    record=("above", "level", "below"),
    upset="a comparison in which the name that was placed above is ranked lower",
    rival="a mean place or a points scheme",
)
DEPENDENCIES = GAMES._replace(result="dependency", beat="depends on", loss=("a cut", "cuts"))


def words_for(reading: Reading) -> Words:
    """The spec may come from a certificate, and so hold anything."""
    if any(step.get("kind") == cutting.KIND for step in reading.derived):
        return DEPENDENCIES
    spec = reading.spec
    layout, better = reading.layout_code or spec.get("format"), spec.get("better")
    if layout in ("long", "slots") and isinstance(columns := spec.get("columns"), dict) and "rank" in columns:
        return PLACES
    if layout in ("scores", "long", "slots") or (layout == "ranks" and better == "high"):
        return LOW_SCORES if better == "low" or spec.get("lower") else SCORES
    return (
        BALLOTS if layout in ("choices", "lists", "ranks", *ELECTIONS) or reading.row == "ballot" else GAMES
    )
