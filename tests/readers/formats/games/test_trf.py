import pytest

from certsolve.readers import read_groups
from support import named_arcs


def player(number, name, *rounds):
    head = f"001 {number:4} m GM {name:33} 2000 XXX {1000 + number:11} 2030/01/01  1.0 {number:4}"
    return head + "".join(f"  {entry:>8}" for entry in rounds) + "\n"


def report(first, second, names=("Oak", "Pine")):
    return "012 Open\n" + player(1, names[0], f"2 w {first}") + player(2, names[1], f"1 b {second}")


SWISS = [
    player(1, "Oak", "2 w 1", "0000 - U", "3 b =", "2 b  "),
    player(2, "Pine", "1 b 0", "3 - +", "0000 - H", "1 w  "),
    player(3, "Yew", "", "2 - -", "1 w ="),
    player(4, "Elm", "0000 - Z"),
]


@pytest.mark.parametrize("head", ["012 Open\n022 Nowhere\n062 4\nXXR 5\n", "### a note\n012\n", ""])
@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
def test_a_swiss(read, head, end):
    for players in (SWISS, SWISS[::-1]):
        instance = read((head + "".join(players)).replace("\n", end))
        reading = instance.reading
        assert named_arcs(instance) == {("Oak", "Pine"): 1, ("Pine", "Yew"): 1}
        assert (instance.vertices, reading.drawn) == (("Elm", "Oak", "Pine", "Yew"), 1)
        assert reading.skipped == {"a bye": 2, "not played": 1}
        assert (reading.notes, reading.warnings) == (["1 forfeit counted as a win"], [])


@pytest.mark.parametrize(
    ("results", "arcs", "drawn", "skipped"),
    [
        ("WL", {("Oak", "Pine"): 1}, 0, {}),
        ("lw", {("Pine", "Oak"): 1}, 0, {}),
        ("-+", {("Pine", "Oak"): 1}, 0, {}),
        ("DD", {}, 1, {}),
        ("--", {}, 0, {"lost by both": 1}),
        ("00", {}, 0, {"lost by both": 1}),
        ("**", {}, 0, {"not played": 1}),
    ],
)
def test_results(read, results, arcs, drawn, skipped):
    instance = read(report(*results))
    assert (named_arcs(instance), instance.reading.drawn, instance.reading.skipped) == (arcs, drawn, skipped)


def test_half_a_point_against_none_is_told(read):
    instance = read(report("=", "0"))
    assert (named_arcs(instance), instance.reading.warning_codes) == ({("Oak", "Pine"): 1}, ["uneven-result"])


def test_names_that_push_the_columns_aside(read):
    long, accented = "Oak" * 12, "Žďár, Šimůnek Ørn"
    content = report("1", "0", (long, accented)).replace(accented + " " * 6, accented)
    assert named_arcs(read(content)) == {(long, accented): 1}


def test_namesakes_stay_apart(read):
    instance = read(report("1", "0", ("Oak", "Oak")))
    assert named_arcs(instance) == {("Oak (1)", "Oak (2)"): 1}
    assert "namesakes" in instance.reading.warning_codes


def test_a_dummy_player_is_a_bye(read):
    instance = read(report("+", "-", ("Oak", "spielfrei")))
    assert (instance.vertices, instance.reading.skipped) == (("Oak",), {"a bye": 1})


def test_joined_reports_filter_and_group(read, file):
    content = "012 Open\n" + "".join(SWISS) + report("1", "0", ("Yew", "Oak")).replace("Open", "Cup")
    first_round = read(content, where=["round=1"])
    assert named_arcs(first_round) == {("Oak", "Pine"): 1, ("Yew", "Oak"): 1}
    assert "Elm" not in first_round.vertices
    groups = read_groups(str(file(content)), "tournament")
    assert (named_arcs(groups["Cup"]), groups["Cup"].reading.notes) == ({("Yew", "Oak"): 1}, [])
    assert groups["Open"].reading.notes == ["1 forfeit counted as a win"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (report("1", "1"), 2, "not mirrored"),
        (report("1", " "), 2, "not mirrored"),
        (report("1", "0").replace("1 b 0", "0 - U"), 2, "not mirrored on line 3"),
        (report("1", "Q"), 2, '"Q"'),
        (player(1, "Oak", "9 w 1"), 1, "number 9, who has no record"),
        (player(1, "Oak", "1 w 1"), 1, "not mirrored"),
        (report("1", "0") + player(2, "Yew"), 4, "also on line 3"),
        ("012 Open\n001 1 Oak 1.0 1 2 w 1\n001 2 Pine 0.0 2 1 b 0\n", 2, "out of its columns"),
        ("012 Open\n001    1      Oak 1.0 1 2 w 1\n", 2, "out of its columns"),
    ],
)
def test_faults(refusal, content, line, cause):
    error = refusal(content)
    assert (error.line, cause in error.cause) == (line, True)


def test_an_arc_list_of_padded_numbers_is_no_report(read):
    assert named_arcs(read("012 001 2\n001 002 5\n")) == {("012", "001"): 2, ("001", "002"): 5}
