"""Each reading option, on every kind of table, recorded and replayed."""

import json
import shlex

import pytest

import certsolve
from certsolve.readers.options import NAMES, flag
from support import named_arcs, run_process

GAMES = "day,year,one,two,won\n2050-12-31,2050,Oak,Pine,x\n2051-01-05,2051,Pine,Oak,x\n2051-06-30,2051,Pine,Yew,q\n"
OWN = {"columns": "first=one,second=two,result=won", "results": "x=first,q=second"}


@pytest.mark.parametrize("command", ["solve", "inspect", "audit", "batch", "check", "classify"])
def test_every_command_that_reads_has_every_option(cli, command):
    assert all(flag(name) in cli(command, "--help").out for name in NAMES)


@pytest.fixture(params=["csv", "json", "xlsx", "parquet", "frame", "dicts"])
def games(request, file, tmp_path):
    import pandas as pd

    frame = pd.read_csv(file(GAMES))
    if request.param in ("xlsx", "parquet"):
        write = frame.to_excel if request.param == "xlsx" else frame.to_parquet
        write(tmp_path / f"games.{request.param}", index=False)
        return tmp_path / f"games.{request.param}"
    records = frame.to_dict("records")
    return {
        "csv": file(GAMES),
        "json": file(json.dumps(records), "g.json"),
        "frame": frame,
        "dicts": records,
    }[request.param]


@pytest.mark.parametrize(
    ("options", "arcs"),
    [
        ({}, {("Oak", "Pine"): 1, ("Pine", "Oak"): 1, ("Yew", "Pine"): 1}),
        ({"where": "year>2050"}, {("Pine", "Oak"): 1, ("Yew", "Pine"): 1}),
        ({"where": ["day<=2051-01", "one != Oak"]}, {("Pine", "Oak"): 1}),
        ({"min_games": 2}, {("Oak", "Pine"): 1, ("Pine", "Oak"): 1}),
        ({"weight": "majority"}, {("Yew", "Pine"): 1}),
        ({"results": {"x": "skip", "q": "first"}}, {("Pine", "Yew"): 1}),
        ({"results": "x=first", "skip_bad_rows": True}, {("Oak", "Pine"): 1, ("Pine", "Oak"): 1}),
        ({"columns": {"winner": 4, "loser": 3}, "results": None, "where": "2=2050"}, {("Pine", "Oak"): 1}),
    ],
)
def test_an_option_works_on_every_kind_of_table_and_is_replayed(games, options, arcs):
    instance = certsolve.read(games, **OWN | options)
    assert named_arcs(instance) == arcs
    assert (
        certsolve.check(certsolve.solve(instance).certificate, against=games).against.options
        == instance.reading.options
    )


@pytest.mark.parametrize(
    ("content", "options", "arcs"),
    [
        ("x,,x,\nOak,1,Pine,3\n", "--columns first=1,score1=2,second=3,score2=4", {("Pine", "Oak"): 1}),
        ("r1,Oak,2\nr1,Yew,1\n", "--columns voter=1,name=2,rank=3", {("Yew", "Oak"): 1}),
        ("Oak,1,5\nYew,2,4\n", "--columns name=1 --use 2..3 --lower 3", {("Yew", "Oak"): 2}),
        ("7,Oak,Yew\n8,Oak,Yew\n", "--use 3..2", {("Yew", "Oak"): 2}),
        ('"a,b",c+d\nOak,Yew\n', """--columns 'winner="a,b",loser=c+d'""", {("Oak", "Yew"): 1}),
        ("n,2,1\nOak,1,5\nYew,2,4\n", "--columns name=n --use '#2'", {("Yew", "Oak"): 1}),
        ("p,q\nOak,Yew\n", "--header 1", {("Oak", "Yew"): 1}),
        (
            "winner,loser\nOak,Yew\n",
            "--header none --columns winner=1,loser=2",
            {("winner", "loser"): 1, ("Oak", "Yew"): 1},
        ),
        ("winner,loser,weight\nOak,Yew,80\n", "--ignore weight", {("Oak", "Yew"): 1}),
        ("winner,loser,majority\nOak,Yew,80\n", "--weight majority", {("Oak", "Yew"): 80}),
        ("g,winner,loser\n1,Oak,Yew\n1,Oak,Yew\n2,Oak,Yew\n", "--once-per g", {("Oak", "Yew"): 2}),
        ("team,opponent,result\nOak,Yew,W\nYew,Oak,L\n", "--once-per row", {("Oak", "Yew"): 2}),
        ("a1,a2,b1,b2\nJo,Doe,Al,Roe\n", "--columns winner=a1+a2,loser=b1+b2", None),
        ("f,l,F2,L2\nJo,Doe,Al,Roe\n", "--columns winner=f+l,loser=F2+L2", {("Jo Doe", "Al Roe"): 1}),
        (
            "judge,name,score\nj,a,1\nj,b,2\nk,a,1\nk,b,2\n",
            "--lower j --voter-weights k=3",
            {("a", "b"): 1, ("b", "a"): 3},
        ),
        ("judge,a,b\nj,1,2\nk,2,1\n", "--voter-weights k=0.5", {("a", "b"): 1, ("b", "a"): 0.5}),
        ("judge,rank1,rank2\nj,a,b\nk,b,a\n", "--voter-weights k=2", {("a", "b"): 1, ("b", "a"): 2}),
        (
            "3;1;2\n2;1,3\n",
            "--format ballots --separator ';'",
            {("3", "1"): 1, ("3", "2"): 1, ("1", "2"): 1, ("2", "1"): 1, ("2", "3"): 1},
        ),
        (
            "3 2\n1 2 9 5\n2 3 9 1\n",
            "--header 1 --columns winner=1,loser=2,weight=4",
            {("1", "2"): 5, ("2", "3"): 1},
        ),
        ("model,2019,2020\na,1,5\nb,2,4\n", "--use 2020", {("a", "b"): 1}),
        ("race,driver,place\nr,a,1\nr,b,2\ns,b,1\ns,a,2\n", "--where race=r", {("a", "b"): 1}),
        (
            '[{"winner":"a","loser":"b","ok":true},{"winner":"b","loser":"a","ok":false}]',
            "--where ok=true",
            {("a", "b"): 1},
        ),
        ("model,x,y\na,1.5,2\nb,1,\nc,0,1\n", "--min-games 2", {("a", "c"): 2}),
        ("home,away,hg,ag\na,b,9,0\nb,c,1,0\nc,b,1,1\n", "--weight margin --min-games 2", {("b", "c"): 1}),
        ('{"old": [["a", "b"]], "new": {"list": [["b", "a"]]}}', "--records new.list", {("b", "a"): 1}),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_an_option_on_the_command_line(cli, file, tmp_path, content, options, arcs):
    path, certificate = file(content), tmp_path / "c.json"
    assert cli("solve", path, "-o", certificate, *shlex.split(options)).code == 0
    given = certsolve.check(certificate, against=path).certificate.instance
    found = {(given.vertices[u], given.vertices[v]): w / given.scale for u, v, w in given.arcs}
    assert found == (arcs or dict.fromkeys([(u, v) for u in ("Jo", "Doe") for v in ("Al", "Roe")], 1))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"where": "year"}, "where= cannot use"),
        ({"where": "season=1"}, 'no column "season"'),
        ({"where": "year>2060"}, "no row passes"),
        ({"where": "one>2"}, "not a number"),
        ({"min_games": 9}, "no name has 9"),
        ({"min_games": -1}, "whole number"),
        ({"results": "x=won"}, "results= cannot use"),
        ({"lower": "year"}, "lower= does not apply"),
        ({"records": "games"}, "records= does not apply"),
        ({"header": 99}, "holds no header"),
        ({"columns": "winner=9,loser=3"}, 'no column "'),
        ({"once_per": "won", "where": "won=x"}, "not the same result"),
    ],
)
def test_an_option_that_cannot_work_is_refused(refusal, options, words):
    assert words in str(refusal(GAMES, **OWN | options))


