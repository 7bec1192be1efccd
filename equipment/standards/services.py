"""Adding to an item's history of calibrations, and deciding which records count."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.dispatch import Signal
from django.utils import timezone

from equipment.analysis.curves import Curve
from equipment.analysis.curves.callendar import CallendarFit, fit_callendar
from equipment.analysis.history import Limitation, Point
from equipment.history.judgement import is_used_with_corrections, judge, judge_issued
from equipment.history.status import follow_history
from equipment.models import CalibrationRecord, Customer, Equipment, TraceLink
from equipment.models.record import CURVES, LIMITATIONS, POINTS
from equipment.standards.functions import functions_named_before
from equipment.standards.outside import OutsideCertificate as OutsideCertificate
from equipment.standards.outside import checked_fields
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.files import NamedFile, store_file
from labcal.lab.clock import lab_today
from labcal.models import LabProfile, StoredFile, User
from labcal.roles import Permission
from labcal.service import required_text, service

Status = CalibrationRecord.Status
Disposition = CalibrationRecord.Disposition

# Sent with `actor` and `record` once a record counts, inside the transaction that decides so.
record_accepted = Signal()


@service(Permission.EDIT_REGISTER)
def add_outside_certificate(
    actor: User,
    equipment: Equipment,
    certificate: OutsideCertificate,
    *,
    file: NamedFile | None = None,
    dcc: NamedFile | None = None,
) -> CalibrationRecord:
    """The record counts for nothing until a quality manager accepts it."""
    record = CalibrationRecord(
        equipment=equipment,
        origin=CalibrationRecord.Origin.OUTSIDE,
        **checked_fields(equipment, certificate),
        **_stored(actor, file=file, dcc=dcc),
    )
    for name, value in _judged(record).items():
        setattr(record, name, value)
    return trail.create(actor, "record.added", record)


@service(Permission.EDIT_REGISTER)
def correct_outside_certificate(
    actor: User,
    record: CalibrationRecord,
    certificate: OutsideCertificate,
    *,
    file: NamedFile | None = None,
    revision: int | None = None,
) -> CalibrationRecord:
    _require_status(record, Status.PENDING, "corrected")
    changes = checked_fields(record.equipment, certificate, record) | _stored(actor, file=file)
    corrected = CalibrationRecord(
        equipment=record.equipment, points=changes["points"], unit=str(changes["unit"])
    )
    changes |= _judged(corrected)
    return trail.change(actor, "record.corrected", record, changes, revision=revision)


@service(Permission.APPROVE)
def accept_certificate(
    actor: User, record: CalibrationRecord, *, revision: int | None = None
) -> CalibrationRecord:
    """`revision` is the one that the manager looked at."""
    _require_status(record, Status.PENDING, "accepted")
    if revision not in (None, record.revision):
        raise Conflict(f"{record} was corrected after you opened it. Look at it again.")
    judged = _judged(record)
    is_unfit = judged["left_beyond_tolerance"] and not is_used_with_corrections(record.equipment)
    disposition = Disposition.QUARANTINE if is_unfit else ""
    _decide(actor, record, Status.ACCEPTED, **judged, disposition=disposition)
    if record.replaces:
        _supersede(actor, record.replaces, record)
    follow_history(actor, record.equipment)
    record_accepted.send(CalibrationRecord, actor=actor, record=record)
    return record


@service(Permission.APPROVE)
def accept_certificates(actor: User, seen: Sequence[tuple[CalibrationRecord, int]]) -> None:
    """All or none, oldest first. Each comes with the revision that the manager looked at."""
    for record, revision in sorted(seen, key=lambda each: each[0].calibrated_on):
        accept_certificate(actor, record, revision=revision)


@service(Permission.APPROVE)
def reject_certificate(actor: User, record: CalibrationRecord, reason: str) -> CalibrationRecord:
    _require_status(record, Status.PENDING, "rejected")
    return _decide(actor, record, Status.REJECTED, required_text(reason))


@service(Permission.APPROVE)
def withdraw_outside_certificate(
    actor: User, record: CalibrationRecord, reason: str
) -> CalibrationRecord:
    if record.origin != CalibrationRecord.Origin.OUTSIDE:
        raise Refusal(
            f"{record} was issued here: withdraw the certificate, and its record follows."
        )
    return withdraw_record(actor, record, reason)


@service(Permission.APPROVE)
def withdraw_record(actor: User, record: CalibrationRecord, reason: str) -> CalibrationRecord:
    _require_status(record, Status.ACCEPTED, "withdrawn")
    _decide(actor, record, Status.WITHDRAWN, required_text(reason))
    follow_history(actor, record.equipment)
    return record


@service(Permission.APPROVE)
def add_issued_record(
    actor: User,
    equipment: Equipment,
    *,
    number: str,
    calibrated_on: dt.date,
    unit: str,
    points: Sequence[Point],
    standards: Iterable[tuple[str, CalibrationRecord]],
    curves: Sequence[Curve] = (),
    procedure_code: str = "",
    intrinsic_reference: str = "",
    purpose: str = CalibrationRecord.Purpose.CALIBRATION,
    verdict: str = "",
    as_found_verdict: str = "",
    disposition: str = "",
    limited: Sequence[Limitation] = (),
    verdict_in_use: str = "",
    figures: Mapping[str, object] | None = None,
    customer: Customer | None = None,
    certificate_pk: int | None = None,
    replaces: CalibrationRecord | None = None,
) -> CalibrationRecord:
    """The record of a certificate issued here, linked by role to its standards' records."""
    record = CalibrationRecord(
        equipment=equipment,
        origin=CalibrationRecord.Origin.ISSUED_HERE,
        status=Status.ACCEPTED,
        purpose=purpose,
        number=number,
        laboratory=LabProfile.current().name or "This laboratory",
        calibrated_on=calibrated_on,
        issued_on=lab_today(),
        procedure_code=procedure_code,
        intrinsic_reference=intrinsic_reference,
        verdict=verdict,
        as_found_verdict=as_found_verdict,
        **vars(judge_issued(equipment, points, unit, verdict)),
        disposition=disposition,
        limited=LIMITATIONS.dump_python(tuple(limited), mode="json"),
        verdict_in_use=verdict_in_use,
        unit=unit,
        points=POINTS.dump_python(tuple(points), mode="json"),
        curves=CURVES.dump_python(tuple(curves), mode="json"),
        figures=dict(figures or {}),
        customer=customer or equipment.owner,
        certificate_pk=certificate_pk,
        replaces=replaces,
        decided_by=actor,
        decided_at=timezone.now(),
    )
    record.test_functions = functions_named_before(record)
    trail.create(actor, "record.issued", record)
    _link(actor, record, standards)
    if replaces:
        _supersede(actor, replaces, record)
    follow_history(actor, equipment)
    record_accepted.send(CalibrationRecord, actor=actor, record=record)
    return record


