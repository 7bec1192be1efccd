"""The statement of conformity of a test: which results, specification, rule and risk."""

import math
from collections.abc import Iterator, Sequence

from budgets.engine import Result
from budgets.engine.decision import decide, specific_risk
from budgets.engine.rules import DecisionRule
from budgets.engine.statements import describe_risk, describe_rule, risk_percent
from budgets.methods.calculation.acceptance import CHOICE, has_limits, is_acceptance
from budgets.methods.calculation.budget import Evaluated
from budgets.methods.calculation.limits import agreement_at
from budgets.methods.calculation.scope import PointScope, TestScope
from budgets.methods.calculation.single_readings import EACH_READING, single_results
from budgets.methods.calculation.specifications import origin_of_bounds, specification_of
from budgets.methods.calculation.tables import bounds_text
from budgets.methods.outcome import CheckOutcome, PointOutcome
from labcal.numbers import true_minus
from labcal.sentences import Quantity, Sentence, joined
from labcal.units import unit_symbol

UNDER_TABLES: Sentence = ("The specification is stated under each table of results.",)


def statement_of(
    test: TestScope,
    places: Sequence[PointScope],
    points: Sequence[PointOutcome],
    checks: Sequence[CheckOutcome],
) -> Sentence:
    sentences = []
    if any(point.result and point.result.verdict for point in points):
        evaluated = [place.evaluated for place in places]
        sentences.append(_specification(test, places, points))
        sentences.append(UNDER_TABLES if test.test.datasheet else specification_of(places))
        # A point can fail by one reading, or by a check, although its result is within the limits.
        standing = [at for at, point in zip(places, points, strict=True) if point.verdict != "fail"]
        sentences += [describe_rule(*test.rule), _risk(evaluated), *_largest_risks(standing)]
    all_checks = [*(check for point in points for check in point.checks), *checks]
    if has_limits(all_checks):
        sentences += [_without_budget(test), specification_of(places)]
    if choices := {c.label: c.bound for c in all_checks if c.name.startswith(CHOICE)}:
        required = "; ".join(f"“{label}” must be {bound}" for label, bound in choices.items())
        sentences.append((f"{required}.",))
    all_checks = [
        c for c in all_checks if not (c.name.startswith(EACH_READING) or is_acceptance(c))
    ]
    sentences.append(checks_sentence(all_checks, opening="The" if sentences else "the"))
    sentences.append(origin_of_bounds(test, all_checks))
    text = joined(" ", sentences)
    return (f"{test.test.title}: ", *text) if text else ()


def checks_sentence(checks: Sequence[CheckOutcome], opening: str = "The") -> Sentence:
    if not checks:
        return ()
    labels = "; ".join(dict.fromkeys(f"“{check.label}”" for check in checks))
    return (
        f"{opening} requirements on {labels} are judged by simple acceptance against the bounds "
        "shown, with no further allowance for uncertainty.",
    )


def _without_budget(test: TestScope) -> Sentence:
    return (
        f"every value of “{test.test.judged_title}” is judged by simple acceptance against the "
        "limits shown. No uncertainty was evaluated, so the risk of a wrong decision is not known.",
    )


def _specification(
    test: TestScope, places: Sequence[PointScope], points: Sequence[PointOutcome]
) -> Sentence:
    judged = [(p, p.result) for p in points if p.result and p.result.verdict]
    which = "every point" if len(judged) == len(points) else "each point with a verdict"
    bounds = {bounds_text(result) for _, result in judged}
    limits = (
        _limits(*bounds.pop(), unit_symbol(places[0].result_unit))
        if len(bounds) == 1 and len(test.tables) == 1
        else ("the limits shown",)
    )
    agreed = ", as agreed with the customer" if all(map(agreement_at, places)) else ""
    kind = test.test.budget.kind if test.test.budget else "value"
    what: str = "result" if kind == "value" else kind
    if test.test.budget and test.test.budget.each_reading:
        what += " of the mean and of each single reading"
    return (f"the {what} at {which} is judged against ", *limits, f"{agreed}.")


def _limits(lower: str, upper: str, unit: str) -> Sentence:
    low, high = (Quantity(true_minus(text), unit) for text in (lower, upper))
    if not lower or not upper:
        return ("a lower limit of ", low) if lower else ("an upper limit of ", high)
    if lower == f"-{upper}":
        return ("a tolerance of ", Quantity(f"±{upper}", unit))
    return ("the limits ", low, " to ", high)


def _risk(evaluated: Sequence[Evaluated]) -> Sentence:
    """The specific risk of a result right on an acceptance limit, at the worst point."""
    decisions = filter(None, (each.result.decision for each in evaluated))
    risks = [decision.risk for decision in decisions if decision.risk is not None]
    if risks:
        return describe_risk(max(risks))
    if any(each.result.U for each in evaluated):
        return ("The uncertainty is too large for any result to pass.",)
    return ()


def _verdict(rule: DecisionRule, result: Result, value: float) -> str:
    """Of the result itself, or of a single reading's."""
    own = result.decision if value == result.value else None
    return (own or decide(rule, value, result.U, result.k)).verdict


def _largest_risks(places: Sequence[PointScope]) -> Iterator[Sentence]:
    """The rule's worst case says little of results that lie far from a limit."""
    judged = [
        (rule, r, value)
        for place in places
        if (rule := place.evaluated.rule) and (r := place.evaluated.result).U and r.decision
        for value in (r.value, *map(float, single_results(place)))
    ]
    for verdict, which in (("pass", "passed"), ("conditional_pass", "passed conditionally")):
        risks = [
            specific_risk(rule, value, r.U / r.k, (r.u, r.dof or math.inf))
            for rule, r, value in judged
            if _verdict(rule, r, value) == verdict
        ]
        if risks:
            size = risk_percent(max(risks))
            yield (f"Among the results that {which} here, the largest risk is ", *size, ".")
