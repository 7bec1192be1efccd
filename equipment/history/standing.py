"""A standard's standing: its certificates in force, its validity, and what speaks against it."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import cast

from dateutil.relativedelta import relativedelta

from equipment.analysis.history import DriftBasis, DriftMethod, Standard, UsedBy
from equipment.analysis.periods import age_text
from equipment.history.certificates import certificates_of
from equipment.history.due_rules import Due, History, earliest
from equipment.history.known import Known
from equipment.history.terms import Term, lapse_of, terms_of
from equipment.history.time_of_use import Key
from equipment.models import CalibrationRecord, Equipment

Status = CalibrationRecord.Status
_GONE = (Equipment.Status.LOST, Equipment.Status.RETIRED)
_AWAY = (*_GONE, Equipment.Status.OUT_FOR_CALIBRATION)
# What the drift of a standard without an interval must have been observed for.
_USUAL_INTERVAL_DAYS = 365


@dataclass(frozen=True, kw_only=True)
class Standing:
    """A standard at one time."""

    equipment: Equipment
    standard: Standard
    records: tuple[CalibrationRecord, ...]
    """The records in force, its members' included: what a calibration with it may rest on."""
    valid_until: dt.date | None
    problem: str
    """Why it cannot be used; empty if it can."""
    cautions: tuple[str, ...] = ()
    """What the technician and the reviewer should know, though it bars nothing."""
    members: tuple["Standing", ...] = ()
    is_away: bool = False
    same_day: str = ""
    """What befell it on the day of use, if it matters which came first."""
    order_is_open: bool = False
    """Someone must say which came first. That is then its problem."""
    terms: tuple[Term, ...] = ()
    """Of its own certificates, where several are each the newest for some key."""

    @property
    def record_ids(self) -> list[int]:
        return [record.pk for record in self.records]

    @property
    def usable(self) -> bool:
        return not self.problem

    @property
    def drift_is_in_ranges(self) -> bool:
        standard = self.standard
        return standard.used_by == "specification" or any(row.drift for row in standard.ranges)

    def end_of(self, record_id: int | None) -> dt.date | None:
        """Of one of its own certificates."""
        ends = (term.valid_until for term in self.terms if term.record.pk == record_id)
        return next(ends, self.valid_until)


def bare_standard(item: Equipment) -> Standard:
    """What the register says of a standard, without its history."""
    is_plain = not (item.ranges or item.instrument_model_id) and item.used_by == "certificate"
    return Standard(
        id=item.pk,
        tag=item.asset_tag,
        name=item.name,
        unit=item.unit,
        resolution=Decimal(item.resolution) if item.resolution else None,
        channels=tuple(item.channels),
        margin=Decimal(item.margin or 0),
        drift_method=cast(DriftMethod, str(item.drift_method)),
        declared_drift=Decimal(item.declared_drift) if item.declared_drift else None,
        drift_basis=cast(DriftBasis, str(item.drift_scale)),
        discrete=item.discrete,
        ranges=() if is_plain else item.all_ranges,
        used_by=cast(UsedBy, str(item.used_by)),
    )


