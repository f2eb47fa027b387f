"""Which columns say who won, by what they hold and how they relate to the sides."""

from __future__ import annotations

import itertools
import re

from certsolve.readers.raw.cells import is_empty, is_whole
from certsolve.readers.raw.notation import sets_won, two_scores
from certsolve.readers.raw.titles import fits
from certsolve.readers.statuses import not_played
from certsolve.readers.tables.guess import hints, relations, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.two_sides.codes import with_result
from certsolve.readers.tables.guess.two_sides.plan import AS_A_TIME, Plan
from certsolve.readers.tables.guess.two_sides.score_columns import scores_under

_NO_RESULT = f"(?!(?:{words.JUDGE})$)({words.VENUE}|{words.BYSTANDER}|.*toss.*)"
"""Titles of columns that may name a side, but not because it won."""


def decided_by_cells(plan: Plan) -> list[Plan]:
    """Scores such as 2-1, a column that names a side, one of known codes, two of numbers, or one of halves."""
    body, weight = plan.body, plan.options.weight
    spare = [i for i in plan.spare if body.column(i).filled and weight not in (body.header.at(i), str(i + 1))]
    scored = _deciding(body, [i for i in spare if _holds_scores(body, i)])
    if scored and len(scored[0]) == 1:
        return [plan.extended(score=columns) for columns in scored]
    names = {name for i in plan.side_columns for name in body.column(i).values}
    texts = [i for i in spare if body.column(i).is_text and len(body.column(i).values) < 2 * len(names) + 9]
    ways = {i: with_result(plan, i) for i in texts[:20] if not fits(_NO_RESULT, body.keys[i])}
    ways = {i: way for i, way in ways.items() if way.decided == 1}
    for i in [i for i in ways if ways[i].terms["by_name"] and _names_one_side(ways[i])]:
        if "in_part" in ways[i].terms:  # such as the town in a club's name
            del ways[i]
        elif body.size > 3:
            text = f"{plan.named(i)} names the same side on every row, as a home ground would."
            ways[i].warn("result-column", f"{text} If it is no winner, leave it out with --ignore.")
    naming = [i for i in ways if ways[i].terms["by_name"]]
    coded = [i for i in ways if 1 < len(codes := body.column(i).values) <= 6 and names.isdisjoint(codes)]
    if scored and not naming:  # sets do not say who retired
        return [plan.extended(score=scored[0])]
    if found := naming or coded:
        return [ways[i] for i in found]
    halves = [i for i in spare if i > max(plan.side_columns) and relations.holds_halves(body, i)]
    paired = _in_two_columns(plan, [i for i in spare if _may_be_a_score(plan, i)])
    return paired or [with_result(plan, i, is_points=True) for i in halves if len(spare) < 3]


def _names_one_side(plan: Plan) -> bool:
    """Whether the result is the same side on every row, as a home ground is, or a winner who is put first."""
    reader = plan.reader()
    said = filter(None, (reader.remark(first, second, cell) for first, second, cell, _, _ in plan.games()))
    return all(one == two for one, two in itertools.pairwise(said))


def _holds_scores(body: Body, column: int) -> bool:
    """And no times of day, dates or seasons."""
    profile = body.column(column)
    if profile.is_numeric:
        return False
    if profile.all(lambda cell: is_empty(cell) or re.fullmatch(AS_A_TIME, cell)):
        return profile.share("time") > 0 and any(cell[3:5] not in ("00", "05") for cell in profile.values)
    if profile.all(lambda cell: is_empty(cell) or re.fullmatch(r"\d\d?/\d\d?", cell)):
        is_dated = any(body.column(i).share("time") > 0.9 for i in body.open)
        return is_dated or any("0" in cell.split("/") for cell in profile.values)
    if profile.all(lambda cell: not_played(cell) or re.fullmatch(r"[0-2]?\d:[0-5]\d|\d{4}-\d+", cell)):
        return profile.all(lambda cell: re.fullmatch(r"\d:1[0-4]", cell))  # a tie-break
    scores = sum(times for cell, times in profile.values.items() if two_scores(cell) or sets_won(cell))
    return scores > 0.8 * profile.filled


def _deciding(body: Body, scored: list[int]) -> list[list[int]]:
    """Of several columns of scores, the one that contains the others, as a final score does. Or all, as sets."""

    def is_within(*cells: str) -> bool:
        early, late = (two_scores(cell) or (0, 0) for cell in cells)
        return early[0] <= late[0] and early[1] <= late[1]

    def is_a_set(cell: str) -> bool:
        scores = two_scores(cell) or (0, 0)
        return scores[0] != scores[1] or not scores[0]

    if final := [[i] for i in scored if all(body.every(is_within, j, i) for j in scored)]:
        return final[:1]
    return [scored] if scored and all(body.every(is_a_set, i) for i in scored) else [[i] for i in scored]


def _may_be_a_score(plan: Plan, column: int) -> bool:
    body, profile = plan.body, plan.body.column(column)
    return (
        profile.share("number") > 0.9
        and not (column < plan.side_columns[0] and profile.is_unique)
        and not hints.is_irrelevant(body.titles[column])
        and not re.search(words.NO_SCORE_TITLE, body.keys[column])
        and profile.resembles not in ("years", "times", "row numbers")
    )


def _in_two_columns(plan: Plan, numeric: list[int]) -> list[Plan]:
    """Those whose titles differ as the sides' titles do, or else the only two, or the two beside the sides."""
    body, named = plan.body, plan.side_columns
    twins = [pair for pair in scores_under(plan, ".*") if {*pair[2:]} <= {*numeric}]
    twins = [pair for pair in twins if not relations.is_constant_for(body, pair.one, named[0])]
    twins = [pair for pair in twins if body.column(pair.one).all(is_whole)] or twins
    if len(twins) > 1 and len({re.sub(r"\d", "", pair.rest) for pair in twins}) == 1:
        if all(body.every(lambda a, b: a != b or a == "0" or is_empty(a), *pair[2:]) for pair in twins):
            return [plan.extended(score1=[pair.one for pair in twins], score2=[pair.two for pair in twins])]
    if 0 < len(twins) < 4:
        return [plan.extended(score1=pair.one, score2=pair.two) for pair in twins]
    if len(numeric) > 2:
        left, right = min(named), max(named)
        places = {(right + 1, right + 2), (left + 1, right + 1), (left + 1, left + 2)}
        recurring = [i for i in numeric if not body.column(i).is_unique]
        beside = list(places.intersection(itertools.combinations(recurring, 2)))
        numeric = list(beside[0]) if len(beside) == 1 and beside[0][1] + 1 not in numeric else numeric
    are_numbered = body.column(named[0]).share("number") == 1
    if len(numeric) != 2 or (are_numbered and relations.pool(body) != (*named,)):
        return []
    score1, score2 = numeric if named[0] <= named[-1] else numeric[::-1]
    return [plan.extended(score1=score1, score2=score2)]
