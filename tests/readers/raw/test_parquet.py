import datetime
import decimal
import gzip
import io
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from certsolve import InputError
from certsolve.readers.raw import parquet
from certsolve.readers.raw.source import open_source
from support import environment


def saved(table, **options):
    file = io.BytesIO()
    pq.write_table(table, file, **options)
    return file.getvalue()


@pytest.fixture
def table(file):
    """The titles and then the rows, which must be the same on a second pass."""

    def rows(content):
        with open_source(str(file(content))) as source:
            assert parquet.looks_like(source)
            titles, batches = parquet.records(source)
            found = [row for batch in batches() for row in batch]
            assert [row for batch in batches() for row in batch] == found
            return [titles, *found]

    return rows


@pytest.mark.parametrize(
    ("column", "texts"),
    [
        (pa.array([0.1, 2.0, float("nan"), None, 12345678901.0, 1e-7]), "0.1|2|||12345678901|0.0000001"),
        (pa.array([0.1, 3.0], pa.float32()), "0.1|3"),
        (pa.array(np.array([0.1, 3.0], np.float16)), "0.1|3"),
        (pa.array([2**63 - 1, None]), "9223372036854775807|"),
        (pa.array([decimal.Decimal("1.50")]), "1.50"),
        (pa.array([True, False]), "true|false"),
        (pa.array(["Oak", None, "nan"]).dictionary_encode(), "Oak||nan"),
        (pa.array([datetime.date(2051, 1, 31)]), "2051-01-31"),
        (
            pa.array([datetime.datetime(2051, 1, 31), datetime.datetime(2051, 1, 31, 9)]),
            "2051-01-31|2051-01-31 09:00:00",
        ),
        (pa.array([["Zoë", 'a"b'], None, [], [None]]), '["Zoë", "a\\"b"]||[]|[null]'),
        (pa.array([[0.1, 2.0, float("nan")]], pa.list_(pa.float32())), "[0.1, 2, null]"),
        (pa.array([[1, 2], [3, 4]], pa.list_(pa.int8(), 2)), "[1, 2]|[3, 4]"),
        (
            pa.array([datetime.datetime(2051, 1, 31, 7)], pa.timestamp("s", "+02:00")),
            "2051-01-31 09:00:00+0200",
        ),
        (
            pa.array([0, 1500, None], pa.timestamp("ms", "-03:30")),
            "1969-12-31 20:30:00-0330|1969-12-31 20:30:01.500-0330|",
        ),
        (pa.array([60], pa.timestamp("s", "Mars/Base")), "1970-01-01 00:01:00+0000"),
        (pa.array([[{"role": "user"}], None]), "[…]|"),
        (pa.array([b"\xff", None]), "[…]|"),
        (pa.nulls(1), ""),
    ],
    ids=lambda value: str(value.type) if isinstance(value, pa.Array) else "",
)
def test_a_column(table, column, texts):
    assert table(saved(pa.table({"a": column}))) == [["a"], *([text] for text in texts.split("|"))]


def test_structs_are_flattened(table):
    white = [{"user": {"name": "Oak"}, "rating": 1500}, None]
    kind = pa.struct({"user": pa.struct({"name": pa.string()}), "rating": pa.int64()})
    content = saved(pa.table({"white": pa.array(white, kind), "won": [1, 0]}))
    assert table(content) == [["white.user.name", "white.rating", "won"], ["Oak", "1500", "1"], ["", "", "0"]]


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        (pd.RangeIndex(2), [["a"], ["1"], ["2"]]),
        (pd.Index([7, 3]), [["a"], ["1"], ["2"]]),
        (pd.Index(["Oak", "Pine"], name="model"), [["model", "a"], ["Oak", "1"], ["Pine", "2"]]),
        (pd.Index(["Oak", "Pine"]), [["", "a"], ["Oak", "1"], ["Pine", "2"]]),
        (pd.RangeIndex(1, 3, name="id"), [["id", "a"], ["1", "1"], ["2", "2"]]),
    ],
)
def test_a_pandas_index(table, index, expected):
    assert table(pd.DataFrame({"a": [1, 2]}, index=index).to_parquet()) == expected


