"""Running the checker that is extracted from the Coq proof."""

from __future__ import annotations

import importlib.metadata
import json
import os
import shutil
import subprocess
import urllib.parse
import urllib.request
from pathlib import Path
from typing import BinaryIO

from certsolve.errors import CertificateError, InputError
from certsolve.util.text import printable

PROGRAM = "certsolve-check-verified"
VARIABLE = "CERTSOLVE_VERIFIED_CHECKER"
MAX_BYTES = 2**30
_LEAST_SECONDS, _SLOWEST_BYTES_PER_SECOND = 120, 100_000
"""A program that takes longer than these allow has stalled."""


def _checkouts() -> list[Path]:
    """The folder that this code runs from, and the one that it was installed from. Never just the current one."""
    folders = [Path(__file__).parents[2]]
    try:
        origin = importlib.metadata.distribution("certsolve").read_text("direct_url.json")
    except importlib.metadata.PackageNotFoundError:
        return folders
    url = urllib.parse.urlparse(json.loads(origin or "{}").get("url", ""))
    return [*folders, Path(urllib.request.url2pathname(url.path))] if url.scheme == "file" else folders


def find_program() -> str:
    named = os.environ.get(VARIABLE)
    places = [named] if named else [PROGRAM, *(str(c / "checker" / "proof" / PROGRAM) for c in _checkouts())]
    for place in places:
        if found := shutil.which(place):
            return found
    raise InputError(
        f"{PROGRAM} was not found",
        "Install Coq and Zarith (on Debian, coq and libzarith-ocaml-dev), and run make -C checker/proof in "
        f"certsolve's source. If it is elsewhere, put it on PATH or name it in {VARIABLE}.",
    )


def read_for_it(stream: BinaryIO) -> bytes:
    data = bytearray()
    while chunk := stream.read(2**20):
        data += chunk
        if len(data) > MAX_BYTES:
            cause = f"{PROGRAM} holds a certificate whole, and takes none of more than {MAX_BYTES:,} bytes"
            raise InputError(cause, "Check it without --verified.")
    return bytes(data)


def confirm(program: str, data: bytes, optimal: bool) -> None:
    """Raise CertificateError unless the program gives these bytes the same verdict."""
    try:
        seconds = _LEAST_SECONDS + len(data) // _SLOWEST_BYTES_PER_SECOND
        ran = subprocess.run([program, "-"], input=data, capture_output=True, check=False, timeout=seconds)
    except subprocess.TimeoutExpired:
        cause = f"{PROGRAM} gave no verdict within {seconds:,} s"
        raise InputError(cause, "The Python checker accepts the certificate. Try again.") from None
    except OSError as error:
        raise InputError(f"cannot run it: {error.strerror}", "Build it again.", program) from None
    said = printable((ran.stdout + ran.stderr).decode(errors="replace").strip()[:300])
    if ran.returncode not in (0, 1, 3):
        cause = f"{PROGRAM} gave no verdict ({said or f'it ended with the status {ran.returncode}'})"
        raise InputError(
            cause,
            "The Python checker accepts the certificate. This one must hold it whole.",
        )
    if ran.returncode != (0 if optimal else 3):
        raise CertificateError(
            f"verified: the Python checker accepts it, but {PROGRAM} does not agree ({said})"
        )
