"""Delimited text: arc lists, match lists, pair counts and matrices."""

import gzip
from fractions import Fraction

import pytest

import certsolve
from support import named_arcs

CYCLE = {("a", "b"): 5, ("b", "c"): 3, ("c", "a"): 1}
WINS = {("Ada", "Ben"): 1, ("Cleo", "Ben"): 1}


@pytest.mark.parametrize(
    "content",
    [
        "a b 5\nb c 3\nc a 1\n",
        "# a comment, with a comma\n\na\tb  5\nb c 3\n% another\nc a",
        "a,b,5\r\nb,c,3\r\nc,a,1",
        "winner,loser,weight\ra,b,5\rb,c,3\rc,a,1\r",
        "\ufeffwinner,loser,weight,,\na,b,5,,\nb,c,3,,\n,,,,\nc,a,1,,\n",
        "Weight;Loser;Winner\n2,5;b;a\n2,5;b;a\n3;c;b\n1.0;a;c\n",
        'Source | Target | Count\n "a" | b | 5\nb\xa0| c |3\nc|a|1e0\n',
        "sep=:\nfrom:to:w\na:b:5\nb:c:3\nc:a:1\n",
        "Results\n\n,winner,loser,weight\n0,a,b,5\n,winner,loser,weight\n1,b,c,3\n2,c,a,1\n",
        "model_a,model_b,wins_a,wins_b,ties\na,b,5,0,2\nc,b,0,3,0\na,c,0,1,\n",
        ",a,b,c\na,NA,5,0\nb,0,NA,3\nc,1,0,NA\n",
        "team;c;a;b\na;-;x;5\nb;3;;9\nc;;1\n",
        ",a,b,c\na,-,5,0\nb,0,1,3\nc,1,0,2\n",
        "a b c\na 0 5 0\nb 0 0 3\nc 1 0 0\n",
        ",a,b,c,Total\na,0,5,0,5\nb,0,0,3,3\nc,1,0,0,1\nTotal,1,5,3,9\n",
        "#,who,A,B,C,note\n1,a,0,5,0,ok\n2,b,0,0,3,ok\n3,c,1,0,0,\n",
        "c,b,a,\n0,5,0,a\n3,0,0,b\n0,0,1,c\n",
        "```\nwinner,loser,weight\na,b,５\nb,c,3\nc,a,1\nTotal,,9\n```\n",
        "a,b,c\n,5,0\n0,,3\n1,0,\n",
        "winner,loser,weight\na,b,5\nb,c,3\nc,a,1\n".encode("utf-16"),
        "winner\tloser\tweight\na\tb\t5\nb\tc\t3\nc\ta\t1\n".encode("utf-16-le"),
        gzip.compress(b"a b 5\nb c 3\nc a 1\n", mtime=0),
    ],
    ids=lambda content: ascii(content)[:40],
)
def test_one_weighted_cycle_however_it_is_written(read, content):
    assert named_arcs(read(content)) == CYCLE


@pytest.mark.parametrize(
    "content",
    [
        "home,away,home_goals,away_goals\nAda,Ben,2,1\nBen,Cleo,0,3\nAda,Cleo,1,1\n",
        "AwayTeam,HomeTeam,FTHG,FTAG,FTR\nBen,Ada,2,1,H\nCleo,Ben,0,3,A\nCleo,Ada,1,1,D\n",
        "team1,score1,team2,score2\nAda,2.0,Ben,1.0\nBen,9,Cleo,10\nAda,1,Cleo,1\n",
        "Visitor/Neutral,PTS,Home/Neutral,PTS\nAda,99,Ben,98\nBen,9,Cleo,10\nAda,1,Cleo,1\n",
        "Team 1,FT,Team 2\nAda,2–1 aet,Ben\nBen,0:3 (0:1),Cleo\nAda,1-1 (4-3 pens),Cleo\n",
        "Team 1,FT,ET,P,Team 2\nAda,1-1,2-1,,Ben\nBen,0-3,,,Cleo\nAda,1-1,1-1,4-3,Cleo\n",
        "home,away,home_score,away_score,winner\nAda,Ben,2,1,Ada\nBen,Cleo,0,3,Cleo\nAda,Cleo,1,1,Ada\n",
        "white,black,result\nAda,Ben,1-0\nBen,Cleo,0-1\nAda,Cleo,½-½\n",
        "white,black,winner\nAda,Ben,white\nBen,Cleo,black\nAda,Cleo,draw\n",
        "player1,player2,winner\nAda,Ben,Ada\nBen,Cleo,Cleo\nAda,Cleo,Draw\n",
        "team1,team2,result\nAda,Ben,1\nBen,Cleo,0\nAda,Cleo,0.5\n",
        "home,away,result\nAda,Ben,1\nBen,Cleo,2\nAda,Cleo,X\n",
        "team,opponent,result\nAda,Ben,W\nBen,Cleo,L\nAda,Cleo,D\n",
        "model_x,model_y,winner,left,right\n1,2,left,Ada,Ben\n2,3,right,Ben,Cleo\n1,3,tie,Ada,Cleo\n",
        "model_a,model_b,winner\nAda,Ben,model_a\nBen,Cleo,model_b\nAda,Cleo,tie (bothbad)\n",
        "model_a,model_b,winner\nAda,Ben,a\nBen,Cleo,B\nAda,Cleo,both_bad\n",
        "model_a,model_b,winner_model_a,winner_model_b,winner_tie\nAda,Ben,1,0,0\nBen,Cleo,0,1,0\nAda,Cleo,0,0,1\n",
        "winner_id,winner_name,loser_id,loser_name,draw\n1,Ada,2,Ben,0\n3,Cleo,2,Ben,\n1,Ada,3,Cleo,1\n",
        "Heim;Gast;Tore H;Tore G\nAda;Ben;2;1\nBen;Cleo;0;3\nAda;Cleo;1;1\n",
        "Ada,Ben,2-1\nBen,Cleo,0-3\nAda,Cleo,1-1\n",
    ],
    ids=lambda content: ascii(content)[:50],
)
def test_two_wins_and_a_draw_however_they_are_written(read, content):
    instance = read(content)
    assert named_arcs(instance) == WINS
    assert (instance.reading.used, instance.reading.drawn, instance.draws) == (2, 1, {(0, 2): 1})


