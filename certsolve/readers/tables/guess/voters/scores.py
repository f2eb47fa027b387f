"""Score tables: a row for each name, such as a model, and a column for each voter, such as a benchmark."""

from __future__ import annotations

import re
from collections.abc import Iterator

from certsolve.errors import InputError
from certsolve.readers.options import as_flags
from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import is_number, is_whole
from certsolve.readers.raw.titles import fits, phrase
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import figures, forms, hints, relations, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground, blank, refusal
from certsolve.readers.tables.guess.two_sides import sides
from certsolve.readers.tables.guess.view import View
from certsolve.util.text import quoted


def propose(view: View) -> Iterator[Draft]:
    if view.roles.keys() - {"name"} or not (draft := _names(view)):
        return
    body, name, use = draft.body, draft.roles["name"], view.options.use
    counts = [key for i, key in enumerate(body.keys) if body.column(i).all(is_whole)]
    if any(all(any(fits(word, key) for key in counts) for word in pair) for pair in words.STANDINGS):
        if not (use or view.insists("scores")):
            cause = "this is a table of standings, which does not say who beat whom"
            yield refusal(body, InputError(cause, "Give the results, or choose columns to vote with --use."))
            return
    labels = {cell: phrase(cell) for cell in body.column(name[0]).values if len(cell) < 40 and len(name) == 1}
    if any(fits(words.SURE_SUMMARY, label) for label in labels.values()):
        summaries = (cell for cell in labels if fits(f"{words.SURE_SUMMARY}|max|min|best", labels[cell]))
        body = draft.body = body.without({((name[0], cell),): "of totals or averages" for cell in summaries})
    chosen = columns.several(body, use) if use else _voting_columns(draft)
    draft.roles["use"] = [i for i in chosen if i not in name and i not in body.hidden]
    has_words = use and not view.roles and not all(body.column(i).is_numeric for i in chosen)
    if has_words or not draft.roles["use"]:
        return
    if not (view.roles or use or view.insists("scores") or _is_plausible(draft)):
        return
    if not view.options.skip_bad_rows and (fault := _repeated_name(draft)):
        yield from [refusal(body, fault, draft.ground)] if draft.ground != Ground.SHAPE else []
        return
    draft.code("use", blank)
    if not use:
        _mention_odd_voters(draft)
    yield from _directions(draft, view)


def _names(view: View) -> Draft | None:
    body, insisted = view.top, view.insists("scores")
    if view.roles:
        return Draft(view.likely, "scores", columns.resolve(view.likely, view.roles), Ground.OPTION)
    if not body or not (insisted or view.may_guess or body.entrants):
        return None
    if not insisted and (forms.is_labelled(body) or body.titled(words.JUDGE) or sides.are_named(body)):
        return None
    titled = (i for i in body.entrants if body.column(i).values and not body.column(i).is_numeric)
    standing = {i: hints.preference(words.ENTRANTS, body.keys[i]) for i in titled}
    ranked = ((standing[i], not body.column(i).is_unique, body.keys[i], i) for i in standing)
    if found := [each[-1] for each in sorted(ranked)]:
        name = next((i for i in found if len(body.column(i).values) == body.size), found[0])
        draft = Draft(body, "scores", {"name": [found[0] if body.column(found[0]).is_unique else name]})
        if draft.roles["name"] != found[:1]:
            draft.warn("names", f"{draft.named(name)} gave the names, since {draft.named(found[0])} repeats.")
        return draft
    if not (insisted or view.table.keyed) and any(map(is_number, body.header.cells)):
        return None
    texts = body.wordy
    if len(texts) > 1 and not (insisted or view.options.use):
        numeric = [i for i in body.open if body.column(i).is_numeric][-3:]
        is_board = len(numeric) == 3 and figures.share_a_scale(body, numeric) and not relations.pool(body)
        texts = [i for i in texts if is_board and len(body.column(i).values) == body.size > 3]
        texts = [] if any(relations.both_sides(body, i) for i in body.wordy[:20]) else texts
    return Draft(body, "scores", {"name": texts[:1]}, Ground.SHAPE, quiet=insisted) if texts else None


