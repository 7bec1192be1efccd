"""An item's status: changed by a person, following its certificates, and on a day in the past."""

from datetime import date
from typing import Any

from django.db.models import QuerySet

from equipment.history.due import recalculate
from equipment.history.events import append_event, newest_record, record_event
from equipment.models import CalibrationRecord, Equipment, Event
from labcal.audit import trail
from labcal.errors import Forbidden, Refusal
from labcal.lab.clock import lab_today
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service

Status = Equipment.Status
PASSING = ("pass", "conditional_pass")


@service(Permission.EDIT_REGISTER)
def change_status(
    actor: User, equipment: Equipment, status: str, reason: str, day: date | None = None
) -> Equipment:
    equipment.refresh_from_db()
    if status not in Status.values:
        raise Refusal(f"The status is one of: {', '.join(Status.values)}.", field="status")
    if status == equipment.status:
        raise Refusal(f"The item is already {Status(status).label.lower()}.", field="status")
    last = _changes(equipment).first()
    if last and day and day < last.day:
        raise Refusal(f"The status was changed later than that, on {last.day}.", field="day")
    if status not in open_to(actor, equipment):
        raise Forbidden(
            "Only a passing certificate or a quality manager returns a quarantined item to service."
        )
    _set(actor, equipment, status, required_text(reason), day)
    return equipment


def open_to(actor: User, equipment: Equipment) -> list[Status]:
    """The statuses that the actor may give the item."""
    barred = _is_held(equipment) and not actor.can(Permission.APPROVE)
    closed = {equipment.status, Status.IN_SERVICE if barred else None}
    return [status for status in Status if status not in closed]


@service(Permission.EDIT_REGISTER)
def report_event(
    actor: User, /, equipment: Equipment, *, takes_out_of_use: bool = False, **event: Any
) -> Event:
    """Record an event, and quarantine the item with it if that is asked for."""
    recorded = record_event(actor, equipment, **event)
    if takes_out_of_use:
        quarantine(actor, equipment, recorded.text, recorded.day)
    return recorded


def quarantine(actor: User, equipment: Equipment, reason: str, day: date | None = None) -> None:
    """Take an item out of use, unless it is out of use already. Call it inside a service."""
    equipment.refresh_from_db()
    if equipment.status in (Status.IN_SERVICE, Status.OUT_FOR_CALIBRATION):
        last = _changes(equipment).first()
        day = max(day, last.day) if day and last else day
        _set(actor, equipment, Status.QUARANTINED, reason, day)


def follow_history(actor: User, equipment: Equipment) -> None:
    """Bring status and due dates in line with the item's records. Call it inside a service.

    It can be called at any time and in any order: a person's later decision stands.
    """
    equipment.refresh_from_db()
    last, record = _changes(equipment).first(), newest_record(equipment)
    status, reason, day = equipment.status, "", last.day if last else date.min
    if last and last.record and _release_is_void(last, last.record):
        status, reason = last.before, f"Certificate {last.record.number} no longer stands."
    if record and not (last and _was_known(record, last)):
        following = _status_after(record, status, day)
        if following != status:
            outcome = "Left beyond its tolerance" if record.is_unfit else "Calibrated"
            outcome = "Failed" if record.verdict in record.FAILING else outcome
            outcome = "Calibrated with limitations" if record.is_in_limited_use else outcome
            if record.limited and record.is_unfit and record.verdict not in record.FAILING:
                outcome = "Not calibrated in all its ranges"
            status, reason = following, f"{outcome} under certificate {record.number}."
            # An amendment that fails is a later finding, and leaves the days before as they were.
            amended = record.issued_on if record.replaces_id and record.is_unfit else None
            day = max(day, amended or record.calibrated_on)
    if status != equipment.status:
        _set(actor, equipment, status, reason, min(day, lab_today()), by_certificate=True)
    else:
        recalculate(equipment)


def _changes(equipment: Equipment) -> QuerySet[Event]:
    return equipment.events.filter(kind=Event.Kind.STATUS)


def _is_held(equipment: Equipment) -> bool:
    """Whether the item has been in quarantine since it was last in service."""
    earlier = _changes(equipment).values_list("before", flat=True)
    decisive = (Status.QUARANTINED, Status.IN_SERVICE)
    return next((s for s in [equipment.status, *earlier] if s in decisive), None) == decisive[0]


def _was_known(record: CalibrationRecord, change: Event) -> bool:
    """A record from before a person's decision does not undo it, even if amended since."""
    newest = change.record
    if newest is None or record == newest:
        return record == newest
    if change.by_certificate or record.is_unfit:
        return False
    first, newest_first = record.versions()[-1], newest.versions()[-1]
    return (record.calibrated_on, first.pk) <= (newest.calibrated_on, newest_first.pk)


def _release_is_void(change: Event, record: CalibrationRecord) -> bool:
    released = change.by_certificate and change.after == Status.IN_SERVICE
    return released and record.status != CalibrationRecord.Status.ACCEPTED


def _status_after(record: CalibrationRecord, status: str, since: date) -> str:
    if status == Status.RETIRED:
        return status
    if record.is_unfit:
        return Status.QUARANTINED
    # Neither an older certificate nor a routine check says that the item is sound again.
    if record.calibrated_on < since or record.purpose == record.Purpose.CHECK:
        return status
    came_back = status == Status.OUT_FOR_CALIBRATION and not record.verdict
    verdict = record.verdict_in_use if record.is_in_limited_use else record.verdict
    sound = verdict in PASSING or record.disposition == record.Disposition.RENEW
    return Status.IN_SERVICE if sound or came_back else status


def _set(
    actor: User,
    equipment: Equipment,
    status: str,
    reason: str,
    day: date | None,
    *,
    by_certificate: bool = False,
) -> None:
    event = Event(
        kind=Event.Kind.STATUS,
        before=str(equipment.status),
        after=str(status),
        text=reason,
        by_certificate=by_certificate,
    )
    trail.change(
        actor, "equipment.status_changed", equipment, {"status": event.after}, reason=reason
    )
    append_event(actor, equipment, event, day)
