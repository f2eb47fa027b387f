#!/usr/bin/env python3
"""Check a certsolve certificate, of format version 1 (a strict ranking) or 2 (with ties).

Usage: python certsolve_check.py CERT    (JSON, plain or gzipped; - is standard input)
Exit:  0 valid and optimal, 1 rejected, 2 no verdict (bad call, no such file, no memory), 3 valid with a gap

A ranking pays for its backward arcs, and every cycle has one. So cycles that together stay within
the weights prove that each ranking pays at least their number. Where that falls short, a tree of
cases ("u above v, or v above u") gives a packing for each case, out of the weight that is left.

With ties, a cycle may have no backward pair, but then its first pair, its lead, is level. So each pair has
two capacities: what it costs if backward, for all cycles, and what it costs if level, for those that it leads.
The second is kept under the key (u, ~v), and every rule then treats the two alike.

A tree may be far larger than the memory. Where it follows what it depends on, as certsolve writes it,
it is checked as it is read, one step at a time. In any other order of keys it is held whole.

This file stands alone: standard library only, integers only, no recursion.
"""

from __future__ import annotations

import codecs
import errno
import gc
import gzip
import json
import os
import re
import sys
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, compress
from types import GeneratorType, SimpleNamespace
from typing import Any, BinaryIO, NamedTuple, TextIO

Pair = tuple[int, int]
Weights = dict[int, dict[int, int]]  # by the first vertex of a pair, and then by the second

NUMBER_LIMIT = 10**200
MAX_BYTES = 2**42  # of the file, unpacked
MAX_PIECE = 2**30  # characters of one step, or of any other value but a remainder and its steps
CHUNK = 2**21
MAX_NESTING = 100
MAX_DIGITS = 1000  # in a row, also in metadata
KEYS = "format version instance upper_bound lower_bound packing"
RANKING_KEYS = {1: "ranking feedback_arcs", 2: "tiers"}
PRICES = {"upset": 2, "tied_win": 1, "split_draw": 1}  # the usual ones, which a verdict need not name
SPACE = re.compile("[ \t\r\n]*")
SURROGATE = re.compile("[\ud800-\udfff]")


class Rejected(Exception):
    """The certificate is malformed or false. The message names the rule and the place."""


class Claim(NamedTuple):
    """What a valid certificate proves, in units of 1/scale. With ties, that includes the price of an upset."""

    lower_bound: int
    upper_bound: int
    scale: int


class Instance(NamedTuple):
    names: list[str]
    everyone: set[int]
    weights: Weights
    required: set[Pair]
    scale: int
    ties: bool

    def arc(self, pair: Pair) -> str:
        u, v = pair
        return f"{shown(self.names[u])}→{shown(self.names[max(v, ~v)])}{' as a lead' * (v < 0)}"

    def above(self, u: int, v: int) -> list[Pair]:
        """The capacities that no ranking with u above v pays, and that therefore take any load."""
        return [(u, v), (u, ~v)] if self.ties else [(u, v)]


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


def one_by_one(value: Any, place: str) -> Iterator[Any]:
    """A list, which may still be being read. The object around it then has its later keys only afterwards."""
    return value if type(value) is GeneratorType else iter(array(value, place))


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


def weighted_pairs(value: Any, place: str, names: list[str], draws: bool = False) -> Weights:
    weights: Weights = defaultdict(dict)
    for i, item in enumerate(array(value, place)):
        if type(item) is not list or len(item) != 3:
            raise Rejected(f"shape: {place}[{i}] is not [{'u, v' if draws else 'winner, loser'}, weight]")
        u, v, w = item
        if type(u) is not int or type(v) is not int or not 0 <= u < len(names) > v >= 0:
            raise Rejected(f"shape: {place}[{i}] is not a pair of vertices that it may name")
        if draws and u >= v:
            raise Rejected(f"shape: {place}[{i}] does not have the lesser vertex first")
        if v in weights[u]:
            what = "draw" if draws else "arc"
            raise Rejected(f"shape: {place}[{i}] repeats the {what} {shown(names[u])}→{shown(names[v])}")
        if type(w) is not int or not 0 <= w < NUMBER_LIMIT:
            raise not_a_number(f"the weight in {place}[{i}]", 0)
        weights[u][v] = w
    return weights


