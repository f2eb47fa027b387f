"""Which columns say who won, by their titles: scores, a result, counts of wins, or a margin."""

from __future__ import annotations

import re

from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.raw.titles import fits
from certsolve.readers.statuses import not_played
from certsolve.readers.tables.guess import words
from certsolve.readers.tables.guess.two_sides import score_columns, sides
from certsolve.readers.tables.guess.two_sides.by_cells import decided_by_cells
from certsolve.readers.tables.guess.two_sides.codes import Title, with_result
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.readers.tables.guess.two_sides.score_columns import are_margins, scores_under
from certsolve.readers.tables.guess.two_sides.sides import Pair, Sides


def ways_to_decide(plan: Plan, by_title_only: bool = False) -> list[Plan]:
    """The plan with its outcome, once for each reading of equal standing. Empty if nothing says who won."""
    body = plan.body
    scores, wins = _paired_columns(plan)
    paired = [column for pair in scores + wins for column in pair[2:]]
    results, cells = [i for i in plan.titled("result") if i not in paired], plan.titled("score")
    others = [column for role in ("status", "extra", "weight") for column in plan.titled(role)[:1]]
    body.expect([*plan.columns, *paired, *results, *cells, *others, *plan.titled("draws")[: len(wins)]])
    if wins:
        return [plan.extended(wins1=pair.one, wins2=pair.two) for pair in wins]
    ways = [with_result(plan, column) for column in results]
    good = [way for least in (1, 0.51) for way in ways if way.decided >= least and not are_margins(way)]
    result = next(iter(good + ways), None)
    blank = [] if result else [i for i in cells if body.every(not_played, i)]
    cells = [i for i in cells if i in blank or not all(map(not_played, body.texts(i)))]
    if scores and not (cells and _are_debris(plan, scores[0], cells[0])):
        return score_columns.by_scores(result or plan, scores)
    if cells:
        return [score_columns.by_score_cell(result or plan, cells[0])]
    if result and (result.decided or not _margin(plan, result.roles["result"])):
        return [result]
    margins = [i for i in plan.spare if fits(words.MARGIN, body.keys[i])]
    return _margin(plan, results + margins) or _under_other_titles(plan, by_title_only)


def _paired_columns(plan: Plan) -> tuple[list[Pair], list[Pair]]:
    """The pairs of columns that may be the scores, or else those that may count the wins."""
    body = plan.body
    if scores := scores_under(plan, words.SIDE_SCORE):
        filled = [pair for pair in scores if len(scores) == 1 or not body.every(not_played, pair.one)]
        return filled or scores[:1], []
    if wins := sides.beside(body, Sides(plan.family, plan.sides[0], plan.sides[-1]), words.SIDE_WINS):
        return [], wins
    if {"wins", "losses"} <= set(body.keys):
        return [], [Pair("self", "wins", body.keys.index("wins"), body.keys.index("losses"))]
    has_result = plan.titled("result") or plan.titled("score")
    return scores_under(plan, "result" if has_result else words.SIDE_RESULT), []


def _are_debris(plan: Plan, pair: Pair, whole: int) -> bool:
    """Whether two columns were cut from a score such as 1-1(5-4), which can be read where they cannot."""
    is_spoilt = any(re.fullmatch(r"\d+ ?\([^)]*", cell) for cell in plan.body.texts(*pair[2:]))
    return is_spoilt and all(not_played(cell) or two_scores(cell) for cell in plan.body.texts(whole))


def _margin(plan: Plan, candidates: list[int]) -> list[Plan]:
    """Numbers of both signs."""
    body = plan.body
    for column in candidates:
        numeric = body.every(lambda cell: not_played(cell) or is_number(cell), column)
        if numeric and not body.every(lambda cell: not (is_number(cell) and cell[0] in "-−"), column):
            way = plan.extended(margin=column)
            if plan.family != "self" and "home" not in body.keys[column]:
                text = f"{plan.named(column)} was taken as the margin of {plan.named(*plan.sides[0])}."
                way.warn("margin", f"{text} If it is not, give --better low.")
            return [way]
    return []


def _under_other_titles(plan: Plan, by_title_only: bool) -> list[Plan]:
    """A flag such as home_win, a title such as "label", or whatever the cells show."""
    keys = plan.body.keys
    likely = (i for i in plan.spare if re.search(words.MAYBE_RESULT, keys[i]) and "toss" not in keys[i])
    titled = {i: way for i in likely if (way := with_result(plan, i)).decided > 0.9}
    naming = [i for i in titled if titled[i].terms["by_name"] and fits(words.MAYBE_RESULT, keys[i])]
    if sure := [titled[i] for i in titled if i in naming or Title(plan, i).flagged]:
        return sure
    final = [titled[i] for i in titled if re.search(words.STAGE, keys[i])]
    ways = final or [*titled.values()] or ([] if by_title_only else decided_by_cells(plan))
    for way in ways:
        said = way.named(*(i for i in way.columns if i not in plan.columns))
        way.warn("result-column", f"The result was taken from {said}. If that is wrong, give --columns.")
    return ways
