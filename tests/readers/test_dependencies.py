"""Inputs read as dependencies. All are made up."""

import json
import sys

import pytest

import certsolve
from certsolve.readers.dependencies import read_dependencies
from support import named_arcs

RING = {("a", "b"): 1, ("b", "c"): 1, ("c", "a"): 1}
HEAVY = RING | {("a", "b"): 5}


@pytest.mark.parametrize(
    ("text", "arcs"),
    [
        ("a b\nb c\nc a\na b\nd d\n", RING),
        ("# made up\na\tb\r\nb\tc\r\n\r\nc\ta\r\n", RING),
        ("a,b\nb,c\nc,a\na,b\n", RING),
        ("a,b\nb,c\nc,a\nc,c\n", RING | {("c", "c"): 1}),
        ("a -> b\nb -> c\nc -> a\n", RING),
        ("a b 5\nb c 1\nc a 1\n", HEAVY),
        ("source target\na b\nb c\nc a\n", RING),
        ("Our imports\n\nfrom,to\na,b\nb,c\nc,a\n", RING),
        (
            '"","a","b","c",""\n"a","false","true","false",""\n"b","false","false","true",""\n"c","true","false","false",""\n',
            RING,
        ),
        ("id,depends_on\n1,2\n2,1\n", {("1", "2"): 1, ("2", "1"): 1}),
        ("2 2 0\n2\n1\n", {("1", "2"): 1, ("2", "1"): 1}),
        ("to;from\nb;a\nc;b\na;c\n", RING),
        ("file,line,from,to\nx,7,a,b\nx,9,a,b\ny,3,b,c\nz,4,c,a\n", RING),
        ("module,line,imports\na,7,b\nb,3,c\nc,4,a\n", RING),
        ("file,includes\na,b\nb,c\nc,a\n", RING),
        ("Modul,Ziel,line\na,b,1\nb,c,2\nc,a,3\n", RING),
        ("from,to,weight,line\na,b,2,1\na,b,3,2\nb,c,1,3\nc,a,1,4\n", HEAVY),
        (",a,b,c\na,0,5,0\nb,0,0,1\nc,1,0,0\n", HEAVY),
        (
            "from,to\nbye,Total\nTotal,(1) x\n(1) x,(2) x\n",
            {("bye", "Total"): 1, ("Total", "(1) x"): 1, ("(1) x", "(2) x"): 1},
        ),
        ("digraph { a -> b -> c -> a; a -> b [line=4] }", RING),
        ("digraph { a -> b [weight=5]; b -> c -> a }", HEAVY),
        ('{"a": ["b"], "b": ["c"], "c": ["a"]}', RING),
        (
            '{"a": ["b", "c"], "d": ["b", "c"]}',
            dict.fromkeys([("a", "b"), ("a", "c"), ("d", "b"), ("d", "c")], 1),
        ),
        ('{"a": [], "b": []}', {}),
        (json.dumps([{"from": u, "to": v, "line": 3} for u, v in [*RING, ("a", "b")]]), RING),
        (json.dumps({u: {"name": u, "bacon": 1, "path": f"{u}.py", "imports": [v]} for u, v in RING}), RING),
        (json.dumps([{"package": {"key": u}, "dependencies": [{"key": v}]} for u, v in RING]), RING),
        (
            json.dumps(
                {
                    "modules": [
                        {"source": u, "dependencies": [{"module": f"./{v}", "resolved": v}]} for u, v in RING
                    ]
                }
            ),
            RING,
        ),
        (
            "% made up\n4 4 0\n2 3\n3\n\n1\n",
            dict.fromkeys([("1", "2"), ("1", "3"), ("2", "3"), ("4", "1")], 1),
        ),
    ],
)
def test_what_is_read_with_no_warning(cli, file, text, arcs):
    instance = read_dependencies(path := file(text)).instance
    assert (named_arcs(instance), instance.reading.warnings) == (arcs, [])
    assert cli("cut", path, "-o", certificate := path.with_name("c.json")).code == 0
    assert all(
        not certsolve.check(certificate, against=path, as_is=flag).against.warnings for flag in (False, True)
    )


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("a b b c\nc a\n", "several-pairs", "--format tsort"),
        ("from,to\n", "empty", "no dependencies"),
        ("from,to\n1,2.0\n2,1.0\n", "hidden-names", "Spell each number alike"),
        ("module,imports\na,b;c\nb,a;c\n", "hidden-names", "write a row for each"),
        ("id,name,depends_on\n1,build,2\n2,test,1\n", "sides", '"id" depends on its "depends_on"'),
        (",a,b\na,1,1\nb,0,0\n", "diagonal", "depend on itself"),
        ("1 2\n2 2\n", "declared", "--format pairs"),
        ("x,y,z\nk,a,b\nk,b,c\nl,c,a\n", "sides", "--columns from=A,to=B"),
        ("from,to,calls\na,b,4\nb,a,9\n", "unused-weight", "--weight calls"),
    ],
)
def test_a_doubt_is_named(file, text, code, said):
    reading = read_dependencies(file(text)).instance.reading
    assert (reading.warning_codes, said in reading.warnings[0]) == ([code], True)


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("a b\nc\n", ["--format", "tsort"], "line 2: there is an odd number of names"),
        ("a b\nb c\nc\n", [], "line 3"),
        ("a: b\nb: a\n", [], "not clear which columns"),
        ("a: b c\nb: a\n", [], "not clear which columns"),
        ("a b c\nb a\nc a b d\n", [], "not clear which columns"),
        ("", [], "holds no graph"),
        ("from,file,line\na,a.py,1\nb,b.py,2\n", [], "not clear which columns"),
        ("a b c\nb d e\nc a f\n", [], "not clear which columns"),
        ("a -> b\nb <- a\n", [], "not clear which columns"),
        ("{}", [], "holds no graph"),
        ("a\nb\n", [], "not clear which columns"),
        ("3 3 0\n2\n3\n", ["--format", "pace"], "promises 3 arcs"),
        ("2 2 0\n2\n3\n", ["--format", "pace"], "line 3"),
        ("3 4 0\n2 3\n3\n", [], "promises 4 arcs"),
        ("graph { a -- b }", [], "which way its edges point"),
        ("from,to\na,b\n", ["--columns", "file=nope"], 'no column "nope"'),
    ],
)
def test_what_is_refused(cli, file, text, options, said):
    ran = cli("cut", file(text), *options)
    assert (ran.code, said in ran.err) == (2, True), ran.err
    assert not any(word in ran.err for word in ("winner", "beat", "rank", "won"))


