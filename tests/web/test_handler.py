"""The app's screens, as the one handler writes them for the server and for the browser alike."""

import base64
import html
import io
import json
import re
import shlex

import openpyxl
import pytest

import certsolve
from certsolve.web import handler, request, running
from support import ROOT, hard_tournament

EXAMPLES, STATIC = ROOT / "examples", ROOT / "certsolve" / "web" / "static"
LEAGUE = (EXAMPLES / "league.csv").read_bytes()
CASES = sorted(path for path in (ROOT / "tests" / "readers" / "cases").iterdir() if path.is_file())


def ask(files, should_stop=bool, report=bool, **fields):
    files = files if isinstance(files, dict) else {"results": files}
    text = json.dumps({"job": "rank", "names": {role: f"{role}.csv" for role in files}} | fields)
    return json.loads(handler.handle(text, files, report, should_stop))


def said(answer):
    """All but the command, and what is shown of the user's own file."""
    own = re.sub(r'(?s)<details id="command">.*?</details>|<(style|pre|select)\b.*?</\1>', "", answer["html"])
    return html.unescape(re.sub(r"\s+", " ", re.sub("<[^>]*>", " ", own)))


def download(answer, key):
    return base64.b64decode(answer["downloads"][key]["data"])


def pressed(data, answer, label, **fields):
    (name, value), *_ = re.findall(rf'<button name="(\w+)" value="([^"]*)" data-edit>{label}', answer["html"])
    edit = {"name": name, "value": html.unescape(value)}
    return ask(data, step="read", options=answer["options"], edit=edit, **fields)


@pytest.mark.parametrize("job", ["rank", "cut"])
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.name)
def test_every_file_gets_a_screen_with_no_flag(path, job):
    for step in ("read", "run"):
        answer = ask(path.read_bytes(), job=job, step=step, asks={"time-limit": "5"})
        assert "trouble" not in answer, answer["detail"]
        assert not re.findall(r"(?<![\w-])--[a-z]+", re.sub(r"(?s)<table.*?</table>", "", said(answer)))


@pytest.mark.parametrize(
    ("job", "files", "options", "asks"),
    [
        (
            "rank",
            ["league.csv"],
            {"weight": "margin", "aliases": {"Fenwick": "Elmstead"}},
            {"title": "A $ b"},
        ),
        ("rank", ["ballots.csv"], {"unranked": "last"}, {"seats": "3", "ranges": "on", "compare": "on"}),
        ("rank", ["cup.csv"], {"better": "low"}, {"ties": "on", "seats": "2", "time-limit": "9"}),
        (
            "audit",
            ["league.csv", "table.csv"],
            {"aliases": {"Ashford FC": "Ashford"}},
            {"ranges": "on", "published:order": "score=position"},
        ),
        ("audit", ["ballots.csv", "announced.txt"], {}, {"seats": "on"}),
        (
            "cut",
            ["imports.csv"],
            {"columns": "winner=to,loser=from"},
            {"keep": "shop.* -> shop\n", "fold": "2"},
        ),
    ],
)
def test_the_command_that_is_shown_writes_the_same_files(
    cli, tmp_path, monkeypatch, job, files, options, asks
):
    names = dict(zip(("results", "published"), files, strict=False))
    given = {role: (EXAMPLES / name).read_bytes() for role, name in names.items()}
    answer = ask(given, job=job, names=names, options=options, asks=asks)
    monkeypatch.chdir(tmp_path)
    for name, data in [*zip(files, given.values(), strict=True), ("reading.json", download(answer, "spec"))]:
        (tmp_path / name).write_bytes(data)
    command = shlex.split(html.unescape(re.search("<pre><code>(.*)</code>", answer["html"])[1]))
    assert cli(*command[1:], "--csv", "out.csv").code in (0, 1)
    assert (tmp_path / "out.csv").read_bytes() == download(answer, "csv")
    assert certsolve.check(download(answer, "certificate"), against=files[0]).optimal


@pytest.mark.parametrize(
    ("text", "headline"),
    [
        (b"a b\nb c\n", "a is first."),
        (b"a c\nb c\n", "First place is shared: a, b."),
        (b"a b\nc d\n", "the best ranking."),
    ],
)
def test_a_leader_is_named_only_if_it_is_one(text, headline):
    assert headline in re.search("<h1>.*</h1>", ask(text)["html"])[0]


def test_a_refusal_has_choices_that_were_tried():
    data = b"p min 2 2\na 1 2 0 4 7\na 2 1 0 9 3\n"
    refused = ask(data)
    assert (refused["step"], "Yes, rank" in said(refused)) == ("read", False)
    options = pressed(data, refused, "Weigh each row by &#34;cost")["options"]
    assert ask(data, options=options)["summary"]["upper_bound"] == 3


