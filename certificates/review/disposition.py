"""The signer's choice for an item that did not fail, yet is left beyond its tolerance."""

from budgets.models import Result
from certificates.review.comparison import record_points, record_unit
from equipment.history.judgement import judge_issued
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


def disposition_of(result: Result, chosen: str) -> str:
    """Without an answer, the safe side."""
    if needs_disposition(result):
        return chosen or Disposition.QUARANTINE
    if chosen == Disposition.QUARANTINE and result.verdict not in CalibrationRecord.FAILING:
        message = "No error is beyond its tolerance. To quarantine the item, change its status."
        raise Refusal(message, field="disposition")
    if chosen == Disposition.RENEW and result.verdict in CalibrationRecord.FAILING:
        raise Refusal("The item failed, so its due date cannot be renewed.", field="disposition")
    return ""