def read_instance(value: Any, ties: bool) -> Instance:
    given = record(
        value, "instance", "vertices arcs" + " prices" * ties, "scale", "required", *["draws"] * ties
    )
    names = array(given["vertices"], "instance.vertices")
    for i, name in enumerate(names):
        if type(name) is not str or not name or (not name.isascii() and SURROGATE.search(name)):
            raise Rejected(f"shape: instance.vertices[{i}] is not a non-empty Unicode string")
    if len(set(names)) < len(names):
        raise Rejected(f'shape: the name "{shown(Counter(names).most_common(1)[0][0])}" is repeated')
    scale = number(given.get("scale", 1), "instance.scale", least=1)
    weights = weighted_pairs(given["arcs"], "instance.arcs", names)
    if ties:
        prices = record(given["prices"], "instance.prices", " ".join(PRICES))
        upset, tied_win, split_draw = (number(prices[k], f"the price {k}", int(k == "upset")) for k in PRICES)
        for u, row in weights.items():
            weights[u] = {v: upset * w for v, w in row.items()} | {~v: tied_win * w for v, w in row.items()}
        for u, row in weighted_pairs(given.get("draws", []), "instance.draws", names, draws=True).items():
            for v, d in row.items():
                weights[u][v] = weights[u].get(v, 0) + split_draw * d
                weights[v][u] = weights[v].get(u, 0) + split_draw * d
        scale *= upset
    instance = Instance(names, set(range(len(names))), weights, set(), scale, ties)
    for i, item in enumerate(array(given.get("required", []), "instance.required")):
        u, v = pair(item, f"instance.required[{i}]", instance.everyone)
        need(u != v, "shape", f"instance.required[{i}] puts a vertex above itself")
        instance.required.update(instance.above(u, v))
    return instance


def paid(instance: Instance, holder: dict[str, Any], prefix: str) -> dict[Pair, int]:
    """The capacities that a ranking pays. It must list everyone once and respect the required pairs."""
    place, position = prefix + ("tiers" if instance.ties else "ranking"), [0] * len(instance.names)
    if instance.ties:
        tiers = vertex_lists(array(holder["tiers"], place), f"a tier in {place}", instance.everyone)
        need(all(tiers), "shape", f"a tier in {place} is empty")
        ranking, levels = list(chain(*tiers)), [i for i, tier in enumerate(tiers) for _ in tier]
    else:
        ranking, levels = holder["ranking"], list(range(len(position)))
    need(
        len(vertices(ranking, place, instance.everyone)) == len(position), "shape", f"{place} omits a vertex"
    )
    for v, level in zip(ranking, levels, strict=True):
        position[v] = level
    for u, v in instance.required:
        if v >= 0 and position[u] >= position[v]:
            raise Rejected(f"required: {place} breaks the required pair {instance.arc((u, v))}")
    apart = int(instance.ties)  # a strict ranking has no capacities for leads, and its loops are backward
    return {
        (u, v): w
        for u, row in instance.weights.items()
        for v, w in row.items()
        if (position[u] >= position[v] + apart if v >= 0 else position[u] == position[~v])
    }


def check_feedback(instance: Instance, value: Any, backward: dict[Pair, int]) -> None:
    unlisted = set(backward)
    for item in array(value, "feedback_arcs"):
        if (arc := pair(item, "an item of feedback_arcs", instance.everyone)) not in unlisted:
            problem = "twice" if arc in backward else "but it is not a backward arc"
            raise Rejected(f"acyclic: feedback_arcs lists {instance.arc(arc)} {problem}")
        unlisted.remove(arc)
    if unlisted:
        raise Rejected(f"acyclic: {instance.arc(min(unlisted))} is backward, but not in feedback_arcs")


