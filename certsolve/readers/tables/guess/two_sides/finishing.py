"""From two sides and who won to a whole draft: the roles that single columns play, and what is left unused."""

from __future__ import annotations

from dataclasses import replace

from certsolve.readers.options import Options
from certsolve.readers.raw.cells import is_blank, is_number
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.raw.titles import fits
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.draft import Ground, named
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.two_sides.codes import with_result
from certsolve.readers.tables.guess.two_sides.names import settle_names
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.readers.tables.guess.two_sides.repeats import settle_repeats
from certsolve.readers.tables.read.games import weighed


def add_single_roles(plan: Plan) -> None:
    roles = ["status", "draws" if plan.directed else "extra", "weight"]
    roles = ["draws"] if "wins1" in plan.roles else roles
    for role in (role for role in roles if role not in plan.roles):
        found = plan.titled(role)
        if role == "weight" and not plan.directed:  # a weight class is no weight
            found = [i for i in found if not plan.body.every(lambda cell: not is_number(cell), i)]
        elif role == "weight" and found and plan.body.sample and plan.body.every(_is_word, found[0]):
            plan.warn("unused-column", f"{plan.named(found.pop(0))} holds words, and was not used.")
        plan.roles |= {role: found[:1]} if found else {}


def _is_word(cell: str) -> bool:
    return cell[:1].isalpha() and cell.lower() not in ("nan", "inf", "infinity", "na")


def finished(plan: Plan, ground: Ground) -> Plan:
    add_single_roles(plan)
    body, weight, plan.ground = plan.body, plan.options.weight, ground
    if weight == "margin" and "result" in plan.roles and not plan.has_scores and "margin" not in body.keys:
        if any(map(two_scores, body.texts(*plan.roles["result"]))):
            plan.roles["score"], plan.terms["codes"] = plan.roles.pop("result"), {}
    plan.roles = weighed(plan.roles, weight, body)
    plan.body = body.widened(max(body.width, max(plan.columns) + 1))
    plan.body.expect(plan.columns)
    plan.body.texts(*(i for role, found in plan.roles.items() if role != "weight" for i in found))
    if "result" in plan.roles and "by_name" not in plan.terms:
        plan = with_result(plan, plan.roles["result"][0])
    if plan.has_scores:
        plan.doubts = [doubt for doubt in plan.doubts if doubt[0] != "result-codes"]
    for column in (
        plan.roles.get("score", [])[:1] if plan.options.columns and not plan.options.results else ()
    ):
        if times := replace(plan, options=Options()).kick_offs() - plan.kick_offs():
            text = f"{plan.named(column)} has {named(sorted(times), 5)}, which were read as scores."
            plan.warn("times", f"{text} If any is a time of day, give --results TIME=skip.")
    settle_names(plan)
    settle_repeats(plan)
    _mention_unused_numbers(plan)
    _mention_unused_words(plan)
    return plan.with_blanks()


def _mention_unused_numbers(plan: Plan) -> None:
    """Beside a bare winner and loser, numbers may be weights, or points that one gave the other."""
    body = plan.body
    if not plan.directed or plan.options.weight or not body.header.cells or "score1" in plan.roles:
        return
    paired = {column for pair in sides.pairs_of(body) for column in pair[2:]}  # each side's own figures
    unknown = [i for i in plan.spare if i not in paired and body.keys[i]]
    unknown = [i for i in unknown if not hints.is_irrelevant(body.titles[i])]
    telling = [i for i in unknown if fits(words.LIKE_A_WEIGHT, body.keys[i])]
    telling += [i for i in plan.spare if body.keys[i] in ("rating", "sign") and plan.family in words.ARROWS]
    doubtful = telling or (unknown if len(unknown) <= 2 and "weight" not in plan.roles else [])
    filled = (i for i in dict.fromkeys(doubtful) if any(row.at(i) for row in body.sample))
    if numeric := [i for i in filled if body.every(lambda cell: is_blank(cell) or is_number(cell), i)]:
        signed = not body.every(lambda *cells: not any(cell[:1] == "-" != cell for cell in cells), *numeric)
        first = plan.named(numeric[0])
        advice = f"If {first} holds weights, give --weight {first}."
        advice = "If it says who won, give --columns." if signed else advice
        said = f"The columns {plan.named(*numeric)} were" if numeric[1:] else f"The column {first} was"
        plan.warn("unused-column", f"{said} not used. {advice}")


def _mention_unused_words(plan: Plan) -> None:
    """A further player, or a graph's mark that it has no direction. The sample shows enough for a warning."""
    body, ends = plan.body, plan.side_columns
    names = {row.at(i) for row in body.sample for i in ends} - {""}
    for i in plan.spare:
        rows = [row for row in body.sample if row.at(i)]
        if plan.directed and any(row.at(i).lower() == "undirected" for row in rows):
            text = f"{plan.named(i)} calls edges undirected. Each was read as a win for its source."
            plan.warn("undirected", text)
        others = [row for row in rows if row.at(i) in names and row.at(i) not in map(row.at, ends)]
        is_further = body.keys[i] in (*words.ORDINALS, "runnerup") or len(others) > 0.6 * len(rows)
        if rows and is_further and not fits(words.BYSTANDER, body.keys[i]) and not is_number(rows[0].at(i)):
            plan.warn("third-player", f"The column {plan.named(i)} holds further names, and was not used.")
