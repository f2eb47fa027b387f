"""The layouts in which each row is a voter's ballot, and score tables, in which each column is."""

from __future__ import annotations

import ast
import functools
import re
from collections import Counter
from collections.abc import Iterable

from certsolve.errors import InputError
from certsolve.readers.ballot_box import BallotBox, order_by_score, vertices_in
from certsolve.readers.builder import Builder
from certsolve.readers.options import items_of, unprotected
from certsolve.readers.raw.cells import clean, is_empty, number
from certsolve.readers.raw.json import parse
from certsolve.readers.raw.notation import Measure
from certsolve.readers.tables import columns
from certsolve.readers.tables.read.sheet import Codes, Sheet, as_name
from certsolve.util.text import Exact, counted, listed, quoted


def valued_role(sheet: Sheet) -> str:
    return "rank" if "rank" in sheet.roles else "score"


def is_low(sheet: Sheet) -> bool:
    return sheet.spec.better == "low" or (not sheet.spec.better and "rank" in sheet.roles)


def best_end(sheet: Sheet) -> str:
    return "lowest first" if is_low(sheet) else "highest first"


def _weights(option: str | None) -> dict[str, Exact]:
    """--voter-weights."""
    found = {}
    for item in items_of(option or ""):
        voter, equals, weight = item.rpartition("=")
        if not equals or not voter:
            raise InputError(f"--voter-weights cannot use {quoted(item)}", "Write it like speed=2,cost=0.5.")
        found[voter.strip()] = number(weight.strip(), "voter's weight")
    return found


class RowVoters:
    """Voters that are named by cells. One with several cells answers to each, and to all of them joined by +."""

    def __init__(self, sheet: Sheet, builder: Builder) -> None:
        def plain(voter: str) -> str:
            return clean(unprotected(voter)).casefold()

        builder.heeded |= {"voter_weights"}
        self._sheet, self._low = sheet, is_low(sheet)
        self._lower = {plain(item) for item in items_of(sheet.spec.lower or "")}
        self._weights = {plain(voter): w for voter, w in _weights(sheet.spec.voter_weights).items()}
        self._unmet = {*self._lower, *self._weights}

    def terms(self, cells: Iterable[str]) -> tuple[bool, Exact]:
        """Whether less is better for a voter, and its weight."""
        if not (self._lower or self._weights):
            return self._low, 1
        spellings = [cell.casefold() for cell in cells]
        spellings.insert(0, "+".join(spellings))
        self._unmet.difference_update(spellings)
        weight = next((self._weights[voter] for voter in spellings if voter in self._weights), 1)
        return self._low or not self._lower.isdisjoint(spellings), weight

    def close(self) -> None:
        """A voter may stand in another part of the table."""
        sheet = self._sheet
        if self._unmet and "voter" in sheet.roles:
            whole = Sheet(sheet.spec, sheet.table.whole or sheet.table)
            for cells, _ in whole.distinct(*sheet.roles["voter"]):
                self.terms(cells)
        if self._unmet:
            cause = f"there is no voter {listed([*map(quoted, sorted(self._unmet))])}"
            raise InputError(cause, "Spell those in --lower and --voter-weights as the file does.")


class _Ballots:
    """Rows of which some cells are a ballot, beside perhaps its voter and how often it was cast."""

    def __init__(self, sheet: Sheet, builder: Builder, all_declared: bool = False) -> None:
        sheet.expect_roles(optional=["voter", "weight"])
        builder.heeded |= {"use"}
        self._sheet, self._is_counted = sheet, "weight" in sheet.roles
        self.box, self.voters = BallotBox(builder, all_declared=all_declared), RowVoters(sheet, builder)
        self.codes = Codes(sheet.spec, "use")
        self._named = sheet.roles.get("voter", []) if sheet.spec.lower or sheet.spec.voter_weights else []
        self.picked = [*sheet.use, *self._named, *sheet.roles.get("weight", [])[:1]]

    def terms(self, cells: list[str], times: int) -> tuple[bool, Exact, Exact]:
        """Take all but the ballot off the picked cells. Whether less is better, its weight, and its count."""
        count = times * (self._sheet.table.number(cells.pop(), "count") if self._is_counted else 1)
        return *self.voters.terms([cells.pop() for _ in self._named][::-1]), count

    def close(self) -> None:
        self.voters.close()
        self.box.close()


