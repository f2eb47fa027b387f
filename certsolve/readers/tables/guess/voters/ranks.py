"""Ballots with a column for each name and a row for each voter or data set. The cells are ranks or scores."""

from __future__ import annotations

import functools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import is_number, is_whole
from certsolve.readers.raw.notation import is_measure
from certsolve.readers.raw.titles import fits, phrase
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import figures, forms, hints, relations, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground, blank_or_place
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.view import View
from certsolve.readers.tables.guess.voters import choices

_TRIED_WITHOUT = 30
"""Up to this many columns, each is tried as the one that keeps the rows from being rankings."""
_SHARE = re.compile(r"[01](\.|$)")
_NO_NAME = f"{words.VOTER}|{words.SURVEY_TITLES}|{words.DATA_SET}|{words.COUNT}"


def propose(view: View) -> Iterator[Draft]:
    if view.roles.keys() - {"weight", "voter"} or not (body := _body(view)) or not _may_be_ours(view, body):
        return
    insisted, entrants = view.insists("ranks"), _entrants(body)
    for names in _contests(body, view):
        draft = _draft(body, names, view)
        firsts = _share_with_a_first(draft.body, names)
        # A column called Name may hold the voters of a form, or the entrants of a score table.
        is_signed = firsts == 1 and len(names) > 2 and [body.keys[i] for i in entrants] == ["name"]
        ground = None if entrants else _ground(view, draft, firsts)
        ground = Ground.RANKS_BESIDE_A_NAME if is_signed else ground
        if ground or insisted:
            draft.ground = ground or (Ground.RANKINGS if body.header.cells else Ground.SHAPE)
            draft.code("use", blank_or_place)
            yield from _directions(draft, view, firsts)


def _body(view: View) -> Body | None:
    """A first row of numbers is a ballot, unless it counts the names from 1. Three columns are rather arcs."""
    top, bare, insisted = view.top, view.bare, view.insists("ranks")
    if not (top and bare):
        is_numeric = bare and bare.width > 3 and all(map(is_number, bare.sample[0].cells))
        return top or (bare if is_numeric or view.options.header else None)
    if not all(numbers := [is_number(cell) for cell in top.header.cells]):
        return top if insisted or _has_voters(top) or not any(numbers) else None
    if view.options.format == "ballots" and not view.options.better:
        return None
    is_counting = top.header.cells == [str(i + 1) for i in range(top.width)]
    return top if insisted and is_counting else bare if insisted or bare.width > 3 else None


def _has_voters(body: Body) -> bool:
    return bool(body.labels or body.titled(words.VOTER))


def _has_data_sets(body: Body) -> bool:
    return any(i < 2 for i in body.titled(words.DATA_SET)) or forms.is_labelled(body)


def _may_be_ours(view: View, body: Body) -> bool:
    """By the header alone."""
    is_hinted = _has_voters(body) or _has_data_sets(body) or forms.has_grid(body) or "name" in body.keys
    is_open = view.insists("ranks") or ((is_hinted or view.may_guess) and not sides.are_named(body))
    return view.insists("ranks", exactly=True) or (is_open and not choices.contests(body))


def _entrants(body: Body) -> list[int]:
    """Columns that hold what is ranked, which would make this a table of another kind."""
    own = body.titled(words.ABOUT_A_VOTER) if body.titled(words.JUDGE) else []
    titled = [i for i in body.entrants if i not in own]
    return [i for i in titled[forms.is_labelled(body) :] if body.column(i).is_text]


def _holds_numbers(body: Body, column: int) -> bool:
    """Or nothing at all: nobody may have ranked that name."""
    profile = body.column(column)
    places = (n for cell, n in profile.values.items() if hints.place(cell))
    return profile.is_numeric or not profile.filled or (not profile.many and 2 * sum(places) > profile.filled)


def _contests(body: Body, view: View) -> list[list[int]]:
    """The columns of the names. A form may hold several questions."""
    if view.options.use:
        names = columns.several(body, view.options.use)
        fit = view.insists("ranks", exactly=True) or all(_holds_numbers(body, i) for i in names)
        return [names] if len(names) > 1 and fit else []
    taken, keyed = {columns.one(body, column) for column in view.roles.values()}, body.titled(_NO_NAME)
    titled = (i for i in body.open if body.titles[i] not in ("", "#") or body.labels or not body.header.cells)
    numeric = [i for i in titled if i not in taken and _holds_numbers(body, i)]
    plain, questions = [i for i in numeric if i not in keyed], defaultdict[str, list[int]](list)
    # Somebody may be called Date or Count.
    are_names = plain != numeric and body.size > 1 and _are_permutations(body, numeric)
    for i in numeric if are_names and not _are_permutations(body, plain) else plain:
        questions[forms.question_of(body, i)].append(i)
    found = [_without_strangers(body, names) for question, names in questions.items() if question]
    found = [names for names in found if len(names) > 1] or [_without_strangers(body, questions[""])]
    found = [names for names in found if len(names) > 1 and any(body.column(i).filled for i in names)]
    few = found[0] if len(found) == 1 and len(found[0]) < 5 and not view.insists("ranks") else []
    if few and (pair := relations.pool(body)) and {*pair} <= {*few} and not _share_with_a_first(body, few):
        if not any(body.column(i).is_unique for i in body.titled(words.VOTER)):
            return []  # two sides with numbers for names
    return [names for names in found if len(found) > 1 and _are_strict(body, names)] or found


