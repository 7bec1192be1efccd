"""An instrument's ranges, and the one that holds at a point.

>>> meter = [
...     Range("DC voltage", "6 V", "V", "-6", "6", "", "0.001", "0.09 % + 2 digits"),
...     Range("DC voltage", "60 V", "V", "-60", "60", "", "0.01", "0.09 % + 2 digits"),
... ]
>>> float(range_at(meter, 5, "V", RangeKey("DCV", "60 V")).limits(5, "V").upper)
0.0245
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import NormalDist

from equipment.analysis.range_keys import (
    INFINITE,
    ConditionBand,
    conditions_hold,
    conditions_in,
    function_identity,
    name_identity,
    period_days,
)
from equipment.analysis.range_keys import RangeKey as RangeKey
from equipment.analysis.range_names import function_named, function_of, size_named, without_suffix
from equipment.analysis.specification import Basis, Limits, parse_specification
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import Number, compact, decimal_text, written

MAX_RANGES = 1000
MAX_POINTS = 2000
MAX_CELL = 300
NO_KEY = RangeKey()


class UnclearRange(Refusal):
    """Several ranges could hold: the point must say more. `field` is the key's missing part."""


@dataclass(frozen=True)
class Range:
    """One line of a maker's table of specifications. Every field is text, and may be empty."""

    function: str = ""
    name: str = ""
    unit: str = ""
    minimum: str = ""
    maximum: str = ""
    conditions: str = ""
    resolution: str = ""
    specification: str = ""
    period: str = ""
    """The time since calibration for which the specification holds."""
    confidence: str = ""
    """Of the specification: "99 %" or "k = 2". Without one, it is a rectangular limit."""
    drift: str = ""
    """A standard's half-width between calibrations, written like a specification."""

    def __str__(self) -> str:
        parts = (self.function, self.name or self.extent, self.conditions, self.period)
        return ", ".join(filter(None, parts)) or "the range"

    @property
    def extent(self) -> str:
        low, high = (written(end) if end else "" for end in (self.minimum, self.maximum))
        if not (low or high):
            return ""
        span = f"{low} to {high}" if low and high else f"from {low}" if low else f"up to {high}"
        return units.with_unit(span, self.unit)

    @property
    def coverage_factor(self) -> float | None:
        """What divides the specification into a standard uncertainty. None if it is rectangular."""
        text = self.confidence.replace(",", ".").replace(" ", "").lower()
        if text in ("", "rectangular", "100%"):
            return None
        if match := re.fullmatch(r"k=([1-9](?:\.[0-9]+)?)", text):
            return float(match[1])
        if match := re.fullmatch(r"([5-9][0-9](?:\.[0-9]{1,6})?)%?", text):
            return NormalDist().inv_cdf(0.5 + float(match[1]) / 200)
        raise Refusal(f"“{self.confidence}” is not a level of confidence like “99 %” or “k = 2”.")

    @property
    def ends(self) -> tuple[Decimal, Decimal]:
        """A range with only an upper end, such as a meter's 6 V, holds that much of either sign."""
        high = Decimal(self.maximum) if self.maximum else INFINITE
        if self.minimum:
            return Decimal(self.minimum), high
        has_true_zero = not (units.is_unit(self.unit) and units.parse_unit(self.unit).offset)
        return -high if has_true_zero and high > 0 else -INFINITE, high

    def covers(self, value: Number, unit: str) -> bool:
        low, high = self.ends
        convertible = units.convertible(unit, self.unit)
        return convertible and low <= units.convert(Decimal(str(value)), unit, self.unit) <= high

    def is_called(self, name: str) -> bool:
        """“600 VAC” and “600 V” are one range, if that is of AC voltage."""
        own = self.name or f"{self.maximum} {self.unit}"
        if name_identity(name) == name_identity(own):
            return True
        if name_identity(without_suffix(name)) != name_identity(without_suffix(own)):
            return False
        functions = ("", *map(function_identity, (self.function, function_named(own))))
        return function_identity(function_named(name)) in functions

    def limits(self, reading: Number, unit: str) -> Limits:
        """The limits of error at a reading, in the reading's unit."""
        if not self.specification:
            raise Refusal(f"No specification is entered for {self}.")
        return parse_specification(self.specification, self.unit).limits(reading, unit, self)

    def drift_at(self, reading: Number, unit: str) -> Decimal | None:
        """The half-width of the declared drift, in the reading's unit."""
        if not self.drift:
            return None
        limits = parse_specification(self.drift, self.unit).limits(reading, unit, self)
        return max(abs(limit) for limit in limits if limit is not None)

    def size_of(self, basis: Basis) -> Decimal:
        """What a term of the specification is a share of, in the range's unit."""
        if basis == "resolution":
            return _needed(self.resolution, "resolution")
        named = size_named(self.name) if basis in ("range", "full_scale") else None
        # A meter's 10 V range may read to 12 V, and its name is what the maker means.
        if named and units.convertible(named[1], self.unit):
            return units.convert(*named, self.unit)
        high = _needed(self.maximum, "upper end")
        if basis == "span":
            return high - _needed(self.minimum, "lower end")
        low = Decimal(self.minimum or 0)
        if basis == "maximum" or not low or (basis == "range" and low == -high):
            return high
        raise Refusal(
            f"on a range of {self.extent}, this may mean the span or the upper end. "
            "Write “% of span” or “% of maximum”."
        )

    def checked(self) -> "Range":
        """The range with its numbers as decimal text. A refusal's `field` is the one at fault."""
        require_lines(self)
        numbers = {
            name: decimal_text(text, field=name)
            for name in ("minimum", "maximum", "resolution")
            if (text := getattr(self, name))
        }
        row = replace(self, **numbers)
        if row.minimum and row.maximum and Decimal(row.minimum) > Decimal(row.maximum):
            raise Refusal("The range ends below its start.", field="maximum")
        if row.resolution and Decimal(row.resolution) <= 0:
            raise Refusal("The resolution must be above zero.", field="resolution")
        with in_field("name"):
            named = size_named(row.name)
            row = replace(row, function=function_of(row.name, row.function, row.unit))
        if named and not row.maximum and units.convertible(named[1], row.unit):
            row = replace(row, maximum=f"{units.convert(*named, row.unit):f}")
            return row.checked()
        with in_field("conditions"):
            conditions_in(row.conditions)
        with in_field("period"):
            period_days(row.period)
        with in_field("confidence"):
            _ = row.coverage_factor
        for name in ("specification", "drift"):
            if text := getattr(row, name):
                with in_field(name):
                    parse_specification(text, row.unit).check(row)
        return row


