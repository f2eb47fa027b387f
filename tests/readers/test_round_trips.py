"""One instance, written in every layout, encoding and separator, reads back the same. Damage gives only our error."""

import contextlib
import gzip
import io
import random
import unicodedata

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import certsolve
from certsolve.readers.registry import CODES as FORMATS
from layouts import TABLES, TEXTS, delimited, samples
from support import named_arcs

NAMES = ["Ada", "Zoë Ré", "Doe, Jo", "O'Neil", "NA", "None", "GPT-4 (0613)", "a;b", "Köln", "007"]
pairs = st.tuples(st.sampled_from(NAMES), st.sampled_from(NAMES)).filter(lambda pair: pair[0] != pair[1])
instances = st.dictionaries(pairs, st.integers(1, 3), min_size=4, max_size=12)
savings = st.tuples(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "decomposed"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.booleans(),
)


def saved(text, encoding, line_end, packed):
    text = text.replace("\n", line_end)
    data = unicodedata.normalize("NFD", text).encode() if encoding == "decomposed" else text.encode(encoding)
    return gzip.compress(data) if packed else data


def workbook(**sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("layout", TABLES)
@settings(max_examples=30)
@given(instances, st.sampled_from(",;\t|"), savings)
def test_a_table(read, layout, arcs, separator, saving):
    assert named_arcs(read(saved(delimited(TABLES[layout](arcs), separator), *saving))) == arcs


@pytest.mark.parametrize("layout", TABLES)
@settings(max_examples=8)
@given(instances)
def test_a_table_in_a_workbook(read, layout, arcs):
    assert named_arcs(read(workbook(Results=TABLES[layout](arcs)))) == arcs


@pytest.mark.parametrize("layout", TEXTS)
@settings(max_examples=30)
@given(instances, savings)
def test_a_text_format(read, layout, arcs, saving):
    assert named_arcs(read(saved(TEXTS[layout](arcs), *saving))) == arcs


def test_sheets(read, refusal):
    one, two = ([["winner", "loser", "weight"], [winner, "c", 1.125]] for winner in "ab")
    assert read(workbook(Notes=[["Made up"]], Spring=one, Empty=[])).vertices == ("a", "c")
    assert "sheet=" in refusal(workbook(Spring=one, Autumn=two)).advice
    for sheet in ("Autumn", "autumn", 2):
        assert named_arcs(read(workbook(Spring=one, Autumn=two), sheet=sheet)) == {("b", "c"): 1.125}
    assert "Spring" in refusal(workbook(Spring=one), sheet="Winter").advice
    assert refusal(workbook(Spring=[*one, ["a", "b", -1]])).line == 3
    assert (
        "never computed"
        in refusal(workbook(Spring=[["home", "away", "hg", "ag"], ["a", "b", "=1", "=2"]])).advice
    )
    assert "xlsx" in refusal(workbook(Spring=one)[:500]).cause


def test_damaged_input_gives_only_our_own_error(read):
    rng, seeds, outcomes = random.Random(0), [text.encode() for text in samples()], set()
    for _ in range(2000):
        data = bytearray(rng.choice(seeds))
        for _ in range(rng.randint(1, 4)):
            at, other = rng.randrange(len(data) + 1), rng.choice(seeds)
            start = rng.randrange(len(other))
            data[at : at + rng.choice([0, 1, 3, 20, 200])] = other[
                start : start + rng.choice([0, 1, 1, 5, 30])
            ]
        with contextlib.suppress(certsolve.InputError):
            outcomes.add(read(bytes(data), format=rng.choice([None] * 30 + list(FORMATS))).reading.layout)
    assert len(outcomes) > 15
