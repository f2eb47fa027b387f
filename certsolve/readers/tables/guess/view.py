"""A table as the options let a layout see it: where its header may stand, and which columns are left out."""

from __future__ import annotations

import contextlib
import functools
import itertools
import re
from collections import Counter
from collections.abc import Iterator, Sequence

from certsolve.errors import InputError
from certsolve.readers.filters import Condition
from certsolve.readers.options import Options
from certsolve.readers.raw import titles
from certsolve.readers.raw.cells import is_number, is_time
from certsolve.readers.raw.notation import two_scores
from certsolve.readers.raw.rows import header_at, titles_in
from certsolve.readers.raw.table import MARKS, TITLE_ROWS, Row, Table
from certsolve.readers.statuses import not_played
from certsolve.readers.tables import columns
from certsolve.readers.tables.guess import hints, words
from certsolve.readers.tables.guess.body import Body
from certsolve.readers.tables.guess.two_sides import sides


class View:
    def __init__(self, table: Table, options: Options, by: str | None = None) -> None:
        self.table, self.options, self.by = table, options, by
        self.roles = columns.roles_of(options.columns)
        """--columns, as spelt."""
        self.conditions = [Condition(text) for text in options.where or ()]
        self.may_guess = False
        """Whether proposals from shape alone are wanted yet."""
        self._bodies: dict[int, Body] = {}
        said = [*self.roles.values(), options.use, options.ignore, by, *(c.column for c in self.conditions)]
        self._said = [text for text in said if text]
        parts = (columns.mentioned(text or "") for text in (*said, options.weight, options.once_per))
        numbers = filter(columns.is_position, itertools.chain.from_iterable(parts))
        self._numbers = [number for text in numbers for number in re.findall(r"#?\d{1,9}", text)]
        """Those by which options give columns. One may lie past the header's end, or be a title such as 2020."""
        self._pinned = self._pin()
        """The header, where the options or the container leave no doubt. It has no cells if there is none."""

    @property
    def wants_voters(self) -> bool:
        """Whether an option was given that only ballots and scores have."""
        return bool(self.options.use or self.options.lower or self.options.voter_weights)

    def insists(self, layout: str, exactly: bool = False) -> bool:
        """Whether --format asks for a layout, or for ballots of any kind."""
        is_ballots = self.options.format == "ballots" and layout in ("choices", "lists", "ranks")
        return self.options.format == layout or (is_ballots and not exactly)

    def _pin(self) -> Row | None:
        table, options = self.table, self.options
        if table.keyed:
            return table.head[0]
        if options.header == "none":
            return self._no_header()
        if options.header is not None:
            return header_at(table, int(options.header))
        said = [text for text in self._said if not columns.is_position(text)]
        named = [title for text in said for title in columns.mentioned(text)]
        top = self._rows[0]
        numbers = (n for n in self._numbers if n.isdigit() and int(n) > len(top.cells))
        if not named and any(n in top.cells for n in numbers):
            return top
        return max(self._candidates(), key=lambda row: _matches(row, named)) if named else None

    def _candidates(self) -> list[Row]:
        return [*self._commented_header(), *self.table.head[:TITLE_ROWS]]

    def _commented_header(self) -> list[Row]:
        """The last comment above the data, if it has a word for each column."""
        top = self._rows[0]
        above = [titles_in(row) for row in self.table.comments if row.line < top.line][-1:]
        return [row for row in above if len(row.cells) == len(top.cells) and sides.names_sides(row.cells)]

    @functools.cached_property
    def _rows(self) -> list[Row]:
        """The head without its title lines: lone cells and marked rows, unless they come back as data."""
        head = self.table.head
        plain = [row for row in head if not row.cells[0].startswith(MARKS) and _filled(row) > 1]
        names = {cell for row in plain for cell in row.cells} - {""}

        def is_title(row: Row) -> bool:
            doubtful = _filled(row) < 2 or row.cells[0].startswith(MARKS)
            headed = row.cells[0] in ("#", "%") and len(row.cells) >= len(plain[0].cells) if plain else False
            return doubtful and not headed and names.isdisjoint(filter(None, row.cells[:2]))

        return list(itertools.dropwhile(is_title, head)) or head

    def _no_header(self) -> Row:
        return Row(self._rows[0].line - 1, [])

    def _body(self, header: Row) -> Body:
        at = header.line if header.cells else -2
        if at not in self._bodies:
            header, labels = _with_labels(self.table, header)
            whole = Body(self.table, header, labels=labels)
            furthest = max((int(n.lstrip("#")) for n in self._numbers if n not in header.cells), default=0)
            if furthest > whole.width:
                whole = whole.widened(max(whole.width, min(furthest, max(whole.widths, default=0))))
            hidden = columns.several(whole, self.options.ignore) if self.options.ignore else []
            hidden += [columns.one(whole, self.by)] if self.by is not None else []
            self._bodies[at] = Body(self.table, header, hidden, whole.width, labels) if hidden else whole
            if not header.cells and not labels:
                self._bodies[at].headed = functools.partial(self._plainly_headed, header.line + 1)
        return self._bodies[at]

    def _plainly_headed(self, line: int) -> Body | None:
        body = self._bodies.get(line)
        is_plain = body and not body.labels and not body.header.cells[0].startswith(MARKS)
        return body if is_plain and body and body.header in self.table.head else None

    def headed(self) -> Iterator[Body]:
        """The body below each row that may be the header, the topmost first."""
        if self._pinned is not None:
            yield from [self._body(self._pinned)] if self._pinned.cells else []
            return
        widest = 0
        for row in self._candidates():
            is_data = widest >= _filled(row)
            is_data = is_data and (any(map(_is_figure, row.cells)) or self._recurring_share(row) > 0.5)
            if (_filled(row) > 1 or row is self.table.head[0]) and not is_data:
                with contextlib.suppress(InputError):  # a column's number that is past this row's end
                    yield self._body(row)
            widest = max(widest, _filled(row))

    def _recurring_share(self, row: Row) -> float:
        """The share of a row's cells that stand in their columns on other rows too, as no titles do."""
        others = [other for other in self.table.head if other.cells != row.cells]
        cells = [(i, cell) for i, cell in enumerate(row.cells) if cell][:20]
        return sum(any(other.at(i) == cell for other in others) for i, cell in cells) / len(cells)

    @functools.cached_property
    def top(self) -> Body | None:
        """The body below the first row that is no title. None if there is said or seen to be no header."""
        if self._pinned is not None:
            return self._body(self._pinned) if self._pinned.cells else None
        widths = Counter(len(row.cells) for row in self._rows[:TITLE_ROWS])
        width = max(widths, key=lambda width: (widths[width], width))
        wide = (row for row in self._rows if len(row.cells) >= width or any(map(is_number, row.cells)))
        row = next(wide)
        return None if self.options.format is None and self._recurring_share(row) == 1 else self._body(row)

    @functools.cached_property
    def bare(self) -> Body | None:
        """All the rows but titles, unless there is known to be a header."""
        return None if self._pinned is not None and self._pinned.cells else self._body(self._no_header())

    @functools.cached_property
    def likely(self) -> Body:
        """For columns that the user names: below a header if one shows, by its words or as words over numbers."""
        if self._pinned is not None:
            return self._body(self._pinned)
        known = next((body for body in self.headed() if sides.are_named(body)), None)
        if found := known or (self.top if self.top and stands_over_numbers(self.top) else None):
            return found
        assert self.bare
        return self.bare


