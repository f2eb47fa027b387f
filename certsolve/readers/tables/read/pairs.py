"""Adding up the rows of a table with two sides: arc lists, match lists and pair counts.

Rows are counted by the cells that matter, so a long log of votes costs little more than splitting it. Even where no
two rows are alike, names and results recur, and each is interpreted once.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.model.observations import FRACTIONS
from certsolve.readers.builder import Builder
from certsolve.readers.filters import OncePer
from certsolve.readers.raw import notation
from certsolve.readers.raw.cells import are_clean, clean, is_blank, is_empty, is_whole
from certsolve.readers.raw.notation import DRAW, FIRST, Scores
from certsolve.readers.raw.rows import REMEMBERED, Alike, Rows
from certsolve.readers.raw.table import tidy
from certsolve.readers.tables import columns
from certsolve.readers.tables.read import games as rules
from certsolve.readers.tables.read.games import Games, forfeited, named_side
from certsolve.readers.tables.read.sheet import Codes, Sheet, as_name
from certsolve.util.orders import order_of
from certsolve.util.text import Exact, counted, quoted

Arc = tuple[int, int, Exact]

_BATCH_ROWS = 500


def read_pairs(sheet: Sheet, builder: Builder) -> None:
    _Reader(sheet, builder).read()


def one_game(option: str | None, rows: Rows) -> tuple[bool, list[int]]:
    """--once-per: whether a game may stand once for each side, and the columns that tell games apart."""
    word, _, rest = (option or "").partition("+")
    if word in ("row", "mirror") and word not in rows.header.cells:
        return word == "mirror", columns.joined(rows, rest) if rest else []
    return False, columns.joined(rows, option) if option else []


class _Log:
    """A team log's results as each of the two sides gives them. Where they differ, the fuller account counts."""

    def __init__(self) -> None:
        self._accounts = defaultdict[tuple[str, int, int, bool], list[tuple[Exact, int]]](
            lambda: [(0, 0), (0, 0)]
        )
        """For a key, a winner, a loser and whether they drew: each side's weight and number of games."""

    def add(self, arc: Arc, outcome: int, key: str, games: int) -> None:
        u, v, weight = arc
        side = u < v if outcome == DRAW else outcome == FIRST
        u, v = (min(u, v), max(u, v)) if outcome == DRAW else (u, v)
        accounts = self._accounts[key, u, v, outcome == DRAW]
        accounts[side] = accounts[side][0] + weight, accounts[side][1] + games

    def close(self, builder: Builder, rows_are_games: bool) -> None:
        for (_, u, v, drawn), accounts in self._accounts.items():
            (_, again), (weight, games) = sorted(accounts)
            if drawn:
                builder.draw(u, v, games, weight)
            else:
                builder.add(u, v, weight, games)
            if again and rows_are_games:
                builder.reading.drawn -= again if drawn else 0
                builder.reading.used -= 0 if drawn else again
                builder.reading.skip("the same game from the other side", again)


