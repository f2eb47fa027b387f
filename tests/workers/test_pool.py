import multiprocessing
import os
import signal
import subprocess
import sys

import pytest

import certsolve
from certsolve.solver.general.branching.leaves import Growth, pickled
from certsolve.solver.general.lp.exact import ExactPacking
from certsolve.workers import pool, silence
from support import LADDER, environment, hard_tournament, random_tournament, write_arcs


@pytest.fixture(scope="module")
def optimum():
    return certsolve.solve(hard_tournament()).upper_bound


@pytest.fixture(autouse=True)
def no_worker_is_left():
    yield
    assert not multiprocessing.active_children()


def kill_a_worker(_):
    for process in multiprocessing.active_children()[:1]:
        process.kill()


def test_subtrees_are_joined_into_one_certificate(given_out, optimum):
    result = certsolve.solve(hard_tournament(), jobs=2)
    assert (result.lower_bound, result.upper_bound, result.certificate.kind) == (optimum, optimum, "cases")
    assert given_out.count("grow_subtree") > 2


def test_components_go_to_workers(given_out):
    parts = [hard_tournament(30, seed) for seed in range(3)]
    arcs = [((i, u), (i, v), w) for i, part in enumerate(parts) for u, v, w in part]
    result = certsolve.solve(arcs, jobs=2, require=[((0, 1), (0, 2))])
    alone = certsolve.solve(arcs, require=[((0, 1), (0, 2))])
    assert (result.lower_bound, result.upper_bound) == (alone.lower_bound,) * 2
    assert given_out.count("search_component") == 3


def test_an_easy_instance_starts_no_worker(monkeypatch):
    monkeypatch.setattr(pool, "_Worker", None)
    assert certsolve.solve(LADDER, jobs=4).optimal


def test_a_killed_worker_costs_only_time(given_out, optimum, tmp_path):
    given_out.on[3] = kill_a_worker
    assert certsolve.solve(hard_tournament(), jobs=2).lower_bound == optimum
    given_out.on[len(given_out) + 3] = kill_a_worker
    files = [write_arcs(tmp_path / f"{seed}.csv", random_tournament(20, seed)) for seed in range(6)]
    assert certsolve.batch(files, tmp_path / "out", jobs=2).optimal


def test_with_every_worker_killed_the_caller_goes_on_alone(given_out, optimum, monkeypatch):
    monkeypatch.setattr(pool, "_MOST_LOSSES", 1)
    given_out.on.update(dict.fromkeys(range(1000), kill_a_worker))
    assert certsolve.solve(hard_tournament(), jobs=2).lower_bound == optimum


def test_workers_that_run_out_of_memory_cost_only_time(short_of_memory, optimum, monkeypatch):
    monkeypatch.setattr(pool, "_MOST_LOSSES", 1)
    assert certsolve.solve(hard_tournament(), jobs=2, time_limit=None).lower_bound == optimum
    assert len(short_of_memory) > 2


def test_a_job_that_kills_its_workers_is_given_up_and_the_rest_go_on(given_out, tmp_path):
    files = [write_arcs(tmp_path / f"{seed}.csv", random_tournament(9, seed)) for seed in range(4)]

    def kill_on_the_second(executor):
        if given_out.arguments[-1][0].input == str(files[1]):
            for process in multiprocessing.active_children():
                process.kill()

    given_out.on.update(dict.fromkeys(range(1000), kill_on_the_second))
    done = certsolve.batch(files, tmp_path / "out", jobs=2)
    assert [item.status for item in done.items] == ["optimal", "error", "optimal", "optimal"]


def test_ctrl_c_keeps_what_the_workers_have(given_out):
    given_out.on[6] = lambda _: signal.raise_signal(signal.SIGINT)
    result = certsolve.solve(hard_tournament(70), jobs=2, time_limit=None)
    assert (result.stopped, result.certificate.kind) == ("interrupted", "cases")


def test_a_worker_is_not_trusted(given_out, monkeypatch):
    def lying(executor, future):
        false = pickled(ExactPacking.of([[0, 1, 2]], [10**6]))
        return future.result()._replace(grown=[(0, Growth(0, [false, false]))])

    monkeypatch.setattr(pool.Pool, "outcome", lying)
    with pytest.raises(certsolve.InternalError):
        certsolve.solve(hard_tournament(), jobs=2)


def test_a_script_needs_no_main_guard(tmp_path):
    write_arcs(tmp_path / "t.csv", random_tournament(8, 0))
    (tmp_path / "script.py").write_text(
        "import certsolve\nprint(certsolve.batch('t.csv', 'out', jobs=2).optimal)\n"
    )
    ran = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment(), capture_output=True)
    assert (ran.stdout.split(), ran.stderr) == ([b"True"], b"")


stoppable = pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs SIGSTOP")


def stop_a_worker(_):
    os.kill(multiprocessing.active_children()[0].pid, signal.SIGSTOP)


@stoppable
@pytest.mark.parametrize("moment", [1, 4])
def test_a_stopped_worker_costs_only_time(given_out, optimum, tmp_path, monkeypatch, moment):
    monkeypatch.setattr(silence, "PATIENCE_SECONDS", 2.5)
    given_out.on[moment] = stop_a_worker
    assert certsolve.solve(hard_tournament(), jobs=2, time_limit=None).lower_bound == optimum
    given_out.on[len(given_out) + moment] = stop_a_worker
    files = [write_arcs(tmp_path / f"{seed}.csv", random_tournament(20, seed)) for seed in range(6)]
    assert certsolve.batch(files, tmp_path / "out", jobs=2).optimal


@stoppable
def test_a_signal_does_not_wait_for_a_stopped_worker(given_out, monkeypatch):
    monkeypatch.setattr(silence, "PATIENCE_SECONDS", 10**6)
    given_out.on[5] = lambda _: (stop_a_worker(_), signal.raise_signal(signal.SIGINT))
    assert certsolve.solve(hard_tournament(70), jobs=2, time_limit=None).stopped == "interrupted"


def test_time_in_which_nobody_looked_is_no_silence(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(silence.time, "monotonic", lambda: now[0])
    watch, counted = silence.Silence(), []
    for now[0], sign in [(0, 1), (1, 1), (3600, 1), (3601, 2)]:
        counted.append(watch.seconds(sign))
    assert counted == [0, 1, 3, 0]