def test_columns_may_be_named_and_rows_chosen(file):
    path = file("k,p,q,f,n\nimport,a,b,a.c,12\nimport,a,b,a.h,3\nimport,b,a,b.c,5\ntest,c,a,c.c,1\n")
    found = read_dependencies(path, columns="from=q,to=p,file=f,line=n", where="k=import")
    assert (found.places, found.instance.vertices) == (
        {("b", "a"): ["a.c:12", "a.h:3"], ("a", "b"): ["b.c:5"]},
        ("a", "b"),
    )
    assert read_dependencies(file('digraph { a -> b [file="a.c", line=4] }')).places == {
        ("a", "b"): ["a.c:4"]
    }


@pytest.fixture
def package(tmp_path, monkeypatch):
    """It has the name of a package that is imported already, and code that must not run."""
    pytest.importorskip("grimp", reason="the extra imports is not installed")
    files = {
        "__init__": "raise SystemExit('it ran')\nfrom . import core\n",
        "core": "import os\nfrom click.deep import leaf\n\ndef late():\n    import click.deep.leaf, click.core\n",
        "deep/__init__": "raise SystemExit('it ran')\nfrom . import leaf\n",
        "deep/leaf": "from ..core import late\nfrom click import deep\n",
        "typed": "from typing import TYPE_CHECKING\nif TYPE_CHECKING:\n    import click.core\n",
    }
    for name, text in files.items():
        (path := tmp_path / "click" / f"{name}.py").parent.mkdir(exist_ok=True)
        path.write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "click"


def test_a_package_is_read_without_running_it(cli, package):
    before = sorted(package.parent.rglob("*"))
    found = read_dependencies("click")
    assert {pair: [place.replace("\\", "/") for place in own] for pair, own in found.places.items()} == {
        ("click", "click.core"): ["click/__init__.py:2"],
        ("click.core", "click.deep.leaf"): ["click/core.py:2", "click/core.py:5"],
        ("click.deep", "click.deep.leaf"): ["click/deep/__init__.py:2"],
        ("click.deep.leaf", "click.core"): ["click/deep/leaf.py:1"],
        ("click.deep.leaf", "click.deep"): ["click/deep/leaf.py:2"],
    }
    assert (found.instance.total_weight, sorted(package.parent.rglob("*"))) == (5, before)
    assert read_dependencies(package / "deep").instance.vertices == ("click.deep", "click.deep.leaf")
    assert cli("cut", "click/", "-o", "c.json").code == cli("check", "c.json", "--against", package).code == 0
    (package / "typed.py").write_text("import click.core\n")
    assert (
        '"click.typed" -> "click.core" is only in the input'
        in cli("check", "c.json", "--against", package).out
    )


def test_trouble_in_a_package_is_named(cli, package, monkeypatch):
    (package / "loose").mkdir()
    (package / "loose" / "one.py").write_text("import click\n")
    assert 'no __init__.py were not read: "loose"' in cli("cut", package).err
    assert 'such as "click"' in cli("cut", package.parent).err
    (package / "core.py").write_text("\ndef (:\n")
    ran = cli("cut", package)
    assert (ran.code, "core.py, line 2: this is not valid Python" in ran.err) == (2, True)
    (package / "core.py").write_bytes(b"x = '\xff\xfe'\n")
    assert cli("cut", package).code == 2
    monkeypatch.setitem(sys.modules, "grimp", None)
    assert ".[imports]" in cli("cut", package).err


def test_a_package_under_another_name_than_its_code_uses_is_not_called_acyclic(cli, package):
    (source := package.parent / "src").mkdir()
    package = package.rename(source / "click")
    (source / "__init__.py").touch()
    assert 'imports of "click" were taken for another package' in cli("cut", source).err
    for name in ("__init__", "deep/__init__", "deep/leaf"):
        (package / f"{name}.py").write_text("import click.core\n")
    ran = cli("cut", source, "--max", 0)
    assert (ran.code, 'import "click", which is a folder in it' in ran.err) == (2, True)
    (source / "__init__.py").unlink()
    assert "none imports another" in cli("cut", package.rename(source / "other")).err
