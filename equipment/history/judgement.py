"""What a certificate's figures show against the register's tolerance, whatever was typed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from equipment.analysis.history import Point
from equipment.analysis.interpolation import same_name
from equipment.history.lookup import limits_of_point
from equipment.models import Equipment


@dataclass(frozen=True)
class Judgement:
    """Named as the fields of a record that keep it."""

    found_beyond_tolerance: bool = False
    left_beyond_tolerance: bool = False


def judge(item: Equipment, points: Sequence[Point], unit: str) -> Judgement:
    """An error on its limit is inside it. A point without a tolerance is not judged."""
    members = list(item.members.all()) if any(point.channel for point in points) else []
    found = left = False
    for point in points:
        if limits := _limits_of(point, point.unit or unit, item, members):
            found |= _exceeds(
                point.correction if point.as_found is None else point.as_found, limits
            )
            left |= _exceeds(point.correction, limits)
    return Judgement(found, left)


def judge_issued(item: Equipment, points: Sequence[Point], unit: str, verdict: str) -> Judgement:
    """The lab's own verdict follows from the figures already, by limits that may be a customer's.

    A standard must keep to the register's tolerance as well.
    """
    if verdict and item.use == Equipment.Use.ITEM:
        return Judgement()
    return judge(item, points, unit)


def is_used_with_corrections(item: Equipment) -> bool:
    """Then an error beyond its tolerance puts earlier work in doubt, but spoils no later result."""
    return item.use == Equipment.Use.STANDARD and item.used_by == Equipment.UsedBy.CERTIFICATE


def _limits_of(
    point: Point, unit: str, item: Equipment, members: Sequence[Equipment]
) -> tuple[float, float] | None:
    """A piece's own tolerance comes before that of its set."""
    named = [
        member
        for member in members
        if point.channel
        and any(same_name(point.channel, name) for name in (member.asset_tag, member.serial))
    ]
    owners = filter(None, [*named, item, item.part_of])
    return next(filter(None, (limits_of_point(o, point, unit) for o in owners)), None)


def _exceeds(correction: Decimal, limits: tuple[float, float]) -> bool:
    error, (lower, upper) = -float(correction), limits
    return not (lower <= error <= upper or any(math.isclose(error, each) for each in limits))
