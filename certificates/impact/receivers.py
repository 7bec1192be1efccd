"""What LabCal does by itself about a faulty standard, in the transaction that makes it known."""

from dataclasses import replace
from typing import Any

from django.db.models import Exists, OuterRef, Q
from django.dispatch import receiver

from budgets.methods.facts import Facts
from budgets.models import Run
from budgets.runs.inputs import Inputs, facts_gathered
from certificates.impact.assessment import start_assessment
from certificates.impact.recalculation import Recalculation, standards_in
from certificates.impact.services import open_for_failure
from certificates.issued.services import amendment_started
from certificates.models import AffectedRecord, CarriedFinding, Certificate, Nonconformity
from certificates.review.drafts import drafting
from certificates.review.findings import carried_by, evidence_of
from equipment.models import CalibrationRecord, TraceLink
from equipment.standards.services import record_accepted
from equipment.trace.impact import suspects_of_standard
from labcal.audit import trail
from labcal.models import User


@receiver(record_accepted)
def act_on_record(actor: User, record: CalibrationRecord, **kwargs: Any) -> None:
    if record.certificate_pk:
        carried = _record_findings(actor, record)
        _add_to_open_findings(actor, record, carried)
    open_for_failure(actor, record)


@receiver(amendment_started)
def open_missing_findings(actor: User, original: Certificate, **kwargs: Any) -> None:
    """A failure that an earlier release accepted has no nonconformity, at any level."""
    links = TraceLink.objects.filter(record=original.record_id)
    _open_for_failures_of(actor, set(links.values_list("standard_record", flat=True)))


@receiver(drafting)
def open_findings_for_run(actor: User, run: Run, **kwargs: Any) -> None:
    """A run may be entered late, when a failure had found nothing that rested on the standard."""
    standings = (each for s in Inputs(run).standings.values() for each in (s, *s.members))
    used = {record.pk for standing in standings for record in standing.records}
    _open_for_failures_of(actor, used, only_new=True)


def _open_for_failures_of(actor: User, records: set[int], *, only_new: bool = False) -> None:
    """For those that put these records in doubt, or any that they rest on."""
    seen = set(records)
    while records:
        links = TraceLink.objects.filter(record__in=records).exclude(standard_record__in=seen)
        records = set(links.values_list("standard_record", flat=True))
        seen |= records
    failures = CalibrationRecord.objects.filter(
        CalibrationRecord.FAILED,
        status=CalibrationRecord.Status.ACCEPTED,
        equipment__in=CalibrationRecord.objects.filter(pk__in=seen).values("equipment"),
    )
    if only_new:
        assessed = Nonconformity.objects.filter(
            Q(evidence=OuterRef("pk"))
            | Q(standard=OuterRef("equipment"), found_on__gte=OuterRef("calibrated_on"))
        )
        failures = failures.exclude(Exists(assessed))
    for record in failures.order_by("calibrated_on", "pk"):
        suspects, _ = suspects_of_standard(record.equipment, record.calibrated_on, record)
        if any(suspect.pk in seen for suspect in suspects):
            open_for_failure(actor, record)


@receiver(facts_gathered)
def allow_for_findings(facts: Facts, is_amendment: bool, **kwargs: Any) -> Facts:
    known = _recalculation(facts, is_amendment).facts_for(facts)
    # Work that rests on corrected certificates from the start has nothing to cite.
    return known if is_amendment or replace(known, findings=()) != facts else facts


def _recalculation(facts: Facts, is_amendment: bool) -> Recalculation:
    """Closed findings count too, so that no later amendment goes back to the wrong figures.

    The bench asks for every reading, so there one query finds the few that can matter.
    """
    findings = Nonconformity.objects.select_related("standard", "evidence", "void_record")
    if is_amendment:
        return Recalculation(findings)
    standards = list(standards_in(facts))
    gear = [each.id for each in standards]
    records = [certificate.id for each in standards for certificate in each.certificates]
    rows = AffectedRecord.objects.filter(nonconformity=OuterRef("pk"))
    return Recalculation(
        findings.filter(
            Q(status=Nonconformity.Status.OPEN) | Q(found_on__gte=facts.day),
            Q(standard__in=gear)
            | Q(evidence__equipment__in=gear)
            | Exists(rows.filter(record__in=records))
            | ~Exists(rows),  # The worker may not have listed its dependants yet.
        )
    )


def _record_findings(actor: User, record: CalibrationRecord) -> list[Nonconformity]:
    result = Certificate.objects.get(pk=record.certificate_pk or 0).result
    if result is None:
        return []
    recalculation = _recalculation(result.facts, is_amendment=bool(record.replaces_id))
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
