"""The instructions that a processor has change no result."""

import json
import subprocess
import sys

from support import ROOT, environment

SOLVES = """
import json, random, zlib
import certsolve
from certsolve.solver.native.bindings import uses_avx2
from support import hard_tournament

rng = random.Random(0)
inputs = [
    hard_tournament(),
    [(u, (3 * u + d) % 60, 1) for u in range(60) for d in range(3)],
    [(rng.randrange(150), rng.randrange(150), rng.randint(1, 9)) for _ in range(450)],
    [(*((u, v) if v - u > rng.gauss(0, 6) else (v, u)), rng.randint(1, 9)) for v in range(400) for u in range(v)],
]
results = [certsolve.solve(arcs, time_limit=None) for arcs in inputs]
proofs = [zlib.crc32(result.certificate.model_dump_json(exclude={"metadata"}).encode()) for result in results]
print(json.dumps([uses_avx2(), [result.ranking for result in results], proofs]))
"""


def test_each_path_gives_the_same_rankings_and_proofs():
    forced, chosen = (
        json.loads(
            subprocess.check_output(
                [sys.executable, "-c", SOLVES], cwd=ROOT / "tests", env=environment(CERTSOLVE_VECTORS=path)
            )
        )
        for path in ("baseline", "")
    )
    assert forced == [False, *chosen[1:]]
