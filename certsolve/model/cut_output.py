"""What `cut --json` prints."""

from __future__ import annotations

from pydantic import Field

from certsolve.model.json_output import Amount, InputSummary, Output, ProofSummary, Stopped

_CYCLE = "A cycle through it, which returns to its first name. Empty if there was no time to find one."


class Dependency(Output):
    from_: str = Field(validation_alias="from")
    to: str
    where: list[str] = Field(
        description="Each place that states it, as file:line, as far as those are known."
    )


class CutDependency(Dependency):
    weight: Amount
    cycle: list[str] = Field(description=_CYCLE)
    behind: list[Dependency] = Field(description="With --fold, the input's own dependencies.")


class RemovedName(Output):
    name: str
    cycle: list[str] = Field(description=_CYCLE)


class Baseline(Output):
    upper_bound: Amount
    passed: bool | None
    blame: list[CutDependency] = Field(description="The new or heavier dependencies that make it fail.")


class CutOutput(Output):
    """The output of `certsolve cut --json`."""

    optimal: bool
    upper_bound: Amount
    lower_bound: Amount
    stopped: Stopped | None
    cut: list[CutDependency | RemovedName]
    vertices: bool
    names: int = Field(description="This and the next two are counted after --exclude and --fold.")
    dependencies: int
    kept: int
    tangles: list[list[str]] = Field(description="The names of each part that has cycles, the largest first.")
    passed: bool | None = Field(
        description="Whether it keeps within --max and --baseline. null if that is open."
    )
    max: Amount | None
    baseline: Baseline | None
    warnings: list[str]
    proof: ProofSummary
    input: InputSummary
    certificate_file: str | None
    seconds: float
