#!/usr/bin/env python3
"""Check a certsolve certificate, format version 1.

Usage: python certsolve_check.py CERT    (JSON, plain or gzipped; - is standard input)
Exit:  0 valid and optimal, 1 rejected, 2 no verdict (bad call, no such file, no memory), 3 valid with a gap

A ranking pays for its backward arcs, and every cycle has one. So cycles that together stay within
the weights prove that each ranking pays at least their number. Where that falls short, a tree of
cases ("u above v, or v above u") gives a packing for each case, out of the weight that is left.

This file stands alone: standard library only, integers only, no recursion.
"""

from __future__ import annotations

import gc
import gzip
import io
import json
import os
import re
import sys
import zlib
from collections import Counter, defaultdict
from itertools import chain
from typing import Any, BinaryIO, NamedTuple, TextIO

Pair = tuple[int, int]
Weights = dict[int, dict[int, int]]  # by the first vertex of a pair, and then by the second

NUMBER_LIMIT = 10**200
MAX_BYTES = 2**30  # of the file, and again of what it unpacks to
MAX_NESTING = 100
MAX_DIGITS = 1000  # in a row, also in metadata
SURROGATE = re.compile("[\ud800-\udfff]")


class Rejected(Exception):
    """The certificate is malformed or false. The message names the rule and the place."""


class Claim(NamedTuple):
    """What a valid certificate proves, in units of 1/scale."""

    lower_bound: int
    upper_bound: int
    scale: int


class Instance(NamedTuple):
    names: list[str]
    everyone: set[int]
    weights: Weights
    required: set[Pair]
    scale: int

    def arc(self, pair: Pair) -> str:
        return f"{shown(self.names[pair[0]])}→{shown(self.names[pair[1]])}"


