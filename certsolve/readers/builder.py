"""Adding up results into an Instance. Every reader ends here."""

from __future__ import annotations

import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import chain, repeat
from types import TracebackType

from certsolve.errors import InputError
from certsolve.model.draw_log import DrawLog
from certsolve.model.instance import Instance, Reading
from certsolve.model.observations import Observations, Rule
from certsolve.readers import limits
from certsolve.readers.options import Options, flag
from certsolve.readers.places import Places
from certsolve.readers.raw.cells import clean
from certsolve.readers.raw.table import Table
from certsolve.util.orders import order_of
from certsolve.util.text import Exact, decimal_places, exact, listed, quoted

UNUSED_ALIASES = "unused-aliases"
"""A warning's code."""

_ALWAYS_APPLY = ("format", "encoding", "separator", "weight", "min_games", "skip_bad_rows", "aliases")
_BAD_ROWS_SHOWN = 5
_DIGITS = re.compile(r"([0-9]+)")
_SORTED_AT_ONCE = 10_000
_CAPITAL = "A"
"""Which no folded name holds, so it can stand between them."""
_SURROGATE = re.compile("[\ud800-\udfff]")


def in_name_order(names: Iterable[str]) -> list[str]:
    """As people sort them: 9 before 10, and capitals among the rest.

    >>> in_name_order(["b10", "B9", "a", "b9"])
    ['a', 'B9', 'b9', 'b10']
    """
    plain, keys = sorted(names), list[str]()
    for at in range(0, len(plain), _SORTED_AT_ONCE):
        pieces = _DIGITS.split(_CAPITAL.join(map(str.casefold, plain[at : at + _SORTED_AT_ONCE])))
        pieces[1::2] = map(str.zfill, pieces[1::2], repeat(20))
        keys += "".join(pieces).split(_CAPITAL)
    return [plain[i] for i in sorted(range(len(plain)), key=keys.__getitem__)]


