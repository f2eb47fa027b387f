"""Chess, ballots in tables, score tables, JSON records and graph files; aliases; limits."""

import gzip
import json
import subprocess
import sys
from fractions import Fraction

import pytest

import certsolve
from certsolve.readers.raw import json as json_text
from support import CORPUS, command, environment, named_arcs, needs_shared

ORDER = {("A", "B"): 1, ("A", "C"): 1, ("B", "C"): 1}


def game(white, black, result, moves="1. e4"):
    return f'[Event "x"]\n[White "{white}"]\n[Black "{black}"]\n[Result "{result}"]\n\n{moves} {result}\n\n'


def test_pgn_counts_an_unfinished_game_apart_from_a_draw(read):
    comment = '1. e4 { a note\n[Result "0-1"]\n[%clk 1:00] } e5'
    instance = read(game("A", 'B \\"x\\"', "1-0", comment) + game("A", "C", "1/2-1/2") + game("A", "D", "*"))
    assert named_arcs(instance) == {("A", 'B "x"'): 1}
    assert (instance.reading.drawn, instance.reading.skipped, len(instance.vertices)) == (
        1,
        {"unfinished": 1},
        4,
    )


@pytest.mark.parametrize(
    "content",
    [
        "Club cup\nPl;Name;Pts;1;2;3\n1;A;3,5;x;1½;11\n2;B;1,5;0½;x;1\n3;C;0;00;0;x\n# a note\n",
        "No,Player,1,2,3\n3,C,0 0,-,*\n1,A,*,1 =,1 1\n2,B,0 =,*,+\n",
        ",A,B,C\nA,x,1½,11\nB,0½,x,1\nC,00,0,x\n",
        "Rk;Name;1.Rd;2.Rd;3.Rd;4.Rd;5.Rd\n1;A;2w1;2b½;3w1;3b1;-1\n2;B;1b0;1w½;-0;-0;3w1\n3;C;-0;-0;1b0;1w0;2b0\n",
    ],
)
def test_cross_tables(read, content):
    instance = read(content)
    assert (named_arcs(instance), instance.reading.drawn) == ({**ORDER, ("A", "C"): 2}, 1)


def test_a_declared_name_keeps_its_spelling_and_can_be_typed_plainly(read):
    instance = read("No;Name;1;2\n1; Jo\xa0 Doe\xa0;x;1\n2;Al;0;x\n")
    assert certsolve.solve(instance, require=["Al>Jo Doe"]).ranking == ["Al", "Jo\xa0 Doe"]


def test_numbered_columns_may_hold_weights(read):
    assert named_arcs(read("Name,1,2\nA,,12\nB,3,\n")) == {("A", "B"): 12, ("B", "A"): 3}
    assert named_arcs(read("Name,1,2\nA,,11\nB,1,\n", format="matrix")) == {("A", "B"): 11, ("B", "A"): 1}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ('# a comment\n{"title": "x"}\n=a:[A]\n=b:[B]\n=c:[C]\n1: a > b > c  # another\n', {}),
        ('{"title": "x"}\n1:C/0, "A"/5, [B]/3\n', {}),
        ("A > B > C\n", {}),
        ("1:A>B\n0:C\n", {"unranked": "last"}),
        ("id,rank 2,rank 1,rank 3\n7,B,A,C\n", {}),
        ("first,second,third\nA,B,C\n", {}),
        ("A,B,C\n", {"format": "ballots"}),
        ("Voter,C,A,B\nv1,3,1,2\n", {}),
        ("C,A,B\n3,1,2\n", {}),
        ("A -> B\nA -> C\nB -> C\n", {}),
        ("A,B,1,0\nC,A,1,2\nB,C,1,0\n", {}),
        ("B,A,1,2\nA,C,1,0\nC,B,0,3\n", {}),
        ("name1,name2,won by\nA,B,A\nC,A,A\nB,C,B\n", {}),
        (",t1,t2\nA,.9,-\nB,.5,.1\nC,.1,-\n", {"format": "scores"}),
        ("C,A,B,voter\n3,1,2,1\n,,1,2\n,1,,3\n", {}),
        ("Details,Values\nmodel,x,y\nA,9,-\nB,8,-\nC,7,5\nTotal,24,5\n", {}),
        ("Winner,Loser,WPts,LPts\nA,B,10,900\nA,C,5,5\nB,C,,7\n", {}),
        ("Voter,C,A,B\nv1,,1,2\n", {"unranked": "last"}),
        ("Judge,C,A,B\nj,4.5,9,7\n", {"better": "high"}),
        ("Model,Org,MMLU,Loss ↓,Average\nA,x,80.5%,-,1\nB,x,70 ± 2,0.5,2\nC,y,,0.9,3\nA2,y,NA,NA,4\n", {}),
        (",A,B,C\nA,0,0,0\nB,1,0,0\nC,1,1,0\n", {"matrix": "column"}),
        ('digraph "g" { rankdir=LR; node [shape=box]\n A -> { B C } /* x */ B:n -> C // y\n}', {}),
        ('strict digraph { 1 [label=A]; 2 [label="B"]; 3 [label=<C>]; 1 -> 2 -> 3; 1 -> 3; 1 -> 3 }', {}),
        ('[["A", "B"], ["A", "C"], ["B", "C"]]', {}),
        ('{"winner": ["A", "A", "B"], "loser": ["B", "C", "C"]}', {}),
        (
            json.dumps({"n": 3, "games": [{"winner": {"name": u}, "loser": {"name": v}} for u, v in ORDER]}),
            {},
        ),
        (
            json.dumps(
                {"nodes": [{"id": v} for v in "ABC"], "links": [{"source": u, "target": v} for u, v in ORDER]}
            ),
            {},
        ),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_one_order_in_many_forms(read, content, options):
    expected = {pair: 1 for pair in ORDER if "MMLU" not in content or pair != ("A", "C")}
    assert named_arcs(read(content, **options)) == expected


