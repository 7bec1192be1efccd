"""What a certificate's points are of, and so which certificates are still in force.

A later certificate takes the place of an earlier one only for the channels, functions, ranges
and conditions that it has points for. A part that either leaves unnamed may be any, so there the
earlier one no longer counts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from equipment.analysis.curves import Curve
from equipment.analysis.history import Certificate, Point
from equipment.analysis.interpolation import same_name
from equipment.analysis.range_keys import RangeKey, function_identity, name_identity
from labcal import units


@dataclass(frozen=True, kw_only=True)
class PointKey:
    unit: str
    channel: str = ""
    function: str = ""
    test: str = ""
    """Stands in for a function that nobody has named."""
    range: str = ""
    conditions: str = ""

    @property
    def range_key(self) -> RangeKey:
        return RangeKey(self.function or self.test, self.range, self.conditions)

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.channel, str(self.range_key))))

    def may_share_function(self, other: "PointKey") -> bool:
        """And the channel, whatever the range and the conditions."""
        if self.channel and other.channel and not same_name(self.channel, other.channel):
            return False
        pairs = (self.function, other.function), (self.test, other.test)
        differ = any(a and b and not same_function(a, b) for a, b in pairs)
        return not differ and units.convertible(self.unit, other.unit)

    def may_be(self, other: "PointKey") -> bool:
        return (
            self.may_share_function(other)
            and (not (self.range and other.range) or same_range(self.range, other.range))
            and same_conditions(self.conditions, other.conditions)
        )


def same_function(a: str, b: str) -> bool:
    return function_identity(a) == function_identity(b)


def same_range(a: str, b: str) -> bool:
    return name_identity(a) == name_identity(b)


def same_conditions(a: str, b: str) -> bool:
    return a == b or RangeKey(conditions=a).identity == RangeKey(conditions=b).identity


def key_of(point: Point, certificate: Certificate) -> PointKey:
    return PointKey(
        unit=point.unit or certificate.unit,
        channel=point.channel,
        function=point.function,
        test="" if point.function else point.test,
        range=point.range,
        conditions=point.conditions,
    )


def key_of_curve(curve: Curve) -> PointKey:
    return PointKey(unit=curve.unit, channel=curve.channel, **vars(curve.key))


def keys_of(certificate: Certificate) -> list[PointKey]:
    of_points = (key_of(point, certificate) for point in certificate.points)
    return list(dict.fromkeys((*of_points, *map(key_of_curve, certificate.curves))))


def in_force(
    history: Sequence[Certificate], *, discrete: bool = False
) -> list[tuple[Certificate, list[PointKey]]]:
    """Those that are the newest for some key, with such keys. Both lists are oldest first.

    One without points or curves is of the whole instrument, and so is that of a set of pieces.
    """
    return list(_newest_first(history[-1:] if discrete else history))[::-1]


def _newest_first(history: Sequence[Certificate]) -> Iterator[tuple[Certificate, list[PointKey]]]:
    newer: set[PointKey] = set()
    for certificate in reversed(history):
        keys = keys_of(certificate)
        own = [key for key in keys if key not in newer and not any(map(key.may_be, newer))]
        if own or not newer or (certificate.conforms and not keys):
            yield certificate, own
        if not keys:
            return
        newer.update(keys)
