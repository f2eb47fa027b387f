"""GML, as its specification has it and as igraph, yEd, Gephi and Cytoscape write it."""

import pytest

from support import named_arcs

NODES = 'node [ id 1 label "a" ] node [ id 2 label "b" ]'


def gml(attributes="", nodes=NODES, above=""):
    return f"{above}graph [ directed 1 {nodes}\nedge [ source 1 target 2 {attributes} ] ]"


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        (gml("weight 1.E+1", above='# graph [\nCreator "me [x]" Version 1 '), 10),
        (gml('weight "1099511627776"'), 2**40),
        (gml("value 2 # weight 9\n"), 2),
        (gml('comment "multigraph 1\n# ] weight 9" graphics [ width 3 Line [ point [ x 1 ] ] ]'), 1),
        (gml("key 0 ] edge [ source +1 target 02 key 1"), 2),
        (gml(nodes=NODES + ' node [ id 3 label "both" isGroup 1 ]'), 1),
        (gml(nodes='node [ id 1 name "a" ] node [ id 2 name "b" ]'), 1),
        (gml(nodes='node[id 1 LabelGraphics[text "a"]]node[id 2 label "<html><i>b</i>"]'), 1),
        (gml('graphics [ targetArrow "standard" ]', above='Creator "yFiles" '), 1),
        (gml("graphics [ source_arrow 0 target_arrow 0 ]"), 1),
        ("graph [ edge [ source a target b ] node [ id a ] node [ id b ] directed 1 ]", 1),
        (f"graph [ {NODES} edge [ source 1 target 2 directed 1 ] ]", 1),
    ],
    ids=lambda value: ascii(value)[-60:],
)
def test_one_arc_in_many_forms(read, content, weight):
    instance = read(content)
    assert (named_arcs(instance), instance.vertices) == ({("a", "b"): weight}, ("a", "b"))
    assert not instance.reading.warnings


def test_entities_and_backslashes(read):
    nodes = r'node [ id 1 label "Zo&#235; &amp; &Eacute;va R&D" ] node [ id 2 label "C:\" ]'
    assert read(gml(nodes=nodes)).vertices == ("C:\\", "Zoë & Éva R&D")


def test_gephi_neither_quotes_nor_escapes(read):
    lines = 'graph|[|Creator "Gephi"|directed 1|node|[|id Old Oak Town|]|node|[|id 2|label "The "Pines""|]|edge|[|'
    lines += "source Old Oak Town|target 2|value 2.0|]|]"
    assert named_arcs(read(lines.replace("|", "\n  "))) == {("Old Oak Town", 'The "Pines"'): 2}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (gml('graphics [ arrow "first" ]'), "arrow-back"),
        (gml('graphics [ sourceArrow "delta" targetArrow "standard" ]'), "arrow-both"),
        (gml("graphics [ source_arrow 3 target_arrow 0 ]"), "arrow-back"),
        (gml('graphics [ fill "#000000" ]', above='Creator "yFiles" '), "arrow-none"),
        (gml("] edge [ source 2 target 1 directed 0"), "undirected-edges"),
    ],
)
def test_a_doubt_is_told(read, content, code):
    instance = read(content)
    assert (named_arcs(instance), instance.reading.warning_codes) == ({("a", "b"): 1}, [code])


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (gml().replace("directed 1", ""), None, "undirected"),
        (gml().replace("directed 1", "directed 2"), None, '"2"'),
        (gml(nodes="node [ id 1 ]"), 2, '"2", which is no node'),
        (gml(nodes=NODES + ' node [ id 1 label "c" ]'), 1, "different names"),
        (gml(nodes='node [ label "a" ]'), 1, "no id"),
        (gml("target 1"), 2, "more than one target"),
        (gml("weight 1 weight 2"), 2, "not a number"),
        (gml("weight"), 2, "not a key with a value"),
        (gml("edge [ source 2 target 1 ]"), 2, "inside another list"),
        (gml() + " edge [ source 2 target 1 ]", 2, "outside the graph"),
        (gml(above="```gml\n"), 1, "not a key"),
        (gml()[:-1], 2, "ends inside"),
        (gml("x [ " * 200), None, "nesting"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert (error.line, cause in error.cause) == (line, True)