def test_a_bad_row_can_be_skipped_and_a_code_explained():
    data = b"home,away,score\n" + b"A,B,2-1\nB,C,3-0\n" * 9 + b"C,A,gone[a]\n"
    refused = ask(data, step="read")
    assert "1 skipped" in said(pressed(data, refused, "Skip the rows"))
    assert 'name="code:gone[a]"' in refused["html"]
    assert "19 rows used" in said(ask(data, step="read", edit={"name": "code:gone[a]", "value": "first"}))


def test_a_sheet_is_chosen_from_a_menu():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for sheet, row in ((book.active, ["A", "B"]), (book.create_sheet("Cup"), ["X", "Y"])):
        sheet.append(["winner", "loser"])
        sheet.append(row)
    book.save(data)
    assert '<option value="Cup">' in ask(data.getvalue(), step="read")["html"]
    assert "X beat Y" in said(ask(data.getvalue(), step="read", edit={"name": "sheet", "value": "Cup"}))


def test_a_role_that_is_taken_swaps_and_one_that_is_cleared_stays_so():
    form = {
        "role:winner": "loser",
        "role:loser": "loser",
        "role:wins": "weight",
        "format": "pairs",
        "ignored": "",
    }
    data = b"winner,loser,wins\nA,B,5\n"
    edit = {"name": "role:winner", "value": "loser", "was": "winner", "form": form}
    assert "B beat A" in said(ask(data, step="read", edit=edit))
    form |= {"role:winner": "winner", "role:wins": ""}
    options = ask(data, step="read", edit={"name": "role:wins", "value": "", "was": "weight", "form": form})[
        "options"
    ]
    assert "1 of the 2 results" in said(ask(data + b"B,A,7\n", options=options))


@pytest.mark.parametrize(
    ("asks", "words"), [({"seats": "9"}, "only 6 names"), ({"time-limit": "-1"}, "cannot be")]
)
def test_a_bad_wish_leads_back_to_the_choices(asks, words):
    answer = ask(LEAGUE, asks=asks)
    assert (answer["step"], words in said(answer), "Yes, rank" in said(answer)) == ("read", True, True)


def test_stop_keeps_the_best_so_far_after_the_bounds_were_reported():
    data, reports = "".join(f"{u} {v} {w}\n" for u, v, w in hard_tournament(70)).encode(), []
    answer = ask(
        data, lambda: sum("share" in one for one in reports) > 2, reports.append, asks={"bootstrap": "on"}
    )
    assert (answer["summary"]["stopped"], "You stopped the search" in said(answer)) == ("interrupted", True)
    assert certsolve.check(download(answer, "certificate")).upper_bound == answer["summary"]["upper_bound"]


def test_checking_tells_apart_the_same_file_a_chosen_reading_and_another(tmp_path):
    def check(result, **files):
        result.save(tmp_path / "c.json.gz")
        return ask({"results": (tmp_path / "c.json.gz").read_bytes(), **files})

    plain = certsolve.solve(EXAMPLES / "league.csv")
    chosen = certsolve.solve(EXAMPLES / "league.csv", weight="margin", require=["Fenwick>Ashford"])
    answers = [
        check(plain),
        *(check(one, against=LEAGUE) for one in (plain, chosen)),
        check(plain, against=b"a b\n"),
    ]
    assert [answer["summary"]["fit"] for answer in answers] == ["alone", "same", "chosen", "other"]
    for answer in (answers[2], check(chosen)):
        assert "Weigh each result by its margin" in said(answer) and "Fenwick > Ashford" in said(answer)
    audit = certsolve.audit(EXAMPLES / "league.csv", EXAMPLES / "table.csv", match_names=True)
    assert "could be anyone's" in said(check(audit, against=LEAGUE))
    assert "the one in your published" in said(check(audit, published=(EXAMPLES / "table.csv").read_bytes()))
    assert not re.findall("--[a-z]", said(check(certsolve.cut(EXAMPLES / "imports.csv", fold=2))))
    false = plain.certificate.model_dump_json().replace('"lower_bound":2', '"lower_bound":3').encode()
    assert ask({"certificate": false}, job="check")["summary"] == {"valid": False}


@pytest.mark.parametrize(
    "fields",
    [
        {"options": {"spec": "SECRET"}},
        {"options": {"aliases": "SECRET"}},
        {"options": {"format": "python-package"}},
        {"edit": {"name": "spec", "value": "SECRET"}},
        {"edit": {"name": "aliases", "value": "SECRET"}},
        {"edit": {"name": "take", "value": "[1]"}},
        {"path": "SECRET"},
        {"job": "batch"},
    ],
)
def test_no_request_can_name_a_path(file, fields):
    secret = file("alias,name\nAshford,Hidden\n")
    answer = ask(LEAGUE, **json.loads(json.dumps(fields).replace("SECRET", secret.as_posix())))
    assert answer == {"trouble": "Broken", "detail": "The request is not understood."}


