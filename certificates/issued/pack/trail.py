"""The audit events that belong in a certificate's pack."""

from collections.abc import Iterator

from budgets.models import (
    Deviation,
    Procedure,
    ReadingImport,
    Result,
    Run,
    Sitting,
    StandardUse,
)
from budgets.runs.current_readings import own_and_shared
from certificates.issued.events import events_about
from certificates.models import Certificate, ImpactDecision
from equipment.models import CalibrationRecord, Equipment, TraceLink
from equipment.trace.chain import Chain
from labcal.models import AuditEvent, StoredFile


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
