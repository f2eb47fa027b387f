"""Mutated certificates, and what both checkers and brute force make of them.

Half of the mutants get their stated bounds recomputed without regard to capacity, so that only a deep
rule can object to them. Half are of each format version. As in the checkers, (u, ~v) is the pair (u, v) as a lead.
"""

from __future__ import annotations

import contextlib
import dataclasses
import io
import itertools
import json
import random
import subprocess
from collections import Counter
from collections.abc import Iterator
from typing import Any

import certsolve
import certsolve_check
from tied import cost_of_tiers, least_tier_cost

ODD_VALUES: list[Any] = [
    -1,
    0,
    1,
    2,
    7,
    True,
    None,
    1.0,
    "",
    "0",
    "\ud800",
    [],
    {},
    [0, 0],
    10**200 - 1,
    10**200,
]
ODD_BYTES = [
    *(bytes([b]) for b in b'{}[],:"\\ -0.e\0\xff\xc3'),
    b"\\u0030",
    b"\\ud83d",
    b"NaN",
    b"/**/",
    b"\xed\xa0\x80",
]


def _packing(
    rng: random.Random,
    left: dict[tuple[int, int], int],
    free: set[tuple[int, int]],
    own: list[int],
    ties: bool,
) -> Any:
    """Random cycles that fit, taken out of `left`."""
    cycles, multiplicities = [], []
    for _ in range(12):
        cycle = rng.sample(own, rng.randint(1, min(4, len(own))))
        pairs = list(itertools.pairwise([*cycle, cycle[0]]))
        priced = [pair for pair in pairs + [(pairs[0][0], ~pairs[0][1])] * ties if pair not in free]
        if room := min((left.get(pair, 0) for pair in priced), default=9):
            cycles.append(cycle)
            multiplicities.append(rng.choice([room, rng.randint(1, room)]))
            left.update({pair: left[pair] - multiplicities[-1] for pair in priced})
    return {"cycles": cycles, "multiplicities": multiplicities}


def _tree(
    rng: random.Random,
    left: dict[tuple[int, int], int],
    free: set[tuple[int, int]],
    own: list[int],
    ties: bool,
) -> Any:
    if len(own) > 1 and len(free) < 9 and rng.random() < 0.4:
        u, v = rng.sample(own, 2)
        return [
            {"split": [u, v]},
            *_tree(rng, left, free | {(u, v), (u, ~v)}, own, ties),
            *_tree(rng, left, free | {(v, u)}, own, ties),
        ]
    d = rng.randint(1, 3)
    return [{**_packing(rng, {pair: d * w for pair, w in left.items()}, free, own, ties), "denominator": d}]


def _capacities(instance: Any) -> dict[tuple[int, int], int]:
    upset, tied_win, split_draw = instance.get(
        "prices", {"upset": 1, "tied_win": 0, "split_draw": 0}
    ).values()
    left = Counter[tuple[int, int]]()
    for u, v, w in instance["arcs"]:
        left.update({(u, v): upset * w, (u, ~v): tied_win * w})
    for u, v, d in instance.get("draws", []):
        left.update(dict.fromkeys([(u, v), (v, u)], split_draw * d))
    return dict(left)


