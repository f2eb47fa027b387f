"""BLT, its dialects and its CSV form."""

from fractions import Fraction

import pytest

from support import named_arcs

BALLOTS = "3 1\n4 1 2 3 0\n2 3 1 0\n0\n"
NAMES = '"Al Oak"\n"Bo Pine"\n"Cy Yew"\n"Grove"\n'
OAK, PINE, YEW = "Al Oak", "Bo Pine", "Cy Yew"
ARCS = {(OAK, PINE): 4, (OAK, YEW): 4, (PINE, YEW): 4, (YEW, OAK): 2}
CSV_NAMES = "".join(f'"Candidate {i}","{name}","Party, The",\n' for i, name in enumerate((OAK, PINE, YEW), 1))


@pytest.mark.parametrize(
    "content",
    [
        BALLOTS + NAMES,
        BALLOTS + NAMES + '"A source"\nFirst choices\n4 0 2\n',
        (BALLOTS + NAMES).replace("\n", " "),
        (BALLOTS + NAMES).replace("\n", ",\r\n"),
        (BALLOTS + NAMES).replace("\n", " # a note\n\n"),
        BALLOTS + NAMES.replace("\n", " "),
        BALLOTS + NAMES.replace('"', ""),
        BALLOTS + '"Al Oak" "Bo Pine"\n"Cy Yew"\n"Grove"',
        BALLOTS + '"Al Oak" "Red"\n"Bo Pine" "Blue"\n"Cy Yew" ""\n"Grove"',
        BALLOTS + '"Al Oak ""Red Party"""\n"Bo Pine ""Blue"" "\n"Cy Yew"\nGrove',
        BALLOTS + '"Red ""Al Oak"""\n"Ind ""Bo Pine"""\n"Ind ""Cy Yew"""\nGrove',
        BALLOTS + '"""Al Oak"" ""Red"""\n"""Bo Pine"" ""Blue"" "\n"""Cy Yew"" """""\n"""Grove"""',
        BALLOTS
        + "".join(f"# ALTERNATIVE NAME {i}: {n}\n" for i, n in enumerate((OAK, PINE, YEW), 1))
        + "Grove",
        '# made up\n/* a /* nested "one" */\n 9 9 */ 3 1\n4 1 2 /* x */ 3 0\n2 3 1 0\n0\n' + NAMES,
        "3 1\n4 1 2 3\n2 3 1\n0\n" + NAMES,
        "3 1\n4 1 - 2 3 0\n2 - 3 1 0\n5 0\n0 2 1 0\n0\n" + NAMES,
        "3 1\n4 1 2 3 0\n2 3 0 1 0\n1 0 0 2 0\n0\n" + NAMES,
        "3 1\n(a 1) 4 1 2 3 0\n(b) 1 3 1 0\n(c) 1 3 1 0\n0\n" + NAMES,
        "3 1\n[nick o p y]\n[tie y p o ]\n4 o p y 0\n(b) y o 0\n(c) 3 o 0\n0\n" + NAMES,
        '4 1\n-4\n4 1 4 2 3 0\n2 3=4 1 0\n0\n"Al Oak"\n"Bo Pine"\n"Cy Yew"\n"Di Elm"\n"Grove"',
        '4 1\n[withdrawn 1]\n4 2 1 3 4 0\n2 4 2 0\n0\n"Di Elm"\n' + NAMES,
        "3,1,\n4,1,2,3,\n2,3,1,\n" + CSV_NAMES + '"Grove",',
        '"3","1",""\n"4","1","2","3"\n"2","3","1",""\n' + CSV_NAMES,
        "3,1\n4,1,2,3\n2,3,1\n" + CSV_NAMES.replace('"Candidate ', '" Candidate\xa0'),
        "3\t1\n4\t1\t2\t3\n2\t3\t1\n" + CSV_NAMES.replace('",', '"\t'),
        (BALLOTS.replace(" ", "\t") + NAMES),
        "3;1;;\n4;1;2;3\n2;3;1;\n" + CSV_NAMES.replace('",', ";").replace('"', "") + "Grove;;;",
    ],
    ids=lambda text: ascii(text)[-50:],
)
def test_every_dialect_gives_one_election(read, content):
    instance = read(content)
    assert (named_arcs(instance), instance.vertices, instance.reading.warnings) == (
        ARCS,
        (OAK, PINE, YEW),
        [],
    )


@pytest.mark.parametrize(
    ("start", "ballot", "foot"),
    [
        ("3 1\n", "1 1 2 3 0\n", "0\n" + NAMES),
        ("3 1\n", "1 1 2 3\n", "0\n" + NAMES),
        ("3,1,\n", "1,1,2,3,\n", CSV_NAMES),
    ],
    ids=["zeros", "no zeros", "csv"],
)
def test_names_far_below_the_start(read, start, ballot, foot):
    assert named_arcs(read(start + ballot * 10_000 + foot))[OAK, YEW] == 10_000


