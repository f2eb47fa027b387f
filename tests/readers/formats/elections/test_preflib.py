"""What sets PrefLib's files apart from others, and their categories."""

import pytest

from support import named_arcs

NAMES = "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: Oak\n# ALTERNATIVE NAME 2: Pine\n"


def test_a_header_in_a_cell_is_not_claimed(read):
    assert named_arcs(read(f'winner,loser,note\nAsh,Elm,"see\n{NAMES}"\n')) == {("Ash", "Elm"): 1}


def test_categories_are_ranks(read):
    instance = read(
        "# DATA TYPE: cat\n# CATEGORY NAME 1: Yes\n# CATEGORY NAME 2: No\n" + NAMES + "2: 2,1\n1: {},{1,2}"
    )
    assert named_arcs(instance) == {("Pine", "Oak"): 2}
    assert instance.reading.notes == ['the categories, best first: "Yes", "No"']


@pytest.mark.parametrize("content", [NAMES + "2: 1,2\n1: 1,3\n", "2\n1,Oak\n2,Pine\n3,3,2\n2,1,2\n1,1,3\n"])
def test_a_bad_ballot_may_be_skipped(read, refusal, content):
    assert refusal(content).line == content.count("\n")
    assert named_arcs(read(content, skip_bad_rows=True)) == {("Oak", "Pine"): 2}


def test_a_second_election_is_refused(refusal):
    assert refusal("# NUMBER ALTERNATIVES: 2\n1: 1,2\n" * 2).line == 3


def test_any_blank_may_stand_beside_a_count(read):
    assert named_arcs(read(NAMES + "2\x1c: 1,2\n")) == {("Oak", "Pine"): 2}
