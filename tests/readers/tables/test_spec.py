"""A guess makes a spec, and only the spec is read."""

import json
import random
import re
import subprocess
import sys
from collections import Counter
from dataclasses import fields

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certsolve
from certsolve.readers.options import NAMES
from certsolve.readers.tables.spec import MEANINGS, Spec
from layouts import samples
from support import ROOT, environment, named_arcs, summary_rows

GAMES = "home,away,won\nOak,Pine,H\n(3) Pine,Yew,A\nYew,BYE,H\nOak,Yew,postponed\nTotal,,3\n"
SCORED = {
    "format": "pairs",
    "separator": "comma",
    "columns": {"first": "home", "second": "away", "score": "score"},
}


@pytest.fixture
def solved(cli, file, tmp_path):
    path, certificate = file(GAMES), tmp_path / "c.json"
    assert cli("solve", path, "-o", certificate).code == 0
    return path, certificate, json.loads(certificate.read_text())


def test_inspect_gives_the_spec_and_the_certificate_records_it(cli, solved):
    path, _, document = solved
    assert cli("inspect", path, "--json").json["spec"] == document["metadata"]["spec"]
    assert document["metadata"]["spec"] == {
        "format": "pairs",
        "separator": "comma",
        "header": 1,
        "columns": {"first": "home", "second": "away", "result": "won"},
        "codes": {"result": {"A": "second", "H": "first", "postponed": "blank"}, "name": {"BYE": "bye"}},
        "skip": [{"cells": {"home": "Total", "away": ""}, "why": "of totals"}],
        "rename": {"(3) Pine": "Pine"},
    }


@pytest.mark.parametrize("holder", ["spec", "inspection", "certificate"])
def test_every_command_reads_by_a_spec_in_a_file(cli, file, solved, tmp_path, holder):
    _, certificate, document = solved
    spec = document["metadata"]["spec"] | {"codes": {"result": {"H": "second", "A": "first"}}}
    document["metadata"]["spec"] = spec
    held = file(
        json.dumps({"spec": spec, "inspection": {"spec": spec}, "certificate": document}[holder]), "s.json"
    )
    week = file("away,home,won\nPine,Oak,H\n", "week.csv")
    assert cli("solve", week, "--spec", held, "-o", certificate, "--json").json["ranking"][0] == "Pine"
    assert cli("check", certificate, "--against", week).code == 0
    assert cli("check", certificate, "--against", week, "--as-is").code == 1
    assert cli("check", certificate, "--against", week, "--as-is", "--spec", held).code == 0
    assert cli("audit", week, file("Pine\nOak\n", "table.txt"), "--spec", held).code == 0
    assert cli("classify", week, "--spec", held).code == 0
    assert cli("batch", week, "--spec", held, "--out-dir", tmp_path / "out").code == 0
    assert "Pine" in summary_rows(tmp_path / "out")[0].values()


@pytest.mark.parametrize("sample", samples(), ids=lambda sample: ascii(sample[:24]))
def test_every_layout_and_format_is_read_again_by_its_spec(read, sample):
    first = read(sample)
    again = read(sample, spec=json.loads(json.dumps(first.reading.spec)))
    assert (again, again.reading.spec, again.reading.layout) == (
        first,
        first.reading.spec,
        first.reading.layout,
    )


@pytest.mark.parametrize("options", [[], ["--where", "home=Oak"], ["--weight", "majority"]])
@pytest.mark.parametrize(("change", "code"), [(("", ""), 0), (("Pine,H", "Pine,A"), 1)])
def test_check_loads_nothing_that_guesses(cli, file, tmp_path, options, change, code):
    cli("solve", file(GAMES), "-o", tmp_path / "c.json", *options)
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from certsolve.cli import main; main()"
    command = [
        sys.executable,
        "-c",
        script,
        "check",
        tmp_path / "c.json",
        "--against",
        file(GAMES.replace(*change)),
    ]
    ran = subprocess.run(command, capture_output=True, text=True, env=environment())
    assert (ran.returncode, "certsolve.readers.tables.read.pairs" in ran.stdout) == (code, True)
    assert not re.search(r"readers\.(detect|tables\.guess)", ran.stdout)


def test_check_shows_all_that_an_author_could_hide_in_a_spec(cli, file, tmp_path):
    path = file("home,away,score\nOak,Pine,2-1\nPine,Oak,3-0\nYw,Oak,1-0\n")
    spec = SCORED | {
        "skip": [{"cells": {"score": "3-0"}, "why": "?"}],
        "rename": {"Yw": "Pine"},
        "weight": "margin",
    }
    certsolve.solve(path, spec=spec).save(tmp_path / "c.json")
    document = json.loads((tmp_path / "c.json").read_text())
    document["metadata"]["source"]["options"], document["metadata"]["explicit_options"] = {}, {}
    shown = cli("check", file(json.dumps(document), "d.json"), "--against", path).out
    assert all(
        text in shown for text in ('{"score": "3-0"}', '{"Yw": "Pine"}', "weight=margin", "first=home")
    )


def test_a_certificate_without_a_spec_still_checks(solved, file):
    path, _, document = solved
    del document["metadata"]["spec"]
    assert certsolve.check(document, against=path).against.same_bytes
    with pytest.raises(certsolve.CertificateError, match="against"):
        certsolve.check(document, against=file(GAMES.replace("Pine,H", "Pine,A")))


