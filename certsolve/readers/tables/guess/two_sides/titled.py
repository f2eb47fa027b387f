"""Two sides on each row, under titles that we know or in columns that the user names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from certsolve.errors import InputError
from certsolve.readers.options import Options, as_flags
from certsolve.readers.raw.cells import is_blank, is_number
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.statuses import not_played
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import hints, relations, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground, refusal
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.two_sides.finishing import add_single_roles, finished
from certsolve.readers.tables.guess.two_sides.plain_arcs import warn_of_size_line
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.readers.tables.guess.two_sides.score_columns import add_winners_scores
from certsolve.readers.tables.guess.two_sides.sides import Sides
from certsolve.readers.tables.guess.two_sides.who_won import ways_to_decide
from certsolve.readers.tables.guess.view import View
from certsolve.readers.tables.read.games import NAME_THEM, side_roles
from certsolve.util.text import quoted


def propose(view: View) -> Iterator[Draft]:
    if view.roles:
        if view.roles.keys().isdisjoint(("name", "voter", "rank")) and view.roles.keys() != {"weight"}:
            yield finished(_as_given(view), Ground.OPTION)
        return
    for body in () if view.wants_voters else view.headed():
        plans, fault = _plans_of(body, view.options)
        yield from (finished(plan, Ground.TITLES) for plan in plans)
        yield from [refusal(body, fault.at(body.header.line))] if fault else []
        if plans or fault:
            return


def _plans_of(body: Body, options: Options) -> tuple[list[Plan], InputError | None]:
    """The plans of the likeliest sides that have a result, or else what is wrong with the likeliest of all."""
    fault, fallback = None, list[Plan]()
    for equals in sides.candidates(body):
        plans = []
        for found in equals:
            third, level = sides.third_player(body, found), _level(body, found, options)
            plans += (ways := _four_players(level) if third is not None else _ways(level, found))
            fault = fault or (None if ways or _is_lettered(level) else _fault(level, third))
        if plans and not any(map(_is_weak, plans)):
            return [plan for plan in plans if _has_own_scores(plan)] or plans, None
        fallback = fallback or plans
    has_own_rows = body.titled("|".join(words.ENTRANTS[-2:]))  # a row for each team
    for column in () if fallback or has_own_rows else body.titled(words.BOUT):
        if signs := relations.both_sides(body, column, is_said=True):
            plan = Plan(body, "pairs", {"sides": [column]}, terms={"split": signs}, options=options)
            fallback = fallback or (ways_to_decide(plan, by_title_only=True) if " " in signs[0] else [])
    return fallback, None if fallback else fault


def _level(body: Body, found: Sides, options: Options) -> Plan:
    roles, terms = {"first": found.one, "second": found.two}, {"partners": len(found.one) > 1}
    return Plan(body, "pairs", roles, terms=terms, family=found.family, options=options)


def _has_own_scores(plan: Plan) -> bool:
    pairs = [pair[2:] for pair in sides.pairs_of(plan.body) if pair.family == plan.family]
    return (*plan.roles.get("score1", ()), *plan.roles.get("score2", ())) in pairs


def _is_weak(plan: Plan) -> bool:
    """Whether other sides would do better: these have no winner in a draw, or a result that does not fit them."""
    if not plan.directed:
        return "result" in plan.roles and not plan.has_scores and not plan.decided

    def is_decided(*names: str) -> bool:
        return not any(is_blank(name) or (len(name) > 2 and hints.is_draw(name)) for name in names)

    level = any(not found.is_directed for equals in sides.candidates(plan.body) for found in equals)
    ends = [side[0] for side in plan.sides]
    return level and plan.family in words.DECIDED and not plan.body.every(is_decided, *ends)


def _is_lettered(plan: Plan) -> bool:
    """Single letters, such as a and b, may as well be a first row of results."""
    return not plan.body.table.keyed and all(len(plan.body.header.at(i)) == 1 for i in plan.side_columns)


def _ways(level: Plan, found: Sides) -> list[Plan]:
    is_lettered, arcs = _is_lettered(level), level.but()
    if not found.is_directed:
        return ways_to_decide(level, by_title_only=is_lettered) or _counted_one_way(level)
    arcs.roles = {"winner": found.one, "loser": found.two}
    if found.family in words.ARROWS:
        ways = ways_to_decide(level, by_title_only=is_lettered)
        if (sure := [plan for plan in ways if not _is_weak(plan)]) or sides.points_given(level.body, found):
            return sure
        if ways and not all(map(hints.is_draw, level.body.texts(*ways[0].roles["result"]) - {""})):
            text = f"The column {arcs.named(*ways[0].roles['result'])} was not used."
            arcs.warn("unused-column", f"{text} If it says who won, give --columns and --results.")
    _add_draws(arcs)
    add_winners_scores(arcs)
    if is_lettered:
        add_single_roles(arcs)
    return [arcs] if len(arcs.roles) > 2 or not is_lettered else []


def _counted_one_way(level: Plan) -> list[Plan]:
    """A lone count of wins is the first side's, where every two sides have one row each way round."""
    body, (one, two) = level.body, level.sides
    counts = [i for i in body.titled(words.SIDE_WINS) if i in level.spare and body.column(i).is_numeric]
    if len(counts) != 1 or len(one) > 1 or not relations.meet_both_ways(body, one + two, once=True):
        return []
    plan = replace(level.but(), roles={"winner": one, "loser": two, "weight": counts})
    text = f"{plan.named(*counts)} was taken to count the wins of {plan.named(*one)} over {plan.named(*two)}."
    plan.warn("result-column", f"{text} If that is wrong, give --columns.")
    return [plan]


