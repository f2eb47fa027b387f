"""Published tables, all made up: their order, their shared places and their names."""

import pytest

import certsolve
from made_up_names import clubs
from support import CORPUS, TRIANGLE, needs_shared, write_arcs

CHAIN = [("Ada", "Ben"), ("Ben", "Cleo")]


@pytest.mark.parametrize(
    "content",
    [
        "rank,team\n0,Ada\n0,Ben\n0,Cleo\n",
        "position,team,points\n1,Ada,0\n1,Ben,0\n1,Cleo,0\n",
        "rank,team\n1,Ada\n,Ben\n=,Cleo\n",
        "team,points\nAda,0\nBen,0\nCleo,0\n",
        "model,elo\nAda,1000\nBen,1000\nCleo,1000\n",
        "team,season,played,won\nAda,2051,0,0\nBen,2051,0,0\nCleo,2051,0,0\n",
        '{"Ada": 0, "Ben": 0, "Cleo": 0}',
    ],
    ids=range(7),
)
def test_a_file_that_orders_nobody_is_refused(cli, file, tmp_path, content):
    ran = cli("audit", write_arcs(tmp_path / "r.csv", TRIANGLE), file(content))
    assert (ran.code, ran.out, "puts no name above another" in ran.err) == (2, "", True)


def test_one_name_and_a_single_tier_in_python_are_audited(file):
    assert certsolve.audit(TRIANGLE, file("rank,team\n0,Ada\n")).optimal
    found = certsolve.audit(TRIANGLE, [["Ada", "Ben", "Cleo"]])
    assert (found.optimal, found.shared_places) == (True, (3, 3, 3, 6, 1, 5))


def test_the_verdict_says_what_it_owes_to_shared_places(cli, file, tmp_path):
    call = "audit", write_arcs(tmp_path / "r.csv", TRIANGLE), file("rank,team\n1,Ben\n1,Ada\n3,Cleo\n")
    ran = cli(*call)
    assert "weigh 1 with its shared places broken in its favour, and 4 with them broken against it" in ran.out
    assert "leaves 1 of the 3 pairs in no order" in ran.out
    assert cli(*call, "--json").json["shared_places"]["weight"] == 3


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("model,median\nCleo,1.5\nBen,2.5\nAda,7\n", '"median"'),
        ("model,median\nCleo,1\nBen,2\nAda,3\n", '"median"'),
        (",model,median\n0,Cleo,-4\n1,Ben,2\n2,Ada,2\n", '"median"'),
        ("model,acc\nCleo,15%\nBen,25%\nAda,70%\n", '"acc"'),
        ("model,acc\nCleo,15 ± 1\nBen,n/a\nAda,70 ± 2\n", '"acc"'),
        ("model,votes,median\nCleo,90,1\nBen,80,2.5\nAda,70,7\n", '"median"'),
        ("id,model,median\n1,Cleo,5\n2,Ben,2.5\n3,Ada,7\n", '"median"'),
        ("model,error\nCleo,9\nBen,5\nAda,2\n", '"error"'),
        ("model,2051\nCleo,15\nBen,25\nAda,70\n", '"2051"'),
        ("Cleo,15\nBen,25\nAda,70\n", "column 2"),
        ('{"Cleo": 0.1, "Ben": 0.5, "Ada": 0.9}', "column 2"),
    ],
    ids=range(11),
)
def test_a_column_that_may_be_the_order_is_named_in_a_warning(cli, file, tmp_path, content, column):
    ran = cli("audit", write_arcs(tmp_path / "r.csv", TRIANGLE), file(content), "--json")
    (warning,) = ran.json["warnings"]
    assert (column in warning, "--published-columns" in warning, warning in ran.err) == (True,) * 3


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("model,median\nAda,7\nBen,2.5\nCleo,1.5\n", 'by "median", highest first'),
        ("runner,time\nAda,1:01.5\nBen,1:07.0\nCleo,2:00.1\n", 'by "time", lowest first'),
        ("team,played,won,lost\nAda,4,3,1\nBen,4,2,2\nCleo,4,1,3\n", 'by "won", highest first'),
        ("no,team,season\n1,Ada,2051\n2,Ben,2051\n3,Cleo,2051\n", "in the file's order"),
        ("model,win rate\nBen,25%\nAda,70%\nCleo,15%\n", 'by "win rate", highest first'),
    ],
    ids=range(5),
)
def test_a_column_that_agrees_with_the_rows_is_named_with_no_warning(file, content, words):
    found = certsolve.audit(CHAIN, file(content))
    assert (found.published, found.warnings, words in found.notes[0]) == (["Ada", "Ben", "Cleo"], (), True)


