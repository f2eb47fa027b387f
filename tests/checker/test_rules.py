"""One false certificate for each defect, and the reason that it must be given."""

import copy
import gzip
import io
import json
import re
import shutil
import subprocess
import sys

import pytest

import certsolve
import certsolve_check
from support import CHECKER, EXAMPLE_CERTIFICATES, assert_matches_schema

VALID = {
    "format": "certsolve-certificate",
    "version": 1,
    "instance": {"vertices": ["Ada", "Ben", "Cleo"], "arcs": [[0, 1, 3], [1, 2, 5], [2, 0, 4]]},
    "ranking": [1, 2, 0],
    "feedback_arcs": [[0, 1]],
    "upper_bound": 3,
    "lower_bound": 3,
    "packing": {"cycles": [[0, 1, 2]], "multiplicities": [3]},
}
NO_PACKING = {"cycles": [], "multiplicities": []}
GONE = object()


def changed(**changes):
    document = copy.deepcopy(VALID)
    for key, value in changes.items():
        holder = document["instance"] if key in ("vertices", "arcs", "scale", "required") else document
        holder[key] = value
        if value is GONE:
            del holder[key]
    return document


def leaf(cycle, times, **more):
    return {"cycles": [cycle], "multiplicities": [times], **more}


def with_steps(*steps, vertices=(0, 1, 2), **changes):
    return changed(
        **{"packing": NO_PACKING, **changes}, remainder=[{"vertices": list(vertices), "steps": list(steps)}]
    )


SPLIT = {"split": [0, 1]}
ABOVE, BELOW = leaf([0, 1, 2], 4), leaf([0, 1], 3)

