"""Long tables: a row for each name and voter, where a voter is a judge, a race, a game or a data set."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.readers.options import protected
from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import is_empty, is_number, is_whole
from certsolve.readers.raw.notation import DURATION
from certsolve.readers.raw.rows import Skipped
from certsolve.readers.raw.titles import fits, phrase
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import hints, relations, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground, blank, named
from certsolve.readers.tables.guess.hints import preference
from certsolve.readers.tables.guess.profile import Profile
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.view import View

_WRITE = "Write it like voter=A,name=B,score=C, or with rank=C."
_VALUES = (*words.RANKS, *words.SCORES)


def propose(view: View) -> Iterator[Draft]:
    if view.roles:
        drafts = [_as_given(view)] if "name" in view.roles and len(view.roles) > 1 else []
    else:
        is_open = not (view.options.use or view.insists("trec"))
        titled = (found for body in view.headed() if is_open and (found := _by_titles(view, body)))
        drafts = _trec(view) or next(titled, []) or _by_key(view)
    yield from (_finished(draft, view) for draft in drafts)


def _trec(view: View) -> list[Draft]:
    """Lines of topic, Q0, document, rank, score and run. As in trec_eval, the rank and further fields are ignored."""
    rows = [row.cells for row in view.table.head]
    if not view.bare or not all(len(row) >= 6 and is_whole(row[3]) and is_number(row[4]) for row in rows[:3]):
        return []
    is_marked = all(row[5:] and row[1] in ("Q0", "q0", "0") and not is_number(row[5]) for row in rows)
    if not (is_marked or view.insists("trec")):
        return []
    body = view.bare.widened(6)
    draft = Draft(body, "long", {"voter": [0, 5], "name": [2], "score": [4]}, Ground.SIGNATURE)
    if (topics := len(body.column(0).values)) > 1 and 0 not in body.hidden and not view.options.where:
        text = f"The runs cover {topics:,} topics, which were ranked together. For one ranking each, use batch --by 1."
        draft.warn("several-topics", text)
    return [draft.but(better=view.options.better or "high")]


def _as_given(view: View) -> Draft:
    roles = columns.resolve(body := view.likely, view.roles)
    if roles.keys() - {"voter", "name", "score", "rank"} or {"score", "rank"} <= roles.keys():
        raise InputError("beside a name, --columns takes a voter, and a score or a rank", _WRITE)
    if not roles.keys() & {"score", "rank"}:
        for standing, i in _values(body, [*roles["name"], *roles["voter"]])[:1]:
            roles["rank" if standing < len(words.RANKS) else "score"] = [i]
    if len(roles.get("rank") or roles.get("score") or []) != 1:
        raise InputError("--columns must name one score or one rank", _WRITE)
    return Draft(body, "long", roles, Ground.OPTION)


def _by_key(view: View) -> list[Draft]:
    """Two columns that together are a key, beside a measure. Text is ranked rather than numbers."""
    body = view.top
    if not view.may_guess or view.options.use or not body or any(map(is_number, body.header.cells)):
        return []
    if relations.pool(body) or not (pair := relations.key(body)) or len(values := _values(body, pair)) > 3:
        return []
    names = [i for i in pair if body.column(i).is_text and not fits(words.OCCASION, body.keys[i])]
    names = [i for i in names if preference(words.ENTRANTS, body.keys[i]) is not None] or names
    drafts = (Draft(body, "long", {"voter": [sum(pair) - i], "name": [i]}, Ground.KEY) for i in names)
    return [found for draft in drafts for found in _for_each_value(draft, values)]


def _by_titles(view: View, body: Body) -> list[Draft]:
    keys = [titles.key(body.header.at(i)) for i in range(body.width)] if view.by else body.keys
    names = sorted(body.entrants, key=lambda i: (preference(words.ENTRANTS, keys[i]), keys[i]))
    occasions = [i for i, key in enumerate(keys) if fits(words.OCCASION, key)]
    standings = ((preference(words.WIDER_OCCASION, key), key, i) for i, key in enumerate(keys))
    wider = sorted((at, key, i) for at, key, i in standings if at is not None)
    rounds = [i for at, _, i in wider if at == 0 and i in body.open]
    if not occasions:
        occasions = rounds[:1] or [i for i in body.titled(words.PERSON) if set(names) - {i}][:1]
    elif all(fits(words.JUDGE, keys[i]) for i in occasions):
        occasions += rounds  # a judge judges in each round anew
    candidates = [found for equals in sides.candidates(body) for found in equals]
    givers = [found for found in candidates if sides.points_given(body, found)]
    if not (givers or (names and (occasions or wider)) or (view.may_guess and (names or occasions))):
        return []
    if body is not view.top and not (names and occasions):
        return []
    draft, further = Draft(body, "long"), [i for _, _, i in wider if i not in occasions and i in body.open]
    varied = [i for i in body.open if len(body.column(i).values) > 1 and i not in (*occasions, *further)]
    known = [i for i in names if i in varied and (body.column(i).is_text or keys[i].endswith("id"))]
    unknown = [i for i in body.wordy if i in varied and i not in known and not body.column(i).is_unique]
    if givers:
        (giver,), (name,) = givers[0].one[:1], givers[0].two[:1]
        occasions = [giver, *(i for i in occasions if not any(i in found.one for found in candidates))]
        text = f"{draft.named(giver)} was taken to give points to {draft.named(name)}, as a voter."
        draft.warn("points-given", f"{text} If it beat that one, give --columns winner=A,loser=B.")
    elif known and (occasions or further):
        name = known[0]
    elif len(unknown) == 1 and (known or occasions):  # the only other column of recurring text
        name, occasions, draft.ground = (known or unknown)[0], unknown if known else occasions, Ground.SHAPE
    else:
        return []
    if not (values := _values(body, [name, *occasions])):
        return []
    occasions = [i for i in occasions if i != name and body.column(i).filled and not body.column(i).is_unique]
    is_rank, is_unknown = values[0][0] < len(words.RANKS), values[0][0] == len(_VALUES)
    profile = body.column(name)
    further = [i for i in further if i not in (name, values[0][1])]
    others = _possible_occasions(body, [name, *occasions, *further])
    voter = _voter(body, name, occasions, further + others, values[0][1] if is_rank else None)
    for i in set(voter) & set(others):
        text = f"{draft.named(i)} was taken as part of the voter, since names would repeat without it."
        draft.warn("voter-column", f"{text} If it is not, give --columns.")
    is_sparse = not profile.many and body.size < 1.3 * len(profile.values)
    if not occasions or (is_sparse and (len(values) > 1 + is_rank or is_unknown)):
        draft.ground = Ground.SHAPE
    draft.roles = {"voter": voter, "name": [name]}
    return _for_each_value(draft, values) if voter and not (profile.is_unique and is_unknown) else []


def _values(body: Body, taken: Sequence[int]) -> list[tuple[int, int]]:
    """The columns that may be the rank or the score, each with its standing, the likeliest first."""
    found = []
    for i in (i for i in body.open if i not in taken):
        key, profile, standing = body.keys[i], body.column(i), preference(_VALUES, body.keys[i])
        if standing is None:
            is_aside = preference((*words.WIDER_OCCASION, words.REPEAT), key) is not None
            is_aside |= hints.is_irrelevant(body.titles[i]) or fits(words.NO_VOTER, phrase(body.titles[i]))
            fit = profile.is_numeric and not is_aside and profile.resembles != "row numbers"
        elif "time" in key:
            fit = profile.most(lambda cell: is_number(cell) or re.fullmatch(DURATION, cell))
            fit = fit and profile.resembles != "times"
        elif standing < len(words.RANKS):
            fit = profile.is_numeric or profile.most(lambda cell: hints.place(cell) is not None)
        else:
            fit = profile.is_numeric or profile.all(lambda cell: cell.lower() in words.GAME_POINTS)
        found += [(len(_VALUES) if standing is None else standing, i)] if fit else []
    return sorted(found)


def _for_each_value(draft: Draft, values: list[tuple[int, int]]) -> list[Draft]:
    """A rank needs no excuse beside points, nor a total beside its parts. One measure among several does."""
    drafts, keys = [], draft.body.keys
    if len(values) > 1 and values[0][0] == len(_VALUES) and _are_games(draft):
        return []
    for standing, column in (value for value in values if value[0] == values[0][0]):
        drafts.append(found := draft.but())
        found.roles["rank" if standing < len(words.RANKS) else "score"] = [column]
        others = [i for _, i in values if i != column]
        is_of_a_game = len(others) > 8 or any(len(keys[i]) > 3 for i in draft.body.titled(words.GAME_ID))
        is_excused = is_of_a_game or "rank" in found.roles or keys[column].startswith(("total", "final"))
        if others and not is_excused:
            text = f"Names were compared by {draft.named(column)}, and not by {draft.named(*others)}."
            found.warn("unused-column", f"{text} Choose with --columns.")
    return drafts


def _are_games(draft: Draft) -> bool:
    """Whether each voter has two rows. Then one figure decides, if any does, and the others are only statistics."""
    return all(times <= 2 for _, times in draft.body.distinct(*draft.roles["voter"]))


def _possible_occasions(body: Body, taken: Sequence[int]) -> list[int]:
    """Other columns of a few words, the fewest first. None where a seed or a fold explains repeats."""
    sizes = {i: len(body.column(i).values) for i in body.open if i not in taken and body.column(i).is_text}
    few = sorted((i for i in sizes if 1 < sizes[i] < body.size / 2), key=lambda i: (sizes[i], body.keys[i]))
    return [] if body.titled(words.REPEAT) else few[:8]


def _voter(body: Body, name: int, voter: list[int], further: list[int], rank: int | None) -> list[int]:
    """The occasion, with each further column that keeps a name from standing twice in it, or two from winning it."""

    def crowding(voter: Sequence[int]) -> tuple[int, int, int]:
        """How many voters there are, how many rows repeat a voter's name, and how many its first place."""
        entries, voters, won, rows, firsts = set[int](), set[int](), set[int](), 0, 0
        for _, cells, _, _ in body.singly([name if rank is None else rank, name, *voter]):
            entries.add(hash(cells[1:]))
            voters.add(key := hash(cells[2:]))
            rows += 1
            if rank is not None and cells[0] == "1":
                won.add(key)
                firsts += 1
        return len(voters), rows - len(entries), firsts - len(won)

    now = crowding(voter) if further else (0, 0, 0)
    for i in (i for i in further if now[1] or now[2]):
        found, is_known = crowding([*voter, i]), preference(words.WIDER_OCCASION, body.keys[i]) is not None
        parts_winners = is_known and 2 * (now[2] - found[2]) >= now[0]
        helps = parts_winners or found[1] < (now[1] if is_known else now[1] / 10)
        if helps and 1.5 * found[0] <= body.size:
            voter, now = [*voter, i], found
    return sorted(voter)


