"""Interval advice, the shortest that any method suggests, and a manager's decision on it."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from pydantic_core import to_jsonable_python

from equipment.analysis.periods import LONGEST, interval_text
from equipment.analysis.trend import DAYS_PER_YEAR
from equipment.models import CalibrationRecord, IntervalDecision, Schedule
from equipment.schedules.services import update_schedule
from labcal.audit import trail
from labcal.errors import Conflict, Refusal
from labcal.models import User
from labcal.roles import Permission
from labcal.service import require, required_text, writing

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


def decide_on_advice(
    actor: User, schedule: Schedule, *, accept: bool, reason: str, advised: str | None = None
) -> IntervalDecision:
    """Accepting changes the schedule. `advised` is the interval that the manager was shown."""
    require(actor, Permission.APPROVE)
    reason = required_text(reason)
    schedule.refresh_from_db()
    advice, revision = advise(schedule), schedule.revision
    if not advice.record or not advice.has_evidence:
        raise Refusal("There is too little history for advice, so there is nothing to decide.")
    with writing():
        if advice.is_decided:
            raise Conflict(f"The advice after certificate {advice.record} has been decided on.")
        if advised not in (None, advice.interval):
            raise Conflict(f"The advice is now {advice.interval}. Look at the evidence again.")
        decision = IntervalDecision(
            schedule=schedule,
            record=advice.record,
            outcome=IntervalDecision.Outcome("accepted" if accept else "declined"),
            interval_before=schedule.interval,
            interval_advised=advice.interval,
            evidence=to_jsonable_python(advice.opinions),
            reason=reason,
            decided_by=actor,
        )
        trail.create(actor, f"advice.{decision.outcome}", decision, reason=reason)
        if accept:
            changes = {"every": advice.every, "period": advice.period}
            update_schedule(actor, schedule, changes, revision, reason)
    return decision
