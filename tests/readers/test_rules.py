"""The rules of detection, as seeded properties over made-up tables of every layout that has known headers."""

import csv
import itertools
import json
import random
import shlex
import subprocess
import sys
import threading
from collections import Counter

import pytest

import certsolve
from certsolve.readers.raw import table
from layouts import delimited
from support import environment, named_arcs

NAMES = ["Oak", "Pine", "Yew", "Elm", "Ash", "Fir"]


def pairs_in(order):
    return itertools.combinations(order, 2)


def by_games(header, row):
    def make(rng, size):
        games = [(*rng.sample(NAMES, 2), rng.randint(1, 5), rng.random() < 0.5) for _ in range(size)]
        rows = [row(u, v, by, turned) for u, v, by, turned in games]
        return header, rows, Counter(game[:2] for game in games)

    return make


def by_orders(header, rows_of):
    def make(rng, size):
        orders = [rng.sample(NAMES[:4], 4) for _ in range(size)]
        rows = [row for i, order in enumerate(orders) for row in rows_of(f"v{i}", order)]
        return header, rows, Counter(pair for order in orders for pair in pairs_in(order))

    return make


def team_log(rng, size):
    _, games, arcs = by_games([], lambda u, v, by, _: [u, v, by])(rng, size)
    days = [f"{2000 + i // 12}-{i % 12 + 1:02}-01" for i in range(size)]
    rows = [
        row
        for day, (u, v, by) in zip(days, games, strict=True)
        for row in ([day, u, v, by, 0], [day, v, u, 0, by])
    ]
    return ["date", "team", "opponent", "gf", "ga"], rows, arcs


def swiss(rng, _):
    rows, arcs = [[i + 1, name] for i, name in enumerate(NAMES)], Counter()
    for _ in range(3):
        order = rng.sample(range(6), 6)
        for u, v in zip(order[:3], order[3:], strict=True):
            rows[u].append(f"{v + 1}w1")
            rows[v].append(f"{u + 1}b0")
            arcs[NAMES[u], NAMES[v]] += 1
    return ["No.", "Name", "1.Rd", "2.Rd", "3.Rd"], rows, arcs


def leaderboard(rng, size):
    models = [f"m-{i}" for i in range(min(size, 40))]
    orders = [rng.sample(models, len(models)) for _ in range(3)]
    rows = [[model, *(90.5 - order.index(model) for order in orders), rng.randint(1, 70)] for model in models]
    return (
        ["model", "reading", "sums", "logic", "params"],
        rows,
        Counter(p for o in orders for p in pairs_in(o)),
    )


LAYOUTS = {
    "arcs": by_games(["winner", "loser"], lambda u, v, *_: [u, v]),
    "winner's scores": by_games(
        ["winner", "loser", "winner_score", "loser_score"], lambda u, v, by, _: [u, v, by, 0]
    ),
    "scores": by_games(
        ["home", "away", "home_goals", "away_goals"],
        lambda u, v, by, t: [v, u, 0, by] if t else [u, v, by, 0],
    ),
    "codes": by_games(
        ["model_a", "model_b", "winner"], lambda u, v, _, t: [v, u, "model_b"] if t else [u, v, "model_a"]
    ),
    "from and to": by_games(["from", "to", "winner"], lambda u, v, _, t: [v, u, u] if t else [u, v, u]),
    "counts": by_games(
        ["player1", "player2", "wins1", "wins2"], lambda u, v, _, t: [v, u, 0, 1] if t else [u, v, 1, 0]
    ),
    "team log": team_log,
    "choices": by_orders(["rank1", "rank2", "rank3", "rank4"], lambda _, order: [order]),
    "ranks": by_orders(
        ["voter", *NAMES[:4]], lambda v, order: [[v, *(order.index(n) + 1 for n in NAMES[:4])]]
    ),
    "lists": by_orders(["voter", "ranking"], lambda v, order: [[v, " > ".join(order)]]),
    "long ranks": by_orders(
        ["race", "driver", "position"], lambda v, o: [[v, n, i] for i, n in enumerate(o, 1)]
    ),
    "long scores": by_orders(
        ["dataset", "model", "accuracy"], lambda v, o: [[v, n, 0.9 - i / 8] for i, n in enumerate(o)]
    ),
    "slots": by_orders(
        [f"system{i}{what}" for what in ("Id", "rank") for i in range(1, 5)],
        lambda _, o: [[*o[::-1], 4, 3, 2, 1]],
    ),
    "leaderboard": leaderboard,
    "rounds": swiss,
}
DROPPED = {"team log": ["mirrored"], "leaderboard": ["left-out"]}
IRRELEVANT = {
    "date": lambda rng, i: f"2051-01-{rng.randint(1, 28):02}",
    "id": lambda rng, i: i + 1,
    "attendance": lambda rng, i: rng.randint(900, 60_000),
    "rating": lambda rng, i: rng.randint(1200, 2400),
    "notes": lambda rng, i: rng.choice(["", "rain", "late start"]),
}
every_table = pytest.mark.parametrize(("layout", "size"), list(itertools.product(LAYOUTS, (5, 30, 700))))