def _finished(draft: Draft, view: View) -> Draft:
    body, roles, better, lower = draft.body, draft.roles, view.options.better, view.options.lower
    if lower and [columns.find(body.header.cells, lower)] == (roles.get("score") or roles["rank"]):
        better, lower = "low", None
    draft.terms = {"better": better or ("low" if "rank" in roles else "high"), "lower": lower} | draft.terms
    if not (better or lower or "rank" in roles or draft.ground == Ground.SIGNATURE):
        _settle_direction(draft, "score" in view.roles)
    role, voter = "rank" if "rank" in roles else "score", roles.get("voter", [])
    body.texts(*roles["name"], *voter, *roles[role])
    draft.code(role, _rank if role == "rank" else _score)
    if draft.terms["better"] == "low" and role == "score":
        _mention_gaps(draft)
    last = (cell for cell in body.texts(*roles[role]) if role == "rank" and _rank(cell) == "last")
    odd = (cell for cell in last if len(cell) > 3 and not cell.isupper() and not hints.is_absent(cell))
    if odd_places := sorted(cell for cell in odd if not fits(words.NO_PLACE, cell.lower())):
        draft.warn("no-place", f"These stand for a place, and were tied last: {named(odd_places)}.")
    marks = (cell for cell in body.texts(*roles["name"][:1]) if fits(words.NO_VOTE, cell.lower()))
    draft.code("name", lambda _: "blank", marks)
    cells = ((i, cell) for i in voter for cell in body.texts(i) if len(cell) < 30 and not cell[-1:].isdigit())
    summaries = (item for item in cells if fits(words.SURE_SUMMARY, phrase(item[1])))
    skipped: Skipped = {(item,): "of totals or averages" for item in summaries}
    skipped = {rule: why for rule, why in skipped.items() if len(body.column(rule[0][0]).values) > 1}
    for name in roles["name"][:1] if voter and "" in body.texts(voter[0]) else ():
        totals = (cell for cell in body.texts(name) if fits(words.TOTALS, cell.lower()))
        skipped |= {((voter[0], ""), (name, cell)): "of totals or averages" for cell in totals}
    again = tuple((i, body.header.at(i)) for i in (roles["name"][0], *roles[role]))
    skipped |= {again: "a repeated header"} if all(t in body.texts(i) - {""} for i, t in again) else {}
    draft.body, draft.quiet = body.without(skipped), view.insists("long")
    return draft.but(repeats=bool(view.roles))


