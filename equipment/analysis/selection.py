"""The points of one channel, function, range and conditions, and the certificate in force there."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal

from equipment.analysis.history import Certificate, Limitation, Point, Standard
from equipment.analysis.interpolation import NotCovered, amount, same_name
from equipment.analysis.point_keys import (
    PointKey,
    in_force,
    key_of,
    key_of_curve,
    keys_of,
    same_conditions,
    same_function,
    same_range,
)
from equipment.analysis.range_keys import (
    conditions_hold,
)
from equipment.analysis.range_names import size_named
from equipment.analysis.ranges import Range, RangeKey, range_at
from labcal import units
from labcal.errors import Refusal

ASK_A_MANAGER = "A quality manager can say on the certificate's page which function they are."


@dataclass(frozen=True, kw_only=True)
class Selection:
    standard: Standard
    value: float
    key: PointKey
    conditions: str = ""
    """As asked. Those of the key are as the certificates state them."""
    row: Range | None = None
    """The register's range there."""
    is_only_function: bool = False
    """The register lists no other, so points that name none are of this one."""
    is_only_channel: bool = True

    def __str__(self) -> str:
        key = replace(self.key.range_key, conditions=self.conditions or self.key.conditions)
        return amount(self.value, self.key.unit) + (f" ({key})" if key else "")

    def certificate_in(self, history: Sequence[Certificate]) -> Certificate:
        """The one in force here, whether or not it gives an answer."""
        speaking = (
            each
            for each in reversed(history)
            if not (each.points or each.curves)
            or self.limitation_on(each)
            or any(map(self.key.may_be, self._keys(each)))
        )
        return next(speaking, history[-1])

    def concerns(self, point: Point, certificate: Certificate) -> bool:
        return self.key.may_share_function(key_of(point, certificate))

    def is_passed_over_by(self, certificate: Certificate) -> bool:
        """It has figures, but none for this channel, function, range and conditions."""
        limitation = self.limitation_on(certificate)
        if not keys_of(certificate) or (limitation and limitation.reason == "failed"):
            return False
        curves = map(key_of_curve, certificate.curves)
        return not (self.points_on(certificate) or any(map(self._may_be_here, curves)))

    def points_on(self, certificate: Certificate) -> list[Point]:
        """Those that may be of this range, at whatever value."""
        return [
            point
            for point in certificate.points
            if self._may_be_here(placed(self.standard, point, certificate))
        ]

    def _may_be_here(self, key: PointKey) -> bool:
        own, row = self.key, self.row
        is_called = row and key.range and row.is_called(key.range)
        in_band = row and row.conditions and conditions_hold(row.conditions, key.conditions)
        if is_called:
            key = replace(key, range=own.range)
        if in_band or not (key.conditions and own.conditions):
            key = replace(key, conditions=own.conditions)
        return own.may_be(key)

    def narrowed(self, certificate: Certificate) -> Certificate:
        """With only the points of this function, range and conditions."""
        unit = self.key.unit
        alike = [
            p for p in certificate.points if units.convertible(p.unit or certificate.unit, unit)
        ]
        if not alike:
            return certificate  # Reading it says why.
        keys = [placed(self.standard, point, certificate) for point in alike]
        fitting = {key for key in set(keys) if self._fits(key)}
        pairs = zip(alike, keys, strict=True)
        if points := tuple(replace(p, range=key.range) for p, key in pairs if key in fitting):
            return replace(certificate, points=points)
        subject = f"Certificate {certificate.number} of {self.standard.tag}"
        unnamed = [key for key in keys if not key.function and self.key.may_share_function(key)]
        if self.key.function and unnamed and not self.is_only_function:
            raise NotCovered(
                f"{subject} does not say whether its points are {self.key.function}. "
                f"{ASK_A_MANAGER}"
            )
        covered = in_a_list(str(key) or "points that name no function or range" for key in keys)
        raise NotCovered(f"{subject} has no points for {self}. It covers: {covered}.")

    def require_valid(self, certificate: Certificate, history: Sequence[Certificate]) -> None:
        """Refuse if the certificate in force here does not vouch for this range any longer."""
        subject = f"{self.standard.tag} cannot be used at {self}"
        if limitation := self.limitation_on(certificate):
            what = "failed" if limitation.reason == "failed" else "was not tested"
            raise Refusal(
                f"{subject}: {limitation.key or 'it'} {what} on certificate {certificate.number}."
            )
        if certificate.lapse:
            raise Refusal(f"{subject}. {certificate.lapse}")
        if certificate is not history[-1] and all(
            c is not certificate for c, _ in in_force(history)
        ):
            raise Refusal(f"{subject}: certificate {certificate.number} is no longer in force.")

    def _keys(self, certificate: Certificate) -> set[PointKey]:
        of_points = {placed(self.standard, point, certificate) for point in certificate.points}
        return of_points | set(map(key_of_curve, certificate.curves))

    def _fits(self, key: PointKey) -> bool:
        own, function = self.key, key.range_key.function
        return (
            (
                same_function(function, own.range_key.function)
                or (self.is_only_function and not function)
            )
            and same_range(key.range, own.range)
            and same_conditions(key.conditions, own.conditions)
            and (self.is_only_channel or same_name(key.channel, own.channel))
        )

    def limitation_on(self, certificate: Certificate) -> Limitation | None:
        return next(filter(self._is_limited_by, certificate.limited), None)

    def _is_limited_by(self, limitation: Limitation) -> bool:
        """In doubt it is."""
        function, key, row = limitation.function, self.key, self.row
        if function and key.function and not same_function(function, key.function):
            return False
        own_units = units_of_function(self.standard, function) if function else []
        if own_units and not any(units.convertible(each, key.unit) for each in own_units):
            return False
        if limitation.range and not self._is_in_range(limitation.range):
            return False
        stated, asked = limitation.conditions, self.conditions or key.conditions
        if not (stated and asked) or same_conditions(stated, asked):
            return True
        # A failure at one frequency is one of its whole band.
        in_band = bool(row and row.conditions and conditions_hold(row.conditions, stated))
        return in_band or conditions_hold(stated, asked)

    def _is_in_range(self, name: str) -> bool:
        if self.row and (self.row.is_called(name) or same_range(self.row.extent, name)):
            return True
        if self.key.range:
            return same_range(self.key.range, name)
        if self.row and any(
            r.is_called(name) or same_range(r.extent, name) for r in self.standard.ranges
        ):
            return False
        size = size_named(name)
        return not size or abs(self.value) <= (range_size(name, self.key.unit) or -1)


