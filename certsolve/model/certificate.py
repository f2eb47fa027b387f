"""The certificate, format version 1, as pydantic models.

The models hold its shape. Whether it is true is for the checker alone to say.
"""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator
from pydantic.json_schema import SkipJsonSchema

from certsolve.util.text import counted

NUMBER_LIMIT = 10**200

Amount = Annotated[int, Field(ge=0, lt=NUMBER_LIMIT)]
Positive = Annotated[int, Field(ge=1, lt=NUMBER_LIMIT)]
Vertex = Annotated[int, Field(ge=0)]
Name = Annotated[str, Field(min_length=1)]
Pair = Annotated[list[Vertex], Field(min_length=2, max_length=2)]
Arc = Annotated[list[Amount], Field(min_length=3, max_length=3)]

_DISTINCT: dict[str, Any] = {"uniqueItems": True}
Vertices = Annotated[list[Vertex], Field(json_schema_extra=_DISTINCT)]
Cycle = Annotated[Vertices, Field(min_length=1)]


def _absent(value: object) -> bool:
    return value is None


def _no_default(schema: dict[str, Any]) -> None:
    schema.pop("default", None)


class _Node(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, defer_build=True)


class CertifiedInstance(_Node):
    """The results that the claim is about. A vertex is an index into `vertices`."""

    vertices: list[Name] = Field(json_schema_extra=_DISTINCT)
    arcs: list[Arc] = Field(description="[u, v, w]: u beat v with weight w.")
    scale: Positive = Field(default=1, description="Weights and bounds are in units of 1/scale.")
    required: list[Pair] = Field(default=[], description="[u, v]: only rankings with u above v count.")


class Packing(_Node):
    """Cycles, each taken a whole number of times."""

    cycles: list[Cycle]
    multiplicities: list[Positive]


class Leaf(Packing):
    """The packing for one case. It proves its size over the denominator, rounded up."""

    denominator: Positive = 1


class Split(_Node):
    """[u, v]: the case that assumes u above v follows, then the case that assumes v above u."""

    split: Pair = Field(json_schema_extra=_DISTINCT)


class Part(_Node):
    """A binary tree of cases in preorder, on vertices that no other part has."""

    vertices: Vertices
    steps: list[Annotated[Split | Leaf, Field(union_mode="left_to_right")]] = Field(min_length=1)


class Audited(_Node):
    """Someone else's ranking, and what it costs."""

    ranking: Vertices
    cost: Amount


class Certificate(_Node):
    """A ranking that costs `upper_bound`, and a proof that none costs less than `lower_bound`."""

    format: Literal["certsolve-certificate"]
    version: Literal[1]
    instance: CertifiedInstance
    ranking: Vertices = Field(description="Every vertex once, best first.")
    feedback_arcs: list[Pair] = Field(description="The ranking's backward arcs, those of weight 0 too.")
    upper_bound: Amount
    lower_bound: Amount
    packing: Packing
    remainder: list[Part] = Field(
        default=[],
        exclude_if=lambda parts: not parts,
        description="The rest of the proof, where no plain packing reaches the optimum.",
    )
    audited: Audited | SkipJsonSchema[None] = Field(
        default=None, exclude_if=_absent, json_schema_extra=_no_default
    )
    metadata: dict[str, Any] | SkipJsonSchema[None] = Field(
        default=None, exclude_if=_absent, json_schema_extra=_no_default, description="Never trusted."
    )

    @field_validator("audited", "metadata", mode="before")
    @classmethod
    def _not_null(cls, value: object) -> object:
        if value is None:
            raise ValueError("leave the key out instead of giving null")
        return value

    @field_validator("version", mode="before")
    @classmethod
    def _an_integer(cls, value: object) -> object:
        if type(value) is not int:  # to Literal[1], true and 1.0 equal 1
            raise ValueError("the version is not an integer")
        return value

    @property
    def kind(self) -> Literal["packing", "fractional", "cases"]:
        """Which of the three kinds of proof this is."""
        if not self.remainder:
            return "packing"
        return "cases" if any(len(part.steps) > 1 for part in self.remainder) else "fractional"

    def required_names(self) -> list[tuple[str, str]]:
        names = self.instance.vertices
        return [(names[u], names[v]) for u, v in self.instance.required]

    def __repr__(self) -> str:
        given = given_pairs(len(self.instance.required))
        return f"<Certificate: {self.kind}, bounds {self.lower_bound} to {self.upper_bound}{given}>"


def given_pairs(count: int) -> str:
    """What follows any claim that rests on so many required pairs."""
    return f", given {counted(count, 'required pair')}" if count else ""


def certificate_of(document: dict[str, Any]) -> Certificate:
    """For a document that the checker has accepted, and so has this shape. Its lists are not copied.

    A part's steps may be stored instead of listed.
    """

    def part(given: dict[str, Any]) -> Part:
        steps = given["steps"]
        return Part.model_construct(
            vertices=given["vertices"], steps=list(map(step_of, steps)) if type(steps) is list else steps
        )

    models: dict[str, Any] = {
        "instance": CertifiedInstance.model_construct(**document["instance"]),
        "packing": Packing.model_construct(**document["packing"]),
        "remainder": [part(given) for given in document.get("remainder", [])],
    }
    if "audited" in document:
        models["audited"] = Audited.model_construct(**document["audited"])
    return Certificate.model_construct(**{**document, **models})


def step_of(step: dict[str, Any]) -> Split | Leaf:
    return (Split if "split" in step else Leaf).model_construct(**step)
