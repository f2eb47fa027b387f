"""What tools/build_web.py writes, and what it refuses."""

import gzip
import json
import lzma
from pathlib import Path

from support import ROOT

from .serving import tool


def test_the_page_is_marked_and_the_other_files_are_copied(static_folder):
    app = ROOT / "certsolve" / "web" / "static"
    page = (static_folder / "index.html").read_text("utf-8")
    assert 'data-runs="browser"' in page and 'data-runs="server"' not in page
    for path in app.rglob("*.js"):
        assert (static_folder / path.relative_to(app)).read_bytes() == path.read_bytes()


def test_what_is_fetched_unasked_is_under_15_megabytes(static_folder):
    later = json.loads((static_folder / "python" / "manifest.json").read_bytes())["later"]
    on_demand = {bundle["file"] for bundle in later if not bundle["ahead"]}
    files = [path for path in static_folder.rglob("*") if path.is_file() and path.name not in on_demand]
    assert sum(len(gzip.compress(path.read_bytes(), 6)) for path in files) < 15e6


def test_the_package_holds_no_path_of_the_machine_that_built_it(static_folder):
    data = lzma.decompress(next(static_folder.glob("python/certsolve-*")).read_bytes())
    assert b"certsolve/solver/native/kernels.so" in data
    assert not [path for path in (ROOT / "certsolve", Path.home() / ".cache") if bytes(path) in data]


def test_the_licences_are_there(static_folder):
    text = (static_folder / "licences.txt").read_text("utf-8")
    for words in "Mozilla Public License", "PYTHON SOFTWARE FOUNDATION", "NumPy Developers", "\nopenpyxl ":
        assert words in text


def test_a_folder_with_other_files_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    ran = tool("build_web.py", tmp_path)
    assert ran.returncode == 2 and "empty folder" in ran.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_missing_compiler_is_named_with_what_to_install(tmp_path):
    ran = tool("build_web.py", tmp_path / "site", CERTSOLVE_EMXX=str(tmp_path / "none"))
    assert ran.returncode == 1 and "install_web_tools.py" in ran.stderr
    assert not list(tmp_path.iterdir())
