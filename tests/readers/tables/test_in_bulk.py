"""What is done to many cells at once gives what looking at each would."""

from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certsolve
from certsolve.readers.raw.cells import are_clean, clean
from certsolve.readers.tables.guess import profile
from certsolve.readers.tables.read import pairs as rows

ODD = [
    "NA",
    "n/a",
    "Mar 3, 2020",
    "Mon",
    "draw",
    "Bye",
    "2-1",
    "71.5%",
    "1e5",
    "½",
    "winner",
    "@ Ada",
    "(3) Ben",
    "#1",
]
ODD += [
    " Ada",
    "Ada  Lee",
    "Ada\u00a0Lee",
    "e\u0301",
    "é",
    "vs Cleo",
    "007",
    "12",
    "-",
    "?",
    "null",
    "TBD",
    "x1",
]
cells = st.one_of(st.sampled_from(ODD), st.text("aM1 -.:é\u200b\t", max_size=5))


@given(st.lists(cells, max_size=3))
def test_cells_that_are_called_clean_are(some):
    assert not are_clean(some) or [clean(cell) for cell in some] == some


@given(st.dictionaries(cells.map(clean).filter(bool), st.integers(1, 3)))
def test_kinds_are_counted_right(counts):
    slow = Counter()
    for cell, times in counts.items():
        slow[profile._kind(cell)] += times
    assert profile._kinds(counts) == slow


@given(st.lists(st.tuples(cells, cells), max_size=4))
def test_names_are_met_as_row_by_row(tmp_path_factory, odd):
    path = tmp_path_factory.getbasetemp() / "in_bulk.csv"
    pairs = [*((f"p{i}", f"p{i + 1}") for i in range(30)), *odd, ("p0", "q")]
    path.write_text("winner,loser\n" + "".join(f'"{u}","{v}"\n' for u, v in pairs), "utf-8")

    def reading():
        try:
            found = certsolve.read(path)
        except certsolve.InputError as error:
            return str(error)
        return found.vertices, found.arcs, found.reading.warnings

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows, "_BATCH_ROWS", 5)
        quick = reading()
        patch.setattr(rows._Reader, "_meet_names", lambda *_: None)
        assert reading() == quick
