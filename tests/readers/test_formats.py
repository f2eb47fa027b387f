"""PrefLib, LOLIB, DIMACS and openfootball."""

import json
import random

import pytest

import certsolve
from support import named_arcs

NAMES = (
    "# NUMBER ALTERNATIVES: 3\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n# ALTERNATIVE NAME 3: C\n"
)


def test_opposite_ballots_cost_three(read):
    assert certsolve.solve(read(NAMES + "1: 1,2,3\n1: 3,2,1\n")).upper_bound == 3


@pytest.mark.parametrize(
    "content",
    [
        NAMES + "2: 1,{2,3}\n1: 3,2\n1: 1\n",
        NAMES + "2:1, { 2, 3 }\r\n1 :  3, 2\r\n\r\n1:1",
        "3\n1,A \n2,B\n3,C\n4,4,3\n2,1,{2,3}\n1,3,2\n1,1\n",
    ],
)
def test_a_ballot_compares_only_the_names_that_it_ranks(read, content):
    instance = read(content)
    assert named_arcs(instance) == {("A", "B"): 2, ("A", "C"): 2, ("C", "B"): 1}
    assert (instance.reading.used, sum(instance.reading.skipped.values()), instance.reading.warnings) == (
        3,
        1,
        [],
    )


def test_long_ballots_count_as_short_ones_do(read):
    rng, expected, lines = random.Random(0), {}, ["# NUMBER ALTERNATIVES: 40"]
    for size in (40, 30, 40, 5):
        order = [str(v) for v in rng.sample(range(1, 41), size)]
        lines.append(f"{size}: {{{order[0]},{order[1]}}},{','.join(order[2:])}")
        for i, u in enumerate(order):
            for v in order[max(2, i + 1) :]:
                expected[u, v] = expected.get((u, v), 0) + size
    assert named_arcs(read("\n".join(lines))) == expected


def test_a_declared_name_is_ranked_and_namesakes_stay_apart(read):
    instance = read(
        '# ALTERNATIVE NAME 1: "A": x\x85y\n# ALTERNATIVE NAME 2: B\n# ALTERNATIVE NAME 3: B\n1: 1,2\n'
    )
    assert instance.vertices == ('"A": x\x85y', "B (#2)", "B (#3)")


def test_missing_ballots_get_a_warning(read):
    assert "promises 5 voters" in read("# NUMBER VOTERS: 5\n" + NAMES + "2: 1,2\n").reading.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "3\n9 5 0\n0 9 3\n1 0 9\n",
        "A title, 1975\n 3\n9 5 0 0\n9 3 1 0\n9",
        "c hi\np x 3 3\na 1 2 5 7\na 2 3 3 7\na 3 1 1 7\n",
    ],
)
def test_lolib_and_dimacs(read, content):
    assert named_arcs(read(content)) == {("1", "2"): 5, ("2", "3"): 3, ("3", "1"): 1}
    assert read(content, weight="unit").total_weight == 3


def test_dimacs_keeps_a_vertex_without_arcs(read):
    assert read("p sp 3 1\na 1 2\n").vertices == ("1", "2", "3")


def season(*scores):
    return json.dumps({"matches": [{"team1": "A", "team2": "B", **score} for score in scores]}, indent=1)


@pytest.mark.parametrize(
    ("match", "arcs", "drawn"),
    [
        ({"score": {"ht": [0, 1], "ft": [3, 1]}}, {("A", "B"): 2}, 0),
        ({"score": {"ft": [1, 1], "et": [1, 2]}}, {("B", "A"): 1}, 0),
        ({"score": {"ft": [1, 1], "et": [1, 1], "p": [5, 4]}}, {}, 1),
        ({"score": {"ft": [0, 2]}, "status": "awarded"}, {("B", "A"): 2}, 0),
        ({"score": {"ft": [1, 0]}, "status": "abandoned"}, {}, 0),
        ({"score": [10, 9]}, {("A", "B"): 1}, 0),
        ({"score1": 1, "score2": 1, "score1et": 2, "score2et": 1}, {("A", "B"): 1}, 0),
        ({"score": {}}, {}, 0),
        ({}, {}, 0),
    ],
)
def test_extra_time_counts_and_a_shoot_out_is_a_draw(read, match, arcs, drawn):
    instance = read(season(match), weight="margin")
    assert (named_arcs(instance), instance.reading.drawn, instance.vertices) == (arcs, drawn, ("A", "B"))


def test_a_season_by_rounds(read):
    match = {"team1": {"name": "A"}, "team2": {"name": "B"}, "score1": 0, "score2": 1}
    assert named_arcs(read(json.dumps({"rounds": [{"matches": [match]}] * 2}))) == {("B", "A"): 2}


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (NAMES + "1: 1,2,1\n", 5, '"A" twice'),
        (NAMES + "1: 1,2\n1: 1,4\n", 6, "does not declare"),
        (NAMES + "1: 1,{2,3\n", 5, "braces"),
        (NAMES + "-1: 1,2\n", 5, "negative"),
        ("# DATA TYPE: wmd\n" + NAMES, 1, "no rankings"),
        ("# NUMBER ALTERNATIVES: 99999999999\n", 1, "limit"),
        ("3\n1,A\n2,B\n3,C\n1,1,1\n1,1,5\n", 6, "does not declare"),
        ("3\n0 1 1\n1 0 1\n", 3, "ends after 6"),
        ("2\n0 1\n1 0\n5\n", 4, "more than"),
        ("2\n0 1\n-1 0\n", 3, "negative"),
        ("1000000\n0 1\n", 1, "too short"),
        ("p x 2 2\na 1 2 1\n", 2, "promises 2"),
        ("p x 2 1\na 1 3 1\n", 2, 'no vertex "3"'),
        ("p x 99999999999 1\n", 1, "limit"),
        (season({}, {"score": {"ft": [1]}}), 8, "not two numbers"),
        (season({"score": {"ft": [-1, 0]}}), 4, "negative"),
        ('{"matches": [\n{"team1": "A",\n', 3, "not valid JSON"),
        ('{"format": "certsolve-certificate"}', None, "certificate"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert error.line == line
    assert cause in error.cause
