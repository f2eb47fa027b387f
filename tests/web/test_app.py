"""The main jobs in Chromium, against the local server and against the static site."""

import json
from urllib.parse import urljoin

import pytest

import certsolve
from support import ROOT, hard_tournament, write_arcs

from .serving import running, serving

EXAMPLES = ROOT / "examples"
CODED = "Datum\tRot\tBlau\tEcke\n1.1.\tAda\tBen\tR1\n2.1.\tBen\tCleo\tB2\n3.1.\tCleo\tada\tB2\n4.1.\tAda\tCleo\tX\n"
HOSTILE = ["<img src=x onerror=window.hit=1>", '"><script>window.hit=1</script>', "{{7*7}} &amp;", "W" * 90]
UNNAMED = """() => [...document.querySelectorAll("a, button, input:not([type=hidden]), select, textarea, progress")]
    .filter((one) => one.checkVisibility())
    .filter((one) => !(one.ariaLabel || one.labels?.length || (one.matches("a, button") && one.innerText)))
    .map((one) => one.outerHTML)"""


class App:
    def __init__(self, page, address):
        self.page, self.address = page, address

    def at(self, heading):
        """Wait for a screen, and make sure that it fits a phone and that each control has a name."""
        self.page.get_by_role("heading", level=1, name=heading).wait_for()
        self.page.wait_for_selector("#screen:not([aria-busy])", state="attached")
        assert (self.page.evaluate("document.documentElement.scrollWidth"), self.page.evaluate(UNNAMED)) == (
            360,
            [],
        )
        return self

    def shows(self, text):
        self.page.locator("#screen:not([aria-busy]), #trouble, #working").get_by_text(text).first.wait_for()
        return self

    def start(self, job):
        self.page.locator(f'header nav a[href="#{job}"]').click()
        self.page.wait_for_selector(f'[data-start="{job}"]')
        return self

    def press(self, name):
        self.page.get_by_role("button", name=name).click()
        return self

    def choose(self, label, value):
        """Wait until the screen has been drawn again."""
        menu = self.page.get_by_label(label).and_(self.page.locator("select")).element_handle()
        menu.select_option(value)
        menu.wait_for_element_state("hidden")
        self.page.wait_for_selector("#screen:not([aria-busy])")

    def give(self, path, role=None):
        self.page.locator(
            f'.drop:visible [data-role="{role}"]' if role else ".drop:visible input"
        ).set_input_files(path)
        return self

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name, exact=True).click()
        return download.value.path()


@pytest.fixture(scope="module", params=["local_server", "static_site"])
def opened(request, browser):
    """One page for each way to run, since Python takes a while to load."""
    address = request.getfixturevalue(request.param)
    page, trouble = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.set_default_timeout(40_000)
    home = (urljoin(address, "."), "blob:")
    page.context.on("request", lambda one: one.url.startswith(home) or trouble.append(one.url))
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: "Content Security" in message.text and trouble.append(message.text))
    page.goto(address)
    yield App(page, address), trouble
    page.close()


@pytest.fixture
def app(opened):
    yield opened[0].start("rank")
    assert not opened[1]


def test_a_league_by_keyboard_from_the_example_to_its_files(app):
    page = app.page
    page.get_by_role("button", name="A league", exact=True).focus()
    page.keyboard.press("Enter")
    app.at("Did we read it right?").shows("Line 2: Ashford beat Brockley")
    assert page.evaluate("document.activeElement.tagName") == "H1"
    for _ in range(30):
        if page.evaluate("document.activeElement.innerText") != "Yes, rank them":
            page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    app.at("Ashford is first.").shows("2 of the 14")
    assert certsolve.check(app.download("Certificate"), against=EXAMPLES / "league.csv", as_is=True).optimal
    for name in ("Download the page", "Spreadsheet", "Markdown table", "LaTeX table"):
        assert "Fenwick" in app.download(name).read_text("utf-8")


def test_pasted_cells_are_explained_by_clicking(app):
    app.page.locator("summary:visible").click()
    app.page.locator("textarea:visible").fill(CODED)
    app.press("Use these").at("Which column is which?")
    for column, role in (("Rot", "first"), ("Blau", "second"), ("Ecke", "result")):
        app.choose(f"What {column} holds", role)
    app.at("What do these codes mean?")
    for code, meaning in (("R1", "first"), ("B2", "second"), ("X", "draw")):
        app.choose(f"“{code}” means", meaning)
    app.at("Did we read it right?").shows("4 names").press('Merge "ada" into "Ada"').shows("3 names")
    app.press("Yes, rank them").at("Ada is first.")