def _are_permutations(body: Body, names: list[int]) -> bool:
    places = set(range(1, len(names) + 1))
    return bool(names) and body.every(lambda *cells: set(map(hints.place, cells)) == places, *names)


def _without_strangers(body: Body, names: list[int]) -> list[int]:
    """Without columns of other numbers, such as a counter, an age, a district or a data set's size."""

    def is_aside(title: str) -> bool:
        """Somebody may be called Ward or Total, so the cells have the last word."""
        is_average = fits(words.AVERAGE, phrase(title))
        return is_average or hints.is_irrelevant(title) or fits(words.PLACES_OF_VOTING, titles.key(title))

    if len(names) < 3 or not body.header.cells or _are_permutations(body, names):
        return names
    if not (_share_with_a_first(body, names) == 1 and _are_strict(body, names)):
        derived = figures.derived(body, names)
        likely = [i for i in names if not is_aside(body.titles[i]) and i not in derived]
        names = likely if len(likely) > 1 else names
    if _share_with_a_first(body, names) == 1 and _are_strict(body, names):
        return names
    if 3 < len(names) <= _TRIED_WITHOUT and len(body.sample) > 1:
        shorter = ([j for j in names if j != i] for i in names)
        if len(rests := [rest for rest in shorter if _are_permutations(body, rest)]) == 1:
            return rests[0]
    large = {i: body.column(i).most(lambda cell: (_as_rank(cell) or 0) > len(names)) for i in names}
    small = [i for i in names if not large[i] and not body.column(i).many]
    if len(small) > 2 * (len(names) - len(small)) > 0 and _share_with_a_first(body, small) == 1:
        return small
    wholes = [i for i in names if body.column(i).all(is_whole)]
    shares = [i for i in names if i not in wholes and body.column(i).all(_SHARE.match)]
    counts = [i for i in wholes if max(map(int, body.column(i).values)) > 1]
    sizes = [i for i in counts if len(shares) > 1 or (large[i] and fits(words.DATA_SET_SIZE, body.keys[i]))]
    return [i for i in names if i not in sizes]


def _are_strict(body: Body, names: Sequence[int]) -> bool:
    """Whether most rows give no number twice, which tells a ranking from ratings on a scale."""
    strict = Counter[bool]()
    for cells, times in body.distinct(*names):
        if len(given := [hints.place(cell) or cell for cell in cells if cell]) > 1:
            strict[len(set(given)) == len(given)] += times
    return strict[True] > 4 * strict[False]


@functools.lru_cache(maxsize=2**12)
def _as_rank(cell: str) -> float | None:
    """Infinite for a number that is no rank."""
    if re.fullmatch(r"[1-9]\d{0,5}[.,]50*", cell):
        return float(cell.replace(",", "."))
    return place if (place := hints.place(cell)) is not None else float("inf") if is_measure(cell) else None


def _rows_of_ranks(body: Body, names: Sequence[int]) -> Iterator[tuple[list[float], int]]:
    for cells, times in body.distinct(*names):
        if ranks := [rank for rank in map(_as_rank, cells) if rank is not None]:
            yield ranks, times


def _share_with_a_first(body: Body, names: Sequence[int]) -> float:
    """The share of rows that have a first place, or 0 if any number is no rank."""
    rows = Counter[bool]()
    for ranks, times in _rows_of_ranks(body, names):
        if max(ranks) > len(names):
            return 0
        rows[min(filter(None, ranks), default=0) < 2] += times * any(ranks)
    only_flags = all(cell in ("0", "1", "0.0", "1.0") for i in names for cell in body.column(i).values)
    return 0 if only_flags and _zeros(body, names) else rows[True] / max(1, rows.total())


def _zeros(body: Body, names: Sequence[int]) -> str:
    """What a 0 among ranks is: "first" if every row has one, "skip" if some have none or several, else nothing."""
    counts = {min(2, ranks.count(0)) for ranks, _ in _rows_of_ranks(body, names)}
    return "" if counts <= {0} else "first" if counts == {1} else "skip"


