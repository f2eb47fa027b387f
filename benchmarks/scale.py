"""Large or hard inputs, each through the whole command in a process of its own.

    python benchmarks/scale.py [INPUT...] [--limits 60 ...] [--options "--jobs 2"]

An input is a file, or a kind from made_up.py. The default is every kind.
"""

from __future__ import annotations

import argparse
import shlex
from pathlib import Path

from commands import THIS_INSTALL, solved
from made_up import KINDS, as_path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("inputs", nargs="*", default=list(KINDS))
    parser.add_argument("--limits", nargs="+", default=["60"])
    parser.add_argument("--options", type=shlex.split, default=[])
    asked = parser.parse_args()
    print("| input | names | limit | cost | seconds | peak MB | certificate MB |\n|---" + "|--:" * 6 + "|")
    for given in asked.inputs:
        with as_path(given) as path:
            for limit in asked.limits:
                run = solved(THIS_INSTALL, path, "--time-limit", limit, *asked.options)
                costs = f"{run.seconds:.1f} | {run.megabytes:,.0f} | {run.certificate_megabytes:,.0f}"
                print(
                    f"| {Path(given).name} | {run.names:,} | {limit} | {run.bounds} | {costs} |", flush=True
                )


if __name__ == "__main__":
    main()
