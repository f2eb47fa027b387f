"""How well is the time limit kept, with questions that could fill any amount of time? All inputs are made up."""

from __future__ import annotations

import json
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from commands import THIS_INSTALL, timed

LIMIT = 5


def games(chance: random.Random) -> Iterator[str]:
    """Between 20,000 players. The stronger always wins, so the ranking is proven at once."""
    yield "winner,loser"
    for _ in range(50_000):
        yield "n{},n{}".format(*sorted(chance.sample(range(20_000), 2)))


def ballots(chance: random.Random) -> Iterator[str]:
    yield "# NUMBER ALTERNATIVES: 30"
    for _ in range(100_000):
        yield "1: " + ",".join(map(str, sorted(range(1, 31), key=lambda v: v + chance.gauss(0, 12))))


def main() -> None:
    chance = random.Random(0)
    played = list(games(chance))
    reversals = [word for game in played[1:41] for word in ("--what-if", ">".join(game.split(",")[::-1]))]
    inputs = {
        "a chain of 3,000": ["winner,loser", *(f"n{v},n{v + 1}" for v in range(2_999))],
        "a star of 20,000": ["winner,loser", *(f"hub,n{v}" for v in range(19_999))],
        "50,000 games": played,
        "100,000 ballots of 30": list(ballots(chance)),
    }
    cases = [
        ("a chain of 3,000", ["--list", "2"]),
        ("a star of 20,000", ["--list", "100000"]),
        ("50,000 games", reversals),
        ("50,000 games", ["--ranges", "--save-set", "set"]),
        ("100,000 ballots of 30", ["--bootstrap", "1000"]),
    ]
    print("| input | question | seconds ÷ limit | peak MB | ÷ that with no question | samples |")
    print("|---|---|--:|--:|--:|--:|")
    for name, options in cases:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "input").write_text("\n".join(inputs[name]))
            command, report = [*THIS_INSTALL, "solve", "input", "--json"], Path(folder, "report.json")
            alone = timed(command, report)[2]
            _, seconds, megabytes = timed([*command, *options, "--time-limit", str(LIMIT)], report)
            samples = (json.loads(report.read_text())["bootstrap"] or {}).get("samples", "")
        asked = "40 `--what-if`s" if options is reversals else f"`{' '.join(options).removesuffix(' set')}`"
        print(
            f"| {name} | {asked} | {seconds / LIMIT:.2f} | {megabytes:.0f} | {megabytes / alone:.1f} | {samples} |"
        )


if __name__ == "__main__":
    main()
