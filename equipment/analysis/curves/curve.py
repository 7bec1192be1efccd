"""A curve as a certificate states it, read in both directions.

>>> from decimal import Decimal as D
>>> sprt = Curve(
...     kind="its90", sub_range="zinc", low=D(0), high=D("419.527"),
...     coefficients={"Rtp": D("25.319871"), "a": D("-1.2134e-4"), "b": D("-9.9190e-6")},
...     uncertainties=(CurveUncertainty(U=D("0.002")),),
... )
>>> round(sprt.value_at(65.039218), 4)
419.527
"""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Self

import numpy as np

from equipment.analysis.curves.equations import C_NEEDS_BELOW, HIGHEST_DEGREE, Equation
from equipment.analysis.range_keys import RangeKey
from labcal import units
from labcal.errors import Refusal
from labcal.numbers import compact, written
from labcal.thermometry.reference import Values, solve, value_and_slope

# Of the span: a signal that is written to seven digits still reaches the end of the range.
_SLACK = 1e-6
_SAMPLES = 400
# Wide enough for any platinum thermometer, and narrow enough to catch a lost power of ten.
_PLAUSIBLE = {
    "A": (0.003, 0.005),
    "B": (-1e-4, 1e-4),
    "C": (-1e-7, 1e-7),
    **dict.fromkeys("abcd", (-0.05, 0.05)),
    **dict.fromkeys(("R0", "Rtp"), (1e-6, 1e9)),
}


class OutOfRange(Refusal):
    """The curve says nothing about this value or signal."""


@dataclass(frozen=True, kw_only=True)
class CurveUncertainty:
    """Of a value found from the curve, in the curve's unit. Without `at` it holds everywhere."""

    at: Decimal | None = None
    U: Decimal
    k: Decimal = Decimal(2)
    dof: Decimal | None = None

    def __post_init__(self) -> None:
        for name in ("U", "k", "dof"):
            if (figure := getattr(self, name)) is not None and figure <= 0:
                raise Refusal(f"A curve's {name} must be above zero.", field=name)


