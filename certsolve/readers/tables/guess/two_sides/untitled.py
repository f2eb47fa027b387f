"""Two sides on each row, with no header or under words that we do not know: told by how the columns relate."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from certsolve.readers.raw.cells import is_number
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.raw.titles import key
from certsolve.readers.tables.guess import relations, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.two_sides.by_cells import decided_by_cells
from certsolve.readers.tables.guess.two_sides.codes import with_result
from certsolve.readers.tables.guess.two_sides.finishing import finished
from certsolve.readers.tables.guess.two_sides.plain_arcs import warn_of_plain_arcs
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.readers.tables.guess.two_sides.who_won import ways_to_decide
from certsolve.readers.tables.guess.view import View, stands_over_numbers
from certsolve.readers.tables.read.games import named_side


def propose(view: View) -> Iterator[Draft]:
    if view.roles or view.wants_voters or not view.may_guess or (body := _body(view)).usual_width < 2:
        return
    body = body if body.header.cells else body.as_arcs()
    for plan in _plans(Plan(body, "pairs", options=view.options)):
        if plan.directed and not body.header.cells:
            spare = map(body.column, plan.spare)
            plan.quiet = not any(column.is_text or column.resembles == "times" for column in spare)
            plan.quiet &= 0 in plan.columns or body.column(0).is_unique
            if not view.insists("pairs"):
                warn_of_plain_arcs(plan)
        elif "weight" in plan.roles and not view.options.weight:
            text = f"The numbers in {plan.named(*plan.roles['weight'])} were taken for weights."
            plan.warn("odd-weights", f"{text} If they are none, give --weight unit.")
        elif "result" in plan.roles and not body.header.cells and not plan.terms["by_name"]:
            text = f"{plan.named(*plan.roles['result'])} was taken for the result. If it holds weights,"
            plan.warn("result-column", f"{text} give --columns winner=A,loser=B,weight=C.")
        yield finished(plan, Ground.SHAPE)


def _body(view: View) -> Body:
    """Below the first row, if that stands apart as words above numbers or above names that recur."""
    top, bare = view.top, view.bare
    if not (top and bare):
        return top or bare or view.likely
    if not top.sample or any(is_number(cell) or two_scores(cell) for cell in top.header.cells):
        return bare
    has_arrow = top.header.at(1) in words.BEAT and top.sample[0].at(1) in words.BEAT
    if has_arrow or (top.header.line != bare.sample[0].line and not relations.pool(top)):
        return bare
    ends = relations.pool(top) or top.open[:2]
    own = {top.header.at(i) for i in ends}
    signs = [sign for i in top.open[:2] for sign in relations.both_sides(top, i) if sign not in top.titles[i]]
    apart = len(ends) == 2 and (top.width > 2 or signs or stands_over_numbers(top))
    if not apart or not top.every(lambda *cells: own.isdisjoint(cells), *ends):
        return bare
    return bare if any(cell in own for i, cell in enumerate(top.header.cells) if i not in ends) else top


def _plans(plan: Plan) -> list[Plan]:
    body, is_headed = plan.body, bool(plan.body.header.cells)
    used = [i for i in body.open if body.column(i).values]
    if len(used) > 2 and not is_headed and body.every(lambda cell: cell in (*words.BEAT, ""), used[1]):
        return [_as_arcs(plan, used[0], used[2], used[3:])]
    shared = relations.pool(body) if body.size > 2 or is_headed else None
    if (ways := [] if shared else _without_a_pool(plan, used)) or len(used) < 2:
        return ways
    undated = [i for i in used if body.column(i).share("time") < 1]
    one, two = shared or (undated if len(undated) > 1 else used)[:2]
    if not shared and not _could_be_sides(body, one, two, len(used)):
        return []
    level = plan.extended(first=one, second=two)
    level.family = next((p.family for p in sides.pairs_of(body, (one, two)) if p[2:] == (one, two)), "")
    if ways := ways_to_decide(level) if is_headed else decided_by_cells(level):
        return ways
    before = [i for i in used if i < one and (body.column(i).is_unique or body.column(i).share("time") == 1)]
    aside = body.titled(f"{words.JUDGE}|{words.DATE}") if shared else []
    aside += [0] if shared and not is_headed and (one, two) == (1, 2) == (*used[1:],) else []  # a topic
    rest = [i for i in used if i not in (one, two, *before, *aside)]
    if len(rest) == 2 and len(untimed := [i for i in rest if body.column(i).resembles != "times"]) == 1:
        return [_as_arcs(plan, one, two, untimed)]
    if (len(rest) > 1 and body.usual_width > len(before) + 3) or any(i < two for i in rest):
        return []
    is_worded = rest and body.column(rest[0]).is_text and 2 * body.column(rest[0]).filled > body.size
    return [] if is_worded else [_as_arcs(plan, one, two, rest)]


def _without_a_pool(plan: Plan, used: list[int]) -> list[Plan]:
    """Both sides in one cell, or two that share few names: titled alike, named by a third, or before scores."""
    texts = [i for i in used if plan.body.column(i).is_text][:12]
    for i in texts:
        if signs := relations.both_sides(plan.body, i):
            if ways := ways_to_decide(plan.extended(sides=i).but(split=signs)):
                return ways
    for family, _, one, two in (pair for pair in sides.pairs_of(plan.body) if {*pair[2:]} <= {*texts}):
        level = replace(plan.extended(first=one, second=two), family=family)
        if family in words.LEVEL and (
            ways := [way for way in ways_to_decide(level, True) if way.decided > 0.9]
        ):
            return ways
    for one, two in itertools.pairwise(texts) if len(texts) > 2 and plan.body.size > 3 else ():
        for i in (i for i in texts if i not in (one, two)):
            if plan.body.every(lambda a, b, c: a != b and named_side(c, a, b), one, two, i):
                return [with_result(plan.extended(first=one, second=two), i)]
        if not plan.body.header.cells and relations.precede_scores(plan.body, one, two):
            return [plan.extended(first=one, second=two, score1=two + 1, score2=two + 2)]
    return []


def _as_arcs(plan: Plan, winner: int, loser: int, rest: list[int]) -> Plan:
    return plan.extended(winner=winner, loser=loser, **({"weight": rest[0]} if rest else {}))


def _could_be_sides(body: Body, one: int, two: int, width: int) -> bool:
    """Without names in common, only the first two columns of a narrow table, and only if they are of one kind."""
    first, second, is_headed = body.column(one), body.column(two), bool(body.header.cells)
    are_figures = any(column.share("time", "scores", "measure") > 0.5 for column in (first, second))
    if min(width, body.usual_width) > 4 or are_figures:
        return False
    if not is_headed and {"winner", "loser"} & set(map(key, body.sample[0].cells)):
        return False
    numeric = first.share("number") == 1, second.share("number") == 1
    are_shared = not first.values.keys().isdisjoint(second.values)
    if is_headed and width > 3 and body.size > 2 and first.is_unique and not (second.is_unique or are_shared):
        return False  # names beside something about them
    if is_headed:
        return numeric[0] == numeric[1] and (body.size < 8 or (numeric[0] and are_shared))
    return numeric[0] == numeric[1] or are_shared or body.size < 3