FALSE = [
    ([], "shape: this is not an object"),
    (changed(format="other"), "shape: this is not an object"),
    (changed(version=3, cuts=[]), "version: this checker reads versions 1 and 2, not version 3"),
    (changed(version=True), "shape: version is not an integer"),
    (changed(packing=GONE), 'the certificate lacks "packing"'),
    (changed(cuts=[]), 'the certificate has the unknown key "cuts"'),
    (changed(**{"": 1}), 'the certificate has the unknown key ""'),
    (changed(metadata=None), "metadata is not an object"),
    (changed(audited=None), "audited is not an object"),
    (changed(remainder={}), "remainder is not a list"),
    (changed(vertices=["Ada", "Ben", ""]), "instance.vertices[2] is not a non-empty"),
    (changed(vertices=["Ada", "Ben", 3]), "instance.vertices[2] is not a non-empty"),
    (changed(vertices=["Ada", "Ben", "\ud800"]), "instance.vertices[2] is not a non-empty"),
    (changed(vertices=["Ada", "Ben", "\udfff"]), "instance.vertices[2] is not a non-empty"),
    (changed(vertices=["Ada", "Ben", "Ben"]), 'the name "Ben" is repeated'),
    (changed(scale=0), "instance.scale is not an integer of at least 1"),
    (changed(scale=10**200), "instance.scale is not an integer of at least 1 and below"),
    (changed(arcs=[[0, 1]]), "instance.arcs[0] is not [winner, loser, weight]"),
    (changed(arcs=[[0, 3, 1]]), "instance.arcs[0] is not a pair of vertices"),
    (changed(arcs=[[-1, 0, 1]]), "instance.arcs[0] is not a pair of vertices"),
    (changed(arcs=[[0, True, 1]]), "instance.arcs[0] is not a pair of vertices"),
    (changed(arcs=[[0.0, 1, 1]]), "instance.arcs[0] is not a pair of vertices"),
    (changed(arcs=[[0, 1, 3.0]]), "the weight in instance.arcs[0] is not an integer"),
    (changed(arcs=[[0, 1, -1]]), "the weight in instance.arcs[0] is not an integer"),
    (changed(arcs=[[0, 1, 10**200]]), "the weight in instance.arcs[0] is not an integer"),
    (changed(arcs=[[0, 1, 3], [0, 1, 3]]), "instance.arcs[1] repeats the arc Ada→Ben"),
    (changed(required=[[1, 1]]), "instance.required[0] puts a vertex above itself"),
    (changed(required=[[0, 1]]), "required: ranking breaks the required pair Ada→Ben"),
    (changed(required=[[1, 0, 2]]), "instance.required[0] is not a pair"),
    (changed(required=[7]), "instance.required[0] is not a pair"),
    (changed(ranking=[1, 2]), "ranking omits a vertex"),
    (changed(ranking=[1, 2, 2]), "ranking repeats a vertex"),
    (changed(ranking=[True, 2, 0]), "ranking holds something other than a vertex"),
    (changed(feedback_arcs=[]), "acyclic: Ada→Ben is backward, but not in feedback_arcs"),
    (changed(feedback_arcs=[[0, 1], [0, 1]]), "acyclic: feedback_arcs lists Ada→Ben twice"),
    (changed(feedback_arcs=[[0, 1], [1, 2]]), "lists Ben→Cleo but it is not a backward arc"),
    (changed(arcs=[*VALID["instance"]["arcs"], [2, 2, 0]]), "acyclic: Cleo→Cleo is backward"),
    (changed(upper_bound=4), "cost: upper_bound is 4, but the ranking costs 3"),
    (changed(lower_bound=2), "equality: lower_bound is 2, but the proof gives 3"),
    (changed(packing=leaf([0, 1, 2], 4)), "capacity: Ada→Ben carries 4, but weighs 3"),
    (changed(packing={"cycles": [[0, 1, 2], [1, 2, 0]], "multiplicities": [2, 2]}), "Ada→Ben carries 4"),
    (changed(packing=leaf([0], 1), lower_bound=1), "capacity: Ada→Ada carries 1, but weighs 0"),
    (changed(packing=leaf([], 3)), "a cycle of packing is empty"),
    (changed(packing=leaf([0, 1, 2, 0, 1, 2], 1)), "a cycle of packing repeats a vertex"),
    (
        changed(packing=leaf([0, 1, 2], 0), lower_bound=0),
        "a multiplicity of packing is not an integer of at least 1",
    ),
    (changed(packing=leaf([0, 1, 2], 3, denominator=1)), 'packing has the unknown key "denominator"'),
    (
        changed(packing={"cycles": [], "multiplicities": [3]}),
        "packing needs as many multiplicities as cycles",
    ),
    (with_steps(), "remainder[0].steps leaves a case open"),
    (with_steps(SPLIT, ABOVE), "remainder[0].steps leaves a case open"),
    (with_steps(SPLIT, ABOVE, BELOW, BELOW), "remainder[0].steps[3] comes after the last case"),
    (with_steps(SPLIT, BELOW, BELOW), "in remainder[0].steps[1], Ben→Ada carries 3, but has 1 × 0 left"),
    (with_steps(SPLIT, ABOVE, ABOVE), "in remainder[0].steps[2], Ada→Ben carries 4, but has 1 × 3 left"),
    (
        with_steps({"split": [1, 2]}, SPLIT, ABOVE, BELOW, BELOW),
        "in remainder[0].steps[4], Ben→Ada carries 3",
    ),
    (with_steps({"split": [1, 1]}, ABOVE, BELOW), "remainder[0].steps[0] splits on one vertex"),
    (with_steps({**SPLIT, **NO_PACKING}, ABOVE, BELOW), 'steps[0] has the unknown key "cycles"'),
    (with_steps(SPLIT, ABOVE, NO_PACKING), "lower_bound is 3, but the proof gives 0"),
    (with_steps(SPLIT, NO_PACKING, NO_PACKING, vertices=[0, 2]), "steps[0].split is not a pair of vertices"),
    (with_steps(leaf([0, 1, 2], 3), vertices=[0, 1]), "holds something other than a vertex that it may name"),
    (with_steps(leaf([0, 1, 2], 7, denominator=2)), "Ada→Ben carries 7, but has 2 × 3 left"),
    (with_steps(leaf([0, 1, 2], 4, denominator=2)), "lower_bound is 3, but the proof gives 2"),
    (with_steps(leaf([0, 1], 1), lower_bound=1), "Ben→Ada carries 1, but has 1 × 0 left"),
    (
        with_steps(leaf([0, 1, 2], 10**200, denominator=10**200 - 1), lower_bound=2),
        "a multiplicity of remainder[0].steps[0] is not an integer of at least 1 and below",
    ),
    (with_steps(leaf([0, 1, 2], 3, denominator=0)), "denominator is not an integer of at least 1"),
    (with_steps(leaf([0, 1, 2], 3), packing=leaf([0, 1, 2], 1)), "Ada→Ben carries 3, but has 1 × 2 left"),
    (
        changed(remainder=[{"vertices": [v], "steps": [NO_PACKING]} for v in (0, 1, 0)]),
        "remainder[2] shares a vertex",
    ),
    (
        changed(audited={"ranking": [0, 1, 2], "cost": 3}),
        "audit: audited.cost is 3, but that ranking costs 4",
    ),
    (
        changed(audited={"ranking": [0, 1, 2], "cost": 4}, required=[[2, 0]]),
        "audited.ranking breaks the required pair",
    ),
]

