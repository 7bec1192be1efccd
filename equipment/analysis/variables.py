"""Calibration intervals from measured drift: the variables method of NASA-HDBK-8739.19-5.

Drift since a calibration is a polynomial in the elapsed time with no constant term. The interval
ends when the projected value's confidence bound reaches a limit.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from labcal.errors import Refusal

HORIZON_DAYS = 3660
_STEP_DAYS = 10


@dataclass(frozen=True, kw_only=True)
class DriftModel:
    coefficients: tuple[float, ...]
    """Of t, t², and so on."""
    covariance: tuple[tuple[float, ...], ...]
    s: float
    dof: int

    def drift(self, elapsed: float) -> float:
        return sum(b * elapsed**power for power, b in enumerate(self.coefficients, 1))

    def u(self, elapsed: float, u0: float) -> float:
        """Of the projected value: the calibration's u0, the scatter and the fit."""
        fitted = sum(
            value * elapsed ** (i + j)
            for i, row in enumerate(self.covariance, 1)
            for j, value in enumerate(row, 1)
        )
        return math.sqrt(u0**2 + self.s**2 + max(fitted, 0.0))


def fit_drift(elapsed: Sequence[float], drift: Sequence[float], order: int = 1) -> DriftModel:
    """Least squares over the changes seen between one calibration and the next."""
    if order not in (1, 2, 3):
        raise Refusal("The order of a drift model is 1, 2 or 3.")
    if len(elapsed) != len(drift) or len(elapsed) <= order:
        raise Refusal(f"This drift model needs {order + 1} changes, each with its elapsed time.")
    times, changes = np.array(elapsed, dtype=float), np.array(drift, dtype=float)
    if not (np.isfinite([times, changes]).all() and (times > 0).all()):
        raise Refusal("Elapsed times must be above zero, and changes must be numbers.")
    if len(set(elapsed)) < order:
        raise Refusal(f"This drift model needs {order} different elapsed times.")
    powers = np.arange(1, order + 1)
    scale = times.max() ** powers
    inverse = np.linalg.pinv(times[:, None] ** powers / scale) / scale[:, None]
    coefficients = inverse @ changes
    misfit = changes - times[:, None] ** powers @ coefficients
    dof = len(times) - order
    variance = float(misfit @ misfit) / dof
    return DriftModel(
        coefficients=tuple(coefficients.tolist()),
        covariance=tuple(map(tuple, (variance * inverse @ inverse.T).tolist())),
        s=math.sqrt(variance),
        dof=dof,
    )


def days_to_limit(
    model: DriftModel,
    *,
    y0: float,
    u0: float,
    lower: float | None = None,
    upper: float | None = None,
    confidence: float = 0.9,
) -> float | None:
    """When the confidence bound first reaches a limit; None if not within ten years.

    Zero if it is there from the start. With one limit the bound is one-sided.
    """
    if lower is None and upper is None:
        raise Refusal("A drift-to-limit date needs a limit.")
    if not 0.5 < confidence < 1:
        raise Refusal("The confidence lies between 0.5 and 1.")
    two_sided = lower is not None and upper is not None
    t = float(stdtrit(model.dof, (1 + confidence) / 2 if two_sided else confidence))

    def reached(elapsed: float) -> bool:
        value, reach = y0 + model.drift(elapsed), t * model.u(elapsed, u0)
        above = upper is not None and value + reach >= upper
        return above or (lower is not None and value - reach <= lower)

    return _first_day(reached)


def _first_day(reached: Callable[[float], bool]) -> float | None:
    """Step through the days, since a curved drift can cross a limit and come back; then bisect."""
    day = next((day for day in range(0, HORIZON_DAYS + 1, _STEP_DAYS) if reached(day)), None)
    if not day:
        return day
    before, after = float(day - _STEP_DAYS), float(day)
    for _ in range(40):
        middle = (before + after) / 2
        before, after = (before, middle) if reached(middle) else (middle, after)
    return after
