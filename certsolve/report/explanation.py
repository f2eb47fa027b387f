"""A certificate's proof in words."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from certsolve.answers.solved import costs_of
from certsolve.certificates import cutting
from certsolve.certificates.check import Checkable, judge
from certsolve.certificates.committee import Claim, claim_of
from certsolve.certificates.derived import origin_of
from certsolve.model import json_output as output
from certsolve.model.certificate import Certificate, Part, Split
from certsolve.model.prices import with_ties
from certsolve.model.stored import outline, tally_of
from certsolve.report import tiers
from certsolve.report.words import words_for
from certsolve.util.keywords import public
from certsolve.util.text import counted, exact, in_units, listed, printable

_TOLD = 20
TIED_CYCLES = (
    "In a cycle, either some name stands below the next, or all share a tier and the first win is tied:"
)


class Teller:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate, self.names = certificate, certificate.instance.vertices
        self._required = {(u, v) for u, v in certificate.instance.required}
        self.origin = origin_of(certificate)
        self.words = words_for(self.origin.results.reading)
        self._played = {(u, v) for u, v, w in self.origin.results.arcs if w}
        self._drew = {frozenset(pair) for pair, d in self.origin.results.draws.items() if d}

    def amount(self, value: int, denominator: int = 1) -> str:
        return exact(Fraction(value, denominator * self.certificate.unit))

    def _step(self, u: int, v: int, is_lead: bool) -> str:
        above, below = self.names[u], self.names[v]
        if (u, v) in self._required:
            return f"{above} must stand above {below}"
        if not is_lead and frozenset((u, v)) in self._drew:
            return f"{above} {f'{self.words.beat} or ' * ((u, v) in self._played)}{self.words.drew} {below}"
        return (
            f"{above} {self.words.beat} {below}"
            if (u, v) in self._played
            else f"an added arc leads from {above} to {below}"
        )

    def cycle(self, cycle: Sequence[int]) -> str:
        return printable(
            listed([self._step(u, v, not i) for i, (u, v) in enumerate(pairwise([*cycle, cycle[0]]))], 12)
        )

    def derivation(self) -> list[str]:
        """What in the instance is not the input's own results."""
        lines = [f"By its metadata, this instance is derived: {step}." for step in self.origin.steps]
        if self.origin.placed:
            v, end = self.origin.placed
            name, n, unit = self.names[v], len(self.names), self.amount(1)
            way, side = (
                (f"from {name} to each other name", "above")
                if end == "best"
                else (f"from each other name to {name}", "below")
            )
            place = self.certificate.ranking.index(v)
            beyond = place if end == "best" else n - 1 - place
            lines += [
                f"Each real result counts {n:,} times, and an arc of weight {unit} is added {way}. "
                "Those arcs are no games: "
                f"they charge a ranking {unit} for each name {side} {name}.",
                "The real results that this ranking contradicts weigh "
                f"{self.amount((self.certificate.upper_bound - beyond) // n)}, "
                f"and it has {name} in place {place + 1:,}.",
            ]
        return [printable(line) for line in lines]

    def remainder(self) -> list[str]:
        return [self._part(part) for part in self.certificate.remainder]

    def _part(self, part: Part) -> str:
        tally = tally_of(part)
        proves, first = self.amount(tally.proves), tally.first
        among = f"Among {counted(len(part.vertices), 'name')} ({listed([self.names[v] for v in part.vertices], 3)})"
        if isinstance(first, Split):
            u, v = (self.names[v] for v in first.split)
            otherwise = "it does not" if self.certificate.prices else f"{v} above {u}"
            return printable(
                f"{among}, the proof goes by cases. Either {u} stands above {v}, or {otherwise}, and such splits "
                f"lead to {tally.leaves:,} cases that cover every ranking. In each, cycles force at least {proves}. "
                f"Together they list {counted(tally.cycles, 'cycle')}, "
                "so this part is for the checker, not for reading."
            )
        assert first
        size, unit = (
            self.amount(sum(first.multiplicities), first.denominator),
            exact(in_units(1, self.certificate.unit)),
        )
        return printable(
            f"{among}, {counted(len(first.cycles), 'cycle')} share the "
            f"{'weights' if self.origin.placed else self.words.results} in fractions, and add up to {size}. "
            f"A cost is a whole multiple of {unit}, so they force at least {proves}."
        )


