"""The fixed sentences of a certificate, the same in its PDF and its DCC."""

from certificates.snapshot.base import Verdict
from certificates.snapshot.model import Amendment, Issue, Snapshot, Work
from certificates.snapshot.results import Results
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
UNCERTAINTY = compose(
    "The expanded uncertainty {U} is the combined standard uncertainty, evaluated according to "
    "the GUM (JCGM 100), multiplied by the coverage factor {k}. It makes no allowance for the "
    "item's later drift."
)


def _finding(verdict: Verdict, stage: str = "") -> str:
    return f"{VERDICTS[verdict]}{stage}: {_FINDINGS[verdict]}."


def findings(results: Results) -> list[str]:
    """The verdict in words; after an adjustment, also the verdict before it."""
    if results.verdict is None:
        return [NO_CONFORMITY]
    found = results.stages[0].verdict
    if not results.adjusted or found is None:
        return [_finding(results.verdict)]
    return [_finding(found, " as found"), _finding(results.verdict, " as left")]


def traceability(snapshot: Snapshot) -> str:
    """The laboratory's wording points to a list of standards, which an ice point does not have."""
    if snapshot.standards:
        return snapshot.design.traceability
    return "No calibrated standard was used: the method itself realises the reference."


def place_of_work(snapshot: Snapshot) -> str:
    work = snapshot.work
    if work.on_site:
        return f"On site: {work.place}" if work.place else "On site, at the customer's premises"
    return work.place or "At the laboratory"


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
