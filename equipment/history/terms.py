"""Several certificates in force, each for its own probes or functions and to its own end."""

import datetime as dt
from dataclasses import dataclass

from equipment.analysis.history import Certificate
from equipment.analysis.point_keys import PointKey, in_force
from equipment.history.certificates import certificates_of
from equipment.history.due_rules import Due, History, earliest
from equipment.history.past_schedules import as_passed
from equipment.models import CalibrationRecord, Equipment
from equipment.models.schedule import DUE_SOON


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


def end_of_earlier_certificates(item: Equipment, events: History) -> dt.date | None:
    """When a standard first loses a probe or function that its later certificates left out.

    One that had expired or was due soon when they left it out was given up, and calls for nothing.
    """
    if item.use == Equipment.Use.ITEM or item.discrete or not events.records:
        return None
    history = list(item.records.calibrations())[::-1]
    if len(history) < 2:
        return None
    terms = terms_of(item, events, history, certificates_of(history), discrete=False)
    given_up_until = history[-1].calibrated_on + DUE_SOON
    return earliest(
        term.valid_until
        for place, term in enumerate(terms)
        if term.valid_until and term.valid_until > given_up_until and not term.record.is_unfit
        if any(_is_left_out(key, terms[place + 1 :]) for key in term.keys)
    )


def _is_left_out(key: PointKey, later: list[Term]) -> bool:
    """Another choice of ranges or frequencies leaves no function out."""
    return bool(later) and not any(
        key.may_share_function(other) for term in later for other in term.keys
    )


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
