"""Test points proposed from an instrument's ranges, for a person to accept or change.

It is the shape of the ranges that decides, never the kind of instrument. The points for several
ranges follow the scheme that is usual for multimeters.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from equipment.analysis.range_keys import (
    ConditionBand,
    conditions_in,
    function_identity,
    quantity_in,
)
from equipment.analysis.ranges import DatasheetRow, Range
from labcal import units
from labcal.errors import Refusal

# Per cent of the way through a function's only range, its middle range, and its others.
_ONLY = (0, 25, 50, 75, 100)
_MIDDLE = (10, 30, 50, 70, 90)
_OTHER = (10, 90)
_OF_EITHER_SIGN = ("dcvoltage", "dccurrent")
_USUAL_CONDITIONS = ("50 Hz", "1 kHz")


def propose_datasheet(ranges: Sequence[Range]) -> tuple[DatasheetRow, ...]:
    """Ranges without an upper end get no points."""
    functions: dict[object, dict[object, list[Range]]] = defaultdict(lambda: defaultdict(list))
    for row in ranges:
        if row.maximum:
            kind = units.parse_unit(row.unit).dimensions if units.is_unit(row.unit) else row.unit
            functions[function_identity(row.function), kind][row.name, row.ends].append(row)
    points = (point for each in functions.values() for point in _of_function(list(each.values())))
    return tuple(point for point in dict.fromkeys(points) if _can_be_judged(point, ranges))


def _of_function(ranges: list[list[Range]]) -> Iterator[DatasheetRow]:
    for place, rows in enumerate(ranges):
        shares: Sequence[int] = _MIDDLE if place == len(ranges) // 2 else _OTHER
        # A range that is named after its full scale may overflow there.
        if len(ranges) == 1 and not quantity_in(rows[0].name):
            shares = _ONLY
        for row in rows:
            for conditions in _conditions(row):
                for value in _values(row, shares):
                    # A signal of nothing has no frequency.
                    if value or not conditions:
                        nominal = f"{value.normalize() + 0:f}"
                        yield DatasheetRow(row.function, row.name, nominal, row.unit, conditions)


def _values(row: Range, shares: Sequence[int]) -> list[Decimal]:
    high = Decimal(row.maximum)
    low = Decimal(row.minimum) if row.minimum else min(high, Decimal(0))
    if not row.minimum and function_identity(row.function) in _OF_EITHER_SIGN:
        low = row.ends[0] if row.ends[0].is_finite() else low
    if shares is _ONLY or high <= 0:
        values = [low + (high - low) * share / 100 for share in shares]
    else:
        values = [max(low, high * share / 100) for share in shares]
        if low < 0:
            values = [Decimal(0), *values, low * 9 / 10]
    if not row.resolution:
        return values
    step = Decimal(row.resolution)
    return [min(max(round(value / step) * step, low), high) for value in values]


def _conditions(row: Range) -> list[str]:
    choices: list[list[str]] = [[]]
    for each in conditions_in(row.conditions):
        values = [each] if isinstance(each, str) else _within(each)
        choices = [[*chosen, value] for chosen in choices[:2] for value in values]
    return ["; ".join(chosen) for chosen in choices]


def _within(band: ConditionBand) -> list[str]:
    """A usual value at the band's very start belongs to the band below."""
    usual = [
        text
        for text in _USUAL_CONDITIONS
        if replace(band, includes_start=band.start == band.end).holds(text)
    ]
    ends = (band.end, (band.start + band.end) / 2, band.start, band.start * 2, band.end / 2)
    others = (f"{value:f} {band.unit}" for value in ends if value.is_finite())
    return usual or [text for text in others if band.holds(text)][:1]


def _can_be_judged(point: DatasheetRow, ranges: Sequence[Range]) -> bool:
    """A class has no limit at some values, as OIML R111 has none at 75 g."""
    try:
        row = point.range_in(ranges)
        return not row.specification or bool(row.limits(point.nominal, point.unit))
    except Refusal:
        return False
