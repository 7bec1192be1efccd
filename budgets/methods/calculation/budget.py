"""Resolving a test's budget at one point into a budget document, and evaluating it."""

import math
import statistics
from dataclasses import dataclass
from decimal import Decimal

from pydantic import JsonValue

from budgets import engine
from budgets.engine.quantiles import coverage_factor, normal_cdf, student_cdf
from budgets.engine.rules import DecisionRule
from budgets.methods.calculation.accredited_scope import match_at
from budgets.methods.calculation.limits import decision_at
from budgets.methods.calculation.point import MeasuredPoint
from budgets.methods.format.budget_schema import Budget, Coverage, Input
from budgets.methods.format.names import REST_RATIO, TRAPEZOID_K, TRAPEZOID_RATIO, TYPE_A_SHARE
from budgets.methods.format.values import Absent, Missing, Summarised, decimal
from budgets.methods.outcome import ScopeMatch
from labcal import units
from labcal.errors import Refusal

Document = dict[str, JsonValue]
# Longer series, as from a logger, go into the document as their mean, s and n.
MOST_READINGS_LISTED = 200
SIMULATION: Document = {"trials": 200_000, "seed": 1}
# What k = 2 stands for, and the least that it may cover and still be called 95 % (EA-4/02).
USUAL_PROBABILITY = 0.9545
LEAST_USUAL_PROBABILITY = 0.945


@dataclass(frozen=True)
class BudgetRow:
    document: Document
    unit: str
    source: str = ""
    applies: bool = True


@dataclass(frozen=True)
class Evaluated:
    document: Document
    result: engine.Result
    rule: DecisionRule | None
    probability: float
    rows: dict[str, BudgetRow]
    accredited_scope: ScopeMatch | None
    floor: str
    """What U was raised to, if the procedure has another name for it than CMC."""

    @property
    def accredited_cmc(self) -> float:
        return self.accredited_scope.cmc if self.accredited_scope else 0.0

    def figure(self, name: str) -> Decimal:
        return decimal(getattr(self.result, name if name in ("U", "u", "k") else "value"))


def evaluate_at(place: MeasuredPoint) -> Evaluated:
    budget = _budget(place)
    rows = {each.name: _row(each, place) for each in budget.inputs}
    chosen = place.formulas.first(budget.coverage)
    coverage, probability = _coverage(chosen, place)
    document = _propagation(budget, rows, place) | coverage
    document["rounding"] = {"digits": budget.digits, "mode": budget.rounding}
    match = match_at(place)
    floors = [(match.cmc, "")] if match and match.line else []
    if capability := place.formulas.first(budget.cmc):
        floors.append((float(place.formulas.number(capability.U)), capability.label))
    floor = ""
    if floors:
        document["cmc"], floor = max(floors)
    if rule := decision_at(place):
        document["decision"] = _decision(rule)
    result = engine.evaluate(document)
    probability = probability or _covered_by_k(result)
    if chosen is None and probability < LEAST_USUAL_PROBABILITY:
        probability = USUAL_PROBABILITY
        document["coverage"] = {"probability": probability}
        result = engine.evaluate(document)
    floor = floor if result.cmc_applied else ""
    return Evaluated(document, result, rule, probability, rows, match, floor)


def type_a_share(place: MeasuredPoint) -> Decimal:
    """The fraction of the variance that comes from rows of readings."""
    budget = _budget(place)
    rows = {each.name: _row(each, place) for each in budget.inputs}
    type_a = [each.name for each in budget.inputs if each.readings]
    contributions = engine.evaluate(_propagation(budget, rows, place)).contributions
    return decimal(sum(each.share for each in contributions if each.name in type_a))


def rest_ratio(place: MeasuredPoint) -> Decimal:
    """All other contributions together, over the largest rectangular one (EA-4/02 S9.14)."""
    return _rest_over(_two_rectangles(place)[0])


def trapezoid_ratio(place: MeasuredPoint) -> Decimal:
    """The same over the two largest, which together form a trapezoid (EA-4/02 S10)."""
    return _rest_over(sum(_two_rectangles(place)))


def trapezoid_k(place: MeasuredPoint) -> Decimal:
    """The factor that covers 95 % of that trapezoid. β is its top over its base."""
    wide, narrow = map(math.sqrt, _two_rectangles(place))
    beta, p = (wide - narrow) / (wide + narrow) if wide else 1.0, 0.95
    ends_on_top = beta > p / (2 - p)
    half_width = p * (1 + beta) / 2 if ends_on_top else 1 - math.sqrt((1 - p) * (1 - beta**2))
    return decimal(half_width / math.sqrt((1 + beta**2) / 6))


def _rest_over(share: float) -> Decimal:
    return decimal(math.sqrt(max(1 - share, 0.0) / max(share, 1e-12)))


def _two_rectangles(place: MeasuredPoint) -> list[float]:
    """The shares of the variance of the two largest rectangular rows; 0 for one that is lacking."""
    budget = _budget(place)
    rows = {each.name: _row(each, place) for each in budget.inputs}
    contributions = engine.evaluate(_propagation(budget, rows, place)).contributions
    shares = (each.share for each in contributions if each.source.distribution == "rectangular")
    return sorted([*shares, 0.0, 0.0], reverse=True)[:2]


SHARES = {
    TYPE_A_SHARE: type_a_share,
    REST_RATIO: rest_ratio,
    TRAPEZOID_RATIO: trapezoid_ratio,
    TRAPEZOID_K: trapezoid_k,
}


