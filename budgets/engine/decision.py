"""Decision rules: from a result, its uncertainty and the tolerance to a verdict (ILAC G8)."""

import math
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from budgets.engine.quantiles import ENOUGH_DOF, normal_cdf, normal_quantile, student_cdf
from budgets.engine.rules import DecisionRule
from budgets.engine.statements import statement
from labcal.errors import Refusal

Verdict = Literal["pass", "conditional_pass", "undecided", "conditional_fail", "fail"]
BEST_TO_WORST: tuple[Verdict, ...] = (
    "pass",
    "conditional_pass",
    "undecided",
    "conditional_fail",
    "fail",
)


@dataclass(frozen=True, slots=True)
class Decision:
    """`p_conform` and `tur` are None where they have no meaning.

    An acceptance limit is None on an open side, and both are None where nothing can pass.
    `risk` is the probability that a result right on an acceptance limit does not conform.
    """

    verdict: Verdict
    p_conform: float | None
    tur: float | None
    acceptance_lower: float | None
    acceptance_upper: float | None
    statement: str
    rule: str
    lower: float | None
    upper: float | None
    risk: float | None = None


def decide(
    rule: DecisionRule,
    value: float,
    U: float | None = None,
    k: float = 2.0,
    *,
    unit: str = "",
    noise: float = 0.0,
    student: tuple[float, float] | None = None,
) -> Decision:
    """The verdict on unrounded figures (JCGM 106 clause 8, ILAC G8 clause 4.2).

    Only the `simple` rule can do without an uncertainty.
    `noise` bounds the rounding error in `value`, where the caller knows it. `student` is the
    budget's u with its degrees of freedom: they bear on the risk, and never on the verdict.

    0.9 is within the tolerance of ±1, but beyond the acceptance limit of 1 - U:

    >>> decision = decide(DecisionRule("four_state", lower=-1, upper=1), 0.9, U=0.2)
    >>> decision.verdict, decision.acceptance_upper
    ('conditional_pass', 0.8)
    """
    if not (math.isfinite(value) and 0 <= (U or 0.0) < math.inf and k > 0):
        raise Refusal("A decision needs a finite value, a U of 0 or more and a positive k.")
    if U is None and rule.rule != "simple":
        raise Refusal(f"The decision rule {rule.rule!r} needs an uncertainty.", field="rule")
    expanded = U or 0.0
    u = expanded / k
    slack = noise + _slack(rule, value, expanded)
    tur = uncertainty_ratio(rule, expanded)
    band = _guard_band(rule, expanded, u, tur)
    low, high = rule.interval
    inside = min(value - low, high - value)
    possible = band is not None and 2 * band <= high - low + slack
    lower = low + band if possible and band is not None and rule.lower is not None else None
    upper = high - band if possible and band is not None and rule.upper is not None else None
    p_conform = None
    if U is not None:
        p_conform = conformity_probability(value, u, low, high) if u else float(inside >= -slack)
    at_limit = None
    if u and possible:
        edge = next(limit for limit in (upper, lower) if limit is not None)
        at_limit = specific_risk(rule, edge, u, student)
    return Decision(
        verdict="fail" if band is None else _verdict(rule, inside, band, slack),
        p_conform=p_conform,
        tur=tur,
        acceptance_lower=lower,
        acceptance_upper=upper,
        statement=statement(rule, (lower, upper), at_limit, tur, unit),
        rule=rule.rule,
        lower=rule.lower,
        upper=rule.upper,
        risk=at_limit,
    )


def worst_verdict(verdicts: Iterable[Verdict]) -> Verdict | None:
    """An item takes the verdict of its worst point."""
    return max(verdicts, key=BEST_TO_WORST.index, default=None)


def conformity_probability(value: float, u: float, low: float, high: float) -> float:
    """The probability that the measurand lies within the limits (JCGM 106 clause 7).

    >>> round(conformity_probability(10, u=0.5, low=9, high=11), 4)  # Within ±2u.
    0.9545
    """
    above, below = (high - value) / u, (low - value) / u
    if below > 0:  # Mirrored, so that two small tails are subtracted and not two ones.
        above, below = -below, -above
    return normal_cdf(above) - normal_cdf(below)


