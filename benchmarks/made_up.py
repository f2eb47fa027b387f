"""Large made-up inputs."""

from __future__ import annotations

import contextlib
import random
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

Arcs = Iterator[tuple[int, int, int]]


def random_sparse(chance: random.Random) -> Arcs:
    """200,000 names, and arcs between any two."""
    for _ in range(1_000_000):
        yield chance.randrange(200_000), chance.randrange(200_000), 1


def ladder_league(chance: random.Random) -> Arcs:
    """200,000 players who meet others of about their own strength. The stronger wins three times in four."""
    for _ in range(1_000_000):
        strong = chance.randrange(200_000)
        weak = strong + chance.randint(1, 50)
        yield (strong, weak, 1) if chance.random() < 0.75 else (weak, strong, 1)


def coin_flips(chance: random.Random) -> Arcs:
    """A tournament of 2,000 names with no order in it."""
    for u in range(2_000):
        for v in range(u):
            yield (u, v, 1) if chance.random() < 0.5 else (v, u, 1)


def noisy_strengths(chance: random.Random) -> Arcs:
    """A tournament of 2,000 names, with margins of up to 9, in which close pairs are often upset."""
    for u in range(2_000):
        for v in range(u):
            margin = chance.randint(1, 9)
            yield (v, u, margin) if u - v > chance.gauss(0, 150) else (u, v, margin)


def triangles(_: random.Random) -> Arcs:
    """100,000 of them, with no name in common."""
    for v in range(300_000):
        yield v, v + 1 if (v + 1) % 3 else v - 2, 1


def star(_: random.Random) -> Arcs:
    """One name that beat 500,000 others."""
    for v in range(1, 500_001):
        yield 0, v, 1


KINDS: dict[str, Callable[[random.Random], Arcs]] = {
    kind.__name__: kind
    for kind in (random_sparse, ladder_league, coin_flips, noisy_strengths, triangles, star)
}


@contextlib.contextmanager
def as_path(given: str) -> Iterator[Path]:
    """A file of this kind, or if it is no kind, the file of this name."""
    if given not in KINDS:
        yield Path(given)
        return
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "in.csv")).open("w") as stream:
            stream.write("winner,loser,weight\n")
            stream.writelines(f"n{u},n{v},{w}\n" for u, v, w in KINDS[given](random.Random(0)))
        yield path