TRUE = [
    VALID,
    changed(scale=1, required=[], remainder=[], metadata={"free": [0.5, None, -1]}),
    changed(required=[[1, 0], [1, 0]], packing=leaf([0, 1], 3)),
    changed(audited={"ranking": [0, 1, 2], "cost": 4}),
    changed(arcs=[[0, 1, 3], [1, 2, 10**200 - 1], [2, 0, 4]]),
    with_steps(SPLIT, ABOVE, BELOW),
    with_steps(leaf([0, 1], 3), required=[[1, 0]]),
    with_steps(SPLIT, SPLIT, ABOVE, leaf([0, 1], 99), BELOW),
    with_steps({"split": [1, 0]}, {"split": [1, 0]}, BELOW, BELOW, ABOVE),
    with_steps({"split": [1, 0]}, {"split": [1, 2]}, SPLIT, BELOW, BELOW, BELOW, ABOVE),
    with_steps(leaf([0, 1, 2], 5, denominator=2)),
    with_steps(leaf([0, 1, 2], 2), packing=leaf([0, 1, 2], 1)),
]


@pytest.mark.parametrize(
    ("document", "reason"), FALSE, ids=[re.sub(r"[^a-z0-9]+", "-", reason.lower()) for _, reason in FALSE]
)
def test_a_false_certificate_is_rejected_for_its_reason(document, reason):
    with pytest.raises(certsolve_check.Rejected) as caught:
        certsolve_check.check(document)
    assert reason in str(caught.value)


@pytest.mark.parametrize("document", TRUE)
def test_a_true_certificate_is_accepted(document):
    assert certsolve_check.check(document) == (3, 3, 1)
    assert certsolve.check(document).optimal
    assert_matches_schema(document, "certificate")


TEXT = json.dumps(VALID).encode()


@pytest.mark.parametrize(
    "data",
    [
        b"",
        TEXT[:-1],
        TEXT + b"{}",
        TEXT[:-1] + b', "version": 1}',
        TEXT[:-1] + b', "metadata": {"a": 1, "a": 1}}',
        TEXT[:-1] + b', "metadata": {"a": NaN}}',
        TEXT.replace(b"Ada", b"\xff"),
        TEXT.decode().encode("utf-16"),
        gzip.compress(TEXT)[:-5],
        b"\x1f\x8b" + TEXT,
        b"[" * 100_000,
    ],
    ids=range(11),
)
def test_malformed_bytes_are_rejected(data):
    with pytest.raises(certsolve_check.Rejected):
        certsolve_check.load(io.BytesIO(data))


@pytest.mark.parametrize("data", [TEXT, gzip.compress(TEXT), b"\xef\xbb\xbf" + TEXT], ids=range(3))
def test_plain_and_gzipped_bytes_load(data):
    assert certsolve_check.load(io.BytesIO(data)) == VALID


