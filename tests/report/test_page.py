"""The page, in Chromium."""

import json
import random

import pytest

import certsolve
from support import ROOT

HOSTILE = [
    "</script><script>window.hit=1</script>",
    '"><img src=x onerror=window.hit=1>',
    "{{7*7}} &amp;",
    "<!--",
    "W" * 150,
]


@pytest.fixture
def show(browser):
    """Open a page, and afterwards make sure that it fetched nothing and raised nothing."""
    page, trouble = browser.new_page(), []
    page.on(
        "request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url)
    )
    page.on("pageerror", trouble.append)
    page.on("console", trouble.append)

    def open_page(path, width=1200):
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert not trouble


@pytest.fixture
def audited(cli, file, tmp_path):
    pairs = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2), (0, 3), (0, 4), (1, 3), (1, 4)]
    results = file(json.dumps([{"winner": HOSTILE[u], "loser": HOSTILE[v]} for u, v in pairs]), "<b>.json")
    assert cli("audit", results, file(json.dumps(HOSTILE[::-1])), "--html", tmp_path / "page.html").code == 1
    return tmp_path / "page.html"


def test_hostile_names_stay_text(show, audited):
    page = show(audited)
    assert sorted(page.locator("#ranking tbody th").all_text_contents()) == sorted(HOSTILE)
    assert (page.evaluate("window.hit"), page.locator("img, :not(.heads) > b").count()) == (None, 0)
    assert page.locator("h1").text_content() == "The published ranking is not optimal."
    assert (
        page.locator("#slope line").count(),
        "Range" in page.locator("#ranking thead").text_content(),
    ) == (5, True)


def test_the_keyboard_chooses_an_upset_and_lights_its_cycles(show, audited):
    page = show(audited)
    before = page.locator("#cycles").text_content()
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    assert page.locator("#cycles").text_content() not in ("", before)
    assert page.locator("#ranking tr.lit").count() == page.locator("#matrix .lit").count() - 1 == 3


def test_the_download_is_the_certificate(show, audited):
    page = show(audited)
    with page.expect_download() as download:
        page.click("#download")
    assert certsolve.check(download.value.path()).certificate.audited.cost == 8


def test_a_phone_and_a_printer_need_no_sideways_scrolling(show, audited, cli, file, tmp_path):
    rng = random.Random(0)
    pairs = [sorted(rng.sample(range(350), 2), reverse=rng.random() < 0.01) for _ in range(5000)]
    large = tmp_path / "large.html"
    cli("solve", file("".join(f"team{u} team{v}\n" for u, v in pairs)), "--html", large, "--time-limit", 3)
    for path in (audited, large):
        page = show(path, width=360)
        for media in ("screen", "print"):
            page.emulate_media(media=media)
            assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#ranking tbody tr").count() == 350
    assert page.evaluate("document.querySelectorAll('*').length") < 5000


def test_an_audit_lists_the_names_outside_their_range(show, audited):
    page = show(audited)
    assert set(page.locator("#outside bdi").all_text_contents()) == set(HOSTILE) - {HOSTILE[2]}
    assert page.locator("#scale tr").count() == 4


def test_ranges_and_intervals_are_drawn_to_scale(show, cli, file, tmp_path):
    games = [(HOSTILE[0], HOSTILE[1])] * 30 + [(HOSTILE[1], name) for name in HOSTILE[2:]] * 30
    results = file(json.dumps([{"winner": u, "loser": v} for u, v in games]))
    cli("solve", results, "--lead", "--bootstrap", 100, "--html", tmp_path / "page.html")
    page = show(tmp_path / "page.html", width=360)
    for kind in ("range", "luck"):
        bars = page.locator(f"#ranking line.{kind}").all()
        ends = [(bar.get_attribute("x1"), bar.get_attribute("x2")) for bar in bars]
        assert ends == [("10.00%", "10.00%"), ("30.00%", "30.00%"), *[("50.00%", "90.00%")] * 3]
    assert f"{HOSTILE[0]} leads by a margin of 30" in page.locator("#lead").text_content()
    assert "statistics, not proof" in page.locator("#luck").text_content()
    assert page.evaluate("[window.hit, document.documentElement.scrollWidth]") == [None, 360]


