"""Whether a standard could be used on a day, and what was known of it then."""

import datetime as dt
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import cast

from equipment.analysis.history import DriftBasis, DriftMethod, Standard
from equipment.history.due import earliest, expiries_as_of, expiry_as_of
from equipment.history.due_rules import Due
from equipment.history.status import statuses_on
from equipment.models import CalibrationRecord, Equipment, Study
from labcal.errors import Refusal

Status = CalibrationRecord.Status
_GONE = (Equipment.Status.LOST, Equipment.Status.RETIRED)


class Unusable(Refusal):
    """The standard may not be used on that day."""


@dataclass(frozen=True, kw_only=True)
class Standing:
    """A standard on one day."""

    equipment: Equipment
    standard: Standard
    records: tuple[CalibrationRecord, ...]
    """The records in force, its members' included: what a calibration with it rests on."""
    valid_until: dt.date | None
    problem: str
    """Why it cannot be used; empty if it can."""

    @property
    def record_ids(self) -> list[int]:
        return [record.pk for record in self.records]

    @property
    def usable(self) -> bool:
        return not self.problem


def standard_on(equipment: Equipment, day: dt.date) -> Standing:
    """The standard as known on that day, or a refusal that says which one and why."""
    (standing,) = standings_on([equipment], day)
    if standing.problem:
        raise Unusable(standing.problem)
    return standing


def standings_on(equipment: Sequence[Equipment], day: dt.date) -> list[Standing]:
    """Usable or not, in a number of queries that does not grow with the list."""
    known = _Known(equipment, day)
    return [known.standing(item) for item in equipment]


def bare_standard(item: Equipment) -> Standard:
    """What the register says of a standard, without its history."""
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
    )


class _Known:
    def __init__(self, equipment: Sequence[Equipment], day: dt.date) -> None:
        self.day = day
        self.members: dict[int | None, list[Equipment]] = defaultdict(list)
        everything = list(equipment)
        for member in Equipment.objects.filter(part_of__in=equipment):
            self.members[member.part_of_id].append(member)
            everything.append(member)
        self.statuses = statuses_on(everything, day)
        self.records: dict[int, list[CalibrationRecord]] = defaultdict(list)
        for record in CalibrationRecord.objects.filter(
            equipment__in=everything, purpose=CalibrationRecord.Purpose.CALIBRATION
        ).order_by("calibrated_on", "pk"):
            self.records[record.equipment_id].append(record)
        self.studies: dict[int, list[Study]] = defaultdict(list)
        for study in Study.objects.filter(
            equipment__in=everything, studied_on__lte=day, is_withdrawn=False
        ).order_by("studied_on", "pk"):
            self.studies[study.equipment_id].append(study)
        self.dues = expiries_as_of(everything, day)

    def standing(self, item: Equipment, *, as_member: bool = False) -> Standing:
        history = self._history(item)
        present = [m for m in self.members[item.pk] if self.statuses[m.pk] not in _GONE]
        # A piece without records of its own is on the certificate of its set.
        separate = [] if as_member else [m for m in present if self.records[m.pk] or not history]
        members = [self.standing(member, as_member=True) for member in separate]
        problems = [
            "" if as_member else self._wrong_use(item),
            *(self._out_of_service(each) for each in (item, *present)),
            self._uncertified(item, history) if history or not members else "",
            *(member.problem for member in members),
        ]
        own = history[-1:]
        ends = [self._due(item, record).on for record in own] + [m.valid_until for m in members]
        return Standing(
            equipment=item,
            standard=self._standard(item, history, members),
            records=(*own, *(record for member in members for record in member.records)),
            valid_until=earliest(ends),
            problem=next(filter(None, problems), ""),
        )

    def _history(self, item: Equipment) -> list[CalibrationRecord]:
        return [r for r in self.records[item.pk] if r.status == Status.ACCEPTED and self._knew(r)]

    def _due(self, item: Equipment, record: CalibrationRecord) -> Due:
        due = self.dues[item.pk]
        unseen = [
            later.calibrated_on
            for later in self.records[item.pk]
            if later.status == Status.ACCEPTED
            and record.calibrated_on < later.calibrated_on <= self.day
        ]
        if due.counted_from and due.counted_from > record.calibrated_on:
            unseen.append(due.counted_from)
        if unseen and not due.at_once:
            # The schedule counts from a later calibration, whose certificate had not been issued
            # yet or was never entered. That does not prolong the figures of this one.
            due = expiry_as_of(item, min(unseen) - dt.timedelta(days=1))
        return due._replace(on=earliest([due.on, record.valid_until]))

    def _knew(self, record: CalibrationRecord) -> bool:
        # Our own results are known from the day of calibration, and so is what amends a result.
        awaited = record.origin == record.Origin.OUTSIDE and not record.replaces_id
        issued = record.issued_on if awaited else None
        return (issued or record.calibrated_on) <= self.day

    def _standard(
        self, item: Equipment, history: list[CalibrationRecord], members: list[Standing]
    ) -> Standard:
        return replace(
            bare_standard(item),
            unit=item.unit or (history[-1].unit if history else ""),
            certificates=tuple(record.as_certificate() for record in history),
            studies=tuple(study.as_study() for study in self.studies[item.pk]),
            members=tuple(member.standard for member in members),
        )

    def _wrong_use(self, item: Equipment) -> str:
        if item.use == Equipment.Use.ITEM:
            return f"{item.asset_tag} is not registered as a standard or as auxiliary gear."
        return ""

    def _out_of_service(self, item: Equipment) -> str:
        status = Equipment.Status(self.statuses[item.pk])
        if status == Equipment.Status.IN_SERVICE:
            return ""
        return f"{item.asset_tag} was {status.label.lower()} on {self.day}."

    def _uncertified(self, item: Equipment, history: list[CalibrationRecord]) -> str:
        tag, records = item.asset_tag, self.records[item.pk]
        newer = records[records.index(history[-1]) + 1 :] if history else records
        newer = [record for record in newer if record.calibrated_on <= self.day]
        why = f" {self._why_not(newer[-1])}" if newer else ""
        if not history:
            if item.use == Equipment.Use.AUXILIARY and not records:
                return ""  # A bath is studied, not calibrated.
            return f"{tag} had no valid certificate on {self.day}.{why}"
        due = self._due(item, history[-1])
        if due.at_once:
            return f"{tag} was due for calibration on {self.day}. Reason: {due.because}.{why}"
        if due.on and due.on < self.day:
            return (
                f"Certificate {history[-1]} of {tag} expired on {due.on}, before {self.day}.{why}"
            )
        for record in newer:
            # The earlier certificate no longer describes the standard, whatever became of this one.
            overtaken = record.was_adjusted or record.has_failed
            if overtaken and record.status not in (Status.REJECTED, Status.SUPERSEDED):
                change = "adjusted" if record.was_adjusted else "found out of tolerance"
                return f"{tag} was {change} on {record.calibrated_on}. {self._why_not(record)}"
        return ""

    def _why_not(self, record: CalibrationRecord) -> str:
        if record.status == Status.ACCEPTED:
            return f"Certificate {record} was not issued until {record.issued_on}."
        if record.status == Status.PENDING:
            return f"Certificate {record} has not been accepted by a quality manager."
        return f"Certificate {record} was {record.status}."