def _voting_columns(draft: Draft) -> list[int]:
    """The columns of numbers, but for sizes, ids, intervals, lengths, and those that the others give."""
    body = draft.body
    numeric = [i for i in body.open if i not in draft.roles["name"] and body.column(i).is_numeric]
    phrases = {i: phrase(body.titles[i]) if body.header.cells else "?" for i in numeric}
    averages = [i for i in numeric if fits(words.AVERAGE, phrases[i])]
    rest = [i for i in numeric if i not in averages and not fits(words.NO_VOTER, phrases[i])]
    rest = [i for i in rest if not body.titles[i].endswith("±")]
    doubtful = [i for i in rest if fits(words.MAYBE_NO_VOTER, phrases[i])]
    sure = [i for i in rest if i not in doubtful]
    means = [i for i in doubtful if re.search(r"\b(avg|average|mean|total|overall)\b", phrases[i])]
    if len(means) > max(1, len(sure)) or not (sure or averages):  # every benchmark is given as a mean
        sure = sorted(sure + means)
    if not sure and len(ranks := [i for i in doubtful if "rank" in phrases[i].split()]) > 1:
        sure = ranks
    sure = sorted(sure + [i for i in numeric if i not in rest + averages and _is_like(body, i, sure)])
    derived = figures.derived(body, sure) if len(sure) <= 200 else {}
    voters = [i for i in sure if i not in derived] or averages
    indexes = [i for i in numeric[:1] if not body.titles[i] and body.column(i).all(is_whole)]
    if left_out := [i for i in numeric if i not in voters + indexes]:
        why = "".join(f" {draft.named(i)} {what}." for i, what in derived.items())
        text = f"These columns do not vote: {draft.named(*left_out)}.{why}"
        draft.warn("left-out", f"{text} Choose the voters with --use.")
    return voters