def test_only_draws_rank_every_name(read):
    result = certsolve.solve(read("home,away,score\nA,B,1-1\nC,D,0-0\n"))
    assert (sorted(result.ranking), result.upper_bound) == (["A", "B", "C", "D"], 0)


def test_fixtures_and_a_name_against_itself_are_skipped_and_counted(read):
    instance = read(
        "home,away,hg,ag,status\nA,B,1,0,complete\nB,C,,,\nC,A,0,0,incomplete\nA,A,1,0,complete\n"
    )
    assert (named_arcs(instance), instance.vertices) == ({("A", "B"): 1}, ("A", "B", "C"))
    assert instance.reading.skipped == {"not played": 2, "a name against itself": 1}
    assert "Line 5" in instance.reading.warnings[0]


@pytest.mark.parametrize("first", ["a,b", "u,v", "1,2", "left,right", "Team A,Team B", "#1 Leeds,York"])
def test_a_first_row_of_results_is_not_taken_for_a_header(read, first):
    winner, loser = first.split(",")
    assert named_arcs(read(f"{first}\n{loser},z\nz,{winner}\n")) == {
        (winner, loser): 1,
        (loser, "z"): 1,
        ("z", winner): 1,
    }


@pytest.mark.parametrize("names", [("W", "L", "U"), ("ap", "bp", "cp"), ("1", "2", "3")])
def test_a_matrix_whose_names_look_like_headings(read, names):
    a, b, c = names
    assert named_arcs(read(f",{a},{b},{c}\n{a},NA,5,0\n{b},0,NA,0\n{c},0,0,NA\n")) == {(a, b): 5}


def test_names_stay_names(read):
    assert read("winner,loser\nNA,None\n007,7\nnull,-\n").vertices == ("-", "007", "7", "NA", "None", "null")
    assert read("winner;loser\nDoe, Jo;Roe, Al\n").vertices == ("Doe, Jo", "Roe, Al")


def test_one_name_in_three_encodings_is_one_name(read):
    instance = read("winner,loser\nZoë,A\nZoe\u0308,A\n".encode() + "Zoë,A\n".encode("cp1252"))
    assert named_arcs(instance) == {("Zoë", "A"): 3}
    assert "--encoding" in instance.reading.warnings[0]
    assert read("Łódź,A\n".encode("cp1250"), encoding="cp1250").vertices == ("A", "Łódź")


def test_three_rows_of_three_numbers(read):
    assert named_arcs(read("1 2 5\n2 3 3\n3 1 1\n")) == {("1", "2"): 5, ("2", "3"): 3, ("3", "1"): 1}
    matrix = read("0 5 0\n0 0 3\n1 0 0\n")
    assert named_arcs(matrix) == {("1", "2"): 5, ("2", "3"): 3, ("3", "1"): 1}
    assert "--format pairs" in matrix.reading.warnings[0]
    assert named_arcs(read("0 5 0\n0 0 3\n1 0 0\n", format="pairs"))["0", "0"] == 3
    assert named_arcs(read("7 5\n2 7\n", format="matrix")) == {("1", "2"): 5, ("2", "1"): 2}


