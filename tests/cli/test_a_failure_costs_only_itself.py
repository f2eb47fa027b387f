"""A question, a report or an item of a batch may fail in any way, and all the rest is still there."""

import json
import sys

import pytest

import certsolve
from certsolve.answers import bootstrap, lead, methods, optima, questions, resampling, search, seats, what_if
from certsolve.api.batch import jobs
from certsolve.report import figure, page, summaries, typeset
from certsolve.solver import params
from support import ROOT, TRIANGLE, assert_matches_schema, run_process, summary_rows, write_arcs

LEAGUE, TABLE = ROOT / "examples" / "league.csv", ROOT / "examples" / "table.csv"
ALL = ["--lead", "--ranges", "--unique", "--list", 3, "--what-if", "Calder>Ashford", "--bootstrap", 5]
ALL += ["--seats", 2, "--compare"]
ANSWERS = {"lead", "ranges", "list", "what-if", "bootstrap", "seats", "methods"}
either_way = pytest.mark.parametrize(
    ("error", "code", "words"), [(MemoryError, 2, "more memory"), (ZeroDivisionError, 70, "bug in certsolve")]
)


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


def answered(found):
    firm = found["firmness"]
    given = {"ranges": firm["ranges"], "list": firm["rankings"], "what-if": firm["what_if"]}
    return {
        key
        for key, value in (
            given | {key: found[key] for key in ("lead", "bootstrap", "seats", "methods")}
        ).items()
        if value
    }


@either_way
@pytest.mark.parametrize(
    ("owner", "name", "lost"),
    [
        (lead, "find_lead", "lead"),
        (seats, "find_seats", "seats"),
        (methods, "compare", "methods"),
        (optima.Study, "ranges", "ranges"),
        (optima.Study, "unique", "unique"),
        (optima.Study, "_all_optimal", "list"),
        (what_if, "run", "what-if"),
        (bootstrap, "rank_sample", "bootstrap"),
        (resampling, "_Orders", "bootstrap"),
    ],
)
def test_a_question(cli, tmp_path, monkeypatch, error, code, words, owner, name, lost):
    monkeypatch.setattr(owner, name, failing(error))
    monkeypatch.chdir(tmp_path)
    ran = cli("solve", LEAGUE, *ALL, "-o", "c.json", "--csv", "r.csv", "--html", "r.html", "--json")
    assert (ran.code, words in ran.err, ran.err.count("\n")) == (code, True, 1)
    assert answered(ran.json) == ANSWERS - {lost}
    assert (ran.json["optimal"], len(ran.json["failures"])) == (True, 1)
    assert_matches_schema(ran.json, "solve-output")
    assert certsolve.check("c.json").optimal
    assert all("Ashford" in (tmp_path / name).read_text("utf-8") for name in ("r.csv", "r.html"))
    assert "Note: there is no answer on" in cli("solve", LEAGUE, *ALL).out


@either_way
def test_the_ranges_of_an_audit(cli, tmp_path, monkeypatch, error, code, words):
    monkeypatch.setattr(optima.Study, "ranges", failing(error))
    ran = cli("audit", LEAGUE, TABLE, "--match-names", "--ranges", "-o", tmp_path / "c.json")
    assert (ran.code, words in ran.err, "Ashford" in ran.out) == (code, True, True)
    assert certsolve.check(tmp_path / "c.json").optimal


