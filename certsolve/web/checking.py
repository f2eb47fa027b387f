"""The screen that checks someone's certificate, alone or against the files that it is said to be about."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Mapping
from typing import Any

from certsolve.certificates.check import Verdict, judge
from certsolve.errors import CertificateError, InputError
from certsolve.model import json_output as output
from certsolve.model.certificate import given_pairs
from certsolve.model.prices import with_ties
from certsolve.model.stored import outline
from certsolve.readers.options import NAMES, is_well_typed
from certsolve.readers.tables.spec import Spec
from certsolve.report import committees, tiers, verdicts
from certsolve.report.cuts import proof
from certsolve.report.explanation import explanation
from certsolve.report.plain import required_lines
from certsolve.util.text import exact
from certsolve.web import words
from certsolve.web.request import Visit

_SHOWN = 30


def _stated(metadata: Mapping[str, Any], against: output.Against | None) -> dict[str, Any]:
    """The spec where there is one, since it is what a check reads by. The options beside it could say anything."""
    with contextlib.suppress(InputError):
        spec = Spec.from_json(against.spec if against else metadata.get("spec"))
        return spec.given() | spec.beyond_options()
    source = metadata.get("source")
    options = against.options if against else source.get("options") if isinstance(source, dict) else None
    explicit = against.explicit_options if against else metadata.get("explicit_options")
    return {key: value for own in (options, explicit) if isinstance(own, dict) for key, value in own.items()}


def _choices(verdict: Verdict, summary: output.CheckOutput) -> list[str]:
    """All that its author could have chosen otherwise."""
    metadata, against = outline(verdict).metadata or {}, summary.against
    stated = _stated(metadata, against)
    options = {
        name: value for name, value in stated.items() if name != "separator" and is_well_typed(name, value)
    }
    found = [words.option_words(name, value, bool(summary.cut)) for name, value in options.items()]
    found += [
        f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in stated.items() if key not in NAMES
    ]
    found += (
        against.derived
        if against
        else [text for text in summary.unchecked if not text.startswith("read with")]
    )
    if summary.prices:
        found.append(
            "names may share a place, and an upset, a tied win and a split draw cost {}, {} and {}".format(
                *vars(summary.prices).values()
            )
        )
    found += [] if summary.cut else required_lines(summary.required)
    return [words.as_sentence(words.without_flags(text) or text) for text in found]


def _compared(path: str, files: dict[str, Any], alone: Verdict) -> tuple[Verdict, str, str]:
    """The verdict that says most, how the files fit, and why they do not."""
    if not files:
        return alone, "alone", ""
    try:
        theirs = judge(path, keep=False, **files)
    except (CertificateError, InputError) as error:
        return (
            alone,
            "other",
            words.without_flags(getattr(error, "cause", "") or str(error).partition(": ")[2]),
        )
    if "against" not in files:
        return theirs, "alone", ""
    try:
        judge(path, keep=False, as_is=True, **files)
    except (CertificateError, InputError):
        return theirs, "chosen", ""
    return theirs, "same", ""


def check(visit: Visit) -> str:
    path = visit.paths.get("certificate") or visit.paths["results"]
    try:
        verdict = judge(path, keep=False)
    except CertificateError as error:
        visit.summary = {"valid": False}
        return visit.show("rejected.html", {"reason": str(error)})
    files = {role: visit.paths[role] for role in ("against", "published") if role in visit.paths}
    verdict, fit, misfit = _compared(path, files, verdict)
    summary = verdicts.summarise_verdict(verdict, "", verified=False)
    visit.summary = {"valid": True, "optimal": verdict.optimal, "fit": fit}
    pairs = 0 if summary.cut else len(verdict.required)
    upper, lower = exact(verdict.upper_bound), exact(verdict.lower_bound)
    terms, what = with_ties(verdict.prices) + given_pairs(pairs), "list of cuts" if summary.cut else "ranking"
    claims = [
        f"This {what} costs {upper}, and none costs less{f' than {lower}' * (not verdict.optimal)}{terms}."
    ]
    claims += [
        "Another may be just as good, so this alone does not prove who is first or who is elected."
    ] * (not summary.cut)
    claims += proof.claim_words(summary.cut)[1:] if summary.cut else []
    if found := summary.committee:
        claims += [f"It audits this list: {', '.join(found.members)}.", committees.committee_headline(found)]
    if summary.audited_cost is not None:
        claims.append(f"It audits a ranking that costs {exact(summary.audited_cost)}.")
    places = tiers.places_by_name(summary.tiers or [[name] for name in summary.ranking or ()])
    return visit.show(
        "checked.html",
        {
            "summary": summary,
            "fit": fit,
            "misfit": words.as_sentence(misfit or "it cannot be read in the way that its author read theirs"),
            "claims": claims,
            "places": [] if summary.cut else [*places.items()][:_SHOWN],
            "choices": _choices(verdict, summary),
            "is_audit": bool(summary.committee or summary.audited_ranking),
            "explanation": explanation(outline(verdict), False, "the command line"),
        },
    )
