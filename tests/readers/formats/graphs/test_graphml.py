"""GraphML, as its specification has it and as yEd, Gephi and graph-tool write it."""

from fractions import Fraction

import pytest

from support import named_arcs

NODES = '<node id="a"/><node id="b"/>'
EDGE = '<edge source="a" target="b"/>'
WEIGHT = '<key id="w" for="edge" attr.name="weight"/>'


def graphml(body, keys="", default="directed"):
    return f'<graphml>{keys}\n<graph edgedefault="{default}">{body}</graph></graphml>'


def edge(value, key="w"):
    return f'<edge source="a" target="b"><data key="{key}">{value}</data></edge>'


def drawn(node, *labels):
    texts = "".join(f"<y:NodeLabel>{text}<y:LabelModel> </y:LabelModel></y:NodeLabel>" for text in labels)
    return f'<node id="{node}"><data key="g"><y:ShapeNode>{texts}</y:ShapeNode></data></node>'


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        (graphml(NODES + EDGE, '<key id="w" attr.name="weight"><default>2.5</default></key>'), 2.5),
        (graphml(NODES + EDGE, '<key id="w" for="node" attr.name="weight"><default>9</default></key>'), 1),
        (graphml(NODES + edge(4, "weight"), '<key id="weight" for="edge"/>'), 4),
        (graphml(NODES + edge(4, "weight")), 4),
        (graphml(NODES + edge(4) + WEIGHT), 4),
        (graphml(NODES + edge(4), WEIGHT + '<key id="w" for="node" attr.name="age"/>'), 4),
        (graphml(edge(4) + edge(0.5, "x"), WEIGHT + WEIGHT.replace('"w"', '"x"')), 4.5),
        (graphml(edge("\n <![CDATA[1]]><!-- no -->2 "), WEIGHT), 12),
        (graphml(edge("0x1.999999999999ap-4"), WEIGHT), Fraction(1, 10)),
        (graphml('<edge source="a" target="b" weight="3"/>'), 3),
        (graphml('<edge source="a" target="b" directed="true"/>', default="undirected"), 1),
        (graphml(EDGE + NODES + f"<!-- {EDGE} -->"), 1),
        (
            graphml(
                '<node id="a"><port name="p"/></node><node id="b"/>' + EDGE.replace("/", ' sourceport="p"/')
            ),
            1,
        ),
        (graphml(f'<data key="x"><graph>{EDGE}</graph></data>{EDGE}'), 1),
        (graphml(EDGE).replace("<", "<g:").replace("<g:/", "</g:"), 1),
        ('\n<?xml version="1.0"?><!-- x --><!DOCTYPE graphml SYSTEM "graphml.dtd">' + graphml(EDGE), 1),
        (graphml(f'<node id="g"><graph>{NODES}{EDGE}</graph></node>{EDGE}'), 2),
        (graphml(f'<node id="g" yfiles.foldertype="group"/>{NODES}{EDGE}'), 1),
    ],
    ids=lambda value: ascii(value)[-60:],
)
def test_one_arc_in_many_forms(read, content, weight):
    instance = read(content)
    assert (named_arcs(instance), instance.vertices) == ({("a", "b"): weight}, ("a", "b"))
    assert not instance.reading.warnings


def test_yed_labels(read):
    nodes = drawn("a", " ", "Oak\nTown", "note") + drawn("b", "&lt;html&gt;&lt;b&gt;Pine&lt;/b&gt;")
    nodes += '<node id="c"><data key="l"><x:List><y:Label Text="Yew"/></x:List></data></node>'
    assert read(graphml(nodes + EDGE)).vertices == ("Oak Town", "Pine", "Yew")


def test_yed_edge_labels_can_be_weights(read):
    content = graphml(edge("<y:PolyLineEdge><y:EdgeLabel>7</y:EdgeLabel></y:PolyLineEdge>", "g"))
    assert read(content).reading.warning_codes == ["unused-weight"]
    assert named_arcs(read(content, weight="label")) == {("a", "b"): 7}


@pytest.mark.parametrize(
    ("content", "weight", "code"),
    [
        (graphml(edge('<y:Arrows source="standard" target="none"/>', "g")), 1, "arrow-back"),
        (graphml(edge('<y:Arrows source="none" target="none"/>', "g")), 1, "arrow-none"),
        (graphml(EDGE + '<edge source="b" target="a" directed="false"/>'), 1, "undirected-edges"),
        (
            graphml(f'{NODES}<node id="g"><graph edgedefault="undirected">{EDGE}</graph></node>{EDGE}'),
            1,
            "undirected-edges",
        ),
        (
            graphml('<node id="a"><graph><node id="c"/></graph></node><node id="b"/>' + EDGE),
            1,
            "edge-at-group",
        ),
        (graphml('<node id="a"/>' + EDGE), 1, "undeclared-node"),
        (graphml(NODES + NODES + EDGE), 1, "repeated-node"),
        (graphml(EDGE.replace("/", ' id="e"/') * 2), 2, "repeated-edge"),
        (f"<graphml><graph>{EDGE}</graph></graphml>", 1, "no-edgedefault"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_a_doubt_is_told(read, content, weight, code):
    instance = read(content)
    assert (named_arcs(instance), instance.reading.warning_codes) == ({("a", "b"): weight}, [code])


def test_the_declared_encoding_is_used(read):
    content = '<?xml version="1.0" encoding="ISO-8859-2"?>' + graphml('<edge source="Łódź" target="b"/>')
    for encoding in ("iso-8859-2", "utf-8", "utf-16"):
        instance = read(content.encode(encoding))
        assert (instance.vertices, instance.reading.warnings) == (("b", "Łódź"), [])


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (graphml(EDGE, default="undirected"), None, "undirected"),
        (graphml(EDGE, default="mixed"), 2, '"mixed"'),
        (graphml(EDGE.replace("/", ' directed="maybe"/')), 2, '"maybe"'),
        (graphml('<hyperedge><endpoint node="a"/></hyperedge>'), 2, "hyperedge"),
        (graphml('<node id="a"><locator href="more.graphml"/></node>'), 2, "another file"),
        (graphml('<edge source="a"/>'), 2, "no target"),
        (graphml(drawn("a", "Oak") + drawn("a", "Pine")), 2, "different names"),
        (graphml(edge('1</data><data key="w">2'), WEIGHT), 2, '"1 | 2" is not a number'),
        (graphml(edge(""), WEIGHT), 2, "missing"),
        ("\n\n" + graphml(edge("NaN"), WEIGHT), 4, "not a number"),
        ('<!DOCTYPE graphml SYSTEM "x">' + graphml('<node id="Ren&eacute;"/>'), None, "entities"),
        (f"<graphml>{EDGE}</graphml>", 1, "outside any graph"),
        (graphml(EDGE, "<key/>"), 1, "no id"),
        ("<graphml/>", None, "no graph"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert (error.line, cause in error.cause) == (line, True)