@pytest.mark.parametrize(
    "content",
    [
        "Pl,Name,Total,1,2,3\n1,Ada,1.5,x,1,½\n2,Ben,1,0,x,1\n3,Cleo,0.5,½,0,x\n",
        "Made-up Open\nRk.;Name;1;2;3;Pts.\n1;Ada;*;1;½;1,5\n2;Ben;0;*;1;1\n3;Cleo;½;0;*;0,5\n",
        "Spieler,1,2,3\nAda,x,1,½\nBen,0,x,1\nCleo,½,0,x\n",
        ",Ada,Ben,Cleo\nAda,0,2,1\nBen,0,0,1\nCleo,0,0,0\n",
        "beats,Ada,Ben,Cleo\nAda,-,2,1\nBen,0,-,1\nCleo,0,0,-\n",
    ],
    ids=range(5),
)
def test_a_cross_table_is_its_own_published_ranking(file, content):
    found = certsolve.audit(path := file(content), path)
    assert (found.published, found.warnings) == (["Ada", "Ben", "Cleo"], ())


@needs_shared
def test_real_cross_tables_and_matrices_are_audited_against_themselves():
    for path in [*(CORPUS / "chess").glob("*.csv"), *(CORPUS / "dominance").glob("*.csv")]:
        found = certsolve.audit(path, path)
        assert len(found.published) == len(certsolve.read(path).vertices), path


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("oak-3-5", "oak-2"),
        ("oak-3-5", "oak-35"),
        ("oak 1 2", "oak 12"),
        ("oak-3", "oak-3.5"),
        ("oakwood", "oakwood-2"),
        ("oak-4", "oak-4o"),
        ("oak-4", "oak-4-turbo"),
        ("oak-7b-chat", "oak-70b-chat"),
        ("oakwood-3-opal", "oakwood-3-ruby"),
        ("oak-2051-05-13", "oak-2051-08-06"),
        ("Oak (May 2051)", "Oak (June 2051)"),
        ("Oakwood March", "Oakwood June"),
        ("Oakwood", "Oakwood II"),
        ("Oakwood III", "Oakwood II"),
        ("Oakwood One", "Oakwood Two"),
        ("Oakwood A", "Oakwood B"),
        ("oakwood-mini", "oakwood-large"),
        ("oakwood-r", "oakwood-r+"),
        ("Oakwood ２", "Oakwood 3"),
    ],
)
def test_names_that_differ_in_a_number_a_version_or_a_date_are_never_guessed(ours, theirs):
    for one, other in ((ours, theirs), (theirs, ours)):
        with pytest.raises(certsolve.InputError, match="not in the results") as caught:
            certsolve.audit([(one, "Pine")], [other, "Pine"], match_names=True)
        assert not caught.value.guess


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("oak-3-5-turbo", "Oak 3.5 Turbo"),
        ("oak2-7b", "Oak-2 (7B)"),
        ("Oakwood 04", "FC Oakwood 04"),
        ("Oak Utd", "Oakwood United"),
        ("OPR", "Oak Park Rangers"),
    ],
)
def test_other_spellings_still_are(ours, theirs):
    assert certsolve.audit([(ours, "Pine")], [theirs, "Pine"], match_names=True).guessed == {ours: theirs}


@pytest.mark.parametrize("kind", ["words", "numbers"])
def test_thousands_of_names_are_guessed(kind):
    names = clubs(2_000) if kind == "words" else [f"Team {i}" for i in range(2_000)]
    found = certsolve.audit(
        list(zip(names[::2], names[1::2], strict=True)), [f"{n} FC" for n in names], match_names=True
    )
    assert found.guessed == {name: f"{name} FC" for name in names}


def test_a_row_of_units_does_not_hide_the_titles(file):
    table = file("position,team,points\n(no.),(text),(pts)\n2,Ada,3\n1,Ben,6\n", "table.csv")
    assert certsolve.audit([("Ada", "Ben")], table).published == ["Ben", "Ada"]