def test_back_and_reload_lose_no_file_or_choice(app):
    page = app.give(EXAMPLES / "ballots.csv").at("Did we read it right?").page
    app.choose("A name that a voter left out is", "last")
    page.get_by_label("How many seats").fill("4")
    app.press("Yes, rank them").at("Elected to the 4 seats")
    page.reload()
    app.at("Elected to the 4 seats")
    assert certsolve.check(app.download("Certificate"), against=EXAMPLES / "ballots.csv").against.options == {
        "unranked": "last"
    }
    page.go_back()
    app.at("Did we read it right?")
    assert [page.locator(f"[name={name}]").input_value() for name in ("seats", "unranked")] == ["4", "last"]
    page.get_by_label("How many seats").fill("1")
    app.press("Yes, rank them").at("Elected to the seat: Amara")
    app.press("Forget them now").at("Get a ranking")
    page.go_back()
    app.at("Get a ranking")


def test_an_audit_and_then_a_check_of_its_certificate(app):
    app.start("audit").give(EXAMPLES / "league.csv").at("Did we read it right?").give(EXAMPLES / "table.csv")
    app.at("Are these the same names?").press("Yes, they are the same").at("Is this the published order?")
    app.press("Yes, audit the table").at("The published ranking is not optimal.")
    certificate = app.download("Certificate")
    app.start("check").give(certificate).at("The proof is valid.")
    app.give(EXAMPLES / "league.csv", "against").at("is about your file")
    app.give(EXAMPLES / "table.csv", "published").shows("the one in your published table")
    app.give(EXAMPLES / "cup.csv", "against").at("about something else")
    app.start("check").give(EXAMPLES / "cup.csv").at("not a valid proof")


def test_cuts(app):
    app.start("cut").press("The imports of a web shop").at("Did we read it right?").shows(
        "shop depends on shop.cart"
    )
    app.page.get_by_text("What may be cut").click()
    app.page.get_by_label("its own submodules").check()
    app.press("Yes, find the cuts").at("Cut 2 of the 11").shows("Kept: 2 dependencies")
    assert app.download("Graphviz").read_text("utf-8").startswith("digraph")


def test_the_bounds_move_and_stop_keeps_the_best_so_far(app, tmp_path):
    app.give(write_arcs(tmp_path / "hard.csv", hard_tournament(70))).at("Did we read it right?")
    app.page.get_by_text("Ask for more").click()
    app.page.get_by_label("Stop after").fill("9999")
    app.press("Yes, rank them").shows("It is proven that none is below").press("Stop")
    app.at("the best ranking found so far").shows("You stopped the search")
    assert not certsolve.check(app.download("Certificate")).optimal


def test_a_dropped_files_names_stay_text(app):
    games = [{"winner": u, "loser": v} for u, v in zip(HOSTILE, [*HOSTILE[1:], HOSTILE[1]], strict=True)]
    drop = """([text, name]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }"""
    app.page.evaluate(drop, [json.dumps(games), f"{HOSTILE[0]}.json"])
    app.at("Did we read it right?").shows(f"{HOSTILE[0]}.json").press("Yes, rank them").at(
        f"First place is shared: {HOSTILE[0]}"
    )
    assert sorted(app.page.locator("#ranking tbody th").all_text_contents()) == sorted(HOSTILE)
    assert (app.page.evaluate("window.hit"), app.page.locator("main img, main script").count()) == (None, 0)


def test_a_file_that_is_too_large_points_to_the_command_line_and_the_app_goes_on(app, tmp_path):
    with open(large := tmp_path / "large.csv", "wb") as stream:
        stream.truncate(50_000_001)
    app.give(large).shows("larger than 50 MB").shows("certsolve solve FILE")
    app.give(EXAMPLES / "cup.csv").at("Did we read it right?")
    assert not app.page.locator("#trouble").inner_text()


def test_the_first_screen_does_not_wait_for_python(browser, static_folder):
    with serving(static_folder, {"python/manifest.json": None}) as address:
        page = browser.new_page(viewport={"width": 360, "height": 740})
        page.goto(address)
        App(page, address).at("Get a ranking").press("An election").shows("Something went wrong")
        page.close()


def test_a_server_that_has_ended_is_said_to_have(browser):
    with running() as (process, address):
        page = browser.new_page(viewport={"width": 360, "height": 740})
        page.goto(address)
        app = App(page, address).press("An election").at("Did we read it right?")
        process.terminate()
        process.wait()
        app.press("Yes, rank them").shows("certsolve is not running").at("Did we read it right?")
        page.close()


def test_arrow_keys_pass_over_roles_and_only_the_last_counts(app):
    page = app.give(EXAMPLES / "league.csv").at("Did we read it right?").page
    page.get_by_label("What home_goals holds").focus()
    for key in ("ArrowUp", "ArrowUp", "ArrowDown", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    app.shows("Line 2: Brockley beat Ashford")
    roles = [menu.input_value() for menu in page.locator("#sheet select").all()]
    assert roles == ["", "first", "second", "score2", "score1"]
    assert page.evaluate("document.activeElement.name") == "role:home_goals"
