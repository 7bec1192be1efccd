"""Axes of numbers, dates or categories, and the scale that places their values."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Self


@dataclass(frozen=True)
class Axis:
    """It reaches over all that is plotted and over `includes`, with a share of that as margin."""

    title: str = ""
    includes: Sequence[float] = ()
    margin: float = 0.06
    labels: Mapping[float, str] | None = None
    """Ticks in place of round numbers."""

    @classmethod
    def categories(cls, names: Sequence[str], most: int = 12) -> Self:
        """For values that count the names from 0. Of many names, only some are shown."""
        shown = range(0, len(names), math.ceil(len(names) / most) or 1)
        return cls("", (-0.5, len(names) - 0.5), 0, {place: names[place] for place in shown})

    @classmethod
    def dates(cls, first: dt.date, last: dt.date) -> Self:
        """For values that are the ordinals of dates."""
        years = range(first.year + 1, last.year + 1)
        if len(years) >= 3:
            days = {dt.date(year, 1, 1): str(year) for year in years[:: len(years) // 10 + 1]}
        else:
            days = {day: str(day) for day in (first + (last - first) * n / 4 for n in range(5))}
        labels: dict[float, str] = {day.toordinal(): label for day, label in days.items()}
        return cls("", (first.toordinal() - 1, last.toordinal() + 1), labels=labels)


@dataclass(frozen=True)
class Scale:
    """Maps `low` to the coordinate `start`, and `high` to `end`. What lies beyond stops there."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Sequence[float], start: float, end: float, margin: float) -> Self:
        low, high = min(values), max(values)
        room = (high - low) * margin if high > low else abs(high) * 0.01 or 1.0
        return cls(low - room, high + room, start, end)

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return self.start + min(max(share, 0), 1) * (self.end - self.start)

    def ticks(self, most: int) -> list[Decimal]:
        """Multiples of 1, 2 or 5 times a power of ten, all with the same number of decimals.

        >>> [str(tick) for tick in Scale(-1.2, 1.2, 0, 100).ticks(6)]
        ['-1.0', '-0.5', '0.0', '0.5', '1.0']
        """
        rough = (self.high - self.low) / most
        power = math.floor(math.log10(rough))
        steps = (Decimal(f"{digit}e{power + up}") for up in (0, 1) for digit in (1, 2, 5))
        step = next(step for step in steps if step >= rough)
        first, last = math.ceil(self.low / float(step)), math.floor(self.high / float(step))
        return [count * step for count in range(first, last + 1)]
