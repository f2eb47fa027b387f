"""What `check` prints: the verdict, and all that it rests on."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from certsolve.certificates.check import Verdict
from certsolve.certificates.committee import claim_of
from certsolve.certificates.derived import origin_of
from certsolve.model import json_output as output
from certsolve.model.shared_places import SharedPlaces
from certsolve.model.stored import outline
from certsolve.readers.options import NAMES, as_flags
from certsolve.readers.registry import PACKAGE
from certsolve.report import committees, tiers
from certsolve.report.cuts import proof
from certsolve.report.plain import claim, required_lines
from certsolve.report.summaries import summarise_proof
from certsolve.util.text import exact, in_units, listed, printable

_NAMES_SHOWN, _AUDITED_SHOWN = 6, 30


def summarise_verdict(verdict: Verdict, file: str, verified: bool) -> output.CheckOutput:
    certificate, table = outline(verdict), verdict.published
    audited, names, metadata = certificate.audited, certificate.instance.vertices, certificate.metadata or {}
    source = metadata.get("source")
    options = source.get("options") if isinstance(source, dict) else None
    committee = None
    if proved := claim_of(certificate):
        cost, optimum = (
            None if c is None else in_units(c, certificate.unit)
            for c in (certificate.lower_bound if proved.optimal is not None else None, proved.cheaper)
        )
        members = [names[v] for v in proved.members]
        committee = output.Committee(
            members=members, among=len(names), optimal=proved.optimal, cost=cost, optimum=optimum
        )
        audited = None
    read: dict[str, Any] = dict(vars(table)) if table else {}
    if table and table.shared_places:
        read["shared_places"] = output.SharedPlaces(**table.shared_places._asdict())
    return output.CheckOutput(
        file=file,
        valid=True,
        against=output.Against(**vars(verdict.against)) if verdict.against else None,
        published=output.Publication(**read) if table else None,
        verified=verified,
        optimal=verdict.optimal,
        upper_bound=verdict.upper_bound,
        lower_bound=verdict.lower_bound,
        audited_cost=in_units(audited.cost, certificate.unit) if audited else None,
        audited_ranking=[names[v] for v in audited.ranking] if audited else None,
        ranking=[names[v] for v in certificate.ranking],
        required=verdict.required,
        proof=summarise_proof(certificate),
        tiers=tiers.named(certificate.tiers, names),
        prices=tiers.summarise_prices(certificate.prices),
        audited_tiers=tiers.named(audited.tiers if audited else None, names),
        committee=committee,
        cut=proof.summarise_claim(certificate),
        unchecked=[]
        if verdict.against
        else [
            *([f"read with {_spelt(options)}"] if options and isinstance(options, dict) else []),
            *(origin_of(certificate).steps if metadata.get("derived") else []),
        ],
    )


def _spelt(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value}" for name, value in options.items()) or "none"


def _shown(ranking: list[str], tied: list[list[str]] | None, most: int) -> str:
    return (tiers.in_a_line(tied, most) if tied else listed(ranking, most)) or "no names"


def _bytes(same: bool) -> str:
    return "and the file has the recorded SHA-256" if same else "though no recorded SHA-256 fits the file"


def check_text(summary: output.CheckOutput, brief: bool = False) -> str:
    """Even a brief one shows the author's choices."""
    if summary.proof is None or summary.ranking is None:
        return printable(f"{summary.file}: REJECTED, {summary.reason}")
    assert summary.lower_bound is not None and summary.upper_bound is not None
    required, cuts = ([], proof.claim_words(summary.cut)) if summary.cut else (summary.required or [], [""])
    bounds = claim(summary.lower_bound, summary.upper_bound, len(required), summary.prices)
    lines = [f"{summary.file}: valid. {bounds[:-1]}{cuts[0]}.", *cuts[1:]]
    lines += _committee_lines(summary.committee, summary.published) if summary.committee else []
    lines += [] if summary.committee and summary.committee.optimal is False else required_lines(required)
    if not brief:
        lines += [] if summary.cut else [f"Ranking: {_shown(summary.ranking, summary.tiers, _NAMES_SHOWN)}."]
        lines.append(f"Proof: {summary.proof.summary}.")
    if summary.unchecked:
        lines.append(f"Its author says, and only --against can confirm: {'; '.join(summary.unchecked)}.")
    if against := summary.against:
        same = f", {_bytes(against.same_bytes)}" * (against.spec.get("format") != PACKAGE)
        lines.append(f"It is about the input{' as it is' * against.as_is}: the instances agree{same}.")
        lines.append(f"{'Your reading' if against.as_is else 'Reading'} options: {_spelt(against.options)}.")
        if differing := _contradicted(against):
            lines.append(f"Its spec has those otherwise, and the spec is what was read: {_spelt(differing)}.")
        flags = as_flags(against.explicit_options)
        flags = flags.replace("winner=", "from=").replace("loser=", "to=") if summary.cut else flags
        lines += [f"Read as: {flags}"] if flags else []
        lines += _spec_lines(against.spec)
        lines += [f"Derived from the input: {step}." for step in against.derived]
    if summary.verified:
        lines.append("The checker extracted from the Coq proof agrees.")
    return "\n".join(map(printable, lines + _audit_lines(summary)))


