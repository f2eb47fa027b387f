"""What holds for every graph format: names, weights, filters, several graphs, and networkx's writers."""

import itertools
import json

import networkx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certsolve.readers import read_groups
from support import named_arcs

SEASONS = """digraph { Elm
    Oak -> Pine [season=2050, weight=2]; Pine -> Yew [season=2051]; Pine -> Oak [season=2051, weight=5] }"""
TWO = "digraph spring { a -> b; c }\ndigraph autumn { b -> a [weight=3] }"

WRITERS = {
    "graphml": lambda graph: "\n".join(networkx.generate_graphml(graph)),
    "gml": lambda graph: "\n".join(networkx.generate_gml(graph)),
    "adjacency": lambda graph: json.dumps(networkx.adjacency_data(graph)),
    "cytoscape": lambda graph: json.dumps(networkx.cytoscape_data(graph)),
}
names = st.sampled_from(["Zoë", 'a "b"', "R&D", "&amp;", "<i>", "x]", "# 1", "0", "1", "007", "a\\n"])


@pytest.mark.parametrize("writer", WRITERS)
@settings(max_examples=25)
@given(st.lists(st.tuples(names, names, st.sampled_from([1, 2.5, 2**40])), min_size=1, max_size=8))
def test_what_networkx_writes_reads_back(read, writer, edges):
    graph = networkx.MultiDiGraph()
    graph.add_weighted_edges_from(edges)
    totals = {pair: sum(w for *ends, w in edges if tuple(ends) == pair) for pair in graph.edges()}
    assert named_arcs(read(WRITERS[writer](graph))) == totals


def test_where_keeps_only_the_names_of_its_arcs(read):
    instance = read(SEASONS, where=["season>2050", "target!=Yew"])
    assert (named_arcs(instance), instance.vertices) == ({("Pine", "Oak"): 5}, ("Oak", "Pine"))
    assert instance.reading.skipped == {"left out by --where": 2}


def test_by_splits_on_an_attribute(file):
    groups = read_groups(str(file(SEASONS)), "season")
    assert {season: named_arcs(group) for season, group in groups.items()} == {
        "2050": {("Oak", "Pine"): 2},
        "2051": {("Pine", "Yew"): 1, ("Pine", "Oak"): 5},
    }
    assert groups["2050"].reading.weights == "from weight"


def test_one_of_several_graphs_has_to_be_chosen(read, refusal, file):
    assert 'where="graph=spring"' in refusal(TWO).advice
    assert read(TWO, where=["graph=spring"]).vertices == ("a", "b", "c")
    assert named_arcs(read(TWO.replace("autumn", ""), where=["graph=2"])) == {("b", "a"): 3}
    assert list(read_groups(str(file(TWO)), "graph")) == ["spring", "autumn"]


def test_once_per_and_bad_rows(read, refusal):
    content = "digraph { a -> b [id=7]; a -> b [id=7]; b -> c [weight=x] }"
    assert "not a number" in refusal(content).cause
    instance = read(content, once_per="id", skip_bad_rows=True)
    assert (named_arcs(instance), instance.reading.warning_codes) == ({("a", "b"): 1}, ["bad-rows"])


@pytest.mark.parametrize(
    ("weight", "arcs"),
    [
        ("unit", {("a", "b"): 1, ("b", "a"): 1}),
        ("margin", {("a", "b"): 3}),
        ("majority", {("a", "b"): 1}),
        ("Wins", {("a", "b"): 1, ("b", "a"): 9}),
    ],
)
def test_the_weight_option(read, weight, arcs):
    content = "digraph { a -> b [weight=5, wins=1, unit=kg]; b -> a [weight=2, wins=9] }"
    assert named_arcs(read(content, weight=weight)) == arcs


def test_a_chosen_weight_has_to_be_on_every_arc(refusal):
    content = "digraph { a -> b [wins=3]\n b -> c }"
    assert '"wins"' in refusal(content, weight="goals").advice
    assert refusal(content, weight="wins").line == 2


@pytest.mark.parametrize(
    ("first", "second", "unused"),
    [
        ("count=3", "count=5", "count"),
        ("label=3", "", "label"),
        ('label="3 wins"', 'label="(w=5)"', "label"),
        ("penwidth=3", "penwidth=1.5", "penwidth"),
        ("weight=1.0, wins=3", "weight=1.0, wins=5", "wins"),
        ("weight=2, value=3", "weight=4", "value"),
        ("weight=2, value=2.0", "weight=4, km=7", None),
        ("penwidth=3", "", None),
        ("year=2050, matchId=4, count=1", 'label="2050-01-31", minlen=2', None),
    ],
)
def test_a_number_that_might_be_the_weight_is_told(read, first, second, unused):
    for one, other in itertools.permutations([first, second]):
        content = f"digraph {{ a -> b [{one}]; b -> c [{other}] }}"
        advised = [f"--weight {unused}." in warning for warning in read(content).reading.warnings]
        assert advised == ([True] if unused else [])
        assert not read(content, weight="unit").reading.warnings


def test_a_winner_that_is_not_the_source_is_told(read):
    assert read("digraph { a -> b [winner=b] }").reading.warning_codes == ["unused-result"]
    assert not read("digraph { a -> b [winner=a, loser=b] }").reading.warnings


def test_shared_labels_leave_the_ids_until_the_user_chooses(read, refusal):
    content = "digraph { 1 [label=Oak, club=x]; 2 [label=Oak, club=y]; 3 [label=Pine]; 1 -> 3; 2 -> 3 }"
    assert (read(content).vertices, read(content).reading.warning_codes) == (
        ("1", "2", "3"),
        ["unused-label"],
    )
    assert named_arcs(read(content, format="dot", columns="name=label")) == {("Oak", "Pine"): 2}
    assert read(content, format="dot", columns="name=club").vertices == ("3", "x", "y")
    assert not read(content, format="dot", columns="name=id").reading.warnings
    assert '"club"' in refusal(content, format="dot", columns="name=team").advice


@pytest.mark.parametrize(
    ("content", "vertices", "code"),
    [
        (f"digraph {{ a [label={'x' * 1001}]; a -> b }}", ("a", "b"), "unused-label"),
        ('digraph { "a " -> b; b -> a }', ("a", "b"), "merged-ids"),
        ("digraph { a → b }", ("a", "b", "→"), "no-edges"),
    ],
    ids=["long label", "spaces", "no edges"],
)
def test_a_doubt_about_names_is_told(read, content, vertices, code):
    assert (read(content).vertices, read(content).reading.warning_codes) == (vertices, [code])
