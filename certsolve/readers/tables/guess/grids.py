"""Matrices and cross-tables: the same names down and across, or a row for each player and a column for each round."""

from __future__ import annotations

import contextlib
import dataclasses
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.raw.cells import is_empty, is_number, is_whole
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.raw.rows import Skipped
from certsolve.readers.raw.titles import fits, phrase
from certsolve.readers.tables.guess import figures, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.draft import Draft, Ground, named
from certsolve.readers.tables.guess.view import View
from certsolve.readers.tables.read import read_rows
from certsolve.readers.tables.read.grids import GAMES, in_signs

_HALF = r"[½=/](?m:(?<=½)|(?<=\n=)$|(?<=\n1/)2$)"
"""A cell with ½, or one that is = or 1/2, found by its sign, which is quick."""
_LETTERS = {"W", "D", "L"}


def propose(view: View) -> Iterator[Draft]:
    if view.roles or view.wants_voters:
        return
    for draft in filter(None, [_numbered(view), _across(view) or (_bare(view) if view.may_guess else None)]):
        if draft.layout == "matrix" and not view.insists("crosstable"):
            yield _with_scores(draft) or _with_negatives(draft)
        elif draft.layout == "crosstable" and not view.insists("matrix"):
            yield draft


def _are_numbers(cells: Sequence[str]) -> bool:
    return all(is_empty(cell) or is_number(cell) or "½" in cell for cell in cells)


def _holds(body: Body, pattern: str) -> bool:
    return any(re.search(pattern, "\n" + "\n".join(map("\n".join, rows))) for _, rows in body.chunks())


def names_across(view: View) -> tuple[Body, list[str], int] | None:
    """A header whose names come back in one column: its titles, and that column."""
    for body in view.headed():
        below, titles = body.sample, body.header.cells
        above = [row.cells for row in view.table.head if row.line < body.header.line]
        above = [cells for cells in above if len(cells) >= len(titles)]
        is_data = (above and _are_numbers(titles[1:])) or (titles[0] and any(map(all, above)))
        if len(titles) < 2 or not below or is_data:
            continue  # a row of some other table
        longer = any(len(row.cells) == len(titles) + 1 for row in below)
        if longer and titles[0] in (row.at(0) for row in below) and not _are_numbers(titles):
            titles = ["", *titles]  # R writes no corner
        for column in sorted({*range(min(4, len(titles))), len(titles) - 1, len(titles)} - body.hidden):
            row_names = {row.at(column).casefold() for row in below} - {""}
            matched = [i for i, title in enumerate(titles) if i != column and title.casefold() in row_names]
            is_figure = any(map(is_number, titles[column:][:1])) or (_are_numbers(titles) and titles[0])
            if is_figure or len({titles[i] for i in matched}) < max(2, len(below) / 2):
                continue
            before = [[row.at(i) for row in below] for i in range(matched[0]) if i != column]
            is_labelled = column in body.titled(words.VOTER) or not all(map(_are_numbers, before))
            if is_labelled and _are_numbers([titles[i] for i in matched]):
                continue  # numbered voters, or players' numbers beside their names
            cells = [cell for row in below for i in matched[:20] if not is_empty(cell := row.at(i))]
            results = sum(
                _are_numbers([cell]) or bool(two_scores(cell)) or cell in _LETTERS for cell in cells
            )
            if 2 * results >= len(cells) and (cells or column == 0 == len(titles[0])):
                return body, titles, column
    return None


def _across(view: View) -> Draft | None:
    """With a ½, or W and L, it is a cross-table of games."""
    if not (found := names_across(view)):
        return None
    body, titles, column = found
    body = body.widened(max(len(titles), column + 1))
    rows = list(itertools.islice(body.ragged(), 2 * len(titles)))
    place = {title: i for i, title in reversed(list(enumerate(titles))) if title}
    place = {title.casefold(): i for title, i in place.items()} | place
    found_at = (place.get(row.at(column), place.get(row.at(column).casefold())) for row in rows)
    use = [i for i in found_at if i is not None]
    cells = {row.at(i) for row in rows[:20] for i in use}
    is_lettered = "W" in cells and not any(map(is_number, cells))
    if view.insists("crosstable") or (not view.insists("matrix") and (is_lettered or _holds(body, _HALF))):
        return Draft(body, "crosstable", {"name": [column], "use": use}, Ground.SIGNATURE)
    spelling = {row.at(column).casefold(): row.at(column) for row in rows if row.at(column) not in titles}
    spelling |= {row.at(column): row.at(column) for row in rows if row.at(column)}
    names = {i: spelling.get(title, spelling.get(title.casefold(), title)) for i, title in enumerate(titles)}
    names = {i: name for i, name in names.items() if i != column and i not in body.hidden}
    draft = Draft(body, "matrix", {"name": [column]}, Ground.SIGNATURE)
    aside = _beside_matrix(body, names, set(spelling.values()) - {""}, column)
    if left_out := [titles[i] or str(i + 1) for i in aside if titles[i] or body.column(i).values]:
        draft.warn("unused-column", f"These columns are no part of the matrix: {named(left_out)}.")
    kept = {i: name for i, name in names.items() if i not in aside}
    if unnamed := [i for i in kept if not kept[i]]:
        cause = f"column {unnamed[0] + 1} has no name"
        raise InputError(cause, "Name it as its row is.", line=body.header.line)
    strays = [row for row in rows if row.at(column) not in kept.values()]
    totals = [row for row in strays if _is_total(row.at(column)) or row.at(column) in map(names.get, aside)]
    skipped: Skipped = {((column, row.at(column)),): "of totals" for row in totals if row.at(column)}
    skipped |= {((0, row.cells[0]),): "below the table" for row in rows[len(kept) :] if len(row.cells) == 1}
    draft.body, draft.roles["use"] = body.without(skipped), list(kept)
    return draft if [*kept.values()] == [*map(body.header.at, kept)] else draft.but(names=[*kept.values()])