class StandingRules:
    """Judges standards as if the `later` changes of the day had not happened yet."""

    def __init__(self, known: Known, later: Collection[Key] = ()) -> None:
        self.known, self.later, self.day = known, later, known.day

    def standing(self, item: Equipment) -> Standing:
        issued = self.known.use.as_issued.get(item.pk) if self.known.use else None
        standing = self._standing(item, issued, self.known.members[item.pk])
        if item.use == Equipment.Use.ITEM and not issued:
            problem = f"{item.asset_tag} is not registered as a standard or as auxiliary gear."
            return replace(standing, problem=problem)
        return standing

    def _standing(
        self, item: Equipment, issued: Standard | None, pieces: list[Equipment]
    ) -> Standing:
        history = self._history(item, issued)
        present = [piece for piece in pieces if self._status(piece) not in _GONE]
        # A piece without records of its own is on the certificate of its set.
        separate = [piece for piece in present if self._records(piece) or not history]
        as_issued = {member.id: member for member in issued.members} if issued else {}
        if issued:
            separate = [piece for pk in as_issued for piece in separate if piece.pk == pk]
        members = [self._standing(piece, as_issued.get(piece.pk), []) for piece in separate]
        record = history[-1] if history else None
        entries = issued or self._entries(item, record)
        certificates = certificates_of(history, by_specification=entries.used_by == "specification")
        events = self.known.history(item, self.later)
        terms = terms_of(item, events, history, certificates, discrete=entries.discrete)
        valid = [term for term in terms if not term.lapse]
        due = self._due(item, record) if record else Due(None, None, "")
        if terms:
            due = (valid or terms)[-1].due
        lapses = {term.record.pk: term.lapse for term in terms if valid}
        own = [term.record for term in valid] or history[-1:]
        problems = [
            *(self._out_of_service(each) for each in (item, *present)),
            self._uncertified(item, record, due) if record or not members else "",
            self._adjusted_here(item, record),
            *(member.problem for member in members),
        ]
        standard = replace(
            entries,
            certificates=tuple(replace(c, lapse=lapses.get(c.id or 0, "")) for c in certificates),
            members=tuple(member.standard for member in members),
            interval_days=_interval_days(own[-1] if own else None, due.on),
            error_found=None,
        )
        cautions = [self._no_interval(item, record)] if record and not due.on else []
        return Standing(
            equipment=item,
            standard=standard,
            records=(*own, *(each for member in members for each in member.records)),
            valid_until=earliest([due.on, *(member.valid_until for member in members)]),
            problem=next(filter(None, problems), ""),
            cautions=(*cautions, *(each for member in members for each in member.cautions)),
            members=tuple(members),
            is_away=any(self._status(each) in _AWAY for each in (item, *present)),
            terms=tuple(terms),
        )

    def _records(self, item: Equipment) -> list[CalibrationRecord]:
        return self.known.records(item, self.later)

    def _status(self, item: Equipment) -> Equipment.Status:
        return self.known.status(item, self.later)[0]

    def _history(self, item: Equipment, issued: Standard | None) -> list[CalibrationRecord]:
        """An amendment leaves out certificates entered since, unless they prove its own wrong."""
        history = [r for r in self._records(item) if r.status == Status.ACCEPTED and self._knew(r)]
        if issued is None:
            return history
        original = self.known.original
        used = [original(each.id) for each in issued.certificates if each.id]
        kept = [record for record in history if original(record.pk) in used]
        if used[-1:] != [original(record.pk) for record in kept[-1:]]:
            return history
        newer = history[history.index(kept[-1]) + 1 :] if kept else history
        return history if any(r.was_adjusted or r.has_failed for r in newer) else kept

    def _knew(self, record: CalibrationRecord) -> bool:
        # Our own results are known from the day of calibration, and so is what amends a result.
        awaited = record.origin == record.Origin.OUTSIDE and not record.replaces_id
        issued = record.issued_on if awaited else None
        return (issued or record.calibrated_on) <= self.day

    def _due(self, item: Equipment, record: CalibrationRecord) -> Due:
        history = self.known.history(item, self.later)
        due = history.expiry()
        unseen = [
            newer.calibrated_on
            for newer in self._records(item)
            if newer.status == Status.ACCEPTED
            and record.calibrated_on < newer.calibrated_on <= self.day
        ]
        if due.counted_from and due.counted_from > record.calibrated_on:
            unseen.append(due.counted_from)
        if unseen and not due.at_once:
            # The schedule counts from a later calibration, whose certificate had not been issued
            # yet or was never entered. That does not prolong the figures of this one.
            due = _until(history, min(unseen) - dt.timedelta(days=1)).expiry()
        return due._replace(on=earliest([due.on, record.valid_until]))

    def _entries(self, item: Equipment, record: CalibrationRecord | None) -> Standard:
        return replace(
            bare_standard(item),
            unit=item.unit or (record.unit if record else ""),
            studies=tuple(study.as_study() for study in self.known.studies[item.pk]),
        )

    def _out_of_service(self, item: Equipment) -> str:
        status, since = self.known.status(item, self.later)
        if status == Equipment.Status.IN_SERVICE:
            return ""
        if since and status == Equipment.Status.OUT_FOR_CALIBRATION:
            return f"{item.asset_tag} went out for calibration on {since}."
        return f"{item.asset_tag} was {status.label.lower()} on {since or self.day}."

    def _no_interval(self, item: Equipment, record: CalibrationRecord) -> str:
        return (
            f"{item.asset_tag} had no calibration interval, and its certificate {record} of "
            f"{record.calibrated_on} no end date. It was "
            f"{age_text(record.calibrated_on, self.day)} old on {self.day}."
        )

    def _adjusted_here(self, item: Equipment, record: CalibrationRecord | None) -> str:
        for own in self.known.unissued(item, self.later):
            if record and own.day >= record.calibrated_on:
                return (
                    f"{item.asset_tag} was adjusted on {own.day}, in run {own.run_id}. "
                    "Issue the certificate of that run first."
                )
        return ""

    def _uncertified(self, item: Equipment, record: CalibrationRecord | None, due: Due) -> str:
        tag, records = item.asset_tag, self._records(item)
        newer = records[records.index(record) + 1 :] if record else records
        newer = [each for each in newer if each.calibrated_on <= self.day]
        why = f" {self._why_not(newer[-1])}" if newer else ""
        if not record:
            if item.use == Equipment.Use.AUXILIARY and not records:
                return ""  # A bath is studied, not calibrated.
            return f"{tag} had no valid certificate on {self.day}.{why}"
        if lapse := lapse_of(item, record, due, self.day):
            return lapse + why
        for each in newer:
            # The earlier certificate no longer describes the standard, whatever became of this one.
            overtaken = each.was_adjusted or each.has_failed
            if overtaken and each.status not in (Status.REJECTED, Status.SUPERSEDED):
                change = "adjusted" if each.was_adjusted else "found out of tolerance"
                return f"{tag} was {change} on {each.calibrated_on}. {self._why_not(each)}"
        return ""

    def _why_not(self, record: CalibrationRecord) -> str:
        if record.status == Status.ACCEPTED:
            return f"Certificate {record} was not issued until {record.issued_on}."
        if record.status == Status.PENDING:
            return f"Certificate {record} has not been accepted by a quality manager."
        return f"Certificate {record} was {record.status}."


def _until(history: History, day: dt.date) -> History:
    return History(
        day,
        history.schedules,
        [record for record in history.records if record.calibrated_on <= day],
        [event for event in history.events if event.day <= day],
        {schedule: last for schedule, last in history.last_checks.items() if last <= day},
    )


def _interval_days(record: CalibrationRecord | None, until: dt.date | None) -> int | None:
    """Counted back from the certificate, so that a year of history is a year in a leap year too."""
    if record is None:
        return None
    if until is None:
        return _USUAL_INTERVAL_DAYS
    day = record.calibrated_on
    return (day - (day - relativedelta(until, day))).days
