"""Debian's tally sheets."""

import pytest

from support import named_arcs

TITLE = '\n\t\t Tally Sheet for the votes cast. \n \n  The format is:\n  "V: vote \tLogin\tName"\n -=-=-=-=\n'
OPTIONS = "     Option 1---->: Oak\n   /  Option 2--->: Pine: the tall one\n   |/  Option 3-->: Yew\n   ||/\n"
PINE = "Pine: the tall one"


@pytest.mark.parametrize(
    "content",
    [
        TITLE + OPTIONS + "V: 1--\t  ann\tAnn Ash\nV: 331\t   bo\tBo Box\nV: ---\t cy\tCy\n",
        OPTIONS + "V: 2-- \t\t00aa\nV: 221 \t\t00bb\n",
        "Results of our vote\n\n" + OPTIONS + "1-- 00aa\n221 00bb\n--- 00cc\n-----\n",
    ],
)
def test_debians_own_count(read, content):
    instance = read(content, unranked="last")
    arcs = {("Oak", PINE): 1, ("Oak", "Yew"): 1, ("Yew", "Oak"): 1, ("Yew", PINE): 1}
    assert (named_arcs(instance), instance.reading.warnings) == (arcs, [])


def test_the_unranked_are_not_compared_and_that_is_told_where_it_matters(read):
    instance = read(OPTIONS + "V: 2-1 aa\n")
    assert named_arcs(instance) == {("Yew", "Oak"): 1}
    assert "--unranked last" in instance.reading.warnings[0]
    assert read(OPTIONS + "V: 2-1 aa\n", unranked="ignore").reading.warnings == []
    assert read(OPTIONS + "V: 231 aa\nV: --- bb\n").reading.warnings == []


@pytest.mark.parametrize("ids", [[*"123456789AB"], range(1, 12)])
def test_ranks_past_nine_are_letters(read, ids):
    options = "".join(f"  |/ Option {id}-->: tree {at}\n" for at, id in enumerate(ids))
    arcs = named_arcs(read(options + "V: Ba987654321 aa\n"))
    assert arcs == {(f"tree {u}", f"tree {v}"): 1 for u in range(11) for v in range(u)}


def test_options_without_names_go_by_their_numbers(read):
    instance = read(TITLE + "V: 21 aa\n")
    assert named_arcs(instance) == {("Option 2", "Option 1"): 1}
    assert instance.reading.warning_codes == ["unnamed-options"]


def test_a_stray_line_is_told(read):
    assert read(OPTIONS + "V: 123 aa\nV 321 bb\n").reading.warning_codes == ["not-a-ballot"]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (OPTIONS + "V: 12 aa\n", 5, "does not fit"),
        (OPTIONS + "V: 1?2 aa\n", 5, "does not fit"),
        (OPTIONS + "V: 123 aa\n" + OPTIONS, 6, "below the first ballot"),
        (OPTIONS.replace("2", "4") + "V: 123 aa\n", 2, "2 is due"),
        (" THIS IS A DUMMY TALLY SHEET.\n" + OPTIONS + "V: --1 aa\n", 1, "dummy"),
        (OPTIONS, None, "no ballots"),
    ],
)
def test_faults(refusal, content, line, cause):
    error = refusal(content)
    assert cause in error.cause and error.line == line


def test_a_sheet_in_a_cell_is_not_claimed(read):
    assert named_arcs(read(f'winner,loser,note\nAsh,Elm,"see\n{OPTIONS}V: 123 aa"\n')) == {("Ash", "Elm"): 1}