def _add_draws(plan: Plan) -> None:
    """Beside a winner and a loser, a result, a level score or a remark may yet say that it was a draw."""
    body = plan.body
    remarks = (i for i in body.titled(words.REMARKS) if i in plan.spare)
    cells = ((i, cell) for i in remarks for cell in body.texts(i) if cell.lower() != "same")
    telling = (i for i, cell in cells if len(cell) > 2 and hints.is_draw(cell))
    if "result" not in plan.roles and (results := plan.titled("result") or list(telling)):
        plan.roles["result"] = results[:1]
    for i in plan.titled("score")[:1]:
        if body.every(lambda cell: not_played(cell) or two_scores(cell), i):
            level = not body.every(lambda cell: len(set(two_scores(cell) or "no")) > 1, i)
            if level or (plan.options.weight == "margin" and "margin" not in body.keys):
                plan.roles["score"] = [i]


def _seats(body: Body, first: int) -> list[int]:
    """The columns whose titles are the first one's, numbered from 1 to 5."""
    keys = dict.fromkeys(body.keys[first].replace("1", str(n), 1) for n in range(1, 6))
    return [body.keys.index(key) for key in keys if key in body.keys]


def _four_players(level: Plan) -> list[Plan]:
    """player1 to player4, with two scores."""
    body, seats = level.body, _seats(level.body, level.side_columns[0])
    scores = sides.beside(body, Sides(level.family, *level.sides), words.SIDE_SCORE)
    has_third = scores and sides.third_player(body, Sides("1", [scores[0].one], [scores[0].two]))
    if len(seats) != 4 or len(scores) != 1 or has_third:
        return []
    plan = level.extended(first=seats[:2], second=seats[2:], score1=scores[0].one, score2=scores[0].two)
    text = f"{quoted(body.title(*seats[:2]))} were taken to play together against {quoted(body.title(*seats[2:]))}."
    plan.warn("partners", f"{text} If they did not, give --columns first=A+B,second=C+D with the scores.")
    return [plan.but(partners=True)]


def _fault(plan: Plan, third: int | None = None) -> InputError:
    one, two = plan.named(plan.sides[0][0]), plan.named(plan.sides[-1][0])
    if third is not None:
        cause = f"{plan.named(third)} holds a third name, so a row is no match between {one} and {two}"
        return InputError(cause, "For doubles, give --columns first=A+B,second=C+D,score1=E,score2=F.")
    if plan.family in words.GIVERS and not plan.options.columns:
        cause = f"{one} seems to give points to {two}, and so does not beat it"
        return InputError(cause, "Give --columns voter=A,name=B,score=C, or winner=A,loser=B,weight=C.")
    return InputError(f"{one} and {two} are the sides, but no column says who won", NAME_THEM)


