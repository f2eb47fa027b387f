"""Taking the ranking away: `--csv` and `to_frame`."""

import csv
import json
import sys
from fractions import Fraction
from itertools import pairwise

import pandas
import pytest

import certsolve
from certsolve.report.columns import columns_of
from certsolve.report.csv_file import ranking_csv
from support import ROOT

LEAGUE, TABLE = ROOT / "examples" / "league.csv", ROOT / "examples" / "table.csv"
GUARDED = [
    "=1+1",
    "+44",
    "-x",
    "@SUM(A1)",
    "007",
    "1e5",
    "3/4",
    "1-2",
    "SEPT2",
    "1 Mar",
    "TRUE",
    "1.10",
    "9" * 16,
]
PLAIN = ["Zoë", "北京", 'a "b", c', "a;b", "12", "1860 München", "May", "Marseille 13", "gpt-4", "'t Gooi"]


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_names_stay_text_and_the_file_audits_as_optimal(cli, file, tmp_path):
    names, out = GUARDED + PLAIN, tmp_path / "ranking.csv"
    results = file(json.dumps([{"winner": u, "loser": v} for u, v in pairwise(names)]))
    assert cli("solve", results, "--csv", out).code == 0
    assert out.read_bytes().startswith(b"\xef\xbb\xbfplace,name,won,drawn,lost")
    assert [row["name"] for row in rows_of(out)] == [f"'{name}" for name in GUARDED] + PLAIN
    assert cli("audit", results, out).code == 0


def test_it_has_whatever_was_asked_for_and_the_frame_has_the_same(cli, tmp_path):
    out = tmp_path / "ranking.csv"
    cli("solve", LEAGUE, "--csv", out, "--ranges", "--lead", "--bootstrap", 50)
    frame = certsolve.solve(LEAGUE, ranges=True, lead=True, bootstrap=50).to_frame()
    written = pandas.read_csv(out)
    assert list(written) == list(frame)
    for title in frame:
        assert written[title].dropna().to_dict() == frame[title].dropna().to_dict()
    top = rows_of(out)[0]
    assert [top[key] for key in ("place", "name", "won", "lost", "best_place", "lead")] == [
        *("1", "Ashford", "4", "1", "1", "leader")
    ]
    assert list(certsolve.solve(LEAGUE).to_frame()) == ["place", "name", "won", "drawn", "lost", "note"]


def test_an_audit_has_the_published_places(cli, tmp_path):
    out = tmp_path / "audit.csv"
    assert cli("audit", LEAGUE, TABLE, "--match-names", "--ranges", "--csv", out).code == 1
    rows = rows_of(out)
    assert [row["published_place"] for row in rows] == list("132455")
    assert [row["name"] for row in rows if row["outside_range"] == "yes"] == ["Brockley", "Calder"]
    frame = certsolve.audit(LEAGUE, TABLE, match_names=True, ranges=True).to_frame()
    assert (list(frame), frame["outside_range"].sum()) == (list(rows[0]), 2)


def test_a_third_is_a_number_and_not_a_date(tmp_path):
    result = certsolve.solve([("Ada", "Ben", Fraction(1, 3)), ("Ben", "Cleo", 0.1)])
    (tmp_path / "out.csv").write_bytes(ranking_csv(result, columns_of(result)))
    assert [row["won"] for row in rows_of(tmp_path / "out.csv")] == ["0.333333333333333", "0.1", "0"]


def test_the_frame_keeps_the_callers_objects():
    frame = certsolve.solve([((1, 2), 7, Fraction(1, 2)), (7, "=x", 2**70)]).to_frame()
    assert (list(frame["name"]), list(frame["won"])) == ([(1, 2), 7, "=x"], [0.5, 2**70, 0])
    assert certsolve.solve([]).to_frame().empty


def test_without_pandas_the_error_says_what_to_do(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(certsolve.InputError, match="pip install pandas"):
        certsolve.solve(LEAGUE).to_frame()


def test_it_overwrites_no_input_and_no_other_output(cli, file, tmp_path):
    results, table = file("Ada Ben\n"), file("Ada\nBen\n", "table.csv")
    assert cli("solve", results, "--csv", results).code == 2
    assert cli("solve", results, "--csv", tmp_path / "a", "-o", tmp_path / "a").code == 2
    assert cli("audit", results, table, "--csv", table).code == 2
    assert (results.read_text(), table.read_text()) == ("Ada Ben\n", "Ada\nBen\n")
