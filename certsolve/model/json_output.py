"""What `--json` prints. Later releases may add keys, and never remove or change one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

Amount = Annotated[
    Any,
    WithJsonSchema(
        {
            "description": "Exact, in the input's units: all its digits, or a fraction that no decimal equals.",
            "anyOf": [{"type": "number", "minimum": 0}, {"type": "string", "pattern": "^[0-9]+/[0-9]+$"}],
        }
    ),
]
"""An int or a Fraction."""

_WITH_TIES = "Best first. This and the keys below are null for a strict ranking."

Stopped = Literal["time limit", "interrupted", "no plain packing", "proof too large", "disk full", "unknown"]


class Output(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    def __init__(self, /, **values: Any) -> None:
        """Not validated: the values are our own, and building a validator takes longer than a small solve."""
        fields = type(self).__pydantic_fields__
        ordered = {
            name: values[name] if name in values else field.get_default() for name, field in fields.items()
        }
        self.__setstate__({"__dict__": ordered, "__pydantic_fields_set__": set(values)})


Row = TypeVar("Row", bound=Output)


class Rows(Sequence[Row]):
    """Stands for a long list of outputs of one kind. It holds a list for each field, and makes a row when asked."""

    def __init__(self, kind: type[Row], **columns: Sequence[Any]) -> None:
        self._kind, self.columns = kind, {name: columns[name] for name in kind.__pydantic_fields__}

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, at: Any) -> Any:
        picked = {name: column[at] for name, column in self.columns.items()}
        return Rows(self._kind, **picked) if isinstance(at, slice) else self._kind(**picked)


def column(rows: Sequence[Output], name: str) -> Sequence[Any]:
    return rows.columns[name] if isinstance(rows, Rows) else [getattr(row, name) for row in rows]


class InputSummary(Output):
    """How the input was understood."""

    file: str | None
    sha256: str | None
    layout: str
    encoding: str | None
    separator: str | None
    columns: dict[str, str] = Field(description="The column that plays each role.")
    weights: str = Field(description="What an arc weighs, in words.")
    rows_used: int
    rows_drawn: int
    rows_skipped: dict[str, int] = Field(description="By reason.")
    vertices: int
    arcs: int
    total_weight: Amount
    warnings: list[str]
    warning_codes: list[str] = Field(default=[], description="One for each warning. Codes outlast wordings.")
    layout_code: str = Field(default="", description="The layout, as --format calls it.")
    explicit_options: dict[str, str] = Field(
        default={}, description="With the options that were given, these state the whole reading."
    )
    notes: list[str] = Field(default=[], description="What each code meant, and what else was done.")
    example: str = Field(default="", description="A row in words.")


class Record(Output):
    """One name's results: the weight that it won and lost, and its number of draws, or with ties their weight."""

    place: int = Field(description="With ties, the first of the places that its tier shares.")
    name: str
    won: Amount
    drawn: Amount
    lost: Amount


class Upset(Output):
    """A result that the ranking contradicts."""

    winner: str
    loser: str
    weight: Amount


class InspectOutput(InputSummary):
    """The output of `certsolve inspect --json`."""

    options: dict[str, Any] = Field(description="The reading options that were given.")
    spec: dict[str, Any] = Field(default={}, description="The whole reading as plain data, for --spec.")
    records: Sequence[Record] = Field(description="Every name, placed by the weight that it won.")


class ProofSummary(Output):
    kind: Literal["packing", "fractional", "cases"]
    cycles: int = Field(description="How many the certificate lists.")
    cases: int = Field(description="Leaves of the trees that have a split.")
    summary: str


class ComponentSummary(Output):
    """A strong component of the margins with more than one name."""

    size: int
    engine: str
    optimal: bool


class WhatIf(Output):
    """What a requirement adds to the optimum. The two are equal where that is proven."""

    requirement: str
    at_least: Amount
    at_most: Amount


