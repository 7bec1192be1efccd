"""Who did what, on the way from the bench to a certificate."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Min, Model, QuerySet
from django.template.defaultfilters import pluralize

from budgets.models import (
    Deviation,
    Procedure,
    Reading,
    ReadingImport,
    Result,
    Run,
    Sitting,
    StandardUse,
)
from budgets.runs.current_readings import own_and_shared
from certificates.models import Certificate, ImpactDecision
from equipment.models import CalibrationRecord, Equipment, TraceLink
from equipment.trace.chain import Chain
from labcal.audit.heads import Head
from labcal.models import AuditEvent, StoredFile

_MILESTONES = {
    "run.started": "Started the run",
    "run.submitted": "Submitted the run",
    "run.recalled": "Recalled the run",
    "run.amendment_cancelled": "Cancelled the amendment",
    "certificate.returned": "Returned the run",
    "certificate.issued": "Signed and issued {}",
    "certificate.sealed": "Sealed the PDF of {}",
    "certificate.amendment_started": "Started an amendment",
    "certificate.withdrawn": "Withdrew {}",
}


@dataclass(frozen=True)
class HistoryStep:
    time: datetime
    who: str
    what: str
    reason: str = ""
    event: int | None = None


def steps_of(run: Run) -> list[HistoryStep]:
    """The milestones of a run and of all its certificates, oldest first."""
    events = events_about(Run.objects.filter(pk=run.pk), Certificate.objects.filter(run=run))
    steps = [
        HistoryStep(
            e.time, e.actor_name, _MILESTONES[e.action].format(e.subject_name), e.reason, e.pk
        )
        for e in events.defer("before", "after")
        if e.action in _MILESTONES
    ]
    readings = own_and_shared(run)
    steps += _entries("Entered", readings.filter(replaces=None))
    steps += _entries("Corrected or excluded", readings.exclude(replaces=None))
    return sorted(steps, key=lambda step: step.time)


def _entries(verb: str, readings: QuerySet[Reading]) -> Iterator[HistoryStep]:
    """One step for each person, at the time of their first reading."""
    people = readings.values_list("entered_by__full_name", "entered_by__username").order_by()
    for name, username, count, first in people.annotate(Count("pk"), Min("entered_at")):
        yield HistoryStep(
            first, f"{name} ({username})", f"{verb} {count} reading{pluralize(count)}"
        )


def events_about(*kinds: QuerySet[Model]) -> QuerySet[AuditEvent]:
    """The audit events of these records, oldest first. A union, as no index would serve an OR."""
    first, *others = (
        AuditEvent.objects.filter(
            subject_type=records.model._meta.label_lower, subject_id__in=records.values("pk")
        )
        .order_by()
        .values("pk")
        for records in kinds
    )
    return AuditEvent.objects.filter(pk__in=first.union(*others, all=True)).order_by("pk")


def recorded_heads() -> Iterator[tuple[str, Head]]:
    """The head of the audit trail that each issued certificate carries."""
    issued = Certificate.objects.exclude(number=None).order_by("pk")
    for number, head in issued.values_list("number", "snapshot__issue__audit_head").iterator():
        if head:
            yield f"certificate {number}", Head.parse(head)


def events_behind(certificate: Certificate, chain: Chain) -> Iterator[AuditEvent]:
    """Those of its run, its item, its procedure and the records in its chain, oldest first."""
    run, records = certificate.run, [node.record.pk for node in chain.nodes]
    return events_about(
        Run.objects.filter(pk=run.pk),
        Sitting.objects.filter(pk=run.sitting_id),
        Procedure.objects.filter(pk=run.procedure.pk),
        Equipment.objects.filter(pk=run.equipment_id),
        own_and_shared(run),
        ReadingImport.objects.filter(sitting=run.sitting_id),
        StandardUse.objects.filter(sitting=run.sitting_id),
        Deviation.objects.filter(run=run),
        Result.objects.filter(run=run),
        Certificate.objects.filter(run=run),
        StoredFile.objects.filter(pk__in=[certificate.pdf_id, certificate.dcc_id]),
        CalibrationRecord.objects.filter(pk__in=records),
        TraceLink.objects.filter(record__in=records),
        ImpactDecision.objects.filter(record=certificate.record_id),
    ).iterator()