def _contradicted(against: output.Against) -> dict[str, Any]:
    """A spec may only spell an option in another way, but it may also say the opposite."""
    read = {
        name: value for name, value in against.spec.items() if isinstance(value, str)
    } | against.explicit_options
    return {name: read[name] for name, value in against.options.items() if read.get(name, value) != value}


def _spec_lines(spec: Mapping[str, Any]) -> list[str]:
    """All of it that no option shows, since an author could skip rows or rename at will."""
    shown = {key: value for key, value in spec.items() if key not in NAMES}
    return [
        f"The spec also has {key}: {json.dumps(value, ensure_ascii=False)}" for key, value in shown.items()
    ]


def _committee_lines(found: output.Committee, table: output.Publication | None) -> list[str]:
    lines = [
        f"It audits this list as a committee: {', '.join(found.members)}.",
        committees.committee_headline(found),
    ]
    if found.optimal is False:
        lines.append(
            f"The required pairs only put members above others. Every such ranking costs at least "
            f"{exact(found.cost or 0)}, and the certificate has another that costs {exact(found.optimum or 0)}."
        )
    if table is None:
        return [*lines, "To compare the list with a published one, give --published FILE."]
    guesses = "; ".join(f"{u} = {v}" for u, v in table.guessed.items())
    lines.append(f"It is the published list, {_bytes(table.same_bytes)}.")
    lines += [f"Options for the list: {_spelt(table.options)}."] if table.options else []
    return lines + [f"Matched by guessing: {guesses}."] * bool(guesses)


def _audit_lines(summary: output.CheckOutput) -> list[str]:
    if summary.audited_ranking is None:
        return []
    lines, table = [f"The audited ranking costs {exact(summary.audited_cost or 0)}."], summary.published
    if table is None:
        return [
            *lines,
            f"Audited ranking: {_shown(summary.audited_ranking, summary.audited_tiers, _AUDITED_SHOWN)}.",
            "It was not compared with a table, and could be anyone's. To compare it, give --published FILE.",
        ]
    lines.append(f"It is the published table's, {_bytes(table.same_bytes)}.")
    lines += [f"The table has its {table.how}."] if table.how else []
    lines += [f"Options for the table: {_spelt(table.options)}."] if table.options else []
    if table.guessed:
        lines.append(f"Matched by guessing: {'; '.join(f'{u} = {v}' for u, v in table.guessed.items())}.")
    if table.shared_places:
        lines.append(
            f"The order within shared places is the author's. {SharedPlaces(**vars(table.shared_places)).words()}"
        )
    return lines
