"""Hold a wheel's library to its tag, without running it: processor, oldest system, exports, needs and signature.

python tools/inspect_wheel.py WHEEL...
"""

from __future__ import annotations

import hashlib
import re
import struct
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any

import lief

_SOURCE = Path(__file__).resolve().parents[1] / "certsolve" / "solver" / "native" / "src" / "library.cpp"
_SYSTEM_LIBRARY = (
    r"(?i)lib(c|m|dl|pthread)\.so\.\d|ld-linux.*|/usr/lib/libSystem\.B\.dylib"
    r"|(kernel32|ntdll|api-ms-win-crt-.*)\.dll"
)
_CODE_DIRECTORY, _SHA256 = 0xFADE0C02, 2


def _need(holds: bool, problem: str) -> None:
    if not holds:
        raise SystemExit(problem)


def _linux(wheel: Path, tag: str) -> str:
    command = [sys.executable, "-m", "auditwheel", "show", str(wheel)]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    confirmed = f'following platform tag: "{tag}"' in " ".join(ran.stdout.split())
    _need(confirmed, f"auditwheel does not confirm {tag}:\n{ran.stdout}{ran.stderr}")
    return f"auditwheel confirms {tag}"


def _is_signed(data: bytes, start: int) -> bool:
    """Whether the signature's directory has the SHA-256 of each page before it."""
    (count,) = struct.unpack_from(">I", data, start + 8)
    for i in range(count):
        at = start + struct.unpack_from(">I", data, start + 16 + 8 * i)[0]
        magic, _, _, _, hashes, _, _, pages, end, size, kind, _, bits = struct.unpack_from(">9I4B", data, at)
        if (magic, kind) == (_CODE_DIRECTORY, _SHA256):
            own = (data[first : min(end, first + 2**bits)] for first in range(0, end, 2**bits))
            recorded = data[at + hashes : at + hashes + pages * size]
            return end == start and recorded == b"".join(hashlib.sha256(page).digest() for page in own)
    return False


def _macos(binary: Any, data: bytes, tag: str) -> str:
    major, minor, _ = binary.build_version.minos
    own = f"macosx_{major}_{minor}_{binary.header.cpu_type.name.lower()}"
    _need(own == tag, f"the library is for {own}, and the wheel for {tag}")
    signed = binary.has_code_signature and _is_signed(data, binary.code_signature.data_offset)
    _need(
        signed or not (binary.has_code_signature or tag.endswith("arm64")),
        "its signature is missing or wrong",
    )
    return f"built for {own}, {'with a signature that fits' if signed else 'unsigned, as Intel Macs allow'}"


def inspect(wheel: Path) -> str:
    """What was confirmed. Exits at anything amiss."""
    tag = wheel.stem.rpartition("-")[2]
    with zipfile.ZipFile(wheel) as archive, tempfile.TemporaryDirectory() as folder:
        native = [name for name in archive.namelist() if name.endswith((".so", ".dll", ".dylib", "pp"))]
        _need(len(native) == 1, f"it should hold one library and no source, but has {native}")
        data = archive.read(native[0])
        lief.logging.disable()  # it remarks on every empty table
        binary: Any = lief.parse(archive.extract(native[0], folder))
    needs = [getattr(library, "name", library) for library in binary.libraries]
    needs = [name for name in needs if "kernels" not in name]  # a Mac's library lists itself
    _need(
        all(re.fullmatch(_SYSTEM_LIBRARY, name) for name in needs),
        f"it needs more than the system has: {needs}",
    )
    wanted = set(re.findall(r"(?m)^EXPORTED Long (\w+)", _SOURCE.read_text(encoding="utf-8")))
    exported = {function.name.removeprefix("_") for function in binary.exported_functions}
    _need(wanted <= exported, f"it does not export {sorted(wanted - exported)}")
    if tag.endswith(("x86_64", "amd64")):
        _need(b"CERTSOLVE_VECTORS" in data, "it has no choice of vector instructions")
    if tag.startswith("win"):
        _need(binary.header.machine.name == "AMD64", "it is for another processor")
    system = (
        _linux(wheel, tag)
        if "linux" in tag
        else _macos(binary, data, tag)
        if "macos" in tag
        else "built for AMD64"
    )
    others = f" and {len(exported - wanted)} others" if exported - wanted else ""
    return f"{system}; exports the {len(wanted)} kernels{others}; needs only the system's libraries"


if __name__ == "__main__":
    for given in map(Path, sys.argv[1:]):
        print(f"{given.name}: {inspect(given)}")
