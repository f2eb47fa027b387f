"""What a program that hosts certsolve may expect of it."""

import dataclasses
import gc
import inspect
import pickle
import re
from collections import Counter

import pytest

import certsolve
from certsolve.model.observations import Observations
from certsolve.util import keywords
from support import ROOT, TRIANGLE, hard_tournament

LEAGUE, TABLE = ROOT / "examples" / "league.csv", ROOT / "examples" / "table.csv"
PUBLIC = {name: getattr(certsolve, name) for name in certsolve.__all__}
FUNCTIONS = [value for value in PUBLIC.values() if inspect.isfunction(value)]
GAMES = "home,away,result,w\nA,B,1-0,1\nB,C,1-0,1\n"


@pytest.mark.parametrize(
    ("one", "other", "options"),
    [
        (GAMES, GAMES + "A,C,1/2-1/2,1\n", {}),
        (GAMES + "A,B,1/2-1/2,1\n", GAMES + "A,C,1/2-1/2,1\n", {}),
        (GAMES + "A,C,1/2-1/2,2\n", GAMES + "A,C,1/2-1/2,3\n", {"weight": "w"}),
        ("1: A=B>C\n", "1: A>C\n1: B>C\n", {}),
        ("1: A>C\n1: A>B\n1: B>A\n", "1: A>C\n0: A>B\n", {"weight": "majority"}),
    ],
)
def test_instances_that_differ_only_in_their_draws_differ(read, one, other, options):
    first, second = read(one, **options), read(other, **options)
    assert (first.vertices, first.arcs) == (second.vertices, second.arcs)
    assert (first != second, hash(first) != hash(second)) == (True, True)
    for text, instance in ((one, first), (other, second)):
        lines = text.splitlines(keepends=True)
        keep = "home" in text
        again = read("".join(lines[:keep] + lines[keep:][::-1]), **options)
        assert len({instance, again, pickle.loads(pickle.dumps(instance))}) == 1


def test_the_collector_runs_during_the_search_and_its_callbacks(tmp_path):
    seen = []

    def note(_):
        seen.append(gc.isenabled())

    def rows():
        note(None)
        yield from hard_tournament()

    for call in (
        lambda: certsolve.solve(rows(), progress=note),
        lambda: certsolve.audit(rows(), range(34), progress=note),
        lambda: certsolve.batch(LEAGUE, tmp_path, progress=note),
    ):
        seen.clear()
        call()
        assert seen and all(seen) and gc.isenabled()


def test_a_collector_that_is_off_stays_off():
    gc.disable()
    try:
        certsolve.solve(LEAGUE)
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_functions_that_read_take_the_reading_options():
    instance, names = certsolve.read(LEAGUE, weight="margin"), certsolve.solve(LEAGUE).ranking
    assert (
        certsolve.solve(LEAGUE, weight="margin", bootstrap=2).instance == instance != certsolve.read(LEAGUE)
    )
    assert certsolve.audit(LEAGUE, names, weight="margin").result.instance == instance
    assert certsolve.classify(LEAGUE, weight="margin").instance == instance
    for ask in (certsolve.rank_ranges, certsolve.is_unique, certsolve.optimal_rankings):
        assert ask(LEAGUE, weight="margin") == ask(instance)
    assert certsolve.check(certsolve.solve(LEAGUE, weight="margin").certificate, against=LEAGUE).optimal
    with pytest.raises(TypeError, match="'wieght'"):
        certsolve.solve(LEAGUE, wieght=None)
    with pytest.raises(certsolve.InputError, match="read already"):
        certsolve.solve(instance, weight="unit")


def test_an_audits_aliases_merge_the_results_only_where_they_have_two_spellings(file):
    aliases = {"Oak": "Oak Town"}
    one = certsolve.audit(file("winner,loser\nOak,Yew\n"), ["Oak Town", "Yew"], aliases=aliases)
    two = certsolve.audit(file("winner,loser\nOak,Yew\nYew,Oak Town\n"), ["Oak Town", "Yew"], aliases=aliases)
    assert (one.published, two.published, two.published_cost) == (["Oak", "Yew"], ["Oak Town", "Yew"], 1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: certsolve.solve(TRIANGLE, prices=(1, 1, 1)), "Give ties=True too."),
        (lambda: certsolve.solve(TRIANGLE, ties=True, lead=True), "lead=True is not offered"),
        (lambda: certsolve.solve(LEAGUE, min_games=99), "Lower min_games=."),
        (lambda: certsolve.audit(LEAGUE, TABLE), "with match_names=True, or correct it in aliases=FILE"),
        (lambda: certsolve.check(certsolve.solve(TRIANGLE).certificate, ties=True), "leave out ties=True"),
        (lambda: certsolve.check(b"{}", as_is=True), "as_is=True has no input to read. Give against=INPUT."),
    ],
)
def test_errors_name_keywords(call, words):
    with pytest.raises(certsolve.CertsolveError) as caught:
        call()
    assert words in str(caught.value)
    assert "--" not in f"{caught.value} {caught.value!r}"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch_names_what_its_caller_has(cli, tmp_path, jobs):
    (item,) = certsolve.batch(LEAGUE, tmp_path, min_games=99, jobs=jobs).items
    assert item.error.advice == "Lower min_games=."
    assert (
        "Lower --min-games."
        in cli("batch", LEAGUE, "--out-dir", tmp_path, "--min-games", 99, "--jobs", jobs).err
    )


