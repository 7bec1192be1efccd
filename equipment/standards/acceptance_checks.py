"""What a quality manager wants pointed out before accepting a certificate."""

import math
from dataclasses import dataclass

from equipment.analysis.history import Point
from equipment.analysis.interpolation import NotCovered, converted, figures_at, same, same_name
from equipment.history.judgement import judge
from equipment.history.validity import bare_standard
from equipment.models import CalibrationRecord
from equipment.standards.columns import is_measure
from equipment.standards.first_interval import lacks_interval
from labcal.numbers import written
from labcal.units import with_unit

MOST_COMPARED = 200


@dataclass(frozen=True)
class ComparedPoint:
    point: Point
    unit: str
    change: float | None = None
    """From the previous certificate as left to this one as found."""
    is_significant: bool = False
    """The change is more than the two expanded uncertainties explain."""


def previous_record(record: CalibrationRecord) -> CalibrationRecord | None:
    return (
        record.equipment.records.calibrations()
        .filter(calibrated_on__lt=record.calibrated_on)
        .first()
    )


def compared_points(
    record: CalibrationRecord, previous: CalibrationRecord | None
) -> list[ComparedPoint]:
    certificate = record.as_certificate()
    rows = [ComparedPoint(point, point.unit or record.unit) for point in certificate.points]
    if previous is None or len(rows) > MOST_COMPARED:
        return rows
    standard, earlier = bare_standard(record.equipment), previous.as_certificate()
    for index, row in enumerate(rows):
        now = converted(row.point, certificate, row.unit)
        try:
            before = figures_at(standard, earlier, now.reading, row.unit, row.point.channel)
        except NotCovered:
            continue
        change = 0.0 if same(now.as_found, before.as_left) else now.as_found - before.as_left
        rows[index] = ComparedPoint(
            row.point, row.unit, change, abs(change) > math.hypot(now.U, before.U)
        )
    return rows


def point_in_words(record: CalibrationRecord) -> str:
    """The point with the largest correction, where a wrong sign or column shows best."""
    points = record.calibration_points
    if not points:
        return ""
    alike = (point for point in points if point.unit == points[0].unit)
    point = max(alike, key=lambda each: abs(each.correction))
    shown, true = (
        with_unit(written(value), point.unit or record.unit)
        for value in (point.reading, point.reading + point.correction)
    )
    key = ", ".join(filter(None, (point.function, point.range, point.conditions, point.channel)))
    where = f" ({key})" if key else ""
    if is_measure(record.equipment):
        return f"The true value of the {shown} piece{where} is {true}."
    return f"When it shows {shown}{where}, the true value is {true}."


def acceptance_warnings(record: CalibrationRecord, rows: list[ComparedPoint]) -> list[str]:
    known = record.equipment.channels
    named = dict.fromkeys(row.point.channel for row in rows if row.point.channel)
    strange = [name for name in named if known and not any(same_name(name, k) for k in known)]
    missing = [
        name for name in known if len(known) > 1 and not any(same_name(name, n) for n in named)
    ]
    moved = sum(row.is_significant for row in rows)
    judged = judge(record.equipment, record.calibration_points, record.unit)
    typed_failure = {record.verdict, record.as_found_verdict} & {*record.FAILING}
    same_day = record.equipment.records.calibrations().filter(calibrated_on=record.calibrated_on)
    twin = next((each for each in same_day if each.pk not in (record.pk, record.replaces_id)), None)
    found = {
        f"Certificate {twin} is of the same day. If this one corrects it, enter it as its "
        "replacement, or both will count.": twin,
        f"As found it is beyond the register's tolerance of {record.equipment.tolerance_text}, "
        "but no failing verdict is entered. LabCal goes by the figures.": (
            judged.found_beyond_tolerance and not typed_failure
        ),
        "As left it is beyond the register's tolerance, so accepting it quarantines the item and "
        "renews no due date. If the tolerance is wrong, correct it first.": (
            judged.left_beyond_tolerance and record.verdict not in record.FAILING
        ),
        "No file is attached, so the figures cannot be compared with the original.": not (
            record.file_id or record.dcc_id
        ),
        "The laboratory is recorded neither as accredited nor as a national institute, so chains "
        "through this certificate will show a gap.": not (
            record.accreditation or record.is_national_institute
        ),
        "The standard has no calibration interval, and this certificate has no end date.": (
            lacks_interval(record)
        ),
        "There are no corrections, so a run cannot take figures from it.": not rows,
        f"The register does not know the channels {', '.join(strange)}.": strange,
        f"There are no points for the channels {', '.join(missing)}.": rows and missing,
        f"At {moved} of {len(rows)} points the change since the previous certificate is more than "
        "the uncertainties explain. Check the figures and their signs.": moved,
    }
    return [sentence for sentence, applies in found.items() if applies]
