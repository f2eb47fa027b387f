"""Ballots with a row for each voter and a name in each cell, the first choice first. Cast vote records are such."""

from __future__ import annotations

import functools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from certsolve.readers.ballot_box import BallotBox, vertices_in
from certsolve.readers.builder import Builder
from certsolve.readers.proposal import Assumption, Evidence, Proposal
from certsolve.readers.raw.cells import is_number, is_whole
from certsolve.readers.raw.table import Table
from certsolve.readers.tables import words
from certsolve.readers.tables.common import columns, measures, outcomes, titles
from certsolve.readers.tables.common.body import Body, as_name
from certsolve.readers.tables.common.titles import is_irrelevant
from certsolve.readers.tables.common.view import View, stands_over_numbers
from certsolve.readers.tables.common.voters import RowVoters
from certsolve.readers.tables.two_sides import sides
from certsolve.util.text import counted, quoted

_NUMBERED = (
    rf"\b(?:(?:{words.PLACE}) (?:no |number )?(\d{{1,7}})|(\d{{1,7}}) (?:st|nd|rd|th) (?:{words.PLACE})"
    rf"|({'|'.join(words.ORDINALS)}) (?:{words.PLACE}))\b(?: of \d+)?"
)


class Choices(NamedTuple):
    body: Body
    places: list[int]
    """The columns from the first choice down."""
    weight: int | None = None


def propose(view: View) -> Iterator[Proposal]:
    if view.roles.keys() - {"weight"} or (view.options.better and not view.insists("choices", exactly=True)):
        return
    if view.options.use:
        body = _below_header(view)
        places = columns.several(body, view.options.use)
        if len(places) > 1 and (view.insists("choices", exactly=True) or _hold_choices(body, places)):
            contest = next((found for found in contests(body) if set(found) == set(places)), places)
            yield _proposal(view, Choices(body, contest), Evidence.OPTION)
        return
    for body in view.headed():
        if found := contests(body):
            yield from (_proposal(view, Choices(body, places), Evidence.HEADERS) for places in found)
            return
    if view.may_guess and view.top and (guessed := _under_unknown_titles(view.top)):
        yield _proposal(view, guessed, Evidence.SHAPE)._replace(quiet=view.insists("choices"), precedence=1)
    elif view.may_guess and view.bare:
        yield from _without_header(view, view.bare)


def _below_header(view: View) -> Body:
    return next((body for body in view.headed() if contests(body)), None) or view.likely


def _hold_choices(body: Body, places: Sequence[int]) -> bool:
    if any(set(places) <= set(found) for found in contests(body)):
        return True
    cells = Counter[str]()
    for i in places:
        cells.update(body.column(i).values)
    names = sum(
        n
        for cell, n in cells.items()
        if not (measures.is_absent(cell) or measures.is_measure(cell) or measures.place(cell))
    )
    return names > cells.total() / 2


def _place(title: str) -> tuple[int, str, bool] | None:
    """The place that a title stands for, the contest, and whether it has a word such as "choice"."""
    text = " ".join(titles.split(re.sub(r"\(\d+\)", "", titles.narrowed(title))))
    if found := re.search(_NUMBERED, text):
        place = int(found[1] or found[2]) if not found[3] else words.ORDINALS.index(found[3]) + 1
        return place, text[: found.start()] + text[found.end() :], True
    if found := re.fullmatch(rf"(\d{{1,7}}) ?({words.PLACE})", text):
        return int(found[1]), "", True
    grid = re.fullmatch(r"(.*)\[([^\[\]]+)\]", title)
    alone = None if outcomes.two_scores(title) else measures.place(grid[2] if grid else title)
    return None if alone is None else (alone, grid[1] if grid else "", False)


def contests(body: Body) -> list[list[int]]:
    """The columns of each run of titles such as "1st choice" and "2nd choice", in the order of the places."""
    if "result" in body.keys or "winner" in body.keys:
        return []
    runs = defaultdict[str, list[tuple[int, int, bool]]](list)
    for i, title in enumerate(body.titles):
        if title and len(title) < 1000 and (found := _place(title)):
            runs[found[1]].append((found[0], i, found[2]))
    chosen = []
    for contest, run in runs.items():
        places, columns_, worded = zip(*sorted(run), strict=True)
        if len(run) < 2 or places[0] > 1 or list(places) != list(range(places[0], places[0] + len(run))):
            continue
        if body.titles[columns_[0]].isdigit() and list(columns_) != sorted(columns_):
            continue  # a ballot of numbered names
        cells = [row.at(i) for row in body.sample[:50] for i in columns_]
        if any(cell in body.title_counts and measures.place(cell) and not cell.isdigit() for cell in cells):
            continue  # a row of ranks in words, and no header
        named = not all(
            measures.is_absent(cell) or measures.is_measure(cell) or "½" in cell for cell in cells
        )
        ordinal = not body.titles[columns_[0]].isdigit() and body.keys[columns_[0]] != "first"
        if (all(worded) and (named or not (contest or sides.names_sides(body.titles)))) or (
            named and (len(run) > 2 or ordinal)
        ):
            chosen.append(list(columns_))
    return chosen


