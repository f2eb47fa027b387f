"""DIMACS, by the type of its problem."""

import pytest

from certsolve.readers import read_groups
from support import named_arcs

MIN_COST = "p min 2 1\nn 1 4\nn 2 -4\na 1 2 0 4 7\n"


@pytest.mark.parametrize(
    ("content", "weight", "expected"),
    [
        ("c\nc-----\ncomment\np sp 2 1\nc\na 1 2 4\n", None, 4),
        ("p max 2 1\nn 1 s\nn 2 t\na 1 2 4\n", None, 4),
        ("p asn 2 1\nn 1\na 1 2 4\n", None, 4),
        ("p 2 1\na 01 2\n", None, 1),
        ("p ring.p 2 1\na 1 2 4 9\n", None, 4),
        ("p ring.p 2 1\na 1 2 4 9\n", "time", 9),
        ("p sp 2 2\na 1 2 4\na 2 1 1\n", "margin", 3),
        (MIN_COST, "cost", 7),
        (MIN_COST, "capacity", 4),
        (MIN_COST, "unit", 1),
    ],
)
def test_one_arc_in_many_forms(read, content, weight, expected):
    instance = read(content, weight=weight)
    assert (named_arcs(instance), instance.reading.warnings) == ({("1", "2"): expected}, [])


def test_a_doubt_is_told(read):
    assert read("p sp 2 1\na 1 2 4 9\n").reading.warning_codes == ["unused-weight"]
    assert read("p flow 2 1\na 1 2 1 4 9\n").reading.warning_codes == ["unused-weight"]
    assert read("p sp 2 2\na 1 2 4\na 2 1\n").reading.warning_codes == ["missing-weight"]


def test_filters_groups_and_bad_rows(read, file):
    content = "p x 3 2\na 1 2 4 1\na 2 3 5 2\n"
    assert named_arcs(read(content, where=["weight>4"])) == {("2", "3"): 5}
    assert named_arcs(read_groups(str(file(content)), "time")["1"]) == {("1", "2"): 4}
    assert named_arcs(read(content.replace("2 3", "2 9"), skip_bad_rows=True)) == {("1", "2"): 4}


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (MIN_COST, 1, "lower bound"),
        ("p edge 2 1\ne 1 2\n", 2, "undirected"),
        ("p tw 2 1\n1 2\n", 2, "undirected"),
        ("p cnf 2 1\n1 2 0\n", 1, "holds no arcs"),
        ("p aux sp co 2\nv 1 0 0\n", 1, "holds no arcs"),
        ("p sp 3 2 1\na 1 2 1\n", 1, "two sizes"),
        ("p sp 2 1\np sp 2 1\n", 2, "not expected"),
        ("p sp 2 1\na 0 1 1\n", 2, 'no vertex "0"'),
        ("p sp 2 1\na 1\n", 2, "lacks an end"),
    ],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert (error.line, cause in error.cause) == (line, True)