def _is_like(body: Body, column: int, voters: list[int]) -> bool:
    """A title as short as Len or no may be a judge's or a language's, if its numbers are like the voters'."""
    if len(voters) < 2 or not 1 < len(body.titles[column]) < 4 or not body.titles[column].isalpha():
        return False
    cells = ([row.at(i) for row in body.sample for i in found] for found in ([column], voters))
    own, theirs = ([float(c) for c in found if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", c)] for found in cells)
    if not (own and theirs) or body.column(column).resembles or (column == 0 and body.column(0).is_unique):
        return False
    is_language = body.titles[column].islower() and sum(len(body.titles[i]) == 2 for i in voters) > 1
    room = (max(theirs) - min(theirs)) / 4
    is_within = min(theirs) - room <= min(own) and max(own) <= max(theirs) + room and min(theirs) > room
    return (is_language and len(body.titles[column]) == 2) or (is_within and body.titles[column].istitle())


def _is_plausible(draft: Draft) -> bool:
    body, voters = draft.body, draft.roles["use"]
    if len(voters) == 1:
        occasions = map(body.column, body.titled(words.OCCASION))
        is_long = any(len(occasion.values) > 1 and not occasion.is_unique for occasion in occasions)
        is_metric = hints.preference((*words.SCORES, words.METRIC), body.keys[voters[0]]) is not None
        return draft.ground != Ground.SHAPE and is_metric and body.width > 2 and not is_long
    diagonal = (row.at(i) for row, i in zip(body.sample, voters, strict=False))
    is_square = len(voters) == body.size == len(body.sample)
    return not (is_square and all(cell == "0" or hints.is_absent(cell) for cell in diagonal))


def _repeated_name(draft: Draft) -> InputError | None:
    body, name, seen = draft.body, draft.roles["name"], set[str]()
    for line, cells, _, _ in body.singly(name) if name[1:] or not body.column(name[0]).is_unique else ():
        if (text := " ".join(filter(None, map(str.strip, cells)))) in seen:
            advice = "Keep one, or tell them apart with --columns name=A+B. For a row for each name and voter, give"
            advice += " voter=A,name=B,score=C."
            return InputError(f"{quoted(text)} has a second row", advice, line=line)
        seen |= {text} - {""}
    return None


def _mention_odd_voters(draft: Draft) -> None:
    body, voters = draft.body, draft.roles["use"]
    for i in voters if len(voters) > 1 else ():
        profile, advice = body.column(i), f"If so, give --ignore {draft.named(i)}."
        if body.size > 2 and profile.is_unique and profile.all(lambda cell: is_whole(cell) and len(cell) > 4):
            draft.warn("odd-voter", f"{draft.named(i)} votes, but may be an id or a size. {advice}")
        elif fits(words.COMPOSITE, body.keys[i]) and len(voters) > 2:
            draft.warn("odd-voter", f"{draft.named(i)} votes, but may sum up the others. {advice}")
    placed = (i for i in body.titled(words.RANKS[0]) if i not in voters)
    for i in (i for i in placed if _holds_places(body, i, body.size)):
        flags = as_flags({"use": columns.list_option(body, [i]), "better": "low"})
        text = f"{draft.named(i)} holds finishing places, and does not vote."
        draft.warn("unused-column", f"{text} To rank by it, give {flags}.")


def _directions(draft: Draft, view: View) -> Iterator[Draft]:
    """An arrow in a title outranks --better."""
    body, voters, better = draft.body, draft.roles["use"], view.options.better
    arrows = {i: way for i in voters if (way := _arrow(body.titles[i]))}
    given = columns.several(body, view.options.lower) if view.options.lower else []
    ways = [better or "high"]
    if not (better or given):
        if all("rank" in titles.split(body.titles[i]) and _holds_places(body, i) for i in voters):
            ways = ["low"]
        elif body.size > 2 and all(_holds_places(body, i, body.size) for i in voters):
            ways = ["high", "low"]
            different = sum(len(body.column(i).values) for i in voters) / len(voters)
            if len(voters) > 2 and different > 0.8 * body.size:
                ways = ["low"]
                draft.warn("direction", "The numbers were read as places. If not, give --better high.")
        elif given := [i for i in voters if i not in arrows and _is_lower_better(body, i)]:
            text = f"Lower was taken as better in {draft.named(*given)}."
            draft.warn("direction", f"{text} Name such columns with --lower, or give --better high.")
        elif all(_holds_places(body, i) for i in voters) and len(voters) > 1:
            draft.warn("direction", "Higher was taken as better. If these are places, give --better low.")
    high = [i for i in voters if i not in (*given, *arrows) and not better and ways == ["high"]]
    titled = [i for i in high if fits(rf"({words.LOWER})( \w+)*", " ".join(titles.split(body.titles[i])))]
    if doubtful := sorted({*titled, *figures.contrary(body, high)}):
        text = f"Higher was taken as better in {draft.named(*doubtful)}. If lower is, name such columns with --lower."
        draft.warn("direction", text)
    for way in ways:
        low = sorted({*given, *(i for i in voters if arrows.get(i, way) == "low")})
        found = draft.but(better="low" if way == "low" and low == sorted(voters) else "high")
        found.roles["lower"] = low if found.terms["better"] == "high" else []
        yield found


def _is_lower_better(body: Body, column: int) -> bool:
    return fits(words.LOWER, phrase(body.titles[column])) or body.column(column).holds_durations


def _arrow(title: str) -> str | None:
    """Which way a title says is better."""
    if "↓" in title or re.search("(?i)(lower|less) (is )?better", title):
        return "low"
    return "high" if "↑" in title or re.search("(?i)higher (is )?better", title) else None


def _holds_places(body: Body, column: int, most: int = 40) -> bool:
    places = [hints.place(c.removesuffix(".5")) for c in body.column(column).values if not hints.is_absent(c)]
    return 1 in places and all(place and place <= most for place in places)
