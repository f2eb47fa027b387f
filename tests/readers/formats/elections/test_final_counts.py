"""A count after a ballot, and names that only look as if they had one."""

import pytest

from support import named_arcs

ARCS = {("Fig", "Lime"): 4, ("Fig", "Plum"): 4, ("Lime", "Plum"): 4, ("Plum", "Fig"): 2, ("Plum", "Lime"): 2}


@pytest.mark.parametrize("gap", [" ", "\t", ",", ", ", ";", " - "])
@pytest.mark.parametrize(
    "form", ["x{}", "x {}", "X{}", "×{}", "{}x", "({})", "(x{})", "{} votes", "{}", "*{}"]
)
def test_every_form(read, gap, form):
    content = f"Fig>Lime>Plum{gap}{form.format(4)}\nPlum > Fig = Lime{gap}{form.format(2)}\n"
    found = read(content, format="abif" if form == "*{}" else None)
    assert (named_arcs(found), found.reading.warning_codes) == (ARCS, ["final-count"])


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        ("Fig>Lime×4\nLime>Fig", {("Fig", "Lime"): 4, ("Lime", "Fig"): 1}),
        ("Fig>Lime x4 # late\n2: Lime>Fig", {("Fig", "Lime"): 4, ("Lime", "Fig"): 2}),
        ("Fig>Lime x4\nLime>Fig * 2", {("Fig", "Lime"): 4, ("Lime", "Fig"): 2}),
        ("Fig x9\nFig>Lime x4", {("Fig", "Lime"): 4}),
        ("ranking\nFig>Lime x4", {("Fig", "Lime"): 4}),
        ("=f:[Fig]\n=l:[Lime]\nf>l (4)", {("Fig", "Lime"): 4}),
        ("Team 1>Team 2 x4\nTeam 2>Team 1", {("Team 1", "Team 2"): 4, ("Team 2", "Team 1"): 1}),
        ("A x1>A x2 x4\nA x2>A x1 x3", {("A x1", "A x2"): 4, ("A x2", "A x1"): 3}),
        ("1>2 x4\n2>1 x3", {("1", "2"): 4, ("2", "1"): 3}),
    ],
)
def test_counts(read, content, arcs):
    found = read(content)
    assert (named_arcs(found), found.reading.warning_codes) == (arcs, ["final-count"])


@pytest.mark.parametrize(
    ("content", "names", "codes"),
    [
        ("Fig>Lime x4\nLime x4>Fig", ("Fig", "Lime x4"), []),
        ("Fig (1)>Lime (2)", ("Fig (1)", "Lime (2)"), []),
        ("Team 1>Team 2\nTeam 1>Team 3", ("Team 1", "Team 2", "Team 3"), []),
        ("Fig>Fig 2", ("Fig", "Fig 2"), []),
        ("Fig>[Lime x4]", ("Fig", "Lime x4"), []),
        ("3: Fig>Lime x4", ("Fig", "Lime x4"), []),
        ("Fig>Linux4", ("Fig", "Linux4"), []),
        ("1>2,3\n2>1,3\n3>1>2\n3>2>1\n2>3>1", ("1", "2", "3"), []),
        ("Fig>Lime x4\nFig>Plum", ("Fig", "Lime x4", "Plum"), ["count-or-name"]),
        ("Fig>Lime 4\nLime>Fig", ("Fig", "Lime", "Lime 4"), ["count-or-name"]),
    ],
)
def test_names(read, content, names, codes):
    found = read(content)
    assert (found.vertices, found.reading.warning_codes) == (names, codes)


def test_a_table_of_ballots_and_counts_stays_one(read):
    found = read("ballot,count\nFig>Lime>Plum,4\nPlum>Fig=Lime,2\n")
    assert (named_arcs(found), found.reading.warnings) == (ARCS, [])


@pytest.mark.parametrize("gap", " ,\t")
def test_numbered_arcs_under_a_comment_stay_arcs(read, gap):
    found = read(f"% winner > loser\n1{gap}2\n2{gap}3\n")
    assert named_arcs(found) == {("1", "2"): 1, ("2", "3"): 1}
