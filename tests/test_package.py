"""What imports what, and what a wheel holds."""

import ast
import os
import re
import subprocess
import sys
import zipfile

import pytest

import certsolve
from support import CHECKER, ROOT, environment

LAYERS = [
    "version",
    "errors",
    "former_modules",
    "util",
    "model",
    "readers",
    "workers",
    "solver.params",
    "solver.native",
    "solver.core",
    "solver.general",
    "solver.structured",
    "solver",
    "certificates",
    "answers",
    "report",
    "api",
    "web",
    "cli",
    "__init__",
    "__main__",
]
SOURCES = sorted((ROOT / "certsolve").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_the_checker_imports_only_the_standard_library():
    assert {name.partition(".")[0] for name in imports(CHECKER)} <= sys.stdlib_module_names


def test_the_package_never_mentions_or_tools():
    assert not [path for path in SOURCES if "ortools" in path.read_text(encoding="utf-8")]


def test_the_solver_borrows_no_code_from_the_checker():
    users = {
        path.name for path in SOURCES if any(name.startswith("certsolve_check") for name in imports(path))
    }
    assert users == {"check.py"}


def layer_of(module):
    return next(i for i, layer in enumerate(LAYERS) if f"{module}.".startswith(f"certsolve.{layer}."))


def test_imports_run_one_way():
    for path in SOURCES:
        own = layer_of(".".join(path.relative_to(ROOT).with_suffix("").parts))
        for name in imports(path):
            assert not name.startswith("certsolve.") or layer_of(name) <= own, f"{path} imports {name}"


def test_reading_by_a_spec_can_reach_no_guess():
    """Late imports count too. Only the two entries choose between a spec and a guess."""
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in SOURCES}
    modules = {name.removesuffix(".__init__"): path for name, path in modules.items()}
    guessing = ("certsolve.readers.tables.guess", "certsolve.readers.detect")  # and detect_graph
    users = {
        name for name, path in modules.items() if any(each.startswith(guessing) for each in imports(path))
    }
    entries = {"certsolve.readers", "certsolve.readers.python_objects.tables"}
    assert {name for name in users if not name.startswith(guessing)} == entries
    for name in entries:
        top = [
            node
            for node in ast.parse(modules[name].read_text("utf-8")).body
            if isinstance(node, ast.ImportFrom)
        ]
        assert not [node for node in top if "detect" in ast.unparse(node)]


def test_the_architecture_page_maps_every_folder_in_the_order_of_the_layers():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    table = page.partition("## Folders")[2].partition("\n## ")[0]
    rows = [
        re.findall(r"`([\w/]+)(?:/|\.py)`", row.split("|")[1]) for row in table.splitlines() if "|" in row
    ]
    assert [place.replace("/", ".") for row in rows for place in row] == LAYERS
    for folder in {path.parent.name for path in SOURCES} - {"certsolve"}:
        assert re.search(rf"[`/]{folder}/`", table), folder


def test_the_top_of_the_package_stays_small():
    assert len(list((ROOT / "certsolve").glob("*.py"))) <= 5


def test_the_tests_import_no_script():
    scripts = {path.stem for folder in ("benchmarks", "tools") for path in (ROOT / folder).glob("*.py")}
    for path in (ROOT / "tests").rglob("*.py"):
        assert not {name.partition(".")[0] for name in imports(path)} & {*scripts, "benchmarks", "tools"}, (
            path
        )


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import certsolve", "pydantic numpy click"),
        ("import certsolve.cli", "pydantic numpy rich"),
        (
            "import certsolve; certsolve.solve([(1, 2), (2, 3), (3, 1)])",
            "numpy highspy networkx certsolve.solver.general",
        ),
        (
            "import certsolve; certsolve.solve([(u, (u + d) % 7) for u in range(7) for d in (1, 2, 4)])",
            "highspy ortools distributed multiprocessing certsolve.solver.structured.flow",
        ),
    ],
)
def test_heavy_libraries_load_late_and_nothing_is_printed(code, unwanted):
    code += f"\nimport sys; assert not set({unwanted.split()}) & set(sys.modules)"
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, env=environment())
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, b"", b"")


def test_every_public_name_exists_and_is_documented():
    for name in certsolve.__all__:
        assert getattr(certsolve, name).__doc__
    assert not hasattr(certsolve, "slove")


def test_a_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        assert {
            "certsolve_check.py",
            "certsolve/py.typed",
            "certsolve/report/assets/page.html",
            "certsolve/schemas/certificate.schema.json",
        } < set(wheel.namelist())
        assert not [name for name in wheel.namelist() if name.endswith("pp")]
    (tmp_path / "in.txt").write_text("a b\nb c\nc a\n")
    for call in (["certsolve", "solve", "in.txt", "-o", "c.json"], ["certsolve_check", "c.json"]):
        env = {**os.environ, "PYTHONPATH": str(tmp_path / "site"), "PATH": "", "CERTSOLVE_CXXFLAGS": "-O0"}
        assert subprocess.run([sys.executable, "-m", *call], cwd=tmp_path, env=env).returncode == 0