def test_a_filter_does_not_change_what_the_codes_mean(read):
    instance = read("year,home,away,result\n1,Oak,Yew,0\n1,Oak,Elm,1\n2,Oak,Yew,2\n", where="year=1")
    assert (named_arcs(instance), instance.reading.skipped) == (
        {("Oak", "Elm"): 1},
        {"left out by --where": 1},
    )


def test_a_filter_that_leaves_out_nothing_is_said(read):
    assert read("winner,loser\nOak,Yew\n", where="loser!=yew").reading.warning_codes == ["idle-filter"]


def test_a_frames_index_keeps_its_title():
    import pandas as pd

    frame = pd.DataFrame({"model_a": ["a"], "model_b": ["b"], "wins_a": [3], "wins_b": [0]})
    for index in ("model_a", ["model_a", "model_b"]):
        assert named_arcs(certsolve.read(frame.set_index(index))) == {("a", "b"): 3}


def test_a_skipped_row_leaves_no_name_and_is_shown(read):
    instance = read("winner,loser,weight\na,b,1\nc,d,x\nc,d,x\n", skip_bad_rows=True)
    assert (instance.vertices, instance.reading.skipped) == (("a", "b"), {"unreadable": 2})
    assert "line 3" in instance.reading.warnings[0]


@pytest.fixture
def solved(cli, file, tmp_path):
    path = file("from,to,winner\nOak,Pine,Pine\nPine,Yew,Yew\n")
    cli("solve", path, "-o", tmp_path / "c.json")
    return path, tmp_path / "c.json", json.loads((tmp_path / "c.json").read_text())


def test_check_replays_the_recorded_reading_and_shows_it(cli, solved):
    path, certificate, document = solved
    assert document["metadata"]["source"]["options"] == {}
    assert "--columns first=from,second=to,result=winner" in cli("check", certificate, "--against", path).out
    document["metadata"]["spec"]["columns"] = {"winner": "from", "loser": "to"}
    with pytest.raises(certsolve.CertificateError, match='"Oak" over "Pine" weighs 0'):
        certsolve.check(document, against=path)


def test_the_same_results_saved_another_way_still_pass_also_from_a_pipe(solved):
    other = "winner;loser\nYew;Pine\nPine;Oak\n"
    assert run_process("check", solved[1], "--against", "-", stdin=other).returncode == 0


def test_an_older_certificate_of_a_misreading_gets_the_first_difference(solved):
    misread = certsolve.solve([("Oak", "Pine"), ("Pine", "Yew")]).certificate
    with pytest.raises(
        certsolve.CertificateError, match='"Oak" over "Pine" weighs 1 in the certificate, but 0'
    ):
        certsolve.check(misread, against=solved[0])


def test_recorded_options_cannot_name_a_file(solved):
    path, _, document = solved
    document["metadata"]["explicit_options"]["aliases"] = str(path)
    with pytest.raises(certsolve.CertificateError, match="not understood"):
        certsolve.check(document, against=path)


def test_numbered_seats_are_partners_though_no_name_changes_seat(read):
    content = "player1,player2,player3,player4,score1,score2\nOak,Pine,Yew,Elm,10,4\n"
    columns = "first=player1+player2,second=player3+player4,score1=score1,score2=score2"
    expected = {(u, v): 1 for u in ("Oak", "Pine") for v in ("Yew", "Elm")}
    assert named_arcs(read(content, columns=columns)) == named_arcs(read(content))
    assert set(named_arcs(read(content))) == set(expected)
