"""An object from keys to lists is adjacency lists, voters' rankings or a table's columns."""

import json

import pytest

from certsolve.readers import read_groups
from support import named_arcs


def arcs(text):
    """From `ab ab bc`, for two wins of a over b and one of b over c."""
    return {tuple(pair): text.split().count(pair) for pair in text.split()}


def lists(**given):
    return {key: [*names] for key, names in given.items()}


@pytest.mark.parametrize(
    ("document", "wanted"),
    [
        (lists(a="cb", b="c", c="a", d=""), "ab ac bc ca"),
        (lists(a="b", b="c", c="a"), "ab bc ca"),
        ({"1": [2, 2], "2": [3], "3": None}, "12 12 23"),
        ({"a": {"b": 2, "c": None}, "b": {"c": 1}, "c": {}}, "ab ab bc"),
        ({"a": {"b": {"weight": 2}}, "b": {"a": {}}}, "ab ab ba"),
        ({"a": [["b", 2]], "b": [["c", 1]], "c": []}, "ab ab bc"),
    ],
)
def test_evident_adjacency(read, document, wanted):
    found = read(json.dumps(document))
    assert (named_arcs(found), found.vertices) == (arcs(wanted), tuple(document))
    assert (found.reading.layout_code, found.reading.warnings) == ("adjacency", [])


@pytest.mark.parametrize(
    ("document", "code", "wanted", "other"),
    [
        (lists(a="bc", b="d"), "adjacency", "ab ac bd", "rankings"),
        (lists(a="bc", b="cd"), "adjacency", "ab ac bc bd", "rankings"),
        (lists(a="cb", b="c", c="ab"), "adjacency", "ab ac bc ca cb", "rankings"),
        ({"a": {"b": 2}, "b": {"c": 1, "d": 1}}, "adjacency", "ab ab bc bd", "scores"),
        (lists(x="abc", y="ba", z="c"), "rankings", "ab ac bc ba", "adjacency"),
        (lists(ann="abc", bob="bac"), "rankings", "ab ac bc ba ac bc", "adjacency"),
        (lists(a="cb", b="ca", c="ab"), "rankings", "cb ca ab", "adjacency"),
        ({"x": ["a", ["b", "c"]], "y": [["b"], None, ["a"]]}, "rankings", "ab ac ba", None),
        ({"may": lists(ann="ab", bob="bac"), "june": lists(ann="ca")}, "rankings", "ab ba bc ac ca", None),
        (
            {"2051": {"one": lists(x="ab", y="ba")}, "2052": {"two": lists(z="ab")}},
            "rankings",
            "ab ab ba",
            None,
        ),
    ],
)
def test_a_guess_names_the_other_reading(read, document, code, wanted, other):
    found = read(content := json.dumps(document))
    assert (named_arcs(found), found.reading.layout_code) == (arcs(wanted), code)
    assert all(f"--format {each}" in " ".join(found.reading.warnings) for each in (code, other) if each)
    assert read(content, format=other or code).reading.layout_code == (other or code)
    confirmed = read(content, format=code)
    assert (named_arcs(confirmed), confirmed.reading.warnings) == (arcs(wanted), [])


@pytest.mark.parametrize(
    ("document", "wanted"),
    [
        (lists(winner="abc", loser="bac"), "ab ba cc"),
        (lists(p="abc", q="bcd"), "ab bc cd"),
        ({"model_a": ["a", "b"], "model_b": ["b", "c"], "winner": ["model_a", "model_b"]}, "ab cb"),
        (lists(first="abc", second="bca", third="cab"), "ab ab bc bc ca ca ac ba cb"),
        ({"a": {"b": 2}, "b": {"c": 1}, "c": {"a": 1}}, "ab ab bc ca"),
        ({"x": lists(ranking="ab", seen="ab"), "y": lists(ranking="ba", seen="ab")}, "ab ba"),
        ({"players": [*"abcd"], "games": [[*"ab"], [*"cd"]]}, "ab cd"),
    ],
)
def test_tables_stay_tables(read, document, wanted):
    found = read(json.dumps(document))
    assert named_arcs(found) == arcs(wanted) and found.reading.layout_code not in ("adjacency", "rankings")


def test_an_undirected_graph_gets_a_warning(read):
    assert read(json.dumps(lists(a="b", b="ac", c="b"))).reading.warning_codes == ["symmetric"]


def test_voters_are_chosen_by_their_keys(read, file):
    content = json.dumps({"title": "Trees", "one": lists(x="ab", y="bac"), "two": lists(x="ca")})
    assert '"title"' in read(content).reading.warnings[0]
    assert named_arcs(read(content, where="voter=x")) == arcs("ab ca")
    assert named_arcs(read_groups(str(file(content)), "key1")["two"]) == arcs("ca")


def test_a_list_of_candidates_is_no_ballot(read, refusal):
    content = json.dumps({"candidates": [*"abc"], "votes": lists(x="ba", y="cb", z="ca")})
    assert "different depths" in refusal(content, format="rankings").cause
    assert named_arcs(read(content, records="votes")) == arcs("ba cb ca")


@pytest.mark.parametrize(
    ("content", "code", "cause"),
    [
        ('{"x": ["a", "b", "a"]}', "rankings", 'under "x", the ballot ranks "a" twice'),
        ('{"x": [{"a": 1}]}', "rankings", "no name"),
        ('{"x": 1}', "rankings", "no list"),
        ("[1, 2]", "rankings", "not one object"),
        ('{"a": "b"}', "adjacency", "no list of names"),
        ('{"a": {"b": "many"}}', "adjacency", "no name"),
        ('{"a": {"b": -1}}', "adjacency", "negative"),
        ("a,b", "adjacency", "not valid JSON"),
    ],
)
def test_faults(refusal, content, code, cause):
    assert cause in refusal(content, format=code).cause
