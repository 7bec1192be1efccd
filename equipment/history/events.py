"""Writing an item's timeline: maintenance, repairs, damage, notes and moves."""

from datetime import date

from django.db.models import Q

from equipment.history.due import recalculate
from equipment.models import CalibrationRecord, Equipment, Event, Schedule
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.lab.clock import lab_today, require_past
from labcal.models import User
from labcal.roles import Permission
from labcal.service import required_text, service

# Moves and changes of status also change the item, so they have services of their own.
PLAIN_KINDS = [kind for kind in Event.Kind if kind not in (Event.Kind.MOVE, Event.Kind.STATUS)]


@service(Permission.EDIT_REGISTER)
def record_event(
    actor: User,
    equipment: Equipment,
    kind: str,
    text: str,
    *,
    day: date | None = None,
    makes_due: bool = False,
    schedule: Schedule | None = None,
) -> Event:
    if kind not in PLAIN_KINDS:
        raise Refusal(f"The kind is one of: {', '.join(PLAIN_KINDS)}.", field="kind")
    if schedule and (schedule.equipment != equipment or schedule.kind != "maintenance"):
        raise Refusal("This is not one of the item's maintenance schedules.", field="schedule")
    text = required_text(text, "text")
    event = Event(kind=kind, text=text, makes_due=makes_due, schedule=schedule)
    return append_event(actor, equipment, event, day)


@service(Permission.EDIT_REGISTER)
def move_equipment(
    actor: User,
    equipment: Equipment,
    location: str,
    *,
    text: str = "",
    day: date | None = None,
    makes_due: bool = False,
) -> Event:
    """Move an item, and with a set those of its members that were kept in the same place."""
    equipment.refresh_from_db()
    origin, location = equipment.location, required_text(location, "location")
    if location == origin:
        raise Refusal(f"The item is already at {location}.", field="location")
    last = equipment.events.filter(kind=Event.Kind.MOVE).first()
    if last and day and day < last.day:
        raise Refusal(f"The item was moved later than that, on {last.day}.", field="day")
    events = []
    for item in [equipment, *equipment.members.filter(location=origin)]:
        trail.change(actor, "equipment.moved", item, {"location": location}, reason=text)
        move = Event(kind="move", before=origin, after=location, text=text, makes_due=makes_due)
        events.append(append_event(actor, item, move, day))
    return events[0]


@service(Permission.APPROVE)
def void_event(actor: User, event: Event, reason: str) -> Event:
    """Add a note that an event was a mistake, so that it no longer bears on due dates."""
    if event.kind == Event.Kind.STATUS or event.voids_id:
        raise Refusal("This entry cannot be voided. Change the status, or add a note.")
    if Event.objects.filter(voids=event).exists():
        raise Conflict("This event is void already.")
    text = f"The entry “{event.get_kind_display()}” of {event.day} is void: {required_text(reason)}"
    return append_event(actor, event.equipment, Event(kind="note", text=text, voids=event), None)


def append_event(actor: User, equipment: Equipment, event: Event, day: date | None) -> Event:
    """Store an event and let the due dates follow. Call it inside a service."""
    day = day or lab_today()
    require_past(day, "day")
    event.equipment, event.day, event.recorded_by = equipment, day, actor
    event.record = newest_record(equipment)
    trail.create(actor, "event.recorded", event)
    recalculate(equipment)
    return event


def newest_record(equipment: Equipment) -> CalibrationRecord | None:
    """The last word on the item's state. A check has that only if it failed."""
    decisive = Q(purpose=CalibrationRecord.Purpose.CALIBRATION)
    decisive |= CalibrationRecord.UNFIT
    return equipment.records.filter(decisive, status=CalibrationRecord.Status.ACCEPTED).first()
