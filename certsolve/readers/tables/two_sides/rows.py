"""Adding up the rows of a table with two sides: arc lists, match lists and pair counts.

Rows are counted by the cells that matter, so a long log of votes costs little more than splitting it. Even where no
two rows are alike, names and results recur, and each is interpreted once.
"""

from __future__ import annotations

import itertools
import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.model.observations import FRACTIONS
from certsolve.readers.builder import Builder
from certsolve.readers.filters import OncePer
from certsolve.readers.raw.cells import are_clean, clean, is_blank
from certsolve.readers.raw.table import Table
from certsolve.readers.tables import words
from certsolve.readers.tables.common import outcomes, titles
from certsolve.readers.tables.common.body import REMEMBERED, Alike, as_name
from certsolve.readers.tables.common.outcomes import DRAW, FIRST
from certsolve.readers.tables.two_sides.asides import Asides
from certsolve.readers.tables.two_sides.codes import named_side
from certsolve.readers.tables.two_sides.plan import Plan, Scores, forfeited
from certsolve.util.orders import order_of
from certsolve.util.text import Exact, counted, quoted

Arc = tuple[int, int, Exact]

_BATCH_ROWS = 500


def read_pairs(plan: Plan, builder: Builder, part: Table | None = None) -> None:
    """`part` is some of the table's rows, to be read as the whole table is."""
    _Reader(plan, builder, part).read()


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
    def __init__(self, plan: Plan, builder: Builder, part: Table | None) -> None:
        self.plan, self.builder, self.reading = plan, builder, builder.reading
        self.body = plan.body.on(part)
        self.sides, self.roles = len(plan.side_columns), plan.other_roles
        self.asides = Asides(plan, builder)
        self.half, self.forfeits = len(plan.roles[plan.side_roles[0]]), 0
        self.vertex_of: dict[str, int] = {}
        """The cells that were found to be ordinary names."""
        self.meaning_of: dict[tuple[str, ...], tuple[int, Exact]] = {}
        """The outcome and the weight that the other cells of a row were found to give, whoever the sides."""
        self.log = _Log() if plan.mirrored else None
        self.weight_counts = builder.weight is None
        """A file's own weights count results. A column that the user picked may hold anything."""
        self.can_recall = self.sides == 2 and "wins1" not in plan.roles
        self.can_recall &= not (plan.once_per or plan.mirrored or builder.options.min_games)
        self.can_recall &= self.weight_counts or not builder.observed
        self.by_name = plan.codes is not None and plan.codes.by_name
        once = "+".join(map(plan.body.title, plan.once_per))
        self.once = OncePer(once, builder) if plan.once_per and not plan.mirrored else None

    def read(self) -> None:
        plan, builder = self.plan, self.builder
        self._describe()
        rows = self.body.alike([*plan.columns, *plan.once_per])
        for line, cells, times, raw in self._not_recalled(rows) if self.can_recall else rows:
            with builder.row(line, times):
                if len(raw) > self.body.width:
                    self._overflow(raw)
                self._row(cells, times, raw)
        if self.log:
            self.log.close(
                builder,
                rows_are_games=not plan.partners and plan.roles.keys().isdisjoint(("wins1", "weight")),
            )
        self.body.account(builder)
        self._mention_pairs()
        if self.forfeits:
            self.reading.notes.append(f"{counted(self.forfeits, 'game')} won by forfeit, and counted")

    def _mention_pairs(self) -> None:
        names = self.builder.ids
        if names and all("/" in name or " & " in name for name in names):
            players = Counter(player.strip() for name in names for player in re.split("/| & ", name))
            if 2 * sum(times > 1 for times in players.values()) > len(players):
                text = f"Each side, such as {quoted(min(names))}, looks like two players. They were ranked as one."
                self.builder.warn("doubles", text)

    def _describe(self) -> None:
        plan, builder, reading = self.plan, self.builder, self.reading
        roles = plan.roles
        reading.layout = (
            "an arc list" if plan.directed else "pair counts" if "wins1" in roles else "a match list"
        )
        reading.layout = "a team log" if plan.mirrored else reading.layout
        reading.layout += " of doubles" if plan.partners else ""
        reading.columns = {role: plan.title(role) for role in roles}
        reading.notes += plan.notes
        builder.offer_weights(plan.body.header.cells)
        builder.name_columns = plan.side_columns if self.sides == 2 or plan.partners else []
        builder.heeded |= {
            "once_per",
            *(["results"] if plan.codes else []),
            *(["better"] if _has_scores(plan) else []),
        }
        if "weight" in roles:
            reading.weights = f"from {plan.title('weight')}"
        elif builder.weight == "margin":
            reading.weights = "the margin of each row"
        elif "wins1" in roles:
            reading.weights = "1 for each side with a win" if builder.weight else "the counts"
        else:
            reading.weights = "1 for each winner over each loser" if plan.partners else "1 for each win"

    def _not_recalled(self, rows: Iterator[Alike]) -> Iterator[Alike]:
        """Add each row whose names and whose other cells have been understood before. Yield the others."""
        builder, vertex_of, width, used = self.builder, self.vertex_of, self.body.width, 0
        known, recall, add, by_name = vertex_of.get, self.meaning_of.get, builder.add, self.by_name
        for batch in iter(lambda: list(itertools.islice(rows, _BATCH_ROWS)), []):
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
        vertex_of, meant, width = self.vertex_of, self.meaning_of, self.body.width
        if self.by_name or self.builder.options.aliases:
            return
        sides = [
            cells[:2]
            for _, cells, _, raw in rows
            if not (cells[0] in vertex_of and cells[1] in vertex_of)
            and cells[2:] in meant
            and cells[0] != cells[1]
            and len(raw) <= width
        ]
        names = dict.fromkeys(itertools.chain.from_iterable(sides))
        if are_clean(names) and "[…]" not in names and "{…}" not in names and self.asides.are_ordinary(names):
            vertex_of.update(self.builder.vertices(names))

    def _remember(
        self, spelt: tuple[str, ...], cell: dict[str, str], ends: list[int], meaning: tuple[int, Exact]
    ) -> None:
        names = clean(spelt[0]), clean(spelt[1])
        new = (name for name, given in zip(names, spelt, strict=False) if given not in self.vertex_of)
        if names == self.plan.names(*names) and all(map(self.asides.is_ordinary, new)):
            self.vertex_of.update(zip(spelt, ends, strict=False))
        rest = _without_names(spelt) if self.by_name else spelt[2:]
        if self.by_name:
            is_general = rest != spelt[2:] and self.roles == ["result"]
        else:
            is_general = named_side(cell.get("result") or "\0", *map(self.builder.alias, names)) is None
        if is_general and len(self.meaning_of) < REMEMBERED and forfeited(cell) is None:
            self.meaning_of[rest] = meaning

    def _overflow(self, raw: Sequence[str]) -> None:
        """A long row is an error where a stray separator would shift what we read."""
        error = self.body.overflow(raw)
        if self.body.width - 1 in self.plan.columns or self.body.width <= 3:
            raise error
        text = f"On line {self.builder.line} {error.cause}. Cells past the header were not read."
        self.builder.warn_once("long-row", text)

    def _row(self, spelt: tuple[str, ...], times: int, raw: Sequence[str]) -> None:
        plan, builder, cells = self.plan, self.builder, list(map(clean, spelt))
        if not "".join(spelt).isprintable() and any({"\n", "\r"} & set(text.strip()) for text in spelt):
            raise InputError("a cell runs over several lines", "Look for a stray quote above this line.")
        named, cell = cells[: self.sides], dict(zip(self.roles, cells[self.sides :], strict=False))
        first, second = plan.names(*named)
        if (reason := self.asides.reason(first, second, named, cell, raw)) is not None:
            if reason:
                self.reading.skip(reason, times)
            return None
        if "result" in cell:
            cell["result"] = builder.alias(cell["result"])
        first, second = builder.alias(first), builder.alias(second)
        if first == second != "" and not plan.directed:
            text = f"Line {builder.line} sets {quoted(first)} against itself. Such rows were skipped."
            builder.warn_once("self-match", text)
            self._vertices(first, named)
            return self.reading.skip("a name against itself", times)
        key = "+".join(cells[self.sides + len(self.roles) :])
        if "wins1" in cell:
            return self._counts(first, second, cell, key, times)
        outcome, scores = plan.result(first, second, cell)
        if outcome is None:
            for name in named if plan.partners else (first, second):
                if name and not titles.fits(words.NOBODY, titles.key(name)):
                    builder.vertex(as_name(name))
            return self.reading.skip("not played", times)
        ones, twos = self._vertices(first, named[: self.half]), self._vertices(second, named[self.half :])
        weight = self._weight_of_draw(cell) if outcome == DRAW else self._weight(cell, scores)
        if plan.partners and not set(ones).isdisjoint(twos):
            raise InputError("a name stands on both sides", "Correct the row, or give --skip-bad-rows.")
        if self.once and key.strip("+"):
            if not self.once.is_new(key, (first, second, outcome), times):
                return None
            times = 1
        self._remark(first, second, cell, outcome, scores, times)
        self._game(ones, twos, outcome, weight, key, times)
        if self.can_recall:
            self._remember(spelt, cell, ones + twos, (outcome, weight))
        return None

    def _vertices(self, side: str, cells: Sequence[str]) -> list[int]:
        if not (self.plan.partners and side):
            return [self.builder.vertex(as_name(side))]
        return [self.builder.vertex(as_name(name)) for name in dict.fromkeys(filter(None, cells))]

    def _weight(self, cell: dict[str, str], scores: Scores | None) -> Exact:
        if "weight" in cell and (cell["weight"] or self.body.header.cells):
            return self.body.table.number(cell["weight"], "weight")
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
            return self.body.table.number(cell["weight"], "weight")
        except InputError as error:
            log.fault = log.fault or (error.cause, self.builder.line)
            return 0

    def _remark(
        self, first: str, second: str, cell: dict[str, str], outcome: int, scores: Scores | None, times: int
    ) -> None:
        if outcome == DRAW:
            if scores and not self.plan.directed and self.plan.said(first, second, cell):
                text = "has a level score and a winner. Such rows count as draws, as shoot-outs do."
                self.builder.warn_once("shoot-out", f"Line {self.builder.line} {text}")
        elif not self.reading.example:
            self.builder.show(f"{first} beat {second}" if outcome == FIRST else f"{second} beat {first}")
        if cell and not scores and not self.plan.directed and forfeited(cell) is not None:
            self.forfeits += times

    def _game(
        self, ones: list[int], twos: list[int], outcome: int, weight: Exact, key: str, times: int
    ) -> None:
        games = times * (math.ceil(weight) if self.weight_counts and outcome != DRAW else 1)
        winners, losers = (ones, twos) if outcome == FIRST else (twos, ones)
        if self.builder.observed:
            if self.weight_counts and weight.denominator != 1 and outcome != DRAW:
                self.builder.cannot_resample(FRACTIONS)
            if self.plan.partners:
                each = 1 if self.weight_counts else weight
                self.builder.observe(
                    "game", order_of(() if outcome == DRAW else (winners, losers)), each, games
                )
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
        builder, number = self.builder, self.body.table.number
        u, v = builder.vertex(as_name(first)), builder.vertex(as_name(second))
        won, lost, drawn = (
            0 if is_blank(text := _as_count(cell.get(role, ""))) else number(text, "count")
            for role in ("wins1", "wins2", "draws")
        )
        if is_blank(cell["wins1"]) != is_blank(cell["wins2"]):
            builder.warn_once(
                "blank-count", f"Line {builder.line} lacks a count of wins. Such counts were read as 0."
            )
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
            if not self.once.is_new(key, (first, second, outcomes.compared((won, lost))), times):
                return None
            times = 1
        for arc, outcome, count in (
            ((u, v, won * times), FIRST, games[0]),
            ((v, u, lost * times), -FIRST, games[1]),
        ):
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


def _as_count(cell: str) -> str:
    return {"true": "1", "false": "0"}.get(cell.lower(), cell)


def _has_scores(plan: Plan) -> bool:
    """Then --better says which way they go."""
    scored = plan.codes is not None and any(map(outcomes.two_scores, plan.codes.values))
    return not plan.directed and (scored or not plan.roles.keys().isdisjoint(("score1", "score", "margin")))
