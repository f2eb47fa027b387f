"""The Eclipse Layout Kernel's JSON."""

import json

import pytest

from support import named_arcs

NODES = [{"id": "oak"}, {"id": "pine"}]
EDGE = {"sources": ["oak"], "targets": ["pine"]}
LABELLED = {"id": "n1", "labels": [{"text": "oak"}], "ports": [{"id": "out"}]}


@pytest.mark.parametrize(
    "graph",
    [
        {"id": "root", "children": NODES, "edges": [EDGE]},
        {"nodes": NODES, "edges": [EDGE]},
        {"edges": [EDGE]},
        [EDGE],
        {"children": [LABELLED, NODES[1]], "edges": [{**EDGE, "sources": ["out"]}]},
        {"children": [{"id": "grove", "children": NODES, "edges": [EDGE]}]},
        {"children": [{"id": "grove", "children": NODES, "edges": [{"source": "oak", "target": "pine"}]}]},
    ],
)
def test_every_spelling(read, graph):
    found = read(json.dumps(graph))
    assert (found.vertices, named_arcs(found)) == (("oak", "pine"), {("oak", "pine"): 1})
    assert (found.reading.layout_code, found.reading.warnings) == ("elk", [])


def test_an_undeclared_end_gets_a_warning(read):
    found = read(json.dumps({"children": NODES, "edges": [{**EDGE, "targets": ["yew"]}]}))
    assert found.reading.warning_codes == ["undeclared-node"]


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        ({"edges": [{**EDGE, "targets": ["pine", "yew"]}]}, "hyperedge"),
        ({"edges": [{**EDGE, "targets": []}]}, "lacks"),
        ({"children": [{}], "edges": [EDGE]}, "no id"),
    ],
)
def test_faults(refusal, graph, cause):
    assert cause in refusal(json.dumps(graph)).cause
