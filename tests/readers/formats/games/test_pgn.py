import random

import pytest

from certsolve.readers import read_groups
from support import named_arcs

CHAIN = {("Oak", "Pine"): 1, ("Pine", "Yew"): 1}


def game(white="Oak", black="Pine", result="1-0", moves=None, **others):
    tags = {"Event": "Open", "White": white, "Black": black, "Result": result, **others}
    head = "".join(f'[{name} "{value}"]\n' for name, value in tags.items() if value is not None)
    return f"{head}\n{f'1. e4 {result}' if moves is None else moves}\n\n"


SECOND = game("Pine", "Yew")


@pytest.mark.parametrize(
    "first",
    [
        game(moves="1. e4 ; a smile :-{\n1-0"),
        game(moves="1. e4 { a ; b } e5 { [%clk 0:01:00] } 1-0"),
        game(moves='1. e4 { see\n[Event "Other"]\n[Result "0-1"]\n0-1\n} 1-0'),
        game(moves="1. e4 {\n%clk 0:01} 1-0"),
        game(moves="1. e4 1-0 { and not 0-1\n}"),
        game(moves="1. e4 1-0 ; not 0-1"),
        game(moves="1. e4 (1. f3 e5 2. g4 Qh4# 0-1\n) 1... e5 $1 [#] 1-0"),
        game(moves='1. e4\n%[White "Elm"] {\n1-0'),
        game(moves="1. e4 *"),
        game(result=None, moves="1. e4 e5 2. Qh5#1-0 {White mates}"),
        game(result=None, moves="1. e4 {White mates}1-0"),
        game(Annotator="a {brace", Site="C:\\"),
        game().replace("\n", " "),
        game().replace('[White "Oak"]', '[ White\n"Oak"\n]'),
        game().replace('[White "Oak"]', '[white"Oak"] ; the host'),
        game().replace("[Black", "\n[Black"),
        game().replace("[Black", '[ECO "A00"]\n[ECO "B00"]\n[WhiteElo 1500]\n[Black'),
        game(moves=""),
        "% made by hand\n; a note\n{ and\nanother }\n" + game(),
        game() + "\ufeff",
    ],
    ids=lambda text: ascii(text.replace(game()[:40], ""))[:60],
)
def test_the_import_format(read, first):
    instance = read(first + SECOND)
    assert (named_arcs(instance), instance.reading.skipped, instance.reading.warnings) == (CHAIN, {}, [])


@pytest.mark.parametrize("end", ["\r", "\r\n", " "])
def test_line_ends(read, end):
    assert named_arcs(read((game() + SECOND).replace("\n", end))) == CHAIN


def test_a_title_above_the_games(read):
    assert named_arcs(read("The club's games, 2051\n----\n\n" + game() + SECOND)) == CHAIN


def test_games_in_the_cells_of_a_table_are_not_the_file(read):
    cell = game("Elm", "Ash").replace('"', '""')
    assert named_arcs(read(f'winner,loser,pgn\nOak,Pine,"{cell}"\nPine,Yew,"{cell}"\n')) == CHAIN


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ('O\\"Oak\\\\', 'O"Oak\\'),
        ('Oak "the Tall" Ash', 'Oak "the Tall" Ash'),
        ("Oak [2] {x;", "Oak [2] {x;"),
    ],
)
def test_escapes_in_a_name(read, written, name):
    assert named_arcs(read(game(written))) == {(name, "Pine"): 1}


@pytest.mark.parametrize("later", ["1. d4 1-0", "1. d4 {good} 1-0"])
def test_a_comment_that_is_never_closed_swallows_no_game(read, later):
    instance = read(game(moves="1. e4 { cut") + game("Pine", "Yew", moves=later, Event=None))
    assert (named_arcs(instance), instance.reading.warning_codes) == (CHAIN, ["unclosed-comment"])


def test_a_whole_game_in_a_comment_is_told(read):
    instance = read(game(moves="1. e4 {\n" + SECOND + "} 1-0"))
    assert (named_arcs(instance), instance.reading.warning_codes) == (
        {("Oak", "Pine"): 1},
        ["tags-in-comment"],
    )


def test_the_marker_decides_where_the_tag_does_not(read):
    instance = read(game(result="*", moves="1. e4 0-1"))
    assert named_arcs(instance) == {("Pine", "Oak"): 1}
    assert instance.reading.warning_codes == ["result-after-moves"]


