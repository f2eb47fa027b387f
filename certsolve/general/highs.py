"""HiGHS, set to be quiet, repeatable and stoppable."""

from __future__ import annotations

from typing import Any

import highspy

from certsolve.engine.clock import Clock

Status = highspy.HighsModelStatus


def new_model(**options: object) -> Any:
    model: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in {"output_flag": False, "parallel": "off", **options}.items():
        model.setOptionValue(name, value)
    return model


def stop_with(events: Any, clock: Clock) -> None:
    """Have a solve ask the clock as it goes. That also lets Python see a Ctrl-C."""

    def ask(event: Any) -> None:
        if clock.expired():
            event.interrupt()

    events.subscribe(ask)
