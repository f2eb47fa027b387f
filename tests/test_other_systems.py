"""What Windows, macOS and a browser do otherwise, played on any system."""

import errno
import io
import json
import os
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest

import certsolve
from certsolve.api.batch.folder import safe_name
from certsolve.cli import streams
from certsolve.util import files, store, system
from support import TWO_LADDERS, environment, hard_tournament, summary_rows

GAMES = "winner,loser\nŁódź,Zoë\nZoë,東京\n東京,Łódź\n"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(system, "WINDOWS", True)


@pytest.fixture
def games(file):
    return file(GAMES, "games.csv")


def played(setup, *arguments, **variables):
    """The command line in a process of its own, after some Python has run."""
    code = f"import signal, sys\nfrom certsolve.util import system\n{setup}\nfrom certsolve.cli import main\nmain()"
    call = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(call, input=b"", capture_output=True, env=environment(**variables))


def test_workers_start_without_sighup_or_signal_masks(games, tmp_path):
    setup = "for name in 'SIGHUP', 'pthread_sigmask': vars(signal).pop(name, None)"
    assert played(setup, "batch", games, "--out-dir", tmp_path / "out", "--jobs", 2).returncode == 0


def test_ctrl_break_keeps_the_best_so_far(games):
    setup = """
signal.SIGBREAK = getattr(signal, "SIGBREAK", None) or signal.SIGUSR1
from certsolve.solver.core import stages
stages.run = lambda _, clock, *more: signal.raise_signal(signal.SIGBREAK) or sys.stderr.write(str(clock.interrupted))
"""
    ran = played(setup, "solve", games, "--json")
    assert (ran.stderr.strip(), len(json.loads(ran.stdout)["ranking"])) == (b"True", 3)


def locked_for(monkeypatch, tries):
    replace, refusals = os.replace, iter(range(tries))

    def refusing(draft, target):
        if Path(target).name == "c.json" and next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", refusing)
    monkeypatch.setattr(files.time, "sleep", lambda _: None)


def test_a_file_that_is_held_for_a_moment_is_replaced(windows, monkeypatch, file):
    locked_for(monkeypatch, 3)
    files.write_atomically(path := file("old", "c.json"), b"new")
    assert (path.read_text(), os.listdir(path.parent)) == ("new", ["c.json"])


def test_a_file_that_stays_open_is_kept_and_the_work_is_rescued(
    windows, monkeypatch, cli, games, file, tmp_path
):
    locked_for(monkeypatch, 99)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    ran = cli("solve", games, "-o", path := file("old", "c.json"), "--json")
    assert (ran.code, path.read_text(), certsolve.check(ran.json["certificate_file"]).optimal) == (
        2,
        "old",
        True,
    )
    assert "has it open" in ran.err


