"""Asking a standard for its correction, drift, resolution or a studied property.

Each question names a value, its unit and the day of measurement, and is answered in that unit.

>>> from datetime import date
>>> from decimal import Decimal as D
>>> from equipment.analysis.history import Certificate, Point
>>> points = (
...     Point(reading=D("0.00"), correction=D("0.16"), U=D("0.01")),
...     Point(reading=D("21.99"), correction=D("0.13"), U=D("0.02")),
... )
>>> certificate = Certificate(number="T-17", date=date(2025, 3, 1), unit="degC", points=points)
>>> probe = Standard(tag="REF-1", unit="degC", certificates=(certificate,))
>>> correction = correction_at(probe, 5.70, unit="degC", day=date(2025, 9, 1))
>>> round(correction.value, 5), correction.U
(0.15222, 0.02)
"""

import datetime as dt
import math
from decimal import Decimal

from equipment.analysis.drift import Track
from equipment.analysis.history import Certificate, Correction, Spread, Standard, Study
from equipment.analysis.interpolation import (
    Figures,
    NotCovered,
    amount,
    coverage_sentence,
    figures_at,
    margin_of,
    neighbours,
    same_name,
)
from equipment.analysis.point_keys import PointKey, in_force, key_of
from equipment.analysis.range_keys import example_of
from equipment.analysis.ranges import NO_KEY, RangeKey
from equipment.analysis.selecting import select
from equipment.analysis.specified import Specified, range_of
from equipment.analysis.weights import Load, load_of, pieces_of
from labcal import units
from labcal.errors import Refusal


def correction_at(
    standard: Standard,
    value: float,
    *,
    unit: str,
    day: dt.date,
    channel: str = "",
    key: RangeKey = NO_KEY,
) -> Correction:
    """The correction with the certificate's uncertainty; under a drift line, the predicted one."""
    return use_of(standard, value, unit=unit, day=day, channel=channel, key=key).correction()


def drift_at(
    standard: Standard,
    value: float,
    *,
    unit: str,
    day: dt.date,
    channel: str = "",
    key: RangeKey = NO_KEY,
) -> Spread:
    """How far the standard may have moved since its certificate. Never silently zero."""
    return use_of(standard, value, unit=unit, day=day, channel=channel, key=key).drift()


def use_of(
    standard: Standard,
    value: float,
    *,
    unit: str,
    day: dt.date,
    channel: str = "",
    key: RangeKey = NO_KEY,
) -> Track | Load | Specified:
    """For a set of weights the value is a load, and `channel` may name its pieces: "a + b"."""
    if not math.isfinite(value):
        raise Refusal(f"{standard.tag} has no correction at a value that is not finite.")
    if standard.discrete or standard.members:
        names = [name.strip() for name in channel.split("+") if name.strip()]
        return load_of([standard], value, unit=unit, day=day, names=names)
    if standard.used_by == "specification":
        return Specified(
            standard=standard, value=value, unit=unit, channel=channel, day=day, key=key
        )
    return track_of(standard, value, unit=unit, day=day, channel=channel, key=key)


def track_of(
    standard: Standard,
    value: float,
    *,
    unit: str,
    day: dt.date,
    channel: str = "",
    key: RangeKey = NO_KEY,
) -> Track:
    """The history of an indicating standard at one value."""
    selection = select(standard, standard.history(day), value, unit, channel, key)

    def read(certificate: Certificate) -> Figures:
        return figures_at(standard, selection.narrowed(certificate), value, unit, channel)

    return Track(
        standard=standard,
        value=value,
        unit=unit,
        channel=channel,
        day=day,
        read=read,
        selection=selection,
    )


def parts_named(standard: Standard, day: dt.date) -> list[str]:
    """Its channels and functions, or the pieces of a set, as they were named on that day."""
    if standard.discrete or standard.members:
        names = [piece.name for piece in pieces_of(standard, unit=standard.unit, day=day)]
        names += [member.tag for member in standard.members]
    else:
        points = [point for each in standard.certificates for point in each.points]
        names = [*standard.channels, *(point.channel for point in points)]
        names += [point.function or point.test for point in points]
        names += [row.function for row in standard.ranges]
    return list(dict.fromkeys(filter(None, names)))


def resolution_of(
    standard: Standard, *, unit: str, value: float | None = None, key: RangeKey = NO_KEY
) -> Spread:
    """Half a step of the display either way, on the range that holds the value."""
    rows = [row for row in standard.ranges if units.convertible(row.unit, unit)]
    if any(row.resolution for row in rows) and (value is not None or len(rows) == 1):
        row = rows[0] if value is None or len(rows) == 1 else range_of(standard, value, unit, key)
        if not row.resolution:
            raise Refusal(f"Enter the resolution of {standard.tag} for {row}.")
        step = units.convert_difference(float(row.resolution), row.unit, unit)
        where = f" on {row}" if len(rows) > 1 else ""
        source = f"{standard.tag} reads to {amount(step, unit)}{where}."
        return Spread(size=step / 2, distribution="rectangular", source=source)
    if standard.resolution is None:
        raise Refusal(f"Enter the resolution of {standard.tag} in the register.")
    step = units.convert_difference(float(standard.resolution), standard.unit, unit)
    source = f"{standard.tag} reads to {amount(step, unit)}."
    return Spread(size=step / 2, distribution="rectangular", source=source)


