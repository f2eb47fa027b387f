"""Ballots with a row for each voter and a name in each cell, the first choice first. Cast vote records are such."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import is_number, is_whole
from certsolve.readers.raw.notation import is_measure, two_scores
from certsolve.readers.raw.titles import fits
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.view import View, stands_over_numbers

_NUMBERED = (
    rf"\b(?:(?:{words.PLACE}) (?:no |number )?(\d{{1,7}})|(\d{{1,7}}) (?:st|nd|rd|th) (?:{words.PLACE})"
    rf"|({'|'.join(words.ORDINALS)}) (?:{words.PLACE}))\b(?: of \d+)?"
)


def propose(view: View) -> Iterator[Draft]:
    exactly = view.insists("choices", exactly=True)
    if view.roles.keys() - {"weight", *["voter"] * exactly} or (view.options.better and not exactly):
        return
    titled = next((body for body in view.headed() if contests(body)), None)
    if view.options.use:
        places = columns.several(body := titled or view.likely, view.options.use)
        if len(places) > 1 and (exactly or _hold_choices(body, places)):
            contest = next((found for found in contests(body) if set(found) == set(places)), places)
            yield _finished(Draft(body, "choices", {"use": contest}, Ground.OPTION), view)
    elif titled:
        yield from (_finished(Draft(titled, "choices", {"use": places}), view) for places in contests(titled))
    elif view.may_guess:
        guessed = _under_unknown_titles(view.top) if view.top else None
        guessed = guessed or (_without_header(view, view.bare) if view.bare else None)
        yield from [_finished(guessed, view)] if guessed else []


def _is_name(cell: str) -> bool:
    return not (hints.is_absent(cell) or is_measure(cell) or "½" in cell)


def _hold_choices(body: Body, places: Sequence[int]) -> bool:
    cells = sum((body.column(i).values for i in places), Counter[str]())
    names = sum(n for cell, n in cells.items() if _is_name(cell) and not hints.place(cell))
    return names > cells.total() / 2 or any(set(places) <= set(found) for found in contests(body))


def _place(title: str) -> tuple[int, str, bool] | None:
    """The place that a title stands for, the contest, and whether it has a word such as "choice"."""
    text = " ".join(titles.split(re.sub(r"\(\d+\)", "", titles.narrowed(title))))
    if found := re.search(_NUMBERED, text):
        place = int(found[1] or found[2]) if not found[3] else words.ORDINALS.index(found[3]) + 1
        return place, text[: found.start()] + text[found.end() :], True
    if found := re.fullmatch(rf"(\d{{1,7}}) ?({words.PLACE})", text):
        return int(found[1]), "", True
    grid = re.fullmatch(r"(.*)\[([^\[\]]+)\]", title)
    alone = None if two_scores(title) else hints.place(grid[2] if grid else title)
    return None if alone is None else (alone, grid[1] if grid else "", False)


def contests(body: Body) -> list[list[int]]:
    """The columns of each run of titles such as "1st choice" and "2nd choice", in the order of the places."""
    runs, chosen = defaultdict[str, list[tuple[int, int, bool]]](list), []
    for i, title in enumerate(body.titles if {"result", "winner"}.isdisjoint(body.keys) else ()):
        if title and len(title) < 1000 and (found := _place(title)):
            runs[found[1]].append((found[0], i, found[2]))
    for contest, run in runs.items():
        places, used, worded = map(list, zip(*sorted(run), strict=True))
        is_numbered = body.titles[used[0]].isdigit()
        cells = [row.at(i) for row in body.sample[:50] for i in used]
        if len(run) < 2 or places not in ([*range(len(run))], [*range(1, len(run) + 1)]):
            continue
        recurs = any(cell in body.title_counts and hints.place(cell) and not cell.isdigit() for cell in cells)
        if recurs or (is_numbered and used != sorted(used)):
            continue  # a ballot of numbered names, or of ranks in words, and no header
        named, ordinal = any(map(_is_name, cells)), not is_numbered and body.keys[used[0]] != "first"
        is_permuted = len({tuple(sorted(map(row.at, used))) for row in body.sample}) == 1 < len(body.sample)
        has_sides = sides.names_sides(body.titles)  # whose ranks these are
        named = named or (ordinal and is_permuted and len(set(cells)) == len(used) and not has_sides)
        is_worded = all(worded) and (named or not (contest or has_sides))
        if is_worded or (named and (len(run) > 2 or ordinal)):
            chosen.append(used)
    return chosen


def _under_unknown_titles(body: Body) -> Draft | None:
    """Three or more columns that draw on one set of names, below words that are none of them."""
    if body.width < 3 or any(map(is_number, body.header.cells)) or body.size < 2:
        return None
    texts = {i: set(body.column(i).values) for i in body.open[:200] if body.column(i).share("text") > 0.9}
    places = max(([j for j in texts if texts[i] & texts[j]] for i in texts), key=len, default=[])
    places = [i for i in texts if any(texts[i] & texts[j] for j in places)]
    if len(places) < 3 or any(body.header.at(i) in texts[j] for i in places for j in places):
        return None
    are_ballots = body.every(lambda *cells: len(set(filter(None, cells))) == sum(map(bool, cells)), *places)
    return Draft(body, "choices", {"use": places}, Ground.RANKINGS) if are_ballots else None


def _without_header(view: View, body: Body) -> Draft | None:
    """Three or more columns that all draw on one set of names, where a row seldom repeats one."""
    width = max(body.widths, default=0)
    used = [i for i in range(width) if i not in body.hidden and body.column(i).values]
    is_headed = view.top and stands_over_numbers(view.top) and not view.insists("choices", exactly=True)
    if len(used) < 2 or is_headed:
        return None
    first, later = body.column(used[0]), {name for i in used[1:] for name in body.column(i).values}
    numeric = all(map(is_number, later)) and first.share("number") == 1
    apart = body.size > 1 and later.isdisjoint(first.values) and not numeric
    counts = apart and first.all(is_whole) and not _count_up(first.values)
    lead = apart and (first.is_unique or counts) and len(used) > 2
    roles = {"use": used[lead:], "weight": used[: lead and counts]}
    draft = Draft(body, "choices", roles, Ground.SHAPE if numeric else Ground.RANKINGS, {"width": width})
    if not view.insists("choices") and not _look_like_ballots(draft, numeric):
        return None
    if lead and not view.roles:
        role = "say how many voters cast each ballot" if counts else "name the voters"
        text = f"The first column was taken to {role}, since it holds no name that is ranked. If not, give --use."
        draft.warn("first-column", text)
    if numeric and view.options.format == "ballots" and _are_permutations(draft):
        text = "Each row was read as a list of names. If it gives each name's rank, add --better low."
        draft.warn("lists-or-ranks", text)
    return draft


def _count_up(values: Counter[str]) -> bool:
    numbers = sorted(map(int, values))
    is_run = numbers[-1] - numbers[0] == len(numbers) - 1
    return values.total() == len(numbers) and (is_run or len(numbers) > 20)


def _ballots(draft: Draft) -> Iterator[list[str]]:
    start, hidden = draft.roles["use"][0], draft.body.hidden
    for row in draft.body.ragged():
        yield [cell for i, cell in enumerate(row.cells) if cell and i >= start and i not in hidden]


def _are_permutations(draft: Draft) -> bool:
    orders = [sorted(map(str, range(start, start + len(draft.roles["use"])))) for start in (0, 1)]
    return all(sorted(ballot) in orders for ballot in _ballots(draft))


def _look_like_ballots(draft: Draft, numeric: bool) -> bool:
    places = [*map(draft.body.column, draft.roles["use"][:20])]
    if len(places) == 2 and not numeric and 4 * draft.body.widths[1] > draft.body.size:
        return _lone_names_recur(draft.body)
    if len(places) < 3 + numeric or draft.body.size < 2:
        return False
    if numeric:
        return _are_permutations(draft)
    has_figures = any(place.share("scores", "time") > 0.5 for place in places)
    if has_figures or any(place.share("text") <= 0.9 for place in places[:3]):
        return False
    if places[1].all(lambda cell: cell in words.BEAT or re.fullmatch(words.VERSUS, f" {cell} ")):
        return False
    long, repeating, kinds, names = 0, 0, set[frozenset[str]](), Counter[str]()
    for ballot in _ballots(draft):
        long += len(ballot) > 2
        repeating += len(ballot) > 2 and len(set(ballot)) < len(ballot)
        kinds.update([frozenset(ballot)] if len(ballot) > 2 and len(kinds) < 2 else [])
        names.update(set(ballot) if len(names) < 100_000 else ())
    early = places[0].values + places[1].values
    seen_before = sum(n for name, n in places[2].values.items() if name in early)
    shared = 2 * seen_before >= long or (len(kinds) == 1 and long > 1)
    return shared and max(names.values()) > 1 and repeating <= long / 2 and not any(map(is_number, names))


def _lone_names_recur(body: Body) -> bool:
    """As in short ballots, and unlike the captions or the lone vertices of a list of arcs."""
    lone = Counter(row.cells[0] for row in body.ragged() if len(row.cells) == 1)
    return lone.total() >= 2 * len(lone) and not lone.keys().isdisjoint(body.column(1).values)


def add_count_and_voter(draft: Draft, view: View) -> None:
    """For any layout with a ballot on each row."""
    body = draft.body
    titled = (i for i in body.titled(words.BALLOT_COUNT) if i not in draft.roles["use"])
    counts = [i for i in titled if not body.every(lambda cell: not is_number(cell), i)]
    draft.roles["weight"] = counts[:1] or draft.roles.get("weight", [])
    draft.roles["voter"] = body.titled(words.JUDGE)[:1] if view.options.voter_weights else []
    draft.roles |= columns.resolve(body, view.roles)
    draft.roles["use"] = [i for i in draft.roles["use"] if i not in draft.roles["weight"]]


def _finished(draft: Draft, view: View) -> Draft:
    add_count_and_voter(draft, view)
    body, places, draft.quiet = draft.body, draft.roles["use"], view.insists("choices")
    if body.header.cells:
        body.expect(draft.columns)
    else:
        draft.terms["width"] = max(*body.widths, body.width)
    cells = body.texts(*places)
    has_marks = any(fits(words.CAST_VOTE, cell.lower()) for cell in cells)
    is_record = has_marks or bool(body.titled(words.CAST_VOTE_TITLES))
    are_numbered = body.table.delimiter != "," and all(re.fullmatch(r"(\d+, ?)*\d*", cell) for cell in cells)
    signs = "|" * is_record + "," * are_numbered
    draft.terms |= {"repeats": is_record, "split": [sign for sign in signs if sign in "".join(cells)]}
    draft.code("use", _mark)
    if not view.options.use:
        _mention_unused(draft)
    return draft


def _mark(cell: str) -> str | None:
    if fits(words.NO_VOTE, cell.lower()):
        return "overvote" if "over" in cell.lower() else "blank"
    return "blank" if cell.lower() in words.NO_CHOICE else None


def _mention_unused(draft: Draft) -> None:
    """Other columns that hold the names, or what may be counts. The sample shows enough for a warning."""
    body = draft.body
    names = {row.at(i) for row in body.sample for i in draft.roles["use"]}
    known = words.VOTER, words.CAST_VOTE_TITLES, words.SURVEY_TITLES, words.PLACES_OF_VOTING
    taken = set(body.titled("|".join(known))).union(*contests(body))
    others = (i for i in draft.spare if i not in taken and body.titles[i])
    for i in (i for i in others if not hints.is_irrelevant(body.titles[i])):
        cells, title = [row.at(i) for row in body.sample if row.at(i)], draft.named(i)
        if cells and names.issuperset(cells) and not is_number(cells[0]):
            draft.warn("unused-column", f"The column {title} holds names too, and was not used: see --use.")
        elif cells and all(map(is_whole, cells)) and not (draft.roles["weight"] or _count_up(Counter(cells))):
            text = f"The column {title} was not used. If it counts ballots, give --columns weight={title}."
            draft.warn("unused-column", text)