def _filled(row: Row) -> int:
    return len(row.cells) - row.cells.count("")


def _is_figure(cell: str) -> bool:
    return is_number(cell) or is_time(cell) or two_scores(cell) is not None


def _matches(row: Row, named: Sequence[str]) -> int:
    keys = {titles.key(cell) or cell for cell in row.cells if cell}
    return sum((titles.key(title) or title) in keys for title in named if not columns.is_position(title))


def _with_labels(table: Table, header: Row) -> tuple[Row, list[str]]:
    """Qualtrics and SurveyMonkey put the questions on a second row, and Qualtrics its ids on a third."""
    below = [row for row in table.head[: TITLE_ROWS + 3] if row.line > header.line][:2]
    if not header.cells or not below or len(header.cells) > 5_000:
        return header, []
    keys = [set(map(titles.key, row.cells)) for row in (header, below[0])]
    monkey = "respondentid" in keys[0] and not below[0].cells[0]
    qualtrics = len(keys[1].intersection(words.QUALTRICS_TITLES)) > 1 and below[0].cells != header.cells
    has_ids = len(below) > 1 and below[1].cells[0].startswith(('{"ImportId', "{'ImportId"))
    if not (monkey or qualtrics or has_ids):
        return header, []
    cells = header.cells + [""] * (len(below[0].cells) - len(header.cells))
    return Row(below[has_ids].line, cells), below[0].cells


def stands_over_numbers(body: Body) -> bool:
    """Whether the header has no number, and a word above a column that holds only numbers, scores or times."""
    if any(map(_is_figure, body.header.cells)):
        return False
    for i, title in enumerate(body.header.cells):
        if not not_played(title) and title.lower().lstrip("+-") not in ("inf", "infinity"):
            cells = [row.at(i) for row in body.sample if not hints.is_absent(row.at(i))]
            if cells and sum(map(_is_figure, cells)) >= 0.9 * len(cells):
                return True
    return False
