"""An item's records as the certificates that lookups read."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from equipment.analysis.history import Certificate, Point
from equipment.analysis.point_keys import PointKey, in_force, key_of
from equipment.models import CalibrationRecord

# How many records back a comparison looks for the same probe or function.
MOST_EARLIER = 10


def certificates_of(
    records: Sequence[CalibrationRecord], *, by_specification: bool = False
) -> list[Certificate]:
    """Points keep the name of their test only where it may tell two functions apart.

    A thermometer that was only ever compared in one way has one history, whoever calibrated it.
    """
    certificates = [record.as_certificate() for record in records]
    if by_specification:
        pairs = zip(certificates, records, strict=True)
        return [replace(each, conforms=record.conforms) for each, record in pairs]
    if _has_rival_tests(certificates):
        return certificates
    return [
        replace(each, points=tuple(replace(p, test="") if p.test else p for p in each.points))
        for each in certificates
    ]


def records_in_force(
    records: Sequence[CalibrationRecord], *, discrete: bool = False
) -> list[CalibrationRecord]:
    """Of an item's records, oldest first, those that are the newest for some key."""
    kept = {each.id for each, _ in in_force(certificates_of(records), discrete=discrete)}
    return [record for record in records if record.pk in kept]


def points_in_force(records: Sequence[CalibrationRecord]) -> list[Point]:
    """Those of each key's newest record, each with its own unit. The records are oldest first."""
    return [
        replace(point, unit=key.unit)
        for certificate, keys in in_force([record.as_certificate() for record in records])
        for point in certificate.points
        if (key := key_of(point, certificate)) in keys
    ]


def _has_rival_tests(certificates: Sequence[Certificate]) -> bool:
    tests = {
        (point.test, PointKey(unit=point.unit or each.unit, channel=point.channel))
        for each in certificates
        for point in each.points
        if point.test
    }
    if len({name for name, _ in tests}) < 2:
        return False
    pairs = combinations(tests, 2)
    return any(a != b and one.may_share_function(other) for (a, one), (b, other) in pairs)
