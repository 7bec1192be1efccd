"""An outside certificate as it is entered, and what must hold before it is stored."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from equipment.analysis.curves import Curve
from equipment.analysis.history import MAX_CURVES, MAX_POINTS, Limitation, Point, ResistancePoint
from equipment.models import CalibrationRecord, Equipment
from equipment.models.record import CURVES, LIMITATIONS, POINTS, RESISTANCES
from labcal import units
from labcal.errors import Refusal
from labcal.lab.clock import require_past

Status = CalibrationRecord.Status


@dataclass(frozen=True, kw_only=True)
class OutsideCertificate:
    """What another laboratory's certificate says."""

    number: str
    laboratory: str
    calibrated_on: dt.date
    unit: str = ""
    """By default the item's."""
    points: Sequence[Point] = ()
    resistances: Sequence[ResistancePoint] = ()
    curves: Sequence[Curve] = ()
    limited: Sequence[Limitation] = ()
    accreditation: str = ""
    is_national_institute: bool = False
    issued_on: dt.date | None = None
    valid_until: dt.date | None = None
    verdict: str = ""
    as_found_verdict: str = ""
    notes: str = ""
    replaces: CalibrationRecord | None = None

    @classmethod
    def of(cls, record: CalibrationRecord) -> "OutsideCertificate":
        stored = cls(**{field.name: getattr(record, field.name) for field in fields(cls)})
        return replace(
            stored,
            points=record.calibration_points,
            resistances=record.resistance_points,
            curves=record.certified_curves,
            limited=record.limitations,
        )


def checked_fields(
    equipment: Equipment, certificate: OutsideCertificate, record: CalibrationRecord | None = None
) -> dict[str, object]:
    unit = certificate.unit or equipment.unit
    _check_dates(certificate)
    _check_points(equipment, certificate, unit)
    _check_curves(equipment, certificate.curves)
    old = certificate.replaces
    if old and (old.equipment_id != equipment.pk or old.origin != old.Origin.OUTSIDE):
        raise Refusal(
            f"{old} is no outside certificate of {equipment.asset_tag}.", field="replaces"
        )
    if old and old.status not in (Status.ACCEPTED, Status.WITHDRAWN):
        raise Refusal(f"{old} is neither accepted nor withdrawn.", field="replaces")
    twins = equipment.records.filter(
        number__iexact=certificate.number.strip(),
        calibrated_on=certificate.calibrated_on,
        status__in=[Status.PENDING, Status.ACCEPTED],
    )
    if twins.exclude(pk__in=[each.pk for each in (record, old) if each]).exists():
        raise Refusal(
            f"{equipment.asset_tag} already has certificate {certificate.number}.", field="number"
        )
    return vars(certificate) | {
        "number": certificate.number.strip(),
        "unit": unit,
        "points": POINTS.dump_python(tuple(certificate.points), mode="json"),
        "resistances": RESISTANCES.dump_python(tuple(certificate.resistances), mode="json"),
        "curves": CURVES.dump_python(tuple(certificate.curves), mode="json"),
        "limited": LIMITATIONS.dump_python(tuple(certificate.limited), mode="json"),
        **_verdicts(certificate),
    }


def _verdicts(certificate: OutsideCertificate) -> dict[str, str]:
    """Without an adjustment the item was left as it was found, so one verdict serves for both."""
    found, left = certificate.as_found_verdict, certificate.verdict
    same_curves = not any(curve.as_found for curve in certificate.curves)
    if same_curves and all(point.as_found is None for point in certificate.points):
        found, left = found or left, left or found
    return {"as_found_verdict": found, "verdict": left}


def _check_dates(certificate: OutsideCertificate) -> None:
    require_past(certificate.calibrated_on, "calibrated_on", "The date of calibration")
    for field in ("issued_on", "valid_until"):
        if (day := getattr(certificate, field)) and day < certificate.calibrated_on:
            raise Refusal("This date lies before the calibration.", field=field)


def _check_points(equipment: Equipment, certificate: OutsideCertificate, unit: str) -> None:
    if max(len(certificate.points), len(certificate.resistances)) > MAX_POINTS:
        raise Refusal(f"A certificate has at most {MAX_POINTS} points.", field="points")
    used = {point.unit or unit for point in certificate.points}
    for each in used - {equipment.unit}:
        units.parse_unit(each)
    if used and equipment.unit and not any(units.convertible(u, equipment.unit) for u in used):
        raise Refusal(
            f"The points are in {', '.join(sorted(used))}, but {equipment.asset_tag} measures in "
            f"{equipment.unit}.",
            field="unit",
        )


def _check_curves(equipment: Equipment, curves: Sequence[Curve]) -> None:
    if len(curves) > MAX_CURVES:
        raise Refusal(f"A certificate has at most {MAX_CURVES} curves.", field="curves")
    for number, curve in enumerate(curves, 1):
        try:
            curve.check()
        except Refusal as refusal:
            raise Refusal(f"Curve {number}: {refusal.message}", field="curves") from None
    used = {unit for curve in curves for unit in (curve.unit, curve.signal_unit)}
    own = {equipment.unit, *(row.unit for row in equipment.all_ranges)} - {""}
    if used and own and not any(units.convertible(a, b) for a in used for b in own):
        raise Refusal(
            f"The curve is in {' and '.join(sorted(map(units.unit_symbol, used)))}, but "
            f"{equipment.asset_tag} measures in {units.unit_symbol(equipment.unit)}.",
            field="curves",
        )