def largest_uncertainty(
    standard: Standard, *, unit: str, day: dt.date, channel: str = "", key: RangeKey = NO_KEY
) -> float:
    """The largest U in force, among the points or specified ranges that measure in that unit."""
    found = [largest_uncertainty(member, unit=unit, day=day) for member in standard.members]
    if found and not standard.history(day):
        return max(found)
    certificate = standard.certificate_on(day)
    wanted = PointKey(unit=unit, channel=channel, function=key.function)
    if standard.used_by == "specification" and not (standard.discrete or standard.members):
        return _widest_specification(standard, wanted, day)
    later = standard.error_found and standard.error_found.for_channel(channel)
    history = standard.history(day)
    if later and later.certificate:
        history.append(certificate := later.certificate.as_found())
    lapses = []
    for each, keys in in_force(history, discrete=standard.discrete):
        fitting = set(filter(wanted.may_share_function, keys))
        if fitting and each.lapse:
            lapses.append(each.lapse)
            continue
        found += [
            units.convert_difference(float(point.U), point.unit or each.unit, unit)
            for point in each.points
            if key_of(point, each) in fitting
        ]
    if lapses and not found:
        raise Refusal(lapses[-1])
    if not found:
        raise NotCovered(
            f"Certificate {certificate.number} of {standard.tag} states no uncertainty in "
            f"{units.unit_symbol(unit)}{f' for channel {channel}' if channel else ''}."
        )
    return max(found)


def _widest_specification(standard: Standard, wanted: PointKey, day: dt.date) -> float:
    """At the ends of the ranges in which the standard can be used."""
    sizes, refusals = [], []
    for row in standard.ranges:
        if not wanted.may_share_function(PointKey(unit=row.unit, function=row.function)):
            continue
        for end in [end for end in row.ends if end.is_finite()] or [Decimal(0)]:
            value = float(units.convert(end, row.unit, wanted.unit))
            key = RangeKey(row.function, row.name, example_of(row.conditions))
            try:
                sizes.append(
                    correction_at(
                        standard, value, unit=wanted.unit, day=day, channel=wanted.channel, key=key
                    ).U
                )
            except Refusal as refusal:
                refusals.append(refusal)
    if sizes:
        return max(sizes)
    symbol = units.unit_symbol(wanted.unit)
    raise (
        refusals[0] if refusals else NotCovered(f"{standard.tag} has no specification in {symbol}.")
    )


def property_at(
    standard: Standard, name: str, value: float, *, unit: str, day: dt.date, at_unit: str = ""
) -> Spread:
    """A studied property at a setting, from the newest study that covers the setting.

    Between two settings it is the larger of the two: a bath's behaviour is not linear.
    """
    studies = [s for s in standard.studies if same_name(s.name, name) and s.date <= day]
    if not studies:
        raise Refusal(f"{standard.tag} has no study of its {name} dated on or before {day}.")
    refusals = []
    for study in sorted(studies, key=lambda study: study.date)[::-1]:
        try:
            size, where = _studied(standard, study, value, at_unit or unit)
        except NotCovered as refusal:
            refusals.append(refusal)
            continue
        if study.valid_until and study.valid_until < day:
            raise Refusal(f"The {name} study of {standard.tag} expired on {study.valid_until}.")
        size = units.convert_difference(size, study.unit, unit)
        kind = "±" if study.distribution == "rectangular" else "a standard uncertainty of "
        source = (
            f"The {name} study of {standard.tag} on {study.date} gives "
            f"{kind}{amount(size, unit)}{where}."
        )
        return Spread(size=size, distribution=study.distribution, source=source)
    raise refusals[0]


def _studied(standard: Standard, study: Study, value: float, unit: str) -> tuple[float, str]:
    rows = sorted(
        (units.convert(float(point.at), study.at_unit or study.unit, unit), float(point.value))
        for point in study.points
        if point.at is not None
    )
    settings, margin = [at for at, _ in rows], margin_of(standard, unit)
    if rows and (near := [rows[index] for index in neighbours(settings, value, margin)]):
        at, size = max(near, key=lambda row: row[1])
        choice = ", the larger of the two neighbouring settings" if len(near) == 2 else ""
        return size, f" at {amount(at, unit)}{choice}"
    if everywhere := [float(point.value) for point in study.points if point.at is None]:
        return max(everywhere), ""
    covers = coverage_sentence(settings, unit, margin) if rows else "no setting"
    raise NotCovered(
        f"{amount(value, unit)} is out of range for {standard.tag}: "
        f"its {study.name} study of {study.date} covers {covers}."
    )