def read_choices(sheet: Sheet, builder: Builder) -> None:
    reading, ballots, places, overvoted = builder.reading, _Ballots(sheet, builder), sheet.use, 0
    reading.layout, builder.name_columns = "ballots, a row for each voter", places
    if sheet.header.cells:
        choices = f"{sheet.title(places[0])} to {sheet.title(places[-1])}"
        reading.columns = {"choices": choices} | reading.columns
    tie, marks = "|".join(map(re.escape, ["=", *sheet.spec.split])), ballots.codes.listed
    overvotes = {cell for cell, meaning in marks.items() if meaning == "overvote"}

    @functools.lru_cache(maxsize=2**14)
    def names_in(cell: str) -> list[str]:
        return [as_name(name.strip()) for name in re.split(tie, cell)] if cell and cell not in marks else []

    def cast(cells: list[str], times: int) -> None:
        nonlocal overvoted
        _, weight, count = ballots.terms(cells, times)
        order = builder.order(list(filter(None, map(names_in, cells))))
        is_repeating = sheet.spec.repeats and len(set(vertices_in(order))) < len(order)
        (ballots.box.cast_best_places if is_repeating else ballots.box.cast)(order, count * weight)
        overvoted += 0 if not overvotes or overvotes.isdisjoint(cells) else int(count)

    if sheet.header.cells or sheet.width < 100:
        sheet.read(builder, sheet.alike(ballots.picked), cast)
    else:
        place_of = {column: at for at, column in enumerate(places)}
        for row in sheet.ragged():
            with builder.row(row.line):
                if len(row.cells) > sheet.width:
                    raise sheet.overflow(row.cells)
                filled = sorted(place_of.keys() & range(len(row.cells)), key=place_of.__getitem__)
                cast([*map(row.at, filled + ballots.picked[len(places) :])], 1)
    reading.notes += [f"an overvote was passed over on {counted(overvoted, 'ballot')}"] if overvoted else []
    ballots.close()


def read_lists(sheet: Sheet, builder: Builder) -> None:
    ballots, sign = _Ballots(sheet, builder), (sheet.spec.split or [","])[0]
    builder.reading.layout = "ballots, a ranking in each cell"
    builder.reading.columns = {"ranking": sheet.title(sheet.use[0]), **builder.reading.columns}

    def cast(cells: list[str], times: int) -> None:
        _, weight, count = ballots.terms(cells, times)
        tiers = [] if is_empty(cells[0]) or ballots.codes.get(cells[0]) else tiers_in(cells[0], sign)
        ballots.box.cast(builder.order(tiers), count * weight)

    sheet.read(builder, sheet.alike(ballots.picked), cast)
    ballots.close()


def tiers_in(cell: str, sign: str) -> list[list[str]]:
    """A ranking whose names a sign parts, or a list as JSON or Python writes it."""
    if not (cell.startswith("[") and cell.endswith("]") and sign != ">"):
        places = (place.split("=") if sign != ";" else [place] for place in cell.split(sign))
        return [names for place in places if (names := [name.strip() for name in place if name.strip()])]
    try:
        try:
            items = parse(cell)
        except InputError:  # Python's parser would print a warning of a bad escape
            items = ast.literal_eval(cell) if "\\" not in cell and ("'" in cell or "{" in cell) else None
        tiers = [item if isinstance(item, list | tuple | set) else [item] for item in items]
        if all(isinstance(name, str | int) for tier in tiers for name in tier):
            return [[clean(str(name)) for name in tier] for tier in tiers]
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        if not set(cell[1:-1]) & set("[]{}…"):
            return tiers_in(cell[1:-1], ",")
    raise InputError(f"the ranking {quoted(cell)} cannot be read", "Write it like Oak > Pine = Yew.")


def _left_out(sheet: Sheet) -> dict[str, str]:
    used = {*sheet.use, *(i for found in sheet.roles.values() for i in found)}
    titles = [sheet.title(i) for i in range(sheet.width) if i not in used]
    return {"left out": ", ".join(titles)} if titles else {}


