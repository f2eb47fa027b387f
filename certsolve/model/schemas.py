"""The JSON Schemas, generated from the models: `python -m certsolve.model.schemas schemas`."""

from __future__ import annotations

import json
import sys
from pathlib import Path

from pydantic import BaseModel

from certsolve.model import json_output as output
from certsolve.model.certificate import Certificate
from certsolve.model.cut_output import CutOutput
from certsolve.util.files import write_atomically

MODELS: dict[str, type[BaseModel]] = {
    "certificate": Certificate,
    "solve-output": output.SolveOutput,
    "check-output": output.CheckOutput,
    "audit-output": output.AuditOutput,
    "cut-output": CutOutput,
    "inspect-output": output.InspectOutput,
    "classify-output": output.ClassifyOutput,
}


def generated() -> dict[str, str]:
    """Each schema's file name and text."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return {
        f"{name}.schema.json": json.dumps({**dialect, **model.model_json_schema()}, indent=2) + "\n"
        for name, model in MODELS.items()
    }


if __name__ == "__main__":
    for file, text in generated().items():
        write_atomically(Path(sys.argv[1], file), text.encode())
