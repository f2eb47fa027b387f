"""A tree that outgrows the memory. Here the memory is made small instead."""

import copy
import errno
import json
import pickle
import shutil
import signal
import tempfile
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certsolve
from certsolve.api.batch import task
from certsolve.model.stored import outline, stored_steps
from certsolve.solver.general.branching.tree import Tree
from certsolve.util import store
from support import assert_matches_schema, hard_tournament, random_tournament, write_arcs


@pytest.fixture
def spooled(monkeypatch, tmp_path):
    """The folder for temporary files."""
    (folder := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(store, "IN_MEMORY", 0)
    return folder


@pytest.fixture(scope="module")
def in_memory():
    return certsolve.solve(hard_tournament())


@given(st.lists(st.one_of(st.binary(max_size=300), st.integers(0, 9), st.none()), max_size=40))
def test_a_store_gives_back_what_is_kept_or_was_frozen(actions):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(store, "IN_MEMORY", 20)
        records, kept, frozen = store.Store(), [], []
        for action in actions:
            if action is None:
                records.freeze()
                frozen += kept
            elif isinstance(action, bytes):
                kept.append((records.put(action), action))
            elif kept:
                records.release(kept.pop(action % len(kept))[0])
            assert all(records.get(key) == record for key, record in kept + frozen)


def test_a_spooled_tree_is_the_same_and_leaves_no_file(spooled, in_memory, tmp_path):
    result = certsolve.solve(hard_tournament())
    assert list(spooled.iterdir()) == []
    result.save(tmp_path / "c.json")
    assert stored_steps(outline(result).remainder[0]), "saving does not load it"
    written = json.loads((tmp_path / "c.json").read_text("utf-8"))
    assert_matches_schema(written, "certificate")
    assert written == result.certificate.model_dump(mode="json")
    assert written["remainder"] == in_memory.certificate.model_dump()["remainder"]
    assert type(result.certificate.remainder[0].steps) is list


@pytest.mark.parametrize("copied", [lambda held: pickle.loads(pickle.dumps(held)), copy.deepcopy])
def test_a_result_and_a_verdict_take_their_trees_along(spooled, in_memory, tmp_path, copied):
    result = certsolve.solve(hard_tournament())
    result.save(tmp_path / "c.json.gz")
    for holder in (result, certsolve.check(tmp_path / "c.json.gz")):
        assert copied(holder).certificate.remainder == in_memory.certificate.remainder


def test_a_verdict_keeps_its_tree_though_the_file_goes(spooled, in_memory, tmp_path):
    in_memory.save(path := tmp_path / "c.json")
    verdict = certsolve.check(path)
    path.unlink()
    assert verdict.certificate == in_memory.certificate


@pytest.mark.parametrize("how", ["nearly", "wholly"])
def test_a_full_disk_ends_the_search_which_keeps_what_it_has(spooled, monkeypatch, cli, tmp_path, how):
    def no_room(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(store, "IN_MEMORY", 100_000)
    if how == "nearly":
        monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1_000))
    else:
        monkeypatch.setattr(tempfile, "TemporaryFile", no_room)
    given = write_arcs(tmp_path / "t.csv", hard_tournament(45))
    ran = cli("solve", given, "-o", tmp_path / "c.json", "--time-limit", "inf", "--json")
    assert (ran.code, ran.json["stopped"]) == (3, "disk full")
    assert certsolve.check(tmp_path / "c.json").certificate.kind == "cases"
    assert list(spooled.iterdir()) == []


def test_the_bound_keeps_rising_with_the_tree(monkeypatch):
    bounds, grow = {}, Tree.grow

    def watched(tree):
        grow(tree)
        bounds[tree.leaves] = tree.bound
        if tree.leaves > 2_400:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(Tree, "grow", watched)
    result = certsolve.solve([(u, (u + k * k) % 19, 1000) for u in range(19) for k in range(1, 10)])
    assert bounds[100] < bounds[2_000] < bounds[2_400] <= result.lower_bound


@pytest.mark.parametrize("factor", [10**6, 10**12, 10**30])
def test_a_tree_is_exact_at_any_size_of_weight(factor):
    small = [(u, (u + square) % 11, 1) for u in range(11) for square in (1, 3, 4, 5, 9)]
    result = certsolve.solve([(u, v, factor) for u, v, _ in small])
    assert (result.lower_bound, result.upper_bound) == (20 * factor,) * 2


def test_a_worker_of_a_batch_writes_a_large_proof_itself(monkeypatch, tmp_path):
    monkeypatch.setattr(task, "_MOST_CYCLES_HANDED_IN", 0)
    given = write_arcs(tmp_path / "t.csv", random_tournament(11, 0) + hard_tournament())
    (item,) = certsolve.batch(given, tmp_path / "out").items
    assert certsolve.check(item.certificate, against=given).optimal
    assert certsolve.batch(given, tmp_path / "out").items[0].reused
