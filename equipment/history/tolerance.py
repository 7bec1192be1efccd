"""An item's points against the tolerance in the register."""

from equipment.models import CalibrationRecord, Equipment
from labcal import units


def tolerance_at(item: Equipment, reading: float, unit: str) -> float | None:
    """The register's tolerance at a reading, in the reading's unit."""
    if not units.convertible(unit, item.unit):
        return None
    span = float(item.range_max or 0) - float(item.range_min or 0)
    size = (
        float(item.tolerance or 0)
        + float(item.tolerance_of_reading or 0) / 100 * abs(units.convert(reading, unit, item.unit))
        + float(item.tolerance_of_range or 0) / 100 * abs(span)
        + float(item.tolerance_digits or 0) * float(item.resolution or 0)
    )
    return units.convert_difference(size, item.unit, unit) or None


def share_used(item: Equipment, record: CalibrationRecord) -> float | None:
    """The largest error as found, as a share of its tolerance."""
    return max(
        (
            abs(float(point.correction if point.as_found is None else point.as_found)) / tolerance
            for point in record.calibration_points
            if (tolerance := tolerance_at(item, float(point.reading), point.unit or record.unit))
        ),
        default=None,
    )