def test_opposite_ballots_in_a_csv_cost_three(read):
    assert certsolve.solve(read("A,B,C\nC,B,A\n")).upper_bound == 3


def test_as_many_voters_as_columns_make_no_matrix(read):
    assert named_arcs(read("A,B,C,D\n" + "1,2,,\n" * 4)) == {("A", "B"): 4}
    assert named_arcs(read("voter,A,B,C\n0,1,2,\n1,,1,2\n2,1,,2\n3,1,2,\n")) == {**ORDER, ("A", "B"): 2}


def test_ballots_without_a_header(read):
    assert named_arcs(read("A,B,C\nA,B,C\nB,A\nC\n")) == {**dict.fromkeys(ORDER, 2), ("B", "A"): 1}
    assert read("v1,A,B,C\nv2,C,B,A\n").vertices == ("A", "B", "C")


def test_ties_and_counts_on_ballots(read):
    expected = {("A", "C"): 2, ("B", "C"): 2}
    for content in ("2: A=B>C\n", "count,choice 1,choice 2\n2,A=B,C\n", "count,A,B,C\n2,1,1,3\n"):
        assert named_arcs(read(content)) == expected


def test_ranks_in_a_score_table_need_a_word(read, refusal):
    content = "model,x,y\nA,1,1\nB,2,2\nC,3,3\n"
    assert 'better="low"' in refusal(content).advice
    assert named_arcs(read(content, better="low")) == dict.fromkeys(ORDER, 2)


def test_graph_files_keep_every_digit(read):
    weight = "0.1000000000000000000001"
    gml = f"graph [ directed 1 node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 value {weight} ] ]"
    graphml = (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><key id="w" for="edge" attr.name="weight" '
        f'attr.type="double"><default>{weight}</default></key>'
        '<graph edgedefault="directed"><edge source="0" target="1"/></graph></graphml>'
    )
    for content in (gml, graphml, f"digraph {{ edge [weight={weight}] 0 -> 1 }}"):
        assert named_arcs(read(content)) == {("0", "1"): Fraction(weight)}


def test_json_is_streamed_across_chunks_and_a_late_key_counts(read, monkeypatch):
    monkeypatch.setattr(json_text, "_CHUNK", 50)
    records = [{"home": "A", "away": "B", "note": "x" * (i % 70)} for i in range(400)]
    records.append({"home": "A", "away": "B", "home_score": 10, "away_score": 9})
    for text in (json.dumps(records), json.dumps(records, indent=2), "\n".join(map(json.dumps, records))):
        instance = read(text)
        assert (named_arcs(instance), instance.reading.skipped) == ({("A", "B"): 1}, {"not played": 400})


