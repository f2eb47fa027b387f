"""DOT, read as Graphviz reads it."""

import gzip

import pytest

from support import named_arcs


def arcs_in_words(instance):
    return " ".join(f"{u}>{v}:{w}" for (u, v), w in named_arcs(instance).items())


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        ("digraph G // results\n{ a -> b }", "a>b:1"),
        ('/* by\nhand */ # 1 "x"\nSTRICT /**/ DiGraph "a {" { a -> b };', "a>b:1"),
        ("digraph{ graph [rankdir=LR] a -> b }", "a>b:1"),
        ("digraph 1.5 { a -> b }", "a>b:1"),
        ("digraph { a -> b; a -> b [weight=2] [color=red] }", "a>b:3"),
        ("strict digraph { a -> b [weight=5]; a -> b [color=red]; b -> a }", "a>b:5 b>a:1"),
        ("strict digraph { a -> b [weight=5]; a -> b [weight=2] }", "a>b:2"),
        ("strict digraph { a -> b; edge [weight=3]; a -> b; a -> c }", "a>b:1 a>c:3"),
        ("strict digraph { a -> {b c}; a -> b [weight=4] }", "a>b:4 a>c:1"),
        ("digraph { a -> b [key=x, weight=2]; a -> b [key=x, weight=5]; a -> b [key=y] }", "a>b:6"),
        ("digraph { { edge [weight=3] a -> b } b -> c }", "a>b:3 b>c:1"),
        ("digraph { subgraph s { edge [weight=2] } edge [weight=5] subgraph s { a -> b } }", "a>b:2"),
        ("digraph { subgraph s {} edge [weight=5] subgraph s { a -> b } }", "a>b:5"),
        ('digraph { edge [weight=3] a -> b [weight=""]; b -> c }', "a>b:1 b>c:3"),
        ("digraph { subgraph s { a; { b } } subgraph s {} -> c }", "a>c:1 b>c:1"),
        ("digraph { subgraph s { a } subgraph t { subgraph s { b } } subgraph s {} -> c }", "a>c:1"),
        ("digraph { { a a } -> b, c -> d }", "a>b:1 a>c:1 b>d:1 c>d:1"),
        ('digraph { subgraph { a } [label="x"]; a -> b [label=y] }', "a>b:1"),
        ('digraph { a:p:n -> b:"q r" }', "a>b:1"),
        ('digraph { "O" + "ak" -> "Pi\\\nne" [weight="1" + "0"] }', "Oak>Pine:10"),
        (r'digraph { "a\"b" -> "c\\" }', r'a"b>c\\:1'),
        ('digraph { "node" -> <a>; -1 -> .5; 007 -> 7 }', "-1>.5:1 007>7:1 node>a:1"),
        ("digraph { Zoë->東京 [weight=1e+3] }", "Zoë>東京:1000"),
        ('digraph { a; node [label="team \\N"]; a -> b }', "a>team b:1"),
        (r'digraph G { node [label="\N"] "a&amp;" -> b; b [label="\G\n&eacute;\l"] }', "a&amp;>G é:1"),
        ("digraph { 1 [label=<<b>O</b>ak<br/>&amp; Co>]; 1 -> 2 }", "Oak & Co>2:1"),
        ('digraph { node [shape=record] 1 [label="<p> Oak|{x}"]; 1:p -> 2 }', "Oak x>2:1"),
        (r'digraph { 0 [name=Oak]; 1 [name="a\\b"]; 0 -> 1 }', r"Oak>a\b:1"),
        ("digraph { 0 [name=x, label=Oak]; 0 -> 1 }", "Oak>1:1"),
        ("digraph { a -> b [dir=both, arrowtail=none, penwidth=2, fontsize=9] }", "a>b:1"),
    ],
)
def test_a_graph_is_read_with_no_warning(read, content, arcs):
    instance = read(content)
    assert (arcs_in_words(instance), instance.reading.warnings) == (arcs, [])


@pytest.mark.parametrize(
    ("attributes", "code"),
    [
        ("dir=back", "arrow-back"),
        ("dir=both", "arrow-both"),
        ("dir=both, arrowhead=none", "arrow-back"),
        ("dir=none", "arrow-none"),
        ("arrowhead=none", "arrow-none"),
        ("style=invis", "arrow-hidden"),
    ],
)
def test_a_drawing_that_disagrees_is_told_and_can_be_left_out(read, attributes, code):
    content = f"digraph {{ a -> b [{attributes}]; b -> c }}"
    as_written, filtered = read(content), read(content, where=["arrow=forward"])
    assert (arcs_in_words(as_written), as_written.reading.warning_codes) == ("a>b:1 b>c:1", [code])
    assert (arcs_in_words(filtered), filtered.reading.warnings) == ("b>c:1", [])


def test_a_name_that_starts_with_digits_stays_whole(read):
    instance = read("digraph { 49ers -> Bears }")
    assert (arcs_in_words(instance), instance.reading.warning_codes) == ("49ers>Bears:1", ["unquoted-name"])


def test_a_declared_charset_leaves_no_doubt(read):
    instance = read(gzip.compress("digraph { charset=latin1; Köln -> b }".encode("latin-1")))
    assert (instance.vertices, instance.reading.warnings) == (("b", "Köln"), [])


def test_a_graph_in_a_cell_is_only_text(read):
    assert arcs_in_words(read('winner,loser,note\na,b,"see\ndigraph { x -> y }"\n')) == "a>b:1"


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("digraph {\n gpt-4 -> b }", 2, '"gpt-4" needs quotes'),
        ("digraph { a -> v1.5 }", 1, '"v1.5" needs quotes'),
        ("digraph {\n a -> b\n b -- c }", 3, "undirected"),
        ("strict graph { a -- b }", 1, "undirected"),
        ("digraph { edge -> b }", 1, "keyword"),
        ("digraph { subgraph s -> b }", 1, "not expected"),
        ("digraph { a -> <b }", 1, "never closed"),
        ('digraph { a -> "b }', 1, "cannot be read"),
        ("digraph {\n a -> b\n", 3, "ends inside"),
        ("digraph { a -> b }\nb -> c", 2, "not expected"),
        ("digraph my results { a -> b }", 1, "not expected"),
        ("My results\n\ndigraph {\na -> b\n}", 1, "not expected"),
        ("```dot\ndigraph { a -> b }\n```", 1, "cannot be read"),
        ("digraph { edge [" + " ".join(f"a{i}=1" for i in range(1001)) + "] }", None, "limit of 1,000"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert (error.line, cause in error.cause) == (line, True)


def test_a_name_in_angle_brackets_can_be_certified(cli, file):
    assert cli("solve", file("digraph { <a> -> b }"), "--json").json["ranking"] == ["a", "b"]