def shown(text: str) -> str:
    """Someone else's text, made short and harmless to a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:80])


def need(condition: bool, rule: str, problem: str) -> None:
    if not condition:
        raise Rejected(f"{rule}: {problem}")


def record(value: Any, place: str, keys: str, *optional: str) -> dict[str, Any]:
    need(type(value) is dict, "shape", f"{place} is not an object")
    for key in keys.split():
        need(key in value, "shape", f'{place} lacks "{key}"')
    for key in value:
        if key not in keys.split() and key not in optional:
            raise Rejected(f'shape: {place} has the unknown key "{shown(str(key))}"')
    return dict(value)


def array(value: Any, place: str) -> list[Any]:
    need(type(value) is list, "shape", f"{place} is not a list")
    return list(value)


def not_a_number(place: str, least: int) -> Rejected:
    return Rejected(f"shape: {place} is not an integer of at least {least} and below 10^200")


def number(value: Any, place: str, least: int = 0) -> int:
    if type(value) is not int or not least <= value < NUMBER_LIMIT:
        raise not_a_number(place, least)
    return value


def vertex_lists(lists: list[Any], place: str, allowed: set[int]) -> list[list[int]]:
    """Lists of distinct vertices, all among the allowed ones. There may be millions, so each test takes them all."""
    need(set(map(type, lists)) <= {list}, "shape", f"{place} is not a list")
    listed = list(chain.from_iterable(lists))
    named = set(map(type, listed)) <= {int} and allowed.issuperset(listed)
    need(named, "shape", f"{place} holds something other than a vertex that it may name")
    need(sum(map(len, map(set, lists))) == len(listed), "shape", f"{place} repeats a vertex")
    return lists


def vertices(value: Any, place: str, allowed: set[int]) -> list[int]:
    return vertex_lists([value], place, allowed)[0]


def pair(value: Any, place: str, allowed: set[int]) -> Pair:
    if type(value) is list and len(value) == 2:
        u, v = value
        if type(u) is int and type(v) is int and u in allowed and v in allowed:
            return u, v
    raise Rejected(f"shape: {place} is not a pair of vertices that it may name")


def read_instance(value: Any) -> Instance:
    given = record(value, "instance", "vertices arcs", "scale", "required")
    names = array(given["vertices"], "instance.vertices")
    for i, name in enumerate(names):
        if type(name) is not str or not name or SURROGATE.search(name):
            raise Rejected(f"shape: instance.vertices[{i}] is not a non-empty Unicode string")
    for name, times in Counter(names).most_common(1):
        need(times == 1, "shape", f'the name "{shown(name)}" is repeated')
    everyone = set(range(len(names)))
    weights: Weights = {u: {} for u in everyone}
    instance = Instance(
        names, everyone, weights, set(), number(given.get("scale", 1), "instance.scale", least=1)
    )
    for i, arc in enumerate(array(given["arcs"], "instance.arcs")):
        if type(arc) is not list or len(arc) != 3:
            raise Rejected(f"shape: instance.arcs[{i}] is not [winner, loser, weight]")
        u, v, w = arc
        if type(u) is not int or type(v) is not int or u not in everyone or v not in everyone:
            raise Rejected(f"shape: instance.arcs[{i}] is not a pair of vertices that it may name")
        if v in weights[u]:
            raise Rejected(f"shape: instance.arcs[{i}] repeats the arc {instance.arc((u, v))}")
        if type(w) is not int or not 0 <= w < NUMBER_LIMIT:
            raise not_a_number(f"the weight in instance.arcs[{i}]", 0)
        weights[u][v] = w
    for i, item in enumerate(array(given.get("required", []), "instance.required")):
        u, v = pair(item, f"instance.required[{i}]", everyone)
        need(u != v, "shape", f"instance.required[{i}] puts a vertex above itself")
        instance.required.add((u, v))
    return instance


def backward_arcs(instance: Instance, value: Any, place: str) -> Weights:
    """The upsets of a ranking, which must list everyone once and respect the required pairs."""
    position = {v: i for i, v in enumerate(vertices(value, place, instance.everyone))}
    need(len(position) == len(instance.names), "shape", f"{place} omits a vertex")
    for u, v in instance.required:
        if position[u] > position[v]:
            raise Rejected(f"required: {place} breaks the required pair {instance.arc((u, v))}")
    return {
        u: {v: w for v, w in instance.weights[u].items() if i >= position[v]} for u, i in position.items()
    }


def total(weights: Weights) -> int:
    return sum(sum(row.values()) for row in weights.values())


def check_feedback(instance: Instance, value: Any, backward: Weights) -> None:
    unlisted = {u: set(row) for u, row in backward.items()}
    for item in array(value, "feedback_arcs"):
        u, v = pair(item, "an item of feedback_arcs", instance.everyone)
        if v not in unlisted[u]:
            problem = "twice" if v in backward[u] else "but it is not a backward arc"
            raise Rejected(f"acyclic: feedback_arcs lists {instance.arc((u, v))} {problem}")
        unlisted[u].remove(v)
    for u, row in unlisted.items():
        if row:
            raise Rejected(f"acyclic: {instance.arc((u, min(row)))} is backward, but not in feedback_arcs")


def size_and_load(packing: dict[str, Any], place: str, allowed: set[int]) -> tuple[int, Weights]:
    cycles = vertex_lists(array(packing["cycles"], f"{place}.cycles"), f"a cycle of {place}", allowed)
    counts = array(packing["multiplicities"], f"{place}.multiplicities")
    need(len(cycles) == len(counts), "shape", f"{place} needs as many multiplicities as cycles")
    need(all(cycles), "shape", f"a cycle of {place} is empty")
    load: Weights = defaultdict(dict)
    for cycle, count in zip(cycles, counts, strict=True):
        if type(count) is not int or not 1 <= count < NUMBER_LIMIT:
            raise not_a_number(f"a multiplicity of {place}", 1)
        u = cycle[-1]
        for v in cycle:
            row = load[u]
            row[v] = row.get(v, 0) + count
            u = v
    return sum(counts), load


def part_bound(instance: Instance, residual: Weights, steps: Any, place: str, own: set[int]) -> int:
    """Walk one tree of cases in preorder, and return the least that its leaves prove."""
    path: list[tuple[Pair, bool]] = []  # each open split: what it assumes now, and if in its last case
    assumed: Counter[Pair] = Counter()
    proved: list[int] = []
    for i, step in enumerate(array(steps, place)):
        here = f"{place}[{i}]"
        need(bool(path) or not proved, "remainder", f"{here} comes after the last case")
        if type(step) is dict and "split" in step:
            u, v = pair(record(step, here, "split")["split"], f"{here}.split", own)
            need(u != v, "remainder", f"{here} splits on one vertex")
            path.append(((u, v), False))
            assumed[u, v] += 1
            continue
        leaf = record(step, here, "cycles multiplicities", "denominator")
        d = number(leaf.get("denominator", 1), f"{here}.denominator", least=1)
        size, load = size_and_load(leaf, here, own)
        for u, row in load.items():
            left = residual[u]
            for v, carried in row.items():
                if carried > d * left.get(v, 0) and not assumed[u, v] and (u, v) not in instance.required:
                    problem = f"{instance.arc((u, v))} carries {carried}, but has {d} × {left.get(v, 0)} left"
                    raise Rejected(f"remainder: in {here}, {problem}")
        proved.append(-(-size // d))
        while path and path[-1][1]:
            assumed[path.pop()[0]] -= 1
        if path:
            (u, v), _ = path.pop()
            path.append(((v, u), True))
            assumed[u, v] -= 1
            assumed[v, u] += 1
    need(bool(proved) and not path, "remainder", f"{place} leaves a case open")
    return min(proved)


def proved_bound(instance: Instance, packing: Any, remainder: Any) -> int:
    everyone = instance.everyone
    bound, load = size_and_load(record(packing, "packing", "cycles multiplicities"), "packing", everyone)
    residual = {u: dict(row) for u, row in instance.weights.items()}
    for u, row in load.items():
        left = residual[u]
        for v, carried in row.items():
            weight = left.get(v, 0)
            if carried > weight and (u, v) not in instance.required:
                raise Rejected(f"capacity: {instance.arc((u, v))} carries {carried}, but weighs {weight}")
            left[v] = weight - carried
    taken: set[int] = set()
    for i, item in enumerate(array(remainder, "remainder")):
        part = record(item, f"remainder[{i}]", "vertices steps")
        own = set(vertices(part["vertices"], f"remainder[{i}].vertices", everyone))
        need(taken.isdisjoint(own), "remainder", f"remainder[{i}] shares a vertex with an earlier part")
        taken |= own
        bound += part_bound(instance, residual, part["steps"], f"remainder[{i}].steps", own)
    return bound


def check(document: Any) -> Claim:
    """Return what a parsed certificate proves, or raise Rejected."""
    ours = type(document) is dict and document.get("format") == "certsolve-certificate"
    need(ours, "shape", 'this is not an object with "format": "certsolve-certificate"')
    version = number(document.get("version"), "version")
    need(version == 1, "version", f"this checker reads version 1, not version {version}")
    keys = "format version instance ranking feedback_arcs upper_bound lower_bound packing"
    record(document, "the certificate", keys, "remainder", "audited", "metadata")
    need(type(document.get("metadata", {})) is dict, "shape", "metadata is not an object")
    instance = read_instance(document["instance"])
    upper = number(document["upper_bound"], "upper_bound")
    lower = number(document["lower_bound"], "lower_bound")

    backward = backward_arcs(instance, document["ranking"], "ranking")
    check_feedback(instance, document["feedback_arcs"], backward)
    cost = total(backward)
    need(upper == cost, "cost", f"upper_bound is {upper}, but the ranking costs {cost}")
    bound = proved_bound(instance, document["packing"], document.get("remainder", []))
    need(lower == bound, "equality", f"lower_bound is {lower}, but the proof gives {bound}")
    if "audited" in document:
        audited = record(document["audited"], "audited", "ranking cost")
        stated = number(audited["cost"], "audited.cost")
        cost = total(backward_arcs(instance, audited["ranking"], "audited.ranking"))
        need(stated == cost, "audit", f"audited.cost is {stated}, but that ranking costs {cost}")
    return Claim(lower, upper, instance.scale)


def unique_keys(items: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(items)
    if len(found) != len(items):
        key = Counter(key for key, _ in items).most_common(1)[0][0]
        raise Rejected(f'shape: the key "{shown(key)}" is repeated')
    return found


def not_json(word: str) -> None:
    raise ValueError(f"{word} is not a JSON value")


def read_limited(stream: BinaryIO | gzip.GzipFile) -> bytes:
    """A stream that can be wound back is measured first, so that refusing it takes no memory."""
    too_large = f"the certificate is larger than {MAX_BYTES} bytes"
    if stream.seekable():
        stream.seek(MAX_BYTES)
        need(not stream.read(1), "limit", too_large)
        stream.seek(0)
    data = bytearray()
    while chunk := stream.read(2**20):
        data += chunk
        need(len(data) <= MAX_BYTES, "limit", too_large)
    return bytes(data)


def check_limits(data: bytes) -> None:
    """Bound the digits and the nesting before the parser meets them."""
    outside_strings = b"".join(data.replace(b"\\\\", b"").replace(b'\\"', b"").split(b'"')[::2])
    zeros = outside_strings.translate(bytes.maketrans(b"123456789", b"000000000"))
    need(b"0" * (MAX_DIGITS + 1) not in zeros, "limit", f"a number has more than {MAX_DIGITS} digits")
    brackets = outside_strings.translate(bytes.maketrans(b"{}", b"[]"), bytes(set(range(256)) - set(b"[]{}")))
    for _ in range(MAX_NESTING):
        brackets = brackets.replace(b"[]", b"")  # the innermost level
    too_deep = b"[]" in brackets or b"[" * (MAX_NESTING + 1) in brackets
    need(not too_deep, "limit", f"the JSON is nested more than {MAX_NESTING} deep")


def load(stream: BinaryIO) -> Any:
    """Parse a certificate's bytes, or raise Rejected."""
    data = read_limited(stream)
    try:
        if data.startswith(b"\x1f\x8b"):
            data = read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)))
        check_limits(data)
        return json.loads(data.decode("utf-8-sig"), object_pairs_hook=unique_keys, parse_constant=not_json)
    except (ValueError, OSError, EOFError, zlib.error) as error:
        raise Rejected(f"shape: this is not a whole JSON document in UTF-8 ({shown(str(error))})") from None


