"""Names that look like those of clubs, for tests and benchmarks."""

import random


def clubs(count, seed=0):
    rng, found = random.Random(seed), {}
    while len(found) < count:
        town = "".join(rng.choice("bcdfghklmnprstvw") + rng.choice("aeiou") for _ in range(rng.randint(3, 4)))
        found.setdefault(
            town, f"{town.title()} {rng.choice(['United', 'City', 'Rovers', 'Town', 'Athletic'])}"
        )
    return list(found.values())