def test_the_ranges_that_a_page_finds_unasked_are_only_a_warning(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(optima.Study, "ranges", failing(MemoryError))
    ran = cli("solve", LEAGUE, "--html", tmp_path / "r.html")
    assert (ran.code, "warning" in ran.err, (tmp_path / "r.html").exists()) == (0, True, True)


@either_way
def test_a_page(cli, tmp_path, monkeypatch, error, code, words):
    monkeypatch.setattr(page, "page", failing(error))
    ran = cli("solve", LEAGUE, "--html", tmp_path / "r.html")
    assert (ran.code, words in ran.err, "proven optimal" in ran.out) == (code, True, True)


@either_way
@pytest.mark.parametrize(
    ("owner", "name", "lost"), [(figure, "draw", "r.svg"), (typeset, "markdown", "r.md")]
)
def test_a_table_or_a_figure(cli, tmp_path, monkeypatch, error, code, words, owner, name, lost):
    monkeypatch.setattr(owner, name, failing(error))
    monkeypatch.chdir(tmp_path)
    ran = cli("solve", LEAGUE, "--table", "r.md", "--figure", "r.svg")
    assert (ran.code, words in ran.err, "proven optimal" in ran.out) == (code, True, True)
    assert {path.name for path in tmp_path.iterdir()} == {"r.md", "r.svg"} - {lost}
    result = certsolve.solve(LEAGUE, table="r.md", figure="r.svg")
    assert (result.optimal, [error.file for error in result.failures]) == (True, [lost])


def test_a_list_that_is_too_long_to_print(cli, monkeypatch):
    real = summaries.summarise_firmness
    monkeypatch.setattr(
        summaries, "summarise_firmness", lambda a: failing(MemoryError)() if a.listing else real(a)
    )
    ran = cli("solve", LEAGUE, *ALL, "--json")
    assert (ran.code, answered(ran.json)) == (2, ANSWERS - {"list"})


def test_ballots_that_are_too_many_to_keep(monkeypatch):
    monkeypatch.setattr(questions, "read_observed", failing(MemoryError))
    result = certsolve.solve(LEAGUE, bootstrap=5, lead=True)
    assert (result.optimal, result.bootstrap, result.lead.leader) == (True, None, "Ashford")
    assert [error.cause for error in result.failures] == [
        "there is no answer on the bootstrap, as it needs more memory than there is"
    ]
    assert "1 question failed" in repr(result)


def test_a_function_that_has_only_the_question_raises(monkeypatch):
    monkeypatch.setattr(optima.Study, "ranges", failing(MemoryError))
    with pytest.raises(MemoryError):
        certsolve.rank_ranges(LEAGUE)


def test_a_list_has_a_limit_in_names(cli, file, monkeypatch):
    monkeypatch.setattr(params, "MOST_LISTED_NAMES", 100)
    star = file("".join(f"hub n{v}\n" for v in range(19)))
    found = cli("solve", star, "--list", 10**9, "--json").json["firmness"]
    assert (len({*map(tuple, found["rankings"])}), found["complete"]) == (5, False)


@pytest.mark.parametrize("pairs", [["A>B", "B>A"], ["A>B", "B>C", "C>A"], ["A>B", "C>C"]])
def test_a_what_if_that_cannot_be_is_refused_before_the_search(cli, file, monkeypatch, pairs):
    monkeypatch.setattr(search, "_margins", failing(AssertionError))
    required = [word for pair in pairs[:-1] for word in ("--require", pair)]
    ran = cli("solve", file("A B\nB C\nC A\n"), *required, "--what-if", pairs[-1])
    assert (ran.code, f'--what-if "{pairs[-1]}", the requirements contradict' in ran.err) == (2, True)


BUG = """
from certsolve.answers import search
real = search._margins
search._margins = lambda task: real(task) if len(task.instance.vertices) == 3 else 1 / 0
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bug_marks_one_item_of_a_batch(file, tmp_path, jobs):
    files = [write_arcs(tmp_path / f"{i}.csv", TRIANGLE + [("Ada", "Dan", 1)] * (i == 1)) for i in range(3)]
    file(BUG, "sitecustomize.py")
    path = {
        "PYTHONPATH": (";" if sys.platform == "win32" else ":").join(
            map(str, [tmp_path, ROOT, ROOT / "checker"])
        )
    }
    ran = run_process("batch", *files, "--out-dir", tmp_path / "out", "--jobs", jobs, **path)
    assert (ran.returncode, "Traceback" in ran.stderr, "1.csv: certsolve failed" in ran.stderr) == (
        70,
        False,
        True,
    )
    rows = summary_rows(tmp_path / "out")
    assert [row["status"] for row in rows] == ["optimal", "error", "optimal"]
    assert "ZeroDivisionError" in rows[1]["message"]


def test_a_bug_in_splitting_a_file_marks_that_file(tmp_path, monkeypatch):
    seasons, real = ROOT / "examples" / "seasons.csv", jobs.read_groups
    monkeypatch.setattr(
        jobs, "read_groups", lambda path, by: 1 / 0 if path == str(LEAGUE) else real(path, by)
    )
    first, *others = certsolve.batch([LEAGUE, seasons], tmp_path, by="season").items
    assert (isinstance(first.error, certsolve.InternalError), first.error.file) == (True, str(LEAGUE))
    assert [item.status for item in others] == ["optimal"] * 2


@pytest.mark.parametrize("question", [["--ranges"], ["--lead"], ["--unique"]])
def test_a_set_may_hold_the_certificate_too(cli, tmp_path, question):
    for folder, more in (("alone", []), ("both", ["-o", tmp_path / "both" / "cert.json"])):
        assert cli("solve", LEAGUE, *question, "--save-set", tmp_path / folder, *more).code == 0
    assert cli("check-set", tmp_path / "both") == cli("check-set", tmp_path / "alone")
    assert cli("check-set", tmp_path / "both").code == 0
    document = json.loads((tmp_path / "both" / "cert.json").read_text())
    (tmp_path / "both" / "cert.json").write_text(json.dumps(document | {"lower_bound": 3}))
    assert cli("check-set", tmp_path / "both").code == 1


def test_a_set_holds_no_other_json(cli, tmp_path):
    ran = cli("solve", LEAGUE, "--save-set", tmp_path, "--csv", tmp_path / "table.json")
    assert (ran.code, ran.out) == (2, "")
