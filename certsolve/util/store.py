"""Strings of bytes that may outgrow the memory."""

from __future__ import annotations

import contextlib
import os
import threading
import weakref
from collections import defaultdict
from typing import BinaryIO

from certsolve.util import system

IN_MEMORY = 2**27
"""Bytes, past which records go to disk."""
_PREFIX = 8
_BETWEEN_LOOKS_AT_THE_DISK = 2**24
_ROOM_TO_LEAVE = 2
"""Times the bytes held, which is enough to write them out as JSON."""


def _slot(size: int) -> int:
    """The size rounded up by at most an eighth, so that a slot that is freed will fit another record."""
    unit = 1 << max(0, size.bit_length() - 4)
    return -(-size // unit) * unit


class Store:
    """The first records stay in memory, and the rest go to a temporary file.

    The file has no name, so nothing is left behind however the process ends. A browser has no disk, so
    there the store is full once its share of the memory is.
    """

    def __init__(self) -> None:
        self.full = False
        """Whether the disk has no more room. Records are then still taken, into memory."""
        self._memory: dict[int, bytes] = {}
        self._file: BinaryIO | None = None
        self._free: defaultdict[int, list[int]] = defaultdict(list)
        self._lock = threading.Lock()
        self._in_memory = self._on_disk = self._end = self._next_look = self._last_key = 0
        self._frozen = range(0)

    def put(self, record: bytes) -> int:
        """Returns its key: negative in memory, and else its place in the file."""
        if self._in_memory + len(record) > IN_MEMORY and not self.full:
            with contextlib.suppress(OSError):
                if not system.BROWSER:
                    return self._write(record)
            self.full = True
        self._last_key, self._in_memory = self._last_key - 1, self._in_memory + len(record)
        self._memory[self._last_key] = record
        return self._last_key

    def _write(self, record: bytes) -> int:
        if self._file is None:
            import tempfile

            self._file = tempfile.TemporaryFile(buffering=0, prefix="certsolve-")  # noqa: SIM115
            weakref.finalize(self, self._file.close)
        slot, data = _slot(_PREFIX + len(record)), len(record).to_bytes(_PREFIX, "little") + record
        key = self._free[slot].pop() if self._free[slot] else self._end
        with self._lock:
            self._file.seek(key)
            if self._file.write(data) != len(data):
                raise OSError
        self._end, self._on_disk = max(self._end, key + slot), self._on_disk + slot
        if self._end >= self._next_look:
            import shutil
            import tempfile

            self._next_look = self._end + _BETWEEN_LOOKS_AT_THE_DISK
            needed = _ROOM_TO_LEAVE * (self._on_disk + self._in_memory + _BETWEEN_LOOKS_AT_THE_DISK)
            self.full = shutil.disk_usage(tempfile.gettempdir()).free < needed
        return key

    def _size_at(self, key: int) -> int:
        assert self._file
        self._file.seek(key, os.SEEK_SET)
        return int.from_bytes(self._file.read(_PREFIX), "little")

    def get(self, key: int) -> bytes:
        if key < 0:
            return self._memory[key]
        assert self._file
        with self._lock:
            return self._file.read(self._size_at(key))

    def release(self, key: int) -> None:
        if key >= 0:
            with self._lock:
                slot = _slot(_PREFIX + self._size_at(key))
            self._on_disk -= slot
            if key not in self._frozen:
                self._free[slot].append(key)
        elif key not in self._frozen:
            self._in_memory -= len(self._memory.pop(key))

    def freeze(self) -> None:
        """The records that there are now stay readable, even if they are released."""
        self._frozen = range(self._last_key, self._end)
        self._free.clear()
