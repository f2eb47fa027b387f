"""A table as a spec places it: its header, the column of each role, and what its codes mean."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from certsolve.errors import InputError
from certsolve.readers.builder import Builder
from certsolve.readers.raw.cells import are_clean, clean, signed_number
from certsolve.readers.raw.notation import Measure, measure
from certsolve.readers.raw.rows import Alike, Rows, header_at
from certsolve.readers.raw.table import Row, Table, tidy
from certsolve.readers.tables import columns
from certsolve.readers.tables.spec import MEANINGS, Spec, plain
from certsolve.util.text import counted

Each = Callable[[list[str], int], None]

_FEW_CELLS = 8
"""With more in a row, one look at them all is quicker than cleaning each."""


class Codes:
    """One role's. A cell is looked up as it is spelt, and then whatever its case."""

    def __init__(self, spec: Spec, role: str) -> None:
        self.listed = spec.codes.get(role, {})
        self._loosely = {plain(cell): meaning for cell, meaning in self.listed.items()}

    def get(self, cell: str) -> str | None:
        return self.listed.get(cell) or self._loosely.get(plain(cell)) if self.listed else None


class Sheet(Rows):
    def __init__(self, spec: Spec, table: Table) -> None:
        self.spec, table.decimal_comma = spec, spec.decimal_comma
        if table.keyed or spec.header is None:
            header = table.head[0]
        else:
            header = Row(0, []) if spec.header == "none" else header_at(table, int(spec.header))
        self.top = header.line if header.cells else spec.start
        """The header's line, or else the data's first."""
        header = header if table.keyed else Row(max(header.line, spec.start - 1), header.cells)
        width = max(spec.width, len(header.cells)) or max(len(row.cells) for row in table.head)
        self.unskipped = whole = Rows(table, header, width)
        skipped = {
            tuple((columns.one(whole, column), cell) for column, cell in rule["cells"].items()): rule["why"]
            for rule in spec.skip
        }
        super().__init__(table, header, width, skipped)
        self.roles = columns.resolve(self, columns.roles_of(spec.columns))

    def expect_roles(self, needed: Iterable[str] = (), optional: Iterable[str] = ()) -> None:
        """Refuse a spec that does not fit its own layout."""
        needed, optional = list(needed), list(optional)
        if not set(needed) <= self.roles.keys() <= {*needed, *optional}:
            cause = f"--format {self.spec.format} takes the roles {', '.join(needed + optional)}"
            raise InputError(cause, "Correct the columns.")

    @functools.cached_property
    def use(self) -> list[int]:
        if not self.spec.use:
            raise InputError(f"--format {self.spec.format} needs the columns to use", "Give them with --use.")
        return columns.several(self, self.spec.use)

    @functools.cached_property
    def names(self) -> list[str]:
        """Of the columns in `use`."""
        if len(self.spec.names) not in (0, len(self.use)):
            raise InputError("the spec's names and its columns differ in number", "Give a name for each.")
        return self.spec.names or [self.header.at(i) if self.header.cells else str(i + 1) for i in self.use]

    def value(self, codes: Codes, cell: str) -> Measure | None:
        """A rank or a score. None compares with nothing."""
        if (meaning := codes.get(cell)) is None or meaning == "first":
            return measure(cell, self.table)
        return None if meaning in MEANINGS else signed_number(meaning, False)

    def read(self, builder: Builder, rows: Iterator[Alike], each: Each, may_overflow: bool = False) -> None:
        """Call `each` with the cleaned cells and the count of `alike` or `singly` rows, as rows of the builder."""
        for line, cells, times, raw in rows:
            if raw and not cells[0] and not "".join(raw).strip():
                continue
            with builder.row(line, times):
                if len(raw) > self.width and not may_overflow:
                    raise self.overflow(raw)
                if self.table.delimiter and "\n" in (text := "".join(cells)) and self.table.delimiter in text:
                    if any("\n" in cell.strip() and self.table.delimiter in cell for cell in cells):
                        advice = "Look for a stray quote above this line."
                        raise InputError("a cell runs over several lines", advice)
                is_clean = len(cells) > _FEW_CELLS and are_clean(cells)
                each(list(cells if is_clean else map(clean, cells)), times)

    def overflow(self, raw: Sequence[str]) -> InputError:
        cause = f"the row has {counted(len(tidy(raw)), 'cell')}, where {self.width} were expected"
        advice = "Put quotes round a cell that contains the separator, or head the extra column."
        return InputError(cause, advice)


def as_name(cell: str) -> str:
    if cell.startswith("#") and re.fullmatch(r"#N/A|#DIV/0!|#[A-Z]{3,5}[!?]", cell):
        cause = f"{cell} is a spreadsheet's error, and no name"
        raise InputError(cause, "Mend the formula, or delete the row.")
    if cell in ("[…]", "{…}"):
        cause = "a list or an object stands where a name should"
        raise InputError(cause, "Name a path to the name with --columns.")
    return cell