def _is_total(title: str) -> bool:
    return fits(words.TOTALS, phrase(title))


def _beside_matrix(body: Body, names: dict[int, str], row_names: set[str], column: int) -> list[int]:
    """Totals, an index and notes."""
    strangers = [i for i in names if names[i] not in row_names]
    aside = [i for i in names if _is_total(names[i])]
    aside += (i for i in strangers if i < column < 4 or not body.column(i).share("number"))
    numeric = [i for i in names if i not in aside]
    if numeric and len(numeric) < 200 and (strangers or body.sample[-1].at(numeric[-1]).strip("0.-xX")):
        found = figures.derived(body, numeric, blank=0)  # a name's own corner would be empty
        aside += (i for i in found if i in strangers or (i == numeric[-1] and "others" in found[i]))
    return sorted(set(aside))


def _entries(body: Body, use: list[int]) -> Iterator[str]:
    return (cell for row in body.ragged() for cell in map(row.at, use) if re.search("[1-9]", cell))


def _is_negative(cell: str) -> bool:
    return cell[0] in "-−"


def _with_scores(draft: Draft) -> Draft | None:
    """A league's home and away games, one game on both sides of the diagonal, or records of wins and losses."""
    body, use = draft.body, draft.roles["use"]
    if "name" not in draft.roles or not any(two_scores(row.at(i)) for row in body.sample[:5] for i in use):
        return None
    names = dict(zip(use, draft.terms.get("names") or map(body.header.at, use), strict=True))
    at = draft.roles["name"][0]
    cells = {(row.at(at), names[i]): two_scores(row.at(i)) for row in body.ragged() for i in use}
    scores = Counter(filter(None, cells.values()))
    if any(found and cells.get(pair[::-1]) != found[::-1] for pair, found in cells.items()):
        games, text = "scores", "the score of one game, with the row's first"
    elif scores[0, 0] > 0.2 * scores.total():
        games, text = "records", "the row's wins and losses"
    else:
        games, text = "mirrored", "the score of one game, which stands in both rows"
    draft.warn("grid", f"Each cell was read as {text}. To change that, edit games in the spec.")
    return draft.but(games=games)


def _with_negatives(draft: Draft) -> Draft:
    """Margins stand on both sides of the diagonal, and count once."""
    body, use = draft.body, draft.roles["use"]
    if not _holds(body, r"[-−][\d.]") or not any(map(_is_negative, _entries(body, use))):
        return draft
    cells = Counter(_entries(body, use))
    sizes = Counter(cell.lstrip("-−") for cell in cells.elements() if _is_negative(cell))
    is_skew = sizes == Counter(cell for cell in cells.elements() if not _is_negative(cell))
    taken = "mirror the others, and were passed over" if is_skew else "were counted for the other direction"
    draft.warn("negative", f"The matrix has negative cells. They {taken}.")
    return draft.but(negative="skip" if is_skew else "turn")


def _bare(view: View) -> Draft | None:
    """A square of numbers, perhaps below a row of names."""
    body = view.top if view.top and not (view.bare and _are_numbers(view.top.header.cells)) else view.bare
    first = [cell for row in body.sample[:3] for cell in row.cells] if body else []
    if not body or not first or body.hidden or not _are_numbers(first):
        return None
    names, insisted = body.header.cells, view.insists("matrix")
    if (len(names) or max(len(row.cells) for row in body.sample)) + 1 < len(body.sample) and not insisted:
        return None
    size = len(names) or max(body.widths)
    is_hollow = all(is_empty(row.at(i)) or not row.at(i).strip("0.,") for i, row in enumerate(body.ragged()))
    if not names and size == body.size - 1 >= 2 and (size > 3 or not body.sample[0].at(0)) and is_hollow:
        size = body.size  # the last column is all blank
    is_square = size == body.size and (is_hollow or (size > 3 and not names))
    if not insisted and (not is_square or body.titled(words.VOTER)):
        return None
    ground = Ground.SQUARE_OF_TWO if size == 2 and not names else Ground.SQUARE
    return Draft(body.widened(size), "matrix", {"use": list(range(size))}, ground, quiet=insisted)


