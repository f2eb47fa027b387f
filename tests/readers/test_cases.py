"""The made-up files in cases/, through the command line."""

import csv
import json
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
ROWS = list(csv.DictReader((CASES / "expected.csv").read_text(encoding="utf-8").splitlines()))
ALLOWED = {"read": {"right"}, "refuse": {"refused"}, "say": {"refused", "warned"}}


@pytest.mark.parametrize("case", ROWS, ids=lambda case: f"{case['file']} {case['options']}"[:50])
def test_a_case_holds_and_its_reading_replays(cli, tmp_path, case):
    path, certificate = CASES / case["file"], tmp_path / "out.json"
    ran = cli("solve", path, *shlex.split(case["options"]), "-o", certificate, "--json")
    found = "refused" if case["mentions"] in ran.err else "refused for something else"
    if ran.code != 2:
        instance = json.loads(certificate.read_text(encoding="utf-8"))["instance"]
        names, scale = instance["vertices"], instance.get("scale", 1)
        arcs = {f"{names[u]}>{names[v]}": Fraction(w, scale) for u, v, w in instance["arcs"] if w}
        wanted = {
            arc: Fraction(w) for arc, w in (item.rsplit(":", 1) for item in case["arcs"].split(";") if item)
        }
        is_right = wanted and arcs == wanted and set(names) == set(case["names"].split(";"))
        is_named = any(case["mentions"] in warning for warning in ran.json["input"]["warnings"])
        found = "right" if is_right else "warned" if is_named else "misread"
        assert cli("check", certificate, "--against", path).code == 0
    assert any(found in ALLOWED[word] for word in case["must"].split(" or ")), (found, ran.err)


def test_a_warning_or_a_refusal_counts_only_if_it_names_the_matter():
    doubtful = [case for case in ROWS if "say" in case["must"] or case["must"] == "refuse"]
    assert len(doubtful) > 20
    assert [case["file"] for case in doubtful if not case["mentions"]] == []
