"""A quantity that rises with temperature, and its exact inverse.

Arguments are numbers or arrays, real or complex: arrays serve Monte Carlo, and a tiny imaginary
part carries a derivative. Outside the range the result is NaN.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Values = float | NDArray[np.float64]
Formula = Callable[[Values], Values]

ZERO_CELSIUS = 273.15
# Kelvins beyond a range, so that a rounded table value or a simulated ice point at its end works.
OVERSHOOT = 0.2
_STEP = 1e-100


def real(values: Values) -> NDArray[np.float64]:
    return np.asarray(values).real


def within(values: Values, low: float, high: float) -> Values:
    return np.where((low <= real(values)) & (real(values) <= high), values, np.nan)


def polynomial(x: Values, coefficients: tuple[float, ...]) -> Values:
    """The constant comes first."""
    total: Values = 0 * x
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def value_and_slope(formula: Formula, x: Values) -> tuple[Values, Values]:
    shifted = np.asarray(formula(np.asarray(x + 1j * _STEP)))
    return shifted.real, shifted.imag / _STEP


def solve(formula: Formula, wanted: Values, start: Values, steps: int) -> Values:
    """Newton's method, from a start that is already near."""
    x = start
    with np.errstate(invalid="ignore"):
        for _ in range(steps):
            value, slope = value_and_slope(formula, x)
            x = x - (value - real(wanted)) / slope
        return x + (wanted - real(wanted)) / slope


@dataclass(frozen=True)
class ReferenceFunction:
    """Defined from `low` to `high` °C, and invertible from `rises_from`."""

    formula: Formula
    low: float
    high: float
    rises_from: float

    def __call__(self, t: Values) -> Values:
        with np.errstate(invalid="ignore"):
            return self.formula(within(t, self.low - OVERSHOOT, self.high + OVERSHOOT))

    def temperature(self, value: Values) -> Values:
        values, temperatures = self._table
        start = np.interp(real(value), values, temperatures, left=np.nan, right=np.nan)
        return solve(self.formula, value, start, steps=3)

    def span(self, beyond: float) -> tuple[float, float]:
        """The values that have a temperature, to so many kelvins beyond the ends."""
        return float(self(self.rises_from - beyond)), float(self(self.high + beyond))

    @cached_property
    def _table(self) -> tuple[Values, Values]:
        temperatures = np.linspace(self.rises_from - OVERSHOOT, self.high + OVERSHOOT, 4096)
        return self.formula(temperatures), temperatures