def _as_given(view: View) -> Plan:
    wanted = dict(view.roles)
    if "winner" in wanted and "loser" not in wanted and not wanted.keys().isdisjoint(("first", "sides")):
        wanted["result"] = wanted.pop("winner")
    plan = Plan(view.likely, "pairs", columns.resolve(view.likely, wanted), options=view.options)
    side_roles(plan.roles)
    _settle_header(plan, view)
    body, ends = plan.body, (plan.sides[0][0], plan.sides[-1][0])
    plan.family = next((pair.family for pair in sides.pairs_of(body) if pair[2:] == ends), "")
    plan.terms["partners"] = len(plan.side_columns) > 2 and _are_partners(plan)
    if "sides" in plan.roles:
        plan.terms["split"] = relations.both_sides(body, ends[0], is_said=True)
    if plan.directed and not plan.has_scores:
        _add_draws(plan)
    elif not plan.says_who_won:
        if len(ways := ways_to_decide(plan)) != 1:
            raise InputError("several columns may say who won", NAME_THEM) if ways else _fault(plan)
        plan = ways[0]
    _mention_what_else_decides(plan)
    return plan


def _settle_header(plan: Plan, view: View) -> None:
    """With columns by number and no sign of a header, a first row whose names never come back may still be one."""
    if plan.body.header.cells:
        return
    plan.body, top = plan.body.as_arcs(max(plan.columns) + 1), view.top
    if plan.directed and not view.options.header:
        warn_of_size_line(plan)
    if top and top.sample and top.width > 2 and not any(map(is_number, top.header.cells)):
        own = {top.header.at(i) for i in plan.side_columns}
        decides = any(top.header.at(i) in (*own, *top.column(i).values) for i in plan.roles.get("result", ()))
        scored = any(two_scores(cell) or hints.is_draw(cell) for cell in top.header.cells if len(cell) > 1)
        if not decides and not scored and top.every(lambda *cells: own.isdisjoint(cells), *plan.side_columns):
            plan.body = top
            text = f"Line {top.header.line} was taken for a header."
            plan.warn("header", f"{text} If it is a result, give --header none.")


def _are_partners(plan: Plan) -> bool:
    """Columns joined on a side are partners if they draw on the same names, and else parts of one name."""
    body, (one, two) = plan.body, plan.sides
    known = (found[1:] for equals in sides.candidates(body) for found in equals)
    if (one, two) in known or _seats(body, one[0]) == [*one, *two]:
        return True
    if any(re.search(words.NAME_PART, body.keys[i]) for i in plan.side_columns):
        return False
    firsts, lasts = ({name for side in (one, two) for name in body.column(side[at]).values} for at in (0, -1))
    if len(firsts & lasts) >= 0.2 * min(len(firsts), len(lasts)):
        return True
    plan.warn("joined-names", f"The cells of {quoted(body.title(*one))} were joined, as parts of one name.")
    return False


def _mention_what_else_decides(plan: Plan) -> None:
    body, found = plan.body, Sides(plan.family, plan.sides[0], plan.sides[-1])
    if not plan.directed or "score1" in plan.roles:
        return
    others = [plan.but()]
    if plan.family in words.ARROWS:
        others = [way for way in ways_to_decide(_level(body, found, plan.options), True) if not _is_weak(way)]
    elif plan.family in words.DECIDED:
        add_winners_scores(others[0])
    for roles in (other.roles for other in others[:1] if other.roles != plan.roles):
        if "winner" not in roles or not body.every(str.__ne__, *roles["score1"], *roles["score2"]):
            flags = as_flags({"columns": columns.roles_option(body, roles)})
            plan.warn("unused-column", f"Other columns say who won. To use them, give {flags}.")
