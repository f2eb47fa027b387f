import contextlib
import json
import os
import re
import signal
import subprocess
import time

import pytest

import certsolve
from certsolve.api.batch import task
from support import (
    LADDER,
    ROOT,
    command,
    environment,
    hard_tournament,
    least_cost,
    on_terminal,
    random_tournament,
    summary_rows,
    wait_for,
    write_arcs,
)

SEASONS = ROOT / "examples" / "seasons.csv"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


@pytest.fixture
def files(tmp_path):
    return [write_arcs(tmp_path / f"t{seed}.csv", random_tournament(8, seed)) for seed in range(4)]


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.glob("*.json")}


@pytest.mark.parametrize("jobs", [1, 2])
def test_each_file_gets_its_certificate_and_its_row(cli, files, out, jobs):
    ran = cli("batch", *files, "--out-dir", out, "--jobs", jobs)
    assert (ran.code, ran.err, ran.out.splitlines()[0]) == (0, "", "4 rankings: 4 proven optimal.")
    for seed, (path, row) in enumerate(zip(files, summary_rows(out), strict=True)):
        cost = least_cost(random_tournament(8, seed))
        assert (row["input"], row["status"], row["upper_bound"]) == (str(path), "optimal", str(cost))
        assert certsolve.check(out / row["certificate"], against=path).lower_bound == cost
    assert sorted(os.listdir(out)) == ["summary.csv", "t0.json", "t1.json", "t2.json", "t3.json"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_is_reported_and_the_rest_go_on(cli, file, files, out, jobs):
    bad = file("winner,loser,weight\nAda,Ben,1\nBen,Cleo,many\n", "bad.csv")
    ran = cli("batch", bad, "missing.csv", files[0], "--out-dir", out, "--jobs", jobs)
    assert ran.code == 2
    assert f"{bad}, line 3" in ran.err and "missing.csv: cannot read it" in ran.err
    assert [row["status"] for row in summary_rows(out)] == ["error", "error", "optimal"]
    assert "many" in summary_rows(out)[0]["message"]
    assert list(contents(out)) == ["t0.json"]


def test_a_gap_exits_3_unless_an_input_is_bad_and_a_rerun_closes_it(cli, files, out, tmp_path):
    hard = write_arcs(tmp_path / "hard.csv", hard_tournament(30))
    assert cli("batch", hard, "--out-dir", out, "--time-limit", 0).code == 3
    assert cli("batch", hard, "missing.csv", "--out-dir", out, "--time-limit", 0).code == 2
    assert cli("batch", hard, "--out-dir", out).code == 0
    assert list(contents(out)) == ["hard.json"]


def test_a_rerun_skips_only_what_is_proven_for_the_same_content_and_options(files, out):
    def reused(**options):
        return [item.reused for item in certsolve.batch(files, out, **options).items]

    assert reused() == [False] * 4
    before = contents(out)
    assert (reused(time_limit=0), contents(out)) == ([True] * 4, before)
    write_arcs(files[1], random_tournament(8, 9))
    (out / "t2.json").write_bytes(before["t2.json"][0][:50])
    forged = json.loads(before["t3.json"][0])
    (out / "t3.json").write_text(
        json.dumps({**json.loads(before["t0.json"][0]), "metadata": forged["metadata"]})
    )
    assert reused() == [True, False, False, False]
    assert all(certsolve.check(out / f"{path.stem}.json", against=path).optimal for path in files)
    assert reused(weight="unit") == reused(weight="unit", engine="general") == [False] * 4
    assert len(contents(out)) == 4


def test_inputs_with_one_name_keep_their_own_certificates_in_any_order_and_any_run(tmp_path, out):
    paths = []
    for seed, name in enumerate(["a/games.csv", "b/games.csv", "c/GAMES.txt"]):
        (tmp_path / name).parent.mkdir()
        paths.append(write_arcs(tmp_path / name, random_tournament(7, seed)))
    first = {item.input: item.certificate for item in certsolve.batch(paths[:2], out).items}
    first[str(paths[2])] = certsolve.batch(paths[2], out).items[0].certificate
    again = certsolve.batch([*paths[::-1], paths[0]], out).items
    assert ({item.input: item.certificate for item in again}, len(contents(out))) == (first, 3)
    assert all(
        item.reused and certsolve.check(item.certificate, against=item.input).optimal for item in again
    )


def test_no_input_and_no_other_file_is_overwritten(cli, file, tmp_path):
    given = file('[{"winner": "Ada", "loser": "Ben"}]', "votes.json")
    other, games = file("my notes", "games.json"), file("a b\n", "games.txt")
    (tmp_path / "link.json").symlink_to(tmp_path.parent / "elsewhere.json")
    assert cli("batch", given, games, file("a b\n", "link.txt"), "--out-dir", tmp_path).code == 0
    assert (given.read_text()[:3], other.read_text(), (tmp_path / "link.json").exists()) == (
        '[{"',
        "my notes",
        False,
    )
    assert cli("batch", tmp_path / "summary.csv", "--out-dir", tmp_path).code == 2
    assert cli("batch", tmp_path, "--out-dir", tmp_path).code == 2
    assert len(summary_rows(tmp_path)) == 3


def test_a_folder_stands_for_its_files(files, out, tmp_path):
    (tmp_path / ".hidden").write_text("?")
    assert [item.input for item in certsolve.batch(tmp_path, out).items] == [str(path) for path in files]


def test_groups_are_ranked_apart_and_can_be_checked_against_the_file(cli, out, file):
    assert cli("batch", SEASONS, "--by", "season", "--out-dir", out).code == 0
    rows = [(row["group"], row["upper_bound"], row["certificate"]) for row in summary_rows(out)]
    assert rows == [("2023/24", "1", "seasons-2023_24.json"), ("2024/25", "0", "seasons-2024_25.json")]
    ran = cli("check", *sorted(out.glob("*.json")), "--against", SEASONS)
    assert (ran.code, ran.out.count('only the rows whose "season" is')) == (0, 2)
    assert cli("check", out / rows[0][2], "--against", SEASONS, "--weight", "margin").code == 1
    changed = file(SEASONS.read_text().replace("2023/24,Calder,Ashford", "2024/25,Calder,Ashford"))
    assert cli("check", out / rows[0][2], "--against", changed).code == 1


def test_a_new_season_leaves_the_old_ones_proven(file, out):
    certsolve.batch(file(SEASONS.read_text()), out, by="season")
    done = certsolve.batch(file(SEASONS.read_text() + "2025/26,Ashford,Calder,1,0\n"), out, by="season")
    assert [item.reused for item in done.items] == [True, True, False]


NASTY = [
    "../../up",
    "/etc/x",
    "..",
    "a/b",
    "a\\b",
    "A/B",
    "=1+1",
    "+x",
    "-x",
    "@x",
    "nul",
    "é" * 300,
    "\x1b[2J",
    "",
]


def test_a_group_never_leads_outside_and_never_becomes_a_formula(cli, file, tmp_path):
    given = file("kind,winner,loser\n" + "".join(f"{name},=Ada,Ben\n" for name in NASTY))
    out = tmp_path / "deep" / "er" / "out"
    ran = cli("batch", given, "--by", "kind", "--out-dir", out)
    written = {path for path in tmp_path.rglob("*") if path.is_file()} - {given, out / "summary.csv"}
    assert (ran.code, len(written), {path.parent for path in written}) == (0, len(NASTY), {out})
    assert len({path.name.casefold() for path in written}) == len(NASTY)
    cells = [cell for row in summary_rows(out) for cell in row.values()]
    assert {"'=1+1", "'=Ada"} < set(cells)
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@")) or "\x1b" in cell]


@pytest.mark.parametrize(
    "options", [{"jobs": 0}, {"time_limit": -1}, {"engine": "fast"}, {"format": "doc"}, {"client": 3}]
)
def test_a_bad_option_stops_the_batch_before_it_starts(files, out, options):
    with pytest.raises(certsolve.InputError):
        certsolve.batch(files, out, **options)
    assert not out.exists()


def test_progress_counts_each_item(files, out):
    seen = []
    done = certsolve.batch(files, out, progress=seen.append)
    assert [(now.item, now.done, now.total) for now in seen] == [
        (item, i, 4) for i, item in enumerate(done.items, 1)
    ]


def test_a_terminal_shows_a_bar_with_only_true_totals(files, out, tmp_path):
    shown = b""
    with (
        on_terminal("batch", tmp_path, "--out-dir", out) as (_, terminal),
        contextlib.suppress(OSError),  # which is how a terminal ends
    ):
        while more := os.read(terminal, 4096):
            shown += more
    assert set(re.findall(rb"\d+/(\d+)", shown)) == {b"4"}


def started(*arguments, until):
    process = subprocess.Popen(
        command(*arguments),
        env=environment(),
        stderr=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    try:
        wait_for(lambda: until() or process.poll() is not None)
    except AssertionError:
        process.kill()
        raise
    return process


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_batch_leaves_whole_files_and_no_worker(cli, files, out, tmp_path, jobs, how):
    hard = [write_arcs(tmp_path / f"hard{seed}.csv", hard_tournament(70, seed)) for seed in range(5)]
    for path in files:  # which must come first, also where the largest do
        path.write_bytes(path.read_bytes() + b"\n" * 2 * hard[0].stat().st_size)
    call = ["batch", *files, *hard, "--out-dir", out, "--jobs", jobs]
    process = started(*call, "--time-limit", "inf", until=lambda: len(contents(out)) == 4)
    time.sleep(0.5)
    os.killpg(process.pid, how) if how == signal.SIGINT else process.kill()
    _, errors = process.communicate(timeout=120)  # the workers hold these pipes too
    if how == signal.SIGINT:
        statuses = [row["status"] for row in summary_rows(out)]
        assert (process.returncode, errors) == (3, b"")
        assert (statuses[:4], set(statuses[4:])) == (["optimal"] * 4, {"gap", "not started"})
    assert all(certsolve.check(path) for path in out.glob("*.json"))
    assert cli(*call, "--time-limit", 0).code == 3
    assert [row["reused"] for row in summary_rows(out)] == ["yes"] * 4 + ["no"] * 5


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
@pytest.mark.parametrize("more", [[], ["--by", "season"], ["--jobs", 2]])
def test_a_signal_does_not_wait_for_a_pipe_that_never_ends(out, tmp_path, more):
    os.mkfifo(pipe := tmp_path / "pipe")
    with subprocess.Popen(command("batch", SEASONS, pipe, "--out-dir", out, *more), env=environment()) as run:
        try:
            with pipe.open("wb"):  # which returns once the batch has opened it too
                run.terminate()
                assert run.wait(120) == 3
        finally:
            run.kill()
    *before, last = summary_rows(out)
    assert (last["input"], last["status"]) == (str(pipe), "not started")
    assert "--jobs" in more or {row["status"] for row in before} == {"optimal"}


@pytest.mark.parametrize("step", ["read", "check"])
def test_a_signal_ends_a_step_that_has_no_work_to_lose(files, out, monkeypatch, step):
    certsolve.batch(files, out)
    before, real, calls = contents(out), getattr(task, step), []

    def interrupted_the_second_time(*arguments, **keywords):
        calls.append(arguments)
        if len(calls) == 2:
            signal.raise_signal(signal.SIGINT)
        return real(*arguments, **keywords)

    monkeypatch.setattr(task, step, interrupted_the_second_time)
    done = certsolve.batch(files, out)
    assert [item.status for item in done.items] == ["optimal"] + ["not started"] * 3
    assert (done.interrupted, contents(out)) == (True, before)


def test_a_gap_is_left_as_it_was_if_checking_it_leaves_no_time(cli, out, tmp_path, monkeypatch):
    hard = write_arcs(tmp_path / "hard.csv", hard_tournament(30))
    (first,) = certsolve.batch(hard, out, time_limit=0).items
    before, real = contents(out), task._still_applies
    monkeypatch.setattr(task, "_still_applies", lambda *given: real(*given)._replace(seconds=1000))
    ran = cli("batch", hard, "--out-dir", out, "--time-limit", 1000)
    assert (ran.code, "needs about 2,000 s" in ran.err, contents(out)) == (3, True, before)
    (row,) = summary_rows(out)
    assert (row["status"], row["reused"], row["certificate"]) == ("gap", "no", "hard.json")
    assert (row["lower_bound"], row["upper_bound"]) == (str(first.lower_bound), str(first.upper_bound))


def test_check_takes_many_and_exits_with_the_worst(cli, file, tmp_path):
    good, gap, false = tmp_path / "good.json", tmp_path / "gap.json", file("{}", "false.json")
    certsolve.solve(LADDER).save(good)
    certsolve.solve(LADDER, proof="packing").save(gap)
    assert [cli("check", good, *more).code for more in ([good], [gap], [false, gap], ["none", false])] == [
        0,
        3,
        1,
        2,
    ]
    assert cli("check", "none", false, gap, good).out.splitlines()[-1] == (
        "4 certificates: 1 proven optimal, 1 with a gap, 1 rejected, 1 not read."
    )
    assert [json.loads(line)["valid"] for line in cli("check", good, false, "--json").out.splitlines()] == [
        True,
        False,
    ]