def size_and_load(
    packing: dict[str, Any], place: str, allowed: set[int], n: int, ties: bool = False
) -> tuple[int, Weights]:
    cycles = vertex_lists(array(packing["cycles"], f"{place}.cycles"), f"a cycle of {place}", allowed)
    counts = array(packing["multiplicities"], f"{place}.multiplicities")
    need(len(cycles) == len(counts), "shape", f"{place} needs as many multiplicities as cycles")
    need(all(cycles), "shape", f"a cycle of {place} is empty")
    if (
        set(map(type, counts)) - {int}
        or not 1 <= min(counts, default=1) <= max(counts, default=1) < NUMBER_LIMIT
    ):
        raise not_a_number(f"a multiplicity of {place}", 1)
    table = n * n <= 12 * len(cycles)  # lists are faster than dicts, where they are not much larger
    keys = [*range(n), *range(-n * ties, 0)] if table else []
    load: Any = [[0] * len(keys) for _ in range(n)] if table else defaultdict(partial(defaultdict, int))
    for cycle, count in zip(cycles, counts, strict=True):
        u = cycle[-1]
        for v in cycle:
            load[u][v] += count
            u = v
    for cycle, count in zip(cycles, counts, strict=True) if ties else ():
        load[cycle[0]][~cycle[1 % len(cycle)]] += count
    if table:
        load = {u: dict(compress(zip(keys, row, strict=True), row)) for u, row in enumerate(load) if any(row)}
    return sum(counts), load