def _numbered(view: View) -> Draft | None:
    """A header that counts from 1, above rows that have a name and games."""
    for body in view.headed():
        titled = sorted((int(re.sub(r"\D", "", body.keys[i])), i) for i in body.titled(words.NUMBERED_ROUND))
        titled = titled or ([*enumerate(alike, 1)] if len(alike := body.titled(words.ROUND)) > 1 else [])
        use = [i for _, i in titled]
        is_counting = [n for n, _ in titled] == [*range(1, len(use) + 1)]
        if not is_counting or [body.keys[i] for i in use] in ([], ["1"]):
            continue
        if not body.sample or _is_data(body, min(use)) or (name := _name_column(body, min(use))) is None:
            continue
        body = body.without(_second_lines(body, use))
        cells = Counter(in_signs(row.at(i)) for row in body.sample for i in use if not is_empty(row.at(i)))
        patterns = {**GAMES, "signs": r"[\d½+=\-wdl ,.]+"}
        fitting = {s: sum(n for c, n in cells.items() if re.fullmatch(patterns[s], c)) for s in patterns}
        usual = [style for style in patterns if 2 * fitting[style] > cells.total()]
        draft = Draft(body, "crosstable", {"name": [name], "use": use}, Ground.SIGNATURE)
        if rounds := [style for style in usual if style != "signs"]:
            if rounds[0] == "opponent first" and _holds(body, r"(?m)\d ?[wbs] ?2$"):  # as in draughts
                draft.code("use", {"2": "first", "1": "draw"}.get, "12")
            return _with_numbers(draft.but(games=rounds[0]), view)
        if all(body.keys[i].isdigit() for i in use) and (usual or not cells):
            return None if body.titled(words.VOTER) else _with_numbers(draft, view)
    return None


def _second_lines(body: Body, use: list[int]) -> Skipped:
    """A wall chart numbers each player's first line, and gives a rating and colours on the next."""
    if not 0 < len(body.sample) - sum(is_whole(row.at(0)) for row in body.sample) < 0.6 * len(body.sample):
        return {}
    others = [row for row in body.ragged() if not is_whole(row.at(0))]
    is_played = any(re.fullmatch(GAMES["sign first"], in_signs(row.at(i))) for row in others for i in use)
    is_chart = 2 * len(others) >= body.size and not is_played
    return {((0, row.at(0)),): "a player's second line" for row in others if is_chart}


def _is_data(body: Body, start: int) -> bool:
    """Whether the header is a row of results that happens to count from 1."""
    header = body.header
    above = any(len(row.cells) >= len(header.cells) for row in body.table.head if row.line < header.line)
    beside = {cell for row in body.sample for cell in row.cells[:start]}
    return above or not beside.isdisjoint(filter(None, header.cells[:start]))


def _name_column(body: Body, start: int) -> int | None:
    """One with a known title, or else the most varied text to the left of the games."""

    def is_text(column: int) -> bool:
        cells = [row.at(column).rstrip(".=") or "0" for row in body.sample]
        return 2 * sum(map(is_number, cells)) < len(cells)

    if titled := list(filter(is_text, body.titled(words.PLAYER))):
        return titled[0]
    texts = list(filter(is_text, range(start)))
    if not texts or is_number(body.header.at(texts[0])):
        return None
    return max(texts, key=lambda i: len({row.at(i) for row in body.sample}))


def _with_numbers(draft: Draft, view: View) -> Draft:
    """Find the column of the players' numbers. Every game stands in both players' rows, which confirms it."""
    body, name, use = draft.body, draft.roles["name"][0], draft.roles["use"]
    players = [row for row in body.ragged() if row.at(name) and len(row.cells) > 1]
    wanted = {str(i + 1) for i in range(len(players))}
    numbers = [i for i in body.open if i not in use and {row.at(i).rstrip(".") for row in players} == wanted]
    are_opponents = "games" not in draft.terms and is_whole(body.titles[use[0]]) and len(players) == len(use)
    has_weights = any(re.search("[2-9]", in_signs(row.at(i))) for row in players for i in use)
    if are_opponents and not view.insists("crosstable") and (view.insists("matrix") or has_weights):
        for i in (i for i in numbers[:1] if i < min(name, *use)):
            players.sort(key=lambda row: int(row.at(i).rstrip(".")))
        return Draft(body, "matrix", draft.roles, draft.ground, {"names": [row.at(name) for row in players]})
    ways = [dataclasses.replace(draft, roles=draft.roles | {"number": [i]}) for i in numbers]
    for way in (*ways, draft) if ways else ():
        with contextlib.suppress(InputError):
            read_rows(way.finish(view.options), view.table, Builder(view.options))
            return way
    return ways[0] if ways else draft
