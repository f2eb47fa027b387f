"""Signals, checkpoints and failed writes, with real processes."""

import contextlib
import itertools
import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import certsolve
from certsolve.answers import checkpoints
from certsolve.readers.published import guessing
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from support import (
    LADDER,
    ROOT,
    TWO_LADDERS,
    command,
    environment,
    hard_tournament,
    summary_rows,
    wait_for,
    write_arcs,
)

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's signals, /proc and /dev/full")
LEAGUE, TABLE = ROOT / "examples" / "league.csv", ROOT / "examples" / "table.csv"
EAGER = """
from certsolve.solver import params
params.MIN_CHECKPOINT_SECONDS, params.CHECKPOINT_TIME, params.LATEST_FIRST_CHECKPOINT = 0.5, 0.9, 1
"""
"""Run as every process starts, workers too, so that there is less waiting for a checkpoint."""


@pytest.fixture
def hard(tmp_path):
    return write_arcs(tmp_path / "hard.csv", hard_tournament(70))


def group_of(process):
    """The living processes of the group that this one leads."""
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, group = stat.read_text().rpartition(")")[2].split()[:3]
            found += [int(stat.parent.name)] if int(group) == process.pid and state != "Z" else []
    return found


@contextlib.contextmanager
def running(call, hangup=None):
    """In a group of its own, and with SIGINT ignored, as a job in the background is."""

    def prepare():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGHUP, hangup or signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sitecustomize.py").write_text(EAGER)
        env = environment(PYTHONPATH=folder + os.pathsep + environment()["PYTHONPATH"])
        with subprocess.Popen(call, env=env, start_new_session=True, preexec_fn=prepare, **pipes) as process:
            try:
                yield process
            finally:
                for pid in group_of(process):
                    os.kill(pid, signal.SIGKILL)


def endless(*arguments):
    return command(*arguments, "--time-limit", "inf")


@on_linux
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.parametrize("job", ["solve", "solve --jobs 2", "audit", "batch", "batch --jobs 2"])
def test_a_signal_to_the_whole_group_keeps_the_best_so_far(hard, file, tmp_path, job, name):
    cert, words = tmp_path / "out" / "hard.json", job.split()
    cert.parent.mkdir()
    table = [file("\n".join(map(str, range(70))))] if job == "audit" else []
    where = ["--out-dir", cert.parent] if "batch" in job else ["-o", cert]
    with running(endless(*words, hard, *table, *where)) as process:
        wait_for(lambda: cert.exists() and len(group_of(process)) > 2 * ("--jobs" in job))
        saved = certsolve.check(cert)
        for _ in range(2):
            os.killpg(process.pid, getattr(signal, name))
        out, err = process.communicate(timeout=120)
        wait_for(lambda: not group_of(process))
    assert (process.returncode, err) == (1 if job == "audit" else 3, "")
    assert job == "audit" or "interrupted" in out
    assert certsolve.check(cert).upper_bound <= saved.upper_bound
    assert "batch" not in job or summary_rows(cert.parent)[0]["status"] == "gap"


@on_linux
def test_under_nohup_a_hangup_stops_nothing(hard, tmp_path):
    cert = tmp_path / "c.json"
    with running(endless("solve", hard, "-o", cert), hangup=signal.SIG_IGN) as process:
        wait_for(cert.exists)
        process.send_signal(signal.SIGHUP)
        for _ in range(2):
            cert.unlink()
            wait_for(cert.exists)
        process.terminate()
        assert process.wait(120) == 3


@on_linux
def test_after_a_kill_the_search_resumes_from_what_it_saved(cli, hard, tmp_path):
    cert = tmp_path / "c.json.gz"
    with running(endless("solve", hard, "-o", cert, "--jobs", 2)) as process:
        wait_for(cert.exists)
        process.kill()
        wait_for(lambda: not group_of(process))
    saved = certsolve.check(cert, against=hard)
    again = cli("solve", hard, "--resume", cert, "-o", cert, "--time-limit", 0, "--json").json
    assert 0 < saved.lower_bound <= again["lower_bound"] < again["upper_bound"] <= saved.upper_bound


def test_a_signal_while_the_certificate_is_written_loses_nothing(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGTERM))
    assert cli("solve", LEAGUE, "-o", tmp_path / "c.json").code == 0
    assert certsolve.check(tmp_path / "c.json").optimal
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


def test_the_library_leaves_sigterm_to_its_caller():
    seen = []
    certsolve.solve(TWO_LADDERS, progress=lambda _: seen.append(signal.getsignal(signal.SIGTERM)))
    assert set(seen) == {signal.SIG_DFL}


@pytest.fixture
def at_every_look(monkeypatch):
    monkeypatch.setattr(params, "PROGRESS_SECONDS", 0)
    monkeypatch.setattr(checkpoints.Checkpoints, "tick", lambda self: self._save())


@pytest.mark.parametrize(
    ("arcs", "proof"),
    [
        (hard_tournament(22, 4), "any"),
        ([(u, (u + square) % 11, 1) for u in range(11) for square in (1, 3, 4, 5, 9)], "any"),
        (TWO_LADDERS, "packing"),
        (certsolve.generate(25, weights="contested"), "any"),
        (
            [
                (f"{u}", f"{u}-{v}-{i}") if i < 1 else (f"{u}-{v}-0", f"{v}")
                for u, v in TWO_LADDERS
                for i in (0, 1)
            ],
            "any",
        ),
    ],
    ids=range(5),
)
def test_a_checkpoint_can_be_taken_at_any_moment_and_steers_nothing(at_every_look, arcs, proof):
    saved = []
    result = certsolve.solve(arcs, proof=proof, time_limit=None, checkpoint=saved.append)
    assert result.certificate == certsolve.solve(arcs, proof=proof, time_limit=None).certificate
    assert saved and all(one.lower_bound <= result.upper_bound <= one.upper_bound for one in saved)


