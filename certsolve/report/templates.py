"""Filling in a page that needs no network, and in which names stay text."""

from __future__ import annotations

import base64
import hashlib
from importlib import resources
from typing import Any

import jinja2

from certsolve.model.certificate import Certificate
from certsolve.model.writing import pieces
from certsolve.report import answers
from certsolve.util.text import exact, printable

_PLAIN_BYTES, _PACKED_BYTES = 2**20, 2**25


def asset(name: str) -> str:
    return resources.files(__package__).joinpath("assets").joinpath(name).read_text(encoding="utf-8")


def render(template: str, script: str | None, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(exact=exact, text=printable, percent=answers.percent)
    environment.globals.update(span=answers.span)
    code = asset(script) if script else ""
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    return environment.get_template(template).render(
        values, style=asset("page.css"), script=code, script_hash=digest
    )


def as_download(certificate: Certificate) -> tuple[str, str]:
    """A file's name, and its content in base 64, which is empty if the page could not hold it."""
    for name, limit in (("certificate.json", _PLAIN_BYTES), ("certificate.json.gz", _PACKED_BYTES)):
        data = bytearray()
        for piece in pieces(certificate, name):
            data += piece
            if len(data) > limit:
                break
        else:
            return name, base64.b64encode(data).decode()
    return "certificate.json", ""