def _draft(body: Body, names: list[int], view: View) -> Draft:
    rest = [i for i in body.open if i not in names]
    counts = [i for i in rest if fits(words.COUNT, body.keys[i]) or (body.titles[i] == "#" and i > names[0])]
    labels = [i for i in body.titled(f"{words.JUDGE}|{words.DATA_SET}") if i in rest]
    labels += [i for i in rest if i not in counts and body.column(i).is_text]
    roles = {"use": names, "voter": labels[:1], "weight": counts[:1]} | columns.resolve(body, view.roles)
    cells = (cell for i in roles["voter"] for cell in body.column(i).values if len(cell) < 40)
    summaries = [cell for cell in cells if fits(words.SUMMARY, phrase(cell))]
    if any(phrase(cell) not in words.SUMMARY_OR_NAME for cell in summaries):  # Max alone is a voter's name
        body = body.without({((roles["voter"][0], cell),): "of totals or averages" for cell in summaries})
    draft, spelt = Draft(body, "ranks", roles, quiet=view.insists("ranks")), forms.names_in(body, names)
    taken = {columns.one(body, condition.column) for condition in view.conditions}
    question = forms.question_of(body, names[0])
    others = (i for i in draft.spare if i not in taken and forms.question_of(body, i) == question)
    left_out = [i for i in others if body.column(i).is_numeric and body.titles[i] and not view.options.use]
    if left_out:
        text = f"These columns were taken for no name: {draft.named(*left_out)}."
        draft.warn("left-out", f"{text} If any is one, give --use.")
    return draft if spelt == [body.header.at(i) for i in names] else draft.but(names=spelt)


def _are_runs(draft: Draft) -> bool:
    """Whether rows of mean ranks or wins sum up the rows, or these repeat a label beside many numbers of one scale."""
    body, names = draft.body, draft.roles["use"]
    if any(re.search("rank|win", cells[0][1].lower()) for cells in body.skipped):
        return True
    texts = [body.column(i) for i in body.open if body.column(i).is_text]
    repeats = len(texts) == 1 and 2 < len(texts[0].values) <= body.size / 2
    return repeats and len(names) > 3 and bool(body.header.cells) and figures.share_a_scale(body, names)


def _is_worded(draft: Draft) -> bool:
    """Whether cells such as "No opinion" or "1st" say that these are ranks."""
    cells = draft.body.texts(*draft.roles["use"])
    return any(c.lower() in words.NO_OPINION or (any(map(str.isalpha, c)) and hints.place(c)) for c in cells)


def _ground(view: View, draft: Draft, firsts: float) -> Ground | None:
    body = draft.body
    titled = Ground.RANKS_UNDER_TITLES if body.header.cells else Ground.TITLES
    shaped = Ground.RANKINGS if body.header.cells else Ground.SHAPE
    texts = sum(body.column(i).is_text for i in body.open if i not in draft.roles["use"])
    if firsts and (_has_voters(body) or forms.has_grid(body) or _is_worded(draft)):
        return titled
    if texts <= 2 and (_has_voters(body) or _has_data_sets(body)):
        return titled
    is_asked_for = bool(view.options.better or view.options.use) and not texts
    return shaped if texts <= 2 and (firsts >= 0.8 or _are_runs(draft) or is_asked_for) else None


def _has_ties(*cells: str) -> bool:
    return len(set(given := [*filter(is_number, cells)])) < len(given)


def _directions(draft: Draft, view: View, firsts: float) -> Iterator[Draft]:
    """One way to read the numbers, or both if nothing tells which."""
    body, names, options, better = draft.body, draft.roles["use"], view.options, view.options.better
    are_ratings = all(any(fits(words.RATING, word) for word in titles.split(body.title(i))) for i in names)
    are_ratings |= 0 < firsts < 0.9 and len(names) > 5 and not (_are_strict(body, names) or _is_worded(draft))
    if not better and firsts >= 0.5 and not are_ratings:
        better = "low"
        are_tied = body.size > 2 and body.every(_has_ties, *names)
        if (firsts < 1 or are_tied) and not _is_worded(draft):
            doubt = "some rows lack a 1" if firsts < 1 else "every row has ties"
            draft.warn("direction", f"The numbers were read as ranks, though {doubt}: see --better.")
    elif not (better or options.lower) and any(body.column(i).holds_durations for i in names):
        better = "low"
        draft.warn("direction", "Shorter times were taken as better. If longer are, give --better high.")
    elif not better and (options.lower or are_ratings or _has_data_sets(body) or _are_runs(draft)):
        better = "high"
        if not options.lower:
            draft.warn("direction", "Higher was taken as better. If lower is, give --better low.")
    if better == "low" and firsts >= 0.5 and not options.results and _zeros(body, names) == "skip":
        draft.code("use", {"0": "skip"}.get, "0")
        draft.warn("zero-rank", "0 was taken for unranked. If it is the best, give --results 0=first.")
    if body.header.cells and all(map(is_number, body.header.cells)) and not options.header:
        draft.warn("header", "The first row was taken for the names. If it votes, give --header none.")
    yield from (draft.but(better=way) for way in ([better] if better else ["high", "low"]))
