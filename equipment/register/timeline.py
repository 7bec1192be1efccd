"""An item's calibrations, checks and events in one line of time, newest first."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from heapq import merge

from equipment.models import CalibrationRecord, Check, Equipment, Event
from labcal.numbers import written
from labcal.web.lists import search

KINDS = {"calibration": "Calibration", "check": "Check", **dict(Event.Kind.choices)}


@dataclass(frozen=True)
class TimelineEntry:
    day: date
    kind: str
    text: str
    outcome: str = ""
    """A verdict, a check's outcome, a new status, or why the entry does not count."""
    by: str = ""
    record: int | None = None
    event: int | None = None
    url: str = ""
    is_voidable: bool = False

    @property
    def kind_label(self) -> str:
        return str(KINDS[self.kind])


def timeline(
    item: Equipment, kind: str = "", limit: int | None = None, text: str = ""
) -> Iterator[TimelineEntry]:
    """With a limit, only that many entries from the start are sure to be in order and complete."""
    events = item.events.select_related("recorded_by", "voided_by")
    standing = item.records.exclude(status=CalibrationRecord.Status.REJECTED)
    checks = Check.objects.filter(series__equipment=item).select_related("series", "checked_by")
    events = search(events, ("text", "before", "after", "recorded_by__full_name"), text)
    records = search(standing, ("number", "laboratory"), text)
    checks = search(checks, ("series__name", "checked_by__full_name"), text)
    if kind:
        events, records = events.filter(kind=kind), records.filter(purpose=kind)
        checks = checks if kind == "check" else checks.none()
    return merge(
        map(_of_event, events[:limit].iterator()),
        map(_of_record, records.defer("points", "figures")[:limit].iterator()),
        map(_of_check, checks[:limit].iterator()),
        key=lambda entry: entry.day,
        reverse=True,
    )


def _of_event(event: Event) -> TimelineEntry:
    text, outcome = event.text, ""
    if event.kind == Event.Kind.STATUS:
        outcome = event.after
    elif event.kind == Event.Kind.MOVE:
        origin = f"From {event.before} to" if event.before else "To"
        text = f"{origin} {event.after}. {text}"
    if event.makes_due:
        text += " (A calibration fell due at once.)"
    if hasattr(event, "voided_by"):
        outcome = "void"
    return TimelineEntry(
        *(event.day, event.kind, text.strip(), outcome, event.recorded_by.full_name),
        event=event.pk,
        is_voidable=not (outcome or event.voids_id),
    )


def _of_record(record: CalibrationRecord) -> TimelineEntry:
    counts = record.status == CalibrationRecord.Status.ACCEPTED
    return TimelineEntry(
        record.calibrated_on,
        record.purpose,
        ": ".join(filter(None, (f"Certificate {record}", " ".join(record.limitations_worded)))),
        ("limited" if record.is_in_limited_use else record.verdict) if counts else record.status,
        record.laboratory,
        record.pk,
        url=record.get_absolute_url(),
    )


def _of_check(check: Check) -> TimelineEntry:
    return TimelineEntry(
        check.checked_on,
        "check",
        f"{check.series.name}: {written(check.value)} {check.series.unit}".strip(),
        "void" if check.is_void else check.outcome,
        check.checked_by.full_name,
        url=check.get_absolute_url(),
    )
