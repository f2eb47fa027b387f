"""The command that does what was done in the app."""

from __future__ import annotations

import json
from collections.abc import Sequence

from certsolve.model.instance import Instance
from certsolve.readers.options import as_flags, shell_word
from certsolve.web.request import Visit

_SPEC = "reading.json"


def command_for(visit: Visit, instance: Instance, more: Sequence[str]) -> str:
    """Merged names fit no flag, so the command then reads by the spec, which is offered as a download."""
    request, spec = visit.request, instance.reading.spec
    files = [request.names.get("results", "results.csv")]
    files += [request.names.get("published", "published.csv")] * (request.job == "audit")
    flags = as_flags(request.options)
    flags = flags.replace("winner=", "from=").replace("loser=", "to=") if request.job == "cut" else flags
    visit.offer("spec", _SPEC, json.dumps(spec, indent=2, ensure_ascii=False) + "\n")
    paths = [shell_word(f"./{name}" if name.startswith("-") else name) for name in files]
    words = ["certsolve", request.job.replace("rank", "solve"), *paths]
    return " ".join(
        filter(None, [*words, f"--spec {_SPEC}" if "aliases" in request.options else flags, *more])
    )
