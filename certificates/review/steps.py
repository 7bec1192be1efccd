"""The part of a run's history that lies between its first submission and a signature."""

from dataclasses import dataclass
from datetime import datetime

from budgets.models import Run
from certificates.review.earlier_drafts import drafts_of, verdict_name
from certificates.review.input_changes import input_changes
from labcal.models import AuditEvent


@dataclass(frozen=True)
class HistoryStep:
    time: datetime
    who: str
    what: str
    reason: str = ""
    event: int | None = None

    @classmethod
    def of(cls, event: AuditEvent, what: str) -> "HistoryStep":
        return cls(event.time, event.actor_name, what, event.reason, event.pk)


def redrafting_steps(run: Run) -> list[HistoryStep]:
    """Each change of an input, and the drafts if such a change or their verdicts part them."""
    steps = [HistoryStep.of(change.event, change.what) for change in input_changes(run)]
    drafts = drafts_of(run)
    if len(drafts) > 1 and (steps or len({draft.verdict for draft in drafts}) > 1):
        steps += [
            HistoryStep.of(draft.event, f"Prepared draft {number}: {verdict_name(draft.verdict)}")
            for number, draft in enumerate(drafts, 1)
        ]
    return sorted(steps, key=lambda step: step.time)
