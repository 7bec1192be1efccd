"""The limits and the rule that apply at a point: the procedure's, or what the customer agreed."""

from dataclasses import replace
from decimal import Decimal

from budgets.engine.rules import DEFAULT_PROBABILITY, DecisionRule, RuleName
from budgets.methods.calculation.item_figures import ranges_in
from budgets.methods.calculation.point import MeasuredPoint
from budgets.methods.calculation.run_values import RunValues, typed
from budgets.methods.facts import Agreement
from budgets.methods.format.budget_schema import Limit
from budgets.methods.format.formulas import Formulas
from budgets.methods.format.schema import Test
from budgets.methods.format.values import Absent, Missing, decimal, same, single
from equipment.analysis.specification import (
    RELATIVE_TERMS,
    Bases,
    Basis,
    Limits,
    Tolerance,
    parse_specification,
    sum_of_terms,
)
from labcal import units
from labcal.errors import Refusal

Bounds = tuple[Decimal | None, Decimal | None]
NO_SUCH_LIMIT = Absent("No such limit applies here.")
NO_TOLERANCE = Absent(
    "Enter the item's tolerance in the register, or record that the customer wants no "
    "statement of conformity."
)


def states_conformity(run_values: RunValues) -> bool:
    return run_values.facts.agreement is None or run_values.facts.agreement.states_conformity


def agreed_limits(run_values: RunValues, unit: str) -> Agreement | None:
    """The agreement, with its unit filled in, if it sets limits for results in that unit."""
    agreement, item = run_values.facts.agreement, run_values.facts.item
    if not agreement or not (agreement.tolerance or agreement.lower or agreement.upper):
        return None
    own = agreement.unit or item.unit
    if not own and any(row.unit for row in item.ranges):
        if agreement.tolerance.absolute or not agreement.tolerance:
            raise Refusal("The item measures in several units. Give the agreed limits a unit.")
        own = unit if ranges_in(item, unit) else ""
    return replace(agreement, unit=own) if units.convertible(own, unit) else None


def agreement_at(place: MeasuredPoint) -> Agreement | None:
    """Limits for a relative result may be agreed in its unit, or in the point's."""
    agreement = agreed_limits(place.run_values, place.result_unit)
    if agreement or not (of_point := agreed_limits(place.run_values, place.unit)):
        return agreement
    if not place.relative_to:
        unit = units.unit_symbol(place.result_unit)
        raise Refusal(f"This result is in {unit}, so its limits must be agreed in {unit} too.")
    return of_point


def item_tolerance(run_values: RunValues, place: MeasuredPoint | None) -> Decimal | Absent:
    """`item.tolerance`: the agreed one, or else the datasheet's, or else the register's."""
    item, unit = run_values.facts.item, (place or run_values).item_unit
    agreement = agreed_limits(run_values, unit)
    if agreement and agreement.tolerance:
        return _sum(agreement.tolerance, agreement.unit, unit, run_values, place)
    if place and place.has_listed_range:
        lower, upper = specified_at(place)
        if upper is None or lower != -upper:
            raise Refusal(
                "The item's limits here are not symmetric, so they are no ± tolerance. The "
                "procedure's limit must be “the item's specification”."
            )
        return units.convert_difference(upper, place.unit, unit)
    if len(ranges_in(item, unit)) > 1:
        return Absent("The item's tolerance depends on its range, so it needs a point.")
    if item.tolerance and units.convertible(item.unit, unit):
        return _sum(item.tolerance, item.unit, unit, run_values, place)
    return NO_TOLERANCE


def specified_at(place: MeasuredPoint) -> Limits:
    """The limits of error of the datasheet's row or else the item's range, in the point's unit."""
    row = place.range
    if not (place.point.limits or (row and row.specification)):
        raise Missing(Absent(f"{place.title}: {NO_TOLERANCE.reason}"))

    def at(value: Decimal) -> Limits:
        if row and not place.point.limits:
            return row.limits(value, place.unit)
        return parse_specification(place.point.limits, place.unit).limits(value, place.unit, row)

    reading = _reading(place)
    try:
        return at(reading)
    except Refusal:
        if place.test.limits_at != "reference":
            raise
        # A bath that is set to the end of a class's range may lie just beyond it.
        return at(place.nominal)


def of_class(name: str, place: MeasuredPoint) -> Decimal | Absent:
    """The ± limit of an accuracy class at the point, whatever the item's own class is."""
    try:
        upper = parse_specification(name, place.unit).limits(place.nominal, place.unit, None).upper
    except Refusal as refusal:
        return Absent(refusal.message)
    return NO_SUCH_LIMIT if upper is None else abs(place.in_result_unit(upper))


def rule_of(run_values: RunValues, test: Test, formulas: Formulas) -> tuple[RuleName, float, float]:
    """The rule, its guard band in multiples of U, and its least probability."""
    agreement = run_values.facts.agreement
    if agreement and agreement.rule:
        r, least = typed(agreement.r or "1"), typed(agreement.min_probability or "0.95")
        return agreement.rule, float(r), float(least)
    r = formulas.number(test.r or "1")
    least = formulas.number(test.min_probability or str(DEFAULT_PROBABILITY))
    return test.rule, float(r), float(least)


