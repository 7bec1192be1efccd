"""Calibration intervals from pass and fail alone: ILAC G24's staircase and NCSLI RP-1's A3."""

import math
from dataclasses import dataclass

from scipy.special import bdtr, bdtrc, betaincinv

from labcal.errors import Refusal
from labcal.numbers import compact


@dataclass(frozen=True, kw_only=True)
class IntervalStep:
    interval: float
    reason: str


@dataclass(frozen=True, kw_only=True)
class ReliabilityTest:
    interval: float
    reliability: float
    reliability_low: float
    reliability_high: float
    rejection_confidence: float
    reason: str


def staircase(
    interval: float,
    share_of_tolerance: float,
    *,
    keep_from: float = 0.8,
    longer: float = 1.25,
    shorter: float = 0.5,
) -> IntervalStep:
    """The next interval, from the share of its tolerance that the item had used as found.

    Well inside the tolerance it grows, outside it shrinks, and in between it stays.

    >>> [staircase(360, share).interval for share in (0.5, 0.9, 1.2)]
    [450.0, 360, 180.0]
    """
    _require_interval(interval)
    if not share_of_tolerance >= 0:
        raise Refusal("The share of the tolerance used cannot be negative.")
    share = round(share_of_tolerance, 9)
    used = f"As found, the item used {compact(100 * share, 3)} % of its tolerance"
    threshold = f"{compact(100 * keep_from)} %"
    if share > 1:
        return IntervalStep(
            interval=interval * shorter, reason=f"{used}, so the interval is shortened."
        )
    if share > keep_from:
        return IntervalStep(
            interval=interval, reason=f"{used}, over {threshold}, so the interval stays."
        )
    reason = f"{used}, at most {threshold}, so the interval can grow."
    return IntervalStep(interval=interval * longer, reason=reason)


def reliability_test(
    *,
    in_tolerance: int,
    n: int,
    interval: float,
    target: float = 0.95,
    confidence: float = 0.5,
    max_change: float = 2,
) -> ReliabilityTest:
    """Method A3: change the interval only if the observed reliability rejects the target.

    The target is rejected when it lies outside the two-sided Clopper-Pearson limits at the given
    confidence. The further outside, the larger the change, up to `max_change` either way.
    """
    _require_interval(interval)
    if n < 1 or not 0 <= in_tolerance <= n:
        raise Refusal("Method A3 needs a calibration, and no more passes than calibrations.")
    if not (0 < target < 1 and 0 < confidence < 1 and max_change >= 1):
        raise Refusal("Target and confidence lie between 0 and 1; the largest change is 1 or more.")
    observed, failed, tail = in_tolerance / n, n - in_tolerance, (1 - confidence) / 2
    as_extreme = (
        bdtr(in_tolerance, n, target) if observed < target else bdtrc(in_tolerance - 1, n, target)
    )
    rejection = max(0.0, 1 - 2 * float(as_extreme))
    found = (
        f"{in_tolerance} of {n} calibrations were in tolerance as found "
        f"({compact(100 * observed, 3)} %), against a target of {compact(100 * target)} %"
    )
    if rejection <= confidence:
        factor, reason = 1.0, f"{found}. That is no significant difference, so the interval stays."
    else:
        factor = _change(observed - target, rejection, max_change)
        reason = (
            f"{found}. That is too {'low' if factor < 1 else 'high'} to be chance, "
            f"with {compact(100 * rejection, 4)} % confidence."
        )
    return ReliabilityTest(
        interval=interval * factor,
        reliability=observed,
        reliability_low=float(betaincinv(in_tolerance, failed + 1, tail)) if in_tolerance else 0.0,
        reliability_high=float(betaincinv(in_tolerance + 1, failed, 1 - tail)) if failed else 1.0,
        rejection_confidence=rejection,
        reason=reason,
    )


def _change(excess: float, rejection: float, max_change: float) -> float:
    if excess < 0:
        return max(1 / max_change, math.pow(10, excess * rejection))
    if excess >= (1 - rejection) * math.log10(max_change):
        return max_change
    return math.pow(10, excess / (1 - rejection))


def _require_interval(interval: float) -> None:
    if not 0 < interval < math.inf:
        raise Refusal("The present interval must be above zero.")