def test_a_files_name_is_only_a_label(file):
    other = file("x y\n")
    answer = ask(LEAGUE, names={"results": str(other)})
    assert ("Ashford is first" in said(answer), other.read_text()) == (True, "x y\n")
    assert ask({"../results": LEAGUE, "results": LEAGUE})["trouble"] == "Broken"


def test_too_much_is_named(monkeypatch):
    monkeypatch.setattr(running, "rank", lambda _: bytes(2**62))
    assert ask(LEAGUE) == {"trouble": "OutOfMemory"}
    monkeypatch.setattr(handler, "MOST_BYTES", 10)
    assert ask(LEAGUE) == {"trouble": "TooLarge"}
    assert f'data-most-bytes="{request.MOST_BYTES}"' in (STATIC / "index.html").read_text("utf-8")


def test_the_apps_examples_are_those_of_the_manual():
    named = set(re.findall(r'"(\w+\.csv)"', (STATIC / "index.html").read_text("utf-8")))
    found = {path.name: path.read_bytes() for path in (STATIC / "examples").iterdir()}
    assert found == {name: (EXAMPLES / name).read_bytes() for name in named}


def role_edit(answer, column, role):
    """As the browser sends it."""
    menus = re.findall(r'(?s)<select name="([^"]*)"(.*?)</select>', answer["html"])
    form = {name: (re.findall(r'value="([^"]*)" selected', own) or [""])[0] for name, own in menus} | {
        "ignored": ""
    }
    name = f"role:{column}"
    return {"name": name, "value": role, "was": form[name], "form": form | {name: role}}


@pytest.mark.parametrize(
    ("data", "job", "column", "role", "words"),
    [
        ((EXAMPLES / "imports.csv").read_bytes(), "cut", "from", "loser", "shop.cart depends on shop"),
        ((EXAMPLES / "ballots.csv").read_bytes(), "rank", "Amara", "", "5 candidates"),
        (b"home,away,hg,ag\nA,B,0,2\n", "rank", "home", "winner", "A beat B"),
        (
            b"model,mmlu,arc\nA,90.5,90.1\nB,81.5,70.2\nC,70.5,60.3\n",
            "rank",
            "mmlu",
            "lower",
            "has C, then B",
        ),
    ],
)
def test_one_change_of_role_is_read_shown_and_undone(data, job, column, role, words):
    first = ask(data, job=job, step="read")
    changed = ask(data, job=job, step="read", edit=role_edit(first, column, role))
    assert (words in said(changed), role_edit(changed, column, "")["was"]) == (True, role)
    assert (
        "winner" not in changed["options"].get("columns", "") or "score" not in changed["options"]["columns"]
    )
    (value, *_) = re.findall(r'name="drop" value="([^"]+)"', changed["html"])
    undone = ask(
        data, job=job, step="read", options=changed["options"], edit={"name": "drop", "value": value}
    )
    assert said(first).split("Each row")[0] == said(undone).split("Each row")[0]


def test_a_bad_row_leaves_the_roles_in_view():
    refused = ask(b"home,away,score\n" + b"A,B,2-1\nB,C,3-0\n" * 9 + b"C,A,gone[a]\n", step="read")
    assert role_edit(refused, "home", "")["was"] == "first"


def test_a_published_table_is_fitted_by_choices():
    files = {"results": b"a b\nb c\n", "published": b"Team,Old,New\na,1,3\nThe Bees,2,2\nc,3,1\n"}
    asked = ask(files, job="audit")
    assert (asked["step"], 'name="same:The Bees"' in asked["html"]) == ("table", True)
    edit = {"name": "same", "value": "", "form": {"same:The Bees": "b"}}
    options = ask(files, job="audit", step="table", edit=edit)["options"]
    for order, verdict in (
        ("rank=Old", "is optimal"),
        ("rank=New", "is not optimal"),
        ("score=New", "is optimal"),
    ):
        assert f'<option value="{order}">' in asked["html"]
        assert verdict in said(ask(files, job="audit", options=options, asks={"published:order": order}))


def test_the_choices_shown_are_those_that_were_read_and_not_those_claimed(cli, file):
    document = json.loads(
        certsolve.solve(EXAMPLES / "ballots.csv", better="high").certificate.model_dump_json()
    )
    document["metadata"]["source"]["options"] = document["metadata"]["explicit_options"] = {"better": "low"}
    forged = json.dumps(document).encode()
    for more in ({}, {"against": (EXAMPLES / "ballots.csv").read_bytes()}):
        shown = said(ask({"certificate": forged, **more}, job="check"))
        assert ("Take higher as better" in shown, "Take lower" in shown) == (True, False)
    assert (
        "what was read: better=high" in cli("check", file(forged), "--against", EXAMPLES / "ballots.csv").out
    )