def _opening(teller: Teller, most: int | None) -> list[str]:
    certificate = teller.certificate
    upper, prices = teller.amount(certificate.upper_bound), certificate.prices
    if prices:
        shown = printable(tiers.in_a_line(tiers.named(certificate.tiers, teller.names) or [], most))
        costs = output.Costs(**costs_of(teller.origin.results, prices, certificate.order)._asdict())
        each = "; ".join(row[2] for row in tiers.cost_rows(costs, output.Prices(**prices._asdict())))
        figures = [
            f"It costs {upper}: {tiers.cost_words(costs)}.",
            f"Results are charged by their weight: {each}.",
        ]
        return [f"The ranking{with_ties(prices)}, is {shown or 'empty'}.", *teller.derivation(), *figures]
    shown = printable(listed([teller.names[v] for v in certificate.ranking], most or len(teller.names)))
    figure = (
        "With the added arcs, it costs"
        if teller.origin.placed
        else f"The {teller.words.results} that it contradicts weigh"
    )
    return [f"The ranking is {shown or 'empty'}.", *teller.derivation(), f"{figure} {upper}."]


def _committee_words(teller: Teller, claim: Claim) -> str:
    members = ", ".join(teller.names[v] for v in claim.members)
    if claim.cheaper is not None:
        cheaper = teller.amount(claim.cheaper)
        return f"Its metadata has a ranking that costs {cheaper}, so these are no committee: {members}."
    return f"{'So these can' if claim.optimal else 'It leaves open whether these can'} be the committee: {members}."


def explanation(certificate: Certificate, everything: bool, option: str = "--all") -> str:
    """`option` is how the reader would ask for `everything`."""
    most = None if everything else _TOLD
    if graph := cutting.graph_of(certificate):
        from certsolve.report.cuts import proof

        return proof.explanation(certificate, graph, most, option)
    teller, packing, ties = Teller(certificate), certificate.packing, bool(certificate.prices)
    lower, upper = teller.amount(certificate.lower_bound), teller.amount(certificate.upper_bound)
    arc, arcs = teller.words.result, teller.words.results
    arc, arcs = ("arc", f"{arcs} and added arcs") if teller.origin.placed else (arc, arcs)
    lines = _opening(teller, most)
    if required := [f"{u} above {v}" for u, v in certificate.required_names()]:
        more = f" {option} lists them." if most and len(required) > most else ""
        lines.append(
            printable(
                f"Only rankings with {listed(required, most or len(required))} count. "
                f"Those pairs are required, and are no results.{more}"
            )
        )
    cycles = sorted(
        zip(packing.cycles, packing.multiplicities, strict=True), key=lambda c: (len(c[0]) < 3, -c[1])
    )
    if cycles:
        lines += ["", TIED_CYCLES if ties else f"No ranking can agree with a whole cycle of {arcs}:"]
        for cycle, times in cycles[:most]:
            weight = "" if teller.amount(times) == "1" else f" (weight {teller.amount(times)})"
            charge = (
                f"pays {teller.amount(times)} for one of these"
                if ties
                else f"contradicts one of these{weight}"
            )
            lines.append(f"  {teller.cycle(cycle)}: any ranking {charge}.")
        if most and len(cycles) > most:
            lines.append(f"  … and {len(cycles) - most:,} more, which {option} lists.")
        size = teller.amount(sum(packing.multiplicities))
        beyond = "charged more than it would cost" if ties else "used beyond its weight"
        lines.append(
            f"No {arc} is {beyond}, so these cycles force "
            f"{'a cost of' if teller.origin.placed or ties else 'upsets weighing'} {size}."
        )
    lines += [line for part in teller.remainder() for line in ("", part)]
    every = "every ranking that keeps the required pairs" if required else "every ranking"
    every += ", with ties or without," * ties
    if certificate.lower_bound == certificate.upper_bound:
        lines += [
            "",
            f"So {every} costs at least {lower}, and this one is optimal. Others may cost the same.",
        ]
    else:
        lines += [
            "",
            f"So {every} costs at least {lower}. That leaves a gap: one below {upper} may exist.",
        ]
    if claim := claim_of(certificate):
        lines.append(printable(_committee_words(teller, claim)))
    elif certificate.audited:
        lines.append(
            f"The audited ranking costs {teller.amount(certificate.audited.cost)}. It was not compared with a table."
        )
    return "\n".join(lines)


@public
def explain(certificate: Checkable, *, everything: bool = False) -> str:
    """A certificate's proof in words and names, once it has passed the checker.

    It takes what `check` takes. Only the first 20 cycles and required pairs are told, unless `everything` is wanted.

    >>> import certsolve
    >>> print(explain(certsolve.solve([("Ada", "Ben"), ("Ben", "Cleo"), ("Cleo", "Ada")]).certificate).splitlines()[-1])
    So every ranking costs at least 1, and this one is optimal. Others may cost the same.

    Raises:
        CertificateError: the checker rejects it.
        InputError: it cannot be read.
    """
    return explanation(outline(judge(certificate, keep=False)), everything, "everything=True")