def verdict(path: str) -> tuple[int, str]:
    """The exit code, and what to print."""
    try:
        with sys.stdin.buffer if path == "-" else open(path, "rb") as stream:
            document = load(stream)
        lower, upper, scale = check(document)
    except Rejected as error:
        return 1, f"REJECTED, {error}"
    names, required = document["instance"]["vertices"], document["instance"].get("required", [])
    unit = "" if scale == 1 else f"/{scale}"
    headline = "OPTIMAL" if lower == upper else "VALID, WITH A GAP"
    given = f", given {len(required)} required pair{'s' * (len(required) > 1)}" if required else ""
    claim = f"the ranking costs {upper}{unit}, and none that counts costs less than {lower}{unit}"
    pairs = "".join(f"\nrequired: {shown(names[u])} above {shown(names[v])}" for u, v in required)
    return 0 if lower == upper else 3, f"{headline}{given}: {claim}{pairs}"


def tell(stream: TextIO | None, text: str) -> bool:
    """False if the text was lost, other than to a reader that has gone."""
    try:
        if stream:
            print(
                text.encode(stream.encoding, "backslashreplace").decode(stream.encoding),
                file=stream,
                flush=True,
            )
    except OSError as error:
        assert stream
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python would try again as it exits
        return isinstance(error, BrokenPipeError)
    return True


def main(arguments: list[str]) -> int:
    """An accident is no verdict. Left to Python, it would exit 1."""
    if len(arguments) != 1 or arguments[0] in ("-h", "--help"):
        tell(sys.stderr, str(__doc__))
        return 2
    try:
        code, text = verdict(arguments[0])
        if tell(sys.stdout, text):
            return code
        accident = "the output cannot be written"
    except MemoryError:
        accident = "there is not enough memory to check this certificate"
    except OSError as error:
        accident = f"cannot read {shown(arguments[0])}: {error.strerror}"
    except Exception as error:
        accident = shown(repr(error))
    tell(sys.stderr, f"NO VERDICT, {accident}")
    return 2


if __name__ == "__main__":
    gc.disable()  # it would rescan millions of small lists, none of them in a cycle
    sys.exit(main(sys.argv[1:]))
