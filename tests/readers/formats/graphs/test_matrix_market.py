"""Matrix Market, and LOLIB's matrices."""

import pytest

from support import named_arcs

ARCS = {("1", "2"): 4, ("3", "2"): 2.5}


def matrix(kind, lines):
    return f"%%MatrixMarket matrix {kind}\n% made up\n\n" + lines.replace("|", "\n")


@pytest.mark.parametrize(
    "content",
    [
        matrix("coordinate real general", "3 3 2|1 2 4|3 2 2.5"),
        matrix("Coordinate REAL General", "3 3 5|1 2 3|1 1 -7|% x|3 2 .25D+01|1 2 1|2 1 0")[1:],
        matrix("coordinate real skew-symmetric", "3 3 2|2 1 -4|3 2 2.5"),
        matrix("array real general", "3 3|9|0|0|4|9|2.5|0|0|9"),
        matrix("array real skew-symmetric", "3 3|-4|0|2.5"),
    ],
)
def test_one_matrix_in_many_forms(read, content):
    assert (named_arcs(read(content)), read(content).reading.warnings) == (ARCS, [])
    assert named_arcs(read(content, matrix="column")) == {(v, u): w for (u, v), w in ARCS.items()}
    assert named_arcs(read(content, weight="unit")) == dict.fromkeys(ARCS, 1)


def test_a_pattern_keeps_a_name_without_entries(read):
    instance = read(matrix("coordinate pattern general", "3 3 1|2 1"))
    assert (named_arcs(instance), instance.vertices) == ({("2", "1"): 1}, ("1", "2", "3"))


def test_a_bad_entry_can_be_skipped(read):
    content = matrix("coordinate integer general", "2 2 2|1 2 4|2 1 x")
    assert named_arcs(read(content, skip_bad_rows=True)) == {("1", "2"): 4}


@pytest.mark.parametrize(
    ("kind", "lines", "line", "cause"),
    [
        ("coordinate pattern symmetric", "2 2 1|2 1", 1, "symmetric matrix has no direction"),
        ("coordinate complex hermitian", "2 2 1|2 1 1 1", 1, "complex"),
        ("array pattern general", "1 1", 1, "banner"),
        ("coordinate real", "1 1 0", 1, "banner"),
        ("coordinate real general", "", 3, "sizes"),
        ("coordinate real general", "2 2|1 2 1", 4, "sizes"),
        ("coordinate real general", "2 3 1|1 2 1", 4, "not square"),
        ("coordinate real general", "99999999 99999999 1", 4, "limit"),
        ("coordinate real general", "2 2 2|1 2 1", 5, "promise 2"),
        ("coordinate real general", "2 2 1|0 1 1", 5, 'no row or column "0"'),
        ("coordinate real general", "2 2 1|1 2 -1", 5, "negative"),
        ("coordinate real general", "2 2 1|1 2", 5, "not an entry"),
        ("coordinate pattern general", "2 2 1|1 2 5", 5, "not an entry"),
        ("coordinate real skew-symmetric", "2 2 2|1 2 1|2 1 -1", None, "both sides"),
        ("array real general", "1 1|1|2", 6, "promise 1"),
    ],
)
def test_a_fault_is_refused_with_its_line(refusal, kind, lines, line, cause):
    error = refusal(matrix(kind, lines))
    assert (error.line, cause in error.cause) == (line, True)


def test_lolib_may_have_comments(read):
    assert named_arcs(read("# made up\n# by hand\n2\n0 4\n# second row\n0 0\n")) == {("1", "2"): 4}


def test_lolib_tells_when_its_lines_could_be_arcs(read):
    content = "3\n1 2 5\n2 3 1\n3 1 4\n"
    assert read(content).reading.warning_codes == ["matrix-or-arcs"]
    assert not read(content, format="lolib").reading.warnings
    assert not read("3\n0 1 2\n1 0 2\n2 1 0\n").reading.warnings
