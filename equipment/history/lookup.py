"""What a standard's history says at a value and date, for people and programs to look at."""

import datetime as dt
import math
from dataclasses import dataclass

from equipment.analysis.drift import Track
from equipment.analysis.history import Correction, Spread, Standard
from equipment.analysis.ranges import NO_KEY, RangeKey, range_at
from equipment.analysis.standard import track_of, use_of
from equipment.analysis.weights import Load, pieces_of
from equipment.models import CalibrationRecord, Equipment
from labcal.errors import Refusal
from labcal.numbers import compact

MOST_LISTED = 40


@dataclass(frozen=True, kw_only=True)
class Lookup:
    value: float
    unit: str
    channel: str
    correction: Correction
    drift: Spread | None
    drift_problem: str
    track: Track | None
    """None for weights used together, which have a history each."""

    @property
    def typed_value(self) -> str:
        return f"{self.value:.12g}"

    @property
    def shown_value(self) -> str:
        return compact(self.value)


def look_up(
    standard: Standard, value: float, *, day: dt.date, unit: str = "", channel: str = ""
) -> Lookup:
    unit = unit or standard.unit
    use = use_of(standard, value, unit=unit, day=day, channel=channel)
    if isinstance(use, Load) and len(use.pieces) == 1:
        use = use.pieces[0].track
    return _lookup(use, value, unit, channel)


def at_calibrated_points(standard: Standard, day: dt.date) -> list[Lookup]:
    """The first points or pieces of the certificates in force, leaving out any that is unclear."""
    lookups = []
    for channel, track in _tracks(standard, day)[:MOST_LISTED]:
        try:
            lookups.append(_lookup(track, track.value, track.unit, channel))
        except Refusal:
            continue
    return lookups


def most_drifting(lookups: list[Lookup]) -> Lookup | None:
    return max(lookups, key=lambda each: each.drift.u if each.drift else -1, default=None)


def _tracks(standard: Standard, day: dt.date) -> list[tuple[str, Track]]:
    try:
        if standard.discrete or standard.members:
            return [(p.name, p.track) for p in pieces_of(standard, unit=standard.unit, day=day)]
        certificate = standard.certificate_on(day)
    except Refusal:
        return []
    places = dict.fromkeys(
        (point.channel, float(point.reading), point.unit or certificate.unit)
        for point in certificate.points
    )
    return [
        (channel, track_of(standard, value, unit=unit, day=day, channel=channel))
        for channel, value, unit in places
    ]


def _lookup(use: Track | Load, value: float, unit: str, channel: str) -> Lookup:
    correction = use.correction()
    try:
        drift, problem = use.drift(), ""
    except Refusal as refusal:
        drift, problem = None, refusal.message
    return Lookup(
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
        is_plain = len(ranges) == 1 and not key
        row = ranges[0] if is_plain else range_at(ranges, reading, unit, key)
        lower, upper = row.limits(reading, unit)
    except Refusal:
        return None
    if lower == upper:
        return None
    return -math.inf if lower is None else float(lower), math.inf if upper is None else float(upper)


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
            if (tolerance := tolerance_at(item, float(point.reading), point.unit or record.unit))
        ),
        default=None,
    )
