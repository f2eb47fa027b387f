"""Filling in a page that needs no network, and in which names stay text."""

from __future__ import annotations

import base64
import functools
import hashlib
from collections.abc import Mapping
from importlib import resources
from typing import Any

import jinja2

from certsolve.model.certificate import Certificate
from certsolve.model.writing import pieces
from certsolve.report import answers
from certsolve.util.text import counted, exact, printable

_PLAIN_BYTES, _PACKED_BYTES = 2**20, 2**25


def asset(name: str) -> str:
    return resources.files(__package__).joinpath("assets").joinpath(name).read_text(encoding="utf-8")


@functools.cache
def environment(*packages: str) -> jinja2.Environment:
    """Templates are looked for in the folder `assets` of these packages, and then in our own."""

    def load(name: str) -> str | None:
        files = (
            resources.files(package).joinpath("assets").joinpath(name) for package in (*packages, __package__)
        )
        return next((file.read_text(encoding="utf-8") for file in files if file.is_file()), None)

    made = jinja2.Environment(
        loader=jinja2.FunctionLoader(load),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    made.filters.update(exact=exact, text=printable, percent=answers.percent, counted=counted)
    made.globals.update(span=answers.span)
    return made


def render(template: str, script: str | None, values: Mapping[str, Any]) -> str:
    code = asset(script) if script else ""
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    own = {"frame": "frame.html", "style": asset("page.css"), "script": code, "script_hash": digest}
    return environment().get_template(template).render(values, **own)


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
