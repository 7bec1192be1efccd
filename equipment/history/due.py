"""Due dates, kept beside the history that they follow from, so that lists can sort by them."""

import sys
from collections.abc import Iterable
from datetime import date

from django.db.models import QuerySet

from equipment.history.due_rules import Passed, earliest, histories
from equipment.history.terms import end_of_earlier_certificates
from equipment.models import CalibrationRecord, Equipment, Schedule
from equipment.models.schedule import DUE_SOON

# Twice the notice for other items, as a standard has to be booked with an outside lab.
STANDARD_NOTICE = 2 * DUE_SOON


def recalculate(item: Equipment) -> None:
    """Derive the item's due dates afresh. Call it in a service, after any change to its history."""
    item.refresh_from_db()
    history = histories([item])[item.pk]
    days = []
    for schedule in history.schedules:
        on, counted_from, because, _ = history.due(schedule)
        days.append(on if schedule.is_active and item.is_tracked else None)
        Schedule.objects.filter(pk=schedule.pk).update(
            due_on=days[-1], counted_from=counted_from, due_because=because
        )
    ends = [history.expiry().on, end_of_earlier_certificates(item, history)]
    item.expires_on = earliest(ends) if item.is_tracked else None
    item.due_on = earliest([*days, item.expires_on])
    Equipment.objects.filter(pk=item.pk).update(due_on=item.due_on, expires_on=item.expires_on)


def due_after(
    item: Equipment,
    procedure_code: str,
    day: date,
    purpose: str = "calibration",
    added: Iterable[Schedule] = (),
) -> date | None:
    """When this work would next be due if it passed on that day, with any `added` schedules.

    None if the register would hold another date, as after a later calibration or a repair.
    Nothing is changed.
    """
    history = histories([item])[item.pk]
    # Keys that no event or check refers to.
    for pk, schedule in enumerate(added, 1):
        schedule.pk = -pk
        history.schedules.append(schedule)
    origin = CalibrationRecord.Origin.ISSUED_HERE
    history.records.append(Passed(day, sys.maxsize, "", origin, purpose, procedure_code, None))
    dues = [history.expiry()]
    if purpose != CalibrationRecord.Purpose.CALIBRATION:
        dues = [
            history.due(schedule)
            for schedule in history.schedules
            if schedule.is_active and schedule.kind == purpose
            if schedule.procedure_code in ("", procedure_code)
        ]
    own = (due.on for due in dues if due.counted_from == day and not due.at_once)
    return earliest(own) if item.is_tracked else None


def overdue(today: date) -> QuerySet[Schedule]:
    return Schedule.objects.filter(due_on__lt=today).select_related("equipment")


def due_soon(today: date) -> QuerySet[Schedule]:
    days = (today, today + DUE_SOON)
    return Schedule.objects.filter(due_on__range=days).select_related("equipment")


def expiring_standards(today: date) -> QuerySet[Equipment]:
    """Standards and auxiliary gear whose calibration has ended or is about to."""
    return Equipment.objects.filter(
        use__in=(Equipment.Use.STANDARD, Equipment.Use.AUXILIARY),
        expires_on__lte=today + STANDARD_NOTICE,
    ).order_by("expires_on")
