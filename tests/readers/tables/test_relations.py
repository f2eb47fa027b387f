"""What is told from how columns relate, under titles that mean nothing. Arcs are written as "Oak>Pine:2"."""

import random
from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations

import pytest

from layouts import delimited
from support import named_arcs

NAMES = ["Oak", "Pine", "Yew", "Elm", "Ash"]
ALLIANCES = " ".join(f"{u}>{v}" for u in "abc" for v in "xyz")


def arcs(text):
    items = (item.partition(":") for item in text.split())
    return {tuple(pair.split(">")): Fraction(weight or 1) for pair, _, weight in items}


def in_sets(won):
    return ["6:3", "4:6", "10:7"] if won else ["2:6", "6:7(4)", ""]


GAMES = {
    "scores titled as the sides are": (
        ["zeit", "lag_nord", "lag_syd", "vind", "mal_syd", "mal_nord", "publik"],
        lambda a, b, won, n: ["J1", a, b, n % 7, 1 + (not won) * 2, 2, 50 + n * 7 % 11],
    ),
    "a column for each set": (["p", "q", "r", "s", "t"], lambda a, b, won, _: [a, b, *in_sets(won)]),
    "two columns for each set": (
        ["spelare_a", "spelare_b", "ronde1_a", "ronde1_b", "ronde2_a", "ronde2_b", "ronde3_a", "ronde3_b"],
        lambda a, b, won, n: [a, b, *([9, 11, 11, n % 9, 11, 2] if won else [n % 9, 11, 3, 11, "", ""])],
    ),
    "half-time beside the final score": (
        ["p", "q", "r", "s"],
        lambda a, b, won, _: [a, b, *(["0-1", "2-1"] if won else ["1-0", "1-3"])],
    ),
    "both in one cell": (["p", "q"], lambda a, b, won, _: [f"{a} mot {b}", "2-1" if won else "0-1"]),
    "both in one cell, and the winner": (["p", "q"], lambda a, b, won, _: [f"{a}|{b}", a if won else b]),
    "points": (["p", "q", "r"], lambda a, b, won, _: [a, b, "1,0" if won else "0,0"]),
    "names beside their abbreviations": (
        ["time1", "time2", "sigla1", "sigla2", "gols1", "gols2"],
        lambda a, b, won, _: [a, b, a[0], b[0] + "x", 1 + 2 * won, 2],
    ),
}


@pytest.mark.parametrize("kind", GAMES)
@pytest.mark.parametrize("seed", range(3))
def test_games_under_unknown_titles(read, kind, seed):
    rng, (header, row) = random.Random(seed), GAMES[kind]
    games = [(a, b, rng.random() < 0.5) for a, b in permutations(NAMES, 2)]
    instance = read(delimited([header, *(row(*game, n) for n, game in enumerate(games))], ";"))
    assert named_arcs(instance) == Counter((a, b) if won else (b, a) for a, b, won in games)
    assert "shape" in instance.reading.warning_codes