class Firmness(Output):
    """Answers about all optimal rankings. null is what was not asked, or was left open."""

    unique: bool | None = None
    ranges: dict[str, tuple[int | None, int | None]] | None = Field(
        default=None, description="[best, worst], from 1."
    )
    rankings: list[list[str]] | None = None
    complete: bool | None = Field(
        default=None, description="Whether the rankings listed are proven to be all."
    )
    what_if: list[WhatIf] = []


class Lead(Output):
    """How safe first place is, against the names that results link to the leader."""

    leader: str | None
    challenger: str | None = Field(
        description="First in a ranking that costs `at_most` more than the optimum."
    )
    margin: Amount | None = Field(
        description="The least cost with another name first, less the optimum. null if open, or with no challenger."
    )
    open: bool = Field(description="Whether time ran out before the two bounds on the margin met.")
    at_least: Amount | None
    at_most: Amount | None
    contenders: list[str] = Field(default=[], description="Every name that is first in some optimal ranking.")
    undecided: list[str] = Field(default=[], description="Those that may be too, where time ran out.")


class Seats(Output):
    """Who has the top places, over all optimal rankings."""

    count: int
    elected: list[str] = Field(description="In the top places of every optimal ranking.")
    tied: list[str] = Field(description="In those of only some.")
    undecided: list[str] = Field(description="Those for whom time ran out.")
    margin: Amount | None = Field(
        description="The least cost with other names on top, less the optimum. null if open, or if there is none."
    )
    open: bool = Field(description="Whether time ran out before every name and the margin were settled.")
    challenger: str | None = Field(description="Elected in the cheapest other committee found.")
    displaced: str | None = Field(description="Not elected in that one.")


class Committee(Output):
    """Whether the published names can stand above all the others in an optimal ranking."""

    members: list[str]
    among: int = Field(description="How many names there are in all.")
    optimal: bool | None = Field(description="null if that was left open.")
    cost: Amount | None = Field(description="Of the best ranking found with the members on top.")
    optimum: Amount | None = Field(description="Of the best ranking found of all the names.")


class Method(Output):
    """What another method makes of the same results."""

    tiers: list[list[str]] = Field(description="Best first, in groups that the method leaves level.")
    cost: Amount = Field(description="Without ties, each tier counts in the best order found for it.")
    variant: str = Field(description="Which form of the method this is, and its rule for ties.")


class Overruled(Output):
    """A pair in which the name that won more is ranked lower."""

    winner: str
    loser: str
    won: Amount
    lost: Amount


class Majorities(Output):
    """How the ranking stands to each pair's overall result."""

    overruled: Sequence[Overruled] = Field(description="All of them, the widest margin first.")
    count: int = Field(description="Of the pairs in which one name won more than the other.")
    unavoidable: Amount = Field(description="The part of the cost that each pair has in any order.")
    agreement: float | None = Field(description="The share of all weight that the ranking agrees with.")


class Bootstrap(Output):
    """Where names stood when the games or voters were drawn again. It is statistics, and not proof."""

    samples: int = Field(description="Those that were ranked within the time limit.")
    asked: int
    seed: int
    resampled: str = Field(description="What was drawn, in words.")
    unproven: int = Field(description="Samples whose ranking is only the best found.")
    intervals: dict[str, tuple[int, int]] = Field(description="The middle 95% of each name's places, from 1.")
    first: dict[str, float] = Field(description="The share of samples in which each name is first.")
    note: str = "This is statistics, not proof."


class Against(Output):
    """The author's choices, under which the input gives the certificate's instance."""

    options: dict[str, Any]
    derived: list[str]
    same_bytes: bool = Field(description="Whether the input also has the recorded SHA-256.")
    warnings: list[str]
    explicit_options: dict[str, str] = Field(
        default={}, description="With `options`, these state the whole reading."
    )
    as_is: bool = Field(default=False, description="Whether none of the author's choices was taken.")
    spec: dict[str, Any] = Field(default={}, description="The one by which the input was read.")


