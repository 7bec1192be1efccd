"""What LabCal does by itself about a faulty standard, in the transaction that makes it known."""

from typing import Any

from django.db.models import Q
from django.dispatch import receiver

from budgets.methods.facts import Facts
from budgets.runs.inputs import amending
from certificates.impact.assessment import start_assessment
from certificates.impact.recalculation import Recalculation
from certificates.impact.services import open_for_failure
from certificates.issued.services import amendment_started
from certificates.models import CarriedFinding, Certificate, Nonconformity
from certificates.review.findings import carried_by, evidence_of
from equipment.models import CalibrationRecord, TraceLink
from equipment.standards.services import record_accepted
from equipment.trace.impact import suspects_of_standard
from labcal.audit import trail
from labcal.models import User


@receiver(record_accepted)
def act_on_record(actor: User, record: CalibrationRecord, **kwargs: Any) -> None:
    if record.certificate_pk:
        carried = _record_findings(actor, record) if record.replaces_id else []
        _add_to_open_findings(actor, record, carried)
    open_for_failure(actor, record)


@receiver(amendment_started)
def open_missing_findings(actor: User, original: Certificate, **kwargs: Any) -> None:
    """A failure that an earlier release accepted has no nonconformity, at any level."""
    seen, records = set[int](), {original.record_id}
    while records:
        links = TraceLink.objects.filter(record__in=records).exclude(standard_record__in=seen)
        records = set(links.values_list("standard_record", flat=True))
        seen.update(pk for pk in records if pk)
    failures = CalibrationRecord.objects.filter(
        CalibrationRecord.FAILED,
        status=CalibrationRecord.Status.ACCEPTED,
        equipment__in=CalibrationRecord.objects.filter(pk__in=seen).values("equipment"),
    )
    for record in failures.order_by("calibrated_on", "pk"):
        suspects, _ = suspects_of_standard(record.equipment, record.calibrated_on, record)
        if any(suspect.pk in seen for suspect in suspects):
            open_for_failure(actor, record)


@receiver(amending)
def allow_for_findings(facts: Facts, **kwargs: Any) -> Facts:
    return _with_every_finding().facts_for(facts)


def _with_every_finding() -> Recalculation:
    """Closed ones count too, so that no later amendment goes back to the wrong figures."""
    return Recalculation(
        Nonconformity.objects.select_related("standard", "evidence", "void_record")
    )


def _record_findings(actor: User, record: CalibrationRecord) -> list[Nonconformity]:
    result = Certificate.objects.get(pk=record.certificate_pk or 0).result
    if result is None:
        return []
    recalculation = _with_every_finding()
    recalculation.facts_for(result.facts)
    recalculation.require_corrected(result)
    findings = carried_by(result)
    for finding in findings:
        trail.create(actor, "finding.carried", CarriedFinding(nonconformity=finding, record=record))
        evidence = evidence_of(finding)
        if evidence and not record.links_up.filter(standard_record=evidence).exists():
            role = f"evidence of NC-{finding.pk}"
            link = TraceLink(record=record, standard_record=evidence, role=role, is_evidence=True)
            trail.create(actor, "link.added", link)
    return findings


def _add_to_open_findings(
    actor: User, record: CalibrationRecord, carried: list[Nonconformity]
) -> None:
    """Work that was still at the bench when its standard was found out."""
    used = CalibrationRecord.objects.filter(links_down__record=record)
    concerning = Q(standard__in=used.values("equipment"), found_on__gte=record.calibrated_on)
    concerning |= Q(affected__record__in=used)
    for finding in Nonconformity.objects.filter(concerning, status="open").distinct():
        if finding not in carried:
            start_assessment(actor, finding)