def test_ties_and_fractions(read):
    arcs = named_arcs(read("3 1\n0.5 1 = 2 3 0\n1/3 1 3 0\n0\n" + NAMES))
    assert arcs == {(OAK, YEW): Fraction(5, 6), (PINE, YEW): Fraction(1, 2)}


def test_the_unranked_may_be_last(read):
    assert named_arcs(read("3 1\n-2\n4 1 0\n0\n" + NAMES, unranked="last")) == {(OAK, YEW): 4}


@pytest.mark.parametrize(
    ("foot", "names"),
    [
        ('"Oak" "Red"\n"Oak" "Blue"\n"Yew" "Red"\n"Grove"', ("Oak (Blue)", "Oak (Red)", "Yew")),
        ('"Al ""Big"" Oak"\n"Bo "Wee" Pine"\n"Yew #1"\n"Grove"', ('Al "Big" Oak', 'Bo "Wee" Pine', "Yew #1")),
        ("Oak (Red)\nPine\nYew\nGrove", ("Oak (Red)", "Pine", "Yew")),
        ('Oak Pine Yew "The Grove"', ("Oak", "Pine", "Yew")),
        ('"1" "2" "3" "4"', ("1", "2", "3")),
    ],
)
def test_names(read, foot, names):
    assert read(BALLOTS + foot).vertices == names


@pytest.mark.parametrize(
    ("content", "code", "weight"),
    [
        ("3 1\n4 1 2\n3 0\n2 3 1 0\n0\n" + NAMES, "ballot-lines", 14),
        ("3 1\n4 1 2 3 0 2 3 1 0\n0\n" + NAMES, "ballot-lines", 14),
        ("3 1\n(a) 2 1 3 0\n(b) 1 2 0\n0\n" + NAMES, "ballot-ids", 4),
        ("3 1\n4 1 - 2 1 0\n0\n" + NAMES, "ranked-twice", 4),
        (BALLOTS + '"Oak"\n"Pine"\n"Grove"', "no-title", 14),
        (BALLOTS + '"Oak"\n"Oak"\n"Yew"\n"Grove"', "namesakes", 14),
    ],
)
def test_doubt_is_told(read, content, code, weight):
    instance = read(content)
    assert (instance.reading.warning_codes[0], instance.total_weight) == (code, weight)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("3 1\n4 1 2 0\n2 3 4 0\n0\n" + NAMES, 3, "none of the 3"),
        ("3 1\n4 1 2 1 0\n0\n" + NAMES, 2, "twice"),
        ("3 1\n4 1 2 0\n-2 3 1 0\n0\n" + NAMES, 3, "negative"),
        ("3 1\n4 1 2 3 0\n2 3 1 0\n", 3, "ends before"),
        (BALLOTS + '"Oak"\n"Pine"', 6, "promises 3 candidates"),
        (BALLOTS + "1 2 1 0\n0\n" + NAMES, 5, "below the 0"),
        ((BALLOTS + NAMES) * 2, 13, "second election"),
        ("3 1\n[veto 2]\n4 1 2 0\n0\n" + NAMES, 2, "not known"),
        (("3,1,\n4,1,2,3,\n" + CSV_NAMES) * 2, 8, "more than the 3"),
        ("3,1,\n4,1,2,3,\n" + CSV_NAMES.replace("Candidate 1", "First"), 4, "1 is due"),
        ('9999999999 1\n1 1 2 0\n0\n"Oak"', 1, "limit"),
        ("3,1,\n4,1,2,3,\n" + CSV_NAMES.replace("2", "3"), 4, "2 is due"),
    ],
)
def test_faults(refusal, content, line, cause):
    error = refusal(content)
    assert cause in error.cause and error.line == line


def test_a_bad_ballot_may_be_skipped(read):
    assert named_arcs(read(BALLOTS.replace("2 3 1", "1 9 0\n2 3 1") + NAMES, skip_bad_rows=True)) == ARCS


@pytest.mark.parametrize(
    ("content", "layout"),
    [
        ("3 1\n1 2\n2 3\n", "arc list"),
        ("3 1\n1 2 0\n2 3 4\n", "arc list"),
        ("3,1\n1,2\n2,3\n", "arc list"),
        ("2\n0 1\n1 0\n", "LOLIB"),
        ("2\n1,Oak\n2,Pine\n1,1,1\n1,1,2\n", "PrefLib"),
        ("2\n1,1990\n2,1991\n1,1,1\n1,1,2\n", "PrefLib"),
    ],
)
def test_other_files_of_numbers_are_not_claimed(read, content, layout):
    assert layout in read(content).reading.layout


def test_a_declared_separator_and_an_empty_first_column(read):
    content = "sep=,\n,3,1\n,4,1,2,3\n,2,3,1\n" + CSV_NAMES.replace('"Candidate', ',"Candidate')
    assert named_arcs(read(content)) == ARCS
