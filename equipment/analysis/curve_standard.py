"""A standard that is certified by a curve, and read as a signal such as a resistance.

The curve in force turns the signal into a value. Any other curve of the standard would make
another value of the same signal, and the difference is a correction like one in a table. So drift,
limited ranges and errors found later are all worked out as for any indicating standard.
"""

import datetime as dt
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

from equipment.analysis.curves.curve import Curve, OutOfRange
from equipment.analysis.history import Certificate, ErrorFound, Point, Standard
from equipment.analysis.interpolation import NotCovered, amount, same_name
from equipment.analysis.point_keys import PointKey, key_of_curve, keys_of, same_conditions
from equipment.analysis.ranges import NO_KEY, RangeKey
from labcal import units
from labcal.errors import Refusal


@dataclass(frozen=True, kw_only=True)
class CurveStandard:
    """Values are asked for and given in `unit`, and signals in `signal_unit`."""

    standard: Standard
    unit: str
    signal_unit: str
    day: dt.date
    channel: str = ""
    key: RangeKey = NO_KEY

    @cached_property
    def certificate(self) -> Certificate:
        """The one in force for this channel and function."""
        newest = self.standard.certificate_on(self.day)
        certificate = next(filter(self._concerns, self.standard.history(self.day)[::-1]), newest)
        if not self._curves_on(certificate):
            raise NotCovered(self._without_curve(certificate))
        return certificate

    def value_of(self, signal: float) -> float:
        for curve, margin in self._choices(self.certificate):
            with suppress(OutOfRange):
                return self._read(curve, signal, margin)
        raise self._out_of_range(self.certificate, amount(signal, self.signal_unit))

    def signal_at(self, value: float) -> float:
        curve, own = self._covering(self.certificate, value)
        signal = curve.signal_at(own, self._margin(curve))
        return units.convert(signal, curve.signal_unit, self.signal_unit)

    def sensitivity_at(self, value: float) -> float:
        """The change of the value for one unit of the signal."""
        curve, own = self._covering(self.certificate, value)
        slope = curve.slope_at(own, self._margin(curve))
        step = units.convert_difference(1.0, curve.unit, self.unit)
        return step / units.convert_difference(slope, curve.signal_unit, self.signal_unit)

    def largest_uncertainty(self) -> float:
        return max(
            units.convert_difference(float(each.U), curve.unit, self.unit)
            for curve in self._curves_on(self.certificate)
            for each in curve.uncertainties
        )

    def source_at(self, value: float) -> str:
        return (
            f"The curve of certificate {self.certificate.number} turns "
            f"{amount(self.signal_at(value), self.signal_unit)} into {amount(value, self.unit)}."
        )

    def indicating(self, value: float) -> Standard:
        """As a standard that shows this value, with one point there on each certificate."""
        history = filter(self._concerns, self.standard.history(self.day))
        tabulated = [self._tabulated(each, value) for each in history]
        found = self.standard.error_found.all if self.standard.error_found else ()
        standard = replace(
            self.standard,
            certificates=tuple(each for each in tabulated if each.points),
            error_found=None,
            used_by="certificate",
        )
        scale = 1.0
        if standard.unit and not units.convertible(standard.unit, self.unit):
            step = units.convert_difference(1.0, standard.unit, self.signal_unit)
            scale = step * self.sensitivity_at(value)
            standard = self._in_unit_of_values(standard, value, scale)
        known = [self._found(each, value, scale) for each in found]
        if not known:
            return standard
        return replace(standard, error_found=replace(known[0], earlier=tuple(known[1:])))

    def _concerns(self, certificate: Certificate) -> bool:
        keys = keys_of(certificate)
        return not keys or any(map(self._wanted.may_share_function, keys))

    @cached_property
    def _wanted(self) -> PointKey:
        return PointKey(unit=self.unit, channel=self.channel, function=self.key.function)

    def _curves_on(self, certificate: Certificate) -> list[Curve]:
        """Several where each covers a part of the range."""
        curves = [
            curve
            for curve in certificate.curves
            if self._wanted.may_share_function(key_of_curve(curve))
            and units.convertible(curve.signal_unit, self.signal_unit)
        ]
        curves = [
            c for c in curves if self.channel and same_name(c.channel, self.channel)
        ] or curves
        asked = self.key.conditions
        curves = [c for c in curves if asked and same_conditions(c.conditions, asked)] or curves
        if len(names := {str(replace(key_of_curve(c), range="")) for c in curves}) > 1:
            raise Refusal(
                f"Say which curve of {self.standard.tag} is used: {'; '.join(sorted(names))}."
            )
        return curves

    def _without_curve(self, certificate: Certificate) -> str:
        symbols = map(units.unit_symbol, (self.signal_unit, self.unit))
        return (
            f"Certificate {certificate.number} of {self.standard.tag} has no curve from "
            f"{' to '.join(symbols)}{f' for channel {self.channel}' if self.channel else ''}."
        )

    def _margin(self, curve: Curve) -> float:
        margin, own = float(self.standard.margin), self.standard.unit or curve.unit
        if units.convertible(own, curve.unit):
            return units.convert_difference(margin, own, curve.unit)
        if not units.convertible(own, curve.signal_unit):
            return 0.0
        steepest = max(abs(curve.slope_at(float(end))) for end in (curve.low, curve.high))
        return units.convert_difference(margin, own, curve.signal_unit) / steepest

    def _choices(self, certificate: Certificate) -> list[tuple[Curve, float]]:
        """One curve's range comes before another's margin."""
        curves = self._curves_on(certificate)
        return [*((curve, 0.0) for curve in curves), *((c, self._margin(c)) for c in curves)]

    def _covering(self, certificate: Certificate, value: float) -> tuple[Curve, float]:
        for curve, margin in self._choices(certificate):
            if curve.covers(own := units.convert(value, self.unit, curve.unit), margin):
                return curve, own
        raise self._out_of_range(certificate, amount(value, self.unit))

    def _out_of_range(self, certificate: Certificate, what: str) -> NotCovered:
        if not (curves := self._curves_on(certificate)):
            return NotCovered(self._without_curve(certificate))
        margin = self._margin(curves[0])
        beyond = f"a margin of {amount(margin, curves[0].unit)}" if margin else "no margin"
        return NotCovered(
            f"{what} is out of range for {self.standard.tag}: the curve of certificate "
            f"{certificate.number} covers {' and '.join(c.span_text for c in curves)}, "
            f"with {beyond}."
        )

    def _tabulated(self, certificate: Certificate, value: float) -> Certificate:
        try:
            points = (self._point(certificate, value),)
        except NotCovered:
            if certificate is self.certificate:
                raise
            return replace(certificate, points=(), curves=())
        return replace(certificate, unit=self.unit, points=points, curves=())

    def _read(self, curve: Curve, signal: float, margin: float) -> float:
        own = curve.value_at(units.convert(signal, self.signal_unit, curve.signal_unit), margin)
        return units.convert(own, curve.unit, self.unit)

    def _correction(self, curve: Curve, value: float) -> Decimal:
        """At the end of its range, a curve that has moved gives the signal for a value beyond."""
        signal, margin = self.signal_at(value), self._margin(curve)
        for share in (0, 0.001, 0.01, 0.1):
            with suppress(OutOfRange):
                shown = self._read(curve, signal, margin + share * float(curve.high - curve.low))
                return _decimal(round(shown - value, 9))
        raise Refusal(
            f"The curves of {self.standard.tag} lie too far apart at {amount(value, self.unit)} to "
            "be of one sensor. Check their coefficients."
        )

    def _point(self, certificate: Certificate, value: float) -> Point:
        curve, own = self._covering(certificate, value)
        stated = curve.uncertainty_at(own)
        return Point(
            reading=_decimal(value),
            correction=self._correction(curve, value),
            as_found=self._correction(curve.before_adjustment(), value) if curve.as_found else None,
            U=units.convert_difference(stated.U, curve.unit, self.unit),
            k=stated.k,
            dof=stated.dof,
            channel=curve.channel,
            function=curve.function,
            range=curve.range,
            conditions=curve.conditions,
        )

    def _in_unit_of_values(self, standard: Standard, value: float, scale: float) -> Standard:
        """For one whose register entry is in the unit of its signal."""
        if any(row.drift for row in standard.ranges):
            raise Refusal(f"Declare the drift of {standard.tag} for the item, not for its ranges.")
        drift, basis = standard.declared_drift, standard.drift_basis
        if drift is not None and basis in ("percent", "ppm"):
            signal = units.convert(self.signal_at(value), self.signal_unit, standard.unit)
            drift, basis = drift * _decimal(signal / (100 if basis == "percent" else 1e6)), "unit"
        return replace(
            standard,
            unit=self.unit,
            ranges=(),
            margin=abs(standard.margin * _decimal(scale)),
            resolution=standard.resolution and abs(standard.resolution * _decimal(scale)),
            declared_drift=abs(drift * _decimal(scale)) if drift and basis == "unit" else drift,
            drift_basis=basis,
        )

    def _found(self, found: ErrorFound, value: float, scale: float) -> ErrorFound:
        found = replace(found, earlier=())
        if found.error is not None:
            factor = _decimal(scale)
            return replace(found, error=found.error * factor, U=abs(found.U * factor))
        if not (found.certificate and self._concerns(found.certificate)):
            return found
        try:
            points = (self._point(found.certificate, value),)
        except NotCovered:
            # Its curves tell whether it is silent on this range, or only ends short of the value.
            return replace(found, certificate=replace(found.certificate, points=()))
        later = replace(found.certificate, unit=self.unit, points=points, curves=())
        return replace(found, certificate=later)


def _decimal(number: float) -> Decimal:
    return Decimal(repr(number))
