"""The examples in the README and in docs/ are run, and their links and test names exist."""

import doctest
import json
import re
import shlex
import shutil

import pytest

import certsolve
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@every_page
def test_python_examples_and_commands(page, cli):
    assert not doctest.testfile(str(page), module_relative=False, encoding="utf-8").failed
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("certsolve ") and " FILE" not in line:
            assert cli(*shlex.split(line)[1:]).code in (0, 1), line


@pytest.mark.parametrize(
    "page", [page for page in PAGES if page.name != "trust.md" and blocks(page, "console")]
)
def test_the_output_shown_is_the_real_output(page, cli):
    for session in blocks(page, "console"):
        for command, shown in re.findall(
            r"^\$ (?:.*&& )?certsolve (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE
        ):
            assert cli(*shlex.split(command)).out == shown


def test_the_example_certificates_are_valid():
    found = [certsolve.check(json.loads(text)) for text in blocks(ROOT / "docs" / "format.md", "json")]
    assert [(verdict.certificate.version, verdict.optimal) for verdict in found] == [(1, True), (2, True)]


@every_page
def test_links_and_test_names_exist(page):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#([^)]+)", text):
        headings = re.findall(r"(?m)^#+ (.*)", (page.parent / (target or page.name)).read_text("utf-8"))
        assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
    tests = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("*.py"))
    for name in re.findall(r"`(test_\w+)`", text):
        assert f"def {name}(" in tests


SAMPLES = [
    pytest.param(sample, options, id=f"{page.stem}: {sample[:20]!a}")
    for page in PAGES
    for sample, options in re.findall(
        r"```results\n(.*?)```(?:\s*```sh\ncertsolve solve FILE ([^\n]*))?",
        page.read_text("utf-8"),
        re.DOTALL,
    )
]


@pytest.mark.parametrize(("sample", "options"), SAMPLES)
def test_each_sample_input_is_read_with_no_warning_but_of_what_is_left_out(cli, file, sample, options):
    found = cli("inspect", file(sample), "--json", *shlex.split(options)).json
    doubts = set(found["warning_codes"]) - {"blank-cells", "left-out", "mirrored", "skipped-rows"}
    assert (2 <= found["vertices"] <= 4, found["arcs"] > 0, doubts) == (True, True, set())
