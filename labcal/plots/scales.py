"""The scale of an axis, for the SVG drawings that are made without Matplotlib."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Self


@dataclass(frozen=True)
class Scale:
    """Maps `low` to the coordinate `start`, and `high` to `end`."""

    low: float
    high: float
    start: float
    end: float

    @classmethod
    def around(cls, values: Sequence[float], start: float, end: float, margin: float) -> Self:
        low, high = min(values), max(values)
        room = (high - low) * margin or abs(high) * 0.01 or 1.0
        return cls(low - room, high + room, start, end)

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 2)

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
