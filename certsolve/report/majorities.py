"""In words: how a ranking stands to each pair's overall result, and to other methods."""

from __future__ import annotations

import math

from certsolve.model import json_output as output
from certsolve.model.instance import Instance
from certsolve.report.answers import places_of
from certsolve.report.words import GAMES, Words
from certsolve.util.text import counted, exact, plural


def go_both_ways(summary: output.SolveOutput, words: Words) -> bool:
    """If so, most upsets are only a pair's minority, and it is the overruled majorities that tell."""
    return bool(summary.majorities and (summary.majorities.unavoidable or words is not GAMES))


def overruled_title(found: output.Majorities, count: int, words: Words) -> str:
    """`count` is how many there are, of which `found` may have only the first."""
    if not count:
        return f"The ranking overrules no {words.majority}."
    widest = f", the widest {len(found.overruled):,} of them here" if len(found.overruled) < count else ""
    return f"The ranking overrules {count:,} of the {counted(found.count, words.majority)}{widest}:"


def overruled_rows(summary: output.SolveOutput, words: Words) -> list[list[str]]:
    pairs = summary.majorities.overruled if summary.majorities else ()
    place = places_of(summary, [name for pair in pairs for name in (pair.winner, pair.loser)])
    both_ways = go_both_ways(summary, words)
    return [
        [
            f"{pair.winner} (#{place[pair.winner]})",
            words.beat,
            f"{pair.loser} (#{place[pair.loser]})",
            exact(pair.won) + f" to {exact(pair.lost)}" * both_ways,
        ]
        for pair in pairs
    ]


def _share(share: float) -> str:
    """Rounded down, so that only all is 100%.

    >>> _share(1), _share(0.99999), _share(2 / 3)
    ('100%', '99.9%', '66.6%')
    """
    return f"{math.floor(1000 * share + 1e-9) / 10:g}%"


def cost_words(summary: output.SolveOutput, instance: Instance, words: Words) -> list[str]:
    found, lines = summary.majorities, []
    if found and found.unavoidable:
        what = "what each pair costs in its own best order" if summary.prices else words.minority
        loops = ", and the names set against themselves" * any(u == v and w for u, v, w in instance.arcs)
        lines.append(
            f"No ranking could avoid {exact(found.unavoidable)} of the cost of {exact(summary.upper_bound)}: "
            f"that is {what}{loops}."
        )
    if found and found.agreement is not None:
        lines.append(f"This ranking agrees with {_share(found.agreement)} of all {words.results}, by weight.")
    return lines


def condorcet_words(summary: output.SolveOutput, words: Words) -> list[str]:
    others = f"each of the other {plural(words.name)}, head to head"
    if len(summary.ranking) < 2:
        return []
    if summary.condorcet_winner is None:
        return [f"There is no Condorcet winner: no {words.name} {words.beat} {others}."]
    return [f"{summary.condorcet_winner} is the Condorcet winner, and {words.beat} {others}."]


def other_leader_words(summary: output.SolveOutput, option: str = "--compare") -> list[str]:
    if (name := summary.bradley_terry_leader) is None or summary.methods:
        return []
    place = places_of(summary, [name])[name]
    return [
        f"Bradley–Terry puts {name} first, which is #{place:,} here. {option} shows other methods beside ours."
    ]


def method_notes(summary: output.SolveOutput) -> list[str]:
    from certsolve.answers.methods import RULES

    methods = summary.methods or {}
    notes = [f"{RULES[key].title}: {method.variant}" for key, method in methods.items() if method]
    if missing := [RULES[key].title for key, method in methods.items() if not method]:
        notes.append(f"There was no time, or there are too many names, for {', '.join(missing)}.")
    if not summary.prices:
        notes.append(
            "For its cost, the names that a method leaves level stand in the best order found for them."
        )
    return notes + ["These methods ignore the required pairs."] * bool(summary.required)
