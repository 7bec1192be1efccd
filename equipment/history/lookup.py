"""What a standard's history says at a value and date, for people and programs to look at."""

import datetime as dt
import math
from contextlib import suppress
from dataclasses import dataclass, replace

from equipment.analysis.curve_standard import CurveStandard
from equipment.analysis.curves import Curve
from equipment.analysis.drift import Track
from equipment.analysis.history import Correction, Point, Spread, Standard
from equipment.analysis.interpolation import NotCovered
from equipment.analysis.point_keys import in_force, key_of, key_of_curve
from equipment.analysis.ranges import NO_KEY, RangeKey, range_at
from equipment.analysis.selection import units_of_function
from equipment.analysis.specified import Specified
from equipment.analysis.standard import track_of, use_of
from equipment.analysis.weights import Load, pieces_of
from equipment.models import CalibrationRecord, Equipment
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import compact

MOST_LISTED = 40


@dataclass(frozen=True, kw_only=True)
class Lookup:
    value: float
    unit: str
    channel: str
    key: RangeKey
    """Function, range and conditions, as far as the standard has any."""
    correction: Correction
    drift: Spread | None
    drift_problem: str
    track: Track | None
    """None for weights used together, which have a history each, and for a specification."""

    @property
    def typed_value(self) -> str:
        return f"{self.value:.12g}"

    @property
    def shown_value(self) -> str:
        return compact(self.value)


def look_up(
    standard: Standard,
    value: float,
    *,
    day: dt.date,
    unit: str = "",
    channel: str = "",
    key: RangeKey = NO_KEY,
) -> Lookup:
    """Where no table answers, a curve does: asked with its signal, it gives the value for that."""
    unit = unit or _usual_unit(standard, key.function)
    try:
        return _in_table(standard, value, unit, day, channel, key)
    except NotCovered:
        for curve in _curves_in_force(standard, day):
            is_signal = units.convertible(unit, curve.signal_unit)
            if is_signal or units.convertible(unit, curve.unit):
                sensor = CurveStandard(
                    standard=standard,
                    unit=curve.unit if is_signal else unit,
                    signal_unit=unit if is_signal else curve.signal_unit,
                    day=day,
                    channel=channel,
                    key=key,
                )
                return _on_curve(sensor, sensor.value_of(value) if is_signal else value)
        raise


def _curves_in_force(standard: Standard, day: dt.date) -> list[Curve]:
    return [
        curve
        for certificate, keys in in_force(standard.history(day))
        for curve in certificate.curves
        if key_of_curve(curve) in keys
    ]


def _on_curve(sensor: CurveStandard, value: float) -> Lookup:
    found = _in_table(
        sensor.indicating(value), value, sensor.unit, sensor.day, sensor.channel, sensor.key
    )
    source = f"{sensor.source_at(value)} {found.correction.source}"
    return replace(found, correction=replace(found.correction, source=source))


def _in_table(
    standard: Standard, value: float, unit: str, day: dt.date, channel: str, key: RangeKey
) -> Lookup:
    use = use_of(standard, value, unit=unit, day=day, channel=channel, key=key)
    if isinstance(use, Load) and len(use.pieces) == 1:
        use = use.pieces[0].use
    return _lookup(use, value, unit, channel)


def _usual_unit(standard: Standard, function: str) -> str:
    own = units_of_function(standard, function) if function else []
    if not own or any(units.convertible(each, standard.unit) for each in own):
        return standard.unit
    if len(own) > 1:
        symbols = ", ".join(map(units.unit_symbol, own))
        raise Refusal(f"Give the unit: {function} is stated in {symbols}.", field="unit")
    return own[0]


def at_calibrated_points(standard: Standard, day: dt.date, most: int = MOST_LISTED) -> list[Lookup]:
    """The first points or pieces of the certificates in force, leaving out any that is unclear."""
    lookups = []
    if standard.discrete or standard.members:
        with suppress(Refusal):
            for piece in pieces_of(standard, unit=standard.unit, day=day)[:most]:
                with suppress(Refusal):
                    lookups.append(_lookup(piece.use, piece.nominal, standard.unit, piece.name))
        return lookups
    places = dict.fromkeys(
        (key, float(point.reading))
        for certificate, keys in in_force(standard.history(day))
        for point in certificate.points
        if (key := key_of(point, certificate)) in keys
    )
    for key, value in list(places)[:most]:
        with suppress(Refusal):
            track = track_of(
                standard, value, unit=key.unit, day=day, channel=key.channel, key=key.range_key
            )
            lookups.append(_lookup(track, value, key.unit, key.channel))
    return lookups or _at_ends_of_curves(standard, day)[:most]


def _at_ends_of_curves(standard: Standard, day: dt.date) -> list[Lookup]:
    lookups = []
    for curve in _curves_in_force(standard, day):
        for end in map(float, (curve.low, curve.high)):
            with suppress(Refusal):
                lookups.append(
                    look_up(
                        standard,
                        end,
                        day=day,
                        unit=curve.unit,
                        channel=curve.channel,
                        key=curve.key,
                    )
                )
    return lookups


def most_drifting(lookups: list[Lookup]) -> Lookup | None:
    return max(lookups, key=lambda each: each.drift.u if each.drift else -1, default=None)


def _lookup(use: Track | Load | Specified, value: float, unit: str, channel: str) -> Lookup:
    correction = use.correction()
    try:
        drift, problem = use.drift(), ""
    except Refusal as refusal:
        drift, problem = None, refusal.message
    selection = None if isinstance(use, Load) else use.selection
    return Lookup(
        key=selection.key.range_key if selection else NO_KEY,
        value=value,
        unit=unit,
        channel=channel,
        correction=correction,
        drift=drift,
        drift_problem=problem,
        track=use if isinstance(use, Track) else None,
    )


def limits_at(
    item: Equipment, reading: float, unit: str, key: RangeKey = NO_KEY
) -> tuple[float, float] | None:
    """The limits of error at a reading, in its unit, and infinite on an open side.

    None if the register sets none there.
    """
    ranges = item.all_ranges
    try:
        # A reading at the end of an only range lies beyond it by its error.
        is_plain = len(ranges) == 1 and not (
            key and (ranges[0].function or ranges[0].name or ranges[0].conditions)
        )
        row = ranges[0] if is_plain else range_at(ranges, reading, unit, key)
        lower, upper = row.limits(reading, unit)
    except Refusal:
        return None
    if lower == upper:
        return None
    return -math.inf if lower is None else float(lower), math.inf if upper is None else float(upper)


def limits_of_point(item: Equipment, point: Point, unit: str) -> tuple[float, float] | None:
    """On the point's own range, beyond whose end a meter reads by its error."""
    tried = [point.reading, point.reading + point.correction]
    if not point.range and any(row.name for row in item.all_ranges):
        tried.sort(key=abs)
    return next(filter(None, (limits_at(item, float(v), unit, point.key) for v in tried)), None)


def tolerance_at(
    item: Equipment, reading: float, unit: str, key: RangeKey = NO_KEY
) -> float | None:
    """The nearer of the limits."""
    limits = limits_at(item, reading, unit, key)
    return (min(map(abs, limits)) or None) if limits else None


def share_used(item: Equipment, record: CalibrationRecord) -> float | None:
    """The largest error as found, as a share of its tolerance."""
    return max(
        (
            abs(float(point.correction if point.as_found is None else point.as_found)) / tolerance
            for point in record.calibration_points
            if (limits := limits_of_point(item, point, point.unit or record.unit))
            and (tolerance := min(map(abs, limits)))
        ),
        default=None,
    )
