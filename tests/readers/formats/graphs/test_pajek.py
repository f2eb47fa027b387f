"""Pajek's networks and projects."""

from fractions import Fraction

import igraph
import networkx as nx
import pytest

from support import named_arcs

HEAD = '*Vertices 3\n1 "Old Oak" 0.1 0.2 0.5 ic Red\n2 Pine\n3 "Yew"\n'
ARCS = {("Old Oak", "Pine"): 2, ("Old Oak", "Yew"): 1}


@pytest.mark.parametrize(
    "content",
    [
        HEAD + "*Arcs\n1 2 2\n1 3\n*Edges\n",
        "% trees\n*Network grove\n"
        + HEAD.replace("Vertices", "VERTICES")
        + "*arcs\n1\t2\t2.0 % won\n\n1 3 1",
        HEAD + '*Arcs :1 "beat"\n1 2 2 c Blue w 3 l "a b" [1-4]\n1 3 p Dots\n',
        HEAD + "*Arcslist\n1 2 3\n1 2\n2\n*Edgeslist\n",
        HEAD + "*Matrix\n0 2 1\n0 0\n0 0.000 0 0\n",
        "*Network grove\n" + HEAD + "*Arcs\n1 2 2\n1 3\n*Partition age\n*Vertices 3\n1\n1\n2\n",
        '*Vertices 3\n0 "Old Oak"\n1 Pine\n2 Yew\n*Arcs\n0 1 2\n0 2\n',
    ],
)
def test_every_spelling(read, content):
    found = read(content)
    assert (named_arcs(found), found.reading.layout_code, found.reading.warnings) == (ARCS, "pajek", [])


@pytest.mark.parametrize("vertices", ["", "1\n2\n3\n"])
def test_vertices_without_labels_go_by_their_numbers(read, vertices):
    found = read(f"*Vertices 3\n{vertices}*Arcs\n2 1 4\n")
    assert (found.vertices, named_arcs(found), found.reading.warnings) == (
        ("1", "2", "3"),
        {("2", "1"): 4},
        [],
    )


def test_what_the_libraries_write(read, tmp_path):
    arcs = [('old "o" elm', "O'Neil", 2.5), ("O'Neil", "*%", 1e-7)]
    wanted = {(u, v): Fraction(str(w)) for u, v, w in arcs}
    graph = nx.DiGraph((u, v, {"weight": w, "color": "dark red"}) for u, v, w in arcs)
    igraph.Graph.TupleList(arcs, directed=True, weights=True).write_pajek(str(tmp_path / "a.net"))
    for content in ("\n".join(nx.generate_pajek(graph)), (tmp_path / "a.net").read_text()):
        found = read(content)
        assert (named_arcs(found), found.reading.warnings) == (wanted, [])


def test_relations_and_networks_can_be_chosen(read, refusal):
    content = HEAD + '*Arcs :1 "likes"\n1 2\n*Arcs :2 "fears"\n2 3\n1: 3 1\n'
    assert read(content).reading.warning_codes == ["several-relations"]
    found = read(content, where="relation=likes")
    assert (named_arcs(found), found.reading.warnings) == (
        {("Old Oak", "Pine"): 1, ("Yew", "Old Oak"): 1},
        [],
    )
    project = f"*Network a\n{HEAD}*Arcs\n1 2\n*Network b\n{HEAD}*Arcs\n2 3\n"
    assert "2 graphs" in refusal(project).cause
    assert named_arcs(read(project, where="graph=b")) == {("Pine", "Yew"): 1}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (HEAD + "*Arcs\n1 2\n*Edges\n2 3\n", "undirected-edges"),
        (HEAD + "*Arcs\n1 2 1 7\n", "extra-numbers"),
        (HEAD.replace("Pine", "Tall Pine") + "*Arcs\n1 2\n", "unquoted-label"),
    ],
)
def test_doubt_is_told(read, content, code):
    found = read(content)
    assert (found.total_weight, found.reading.warning_codes) == (1, [code])


@pytest.mark.parametrize(
    ("content", "cause", "line"),
    [
        (HEAD + "*Edges\n1 2\n", "undirected", None),
        ("*Vertices 3 1\n*Matrix\n1 1\n", "undirected", None),
        (HEAD + "*Arcs\n1 4\n", "no node", 6),
        (HEAD + "*Arcs\n1\n", "lacks", 6),
        (HEAD + "*Arcs\n1 Pine\n", "no node", 6),
        ("*Vertices 1\nOak\n", "number of a vertex", 2),
        (HEAD + "*Arcs\n1 2 -1\n", "negative", 6),
        (HEAD + "*Arcs\n1 2 many\n", "not a number", 6),
        (HEAD + "*Matrix\n0 1 0\n", "3 × 3", 5),
        (HEAD + "*Events\n", "section", 5),
        (HEAD.replace("s 3", "s 2") + "*Arcs\n", "from 1 to 2", 1),
        ('*Vertices 1\n1 "Oak\n', "closing quote", 2),
        ("Trees\n" + HEAD, "above *Vertices", 1),
        ("*Vertices 9999999999\n", "limit", 1),
    ],
)
def test_faults(refusal, content, cause, line):
    error = refusal(content)
    assert cause in error.cause and error.line == line


def test_a_bad_arc_can_be_skipped(read):
    assert named_arcs(read(HEAD + "*Arcs\n1 2 2\n1 x\n1 3\n", skip_bad_rows=True)) == ARCS
