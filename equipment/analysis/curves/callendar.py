"""Fitting the Callendar-Van Dusen curve of a platinum resistance thermometer.

R = R0 (1 + A t + B t² + C (t − 100) t³), with the C term only below 0 °C.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from equipment.analysis.curves.equations import C_NEEDS_BELOW, CALLENDAR_RANGE
from labcal.errors import Refusal

LOWEST, HIGHEST = CALLENDAR_RANGE


@dataclass(frozen=True, kw_only=True)
class Residual:
    """Measured minus fitted at one point, in ohms and as a temperature."""

    temperature: float
    resistance: float
    ohms: float
    kelvins: float


@dataclass(frozen=True, kw_only=True)
class CallendarFit:
    R0: float
    A: float
    B: float
    C: float
    residuals: tuple[Residual, ...]
    dof: int
    s: float | None
    """The residual standard deviation in ohms; None where the curve must meet every point."""


def fit_callendar(points: Sequence[tuple[float, float]]) -> CallendarFit:
    """Unweighted least squares over (°C, Ω) pairs. C is zero without a point below −5 °C."""
    _check(points)
    t, resistance = np.array(points, dtype=float).T
    terms = 4 if t.min() < C_NEEDS_BELOW else 3
    # In hundreds of degrees the columns are of like size, which keeps the problem well conditioned.
    x = t / 100
    design = np.column_stack([x**0, x, x**2, np.where(x < 0, (x - 1) * x**3, 0)])[:, :terms]
    solution, _, rank, _ = np.linalg.lstsq(design, resistance)
    if rank < terms:
        raise Refusal(f"This fit needs points at {terms} different temperatures or more.")
    R0, a, b, c = (*map(float, solution), 0.0)[:4]
    slopes = (a + 2 * b * x + np.where(x < 0, c * (4 * x - 3) * x**2, 0)) / 100
    if R0 <= 0 or (slopes <= 0).any():
        raise Refusal("These are not a platinum thermometer's points: resistance must rise.")
    misfit = resistance - design @ solution
    dof = len(points) - terms
    return CallendarFit(
        R0=R0,
        A=a / R0 / 1e2,
        B=b / R0 / 1e4,
        C=c / R0 / 1e8,
        residuals=tuple(
            Residual(temperature=at, resistance=ohms, ohms=float(d), kelvins=float(d / slope))
            for (at, ohms), d, slope in zip(points, misfit, slopes, strict=True)
        ),
        dof=dof,
        s=math.sqrt(float(misfit @ misfit) / dof) if dof else None,
    )


def _check(points: Sequence[tuple[float, float]]) -> None:
    if len(points) < 3:
        raise Refusal("This fit needs points at 3 different temperatures or more.")
    for number, (temperature, resistance) in enumerate(points, 1):
        if not LOWEST <= temperature <= HIGHEST:
            raise Refusal(f"Point {number}: the curve holds from −200 °C to 962 °C.")
        if not 0 < resistance < math.inf:
            raise Refusal(f"Point {number}: a resistance is above zero.")