def test_a_file_that_the_spec_does_not_fit_is_read_afresh_with_a_warning(solved, file):
    found = certsolve.check(solved[2], against=file("winner;loser\nOak;Pine\nYew;Pine\n"))
    assert "detected anew" in found.against.warnings[-1]


CELLS = [
    "21:15",
    "21:00",
    "21:0",
    "19:30",
    "2-1",
    "1-1",
    "",
    "-",
    "3/1",
    "6-4 6-2",
    "postponed",
    "0-3 a.p.",
    "1,234-2",
]
NAMES_IN_ROWS = ["Oak", "Pine", "(1) Oak", "bye", "#Oak", "Oak, Pine", "Total", "TBD"]
rows = st.lists(
    st.tuples(*[st.sampled_from(NAMES_IN_ROWS)] * 2, st.sampled_from(CELLS)), min_size=1, max_size=6
)


@given(rows)
def test_given_a_spec_no_row_changes_how_another_is_read(tmp_path_factory, games):
    path = tmp_path_factory.getbasetemp() / "local.csv"

    def arcs(some):
        path.write_text(
            "home,away,score\n" + "".join('"{}","{}","{}"\n'.format(*game) for game in some), "utf-8"
        )
        return Counter(named_arcs(certsolve.read(path, spec=SCORED, skip_bad_rows=True)))

    assert arcs(games) == sum((arcs([game]) for game in games), Counter())


@pytest.mark.parametrize("odd", ["21:0", "21:00", "21-0", "9:00"])
def test_one_score_does_not_turn_the_others_into_times(read, odd):
    content = f"home,away,score\nOak,Pine,21:15\nOak,Yew,21:10\nPine,Yew,21:05\nYew,Elm,{odd}\n"
    assert read(content, columns="first=home,second=away,score=score").total_weight == 4


def test_a_cell_that_the_spec_does_not_know_is_an_error_until_an_option_adds_it(read, refusal, solved):
    spec, week = solved[2]["metadata"]["spec"], "home,away,won\nOak,Pine,D\nOak,Yew,h\n"
    assert (refusal(week, spec=spec).line, read(week, spec=spec, results="D=draw").reading.drawn) == (2, 1)
    assert named_arcs(read(week, spec=spec, results="D=skip,h=second")) == {("Yew", "Oak"): 1}


def test_a_spec_reads_the_same_table_from_json_and_from_a_frame(read, solved):
    import pandas as pd

    spec, records = solved[2]["metadata"]["spec"], [{"home": "Oak", "away": "Yew", "won": "A"}]
    without = {key: value for key, value in spec.items() if key != "separator"}
    found = [
        read(json.dumps(records), spec=without),
        *(certsolve.read(x, spec=spec) for x in (records, pd.DataFrame(records))),
    ]
    assert list(map(named_arcs, found)) == [{("Yew", "Oak"): 1}] * 3


def test_what_a_comma_means_is_in_the_spec(read, refusal):
    spec = read("winner;loser;weight\na;b;1,250\nb;a;0,5\n").reading.spec
    assert read("winner;loser;weight\na;b;1,250\n", spec=spec).total_weight == 1.25
    assert (
        "thousands"
        in refusal("winner;loser;weight\na;b;1,250\nb;a;0,5\n", spec=spec | {"decimal_comma": False}).cause
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": "ballots"}, "format is one of"),
        ({"colums": {}}, 'unknown key "colums"'),
        ({"codes": {"score": {"x": "won"}}}, "codes cannot be"),
        ({"skip": [{"cells": {}, "why": ""}]}, "skip cannot be"),
        ({"skip": [{"cells": {"nope": "x"}, "why": ""}]}, 'no column "nope"'),
        ({"split": [""]}, "split cannot be"),
        ({"width": -1}, "width cannot be"),
        ({"aliases": "aliases.csv"}, "mapping"),
        ({"columns": {"first": "home", "second": "away"}}, "no column says who won"),
        ({"format": "long"}, "takes the roles"),
        ({"format": "ranks", "columns": None}, "needs the columns to use"),
        ({"separator": None}, "no separator"),
    ],
)
def test_a_faulty_spec_is_refused(refusal, solved, change, words):
    assert words in str(refusal("home,away,score\nOak,Pine,2-1\n", spec=SCORED | change))
    solved[2]["metadata"]["spec"] = [change]
    with pytest.raises(certsolve.CertificateError, match="spec is not understood"):
        certsolve.check(solved[2], against=solved[0])


def test_no_mixture_of_specs_and_tables_crashes(read):
    rng, tables = random.Random(0), [sample for sample in samples() if read(sample).reading.separator]
    specs = [read(table).reading.spec for table in (*tables, GAMES)]
    outcomes = Counter()
    for _ in range(1500):
        at = rng.randrange(len(tables))
        spec = specs[at] | dict(rng.sample(sorted(rng.choice(specs).items()), rng.randint(0, 2)))
        spec.pop(rng.choice(sorted(spec)) if rng.random() < 0.3 else None, None)
        try:
            outcomes[bool(read(tables[at], spec=spec).vertices)] += 1
        except certsolve.InputError:
            outcomes["refused"] += 1
    assert min(outcomes[True], outcomes["refused"]) > 100


def test_the_docs_have_every_key_and_meaning():
    page = (ROOT / "docs" / "inputs" / "spec.md").read_text(encoding="utf-8")
    own = [field.name for field in fields(Spec) if field.name not in NAMES]
    assert [word for word in (*own, *MEANINGS) if f"`{word}`" not in page] == []
    assert Spec.from_json(json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])).rename
