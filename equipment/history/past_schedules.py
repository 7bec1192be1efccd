"""Schedules as they stood in the past, rebuilt from the audit trail."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import cached_property

from equipment.history.due_rules import History, Passed
from equipment.models import CalibrationRecord, Schedule
from labcal.models import AuditEvent, LabProfile

ADDED, CHANGED = "schedule.added", "schedule.changed"
_TERMS = (
    *("kind", "every", "period", "procedure_code", "after_move", "after_repair"),
    *("last_done_on", "first_due_on", "is_active"),
)


class PastSchedules:
    """A change holds from the moment that it was made. A correction holds for the past too."""

    def __init__(self, schedules: Iterable[Schedule]) -> None:
        self._schedules: dict[int, list[Schedule]] = defaultdict(list)
        items = {}
        for schedule in sorted(schedules, key=lambda each: each.pk):
            self._schedules[schedule.equipment_id].append(schedule)
            items[schedule.pk] = schedule.equipment_id
        self._edits: dict[int, list[AuditEvent]] = defaultdict(list)
        edits = AuditEvent.objects.filter(
            subject_type=Schedule._meta.label_lower,
            subject_id__in=items,
            action__in=(ADDED, CHANGED),
        )
        for edit in edits.only("time", "action", "subject_id", "before"):
            self._edits[items[edit.subject_id or 0]].append(edit)

    @cached_property
    def zone(self) -> dt.tzinfo:
        return LabProfile.current().zone

    def day_of(self, moment: dt.datetime) -> dt.date:
        return moment.astimezone(self.zone).date()

    def edits_on(self, item: int, day: dt.date) -> list[AuditEvent]:
        return [
            edit
            for edit in self._edits[item]
            if self.day_of(edit.time) == day and not self._is_first(item, edit)
        ]

    def before(
        self, item: int, is_later: Callable[[AuditEvent], bool], entered_at: dt.datetime | None
    ) -> list[Schedule]:
        """The item's schedules with the later edits undone.

        Its first calibration schedule says what the interval has been all along, so it also
        holds for earlier days, except for work that was entered before it.
        """
        schedules = {schedule.pk: copy(schedule) for schedule in self._schedules[item]}
        for edit in self._edits[item]:  # Newest first.
            if self._is_first(item, edit):
                undone = entered_at is not None and edit.time > entered_at
            else:
                undone = is_later(edit)
            if undone and edit.before is None:
                del schedules[edit.subject_id or 0]
            elif undone:
                _restore(schedules[edit.subject_id or 0], edit.before or {})
        return list(schedules.values())

    def expired_on(self, record: CalibrationRecord, day: dt.date) -> bool:
        """Whether the record's interval had run out, both at the start and the end of that day."""
        if not self._schedules[record.equipment_id]:
            return False
        accepted_at = record.decided_at if record.status == record.Status.ACCEPTED else None
        for last_day in (day - dt.timedelta(days=1), day):
            end = dt.datetime.combine(last_day, dt.time.max, self.zone)
            schedules = self._at(record.equipment_id, end, max(end, accepted_at or end))
            if not any(due < day for due in _ends(as_passed(record), schedules)):
                return False
        return True

    def _at(self, item: int, moment: dt.datetime, entered_at: dt.datetime) -> list[Schedule]:
        return self.before(item, lambda edit: edit.time > moment, entered_at)

    def _is_first(self, item: int, edit: AuditEvent) -> bool:
        keys = (s.pk for s in self._schedules[item] if s.kind == Schedule.Kind.CALIBRATION)
        return edit.action == ADDED and edit.subject_id == next(keys, None)


def as_passed(record: CalibrationRecord) -> Passed:
    return Passed(*(getattr(record, name) for name in Passed._fields))


def _restore(schedule: Schedule, stored: dict[str, object]) -> None:
    for field in Schedule._meta.concrete_fields:
        if field.name in _TERMS and field.name in stored:
            setattr(schedule, field.name, field.to_python(stored[field.name]))


def _ends(record: Passed, schedules: Sequence[Schedule]) -> list[dt.date]:
    """The due dates that count from this one record."""
    history = History(record.calibrated_on, list(schedules), [record])
    dues = (history.due(s) for s in schedules if s.is_active and s.kind == s.Kind.CALIBRATION)
    return [due.on for due in dues if due.on and due.counted_from == record.calibrated_on]
