"""Limits that apply to every single reading, and not only to their mean."""

from collections.abc import Iterator
from decimal import Decimal

from budgets.engine.decision import decide
from budgets.methods.calculation.digits import compared, place_of
from budgets.methods.calculation.scope import PointScope
from budgets.methods.format.values import Absent, Missing, Summarised, decimal
from budgets.methods.outcome import CheckOutcome
from labcal.errors import Refusal

# No name in a procedure holds a full stop.
EACH_READING = "each_reading."


def single_results(place: PointScope) -> list[Decimal]:
    """Empty unless the limits apply to each reading."""
    if not (place.test.budget and place.test.budget.each_reading):
        return []
    series = place.formulas.value(place.test.budget.each_reading)
    if isinstance(series, Absent):
        raise Missing(series)
    if isinstance(series, Summarised):
        raise Refusal("The limits apply to each reading. Enter the readings, not their summary.")
    return [series] if isinstance(series, Decimal) else list(series.numbers)


def single_reading_checks(place: PointScope) -> Iterator[CheckOutcome]:
    """The lowest and the highest single result, each judged by the test's rule with its U."""
    budget = place.test.budget
    if not (budget and budget.each_reading and (rule := place.evaluated.rule)):
        return
    numbers = single_results(place)
    result, unit = place.evaluated.result, place.result_unit
    last = place_of(result.reported.U) if result.U else None
    sides = (("lowest", min, "≥", rule.lower), ("highest", max, "≤", rule.upper))
    for name, extreme, relation, limit in sides:
        if limit is not None:
            value = extreme(numbers)
            text, bound = compared(value, decimal(limit), unit, place, last)
            label = (
                f"{name.capitalize()} single {'result' if budget.kind == 'value' else budget.kind}"
            )
            verdict = decide(rule, float(value), result.U, result.k).verdict
            yield CheckOutcome(EACH_READING + name, label, unit, text, relation, bound, verdict)