def made(layout, size):
    rng = random.Random(f"{layout}{size}")
    return rng, *LAYOUTS[layout](rng, size)


@every_table
def test_the_order_of_rows_and_columns_changes_nothing_and_only_what_is_dropped_is_warned_of(
    read, layout, size
):
    rng, header, rows, arcs = made(layout, size)
    for _ in range(4):
        instance = read(delimited([header, *rows], ","))
        assert (named_arcs(instance), instance.reading.warning_codes) == (arcs, DROPPED.get(layout, []))
        order = rng.sample(range(len(header)), len(header))
        header, rows = (
            [header[i] for i in order],
            [[row[i] for i in order] for row in rng.sample(rows, len(rows))],
        )


@every_table
def test_the_explicit_options_give_the_same_reading(read, layout, size):
    _, header, rows, arcs = made(layout, size)
    records = json.dumps([dict(zip(header, row, strict=True)) for row in rows])
    for content in (delimited([["A title"], header, *rows], ";"), records):
        first = read(content)
        again = read(content, **first.reading.explicit)
        assert (named_arcs(first), again, again.reading.explicit) == (arcs, first, first.reading.explicit)


@every_table
@pytest.mark.parametrize("extra", IRRELEVANT)
def test_an_irrelevant_column_changes_nothing_or_is_named(read, layout, size, extra):
    rng, header, rows, arcs = made(layout, size)
    if extra not in header:
        at = rng.randint(0, len(header))
        header = [*header[:at], extra, *header[at:]]
        rows = [[*row[:at], IRRELEVANT[extra](rng, i), *row[at:]] for i, row in enumerate(rows)]
    instance = read(delimited([header, *rows], ","))
    assert named_arcs(instance) == arcs or any(extra in warning for warning in instance.reading.warnings)


@pytest.mark.parametrize(
    ("header", "usual", "odd", "arcs"),
    [
        ("winner,loser,winner_pts,loser_pts", "a,b,5,5", "b,a,1,9", {("a", "b"): 400, ("b", "a"): 1}),
        ("home,away,result", "oak,yew,0", "oak,yew,-1", {("yew", "oak"): 1}),
        ("winner;loser;weight", "a;b;1,250", "b;a;0,5", {("a", "b"): 500, ("b", "a"): 0.5}),
        ("player1,player2,winner", "1,2,2", "2,3,3", {("2", "1"): 400, ("3", "2"): 1}),
        ("rank1,rank2", "a,b", "b,b\nundervote,a", {("a", "b"): 400}),
        ("voter,a,b,c", "v,1,2,", "w,,2,1", {("a", "b"): 400, ("c", "b"): 1}),
        ("", "a,b", "b,a,7", {("a", "b"): 400, ("b", "a"): 7}),
    ],
)
def test_one_odd_row_counts_the_same_first_or_last(read, header, usual, odd, arcs):
    rows = [usual] * (table.HEAD_ROWS + 100)
    first, last = (read("\n".join([header, *order])) for order in ([odd, *rows], [*rows, odd]))
    assert (named_arcs(first), named_arcs(last), first.reading.explicit) == (
        arcs,
        arcs,
        last.reading.explicit,
    )


@pytest.mark.parametrize(
    "content",
    [
        "judge,Oak,Pine\nj1,4.5,9\nj2,3,8\n",
        "home,away,home_goals,away_goals,home_runs,away_runs\nOak,Pine,1,0,0,1\n",
        "1 2 3 4\n2 3 1 4\n4 1 2 3\n",
        "Mayor Choice 1,Mayor Choice 2,Clerk Choice 1,Clerk Choice 2\nOak,Pine,Yew,Elm\n",
        "dataset,model,f1,auc\nd1,Oak,.9,.1\nd1,Pine,.8,.2\nd2,Oak,.7,.3\nd2,Pine,.6,.4\n",
    ],
)
def test_a_tie_is_an_error_whose_options_work_as_pasted(cli, file, content):
    refused = cli("inspect", file(content))
    offers = [line for line in refused.err.splitlines() if line.startswith("  --")]
    found = [cli("inspect", file(content), "--json", *shlex.split(offer)).json for offer in offers]
    assert (refused.code, len(offers), [each["warnings"] for each in found]) == (2, 2, [[], []])
    assert found[0]["records"] != found[1]["records"]
    assert all(each["example"] in refused.err for each in found)


