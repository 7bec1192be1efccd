"""How far a standard's history says that it moves in a given time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from equipment.analysis.interpolation import same
from equipment.analysis.trend import Observation

Stretches = Sequence[Sequence[Observation]]


@dataclass(frozen=True)
class Movement:
    """What a standard did between two certificates, with adjustments taken out."""

    size: float
    before: Observation
    after: Observation
    factor: float = 1.0
    """What scales the size to the time in use."""

    @property
    def scaled(self) -> float:
        return self.size * self.factor


def days_observed(stretches: Stretches) -> int:
    return sum((stretch[-1].date - stretch[0].date).days for stretch in stretches if stretch)


def largest_movement(stretches: Stretches, days_in_use: int | None) -> Movement | None:
    """The largest step from one certificate to the next, or more if the use has lasted longer.

    A movement over several certificates counts too, in proportion if it took longer than the use.
    If the whole history is shorter than the use, movements grow in proportion. Certificates of
    one day give no rate.
    """
    found = [each for stretch in stretches for each in _movements(stretch, days_in_use)]
    largest = max(reversed(found), key=lambda movement: movement.scaled, default=None)
    observed = days_observed(stretches)
    if largest and days_in_use and 0 < observed < days_in_use:
        return Movement(largest.size, largest.before, largest.after, days_in_use / observed)
    return largest


def _movements(stretch: Sequence[Observation], days_in_use: int | None) -> Iterator[Movement]:
    for (i, before), (j, after) in combinations(enumerate(stretch), 2):
        adjusted = sum(between.figures.adjustment for between in stretch[i + 1 : j])
        found, expected = after.figures.as_found, before.figures.as_left + adjusted
        size = 0.0 if same(found, expected) else abs(found - expected)
        if j == i + 1:
            yield Movement(size, before, after)
        elif days_in_use:
            days = max((after.date - before.date).days, days_in_use)
            yield Movement(size, before, after, days_in_use / days)