BATTLE = '{"model_a": "A", "model_b": "B", "winner": "model_a"}\n'


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (game("A", "B", "1-0") + game("A", "B", "2-0"), 8, '"2-0"'),
        (game("A", "B", "1-0").replace("e4 1-0", "e4 0-1"), 1, "moves end in 0-1"),
        ('[Event "x"]\n[White "A"]\n', 1, "lacks"),
        ("No,Name,1,2\n1,A,x,1\n2,B,1,x\n", 2, "not mirrored"),
        ("No,Name,1,2,3\n1,A,x,1,1\n2,B,0,x,1\n", 1, "2 players for 3"),
        ("2: A>B\n1: A>B>A\n", 2, '"A" twice'),
        ("=A:[Ada]\n=B:[Ben]\n=A:[Cleo]\n1: A>B\n", 3, "two names"),
        ("A,B,C\nC,B,A\nA,B,A\n", 3, '"A" twice'),
        ("model,x,y\nA,1.5,2\nB,2,oops\nC,3,1\n", 3, "not a number"),
        ("model,x,y\nA,1.5,2\nA,2,3\n", 3, "second row"),
        (BATTLE + BATTLE.replace('"model_a"}', '"C"}'), 2, "names neither"),
        (f"```json\n{BATTLE}```", 1, "code fence"),
        (BATTLE * 2 + BATTLE[:20], 3, "not valid JSON"),
        (f"[{BATTLE},{BATTLE}", 3, "not valid JSON"),
        ("[" * 100_000, 1, "nested"),
        ("graph { a -- b }", 1, "undirected"),
        ("digraph {\n a -> b\n b -> c [weight=-1]\n}", 3, "negative"),
        ("digraph {" + "{" * 200, None, "nesting"),
        ("graph [ node [ id 0 ] ]", None, "undirected"),
        ('<!DOCTYPE x [<!ENTITY a "b">]><graphml/>', None, "entities"),
        ("<graphml>\n<graph>\n</graphml>", 3, "not valid GraphML"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert cause in error.cause
    assert error.line == line


@pytest.mark.parametrize(
    "option", [{"sheet": "1"}, {"matrix": "column"}, {"unranked": "last"}, {"better": "low"}]
)
def test_an_option_that_would_do_nothing_is_refused(refusal, option):
    assert "does not apply" in refusal("a b 5\n", **option).cause


@pytest.mark.parametrize(
    "names",
    [
        ("Leeds", "LEEDS"),
        ("Köln", "Koln"),
        ("Jo Doe", "Doe, Jo"),
        ("Leeds FC", "Leeds"),
        ("Ashford", "Ashfrd"),
    ],
)
def test_look_alikes_stay_apart_with_a_warning_until_aliases_merge_them(read, file, names):
    content = delimited_wins([(names[0], other) for other in "xyz"] + [(names[1], "x")])
    instance = read(content)
    assert set(names) < set(instance.vertices)
    assert "--aliases" in instance.reading.warnings[0]
    for aliases in ({names[1]: names[0]}, file(f'alias,name\n"{names[1]}","{names[0]}"\n', "aliases.csv")):
        merged = read(content, aliases=aliases)
        assert (named_arcs(merged)[names[0], "x"], merged.reading.warnings) == (2, [])


def delimited_wins(pairs):
    return "winner;loser\n" + "".join(f"{u};{v}\n" for u, v in pairs)


def test_different_names_get_no_warning(read):
    pairs = [("C", "C++"), ("gpt-3.5", "gpt-35"), ("Iceland", "Ireland"), ("v1.5", "v5.1")]
    assert not read(delimited_wins(pairs)).reading.warnings


def test_aliases_follow_chains_and_refuse_circles(read, refusal):
    assert named_arcs(read("a x\nb x\n", aliases={"a": "b", "b": "c"})) == {("c", "x"): 2}
    assert "circle" in refusal("a x\n", aliases={"a": "b", "b": "a"}).cause
    assert '"q"' in read("a x\n", aliases={"q": "a"}).reading.warnings[0]


@needs_shared
def test_the_corpus_oddities():
    assert "look alike" in certsolve.read(CORPUS / "chess/candidates_2022_all_games.pgn").reading.warnings[0]
    assert any("\x85" in name for name in certsolve.read(CORPUS / "ballots/00043-00000196.soi").vertices)
    for election, kind in [("00001-00000002", "soi"), ("00002-00000003", "soi"), ("00005-00000002", "toi")]:
        path = CORPUS / "ballots" / election
        assert certsolve.read(f"{path}.{kind}", unranked="last") == certsolve.read(f"{path}.toc")


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(b"\n" * 2**24) * 1100,
        lambda: b"900000\n0 1\n",
        lambda: b"p x 5 99999999999\n",
        lambda: b"# NUMBER ALTERNATIVES: 999999999\n",
        lambda: b"a,b\n" + b"x" * 2**25,
        lambda: b"1: " + b">".join(b"n%d" % i for i in range(8000)),
    ],
    ids=["bomb", "matrix", "arcs", "names", "line", "ballot"],
)
def test_a_file_past_a_limit_is_refused_under_a_cap_on_memory(file, make):
    import resource

    ran = subprocess.run(
        command("inspect", file(make())),
        capture_output=True,
        text=True,
        env=environment(),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
    )
    assert ran.returncode == 2
    assert "limit of" in ran.stderr or "too short" in ran.stderr
