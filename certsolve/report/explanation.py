"""A certificate's proof in words."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from certsolve.certificates.derived import origin_of
from certsolve.model.certificate import Certificate, Part, Split
from certsolve.model.stored import tally_of
from certsolve.util.text import counted, exact, in_units, listed, printable


class Teller:
    def __init__(self, certificate: Certificate) -> None:
        self.certificate, self.names = certificate, certificate.instance.vertices
        self._required = {(u, v) for u, v in certificate.instance.required}
        self.origin = origin_of(certificate)
        self._played = {(u, v) for u, v, w in self.origin.results.arcs if w}

    def amount(self, value: int, denominator: int = 1) -> str:
        return exact(Fraction(value, denominator * self.certificate.instance.scale))

    def _step(self, u: int, v: int) -> str:
        above, below = self.names[u], self.names[v]
        if (u, v) in self._required:
            return f"{above} must stand above {below}"
        return (
            f"{above} beat {below}"
            if (u, v) in self._played
            else f"an added arc leads from {above} to {below}"
        )

    def cycle(self, cycle: Sequence[int]) -> str:
        return printable(listed([self._step(u, v) for u, v in pairwise([*cycle, cycle[0]])], 12))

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
            return printable(
                f"{among}, the proof goes by cases. Either {u} stands above {v}, or {v} above {u}, and such splits "
                f"lead to {tally.leaves:,} cases that cover every ranking. In each, cycles force at least {proves}. "
                f"Together they list {counted(tally.cycles, 'cycle')}, "
                "so this part is for the checker, not for reading."
            )
        assert first
        size, unit = (
            self.amount(sum(first.multiplicities), first.denominator),
            exact(in_units(1, self.certificate.instance.scale)),
        )
        return printable(
            f"{among}, {counted(len(first.cycles), 'cycle')} share the "
            f"{'weights' if self.origin.placed else 'results'} in fractions, and add up to {size}. "
            f"A cost is a whole multiple of {unit}, so they force at least {proves}."
        )


def explanation(certificate: Certificate, most: int | None) -> str:
    teller, packing = Teller(certificate), certificate.packing
    lower, upper = teller.amount(certificate.lower_bound), teller.amount(certificate.upper_bound)
    ranking = printable(listed([teller.names[v] for v in certificate.ranking], most or len(teller.names)))
    arc, arcs = ("arc", "results and added arcs") if teller.origin.placed else ("result", "results")
    lines = [f"The ranking is {ranking or 'empty'}.", *teller.derivation()]
    lines.append(
        f"With the added arcs, it costs {upper}."
        if teller.origin.placed
        else f"The results that it contradicts weigh {upper}."
    )
    if required := [f"{u} above {v}" for u, v in certificate.required_names()]:
        more = " --all lists them." if most and len(required) > most else ""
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
        lines += ["", f"No ranking can agree with a whole cycle of {arcs}:"]
        for cycle, times in cycles[:most]:
            weight = "" if teller.amount(times) == "1" else f" (weight {teller.amount(times)})"
            lines.append(f"  {teller.cycle(cycle)}: any ranking contradicts one of these{weight}.")
        if most and len(cycles) > most:
            lines.append(f"  … and {len(cycles) - most:,} more, which --all lists.")
        size = teller.amount(sum(packing.multiplicities))
        lines.append(
            f"No {arc} is used beyond its weight, so these cycles force "
            f"{'a cost of' if teller.origin.placed else 'upsets weighing'} {size}."
        )
    lines += [line for part in teller.remainder() for line in ("", part)]
    every = "every ranking that keeps the required pairs" if required else "every ranking"
    if certificate.lower_bound == certificate.upper_bound:
        lines += [
            "",
            f"So {every} costs at least {lower}, and this one is optimal. Others may tie with it.",
        ]
    else:
        lines += [
            "",
            f"So {every} costs at least {lower}. That leaves a gap: one below {upper} may exist.",
        ]
    if certificate.audited:
        lines.append(
            f"The audited ranking costs {teller.amount(certificate.audited.cost)}. It was not compared with a table."
        )
    return "\n".join(lines)
