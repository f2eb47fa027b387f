"""The app's words for what the command line says with flags."""

from __future__ import annotations

import re
from typing import Any

from certsolve.readers.options import items_of, unprotected
from certsolve.util.text import listed, quoted

KINDS = {
    "pairs": "a game or a vote between two",
    "ranks": "a ballot, with a column for each name",
    "choices": "a ballot, with a column for each choice",
    "lists": "a ballot, with its whole ranking in one cell",
    "long": "one score that a judge, race or task gave",
    "scores": "a name, with its scores",
    "matrix": "a name, with its wins over each other name",
    "crosstable": "a player in a chess cross-table",
    "slots": "several names, each with its place",
}
"""What a row is, in each layout."""
_VOTER = {"voter": "Voter", "weight": "Number of voters"}
ROLES = {
    "pairs": {
        "first": "First side",
        "second": "Second side",
        "score1": "First's score",
        "score2": "Second's score",
        "score": "Score, as 2-1",
        "result": "Who won",
        "winner": "Winner",
        "loser": "Loser",
        "sides": "Both sides",
        "weight": "Weight",
        "margin": "First's margin",
        "wins1": "First's wins",
        "wins2": "Second's wins",
        "draws": "Draws",
        "status": "Played or not",
        "extra": "Extra time",
    },
    "ranks": {"use": "Candidate", **_VOTER},
    "choices": {"use": "Choice", **_VOTER},
    "lists": {"use": "Ranking", **_VOTER},
    "long": {"name": "Name", "voter": "Judge or race", "score": "Score", "rank": "Place"},
    "scores": {"name": "Name", "use": "Score", "lower": "Score, less is better"},
    "cut": {"winner": "From", "loser": "To", "file": "File", "line": "Line", "weight": "Weight"},
}
"""For the layouts whose roles can be chosen."""
NEEDS = {
    "pairs": "A game needs a winner and a loser, or two sides and something that says who won.",
    "ranks": "Mark the column of each candidate.",
    "choices": "Mark the column of each choice.",
    "lists": "Mark the column that has the ranking.",
    "long": "Each row needs a judge or race, a name, and a score or a place.",
    "scores": "Mark the column of the names, and each column of scores.",
    "cut": "Mark the column that depends on something as From, and that which it depends on as To.",
}
FIXED_ROLES = {
    "name": "Name",
    "use": "Results",
    "number": "Number",
    "voter": "Voter",
    "rank": "Place",
    "score": "Score",
}
MEANINGS = {
    "first": "The first side won",
    "second": "The second side won",
    "draw": "A draw",
    "skip": "No result",
}
SETTINGS = {
    "better": ("Which is better?", {"high": "A higher number", "low": "A lower number"}),
    "unranked": ("A name that a voter left out is", {"ignore": "compared with nobody", "last": "tied last"}),
    "matrix": ("A cell counts for", {"row": "its row", "column": "its column"}),
}
_MEANT = {"draw": "a draw", "skip": "no result"}
_WEIGHTS = {
    "unit": "Count each row once",
    "margin": "Weigh each result by its margin",
    "majority": "Count only who won each pair overall",
}
_SAID = {
    "encoding": "Read the letters as {}",
    "ignore": "Leave out {}",
    "lower": "Take lower as better in {}",
    "min_games": "Leave out names with fewer results than {}",
    "records": "Use the list {}",
    "separator": "Part the cells at {}",
    "sheet": "Use the sheet {}",
    "skip_bad_rows": "Skip the rows that cannot be read",
    "use": "Use the columns {}",
    "voter_weights": "Weigh the voters as {}",
    "where": "Keep only the rows where {}",
}
_FLAG = re.compile(r"(?<![\w-])--[a-z]|\bcertsolve [a-z]|\bthe spec\b")
_QUOTED = re.compile(r'"[^"\n]*"')


def without_flags(text: str) -> str:
    """Leaves out each sentence that needs a command line, or only its last clauses if those do.

    >>> without_flags('It is "--odd. x". Write 2-1, or give --skip-bad-rows. To confirm that, or not, give --use A.')
    'It is "--odd. x". Write 2-1.'
    """
    masked, kept = _QUOTED.sub(lambda found: "x" * len(found[0]), text), []
    for sentence in re.finditer(r"\S.*?(?:[.?](?= |$)|$)", masked):
        start, end = sentence.span()
        if not (flag := _FLAG.search(masked, start, end)):
            kept.append(text[start:end])
        elif clause := re.match(r"(?!To |If |For )(.*?)(?:, or |: )", masked[start : flag.start()]):
            kept.append(f"{text[start : start + clause.end(1)]}.")
    return " ".join(kept)


def as_sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}{'.' * (not text.endswith(('.', '?')))}"


def option_words(name: str, value: Any, is_graph: bool = False) -> str:
    """One reading option, as something to do."""
    if name in SETTINGS and value in SETTINGS[name][1]:
        return (
            f"Take {value}er as better"
            if name == "better"
            else f"{SETTINGS[name][0]} {SETTINGS[name][1][value]}"
        )
    match name:
        case "format":
            return f"Take each row as {KINDS[value]}" if value in KINDS else f"Read it as {value}"
        case "header":
            return "Take no line as the titles" if value == "none" else f"Take line {value} as the titles"
        case "weight":
            return _WEIGHTS.get(value, f"Weigh each row by {quoted(value)}")
        case "once_per":
            return "Count every row" if value == "row" else f"Count each game once, by {quoted(value)}"
        case "columns":
            roles = FIXED_ROLES | ROLES["pairs"] | (ROLES["cut"] if is_graph else {})
            pairs = (item.partition("=") for item in items_of(value))
            own = (f"{quoted(column)} as {roles.get(role, role).lower()}" for role, _, column in pairs)
            return f"Take {', '.join(own)}"
        case "results":
            pairs = (item.rpartition("=") for item in items_of(value))
            return "Take " + ", ".join(
                f"{quoted(unprotected(word))} to mean {_MEANT.get(own, own)}" for word, _, own in pairs
            )
        case "aliases":
            return "Merge " + listed(
                [f"{quoted(alias)} into {quoted(own)}" for alias, own in value.items()], 100
            )
    value = value.replace("..", " to ").replace(",", ", ") if name in ("use", "lower", "ignore") else value
    shown = " and ".join(map(quoted, value if isinstance(value, list) else [value]))
    return _SAID.get(name, f"{name}: {{}}").format(shown)
