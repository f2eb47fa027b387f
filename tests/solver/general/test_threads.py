"""Threads beside the root of one large component. Here every component counts as large."""

import signal
import threading

import pytest

import certsolve
from certsolve.solver import params
from certsolve.solver.general.explorers import Explorers
from certsolve.solver.general.incumbent import Incumbent
from support import hard_tournament, wait_for


@pytest.fixture(autouse=True)
def started(monkeypatch):
    """How many threads each component asked for. None may be left."""
    counts, start, before = [], Explorers.start, set(threading.enumerate())
    monkeypatch.setattr(params, "THREAD_MIN_ARCS", 100)
    monkeypatch.setattr(params, "WORK_BEFORE_DISPATCH", 10**18)
    monkeypatch.setattr(Explorers, "start", lambda self, count: counts.append(count) or start(self, count))
    yield counts
    assert set(threading.enumerate()) <= before


def test_threads_change_no_optimum_and_keep_required_pairs(started):
    alone = certsolve.solve(hard_tournament(), require=[(1, 2), (5, 3)])
    assert started == []
    result = certsolve.solve(hard_tournament(), require=[(1, 2), (5, 3)], jobs=3)
    assert (result.lower_bound, result.upper_bound, started) == (alone.upper_bound, alone.upper_bound, [2])


def test_a_ranking_from_a_thread_is_taken_in_and_ctrl_c_ends_them(monkeypatch):
    found, share, start = [], Explorers._share, Explorers.start

    def noted(self, own):
        share(self, own)
        if threading.current_thread() is not threading.main_thread():
            found.append(own.cost)

    def start_and_wait(self, count):
        first = self._incumbent.cost
        start(self, count)
        wait_for(lambda: found and min(found) < first)
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Explorers, "_share", noted)
    monkeypatch.setattr(Explorers, "start", start_and_wait)
    result = certsolve.solve(hard_tournament(150), jobs=2, time_limit=None)
    assert (result.stopped, result.upper_bound) == ("interrupted", min(found))


def test_an_exception_in_the_caller_ends_them(started):
    def fail(_):
        if started:
            raise KeyError

    with pytest.raises(KeyError):
        certsolve.solve(hard_tournament(70), jobs=2, time_limit=None, progress=fail)


def test_a_thread_without_memory_costs_only_time(monkeypatch, started):
    search = Incumbent.search

    def starved(*arguments, **options):
        if threading.current_thread() is not threading.main_thread():
            raise MemoryError
        search(*arguments, **options)

    monkeypatch.setattr(Incumbent, "search", starved)
    assert certsolve.solve(hard_tournament(), jobs=2).optimal and started
