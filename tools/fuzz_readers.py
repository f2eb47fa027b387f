"""Fuzz the readers with atheris.

Whatever the bytes, only an Instance or an InputError may come out, and the explicit options give that Instance again.
The last byte picks some reading options.

python tools/fuzz_readers.py [-max_total_time=SECONDS]
"""

from __future__ import annotations

import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import atheris

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))
from layouts import samples  # noqa: E402

OPTIONS: list[dict[str, Any]] = [
    *(
        {"format": name}
        for name in ("pairs", "ballots", "scores", "matrix", "crosstable", "long", "slots", "trec")
    ),
    *({"weight": name} for name in ("unit", "margin", "majority", "3")),
    *(
        {"columns": roles}
        for roles in ("winner=1,loser=2", "first=1,second=2,result=3", "name=1", "sides=1,score=2")
    ),
    *({"columns": roles} for roles in ("voter=1,name=2,score=3", "name=1+2,rank=3", "winner=1+2,loser=3+4")),
    *({"use": columns} for columns in ("2", "2..3")),
    *({"header": line} for line in ("none", 2)),
    *({"better": way} for way in ("high", "low")),
    *({"where": "1!=a"}, {"where": "3>1"}, {"ignore": "1"}, {"once_per": "1"}, {"once_per": "mirror"}),
    *({"skip_bad_rows": True}, {"min_games": 2}, {"unranked": "last"}, {"results": "1=draw"}, {"lower": "2"}),
]


def read_bytes(data: bytes) -> None:
    from certsolve import InputError, read

    options = OPTIONS[data[-1] - 128] if data and 0 <= data[-1] - 128 < len(OPTIONS) else {}
    path.write_bytes(data[:-1] if options else data)
    try:
        instance = read(path, **options)
    except InputError:
        return
    replayed: dict[str, Any] = {**options, **instance.reading.explicit}
    assert read(path, **replayed) == instance, (options, replayed)
    assert read(path, spec=instance.reading.spec) == instance, instance.reading.spec


def seeds() -> list[bytes]:
    pages = "".join(page.read_text("utf-8") for page in (ROOT / "docs").rglob("*.md"))
    texts = [text.encode() for text in (*samples(), *re.findall(r"```results\n(.*?)```", pages, re.DOTALL))]
    texts += [
        case.read_bytes() for case in (ROOT / "tests/readers/cases").iterdir() if case.stat().st_size < 600
    ]
    return [*texts, *(text + bytes([128 + i % len(OPTIONS)]) for i, text in enumerate(texts * 3))]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryDirectory() as corpus:
        path = Path(folder, "input")
        for i, seed in enumerate(seeds()):
            Path(corpus, str(i)).write_bytes(seed)
        atheris.Setup([sys.argv[0], "-max_total_time=60", "-max_len=600", *sys.argv[1:], corpus], read_bytes)
        with atheris.instrument_imports(include=["certsolve"]):  # the readers load as they are needed
            atheris.Fuzz()