class _Reader:
    def __init__(self, sheet: Sheet, builder: Builder) -> None:
        self.sheet, self.spec, self.builder, self.reading = sheet, sheet.spec, builder, builder.reading
        self.roles = rules.weighed(sheet.roles, sheet.spec.weight, sheet)
        self.games, self.forfeits = Games(sheet.spec, self.roles, sheet), 0
        if not self.games.directed and self.roles.keys().isdisjoint(rules.OUTCOME_ROLES):
            raise InputError("no column says who won", rules.NAME_THEM)
        self.absent = self.spec.codes.get("name", {})
        """Byes, and the sides of fixtures that are not known yet."""
        self.by_name = self.spec.by_name and "result" in self.roles
        self.special = {*self.absent, *self.spec.rename}
        self.counts = {role: Codes(self.spec, role) for role in ("wins1", "wins2", "draws")}
        self.vertex_of: dict[str, int] = {}
        """The cells that were found to be ordinary names."""
        self.meaning_of: dict[tuple[str, ...], tuple[int, Exact]] = {}
        """The outcome and the weight that the other cells of a row were found to give, whoever the sides."""
        mirrored, self.keys = one_game(self.spec.once_per, sheet)
        self.log = _Log() if mirrored else None
        self.once = OncePer(sheet.title(*self.keys), builder) if self.keys and not mirrored else None
        self.weight_counts = builder.weight is None
        """A file's own weights count results. A column that the user picked may hold anything."""
        self.can_recall = len(self.games.side_columns) == 2 and "wins1" not in self.roles
        self.can_recall &= not (self.keys or mirrored or builder.options.min_games or self.spec.split)
        self.can_recall &= self.weight_counts or not builder.observed

    def read(self) -> None:
        sheet, builder = self.sheet, self.builder
        self._describe()
        rows = sheet.alike([*self.games.columns, *self.keys])
        for line, cells, times, raw in self._not_recalled(rows) if self.can_recall else rows:
            with builder.row(line, times):
                if len(raw) > sheet.width:
                    self._overflow(raw)
                self._row(cells, times, raw)
        if self.log:
            are_counts = not self.roles.keys().isdisjoint(("wins1", "weight"))
            self.log.close(builder, rows_are_games=not (self.spec.partners or are_counts))
        if self.forfeits:
            self.reading.notes.append(f"{counted(self.forfeits, 'game')} won by forfeit, and counted")

    def _describe(self) -> None:
        spec, roles, builder, reading = self.spec, self.roles, self.builder, self.reading
        layout = "pair counts" if "wins1" in roles else "a match list"
        layout = "an arc list" if self.games.directed else layout
        reading.layout = ("a team log" if self.log else layout) + " of doubles" * spec.partners
        reading.columns = {role: self.sheet.title(*found) for role, found in roles.items()}
        if codes := spec.explicit.get("results"):
            reading.notes.insert(0, f"{reading.columns.get(spec.coded_role)}: {codes.replace(',', ', ')}")
        builder.offer_weights(self.sheet.header.cells)
        builder.name_columns = sides if len(sides := self.games.side_columns) == 2 or spec.partners else []
        is_scored = not self.games.directed and not roles.keys().isdisjoint(("score1", "score", "margin"))
        builder.heeded |= {"once_per", *["results"] * (spec.coded_role in roles), *["better"] * is_scored}
        if "weight" in roles:
            reading.weights = f"from {reading.columns['weight']}"
        elif builder.weight == "margin":
            reading.weights = "the margin of each row"
        elif "wins1" in roles:
            reading.weights = "1 for each side with a win" if builder.weight else "the counts"
        else:
            reading.weights = "1 for each winner over each loser" if spec.partners else "1 for each win"

    def _not_recalled(self, rows: Iterator[Alike]) -> Iterator[Alike]:
        """Add each row whose names and whose other cells have been understood before. Yield the others."""
        builder, vertex_of, width, used = self.builder, self.vertex_of, self.sheet.width, 0
        known, recall, add, by_name = vertex_of.get, self.meaning_of.get, builder.add, self.by_name
        sizes = itertools.chain([2, 4], itertools.repeat(_BATCH_ROWS))  # the first show what cells mean
        for batch in iter(lambda: list(itertools.islice(rows, next(sizes))), []):
            self._meet_names(batch)
            for row in batch:
                _, cells, times, raw = row
                meaning = recall(_without_names(cells) if by_name else cells[2:])
                u, v = known(cells[0]), known(cells[1])
                if meaning is None or len(raw) > width or u is None or v is None or u == v:
                    yield row
                elif meaning[0] == DRAW:
                    builder.draw(u, v, times, meaning[1] * times)
                    self.reading.drawn += times
                else:
                    u, v = (u, v) if meaning[0] == FIRST else (v, u)
                    add(u, v, meaning[1] * times)
                    used += times
        self.reading.used += used

    def _meet_names(self, rows: list[Alike]) -> None:
        """Take in at once the new names of those rows that are sure to be games."""
        vertex_of, meant, width = self.vertex_of, self.meaning_of, self.sheet.width
        if self.by_name or self.builder.options.aliases:
            return
        known = (cells for _, cells, _, raw in rows if cells[2:] in meant and len(raw) <= width)
        sides = itertools.chain.from_iterable(cells[:2] for cells in known if cells[0] != cells[1])
        names = dict.fromkeys(itertools.filterfalse(vertex_of.__contains__, sides))
        if are_clean(names) and "#" not in (text := "".join(names)) and "…" not in text:
            if self.special.isdisjoint(names):
                vertex_of.update(self.builder.vertices(names))

    def _remember(
        self, spelt: tuple[str, ...], cell: dict[str, str], names: tuple[str, str], meaning: tuple[int, Exact]
    ) -> None:
        if self.absent.keys().isdisjoint(map(clean, spelt[:2])):
            self.vertex_of.update(zip(spelt, map(self.builder.ids.__getitem__, names), strict=False))
        rest = _without_names(spelt) if self.by_name else spelt[2:]
        if rest in self.meaning_of:
            return
        if self.by_name:
            is_general = rest != spelt[2:] and list(cell) == ["result"]
        else:
            is_general = named_side(cell.get("result") or "\0", *names, self.spec.verb) is None
            is_general &= not self.spec.in_part
        if is_general and len(self.meaning_of) < REMEMBERED and forfeited(cell) is None:
            self.meaning_of[rest] = meaning

    def _overflow(self, raw: Sequence[str]) -> None:
        """A long row is an error where a stray separator would shift what we read."""
        error = self.sheet.overflow(raw)
        last = self.sheet.width - 1
        is_remark = [last] == self.roles.get("score2") and "".join(tidy(raw[last + 1 :])).isalpha()
        if (last in self.games.columns or last < 3) and not (is_remark and is_whole(clean(raw[last]))):
            raise error
        text = f"On line {self.builder.line} {error.cause}. Cells past the header were not read."
        self.builder.warn_once("long-row", text)

    def _row(self, spelt: tuple[str, ...], times: int, raw: Sequence[str]) -> None:
        games, builder, cells = self.games, self.builder, list(map(clean, spelt))
        if not "".join(spelt).isprintable() and any({"\n", "\r"} & set(text.strip()) for text in spelt):
            raise InputError("a cell runs over several lines", "Look for a stray quote above this line.")
        ones, twos, cell = games.row(cells)
        if (reason := self._reason_to_skip(ones, twos, cell, raw)) is not None:
            return self.reading.skip(reason, times) if reason else None
        if "result" in cell:
            cell["result"] = builder.alias(cell["result"])
        first, second = builder.alias(" and ".join(ones)), builder.alias(" and ".join(twos))
        if first == second != "" and not games.directed:
            text = f"Line {builder.line} sets {quoted(first)} against itself. Such rows were skipped."
            builder.warn_once("self-match", text)
            self._vertices(ones)
            return self.reading.skip("a name against itself", times)
        key = "+".join(cells[len(games.columns) :])
        if "wins1" in cell:
            return self._counts(first, second, cell, key, times)
        outcome, scores = games.result(first, second, cell)
        if outcome is None:
            self._vertices([name for name in ones + twos if name not in self.absent])
            return self.reading.skip("not played", times)
        us, vs = self._vertices(ones or [""]), self._vertices(twos or [""])
        weight = self._weight_of_draw(cell) if outcome == DRAW else self._weight(cell, scores)
        if len(us + vs) > 2 and not set(us).isdisjoint(vs):
            raise InputError("a name stands on both sides", "Correct the row, or give --skip-bad-rows.")
        if self.once and key.strip("+"):
            if not self.once.is_new(key, (first, second, outcome), times):
                return None
            times = 1
        self._remark(first, second, cell, outcome, scores, times)
        self._game(us, vs, outcome, weight, key, times)
        return self._remember(spelt, cell, (first, second), (outcome, weight)) if self.can_recall else None

    def _reason_to_skip(
        self, ones: list[str], twos: list[str], cell: dict[str, str], raw: Sequence[str]
    ) -> str | None:
        """Why a row is no game, or nothing for an empty one. None for a game."""
        others = list(cell.values())
        if not (ones or twos):
            whole = tidy(raw)
            if all(map(is_empty, others)):
                return "without names" if whole else ""
            return "a divider" if sum(map(bool, whole)) == 1 and not is_whole(whole[-1]) else None
        if not (ones and twos):
            name, has_results = (ones + twos)[0], "score1" in cell and self.sheet.width > 3
            if (has_results or not self.games.directed) and not any(others):
                text = f"Line {self.builder.line}, {quoted(name)}, holds no match and was skipped."
                self.builder.warn_once("caption", text)
                return "not a match"
            if "sides" in self.roles:
                raise InputError(f"{quoted(name)} is not two sides", "Write it like Oak vs. Pine.")
            return None
        if ones == twos and others and all(text == ones[0] for text in others) and not ones[0].isdigit():
            return "a divider"
        if self.absent and (byes := [s for s in (ones, twos) if {*map(self.absent.get, s)} == {"bye"}]):
            self._vertices([name for side in (ones, twos) if side not in byes for name in side])
            return "a bye"
        is_fixture = ones == twos and ones[0] in self.absent and all(map(is_empty, others))
        return "not played" if is_fixture else None

    def _vertices(self, names: list[str]) -> list[int]:
        return [self.builder.vertex(as_name(name)) for name in names]

    def _weight(self, cell: dict[str, str], scores: Scores | None) -> Exact:
        if "weight" in cell and (cell["weight"] or self.sheet.header.cells):
            return self.sheet.table.number(cell["weight"], "weight")
        if self.builder.weight != "margin":
            return 1
        if scores is None:
            raise InputError("--weight margin needs a score, and this row has none", "Fill it in.")
        return max(scores) - min(scores)

    def _weight_of_draw(self, cell: dict[str, str]) -> Exact:
        """A strict ranking has no use for it, so a fault waits until ties are asked for."""
        log = self.builder.draw_log
        if "weight" not in cell:
            return 1
        if is_blank(cell["weight"]):
            log.blank = log.blank or self.builder.line
            return 1
        try:
            return self.sheet.table.number(cell["weight"], "weight")
        except InputError as error:
            log.fault = log.fault or (error.cause, self.builder.line)
            return 0

    def _remark(
        self, first: str, second: str, cell: dict[str, str], outcome: int, scores: Scores | None, times: int
    ) -> None:
        if outcome == DRAW:
            if scores and not self.games.directed and self.games.remark(first, second, cell):
                text = "has a level score and a winner. Such rows count as draws, as shoot-outs do."
                self.builder.warn_once("shoot-out", f"Line {self.builder.line} {text}")
        elif not self.reading.example:
            self.builder.show(f"{first} beat {second}" if outcome == FIRST else f"{second} beat {first}")
        if self.spec.better and not self.games.directed and notation.two_scores(cell.get("result", "")):
            self.builder.heeded |= {"better"}
        if cell and not scores and not self.games.directed and forfeited(cell) is not None:
            self.forfeits += times

    def _game(
        self, ones: list[int], twos: list[int], outcome: int, weight: Exact, key: str, times: int
    ) -> None:
        games = times * (math.ceil(weight) if self.weight_counts and outcome != DRAW else 1)
        winners, losers = (ones, twos) if outcome == FIRST else (twos, ones)
        if self.builder.observed:
            if self.weight_counts and weight.denominator != 1 and outcome != DRAW:
                self.builder.cannot_resample(FRACTIONS)
            if self.spec.partners or (self.spec.split and "sides" not in self.roles):
                each = 1 if self.weight_counts and outcome != DRAW else weight
                self.builder.observe("game", order_of((winners, losers)), each, games, outcome == DRAW)
        for u, v in itertools.product(winners, losers):
            self._credit((u, v, weight * times), outcome, key, games)
        if outcome == DRAW:
            self.reading.drawn += times
        else:
            self.reading.used += times

    def _credit(self, arc: Arc, outcome: int, key: str, games: int) -> None:
        """`outcome` is that of the row's first side."""
        u, v, weight = arc
        if self.log:
            self.log.add(arc, outcome, key, games)
        elif outcome == DRAW:
            self.builder.draw(u, v, games, weight)
        else:
            self.builder.add(u, v, weight, games)

    def _counts(self, first: str, second: str, cell: dict[str, str], key: str, times: int) -> None:
        builder, number = self.builder, self.sheet.table.number
        u, v = self._vertices([first, second])
        counts = (codes.get(cell.get(role, "")) or cell.get(role, "") for role, codes in self.counts.items())
        won, lost, drawn = (0 if is_blank(text) else number(text, "count") for text in counts)
        if is_blank(cell["wins1"]) != is_blank(cell["wins2"]):
            text = f"Line {builder.line} lacks a count of wins. Such counts were read as 0."
            builder.warn_once("blank-count", text)
        if not (won or lost or drawn):
            return self.reading.skip("not played", times)
        games, level = [math.ceil(won), math.ceil(lost)], drawn
        if "weight" not in cell and builder.weight:
            builder.cannot_resample(f"--weight {builder.weight} has replaced each row's counts")
        if "weight" in cell:
            factor = number(cell["weight"], "weight")
            won, lost, level = won * factor, lost * factor, drawn * factor
        elif builder.weight == "unit":
            won, lost, level = int(won > 0), int(lost > 0), 1
        elif builder.weight == "margin":
            won, lost, games = won - lost, lost - won, [sum(games)] * 2
        if self.once and key.strip("+"):
            if not self.once.is_new(key, (first, second, notation.compared((won, lost))), times):
                return None
            times = 1
        arcs = (u, v, won * times), (v, u, lost * times)
        for arc, outcome, count in zip(arcs, (FIRST, -FIRST), games, strict=True):
            if arc[2] > 0:
                self._credit(arc, outcome, key, count * times)
                builder.show(f"{first} beat {second}" if outcome == FIRST else f"{second} beat {first}")
        if drawn:
            self._credit((v, u, level * times), DRAW, key, int(drawn) * times)
        if won > 0 or lost > 0:
            self.reading.used += times
        else:
            self.reading.drawn += times
        return None


def _without_names(cells: tuple[str, ...]) -> tuple[str, ...]:
    """The cells after the sides, with a mark for a result that is the first or the second side's name."""
    return ("\0first",) if cells[2] == cells[0] else ("\0second",) if cells[2] == cells[1] else cells[2:]
