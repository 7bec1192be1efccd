"""An item's points against the tolerance in the register."""

from decimal import Decimal

from equipment.analysis.specification import Tolerance
from equipment.models import CalibrationRecord, Equipment
from labcal import units


def tolerance_at(item: Equipment, reading: float, unit: str) -> float | None:
    """The register's tolerance at a reading, in the reading's unit."""
    if not units.convertible(unit, item.unit):
        return None
    bases = {
        "reading": Decimal(str(units.convert(reading, unit, item.unit))),
        "span": Decimal(item.range_max or 0) - Decimal(item.range_min or 0),
        "resolution": Decimal(item.resolution or 0),
    }
    size = Tolerance.of(item).at(bases.__getitem__)
    return units.convert_difference(float(size), item.unit, unit) or None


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