def test_tiers_share_places_and_are_framed(show, cli, file, tmp_path):
    games = [(HOSTILE[0], name, "1-0") for name in HOSTILE[1:3]] * 2 + [(*HOSTILE[1:3], "1-1")] * 2
    games += [(*HOSTILE[1:3], "2-0"), (HOSTILE[2], HOSTILE[0], "1-0")]
    results = file(json.dumps([{"home": u, "away": v, "score": score} for u, v, score in games]))
    cli("solve", results, "--ties", "--html", tmp_path / "page.html")
    page = show(tmp_path / "page.html", width=360)
    assert page.locator("#ranking tbody td:first-child").all_text_contents() == ["1", "2=", "2="]
    assert page.locator("#costs td:nth-child(2)").all_text_contents() == ["1", "0.5", "0"]
    tiers = [path.get_attribute("d") for path in page.locator("#matrix .own").all()]
    assert tiers == ["M0 0h1v1H0z", "M1 0h2v1H1z", "M1 0h2v1H1z"]
    assert page.evaluate("[window.hit, document.documentElement.scrollWidth]") == [None, 360]


CLIPPED = """() => [...document.querySelectorAll("th, td, p, li")].filter((cell) => {
    const box = cell.getBoundingClientRect(), range = document.createRange();
    range.selectNodeContents(cell);
    const lines = new Set([...range.getClientRects()].map((line) => Math.round(line.top))).size;
    const isSqueezed = cell.matches(".stacked td:not(.strip)") && lines > 1;
    return box.right > innerWidth || cell.scrollWidth > cell.clientWidth + 1 || isSqueezed;
}).map((cell) => cell.textContent)"""


@pytest.mark.parametrize("width", [360, 1200])
@pytest.mark.parametrize("example", ["ballots.csv", "votes.csv", "league.csv"])
def test_no_cell_is_cut_off_or_squeezed(show, cli, tmp_path, example, width):
    asked = ["--seats", 3, "--compare", "--lead", "--bootstrap", 20, "--title", HOSTILE[1]]
    assert cli("solve", ROOT / "examples" / example, *asked, "--html", tmp_path / "page.html").code == 0
    page = show(tmp_path / "page.html", width)
    assert (page.evaluate(CLIPPED), page.title(), page.locator("h1").text_content()) == (
        [],
        *[HOSTILE[1]] * 2,
    )


def test_an_election_leads_with_its_tie_and_only_overruled_majorities_are_red(show, cli, tmp_path):
    cli("solve", ROOT / "examples" / "ballots.csv", "--seats", 3, "--html", tmp_path / "page.html")
    page = show(tmp_path / "page.html")
    assert "TIE" in page.locator("h1").text_content()
    assert page.locator("#ranking tr.doubt bdi").all_text_contents() == ["Chidi", "Dana"]
    assert [path.get_attribute("d").count("M") for path in page.locator("#matrix .upset").all()] == [1]
    assert len({path.get_attribute("class") for path in page.locator("#matrix .win").all()}) > 2


@pytest.mark.parametrize("width", [360, 1200])
def test_the_page_of_cuts_has_whole_names_and_only_the_tangles(show, cli, file, tmp_path, width):
    ring = {name: [other] for name, other in zip(HOSTILE, HOSTILE[1:] + HOSTILE[:1], strict=True)}
    cli("cut", file(json.dumps(ring | {"outside": HOSTILE})), "--html", tmp_path / "page.html")
    page = show(tmp_path / "page.html", width)
    assert sorted(page.locator(".arches code").all_text_contents()) == sorted(HOSTILE)
    assert page.evaluate("[window.hit, document.documentElement.scrollWidth]") == [None, width]
    assert (page.locator(".cuts li").count(), page.evaluate(CLIPPED)) == (1, [])
