"""How a due date follows from what has happened to an item."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from django.db.models import Max, Q

from equipment.models import CalibrationRecord, Check, Equipment, Event, Schedule

Kind = Schedule.Kind
REPAIRS = (Event.Kind.REPAIR, Event.Kind.ADJUSTMENT, Event.Kind.MODIFICATION)
_OF_AN_EVENT = ("equipment", "kind", "day", "makes_due", "schedule", "record__calibrated_on")


class Due(NamedTuple):
    on: date | None
    counted_from: date | None
    because: str
    at_once: bool = False
    """After a move or a repair the item is not fit for use even on its due date."""


class Passed(NamedTuple):
    """An accepted record that did not fail."""

    calibrated_on: date
    id: int
    number: str
    origin: str
    purpose: str
    procedure_code: str
    valid_until: date | None


@dataclass(frozen=True)
class History:
    """An item's schedules, and what had happened to it by the end of one day."""

    day: date
    schedules: list[Schedule] = field(default_factory=list)
    records: list[Passed] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    last_checks: dict[int, date] = field(default_factory=dict)
    """By schedule."""

    def due(self, schedule: Schedule) -> Due:
        record = self._last_record(schedule)
        return self._unless_upset(schedule, self._by_interval(schedule, record), record)

    def expiry(self) -> Due:
        """When the item's calibration ends: by its schedules, or else by its certificate."""
        dues = [self.due(s) for s in self.schedules if s.is_active and s.kind == Kind.CALIBRATION]
        if dues:
            return min(dues, key=lambda due: due.on or date.max)
        any_calibration = Schedule(after_repair=False)
        record = self._last_record(any_calibration)
        return self._unless_upset(any_calibration, _by_certificate(record), record)

    def of_certificate(self, record: Passed, others: Sequence[Passed]) -> "History":
        """For one of several certificates in force: the others neither renew nor expire it."""

        def is_theirs(schedule: Schedule) -> bool:
            counts = [self._counts(each, schedule) for each in (record, *others)]
            return any(counts) and not counts[0]

        day = record.calibrated_on
        return replace(
            self,
            day=day,
            schedules=[schedule for schedule in self.schedules if not is_theirs(schedule)],
            records=[record],
            events=[event for event in self.events if not event.schedule_id or event.day <= day],
            last_checks={},
        )

    def _last_record(self, schedule: Schedule) -> Passed | None:
        return max((each for each in self.records if self._counts(each, schedule)), default=None)

    def _counts(self, record: Passed, schedule: Schedule) -> bool:
        """A calibration also starts the interval of the checks again, but never the reverse."""
        code = schedule.procedure_code
        if record.purpose == CalibrationRecord.Purpose.CHECK:
            claimed = {each.procedure_code for each in self.schedules if each.procedure_code}
            own = record.procedure_code == code if code else record.procedure_code not in claimed
            return own and schedule.kind == Kind.CHECK
        if schedule.kind == Kind.CALIBRATION:
            outside = record.origin == CalibrationRecord.Origin.OUTSIDE
            return outside or code in ("", record.procedure_code)
        return schedule.kind == Kind.CHECK

    def _by_interval(self, schedule: Schedule, record: Passed | None) -> Due:
        done = [(e.day, e.get_kind_display()) for e in self.events if e.schedule_id == schedule.pk]
        if schedule.pk in self.last_checks:
            done.append((self.last_checks[schedule.pk], "Check"))
        if record:
            done.append((record.calibrated_on, f"Certificate {record.number}"))
        day, why = max(done, default=(None, ""))
        if day is None or (schedule.last_done_on and day <= schedule.last_done_on <= self.day):
            due = as_entered(schedule)
        else:
            due = Due(schedule.after(day), day, why)
        limit = _by_certificate(record if schedule.kind == Kind.CALIBRATION else None)
        ends_first = limit.on and due.on and limit.on < due.on
        return limit if ends_first and limit.counted_from == due.counted_from else due

    def _unless_upset(self, schedule: Schedule, due: Due, record: Passed | None) -> Due:
        for event in sorted(self.events, key=lambda event: event.day):
            if due.on and event.day > due.on:
                break
            if _upsets(event, schedule) and _is_later(event, due.counted_from, record):
                because = f"{event.get_kind_display()} on {event.day}"
                return Due(event.day, due.counted_from, because, at_once=True)
        return due


def earliest(days: Iterable[date | None]) -> date | None:
    return min(filter(None, days), default=None)


def histories(items: Sequence[Equipment], day: date = date.max) -> dict[int, History]:
    """By item, in four queries."""
    found = {item.pk: History(day) for item in items}
    for schedule in Schedule.objects.filter(equipment__in=found):
        found[schedule.equipment_id].schedules.append(schedule)
    # An amendment that fails does not take back the days for which its original stood.
    amended_since = Q(replaces__isnull=False, issued_on__gte=day)
    records = CalibrationRecord.objects.filter(
        equipment__in=found, status=CalibrationRecord.Status.ACCEPTED, calibrated_on__lte=day
    ).exclude(CalibrationRecord.UNFIT & ~amended_since)
    # A supplement adds ranges to the calibration in force, and renews none of the others.
    records = records.exclude(disposition=CalibrationRecord.Disposition.SUPPLEMENT)
    for item, *values in records.order_by().values_list("equipment_id", *Passed._fields):
        found[item].records.append(Passed(*values))
    relevant = Q(kind__in=[Event.Kind.MOVE, *REPAIRS]) | Q(makes_due=True) | ~Q(schedule=None)
    events = Event.objects.filter(relevant, equipment__in=found, day__lte=day, voided_by=None)
    for event in events.select_related("record").only(*_OF_AN_EVENT):
        found[event.equipment_id].events.append(event)
    checks = Check.objects.filter(
        series__equipment__in=found, is_void=False, outcome__in=Check.PASSING, checked_on__lte=day
    )
    for item, schedule_id, last in (
        checks.order_by()
        .values_list("series__equipment", "series__schedule")
        .annotate(last=Max("checked_on"))
    ):
        if schedule_id:
            found[item].last_checks[schedule_id] = last
    return found


def as_entered(schedule: Schedule) -> Due:
    """When a schedule is due while the item's history has nothing to count from."""
    last = schedule.last_done_on
    on = schedule.first_due_on or (last and schedule.after(last))
    return Due(on, last, "As entered" if last else "Not yet done")


def _by_certificate(record: Passed | None) -> Due:
    if record is None:
        return Due(None, None, "")
    return Due(record.valid_until, record.calibrated_on, f"End of certificate {record.number}")


def _upsets(event: Event, schedule: Schedule) -> bool:
    return (
        (event.makes_due and schedule.kind == Kind.CALIBRATION)
        or (schedule.after_move and event.kind == Event.Kind.MOVE)
        or (schedule.after_repair and event.kind in REPAIRS and schedule.kind != Kind.MAINTENANCE)
    )


def _is_later(event: Event, done_on: date | None, record: Passed | None) -> bool:
    """Whether the event came after the work was last done; on one day, by order of recording."""
    if event.day != done_on:
        return done_on is None or event.day > done_on
    known = event.record
    if not (known and record and record.calibrated_on == done_on):
        return False
    return (known.calibrated_on, known.pk) >= (record.calibrated_on, record.id)
