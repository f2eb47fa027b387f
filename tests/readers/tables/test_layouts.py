"""Made-up tables of each kind that people have. Arcs are written as "Oak>Pine:2"."""

from fractions import Fraction

import pytest

from support import named_arcs


def arcs(text):
    items = (item.partition(":") for item in text.split())
    return {tuple(pair.split(">")): Fraction(weight or 1) for pair, _, weight in items}


CLEAN = [
    # Sites' exports
    ("Date,Visitor,G,Home,G,\n2051-01-01,Oak,1,Pine,3,OT\n2051-01-02,Yew,,Oak,,\n", "Pine>Oak"),
    ("Wk,Date,Winner,Pts,,Loser,Pts\n1,x,Oak,30,@,Pine,3\n,Playoffs,,,,,\n2,y,Yew,,,Oak,\n", "Oak>Pine"),
    ("home,away,home_margin\nOak,Pine,-7\nOak,Yew,3\n", "Pine>Oak Oak>Yew"),
    ("home,away,home_win\nOak,Pine,True\nOak,Yew,False\n", "Oak>Pine Yew>Oak"),
    ("team_h,team_a,team_h_score,team_a_score\n1,2,0,2\n2,3,1,0\n", "2>1 2>3"),
    ("team1,team2,toss_winner,result,winner\nOak,Pine,Oak,normal,Pine\nOak,Yew,Oak,no result,\n", "Pine>Oak"),
    ("blueTeam,bResult,rResult,redTeam\nOak,1,0,Pine\nOak,0,1,Yew\n", "Oak>Pine Yew>Oak"),
    ("home,away,hg,ag,winner,loser\nOak,Pine,1,1,Draw,Draw\nOak,Yew,2,0,Oak,Yew\n", "Oak>Yew"),
    ("model_0,model_1,winner\nOak,Pine,0\nOak,Yew,1\n", "Oak>Pine Yew>Oak"),
    ("generator_1,generator_2,preference\nOak,Pine,2.0\nOak,Yew,1.5\n", "Pine>Oak"),
    ("source,target,result\nOak,Pine,L\nOak,Yew,W\n", "Pine>Oak Oak>Yew"),
    ("# FromNodeId\tToNodeId\n1\t2\n2 3\n", "1>2 2>3"),
    ("#tag #other\nuser #tag\n# a note\n", "#tag>#other user>#tag"),
    ("left,right,choice\nOak,Pine,L\nYew,Pine,R\n", "Oak>Pine Pine>Yew"),
    ("team1,team2,FTR\nPine,Oak,A\n", "Oak>Pine"),
    ("home,away,score\nOak,Pine,19:25\nPine,Yew,31:30\n", "Pine>Oak Pine>Yew"),
    ("winner,loser,score\nOak,Pine,2-1\nPine,Yew,1-1\n", "Oak>Pine"),
    ("winner,loser,method\nOak,Pine,KO\nPine,Yew,Draw\n", "Oak>Pine"),
    ("from,to,win\nOak,Pine,True\nPine,Yew,False\n", "Oak>Pine Yew>Pine"),
    ("team1,team2,winner,score\nOak,Pine,Oak,2-1\nPine,Yew,Yew,3-0\n", "Oak>Pine Yew>Pine"),
    ("player1,player2,score\nOak,Pine,6-4 3-6 2-6\n", "Pine>Oak"),
    ("player1,player2,wins,losses\nOak,Pine,3,1\n", "Oak>Pine:3 Pine>Oak"),
    ("| home | away | score |\n|---|---|---|\n| Oak | Pine | 0-1 |\n", "Pine>Oak"),
    # Logs and doubles
    ("date,player,opponent,result\n1/1/51,Oak,Pine,W\n2/1/51,Pine,Oak,L\n", "Oak>Pine:2"),
    ("game_id,team,points\n1,Oak,9\n1,Pine,7\n2,Oak,1\n2,Pine,7\n", "Oak>Pine Pine>Oak"),
    (
        "match_id,player1,player2,winner\n1,Oak,Pine,Oak\n1,Oak,Pine,Oak\n1,Oak,Pine,Pine\n",
        "Oak>Pine:2 Pine>Oak",
    ),
    ("team1_player1,team1_player2,team2_player1,team2_player2,winner\nA,B,C,D,2\n", "C>A C>B D>A D>B"),
    (
        "w_player1,w_p1_country,w_player2,w_p2_country,l_player1,l_p1_country,l_player2,l_p2_country\na,x,b,x,c,x,d,x\n",
        "a>c a>d b>c b>d",
    ),
    ("red_1,red_2,yellow_1,yellow_2,red_score,yellow_score\na,b,c,d,7,10\n", "c>a c>b d>a d>b"),
    ("team1,team2,prob1,prob1_outcome,prob2,prob2_outcome\na,b,.7,0,.3,1\n", "b>a"),
    ("home,away,score\na,b,1/3\n", "b>a"),
    # Chess
    ("round,judge,song,points\n1,j,a,2\n1,j,b,1\n2,j,c,5\n2,j,d,3\n", "a>b c>d"),
    (
        "Bo.,Name,Pts.,Result,Pts.,Name\n1,Oak,2,- - +,1,Pine\n2,Yew,0,1 - 0,3,Elm\n3,Ash,0,,0,Fir\n",
        "Pine>Oak Yew>Elm",
    ),
    ("Rk,SNo,Name,1.Rd\n1,2,Oak,3w2\n2,3,Yew,-0\n3,1,Pine,1b0\n", "Oak>Pine"),
    # Scores
    ("season,round,driver,position\n1,1,a,1\n1,1,b,2\n2,1,a,DNF\n2,1,b,T1\n", "a>b b>a"),
    ("judge,skater,score\nj,a,5.5\nj,b,\nj,c,5.1\nk,a,1\nk,c,1\n", "a>c"),
    ("player1,score1,player2,score2,player3,score3\na,5,b,9,c,7\na,2,b,1,,\n", "b>c b>a c>a a>b"),
    ("race,runner,category,place\nr,a,M,1\nr,b,F,2\ns,b,F,1\ns,a,M,2\n", "a>b b>a"),
    ("year,race,driver,position\n1,r,a,1\n1,r,b,2\n2,r,c,1\n2,r,d,2\n", "a>b c>d"),
    ("game,team,score\n1,a,3\n1,b,1\n2,c,2\n2,d,0\n", "a>b c>d"),
    ("model,rank_a,rank_b\na,1,1\nb,2,2\n", "a>b:2"),
    # Ballots
    ("voter,David,Frank,Ward,Oak\nMax,1,2,,\nMin,,,1,2\n", "David>Frank Ward>Oak"),
    ("voter,a,b\nv,２,1e0\n", "b>a"),
    ("voter,1,2,3\n1,2,1,3\n2,1,2,3\n3,3,2,1\n", "1>2 2>1:2 1>3:2 3>1 2>3:2 3>2"),
    ("Precinct,Rank 1,Rank 2\nP1,a|b,c\n", "a>c b>c"),
    ("Timestamp,Trees [1st choice],Trees [2nd choice]\n1/2/51 10:00,b,a\n", "b>a"),
    ("RespondentID,Rank them,,Age\n,Oak,Pine,Response\n11,2,1,40\n", "Pine>Oak"),
    ('{"voter": 1, "ranking": ["b", ["a", "c"]]}\n{"voter": 2, "ranking": ["a", "c"]}\n', "b>a b>c a>c"),
    # JSON
    ('{"home": {"0": "a"}, "away": {"0": "b"}, "score": {"0": "0-1"}}', "b>a"),
    ('[{"teams": {"home": {"name": "a"}, "away": {"name": "b"}}, "goals": {"home": 0, "away": 1}}]', "b>a"),
    (
        '[{"round": 1, "games": [{"winner": "a", "loser": "b"}]}, {"games": [{"winner": "b", "loser": "c"}]}]',
        "a>b b>c",
    ),
    ('{"teams": [{"name": "a"}], "games": [{"winner": "a", "loser": "b"}]}', "a>b"),
]
DROPPING = [
    ("R_fighter,B_fighter,Winner\nOak,Pine,Blue\nOak,Yew,No Contest\n", "Pine>Oak", ['"No Contest"']),
    ("Bout,Outcome\nOak vs. Pine,L/W\nOak vs. Yew,NC/NC\n", "Pine>Oak", ['"NC/NC"']),
    ("winner,loser\nOak,Pine\n#Pine,Oak\nPine,BYE\n", "Oak>Pine", ['"#Pine"', '"BYE"']),
    ("home,away,score\nOak,Pine,2-1\nPine,Yew,15:00\nYew,Oak,19:45\n", "Oak>Pine", ['"15:00"']),
    ("winner,loser,result\nOak,Pine,win\nPine,Yew,NC\n", "Oak>Pine", ['"NC"']),
    ("Winner,Pts,,Loser,Pts\n(1) Oak,2,@,Pine,1\n(3) Yew,4,@,Oak,2\n", "Oak>Pine Yew>Oak", ['"(1) Oak"']),
    ("home,away,hg,ag\nBye,Oak,3,2\nBye,Yew,0,1\nTBD,TBD,,\n", "Bye>Oak Yew>Bye", ['"TBD"']),
    (
        "date,team,opponent,result\n1/1/51,Oak,vs Pine,W\n1/1/51,Pine,at Oak,L\n",
        "Oak>Pine",
        ['"at Oak"', "once for each side"],
    ),
    ("date,team1,team2,result\n1/1/51,Oak,Pine,W\n1/1/51,Pine,Oak,L\n", "Oak>Pine", ["once for each side"]),
    (
        "date,team,opp,result\n1/1/51,Oak,Pine,W 3-1\n1/1/51,Pine,Oak,L 1-3\n2/1/51,Oak,Elm,L 0-2\n",
        "Oak>Pine Elm>Oak",
        ["once for each side"],
    ),
    ("team_id,pts,opp_id,opp_pts\nOak,99,Pine,90\nPine,90,Oak,99\n", "Oak>Pine", ["once for each side"]),
    ("White,Result,Black\na,1-0,b\nc,1,pairing allocated bye\n", "a>b", ['"pairing allocated bye"']),
    (
        "model,a,b,c,score\nx,1.5,2,2.5,2.0\ny,4,1,4,3.0\nz,9,0,3,4.0\n",
        "y>x:2 x>y z>x:2 x>z z>y y>z:2",
        ['"score"'],
    ),
    ("name,win_rate,avg_length,link\nx,50,9,u\ny,40,99,v\n", "x>y", ['"avg_length"']),
    ("dataset,model,score\nd,a,.9\nd,b,.8\nAverage,a,.9\nAverage,b,.8\n", "a>b", ['"Average"']),
    (
        "model,en,de,no,ctx\na,70,70,20,1\nb,60,60,30,9\nOverall,65,65,25,5\n",
        "a>b:2 b>a",
        ['"ctx"', '"Overall"'],
    ),
    ("model,Size （B）,a,b\nx,9,.1,.1\ny,1,.2,.2\n", "y>x:2", ['"Size （B）"']),
    ("freq,1st,2nd,3rd\n5,a,b,Not ranked\n", "a>b:5", ['"Not ranked"']),
    ("voter,district,a,b,c,country\n1,2,1,2,3,UK\n2,2,1,2,3,FR\n", "a>b:2 a>c:2 b>c:2", ['"district"']),
    ("1ST CHOICE MAYOR,2ND CHOICE MAYOR\na,b\nundervote,a\n", "a>b", ['"undervote"']),
    ("a,b,c\nRanked #2,Ranked #1,No Rank\nRanked #1,No Rank,Ranked #2\n", "b>a a>c", ['"No Rank"']),
    ("ballot_id,rank,choice\n1,1,a\n1,2,$UNDERVOTE\n1,3,b\n2,1,a\n2,2,b\n", "a>b:2", ['"$UNDERVOTE"']),
]
DOUBTFUL = [
    ("1;15:00;Oak;Elm;0;2\n2;15:00;Elm;Yew;0;1\n2;16:00;Yew;Oak;1;1\n", "Elm>Oak Yew>Elm", "shape"),
    ("1 2 1700000000 3\n2 3 1700000050 1\n", "1>2:3 2>3", "shape"),
    ('{"a": {"x": 1.5, "y": 3}, "b": {"x": 0.5, "y": 2}}', "a>b:2", "shape"),
    ("from,to,points\na,a,0\na,b,12\na,c,8\nb,c,12\nb,a,8\n", "b>c c>a", "points-given"),
    (
        "race,driver,place\nNorth,a,1\nNorth,b,2\nNORTH,c,3\nNORTH,a,4\n,Total,10\n",
        "a>b c>a",
        "similar-voters",
    ),
    ("Estimators:,a,b\nd,.9,.8\ne,.7,.6\n", "a>b:2", "direction"),
    (
        "event,part,skater,rank\n" + "e,x,a,1\ne,x,b,2\ne,y,b,1\ne,y,a,2\nf,x,a,1\nf,x,b,2\n",
        "a>b:2 b>a",
        "voter-column",
    ),
    ("race,horse,result\nr,a,1\nr,b,2\ns,a,1\ns,b,2\n", "a>b:2", "direction"),
    ("instance,solver,gap\nr,a,.5\nr,b,.2\ns,a,.7\ns,b,.2\n", "a>b:2", "direction"),
    ("driver,North,South\na,1,1\nb,5,7\n", "b>a:2", "direction"),
    ("dataset,n,a,b\nd,150,0.9,0.8\ne,178,0.8,0.7\n", "a>b:2", "left-out"),
    ("team1,team2,loser\nOak,Pine,Pine\n", "Oak>Pine", "result-column"),
    ("left,right,choice\nOak,Pine,-1\n", "Pine>Oak", "result-codes"),
    ("winner,second,third,loser\na,b,c,d\n", "a>d", "third-player"),
    ("Source,Target,Type\nOak,Pine,Undirected\n", "Oak>Pine", "undirected"),
    ("team1,team2,score\na/b,c/d,2-1\na/c,b/d,2-1\n", "a/b>c/d a/c>b/d", "doubles"),
    ("gold,silver,bronze\na,b,c\nb,c,a\n", "a>b b>a a>c c>a b>c:2", "shape"),
    ("voter,1st choice,2nd choice,last\n1,a,b,c\n2,c,a,b\n", "a>b c>a", "unused-column"),
    ("Name,Oak,Pine,Yew\nAl,1,2,3\nJo,1,3,2\n", "Oak>Pine:2 Oak>Yew:2 Pine>Yew Yew>Pine", "settled-tie"),
    ("home,away,result\nOak,Pine,-7\nOak,Yew,3\n", "Pine>Oak Oak>Yew", "margin"),
    ("away,score,home\nOak,2-1,Pine\n", "Pine>Oak", "score-order"),
    ("from,to,outcome\nOak,Pine,fled\n", "Oak>Pine", "unused-column"),
    ("source,target,score\nOak,Pine,3\n", "Oak>Pine", "unused-column"),
    ("home,away,x1,y9\nOak,Pine,0,1\n", "Pine>Oak", "result-column"),
    ("match_id,winner,loser\n1,Oak,Pine\n1,Oak,Pine\n", "Oak>Pine:2", "repeated-id"),
    ("team,opponent,result\nOak,Pine,W\nPine,Oak,L\n", "Oak>Pine", "mirrored"),
    ("model,acc,latency (ms)\nx,.9,5\ny,.8,9\n", "x>y:2", "direction"),
    ("model,acc,f1,acc_std\nx,.9,.5,0\ny,.8,.4,1\n", "x>y:2", "left-out"),
    ("race,runner,time\nr,a,1:59.5\nr,b,2:00\ns,a,61\ns,b,62\n", "a>b:2", "direction"),
    ("race,driver,position\nr,a,1\nr,b,2\nr,a,3\n", "a>b", "repeated-entry"),
    ("dataset,Oak,Pine\nd,.9,.8\ne,.7,.6\nMean,.8,.7\n", "Oak>Pine:2", "direction"),
    ("3,a,b,c\n3,b,a,c\n", "a>b:3 b>a:3 a>c:6 b>c:6", "first-column"),
    ("1 Q0 a 1 2 r\n1 Q0 b 2 1 r\n2 Q0 c 1 2 r\n2 Q0 a 2 1 r\n", "a>b c>a", "several-topics"),
]