class Builder:
    """Names and summed weights, in memory that follows the pairs and not the rows."""

    def __init__(self, options: Options, by: str | None = None, observing: bool = False) -> None:
        self.options, self.by = options, by
        self.groups: dict[str, Builder | InputError] | None = None
        """Where the rows are split `by` a column, their results go here instead."""
        self.reading = Reading(options=options.given())
        self.spec: Options | None = None
        """The one by which a table was read."""
        self.ids: dict[str, int] = {}
        self.labels: dict[str, Hashable] = {}
        self.name_columns: list[int] = []
        """A table's columns whose cells are names as they stand."""
        self.arcs: dict[tuple[int, int], Exact] = {}
        self.draws: Counter[tuple[int, int]] = Counter()
        self.draw_log = DrawLog()
        self.games: Counter[int] | None = Counter() if options.min_games else None
        """Each name's results, which are counted only for --min-games."""
        self.observed = Observations() if observing else None
        """The games or ballots one by one, which are kept only for a bootstrap."""
        self.places: Places | None = None
        """Where each arc is stated. Only an input that is read as dependencies has them."""
        self.on_table: Callable[[Table], None] | None = None
        """Is shown the table that a guess is about to be made for."""
        self.weight = None if options.weight == "majority" else options.weight
        """--weight as a reader applies it. A majority is taken at the end, here."""
        self.heeded: set[str] = set()
        self.line, self.unit = 0, "line"
        """The current row, and what its number counts."""
        self._aliases = options.aliases or {}
        self._aliased: set[str] = set()
        self._bad_rows: list[str] = []
        self._row = (0, 1, False)

    # Options

    def heed(self, option: str) -> str | None:
        """An option that only some layouts have. One that was given and never heeded is an error."""
        self.heeded.add(option)
        value: str | None = getattr(self.options, option)
        return value

    def allow_weights(self, *allowed: str) -> None:
        """Refuse a --weight that means nothing for a layout without columns."""
        if self.weight is not None and self.weight not in allowed:
            advice = f"Use --weight {', '.join(allowed)} or majority, or leave it out."
            raise InputError(
                f"--weight {quoted(self.weight)} does not apply to {self.reading.layout}", advice
            )

    def offer_weights(self, titles: Iterable[str]) -> None:
        """Say which columns or attributes there are, since one called majority comes before that rule."""
        if self.options.weight == "majority" and any(title.lower() == "majority" for title in titles):
            self.weight = "majority"

    # Rows

    def row(self, line: int, times: int = 1, skippable: bool = True) -> Builder:
        """`with builder.row(line):` gives a fault its line. Under --skip-bad-rows it counts it, and goes on.

        The names of a skipped row are taken back, so read all of a row before adding any of its arcs.
        """
        self.line, self._row = line, (len(self.ids), times, skippable)
        return self

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> bool:
        if not isinstance(error, InputError):
            return False
        known, times, skippable = self._row
        if self.line:
            error.at(self.line)
        if not (skippable and self.options.skip_bad_rows) or isinstance(error, limits.LimitError):
            return False
        while len(self.ids) > known:
            self.ids.popitem()
        self.reading.skip("unreadable", times)
        if len(self._bad_rows) < _BAD_ROWS_SHOWN:
            self._bad_rows.append(f"{self._place()}{error.cause}")
        return True

    def _place(self) -> str:
        return f"{self.unit} {self.line}: " if self.line else ""

    def show(self, words: str) -> None:
        """Offer the current row in words, such as "Oak beat Pine". The first offer is kept."""
        self.reading.example = self.reading.example or f"{self._place()}{words}"

    def warn(self, code: str, message: str) -> None:
        self.reading.warn(code, message)

    def warn_once(self, code: str, message: str) -> None:
        """For a message that names a line, where only the first such line is worth telling."""
        if code not in self.reading.warning_codes:
            self.reading.warn(code, message)

    # Names and results

    def alias(self, name: str) -> str:
        if not self._aliases or (plain := clean(name)) not in self._aliases:
            return name
        self._aliased.add(plain)
        return self._aliases[plain]

    def vertex(self, name: str) -> int:
        name = self.alias(name)
        known = self.ids.get(name)
        if known is not None:
            return known
        if not name:
            raise InputError("a name is missing", "Fill it in, or delete the row.")
        if _SURROGATE.search(name):
            raise InputError(f"the name {quoted(name)} is not valid Unicode", "Retype it.")
        limits.at_most(len(name), limits.NAME_LENGTH, "characters in a name")
        limits.at_most(len(self.ids) + 1, limits.NAMES, "names")
        return self.ids.setdefault(name, len(self.ids))

    def vertices(self, names: Collection[str]) -> dict[str, int]:
        """As `vertex` for many names without aliases. Where any would be refused, it takes none."""
        ids = self.ids
        fit = len(ids) + len(names) <= limits.NAMES and max(map(len, names), default=0) <= limits.NAME_LENGTH
        if not fit or "" in names or _SURROGATE.search("".join(names)):
            return {}
        return {name: ids.setdefault(name, len(ids)) for name in names}

    def order(self, places: Sequence[Sequence[str]]) -> list[int]:
        """A ballot's names, as an order of util/orders.py. One of known names and no ties needs no loop."""
        if not self._aliases and all(places):
            known = list(map(self.ids.get, chain.from_iterable(places), repeat(-1)))
            if len(known) == len(places) and -1 not in known:
                return known
        return order_of(map(self.vertex, place) for place in places)

    def name(self, vertex: int) -> str:
        """For a message: it takes time in proportion to the names."""
        return list(self.ids)[vertex]

    def add(self, winner: int, loser: int, weight: Exact, games: int | None = None) -> None:
        """`games` is how many results this stands for, where the weight is no count of them."""
        pair = winner, loser
        if pair in self.arcs:
            self.arcs[pair] += weight
        else:
            self.arcs[pair] = weight
            if len(self.arcs) > limits.ARCS:
                limits.at_most(len(self.arcs), limits.ARCS, "arcs")
        if self.games is not None:
            self.count_games({winner, loser}, math.ceil(weight) if games is None else games)
        if games and weight != games and self.observed and not self.observed.noun:
            self.observed.listed[pair, _each(weight, games)] += games

    def observe(
        self, noun: str, order: Iterable[int], weight: Exact, times: int, drawn: bool = False
    ) -> None:
        """For a reader whose every ballot or game gives several arcs. Call it before adding those."""
        if self.observed:
            self.observed.noun = noun
            (self.observed.drawn if drawn else self.observed.listed)[tuple(order), weight] += times

    def cannot_resample(self, why: str) -> None:
        if self.observed:
            self.observed.refusal = why

    def _note_rule(self, rule: Rule) -> None:
        self.draw_log.rule = rule
        if self.observed:
            self.observed.totals = self.observed.totals if self.observed.rules else self.arcs
            self.observed.rules.append(rule)

    def count_games(self, vertices: Iterable[int], games: int) -> None:
        if self.games is not None:
            for v in vertices:
                self.games[v] += games

    def draw(self, u: int, v: int, times: int, weight: Exact | None = None) -> None:
        """`weight` is that of all these draws together, if it is not their number."""
        self.draws[u, v] += times
        if weight is not None and weight != times:
            beyond = self.draw_log.beyond_count
            beyond[u, v] = beyond.get((u, v), 0) + weight - times
        self.count_games((u, v), times)
        if times and self.observed and not self.observed.noun:
            self.observed.drawn[(u, v), 1 if weight is None else _each(weight, times)] += times

    def match(self, first: str, second: str, outcome: int, weight: Exact = 1) -> None:
        """One match, whose outcome is 1, 0 or -1 for the first side's win, draw or loss."""
        u, v = self.vertex(first), self.vertex(second)
        if u == v:
            self.warn("self-match", "A name is set against itself. Such matches were skipped.")
            self.reading.skip("a name against itself")
        elif outcome == 0:
            self.draw(u, v, 1)
            self.reading.drawn += 1
        else:
            if not self.reading.example:
                self.show(f"{first} beat {second}" if outcome > 0 else f"{second} beat {first}")
            self.add(*((u, v) if outcome > 0 else (v, u)), weight, games=1)
            self.reading.used += 1

    # Finishing

    def close_matrix(self, kind: str) -> None:
        """Finish a matrix, whose entries were added as if each row beat its columns."""
        turned = self.heed("matrix") == "column"
        self.reading.layout = f"{kind} ({'column beats row' if turned else 'row beats column'})"
        if turned:
            self.arcs = {(v, u): w for (u, v), w in self.arcs.items()}
        if len(self.arcs) > 2 and all(self.arcs.get((v, u)) == w for (u, v), w in self.arcs.items()):
            text = "The matrix is symmetric, as one of meetings or distances is, so it puts no name above another."
            self.warn("symmetric", text)
        self.reweigh_totals("the entries")

    def reweigh_totals(self, own: str) -> None:
        """Apply --weight to a layout whose arcs are totals for each pair. `own` describes those."""
        self.allow_weights("unit", "margin")
        self.reading.weights = own
        if self.weight == "unit":
            self._note_rule("unit")
            self.arcs = {pair: 1 for pair, w in self.arcs.items() if w}
            self.reading.weights = "1 for each arc"
        elif self.weight == "margin":
            self._note_rule("margin")
            self.arcs = self._margins()
            self.reading.weights = "the margin between the two directions"

    def _margins(self) -> dict[tuple[int, int], Exact]:
        net = ((u, v, w - self.arcs.get((v, u), 0)) for (u, v), w in self.arcs.items())
        return {(u, v): w for u, v, w in net if w > 0}

    def fork(self) -> Builder:
        """An empty builder on which to try a reading."""
        trial = Builder(self.options, self.by, self.observed is not None)
        trial.heeded, trial.unit = set(self.heeded), self.unit
        trial.places = None if self.places is None else Places(self.places.columns)
        return trial

    def adopt(self, trial: Builder) -> None:
        """Make a trial's results our own, keeping what is known of the file."""
        trial.reading.inherit(self.reading)
        vars(self).update(vars(trial))

    def named_arcs(self) -> Mapping[tuple[str, str], Exact]:
        names = list(self.ids)
        return {(names[u], names[v]): w for (u, v), w in self.arcs.items() if w}

    def example(self) -> str:
        """A row in words, or else the first arc."""
        u, v, w = next(((u, v, w) for (u, v), w in self.arcs.items() if w), (0, 0, 0))
        if self.reading.example or not w:
            return self.reading.example
        return f"{self.name(u)} beat {self.name(v)}" + (f", with weight {exact(w)}" if w != 1 else "")

    def instance(self) -> Instance:
        self._account_for_options()
        self.reading.example = self.example()
        if self.options.weight == "majority" and self.weight is None:
            self._note_rule("majority")
            self.draw_log.even = [
                (u, v) for (u, v), w in self.arcs.items() if u < v and w == self.arcs.get((v, u)) != 0
            ]
            self.arcs = dict.fromkeys(self._margins(), 1)
            self.reading.weights = "1 for each pair's overall winner"
        place = [-1] * len(self.ids)
        if self.games is not None:
            self._drop_rare_names(self.games, self.options.min_games or 0)
        names = in_name_order(self.ids)
        for i, name in enumerate(names):
            place[self.ids[name]] = i
        scale, self.draw_log.place = scale_for(self.arcs.values()), array("i", place)
        n, given = len(names), self.arcs
        weights = given.values() if scale == 1 else (w * scale for w in given.values())
        arcs = [(place[u], place[v], int(w)) for (u, v), w in zip(given, weights, strict=True)]
        arcs.sort(key=lambda arc: arc[0] * n + arc[1])  # which is much faster than comparing tuples
        few_enough_digits(sum(w for _, _, w in arcs))
        draws: Counter[tuple[int, int]] = Counter()
        for (u, v), times in self.draws.items():
            draws[min(place[u], place[v]), max(place[u], place[v])] += times
        vertices = tuple(names)
        labels = tuple(self.labels.get(name, name) for name in names) if self.labels else vertices
        if self.observed:
            self.observed.renumber({v: place[v] for v in self.ids.values()})
        return Instance(
            vertices, tuple(arcs), scale, labels, dict(draws), self.reading, self.observed, self.draw_log
        )

    def _account_for_options(self) -> None:
        for option in self.options.given():
            if option not in self.heeded and option not in _ALWAYS_APPLY:
                cause = f"{flag(option)} does not apply to {self.reading.layout}"
                raise InputError(cause, "Leave it out, or set --format.")
        if unused := [quoted(alias) for alias in self._aliases if alias not in self._aliased]:
            self.warn(UNUSED_ALIASES, f"These aliases match no name in the input: {listed(unused)}.")
        if count := self.reading.skipped.get("unreadable"):
            rows = "1 row was" if count == 1 else f"{count:,} rows were"
            more = "; and more" if len(self._bad_rows) == _BAD_ROWS_SHOWN < count else ""
            self.warn("bad-rows", f"{rows} skipped as unreadable: {'; '.join(self._bad_rows)}{more}.")

    def _drop_rare_names(self, games: Counter[int], least: int) -> None:
        """In one pass: a name stays even if its opponents go."""
        dropped = in_name_order(name for name, v in self.ids.items() if games[v] < least)
        if dropped and len(dropped) == len(self.ids):
            cause = f"no name has {least:,} results: the most is {max(games.values(), default=0):,}"
            raise InputError(cause, "Lower --min-games.")
        gone = {self.ids.pop(name) for name in dropped}
        self.arcs = {pair: w for pair, w in self.arcs.items() if gone.isdisjoint(pair)}
        self.draws = Counter({pair: times for pair, times in self.draws.items() if gone.isdisjoint(pair)})
        if dropped:
            self.reading.notes.append(f"dropped, with fewer than {least:,} results: {listed(dropped)}")


def _each(weight: Exact, games: int) -> Exact:
    return weight // games if weight % games == 0 else Fraction(weight, games)


def scale_for(weights: Iterable[Exact]) -> int:
    """The least power of ten that makes every weight whole, or else the least number that does."""
    scale = 1
    for denominator in {w.denominator for w in weights}:
        scale = math.lcm(scale, denominator)
        few_enough_digits(scale)
    places = decimal_places(scale)
    return scale if places is None or places >= limits.DIGITS else int(10**places)


def few_enough_digits(value: int) -> None:
    if value >= 10**limits.DIGITS:
        cause = f"in their finest unit, the weights go past the limit of {limits.DIGITS} digits"
        raise InputError(cause, "Round them, or divide them all by one number.")
