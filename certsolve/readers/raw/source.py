"""Bytes to text: standard input, gzip and encodings, in one place.

A source is passed over once for its hash, size and encoding. Readers then stream it as often as they like.
"""

from __future__ import annotations

import codecs
import contextlib
import functools
import gzip
import hashlib
import io
import os
import re
import tempfile
import zlib
from collections.abc import Iterator
from typing import IO, Any, cast

from certsolve.errors import InputError, unreadable
from certsolve.readers import limits
from certsolve.util.files import ensure_nameable, standard_input
from certsolve.util.text import quoted

_CHUNK = 2**20
_HEAD = 2**16
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_NAME_THE_ENCODING = "Save the file as UTF-8, or name its encoding with --encoding."


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Read what is not UTF-8 as Windows-1252, so that files joined from both still spell a name one way."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error("certsolve.cp1252", _as_cp1252)


@contextlib.contextmanager
def open_source(path: str, encoding: str | None = None) -> Iterator[Source]:
    """Open a file, or standard input for "-". An InputError raised meanwhile gets the file's name."""
    name = _name_of(path)
    ensure_nameable(path)
    try:
        with contextlib.ExitStack() as stack:
            raw: IO[bytes] = standard_input() if path == "-" else stack.enter_context(open(path, "rb"))
            if path == "-" or not raw.seekable():
                copy = stack.enter_context(tempfile.SpooledTemporaryFile(16 * _CHUNK))
                for chunk in _chunks(raw):
                    copy.write(chunk)
                raw = copy._file  # the wrapper itself is not a stream before Python 3.11
            yield Source(raw, os.path.basename(name).encode("utf-8", "replace").decode(), encoding)
    except InputError as error:
        error.file = error.file or name
        raise
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("the gzip data is damaged or cut short", "Get the file again.", name) from None
    except OSError as error:
        raise unreadable(error, name) from None


def _chunks(stream: IO[bytes]) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        limits.at_most(size, limits.BYTES, "bytes")
        yield chunk


