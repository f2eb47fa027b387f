"""A certificate can be true and still mislead: by its audited ranking, its required pairs or its reading."""

import json
import subprocess
import sys

import pytest

import certsolve
from support import CHECKER, ROOT, TRIANGLE, assert_matches_schema, cost_of, run_process

LEAGUE, TABLE = ROOT / "examples" / "league.csv", ROOT / "examples" / "table.csv"


@pytest.fixture
def cert(tmp_path):
    return tmp_path / "cert.json"


def edit(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


def reverse_the_audited(document):
    ranking = document["audited"]["ranking"][::-1]
    document["audited"] = {"ranking": ranking, "cost": cost_of(ranking, document["instance"]["arcs"])}


@pytest.mark.parametrize(
    "more", [[], ["--against", LEAGUE], ["--against", LEAGUE, "--as-is", "--match-names"]]
)
def test_an_edited_audit_is_caught_by_the_table(cli, cert, more):
    cli("audit", LEAGUE, TABLE, "--match-names", "-o", cert)
    ran = cli("check", cert, "--published", TABLE, *more)
    assert ran.code == 0
    for words in (
        "the published table's, and the file has the recorded SHA-256",
        "Ashford = Ashford FC",
        "author's",
    ):
        assert words in ran.out
    assert_matches_schema(cli("check", cert, "--published", TABLE, *more, "--json").json, "check-output")
    edit(cert, reverse_the_audited)
    ran = cli("check", cert, "--published", TABLE, *more)
    assert (ran.code, "but below it in the table" in ran.out) == (1, True)


def test_without_the_table_the_audited_ranking_is_shown_as_not_compared(cli, cert):
    cli("audit", LEAGUE, TABLE, "--match-names", "-o", cert)
    edit(cert, reverse_the_audited)
    ran = cli("check", cert, "--against", LEAGUE)
    assert (ran.code, "not compared with a table" in ran.out, "Calder, Ashford." in ran.out) == (
        0,
        True,
        True,
    )
    found = cli("check", cert, "--json").json
    assert (found["published"], found["audited_ranking"][-1]) == (None, "Ashford")


def test_the_reading_of_the_table_is_recorded_and_replayed(cli, cert, file):
    table = file("who,zorp\nBen,5\nAda,7\nKleo,6\n", "t.csv")
    options = {"published_columns": "score=zorp", "aliases": {"Kleo": "Cleo"}}
    found = certsolve.audit(TRIANGLE, table, **options).certificate
    assert len(found.metadata["published"]["sha256"]) == 64
    assert certsolve.check(found, against=TRIANGLE, published=table).published.same_bytes
    resaved = file("zorp;who\n7;Ada\n6;Kleo\n5;Ben\n", "u.csv")
    assert not certsolve.check(found, published=resaved).published.same_bytes
    with pytest.raises(certsolve.CertificateError, match="stands above"):
        certsolve.check(found, published=table, published_columns="rank=zorp")
    with pytest.raises(certsolve.InputError, match="zorp"):
        certsolve.check(found, against=TRIANGLE, published=table, as_is=True)
    assert certsolve.check(found, against=TRIANGLE, published=table, as_is=True, **options).optimal


def test_recorded_guesses_are_not_believed(cli, cert, file):
    results, table = file("winner,loser\nAshford,Brockley\n"), file("Ashford FC\nBrockley FC\n", "t")
    cli("audit", results, table, "--match-names", "-o", cert)
    edit(cert, reverse_the_audited)
    swapped = {"Ashford": "Brockley FC", "Brockley": "Ashford FC"}
    edit(cert, lambda document: document["metadata"]["published"].update(guessed=swapped))
    assert cli("check", cert, "--published", table).code == 1


@pytest.mark.parametrize("as_is", [False, True])
@pytest.mark.parametrize(
    ("audited", "table", "fits"),
    [
        (["Cleo", "Ada"], ["Cleo", "Ada"], True),
        (["Cleo", "Ada", "Ben"], [["Ada", "Cleo"], "Ben"], True),
        (["Cleo", "Ada"], ["Cleo", "Ada", "Ben"], False),
        (["Cleo", "Ada", "Ben"], ["Cleo", "Ada"], False),
        (["Cleo", "Ada", "Ben"], ["Cleo", "Ada", "Xerxes"], False),
        (["Cleo", "Ben", "Ada"], [["Ada", "Cleo"], "Ben"], False),
    ],
)
def test_the_names_and_the_shared_places_must_be_the_tables(audited, table, fits, as_is):
    found = certsolve.audit(TRIANGLE, audited).certificate
    if fits:
        assert certsolve.check(found, against=TRIANGLE, published=table, as_is=as_is).published
    else:
        with pytest.raises(certsolve.CertificateError):
            certsolve.check(found, against=TRIANGLE, published=table, as_is=as_is)


def test_an_audit_that_records_nothing_can_still_be_compared(cli, cert):
    cli("audit", LEAGUE, TABLE, "--match-names", "-o", cert)
    edit(cert, lambda document: document["metadata"].pop("published"))
    ran = cli("check", cert, "--published", TABLE)
    assert (ran.code, "--match-names" in ran.out) == (1, True)
    assert cli("check", cert, "--published", TABLE, "--match-names").code == 0


def test_bad_calls(cli, cert):
    cli("solve", LEAGUE, "-o", cert)
    assert cli("check", cert, "--published", TABLE).code == 1
    for call in (["--as-is"], ["--match-names"], ["--against", "-", "--published", "-"]):
        assert cli("check", cert, *call).code == 2
    cli("audit", LEAGUE, TABLE, "--match-names", "-o", cert)
    assert cli("check", cert, "--published", "missing.csv").code == 2


def test_required_pairs_are_in_every_first_line_and_can_all_be_listed(cli, cert, file, tmp_path):
    arcs = file("".join(f"n{i} n{i + 1}\n" for i in range(30)))
    require = [word for i in range(30) for word in ("--require", f"n{i + 1}>n{i}")]
    solved = cli("solve", arcs, "-o", cert, *require).out
    assert "proven optimal, given 30 required pairs." in solved
    lone = subprocess.run([sys.executable, CHECKER, cert], capture_output=True, text=True).stdout
    for text, sign in ((cli("check", cert).out, ">"), (cli("check", cert, cert).out, ">"), (lone, "above")):
        assert "30 required pairs" in text.splitlines()[0]
        assert all(f"n{i + 1} {sign} n{i}" in text for i in range(30))
    told = cli("explain", cert, "--all", "--html", tmp_path / "p.html").out
    assert all(f"n{i + 1} above n{i}" in told for i in range(30))
    assert (
        ">This ranking is proven optimal, given 30 required pairs.</h1>" in (tmp_path / "p.html").read_text()
    )
    verdict = certsolve.check(cert)
    assert ("required=<30 pairs>" in repr(verdict), verdict.required[0]) == (True, ("n1", "n0"))


@pytest.mark.parametrize(
    "choice",
    [
        ["--weight", "margin"],
        ["--where", "home!=Calder"],
        ["--aliases", None],
        ["--require", "Ashford>Calder"],
    ],
)
def test_as_is_takes_none_of_the_authors_choices(cli, cert, file, choice):
    choice = [word or file("Calder,Ashford\n") for word in choice]
    cli("solve", LEAGUE, "-o", cert, *choice)
    assert cli("check", cert, "--against", LEAGUE).code == 0
    assert cli("check", cert, "--against", LEAGUE, "--as-is").code == 1
    with pytest.raises(certsolve.CertificateError, match=r"^as-is"):
        certsolve.check(cert, against=LEAGUE, as_is=True)
    if choice[0] != "--require":
        assert f"read with {choice[0][2:]}=" in cli("check", cert).out
        ran = cli("check", cert, "--against", LEAGUE, "--as-is", *choice)
        assert (ran.code, "as it is" in ran.out) == (0, True)


def test_as_is_replays_neither_explicit_options_nor_steps(cli, cert, file, tmp_path):
    results = file("winner,loser\nAda,Ben\n")
    cli("solve", results, "-o", cert, "--columns", "winner=loser,loser=winner")
    edit(cert, lambda d: d["metadata"]["explicit_options"].update(d["metadata"]["source"].pop("options")))
    cli("solve", results, "--save-set", tmp_path / "set")
    certsolve.audit(results, ["Ada"]).result.save(tmp_path / "top.json")
    for path in (cert, tmp_path / "set" / "best-0.json", tmp_path / "top.json"):
        assert [cli("check", path, "--against", results, *more).code for more in ([], ["--as-is"])] == [0, 1]


def test_explain_tells_only_real_results_as_results(cli, tmp_path):
    cli("solve", LEAGUE, "--save-set", tmp_path / "set", "--ranges", "--unique")
    league, added = certsolve.read(LEAGUE), 0
    played = {(league.vertices[u], league.vertices[v]) for u, v, _ in league.arcs}
    for path in (tmp_path / "set").iterdir():
        told = cli("explain", path, "--all", "--html", tmp_path / "p.html").out
        page = (tmp_path / "p.html").read_text()
        for u, v in {(u, v) for u in league.vertices for v in league.vertices} - played:
            assert f"{u} beat {v}" not in told + page
        if path.name.startswith(("best", "worst")):
            assert "are no games" in told and "are no games" in page
            assert "The real results that this ranking contradicts weigh 2," in told
            assert "<bdi>Ashford</bdi></th><td>4</td>" in page
            added += "an added arc leads" in told
    assert added


def test_explain_says_when_an_instance_is_a_part(cli, cert):
    certsolve.audit(TRIANGLE, ["Ada", "Ben"]).result.save(cert)
    assert "only the results among 2 names" in cli("explain", cert).out


@pytest.mark.parametrize(
    "metadata",
    [
        {"source": {"options": {"format": "zzz"}}},
        {"source": {"options": {"encoding": "rot13"}}},
        {"source": {"options": {"encoding": "idna"}}},
        {"source": {"options": {"encoding": "\ud800"}}},
        {"source": {"options": {"columns": "winner=nowhere,loser=9999999999999999999999"}}},
        {"source": {"options": {"where": ["", "="], "separator": "\0"}}},
        {"source": {"options": {"aliases": {"a": "b", "b": "a"}}}},
        {"explicit_options": {"sheet": "3", "header": "99"}},
        {"derived": [{"kind": "group", "column": "nowhere", "value": ""}]},
        {"derived": [{"kind": "place", "name": "Calder", "end": "best"}] * 5000},
        {"derived": [{"kind": {}}]},
    ],
    ids=range(11),
)
def test_one_odd_certificate_stops_no_other(cli, cert, tmp_path, metadata):
    odd = tmp_path / "odd.json"
    for path in (cert, odd):
        cli("solve", LEAGUE, "-o", path)
    edit(odd, lambda document: document.update(metadata=metadata))
    ran = cli("check", odd, cert, "--against", LEAGUE)
    assert (ran.code in (0, 1, 2), f"{cert}: valid" in ran.out, str(odd) in ran.out + ran.err) == (True,) * 3
    assert (cli("check", odd).code, cli("explain", odd).code) == (0, 0)


def test_standard_input_serves_every_certificate(cli, cert):
    cli("solve", LEAGUE, "-o", cert)
    ran = run_process("check", cert, cert, "--against", "-", stdin=LEAGUE.read_text())
    assert (ran.returncode, ran.stdout.count(": valid")) == (0, 2)
