"""Fitting an equation to calibration points, by unweighted least squares."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from equipment.analysis.curves.callendar import fit_callendar
from equipment.analysis.curves.equations import C_NEEDS_BELOW, NEAR_FIXED_POINT, Equation
from labcal.errors import Refusal
from labcal.numbers import compact
from labcal.rounding import to_place
from labcal.thermometry import its90
from labcal.thermometry.reference import value_and_slope

Array = NDArray[np.float64]
# Points nearer than this share of the span are repeats, and say nothing of the curve's shape.
_REPEAT = 1e-3


@dataclass(frozen=True)
class Fit:
    """`residuals` are measured less fitted signals, and `slopes` are the curve's at the points."""

    coefficients: dict[str, Decimal]
    residuals: tuple[float, ...]
    slopes: tuple[float, ...]
    dof: int

    @property
    def s(self) -> float:
        """The residual standard deviation in the unit of x; 0 if no point is spare."""
        along_x = (r / slope for r, slope in zip(self.residuals, self.slopes, strict=True))
        return math.hypot(*along_x) / math.sqrt(self.dof) if self.dof else 0.0


def fit_curve(
    equation: Equation, points: Sequence[tuple[float, float]], *, degree: int = 1, within: float
) -> Fit:
    """From (x, y) pairs. Rounding a coefficient moves no x by more than `within`."""
    equation.check_equation()
    x, y = np.array(points, dtype=float).reshape(-1, 2).T
    names = equation.names(degree)
    if "C" in names and not (x < C_NEEDS_BELOW).any():
        names.remove("C")
    _check_points(equation, x, len(names))
    if equation.kind == "polynomial":
        found = _polynomial(x, y - equation.reference_emf(x), degree)
    elif equation.kind == "its90":
        found = _deviation(equation, x, y)
    else:
        callendar = fit_callendar(points)
        found = [getattr(callendar, name) for name in names]
    exact = dict(zip(names, found, strict=True))
    slopes = np.asarray(value_and_slope(lambda t: equation.signal_with(exact, t), x)[1])
    if np.ptp(y) == 0 or not (np.isfinite(slopes).all() and abs(np.sign(slopes).mean()) == 1):
        raise Refusal("No curve can be fitted: the signal must rise or fall all the way.")
    rounded = {name: _rounded(equation, exact, name, x, slopes * within) for name in names}
    fitted = equation.signal_with({name: float(c) for name, c in rounded.items()}, x)
    return Fit(rounded, tuple((y - fitted).tolist()), tuple(slopes.tolist()), len(x) - len(names))


def _check_points(equation: Equation, x: Array, needed: int) -> None:
    different = 1 + int((np.diff(np.sort(x)) > _REPEAT * np.ptp(x)).sum()) if len(x) else 0
    if different < needed:
        raise Refusal(
            f"This fit has {needed} coefficients, so it needs {needed} different points or more, "
            f"not {different}."
        )
    low, high = equation.domain
    if stray := [t for t in x.tolist() if not low <= t <= high]:
        raise Refusal(f"{compact(stray[0], 7)} °C is outside the equation: {equation.title}.")


def _polynomial(x: Array, y: Array, degree: int) -> list[float]:
    found = [float(c.real) for c in np.polynomial.Polynomial.fit(x, y, degree).convert().coef]
    return [*found, *[0.0] * (degree + 1 - len(found))]


def _deviation(equation: Equation, t: Array, resistance: Array) -> list[float]:
    """R(0.01 °C) comes from the points near it, by the curve itself: hence the rounds."""
    at_water = abs(t - its90.WATER) <= NEAR_FIXED_POINT
    if not at_water.any():
        raise Refusal("An ITS-90 fit needs a point at the triple point of water, or the ice point.")
    if resistance.min() <= 0:
        raise Refusal("A resistance is above zero.")
    if equation.sub_range == "silver" and t.max() < its90.ALUMINIUM + NEAR_FIXED_POINT:
        raise Refusal("The sub-range to silver needs a point above the aluminium point.")
    names, reference = equation.names(0)[1:], its90.REFERENCE_RATIO(t)
    found = dict.fromkeys(names, 0.0)
    for _ in range(6):
        ratios = equation.signal_with(found | {"Rtp": 1.0}, t[at_water])
        water = float(np.mean(resistance[at_water] / ratios))
        ratio = resistance / water
        if not (abs(ratio / reference - 1) < 0.2).all():
            raise Refusal("These are not a platinum thermometer's points.")
        design = np.column_stack(equation.deviation_terms(found, ratio))
        found = dict(
            zip(names, np.linalg.lstsq(design, ratio - reference)[0].tolist(), strict=True)
        )
    return [water, *found.values()]


def _rounded(
    equation: Equation, exact: dict[str, float], name: str, x: Array, allowed: Array
) -> Decimal:
    """To the last place that moves no point's signal by more than is allowed there."""

    def with_changed(coefficient: float | Array) -> float | Array:
        return equation.signal_with({**exact, name: coefficient}, x)  # type: ignore[dict-item]

    effect = np.max(np.abs(value_and_slope(with_changed, exact[name])[1] / allowed))
    return to_place(exact[name], math.floor(-math.log10(effect)))
