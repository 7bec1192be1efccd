"""All that the register holds on some standards up to a day, read in a fixed number of queries."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from django.db.models import Q, prefetch_related_objects
from django.utils import timezone

from equipment.history.due_rules import History, histories
from equipment.history.past_schedules import PastSchedules, as_passed
from equipment.history.time_of_use import Change, Key, OwnCalibration, TimeOfUse
from equipment.models import CalibrationRecord, Equipment, Event, Study
from labcal.models import AuditEvent

Status = Equipment.Status
_KINDS = {CalibrationRecord._meta.label_lower: "record", Event._meta.label_lower: "event"}


class Known:
    """Methods that take `later` leave out those changes of the day itself."""

    def __init__(self, equipment: Sequence[Equipment], day: dt.date, use: TimeOfUse | None) -> None:
        self.day, self.use = day, use
        self.members = _members(equipment, use)
        everything = [*equipment, *(m for members in self.members.values() for m in members)]
        prefetch_related_objects(everything, "instrument_model")
        self._statuses: dict[int, list[Event]] = defaultdict(list)
        changes = Event.objects.filter(equipment__in=everything, kind=Event.Kind.STATUS)
        for event in changes.order_by("day", "pk"):
            self._statuses[event.equipment_id].append(event)
        records = CalibrationRecord.objects.filter(
            equipment__in=everything, purpose=CalibrationRecord.Purpose.CALIBRATION
        )
        self._by_key = {record.pk: record for record in records}
        self._records: dict[int, list[CalibrationRecord]] = defaultdict(list)
        for record in sorted(records, key=lambda r: (r.calibrated_on, self.original(r.pk), r.pk)):
            self._records[record.equipment_id].append(record)
        self.studies: dict[int, list[Study]] = defaultdict(list)
        for study in Study.objects.filter(
            equipment__in=everything, studied_on__lte=day, is_withdrawn=False
        ).order_by("studied_on", "pk"):
            self.studies[study.equipment_id].append(study)
        self._histories = histories(everything, day)
        self._past = PastSchedules(s for each in self._histories.values() for s in each.schedules)

    def original(self, record_id: int) -> int:
        """The key of the record that this one amends, through any number of amendments."""
        while (record := self._by_key.get(record_id)) and record.replaces_id:
            record_id = record.replaces_id
        return record_id

    def records(self, item: Equipment, later: Collection[Key]) -> list[CalibrationRecord]:
        """Oldest first, whatever their status or date."""
        return [r for r in self._records[item.pk] if self._record_key(r.pk) not in later]

    def status(self, item: Equipment, later: Collection[Key]) -> tuple[Status, dt.date | None]:
        """With the day on which the timeline shows that it began."""
        events = self._statuses[item.pk]
        for event in reversed(events):
            if event.day <= self.day and self._event_key(event) not in later:
                return Status(event.after), event.day
        return Status(events[0].before if events else item.status), None

    def history(self, item: Equipment, later: Collection[Key]) -> History:
        def is_later(edit: AuditEvent) -> bool:
            return self._past.day_of(edit.time) > self.day or ("schedule", edit.pk) in later

        whole = self._histories[item.pk]
        failed_since = (as_passed(r) for r in self._records[item.pk] if self._failed_since(r))
        passed = [*whole.records, *failed_since]
        return replace(
            whole,
            schedules=self._past.before(item.pk, is_later, self.use.last if self.use else None),
            records=[r for r in passed if self._record_key(r.id) not in later],
            events=[event for event in whole.events if ("event", event.pk) not in later],
        )

    def _failed_since(self, record: CalibrationRecord) -> bool:
        """Whether it was fit on the day, and only a later amendment says otherwise."""
        original = self._by_key.get(self.original(record.pk), record)
        reversed_later = record.is_unfit and not original.is_unfit
        dated = record.calibrated_on <= self.day <= (record.issued_on or record.calibrated_on)
        return record.status == record.Status.ACCEPTED and reversed_later and dated

    def unissued(self, item: Equipment, later: Collection[Key]) -> list[OwnCalibration]:
        """The runs that adjusted the item, and have no certificate yet."""
        return [
            own
            for own in (self.use.own_calibrations if self.use else ())
            if own.equipment_id == item.pk and not own.record_id
            if ("run", own.run_id) not in later
        ]

    def on_the_day(self, moment: dt.datetime | None) -> dt.datetime | None:
        return moment if moment and self._past.day_of(moment) == self.day else None

    def changes(self, whole: Equipment) -> list[Change]:
        """What befell a standard, or a member of it, on the day."""
        return [
            change
            for item in (whole, *self.members[whole.pk])
            for change in (*self._calibrations(item), *self._events(item), *self._edits(item))
        ]

    def _calibrations(self, item: Equipment) -> Iterator[Change]:
        runs = {own.record_id: own for own in (self.use.own_calibrations if self.use else ())}
        for record in self._records[item.pk]:
            if record.calibrated_on != self.day or record.status in ("rejected", "superseded"):
                continue
            key, own = self._record_key(record.pk), runs.get(record.pk)
            what = "found out of tolerance" if record.has_failed else "calibrated"
            what = f"{'adjusted' if record.was_adjusted else what} (certificate {record})"
            change = self._change(key, item, what, self._entered_at[key], own)
            yield replace(change, keeps_figures=not (record.was_adjusted or record.has_failed))
        for own in self.unissued(item, ()):
            if own.day == self.day:
                what = f"adjusted (run {own.run_id})"
                yield self._change(("run", own.run_id), item, what, own.until or own.since, own)

    def _events(self, item: Equipment) -> Iterator[Change]:
        for event in self._histories[item.pk].events:
            if event.day == self.day:
                key, what = ("event", event.pk), f"given the entry “{event.get_kind_display()}”"
                yield self._change(key, item, what, self._entered_at[key])
        for event in self._statuses[item.pk]:
            if event.day == self.day and (key := self._event_key(event)) == ("event", event.pk):
                what = f"recorded as {Status(event.after).label.lower()}"
                change = self._change(key, item, what, self._entered_at[key])
                yield replace(change, is_decision=event.after != Status.IN_SERVICE)

    def _edits(self, item: Equipment) -> Iterator[Change]:
        for edit in self._past.edits_on(item.pk, self.day):
            change = self._change(("schedule", edit.pk), item, "rescheduled", edit.time)
            yield replace(change, is_decision=True)

    def _change(
        self,
        key: Key,
        item: Equipment,
        what: str,
        recorded_at: dt.datetime,
        own: OwnCalibration | None = None,
    ) -> Change:
        since = self.on_the_day(own.since if own else recorded_at)
        until = self.on_the_day(own.until if own else recorded_at)
        return Change(
            key=key, item=item, what=what, recorded_at=recorded_at, since=since, until=until
        )

    def _record_key(self, record_id: int) -> Key:
        return "record", self.original(record_id)

    def _event_key(self, event: Event) -> Key:
        """A status that follows from a certificate of the day comes and goes with it."""
        record = self._by_key.get(event.record_id or 0)
        follows = event.by_certificate and record and not record.replaces_id
        if record and follows and record.calibrated_on == event.day:
            return self._record_key(record.pk)
        return "event", event.pk

    @cached_property
    def _entered_at(self) -> dict[Key, dt.datetime]:
        """When each record and event of the day was first entered."""
        records = [
            self.original(pk) for pk, r in self._by_key.items() if r.calibrated_on == self.day
        ]
        events = Event.objects.filter(equipment__in=self._histories, day=self.day).values("pk")
        entries = AuditEvent.objects.filter(
            Q(subject_type=CalibrationRecord._meta.label_lower, subject_id__in=records)
            | Q(subject_type=Event._meta.label_lower, subject_id__in=events),
            before__isnull=True,
        )
        times = {
            (_KINDS[kind], pk or 0): time
            for kind, pk, time in entries.values_list("subject_type", "subject_id", "time")
        }
        # The events of an import that has just been published may still wait to join the trail.
        return defaultdict(timezone.now, times)


def _members(sets: Sequence[Equipment], use: TimeOfUse | None) -> dict[int, list[Equipment]]:
    """By set: its members when the readings were entered, or on the issued certificate."""
    then: dict[int, int | None] = {}
    issued = use.as_issued if use else {}
    if use and not use.takes_corrected_entries:
        moves = AuditEvent.objects.filter(
            action__in=("equipment.registered", "equipment.changed"),
            time__gt=use.last,
            after__has_key="part_of_id",
        )
        for pk, before in moves.values_list("subject_id", "before"):  # Newest first.
            then[pk or 0] = before["part_of_id"] if before else None
    keys = {each.pk for each in sets}
    kept = {pk: {member.id for member in each.members} for pk, each in issued.items()}
    former = {pk for pk, whole in then.items() if whole in keys}.union(*kept.values())
    members: dict[int, list[Equipment]] = defaultdict(list)
    for item in Equipment.objects.filter(Q(part_of__in=sets) | Q(pk__in=former)):
        whole = then.get(item.pk, item.part_of_id)
        if whole and not kept.get(whole):
            members[whole].append(item)
        for whole in (pk for pk, pieces in kept.items() if item.pk in pieces):
            members[whole].append(item)
    return members
