"""Warnings: what a careful metrologist would point out about a budget that can be computed."""

from collections.abc import Iterator

from budgets.engine.document import Budget
from budgets.engine.gum import FirstOrder
from budgets.engine.inputs import DIVISORS
from labcal.rounding import round_to_place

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