def units_of_function(standard: Standard, function: str) -> list[str]:
    keys = (key for certificate in standard.certificates for key in keys_of(certificate))
    found = [key.unit for key in keys if same_function(key.range_key.function, function)]
    found += [row.unit for row in standard.ranges if same_function(row.function, function)]
    return list(dict.fromkeys(found))


def placed(standard: Standard, point: Point, certificate: Certificate) -> PointKey:
    """A point that names no range is in the smallest of the register's that covers it."""
    key = key_of(point, certificate)
    if key.range or not any(row.name for row in standard.ranges):
        return key
    # A meter reads a little beyond the end of its range, by its error.
    value = min(point.reading, point.reading + point.correction, key=abs)
    row = row_at(standard, value, key.unit, key.range_key)
    return replace(key, range=row.name) if row else key


def row_at(standard: Standard, value: float | Decimal, unit: str, key: RangeKey) -> Range | None:
    if len(standard.ranges) == 1 and not key.range and not standard.ranges[0].conditions:
        (row,) = standard.ranges
        is_other = row.function and key.function and not same_function(row.function, key.function)
        return row if units.convertible(row.unit, unit) and not is_other else None
    with suppress(Refusal):
        return range_at(standard.ranges, value, unit, key) if standard.ranges else None
    return None


def range_size(name: str, unit: str) -> float | None:
    """Of a range that is called by its upper end."""
    named = size_named(name)
    fits = named and units.convertible(named[1], unit)
    return float(units.convert(*named, unit)) if named and fits else None


def in_a_list(names: Iterable[str]) -> str:
    return "; ".join(dict.fromkeys(names))
