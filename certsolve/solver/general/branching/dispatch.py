"""Parallel branch and bound: a supervisor dispatches the weakest leaves of one tree to workers.

A worker gets some leaves and the incumbent, grows them for a moment, weakest first, and hands in what it made.
Unlike in the usual scheme, it keeps no nodes between turns. Short turns spread better incumbents soon, even out
the load, and make a lost worker cheap.
"""

from __future__ import annotations

import heapq
import pickle
import threading
import time
from concurrent.futures import Future
from typing import NamedTuple

from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Until
from certsolve.solver.general.branching.leaves import Fixed, Growth, Leaf, Splitter
from certsolve.solver.general.branching.tree import Tree, priority
from certsolve.solver.general.incumbent import Incumbent
from certsolve.solver.general.lp.relaxation import Solution
from certsolve.solver.general.state import SearchState
from certsolve.workers.executor import Executor, ShouldStop


def turn_seconds(elapsed: float, open_nodes: int, workers: int) -> float:
    """Short while there are too few nodes to go round, and else long enough to make the handing over cheap."""
    if open_nodes < workers:
        return params.RAMP_UP_TURN_SECONDS
    return min(params.MAX_TURN_SECONDS, max(params.MIN_TURN_SECONDS, params.TURN_PER_ELAPSED * elapsed))


class SubtreeTask(NamedTuple):
    problem: bytes
    """The component and the root's solution."""
    order: list[int]
    leaves: list[tuple[Fixed, Leaf]]
    seconds: float
    seed: int


class SubtreeResult(NamedTuple):
    order: list[int]
    grown: list[tuple[int, Growth]]
    """In the order in which it was done. The leaves given are numbered from 0, and each new one follows."""
    work: int


class _Bench:
    """What a worker knows of one problem: its pool of cycles and its pseudo-costs. Losing that costs only time."""

    def __init__(self, task: SubtreeTask, should_stop: ShouldStop) -> None:
        self.problem, self.should_stop = task.problem, should_stop
        component, start = pickle.loads(task.problem)
        clock = Until(Clock.without_limit(), lambda: self.should_stop())
        self.state = SearchState(Incumbent(component, clock, task.order, task.seed), clock)
        self.splitter = Splitter(self.state, start)


_kept = threading.local()


def grow_subtree(should_stop: ShouldStop, task: SubtreeTask) -> SubtreeResult:
    """A worker's turn. It makes one step at least, however long that takes."""
    end, bench = time.monotonic() + task.seconds, vars(_kept).pop("bench", None)
    if not bench or bench.problem != task.problem:
        bench = _Bench(task, should_stop)
    bench.should_stop, state, before = should_stop, bench.state, bench.state.relaxation.work
    state.incumbent.consider(task.order)
    leaves, grown = list(task.leaves), list[tuple[int, Growth]]()
    queue = sorted((priority(leaf.proves, leaf.estimate), i) for i, (_, leaf) in enumerate(leaves))
    while queue and not state.clock.expired() and not (grown and time.monotonic() >= end):
        fixed, leaf = leaves[i := heapq.heappop(queue)[1]]
        if leaf.proves < state.incumbent.cost:
            grown.append((i, growth := bench.splitter.grow(fixed, leaf)))
            sides = [()] if growth.arc is None else [(growth.arc,), (state.network.reverse(growth.arc),)]
            for side, new in zip(sides, growth.leaves, strict=True):
                heapq.heappush(queue, (priority(max(new.proves, leaf.proves), new.estimate), len(leaves)))
                leaves.append((fixed + side, new))
    _kept.bench = bench
    return SubtreeResult(state.incumbent.order, grown, state.relaxation.work - before)


class SubtreeDispatcher:
    def __init__(self, tree: Tree, state: SearchState, start: Solution, executor: Executor) -> None:
        self._tree, self._state, self._executor = tree, state, executor
        self._problem = pickle.dumps((state.network.component, start))
        self._pending: dict[Future[SubtreeResult], list[int]] = {}
        self._dispatched, self._steps_a_turn = 0, 1

    def step(self) -> None:
        """Take in what is done and give out more. With no workers left, work alone."""
        tree, executor = self._tree, self._executor
        self._collect()
        while tree.open_nodes and executor.has_room():
            self._dispatch()
        if executor.size:
            executor.wait(params.DISPATCH_POLL_SECONDS)
        elif tree.open_nodes:
            tree.grow()

    def finish(self) -> None:
        """Time is up, so take in what is out."""
        self._executor.drain(self._pending)
        self._collect()

    def _dispatch(self) -> None:
        tree, state, workers = self._tree, self._state, self._executor.size
        seconds = turn_seconds(state.clock.elapsed(), tree.open_nodes, workers)
        count = max(1, min(self._steps_a_turn, tree.open_nodes // (workers + 1)))
        nodes = [tree.check_out() for _ in range(count)]
        self._dispatched += 1
        leaves = [(tree.fixed(node), tree.leaf(node)) for node in nodes]
        task = SubtreeTask(self._problem, state.incumbent.order, leaves, seconds, self._dispatched)
        self._pending[self._executor.submit(grow_subtree, task)] = nodes

    def _collect(self) -> None:
        tree, state = self._tree, self._state
        for future in [future for future in self._pending if future.done() or not self._executor.size]:
            nodes = dict(enumerate(self._pending.pop(future)))
            if result := self._executor.outcome(future) if future.done() else None:
                state.incumbent.consider(result.order)
                state.work_elsewhere += result.work
                self._steps_a_turn, count = len(result.grown), len(nodes)
                for i, growth in result.grown:
                    for node in tree.check_in(nodes.pop(i), growth, keep_out=True):
                        nodes[count], count = node, count + 1
            for node in nodes.values():
                tree.check_in(node, None)
