"""The law of propagation of uncertainty (GUM clause 5) and effective degrees of freedom."""

import math
import operator
import sys
from collections.abc import Sequence
from typing import NamedTuple

from budgets.engine.document import Budget
from budgets.engine.limits import MAX_MAGNITUDE
from budgets.engine.results import Contribution
from labcal.errors import Refusal


class FirstOrder(NamedTuple):
    """`noise` bounds the error that binary arithmetic has left in `value`."""

    value: float
    u: float
    dof: float
    noise: float
    contributions: tuple[Contribution, ...]


def propagate(budget: Budget) -> FirstOrder:
    """The estimate and its combined standard uncertainty, u² = Σ (c u)² (GUM 5.1.2).

    Each sensitivity c is the model's derivative at the estimates. Here u² = (2 × 1.5)² + 4².

    >>> from budgets.engine import parse_budget
    >>> a = {"name": "a", "value": 10, "distribution": "normal", "standard": 1.5}
    >>> b = {"name": "b", "value": 1, "distribution": "normal", "standard": 4}
    >>> result = propagate(parse_budget({"model": "2 * a + b", "inputs": [a, b]}))
    >>> result.value, result.u
    (21.0, 5.0)
    """
    tape, inputs = budget.model.tape, budget.inputs
    values = tape.forward()
    slopes = tape.backward(values)
    components = [
        slope * each.u if each.u else 0.0 for each, slope in zip(inputs, slopes, strict=False)
    ]
    u = math.hypot(*components)
    value = values[tape.output] + 0.0
    if not (u <= MAX_MAGNITUDE and abs(value) <= MAX_MAGNITUDE):
        raise _unusable(budget, slopes)
    # Components are scaled to about 1 first, so that no square under- or overflows.
    shares = [(component / u) ** 2 for component in components] if u else components
    if budget.correlations and u:
        u, shares = _with_correlations(budget, components, u)
    contributions = [
        Contribution(
            each.name,
            each.value,
            each.u,
            slope + 0.0 if math.isfinite(slope) else None,
            abs(component),
            share + 0.0,
            each.dof if each.dof != math.inf else None,
            each.source,
        )
        for each, slope, component, share in zip(inputs, slopes, components, shares, strict=False)
    ]
    noise = sum(filter(math.isfinite, map(abs, map(operator.mul, slopes, values))))
    noise = min(noise, MAX_MAGNITUDE) * sys.float_info.epsilon
    return FirstOrder(value, u, _effective_dof(budget, shares), noise, tuple(contributions))


def _with_correlations(
    budget: Budget, components: Sequence[float], scale: float
) -> tuple[float, list[float]]:
    """GUM 5.2.2, equation 16. Each covariance term is split evenly between its two inputs."""
    scaled = [component / scale for component in components]
    parts = [component * component for component in scaled]
    for group in budget.correlations:
        members = [scaled[place] for place in group.members]
        for place, row in zip(group.members, group.matrix, strict=True):
            parts[place] = scaled[place] * math.fsum(map(operator.mul, row, members))
    variance = math.fsum(parts)
    if variance < 1e-28:  # Fully correlated terms have cancelled, leaving only rounding.
        return 0.0, [0.0] * len(parts)
    return scale * math.sqrt(variance), [part / variance for part in parts]


def _effective_dof(budget: Budget, shares: Sequence[float]) -> float:
    """Welch-Satterthwaite (GUM G.4.1), written in shares of the variance.

    Correlated inputs with equal degrees of freedom come from the same simultaneous readings, so
    together they count as one term (Willink, Metrologia 44, 2007).

    Two equal terms with 4 degrees of freedom each give 1 / (0.5² / 4 + 0.5² / 4):

    >>> from budgets.engine import parse_budget
    >>> inputs = [{"name": name, "mean": 0, "s": 1, "n": 5} for name in "ab"]
    >>> _effective_dof(parse_budget({"model": "a + b", "inputs": inputs}), [0.5, 0.5])
    8.0
    """
    inputs = budget.inputs
    terms = [share * share / each.dof for each, share in zip(inputs, shares, strict=True)]
    for group in budget.correlations:
        ensembles: dict[float, float] = {}
        for place in group.members:
            dof = inputs[place].dof
            ensembles[dof] = ensembles.get(dof, 0.0) + shares[place]
            terms[place] = 0.0
        terms += [share * share / dof for dof, share in ensembles.items()]
    total = sum(terms)
    dof = 1 / total if total else math.inf
    return max(dof, min(each.dof for each in inputs)) if budget.correlations else dof


def _unusable(budget: Budget, slopes: Sequence[float]) -> Refusal:
    for each, slope in zip(budget.inputs, slopes, strict=False):
        if each.u and not math.isfinite(slope):
            return Refusal(
                f"The model has no finite derivative with respect to {each.name!r} at the "
                "estimates, so its uncertainty cannot be propagated.",
                field="model",
            )
    return Refusal(f"The model's result or uncertainty exceeds {MAX_MAGNITUDE:g}.", field="model")
