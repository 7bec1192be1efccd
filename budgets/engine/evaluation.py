"""Evaluating a budget: propagate, expand, apply the CMC, round and decide."""

import math
from collections.abc import Iterator, Mapping

from budgets.engine.decision import Decision, decide
from budgets.engine.document import Budget, parse_budget
from budgets.engine.gum import FirstOrder, propagate
from budgets.engine.inputs import DIVISORS
from budgets.engine.montecarlo import simulate
from budgets.engine.quantiles import coverage_factor
from budgets.engine.results import MonteCarlo, Result
from budgets.engine.rules import DecisionRule
from budgets.engine.statements import as_typed
from labcal.errors import Refusal
from labcal.rounding import Reported, brief, report, round_significant, round_to_place


def evaluate(document: Mapping[str, object] | Budget) -> Result:
    """Evaluate a budget document, or raise a `Refusal` that names what is wrong with it.

    U = k u (GUM 6.2.1), rounded as in 7.2.6. Here it is 2 × 2 × 0.03 / √3.

    >>> mass = {"name": "m", "value": 10, "distribution": "rectangular", "half_width": 0.03}
    >>> evaluate({"model": "2 * m", "inputs": [mass]}).reported
    Reported(value='20.000', U='0.069')
    """
    budget = document if isinstance(document, Budget) else parse_budget(document)
    first_order = propagate(budget)
    value, u, dof, noise, contributions = first_order
    warnings = list(budget_warnings(budget, first_order))
    monte_carlo = None
    if budget.simulation:
        monte_carlo, more = simulate(budget, budget.simulation, first_order)
        warnings += more
        if budget.coverage.by_simulation:
            warnings += _off_centre(value, monte_carlo)
    k = _coverage_factor(budget, first_order, monte_carlo)
    expanded = max(k * u, budget.cmc)
    cmc_applied = budget.cmc > k * u * (1 + 1e-12)
    if cmc_applied:
        warnings.append(
            f"U was raised from {round_significant(k * u, 3)} to the CMC of {as_typed(budget.cmc)}."
        )
    reported = report(value, expanded, budget.rounding, floor=budget.cmc, noise=noise)
    decision = None
    if budget.decision:
        unit = budget.model.unit
        decision = decide(
            budget.decision, value, expanded, k, unit=unit, noise=noise, student=(u, dof)
        )
        warnings += _misleading_print(budget.decision, decision, reported, k)
    return Result(
        value,
        u,
        dof if dof != math.inf else None,
        k,
        expanded,
        budget.model.unit,
        budget.coverage.probability,
        cmc_applied,
        reported,
        contributions,
        monte_carlo,
        decision,
        tuple(warnings),
    )


def _coverage_factor(
    budget: Budget, first_order: FirstOrder, monte_carlo: MonteCarlo | None
) -> float:
    coverage = budget.coverage
    if coverage.probability is None:
        return coverage.k or 2.0
    if coverage.by_simulation and monte_carlo:
        low, high = monte_carlo.symmetric
        if 0 < high - low < 1e100 * first_order.u:
            return (high - low) / 2 / first_order.u
        if high - low > 8 * first_order.noise:
            raise Refusal(
                "The first-order uncertainty is zero, so no k can scale it to the simulated "
                f"interval, {brief(low)} to {brief(high)}. Leave out the method 'monte_carlo' and "
                "report the Monte Carlo interval itself.",
                field="coverage.method",
            )
    return coverage_factor(coverage.probability, first_order.dof, coverage.truncate_dof)


def _off_centre(value: float, monte_carlo: MonteCarlo) -> Iterator[str]:
    low, high = monte_carlo.symmetric
    if abs((low + high) / 2 - value) > 0.05 * (high - low) > 0:
        yield (
            "The simulated interval is not centred on the value, so value ± U has its width but "
            "not its place. Report the Monte Carlo interval itself."
        )


def _misleading_print(
    rule: DecisionRule, decision: Decision, reported: Reported, k: float
) -> Iterator[str]:
    printed = decide(rule, float(reported.value), float(reported.U), k).verdict
    if printed != decision.verdict:
        yield (
            f"The verdict is {decision.verdict} on the unrounded figures, but the printed "
            f"{reported.value} ± {reported.U} would suggest {printed}."
        ).replace("_", " ")


# The share of the variance from which one rectangular term, or two, pull k at 95 % down from
# 1.96 towards 1.85.
_DOMINANT_SHARES = {1: 0.75, 2: 0.92}
# Below this, k = 2 covers less than about 92 %.
_FEW_DOF = 9


def budget_warnings(budget: Budget, first_order: FirstOrder) -> Iterator[str]:
    yield from budget.model.warnings
    used = budget.model.used
    for place, row in enumerate(first_order.contributions):
        if place not in used:
            yield f"The input {row.name} is not used in the model."
        elif row.u and not row.sensitivity:
            yield (
                f"The input {row.name} is uncertain but has zero sensitivity, so first-order "
                "propagation leaves it out. Monte Carlo shows whether it matters."
            )
    if not budget.coverage.by_simulation:
        yield from _dominance(first_order)
    if budget.coverage.k and first_order.dof < _FEW_DOF:
        yield (
            f"With only {round_to_place(first_order.dof, -1)} effective degrees of freedom, a "
            "fixed k covers much less than the usual probability. Take k from a coverage "
            "probability."
        )
    for group in budget.correlations:
        rows = [first_order.contributions[place] for place in group.members]
        if names := [row.name for row in rows if row.dof is not None and row.contribution]:
            yield (
                f"Correlated inputs have finite degrees of freedom ({', '.join(names)}). The "
                "Welch-Satterthwaite formula assumes independence, so the effective degrees of "
                "freedom are approximate."
            )
    if not first_order.u:
        yield "The combined standard uncertainty is zero."
    elif first_order.u < 100 * first_order.noise:
        yield (
            "The uncertainty is near the 16 digits that the arithmetic holds. Write the model "
            "in deviations from a nominal value."
        )


def _dominance(first_order: FirstOrder) -> Iterator[str]:
    rows = [row for row in first_order.contributions if row.source.distribution in DIVISORS]
    if not rows:
        return
    rows.sort(key=lambda row: -row.share)
    for count, least in _DOMINANT_SHARES.items():
        if sum(row.share for row in rows[:count]) >= least:
            terms = " and ".join(f"{row.name} ({row.source.distribution})" for row in rows[:count])
            yield (
                f"The dominant contribution, from {terms}, is not normal, so k may not give the "
                "usual coverage probability. Monte Carlo can find k."
            )
            return