def original(rng: random.Random) -> Any:
    """A valid certificate: the solver's own, or the same with a random proof that has parts and cases."""
    n = rng.randint(2, 6)
    arcs = [
        (u, v, rng.randint(0, 3))
        for u in range(n)
        for v in range(n)
        if rng.random() < (0.5 if u != v else 0.1)
    ]
    arcs += [(v, (v + 1) % n, 1) for v in range(n)]
    hidden = rng.sample(range(n), n)
    required = [pair for pair in itertools.combinations(hidden, 2) if rng.random() < 0.1]
    instance, ties = certsolve.read(arcs), rng.random() < 0.5
    prices = (upset := rng.randint(1, 3), rng.randint(0, upset), rng.randint(0, 2)) if ties else None
    draws = {pair: rng.randint(1, 3) for pair in itertools.combinations(range(n), 2) if rng.random() < 0.4}
    instance = dataclasses.replace(instance, draws=draws)
    document = certsolve.solve(instance, require=required, ties=ties, prices=prices).certificate.model_dump()
    if rng.random() < 0.7:
        left, cut = _capacities(document["instance"]), rng.choice([n, n, n // 2])
        free = {key for u, v in required for key in ((u, v), (u, ~v))}
        document["packing"] = _packing(rng, left, free, hidden[: rng.randint(1, n)], ties)
        parts = [own for own in (hidden[:cut], hidden[cut:]) if own]
        document["remainder"] = [
            {"vertices": own, "steps": _tree(rng, left, free, own, ties)} for own in parts
        ]
    if rng.random() < 0.3:
        tiers = [[v] for v in hidden] if required else [hidden[:2], *([v] for v in hidden[2:])]
        document["audited"] = {"tiers": tiers, "cost": 0} if ties else {"ranking": hidden, "cost": 0}
    restate(document)
    return document


def _backward(document: Any, ranking: Any) -> list[list[int]]:
    return [arc for arc in document["instance"]["arcs"] if ranking.index(arc[0]) >= ranking.index(arc[1])]


def _cost(document: Any, holder: Any) -> Any:
    if "tiers" in holder:
        return cost_of_tiers(document["instance"], holder["tiers"])
    return sum(arc[2] for arc in _backward(document, holder["ranking"]))


def restate(document: Any) -> None:
    """Make every stated figure agree with the rest of the document, whether or not that is true."""
    if "ranking" in document:
        document["feedback_arcs"] = [arc[:2] for arc in _backward(document, document["ranking"])]
    document["upper_bound"] = _cost(document, document)
    document["lower_bound"] = sum(document["packing"]["multiplicities"]) + sum(
        min(
            -(-sum(leaf["multiplicities"]) // leaf.get("denominator", 1))
            for leaf in part["steps"]
            if "cycles" in leaf
        )
        for part in document.get("remainder", [])
    )
    if "audited" in document:
        document["audited"]["cost"] = _cost(document, document["audited"])


def _change(rng: random.Random, holder: Any) -> None:
    while True:
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if rng.random() < 0.5 and isinstance(holder, dict) and "remainder" in holder:
            key = "remainder"
        if not (isinstance(holder[key], list | dict) and holder[key] and rng.random() < 0.9):
            break
        holder = holder[key]
    value, how = holder[key], rng.random()
    if type(value) is int and how < 0.7:
        holder[key] = value + rng.choice([-1, 1, 1, 2])
    elif isinstance(value, list) and how < 0.5:
        rng.shuffle(value)
    elif how < 0.8 and isinstance(holder, list):
        holder.insert(rng.randint(0, len(holder)), holder.pop(key) if rng.random() < 0.5 else value)
    elif how < 0.9:
        del holder[key]
    else:
        holder["extra" if isinstance(holder, dict) and how > 0.98 else key] = json.loads(
            json.dumps(rng.choice(ODD_VALUES))
        )


def mutant(rng: random.Random, text: str) -> bytes:
    if rng.random() < 0.1:
        data, at = text.encode(), rng.randrange(len(text))
        return data[:at] + rng.choice([b"", *ODD_BYTES]) + data[at + rng.randint(0, 1) :]
    document = json.loads(text)
    for _ in range(rng.choice([0, 1, 1, 1, 1, 2, 3])):
        _change(rng, document)
    if rng.random() < 0.5:
        with contextlib.suppress(LookupError, TypeError, ValueError, AttributeError, ArithmeticError):
            restate(document)
    return json.dumps(document).encode()


def mutants(count: int, seed: int) -> Iterator[bytes]:
    rng, text = random.Random(seed), ""
    for i in range(count):
        if i % 20 == 0:
            text = json.dumps(original(rng))
        yield mutant(rng, text)


def python_verdict(data: bytes, lazy: bool = True) -> tuple[int, str]:
    """The exit code, and the rule that was broken."""
    try:
        lower, upper, _ = certsolve_check.check(certsolve_check.load(io.BytesIO(data), lazy))
    except certsolve_check.Rejected as error:
        return 1, str(error).partition(":")[0]
    return (0, "optimal") if lower == upper else (3, "gap")


def optimum(document: Any) -> int:
    instance = document["instance"]
    if "prices" in instance:
        return least_tier_cost(instance)
    return min(
        sum(arc[2] for arc in _backward(document, ranking))
        for ranking in itertools.permutations(range(len(instance["vertices"])))
        if all(ranking.index(u) < ranking.index(v) for u, v in instance.get("required", []))
    )


def compare(count: int, seed: int, program: str | None) -> Counter[str]:
    """How many mutants got each verdict. Raises AssertionError on a disagreement or a false claim."""
    verdicts = Counter[str]()
    for data in mutants(count, seed):
        code, rule = python_verdict(data)
        verdicts[rule] += 1
        if program:
            theirs = subprocess.run([program, "-"], input=data, capture_output=True, check=False).returncode
            assert theirs == code, f"Python says {code} and Coq says {theirs} on {data!r}"
        if code != 1:
            document = json.loads(data)
            assert document["lower_bound"] <= optimum(document) <= document["upper_bound"], data
            certsolve.check(data)
    return verdicts
