"""Reaching a Dask scheduler, and refusing a cluster that cannot be used. These calls may block."""

from __future__ import annotations

import logging
import warnings
from typing import Any

import distributed

from certsolve.errors import InputError
from certsolve.util.text import printable, quoted
from certsolve.version import __version__

CONNECTING_SECONDS = 5
"""To reach the scheduler. Its first worker gets twice as long."""
_GIVE_AN_ADDRESS = (
    "Give the address that dask scheduler prints, such as tcp://HOST:8786, and check that it runs."
)
SAME_VERSIONS = "Install the same versions of Python, certsolve and Dask on every machine."


class _OwnClient(distributed.Client):  # type: ignore[misc]
    def __del__(self) -> None:
        """Dask would spend ten seconds trying to close one that never connected, and then print a traceback."""


def unreachable(address: str, reason: str) -> InputError:
    return InputError(f"cannot reach the scheduler at {quoted(address)} ({reason})", _GIVE_AN_ADDRESS)


def connect(address: str) -> Any:
    if not address.strip():
        raise InputError("the scheduler's address is empty", _GIVE_AN_ADDRESS)
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks for what we report
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of versions, which are compared below
            return _OwnClient(address, timeout=CONNECTING_SECONDS, set_as_default=False)
    except Exception as error:  # Dask raises many kinds, according to what is wrong with the address
        raise unreachable(address, _reason(error)) from None


def _reason(error: BaseException) -> str:
    """In the system's words, since Dask's own quote its objects."""
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    for cause in reversed(causes):
        if isinstance(cause, OSError) and cause.strerror:
            return printable(cause.strerror)
    if isinstance(error, ValueError | KeyError):
        return "that is no address"
    return "the connection was refused" if "ConnectionRefused" in str(causes[1:]) else "it does not answer"


def _compare_versions(client: Any) -> None:
    """Python's first, because only the same Python can be sent a function that asks for certsolve's."""

    def imported_version() -> str | None:
        try:
            import certsolve
        except ImportError:
            return None
        return certsolve.__version__

    def compare(name: str, ours: str, machines: dict[str, str | None]) -> None:
        for machine, version in machines.items():
            if version != ours:
                has = f"{name} {version}" if version else f"no {name}"
                cause = f"the worker at {machine} has {has}" if machine else f"the scheduler has {has}"
                raise InputError(printable(f"{cause}, but this machine has {ours}"), SAME_VERSIONS)

    found = client.get_versions()
    packages = {at: one["packages"] for at, one in {"": found["scheduler"], **found["workers"]}.items()}
    own = found["client"]["packages"]
    compare("Python", _minor(own["python"]), {at: _minor(one["python"]) for at, one in packages.items()})
    compare("Dask", own["distributed"], {at: one["distributed"] for at, one in packages.items()})
    compare("certsolve", __version__, client.run(imported_version))


def _minor(version: str) -> str:
    return ".".join(version.split(".")[:2])


def confirm_usable(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=2 * CONNECTING_SECONDS)
        _compare_versions(client)
    except distributed.TimeoutError:
        raise InputError("the cluster has no workers", "Start some with dask worker ADDRESS.") from None
    except (OSError, RuntimeError, AttributeError, TypeError) as error:
        raise InputError(f"the cluster cannot be used ({_reason(error)})", "Check that it runs.") from None