@pytest.mark.parametrize(
    "first",
    [
        *(
            game(result=result, moves="")
            for result in ("+/-", "+--", "+:-", "1F-0F", "1-0 ff", "1-0 (forfeit)")
        ),
        game("Pine", "Oak", "-/+"),
        game(Termination="forfeit"),
    ],
)
def test_a_forfeit_is_a_win_and_is_counted(read, first):
    content = first + game("Pine", "Yew", Termination="Time forfeit")
    instance = read(content)
    assert (named_arcs(instance), instance.reading.notes) == (CHAIN, ["1 forfeit counted as a win"])
    assert named_arcs(read(content, where=["forfeit=false"])) == {("Pine", "Yew"): 1}


@pytest.mark.parametrize(
    ("other", "reason", "names"),
    [
        (game("Elm", "BYE"), "a bye", 3),
        (game("bye", "Elm", "0-1"), "a bye", 3),
        (game("Elm", "Ash", "0-0"), "lost by both", 4),
        (game("Elm", "Ash", "-/-"), "lost by both", 4),
        (game("Elm", "?"), "with an unknown player", 2),
        (game("", "Elm"), "with an unknown player", 2),
        (game(None, None, "*"), "with an unknown player", 2),
        ("1. d4 d5 0-1\n", "with an unknown player", 2),
    ],
)
def test_what_is_no_result(read, other, reason, names):
    instance = read(game() + other)
    assert named_arcs(instance) == {("Oak", "Pine"): 1}
    assert (instance.reading.skipped, len(instance.vertices)) == ({reason: 1}, names)


@pytest.mark.parametrize(
    ("bad", "line", "cause"),
    [
        (game(black=None), 8, "lacks its Black"),
        (game(moves="1. e4 0-1 {resigns}"), 8, "moves end in 0-1"),
        (game(result="2-0"), 8, '"2-0"'),
        (game().replace('"Oak"]', '"Oak'), 9, "cannot be read"),
        (game().replace("[Result", '[Result "0-1"]\n[Result'), 8, "two Result tags"),
    ],
)
def test_a_faulty_game_is_refused_or_skipped(read, refusal, bad, line, cause):
    content = game() + bad + SECOND
    error = refusal(content)
    assert (error.line, cause in error.cause) == (line, True)
    instance = read(content, skip_bad_rows=True)
    assert (named_arcs(instance), instance.reading.skipped) == (CHAIN, {"unreadable": 1})


def test_tags_filter_and_group(read, file):
    content = game(Date="2051.??.??", WhiteElo="2100") + game("Pine", "Yew", Date="2050.03.01", WhiteElo="?")
    content += game("Yew", "Oak", Date="????.??.??", Event="Cup")
    for condition in ("date>=2051", "WhiteElo>2000"):
        assert named_arcs(read(content, where=[condition])) == {("Oak", "Pine"): 1}
    groups = read_groups(str(file(content)), "Event")
    assert {key: named_arcs(each) for key, each in groups.items()} == {
        "Open": CHAIN,
        "Cup": {("Yew", "Oak"): 1},
    }


def test_a_name_for_nobody_in_particular_is_told(read):
    content = game() + game("Oak", "NN")
    assert read(content).reading.warning_codes == ["anonymous-player"]
    without = read(content, where=["White!=NN", "Black!=NN"])
    assert (without.vertices, without.reading.warnings) == (("Oak", "Pine"), [])


def test_joined_exports_are_noticed(read):
    content = game(Site="https://lichess.org/abcd1234") * 2
    assert read(content).reading.warning_codes == ["repeated-games"]
    once = read(content, once_per="Site")
    assert (named_arcs(once), once.reading.warnings) == ({("Oak", "Pine"): 1}, [])
    assert not read(game(Site="https://lichess.org") * 2).reading.warnings


def test_the_order_of_games_changes_nothing(read):
    games = [game(), SECOND, game("Yew", "bye"), game(moves=""), game("Yew", "Oak", "1/2-1/2", Event=None)]
    expected, rng = read("".join(games)), random.Random(0)
    for _ in range(20):
        assert read("".join(rng.sample(games, len(games)))) == expected