def part_bound(instance: Instance, residual: Weights, steps: Any, place: str, own: set[int]) -> int:
    """Walk one tree of cases in preorder, and return the least that its leaves prove."""
    path: list[tuple[list[Pair], bool]] = []  # each open split: what it assumes now, and if in its last case
    assumed: Counter[Pair] = Counter()
    least: int | None = None
    for i, step in enumerate(one_by_one(steps, place)):
        here = f"{place}[{i}]"
        need(bool(path) or least is None, "remainder", f"{here} comes after the last case")
        if type(step) is dict and "split" in step:
            u, v = pair(record(step, here, "split")["split"], f"{here}.split", own)
            need(u != v, "remainder", f"{here} splits on one vertex")
            path.append((instance.above(u, v), False))
            assumed.update(path[-1][0])
            continue
        leaf = record(step, here, "cycles multiplicities", "denominator")
        d = number(leaf.get("denominator", 1), f"{here}.denominator", least=1)
        size, load = size_and_load(leaf, here, own, len(instance.names), instance.ties)
        for u, row in load.items():
            left = residual[u]
            for v, carried in row.items():
                if carried > d * left.get(v, 0) and not assumed[u, v] and (u, v) not in instance.required:
                    problem = f"{instance.arc((u, v))} carries {carried}, but has {d} × {left.get(v, 0)} left"
                    raise Rejected(f"remainder: in {here}, {problem}")
        least = -(-size // d) if least is None else min(least, -(-size // d))
        while path and path[-1][1]:
            assumed.subtract(path.pop()[0])
        if path:
            assumed.subtract(first_case := path.pop()[0])
            u, v = first_case[0]
            path.append(([(v, u)], True))  # v is not below u, so (v, u) is not backward, but may be level
            assumed[v, u] += 1
    if least is None or path:
        raise Rejected(f"remainder: {place} leaves a case open")
    return least


def proved_bound(instance: Instance, packing: Any, remainder: Any) -> int:
    everyone = instance.everyone
    bound, load = size_and_load(
        record(packing, "packing", "cycles multiplicities"), "packing", everyone, len(everyone), instance.ties
    )
    for u, row in load.items():
        weights = instance.weights[u]
        for v, carried in row.items():
            if carried > weights.get(v, 0) and (u, v) not in instance.required:
                problem = f"{instance.arc((u, v))} carries {carried}, but weighs {weights.get(v, 0)}"
                raise Rejected(f"capacity: {problem}")
    taken: set[int] = set()
    for i, item in enumerate(one_by_one(remainder, "remainder")):
        part = record(item, f"remainder[{i}]", "vertices steps")
        own = set(vertices(part["vertices"], f"remainder[{i}].vertices", everyone))
        need(taken.isdisjoint(own), "remainder", f"remainder[{i}] shares a vertex with an earlier part")
        taken |= own
        used = {u: load.get(u, {}) for u in own}
        residual = {u: {v: w - used[u].get(v, 0) for v, w in instance.weights[u].items()} for u in own}
        bound += part_bound(instance, residual, part["steps"], f"remainder[{i}].steps", own)
        record(item, f"remainder[{i}]", "vertices steps")
    return bound


def keys_of(document: dict[str, Any]) -> str:
    return f"{KEYS} {RANKING_KEYS[2 if document.get('version') == 2 else 1]}"


def check(document: Any) -> Claim:
    """Return what a parsed certificate proves, or raise Rejected."""
    ours = type(document) is dict and document.get("format") == "certsolve-certificate"
    need(ours, "shape", 'this is not an object with "format": "certsolve-certificate"')
    version = number(document.get("version"), "version")
    need(version in RANKING_KEYS, "version", f"this checker reads versions 1 and 2, not version {version}")
    record(document, "the certificate", keys_of(document), "remainder", "audited", "metadata")
    instance = read_instance(document["instance"], ties=version == 2)
    upper = number(document["upper_bound"], "upper_bound")
    lower = number(document["lower_bound"], "lower_bound")

    backward = paid(instance, document, "")
    if not instance.ties:
        check_feedback(instance, document["feedback_arcs"], backward)
    cost = sum(backward.values())
    need(upper == cost, "cost", f"upper_bound is {upper}, but the ranking costs {cost}")
    bound = proved_bound(instance, document["packing"], document.get("remainder", []))
    need(lower == bound, "equality", f"lower_bound is {lower}, but the proof gives {bound}")
    record(document, "the certificate", keys_of(document), "remainder", "audited", "metadata")
    need(type(document.get("metadata", {})) is dict, "shape", "metadata is not an object")
    if "audited" in document:
        audited = record(document["audited"], "audited", "tiers cost" if instance.ties else "ranking cost")
        stated, cost = (
            number(audited["cost"], "audited.cost"),
            sum(paid(instance, audited, "audited.").values()),
        )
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


def unreadable(error: object) -> Rejected:
    return Rejected(f"shape: this is not a whole JSON document in UTF-8 ({shown(str(error))})")


def unpacked(file: BinaryIO) -> Iterator[bytes]:
    head = [file.read(2)]
    source: Any = SimpleNamespace(read=lambda size: head.pop() if head else file.read(size))
    if head[0] == b"\x1f\x8b":
        source = gzip.GzipFile(fileobj=source, mode="rb")
    size = 0
    while chunk := source.read(CHUNK):
        size += len(chunk)
        need(size <= MAX_BYTES, "limit", f"the certificate is larger than {MAX_BYTES} bytes")
        yield chunk


def within_limits(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Bound the digits and the nesting before the parser meets them."""
    escape, in_string, zeros, depth = b"", 0, b"", 0
    for chunk in chunks:
        plain = (escape + chunk).replace(b"\\\\", b"").replace(b'\\"', b"")
        pieces, escape = plain.split(b'"'), b"\\" * plain.endswith(b"\\")
        outside, in_string = b"".join(pieces[in_string::2]), (in_string + len(pieces) - 1) % 2
        zeros = zeros[-MAX_DIGITS:] + outside.translate(bytes.maketrans(b"123456789", b"000000000"))
        need(b"0" * (MAX_DIGITS + 1) not in zeros, "limit", f"a number has more than {MAX_DIGITS} digits")
        brackets = outside.translate(bytes.maketrans(b"{}", b"[]"), bytes(set(range(256)) - set(b"[]{}")))
        brackets = b"[" * depth + brackets
        depth = 2 * brackets.count(b"[") - len(brackets)
        brackets += b"]" * len(brackets[: max(0, depth)])
        for _ in range(MAX_NESTING):
            brackets = brackets.replace(b"[]", b"")  # the innermost level
        too_deep = b"[]" in brackets or b"[" * (MAX_NESTING + 1) in brackets
        need(not too_deep, "limit", f"the JSON is nested more than {MAX_NESTING} deep")
        yield chunk


class Reader:
    """Walks through the outer levels of a JSON document, and leaves each value in them to Python's parser."""

    def __init__(self, file: BinaryIO, lazy: bool) -> None:
        self.chunks = codecs.iterdecode(within_limits(unpacked(file)), "utf-8-sig")
        self.parse = json.JSONDecoder(object_pairs_hook=unique_keys, parse_constant=not_json).raw_decode
        self.text, self.at, self.lazy = "", 0, lazy

    def more(self) -> bool:
        """Read on, until there is four times as much ahead. False at the end of the file."""
        ahead = [self.text[self.at :]]
        try:
            while sum(map(len, ahead)) <= min(MAX_PIECE + 9, 4 * len(ahead[0])) and (
                text := next(self.chunks, "")
            ):
                ahead.append(text)
        except (ValueError, gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise unreadable(error) from None
        self.text, self.at = "".join(ahead), 0
        return len(ahead) > 1

    def peek(self) -> str:
        while True:
            self.at = SPACE.match(self.text, self.at).end()  # type: ignore[union-attr]
            if self.at < len(self.text) or not self.more():
                return self.text[self.at : self.at + 1]

    def take(self, *marks: str) -> str:
        if (mark := self.peek()) not in marks:
            raise unreadable(f"expected {' or '.join(marks) or 'the end'}")
        self.at += 1
        return mark

    def value(self) -> Any:
        """Within a few characters of the end of the text, neither a value nor a fault is sure yet."""
        self.peek()
        while True:
            try:
                found, end, fault = *self.parse(self.text, self.at), ""
            except ValueError as error:
                fault = getattr(error, "msg", str(error))
                end = len(self.text) if fault.startswith("Unterminated") else getattr(error, "pos", 0)
            size = end - self.at
            need(size <= MAX_PIECE, "limit", f"a value is longer than {MAX_PIECE} characters")
            if end + 9 < len(self.text) or not self.more():
                if fault:
                    raise unreadable(fault)
                self.at += size
                return found

    def items(self, read: Callable[[], Any], then: Callable[[], None]) -> Iterator[Any]:
        self.take("[")
        mark = self.take("]") if self.peek() == "]" else ","
        while mark == ",":
            yield read()
            mark = self.take(",", "]")
        then()

    def record(
        self, long: str, needs: Callable[[Any], str], read: Callable[[], Any], last: bool = False
    ) -> Any:
        """An object whose key `long` holds a list. If the keys that it `needs` came first, that is read later."""
        if self.peek() != "{":
            other = self.value()
            if last:
                self.take("")
            return other
        found: dict[str, Any] = {}

        def members(mark: str) -> None:
            while mark != "}":
                if self.peek() != '"':
                    raise unreadable("expected a key")
                key, _ = self.value(), self.take(":")
                need(key not in found, "shape", f'the key "{shown(key)}" is repeated')
                if key != long or self.peek() != "[":
                    found[key] = self.value()
                elif self.lazy and found.keys() >= set(needs(found).split()):
                    found[key] = self.items(read, lambda: members(self.take(",", "}")))
                    return
                else:
                    lazy, self.lazy = self.lazy, False
                    found[key], self.lazy = list(self.items(read, lambda: None)), lazy
                mark = self.take(",", "}")
            if last:
                self.take("")

        self.take("{")
        members(self.take("}") if self.peek() == "}" else ",")
        return found


def load(file: BinaryIO, lazy: bool = False) -> Any:
    """Parse a certificate's bytes, or raise Rejected. If it is `lazy`, `check` reads the rest of the file."""
    reader = Reader(file, lazy)
    return reader.record(
        "remainder", keys_of, lambda: reader.record("steps", lambda _: "vertices", reader.value), last=True
    )


def verdict(path: str) -> tuple[int, str]:
    """The exit code, and what to print."""
    try:
        with sys.stdin.buffer if path == "-" else open(path, "rb") as stream:
            lower, upper, scale = check(document := load(stream, lazy=True))
    except Rejected as error:
        return 1, f"REJECTED, {error}"
    names, required = document["instance"]["vertices"], document["instance"].get("required", [])
    unit = "" if scale == 1 else f"/{scale}"
    headline = "OPTIMAL" if lower == upper else "VALID, WITH A GAP"
    if prices := document["instance"].get("prices"):
        named = f" at the prices {','.join(str(prices[key]) for key in PRICES)} (upset, tied win, split draw)"
        headline += ", with ties" + named * (prices != PRICES)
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
        return isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)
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
