"""Several certificates in force, each for its own probes or functions and to its own end."""

import datetime as dt
from dataclasses import dataclass

from equipment.analysis.history import Certificate
from equipment.analysis.point_keys import PointKey, in_force
from equipment.history.due import earliest
from equipment.history.due_rules import Due, History
from equipment.history.past_schedules import as_passed
from equipment.models import CalibrationRecord, Equipment


@dataclass(frozen=True, kw_only=True)
class Term:
    """For what, and until when, one of a standard's certificates holds."""

    record: CalibrationRecord
    keys: list[PointKey]
    due: Due
    lapse: str
    """Why it no longer holds; empty if it does."""

    @property
    def valid_until(self) -> dt.date | None:
        return self.due.on


def terms_of(
    item: Equipment,
    events: History,
    history: list[CalibrationRecord],
    certificates: list[Certificate],
    *,
    discrete: bool,
) -> list[Term]:
    """Oldest first, on the day of `events`. Empty if only one certificate is in force."""
    keys = {each.id: keys for each, keys in in_force(certificates, discrete=discrete)}
    records = [record for record in history if record.pk in keys]
    if len(records) < 2:
        return []
    terms = []
    for record in records:
        due = _own_due(events, record, records)
        lapse = lapse_of(item, record, due, events.day)
        # A later certificate for another probe does not make a failed one fit again.
        if record.is_unfit and record != records[-1]:
            lapse = f"{item.asset_tag} failed on certificate {record}."
        terms.append(Term(record=record, keys=keys[record.pk], due=due, lapse=lapse))
    return terms


def _own_due(
    events: History, record: CalibrationRecord, all_in_force: list[CalibrationRecord]
) -> Due:
    others = [as_passed(each) for each in all_in_force if each != record]
    history = events.of_certificate(as_passed(record), others)
    # Without a schedule of its own, it lasts as long as the item's schedules allow any.
    if not any(s.is_active and s.kind == s.Kind.CALIBRATION for s in history.schedules):
        outside = as_passed(record)._replace(origin=record.Origin.OUTSIDE)
        history = events.of_certificate(outside, [])
    due = history.expiry()
    return due._replace(on=earliest([due.on, record.valid_until]))


def lapse_of(item: Equipment, record: CalibrationRecord, due: Due, day: dt.date) -> str:
    tag = item.asset_tag
    if due.at_once:
        return f"{tag} was due for calibration on {day}. Reason: {due.because}."
    if due.on and due.on < day:
        return f"Certificate {record} of {tag} expired on {due.on}, before {day}."
    return ""