@dataclass(frozen=True)
class DatasheetRow:
    """A test point. Every field is text; `limits` is a specification that replaces the range's."""

    function: str = ""
    range: str = ""
    nominal: str = ""
    unit: str = ""
    conditions: str = ""
    channel: str = ""
    label: str = ""
    limits: str = ""

    @property
    def key(self) -> RangeKey:
        return RangeKey(self.function, self.range, self.conditions)

    def range_in(self, ranges: Sequence[Range]) -> Range:
        return range_at(ranges, self.nominal, self.unit, self.key)

    def checked(self, ranges: Sequence[Range] = ()) -> "DatasheetRow":
        """The row with its nominal value as decimal text. One of `ranges`, if any, must hold it."""
        require_lines(self)
        row = replace(self, nominal=decimal_text(self.nominal, field="nominal"))
        found = row.range_in(ranges) if ranges else None
        if row.limits:
            with in_field("limits"):
                specification = parse_specification(row.limits, row.unit)
                if found:
                    specification.limits(row.nominal, row.unit, found)
        return row


def range_at(
    ranges: Sequence[Range],
    value: Number,
    unit: str,
    key: RangeKey = NO_KEY,
    days_since_calibration: int | None = None,
) -> Range:
    """The range that the key names, or else the smallest that covers the value.

    Where two bands of conditions meet, the lower one holds. Of several periods the shortest that
    covers the days holds, and without days the longest.
    """
    point = units.with_unit(compact(value), unit) + (f" ({key})" if key else "")
    rows = _of_function(ranges, unit, key, point)
    covering = [row for row in rows if row.covers(value, unit)]
    if not covering:
        raise Refusal(f"No range covers {point}. There is: {_listed([r.extent for r in rows])}.")
    fitting = [row for row in covering if conditions_hold(row.conditions, key.conditions)]
    if not fitting:
        stated = _listed([row.conditions for row in covering])
        if key.conditions:
            raise Refusal(f"No range covers {point}. It is specified for: {stated}.")
        raise UnclearRange(f"Give the conditions of {point}: {stated}.", field="conditions")
    best = min(_rank(row, unit) for row in fitting)
    rows = _of_period([r for r in fitting if _rank(r, unit) == best], days_since_calibration, point)
    if len(set(rows)) > 1:
        message = f"Several ranges cover {point} alike. Name one: {_listed(list(map(str, rows)))}."
        raise UnclearRange(message, field="range")
    return rows[0]