@pytest.fixture
def alone(tmp_path):
    """The checker, copied by itself and run with no site-packages."""
    script = shutil.copy(CHECKER, tmp_path)
    return lambda *arguments, **how: subprocess.run(
        [sys.executable, "-I", "-S", script, *arguments], capture_output=True, **how
    )


def test_the_lone_checker_has_an_exit_code_for_each_outcome(alone, file):
    assert alone(file(TEXT)).returncode == 0
    assert alone("-", input=TEXT).returncode == 0
    assert alone(file(json.dumps(changed(upper_bound=2)))).returncode == 1
    assert alone(file(json.dumps(changed(packing=NO_PACKING, lower_bound=0)))).returncode == 3
    for arguments in [(), ("--help",), ("missing.json",), (".",), (file(TEXT), file(TEXT))]:
        assert alone(*arguments).returncode == 2


def test_a_name_reaches_the_terminal_as_text(alone, file):
    document = changed(vertices=["\x1b[2JAda\n", "Ben", "Cleo"], packing=leaf([0, 1, 2], 4))
    said = alone(file(json.dumps(document))).stdout
    assert b"\x1b" not in said
    assert rb"\x1b[2JAda\n" in said


@pytest.mark.parametrize(("folder", "code"), [("optimal", 0), ("gap", 3), ("rejected", 1)])
def test_the_format_examples_get_the_verdict_of_their_folder(folder, code, cli, alone):
    paths = sorted((EXAMPLE_CERTIFICATES / "strict" / folder).iterdir())
    assert paths
    for path in paths:
        ran = cli("check", path, "--json")
        assert (ran.code, alone(path).returncode) == (code, code), path.name
        assert_matches_schema(ran.json, "check-output")
        if code != 1:
            assert_matches_schema(json.loads(path.read_text()), "certificate")


def test_control_characters_are_spelt_out():
    assert certsolve_check.shown("é\x1b[2J\n") == r"é\x1b[2J\n"


def test_a_rejection_is_printed_in_any_encoding(file, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii"))
    assert certsolve_check.main([str(file(json.dumps(changed(feedback_arcs=[]))))]) == 1


def test_main_maps_each_outcome_to_its_code_and_its_words(file, capsys, monkeypatch):
    gap = changed(packing=NO_PACKING, lower_bound=0, scale=10)
    for document, code, words in [
        (VALID, 0, "OPTIMAL: the ranking costs 3, and none that counts costs less than 3\n"),
        (gap, 3, "VALID, WITH A GAP: the ranking costs 3/10, and none that counts costs less than 0/10\n"),
        (changed(upper_bound=2), 1, "REJECTED, cost: upper_bound is 2, but the ranking costs 3\n"),
    ]:
        assert certsolve_check.main([str(file(json.dumps(document)))]) == code
        assert capsys.readouterr().out == words
    for arguments in ([], ["-h"], ["--help"], ["missing.json"], ["a", "b"]):
        assert certsolve_check.main(arguments) == 2
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT)))
    assert certsolve_check.main(["-"]) == 0


def test_names_need_not_be_ascii():
    assert certsolve_check.check(changed(vertices=["Zoë", "東京", "🙂"])) == (3, 3, 1)


def test_a_later_leaf_is_rounded_up_exactly():
    weak = leaf([0, 1], 2 * 10**40 + 1, denominator=10**40)
    assert certsolve_check.check(with_steps(SPLIT, ABOVE, weak)) == (3, 3, 1)


@pytest.mark.parametrize(
    ("pairs", "given"), [([[1, 2]], "1 required pair:"), ([[1, 2], [1, 0]], "2 required pairs:")]
)
def test_the_verdict_counts_and_lists_the_required_pairs(file, pairs, given):
    lines = certsolve_check.verdict(str(file(json.dumps(changed(required=pairs)))))[1].splitlines()
    assert (given in lines[0], lines[1], len(lines)) == (True, "required: Ben above Cleo", 1 + len(pairs))