@pytest.mark.parametrize(
    "content",
    [
        "p,q,r\na,b,5\nb,c,3\nc,a,1\n",
        "Ada,Ben,2-1\nBen,Cleo,0-3\n",
        "A,B,C\nC,B,A\n",
        "Oak,Pine,Yew\n1,2,3\n2,1,3\n3,1,2\n1,3,2\n",
        "tree,height,girth\nOak,30.5,9\nYew,15,12.5\n",
        "0 1 2 3\n4 0 5 6\n7 8 0 9\n1 2 3 0\n",
    ],
)
def test_shape_alone_warns_until_the_explicit_options_confirm_it(read, content):
    guessed = read(content)
    confirmed = read(content, **guessed.reading.explicit)
    assert {"shape", "settled-tie"} & set(guessed.reading.warning_codes)
    assert (confirmed, confirmed.reading.warnings) == (guessed, [])


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("a b 1999\nb c 2004\n", "odd-weights"),
        ("a b 1700000000\nb c 1700000001\n", "odd-weights"),
        ("a b 20510131\nb c 20510201\n", "odd-weights"),
        ("# home away\n% a note\na b\nb c\n", "comment"),
        ("% sym unweighted\n1 2\n2 3\n", "comment"),
        ("4 3\n1 2 5\n2 3 5\n3 4 5\n", "first-line"),
        ("Oak United\nPine Villa\nYew City\n", "no-chain"),
        ("1 2 3\n2 1 3\n3 2 1\n1 3 2\n", "rankings"),
    ],
)
def test_what_speaks_against_a_plain_arc_list_is_said(read, content, code):
    assert code in read(content).reading.warning_codes


@pytest.mark.parametrize(
    "content",
    [
        "from,to\n2051-01-01,2051-02-01\n2051-02-01,2051-03-01\n",
        "team,W,L\nOak,3,1\nPine,1,3\n",
        "club,played,won,lost\nOak,4,3,1\nPine,4,1,3\n",
        "player1,player2,player3,winner\nOak,Pine,Yew,Oak\n",
    ],
)
def test_nonsense_is_refused_with_the_columns_and_a_sample(refusal, content):
    header, row = (line.split(",") for line in content.splitlines()[:2])
    assert f'1 "{header[0]}": {row[0]}' in refusal(content).advice


@pytest.mark.parametrize(
    ("content", "offer", "example"),
    [
        (
            "baum,ort,p,q\nOak,N,9.2,4\nPine,N,7.5,6\nYew,S,1.5,2\n",
            "--columns name=baum",
            "p has Oak, then Pine",
        ),
        (
            "model,kind,p,q\n" + "".join(f"m{i},a,{i}.5,{i % 3}\n" for i in range(6)) + "m0,b,9.5,7\n",
            "--columns name=model+kind",
            "p has m0 b, then m5 a",
        ),
    ],
)
def test_what_a_refusal_offers_has_read_every_row(cli, file, content, offer, example):
    offered = cli("inspect", file(content)).err.partition("Likely options:\n")[2].splitlines()
    assert (offered[0].strip(), example in offered[1]) == (offer, True)
    assert cli("inspect", file(content), *shlex.split(offer)).code == 0


@pytest.mark.parametrize(
    "content",
    [
        "när,hemma,borta,k,m,z\nx,Oak,Pine,2,0,7\ny,Pine,Yew,1,3,8\nz,Yew,Oak,1,0,9\n",
        "hemma,borta,vann\nOak,Pine,ja\nPine,Yew,nej\nYew,Oak,ja\n",
        "baum,ort,p,q\nOak,N,9.5,4\nPine,N,7.5,6\nYew,S,1.5,1\nElm,S,8.5,oops\n",
        "baum,ort,p,q\nOak,N,9.5,4\nPine,N,7.5,6\nYew,S,1.5,1\n2051-01-01,S,2.5,3\n",
    ],
)
def test_where_we_cannot_tell_we_list_the_columns_and_ask(cli, file, content):
    ran = cli("inspect", file(content))
    assert (ran.code, "Which say who beat whom?" in ran.err, "The columns" in ran.err) == (2, True, True)
    assert not [line for line in ran.err.splitlines() if line.strip().startswith("--")]


def test_a_ballot_is_read_whole(read):
    size = 2_050
    header, names = [f"choice {i + 1}" for i in range(size)], ["a", *[""] * (size - 2), "z"]
    assert named_arcs(read(delimited([header, names], ","))) == {("a", "z"): 1}


def test_reading_leaves_the_csv_modules_limit_alone(file):
    path, seen, done = file("winner,loser,note\n" + f"a,b,{'x' * 200_000}\n" * 20), set(), threading.Event()

    def watch():
        while not done.is_set():
            seen.add(csv.field_size_limit())

    before, watcher = csv.field_size_limit(), threading.Thread(target=watch)
    watcher.start()
    try:
        assert certsolve.read(path).total_weight == 20
    finally:
        done.set()
        watcher.join()
    assert seen | {csv.field_size_limit()} == {before}


def test_a_table_loads_no_module_of_another_format(file):
    code = "import sys, certsolve; certsolve.read(sys.argv[1]); print(*sys.modules)"
    ran = subprocess.run(
        [sys.executable, "-c", code, file("winner,loser\na,b\n")],
        capture_output=True,
        text=True,
        env=environment(),
    )
    assert [name for name in ran.stdout.split() if ".formats." in name] == [
        "certsolve.readers.formats.graphs",
        "certsolve.readers.formats.graphs.lolib",
    ]