@dataclass(frozen=True, kw_only=True)
class Curve(Equation):
    """It holds from `low` to `high`. `as_found` are the coefficients before an adjustment."""

    coefficients: dict[str, Decimal] = field(hash=False)
    as_found: dict[str, Decimal] = field(default_factory=dict, hash=False)
    low: Decimal
    high: Decimal
    uncertainties: tuple[CurveUncertainty, ...]
    channel: str = ""
    function: str = ""
    range: str = ""
    conditions: str = ""

    @property
    def key(self) -> RangeKey:
        return RangeKey(self.function, self.range, self.conditions)

    @property
    def span_text(self) -> str:
        return " to ".join(units.with_unit(written(e), self.unit) for e in (self.low, self.high))

    def listed(self) -> list[tuple[str, Decimal]]:
        """The coefficients in the order of the equation, which stored JSON does not keep."""
        names = self.names(len(self.coefficients) - 1)
        return [(name, self.coefficients[name]) for name in names if name in self.coefficients]

    def before_adjustment(self) -> Self:
        return replace(self, coefficients=self.as_found or self.coefficients, as_found={})

    def covers(self, value: float, margin: float = 0.0) -> bool:
        low, high = self._reach(margin)
        return low <= value <= high

    def signal_at(self, value: float, margin: float = 0.0) -> float:
        return self._signal_and_slope(value, margin)[0]

    def slope_at(self, value: float, margin: float = 0.0) -> float:
        """The signal's change for one unit of the value."""
        return self._signal_and_slope(value, margin)[1]

    def value_at(self, signal: float, margin: float = 0.0) -> float:
        """The exact inverse of `signal_at`."""
        values, signals = self._sampled(*self._reach(margin))
        if signals[0] > signals[-1]:
            values, signals = values[::-1], signals[::-1]
        if not signals[0] <= signal <= signals[-1]:
            raise self._outside(signal, self.signal_unit, margin)
        return float(solve(self._signal, signal, np.interp(signal, signals, values), steps=4))

    def uncertainty_at(self, value: float) -> CurveUncertainty:
        """The larger of the two neighbours; beyond the outermost, that one."""
        placed = sorted(
            ((float(each.at), each) for each in self.uncertainties if each.at is not None),
            key=lambda pair: pair[0],
        )
        slack = _SLACK * float(self.high - self.low)
        below = [at for at, _ in placed if at <= value + slack][-1:]
        above = [at for at, _ in placed if at >= value - slack][:1]
        near = [each for at, each in placed if at in (*below, *above)] or self.uncertainties
        return max(near, key=lambda each: (each.U, each.U / each.k))

    def check(self) -> None:
        """What must hold before it is stored."""
        self.check_equation()
        if self.low >= self.high:
            raise Refusal("A curve's range must end above its start.", field="high")
        low, high = self.domain
        if float(self.low) < low or float(self.high) > high:
            raise Refusal(
                f"The curve's range, {self.span_text}, reaches beyond its equation, which can be "
                f"used from {compact(low)} °C to {compact(high)} °C.",
                field="low" if float(self.low) < low else "high",
            )
        if not self.uncertainties:
            raise Refusal("Give the curve's uncertainty.", field="uncertainties")
        if len(self.uncertainties) > 1 and any(each.at is None for each in self.uncertainties):
            raise Refusal("Give one U, or say where each one holds.", field="uncertainties")
        for curve in (self, self.before_adjustment()):
            curve._check_coefficients()
            curve._sampled(float(self.low), float(self.high))

    def _check_coefficients(self) -> None:
        given = self.coefficients
        names = self.names(min(max(len(given) - 1, 1), HIGHEST_DEGREE))
        optional = {"C"} if self.low >= C_NEEDS_BELOW else set()
        if not {*names} - optional <= given.keys() <= {*names}:
            raise Refusal(
                f"This equation has the coefficients {', '.join(names)}, not "
                f"{', '.join(given) or 'none'}. Give 0 for one that the certificate leaves out.",
                field="coefficients",
            )
        for name in given.keys() & _PLAUSIBLE.keys():
            low, high = _PLAUSIBLE[name]
            if not low <= given[name] <= high:
                raise Refusal(
                    f"{name} = {compact(given[name], 6)} is not that of a platinum thermometer.",
                    field="coefficients",
                )

    def _signal(self, x: Values) -> Values:
        with np.errstate(all="ignore"):
            return self.signal_with({n: float(c) for n, c in self.coefficients.items()}, x)

    def _signal_and_slope(self, value: float, margin: float) -> tuple[float, float]:
        signal, slope = map(float, value_and_slope(self._signal, value))
        if not (self.covers(value, margin) and np.isfinite(signal)):
            raise self._outside(value, self.unit, margin)
        return signal, slope

    def _reach(self, margin: float) -> tuple[float, float]:
        margin += _SLACK * float(self.high - self.low)
        return float(self.low) - margin, float(self.high) + margin

    def _sampled(self, low: float, high: float) -> tuple[np.ndarray, np.ndarray]:
        values = np.unique([*np.linspace(low, high, _SAMPLES), float(self.low), float(self.high)])
        # A margin can reach beyond the end of a reference function.
        signals, slopes = map(np.asarray, value_and_slope(self._signal, values))
        defined = np.isfinite(signals)
        inside = (float(self.low) <= values) & (values <= float(self.high))
        if not (defined[inside].all() and abs(np.sign(slopes[defined]).mean()) == 1):
            raise Refusal(
                f"The curve does not rise or fall all the way from {self.span_text}"
                f"{'' if inside.all() else ' and its margin'}, so a signal would not give one "
                "value.",
                field="coefficients",
            )
        return values[defined], signals[defined]

    def _outside(self, number: float, unit: str, margin: float) -> OutOfRange:
        beyond = f"a margin of {units.with_unit(compact(margin, 6), self.unit)}"
        return OutOfRange(
            f"{units.with_unit(compact(number, 8), unit)} is outside the curve, which covers "
            f"{self.span_text}, with {beyond if margin else 'no margin'}."
        )
