"""A batch's folder: a safe name for each certificate, and which files there are its own to replace."""

from __future__ import annotations

import contextlib
import hashlib
import itertools
import os
import re
import time
import unicodedata
from dataclasses import replace
from pathlib import Path

from certsolve.api.batch.jobs import Job
from certsolve.api.batch.summary import as_cell, listed_certificates
from certsolve.errors import InputError
from certsolve.util import system
from certsolve.util.files import DRAFTS, can_name, ensure_writable, folded, identities, identity

MARK = "batch_origin"
_MARKED = re.compile(rb'"%b":\s*"([0-9a-f]+)"' % MARK.encode())
_MARK_WITHIN = 2**24
"""Bytes of the end of a file. It is written last."""
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|(com|lpt)[\d¹²³])(\.|$)")


def safe_name(text: str) -> str:
    """Part of a file's name that leads nowhere and suits any file system.

    >>> safe_name("../2019/20: Süd"), safe_name("-"), safe_name("nul")
    ('2019_20_Süd', '_', '_nul')
    """
    if not can_name(re.sub(r"\W", "", text)):
        plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
        text = plain.encode("ascii", "replace").decode()
    name = re.sub(r"[^\w.-]+|\.{2,}", "_", text).encode()[:100].decode(errors="ignore").strip("._-")
    return f"_{name}" if not name or _RESERVED.match(name) else name


def _composed(name: str) -> str:
    """A Mac may list a name in another form than it was given."""
    return unicodedata.normalize("NFC", name) if system.MACOS else name


class Folder:
    def __init__(self, path: Path, inputs: list[str]) -> None:
        self._path, self.summary = path, path / "summary.csv"
        self._inputs = identities(inputs)
        if identity(self.summary) in self._inputs:
            raise InputError(
                "this is an input, and would be overwritten", "Choose another --out-dir.", str(self.summary)
            )
        try:
            path.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make this folder: {error.strerror}", "Choose another.", str(path)
            ) from None
        ensure_writable(self.summary)
        self._listed = listed_certificates(self.summary)
        self._taken: set[str] = set()
        self._spelt = {folded(file.name): _composed(file.name) for file in path.glob("*")}
        """Names that differ only in case, or in how accents are composed, are one name on some file systems."""
        for draft in path.glob(DRAFTS):  # which only a kill in the midst of writing leaves
            with contextlib.suppress(OSError):
                if draft.stat().st_mtime < time.time() - 1:
                    draft.unlink()

    def placed(self, job: Job) -> Job:
        """With its target: named after the input and the group, and where that is taken, after its origin too."""
        whereabouts = os.path.abspath(job.input)
        with contextlib.suppress(ValueError):  # on another drive
            whereabouts = os.path.relpath(whereabouts, self._path)
        origin = hashlib.sha256(ascii((whereabouts, job.group)).encode()).hexdigest()[:16]
        stem = safe_name(
            Path(os.path.basename(job.input).removesuffix(".gz")).stem if job.input != "-" else "input"
        )
        stem += "" if job.group is None else f"-{safe_name(job.group or 'blank')}"
        names = [f"{stem}.json", f"{stem}-{origin[:8]}.json"]
        if os.path.lexists(self._path / names[1]):
            names.reverse()
        for name in itertools.chain(names, (f"{stem}-{origin[:8]}-{i}.json" for i in itertools.count(2))):
            target = self._path / name
            if folded(name) in self._taken or target.is_symlink() or identity(target) in self._inputs:
                continue
            if self._spelt.get(folded(name)) not in (None, _composed(name)):
                continue
            if not target.exists() or self._is_own(target, job, origin):
                self._taken.add(folded(name))
                return self.again(replace(job, target=target, origin=origin))
        raise AssertionError("the names never run out")

    def again(self, job: Job) -> Job:
        """With whatever an earlier run or a lost worker saved."""
        assert job.target
        with contextlib.suppress(OSError):
            if job.target.stat().st_size and self._is_own(job.target, job, job.origin):
                return replace(job, earlier=job.target if job.local else job.target.read_bytes())
        return job

    def _is_own(self, target: Path, job: Job, origin: str) -> bool:
        """A file that is too damaged to say is ours if the last summary says so."""
        try:
            with target.open("rb") as stream:
                stream.seek(max(0, target.stat().st_size - _MARK_WITHIN))
                end = stream.read()
        except OSError:
            return False
        if marked := _MARKED.match(end, max(0, end.rfind(f'"{MARK}"'.encode()))):
            return marked[1] == origin.encode()
        return self._listed.get(as_cell(target.name)) == (as_cell(job.input), as_cell(job.group))
