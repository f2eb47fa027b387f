"""Input from Python."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import certsolve

ARCS = [(0, 1, 5), (1, 2, 3), (2, 0, 1)]
SQUARE = [[0, 5, 0], [0, 0, 3], [1, 0, 0]]


def weighted(kind, arcs):
    graph = kind()
    graph.add_weighted_edges_from(arcs)
    return graph


@pytest.mark.parametrize(
    "data",
    [
        ARCS,
        set(ARCS),
        iter(ARCS),
        [list(arc) for arc in ARCS],
        {arc[:2]: arc[2] for arc in ARCS},
        weighted(nx.DiGraph, ARCS),
        weighted(nx.DiGraph, ARCS).edges(data=True),
        weighted(nx.MultiDiGraph, [(0, 1, 2), (0, 1, 3), *ARCS[1:]]),
        SQUARE,
        np.array(SQUARE),
        np.array(SQUARE, np.float32) + np.diag([np.nan] * 3),
        np.array([(0, 1, 2), (0, 1, 3), *ARCS[1:]]),
        pd.DataFrame(SQUARE),
        pd.DataFrame(ARCS),
        pd.DataFrame(ARCS, columns=["winner", "loser", "weight"]),
    ],
    ids=range(15),
)
def test_the_same_instance_under_the_callers_own_names(data):
    result = certsolve.solve(data)
    assert (result.instance.arcs, result.ranking, result.upper_bound) == (tuple(ARCS), [0, 1, 2], 1)


def test_a_frame_with_columns_in_another_order():
    frame = pd.DataFrame(SQUARE, index=list("abc"), columns=list("abc"))[list("cab")]
    assert certsolve.read(frame).arcs == tuple(ARCS)


def test_a_frame_of_matches_with_a_fixture():
    frame = pd.DataFrame(
        {"home": ["NA", "B"], "away": ["B", "C"], "home_score": [1, None], "away_score": [3, None]}
    )
    result = certsolve.solve(certsolve.read(frame, weight="margin"))
    assert (result.ranking, result.instance.total_weight) == (["B", "C", "NA"], 2)


def test_a_graph_keeps_lone_nodes_and_takes_any_attribute():
    graph = nx.DiGraph([((1, 1), "b", {"votes": 7})])
    graph.add_node(frozenset("xy"))
    assert set(certsolve.solve(graph).ranking) == set(graph)
    assert (certsolve.read(graph).total_weight, certsolve.read(graph, weight="votes").total_weight) == (1, 7)


def test_objects_that_print_alike_stay_apart():
    assert certsolve.solve([("1", 1), (1, "")]).ranking == ["1", 1, ""]


def test_bounds_are_exact_in_the_callers_units():
    assert certsolve.solve([(1, 2, Fraction(1, 3)), (2, 1, np.int64(2))]).upper_bound == Fraction(1, 3)
    assert certsolve.solve(np.array([[0, 0.1], [0.3, 0]], np.float32)).upper_bound == Fraction(1, 10)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([("a", "b", -1)], "in item 0 .* negative"),
        ([("a", "b"), ("b", "c", float("inf"))], "in item 1 .* infinite"),
        ([("a", "b", float("nan"))], "not a number"),
        ([("a", "b", None)], "not a number"),
        ([("a", "b", 10**190)], "digits"),
        ([("a", None)], "a name is None"),
        ([(["a"], "b")], "cannot be hashed"),
        (["ab", "bc"], "item 0"),
        ([("a", "b", 1, 2)], "item 0"),
        ({"a": ["b"]}, "mapping"),
        (nx.Graph([(1, 2)]), "undirected"),
        (np.zeros((2, 5)), "shape"),
        (-np.ones((4, 4)), "negative"),
        (None, "holds no results"),
    ],
)
def test_bad_data_is_refused(data, message):
    with pytest.raises(certsolve.InputError, match=message):
        certsolve.read(data)
