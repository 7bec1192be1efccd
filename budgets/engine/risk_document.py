"""A question about risk as a document, like a budget: checked, then answered."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass

from budgets.engine.decision import conformity_probability, nonconformity_probability
from budgets.engine.fields import Fields
from budgets.engine.quantiles import coverage_factor, normal_quantile, student_cdf
from budgets.engine.risk import (
    GammaProcess,
    GlobalRisk,
    Interval,
    NormalProcess,
    Process,
    centred_process,
    global_risk,
    guard_band_for,
    guarded_limit,
)

_ACCEPTANCE = ("acceptance_lower", "acceptance_upper")
_OF_PROCESS = ("target_pfa", *_ACCEPTANCE)
_KEYS = ("lower", "upper", "u", "dof", "value", "probability", "process", *_OF_PROCESS)
_PROCESS_KEYS = ("distribution", "mean", "sd", "shape", "rate", "in_tolerance")
_TINY = 1e-100


@dataclass(frozen=True, slots=True)
class SpecificRisk:
    p_conform: float
    p_nonconform: float


@dataclass(frozen=True, slots=True)
class GuardedLimits:
    """Each limit taken alone: the measured values that prove conformity, or nonconformity."""

    accept_from: float | None
    accept_to: float | None
    reject_below: float | None
    reject_above: float | None


@dataclass(frozen=True, slots=True)
class PopulationRisk(GlobalRisk):
    """`guard_band` was found for a target risk; `r` is that band in multiples of U = 2u."""

    acceptance_lower: float | None
    acceptance_upper: float | None
    guard_band: float | None
    r: float | None


@dataclass(frozen=True, slots=True)
class RiskAssessment:
    tur: float | None
    specific: SpecificRisk | None
    guarded: GuardedLimits | None
    population: PopulationRisk | None


def assess_risk(document: Mapping[str, object]) -> RiskAssessment:
    """The specific risk of one result (JCGM 106, 9.3), or the global risks of a process (9.5).

    >>> round(assess_risk({"upper": 10, "u": 0.5, "value": 9}).specific.p_nonconform, 3)  # 2u.
    0.023
    """
    fields = Fields(document, _KEYS, "In the risk question")
    tolerance = _interval(fields, "lower", "upper", (-math.inf, math.inf))
    if tolerance == (-math.inf, math.inf):
        raise fields.refusal("give 'lower', 'upper' or both", "upper")
    u, relative = fields.size("u")
    if u < _TINY:
        raise fields.refusal("'u' must be positive", "u")
    if "process" not in fields:
        fields.forbid(_OF_PROCESS, "the absence of a 'process'")
    elif relative:
        raise fields.refusal("a 'process' needs a 'u' that is not relative", "u")
    elif "dof" in fields:
        raise fields.refusal("global risks are for a normal distribution: leave out 'dof'", "dof")
    tur = (tolerance[1] - tolerance[0]) / (4 * u)
    return RiskAssessment(
        tur=None if relative else _finite(tur),
        specific=_specific(fields, tolerance, u, relative) if "value" in fields else None,
        guarded=_guarded(fields, tolerance, u, relative) if "probability" in fields else None,
        population=_population(fields, tolerance, u) if "process" in fields else None,
    )


def _interval(fields: Fields, lower: str, upper: str, default: Interval) -> Interval:
    low = fields.number(lower) if lower in fields else default[0]
    high = fields.number(upper) if upper in fields else default[1]
    if low >= high:
        raise fields.refusal(f"{lower!r} must be below {upper!r}", lower)
    return low, high


def _probability(fields: Fields, key: str) -> float:
    if not 1e-12 <= (probability := fields.number(key)) <= 1 - 1e-12:
        raise fields.refusal(f"{key!r} must lie between 0 and 1", key)
    return probability


def _dof(fields: Fields) -> float | None:
    return fields.within("dof", 0.1, math.inf) if "dof" in fields else None


def _specific(fields: Fields, tolerance: Interval, u: float, relative: bool) -> SpecificRisk:
    value = fields.number("value")
    if relative and not (u := u * abs(value)):
        raise fields.refusal("a relative 'u' needs a 'value' other than 0", "value")
    if dof := _dof(fields):
        below, above = ((limit - value) / u for limit in tolerance)
        if below > 0:  # Mirrored, so that two small tails are subtracted and not two ones.
            below, above = -above, -below
        tail = student_cdf(below, dof)
        return SpecificRisk(student_cdf(above, dof) - tail, tail + student_cdf(-above, dof))
    return SpecificRisk(
        conformity_probability(value, u, *tolerance),
        nonconformity_probability(value, u, *tolerance),
    )


def _guarded(fields: Fields, tolerance: Interval, u: float, relative: bool) -> GuardedLimits:
    probability, dof = _probability(fields, "probability"), _dof(fields)
    z = (
        coverage_factor(2 * probability - 1, dof, truncate=False)
        if dof
        else normal_quantile(probability)
    )
    low, high = tolerance
    return GuardedLimits(
        *(
            guarded_limit(limit, shift, u, relative) if math.isfinite(limit) else None
            for limit, shift in ((low, z), (high, -z), (low, -z), (high, z))
        )
    )


def _population(fields: Fields, tolerance: Interval, u: float) -> PopulationRisk:
    process = _process(fields.table("process", _PROCESS_KEYS), tolerance)
    band = None
    if "target_pfa" in fields:
        fields.forbid(_ACCEPTANCE, "'target_pfa'")
        band = guard_band_for(_probability(fields, "target_pfa"), process, u, tolerance)
        acceptance = (tolerance[0] + band, tolerance[1] - band)
    else:
        acceptance = _interval(fields, *_ACCEPTANCE, tolerance)
    return PopulationRisk(
        **asdict(global_risk(process, u, tolerance, acceptance)),
        acceptance_lower=_finite(acceptance[0]),
        acceptance_upper=_finite(acceptance[1]),
        guard_band=band,
        r=None if band is None else band / (2 * u),
    )


def _process(fields: Fields, tolerance: Interval) -> Process:
    if fields.choice("distribution", ("normal", "gamma"), "normal") == "gamma":
        fields.forbid(("mean", "sd", "in_tolerance"), "a gamma distribution")
        return GammaProcess(
            fields.within("shape", 0.01, 1e6), fields.within("rate", _TINY, math.inf)
        )
    fields.forbid(("shape", "rate"), "a normal distribution")
    if "in_tolerance" not in fields:
        return NormalProcess(fields.number("mean"), fields.within("sd", _TINY, math.inf))
    fields.forbid(("mean", "sd"), "'in_tolerance'")
    if not _TINY < tolerance[1] - tolerance[0] < math.inf:
        raise fields.refusal("'in_tolerance' needs both tolerance limits", "in_tolerance")
    return centred_process(tolerance, _probability(fields, "in_tolerance"))


def _finite(number: float) -> float | None:
    return number if math.isfinite(number) else None
