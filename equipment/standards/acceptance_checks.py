"""What a quality manager wants pointed out before accepting a certificate."""

import datetime as dt
import math
from dataclasses import dataclass

from equipment.analysis.curves import Curve
from equipment.analysis.history import Point
from equipment.analysis.interpolation import converted, figures_at, same, same_name
from equipment.analysis.point_keys import key_of
from equipment.analysis.selecting import select
from equipment.history.certificates import MOST_EARLIER, certificates_of
from equipment.history.judgement import is_used_with_corrections, judge
from equipment.history.validity import bare_standard
from equipment.models import CalibrationRecord
from equipment.standards.columns import is_measure
from equipment.standards.first_interval import lacks_interval
from labcal.errors import Refusal
from labcal.numbers import significant, written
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
    since: dt.date | None = None


def compared_points(record: CalibrationRecord) -> list[ComparedPoint]:
    """Each beside the previous certificate of its own channel, function, range and conditions."""
    rows = [ComparedPoint(point, point.unit or record.unit) for point in record.calibration_points]
    earlier = record.equipment.records.calibrations().filter(calibrated_on__lt=record.calibrated_on)
    if len(rows) > MOST_COMPARED:
        return rows
    *history, certificate = certificates_of([*list(earlier[:MOST_EARLIER])[::-1], record])
    standard = bare_standard(record.equipment)
    for index, point in enumerate(certificate.points if history else ()):
        key, row = key_of(point, certificate), rows[index]
        now = converted(point, certificate, row.unit)
        try:
            # With the new certificate, which may be the first to tell functions apart.
            known = [*history, certificate]
            selection = select(standard, known, now.reading, row.unit, key.channel, key.range_key)
            previous = selection.certificate_in(history)
            before = figures_at(
                standard, selection.narrowed(previous), now.reading, row.unit, key.channel
            )
        except Refusal:
            continue
        change = 0.0 if same(now.as_found, before.as_left) else now.as_found - before.as_left
        is_significant = abs(change) > math.hypot(now.U, before.U)
        rows[index] = ComparedPoint(row.point, row.unit, change, is_significant, previous.date)
    return rows


def _curve_in_words(curve: Curve) -> str:
    """At the far end, where a wrong sign or power of ten shows best."""
    end = max(curve.low, curve.high, key=abs)
    signal = with_unit(significant(curve.signal_at(float(end)), 7), curve.signal_unit)
    where = f" ({curve.channel})" if curve.channel else ""
    return f"At {with_unit(written(end), curve.unit)}{where}, the curve gives {signal}."


def acceptance_warnings(record: CalibrationRecord, rows: list[ComparedPoint]) -> list[str]:
    known = record.equipment.channels
    named = dict.fromkeys(row.point.channel for row in rows if row.point.channel)
    strange = [name for name in named if known and not any(same_name(name, k) for k in known)]
    missing = [
        name for name in known if len(known) > 1 and not any(same_name(name, n) for n in named)
    ]
    moved = sum(row.is_significant for row in rows)
    judged = judge(record.equipment, record.calibration_points, record.unit)
    left_beyond = judged.left_beyond_tolerance and record.verdict not in record.FAILING
    typed_failure = {record.verdict, record.as_found_verdict} & {*record.FAILING}
    same_day = record.equipment.records.calibrations().filter(calibrated_on=record.calibrated_on)
    twin = next((each for each in same_day if each.pk not in (record.pk, record.replaces_id)), None)
    by_specification = record.equipment.used_by == "specification"
    found = {
        f"Certificate {twin} is of the same day. If this one corrects it, enter it as its "
        "replacement, or both will count.": twin,
        f"As found it is beyond the register's tolerance of {record.equipment.tolerance_text}, "
        "but no failing verdict is entered. LabCal goes by the figures.": (
            judged.found_beyond_tolerance and not typed_failure
        ),
        "As left it is beyond the register's tolerance, so accepting it quarantines the item and "
        "renews no due date. If the tolerance is wrong, correct it first.": (
            left_beyond and not is_used_with_corrections(record.equipment)
        ),
        "As left it is beyond the register's tolerance. It stays in service, since runs apply its "
        "corrections, and their reviews are flagged.": (
            left_beyond and is_used_with_corrections(record.equipment)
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
        "There are no corrections, so a run cannot take figures from it.": not (
            rows or record.curves or by_specification
        ),
        "It is used by its specification, which takes a certificate with the verdict “pass”.": (
            by_specification and record.verdict != record.Verdict.PASS
        ),
        f"The register does not know the channels {', '.join(strange)}.": strange,
        f"There are no points for the channels {', '.join(missing)}.": rows and missing,
        f"At {moved} of {len(rows)} points the change since the previous certificate is more than "
        "the uncertainties explain. Check the figures and their signs.": moved,
    }
    return [sentence for sentence, applies in found.items() if applies]


def point_in_words(record: CalibrationRecord) -> str:
    """The point with the largest correction, where a wrong sign or column shows best."""
    points = record.calibration_points
    if not points:
        return " ".join(map(_curve_in_words, record.certified_curves))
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
