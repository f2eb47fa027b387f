"""The Condorcet Election Format."""

import pytest

from certsolve.readers import read_groups
from support import named_arcs

NAMES = "# Trees\n#/Candidates: Oak ; Pine;Yew\n"
EXPLICIT = NAMES + "#/Implicit Ranking: false\n"


@pytest.mark.parametrize(
    ("content", "options", "arcs"),
    [
        (NAMES + "Oak * 2", {}, {("Oak", "Pine"): 2, ("Oak", "Yew"): 2}),
        (NAMES + "Oak > Pine", {"unranked": "ignore"}, {("Oak", "Pine"): 1}),
        (NAMES + "#/IMPLICIT RANKING: False\nOak>Pine\n/EMPTY_RANKING/ * 4", {}, {("Oak", "Pine"): 1}),
        (EXPLICIT + "#/Weight Allowed: true\nOak > Pine ^7 * 3 # a * 9", {}, {("Oak", "Pine"): 21}),
        (EXPLICIT + "#/Weight Allowed: false\nOak > Pine ^7 *3", {}, {("Oak", "Pine"): 3}),
        (EXPLICIT + "a@b.example , id:7 || Yew = Oak > Pine", {}, {("Oak", "Pine"): 1, ("Yew", "Pine"): 1}),
        (EXPLICIT + "Oke > Pine", {"aliases": {"Oke": "Oak"}}, {("Oak", "Pine"): 1}),
        ("#/Number of Seats: 1\n#/Own: x\nOak\nPine * 2", {}, {("Oak", "Pine"): 1, ("Pine", "Oak"): 2}),
        ("#/Candidates: 1;2\n2 * 14\n1 > 2", {}, {("2", "1"): 14, ("1", "2"): 1}),
        ("Oak > Pine * 2\nPine > Oak", {}, {("Oak", "Pine"): 2, ("Pine", "Oak"): 1}),
        ("north, early || Oak > Pine", {}, {("Oak", "Pine"): 1}),
    ],
)
def test_votes(read, content, options, arcs):
    instance = read(content, **options)
    assert (named_arcs(instance), instance.reading.warnings) == (arcs, [])


@pytest.mark.parametrize(
    ("content", "code", "arcs"),
    [
        (EXPLICIT + "Oak > Elm > Pine", "undeclared", {("Oak", "Pine"): 1}),
        (EXPLICIT + "Oak > Pine ^5", "weights-not-allowed", {("Oak", "Pine"): 1}),
        ("Oak > Pine * 2\nPine", "implicit-ranking", {("Oak", "Pine"): 2, ("Pine", "Oak"): 1}),
    ],
)
def test_doubt_is_told(read, content, code, arcs):
    instance = read(content)
    assert (named_arcs(instance), instance.reading.warning_codes) == (arcs, [code])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Oak < Pine", '"<"'),
        ("Oak > > Pine", "missing"),
        ("Oak > Pine > Oak", "twice"),
        ("Oak > /EMPTY_RANKING/", "cannot stand"),
        ("Oak * 8 ^7", "not a whole number"),
        ("Oak * 1.5", "not a whole number"),
        ("#/Implicit Ranking: false", "below the first vote"),
        ("#/Weight Allowed: perhaps", "perhaps"),
    ],
)
def test_faults(refusal, text, cause):
    error = refusal(f"{NAMES}Oak\n{text}\n")
    assert cause in error.cause and error.line == 4


@pytest.mark.parametrize(("names", "cause"), [("Oak;Oak", "twice"), ("Oak;Pine # all", "reserved")])
def test_bad_candidates(refusal, names, cause):
    assert cause in refusal(f"#/Candidates: {names}\nOak\n").cause


def test_tags_filter_and_split(read, file):
    content = EXPLICIT + "ward:N || Oak > <\nward:N || Oak > Pine * 2\nlate, ward:S || Pine > Oak\n"
    assert named_arcs(read(content, where=["ward=S"])) == {("Pine", "Oak"): 1}
    north = read_groups(str(file(content)), "ward", skip_bad_rows=True)["N"]
    assert (north.vertices, north.total_weight) == (("Oak", "Pine", "Yew"), 2)
    assert north.reading.warning_codes == ["bad-rows"]


def test_a_weight_is_no_count_of_ballots(read):
    assert read(EXPLICIT + "#/Weight Allowed: true\nOak > Pine ^7 * 3").reading.used == 3
