"""The checker extracted from Coq, and the Python checker held to it."""

import gzip
import json
import os
import shutil
import subprocess
import sys

import pytest

import certsolve
from certsolve.certificates import coq_checker
from certsolve.certificates.coq_checker import PROGRAM, VARIABLE
from deep_tree import deep_tree
from mutants import compare, python_verdict
from support import EXAMPLE_CERTIFICATES, ROOT, TRIANGLE, corpus_rows, read_row

PROOF = ROOT / "checker" / "proof"


@pytest.fixture(scope="module")
def program():
    if not (shutil.which("coqc") and shutil.which("ocamlfind") and shutil.which("make")):
        pytest.skip("Coq is not installed")
    subprocess.run(["make", "-C", PROOF], check=True, capture_output=True)
    return str(PROOF / PROGRAM)


def verdict(program, data):
    return subprocess.run([program, "-"], input=data, capture_output=True).returncode


def test_no_accepted_mutant_claims_more_than_brute_force_finds():
    verdicts = compare(3000, seed=2, program=None)
    assert min(verdicts["optimal"], verdicts["gap"]) > 200


def test_both_checkers_give_every_mutant_the_same_verdict(program):
    verdicts = compare(3000, seed=3, program=program)
    assert set(verdicts) >= {
        "shape",
        "required",
        "acyclic",
        "cost",
        "capacity",
        "remainder",
        "equality",
        "audit",
    }


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (b'"Ada"', b'"\\ud83d\\ude00 \\u00e9\\n"', 0),
        (b'"Ada"', b'"\\ud83d"', 1),
        (b'"Ada"', b'"\\u0042en"', 1),
        (b'"Ada"', b'"Ben\\u0000"', 0),
        (b'"Ada"', b'""', 1),
        (b'"Ada"', b'"\xc0\x80"', 1),
        (b'"Ada"', b'"a\tb"', 1),
        (b'"tool"', b'"\\udc00":-1.5E+3,"tool"', 0),
        (b'"tool"', b'"tool":0,"\\u0074ool"', 1),
        (b'"tool"', b'"a":' + b"[" * 98 + b"]" * 98 + b',"tool"', 0),
        (b'"tool"', b'"a":' + b"[" * 99 + b"]" * 99 + b',"tool"', 1),
        (b'"tool"', b'"a":' + b"1" * 1000 + b',"tool"', 0),
        (b'"tool"', b'"a":' + b"1" * 1001 + b',"tool"', 1),
        (b'"scale":1', b'"scale":01', 1),
        (b'"scale":1', b'"scale":1e0', 1),
        (b'{"format"', b'\xef\xbb\xbf {"format"', 0),
    ],
    ids=range(16),
)
def test_both_parsers_agree_on_the_corners_of_json(program, old, new, code):
    data = certsolve.solve(TRIANGLE).certificate.model_dump_json().encode()
    assert old in data
    for changed in (data.replace(old, new), gzip.compress(data.replace(old, new))):
        assert verdict(program, changed) == python_verdict(changed)[0] == code


@pytest.mark.parametrize(("folder", "code"), [("optimal", 0), ("gap", 3), ("rejected", 1)])
@pytest.mark.parametrize("examples", ["strict", "ties"])
def test_the_format_examples(program, examples, folder, code):
    assert {
        verdict(program, path.read_bytes()) for path in (EXAMPLE_CERTIFICATES / examples / folder).iterdir()
    } == {code}


@pytest.mark.parametrize("row", corpus_rows("football/2012", "llm/llmfao"))
def test_real_certificates_with_ties(program, row):
    result = certsolve.solve(read_row(row), time_limit=None, ties=True)
    assert verdict(program, result.certificate.model_dump_json().encode()) == 0


def test_the_extracted_checker_names_odd_prices(program):
    data = certsolve.solve(TRIANGLE, ties=True, prices=(1, 0, 1)).certificate.model_dump_json().encode()
    said = subprocess.run([program, "-"], input=data, capture_output=True).stdout
    assert said.startswith(b"OPTIMAL, with ties at the prices 1,0,1 (")


@pytest.mark.parametrize(
    "row", corpus_rows("football/2012", "llm/", "lolib/p40", "ballots/00044", "sparse/s9")
)
def test_real_certificates(program, row):
    result = certsolve.solve(read_row(row), time_limit=None)
    assert verdict(program, result.certificate.model_dump_json().encode()) == 0


def test_a_deep_tree_and_bad_calls(program):
    assert verdict(program, json.dumps(deep_tree(100_000)).encode()) == 0
    for arguments in ([], ["missing.json"], ["--help"], [ROOT]):
        assert subprocess.run([program, *arguments], capture_output=True).returncode == 2


def test_the_build_fails_on_an_admitted_lemma(program, tmp_path):
    copy = shutil.copytree(PROOF, tmp_path / "proof", ignore=shutil.ignore_patterns("build", PROGRAM))
    theorem = copy / "Theorem.v"
    theorem.write_text(theorem.read_text().replace("exact Soundness.accepted_is_true. Qed.", "Admitted."))
    ran = subprocess.run(["make", "-C", copy], capture_output=True, text=True)
    assert (ran.returncode, "Axioms:" in ran.stdout, (copy / PROGRAM).exists()) == (2, True, False)


@pytest.fixture
def certificate(tmp_path):
    certsolve.solve(TRIANGLE).save(tmp_path / "c.json.gz")
    return tmp_path / "c.json.gz"


def test_check_verified_runs_both(program, cli, certificate):
    ran = cli("check", certificate, "--verified")
    assert (ran.code, "Coq proof agrees" in ran.out) == (0, True)
    assert certsolve.check(certsolve.solve(TRIANGLE).certificate, verified=True).optimal


def test_check_verified_says_how_to_build_it_and_heeds_its_verdict(cli, certificate, monkeypatch, file):
    monkeypatch.setenv(VARIABLE, "no/such/program")
    ran = cli("check", certificate, "--verified")
    assert (ran.code, "make -C checker/proof" in ran.err) == (2, True)
    objector = file("#!/bin/sh\nexit 1\n", "objector")
    objector.chmod(0o755)
    monkeypatch.setenv(VARIABLE, str(objector))
    assert cli("check", certificate, "--verified").code == 1


def test_the_extracted_checker_says_when_pairs_are_required(program):
    data = certsolve.solve(TRIANGLE, require=["Cleo>Ada"]).certificate.model_dump_json().encode()
    assert subprocess.run([program, "-"], input=data, capture_output=True).stdout.startswith(
        b"OPTIMAL, given 1 required pair:"
    )


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_the_extracted_checker_out_of_memory_gives_no_verdict(program, file):
    import resource

    path = file(json.dumps(deep_tree(300_000)))
    for cap in (2**25, 2**26, 2**27):
        ran = subprocess.run(
            [program, path],
            capture_output=True,
            preexec_fn=lambda cap=cap: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)),
        )
        assert (ran.returncode, ran.stdout, b"not enough memory" in ran.stderr) == (2, b"", True)


def test_past_its_own_limit_the_extracted_checker_gives_no_verdict(
    program, cli, certificate, monkeypatch, file
):
    os.truncate(huge := file(b"", "huge.json"), 2**30 + 1)
    ran = subprocess.run([program, huge], capture_output=True)
    assert (ran.returncode, ran.stdout, b"2^30 bytes" in ran.stderr) == (2, b"", True)
    monkeypatch.setattr(coq_checker, "MAX_BYTES", 10)
    ran = cli("check", certificate, "--verified")
    assert (ran.code, "without --verified" in ran.err) == (2, True)
