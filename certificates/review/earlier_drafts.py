"""The drafts that a run has had, as the audit trail recorded them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from budgets.models import Result, Run
from certificates.models import Certificate
from certificates.snapshot.wording import VERDICTS
from labcal.models import AuditEvent


@dataclass(frozen=True)
class Draft:
    event: AuditEvent
    verdict: str
    pdf_id: int | None


def drafts_of(run: Run) -> list[Draft]:
    """Those of all its certificates, oldest first."""
    events = AuditEvent.objects.filter(
        subject_type=Certificate._meta.label_lower,
        subject_id__in=run.certificates.values("pk"),
        action="certificate.prepared",
    )
    drafts: list[Draft] = []
    states: dict[int | None, dict[str, Any]] = {}
    for event in events.order_by("pk"):
        changed = event.after or {}
        state = states[event.subject_id] = states.get(event.subject_id, {}) | changed
        if drafts and set(changed) == {"draft_pdf_id"}:
            event = drafts.pop().event
        verdict, pdf = state.get("verdict", ""), state.get("draft_pdf_id")
        drafts.append(Draft(event, verdict, pdf))
    return drafts


def verdict_changes(result: Result) -> Iterator[str]:
    """A sentence for each other verdict that an earlier draft of the run gave."""
    now = _verdicts(result)
    for earlier in result.run.results.filter(pk__lt=result.pk).order_by("pk"):
        if (then := _verdicts(earlier)) != now:
            yield f"An earlier draft said “{then}”; this one says “{now}”. See the history."


def verdict_name(verdict: str | None) -> str:
    return VERDICTS.get(verdict or "", "No verdict")


def _verdicts(result: Result) -> str:
    left, found = result.verdict, result.outcome.as_found_verdict
    as_found = f", as found: {verdict_name(found)}" if found and found != left else ""
    return verdict_name(left) + as_found