@pytest.mark.parametrize(
    ("content", "expected", "code"),
    [*((*case, None) for case in CLEAN), *DOUBTFUL],
    ids=lambda value: ascii(value)[:40],
)
def test_a_table_is_read_and_only_a_guess_gets_a_warning(read, content, expected, code):
    instance = read(content)
    assert named_arcs(instance) == arcs(expected)
    assert code in instance.reading.warning_codes if code else not instance.reading.warnings
    assert read(content, **instance.reading.explicit) == read(content, spec=instance.reading.spec) == instance


@pytest.mark.parametrize(("content", "expected", "things"), DROPPING, ids=lambda value: ascii(value)[:40])
def test_what_a_guess_drops_or_merges_is_named_until_the_spec_is_given(read, content, expected, things):
    instance = read(content)
    assert named_arcs(instance) == arcs(expected)
    assert all(thing in warning for thing, warning in zip(things, instance.reading.warnings, strict=True))
    again = read(content, spec=instance.reading.spec)
    assert (again, again.reading.warnings) == (instance, [])


def test_forfeits_byes_and_rounds_to_come_are_counted(read):
    reading = read("No.,Name,1.Rd,2.Rd\n1,Oak,2w+,3b\n2,Pine,1b-,-1\n3,Yew,-0,1w\n").reading
    assert reading.notes == ["1 game won by forfeit, and counted"]
    assert reading.skipped == {"paired but not played": 2, "without an opponent": 2}


