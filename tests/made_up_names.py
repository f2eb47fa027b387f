"""Names that look like those of clubs, for tests and benchmarks."""

import random


def clubs(count: int, seed: int = 0) -> list[str]:
    rng, found = random.Random(seed), dict[str, str]()
    while len(found) < count:
        town = "".join(rng.choice("bcdfghklmnprstvw") + rng.choice("aeiou") for _ in range(rng.randint(3, 4)))
        found.setdefault(
            town, f"{town.title()} {rng.choice(['United', 'City', 'Rovers', 'Town', 'Athletic'])}"
        )
    return list(found.values())
