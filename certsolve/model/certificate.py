"""The certificate, format versions 1 and 2, as pydantic models.

The models hold its shape. Whether it is true is for the checker alone to say.
"""

from __future__ import annotations

from itertools import chain
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, field_validator, model_validator
from pydantic.json_schema import SkipJsonSchema

from certsolve.model.prices import Prices, with_ties
from certsolve.util.orders import order_of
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
Tiers = list[Cycle]


def _absent(value: object) -> bool:
    return value is None


def _no_default(schema: dict[str, Any]) -> None:
    schema.pop("default", None)


def _optional(description: str | None = None) -> Any:
    return Field(default=None, exclude_if=_absent, json_schema_extra=_no_default, description=description)


class _Implied(list[Any]):
    """Stands for a key of version 1 in version 2. Programs can read it, but it is not written."""


def _only_in_version_1(description: str) -> Any:
    return Field(
        default_factory=_Implied, exclude_if=lambda value: type(value) is _Implied, description=description
    )


class _Node(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", frozen=True, defer_build=True)

    @field_validator("audited", "metadata", "tiers", "draws", "prices", mode="before", check_fields=False)
    @classmethod
    def _not_null(cls, value: object) -> object:
        if value is None:
            raise ValueError("leave the key out instead of giving null")
        return value

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle from an earlier release lacks the keys of version 2."""
        super().__setstate__(
            {**state, "__dict__": {name: state["__dict__"].get(name) for name in type(self).model_fields}}
        )


class CertifiedPrices(_Node):
    """For a unit of weight. Costs and bounds are in units of 1/(scale * upset)."""

    upset: Positive
    tied_win: Amount
    split_draw: Amount


class CertifiedInstance(_Node):
    """The results that the claim is about. A vertex is an index into `vertices`."""

    vertices: list[Name] = Field(json_schema_extra=_DISTINCT)
    arcs: list[Arc] = Field(description="[u, v, w]: u beat v with weight w.")
    draws: list[Arc] | SkipJsonSchema[None] = _optional("[u, v, d], with u < v: they drew with weight d.")
    prices: CertifiedPrices | SkipJsonSchema[None] = _optional()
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
    """[u, v]: the case that assumes u above v follows, then the case that it is not."""

    split: Pair = Field(json_schema_extra=_DISTINCT)


class Part(_Node):
    """A binary tree of cases in preorder, on vertices that no other part has."""

    vertices: Vertices
    steps: list[Annotated[Split | Leaf, Field(union_mode="left_to_right")]] = Field(min_length=1)


class Audited(_Node):
    """Someone else's ranking, and what it costs."""

    ranking: Vertices = _only_in_version_1("Every vertex once, best first.")
    tiers: Tiers | SkipJsonSchema[None] = _optional()
    cost: Amount

    @property
    def order(self) -> list[int]:
        """As util/orders.py has it."""
        return self.ranking if self.tiers is None else order_of(self.tiers)


_KEYS_BY_VERSION = {
    1: {"": ["ranking", "feedback_arcs"], "instance": [], "audited": ["ranking"]},
    2: {"": ["tiers"], "instance": ["prices", "draws"], "audited": ["tiers"]},
}
"""For each object, the keys that only this version has. All but `draws` must be there."""


def _by_version(schema: dict[str, Any]) -> None:
    def shape(version: int, holder: str) -> dict[str, Any]:
        required = [key for key in _KEYS_BY_VERSION[version][holder] if key != "draws"]
        return {
            "required": required,
            "properties": dict.fromkeys(_KEYS_BY_VERSION[3 - version][holder], False),
        }

    schema["if"] = {"properties": {"version": {"const": 1}}}
    for version, case in (1, "then"), (2, "else"):
        schema[case] = shape(version, "")
        schema[case]["properties"] |= {holder: shape(version, holder) for holder in ("instance", "audited")}


class Certificate(_Node):
    """A ranking that costs `upper_bound`, and a proof that none costs less than `lower_bound`.

    In version 1 rankings are strict, and in version 2 they have ties.
    """

    model_config = ConfigDict(json_schema_extra=_by_version)

    format: Literal["certsolve-certificate"]
    version: Literal[1, 2]
    instance: CertifiedInstance
    ranking: Vertices = _only_in_version_1("Every vertex once, best first.")
    feedback_arcs: list[Pair] = _only_in_version_1("The ranking's backward arcs, those of weight 0 too.")
    tiers: Tiers | SkipJsonSchema[None] = _optional(
        "Every vertex once, in groups that share a place, best first."
    )
    upper_bound: Amount
    lower_bound: Amount
    packing: Packing
    remainder: list[Part] = Field(
        default=[],
        exclude_if=lambda parts: not parts,
        description="The rest of the proof, where no plain packing reaches the optimum.",
    )
    audited: Audited | SkipJsonSchema[None] = _optional()
    metadata: dict[str, Any] | SkipJsonSchema[None] = _optional("Never trusted.")

    @model_validator(mode="after")
    def _has_its_own_keys(self) -> Certificate:
        for holder, own in _KEYS_BY_VERSION[self.version].items():
            if node := getattr(self, holder) if holder else self:
                given = {key for key in node.model_fields_set if type(getattr(node, key)) is not _Implied}
                if wrong := ({*own} - {"draws"} - given) | (
                    {*_KEYS_BY_VERSION[3 - self.version][holder]} & given
                ):
                    raise ValueError(
                        f"version {self.version} {'needs' if min(wrong) in own else 'has no'} {min(wrong)}"
                    )
        return _with_rankings(self)

    @field_validator("version", mode="before")
    @classmethod
    def _an_integer(cls, value: object) -> object:
        if type(value) is not int:  # to a Literal, true and 1.0 equal 1
            raise ValueError("the version is not an integer")
        return value

    @property
    def kind(self) -> Literal["packing", "fractional", "cases"]:
        """Which of the three kinds of proof this is."""
        if not self.remainder:
            return "packing"
        return "cases" if any(len(part.steps) > 1 for part in self.remainder) else "fractional"

    @property
    def prices(self) -> Prices | None:
        """None for a strict ranking."""
        return Prices(**vars(self.instance.prices)) if self.instance.prices else None

    @property
    def unit(self) -> int:
        """Costs and bounds are in units of 1 over this."""
        return self.instance.scale * (self.instance.prices.upset if self.instance.prices else 1)

    @property
    def order(self) -> list[int]:
        """As util/orders.py has it."""
        return self.ranking if self.tiers is None else order_of(self.tiers)

    def required_names(self) -> list[tuple[str, str]]:
        names = self.instance.vertices
        return [(names[u], names[v]) for u, v in self.instance.required]

    def __repr__(self) -> str:
        given = with_ties(self.prices) + given_pairs(len(self.instance.required))
        return f"<Certificate: {self.kind}, bounds {self.lower_bound} to {self.upper_bound}{given}>"


def _with_rankings(certificate: Certificate) -> Certificate:
    """So that `ranking` lists every vertex in either version."""
    for node in certificate, certificate.audited:
        if node and node.tiers is not None:
            vars(node)["ranking"] = _Implied(chain.from_iterable(node.tiers))
    return certificate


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

    instance = document["instance"]
    prices = {"prices": CertifiedPrices.model_construct(**instance["prices"])} if "prices" in instance else {}
    models: dict[str, Any] = {
        "instance": CertifiedInstance.model_construct(**instance | prices),
        "packing": Packing.model_construct(**document["packing"]),
        "remainder": [part(given) for given in document.get("remainder", [])],
    }
    if "audited" in document:
        models["audited"] = Audited.model_construct(**document["audited"])
    return _with_rankings(Certificate.model_construct(**{**document, **models}))


def step_of(step: dict[str, Any]) -> Split | Leaf:
    return (Split if "split" in step else Leaf).model_construct(**step)
