"""HiGHS, set to be quiet and repeatable."""

from __future__ import annotations

from typing import Any

import highspy

Status = highspy.HighsModelStatus


def new_model(**options: object) -> Any:
    model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "parallel": "off", **options}.items():
        model.setOptionValue(name, value)
    return model
