import gzip
import io
import json
import os
import subprocess
import sys

import pytest

import certsolve_check
from deep_tree import deep_tree
from support import CHECKER


def load(data):
    return certsolve_check.load(io.BytesIO(data))


class Pipe(io.BytesIO):
    def seekable(self):
        return False


@pytest.mark.parametrize(
    ("fits", "too_much"),
    [
        (b"[" * 100 + b"]" * 100, b"[" * 101 + b"]" * 101),
        (b'{"a":[' * 50 + b"]}" * 50, b'{"a":[' * 50 + b"{}" + b"]}" * 50),
        (b'["\\"' + b"[" * 200 + b'"]', b'["\\\\",' + b"[" * 101),
        (b"9" * 1000, b"1234567890" * 100 + b"1"),
        (b'"' + b"1" * 2000 + b'"', b'["", 0.' + b"1" * 1001 + b"]"),
    ],
    ids=range(5),
)
def test_the_limits_on_nesting_and_digits_are_exact(fits, too_much):
    assert load(fits) == json.loads(fits)
    with pytest.raises(certsolve_check.Rejected, match=r"^limit"):
        load(too_much)


@pytest.mark.parametrize("stream", [io.BytesIO, Pipe, lambda data: io.BytesIO(gzip.compress(data))])
def test_the_limit_on_bytes_is_exact(monkeypatch, stream):
    monkeypatch.setattr(certsolve_check, "MAX_BYTES", 3_000_000)
    assert certsolve_check.load(stream(b"7" + b" " * 2_999_999)) == 7
    with pytest.raises(certsolve_check.Rejected, match=r"^limit"):
        certsolve_check.load(stream(b"7" + b" " * 3_000_000))


def test_the_limit_on_one_value_is_exact(monkeypatch):
    monkeypatch.setattr(certsolve_check, "MAX_PIECE", 100)
    monkeypatch.setattr(certsolve_check, "CHUNK", 7)
    assert load(b'{"a": "%s", "b": "%s"}' % (b"x" * 98, b"y" * 98)) == {"a": "x" * 98, "b": "y" * 98}
    for size in (99, 5_000):
        with pytest.raises(certsolve_check.Rejected, match=r"^limit"):
            load(b'{"a": "%s"}' % (b"x" * size))


@pytest.mark.skipif(sys.platform != "linux", reason="caps memory as Linux does")
def test_a_bomb_and_a_huge_file_are_refused_under_a_cap_on_memory(file):
    import resource

    huge = file(b"", "huge.json")
    os.truncate(huge, 2**31)
    many = file(b"[" + b"[]," * 5_000_000 + b"[]]", "many.json")
    for path in (huge, file(gzip.compress(b" " * 2**24) * 20, "bomb.json.gz"), many):
        ran = subprocess.run(
            [sys.executable, CHECKER, path],
            capture_output=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**28, 2**28)),
        )
        if path == many:  # which is within the limits, and just too much for this machine
            assert (ran.returncode, ran.stdout, b"not enough memory" in ran.stderr) == (2, b"", True)
        else:
            assert (ran.returncode, ran.stdout[:16], ran.stderr) == (1, b"REJECTED, shape:", b"")


def test_a_deep_tree_needs_no_deep_stack():
    assert certsolve_check.check(deep_tree(20_000)) == (1, 1, 1)


@pytest.mark.parametrize("size", [1, 2, 3, 5, 7, 10**6])
@pytest.mark.parametrize(("depth", "fits"), [(100, True), (101, False)])
def test_nesting_is_counted_across_chunks_and_never_in_a_string(size, depth, fits):
    text = json.dumps(['"' + "[" * 150, "\\", 'a"b"' + "]" * 150 + "\\\\", "1" * 2000]).encode()
    data = b"[" + text + b"," + b"[" * (depth - 1) + b"]" * depth
    chunks = certsolve_check.within_limits(iter([data[at : at + size] for at in range(0, len(data), size)]))
    if not fits:
        with pytest.raises(certsolve_check.Rejected, match="limit: the JSON is nested more than 100 deep"):
            list(chunks)
    assert not fits or b"".join(chunks) == data
