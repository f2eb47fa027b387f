"""Ties through every command."""

import csv
import json
import pickle
from fractions import Fraction

import jsonschema
import pydantic
import pytest

import certsolve
from certsolve.model.writing import as_file
from support import assert_matches_schema, summary_rows

GAMES = """home,away,home_goals,away_goals
Ada,Ben,1,0
Ada,Cleo,2,0
Ada,Cleo,2,1
Ben,Cleo,1,0
Ben,Cleo,1,1
Cleo,Ben,0,0
Cleo,Dan,3,0
Cleo,Dan,3,0
Ben,Dan,1,0
Dan,Ben,0,1
Dan,Ada,1,0
Cleo,Dan,1,1
"""
TIERS = [["Ada"], ["Ben", "Cleo"], ["Dan"]]


@pytest.fixture
def games(file):
    return file(GAMES, "games.csv")


@pytest.fixture
def certificate(cli, games, tmp_path):
    def make(*options):
        assert cli("solve", games, "-o", tmp_path / "c.json", *options).code == 0
        return tmp_path / "c.json"

    return make


def test_the_terminal_the_csv_and_the_json_agree(cli, games, tmp_path):
    found = cli("solve", games, "--ties", "--json", "--csv", tmp_path / "t.csv").json
    assert_matches_schema(found, "solve-output")
    assert (found["tiers"], found["upper_bound"], found["ranking"]) == (
        TIERS,
        2,
        ["Ada", "Ben", "Cleo", "Dan"],
    )
    assert found["costs"] == {"upsets": 1, "tied_wins": 0.5, "split_draws": 0.5}
    assert [record["place"] for record in found["records"]] == [1, 2, 2, 4]
    with (tmp_path / "t.csv").open(encoding="utf-8-sig") as stream:
        rows = list(csv.DictReader(stream))
    assert [(row["place"], row["tier"]) for row in rows] == [("1", "1"), ("2", "2"), ("2", "2"), ("4", "3")]
    costs = [
        sum(Fraction(row[f"{kind}_cost"]) for row in rows) for kind in ("upset", "tied_win", "split_draw")
    ]
    assert costs == [1, 0.5, 0.5]
    text = " ".join(cli("solve", games, "--ties").out.split())
    for part in (
        "2= Ben",
        "2= Cleo",
        "4 Dan",
        "Dan (#4) beat Ada (#1)",
        "tied wins 0.5",
        "optimal, with ties.",
    ):
        assert part in text


def test_a_strict_ranking_is_still_version_1(certificate, games):
    document = json.loads(certificate().read_text())
    assert (document["version"], {"tiers", "draws", "prices"} & {*document, *document["instance"]}) == (
        1,
        set(),
    )
    assert certsolve.solve(games).tiers == [["Ada"], ["Ben"], ["Cleo"], ["Dan"]]