def nonconformity_probability(value: float, u: float, low: float, high: float) -> float:
    return normal_cdf((low - value) / u) + normal_cdf((value - high) / u)


def uncertainty_ratio(rule: DecisionRule, expanded: float) -> float | None:
    """TUR: the tolerance's span over 2U, which at k = 2 is the index Cm of JCGM 106, 7.6.

    A single limit has a span only from a nominal value.

    >>> uncertainty_ratio(DecisionRule("simple", lower=-1, upper=1), 0.25)
    4.0
    """
    low, high = rule.interval
    half_span = (high - low) / 2
    if math.isinf(half_span) and rule.nominal is not None:
        half_span = min(rule.nominal - low, high - rule.nominal)
    ratio = half_span / expanded if expanded else math.inf
    return ratio if math.isfinite(ratio) else None


def method6_multiplier(tur: float) -> float:
    """M of Z540.3's method 6, which keeps the global false-accept risk below 2 %."""
    return max(0.0, 1.04 - math.exp(-0.54) * math.pow(tur, 0.38))


def specific_risk(
    rule: DecisionRule, edge: float, u: float, student: tuple[float, float] | None
) -> float:
    """The probability that a result at `edge` does not conform (JCGM 106 clause 9.3.2).

    A k from few readings is large because t has heavy tails, not because the risk is small.
    """
    low, high = rule.interval
    normal = nonconformity_probability(edge, u, low, high)
    scale, dof = student or (0.0, math.inf)
    # The probability rule is defined on the normal distribution, which is then near enough.
    if not scale or (rule.rule == "probability" and dof >= ENOUGH_DOF):
        return normal
    return max(normal, sum(student_cdf(gap / scale, dof) for gap in (low - edge, edge - high)))


def _slack(rule: DecisionRule, value: float, expanded: float) -> float:
    """How near to a limit counts as on it: above binary noise, far below any measurement."""
    limits = [abs(limit) for limit in (rule.lower, rule.upper) if limit is not None]
    low, high = rule.interval
    scale = min(expanded or max(limits) / 10, high - low)
    return 1e-9 * scale + 2 * sys.float_info.epsilon * min(abs(value), max(limits) + expanded)


def _guard_band(rule: DecisionRule, expanded: float, u: float, tur: float | None) -> float | None:
    if rule.rule == "probability":
        return _probability_band(rule, u)
    if rule.rule == "method6":
        # Without a TUR, the widest band that the method ever asks for.
        return method6_multiplier(tur or 0.0) * expanded
    return 0.0 if rule.rule == "simple" else rule.r * expanded


def _probability_band(rule: DecisionRule, u: float) -> float | None:
    """How far inside a limit the probability of conformity reaches the minimum, if it ever does."""
    low, high = rule.interval
    span = (high - low) / u if u else math.inf
    near = normal_quantile(rule.min_probability)
    if span > 50:
        return near * u
    far = span / 2
    if conformity_probability(far, 1.0, 0.0, span) < rule.min_probability - 1e-15:
        return None
    for _ in range(60):
        middle = (near + far) / 2
        if conformity_probability(middle, 1.0, 0.0, span) < rule.min_probability:
            near = middle
        else:
            far = middle
    return far * u


def _verdict(rule: DecisionRule, inside: float, band: float, slack: float) -> Verdict:
    """`inside` is the distance to the nearer tolerance limit, negative beyond it."""
    if rule.rule == "three_zone":
        if inside > band + slack:
            return "pass"
        return "fail" if inside < -band - slack else "undecided"
    if inside >= band - slack:
        return "pass"
    if rule.rule != "four_state" or inside < -band - slack:
        return "fail"
    return "conditional_pass" if inside >= -slack else "conditional_fail"
