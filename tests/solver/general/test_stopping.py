"""A search may be stopped anywhere. The clock is made to expire after so many looks, so nothing here is timed."""

import itertools
import signal

import pytest

import certsolve
from certsolve.solver import params
from certsolve.solver.core.clock import Clock
from certsolve.solver.general import branch_and_bound
from certsolve.solver.general.branching.tree import Tree
from support import random_tournament, write_arcs

HARD = [(u, (u + square) % 11, 1) for u in range(11) for square in (1, 3, 4, 5, 9)]


def after_looks(monkeypatch, looks, action):
    count, real = itertools.count(), Clock.expired

    def expired(clock):
        if next(count) == looks:
            action(clock)
        return real(clock)

    monkeypatch.setattr(Clock, "expired", expired)
    return count


@pytest.mark.parametrize("proof", ["any", "packing"])
def test_every_moment_has_a_valid_certificate(monkeypatch, proof):
    whole = certsolve.solve(HARD)
    assert whole.certificate.kind == "cases"
    bounds = set()
    for looks in [0, 1, *range(2, 700, 23)]:
        with monkeypatch.context() as patch:
            after_looks(patch, looks, lambda clock: setattr(clock, "deadline", 0))
            result = certsolve.solve(HARD, proof=proof, time_limit=None if proof == "any" else 0.3)
        assert result.lower_bound <= whole.upper_bound <= result.upper_bound
        assert certsolve.check(result.certificate).lower_bound == result.lower_bound
        assert proof == "any" or result.certificate.kind == "packing"
        bounds.add(result.lower_bound)
    assert len(bounds) >= 3


def test_a_tree_cut_short_proves_more_than_its_root(monkeypatch):
    arcs, grow, bounds = random_tournament(36, 1, lambda rng: rng.randint(1, 99)), Tree.grow, []
    for splits in (0, 6):

        def grow_then_stop(tree, splits=splits):
            if tree.leaves > splits:
                signal.raise_signal(signal.SIGINT)
            else:
                grow(tree)

        monkeypatch.setattr(Tree, "grow", grow_then_stop)
        result = certsolve.solve(arcs)
        bounds.append((result.lower_bound, result.certificate.kind, result.stopped))
    assert bounds[0][0] < bounds[1][0]
    assert bounds[1][1:] == ("cases", "interrupted")


def test_ctrl_c_writes_the_best_so_far_and_exits_3(monkeypatch, cli, tmp_path):
    after_looks(monkeypatch, 400, lambda _: signal.raise_signal(signal.SIGINT))
    ran = cli("solve", write_arcs(tmp_path / "t.csv", random_tournament(60, 1)), "-o", tmp_path / "c.json")
    assert ran.code == 3
    assert "interrupted" in ran.out
    assert cli("check", tmp_path / "c.json").code == 3
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_proof_too_large_for_memory_ends_the_search(monkeypatch):
    monkeypatch.setattr(params, "MAX_NODES", 4)
    result = certsolve.solve(random_tournament(36, 1, lambda rng: rng.randint(1, 99)), time_limit=None)
    assert result.stopped == "proof too large"


def test_progress_reports_both_bounds():
    seen = []
    result = certsolve.solve(HARD, progress=seen.append)
    assert seen
    assert all(now.lower_bound <= result.upper_bound <= now.upper_bound for now in seen)


def test_a_dive_on_other_weights_never_raises_the_bound_that_is_shown(monkeypatch):
    arcs, seen = [(u, (3 * u + d) % 60, 10) for u in range(60) for d in range(3)], []
    monkeypatch.setattr(params, "PROGRESS_SECONDS", 0)
    monkeypatch.setattr(params, "PERTURBATION_UNIT", 1 / 64)
    dives, dive = [], branch_and_bound.dive_for_ranking

    def watched(*arguments):
        arguments[0].clock.expired()
        before = seen[-1].lower_bound
        dive(*arguments)
        arguments[0].clock.expired()
        dives.append(seen[-1].lower_bound <= before)

    monkeypatch.setattr(branch_and_bound, "dive_for_ranking", watched)
    certsolve.solve(arcs, progress=seen.append)
    assert dives and all(dives)
