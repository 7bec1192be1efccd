"""The signer's choice for an item that is limited, or left beyond its tolerance unfailed."""

from budgets.models import Result
from certificates.review.comparison import record_points, record_unit
from equipment.history.judgement import judge_issued
from equipment.history.limited import LimitedUse, limited_use
from equipment.models import CalibrationRecord
from labcal.errors import Refusal

Disposition = CalibrationRecord.Disposition


def needs_disposition(result: Result) -> bool:
    """As with an "undecided" whose error lies beyond a limit, by less than its uncertainty."""
    outcome = result.outcome
    if result.verdict in CalibrationRecord.FAILING:
        return False
    left = (point.result for test in outcome.sets[-1].tests for point in test.points)
    if any(
        (each.lower is not None and each.value < each.lower)
        or (each.upper is not None and each.value > each.upper)
        for each in left
        if each and each.verdict == "undecided"
    ):
        return True
    points, unit = record_points(outcome), record_unit(outcome)
    return judge_issued(result.run.equipment, points, unit, result.verdict).left_beyond_tolerance


def limited_use_of(result: Result) -> LimitedUse | None:
    run, limited = result.run, result.outcome.limited
    if not limited:
        return None
    return limited_use(run.equipment, result.facts.item.ranges, limited, run.day, run.record_id)


def dispositions_for(result: Result) -> list[Disposition]:
    """What the signer may choose, with the default first. Empty if there is nothing to choose."""
    use, beyond = limited_use_of(result), needs_disposition(result)
    if use and use.disposition == Disposition.QUARANTINE:
        return [Disposition.QUARANTINE]
    if beyond:
        return [Disposition.QUARANTINE, use.disposition if use else Disposition.RENEW]
    return [use.disposition, Disposition.QUARANTINE] if use else []


def disposition_of(result: Result, chosen: str) -> str:
    """Without an answer, the safe side; but a limited item stays in use in its other ranges."""
    if result.outcome.limited:
        offered = dispositions_for(result)
        if chosen in ("", Disposition.QUARANTINE):
            return chosen or offered[0]
        if kept := [each for each in offered if each != Disposition.QUARANTINE]:
            return kept[0]
        raise Refusal("No range is left in which the item could be used.", field="disposition")
    if chosen in CalibrationRecord.IN_LIMITED_USE:
        raise Refusal("This calibration is not limited to some ranges.", field="disposition")
    if needs_disposition(result):
        return chosen or Disposition.QUARANTINE
    if chosen == Disposition.QUARANTINE and result.verdict not in CalibrationRecord.FAILING:
        message = "No error is beyond its tolerance. To quarantine the item, change its status."
        raise Refusal(message, field="disposition")
    if chosen == Disposition.RENEW and result.verdict in CalibrationRecord.FAILING:
        raise Refusal("The item failed, so its due date cannot be renewed.", field="disposition")
    return ""