class SharedPlaces(Output):
    """How much of a published ranking's cost is owed to the order within its shared places."""

    names: int = Field(description="That share a place with another.")
    open_pairs: int = Field(description="Of names that the table leaves in no order.")
    pairs: int
    weight: Amount = Field(description="Of the results between names that share a place.")
    upsets: Amount = Field(description="The part of that weight which counts as upsets.")
    reversed_cost: Amount = Field(
        description="The table's cost with each shared place in the opposite order."
    )


class Publication(Output):
    """How the published table was read, to give the audited ranking."""

    options: dict[str, Any]
    how: str
    same_bytes: bool = Field(description="Whether the table also has the recorded SHA-256.")
    guessed: dict[str, str]
    warnings: list[str]
    shared_places: SharedPlaces | None


class Prices(Output):
    """For a unit of weight. Costs are stated over the price of an upset."""

    upset: int
    tied_win: int
    split_draw: int


class Costs(Output):
    """The three parts of what a ranking with ties costs."""

    upsets: Amount
    tied_wins: Amount
    split_draws: Amount


class SolveOutput(Output):
    """The output of `certsolve solve --json`."""

    optimal: bool
    upper_bound: Amount
    lower_bound: Amount
    stopped: Stopped | None = Field(description="Why a gap is left, if one is.")
    ranking: list[str] = Field(description="Best first.")
    records: Sequence[Record]
    upsets: Sequence[Upset] = Field(description="All of them, the heaviest first.")
    required: list[tuple[str, str]]
    groups: list[list[str]] = Field(description="Groups that nothing orders. Empty if all names are linked.")
    proof: ProofSummary
    components: Sequence[ComponentSummary]
    input: InputSummary
    certificate_file: str | None
    seconds: float
    firmness: Firmness | None = None
    tie_break: str | None = Field(
        default=None, description="How this ranking was chosen among those of its cost."
    )
    no_results: list[str] = Field(default=[], description="Names whose places mean nothing.")
    few_results: list[str] = Field(default=[], description="Names whose top place rests on very few results.")
    lead: Lead | None = None
    bootstrap: Bootstrap | None = None
    tiers: list[list[str]] | None = Field(default=None, description=_WITH_TIES)
    prices: Prices | None = None
    costs: Costs | None = None
    failures: list[str] = Field(
        default=[], description="Each question that failed and has no answer, with the cause."
    )
    title: str | None = None
    condorcet_winner: str | None = Field(
        default=None, description="The name that won more than it lost against each of the others."
    )
    majorities: Majorities | None = None
    seats: Seats | None = None
    methods: dict[str, Method | None] | None = Field(
        default=None,
        description="bradley_terry, borda, copeland, schulze and ranked_pairs. null is one that did not finish.",
    )
    bradley_terry_leader: str | None = Field(
        default=None, description="Only where that fit puts a name above all who are first here."
    )


class CutClaim(Output):
    """What a certificate of cuts is about, in the graph's own names. A dependency is two names."""

    vertices: bool = Field(description="Whether names are removed, and not dependencies.")
    among: int
    cut: list[list[str]]
    kept: list[list[str]]


class CheckOutput(Output):
    """The output of `certsolve check --json`. Where the certificate is rejected, only `reason` says more."""

    file: str
    valid: bool
    optimal: bool = False
    verified: bool = Field(
        default=False, description="Whether the checker extracted from Coq accepted it too."
    )
    reason: str | None = None
    upper_bound: Amount | None = None
    lower_bound: Amount | None = None
    audited_cost: Amount | None = None
    ranking: list[str] | None = None
    required: list[tuple[str, str]] | None = None
    proof: ProofSummary | None = None
    against: Against | None = None
    audited_ranking: list[str] | None = None
    published: Publication | None = Field(
        default=None, description="null unless the audited ranking was compared with a table."
    )
    unchecked: list[str] = Field(
        default=[], description="The author's recorded choices, where no input was given to confirm them."
    )
    tiers: list[list[str]] | None = Field(default=None, description=_WITH_TIES)
    prices: Prices | None = None
    audited_tiers: list[list[str]] | None = None
    committee: Committee | None = Field(default=None, description="What it proves of an audited committee.")
    cut: CutClaim | None = None