@pytest.mark.parametrize(
    ("content", "expected", "mention"),
    [
        ("p,q,r\nOak,b1,Oak\nOak,b2,b2\nYew,b1,Yew\nYew,b3,Yew\n", "Oak>b1 b2>Oak Yew>b1 Yew>b3", "shape"),
        ("a b 1\nb c 0\nc a ½\n", "a>b c>b", "for the result"),
        ("home,away,score\nOak,Pine,2-1 a.p.\nOak,Yew,1-1 pd. k. 4-2\n", "Oak>Pine", "2-1 a.p."),
        (
            "player,opponent,result,opponent_result\nOak,a,win,resigned\nOak,b,timeout,win\nOak,c,agreed,agreed\n",
            "Oak>a b>Oak",
            None,
        ),
        ('winner,loser\nOak,Pine\nYew,Elm\n"Oak, Yew",Elm\n', "Oak>Pine Oak>Elm Yew>Elm:2", "Oak, Yew"),
        ("winner,loser\na,b\na/b,a\n", "a>b a/b>a", "a/b"),
        (",a,b,c\na,0,2,-1\nb,-2,0,4\nc,1,-4,0\n", "a>b:2 c>a b>c:4", "mirror"),
        (",a,b,c\na,0,1,1\nb,1,0,-2\nc,1,1,0\n", "a>b a>c b>a c>a c>b:3", "other direction"),
        (
            ",a,b,c,Summe\na,,5,2,7\nb,1,,3,4\nc,4,7,,11\nSumme,5,12,5,22\n",
            "a>b:5 a>c:2 b>a b>c:3 c>a:4 c>b:7",
            "Summe",
        ),
        (",a,b,c,S\na,,5,2,7\nb,1,,3,4\nc,4,7,,11\n", "a>b:5 a>c:2 b>a b>c:3 c>a:4 c>b:7", '"S"'),
        (",a,b,c\na,,2-1,0-0\nb,3-0,,1-2\nc,0-1,,\n", "a>b b>a c>b a>c", "with the row's first"),
        (",a,b,c\na,,3-1,2-2\nb,1-3,,0-3\nc,2-2,3-0,\n", "a>b c>b", "in both rows"),
        (",a,b,c\na,,3-1,0-0\nb,1-3,,0-2\nc,0-0,2-0,\n", "a>b:3 b>a c>b:2", "wins and losses"),
        (
            "p,q\nOak - Pine,02:01:00\nPine - Yew,00:03:00\nYew - Oak,01:01:00\n",
            "Oak>Pine Yew>Pine",
            "02:01:00",
        ),
        ("team,opponent,resultat\nOak,a,V\nOak,b,D\nOak,c,N\n", "Oak>a b>Oak", "D as its loss"),
        (
            "player1,player2,set1,set2,vince\na,b,6-1,0-1,a\nb,c,6-1,6-2,b\nc,a,1-6,2-6,a\n",
            "a>b b>c a>c",
            "vince",
        ),
        ("winner,loser,x,y,weight_base\na,b,p,q,3\n", "a>b", "weight_base"),
        ("home,away,hg,ag\n----,-----,--,--\na,b,1,0\n", "a>b", "a divider"),
        ("race,rider,place\nr,a,1\nr,b,2\n,rider,place\ns,a,1\ns,b,2\n", "a>b:2", "a repeated header"),
        ("team,opponent,result\nOak,a,win\nOak,b,loss\nOak,c,T\n", "Oak>a b>Oak", None),
        ("judge,item_chosen,item_not_chosen\nj,1,2\nj,3,1\n", "1>2 3>1", None),
        ("red1,red2,red3,blue1,blue2,blue3,red_score,blue_score\na,b,c,x,y,z,1,0\n", ALLIANCES, None),
        ("home,hg,away,ag\nOak,1,Pine,2,OT\nOak,3,Yew,0\n", "Pine>Oak Oak>Yew", "past the header"),
        (
            "d,Oak,a,3-1,x\nd,b,Oak,3-0,y\nd,Oak,c,0-3,x\nd,e,Oak,1-3,y\nd,Oak,f,,\nd,g,Oak,,\n",
            "Oak>a b>Oak c>Oak Oak>e",
            "shape",
        ),
        ("team,opponent,score,team_score,opponent_score\nOak,a,1 - 3,1,3\n", "a>Oak", None),
        ('[{"player": "a", "opponent": "b", "p": [[11, 5], [3, 11], [11, 9]]}]', "a>b", '"p"'),
        ("clip1,clip2,clip1 wins\na,b,True\nc,d,False\n", "a>b d>c", "shape"),
        ("who,1st,2nd,3rd\nu,$7,$5,$6\nv,$7,$6,$5\n", "$7>$5:2 $7>$6:2 $5>$6 $6>$5", None),
        ("team,model,p,q\na,m,2.5,3\nb,m,1.5,2\n", "a>b:2", '"model" repeats'),
        ("model,p,q,zz\na,1.5,20,21.5\nb,4,1,5\nc,9,0,9\n", "b>a c>a c>b a>b a>c b>c", "is the sum"),
        ("model,lfd,p,q\na,1,9.5,8.5\nb,2,7.5,6.5\nc,3,5.5,4.5\n", "a>b:2 a>c:2 b>c:2", "counts the rows"),
        (
            "home,away,winner\nOak Town,Pine City,Pine\nPine City,Yew Town,Yew\nOak Town,Yew Town,draw\n",
            {("Pine City", "Oak Town"): 1, ("Yew Town", "Pine City"): 1},
            "a part of the winner's name",
        ),
        ("team_a,team_b,winner\nA.1,B.1,B\nB.1,C.1,B\nC.1,A.1,C\n", "B.1>A.1 B.1>C.1 C.1>A.1", "a part"),
        ("team_a,team_b,winner\nA.1,B.1,B\nB.2,A.1,B\n", "B.1>A.1 A.1>B.2", "parts of names"),
        ("model_a,model_b,result\nx,y,0\ny,z,1\n", "y>x y>z", "--results 0=first,1=second"),
        ("away,home,score\na,b,3-1\n", "b>a", 'the 2 was given to "home"'),
        ("name_1,name_2,wins\na,b,7\nb,a ,4\na,c,3\nc,a,9\n", "a>b:7 b>a:4 a>c:3 c>a:9", '"wins" was taken'),
        ("7 1 2\n7 2 3\n7 3 1\n7 1 3\n8 2 1\n8 1 2\n", "1>2:2 2>3 3>1 1>3 2>1", "winner=2,loser=3"),
        ("a\na\na\nb,a\nb,a\nc,b\nb\n", "b>a:2 c>b", "ballots"),
        (
            "1:North End:Oak:Yew:2:0\n2:Park:Yew:Elm:1:3\n3:Old Mill:Elm:Oak:1:0\n",
            "Oak>Yew Elm>Yew Elm>Oak",
            "shape",
        ),
        (
            "match,team,runs,outs,result\n1,a,9,1,lose\n1,b,8,2,win\n2,a,1,7,win\n2,c,5,4,lose\n",
            "b>a a>c",
            "runs",
        ),
        ("task,seed,model,score\nd,1,a,.1\nd,2,a,.9\nd,1,b,.4\nd,2,b,.5\n", "a>b", "The mean score counts"),
        ("model,,p,q\na,1.5,8.5,7\nb,3.5,7,6\n", "a>b:2", '"column 2"'),
        ("voter,a,Date,Count\nu,1,2,3\nv,2,3,1\n", "a>Date:2 a>Count Count>a Date>Count Count>Date", None),
        ("source,target\na,b;c\nb,c\nd,a;b\n", "a>b a>c b>c d>a d>b", "each read as several names"),
        ("source,target\na,b|c\nb,c\n", "a>b|c b>c", "look like several names"),
        ("from,to\n1,2;3\n2,3\n", "1>2;3 2>3", "look like several names"),
        (
            "heim,gast,ort,x,y\na.1,b.1,a,0,1\nb.1,c.1,b,0,2\nc.1,a.1,c,1,0\n",
            "b.1>a.1 c.1>b.1 c.1>a.1",
            '"x", "y"',
        ),
        (
            "p1,p2,zz,x1,x2\na,b,a,1.5,2.5\nb,c,b,2.1,1.8\nc,a,c,1.2,4\na,c,a,3,1.3\n",
            "a>b b>c c>a a>c",
            "same side",
        ),
        ("norlag,sydlag,sydmal,normal\na,b,0,1\nb,c,0,2\nc,a,3,1\n", "a>b b>c a>c", '"normal", "sydmal"'),
        ("event,athlete,mark\nx,a,1:02.3\nx,b,1:05.0\ny,a,1:01.0\ny,b,1:04.0\n", "a>b:2", "Lower was taken"),
        ("name,p,q\na,59.3,1:01.2\nb,1:05.0,1:02.9\n", "a>b:2", 'Lower was taken as better in "p", "q"'),
        ("dataset,a,b\nu,1:02.3,1:01.2\nv,1:05.0,1:00.9\n", "b>a:2", "Shorter times"),
        (
            "race,driver,time\nx,a,1:32:02.3\nx,b,+5.0\nx,c,+7.2\ny,a,9.5\n",
            "b>c b>a c>a",
            '"+5.0" was read as it',
        ),
        ("voter,a,b,c\nu,1,3,3\nv,1,1,3\nw,1,2,2\n", "a>b:2 a>c:3 b>c", "every row has ties"),
        (",D,W\nD,D,3\nW,1,W\n", "D>W:3 W>D", None),
        (",A,B,C\na,,W,L\nb,L,,D\nc,W,D,\n", "a>b c>a", None),
        ("name,p,q,r\na,1,1,2\nb,2,3,1\nc,3,2,3\n", "a>b:2 b>a a>c:3 b>c:2 c>b", "places"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_a_relation_is_found_and_said(read, content, expected, mention):
    instance = read(content)
    assert named_arcs(instance) == (arcs(expected) if isinstance(expected, str) else expected)
    assert mention in " ".join(instance.reading.warnings) if mention else not instance.reading.warnings
    assert read(content, spec=instance.reading.spec) == instance


def test_sides_that_share_few_names_are_found_before_their_scores(read):
    games = [(f"t{i}", f"t{i + 17}", i % 3, 1) for i in range(20)]
    instance = read(delimited([[f"park {i}", *game, "cup"] for i, game in enumerate(games)], ";"))
    assert named_arcs(instance) == {(a, b) if x > y else (b, a): 1 for a, b, x, y in games if x != y}


@pytest.mark.parametrize("line", ["a::b c::d", "a@10:00:00 b@11:00", "1: [a:x]>[b:y]"])
def test_colons_in_names_times_and_ballots_part_no_cells(read, line):
    assert read(f"{line}\n" * 4).reading.separator != ":"


def test_a_wall_chart_has_two_lines_for_each_player(read):
    rule = "-" * 30 + "\n"
    players = [
        " Pair | Player Name |Total|Round|Round|\n Num | ID / Rtg | Pts | 1 | 2 |\n",
        " 1 | Oak |2.0 |W 2|X 3|\n NN | 101 / R: 1700 |N:2 |W |B |\n",
        " 2 | Pine |0.5 |L 1|H |\n NN | 102 / R: 1600 | |B | |\n",
        " 3 | Yew |1.0 |B |F 1|\n SS | 103 / R: 1500 | | |W |\n",
    ]
    instance = read(rule + rule.join(players) + rule)
    assert (named_arcs(instance), len(instance.vertices)) == (arcs("Oak>Pine Oak>Yew"), 3)
    assert '"NN", "Num", "SS" were skipped' in instance.reading.warnings[0]


def test_a_forfeit_sign_of_a_wall_chart_is_no_loss_in_a_cross_table(refusal):
    assert '"1F" cannot be read' in refusal("No,Name,1,2,3\n1,a,*,1F,0\n2,b,1F,*,½\n3,c,1,½,*\n").cause


def test_a_column_that_numbers_heats_does_not_vote(read):
    rows = [[f"m{i}", i // 2 + 1, 9.5 - i, 20.5 - i] for i in range(8)]
    instance = read(delimited([["model", "zz", "p", "q"], *rows], ","))
    assert named_arcs(instance) == {(u[0], v[0]): 2 for u, v in combinations(rows, 2)}
    assert '"zz" numbers groups of rows' in instance.reading.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "match,team,p,q,r\n1,a,120,9,tapt\n1,b,121,2,vant\n2,a,150,3,vant\n2,c,100,10,tapt\n",
        "ort,art,p,q\nOak Lane,shop,42.1,-121.4\nPine Road,shop,42.5,-122.6\nYew Way,hall,43.1,-120.2\n",
        "home,away,venue\nOak Town,Yew Town,Oak\nYew Town,Oak Town,Yew\n",
        "team1,team2,host\nOak,Yew,Oak\nElm,Oak,Oak\nElm,Yew,Elm\n",
        "id,text,p,q,topic\n71,so it,0,1,x\n52,is so,1,0,x\n93,it is,1,1,y\n14,nor is,0,0,y\n35,or it,0,0,x\n",
        "home,away,attendance\na,b,150\nb,a,210\n",
        "name_1,name_2,wins\na,b,7\nb,c,4\n",
    ],
)
def test_where_nothing_says_who_won_the_columns_are_listed_and_none_is_offered(refusal, content):
    advice = refusal(content).advice
    assert ("The columns, with a sample" in advice, "      reads " in advice) == (True, False)


def test_the_ranks_of_two_sides_are_not_their_choices(read):
    assert named_arcs(read("player1,player2,rank1,rank2\na,b,1,2\nb,c,2,1\n")) == arcs("a>b c>b")


def board(rng, extra):
    skill = sorted((rng.uniform(20, 80) for _ in range(30)), reverse=True)
    rows = [[f"m{i}", *(round(s + rng.gauss(0, 4), 2) for _ in range(3))] for i, s in enumerate(skill)]
    order = sorted(rows, key=lambda row: -sum(row[1:]))
    return rows, [["model", "p", "q", "r", "zz"], *([*row, extra(row, order.index(row) + 1)] for row in rows)]


def test_a_column_that_ranks_by_the_others_does_not_vote(read):
    rows, table = board(random.Random(0), lambda _, place: place)
    instance = read(delimited(table, ","))
    pairs = ((u, v, i) for u, v in permutations(rows, 2) for i in (1, 2, 3))
    assert named_arcs(instance) == Counter((u[0], v[0]) for u, v, i in pairs if u[i] > v[i])
    assert '"zz" ranks the rows' in instance.reading.warnings[0]


def test_a_column_that_runs_against_the_others_is_said(read):
    _, table = board(random.Random(0), lambda row, _: round(200 - row[1] - row[2] / 3, 2))
    assert 'better in "zz". If lower is' in read(delimited(table, ",")).reading.warnings[0]


def test_a_long_table_whose_two_keys_are_both_words_is_a_question(refusal):
    rows = [[a, b, i + j / 4] for i, a in enumerate(NAMES) for j, b in enumerate(["north", "south", "west"])]
    advice = refusal(delimited([["p", "q", "r"], *rows], ",")).advice
    assert ("voter=p,name=q" in advice, "voter=q,name=p" in advice) == (True, True)


def test_runs_on_data_sets_vote_on_the_columns(read):
    rows = [[f"set {i // 2}", *(0.5 + (i * 7 + j * 3) % 11 / 25 for j in range(4))] for i in range(8)]
    pairs = ((row, pair) for row in rows for pair in permutations(range(4), 2))
    expected = Counter((NAMES[u], NAMES[v]) for row, (u, v) in pairs if row[u + 1] > row[v + 1])
    assert named_arcs(read(delimited([["db", *NAMES[:4]], *rows], ","))) == expected


def test_many_ties_and_missing_firsts_are_ratings(read):
    rows = [[f"v{i}", *((i * j + i) % 6 if i % 3 else 5 * (j == 1) for j in range(7))] for i in range(12)]
    instance = read(delimited([["voter", *"abcdefg"], *rows], ","))
    pairs = ((row, u, v) for row in rows for u, v in combinations(range(1, 8), 2) if row[u] != row[v])
    assert (instance.reading.spec["better"], instance.total_weight) == ("high", len(list(pairs)))


@pytest.mark.parametrize(
    "content",
    ["home,away,score\nOak,Pine,\n", "model,p,q\nOak,1.5,2\nPine,1.5,2\n", "winner,loser,weight\na,b,0\n"],
)
def test_a_reading_that_uses_no_row_is_not_optimal_in_silence(cli, file, content):
    assert "nothing-compared" in cli("solve", file(content), "--json").json["input"]["warning_codes"]


def test_a_count_inside_a_ranking_is_not_a_name_in_silence(read):
    found = read("voter,ranking\nu,Fig>Lime>Plum x4\nv,Plum>Lime>Fig x3\n")
    assert "x4" in " ".join(found.reading.warnings)
