"""ABIF, and a plain ranking on each line."""

import itertools
from fractions import Fraction

import pytest

from certsolve.readers import read_groups
from certsolve.readers.formats.elections import abif
from certsolve.readers.options import Options
from certsolve.readers.raw.source import open_source
from support import named_arcs

CHAIN = {("Oak", "Pine"): 3, ("Oak", "Yew"): 3, ("Pine", "Yew"): 3}
NAMES = "=o:[Oak]\n=p:[Pine]\n=y:[Yew]\n"


@pytest.mark.parametrize(
    "content",
    [
        "Oak > Pine > Yew\n" * 3,
        "ranking\n" + "Oak>Pine>Yew\n" * 3,
        "Oak\t>\tPine\t>\tYew\n" * 3,
        "3: Oak ≻ Pine ≻ Yew",
        "3 * Oak > Pine > Yew",
        "3x Oak > Pine > Yew",
        "3 voters: Oak > Pine > Yew",
        "Oak > Pine > Yew: 3",
        "Oak > Pine > Yew * 3",
        "3:Oak>Pine>Yew#a note",
        "3:[Oak]>[Pine]>[Yew] ##VID:17\n5:\n",
        "3: Yew/1, Oak/5, Pine/2.5",
        "3: Yew, Oak/5, Pine/2",
        "3: Yew/-2, Oak/1, Pine/0",
        "3: Yew*1,Oak*4,Pine*2",
        "3: Oak/5>Pine/5>Yew",
        '3: Oak>Pine>Yew: {"ward": "a # b > c"}',
        NAMES + "3: o>p>y",
        NAMES + '3: "o">[p]>Yew',
        "3: o>p>y\n" + NAMES,
        "=o:[Oak]\n=p:[Pine]\n3: o>p>[Yew]",
        "o:[Oak]\np:Pine\n[y]:[Yew] # a note\n3: o>p>y",
        "[Oak]: o\n[Pine]: p\n[Yew]: y\n3: o>p>y",
        '="o k":"Oak"\n=[1]:[Pine]\n=Yew:[]\n3: "o k">[1]>Yew',
        'ABIF 1.0 {"a": 1}\nplace:[Grove Hall]\n' + NAMES + "3: o>p>y",
        "ABIF\n3: Oak>Pine>Yew",
        "title:[Trees]\n" + NAMES + "3: o>p>y",
        "@divisions\n=n:[North]\n@choices\n" + NAMES + "3: o>p>y",
        '{ballotcount: 3}\n{"title": "a > b"}\n{}\n' + NAMES + "3: o>p>y",
        '{"title": "Trees"}\n3: Oak>Pine>Yew',
    ],
)
def test_every_spelling_gives_one_election(read, content):
    instance = read(content)
    assert (named_arcs(instance), len(instance.vertices), instance.reading.warnings) == (CHAIN, 3, [])


@pytest.mark.parametrize("ballot", ["Oak>Pine=Yew", "Oak>Pine,Yew", "Oak > Pine ~ Yew", "Oak/1,Pine/0,Yew"])
def test_ties(read, ballot):
    assert named_arcs(read(f"0.5: {ballot}")) == {("Oak", name): Fraction(1, 2) for name in ("Pine", "Yew")}


