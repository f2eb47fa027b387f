"""What speaks against reading two or three bare columns as winners, losers and weights."""

from __future__ import annotations

import re
from collections import Counter

from certsolve.readers.options import as_flags
from certsolve.readers.raw.cells import is_number, is_whole
from certsolve.readers.raw.table import MARKS
from certsolve.readers.raw.titles import fits, key
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.two_sides.plan import Plan
from certsolve.util.text import quoted


def warn_of_plain_arcs(plan: Plan) -> None:
    body, (one, two), first = plan.body, plan.side_columns, plan.body.sample[0]
    winners, losers = body.column(one), body.column(two)
    for i in plan.roles.get("weight", ()) if not plan.options.weight else ():
        if like := body.column(i).resembles:
            text = f"Column {i + 1} was read as weights, but looks like {like}."
            plan.warn("odd-weights", f"{text} If so, give --weight unit.")
    for row in (*body.table.comments, *body.table.head):
        if row.line <= body.header.line and row.cells[0].startswith(MARKS):
            _warn_of_comment(plan, row.line, " ".join(row.cells))
    counts, own = winners.values + losers.values, [first.at(one), first.at(two)]
    others_recur = sum(times == 1 for times in counts.values()) - 2 <= len(counts) / 2 or len(counts) > 1000
    is_long = body.size >= (3 if body.table.delimiter == " " and winners.is_text else 6)
    is_list = is_long or (winners.is_unique and body.size > 2 and len(losers.values) > 1)
    if body.size > 2 and all(counts[name] == 1 and not is_number(name) for name in own) and others_recur:
        flags = as_flags({"header": first.line, "columns": f"winner={one + 1},loser={two + 1}"})
        text = f"Line {first.line} was read as a result, though its names appear nowhere else."
        plan.warn("first-line", f"{text} If it is a header, give {flags}")
    elif warn_of_size_line(plan):
        return
    elif all(re.search(r" \d{1,3}$", name) for name in counts) and _stems_recur(list(counts)):
        text = f"Each name ends in a number, as {quoted(own[0])} does. Scores need columns of their own."
        plan.warn("scores-in-names", text)
    elif is_list and not winners.many and winners.values.keys().isdisjoint(losers.values):
        text = "Each row was read as a winner and a loser, but no name both wins and loses."
        plan.warn("no-chain", f"{text} Are these results?")
    elif body.width == 3 and len(winners.values) <= 3 <= body.size and "weight" in plan.roles:
        if body.every(lambda *cells: sorted(cells) in (["1", "2", "3"], ["0", "1", "2"]), 0, 1, 2):
            plan.warn("rankings", "The rows were read as arcs. If each is a ranking, give --format ballots.")


def _stems_recur(names: list[str]) -> bool:
    """As in "Oak 2, Pine 1, Oak 0", and unlike "Player 1, Player 2"."""
    stems = Counter(name.rpartition(" ")[0] for name in names)
    return len(stems) > 2 and 2 * sum(times > 1 for times in stems.values()) > len(stems)


def warn_of_size_line(plan: Plan) -> bool:
    """Such as "5 8" above 8 arcs between 5 vertices."""
    body = plan.body
    line, cells = body.sample[0] if body.sample else (0, [])
    if not all(map(is_whole, cells)) or len(cells) < 2 or body.size < 4:
        return False
    ids = (name for i in (0, 1) for name in body.column(i).values if is_whole(name) and name != cells[-1])
    counts_rows = int(cells[-1]) == body.size - 1 > 4 and cells[0] == cells[-2]
    is_shorter = len(cells) < body.width and body.widths[len(cells)] == 1
    if is_size := is_shorter or (counts_rows and int(cells[0]) == max(map(int, ids), default=0)):
        text = f"Line {line} was read as an arc, but may give the graph's size."
        plan.warn("first-line", f"{text} If so, give --header {line} and --columns.")
    return is_size


def _warn_of_comment(plan: Plan, line: int, text: str) -> None:
    said, width = re.findall(r"\w+", text)[:40] or [""], plan.body.width
    named = sides.names_sides(said)
    is_turned = any(pair.one > pair.two and pair.family in words.DECIDED for pair in named)
    no_weight = width > 2 and (hints.is_irrelevant(said[-1]) or fits(f"{words.SCORE}|result", key(said[-1])))
    is_level = any(pair.family in words.LEVEL for pair in named)
    if re.search(r"(?i)\bundirected\b|^% ?(sym|bip)\b", text):
        plan.warn("comment", f"The comment on line {line} says that the graph is not directed.")
    elif is_turned or (len(said) in (width, width + 1) and (is_level or no_weight)):
        text = f"The comment on line {line} seems to name the columns, which were read as winner and loser"
        plan.warn("comment", f"{text}. If they are not, give --columns.")
