"""A real scheduler and real workers on 127.0.0.1, started by the commands in docs/scaling.md."""

import contextlib
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time

import pytest

import certsolve
from certsolve.workers import silence
from support import (
    ROOT,
    command,
    environment,
    hard_tournament,
    run_process,
    summary_rows,
    wait_for,
    write_arcs,
)

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")

SCHEDULER, WORKER, SOLVE = re.search(
    r"```shell\n(.*?)```", (ROOT / "docs" / "scaling.md").read_text(encoding="utf-8"), re.DOTALL
)[1].splitlines()


def free_port():
    with socket.socket() as strong_branch:
        strong_branch.bind(("127.0.0.1", 0))
        return strong_branch.getsockname()[1]


class Cluster:
    def __init__(self, folder):
        self.port, self.folder, self.processes = free_port(), folder, []
        self.address = f"tcp://127.0.0.1:{self.port}"

    def words(self, line):
        return shlex.split(line.replace("8786", str(self.port)).removesuffix("&"))

    def start(self, line, *more):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        call = [sys.executable, "-m", *self.words(line), *more]
        self.processes.append(subprocess.Popen(call, cwd=self.folder, env=environment(), **quiet))

    def add_worker(self, *more):
        """Without a nanny, so that a worker is one process, and stays dead."""
        self.start(WORKER.replace("--nworkers 2", "--no-nanny"), *more)

    def kill_a_busy_worker(self, _=None):
        busy = wait_for(lambda: [worker for worker, tasks in self.client.processing().items() if tasks])
        pid = self.client.run(lambda: __import__("os").getpid(), workers=busy[:1])[busy[0]]
        next(process for process in self.processes if process.pid == pid).kill()

    def running(self):
        return sum(self.client.run(lambda dask_worker: dask_worker.state.executing_count).values())


@pytest.fixture
def cluster(tmp_path_factory):
    made = Cluster(tmp_path_factory.mktemp("cluster"))
    try:
        made.start(SCHEDULER)
        made.add_worker()
        made.add_worker()
        with distributed.Client(made.address, timeout=120, set_as_default=False) as made.client:
            made.client.wait_for_workers(2, timeout=120)
            yield made
    finally:
        for process in made.processes:
            process.kill()
            process.wait()


def test_a_batch_survives_the_loss_of_a_worker_and_needs_no_shared_disk(cluster, given_out, cli, tmp_path):
    files = [write_arcs(tmp_path / f"t{seed}.csv", hard_tournament(32, seed)) for seed in range(8)]
    given_out.on[4] = cluster.kill_a_busy_worker
    ran = cli("batch", *files, "--out-dir", tmp_path / "out", "--scheduler", cluster.address)
    assert (ran.code, ran.err, len(cluster.client.nthreads())) == (0, "", 1)
    for path, row in zip(files, summary_rows(tmp_path / "out"), strict=True):
        assert certsolve.check(tmp_path / "out" / row["certificate"], against=path).optimal
    assert {type(job.source) for job, _ in given_out.arguments} == {bytes}


def test_one_hard_instance_survives_the_loss_of_a_worker(cluster, given_out):
    optimum = certsolve.solve(hard_tournament()).upper_bound
    given_out.on[4] = cluster.kill_a_busy_worker
    result = certsolve.solve(hard_tournament(), client=cluster.client, time_limit=None)
    assert (result.lower_bound, result.upper_bound) == (optimum, optimum)
    assert (len(given_out) > 4, len(cluster.client.nthreads()), cluster.client.status) == (True, 1, "running")


def test_the_limit_and_ctrl_c_leave_the_best_so_far_and_no_task(cluster, given_out, tmp_path):
    result = certsolve.solve(hard_tournament(70), client=cluster.client, time_limit=4)
    assert (result.stopped, cluster.running()) == ("time limit", 0)

    def stacks():
        found = cluster.client.call_stack()
        return [found.get(worker) for worker in cluster.client.nthreads()]

    def interrupt_once_both_work(_):
        wait_for(
            lambda: all("solve_job" in str(stack) and "answers/search.py" in str(stack) for stack in stacks())
        )
        signal.raise_signal(signal.SIGINT)

    files = [write_arcs(tmp_path / f"t{seed}.csv", hard_tournament(70, seed)) for seed in range(5)]
    given_out.on[len(given_out) + 3] = interrupt_once_both_work
    done = certsolve.batch(files, tmp_path / "out", client=cluster.client, time_limit=None)
    assert (done.interrupted, cluster.running()) == (True, 0)
    assert sorted(item.status for item in done.items) == ["gap"] * 2 + ["not started"] * 3


