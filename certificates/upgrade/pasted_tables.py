"""The outside certificates whose tables release 1 may have misread.

The pasted text was not kept, so only what it left in the record can be found.
"""

import re
from collections.abc import Iterator

from django.db.models import QuerySet

from equipment.models import CalibrationRecord
from labcal import units
from labcal.models import AuditEvent

# Release 1 kept these as text alone, among a record's notes.
_NOTE = re.compile(r"The pasted (?:column .* was left out|table had no headings .*)\.")
_UNITS_OF_PIECES = ("kg", "m", "ohm")


def entered_in_release_1() -> QuerySet[CalibrationRecord]:
    """Those that count or may yet be accepted. Its events lack a field that came later."""
    entries = AuditEvent.objects.filter(
        subject_type=CalibrationRecord._meta.label_lower, before__isnull=True
    ).exclude(after__has_key="found_beyond_tolerance")
    return CalibrationRecord.objects.filter(
        pk__in=entries.values("subject_id"),
        origin=CalibrationRecord.Origin.OUTSIDE,
        status__in=[CalibrationRecord.Status.ACCEPTED, CalibrationRecord.Status.PENDING],
    ).select_related("equipment")


def what_to_compare(record: CalibrationRecord) -> Iterator[str]:
    for note in _NOTE.findall(record.notes):
        yield f"{note} Compare the stored points with the certificate."
    corrects = any(point.correction for point in record.calibration_points)
    if corrects and not record.dcc_id and _is_material_measure(record):
        yield (
            "If its table was headed “Error”, the signs may be reversed. Check that nominal value "
            "plus correction is the value on the certificate."
        )


def _is_material_measure(record: CalibrationRecord) -> bool:
    item = record.equipment
    of_pieces = any(units.convertible(record.unit, unit) for unit in _UNITS_OF_PIECES)
    return item.discrete or (of_pieces and not item.resolution)
