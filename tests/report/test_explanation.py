import pytest

import certsolve
from support import LADDER, TRIANGLE, TWO_LADDERS


@pytest.mark.parametrize(
    ("arcs", "options", "words"),
    [
        (TRIANGLE, {}, "Ada beat Ben, Ben beat Cleo, Cleo beat Ada: any ranking contradicts one of these"),
        (TRIANGLE, {"require": ["Cleo>Ada"]}, "Cleo must stand above Ada"),
        (LADDER, {"time_limit": 0}, "leaves a gap"),
        (LADDER, {}, "in fractions, and add up to 1.5"),
        (TWO_LADDERS, {}, "goes by cases"),
        ([], {}, "is optimal"),
    ],
)
def test_the_proof_in_words(cli, tmp_path, arcs, options, words):
    certsolve.solve(arcs, **options).save(tmp_path / "c.json")
    ran = cli("explain", tmp_path / "c.json", "--html", tmp_path / "p.html")
    assert (ran.code, words in ran.out, (tmp_path / "p.html").exists()) == (0, True, True)


def test_a_false_certificate_is_not_explained(cli, file):
    ran = cli("explain", file("{}"))
    assert (ran.code, ran.out) == (2, "")


def test_a_notebook_gets_a_table_with_names_as_text():
    arcs = [("<b>A</b>", "$x$")]
    for shown in (
        certsolve.solve(arcs)._repr_html_(),
        certsolve.audit(arcs, ["$x$", "<b>A</b>"])._repr_html_(),
    ):
        assert ("&lt;b&gt;A" in shown, "<b>" in shown, "$x$" in shown) == (True, False, False)