def test_with_the_scheduler_gone_the_caller_goes_on_alone(cluster, given_out):
    given_out.on[3] = lambda _: cluster.processes[0].kill()
    assert certsolve.solve(hard_tournament(), client=cluster.address, time_limit=None).optimal


def test_with_a_worker_out_of_memory_the_caller_goes_on_alone(cluster, short_of_memory):
    assert certsolve.solve(hard_tournament(), client=cluster.address, time_limit=None).optimal
    assert short_of_memory


def test_the_documented_command_and_a_mismatched_version(cluster, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    ran = run_process(*cluster.words(SOLVE)[1:])
    assert (ran.returncode, ran.stderr, len(summary_rows(tmp_path / "ranked"))) == (0, "", 2)
    cluster.add_worker("--preload", "import certsolve; certsolve.__version__ = '0.0.1'")
    cluster.client.wait_for_workers(3, timeout=120)
    ran = cli("solve", "examples/league.csv", "--scheduler", cluster.address)
    assert (ran.code, "has certsolve 0.0.1, but this machine has" in ran.err) == (2, True)


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "pigeon://127.0.0.1:{}", ""])
def test_an_unreachable_scheduler_is_one_clear_line(address):
    ran = run_process("solve", ROOT / "examples" / "league.csv", "--scheduler", address.format(free_port()))
    assert (ran.returncode, ran.stdout, ran.stderr.count("\n")) == (2, "", 1)
    assert "dask scheduler" in ran.stderr


def test_without_dask_the_error_names_the_extra(monkeypatch, cli):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "certsolve.workers.cluster", raising=False)
    ran = cli("solve", ROOT / "examples" / "league.csv", "--scheduler", "tcp://127.0.0.1:1")
    assert (ran.code, ".[cluster]" in ran.err) == (2, True)


stoppable = pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs SIGSTOP")


@stoppable
def test_with_the_scheduler_silent_the_caller_goes_on_alone(cluster, given_out, monkeypatch):
    monkeypatch.setattr(silence, "PATIENCE_SECONDS", 3)
    given_out.on[3] = lambda _: cluster.processes[0].send_signal(signal.SIGSTOP)
    assert certsolve.solve(hard_tournament(), client=cluster.address, time_limit=None).optimal
    cluster.processes[0].send_signal(signal.SIGCONT)
    wait_for(lambda: not cluster.running())


@stoppable
def test_a_signal_does_not_wait_for_a_silent_scheduler(cluster, tmp_path):
    hard, cert = write_arcs(tmp_path / "hard.csv", hard_tournament(70)), tmp_path / "c.json"
    call = command("solve", hard, "-o", cert, "--time-limit", "inf", "--scheduler", cluster.address)
    with subprocess.Popen(call, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE) as caller:
        try:
            wait_for(cluster.running)
            cluster.processes[0].send_signal(signal.SIGSTOP)
            caller.terminate()
            out, err = caller.communicate(timeout=120)
        finally:
            caller.kill()
            cluster.processes[0].send_signal(signal.SIGCONT)
    assert (caller.returncode, b"interrupted" in out, err) == (3, True, b"")
    assert certsolve.check(cert, against=hard).lower_bound > 0


@stoppable
def test_a_scheduler_that_is_silent_from_the_start_is_an_error(cluster):
    cluster.processes[0].send_signal(signal.SIGSTOP)
    ran = run_process("solve", ROOT / "examples" / "league.csv", "--scheduler", cluster.address)
    cluster.processes[0].send_signal(signal.SIGCONT)
    assert (ran.returncode, "(it does not answer)" in ran.stderr, ran.stderr.count("\n")) == (2, True, 1)


@stoppable
def test_a_silent_worker_costs_only_time(cluster, given_out, tmp_path, monkeypatch):
    monkeypatch.setattr(silence, "PATIENCE_SECONDS", 4)
    files = [write_arcs(tmp_path / f"t{seed}.csv", hard_tournament(30, seed)) for seed in range(8)]
    given_out.on[2] = lambda _: cluster.processes[1].send_signal(signal.SIGSTOP)
    assert certsolve.batch(files, tmp_path / "out", client=cluster.client).optimal
    assert len(given_out) > len(files)


