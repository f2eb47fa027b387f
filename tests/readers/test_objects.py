"""Input from Python."""

import subprocess
import sys
from collections import Counter
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import certsolve
from support import named_arcs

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
    assert (result.ranking, result.instance.total_weight) == (["B", "NA", "C"], 2)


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


RECORDS = [{"winner": u, "loser": v, "weight": w, "year": 2050 + u} for u, v, w in ARCS]


def arrow():
    return pytest.importorskip("pyarrow")


def polars():
    return pytest.importorskip("polars")


def igraph(names=None, directed=True):
    graph = pytest.importorskip("igraph").Graph([arc[:2] for arc in ARCS], directed=directed)
    graph.es["weight"], graph.es["year"] = [5, 3, 1], [2050, 2051, 2052]
    if names:
        graph.vs["name"] = names
    return graph


TABLES = {
    "dicts": list,
    "iterator": iter,
    "pandas": pd.DataFrame,
    "series": pd.Series,
    "structured": lambda records: pd.DataFrame(records).to_records(index=False),
    "arrow": lambda records: arrow().Table.from_pylist(records),
    "batch": lambda records: arrow().RecordBatch.from_pylist(records),
    "reader": lambda records: arrow().Table.from_pylist(records).to_reader(),
    "polars": lambda records: polars().DataFrame(records),
    "lazy": lambda records: polars().LazyFrame(records),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", TABLES)
def test_tables_keep_the_callers_names(kind):
    instance = certsolve.read(TABLES[kind](RECORDS))
    assert (instance.arcs, instance.labels, instance.reading.warnings) == (tuple(ARCS), (0, 1, 2), [])


@pytest.mark.parametrize("kind", ["dicts", "pandas", "arrow", "polars"])
def test_missing_and_nested_values_are_read_as_in_json(kind):
    records = [
        {"team1": "Oak", "team2": "Pine", "score": {"ft": [0, 2]}},
        {"team1": "Oak", "team2": "Yew", "score": None},
    ]
    assert named_arcs(certsolve.read(TABLES[kind](records), weight="margin")) == {("Pine", "Oak"): 2}


@pytest.mark.parametrize(
    "convert", [pd.DataFrame, lambda c: arrow().table(c), lambda c: polars().DataFrame(c)]
)
def test_narrow_floats_count_as_they_print(convert):
    columns = {"winner": ["a"], "loser": ["b"], "weight": np.array([0.1], np.float32)}
    assert named_arcs(certsolve.read(convert(columns))) == {("a", "b"): Fraction(1, 10)}


def test_an_arrow_table_keeps_its_pandas_index():
    frame = pd.DataFrame(SQUARE, index=list("abc"), columns=list("abc"))
    assert certsolve.read(arrow().Table.from_pandas(frame)).arcs == tuple(ARCS)


def test_igraph():
    assert certsolve.solve(igraph()).ranking == [0, 1, 2]
    graph = igraph(["c", "b", "a"])
    graph.add_vertex("lone")
    instance = certsolve.read(graph)
    assert (
        named_arcs(instance) == {("c", "b"): 5, ("b", "a"): 3, ("a", "c"): 1} and len(instance.vertices) == 4
    )
    assert certsolve.read(graph, weight="year", where=["weight>3"]).total_weight == 2050
    assert certsolve.read(igraph(["a", "a", "b"])).vertices == ("a (#0)", "a (#1)", "b")
    with pytest.raises(certsolve.InputError, match="undirected"):
        certsolve.read(igraph(directed=False))


def test_an_attribute_like_a_weight_is_told():
    graph = nx.DiGraph([("a", "b", {"Weight": 7})])
    assert certsolve.read(graph).reading.warning_codes == ["unused-weights"]
    assert certsolve.read(graph, weight="unit").reading.warnings == []


@pytest.mark.parametrize("kind", ["array", "matrix"])
@pytest.mark.parametrize("storage", ["coo", "csr", "csc", "bsr", "dia", "dok", "lil"])
def test_sparse_matrices(storage, kind):
    sparse = getattr(pytest.importorskip("scipy.sparse"), f"{storage}_{kind}")
    matrix = sparse(np.array(SQUARE, np.float32) / 10 + np.eye(3, dtype=np.float32))
    assert (certsolve.read(matrix).arcs, certsolve.read(matrix).scale) == (tuple(ARCS), 10)
    assert certsolve.read(matrix, matrix="column").arcs == ((0, 2, 1), (1, 0, 5), (2, 1, 3))


def test_a_sparse_matrix_is_neither_made_dense_nor_changed():
    coo = pytest.importorskip("scipy.sparse").coo_array
    matrix = coo(([3, -1], ([0, 0], [99_999, 99_999])), shape=(100_000, 100_000))
    assert (certsolve.read(matrix).arcs, matrix.nnz) == (((0, 99_999, 2),), 2)
    for shape, cause in [((10**9, 10**9), "limit"), ((10**6, 10**5), "shape")]:
        with pytest.raises(certsolve.InputError, match=cause):
            certsolve.read(coo(shape))


@pytest.mark.parametrize(
    "data",
    [
        [[1, 2, 3], [3, 1], [3, 1]],
        iter([(1, 2, 3), (3, None, 1), (3, 1), ()]),
        [[{1}, 2, frozenset([3])], [[3], 1], np.array([3, 1])],
        np.array([[1, 2, 3], [3, 1, np.nan], [3, 1, np.nan]]),
        pd.DataFrame([[1, 2, 3], [3, 1, None], [3, 1, None]]),
        pd.Series([[1, 2, 3], [3, 1], [3, 1]]),
        Counter({(1, 2, 3): 1, (3, 1): 2}),
        {"ann": [1, 2, 3], "bo": [3, 1], "cy": [3, 1]},
    ],
    ids=range(8),
)
def test_rankings(data):
    instance = certsolve.read(data, format="ballots")
    assert instance.arcs == ((0, 1, 1), (0, 2, 1), (1, 2, 1), (2, 0, 2))
    assert (instance.labels, instance.reading.warnings) == ((1, 2, 3), [])


def test_a_set_is_a_tie_and_the_unranked_may_be_last():
    instance = certsolve.read([["a", {"b", "c"}], ["c"]], format="ballots", unranked="last")
    assert named_arcs(instance) == dict.fromkeys([("a", "b"), ("a", "c"), ("c", "a"), ("c", "b")], 1)


@pytest.mark.parametrize(
    ("ranking", "cause"),
    [
        ("ab", "no ranking"),
        ({"a", "z"}, "no ranking"),
        (["z", "z"], "twice"),
        ([0.5], "no name"),
        ([("a", "z")], "neither"),
    ],
)
def test_a_bad_ranking_is_refused_or_skipped_whole(ranking, cause):
    with pytest.raises(certsolve.InputError, match=f"item 1 .*{cause}"):
        certsolve.read([["a", "b"], ranking], format="ballots")
    assert certsolve.read([["a", "b"], ranking], format="ballots", skip_bad_rows=True).vertices == ("a", "b")


@pytest.mark.parametrize(
    ("data", "kept", "other"),
    [
        ([(1, 2, 3), (2, 1, 3)], "pairs", "ballots"),
        ([(1, 2, 3)], "pairs", "ballots"),
        ([[1, 2, 4], [4, 5, 1], [2, 5, 3], [3, 1, 2]], "pairs", "ballots"),
        ([("1", "2", "3"), ("3", "2", "1")], "pairs", "ballots"),
        (np.array([[0, 1, 2], [2, 1, 0]]), "pairs", "ballots"),
        (pd.DataFrame([[0, 1, 2], [2, 1, 0]]), "pairs", "ballots"),
        ([list(arc) for arc in ARCS], "pairs", "matrix"),
        ([[0, 3], [1, 0]], "pairs", "matrix"),
        (np.array(ARCS), "matrix", "pairs"),
        ([[1, 2, 3, 4], [2, 1, 3, 4], [4, 3, 2, 1], [1, 3, 2, 4]], "matrix", "ballots"),
    ],
    ids=range(10),
)
def test_a_second_reading_is_told(data, kept, other):
    guessed, stated = certsolve.read(data), certsolve.read(data, format=kept)
    assert f'format="{other}"' in guessed.reading.warnings[0]
    assert (stated.arcs, stated.reading.warnings) == (guessed.arcs, [])
    assert certsolve.read(data, format=other).arcs != guessed.arcs


@pytest.mark.parametrize(
    "data",
    [
        ARCS,
        SQUARE,
        np.array(SQUARE),
        [(1, 2), (2, 3)],
        [("a", "b", 1)],
        [(1, 2, 1), (2, 3, 1)],
        [(1, 2, 0.5)],
    ],
)
def test_plain_rows_get_no_warning(data):
    assert certsolve.read(data).reading.warnings == []


GAMES = [("a", "b", 3), ("b", "a", 1), ("b", "c", 1)]


@pytest.mark.parametrize("data", [GAMES, weighted(nx.DiGraph, GAMES)], ids=["tuples", "graph"])
@pytest.mark.parametrize(
    ("options", "arcs"),
    [
        ({"where": ["weight>1"]}, {("a", "b"): 3}),
        ({"where": ["winner=b", "2!=a"]}, {("b", "c"): 1}),
        ({"min_games": 2}, {("a", "b"): 3, ("b", "a"): 1}),
        ({"weight": "majority"}, {("a", "b"): 1, ("b", "c"): 1}),
        ({"aliases": {"c": "a"}}, {("a", "b"): 3, ("b", "a"): 2}),
    ],
)
def test_options_on_arcs(data, options, arcs):
    assert named_arcs(certsolve.read(data, **options)) == arcs


def test_bad_arcs_may_be_skipped():
    instance = certsolve.read([("a", "b"), ("x", "y", -1), ("z", None), 7], skip_bad_rows=True)
    assert (instance.vertices, instance.reading.skipped) == (("a", "b"), {"unreadable": 3})


def test_columns_may_be_named_by_number():
    assert named_arcs(certsolve.read([("x", "a", "b", "y")], columns="winner=3,loser=2")) == {("b", "a"): 1}


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (GAMES, {"encoding": "utf-8"}),
        (GAMES, {"separator": ","}),
        (GAMES, {"format": "pgn"}),
        (GAMES, {"unranked": "last"}),
        (GAMES, {"where": ["year>1"]}),
        (GAMES, {"weight": "votes"}),
        (RECORDS, {"sheet": 1}),
        (SQUARE, {"where": ["weight>1"]}),
        (SQUARE, {"skip_bad_rows": True}),
        (weighted(nx.DiGraph, GAMES), {"format": "ballots"}),
        (weighted(nx.DiGraph, GAMES), {"columns": "winner=1,loser=2"}),
        ([["a", "b"]], {"format": "ballots", "matrix": "column"}),
    ],
)
def test_an_option_that_means_nothing_is_refused(data, options):
    with pytest.raises(certsolve.InputError):
        certsolve.read(data, **options)


def test_no_library_is_imported():
    code = (
        "import sys, certsolve; certsolve.read([{'winner': 1, 'loser': 2}]);"
        "print({'pyarrow', 'polars', 'scipy', 'igraph', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_tuple_in_a_dict_is_a_name():
    assert certsolve.solve([{"winner": (1, 2, 3), "loser": (1, 2, 4)}]).ranking == [(1, 2, 3), (1, 2, 4)]
