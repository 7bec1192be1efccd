from equipment.analysis.callendar import CallendarFit, fit_callendar
from equipment.models import CalibrationRecord


def curve_of(record: CalibrationRecord) -> CallendarFit:
    """The Callendar-Van Dusen fit of a record's resistances."""
    points = record.resistance_points
    return fit_callendar([(float(point.temperature), float(point.resistance)) for point in points])
