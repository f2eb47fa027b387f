import json

import pytest

import certsolve
from certsolve.readers import parts, read_groups
from certsolve.readers.raw import delimited
from certsolve.readers.raw import rows as body
from support import named_arcs


@pytest.fixture
def split(file):
    def by(content, column="year", **options):
        found = read_groups(str(file(content)), column, **options)
        return {k: v if isinstance(v, Exception) else named_arcs(v) for k, v in found.items()}

    return by


@pytest.fixture
def arcs_of(read):
    return lambda content, **options: named_arcs(read(content, **options))


TABLES = {
    "arcs": ("winner,loser,weight", ["Ada,Ben,2", "Ben,Cleo,1"], ["Ben,Ada,5"]),
    "matches": ("home,away,score", ["Ada,Ben,2-0", "Ben,Cleo,1-1"], ["Ben,Ada,0-3"]),
    "unknown words": (
        "hemma,borta,gjorda,insläppta",
        ["Ada,Ben,2,0", "Ben,Cleo,1,3", "Cleo,Ada,1,0"],
        ["Ben,Ada,0,3", "Ada,Cleo,1,0", "Cleo,Ben,2,0"],
    ),
    "ballots": ("rank1,rank2,rank3", ["Ada,Ben,Cleo", "Ben,Ada,Cleo"], ["Cleo,Ben,Ada"]),
    "scores": (
        "model,accuracy,recall",
        ["Ada,0.5,0.7", "Ben,0.6,0.2", "Cleo,0.1,0.9"],
        ["Ada,0.1,0.2", "Ben,0.3,0.4", "Cleo,0.2,0.1"],
    ),
}


@pytest.mark.parametrize("layout", TABLES)
@pytest.mark.parametrize("shape", ["{1},{0}", "{0},{1}"])
def test_a_group_reads_as_its_own_file_would(split, arcs_of, monkeypatch, layout, shape):
    monkeypatch.setattr(parts, "_ROWS_HELD", 2)
    header, one, two = TABLES[layout]
    rows = [(header, "year"), *((row, 2020) for row in one[:1]), *((row, " 2021") for row in two)]
    rows += [(header, "year"), *((row, 2020) for row in one[1:])]
    assert split("\n".join(shape.format(*row) for row in rows) + "\n\n# the end\n") == {
        "2020": arcs_of("\n".join([header, *one])),
        "2021": arcs_of("\n".join([header, *two])),
    }


def test_json_records_and_a_numbered_column(split, arcs_of):
    expected = {"1": arcs_of("Ada,Ben"), "2": arcs_of("Ben,Ada")}
    records = [{"year": 1, "winner": "Ada", "loser": "Ben"}, {"year": 2, "winner": "Ben", "loser": "Ada"}]
    assert split(json.dumps(records)) == expected
    assert split("Ada,Ben,1\nBen,Ada,2\n", "3") == expected
    assert split("1,Ada,Ben\n2,Ben,Ada\n", "1", columns="winner=2,loser=3") == expected


def test_a_fault_spoils_only_its_own_group(split):
    found = split("Results\nyear,winner,loser,weight\n1,Ada,Ben,1\n2,Ada,Ben,x\n1,Ben,Ada,3\n2,Ben,Ada,1\n")
    assert (len(found["1"]), found["2"].line, "x" in found["2"].cause) == (2, 4, True)


def test_rows_without_a_value_are_a_group_with_a_warning_and_totals_are_none(file):
    found = read_groups(str(file("winner,loser,year\nAda,Ben,1\nBen,Ada,\nTotal,,2\n")), "year")
    assert list(found) == ["1", ""]
    assert "nothing in the column" in found[""].reading.warnings[0]


@pytest.mark.parametrize("values", [("North", "north"), ("2020", "2020.0")])
def test_a_group_spelt_two_ways_gets_a_warning(file, values):
    found = read_groups(str(file("year,winner,loser\n" + "".join(f"{v},Ada,Ben\n" for v in values))), "year")
    assert "look alike" in found[values[1]].reading.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("winner,loser\nAda,Ben\n", 'no column "year"'),
        ("digraph { a -> b }", 'no field "year"'),
        ("year,winner,loser\n", "no results"),
    ],
)
def test_what_cannot_be_split_is_refused(split, content, cause):
    with pytest.raises(certsolve.InputError, match=cause):
        split(content)


@pytest.mark.parametrize("header", ["winner,loser,weight\n", "winner,loser\n", ""])
def test_a_long_arc_list_reads_as_a_short_one(read, monkeypatch, header):
    weights = [""] if header.count(",") == 1 else [",1", ",0", ",2.5", ", 3"]
    rows = [f"n{u},n{v}{weights[u * v % len(weights)]}\n" for u in range(9) for v in range(9)]
    rows[40:40] = [header, f"winner,n1{weights[0]}\n", f"n1,loser{weights[0]}\n", header, "# n1\n"]
    short = read(header + "".join(rows))
    monkeypatch.setattr(body, "REMEMBERED", 5)
    monkeypatch.setattr(delimited, "CHUNK_ROWS", 7)
    long = read(header + "".join(rows))
    assert (long, long.reading.used, long.reading.skipped) == (
        short,
        short.reading.used,
        short.reading.skipped,
    )
