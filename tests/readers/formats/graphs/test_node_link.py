"""Graphs in JSON."""

import json

import pytest

from support import named_arcs

IDS = [{"id": "a"}, {"id": "b"}]
NAMES = [{"name": "b"}, {"name": "a"}]
LINK = {"source": "a", "target": "b", "weight": 4}
ELEMENTS = [
    {"data": {"id": "g"}},
    {"data": {"id": "a", "parent": "g"}},
    {"data": {"id": "b"}},
    {"data": LINK},
]
NESTED = {"source": "1", "target": "0", "attributes": {"weight": 4, "source": "web"}}
KEYED = [{"key": "1", "attributes": {"label": "a", "id": "0"}}, {"key": "0", "attributes": {"label": "b"}}]

FORMS = {
    "networkx": {"directed": True, "nodes": IDS, "edges": [LINK]},
    "networkx 1": {
        "graph": [],
        "nodes": [{"id": 1, "name": "a"}, {"id": 0, "name": "b"}],
        "links": [{**LINK, "source": 0, "target": 1}],
    },
    "adjacency": {"directed": True, "graph": [], "nodes": IDS, "adjacency": [[{"id": "b", "weight": 4}], []]},
    "d3 by place": {"nodes": NAMES, "links": [{"source": 1, "target": 0, "value": 4}]},
    "d3 by place beside ids": {"nodes": IDS, "links": [{"source": 0, "target": 1, "value": 4}]},
    "d3 by name": {"nodes": NAMES, "links": [LINK]},
    "d3 after a layout": {"nodes": IDS, "links": [{**LINK, "source": IDS[0], "target": IDS[1], "index": 0}]},
    "graphology": {"options": {"type": "mixed"}, "nodes": KEYED, "edges": [NESTED]},
    "cytoscape": {"elements": {"nodes": ELEMENTS[:3], "edges": ELEMENTS[3:]}},
    "cytoscape in one list": {"elements": ELEMENTS},
    "cytoscape bare": ELEMENTS,
    "jgf": {
        "graph": {
            "nodes": {"1": {"label": "a"}, "0": {"label": "b"}},
            "edges": [{"source": "1", "target": "0", "metadata": {"weight": 4}}],
        }
    },
    "jgf without nodes": {"graphs": [{"directed": False, "edges": [{**LINK, "directed": True}]}]},
    "vis": {"nodes": IDS, "edges": [{"from": "a", "to": "b", "value": 4, "arrows": "to"}]},
    "graphlib": {"nodes": [{"v": "a"}, {"v": "b"}], "edges": [{"v": "a", "w": "b", "value": {"weight": 4}}]},
    "lists": {"nodes": ["a", "b"], "edges": [["a", "b", 4]]},
    "records beside nodes": {"nodes": IDS, "edges": [{"winner": "a", "loser": "b", "weight": 4}]},
}


@pytest.mark.parametrize("form", FORMS)
def test_one_arc_in_many_forms(read, form):
    instance = read(json.dumps(FORMS[form]))
    assert (named_arcs(instance), instance.vertices) == ({("a", "b"): 4}, ("a", "b"))
    assert not instance.reading.warnings


def test_a_link_without_an_end_can_be_skipped(read):
    content = {"nodes": IDS, "links": [{"source": "a"}, {"source": None, "target": "a"}, [" a ", "b"]]}
    instance = read(json.dumps(content), skip_bad_rows=True)
    assert (named_arcs(instance), instance.reading.skipped) == ({("a", "b"): 1}, {"unreadable": 2})


def test_ids_come_before_places_and_may_be_tuples(read):
    content = {"nodes": [{"id": 1}, {"id": 0}, {"id": [2, 3]}], "links": [[0, 1], [1, [2, 3]]]}
    assert named_arcs(read(json.dumps(content))) == {("0", "1"): 1, ("1", "(2, 3)"): 1}


@pytest.mark.parametrize(
    ("content", "arc", "code"),
    [
        ({"nodes": [{"id": 1}, {"id": 2}], "links": [[0, 1]]}, ("1", "2"), "link-ends"),
        ({"nodes": [{"name": "1"}, {"name": "0"}], "links": [[0, 1]]}, ("1", "0"), "link-ends"),
        ({"nodes": IDS, "edges": [["a", "b"], {**LINK, "undirected": True}]}, ("a", "b"), "undirected-edges"),
        (
            {"nodes": IDS, "edges": [{"from": "a", "to": "b", "arrows": {"from": True}}]},
            ("a", "b"),
            "arrow-back",
        ),
        ({"nodes": IDS, "edges": [{"u": "a", "v": "b", "w": 3}]}, ("a", "b"), "unused-weight"),
    ],
)
def test_a_doubt_is_told(read, content, arc, code):
    instance = read(json.dumps(content))
    assert (named_arcs(instance), instance.reading.warning_codes) == ({arc: 1}, [code])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ({"directed": False, "nodes": IDS, "links": [LINK]}, "undirected"),
        ({"directed": False, "links": [LINK]}, "undirected"),
        ({"options": {"type": "undirected"}, "nodes": IDS, "edges": [LINK]}, "undirected"),
        ({"options": {"directed": False}, "nodes": IDS, "edges": [LINK]}, "undirected"),
        ({"graph": {"nodes": IDS, "hyperedges": [{"nodes": ["a", "b"]}]}}, "hyperedge"),
        ({"graphs": [FORMS["networkx"]] * 2}, "2 graphs"),
        ([FORMS["networkx"]] * 2, "2 graphs"),
        ({"nodes": IDS, "links": [LINK], "edges": [["b", "a"]]}, 'both "links" and "edges"'),
        ({"nodes": IDS[:1], "links": [LINK]}, '"b", which is no node'),
        ({"nodes": IDS, "links": [{"source": "a"}, LINK]}, "lacks"),
        ({"nodes": IDS, "links": [{**LINK, "weight": None}]}, "missing"),
        ({"nodes": IDS, "links": [{**LINK, "weight": {"low": 1}}]}, "not a number"),
        ({"nodes": IDS, "adjacency": [[0, 1], [0, 0]]}, "adjacency"),
    ],
)
def test_a_fault_is_refused_by_name(refusal, content, cause):
    assert cause in refusal(json.dumps(content)).cause