@pytest.mark.parametrize(
    ("content", "winner", "loser"),
    [
        ("C# > F#", "C#", "F#"),
        ("A* > M*A*S*H", "A*", "M*A*S*H"),
        ("@oak > @pine", "@oak", "@pine"),
        ("grove/oak-7b > grove/pine", "grove/oak-7b", "grove/pine"),
        ('1: [Oak #1, "Al"]>"Jo \\"Pine\\" > all"', 'Oak #1, "Al"', 'Jo "Pine" > all'),
        ("=o:[Oak [Ind]]\n=p:Pine, Jo\n1: o>p", "Oak [Ind]", "Pine, Jo"),
        ("=a:[b]\n=b:[a]\n1: a>b", "b", "a"),
        ("1: 2/5,1/3", "2", "1"),
        (f"=o:[Oak] # {'x' * 4000}\n1: o>[Pine]", "Oak", "Pine"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_names_keep_their_signs(read, content, winner, loser):
    assert named_arcs(read(content)) == {(winner, loser): 1}


@pytest.mark.parametrize(
    ("content", "code", "arcs"),
    [
        ("=a:[Blank]\n=b:[Blank]\n3: a>b", "namesakes", {("Blank (#a)", "Blank (#b)"): 3}),
        ("=o:[Oak]\n3: o>Pine", "undeclared", {("Oak", "Pine"): 3}),
        ("3: Oak/1>Pine/5", "ratings-against-signs", {("Oak", "Pine"): 3}),
        ("{ballotcount: 9}\n3: Oak>Pine", "ballot-count", {("Oak", "Pine"): 3}),
        ("3 Oak>Pine\n2\tPine>Oak", "spaced-count", {("Oak", "Pine"): 3, ("Pine", "Oak"): 2}),
        ("Ann Ash: Oak > Pine\nvoter 2: Oak > Pine", "line-labels", {("Oak", "Pine"): 2}),
        ("1. Oak > Pine\n2. Oak > Pine", "line-labels", {("Oak", "Pine"): 2}),
        ("Our trees\nOak>Pine\nOak>Pine", "title", {("Oak", "Pine"): 2}),
        ("o:[Oak]\np:[Pine]\nhall:[Grove]\n3: o>p", "unused-declaration", {("Oak", "Pine"): 3}),
        ("Oak > Team #2", "hash-in-name", {("Oak", "Team"): 1}),
        ("3: Oak/1\n2: Oak/1=Pine/1", "nothing-compared", {}),
    ],
)
def test_doubt_is_told(read, content, code, arcs):
    instance = read(content)
    assert (named_arcs(instance), instance.reading.warning_codes) == (arcs, [code])


@pytest.mark.parametrize(
    ("ballot", "cause"),
    [
        ("3: Oak>Pine: Yew", "cannot be read"),
        ("3: Oak>Pine<Yew", "cannot be read"),
        ("3: Oak > > Pine", "cannot be read"),
        ("Oak>Pine;Pine>Oak", "cannot be read"),
        ("{Oak,Yew}>Pine", "cannot be read"),
        ("3: Oak,Pine", "no rating"),
        ("3: Oak/-1,Pine", "no rating"),
        ("3: Oak/x,Pine/2", "no rating"),
        ("3: Oak>Pine * 2", "count or a weight"),
        ("-3: Oak>Pine", "negative"),
        ("3: Oak>Elm>Oak", "twice"),
    ],
)
def test_a_bad_ballot_is_refused_or_skipped_whole(read, refusal, ballot, cause):
    content = f"1: Oak>Pine\n1: Oak>Pine\n{ballot}\n1: Oak>Pine\n"
    error = refusal(content)
    assert error.line == 3 and cause in error.cause
    instance = read(content, skip_bad_rows=True)
    assert (instance.vertices, instance.total_weight) == (("Oak", "Pine"), 3)


def test_a_namesake_must_go_by_its_token(refusal):
    assert "several candidates" in refusal("=a:[Blank]\n=b:[Blank]\n3: a>[Blank]").cause


def test_the_order_of_lines_changes_nothing(read):
    lines = ["Oak", "Oak > Pine", "12 Elms > Oak", "2: Pine > Oak"]
    instances = [read("\n".join(order)) for order in itertools.permutations(lines)]
    assert {(each.vertices, each.total_weight) for each in instances} == {(("12 Elms", "Oak", "Pine"), 4)}


def test_extended_data_filters_and_splits(read, file):
    content = NAMES + '3: o>p: {"ward": 1}\n2: p>o: {"ward": 2} # late\n'
    assert named_arcs(read(content, where=["ward>1"])) == {("Pine", "Oak"): 2}
    groups = read_groups(str(file(content)), "ward", unranked="last")
    assert named_arcs(groups["1"]) == CHAIN and list(groups) == ["1", "2"]


def test_once_per_is_refused(refusal):
    assert "once_per=" in refusal("3: Oak>Pine", once_per="ward").cause


@pytest.mark.parametrize(
    "content", ["Oak -> Pine\n" * 3, "ann\tOak>Pine\nbo\tPine>Oak\n", '"Oak > Pine"\n' * 3]
)
def test_tables_are_not_claimed(file, content):
    with open_source(str(file(content))) as source:
        assert abif.recognise(source, Options()) is None


def test_a_sign_in_a_chess_comment_is_no_ballot(read):
    game = '[White "Oak"]\n[Black "Pine"]\n[Result "1-0"]\n\n1. e4 {e4 > d4} e5 1-0\n'
    assert named_arcs(read(game)) == {("Oak", "Pine"): 1}
