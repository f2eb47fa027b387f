"""What is handed on: tables, figures, and the words for each kind of input."""

import json
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import certsolve
from support import ROOT, hard_tournament

BALLOTS, VOTES = ROOT / "examples" / "ballots.csv", ROOT / "examples" / "votes.csv"
AWKWARD = [
    "R&D_1 50% #2",
    "\\input{x} $y^2$ ~",
    "a|b *c* `d` <i>",
    "[x](y) -- ''z''",
    "Zoë Müller",
    "* star",
    "a, b",
]


@pytest.fixture
def awkward(file):
    games = [{"winner": u, "loser": v} for i, u in enumerate(AWKWARD) for v in AWKWARD[i + 1 :]]
    return file(json.dumps(games), "games.json")


class Cells(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.rows, self.tags = [], set()
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)
        if tag == "tr":
            self.rows.append([])

    def handle_data(self, text):
        if self.lasttag in ("td", "th") and text.strip():
            self.rows[-1].append(text)


def test_names_stay_text_in_markdown(cli, awkward, tmp_path):
    markdown = pytest.importorskip("markdown_it", reason="markdown-it-py is not installed")
    assert cli("solve", awkward, "--table", tmp_path / "t.md", "--title", AWKWARD[2], "--compare").code == 0
    cells = Cells(markdown.MarkdownIt().enable("table").render((tmp_path / "t.md").read_text("utf-8")))
    assert [row[1] for row in cells.rows[1:-1]] == AWKWARD
    assert cells.tags == {"p", "strong", "table", "thead", "tbody", "tr", "th", "td"}


def compiled(folder):
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("LaTeX or pdftotext is not installed")
    preamble = r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{lmodern,booktabs}"
    (folder / "paper.tex").write_text(preamble + r"\begin{document}\input{t}\end{document}")
    latex = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper"], cwd=folder, input=b"", capture_output=True
    )
    assert (latex.returncode, b"Float too large" in latex.stdout) == (0, False), latex.stdout
    return subprocess.check_output(["pdftotext", "-layout", "paper.pdf", "-"], cwd=folder).decode()


def test_the_latex_compiles_and_has_each_name(cli, awkward, tmp_path):
    asked = ["--compare", "--seats", 2, "--ranges", "--bootstrap", 5, "--title", AWKWARD[0]]
    assert cli("solve", awkward, "--table", tmp_path / "t.tex", *asked).code == 0
    text = compiled(tmp_path).replace("’", "'").replace("˜", "~").replace("ˆ", "^")
    assert [name for name in AWKWARD if name not in text] == []


def test_a_long_latex_table_loses_no_row(tmp_path):
    certsolve.solve([(f"n{v}x", f"n{v + 1}x") for v in range(99)], table=tmp_path / "t.tex")
    text = compiled(tmp_path)
    assert all(f"n{v}x" in text for v in range(100))


def test_a_figure_is_written_in_each_kind_with_names_as_text(cli, awkward, tmp_path):
    pytest.importorskip("matplotlib", reason="matplotlib is not installed")
    for ending, start in {"svg": b"<?xml", "pdf": b"%PDF", "png": b"\x89PNG"}.items():
        ran = cli("solve", awkward, "--figure", path := tmp_path / f"f.{ending}", "--title", AWKWARD[1])
        assert (ran.code, ran.err, path.read_bytes().startswith(start)) == (0, "", True)
    texts = [node.text for node in ElementTree.parse(tmp_path / "f.svg").iter() if node.tag.endswith("}text")]
    assert [text for text in texts if text in AWKWARD] == [*AWKWARD, AWKWARD[1]]


def test_the_figure_draws_the_ranges_and_intervals_that_were_found():
    pytest.importorskip("matplotlib", reason="matplotlib is not installed")
    result = certsolve.solve(BALLOTS, ranges=True, bootstrap=50, seats=3)
    figure = result.plot()
    drawn = {one.get_label(): one for one in figure.axes[0].collections}
    for label, spans in {
        "all optimal rankings": result.ranges,
        "95% of samples": result.bootstrap.intervals,
    }.items():
        ends = [tuple(round(x) for x, _ in segment) for segment in drawn[label].get_segments()]
        assert ends == [spans[name] for name in result.ranking]
    assert [label.get_text() for label in figure.axes[0].get_yticklabels()][2:4] == [
        "Chidi (tied)",
        "Dana (tied)",
    ]
    assert figure.get_figwidth() == 3.4


def test_without_matplotlib_a_figure_is_refused_with_what_to_install(cli, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    ran = cli("solve", BALLOTS, "--figure", tmp_path / "f.svg")
    assert (ran.code, ran.out, ".[plot]" in ran.err) == (2, "", True)


def test_a_gap_is_never_captioned_as_proven(tmp_path):
    certsolve.solve(hard_tournament(70), time_limit=0, table=tmp_path / "t.md")
    text = (tmp_path / "t.md").read_text("utf-8")
    assert ("The best found" in text, "optimal" in text) == (True, False)


def test_a_notebook_and_a_page_show_what_was_asked_for(awkward):
    plain = Cells(certsolve.solve(awkward)._repr_html_())
    assert (plain.rows[0], [row[1] for row in plain.rows[3:]]) == (
        ["place", "name", "won", "lost"],
        AWKWARD[2:],
    )
    result = certsolve.solve(
        BALLOTS, seats=3, ranges=True, lead=True, bootstrap=9, compare=True, title="A & B"
    )
    assert {"seat", "range", "interval", "Schulze"} <= set(Cells(result._repr_html_()).rows[0])
    for html in (result._repr_html_(), result.to_html()):
        assert all(words in html for words in ("A &amp; B", "TIE", "leads by a margin", "Schulze"))


@pytest.mark.parametrize(
    ("text", "name", "verb", "never"),
    [
        (BALLOTS.read_text("utf-8"), "b.csv", "was preferred to", ["beat", "points table", " won "]),
        ("4: A>B>C\n3: B>C>A\n2: C>A>B\n", "b.abif", "was preferred to", ["beat", "points table", " won "]),
        (
            "model,x,y,z\nA,.9,.1,.5\nB,.5,.9,.1\nC,.1,.5,.9\n",
            "s.csv",
            "scored higher than",
            ["beat", "voter's"],
        ),
        ("winner,loser\nA,B\nB,C\nC,A\n", "g.csv", "beat", ["preferred", "voter", "majority"]),
    ],
)
def test_each_kind_of_input_has_its_own_words(cli, file, tmp_path, text, name, verb, never):
    path, certificate, page = file(text, name), tmp_path / "c.json", tmp_path / "p.html"
    table = file("\n".join(certsolve.solve(path).ranking[::-1]), "table.txt")
    said = [cli("solve", path, "-o", certificate).out, cli("explain", certificate).out]
    assert all(verb in one for one in said)
    said += [cli("audit", path, table, "--html", page).out, page.read_text("utf-8").split("</style>")[1]]
    assert [word for word in never for one in said if word in one.split("<script")[0]] == []


@pytest.mark.parametrize("command", ["solve", "audit", "batch", "check"])
def test_help_has_each_option_under_its_purpose(cli, command):
    text = cli(command, "--help").out
    assert ("How to read the file:" in text, "Other options" in text) == (True, False)