def decision_at(place: MeasuredPoint) -> DecisionRule | None:
    """None where no conformity is stated, or no limit applies."""
    run_values = place.run_values
    if not place.test.limits or not states_conformity(run_values):
        return None
    if agreement := agreement_at(place):
        lower, upper = _agreed(agreement, place)
    elif limit := place.formulas.first(place.test.limits):
        lower, upper = _stated(limit, place)
    else:
        return None
    if lower is not None and upper is not None and lower >= upper:
        raise Refusal("The limits leave no room: the tolerance must be above zero at this point.")
    rule, r, least = rule_of(run_values, place.test, place.run_formulas)
    if rule != "simple" and not place.test.budget:
        raise Refusal(
            f"“{place.test.title}” evaluates no uncertainty, which the agreed decision rule needs. "
            "Agree simple acceptance, or use a procedure with a budget."
        )
    low, high = (None if bound is None else float(bound) for bound in (lower, upper))
    return DecisionRule(rule, low, high, r, least)


def tolerance_of(rule: DecisionRule, place: MeasuredPoint) -> Decimal | Absent:
    """The half-width of symmetric limits."""
    if rule.lower is None or rule.upper is None:
        return NO_SUCH_LIMIT
    centre = place.nominal if _measures_value(place) else Decimal(0)
    below, above = centre - decimal(rule.lower), decimal(rule.upper) - centre
    return above if same(below, above) else Absent("The limits are not symmetric.")


def _sum(
    tolerance: Tolerance, own: str, unit: str, run_values: RunValues, place: MeasuredPoint | None
) -> Decimal:
    return units.convert_difference(tolerance.at(_bases(run_values, own, place)), own, unit)


def _bases(run_values: RunValues, unit: str, place: MeasuredPoint | None) -> Bases:
    def size_of(basis: Basis) -> Decimal:
        if basis != "reading":
            item = place or run_values
            return units.convert_difference(
                single(item.of_item(basis), basis), item.item_unit, unit
            )
        if place is None:
            raise Missing(Absent("The tolerance depends on the reading, so it needs a point."))
        return units.convert(_reading(place), place.unit, unit)

    return size_of


def _reading(place: MeasuredPoint) -> Decimal:
    """For a result in % of the reference value, ±4 % is of that value too (ISO 6789)."""
    return place.meaning("reference" if place.relative_to == "reference" else place.test.limits_at)


def _measures_value(place: MeasuredPoint) -> bool:
    return place.test.result_kind == "value"


def _around(half_width: Decimal, place: MeasuredPoint) -> Bounds:
    centre = place.nominal if _measures_value(place) else Decimal(0)
    return centre - half_width, centre + half_width


def _stated(limit: Limit, place: MeasuredPoint) -> Bounds:
    number = place.formulas.number
    if limit.specification:
        return _of_error(specified_at(place), place)
    if not limit.symmetric:
        return (
            number(limit.lower) if limit.lower else None,
            number(limit.upper) if limit.upper else None,
        )
    sizes = {name: number(getattr(limit, name) or "0") for name in RELATIVE_TERMS}
    relative = sum_of_terms(sizes, _bases(place.run_values, place.unit, place))
    if relative:
        relative = abs(place.in_result_unit(relative))
    return _around(number(limit.tolerance or "0") + relative, place)


def _of_error(limits: Bounds, place: MeasuredPoint) -> Bounds:
    """Limits of error in the point's unit, as limits of the result."""
    sign = -1 if place.test.budget and place.test.budget.kind == "correction" else 1
    centre = place.nominal if _measures_value(place) else Decimal(0)
    lower, upper = (None if x is None else centre + sign * place.in_result_unit(x) for x in limits)
    return (upper, lower) if sign * place.to_result < 0 else (lower, upper)


def _agreed(agreement: Agreement, place: MeasuredPoint) -> Bounds:
    run_values, own = place.run_values, agreement.unit
    as_result = units.convertible(own, place.result_unit)
    unit = place.result_unit if as_result else place.unit
    if agreement.tolerance and as_result and place.relative_to:
        terms = replace(agreement.tolerance, absolute="")
        shares = place.in_result_unit(_sum(terms, place.unit, place.unit, run_values, place))
        fixed = units.convert_difference(typed(agreement.tolerance.absolute or "0"), own, unit)
        return _around(fixed + abs(shares), place)
    if agreement.tolerance:
        size = _sum(agreement.tolerance, own, unit, run_values, place)
        return _around(size if as_result else abs(place.in_result_unit(size)), place)
    convert = units.convert if _measures_value(place) else units.convert_difference
    lower, upper = (
        convert(typed(text), own, unit) if text else None
        for text in (agreement.lower, agreement.upper)
    )
    if not as_result:
        return _of_error((lower, upper), place)
    below, above = (
        lower is not None and place.nominal < lower,
        upper is not None and place.nominal > upper,
    )
    if _measures_value(place) and (below or above):
        # Most likely they were meant for its error, and would fail a perfect item.
        raise Refusal(
            f"The agreed lower and upper limits apply to the measured value, but {place.title} "
            "itself lies outside them. For limits on its deviation, agree a ± tolerance."
        )
    if place.test.budget and place.test.budget.kind == "correction":
        return None if upper is None else -upper, None if lower is None else -lower
    return lower, upper
