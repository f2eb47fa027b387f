"""Telling the scores of a match from other numbers, such as ratings, standings, margins and half-time scores."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections import Counter

from certsolve.errors import InputError
from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.notation import DRAW, FIRST, SECOND, compared, points, two_scores
from certsolve.readers.raw.titles import fits
from certsolve.readers.statuses import not_played
from certsolve.readers.tables.guess import words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.readers.tables.guess.two_sides.sides import Pair
from certsolve.readers.tables.spec import own_words, plain

_MORE_THAN_SLIPS = 0.1
"""Points that contradict the winner on more than this share of rows are ratings or standings."""
_UNRELATED = 0.25
"""Two pairs of columns that name different winners more often than this are not both scores."""


def scores_under(plan: Plan, pattern: str) -> list[Pair]:
    """A list of scorers under "goals1" is no score. Fixtures leave their scores blank."""

    def holds_scores(pair: Pair) -> bool:
        cells = [row.at(i) for row in plan.body.sample for i in pair[2:] if not not_played(row.at(i))]
        return not cells or any(re.match(r"[\d½+-]", cell) and not two_scores(cell) for cell in cells)

    found = sides.Sides(plan.family, plan.sides[0], plan.sides[-1])
    return list(filter(holds_scores, sides.beside(plan.body, found, pattern)))


def are_margins(plan: Plan) -> bool:
    """Whether the result holds numbers of both signs, and more than codes would."""
    spelt = set().union(*(cells for (cells,), _ in plan.body.blocks(*plan.roles["result"])))
    cells = {plain(cell) for cell in spelt if is_number(cell)}
    cells -= set(map(plain, own_words(plan.options.results)))
    is_signed = any(cell[0] == "-" for cell in cells) and not plan.terms["by_name"]
    return is_signed and bool(cells - {"-1", "0", "0.5", "1", "1.5", "2"})


def by_score_cell(plan: Plan, column: int) -> Plan:
    way, (one, *_, two) = plan.extended(score=column), plan.side_columns * 2
    if "result" in plan.roles and _clashing_share(way):
        if plan.body.every(lambda cell: compared(two_scores(cell) or (0, 0)) >= 0, column):
            return plan  # the winner's score stands first
    if one > two and "result" not in plan.roles:
        text = f"In a score such as 2-1, the 2 was given to {plan.named(one)}, though {plan.named(two)} stands first."
        way.warn("score-order", f"{text} If not, give --columns.")
    return way


def by_scores(plan: Plan, pairs: list[Pair]) -> list[Plan]:
    """A result, if there is one, must agree with the scores, and so helps to choose among several pairs."""
    ways = {pair: plan.extended(score1=pair.one, score2=pair.two) for pair in pairs}
    if "result" not in plan.roles:
        if plan.family == "white" and all(map(_are_points, pairs)):
            ways = {pair: way for pair, way in ways.items() if plan.body.every(_is_chess_score, pair.one)}
        return _by_titles(ways)
    if (agreeing := [pair for pair in pairs if _result_is_margin(ways[pair])]) or are_margins(plan):
        rest = plan.but(codes={}, by_name=False, turned=False)
        rest.doubts = [doubt for doubt in rest.doubts if doubt[0] != "result-codes"]
        if not agreeing:
            rest.warn("unused-column", f"The column {plan.named(*plan.roles['result'])} was not used.")
        del rest.roles["result"]
        return by_scores(rest, agreeing or pairs)
    clashes = {pair: _clashing_share(ways[pair]) for pair in pairs}
    results = [cell for row in plan.body.sample if (cell := row.at(*plan.roles["result"]))]
    has_scores = 2 * sum(two_scores(cell) is not None for cell in results) >= len(results) > 0
    if all(map(_are_points, pairs)) and (min(clashes.values()) > _MORE_THAN_SLIPS or has_scores):
        return [plan]
    if all("total" in pair.rest for pair in pairs) and min(clashes.values()):  # as over a match's sets
        plan.warn("unused-column", f"{plan.named(*pairs[0][2:])} were not used: losers can have more.")
        return [plan]
    return _by_titles({pair: ways[pair] for pair in pairs if clashes[pair] == min(clashes.values())})


def _are_points(pair: Pair) -> bool:
    return fits(f".*({words.POINTS})", pair.rest)


def _by_titles(ways: dict[Pair, Plan]) -> list[Plan]:
    """A score comes before goals, and a final one before others. Points that seldom agree with goals are no score."""

    def differing_share(one: Pair, two: Pair) -> float:
        found = _winners(ways[one].body, one, two)
        return sum(n for winners, n in found.items() if len(set(winners)) > 1) / max(1, found.total())

    are_unlike = len(ways) == 2 and differing_share(*ways) > _UNRELATED

    def standing(pair: Pair) -> tuple[bool, bool, bool]:
        is_final = re.search(words.STAGE, pair.rest)
        return not re.search(words.SCORE, pair.rest), not is_final, are_unlike and _are_points(pair)

    best = [pair for pair in ways if standing(pair) == min(map(standing, ways))]
    for pair, other in itertools.product(best, sorted(ways.keys() - best)):
        if differing_share(pair, other):
            text = f"{ways[pair].named(*pair[2:])} decide. {ways[pair].named(*other[2:])} would name other winners"
            ways[pair].warn("other-scores", f"{text}: choose with --columns.")
    return [ways[pair] for pair in best]


def _winners(body: Body, *pairs: Pair) -> Counter[tuple[int, ...]]:
    """Of the rows that have all these pairs of scores, who won by each."""
    found = Counter[tuple[int, ...]]()
    for cells, times in body.distinct(*(i for pair in pairs for i in pair[2:])):
        with contextlib.suppress(InputError):
            scores = [points(cell, body.table) for cell in cells]
            found[tuple(map(compared, zip(scores[::2], scores[1::2], strict=True)))] += times
    return found


def _is_chess_score(cell: str) -> bool:
    return not_played(cell) or plain(cell) in ("0", "1", "½", "0.5", "0,5", "+")


def _result_is_margin(plan: Plan) -> bool:
    """Whether it is the difference of the scores on every row, and so no code."""
    if not all(map(not_played, plan.body.texts(*plan.roles["result"]))):
        return False
    table, games = plan.body.table, plan.scored()
    margins = ((points(text, table), a - b) for (a, b), _, text, _ in games if is_number(text))
    is_large = False
    for said, margin in margins:
        if abs(said) != abs(margin):
            return False
        is_large |= not 0 <= said <= 1
    return is_large


def _clashing_share(plan: Plan) -> float:
    agree = Counter[bool]()
    for scores, said, _, times in plan.scored():
        agree[compared(scores) == said] += times * (said is not None and scores[0] != scores[1])
    return agree[False] / max(1, agree.total())


def add_winners_scores(plan: Plan) -> None:
    """Beside a winner and a loser, the scores. Where the loser ever has more, they are something like ratings."""
    pairs = scores_under(plan, words.SIDE_SCORE)
    for pair in sorted(pairs, key=lambda pair: (not re.search(words.SCORE, pair.rest), pair.rest)):
        plan.body.expect([*plan.columns, pair.one, pair.two])
        counts = _winners(plan.body, pair)
        if counts and not counts[SECOND,]:
            plan.roles |= {"score1": [pair.one], "score2": [pair.two]}
            return
        are_ratings = _are_points(pair) and counts[SECOND,] > _MORE_THAN_SLIPS * counts.total()
        if (counts[FIRST,] or counts[DRAW,]) and not are_ratings:
            text = f"{plan.named(*pair[2:])} were not used as scores, since the loser has more on some rows."
            plan.warn("not-scores", f"{text} So level and blank ones count as wins.")