def test_polars_and_gzip(table):
    file = io.BytesIO()
    columns = {"a": pl.Series(["Oak"], dtype=pl.Categorical), "b": [["Pine", "Yew"]]}
    pl.DataFrame(columns).write_parquet(file)
    assert table(gzip.compress(file.getvalue())) == [["a", "b"], ["Oak", '["Pine", "Yew"]']]


def test_rows_come_in_batches(file):
    count = 300_000
    with open_source(str(file(saved(pa.table({"a": np.arange(count)}), row_group_size=200_000)))) as source:
        ends = [(len(batch), batch[-1]) for batch in parquet.records(source)[1]()]
    assert len(ends) > 2
    assert (sum(size for size, _ in ends), ends[-1][1]) == (count, [str(count - 1)])


def test_damage_is_an_input_error(table):
    whole = saved(pa.table({"a": ["Oak", "Pine"] * 50}), compression=None, write_page_checksum=True)
    for content in (whole[:-30], whole.replace(b"Pine", b"Pane", 1), whole[:4] + bytes(30) + whole[34:]):
        with pytest.raises(InputError, match="damaged"):
            table(content)


def test_text_that_starts_like_parquet_is_not(file):
    with open_source(str(file("PAR1,PAR2\nPAR2,PAR3\n"))) as source:
        assert not parquet.looks_like(source)


def test_without_pyarrow_the_error_says_what_to_install(table, monkeypatch):
    content = saved(pa.table({"a": [1]}))
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r'pip install "\.\[parquet\]"'):
        table(content)


FREQUENCIES = [
    "Y",
    "Y-JUN",
    "Q",
    "Q-MAR",
    "M",
    "2M",
    "W",
    "W-MON",
    "W-SAT",
    "B",
    "D",
    "h",
    "min",
    "s",
    "ms",
    "us",
    "ns",
]


def periods(ordinals, frequency):
    """As a reader sees them where pandas has not registered their type."""
    marks = {
        "ARROW:extension:name": "pandas.period",
        "ARROW:extension:metadata": f'{{"freq": "{frequency}"}}',
    }
    return pa.field("when", pa.int64(), metadata=marks), pa.array(ordinals, pa.int64())


@pytest.mark.filterwarnings("ignore:.*(BDay|PeriodDtype):")
@pytest.mark.parametrize("frequency", FREQUENCIES)
def test_periods_are_spelt_as_pandas_prints_them(table, frequency):
    first = pd.Period("1969-12-24 22:58:59.25", frequency)
    column = [first + step for step in (*range(12), 100)]
    rows = table(pd.DataFrame({"when": pd.array([*column, None])}).to_parquet())
    assert rows == [["when"], *([str(period)] for period in column), [""]]


def test_periods_need_no_pandas(file):
    field, column = periods([80, 81], "A-DEC")
    sides = pa.table({"winner": ["oak", "pine"], "loser": ["pine", "oak"]})
    path = file(saved(sides.append_column(field, column)))
    code = "import certsolve, sys; print(certsolve.read(sys.argv[1], where='when<=2050').arcs)"
    ran = subprocess.run(
        [sys.executable, "-c", code, path], capture_output=True, text=True, env=environment()
    )
    assert ran.stdout.strip() == "((0, 1, 1),)"


@pytest.mark.parametrize(("ordinal", "frequency"), [(7, "eon"), (10**15, "D"), (7, "W-XYZ")])
def test_a_period_that_cannot_be_spelt_is_no_number(ordinal, frequency):
    assert parquet._periods(*periods([ordinal], frequency)) == [f"period {ordinal} of {frequency}"]