@pytest.mark.parametrize("proof", ["any", "packing"])
def test_no_checkpoint_is_worse_than_what_was_resumed(at_every_look, monkeypatch, proof):
    arcs, saved = [(u, (u + square) % 11, 1) for u in range(11) for square in (1, 3, 4, 5, 9)], []
    certsolve.solve(arcs, checkpoint=saved.append)
    start = [one for one in saved if not one.optimal][-1]
    saved.clear()
    certsolve.solve(arcs, resume=start, proof=proof, checkpoint=saved.append)
    assert saved or proof == "packing"
    assert all(one.lower_bound >= start.lower_bound and one.upper_bound <= start.upper_bound for one in saved)


def test_a_weaker_result_does_not_replace_the_certificate_that_it_resumed(cli, tmp_path):
    path, cert = write_arcs(tmp_path / "t.csv", [(*arc, 1) for arc in LADDER]), tmp_path / "c.json"
    cli("solve", path, "-o", cert)
    ran = cli("solve", path, "--resume", cert, "-o", cert, "--proof", "packing")
    assert (ran.code, "left as it is" in ran.err, certsolve.check(cert).optimal) == (3, True, True)


@pytest.mark.parametrize("cost", [0.01, 1, 20])
def test_the_first_checkpoint_is_within_a_minute_and_the_rest_take_a_twentieth(cost):
    class Simulated(Clock):
        now = 0

        def elapsed(self):
            return self.now

    clock, done = Simulated.without_limit(), []
    clock.reserved = cost

    def save():
        clock.now += cost
        done.append(clock.now)

    saver = checkpoints.Checkpoints(clock, save)
    while clock.now < 3600:
        clock.now += 0.25
        saver.tick()
    gaps = [b - a for a, b in itertools.pairwise(done)]
    assert done[0] < 60 and 20 * cost <= min(gaps) <= max(gaps) <= max(20 * cost, 3) + 0.3


def test_under_proof_packing_the_limit_steers_nothing():
    whole = certsolve.solve(
        arcs := hard_tournament(16, 2) + [(u + 99, v + 99, 1) for u, v in LADDER],
        proof="packing",
        time_limit=None,
    )

    def nearly_over(clock, real=Clock.remaining):
        return real(clock) and next(left)

    left = (1 / i for i in itertools.count(1))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Clock, "remaining", nearly_over)
        patch.setattr(params, "MIP_GRACE_SECONDS", 100)
        assert certsolve.solve(arcs, proof="packing", time_limit=10**6).certificate == whole.certificate


@on_linux
@pytest.mark.parametrize(
    "call", [["solve", LEAGUE], ["audit", LEAGUE, TABLE, "--match-names"]], ids=["solve", "audit"]
)
def test_if_the_last_write_fails_the_certificate_goes_elsewhere(cli, tmp_path, monkeypatch, call):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    ran = cli(*call, "-o", "/dev/full", "--html", tmp_path / "p.html")
    elsewhere = re.search(r"No space left on device. It was saved as (\S+) instead", ran.err)[1]
    assert (ran.code, "Brockley" in ran.out, f"Certificate: {elsewhere}" in ran.out) == (2, True, True)
    assert certsolve.check(elsewhere).optimal and (tmp_path / "p.html").exists()
    ran = cli(*call, "--html", "/dev/full", "--json")
    assert (ran.code, ran.json["upper_bound"]) == (2, 2)


@on_linux
def test_with_nowhere_to_write_the_ranking_is_still_printed(tmp_path):
    import resource

    (cert := tmp_path / "c.json").write_text("earlier")
    ran = subprocess.run(
        command("solve", LEAGUE, "-o", cert),
        capture_output=True,
        text=True,
        cwd=tmp_path,
        env=environment(TMPDIR=str(tmp_path), HOME=str(tmp_path), PYTHONDONTWRITEBYTECODE="1"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert (ran.returncode, "1  Ashford" in ran.stdout, "No other place took it" in ran.stderr) == (
        2,
        True,
        True,
    )
    assert [path.read_text() for path in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(
    "call",
    [
        "solve - -o F",
        "solve - --html F",
        "solve LEAGUE --aliases - -o F",
        "solve LEAGUE --resume - --html F",
        "audit LEAGUE - -o F",
        "explain - --html F",
        "solve F -o LINK",
        "batch - --out-dir DIR",
        "batch LEAGUE --aliases F --out-dir DIR",
    ],
)
def test_no_output_overwrites_an_input(file, tmp_path, call):
    path = file(content := "Ada,Ben\n", "summary.csv")
    os.link(path, tmp_path / "link")
    words = {"F": path, "LINK": tmp_path / "link", "DIR": tmp_path, "LEAGUE": LEAGUE}
    with path.open() as stdin:
        call = command(*(words.get(word, word) for word in call.split()))
        ran = subprocess.run(call, stdin=stdin, capture_output=True, text=True, env=environment())
    assert (ran.returncode, "would be overwritten" in ran.stderr, path.read_text()) == (2, True, content)


def test_ctrl_c_does_not_wait_for_the_names_to_be_matched(cli, file, monkeypatch):
    monkeypatch.setattr(
        guessing, "guess", lambda *_: signal.raise_signal(signal.SIGINT) or pytest.fail("went on")
    )
    assert cli("audit", file("Ada Ben\n"), file("Ada FC\nBen\n", "table.txt"), "--match-names").code == 130