def test_the_task_of_a_killed_caller_ends_with_its_lease(cluster, tmp_path):
    cluster.client.run(exec, "import certsolve.workers.lease as lease; lease._LEASE_SECONDS = 3")
    hard = write_arcs(tmp_path / "hard.csv", hard_tournament(70))
    call = command(
        "batch", hard, "--out-dir", tmp_path / "out", "--time-limit", "inf", "--scheduler", cluster.address
    )
    with subprocess.Popen(call, env=environment()) as caller:
        try:
            wait_for(cluster.running)
        finally:
            caller.kill()
    wait_for(
        lambda: not any(cluster.client.run(lambda dask_worker: len(dask_worker.active_threads)).values())
    )


@pytest.fixture
def busy_cluster(cluster):
    """Each worker answers, but its one thread is taken by someone else's task."""
    others = [
        cluster.client.submit(time.sleep, 10**6, pure=False, workers=[at]) for at in cluster.client.nthreads()
    ]
    wait_for(lambda: cluster.running() == len(others))
    yield cluster  # and not return, which would release them


def test_with_no_worker_free_the_caller_goes_on_alone(busy_cluster, given_out, tmp_path, monkeypatch):
    monkeypatch.setattr("certsolve.workers.cluster._SECONDS_WITHOUT_WORKERS", 3)
    files = [write_arcs(tmp_path / f"t{seed}.csv", hard_tournament(12, seed)) for seed in range(2)]
    assert certsolve.batch(files, tmp_path / "out", client=busy_cluster.address).optimal
    assert len(given_out) == len(files)
    assert certsolve.solve(hard_tournament(), client=busy_cluster.address, time_limit=None).optimal


def test_a_signal_does_not_wait_for_a_task_that_has_not_begun(busy_cluster, given_out, tmp_path, monkeypatch):
    monkeypatch.setattr("certsolve.workers.cluster._SECONDS_WITHOUT_WORKERS", 10**6)
    given_out.on[1] = lambda _: signal.raise_signal(signal.SIGINT)
    hard = write_arcs(tmp_path / "hard.csv", hard_tournament())
    done = certsolve.batch(hard, tmp_path / "out", client=busy_cluster.address)
    assert (done.interrupted, [item.status for item in done.items]) == (True, ["not started"])


def test_a_task_that_its_dead_worker_had_begun_must_begin_again(busy_cluster, monkeypatch):
    from certsolve.workers.cluster import Cluster as Workers

    monkeypatch.setattr("certsolve.workers.cluster.pickle", pytest.importorskip("cloudpickle"))
    busy_cluster.add_worker()
    with contextlib.closing(Workers(busy_cluster.client, None, lambda: False)) as workers:
        busy_cluster.client.wait_for_workers(3, timeout=120)
        future = workers.submit(lambda _: time.sleep(10**6))
        wait_for(lambda: workers._news.begun)
        busy_cluster.processes[-1].kill()
        wait_for(lambda: len(workers._news.threads) == 2)
        workers.request_stop()
        wait_for(lambda: workers.wait(0.1) or future.done())
        assert workers.outcome(future) is None


def test_a_long_task_is_not_taken_for_one_that_has_not_begun(cluster, monkeypatch):
    from certsolve.workers.cluster import Cluster as Workers

    def until_recalled(should_stop):
        while not should_stop():
            time.sleep(0.01)
        return "handed in"

    monkeypatch.setattr("certsolve.workers.cluster.pickle", pytest.importorskip("cloudpickle"))
    with contextlib.closing(Workers(cluster.client, None, lambda: False)) as workers:
        future = workers.submit(until_recalled)
        wait_for(lambda: workers._news.begun)
        monkeypatch.setattr("certsolve.workers.cluster._SECONDS_WITHOUT_WORKERS", 4)
        later = workers._news.number + 6
        wait_for(lambda: workers.wait(0.1) or workers._news.number > later or future.done())
        workers.request_stop()
        wait_for(lambda: workers.wait(0.1) or future.done())
        assert workers.outcome(future) == "handed in"