@pytest.mark.parametrize(
    ("content", "weight", "expected"),
    [
        ("a b 5\na b 2\n", "unit", {("a", "b"): 2}),
        ("home,away,hg,ag\na,b,4,1\nb,a,0,2\n", "margin", {("a", "b"): 5}),
        (
            "home,away,score,Prize Money\na,b,4-1,0.1\nb,a,0-2,0.2\n",
            "prize_money",
            {("a", "b"): Fraction(3, 10)},
        ),
        ("a,b,wins_a,wins_b\np,q,5,3\n", "margin", {("p", "q"): 2}),
        (",a,b\na,0,5\nb,3,0\n", "margin", {("a", "b"): 2}),
        (",a,b\na,0,5\nb,3,0\n", "unit", {("a", "b"): 1, ("b", "a"): 1}),
    ],
)
def test_weight_overrides_the_files_own(read, content, weight, expected):
    assert named_arcs(read(content, weight=weight)) == expected


def test_columns_settle_what_a_header_does_not(read):
    content = "p,q,r\nBen,Ada,x\nBen,Cleo,y\n"
    assert named_arcs(read(content, columns="winner=q,loser=p")) == WINS
    assert named_arcs(read(content, columns={"winner": 2, "loser": 1})) == WINS


@pytest.mark.parametrize(
    ("content", "hint"),
    [
        ("p,q,r\na,b,5\nb,c,3\nc,a,1\n", "--weight unit"),
        ("winner,loser,prize\na,b,20\n", '--weight "prize"'),
        ("p,q\na,b\nb,a\n", "If it is a header"),
    ],
)
def test_a_guess_is_said_aloud(read, content, hint):
    assert hint in read(content).reading.warnings[0]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("a b 5\n\nb c -3\n", 3, "negative"),
        ("a b -5\nb c 3\n", 1, "negative"),
        ("a b inf\nb c 3\n", 1, "infinite"),
        ("winner,loser,weight\na,b,1\nb,c,nan\n", 3, "not a number"),
        ("winner,loser,weight\na,b,1\nb,c,many\n", 3, "not a number"),
        ("winner,loser,weight\na,b,1\nb,c,\n", 3, "missing"),
        ("winner,loser,weight\na,b,1e999999999\n", 2, "digits"),
        ("winner;loser;weight\na;b;1,234\n", 2, "thousands or decimals"),
        ("winner;loser;weight\na;b;2,5\na;b;1.200\n", 3, "thousands or decimals"),
        ("winner,weight\na,1\nb,2\nc,3\n", 1, "not clear"),
        ("winner,loser,weight\na,b,1,5\n", 2, "4 cells"),
        ("winner,loser\na,b\nDoe, Jo,b\n", 3, "3 cells"),
        ("winner,loser\na,b\nc\n", 3, "name is missing"),
        ("winner,loser\na,b\nloser,winner\nb,c\n", 3, "another order"),
        ('winner,loser,note\na,b,ok\nb,c,"oh\nc,a,ok\n', 3, "never closed"),
        ("left,right,winner\np,q,left\np,q,lfet\n", 3, 'the result "lfet" names neither'),
        ("left,right,winner\np,q,1\np,q,0\n", 3, "names neither"),
        ("home,away,hg,ag\na,b,1,0\na,b,1,\n", 3, "score is missing"),
        ("home,away,hg,ag,ftr\na,b,1,0,A\n", 2, "disagree"),
        ("home,away,score\na,b,1-0\nb,a,02-Jan\n", 3, "cannot be read"),
        ("home,away,date\na,b,May\n", 1, "no column says who won"),
        (",a,b,c\na,0,1,1\nb,1,0,2x\nc,1,1,0\n", 3, "not a number"),
        (",a,b,c\na,0,1,1\nb,1,0,2\nd,1,1,0\n", 4, '"d" has no column'),
        (",a,b,c\na,0,1,1\nb,1,0,2\n", 1, 'no row for "c"'),
        ("just\nsome\nnames\n", 1, "no results"),
        ("", None, "no results"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "not a text file"),
        (gzip.compress(b"a b 5\n", mtime=0)[:-6], None, "gzip"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert (error.line, error.file.endswith("results.txt")) == (line, True)
    assert cause in error.cause


@pytest.mark.parametrize(
    "options",
    [
        {"weight": "prize"},
        {"weight": "margin"},
        {"format": "pdf"},
        {"encoding": "hex"},
        {"separator": "ab"},
        {"columns": "x=y"},
    ],
)
def test_a_bad_option_is_refused(refusal, options):
    assert next(iter(options.values())) in str(refusal("winner,loser\na,b\n", **options))