def test_a_suggested_line_can_be_pasted_into_python(file, refusal):
    table = 'model,"x, y",it\'s $\nA,1,1\nB,2,2\nC,3,3\n'
    lines = [line for line in refusal(table).advice.splitlines() if "format=" in line]
    found = [certsolve.solve(file(table), **eval(f"dict({line})")).ranking for line in lines]
    assert sorted(found) == [["A", "B", "C"], ["C", "B", "A"]]


def test_the_users_own_text_is_left_alone():
    with pytest.raises(certsolve.InputError, match='no name "--ties"'):
        certsolve.solve(TRIANGLE, require=[("--ties", "Ada")])


def test_every_flag_that_the_library_mentions_has_its_keyword():
    known = {*keywords.SWITCHES.split("|"), *keywords.WITH_VALUES.split("|")}
    taken = {name for function in FUNCTIONS for name in inspect.signature(function).parameters}
    assert {flag.replace("-", "_") for flag in known} <= taken
    mentioned = {
        flag
        for folder in ("answers", "api", "certificates", "readers")
        for path in (ROOT / "certsolve" / folder).rglob("*.py")
        for flag in re.findall(r"(?<![\w-])--([a-z][a-z-]*[a-z])", path.read_text("utf-8"))
    }
    of_npm = {"all", "package-lock-only"}
    assert mentioned - known - of_npm == {"json", "list", "save-set", "what-if"}  # which only the command has


def test_the_types_that_come_back_are_exported():
    """Down to a certificate, whose parts the format defines, and without what an instance keeps for itself."""
    private = {"observations", "draw_log"}
    sources = [
        inspect.getsource(module)
        for module in {inspect.getmodule(value) for value in PUBLIC.values()}
        if module
    ]
    classes = {name for source in sources for name in re.findall(r"(?m)^class (\w+)", source)}
    classes |= {
        name
        for source in sources
        for line in re.findall(r"from certsolve.* import (.*)", source)
        for name in re.findall(r"\b[A-Z]\w+", line)
    }
    aliases = {"Exact", "Range", "Stopped", "Closeness", "NamedPair"}
    annotations = [function.__annotations__["return"] for function in FUNCTIONS]
    kinds = [v for v in PUBLIC.values() if inspect.isclass(v) and v is not certsolve.Certificate]
    for kind in (base for own in kinds for base in own.__mro__ if base.__module__.startswith("certsolve")):
        overridden = {"result"} if kind not in kinds else set()
        own = inspect.get_annotations(kind).items()
        annotations += [text for name, text in own if name not in private | overridden and name[0] != "_"]
        getters = (
            getattr(member, "fget", None) or getattr(member, "func", None)
            for name, member in vars(kind).items()
            if name[0] != "_"
        )
        annotations += [getter.__annotations__.get("return", "") for getter in getters if getter]
    named = {name for text in annotations for name in re.findall(r"\w+", str(text))}
    assert {"Listing", "Upset", "Reading"} <= named & classes - aliases <= PUBLIC.keys()


def test_explain_and_check_set_are_functions(cli, tmp_path):
    assert cli("solve", LEAGUE, "--lead", "--ranges", "--save-set", tmp_path).code == 0
    result, found = certsolve.solve(LEAGUE, lead=True, ranges=True), certsolve.check_set(tmp_path)
    assert (found.ranges, found.lead.margin, found.complete) == (result.ranges, result.lead.margin, True)
    told = cli("explain", tmp_path / "optimum.json").out
    assert certsolve.explain(tmp_path / "optimum.json") == certsolve.explain(result.certificate) == told[:-1]
    many = certsolve.solve([((i, v), (i, (v + 1) % 3)) for i in range(25) for v in range(3)]).certificate
    assert "5 more, which everything=True lists" in certsolve.explain(many)
    assert certsolve.explain(many, everything=True).count("contradicts one of these") == 25
    (tmp_path / "best-0.json").write_text("{}")
    for call in (lambda: certsolve.check_set(tmp_path), lambda: certsolve.explain(b"{}")):
        with pytest.raises(certsolve.CertificateError):
            call()


def test_the_ballots_in_an_earlier_releases_pickle_are_still_drawn():
    instance = certsolve.read([{"winner": u, "loser": v, "w": w + 0.5} for u, v, w in TRIANGLE], weight="w")
    state = {key: value for key, value in vars(instance.observations).items() if key != "lost"}
    state["listed"] = Counter(
        {(tuple(zip(order)), w): times for (order, w), times in state["listed"].items()}
    )
    (old := Observations.__new__(Observations)).__setstate__(state)
    assert old.listed and old == instance.observations
    assert (
        certsolve.solve(dataclasses.replace(instance, observations=old), bootstrap=3).bootstrap.samples == 3
    )
