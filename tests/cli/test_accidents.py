"""What goes wrong with the machine is never a verdict. These are real processes."""

import json
import multiprocessing
import os
import socket
import subprocess
import sys

import pytest

import certsolve
import certsolve_check
from certsolve.certificates.coq_checker import VARIABLE
from support import CHECKER, ROOT, TRIANGLE, command, environment, random_tournament, run_process, write_arcs

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's caps on memory, and /dev/full")
LEAGUE = ROOT / "examples" / "league.csv"


@pytest.fixture
def cert(tmp_path):
    certsolve.solve(TRIANGLE).save(tmp_path / "c.json")
    return tmp_path / "c.json"


@on_linux
def test_a_valid_certificate_too_large_for_memory_gets_no_verdict(cert, file):
    import resource

    document = json.loads(cert.read_text())
    large = file(json.dumps({**document, "metadata": {"x": [[]] * 6_000_000}}), "large.json")
    for call in ([sys.executable, CHECKER, large], command("check", large), command("check", large, cert)):
        ran = subprocess.run(
            call,
            capture_output=True,
            text=True,
            env=environment(),
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
        )
        assert (ran.returncode, "not enough memory" in ran.stderr) == (2, True)
        assert "REJECTED" not in ran.stdout and "Traceback" not in ran.stderr
    assert f"{cert}: valid" in ran.stdout


def test_in_python_that_is_an_input_error(cert, monkeypatch):
    def no_memory(_):
        raise MemoryError

    monkeypatch.setattr(certsolve_check, "check", no_memory)
    for call in (lambda: certsolve.check(cert), lambda: certsolve.solve(TRIANGLE)):
        with pytest.raises(certsolve.InputError, match="not enough memory"):
            call()


@pytest.mark.skipif(os.name != "posix", reason="needs a shell script")
@pytest.mark.parametrize("end", ["exit 2", "kill -9 $$"])
def test_an_extracted_checker_that_dies_rejects_nothing(cli, cert, file, monkeypatch, end):
    program = file(f"#!/bin/sh\n{end}\n", "program")
    program.chmod(0o755)
    monkeypatch.setenv(VARIABLE, str(program))
    ran = cli("check", cert, "--verified")
    assert (ran.code, "gave no verdict" in ran.err) == (2, True)


def in_a_shell(call, redirection):
    script = f'exec "$@" {redirection}'
    return subprocess.run(
        ["sh", "-c", script, "sh", *call], capture_output=True, text=True, env=environment()
    )


@on_linux
@pytest.mark.parametrize("redirection", ["2>/dev/full", "2>&-"])
def test_a_broken_standard_error_changes_nothing_else(cert, file, redirection):
    warns, false = file("winner,loser\nAda,ADA\n"), file("{}", "false.json")
    for code, call in [
        (0, command("solve", warns, "--json")),
        (0, command("check", cert)),
        (1, command("check", false)),
        (2, command("check", "missing.json")),
        (2, command("check", "--no-such-option")),
        (1, [sys.executable, CHECKER, false]),
        (2, [sys.executable, CHECKER, "missing.json"]),
        (2, [sys.executable, CHECKER]),
    ]:
        ran = in_a_shell(call, redirection)
        assert (ran.returncode, bool(ran.stdout), "certsolve: " in ran.stdout) == (code, code < 2, False), (
            call
        )


@on_linux
@pytest.mark.parametrize("checker", [command("check"), [sys.executable, CHECKER]], ids=["command", "lone"])
def test_the_other_streams_give_no_rejection(cert, checker):
    for path, redirection, code in ((cert, ">/dev/full", 2), (cert, ">&-", 0), ("-", "<&-", 2)):
        ran = in_a_shell([*checker, path], redirection)
        assert (ran.returncode, "Traceback" in ran.stderr) == (code, False), redirection


def batch_in_two_jobs(folder):
    return certsolve.batch(LEAGUE, folder, jobs=2).optimal


def test_jobs_inside_a_daemon_process(tmp_path):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(batch_in_two_jobs, (tmp_path / "out",))


@on_linux
def test_groups_with_accents_on_an_ascii_file_system(file, tmp_path):
    rows = "".join(f"{group},Ada,Ben\n" for group in ("Süd", "Sud", "北", "南"))
    call = "batch", file("part,winner,loser\n" + rows), "--by", "part", "--out-dir", tmp_path / "out"
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert run_process(*call, **plain).returncode == 0
    assert len([path for path in (tmp_path / "out").glob("*.json") if path.name.isascii()]) == 4
    assert "already: 4" in run_process(*call, **plain).stdout


def test_a_name_that_no_file_can_have():
    result = certsolve.solve(TRIANGLE)
    for call in (certsolve.read, certsolve.check, result.save):
        with pytest.raises(certsolve.InputError, match="no file can have this name"):
            call("a\0b")


def test_an_unreachable_scheduler_is_told_in_plain_words(tmp_path):
    with socket.socket() as held:  # bound, so that it is ours, and not listening
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        ran = run_process(
            "solve", write_arcs(tmp_path / "t.csv", random_tournament(5, 0)), "--scheduler", address
        )
    plain = "refused)" in ran.stderr or "(it does not answer)" in ran.stderr  # if time ran out within a try
    assert (ran.returncode, plain, "<" in ran.stderr or "0x" in ran.stderr) == (2, True, False)
