"""`cut` from a file to what is handed on."""

import csv
import json
import shutil
import subprocess

import pytest

import certsolve
from support import ROOT, assert_matches_schema, hard_tournament, write_arcs

IMPORTS = ROOT / "examples" / "imports.csv"
OF_A_LEAGUE = ("beat", "upset", "rank", "Bradley", "winner", " won", "(in)", "(out)")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def cuts(ran):
    assert_matches_schema(ran.json, "cut-output")
    return [one.get("name") or f"{one['from']} -> {one['to']}" for one in ran.json["cut"]]


def test_each_cut_has_its_places_and_a_cycle(cli):
    ran = cli("cut", IMPORTS, "--keep-submodules", "--keep", "shop.orders -> *")
    assert (ran.code, ran.err) == (0, "")
    assert ran.out.splitlines()[:5] == [
        "shop/db/models.py:48: shop.db.models -> shop.orders",
        "shop/db/models.py:91: shop.db.models -> shop.orders",
        "    breaks shop.db.models -> shop.orders -> shop.db.models",
        "shop/mail.py:5: shop.mail -> shop",
        "    breaks shop.mail -> shop -> shop.orders -> shop.mail",
    ]


def test_an_acyclic_graph_gets_one_line(cli, file):
    ran = cli(
        "cut", file("a b\nb c\nd d\n"), "--max", 0, "-o", "c.json", "--html", "p.html", "--dot", "g.dot"
    )
    assert (ran.code, ran.err, ran.out.count("\n")) == (0, "", 1)
    assert ran.out.startswith(
        "There is no cycle among the 4 names and 2 dependencies. Read results.txt as pairs"
    )


@pytest.mark.parametrize("options", [[], ["--vertices"], ["--fold", 2, "--keep-submodules"]])
def test_nothing_speaks_of_a_league_or_of_split_names(cli, tmp_path, options):
    said = [
        cli("cut", IMPORTS, *options, "-o", "c.json", "--html", "p.html"),
        cli("check", "c.json"),
        cli("check", "c.json", "--against", IMPORTS),
        cli("explain", "c.json", "--html", "e.html"),
    ]
    assert all(ran.code == 0 and "shop." in ran.out for ran in said)
    texts = [ran.out + ran.err for ran in said]
    texts += [
        (tmp_path / name).read_text("utf-8").split("<main>")[1].split("base64")[0]
        for name in ("p.html", "e.html")
    ]
    assert [word for word in OF_A_LEAGUE for text in texts if word in text] == []
    assert_matches_schema(cli("check", "c.json", "--json").json, "check-output")


def test_rules_to_keep(cli, file):
    rules = file(
        "# ours\n\nshop.db.* -> shop.orders  # too hard\nshop.mail->shop\nnothing -> *\n", "keep.txt"
    )
    ran = cli("cut", IMPORTS, "--keep-file", rules, "--exclude", "*.tests", "--json")
    assert {"shop.db.models -> shop.orders", "shop.mail -> shop"}.isdisjoint(cuts(ran))
    assert (ran.json["kept"], ran.json["upper_bound"], ran.err.count("matches nothing")) == (2, 3, 2)
    ran = cli("cut", IMPORTS, "--keep", "* -> shop.orders", "--keep", "shop.orders -> shop.db.*")
    assert (ran.code, "shop.db.models -> shop.orders -> shop.db.models" in ran.err) == (2, True)
    assert "keep.txt, line 2" in cli("cut", IMPORTS, "--keep-file", file("a -> b\nshop\n", "keep.txt")).err


def test_hundreds_of_kept_arcs_take_one_line(cli, file):
    path = file("".join(f"p p.m{v}\n" for v in range(500)) + "p.m7 p\n")
    for ran in (
        cli("cut", path, "--keep-submodules", "-o", "c.json"),
        cli("check", "c.json", "--against", path),
    ):
        assert ("Kept: 500 dependencies" in ran.out, len(ran.out) < 900) == (True, True)


@pytest.mark.parametrize(
    "names", [("a.x a.y b.x b.y.z", "a b"), ("./a/x.js ./a/y.js ./b/x.js ./b/y/z.js", "./a ./b")]
)
def test_folding_lists_what_is_behind_each_cut(cli, file, names):
    (ax, ay, bx, bz), (a, b) = map(str.split, names)
    pairs = [(ax, ay), (ay, ax), (ax, bx), (ay, bx), (ay, bz), (bx, ax), (bz, ax)]
    path = file("from,to,file,line\n" + "".join(f"{u},{v},f,{i}\n" for i, (u, v) in enumerate(pairs)))
    (one,) = cli("cut", path, "--fold", 1, "--json").json["cut"]
    assert (one["from"], one["to"], one["weight"], one["where"]) == (b, a, 2, ["f:5", "f:6"])
    assert f"    f:6: {bz} -> {ax}\n" in cli("cut", path, "--fold", 1).out
    for rule in (f"{b} -> {a}", f"{bz} -> {ax}"):
        assert cuts(cli("cut", path, "--fold", 1, "--keep", rule, "--json")) == [f"{a} -> {b}"]


def test_the_gate(cli, tmp_path):
    assert [cli("cut", IMPORTS, "--max", most).code for most in (0, 1, 2, 3)] == [1, 1, 0, 0]
    hard = [write_arcs(tmp_path / "hard.csv", [*hard_tournament(70), (0, 0, 1)]), "--time-limit", 0]
    found = cli("cut", *hard, "--json")
    lower, upper = found.json["lower_bound"], found.json["upper_bound"]
    assert [found.code, *(cli("cut", *hard, "--max", most).code for most in (lower - 1, lower, upper))] == [
        3,
        1,
        3,
        0,
    ]


