"""A run's results as an entry in its item's history, and beside the previous entry."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from budgets.methods.outcome import Outcome, RecordPoint
from equipment.analysis.history import Point
from labcal import units
from labcal.rounding import to_digits

# Two readings are the same point if they are this close, as a part of the span or of their size.
NEAR = Decimal("0.05")


@dataclass(frozen=True, kw_only=True)
class Change:
    """Corrections at one point: as found now, and as left last time if it was measured then."""

    channel: str
    """With the function, range and conditions, where the point has any."""
    unit: str
    reading: Decimal
    correction: Decimal
    U: Decimal
    previous_reading: Decimal | None = None
    previous_correction: Decimal | None = None
    previous_U: Decimal | None = None
    change: Decimal | None = None
    change_U: Decimal | None = None
    significant: bool = False
    """The change is larger than its own expanded uncertainty."""

    @property
    def unit_symbol(self) -> str:
        return units.unit_symbol(self.unit)


def changes_since(
    previous: Sequence[Point], previous_unit: str, points: Sequence[Point], unit: str
) -> list[Change]:
    changes = []
    for point in points:
        own = point.unit or unit
        fellows = _on_scale(points, unit, point, own)
        earlier = _on_scale(previous, previous_unit, point, own)
        rivals = (each for each in points if units.convertible(each.unit or unit, own))
        test = ""
        if not point.function and any(
            p.test != point.test and p.channel == point.channel for p in rivals
        ):
            # Nothing says which of this run's tests an outside certificate's points match.
            earlier, test = [each for each in earlier if each.test], point.test
        name = ", ".join(filter(None, (point.channel, test, str(point.key))))
        changes.append(
            replace(_change(point, own, _counterpart(point, fellows, earlier)), channel=name)
        )
    return changes


def _on_scale(points: Sequence[Point], their_unit: str, like: Point, unit: str) -> list[Point]:
    return [
        _converted(point, point.unit or their_unit, unit)
        for point in points
        if _has_same_key(point, like) and units.convertible(point.unit or their_unit, unit)
    ]


def _has_same_key(one: Point, other: Point) -> bool:
    if one.channel.casefold() != other.channel.casefold():
        return False
    if one.test and other.test and not (one.function and other.function):
        # A manager may have named the function of the earlier record's test since.
        one, other = (replace(each, function=each.test) for each in (one, other))
    return one.key == other.key or one.key.identity == other.key.identity


def _converted(point: Point, old: str, new: str) -> Point:
    if old == new:
        return point
    return replace(
        point,
        reading=_tidy(units.convert(point.reading, old, new)),
        correction=_tidy(units.convert_difference(point.correction, old, new)),
        U=_tidy(units.convert_difference(point.U, old, new)),
    )


def _tidy(value: Decimal) -> Decimal:
    return to_digits(value, 7).normalize()


def _counterpart(point: Point, fellows: list[Point], earlier: list[Point]) -> Point | None:
    """The earlier point that is nearest to this one, and to no other of this run."""
    if not earlier:
        return None
    nearest = min(earlier, key=lambda each: abs(each.reading - point.reading))
    distance = abs(nearest.reading - point.reading)
    if any(abs(nearest.reading - fellow.reading) < distance for fellow in fellows):
        return None
    readings = [fellow.reading for fellow in fellows]
    scale = max(max(readings) - min(readings), abs(point.reading))
    # An indication moves with the very error that is being compared.
    reach = NEAR * scale + abs(_as_found(point) - nearest.correction) + point.U
    return nearest if distance <= reach else None


def _as_found(point: Point) -> Decimal:
    return point.correction if point.as_found is None else point.as_found


def _change(point: Point, unit: str, earlier: Point | None) -> Change:
    found, U = _as_found(point), point.as_found_U or point.U
    now = Change(channel=point.channel, unit=unit, reading=point.reading, correction=found, U=U)
    if earlier is None:
        return now
    change, change_U = found - earlier.correction, (U**2 + earlier.U**2).sqrt()
    return replace(
        now,
        previous_reading=earlier.reading,
        previous_correction=earlier.correction,
        previous_U=earlier.U,
        change=change,
        change_U=to_digits(change_U, 2),
        significant=abs(change) > change_U,
    )


def record_unit(outcome: Outcome) -> str:
    return outcome.record[0].unit if outcome.record else ""


def record_points(outcome: Outcome) -> list[Point]:
    return [_point(each, record_unit(outcome)) for each in outcome.record]


def _point(point: RecordPoint, unit: str) -> Point:
    return Point(
        reading=Decimal(point.indication),
        correction=Decimal(point.as_found if point.as_left is None else point.as_left),
        U=Decimal(point.U),
        k=Decimal(point.k),
        dof=Decimal(point.dof) if point.dof else None,
        channel=point.channel,
        as_found=None if point.as_left is None else Decimal(point.as_found),
        as_found_U=Decimal(point.as_found_U) if point.as_found_U else None,
        unit="" if point.unit == unit else point.unit,
        function=point.function,
        range=point.range,
        conditions=point.conditions,
        test=point.test,
    )