def read_ranks(sheet: Sheet, builder: Builder) -> None:
    builder.heeded |= {"results", "lower", "better"}
    builder.reading.layout = f"ballots, a column for each name ({best_end(sheet)})"
    builder.reading.columns |= _left_out(sheet)
    with builder.row(sheet.top, skippable=False):
        if repeated := [name for name, times in Counter(sheet.names).items() if times > 1]:
            raise InputError(f"two columns are named {quoted(repeated[0])}", "Choose one contest with --use.")
        across = [builder.vertex(as_name(name)) for name in sheet.names]
    ballots = _Ballots(sheet, builder, all_declared=True)
    value = functools.lru_cache(maxsize=2**14)(functools.partial(sheet.value, ballots.codes))

    def cast(cells: list[str], times: int) -> None:
        low, weight, count = ballots.terms(cells, times)
        given = [(v, x) for v, cell in zip(across, cells, strict=True) if (x := value(cell)) is not None]
        ballots.box.cast(order_by_score(given, low_first=low), weight, ballots=count)

    sheet.read(builder, sheet.alike(ballots.picked), cast)
    ballots.close()


def read_slots(sheet: Sheet, builder: Builder) -> None:
    role, names, low = valued_role(sheet), sheet.roles.get("name", []), is_low(sheet)
    if len(sheet.roles) != 2 or len(names) != len(sheet.roles.get(role, [None])):
        cause = "--format slots needs a rank or a score for each name"
        raise InputError(cause, "Give --columns name=A+B+C,rank=D+E+F.")
    builder.heeded, builder.name_columns = builder.heeded | {"better"}, names
    builder.reading.layout = f"rankings of several names, one on each row ({best_end(sheet)})"
    box, codes, empty = BallotBox(builder), Codes(sheet.spec, role), sheet.spec.codes.get("name", {})

    def cast(cells: list[str], times: int) -> None:
        given = []
        for name, cell in zip(cells[: len(names)], cells[len(names) :], strict=True):
            value = sheet.value(codes, cell)
            if name and name not in empty:
                v = builder.vertex(as_name(name))
                given += [] if value is None or (role == "rank" and value < 0) else [(v, value)]
        box.cast_best_places(order_by_score(given, low_first=low), times)

    sheet.read(builder, sheet.alike([*names, *sheet.roles[role]]), cast)
    box.close()


def read_scores(sheet: Sheet, builder: Builder) -> None:
    sheet.expect_roles(["name"])
    spec, reading, named, codes = sheet.spec, builder.reading, sheet.roles["name"], Codes(sheet.spec, "use")
    builder.heeded |= {"use", "better", "lower", "voter_weights"}
    builder.name_columns = named if len(named) == 1 else []
    weights = {columns.one(sheet, voter): w for voter, w in _weights(spec.voter_weights).items()}
    lower = columns.several(sheet, spec.lower) if spec.lower else []
    for option, found in (("--lower", lower), ("--voter-weights", weights)):
        if strays := sorted(set(found) - set(sheet.use)):
            cause = f"{option} names {quoted(sheet.title(strays[0]))}, which does not vote"
            raise InputError(cause, "Add it to --use.")
    rows: dict[int, list[Measure | None]] = {}

    def add(cells: list[str], _: int) -> None:
        name, scores = " ".join(filter(None, cells[: len(named)])), cells[len(named) :]
        values = [sheet.value(codes, cell) for cell in scores]
        if name and not any(scores):
            text = f"Line {builder.line}, {quoted(name)}, has no score, but was taken for a name."
            builder.warn_once("no-scores", text)
        if name or any(value is not None for value in values):
            if rows.setdefault(builder.vertex(as_name(name)), values) is not values:
                raise InputError(f"{quoted(name)} has a second row", "Keep one, or rename it.")

    sheet.read(builder, sheet.singly([*named, *sheet.use]), add)
    box, builder.line = BallotBox(builder), 0
    for at, column in enumerate(sheet.use):
        given = [(v, value) for v, values in rows.items() if (value := values[at]) is not None]
        order = order_by_score(given, low_first=is_low(sheet) or column in lower)
        box.cast(order, weights.get(column, 1), ballots=1, voter=sheet.title(column))
    reading.layout, reading.row = f"a score table ({spec.better or 'high'} is better)", "column"
    shown = {"voters": sheet.use, "lower": [] if is_low(sheet) else lower}
    reading.columns |= {role: ", ".join(map(sheet.title, found)) for role, found in shown.items() if found}
    reading.columns |= _left_out(sheet)
    box.close()
