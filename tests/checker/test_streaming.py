"""Reading a tree as a stream changes no verdict, and holds one step at a time."""

import contextlib
import gzip
import io
import json
import random
import tracemalloc

import pytest

import certsolve_check
from deep_tree import deep_tree
from mutants import mutants, python_verdict


def shuffled(value, rng):
    if type(value) is dict:
        return {key: shuffled(value[key], rng) for key in rng.sample(list(value), len(value))}
    return [shuffled(item, rng) for item in value] if type(value) is list else value


@pytest.mark.parametrize("chunk", [7, 64])
def test_a_verdict_does_not_depend_on_where_the_chunks_end(monkeypatch, chunk):
    cases = [(data, python_verdict(data, lazy=False)[0]) for data in mutants(400, chunk)]
    monkeypatch.setattr(certsolve_check, "CHUNK", chunk)
    assert [python_verdict(data)[0] for data, _ in cases] == [code for _, code in cases]
    assert {code for _, code in cases} == {0, 1, 3}


def test_a_verdict_does_not_depend_on_the_order_of_keys():
    rng, codes = random.Random(0), set()
    for data in mutants(1_000, 2):
        with contextlib.suppress(certsolve_check.Rejected):
            document, code = certsolve_check.load(io.BytesIO(data)), python_verdict(data)[0]
            assert python_verdict(json.dumps(shuffled(document, rng), indent=1).encode())[0] == code
            codes.add(code)
    assert codes == {0, 1, 3}


@pytest.mark.parametrize("chunk", [1, 2, 3, 5])
@pytest.mark.parametrize(
    "text",
    [
        '{"a":1234567890123,"b":-1.5e+10,"c":true,"d":null}',
        r'{"a":"é😀\\\"[","b":"\ud83d\ude00\\"}',
        '\ufeff {\r\n"remainder" : [ {"steps" : [ ] } , 7 ] } ',
        "12345678901234567890",
        "{}",
    ],
)
def test_no_value_is_cut_short_at_the_end_of_a_chunk(monkeypatch, chunk, text):
    monkeypatch.setattr(certsolve_check, "CHUNK", chunk)
    assert certsolve_check.load(io.BytesIO(text.encode())) == json.loads(text.encode())


@pytest.mark.parametrize(
    ("end", "code"),
    [
        ("]}]}", 0),
        (']}],"metadata":{}}\n', 0),
        (']}],"audited":{"ranking":[0,1,2,3,4],"cost":1}}', 0),
        (']}],"audited":{"ranking":[0,1,2,3,4],"cost":0}}', 1),
        (']}],"lower_bound":1}', 1),
        (']}],"remainder":[]}', 1),
        (']}],"other":1}', 1),
        (']}],"metadata":7}', 1),
        ('],"vertices":[0]}]}', 1),
        ('],"other":1}]}', 1),
        ("]}]}{}", 1),
        ("]}],}", 1),
        (",]}]}", 1),
        ("]}]", 1),
        ("", 1),
    ],
)
def test_what_follows_a_tree_is_checked_too(end, code):
    text = json.dumps(deep_tree(2)).removesuffix("]}]}") + end
    assert python_verdict(text.encode())[0] == python_verdict(text.encode(), lazy=False)[0] == code


def test_a_damaged_end_of_a_gzip_stream_is_noticed():
    packed = gzip.compress(json.dumps(deep_tree(2)).encode())
    assert [python_verdict(data)[0] for data in (packed, packed[:-1], packed[:-8] + bytes(8))] == [0, 1, 1]


def test_a_leaf_with_many_cycles_may_leave_out_some_of_the_names():
    document = deep_tree(2)
    document["remainder"] = [
        {
            "vertices": [0, 1, 2],
            "steps": [{"cycles": [[0, 1, 2]] * 9, "multiplicities": [1] * 9, "denominator": 9}],
        }
    ]
    assert certsolve_check.check(document) == (1, 1, 1)
    document["remainder"][0]["steps"][0]["denominator"] = 8
    with pytest.raises(certsolve_check.Rejected, match="carries 9"):
        certsolve_check.check(document)


def test_memory_does_not_grow_with_the_tree(monkeypatch):
    def peak(depth):
        document, leaf = (
            deep_tree(0),
            {"cycles": [[0, 1, 2]] * 5, "multiplicities": [1] * 5, "denominator": 5},
        )
        steps = [leaf]
        for _ in range(depth):
            steps = [{"split": [0, 1]}, *steps, *steps]
        document["remainder"][0]["steps"] = steps
        stream = io.BytesIO(json.dumps(document).encode())
        tracemalloc.start()
        try:
            assert certsolve_check.check(certsolve_check.load(stream, lazy=True)) == (1, 1, 1)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr(certsolve_check, "CHUNK", 2**12)
    assert peak(11) < 2 * peak(7)