def test_a_score_table_lists_every_voter_and_every_column_left_out(read):
    tasks = [f"task {chr(97 + i)}" for i in range(20)]
    rows = [
        ["rank", "model", "org", *tasks, "params"],
        *([str(i), f"m{i}", "x", *[f"{i}.5"] * 19, "1", "7"] for i in (1, 2)),
    ]
    columns = read("\n".join(map(",".join, rows))).reading.columns
    assert (columns["voters"], columns["left out"]) == (", ".join(tasks), "rank, org, params")


def test_the_reading_says_what_each_code_meant_and_gives_a_row_in_words(cli, file):
    shown = cli("inspect", file("home,away,ftr\nOak,Pine,D\nOak,Yew,A\nYew,Pine,H\n")).out
    assert "ftr: A=second, D=draw, H=first" in shown
    assert "line 3: Yew beat Oak" in shown


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("rank1,rank2\na,b\na,a\n", 3, '"a" twice'),
        ("race,driver,position\nr,a,1\nr,b,2\ns,b,1\n,a,2\n", 5, "no voter"),
        ("dataset,model,score\nd,a,1\nd,b,oops\ne,a,1\ne,b,2\n", 3, "not a number"),
        ('rank1,rank2\na,"b\nb,a\nc",\n', 4, "several lines"),
        ("winner,loser\na,b\nb,#REF!\n", 3, "spreadsheet's error"),
        ("No,Name,1.Rd,2.Rd\n1,Oak,2w1,9b1\n2,Pine,1b0,7w0\n", 2, "only 2 players"),
        ("winner1,winner2,loser1,loser2\na,b,b,c\n", 2, "both sides"),
    ],
)
def test_a_fault_is_refused_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert (error.line, cause in error.cause) == (line, True)


@pytest.mark.parametrize("title", ["Position", "Place"])
def test_finishing_places_are_not_left_out_in_silence(read, title):
    content = f"Bib,{title},Name,Laps,Distance\n7,1,Oak,4,10\n9,2,Pine,4,10\n8,3,Yew,4,10\n"
    assert any(f"--use {title} --better low" in text for text in read(content).reading.warnings)
    assert named_arcs(read(content, use=title, better="low")) == {
        ("Oak", "Pine"): 1,
        ("Oak", "Yew"): 1,
        ("Pine", "Yew"): 1,
    }
