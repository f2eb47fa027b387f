"""A certificate as the bytes of a file, a piece at a time."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json

from certsolve.model.certificate import Certificate, Part
from certsolve.model.stored import stored_steps

_GZIP_LEVEL, _GZIP_FRAME = 2, 16 + zlib.MAX_WBITS


def as_file(certificate: Certificate, name: str = "") -> bytes:
    return b"".join(pieces(certificate, name))


def pieces(certificate: Certificate, name: str = "") -> Iterator[bytes]:
    """The content for a file of this name: gzipped if it ends in .gz."""
    if not name.lower().endswith(".gz"):
        yield from _as_json(certificate)
        return
    packer = zlib.compressobj(_GZIP_LEVEL, wbits=_GZIP_FRAME)
    yield from map(packer.compress, _as_json(certificate))
    yield packer.flush()


def _plain(node: BaseModel) -> dict[str, Any]:
    fields = ((name, field, getattr(node, name)) for name, field in type(node).model_fields.items())
    kept = (
        (name, value) for name, field, value in fields if not (field.exclude_if and field.exclude_if(value))
    )
    return {name: _plain(value) if isinstance(value, BaseModel) else value for name, value in kept}


def _as_json(certificate: Certificate) -> Iterator[bytes]:
    """What `model_dump_json` gives. In this order of keys, the checker need hold only one step at a time."""
    for i, (key, value) in enumerate(_plain(certificate).items()):
        yield b'%s"%s":' % (b"," if i else b"{", key.encode())
        if key == "remainder":
            for j, part in enumerate(value):
                yield b"," if j else b"["
                yield from _part(part)
            yield b"]"
        else:
            yield to_json(value, inf_nan_mode="null")
    yield b"}\n"


def _part(part: Part) -> Iterator[bytes]:
    yield b'{"vertices":%s,"steps":' % to_json(part.vertices)
    stored = stored_steps(part)
    for i, text in enumerate(stored.written() if stored else (to_json(_plain(step)) for step in part.steps)):
        yield (b"," if i else b"[") + text
    yield b"]}"