def test_a_certificate_with_ties_survives_every_way_of_writing_it(games):
    found = certsolve.audit(games, [["Ada", "Ben"], "Cleo", "Dan"], ties=True).certificate
    document = found.model_dump()
    assert_matches_schema(document, "certificate")
    assert (as_file(found), "ranking" in document) == (found.model_dump_json().encode() + b"\n", False)
    copies = [certsolve.check(one).certificate for one in (document, found, as_file(found))]
    for one in [*copies, certsolve.Certificate.model_validate(document), pickle.loads(pickle.dumps(found))]:
        assert (one, one.ranking, one.model_dump()) == (found, [0, 1, 2, 3], document)
    bare = {key: value for key, value in document["instance"].items() if key != "prices"}
    for change in (
        {"ranking": [0]},
        {"version": 1},
        {"instance": bare},
        {"audited": {"ranking": [], "cost": 0}},
    ):
        with pytest.raises(pydantic.ValidationError):
            certsolve.Certificate.model_validate(document | change)
        with pytest.raises(jsonschema.ValidationError):
            assert_matches_schema(document | change, "certificate")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        *(
            (["--ties", *one], f"{one[0]} is not offered with ties")
            for one in (
                ["--ranges"],
                ["--lead"],
                ["--unique"],
                ["--list", "2"],
                ["--what-if", "Dan>Ada"],
                ["--seats", "2"],
                ["--save-set", "set"],
            )
        ),
        (["--ties", "--engine", "structured"], "finds no ties"),
        (["--prices", "2,1,1"], "Give --ties too"),
        (["--ties", "--prices", "1,2,1"], "a tied win costs more than an upset"),
        (["--ties", "--prices", "0,0,1"], "an upset is free"),
        (["--ties", "--prices", "1,0.00000000001,1"], "go past"),
        *(
            (["--ties", "--prices", text], "Give three numbers")
            for text in ("2,1", "2,1,-1", "a,b,c", "", "1,1/0,1", "nan,1,1")
        ),
    ],
)
def test_what_is_not_offered_says_so(cli, games, options, said, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    ran = cli("solve", games, *options)
    assert (ran.code, ran.out, said in ran.err, (tmp_path / "set").exists()) == (2, "", True, False)


def test_questions_about_all_optima_refuse_ties(games):
    result = certsolve.solve(games, ties=True)
    for ask in certsolve.rank_ranges, certsolve.is_unique, certsolve.optimal_rankings:
        with pytest.raises(certsolve.InputError, match="not offered with ties"):
            ask(result)
    with pytest.raises(certsolve.InputError, match="not offered with ties"):
        certsolve.audit(games, result.tiers, ties=True, ranges=True)


@pytest.mark.parametrize("prices", ["4,1,2", (4, 1, 2), [1, 0.25, 0.5], {"upset": 4, "split_draw": 2}])
def test_prices_in_python(games, prices):
    assert certsolve.solve(games, ties=True, prices=prices).prices == (4, 1, 2)


def test_the_verdict_names_odd_prices_and_as_is_compares_them(cli, games, certificate):
    free = certificate("--ties", "--prices", "1,0,1")
    assert "with ties at the prices 1,0,1" in cli("check", free).out.splitlines()[0]
    assert_matches_schema(cli("check", free, "--json").json, "check-output")
    mine = [[], ["--ties"], ["--ties", "--prices", "1,0,1"]]
    for made, codes in (mine[2], [1, 1, 0]), (mine[1], [1, 0, 1]), (mine[0], [0, 1, 1]):
        path = certificate(*made)
        assert [cli("check", path, "--against", games, "--as-is", *own).code for own in mine] == codes
        assert cli("check", path, "--against", games).code == 0


def test_against_compares_the_draws(cli, certificate, file):
    other = file(GAMES + "Ada,Dan,2,2\n", "other.csv")
    assert cli("check", certificate(), "--against", other).code == 0
    ran = cli("check", certificate("--ties"), "--against", other)
    assert (ran.code, 'the draws of "Ada" and "Dan" weigh 0 in the certificate' in ran.out) == (1, True)


def test_resuming_compares_prices_and_version(cli, games, certificate):
    terms = [[], ["--ties"], ["--ties", "--prices", "3,1,1"]]
    for made in terms:
        path = certificate(*made)
        assert [cli("solve", games, "--resume", path, *own).code for own in terms] == [
            2 * (own != made) for own in terms
        ]


def test_a_batch_reuses_only_what_has_its_prices(cli, games, tmp_path):
    seen = []
    for options in [], ["--ties"], ["--ties"], ["--ties", "--prices", "1,0,1"], []:
        assert cli("batch", games, "--out-dir", tmp_path / "out", *options).code == 0
        seen += [(row["reused"], row["upper_bound"], row["first"]) for row in summary_rows(tmp_path / "out")]
    assert [reused for reused, _, _ in seen] == ["no", "no", "yes", "no", "no"]
    assert seen[2:4] == [("yes", "2", "Ada"), ("no", "0", "Ada = Ben = Cleo = Dan")]


def test_each_group_of_a_batch_has_its_own_draws(cli, file, tmp_path):
    path = file("round,home,away,result\n1,A,B,1-1\n1,A,C,1-0\n2,A,B,2-0\n2,A,C,0-0\n", "rounds.csv")
    assert cli("batch", path, "--by", "round", "--ties", "--out-dir", tmp_path / "out", "--jobs", 2).code == 0
    rows = summary_rows(tmp_path / "out")
    assert [row["first"] for row in rows] == ["A = B", "A = C"]
    assert cli("check", tmp_path / "out" / rows[1]["certificate"], "--against", path).code == 0


@pytest.mark.parametrize(
    ("ranks", "code", "cost"), [("1224", 0, 2), ("1234", 1, 2.5), ("1111", 1, 4.5), ("12", 0, 0)]
)
def test_an_audit_takes_shared_places_as_tiers(cli, games, file, tmp_path, ranks, code, cost):
    def table(ranks, name):
        return file(
            "rank,name\n" + "".join(map("{},{}\n".format, ranks, ["Ada", "Ben", "Cleo", "Dan"])), name
        )

    published, path = table(ranks, "table.csv"), tmp_path / "a.json"
    ran = cli("audit", games, published, "--ties", "--json", "-o", path, "--html", tmp_path / "a.html")
    assert_matches_schema(ran.json, "audit-output")
    assert (ran.code, ran.json["published_cost"], len(ran.json["published_tiers"])) == (
        code,
        cost,
        len({*ranks}),
    )
    assert f"t costs {cost}:" in cli("audit", games, published, "--ties").out
    assert cli("check", path, "--against", games, "--as-is", "--ties", "--published", published).code == 0
    ran = cli("check", path, "--published", table("1133"[: len(ranks)], "other.csv"))
    assert (ran.code, "share a place in" in ran.out) == (1, True)


def test_an_audit_says_who_moves_and_why(games):
    found = certsolve.audit(games, [["Ada", "Ben", "Cleo", "Dan"]], ties=True)
    assert (found.result.tiers, found.movers[0][:4], found.moves) == (TIERS, ("Dan", 1, 4, 1), [])


def test_explain_tells_tiers_and_draws(cli, certificate, tmp_path):
    text = cli("explain", certificate("--ties"), "--html", tmp_path / "e.html").out
    for part in (
        "with ties, is Ada, Ben = Cleo, Dan.",
        "0.5 for tied wins",
        "Ben beat Cleo, Cleo drew with Ben",
    ):
        assert part in text
    assert ">2=</td>" in (tmp_path / "e.html").read_text(encoding="utf-8")