def _mention_gaps(draft: Draft) -> None:
    """A race's results may give the winner's time, and for the others how far behind they were."""
    cells = draft.body.column(*draft.roles["score"]).values
    if (gaps := [cell for cell in cells if cell[0] == "+"]) and any(cell[0].isdigit() for cell in cells):
        text = f"{named(gaps[:1])} was read as it stands. If it is a gap to the winner, who then comes last,"
        draft.warn("gaps", f"{text} give whole times, or name a column of places with --columns.")


def _rank(cell: str) -> str | None:
    if is_empty(cell) or is_number(cell):
        return None
    place = hints.place(cell)
    return str(place) if place is not None else None if re.search(r"\d", cell) else "last"


def _score(cell: str) -> str | None:
    if cell[:1].isalpha() and fits(words.NO_PLACE, cell.lower()):
        return "last"
    return words.GAME_POINTS.get(cell.lower(), blank(cell))


def _are_places(profile: Profile) -> bool:
    firsts = len(profile.values) > 1 and profile.values["1"] >= 0.8 * max(profile.values.values())
    return firsts and profile.all(lambda cell: hints.place(cell) or fits(words.NO_PLACE, cell.lower()))


def _settle_direction(draft: Draft, named_by_user: bool) -> None:
    body, (column,) = draft.body, draft.roles["score"]
    title, key, profile = draft.named(column), body.keys[column], body.column(column)
    metrics = (i for i in draft.roles.get("voter", ()) if body.keys[i].startswith(("metric", "criterion")))
    is_said = any("better" in key or key == "direction" for key in body.keys)
    is_known = preference(words.SCORES, key) is not None and not is_said
    if "↓" in title:
        draft.terms["better"] = "low"
    elif fits(words.LOWER, phrase(body.title(column))) or profile.holds_durations:
        draft.terms["better"] = "low"
        draft.warn("direction", f"Lower was taken as better in {title}. If higher is, give --better high.")
    elif low := sorted(cell for i in metrics for cell in body.texts(i) if fits(words.LOWER, phrase(cell))):
        draft.terms["lower"] = ",".join(map(protected, low))
        draft.warn("direction", f"Lower was taken as better for {named(low)}. Name such voters with --lower.")
    elif named_by_user or (is_known and key not in ("result", "outcome")):
        return
    elif _are_places(profile):
        draft.roles["rank"], draft.terms["better"] = draft.roles.pop("score"), "low"
        text = f"{title} was taken to hold places, with 1 the best. If it holds scores, give --better high."
        draft.warn("direction", text)
    elif not is_known:
        draft.warn("direction", f"Higher was taken as better in {title}. If lower is, give --better low.")
