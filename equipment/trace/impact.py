"""Down the trace graph: every calibration that depended on a standard, through any level."""

import datetime as dt
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q

from equipment.history.certificates import records_in_force
from equipment.models import CalibrationRecord, Equipment, TraceLink

Status = CalibrationRecord.Status

_BATCH = 5000
_COLUMNS = (
    "pk", "number", "certificate_pk", "calibrated_on", "status", "verdict",
    "equipment_id", "equipment__asset_tag", "equipment__name", "customer_id", "customer__name",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Dependant:
    level: int
    """1 if it used the standard itself, 2 if it used something that did, and so on."""
    record: int
    number: str
    certificate: int | None
    calibrated_on: dt.date
    status: str
    verdict: str
    equipment: int
    asset_tag: str
    name: str
    customer: int | None
    customer_name: str | None


@dataclass(frozen=True)
class AffectedCustomer:
    id: int
    name: str
    certificates: int


@dataclass(frozen=True, kw_only=True)
class Impact:
    suspects: tuple[CalibrationRecord, ...]
    """The standard's own records that can no longer be relied on."""
    dependants: tuple[Dependant, ...]
    last_good: CalibrationRecord | None = None

    @property
    def suspect_ids(self) -> list[int]:
        return [record.pk for record in self.suspects]

    @property
    def customers(self) -> list[AffectedCustomer]:
        counts = Counter((d.customer_name or "", d.customer) for d in self.dependants if d.customer)
        return [AffectedCustomer(pk, name, n) for (name, pk), n in sorted(counts.items())]


def impact_of_record(record: CalibrationRecord) -> Impact:
    """For a withdrawn certificate: what rests on it, or on an earlier version of it."""
    versions = record.versions()
    return Impact(suspects=tuple(versions), dependants=dependants_of(v.pk for v in versions))


def impact_of_standard(
    standard: Equipment, found_on: dt.date, *, shown_by: CalibrationRecord | None = None
) -> Impact:
    """For a standard found out of tolerance: what rests on it since its last good calibration."""
    suspects, last_good = suspects_of_standard(standard, found_on, shown_by)
    dependants = dependants_of((record.pk for record in suspects), by_use_only=True)
    return Impact(suspects=tuple(suspects), dependants=dependants, last_good=last_good)


def suspects_of_standard(
    standard: Equipment, found_on: dt.date, shown_by: CalibrationRecord | None = None
) -> tuple[list[CalibrationRecord], CalibrationRecord | None]:
    """Its records from the last good calibration on, and that calibration.

    A good calibration failed neither as found nor as left. If the finding is `shown_by` a
    certificate, work that rests on that one is left out, unless it failed as left too.
    """
    family = Q(equipment=standard) | Q(equipment__part_of=standard)
    histories: dict[int, list[CalibrationRecord]] = {}
    records = CalibrationRecord.objects.filter(
        family | Q(equipment=standard.part_of_id) if standard.part_of_id else family,
        purpose=CalibrationRecord.Purpose.CALIBRATION,
        status__in=[Status.ACCEPTED, Status.SUPERSEDED, Status.WITHDRAWN],
    )
    for record in records.order_by("calibrated_on", "pk"):
        histories.setdefault(record.equipment_id, []).append(record)
    suspects, good = [], {}
    for owner, history in histories.items():
        before = [record for record in history if _precedes(record, found_on, shown_by)]
        good[owner] = next((r for r in reversed(before) if _is_good(r)), None)
        since = _place_of(last) if (last := good[owner]) else (dt.date.min, 0)
        # A probe or function that the last good calibration left out rests on an earlier one.
        sound = [record for record in before if _is_good(record)]
        discrete = standard.discrete or owner != standard.pk
        for kept in records_in_force(sound, discrete=discrete)[:-1]:
            suspects += [each for each in kept.versions()[::-1] if _place_of(each) < since]
        suspects += [
            record
            for record in history
            if _place_of(record) >= since
            and (record in before or (record == shown_by and _serves_as_failed(record)))
        ]
    return suspects, good.get(standard.pk)


def _serves_as_failed(record: CalibrationRecord) -> bool:
    """After a limited calibration, no work can rest on the ranges that failed."""
    return record.failed_as_left and not record.is_in_limited_use


def _place_of(record: CalibrationRecord) -> tuple[dt.date, int]:
    """Within a day, calibrations follow in the order in which they were first entered."""
    return record.calibrated_on, record.versions()[-1].pk


def dependants_of(
    record_ids: Iterable[int], *, by_use_only: bool = False, sound: Iterable[int] = ()
) -> tuple[Dependant, ...]:
    """Level by level, each record once at its nearest level, whatever its status now.

    `by_use_only` leaves out amendments that merely took their figures as found from these
    records. The search neither lists nor passes through the `sound` ones.
    """
    frontier = list(record_ids)
    seen, found, level = {*frontier, *sound}, [], 0
    while frontier:
        level += 1
        batches = [frontier[i : i + _BATCH] for i in range(0, len(frontier), _BATCH)]
        frontier = []
        for batch in batches:
            links = TraceLink.objects.filter(standard_record__in=batch)
            if by_use_only and level == 1:
                links = links.filter(is_evidence=False)
            users = links.values("record")
            rows = CalibrationRecord.objects.filter(pk__in=users).order_by("calibrated_on", "pk")
            for pk, *columns in rows.values_list(*_COLUMNS):
                if pk not in seen:
                    seen.add(pk)
                    frontier.append(pk)
                    found.append(Dependant(level, pk, *columns))
    return tuple(found)


def _precedes(
    record: CalibrationRecord, found_on: dt.date, shown_by: CalibrationRecord | None
) -> bool:
    if shown_by:
        # Of two calibrations of one day the first precedes, unless the second merely amends it.
        first = shown_by.versions()[-1] if record.calibrated_on == shown_by.calibrated_on else None
        return record.pk < first.pk if first else record.calibrated_on < shown_by.calibrated_on
    return record.calibrated_on <= found_on


def _is_good(record: CalibrationRecord) -> bool:
    return record.status == Status.ACCEPTED and not record.has_failed
