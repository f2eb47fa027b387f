"""Chess games in PGN. The tags say who won, and moves are passed over unparsed."""

from __future__ import annotations

import functools
import re

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.evidence import Evidence
from certsolve.readers.formats.games.log import (
    LOST_BY_BOTH,
    UNFINISHED,
    UNKNOWN_PLAYER,
    Game,
    GameLog,
    is_bye,
)
from certsolve.readers.formats.games.pgn_syntax import NAME, Record, Splitter
from certsolve.readers.options import Options
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.source import Source
from certsolve.util.text import quoted

_COMMENTS = r"(?:\s+|[%;][^\r\n]*|\{[^}]*\})*"
_TAG_OR_MOVE = r'(?i)\[\s*(?:Event|Site|White|Black|Result)\s*["“]|\n1\. ?[a-hN]'
_NOBODY = {"", "?", "??", "???", "-"}
_ANYBODY = {"NN", "N.N.", "N.N", "N. N.", "Anonymous", "Unknown"}
_RESULTS: dict[str, int | str] = {
    **dict.fromkeys(["1-0", "½-0"], 1),
    **dict.fromkeys(["0-1", "0-½"], -1),
    **dict.fromkeys(["½-½", "½", "=-=", "="], 0),
    **dict.fromkeys(["*", "", "?", "-"], UNFINISHED),
    **dict.fromkeys(["0-0", "---", "-/-", "--", "f-f"], LOST_BY_BOTH),
}
_FORFEITS = dict.fromkeys(["+--", "+/-", "+-", "1-f"], 1) | dict.fromkeys(["--+", "-/+", "-+", "f-1"], -1)
_FORFEITED = r"(?i)(?<!time )forfeit(?!s? on time)|default|unplayed|walkover"
_LINKS_KEPT = 2**18


def recognise(source: Source, options: Options) -> Evidence | None:
    head = source.head()
    comments = re.match(_COMMENTS, head)
    if comments and re.match(rf'\[\s*{NAME}\s*["“]', head[comments.end() :]):
        return Evidence.SIGNATURE if re.search(_TAG_OR_MOVE, head) else None
    # Below a title. In a cell of a table or in JSON, the quotes would be doubled or escaped.
    tags = {text[1:6] for text in source.head_lines if re.fullmatch(r'\[(White|Black) "[^"]+"\]', text)}
    return Evidence.HEADERS if len(tags) == 2 else None


def read(source: Source, builder: Builder) -> None:
    log = GameLog(builder, "chess games in PGN", "game")
    links: set[str] = set()
    with source.lines() as lines:
        for record in Splitter(lines, builder.warn_once).games():
            log.add(record.line, functools.partial(_game, record), functools.partial(_fields, record))
            if builder.options.once_per is None:
                _look_for_repeat(record, links, builder)
    log.close()


def _game(record: Record) -> Game:
    tags = record.tags
    if record.fault:
        raise record.fault
    if missing := [side for side in ("White", "Black") if side not in tags]:
        if record.ending == "*" or (len(missing) == 2 and record.has_moves):
            return UNKNOWN_PLAYER
        raise InputError(f"the game lacks its {missing[0]} tag", "Add it, or get the whole file.")
    white, black = clean(tags["White"]), clean(tags["Black"])
    if is_bye(white) or is_bye(black):
        return Game(white, black, UNFINISHED)
    written = tags.get("Result", record.ending)
    (outcome, forfeit), (ending, _), doubt = _result(written), _result(record.ending), None
    if isinstance(ending, int) and outcome == UNFINISHED:
        said = f"The game on line {record.line} has no result in its tag, so that after its moves was taken."
        outcome, doubt = ending, ("result-after-moves", said)
    elif isinstance(ending, int) and isinstance(outcome, int) and ending != outcome:
        cause = f"the game's tag says {quoted(written)}, but its moves end in {record.ending}"
        raise InputError(cause, "Correct one.")
    if white in _NOBODY or black in _NOBODY:
        return UNKNOWN_PLAYER
    if name := min(_ANYBODY & {white, black}, default=""):
        said = f"{quoted(name)} was ranked as one player, but may stand for several."
        doubt = doubt or (
            "anonymous-player",
            f'{said} To leave them out: --where "White!={name}" --where "Black!={name}".',
        )
    forfeit = forfeit or re.search(_FORFEITED, tags.get("Termination", "")) is not None
    return Game(white, black, outcome, forfeit, doubt=doubt)


@functools.lru_cache(maxsize=64)
def _result(written: str) -> tuple[int | str, bool]:
    """The outcome, and whether it is written as a forfeit.

    >>> [_result(text) for text in ("1/2 - 1/2", "-/+", "1F-0F", "0:1 ff")]
    [(0, False), (-1, True), (1, True), (-1, True)]
    """
    text = re.sub(r"1/2|0?[.,]5", "½", re.sub("[–—−:]", "-", "".join(written.lower().split())))
    if text in _FORFEITS:
        return _FORFEITS[text], True
    text, marks = re.subn(r"(?<=[01])\(?(?:forfeit|ff?)\)?", "", text)
    if text not in _RESULTS:
        raise InputError(f"the game's result is {quoted(written)}", "Write 1-0, 0-1, 1/2-1/2 or *.")
    return _RESULTS[text], marks > 0


def _fields(record: Record) -> dict[str, str]:
    """The tags, where a question mark is a blank and a date goes as far as it is known."""
    fields = {}
    for name, value in record.tags.items():
        known = value.partition("?")[0].rstrip(".") if name.endswith("Date") else value
        fields[name] = "" if known in ("?", "-") and name not in ("White", "Black", "Result") else known
    return fields


def _look_for_repeat(record: Record, links: set[str], builder: Builder) -> None:
    """Two players' exports from one site both hold the games between them."""
    for tag in ("Site", "Link"):
        link = record.tags.get(tag, "")
        if re.fullmatch(r"https://(?:lichess\.org/\w{8}|www\.chess\.com/[a-z/]*game/[a-z/]*\d+)", link):
            if link in links:
                said = f"The game {quoted(link)} stands twice. Count each game once with --once-per {tag}."
                builder.warn_once("repeated-games", said)
            elif len(links) < _LINKS_KEPT:
                links.add(link)
            return
