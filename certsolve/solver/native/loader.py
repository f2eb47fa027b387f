"""Loading the library, and calling it: arrays are checked, and the clock and Ctrl-C reach a kernel at work."""

from __future__ import annotations

import ctypes
import functools
import os
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from certsolve.errors import InputError
from certsolve.solver.native.signatures import PARAMETERS

_OUT_OF_MEMORY, _BAD_ARGUMENT = -1, -2
_Expired = ctypes.CFUNCTYPE(ctypes.c_int)
_TYPES = {"i": ctypes.c_int64, "p": ctypes.c_void_p, "f": _Expired}


class Dtype(NamedTuple):
    name: str
    formats: tuple[str, ...]
    """Those of the buffer protocol that may stand for it, in this machine's byte order."""
    size: int


UINT8 = Dtype("uint8", ("B",), 1)
INT32 = Dtype("int32", ("i", "l"), 4)
INT64 = Dtype("int64", ("q", "l"), 8)
FLOAT64 = Dtype("float64", ("d",), 8)


def _path() -> str:
    """A wheel holds the library and no source, so it never compiles."""
    home = os.path.dirname(__file__)
    if os.path.isdir(os.path.join(home, "src")):
        from certsolve.solver.native.build import build

        return str(build())
    return os.path.join(
        home, next((name for name in os.listdir(home) if name.startswith("kernels.")), "kernels")
    )


@functools.cache
def _library() -> ctypes.CDLL:
    try:
        return ctypes.CDLL(_path())
    except OSError as error:
        raise InputError(
            f"certsolve's compiled part is missing or cannot be loaded ({error})",
            "Install certsolve again: the wheel for this system, or with pip install . in its folder.",
        ) from None


@functools.cache
def _function(name: str) -> Any:
    """Every function gives a 64-bit number, which may be an address."""
    found = getattr(_library(), name)
    found.argtypes, found.restype = [_TYPES[letter] for letter in PARAMETERS[name]], ctypes.c_int64
    return found


def pointer(name: str, values: Any, dtype: Dtype, length: int, writable: bool = False) -> object:
    """An argument for `call`, from an `array.array` or a NumPy array. While it lives, the array cannot be resized."""
    view = memoryview(values)
    if view.format not in dtype.formats or view.itemsize != dtype.size:
        raise TypeError(f"{name} must hold {dtype.name}, but its format is {view.format!r}")
    if view.shape != (length,):
        raise ValueError(f"{name} must have the shape {(length,)}, but has {view.shape}")
    if not view.c_contiguous:
        raise ValueError(f"{name} must be contiguous")
    if view.readonly and writable:
        raise ValueError(f"{name} must be writable")
    if view.readonly or not length:  # ctypes takes the address of neither
        return view.tobytes()
    first = ctypes.c_char.from_buffer(view)
    if ctypes.addressof(first) % dtype.size:
        raise ValueError(f"{name} must be aligned")
    return ctypes.byref(first)


def call(name: str, *arguments: object) -> int:
    """Only the wrappers in bindings.py call this."""
    result: int = _function(name)(*arguments)
    if result == _OUT_OF_MEMORY:
        raise MemoryError
    if result == _BAD_ARGUMENT:
        raise ValueError(f"an array given to {name} holds a value that is out of range")
    return result


def call_watched(name: str, first: int, expired: Callable[[], bool], *arguments: object) -> int:
    """Call a kernel that asks `expired` every few milliseconds. An exception from there stops it, and is raised."""
    raised: list[BaseException] = []

    # ctypes would print an exception and carry on. A signal's is raised on entering a function, before any
    # `try` in it, but a generator is entered within one.
    def answers() -> Iterator[bool]:
        try:
            yield False
            while True:
                yield expired()
        except GeneratorExit:
            return
        except BaseException as error:
            raised.append(error)
        while True:
            yield True

    asked = answers()
    next(asked)
    result = call(name, first, _Expired(asked.__next__), *arguments)
    if raised:
        raise raised.pop()
    return result
