"""The one request handler, which the local server and the browser's worker both call.

It keeps nothing between requests. Each brings its files and all the choices so far, and gets a screen as HTML.
"""

from __future__ import annotations

import json
import os
import tempfile
import traceback
import zlib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, get_args

from certsolve.errors import CertsolveError, InputError, is_lack_of_memory
from certsolve.readers.raw.source import going_by
from certsolve.util import system
from certsolve.util.keywords import in_flags
from certsolve.web.edits import edited
from certsolve.web.request import MOST_BYTES, Request, Role, Visit


def handle(
    request: str, files: Mapping[str, bytes], report: Callable[[str], None], should_stop: Callable[[], bool]
) -> str:
    """The request, the reports of progress and the answer are JSON. An answer with `trouble` has no screen."""
    try:
        asked = _parsed(request, files)
    except (ValueError, TypeError, KeyError, InputError):
        return json.dumps({"trouble": "Broken", "detail": "The request is not understood."})
    if any(len(data) > MOST_BYTES for data in files.values()):
        return json.dumps({"trouble": "TooLarge"})
    try:
        with tempfile.TemporaryDirectory() as folder, in_flags():
            paths = {role: going_by(os.path.join(folder, role), _name(asked, role)) for role in files}
            for role, path in paths.items():
                Path(path).write_bytes(files[role])
            return json.dumps(
                _answer(Visit(asked, paths, lambda news: report(json.dumps(news)), should_stop))
            )
    except Exception as error:
        if is_lack_of_memory(error):
            if system.BROWSER:
                raise MemoryError from None  # so that it starts afresh, since its memory never shrinks
            return json.dumps({"trouble": "OutOfMemory"})
        detail = str(error) if isinstance(error, CertsolveError) else traceback.format_exc()
        return json.dumps({"trouble": "Broken", "detail": detail})


def _name(asked: Request, role: Any) -> str:
    return asked.names.get(role, role).replace("\\", "/").rpartition("/")[2] or role


def _parsed(request: str, files: Mapping[str, bytes]) -> Request:
    asked = Request.model_validate_json(request)
    if "results" in files and _is_certificate(files["results"]):
        asked.job = "check"
    first = {"results", "certificate"} if asked.job == "check" else {"results"}
    if first.isdisjoint(files) or not files.keys() <= {*get_args(Role)}:
        raise ValueError("these are not the files of that job")
    options = edited(asked.options, asked.edit) if asked.edit else asked.options
    return Request.model_validate(asked.model_dump() | {"options": options, "edit": None})


def _is_certificate(data: bytes) -> bool:
    try:
        head = zlib.decompressobj(31).decompress(data[:4096], 200) if data[:2] == b"\x1f\x8b" else data[:200]
    except zlib.error:
        return False
    return head.lstrip()[:1] == b"{" and b'"certsolve-certificate"' in head


def _answer(visit: Visit) -> dict[str, Any]:
    step, html = _screen(visit)
    state = {"job": visit.request.job, "step": step, "options": visit.request.options}
    return {**state, "html": html, "downloads": visit.downloads, "summary": visit.summary}


def _screen(visit: Visit) -> tuple[str, str]:
    """A refusal leads back to the step before, which asks about it."""
    from certsolve.web import checking, preview, published, running

    job, step, refusal = visit.request.job, visit.request.step, None
    if job == "check":
        return "run", checking.check(visit)
    if step == "run":
        try:
            return step, getattr(running, job)(visit)
        except InputError as error:
            refusal = error
    if job == "audit" and step != "read":
        try:
            return "table", published.published(visit, refusal)
        except InputError as error:
            refusal = error
    return "read", preview.preview(visit, refusal)