class VerticalBlock(Output):
    """A join vertex with its building blocks, and the horizontal block that leads to the next one."""

    join: str
    building_blocks: list[list[str]] = Field(description="Single names, and triangles along their arcs.")
    middle: list[str] | None = Field(description="[], [a] or [a, b]; null after the last join vertex.")


class ComponentClass(Output):
    """A strong component of the margins with more than one name."""

    names: list[str]
    moebius_free: bool
    blocks: list[VerticalBlock] | None
    exception: Literal["F1", "G1"] | None
    ladder: list[tuple[str, str]] | None
    ladder_name: str | None
    missing_pair: tuple[str, str] | None


class ClassifyOutput(Output):
    """The output of `certsolve classify --json`."""

    moebius_free: bool = Field(description="Whether every strong component is a Möbius-free tournament.")
    tournament: bool = Field(description="Whether every two names have a margin between them.")
    ladder: list[tuple[str, str]] | None = Field(description="[winner, loser] for each of its arcs.")
    missing_pair: tuple[str, str] | None = Field(description="Two names that are level or never met.")
    components: list[ComponentClass]
    input: InputSummary


class Meeting(Output):
    opponent: str
    won: Amount
    lost: Amount


class Move(Output):
    """One name going from its published place to another, with its results against those that it passes."""

    name: str
    published: int
    to: int
    gain: Amount = Field(description="What this move alone takes off the cost, or 0.")
    results: list[Meeting]


class Misplaced(Output):
    """A name that no optimal ranking has in its published place."""

    name: str
    published: tuple[int, int] = Field(
        description="The first and last of the places that it shares, or its own twice."
    )
    best: int | None
    worst: int | None


class AuditOutput(Output):
    """The output of `certsolve audit --json`."""

    optimal: bool | None = Field(
        description="Whether the published ranking is optimal, or with --seats whether some optimal ranking has just "
        "its names on top; null if undecided."
    )
    published_cost: Amount
    upper_bound: Amount
    lower_bound: Amount
    difference: Amount
    published: list[str] = Field(description="With shared places broken in the publisher's favour.")
    movers: list[Move] = Field(
        description="The names that stand furthest from their places in the best ranking."
    )
    moves: list[Move] = Field(description="The single moves that gain most.")
    notes: list[str]
    guessed: dict[str, str] = Field(
        description="From a name in the results to the published name taken for it."
    )
    best: SolveOutput
    warnings: list[str] = Field(default=[], description="About how the published file was read.")
    shared_places: SharedPlaces | None = None
    reversed_pairs: int | None = Field(default=None, description="Of the published pairs, in `best`.")
    closeness: Literal["exact", "single moves", "partial"] | None = Field(
        default=None,
        description="No optimum reverses fewer; no single free move does; or the moves were cut short.",
    )
    win_share_cost: Amount | None = Field(default=None, description="Of the order by share of wins.")
    bradley_terry_cost: Amount | None = None
    outside: list[Misplaced] | None = Field(
        default=None, description="Furthest first. null without --ranges."
    )
    undecided: list[str] = Field(
        default=[], description="Names that may be outside, but whose range is open."
    )
    published_tiers: list[list[str]] | None = Field(default=None, description=_WITH_TIES)
    published_costs: Costs | None = None
    committee: Committee | None = Field(default=None, description="For a short list, and with --seats.")
    seats: bool = Field(default=False, description="Whether the list was judged as a committee alone.")
