"""GEXF, as its specification has it and as Gephi and networkx write it."""

from fractions import Fraction

import networkx as nx
import pytest

from support import named_arcs

NODES = '<nodes><node id="0" label="Oak"/><node id="1" label="Pine"/></nodes>'
EDGE = '<edge source="0" target="1"/>'
WINS = (
    '<attributes class="edge"><attribute id="7" title="weight"><default>3</default></attribute></attributes>'
)


def gexf(edges, nodes=NODES, attributes="", kind=' defaultedgetype="directed"'):
    return f"<gexf>\n<graph{kind}>{attributes}{nodes}\n<edges>{edges}</edges></graph></gexf>"


def edge(*values, key="7"):
    listed = "".join(f'<attvalue for="{key}" value="{value}"/>' for value in values)
    return f'<edge source="0" target="1"><attvalues>{listed}</attvalues></edge>'


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        (gexf(EDGE + EDGE), 2),
        (gexf(EDGE.replace("/", ' weight="0.1"/')), Fraction(1, 10)),
        (gexf(EDGE + edge(4), attributes=WINS), 7),
        (gexf(EDGE, attributes=WINS.replace("edge", "node")), 1),
        (gexf(edge(4, key="weight")), 4),
        (gexf(EDGE.replace("/", ' type="directed"/'), kind=' defaultedgetype="undirected"'), 1),
        (gexf('<edge source="0" target="1"><viz:thickness value="9"/></edge>'), 1),
        (gexf(EDGE, f'<nodes><node id="grove">{NODES}</node></nodes>'), 1),
        (gexf(EDGE, NODES.replace('label="Oak"/>', 'label="Oak" pid="g"/><node id="g"/>')), 1),
        ('<?xml version="1.0"?><!-- x -->' + gexf(EDGE).replace("<", "<g:").replace("<g:/", "</g:"), 1),
    ],
)
def test_every_spelling(read, content, weight):
    found = read(content)
    assert (found.vertices, named_arcs(found)) == (("Oak", "Pine"), {("Oak", "Pine"): weight})
    assert (found.reading.layout_code, found.reading.warnings) == ("gexf", [])


@pytest.mark.parametrize("version", ["1.1draft", "1.2draft"])
def test_what_networkx_writes(read, version):
    graph = nx.MultiDiGraph([('O"ak', "Pine", {"weight": 2.5, "year": 1}), ("Pine", "Yew", {"year": 2})])
    content = "\n".join(nx.generate_gexf(graph, version=version))
    assert named_arcs(read(content)) == {('O"ak', "Pine"): Fraction(5, 2), ("Pine", "Yew"): 1}
    assert named_arcs(read(content, where="year>1", format="gexf")) == {("Pine", "Yew"): 1}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (gexf(EDGE, kind=""), "no-edgedefault"),
        (gexf(EDGE + EDGE.replace("/", ' type="mutual"/')), "undirected-edges"),
        (gexf(edge(5, key="wins")), "unused-weight"),
        (gexf('<edge source="0" target="1"><spells><spell/><spell/></spells></edge>'), "several-spells"),
        (gexf('<edge source="Oak" target="Pine"/>', '<node id="Oak"/>'), "undeclared-node"),
    ],
)
def test_doubt_is_told(read, content, code):
    found = read(content)
    assert (named_arcs(found), found.reading.warning_codes) == ({("Oak", "Pine"): 1}, [code])


@pytest.mark.parametrize(
    ("content", "cause", "line"),
    [
        (gexf(EDGE, kind=' defaultedgetype="undirected"'), "undirected", None),
        (gexf(EDGE.replace("/", ' type="up"/')), "cannot be", 3),
        (gexf('<edge source="0"/>'), "no target", 3),
        (gexf(edge(1, 3), attributes=WINS), "not a number", 3),
        (gexf(EDGE)[:-9], "not valid GEXF", 3),
        (f"<gexf>{EDGE}</gexf>", "outside any graph", 1),
        ('<!DOCTYPE gexf [<!ENTITY a "Oak">]>' + gexf(EDGE), "entities", None),
        ('<!DOCTYPE gexf SYSTEM "gexf.dtd">' + gexf(EDGE).replace("Oak", "&a;"), "entities", None),
        (gexf("<a>" * 200 + "</a>" * 200), "nesting", None),
    ],
    ids=lambda value: str(value)[:20],
)
def test_faults(refusal, content, cause, line):
    error = refusal(content)
    assert cause in error.cause and error.line == line
