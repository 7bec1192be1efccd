"""The fixed sentences of a certificate, the same in its PDF and its DCC."""

import re

from certificates.snapshot.accreditation import is_accredited
from certificates.snapshot.base import Verdict
from certificates.snapshot.model import Amendment, Issue, Snapshot, Work
from certificates.snapshot.results import Results
from equipment.analysis.limitations import limitations_worded, ranges_named
from labcal.sentences import compose

VERDICTS: dict[str, str] = {
    "pass": "Pass",
    "conditional_pass": "Conditional pass",
    "conditional_fail": "Conditional fail",
    "fail": "Fail",
    "undecided": "Undecided",
}
_FINDINGS: dict[Verdict, str] = {
    "pass": "every result that was judged conforms to its specification",
    "conditional_pass": "no result is outside its tolerance, but at least one is in the guard band",
    "conditional_fail": "at least one result is outside its tolerance, but within the guard band",
    "fail": "at least one result is not accepted under its decision rule",
    "undecided": "at least one result is too close to a limit to be judged",
}
NO_CONFORMITY = "This certificate makes no statement of conformity."
NO_OVERALL_VERDICT = "This certificate makes no statement of conformity for the item as a whole."
LIMITED = "Limited calibration. This certificate does not vouch for the following ranges."
UNEVALUATED = (
    "The references named here were used. No uncertainty was evaluated, so no metrological "
    "traceability is claimed for the results themselves."
)
UNCERTAINTY = compose(
    "The expanded uncertainty {U} is the combined standard uncertainty, evaluated according to "
    "the GUM (JCGM 100), multiplied by the coverage factor {k}. It makes no allowance for the "
    "item's later drift."
)


def _finding(verdict: Verdict, stage: str = "") -> str:
    return f"{VERDICTS[verdict]}{stage}: {_FINDINGS[verdict]}."


def findings(results: Results) -> list[str]:
    """The verdict in words, after an adjustment also the one before it, and what it leaves out."""
    found = results.stages[0].verdict if results.adjusted else None
    sentences = [_finding(found, " as found")] if found else []
    stage = " as left" if found else ""
    if results.verdict and results.limited:
        verdict = results.verdict
        where = "some ranges" if verdict.endswith("fail") else "the ranges tested only"
        sentences.append(_finding(verdict, f"{stage} in {where}"))
    elif results.verdict:
        sentences.append(_finding(results.verdict, stage))
    elif results.not_judged:
        sentences.append(NO_OVERALL_VERDICT)
    else:
        return [NO_CONFORMITY]
    if results.not_judged:
        sentences.append(f"Not judged: {'; '.join(results.not_judged)}.")
    return sentences


def limitations(results: Results) -> list[str]:
    """Empty unless the calibration is limited."""
    return [LIMITED, *limitations_worded(results.limited)] if results.limited else []


def no_uncertainty(snapshot: Snapshot) -> str:
    results = snapshot.results
    tables = (table for stage in results.stages for table in stage.tables)
    if not (titles := dict.fromkeys(t.title for t in tables if t.without_uncertainty)):
        return ""
    which = f" for: {'; '.join(titles)}" if any(results.budgets()) else ""
    return f"No measurement uncertainty was evaluated{which}."


def has_no_uncertainty(snapshot: Snapshot) -> bool:
    """Not for any of its results. Traceability needs one, however good the standards."""
    return bool(no_uncertainty(snapshot)) and not any(snapshot.results.budgets())


def informative(snapshot: Snapshot) -> str:
    """Results with an uncertainty and no verdict, beside others that have one."""
    results = snapshot.results
    if snapshot.is_of_release_1 or not results.verdict or results.not_judged:
        return ""
    titles = dict.fromkeys(
        table.title for table in results.stages[0].tables if table.kind and not table.verdict
    )
    return f"Given without a verdict of their own: {'; '.join(titles)}." if titles else ""


def traceability(snapshot: Snapshot) -> list[str]:
    """The laboratory's own wording stands only where standards bear it out."""
    traced = snapshot.traceability
    if traced is None:
        realised = "No calibrated standard was used: the method itself realises the reference."
        return [snapshot.design.traceability if snapshot.standards else realised]
    if not traced.is_established:
        return [traceability_in_brief(snapshot), *traced.gaps]
    if has_no_uncertainty(snapshot):
        return [UNEVALUATED]
    sentences = [snapshot.design.traceability] if traced.through_standards else []
    if traced.intrinsic_reference:
        sentences.append(f"The method itself realises the reference: {traced.intrinsic_reference}.")
    if no_uncertainty(snapshot):
        sentences.append("This does not extend to results for which no uncertainty was evaluated.")
    return sentences


def traceability_in_brief(snapshot: Snapshot) -> str:
    """Empty unless something is lacking."""
    traced = snapshot.traceability
    if traced is None or traced.is_established:
        return ""
    if traced.gaps:
        return "Metrological traceability is not established: the chain of calibrations has a gap."
    return "No calibrated standard was used, so no metrological traceability is established."


def not_accredited(snapshot: Snapshot) -> str:
    if snapshot.is_of_release_1 or is_accredited(snapshot):
        return ""
    return "This certificate is not issued under accreditation."


def reservations(snapshot: Snapshot) -> list[str]:
    """What the first page says was not established, without figures or names."""
    unjudged = "Not all results were judged." if snapshot.results.not_judged else ""
    # Which of the ranges failed is a result, and stays between the lab and its customer.
    ranges = ranges_named(snapshot.results.limited)
    limited = ranges and f"{LIMITED.removesuffix('.')}: {ranges}."
    untraced = traceability_in_brief(snapshot)
    said = [limited, unjudged, no_uncertainty(snapshot), untraced, not_accredited(snapshot)]
    rows = (row for stage in snapshot.results.stages for t in stage.tables for row in t.rows)
    if is_accredited(snapshot) and any(row.outside_scope for row in rows):
        said.append("Some results are outside the laboratory's scope of accreditation.")
    return list(filter(None, said))


def place_of_work(snapshot: Snapshot) -> str:
    work = snapshot.work
    if not work.on_site:
        return work.place or "At the laboratory"
    if re.search(r"\bon[ -]?site\b", work.place, re.IGNORECASE):
        return work.place
    return f"On site: {work.place}" if work.place else "On site, at the customer's premises"


def inspection(work: Work) -> str:
    """Each point of a checklist is a sentence that holds if the item passes it."""
    held = [f"{each.label.rstrip('.')}." for each in work.inspection if each.passed]
    failed = [
        f"Not confirmed: {each.label.rstrip('.')}." for each in work.inspection if not each.passed
    ]
    return " ".join(held + failed)


def replacement(amendment: Amendment) -> str:
    issued = f" of {amendment.original_issued}" if amendment.original_issued else ""
    return f"This certificate replaces certificate {amendment.original}{issued}."


def signing_time(issue: Issue) -> str:
    offset = issue.signed_at.strftime("%z")
    zone = "" if offset == "+0000" else f"{offset[:3]}:{offset[3:5]}".replace("-", "−")
    return f"{issue.signed_at:%Y-%m-%d %H:%M:%S} UTC{zone}"
