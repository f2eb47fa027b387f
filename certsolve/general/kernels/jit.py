"""The one way in which kernels are compiled."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(arguments: str) -> Callable[[F], F]:
    """Compile on import, for one signature, in which f8[] stands for a contiguous array of f8.

    There is no fastmath: results must not depend on the processor. Numba's cache watches only a
    kernel's own file, so a kernel calls nothing from another one.
    """
    signature = f"({arguments.replace('[]', '[::1]')},)"
    return cast("Callable[[F], F]", numba.njit(signature, cache=True, nogil=True, error_model="numpy"))
