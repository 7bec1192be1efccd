"""The statement of conformity of a test: which results, specification, rule and risk."""

from collections.abc import Sequence

from budgets.engine.statements import at_most, describe_rule
from budgets.methods.calculation.budget import Evaluated
from budgets.methods.calculation.limits import agreed_limits
from budgets.methods.calculation.scope import PointScope, TestScope
from budgets.methods.calculation.tables import bounds_text
from budgets.methods.outcome import CheckOutcome, PointOutcome
from labcal.numbers import true_minus
from labcal.units import unit_symbol


def statement_of(
    test: TestScope,
    places: Sequence[PointScope],
    points: Sequence[PointOutcome],
    checks: Sequence[CheckOutcome],
) -> str:
    sentences = []
    if any(point.result and point.result.verdict for point in points):
        sentences += [_specification(test, points), describe_rule(*test.rule)]
        sentences.append(_risk([place.evaluated for place in places]))
    sentences.append(checks_sentence([*(c for point in points for c in point.checks), *checks]))
    text = " ".join(filter(None, sentences))
    return f"{test.test.title}: {text[0].lower()}{text[1:]}" if text else ""


def checks_sentence(checks: Sequence[CheckOutcome]) -> str:
    if not checks:
        return ""
    labels = "; ".join(dict.fromkeys(f"“{check.label}”" for check in checks))
    return (
        f"The requirements on {labels} are judged by simple acceptance against the bounds shown, "
        "with no further allowance for uncertainty."
    )


def _specification(test: TestScope, points: Sequence[PointOutcome]) -> str:
    judged = [(p, p.result) for p in points if p.result and p.result.verdict]
    which = "every point" if len(judged) == len(points) else "each point with a verdict"
    bounds = {bounds_text(result) for _, result in judged}
    limits = (
        _limits(*bounds.pop(), unit_symbol(test.unit)) if len(bounds) == 1 else "the limits shown"
    )
    agreed = ", as agreed with the customer" if agreed_limits(test.run.given, test.unit) else ""
    kind = test.test.budget.kind if test.test.budget else "value"
    return f"The {kind.replace('value', 'result')} at {which} is judged against {limits}{agreed}."


def _limits(lower: str, upper: str, unit: str) -> str:
    low, high = (f"{true_minus(text)} {unit}".strip() for text in (lower, upper))
    if not lower or not upper:
        return f"a lower limit of {low}" if lower else f"an upper limit of {high}"
    return f"a tolerance of ±{high}" if lower == f"-{upper}" else f"the limits {low} to {high}"


def _risk(evaluated: Sequence[Evaluated]) -> str:
    """The specific risk of a result right on an acceptance limit, at the worst point."""
    decisions = filter(None, (each.result.decision for each in evaluated))
    risks = [decision.risk for decision in decisions if decision.risk is not None]
    if risks:
        return f"The risk that a passed result does not conform is {at_most(max(risks))}."
    if any(each.result.U for each in evaluated):
        return "The uncertainty is too large for any result to pass."
    return ""
