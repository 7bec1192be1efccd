"""A point's limits as the readings that would pass, which is how a technician needs them.

They are found by trying readings in the procedure's own calculation, so they allow for the
standard's correction, the guard band, a relative result and a limit that grows with the reading.
"""

import statistics
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from functools import cache, cached_property

from budgets.methods.calculation.acceptance import judged_values
from budgets.methods.calculation.digits import place_of
from budgets.methods.calculation.limits import decision_at
from budgets.methods.calculation.scope import PointScope
from budgets.methods.format.functions import FUNCTIONS
from budgets.methods.format.schema import Series
from budgets.methods.format.values import Summarised, Value, Values, decimal, single
from labcal import units
from labcal.errors import Refusal
from labcal.rounding import plain

_MOST_STEPS = 6
# The search stops at this share of its first miss.
_CLOSE_ENOUGH = Decimal("1e-5")
# What binary numbers leave behind, in steps of the display.
_NOISE = Decimal("1e-9")


@dataclass(frozen=True)
class Passing:
    """Decimal text, rounded inwards. An open end is empty; both are if no reading can pass."""

    lower: str
    upper: str
    unit: str


def passing_readings(place: PointScope) -> Passing | None:
    """For the mean of the item's own series. None if it has several, or no limits apply."""
    needed = [series for series in place.test.series if series.least and not series.choices]
    own = [series for series in needed if not series.shared] or needed
    if not place.test.limits or len(own) != 1:
        return None
    try:
        return _Search(place, own[0]).passing()
    except (Refusal, ArithmeticError):
        # The point's own figures say what is missing or wrong.
        return None


class _Supposed(PointScope):
    """The point as if one series had that mean. Its scatter stays as it was read."""

    def __init__(self, place: PointScope, series: Series, mean: Decimal) -> None:
        super().__init__(place.parent, place.point, place.position, place.channel)
        self.set = place.set
        self._series, self._mean = series, mean

    def entered(self, series: Series) -> Value:
        read = super().entered(series)
        if series is not self._series:
            return read
        if isinstance(read, Summarised):
            return replace(read, mean=self._mean)
        if isinstance(read, Values):
            shift = self._mean - single(FUNCTIONS["mean"](read), series.name)
            return Values({key: value + shift for key, value in read.by_key.items()})
        return Values({(index,): self._mean for index in range(series.least)})

    @cached_property
    def value(self) -> Decimal:
        if self.test.budget:
            return decimal(self.evaluated.result.value)
        return statistics.mean(judged_values(self))

    @cached_property
    def accepted(self) -> tuple[float | None, float | None] | None:
        """The acceptance limits, if any limits apply."""
        if not self.test.budget:
            rule = decision_at(self)
            return (rule.lower, rule.upper) if rule else None
        zone = self.evaluated.result.decision
        return (zone.acceptance_lower, zone.acceptance_upper) if zone else None


class _Search:
    def __init__(self, place: PointScope, series: Series) -> None:
        self.place, self.unit = place, place.parent.entry_unit(series)
        self.at = cache(lambda mean: _Supposed(place, series, mean))
        expected = place.formulas.if_known(series.expected)
        self.start = units.convert(
            place.nominal if expected is None else expected,
            place.unit if expected is None else place.parent.unit_of(series.unit),
            self.unit,
        )
        self.probe = self.start + (abs(self.start) or 1) * Decimal("1e-6")

    def passing(self) -> Passing | None:
        first = self.at(self.start)
        if not first.accepted:
            return None
        slope = (self.at(self.probe).value - first.value) / (self.probe - self.start)
        ends = [self._end(side, slope) for side in (0, 1)]
        lower, upper = ends if slope > 0 else ends[::-1]
        if lower is None and upper is None:
            return Passing("", "", self.unit)
        if first.test.budget and first.evaluated.result.U:
            fine = decimal(first.evaluated.result.U) / abs(slope)
        else:
            fine = max(abs(end - self.start) for end in ends if end is not None) / 10
        step = self._step(fine)
        low, high = _rounded(lower, step, ROUND_CEILING), _rounded(upper, step, ROUND_FLOOR)
        if low and high and Decimal(low) > Decimal(high):
            low = high = ""
        return Passing(low, high, self.unit)

    def _miss(self, mean: Decimal, side: int) -> Decimal | None:
        """How far the result lies from its lower (0) or upper (1) acceptance limit, if any."""
        supposed = self.at(mean)
        limit = supposed.accepted[side] if supposed.accepted else None
        return None if limit is None else supposed.value - decimal(limit)

    def _end(self, side: int, slope: Decimal) -> Decimal | None:
        """By the secant method. Most limits are straight lines, and take one step."""
        last, last_miss = self.start, self._miss(self.start, side)
        if not last_miss:
            return None if last_miss is None else last
        mean, enough = last - last_miss / slope, abs(last_miss) * _CLOSE_ENOUGH
        for _ in range(_MOST_STEPS):
            if (miss := self._miss(mean, side)) is None:
                break
            better = mean - miss * (mean - last) / (miss - last_miss)
            if abs(miss) <= enough:
                return better
            last, last_miss, mean = mean, miss, better
        raise Refusal("No single reading marks this limit.")

    def _step(self, fine: Decimal) -> Decimal:
        """Of the item's display if that is what is read, or else the second digit of `fine`."""
        shown = [self.at(mean).meaning("indication") for mean in (self.start, self.probe)]
        resolution = self.place.of_item("resolution")
        is_display = shown[0] != shown[1] and units.convertible(self.place.item_unit, self.unit)
        if is_display and isinstance(resolution, Decimal):
            return units.convert_difference(resolution, self.place.item_unit, self.unit)
        return Decimal(1).scaleb((fine or self.probe - self.start).adjusted() - 1)


def _rounded(end: Decimal | None, step: Decimal, inwards: str) -> str:
    if end is None:
        return ""
    steps = end / step
    nearest = steps.to_integral_value()
    on_a_step = abs(steps - nearest) <= _NOISE * max(abs(steps) / 1000, Decimal(1))
    value = (nearest if on_a_step else steps.to_integral_value(inwards)) * step
    return f"{value + 0:.{max(0, -place_of(plain(step)))}f}"