def _of_function(ranges: Sequence[Range], unit: str, key: RangeKey, point: str) -> list[Range]:
    rows = [row for row in ranges if units.convertible(unit, row.unit)]
    # An instrument that names no function in this unit has only the one.
    if key.function and any(row.function for row in rows):
        wanted = function_identity(key.function)
        rows = [row for row in rows if function_identity(row.function) == wanted]
    if not rows:
        known = _listed([f"{row.function} in {row.unit or 'no unit'}".strip() for row in ranges])
        raise Refusal(f"No range covers {point}. There are ranges for: {known or 'nothing'}.")
    if key.range:
        names = _listed([row.name or row.extent for row in rows])
        if not (rows := [row for row in rows if row.is_called(key.range)]):
            raise Refusal(f"No range of that name covers {point}. There is: {names}.")
    if len({function_identity(row.function) for row in rows}) > 1:
        functions = _listed([row.function or "one without a name" for row in rows])
        raise UnclearRange(f"Which function is meant at {point}? {functions}.", field="function")
    return rows


def _rank(row: Range, unit: str) -> tuple[Decimal, int, list[Decimal]]:
    """Smaller ranges come first, then those with more conditions, then lower bands."""
    low, high = row.ends
    span = high - low
    conditions = conditions_in(row.conditions)
    tops = [
        band.end * Decimal(float(units.parse_unit(band.unit).factor))
        for band in conditions
        if isinstance(band, ConditionBand)
    ]
    size = units.convert_difference(span, row.unit, unit) if span.is_finite() else span
    return size, -len(conditions), tops


def _of_period(rows: list[Range], days: int | None, point: str) -> list[Range]:
    spans = {period_days(row.period) for row in rows}
    enough = [max(spans)] if days is None else [span for span in spans if span >= days]
    if not enough:
        raise Refusal(
            f"No specification covers {point} {days} days after calibration. "
            f"It is stated for: {_listed([row.period for row in rows])}."
        )
    return [row for row in rows if period_days(row.period) == min(enough)]


def _listed(names: Sequence[str]) -> str:
    return "; ".join(dict.fromkeys(names))


def _needed(text: str, name: str) -> Decimal:
    if not text:
        raise Refusal(f"enter the range's {name}, on which this depends.")
    return Decimal(text)


def require_lines(row: object) -> None:
    for name, text in vars(row).items():
        if len(text) > MAX_CELL or re.search(r"[\x00-\x1f]", text):
            raise Refusal(f"Use one line of at most {MAX_CELL} characters.", field=name)


@contextmanager
def in_field(name: str) -> Iterator[None]:
    try:
        yield
    except Refusal as refusal:
        raise Refusal(refusal.message, field=name) from None
