"""One piece of advice from the three methods: the shortest interval that any of them suggests."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from equipment.analysis.periods import LONGEST, interval_text
from equipment.analysis.trend import DAYS_PER_YEAR
from equipment.models import CalibrationRecord, Schedule
from labcal.errors import Refusal

if TYPE_CHECKING:
    from equipment.intervals.evidence import Opinion

_DAYS = {"days": 1.0, "months": DAYS_PER_YEAR / 12, "years": DAYS_PER_YEAR}


@dataclass(frozen=True, kw_only=True)
class Advice:
    schedule: Schedule
    record: CalibrationRecord | None
    opinions: tuple["Opinion", ...]
    every: int
    period: str

    @property
    def interval(self) -> str:
        return interval_text(self.every, self.period)

    @property
    def has_evidence(self) -> bool:
        return any(opinion.days is not None for opinion in self.opinions)

    @property
    def is_decided(self) -> bool:
        """Each calibration moves the interval once, or a staircase could be climbed for ever."""
        return bool(self.record and self.schedule.decisions.filter(record=self.record).exists())


def advise(schedule: Schedule) -> Advice:
    # SciPy takes a while to load, and most processes never give advice.
    from equipment.intervals import evidence

    if schedule.kind != Schedule.Kind.CALIBRATION:
        raise Refusal("Interval advice is for calibration schedules.")
    item, days = schedule.equipment, schedule.every * _DAYS[schedule.period]
    records = list(item.records.calibrations()[:2])
    opinions = [evidence.by_staircase(item, records, days), evidence.by_reliability(item, days)]
    if records:
        opinions.append(evidence.by_drift(item, records[0], days))
    shortest = min((each.days for each in opinions if each.days is not None), default=days)
    every, period = _rounded_down(shortest, schedule)
    return Advice(
        schedule=schedule,
        record=records[0] if records else None,
        opinions=tuple(opinions),
        every=every,
        period=period,
    )


def _rounded_down(days: float, schedule: Schedule) -> tuple[int, str]:
    if math.isclose(days, schedule.every * _DAYS[schedule.period]):
        return schedule.every, schedule.period
    period = "days" if schedule.period == "days" or days < 3 * _DAYS["months"] else "months"
    return min(max(1, math.floor(days / _DAYS[period] + 1e-9)), LONGEST[period]), period