def test_a_file_that_is_open_in_excel_is_refused_before_the_search(windows, monkeypatch, cli, games, file):
    def sharing_violation(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    path = file("old", "ranking.csv")
    monkeypatch.setattr(Path, "open", sharing_violation)
    ran = cli("solve", games, "--csv", path)
    assert (ran.code, ran.out, "such as Excel" in ran.err) == (2, "", True)


@pytest.mark.parametrize("name", ["at 12:30.json", "why?.json", "a|b", "cert."])
def test_a_name_that_windows_forbids_is_refused_before_the_search(windows, cli, games, tmp_path, name):
    ran = cli("solve", games, "-o", tmp_path / name)
    assert (ran.code, ran.out, "Windows allows no file" in ran.err) == (2, "", True)


@pytest.mark.parametrize("which", ["WINDOWS", "MACOS"])
def test_two_outputs_that_differ_only_in_case_are_one_file(monkeypatch, cli, games, tmp_path, which):
    monkeypatch.setattr(system, which, True)
    ran = cli("solve", games, "-o", tmp_path / "Out", "--csv", tmp_path / "out")
    assert (ran.code, "would be overwritten" in ran.err) == (2, True)


def test_a_batchs_names_suit_every_file_system(cli, file, tmp_path):
    groups = ["Süd", "SÜD", "süd", "kış", "KIŞ", "a:b", "a?b", 'a"b', "end.", "\u1100\u1161", "x" * 300]
    rows = "".join(json.dumps({"g": group, "winner": "A", "loser": "B"}) + "\n" for group in groups)
    for reused in "no", "yes":
        assert cli("batch", file(rows, "in.jsonl"), "--by", "g", "--out-dir", tmp_path / "out").code == 0
        assert {row["reused"] for row in summary_rows(tmp_path / "out")} == {reused}
    names = os.listdir(tmp_path / "out")
    assert len({unicodedata.normalize("NFD", name.upper()) for name in names}) == len(groups) + 1
    assert not [name for name in names if set(name) & set('<>:"|?*\\') or len(name.encode()) > 255]
    assert [safe_name(name) for name in ("COM1.old", "lpt²", "Aux", "console")] == [
        "_COM1.old",
        "_lpt²",
        "_Aux",
        "console",
    ]


def test_a_mac_that_lists_names_decomposed_still_finds_its_certificates(monkeypatch, cli, file, tmp_path):
    monkeypatch.setattr(system, "MACOS", True)
    glob = Path.glob
    monkeypatch.setattr(
        Path, "glob", lambda *given: [Path(unicodedata.normalize("NFD", str(one))) for one in glob(*given)]
    )
    for reused in "no", "yes":
        cli("batch", file(GAMES, "Süd.csv"), "--out-dir", tmp_path / "out")
        assert [(row["certificate"], row["reused"]) for row in summary_rows(tmp_path / "out")] == [
            ("Süd.json", reused)
        ]


def test_wildcards_are_expanded_and_brackets_are_not(windows, cli, file, tmp_path, monkeypatch):
    for name in "a1.csv", "a2.csv", "a[1].csv":
        file(GAMES, name)
    for home in "HOME", "USERPROFILE":
        monkeypatch.setenv(home, str(tmp_path))
    for given, names in ("a?.csv", ["a1.csv", "a2.csv"]), ("a[1].csv", ["a[1].csv"]), ("a[1]*", ["a[1].csv"]):
        assert cli("batch", f"~/{given}", "--out-dir", tmp_path / "out").code == 0
        assert [Path(row["input"]).name for row in summary_rows(tmp_path / "out")] == names


def test_a_pipe_on_windows_gets_utf_8(games):
    setup = "system.WINDOWS = True\nsys.stdout.reconfigure(encoding='cp1252')"
    assert "東京" in played(setup, "solve", games, PYTHONIOENCODING="").stdout.decode()


@pytest.mark.parametrize("encoding", ["ascii", "cp1252", "cp437", "shift_jis"])
def test_a_narrow_encoding_gets_escapes_for_names_and_plain_signs(games, file, encoding):
    table = file("Zoë\nŁódź\n東京\n", "table.txt")
    ran = played("", "audit", games, table, PYTHONIOENCODING=encoding)
    text = ran.stdout.decode(encoding)
    assert (ran.returncode, ran.stderr, "\\u0141" in text, "\\u2192" in text, "\\u2013" in text) == (
        1,
        b"",
        True,
        False,
        False,
    )


def test_a_closed_pipe_on_windows_changes_no_exit_code(windows, monkeypatch, tmp_path):
    class Closed(io.TextIOWrapper):
        def write(self, _):
            raise OSError(errno.EINVAL, "Invalid argument")

    with Closed((tmp_path / "out").open("wb")) as closed:
        monkeypatch.setattr(sys, "stdout", closed)
        streams.say("a ranking")
        assert os.path.samestat(os.fstat(closed.fileno()), os.stat(os.devnull))


def test_a_browser_needs_no_highs_and_no_other_process(file):
    setup = "system.BROWSER = True\nsys.modules['highspy'] = sys.modules['multiprocessing'] = None"
    arcs = file("winner,loser\n" + "".join(f"n{u},n{v}\n" for u, v in TWO_LADDERS), "arcs.csv")
    ran = played(setup, "solve", arcs, "--proof", "packing", "--engine", "general", "--jobs", 2, "--json")
    assert (ran.returncode, json.loads(ran.stdout)["stopped"]) == (3, "no plain packing")


def test_a_browser_stops_a_proof_that_would_go_to_disk(monkeypatch):
    monkeypatch.setattr(system, "BROWSER", True)
    monkeypatch.setattr(store, "IN_MEMORY", 100_000)
    result = certsolve.solve(hard_tournament(45), time_limit=None)
    assert (result.stopped, certsolve.check(result.certificate).certificate.kind) == (
        "proof too large",
        "cases",
    )
