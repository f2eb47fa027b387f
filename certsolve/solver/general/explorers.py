"""Threads that look for rankings of one large component, while its bound is worked on.

Each has its own kernels and seed, and a kernel runs without Python's lock. They share only the best ranking.
"""

from __future__ import annotations

import threading

from certsolve.solver import params
from certsolve.solver.core.clock import Clock, Until
from certsolve.solver.general.incumbent import Incumbent


class Explorers:
    def __init__(self, incumbent: Incumbent, clock: Clock) -> None:
        self._incumbent, self._clock = incumbent, clock
        self._threads: list[threading.Thread] = []
        self._stopping, self._lock = False, threading.Lock()
        self._best = incumbent.order, incumbent.cost
        self._fault: Exception | None = None

    @property
    def active(self) -> bool:
        return bool(self._threads)

    def start(self, count: int) -> None:
        """As many of them as the system allows."""
        self._share(self._incumbent)
        for seed in range(1, count + 1):
            thread = threading.Thread(target=self._explore, args=(seed,), daemon=True)
            try:
                thread.start()
            except RuntimeError:
                return
            self._threads.append(thread)

    def collect(self) -> None:
        """Exchange rankings with the threads."""
        if self._threads:
            self._share(self._incumbent)

    def stop(self) -> None:
        self._stopping = True
        for thread in self._threads:
            thread.join()
        self.collect()
        self._threads = []
        if fault := self._fault:
            self._fault = None
            raise fault

    def _share(self, own: Incumbent) -> None:
        with self._lock:
            if own.cost < self._best[1]:
                self._best = own.order, own.cost
            order, cost = self._best
        own.offer(order, cost)

    def _explore(self, seed: int) -> None:
        clock = Until(Clock.without_limit(), lambda: self._stopping or not self._clock.remaining())
        try:
            own = Incumbent(self._incumbent.component, clock, self._best[0], seed)
            least = params.THREAD_WORK_PER_ARC * len(own.component.arcs)
            own.search(least, diversify=True)
            self._share(own)
            while not clock.expired():
                own.explore(max(least, own.work // params.THREAD_WORK_DIVISOR), wide=True)
                self._share(own)
        except MemoryError:
            return  # the search does as well without
        except Exception as error:
            self._fault = error