def _judged(record: CalibrationRecord) -> dict[str, Any]:
    return vars(judge(record.equipment, record.calibration_points, record.unit))


def _link(
    actor: User, record: CalibrationRecord, standards: Iterable[tuple[str, CalibrationRecord]]
) -> None:
    roles: dict[int, dict[str, None]] = {}
    for role, standard_record in standards:
        roles.setdefault(standard_record.pk, {})[role] = None
    lapsed = CalibrationRecord.objects.filter(pk__in=roles).exclude(status=Status.ACCEPTED).first()
    if lapsed:
        raise Conflict(
            f"Certificate {lapsed} of {lapsed.equipment.asset_tag} is "
            f"{lapsed.get_status_display().lower()}, so nothing can rest on it."
        )
    links = [
        TraceLink(record=record, standard_record_id=pk, role=", ".join(names)[:200])
        for pk, names in roles.items()
    ]
    trail.create_many(actor, "link.added", links)


def _supersede(actor: User, old: CalibrationRecord, new: CalibrationRecord) -> None:
    old.refresh_from_db()
    if old.status == Status.SUPERSEDED:
        raise Conflict(f"{old} has already been replaced.")
    if old.status == Status.ACCEPTED:
        _decide(actor, old, Status.SUPERSEDED, f"Replaced by {new.number}.")


def _decide(
    actor: User,
    record: CalibrationRecord,
    status: CalibrationRecord.Status,
    reason: str = "",
    **more: object,
) -> CalibrationRecord:
    changes = {
        "status": status,
        "decided_by": actor,
        "decided_at": timezone.now(),
        "reason": reason,
        **more,
    }
    trail.change(actor, f"record.{status.value}", record, changes, reason=reason)
    return record


def _require_status(record: CalibrationRecord, status: str, verb: str) -> None:
    record.refresh_from_db()
    if record.status != status:
        raise Conflict(
            f"{record} is {record.get_status_display().lower()}, so it cannot be {verb}."
        )


def _stored(actor: User, **files: NamedFile | None) -> dict[str, StoredFile]:
    return {field: store_file(actor, *file) for field, file in files.items() if file}


def curve_of(record: CalibrationRecord) -> CallendarFit:
    """The Callendar-Van Dusen fit of a record's resistances."""
    points = record.resistance_points
    return fit_callendar([(float(point.temperature), float(point.resistance)) for point in points])
