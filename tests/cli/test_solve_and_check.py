import hashlib
import json
import os
import subprocess
from decimal import Decimal

import pytest

from support import (
    LADDER,
    ROOT,
    TRIANGLE,
    TWO_LADDERS,
    assert_matches_schema,
    command,
    environment,
    on_terminal,
    random_tournament,
    run_process,
    write_arcs,
)

LEAGUE = ROOT / "examples" / "league.csv"


@pytest.mark.parametrize(
    ("arcs", "sentence"),
    [
        (TRIANGLE, "1 cycle of results, which forces an upset"),
        ([(1, 2, 0.5), (2, 1, 2)], "1 cycle of results, which forces upsets weighing 0.5"),
        ([(*arc, 1) for arc in LADDER], "3 cycles taken in fractions, which force 2"),
        ([(*arc, 1) for arc in TWO_LADDERS], "cases that cover every ranking"),
        ([(1, 2, 1), (3, 4, 1)], "no win links these 2 groups"),
    ],
)
def test_solve_then_check(cli, tmp_path, arcs, sentence):
    path, cert = write_arcs(tmp_path / "in.csv", arcs), tmp_path / "cert.json"
    ran = cli("solve", path, "-o", cert)
    assert (ran.code, ran.err) == (0, "")
    assert "proven optimal" in ran.out
    assert sentence in ran.out
    assert_matches_schema(json.loads(cert.read_text()), "certificate")
    assert_matches_schema(cli("solve", path, "--json").json, "solve-output")
    path.unlink()
    assert cli("check", cert).code == 0
    assert_matches_schema(cli("check", cert, "--json").json, "check-output")
    assert os.listdir(tmp_path) == ["cert.json"]


def test_inspect_shows_what_was_understood(cli):
    ran = cli("inspect", LEAGUE, "--weight", "margin")
    assert ran.code == 0
    for words in (
        "a match list",
        "score1=home_goals",
        "14 rows used, 1 drawn",
        "separator: comma",
        "Ashford",
    ):
        assert words in ran.out
    summary = cli("inspect", LEAGUE, "--weight", "margin", "--json").json
    assert_matches_schema(summary, "inspect-output")
    assert (summary["total_weight"], summary["options"]) == (23, {"weight": "margin"})


def test_the_certificate_records_the_file_and_the_options(cli, file, tmp_path):
    aliases = file("Calder,Dunmore\n")
    cli("solve", LEAGUE, "-o", tmp_path / "c.json", "--aliases", aliases, "--separator", "comma")
    assert json.loads((tmp_path / "c.json").read_text())["metadata"]["source"] == {
        "file": "league.csv",
        "sha256": hashlib.sha256(LEAGUE.read_bytes()).hexdigest(),
        "options": {"separator": "comma", "aliases": {"Calder": "Dunmore"}},
    }


def test_json_keeps_every_digit(cli, file):
    ran = cli("solve", file("a b 0.1000000000000000000000000000001\nb a 2\n"), "--json")
    assert json.loads(ran.out, parse_float=Decimal)["upper_bound"] == Decimal(
        "0.1000000000000000000000000000001"
    )


def test_a_gap_is_exit_3_for_both_commands(cli, tmp_path):
    cert = tmp_path / "cert.json"
    ran = cli("solve", LEAGUE, "--time-limit", 0, "-o", cert, "--json")
    assert (ran.code, ran.json["optimal"], ran.json["stopped"]) == (3, False, "time limit")
    ran = cli("check", cert)
    assert (ran.code, "optimal" in ran.out) == (3, False)


def test_check_shows_what_was_required(cli, tmp_path):
    cli("solve", LEAGUE, "--require", "Fenwick>Ashford", "-o", tmp_path / "c.json")
    assert "Only rankings with Fenwick > Ashford count" in cli("check", tmp_path / "c.json").out


def test_a_tampered_certificate_is_exit_1(cli, tmp_path):
    cert = tmp_path / "cert.json"
    cli("solve", write_arcs(tmp_path / "in.csv", TRIANGLE), "-o", cert)
    cert.write_text(cert.read_text().replace('"multiplicities":[1]', '"multiplicities":[2]'))
    ran = cli("check", cert)
    assert ran.code == 1
    assert "Cleo→Ada carries 2, but weighs 1" in ran.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "Usage"),
        (["solve"], "Missing argument"),
        (["solve", "missing.csv"], "missing.csv: cannot read it"),
        (["solve", ROOT], "cannot read it"),
        (["solve", LEAGUE, "--time-limit", "nan"], "time limit"),
        (
            ["solve", LEAGUE, "--require", "Calder>Dunmore", "--require", "Dunmore>Calder"],
            "Calder > Dunmore > Calder",
        ),
        (["solve", LEAGUE, "-o", "no/such/folder.json"], "folder does not exist"),
        (["solve", LEAGUE, "-o", ROOT], "is a folder"),
        (["solve", LEAGUE, "-o", LEAGUE], "would be overwritten"),
        (["check", "missing.json"], "missing.json: cannot read it"),
    ],
)
def test_a_bad_call_is_exit_2(cli, arguments, message):
    ran = cli(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert message in ran.err


def test_a_failed_write_keeps_the_old_file(cli, file, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    old = file("old", "cert.json")
    monkeypatch.setattr(os, "fsync", disk_full)
    assert cli("solve", LEAGUE, "-o", old).code == 2
    assert (old.read_text(), os.listdir(old.parent)) == ("old", ["cert.json"])


def test_names_stay_text(cli, file, tmp_path):
    path = file("winner,loser\n\x1b[31mA,[bold]B\u202e\n[bold]B\u202e,\x1b[31mA\n")
    for ran in (cli("solve", path, "-o", tmp_path / "c.json"), cli("check", tmp_path / "c.json")):
        assert r"\x1b[31mA" in ran.out
        assert r"[bold]B\u202e" in ran.out
        assert "\x1b" not in ran.out


def test_standard_input_and_a_narrow_encoding():
    ran = run_process("solve", "-", stdin="Zoë,李\n", PYTHONIOENCODING="ascii")
    assert (ran.returncode, ran.stderr) == (0, "")
    assert r"Zo\xeb" in ran.stdout


def test_a_closed_pipe_is_no_error():
    with subprocess.Popen(
        command("solve", LEAGUE), stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment()
    ) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_a_terminal_shows_both_bounds_and_ctrl_c_keeps_them(tmp_path):
    import signal

    hard = write_arcs(tmp_path / "t.csv", random_tournament(60, 1))
    with on_terminal("solve", hard, "-o", tmp_path / "c.json") as (process, terminal):
        shown = b""
        while b"lower bound" not in shown:
            shown += os.read(terminal, 4096)
        process.send_signal(signal.SIGINT)
        assert b"interrupted" in process.stdout.read()
    assert b"best ranking" in shown
    assert (process.returncode, run_process("check", tmp_path / "c.json").returncode) == (3, 3)