def _under_unknown_titles(body: Body) -> Choices | None:
    """Three or more columns that draw on one set of names, below words that are none of them."""
    if body.width < 3 or any(map(is_number, body.header.cells)) or body.size < 2:
        return None
    texts = {i: set(body.column(i).values) for i in body.open[:200] if body.column(i).share("text") > 0.9}
    places = [i for i in texts if any(texts[i] & texts[j] for j in texts if j != i)]
    if len(places) < 3 or any(body.header.at(i) in texts[j] for i in places for j in places):
        return None
    rows = Counter[bool]()
    for cells, times in body.distinct(*places):
        rows[len(set(filter(None, cells))) == sum(map(bool, cells))] += times
    return Choices(body, places) if not rows[False] else None


def _without_header(view: View, body: Body) -> Iterator[Proposal]:
    """Three or more columns that all draw on one set of names, where a row seldom repeats one."""
    insisted, used = (
        view.insists("choices"),
        [i for i in range(max(body.widths, default=0)) if i not in body.hidden and body.column(i).values],
    )
    if len(used) < 2 or (
        view.top and stands_over_numbers(view.top) and not view.insists("choices", exactly=True)
    ):
        return
    first, later = body.column(used[0]), {name for i in used[1:] for name in body.column(i).values}
    numeric = all(map(is_number, later)) and first.share("number") == 1
    apart = body.size > 1 and bool(later) and later.isdisjoint(first.values) and not numeric
    counts = apart and first.all(is_whole) and not _count_up(first.values)
    lead = apart and (first.is_unique or counts) and len(used) > 2
    found = Choices(body, used[lead:], used[0] if lead and counts else None)
    if not insisted and not _look_like_ballots(found, numeric):
        return
    assumptions = []
    if lead and not view.roles:
        role = "say how many voters cast each ballot" if counts else "name the voters"
        text = f"The first column was taken to {role}, since it holds no name that is ranked. If not, give --use."
        assumptions.append(Assumption("first-column", text))
    if numeric and view.options.format == "ballots" and _are_permutations(found):
        text = "Each row was read as a list of names. If it gives each name's rank, add --better low."
        assumptions.append(Assumption("lists-or-ranks", text))
    yield _proposal(view, found, Evidence.SHAPE)._replace(
        assumptions=assumptions, quiet=insisted, precedence=int(not numeric)
    )


def _count_up(values: Counter[str]) -> bool:
    numbers = sorted(map(int, values))
    return values.total() == len(numbers) and (
        numbers[-1] - numbers[0] == len(numbers) - 1 or len(numbers) > 20
    )


def _ballots(found: Choices) -> Iterator[list[str]]:
    start, hidden = found.places[0], found.body.hidden
    for row in found.body.table.rows(found.body.header.line):
        yield [cell for i, cell in enumerate(row.cells) if cell and i >= start and i not in hidden]


def _are_permutations(found: Choices) -> bool:
    size = len(found.places)
    orders = [sorted(map(str, range(start, start + size))) for start in (0, 1)]
    return all(sorted(ballot) in orders for ballot in _ballots(found))


def _look_like_ballots(found: Choices, numeric: bool) -> bool:
    body, places = found.body, found.places
    if len(places) < 3 or body.size < 2:
        return False
    if numeric:
        return len(places) > 3 and _are_permutations(found)
    if not all(body.column(i).share("text") > 0.9 for i in places[:3]) or body.column(places[1]).all(
        words.BEAT.__contains__
    ):
        return False
    if any(body.column(i).share("scores", "time") > 0.5 for i in places[:20]) or body.column(places[1]).all(
        lambda cell: re.fullmatch(words.VERSUS, f" {cell} ")
    ):
        return False
    early = body.column(places[0]).values + body.column(places[1]).values
    third = body.column(places[2]).values
    long = repeating = 0
    kinds, names = set[frozenset[str]](), Counter[str]()
    for ballot in _ballots(found):
        long += len(ballot) > 2
        repeating += len(ballot) > 2 and len(set(ballot)) < len(ballot)
        kinds.update([frozenset(ballot)] if len(ballot) > 2 and len(kinds) < 2 else [])
        names.update(set(ballot) if len(names) < 100_000 else ())
    shared = 2 * sum(n for name, n in third.items() if name in early) >= long or (
        len(kinds) == 1 and long > 1
    )
    return shared and max(names.values()) > 1 and repeating <= long / 2 and not any(map(is_number, names))