class _View(io.RawIOBase):
    """A shared file, read from a position of one's own."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._at = file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._file.seek(self._at)
        self._at = self._file.seek(offset, whence)
        return self._at

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._at)
        size: int = cast("io.BufferedIOBase", self._file).readinto(buffer)
        self._at += size
        return size


class Source:
    """A file's content, unpacked and decoded on demand."""

    def __init__(self, raw: IO[bytes], name: str, encoding: str | None) -> None:
        self._raw, self.name, self._given_encoding = raw, name, encoding
        self._head: str | None = None
        self._errors = "strict"
        limits.at_most(raw.seek(0, io.SEEK_END), limits.BYTES, "bytes")
        raw.seek(0)
        self._packed = raw.read(2) == b"\x1f\x8b"
        self.start = self.binary().read(_HEAD)
        self.size = 0
        self.longest_line = 0
        self.encoding = self._marked_encoding()
        self._is_utf8 = True
        self.has_comma = self.has_quote = False
        self._scan()
        if self.encoding == "utf-8" and not self._is_utf8 and encoding is None:
            self._errors = "certsolve.cp1252"
        self.parsed: dict[str, Any] = {}
        """What several readers would each work out, such as a JSON document, so that only one does."""

    def binary(self) -> IO[bytes]:
        """The unpacked bytes, from the start. Each stream has a position of its own."""
        stream = io.BufferedReader(_View(self._raw), _HEAD)
        return cast("IO[bytes]", gzip.GzipFile(fileobj=stream, mode="rb")) if self._packed else stream

    def copy_to(self, out: IO[bytes]) -> None:
        self._raw.seek(0)
        out.writelines(_chunks(self._raw))

    def _marked_encoding(self) -> str:
        given = self._given_encoding
        if given is not None:
            try:
                io.TextIOWrapper(io.BytesIO(), encoding=given)
            except (LookupError, ValueError):
                raise InputError(f"there is no encoding {quoted(given)}", "Try utf-8 or cp1252.") from None
            return codecs.lookup(given).name
        for mark, name in _MARKS:
            if self.start.startswith(mark):
                return name
        even, odd = self.start[0::2].count(0), self.start[1::2].count(0)
        if max(even, odd) > max(len(self.start) / 16, 4 * min(even, odd)):
            return "utf-16-be" if even > odd else "utf-16-le"
        return "utf-8"

    def _scan(self) -> None:
        digest, decoder = hashlib.sha256(), codecs.getincrementaldecoder("utf-8")()
        unbroken = 0
        for chunk in _chunks(self.binary()):
            self.size += len(chunk)
            if self._packed and self.size > limits.WHOLE_BYTES:
                limits.at_most(
                    self.size // self._raw.tell(), limits.PACKING, "to 1 for unpacking a large file"
                )
            unbroken = 0 if b"\n" in chunk or b"\r" in chunk else unbroken + len(chunk)
            self.longest_line = max(self.longest_line, unbroken)
            limits.at_most(unbroken, limits.WHOLE_BYTES, "bytes on one line")
            self.has_comma, self.has_quote = self.has_comma or b"," in chunk, self.has_quote or b'"' in chunk
            if not self._packed:
                digest.update(chunk)
            self._is_utf8 = self._is_utf8 and _decodes(decoder, chunk)
        self._is_utf8 = self._is_utf8 and _decodes(decoder, b"")
        if self._packed:
            self._raw.seek(0)
            for chunk in _chunks(self._raw):
                digest.update(chunk)
        self.sha256 = digest.hexdigest()

    @property
    def is_cp1252(self) -> bool:
        """Whether Windows-1252 was assumed, for want of anything better."""
        return self._errors != "strict"

    def expect_text(self) -> None:
        if "\0" in self.head():
            raise InputError("this is not a text file", "Export the results as CSV.")

    @contextlib.contextmanager
    def decoded(self) -> Iterator[IO[str]]:
        encoding = "utf-8-sig" if self.encoding == "utf-8" else self.encoding
        stream = io.TextIOWrapper(self.binary(), encoding, self._errors, newline="")
        try:
            yield stream
        except UnicodeError:
            cause = f"the file is not valid {self.encoding}"
            raise InputError(cause, _NAME_THE_ENCODING, line=self._undecodable_line()) from None

    def _undecodable_line(self) -> int:
        decoder, line = codecs.getincrementaldecoder(self.encoding)("replace"), 1
        with contextlib.suppress(UnicodeError):
            for chunk in _chunks(self.binary()):
                good, bad, _ = decoder.decode(chunk).partition("\ufffd")
                line += good.count("\n")
                if bad:
                    break
        return line

    def lines(self) -> contextlib.AbstractContextManager[IO[str]]:
        """The text as lines, each with its own line end."""
        limits.at_most(self.longest_line, limits.LINE, "bytes on one line")
        return self.decoded()

    def head(self) -> str:
        """The first 65,536 characters."""
        if self._head is None:
            with self.decoded() as stream:
                self._head = stream.read(_HEAD).lstrip("\ufeff")
        return self._head

    @functools.cached_property
    def head_lines(self) -> list[str]:
        """Those of the head that hold anything, stripped. In a long file the last may be cut short."""
        return [text for line in re.split("[\r\n]", self.head()) if (text := line.strip())]

    def text(self) -> str:
        limits.at_most(self.size, limits.WHOLE_BYTES, "bytes for a file of this format")
        with self.decoded() as stream:
            return stream.read().lstrip("\ufeff")


def _decodes(decoder: codecs.IncrementalDecoder, chunk: bytes) -> bool:
    try:
        decoder.decode(chunk, final=not chunk)
    except UnicodeDecodeError:
        return False
    return True


class _Copy(str):
    """The path of a copy, which goes by the name of its original."""

    original: str


def going_by(path: str, name: str) -> str:
    """The same path, which messages and certificates call by another name."""
    copy = _Copy(path)
    copy.original = name
    return copy


@contextlib.contextmanager
def repeatable(path: str) -> Iterator[str]:
    """A path that can be opened again and again, even if this one is standard input or a pipe."""
    if path != "-" and (os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = going_by(os.path.join(folder, "input"), _name_of(path))
        with open_source(path) as source, open(copy, "wb") as out:
            source.copy_to(out)
        yield copy


def sha256_of(path: str) -> str:
    with open_source(path) as source:
        return source.sha256


def _name_of(path: str) -> str:
    return path.original if isinstance(path, _Copy) else "standard input" if path == "-" else path