def _budget(place: MeasuredPoint) -> Budget:
    if place.test.budget is None:
        raise ValueError(f"The test {place.test.name} has no budget.")
    return place.test.budget


def _propagation(budget: Budget, rows: dict[str, BudgetRow], place: MeasuredPoint) -> Document:
    # The rows carry no units: any conversion is written into the model.
    model = budget.model
    if isinstance(place.run_values.thermocouple, Absent):
        raise Missing(place.run_values.thermocouple)
    if budget.relative_to:
        model = f"({model}) * ({float(place.to_result):.15g})"
    document: Document = {"model": model, "inputs": [r.document for r in rows.values()]}
    if place.result_unit:
        document["unit"] = units.unit_symbol(place.result_unit)
    if budget.correlations:
        document["correlations"] = [
            {"a": pair.a, "b": pair.b, "r": float(place.formulas.number(pair.r))}
            for pair in budget.correlations
        ]
    return document


def _row(each: Input, place: MeasuredPoint) -> BudgetRow:
    named: Document = {"name": each.name, "description": each.title}
    if each.group:
        named["group"] = each.group
    unit = place.run_values.unit_of(each.unit or place.test.unit)
    unused = BudgetRow(named | {"value": 0.0}, unit, "It does not apply to this run.", False)
    try:
        if not place.formulas.holds(each.when):
            return unused
        if each.source:
            return _from_standard(each, place, named)
        return BudgetRow(named | (_type_a if each.readings else _stated)(each, place), unit)
    except Missing as missing:
        if missing.absent.pending or not each.optional:
            raise
        return unused


def _type_a(each: Input, place: MeasuredPoint) -> Document:
    series = place.formulas.value(each.readings)
    spread: Document = {} if each.spread == "mean" else {"spread": each.spread}
    if isinstance(series, Absent):
        raise Missing(series)
    if isinstance(series, Summarised):
        return {"mean": float(series.mean), "s": float(series.s), "n": series.n} | spread
    numbers = [series] if isinstance(series, Decimal) else series.numbers
    if len(numbers) == 1 and place.run_values.provisional:
        return {"value": float(numbers[0])}
    if len(numbers) < 2:
        raise Missing(Absent(f"“{each.title}” needs at least two readings.", pending=True))
    if len(numbers) > MOST_READINGS_LISTED:
        mean, s = statistics.mean(numbers), statistics.stdev(numbers)
        return {"mean": float(mean), "s": float(s), "n": len(numbers), **spread}
    return {"readings": [float(number) for number in numbers], **spread}


def _stated(each: Input, place: MeasuredPoint) -> Document:
    row: Document = {"value": float(place.formulas.number(each.value or "0"))}
    for key in ("standard", "expanded", "k", "half_width", "resolution", "dof"):
        if formula := getattr(each, key):
            row[key] = float(place.formulas.number(formula))
    if each.standard or each.expanded or each.half_width:
        row["distribution"] = each.distribution or "normal"
    return row


def _from_standard(each: Input, place: MeasuredPoint, row: Document) -> BudgetRow:
    role, _, name = each.source.partition(".")
    reference = place.reference(role)
    unit = place.run_values.unit_of(each.unit) if each.unit else reference.unit

    def size(number: float) -> float:
        return float(f"{units.convert_difference(number, reference.unit, unit):.15g}")

    if each.dof:
        row["dof"] = float(place.formulas.number(each.dof))
    if name == "certificate":
        found = reference.correction
        row |= {"value": size(found.value), "distribution": found.distribution}
        if found.distribution == "rectangular":
            return BudgetRow(row | {"half_width": size(found.U)}, unit, found.source)
        row |= {"expanded": size(found.U), "k": found.k} | ({"dof": found.dof} if found.dof else {})
        return BudgetRow(row, unit, found.source)
    spread = reference.spread(name)
    key = "half_width" if spread.distribution == "rectangular" else "standard"
    row |= {"value": 0.0, "distribution": spread.distribution, key: size(spread.size)}
    return BudgetRow(row, unit, spread.source)


def _covered_by_k(result: engine.Result) -> float:
    """The usual probability of a fixed k, or less where few degrees of freedom make it so."""
    reached = student_cdf(result.U / result.u, result.dof) if result.u else 1.0
    return 2 * min(normal_cdf(result.k), reached) - 1


def _coverage(row: Coverage | None, place: MeasuredPoint) -> tuple[Document, float | None]:
    """The document's keys for it, and the coverage probability if the procedure states one."""
    number = place.formulas.number
    if row is None or not row.probability:
        return {"coverage": {"k": float(number(row.k)) if row else 2.0}}, None
    probability = float(number(row.probability))
    if not 0.5 <= probability < 1:
        raise Refusal("A coverage probability is a fraction from 0.5 up to 1.")
    if row.k or row.dof:
        k = float(number(row.k)) if row.k else coverage_factor(probability, float(number(row.dof)))
        return {"coverage": {"k": k}}, probability
    if row.monte_carlo and not place.run_values.provisional:
        simulated: Document = {"probability": probability, "method": "monte_carlo"}
        return {"coverage": simulated, "monte_carlo": dict(SIMULATION)}, probability
    return {"coverage": {"probability": probability}}, probability


def _decision(rule: DecisionRule) -> Document:
    decision: Document = {"rule": rule.rule}
    if rule.lower is not None:
        decision["lower"] = rule.lower
    if rule.upper is not None:
        decision["upper"] = rule.upper
    if rule.rule in ("guard_band", "four_state"):
        decision["r"] = rule.r
    if rule.rule == "probability":
        decision["min_probability"] = rule.min_probability
    return decision