def _proposal(view: View, found: Choices, evidence: Evidence) -> Proposal:
    body = found.body
    counts = (i for i in body.open if is_count(body, i) and i not in found.places)
    count = columns.one(body, view.roles["weight"]) if view.roles else next(counts, found.weight)
    found = Choices(body, [i for i in found.places if i != count], count)
    explicit = {"format": "choices", **view.placing(body), "use": columns.list_option(body, found.places)}
    explicit |= {} if count is None else {"columns": columns.roles_option(body, {"weight": [count]})}
    read = functools.partial(_read, found)
    doubts = [] if view.options.use else list(_unused(found))
    return Proposal(evidence, explicit, read, doubts, read_part=read if body.header.cells else None)


def is_count(body: Body, column: int) -> bool:
    return titles.fits(words.BALLOT_COUNT, body.keys[column]) and not body.every(
        lambda c: not is_number(c), column
    )


def _unused(found: Choices) -> Iterator[Assumption]:
    """Other columns that hold the names, or what may be counts. The sample shows enough for a warning."""
    body = found.body
    names = {row.at(i) for row in body.sample for i in found.places}
    taken = {found.weight, *found.places, *(i for contest in contests(body) for i in contest)}
    known = f"{words.VOTER}|{words.CAST_VOTE_TITLES}|{words.SURVEY_TITLES}|{words.PLACES_OF_VOTING}"
    for i in (
        i
        for i in body.open
        if i not in taken
        and body.titles[i]
        and not titles.fits(known, body.keys[i])
        and not is_irrelevant(body.titles[i])
    ):
        cells, title = [row.at(i) for row in body.sample if row.at(i)], quoted(body.title(i))
        if cells and names.issuperset(cells) and not is_number(cells[0]):
            yield Assumption(
                "unused-column", f"The column {title} holds names too, and was not used: see --use."
            )
        elif cells and found.weight is None and all(map(is_whole, cells)) and not _count_up(Counter(cells)):
            text = f"The column {title} was not used. If it counts ballots, give --columns weight={title}."
            yield Assumption("unused-column", text)


def _is_cast_vote_record(found: Choices) -> bool:
    body = found.body
    if any(titles.fits(words.CAST_VOTE_TITLES, key) for key in body.keys):
        return True
    marks = f"{words.CAST_VOTE_MARKS}|{words.WRITE_IN}"
    return any(titles.fits(marks, cell.lower()) for i in found.places for cell in body.column(i).values)


def _read(found: Choices, builder: Builder, part: Table | None = None) -> None:
    body, places, reading = found.body.on(part), found.places, builder.reading
    label = next((i for i, key in enumerate(body.keys) if titles.fits(words.JUDGE, key)), None)
    voters = (
        RowVoters(builder, None, False, found.body, [label])
        if label is not None and builder.options.voter_weights
        else None
    )
    builder.heed("use")
    reading.layout = "ballots, a row for each voter"
    reading.columns = (
        {"choices": f"{body.title(places[0])} to {body.title(places[-1])}"} if body.header.cells else {}
    )
    reading.columns |= {} if found.weight is None else {"weight": body.title(found.weight)}
    builder.name_columns = places
    box, marks = BallotBox(builder), Counter[str]()
    is_record = functools.cache(lambda: _is_cast_vote_record(found))
    is_overvote = functools.lru_cache(2**14)(lambda cell: cell.lower().replace(" ", "") == "overvote")

    @functools.lru_cache(maxsize=2**14)
    def names_in(cell: str) -> list[str]:
        if cell.lower() in words.NO_CHOICE or titles.fits(words.CAST_VOTE_MARKS, cell.lower()):
            return []
        is_numbered = body.table.delimiter != "," and re.fullmatch(r"\d+(, ?\d+)+", cell)
        tie = "," if is_numbered else "[=|]" if "|" in cell and is_record() else "="
        return [as_name(name.strip()) for name in re.split(tie, cell)]

    def cast(cells: list[str], times: int) -> None:
        weight = voters.terms([cells.pop()])[1] if voters else 1
        count = times * (1 if found.weight is None else body.table.number(cells.pop(), "count"))
        order = builder.order(list(filter(None, map(names_in, cells))))
        is_repeating = len(set(vertices_in(order))) < len(order)
        (box.cast_best_places if is_repeating and is_record() else box.cast)(order, count * weight)
        marks["overvote"] += int(count) * any(map(is_overvote, cells))

    picked = [*places, *([] if found.weight is None else [found.weight])]
    picked += [label] if voters and label is not None else []
    if body.header.cells:
        body.read(builder, body.alike(picked), cast)
    else:  # whose rows may differ in length by any amount
        order = {column: at for at, column in enumerate(places)}
        for row in body.table.rows(body.header.line):
            cells = [
                row.cells[i] for i in sorted(order.keys() & range(len(row.cells)), key=order.__getitem__)
            ]
            with builder.row(row.line):
                cast(cells + [row.at(i) for i in picked[len(places) :]], 1)
        body.account(builder)
    if marks["overvote"]:
        reading.notes.append(f"an overvote was passed over on {counted(marks['overvote'], 'ballot')}")
    if voters:
        voters.close()
    box.close()
