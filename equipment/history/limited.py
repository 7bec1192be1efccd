"""Limited calibrations: the ranges that an item may not be used in, and what lifts that."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import dropwhile

from equipment.analysis.history import Limitation
from equipment.analysis.limitations import limitation_of
from equipment.analysis.ranges import Range, range_at
from equipment.history.due_rules import histories
from equipment.models import CalibrationRecord, Equipment
from equipment.models.schedule import DUE_SOON
from labcal.errors import Refusal

Disposition = CalibrationRecord.Disposition


@dataclass(frozen=True)
class LimitedUse:
    """What a limited calibration means for its item, unless the signer quarantines it."""

    disposition: CalibrationRecord.Disposition
    limited: tuple[Limitation, ...]
    """Without the untested ranges for which an earlier certificate still stands."""


def limitations_of(item: Equipment) -> tuple[Limitation, ...]:
    """Those in force. A range that failed and was not tested since has still failed."""
    newest = item.records.calibrations().first()
    if not newest or not newest.limited:
        return ()
    limited = {each.key.identity: each for each in newest.limitations}
    for record in _with_supplemented(newest):
        failed = (each for each in record.limitations if each.reason == "failed")
        limited |= {each.key.identity: each for each in failed if each.key.identity in limited}
    return tuple(limited.values())


def limited_use(
    item: Equipment,
    ranges: Sequence[Range],
    limited: Sequence[Limitation],
    day: dt.date,
    amended: int | None = None,
) -> LimitedUse:
    """A calibration of some ranges supplements the one in force if it only fills its gaps, or
    comes before that is due soon. Otherwise it starts a new interval, for its own ranges alone.
    """
    every = {limitation_of(row).key.identity for row in ranges}
    untested = {each.key.identity for each in limited if each.reason == "not_tested"}
    disposition = Disposition.LIMIT
    if in_force := _in_force(item, day, amended):
        record, due = in_force
        gaps = {each.key.identity for each in record.limitations}
        vouched = _vouched_for(record, ranges) - gaps
        fills_gaps = vouched <= untested
        if (standing := untested & vouched) and (fills_gaps or due - day > DUE_SOON):
            disposition = Disposition.SUPPLEMENT
            limited = [each for each in limited if each.key.identity not in standing]
    if every <= {each.key.identity for each in limited}:
        disposition = Disposition.QUARANTINE
    return LimitedUse(disposition, tuple(limited))


def _vouched_for(record: CalibrationRecord, ranges: Sequence[Range]) -> set[tuple[object, ...]]:
    """An outside certificate, or one from before a range was added, need not name its gaps."""
    points = [
        (point, point.unit or record.unit)
        for each in _with_supplemented(record)
        for point in each.calibration_points
    ]
    found = set()
    for point, unit in points:
        value = min(point.reading, point.reading + point.correction, key=abs)
        with suppress(Refusal):
            found.add(limitation_of(range_at(ranges, value, unit, point.key)).key.identity)
    # Results without an uncertainty leave no points, and their record names all its gaps.
    if not points and record.origin == record.Origin.ISSUED_HERE:
        return {limitation_of(row).key.identity for row in ranges}
    return found


def _with_supplemented(record: CalibrationRecord) -> Iterator[CalibrationRecord]:
    """The record, and those before it back to the one that started the interval."""
    earlier = record.equipment.records.calibrations().filter(
        calibrated_on__lte=record.calibrated_on
    )
    for each in dropwhile(lambda other: other != record, earlier.iterator()):
        yield each
        if each.disposition != Disposition.SUPPLEMENT:
            return


def _in_force(
    item: Equipment, day: dt.date, amended: int | None
) -> tuple[CalibrationRecord, dt.date] | None:
    """The item's newest calibration and its due date, if the item was fit for use under it."""
    records = item.records.calibrations().filter(calibrated_on__lte=day)
    record = records.exclude(pk=amended or 0).first()
    if not record or record.is_unfit or item.status == Equipment.Status.QUARANTINED:
        return None
    history = histories([item], day)[item.pk]
    due = replace(history, records=[r for r in history.records if r.id != amended]).expiry()
    if due.at_once or not due.counted_from or (due.on and due.on < day):
        return None
    return record, due.on or dt.date.max
