"""Who did what, on the way from the bench to a certificate."""

from collections.abc import Iterator
from dataclasses import replace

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
from certificates.models import Certificate, ImpactDecision, TimeStamp
from certificates.review.input_changes import input_changes
from certificates.review.steps import HistoryStep, redrafting_steps
from equipment.models import CalibrationRecord, Equipment, TraceLink
from equipment.trace.chain import Chain
from labcal.accounts.history import CREATED, AccountChange, Credentials, changes_by_others
from labcal.audit.heads import Head
from labcal.models import AuditEvent, StoredFile, User

_SIGNED = "certificate.issued"
_MILESTONES = {
    "run.started": "Started the run",
    "run.submitted": "Submitted the run",
    "run.recalled": "Recalled the run",
    "run.amendment_cancelled": "Cancelled the amendment",
    "certificate.returned": "Returned the run",
    _SIGNED: "Signed and issued {}",
    "certificate.sealed": "Sealed the PDF of {}",
    "certificate.amendment_started": "Started an amendment",
    "certificate.withdrawn": "Withdrew {}",
}


def steps_of(run: Run) -> list[HistoryStep]:
    """The milestones of a run and of all its certificates, oldest first."""
    events = events_about(Run.objects.filter(pk=run.pk), Certificate.objects.filter(run=run))
    steps = [_milestone(e) for e in events.defer("before", "after") if e.action in _MILESTONES]
    readings = own_and_shared(run)
    steps += _entries("Entered", readings.filter(replaces=None))
    steps += _entries("Corrected or excluded", readings.exclude(replaces=None))
    steps += redrafting_steps(run)
    steps += [HistoryStep.of(change.event, change.what) for change in _signers_changes(run)]
    return sorted(steps, key=lambda step: step.time)


def _milestone(event: AuditEvent) -> HistoryStep:
    step = HistoryStep.of(event, _MILESTONES[event.action].format(event.subject_name))
    signer = event.actor if event.action == _SIGNED else None
    if signer and (given := Credentials.of(signer, before=event).password_given):
        note = f"Signed with a password that {given.actor_name} had set."
        return replace(step, reason=f"{step.reason} {note}")
    return step


def _signers_changes(run: Run) -> list[AccountChange]:
    """What others had or could have done to a signer's account by the time of the signature."""
    signatures = events_about(Certificate.objects.filter(run=run)).filter(action=_SIGNED)
    last_signed = {event.actor: event.pk for event in signatures.select_related("actor")}
    return [
        change
        for signer, signed in last_signed.items()
        if signer
        for change in (*changes_by_others(signer), *Credentials.of(signer).handovers)
        if change.event.pk < signed
    ]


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


def events_behind(certificate: Certificate, chain: Chain) -> list[AuditEvent]:
    """Those of its run, its item, its procedure, its chain and its signer, oldest first."""
    run, records = certificate.run, [node.record.pk for node in chain.nodes]
    about = events_about(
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
        TimeStamp.objects.filter(certificate=certificate),
        StoredFile.objects.filter(pk__in=[certificate.pdf_id, certificate.dcc_id]),
        CalibrationRecord.objects.filter(pk__in=records),
        TraceLink.objects.filter(record__in=records),
        ImpactDecision.objects.filter(record=certificate.record_id),
    )
    signer = events_about(User.objects.filter(pk=certificate.approver_id or 0))
    changes = [each.event for each in input_changes(run)]
    changes += [each.event for each in _signers_changes(run)]
    return sorted({*about, *signer.filter(action=CREATED), *changes}, key=lambda event: event.pk)