def test_a_baseline_blames_only_the_new_dependency_on_a_cycle(cli, file):
    assert (
        cli("cut", IMPORTS, "-o", "base.json").code
        == cli("cut", IMPORTS, "--baseline", "base.json").code
        == 0
    )
    more = "shop.prices,shop.cart,shop/prices.py,9\nshop.cart,shop.log,shop/cart.py,8\n"
    worse = file(IMPORTS.read_text("utf-8") + more)
    ran = cli("cut", worse, "--baseline", "base.json")
    blame = ran.out.partition("These dependencies are new")[2]
    assert (ran.code, "shop/prices.py:9: shop.prices -> shop.cart" in blame, "shop.log" in blame) == (
        1,
        True,
        False,
    )
    assert {*cuts(cli("cut", IMPORTS, "--json"))} < {
        *cuts(cli("cut", worse, "--baseline", "base.json", "--json"))
    }
    certsolve.solve(IMPORTS).save("ranking.json")
    for options in (
        ["base.json", "--vertices"],
        ["base.json", "--fold", 2],
        ["ranking.json"],
        ["missing.json"],
    ):
        assert cli("cut", IMPORTS, "--baseline", *options)[:2] == (2, "")


@pytest.mark.parametrize(
    "forge",
    [
        lambda step: step.pop("keep"),
        lambda step: step.update(keep=[["shop.mail", "shop"]]),
        lambda step: step.update(exclude=["shop.mail"]),
        lambda step: step.update(fold=1),
        lambda step: step.update(vertices=True),
        lambda step: step.update(fold="2"),
        lambda step: step.update(keep=[[1, 2]]),
    ],
)
def test_the_recorded_choices_must_give_the_instance(cli, file, tmp_path, forge):
    cli("cut", IMPORTS, "--keep", "shop.db.* -> *", "-o", "c.json")
    assert "keeping what matches shop.db.* -> *" in cli("check", "c.json", "--against", IMPORTS).out
    assert cli("check", "c.json", "--against", IMPORTS, "--as-is").code == 1
    document = json.loads((tmp_path / "c.json").read_text("utf-8"))
    forge(document["metadata"]["derived"][0])
    forged = file(json.dumps(document), "forged.json")
    assert (cli("check", forged, "--against", IMPORTS).code, cli("explain", forged).code) == (1, 0)


def test_a_dependency_that_the_certificate_lacks_is_found_where_names_are_removed(cli, file):
    cli("cut", file("a b\nb c\n"), "--vertices", "-o", "c.json")
    assert cli("check", "c.json", "--against", file("a b\nb c\nc a\n")).code == 1


def test_names_stay_text_in_every_file(cli, file, tmp_path):
    if not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    names = ['=1+1 "x"', "back\\", "<script>a&amp;b", "\x1b[2J"]
    ring = {name: [other] for name, other in zip(names, names[1:] + names[:1], strict=True)}
    path = file(json.dumps(ring | {"outside": [names[0]]}))
    ran = cli("cut", path, "--keep", "[!=]* -> *", "--dot", "g.dot", "--csv", "c.csv", "--html", "p.html")
    drawn = json.loads(subprocess.check_output(["dot", "-Tjson", "g.dot"]))
    labels = {step["text"] for node in drawn["objects"] for step in node.get("_ldraw_", ()) if "text" in step}
    assert (labels, "\x1b" in ran.out) == ({*names[:3], "\\x1b[2J"}, False)
    assert [edge.get("style") for edge in drawn["edges"]].count("dashed") == 1
    (row,) = csv.DictReader((tmp_path / "c.csv").read_text("utf-8-sig").splitlines())
    assert (row["from"], row["cycle"][:2]) == (f"'{names[0]}", "'=")
    page = (tmp_path / "p.html").read_text("utf-8").split("Check it yourself")[0]
    assert ("<script>" in page, "<code>outside" in page, "&lt;script&gt;a&amp;amp;b" in page) == (
        False,
        False,
        True,
    )


def test_a_gate_that_fails_leaves_its_baseline_and_one_that_passes_renews_it(cli, file):
    cli("cut", file("a b\nb a\n"), "-o", "base.json")
    renewing = ["--baseline", "base.json", "-o", "base.json"]
    assert [cli("cut", file("a b\nb a\nb c\nc b\n"), *renewing).code for _ in range(2)] == [1, 1]
    assert (cli("cut", file("a b\n"), *renewing).code, certsolve.check("base.json").upper_bound) == (0, 0)


def test_what_would_let_a_gate_pass_in_vain_is_said(cli, file, tmp_path):
    assert cli("cut", IMPORTS, "--exclude", "*", "--max", 0).code == 2
    assert "--fold changes no name" in cli("cut", file("x.a y.b\ny.b x.c\nx.c z/d\n"), "--fold", 2).err
    hard = [write_arcs(tmp_path / "hard.csv", hard_tournament(70)), "--time-limit", 0]
    cli("cut", *hard, "-o", "base.json")
    assert "were not proven least" in cli("cut", *hard, "--baseline", "base.json").err


def test_a_difference_is_told_in_the_original_names(cli):
    cli("cut", IMPORTS, "--vertices", "--keep", "shop", "-o", "c.json")
    assert 'the rule to keep "shop" is only in' in cli("check", "c.json", "--against", IMPORTS, "--as-is").out
